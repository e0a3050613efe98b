//! `%terminates` and `%reduces`.
//!
//! - `order`: which arguments are compared.
//! - `subterm`: when one term is smaller than another.
//! - `entail`: reasoning from the reductions of earlier premises.
//! - `hypotheses`: which of those an assumed clause may use.
//!
//! This file walks the clauses, and finds the comparisons that must hold.

mod entail;
mod hypotheses;
mod order;
mod subterm;

use elfin_elab::Printer;
use elfin_kernel::{Closure, ConstId, Term};
use elfin_syntax::Relation;
use elfin_unify::Solver;

use crate::clause::{Blame, Opened, Opening, has_atomic_domains, within};
use crate::entry::{Argument, Block, Reduction};
use crate::fault::{Inequality, Needed, Problem};
use crate::job::{Checked, Job};
use crate::tables::Induction;
use crate::{modes, worlds};
use entail::{Purpose, entails};
use hypotheses::reliable_reductions;
pub use order::Order;
use order::{Comparison, Measure};

/// Checks that every recursive call in the clauses of `family` is on smaller arguments, and that
/// every other call is to a family that is known to terminate.
pub fn check_family(job: &Job<'_>, family: ConstId) -> Checked {
    if job.view.tables.modes_changed.is_some_and(|moment| moment <= job.view.moment) {
        modes::check_family(job, family)?;
    }
    Walk::new(job, family).clauses(family, Walk::terminates)
}

/// The same, for the parameters of `block` that are clauses of `family`.
pub fn check_block<'a>(job: &Job<'a>, block: &Block<'a>, family: ConstId) -> Checked {
    Walk::new(job, family).parameters(block, family, Walk::terminates)
}

/// Checks that `reduction` holds of every derivation of `family`, by induction on the derivation.
/// That may also be one of the parameters that the worlds of the family allow.
pub fn check_reduction<'a>(job: &Job<'a>, family: ConstId, reduction: &'a Reduction) -> Checked {
    let mut walk = Walk::new(job, family);
    let check = |walk: &mut Walk<'_, 'a>, clause| walk.reduces(clause, &[reduction]);
    walk.clauses(family, check)?;
    let blocks = job.worlds(family).unwrap_or_default();
    blocks.iter().try_for_each(|block| {
        walk.parameters(block, family, check)?;
        worlds::check_block(job, block, family)
    })
}

struct Walk<'j, 'a> {
    job: &'j Job<'a>,
    solver: Solver<'a>,
    /// The reductions of the premises so far.
    known: Vec<Comparison<'a>>,
    /// Whether all the calls below the family being checked are known to keep to their worlds.
    has_worlds: bool,
    /// The family of the present clause, if that is a hypothesis.
    assumed: Option<ConstId>,
}

fn measure<'a>(atom: &Opened<'a>, order: &'a Order<Argument>) -> Measure<'a> {
    Measure { order, family: atom.family, arguments: atom.arguments }
}

fn reduction_of<'a>(atom: &Opened<'a>, reduction: &'a Reduction) -> Comparison<'a> {
    let Reduction { output, relation, input } = reduction;
    Comparison { small: measure(atom, output), relation: *relation, large: measure(atom, input) }
}

impl<'j, 'a> Walk<'j, 'a> {
    fn new(job: &'j Job<'a>, family: ConstId) -> Self {
        let has_worlds = job.worlds(family).is_some();
        Self { job, solver: job.solver(), known: Vec::new(), has_worlds, assumed: None }
    }

    fn clauses(
        &mut self,
        family: ConstId,
        check: impl Fn(&mut Self, Closure<'a>) -> Result<(), Blame>,
    ) -> Checked {
        let (job, start) = (self.job, self.solver.mark());
        for &clause in job.clauses(family) {
            let classifier = job.signature[clause].classifier;
            check(self, classifier.into()).map_err(|blame| job.blame(clause, blame))?;
            self.solver.undo(start);
        }
        Ok(())
    }

    fn parameters(
        &mut self,
        block: &Block<'a>,
        family: ConstId,
        check: impl Fn(&mut Self, Closure<'a>) -> Result<(), Blame>,
    ) -> Checked {
        for parameter in block.instance(&mut self.solver, Opening::Hole(&[]), Opening::Free) {
            if self.job.family_of(parameter.domain) == Some(family) {
                let checked = check(self, parameter.domain).map_err(within(parameter.number));
                checked.map_err(|blame| self.job.blame(block.id, blame))?;
            }
        }
        Ok(())
    }

    /// A type-level definition may have modes of its own, on which nothing here can rely.
    fn open(
        &mut self,
        opening: Opening<'a>,
        atom: Closure<'a>,
    ) -> Result<Option<Opened<'a>>, Blame> {
        match opening.open(&mut self.solver, atom) {
            Some(Opened { definition: Some(definition), quantifiers, .. }) => {
                Err((quantifiers.len(), Box::new(Problem::DefinedFamily(definition))))
            }
            opened => Ok(opened),
        }
    }

    /// Whether a premise of a clause of `caller` is seen to end without being opened: it calls an
    /// earlier lemma, and assumes nothing that could call back.
    fn is_lemma_call(&self, caller: Option<Induction<'a>>, premise: Term<'a>) -> bool {
        let (signature, view) = (self.job.signature, self.job.view);
        let callee = signature.target_family(premise).and_then(|family| view.induction(family));
        callee.zip(caller).is_some_and(|(callee, caller)| callee.group < caller.group)
            && self.has_worlds
            && view.tables.defined_families.is_empty()
            && has_atomic_domains(signature, premise)
    }

    fn terminates(&mut self, clause: Closure<'a>) -> Result<(), Blame> {
        let job = self.job;
        let caller = job.family_of(clause).and_then(|family| job.view.induction(family));
        let mut premises = self.solver.domains(clause.term).filter(|it| !it.0.is_dependent());
        if job.view.tables.defined_families.is_empty()
            && premises.all(|(_, premise)| self.is_lemma_call(caller, premise))
        {
            return Ok(());
        }
        let Some(head) = self.open(Opening::Hole(&[]), clause)? else { return Ok(()) };
        let outside = self.known.len();
        for premise in head.premises() {
            let reduces = |callee| job.view.reductions(callee).next().is_some();
            if !self.is_lemma_call(caller, premise.domain.term)
                || job.family_of(premise.domain).is_some_and(reduces)
            {
                self.call(&head, premise.domain).map_err(within(premise.number))?;
            }
        }
        self.known.truncate(outside);
        Ok(())
    }

    fn call(&mut self, head: &Opened<'a>, goal: Closure<'a>) -> Result<(), Blame> {
        let Some(goal) = self.open(Opening::Free, goal)? else { return Ok(()) };
        for hypothesis in goal.premises() {
            self.assuming(hypothesis.domain, Self::terminates)?;
        }
        // With worlds, each hypothesis is an instance of a block, which `%reduces` has checked.
        if !self.has_worlds {
            self.hypotheses_reduce(&goal, false)?;
        }
        self.descends(head, &goal).map_err(|problem| (0, problem))?;
        self.learn(&goal);
        Ok(())
    }

    fn assuming(
        &mut self,
        hypothesis: Closure<'a>,
        check: impl FnOnce(&mut Self, Closure<'a>) -> Result<(), Blame>,
    ) -> Result<(), Blame> {
        let outer = std::mem::replace(&mut self.assumed, self.job.family_of(hypothesis));
        let checked = check(self, hypothesis);
        self.assumed = outer;
        checked
    }

    fn induction(&self, family: ConstId) -> Result<Induction<'a>, Box<Problem>> {
        let induction = self.job.view.induction(family);
        induction.ok_or_else(|| self.job.undeclared(Needed::Termination, family))
    }

    /// Within a group, a call to a family that is listed earlier may keep its arguments.
    fn descends(&mut self, head: &Opened<'a>, goal: &Opened<'a>) -> Result<(), Box<Problem>> {
        let (callee, caller) = (self.induction(goal.family)?, self.induction(head.family)?);
        if callee.group < caller.group {
            return Ok(());
        }
        if callee.group > caller.group {
            return Err(Box::new(Problem::CallsBack { assumed: head.family, callee: goal.family }));
        }
        let relation =
            if callee.rank < caller.rank { Relation::LessOrEqual } else { Relation::Less };
        let (small, large) = (measure(goal, callee.order), measure(head, caller.order));
        let decrease = self.prove(Comparison { small, relation, large }, Purpose::Termination);
        decrease.map_err(|inequality| Box::new(Problem::NoDecrease(goal.family, inequality)))
    }

    /// Notes the reductions of a premise that has run. As in Twelf, one that holds only under a
    /// quantifier is not used.
    ///
    /// The premise of a hypothesis runs wherever that is used, among the hypotheses of other clauses.
    fn learn(&mut self, goal: &Opened<'a>) {
        let (job, view) = (self.job, self.job.view);
        let mut reductions = view.reductions(goal.family).peekable();
        if reductions.peek().is_none() || goal.quantifiers.iter().any(|it| it.binder.is_dependent())
        {
            return;
        }
        let known = |reduction| reduction_of(goal, reduction);
        match self.assumed.map(|family| job.worlds(family).filter(|_| self.has_worlds)) {
            Some(Some(world)) if !job.holds_in(goal.family, world) => {}
            Some(None) => self.known.extend(reliable_reductions(job, goal.family).map(known)),
            _ => self.known.extend(reductions.map(known)),
        }
    }

    fn reduces(&mut self, clause: Closure<'a>, wanted: &[&'a Reduction]) -> Result<(), Blame> {
        let Some(head) = self.open(Opening::Hole(&[]), clause)? else { return Ok(()) };
        let (outside, mut goals) = (self.known.len(), Vec::new());
        for premise in head.premises() {
            let goal = self.open(Opening::Free, premise.domain).map_err(within(premise.number))?;
            goals.extend(goal.map(|goal| (premise.number, goal)));
        }
        // A premise's reduction rests on its hypotheses, so it must not be used to justify them.
        goals.sort_by_key(|(_, goal)| !goal.quantifiers.is_empty());
        for (number, goal) in goals {
            self.hypotheses_reduce(&goal, true).map_err(within(number))?;
            self.learn(&goal);
        }
        for reduction in wanted {
            let proof = self.prove(reduction_of(&head, reduction), Purpose::Reduction);
            let problem = |inequality| Box::new(Problem::NoReduction(head.family, inequality));
            proof.map_err(|inequality| (head.quantifiers.len(), problem(inequality)))?;
        }
        self.known.truncate(outside);
        Ok(())
    }

    /// Checks each hypothesis of `goal` against the `%reduces` of its own family. Twelf's
    /// `%reduces` insists that there is one, unless something depends on the hypothesis.
    fn hypotheses_reduce(&mut self, goal: &Opened<'a>, insists: bool) -> Result<(), Blame> {
        for hypothesis in &goal.quantifiers {
            let Some(family) = self.job.family_of(hypothesis.domain) else { continue };
            let reductions: Vec<_> = self.job.view.reductions(family).collect();
            if !reductions.is_empty() {
                self.assuming(hypothesis.domain, |walk, clause| walk.reduces(clause, &reductions))?;
            } else if insists && !hypothesis.binder.is_dependent() {
                return Err((0, self.job.undeclared(Needed::Reduction, family)));
            }
        }
        Ok(())
    }

    fn prove(&mut self, wanted: Comparison<'a>, purpose: Purpose) -> Result<(), Inequality> {
        if entails(self.job, &mut self.solver, &self.known, wanted, purpose) {
            return Ok(());
        }
        let printer = &mut self.job.printer(&self.solver);
        let mut describe =
            |it: Comparison<'a>| (show(printer, it.small), it.relation, show(printer, it.large));
        let wanted = describe(wanted);
        Err(Inequality { wanted, known: self.known.iter().map(|&it| describe(it)).collect() })
    }
}

/// A measure, in the notation of its order.
fn show<'a>(printer: &mut Printer<'_, 'a>, measure: Measure<'a>) -> String {
    let (open, close) = match measure.order {
        Order::Argument(argument) => return printer.argument(measure.arguments.at(argument.index)),
        Order::Lexicographic(_) => ('{', '}'),
        Order::Simultaneous(_) => ('[', ']'),
    };
    let parts: Vec<_> = measure.parts().map(|part| show(printer, part)).collect();
    format!("{open}{}{close}", parts.join(" "))
}
