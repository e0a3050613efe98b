//! `%terminates` and `%reduces`.
//!
//! - `subterm`: when one term is smaller than another.
//! - `entail`: reasoning from the reductions of earlier premises.
//! - `hypotheses`: which of those an assumed clause may use.
//! - `suggest`: an order to propose, after a failure.
//!
//! This file walks the clauses, and finds the comparisons that must hold.

mod entail;
mod hypotheses;

mod subterm;
mod suggest;

use elfin_kernel::{Closure, ConstId, Head, Shape, Term};
use elfin_syntax::Relation;
use elfin_unify::{Solver, contract};

use crate::calls::{each_callee, reachable};
use crate::clause::{Clauses, Opened, Opening, assumptions, has_atomic_domains};
use crate::entry::Claim;
use crate::fault::{
    Blame, Checked, FaultKind, Inequality, Needed, Problem, Remark, Stricter, within,
};
use crate::goal::MetaContext;
use crate::job::Job;
use crate::measure::{Comparison, Measure};
use crate::order::{Argument, Order, Reduction};
use crate::tables::Induction;
use crate::worlds;
use entail::{Purpose, entails};
use hypotheses::reliable_reductions;

use suggest::passing_order;
pub use suggest::simplest_order;

/// The orders that recursive calls must go down.
#[derive(Clone, Copy)]
pub enum Orders<'a> {
    /// That of each family's first claim.
    First,
    /// For a clause of a family that the present directive lists, those of the directive.
    Stated,
    /// As `Stated`, with these orders in place of the written ones.
    Trial(&'a [Order<Argument>]),
}

/// Why one recursive call is safe: its measure is below that of the clause that makes it.
pub struct Descent<'a> {
    /// The quantifier of the premise that makes the call, or that assumes the clause that does.
    pub premise: usize,
    /// The comparison that was shown. Its small side is the call, and its large side the head.
    pub inequality: Inequality<'a>,
}

/// The comparisons by which `clause` terminates, in the order in which its premises run. A call of
/// an earlier lemma needs none.
pub fn descents<'a>(job: &Job<'a>, clause: ConstId) -> Checked<'a, Vec<Descent<'a>>> {
    let constant = &job.signature[clause];
    let mut checker =
        OrderCheck { descents: Some(Vec::new()), ..OrderCheck::new(job, constant.family) };
    checker.terminates(constant.classifier.into()).map_err(|blame| job.blame(clause, blame))?;
    Ok(checker.descents.unwrap_or_default())
}

/// Whether the calls of the closed type `clause`, which need not be declared, go down the order of
/// `family`.
pub fn terminates<'a>(job: &Job<'a>, family: ConstId, clause: Term<'a>) -> bool {
    OrderCheck::new(job, family).terminates(clause.into()).is_ok()
}

/// Whether the closed type `clause`, which need not be declared, keeps to `reduction`.
pub fn reduces<'a>(
    job: &Job<'a>,
    family: ConstId,
    clause: Term<'a>,
    reduction: &'a Reduction,
) -> bool {
    OrderCheck::new(job, family).reduces(clause.into(), &[reduction]).is_ok()
}

/// Checks the constants of `family`, which is a subject of `claim`.
pub fn check_family<'a>(job: &Job<'a>, claim: &Claim, family: ConstId) -> Checked<'a> {
    let clauses = Clauses::Constants(job.clauses(family));
    check(job, family, clauses, Orders::Stated).map_err(|error| {
        let is_of_order = matches!(&error.kind, FaultKind::InClause(_, it) if it.is_of_order());
        let order = if is_of_order { passing_order(job, claim) } else { None };
        match order {
            Some(order) => error.with(Remark::PassingOrder(order)),
            None => error,
        }
    })?;
    if joins_restated(job, claim, family) {
        check(job, family, clauses, Orders::First)?;
    }
    if job.worlds(family).is_none() { check_contexts_below(job, family) } else { Ok(()) }
}

/// Whether this is the first claim about `family`, but not about all that `claim` lists with it.
/// Its clauses must then go down the first orders too, which are those that later checks go by.
pub fn joins_restated(job: &Job<'_>, claim: &Claim, family: ConstId) -> bool {
    job.view.tables.restatements.contains(&job.view.entry_id)
        && claim.subjects.len() > 1
        && job.view.inductions(family).all(|induction| induction.group == job.view.entry_id)
}

/// Checks that every recursive call in `clauses` is on smaller arguments, and that every other call
/// is to a family that is known to terminate.
pub fn check<'a>(
    job: &Job<'a>,
    family: ConstId,
    clauses: Clauses<'a>,
    orders: Orders<'a>,
) -> Checked<'a> {
    if matches!(clauses, Clauses::Assumed(block) if !block.has_premises(job.signature, family)) {
        return Ok(());
    }
    OrderCheck { orders, ..OrderCheck::new(job, family) }.each(
        clauses,
        family,
        OrderCheck::terminates,
    )
}

/// Checks that `reduction` holds of every derivation of `family` that ends in one of `clauses`, by
/// induction on the derivation.
pub fn check_reduction<'a>(
    job: &Job<'a>,
    family: ConstId,
    clauses: Clauses<'a>,
    reduction: &'a Reduction,
) -> Checked<'a> {
    OrderCheck::new(job, family)
        .each(clauses, family, |checker, clause| checker.reduces(clause, &[reduction]))
}

/// A family with worlds keeps its assumptions from the lemmas whose reductions they would break. A
/// caller with no worlds can undo that, by assuming a clause that calls such a lemma. So then the
/// assumptions below it are held to those reductions directly.
fn check_contexts_below<'a>(job: &Job<'a>, family: ConstId) -> Checked<'a> {
    let mut called = Vec::new();
    for &clause in job.clauses(family) {
        for (binder, assumed) in assumptions(job.signature, job.signature[clause].classifier) {
            if !binder.is_dependent() {
                each_callee(job, assumed, &mut |callee| called.push(callee));
            }
        }
    }
    let mut reducing = reachable(job, &called, |_| true);
    reducing.retain(|&it| job.view.reductions(it).next().is_some());
    let is_above = |upper| reducing.iter().any(|&lower| job.is_subordinate(lower, upper));
    for below in
        reachable(job, &[family], is_above).into_iter().filter(|&it| job.worlds(it).is_some())
    {
        let clauses = Clauses::Constants(job.clauses(below));
        let checked = OrderCheck::new(job, below)
            .each(clauses, below, |checker, it| checker.assumes_reducing(it, &reducing));
        checked.map_err(|error| error.under(Stricter::HypothesisReduction))?;
    }
    Ok(())
}

/// Goes through clauses, and shows the comparisons that they need.
///
/// `Φ` is the list of comparisons that the premises so far have established by their `%reduces`.
struct OrderCheck<'j, 'a> {
    job: &'j Job<'a>,
    solver: Solver<'a>,
    orders: Orders<'a>,
    /// The reductions of the premises so far.
    known: Vec<Comparison<'a>>,
    /// Whether all the calls below the family being checked are known to keep to their worlds.
    has_worlds: bool,
    /// The family of the present clause, if that is a hypothesis.
    assumed: Option<ConstId>,
    /// Whether a hypothesis in the present clause has had to do without a reduction.
    has_withheld: bool,
    /// The quantifier of the present premise, in the outermost clause.
    premise: usize,
    /// The comparisons so far, if they are wanted. Each takes a copy of the solver.
    descents: Option<Vec<Descent<'a>>>,
}

/// What `reduction` says of the arguments of `atom`.
fn reduction_of<'a>(
    solver: &Solver<'a>,
    atom: &Opened<'a>,
    reduction: &'a Reduction,
) -> Comparison<'a> {
    let Reduction { output, relation, input } = reduction;
    let [small, large] = [output, input].map(|order| Measure::new(solver, atom, order));
    Comparison { small, relation: *relation, large }
}

impl<'j, 'a> OrderCheck<'j, 'a> {
    fn new(job: &'j Job<'a>, family: ConstId) -> Self {
        Self {
            job,
            solver: job.solver(),
            orders: Orders::First,
            known: Vec::new(),
            has_worlds: job.worlds(family).is_some(),
            assumed: None,
            has_withheld: false,
            premise: 0,
            descents: None,
        }
    }

    /// Applies `check` to each of `clauses`, and blames the first that fails.
    fn each(
        &mut self,
        clauses: Clauses<'a>,
        family: ConstId,
        check: impl Fn(&mut Self, Closure<'a>) -> Result<(), Blame<'a>>,
    ) -> Checked<'a> {
        let (job, start) = (self.job, self.solver.mark());
        match clauses {
            Clauses::Constants(constants) => constants.iter().try_for_each(|&clause| {
                let classifier = job.signature[clause].classifier;
                check(self, classifier.into()).map_err(|blame| job.blame(clause, blame))?;
                self.solver.undo(start);
                self.has_withheld = false;
                Ok(())
            }),
            Clauses::Assumed(block) => {
                let instance = block.instance(&mut self.solver, Opening::Hole(&[]), Opening::Free);
                let mut own = instance.iter().filter(|it| job.family_of(it.domain) == Some(family));
                own.try_for_each(|parameter| {
                    let checked = check(self, parameter.domain).map_err(within(parameter.number));
                    checked.map_err(|blame| job.blame(block.id, blame))
                })
            }
        }
    }

    /// Opens a type. It may not go through a type-level definition, since that may have modes of
    /// its own, on which nothing here can rely.
    fn open(
        &mut self,
        opening: Opening<'a>,
        atom: Closure<'a>,
    ) -> Result<Option<Opened<'a>>, Blame<'a>> {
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
        // No claim about the callee is later than its latest, whichever orders are wanted.
        let callee = signature.target_family(premise).and_then(|it| view.inductions(it).next());
        callee.zip(caller).is_some_and(|(callee, caller)| callee.group < caller.group)
            && self.has_worlds
            && view.tables.defined_families.is_empty()
            && has_atomic_domains(signature, premise)
    }

    /// `Δ; Φ ⊢ A terminates`: each premise of the clause, in the order in which they run, is a
    /// [call](Self::call) below its head.
    fn terminates(&mut self, clause: Closure<'a>) -> Result<(), Blame<'a>> {
        let job = self.job;
        let caller =
            job.family_of(clause).and_then(|it| self.stated(it).or_else(|| job.view.induction(it)));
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
                if self.assumed.is_none() {
                    self.premise = premise.number;
                }
                self.call(&head, premise.domain).map_err(within(premise.number))?;
            }
        }
        self.known.truncate(outside);
        Ok(())
    }

    /// `Δ; Φ ⊢ G below P`, for a premise `G` and the head `P`: the clauses that `G` assumes
    /// terminate, and its call [descends](Self::descends). Afterwards `Φ` has the reductions of
    /// `G`.
    fn call(&mut self, head: &Opened<'a>, goal: Closure<'a>) -> Result<(), Blame<'a>> {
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

    /// Applies `check` to a clause that a premise assumes.
    fn assuming(
        &mut self,
        hypothesis: Closure<'a>,
        check: impl FnOnce(&mut Self, Closure<'a>) -> Result<(), Blame<'a>>,
    ) -> Result<(), Blame<'a>> {
        let outer = std::mem::replace(&mut self.assumed, self.job.family_of(hypothesis));
        let checked = check(self, hypothesis);
        self.assumed = outer;
        checked
    }

    /// The place of `family` in the present directive, if that lists it and its orders are wanted.
    fn stated(&self, family: ConstId) -> Option<Induction<'a>> {
        let view = self.job.view;
        let stated = view.inductions(family).next().filter(|it| it.group == view.entry_id)?;
        match self.orders {
            Orders::First => None,
            Orders::Stated => Some(stated),
            Orders::Trial(orders) => {
                Some(Induction { order: &orders[stated.rank as usize], ..stated })
            }
        }
    }

    /// The places of the two families in a call, each `None` if it is not known to terminate.
    fn inductions(&self, caller: ConstId, callee: ConstId) -> [Option<Induction<'a>>; 2] {
        let first = |family| self.job.view.induction(family);
        match self.stated(caller) {
            Some(stated) => [Some(stated), self.stated(callee).or_else(|| first(callee))],
            None => [first(caller), first(callee)],
        }
    }

    /// `Δ; Φ ⊢ b N⃗ < a M⃗`: `b` is in an earlier group than `a`, or else it is in the same one and
    /// its measure of `N⃗` is below that of `M⃗`.
    ///
    /// Within a group, a call to a family that is listed earlier may keep its arguments.
    fn descends(&mut self, head: &Opened<'a>, goal: &Opened<'a>) -> Result<(), Box<Problem<'a>>> {
        let (job, [caller, callee]) = (self.job, self.inductions(head.family, goal.family));
        // The lemmas of a total family must be total, which is the more useful thing to say.
        let is_lemma_of_total =
            self.stated(head.family).is_some() && job.view.is_total(head.family);
        let needed = if is_lemma_of_total { Needed::Totality } else { Needed::Termination };
        let callee = callee.ok_or_else(|| job.undeclared(needed, goal.family))?;
        let caller = caller.ok_or_else(|| job.undeclared(Needed::Termination, head.family))?;
        if callee.group < caller.group {
            return Ok(());
        }
        let is_restated = job.view.inductions(head.family).any(|it| it.group > caller.group);
        let rule = is_restated.then_some(Stricter::Restated);
        if callee.group > caller.group {
            let problem = match self.assumed {
                Some(assumed) => Problem::CallsBack { assumed, callee: goal.family },
                None => Problem::CallsLater(goal.family),
            };
            return Err(problem.under(rule));
        }
        let relation =
            if callee.rank < caller.rank { Relation::LessOrEqual } else { Relation::Less };
        let small = Measure::new(&self.solver, goal, callee.order);
        let large = Measure::new(&self.solver, head, caller.order);
        let wanted = Comparison { small, relation, large };
        if !entails(job, &mut self.solver, &self.known, wanted, Purpose::Termination) {
            let problem = Problem::NoDecrease(goal.family, self.inequality(wanted));
            return Err(problem.under(rule.or(self.stricter(small, large))));
        }
        if let Some(mut descents) = self.descents.take() {
            descents.push(Descent { premise: self.premise, inequality: self.inequality(wanted) });
            self.descents = Some(descents);
        }
        Ok(())
    }

    /// A rule that Twelf lacks, and that may be why `small` was not found to be below `large`.
    fn stricter(&self, small: Measure<'a>, large: Measure<'a>) -> Option<Stricter> {
        let is_function = |measure: Measure<'a>| {
            let operand = measure.operand(&self.solver);
            operand.is_some_and(|it| self.solver.domains(it.classifier.term).next().is_some())
        };
        let applies_to_term = small
            .operand(&self.solver)
            .is_some_and(|it| !is_pattern(self.job, self.solver.normalize(it.term)));
        match self.has_withheld {
            true => Some(Stricter::HypothesisReduction),
            false if is_function(small) && is_function(large) && applies_to_term => {
                Some(Stricter::FunctionOrder)
            }
            false => small.parts().zip(large.parts()).find_map(|(l, r)| self.stricter(l, r)),
        }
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
        let (known, before) = (|it| reduction_of(&self.solver, goal, it), self.known.len());
        let Some(assumed) = self.assumed else { return self.known.extend(reductions.map(known)) };
        match job.worlds(assumed).filter(|_| self.has_worlds) {
            Some(world) if worlds::subsume(job, goal.family, world) => {
                return self.known.extend(reductions.map(known));
            }
            Some(_) => {}
            None => self.known.extend(reliable_reductions(job, goal.family).map(known)),
        }
        self.has_withheld |= self.known.len() - before < reductions.count();
    }

    /// `Δ; Φ ⊢ A reduces`: the head of the clause satisfies each of `wanted`, if its premises
    /// satisfy the reductions of their own families.
    fn reduces(&mut self, clause: Closure<'a>, wanted: &[&'a Reduction]) -> Result<(), Blame<'a>> {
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
            let wanted = reduction_of(&self.solver, &head, reduction);
            if !entails(self.job, &mut self.solver, &self.known, wanted, Purpose::Reduction) {
                let problem = Problem::NoReduction(head.family, self.inequality(wanted));
                return Err((
                    head.quantifiers.len(),
                    problem.under(self.stricter(wanted.small, wanted.large)),
                ));
            }
        }
        self.known.truncate(outside);
        Ok(())
    }

    /// Checks all that `clause` assumes of `families`, at any depth, against their reductions.
    fn assumes_reducing(
        &mut self,
        clause: Closure<'a>,
        families: &[ConstId],
    ) -> Result<(), Blame<'a>> {
        let Some(head) = self.open(Opening::Hole(&[]), clause)? else { return Ok(()) };
        for premise in head.premises() {
            let Some(goal) = self.open(Opening::Free, premise.domain)? else { break };
            for hypothesis in goal.premises() {
                let family =
                    self.job.family_of(hypothesis.domain).filter(|it| families.contains(it));
                let wanted: Vec<_> =
                    family.into_iter().flat_map(|it| self.job.view.reductions(it)).collect();
                let checked = self.assuming(hypothesis.domain, |checker, clause| {
                    checker.assumes_reducing(clause, families)?;
                    if wanted.is_empty() { Ok(()) } else { checker.reduces(clause, &wanted) }
                });
                checked.map_err(within(premise.number))?;
            }
        }
        Ok(())
    }

    /// Checks each hypothesis of `goal` against the `%reduces` of its own family. Twelf's
    /// `%reduces` insists that there is one, unless something depends on the hypothesis.
    fn hypotheses_reduce(&mut self, goal: &Opened<'a>, insists: bool) -> Result<(), Blame<'a>> {
        for hypothesis in goal.quantifiers {
            let Some(family) = self.job.family_of(hypothesis.domain) else { continue };
            let reductions: Vec<_> = self.job.view.reductions(family).collect();
            if !reductions.is_empty() {
                self.assuming(hypothesis.domain, |checker, clause| {
                    checker.reduces(clause, &reductions)
                })?;
            } else if insists && !hypothesis.binder.is_dependent() {
                return Err((0, self.job.undeclared(Needed::Reduction, family)));
            }
        }
        Ok(())
    }

    /// `wanted`, with all that is known at this point.
    #[cold]
    fn inequality(&self, wanted: Comparison<'a>) -> Inequality<'a> {
        Inequality { context: MetaContext::of(&self.solver), known: self.known.clone(), wanted }
    }
}

/// Whether the variable at the head of a normal term, if it has one, is applied to variables alone.
fn is_pattern(job: &Job<'_>, mut term: Term<'_>) -> bool {
    while let Shape::Lam(_, body) = term.shape() {
        term = body;
    }
    let is_variable =
        |&it: &Term<'_>| matches!(contract(job.fuel, it), Some(Head::Bound(_) | Head::Free(_)));
    !matches!(term.shape(), Shape::Root(Head::Hole(_), args) if !args.iter().all(is_variable))
}
