//! World checking: every call is made in a context that the family called was declared for.
//!
//! A call runs in the context of its caller, extended by its own hypotheses. So two things must
//! hold. *Subsumption*: each block of the caller's worlds is a sequence of the callee's blocks.
//! And the hypotheses of the call are such a sequence too. Both may be interleaved with
//! declarations that are not subordinate to the callee, since those cannot affect it.

use elfin_kernel::{Closure, ConstId, Term};
use elfin_unify::{Origin, Solver};
use rustc_hash::FxHashSet;

use crate::clause::{Opening, Quantifier, has_atomic_domains};
use crate::entry::Block;
use crate::fault::{
    Blame, Checked, Hypotheses, Needed, Problem, Stricter, UnmatchedContext, within,
};
use crate::goal::MetaContext;
use crate::job::Job;
use crate::modes::may_answer;

/// Checks that if `family` is called in some `Γ ∈ worlds(family)`, each premise of its clauses
/// calls its own family `b` in a context that strengthens to one in `worlds(b)`.
pub fn check_family<'a>(job: &Job<'a>, family: ConstId) -> Checked<'a> {
    check_clauses(job, family, job.clauses(family))
}

/// Checks what [`check_family`] does, for some of the clauses.
pub fn check_clauses<'a>(job: &Job<'a>, family: ConstId, clauses: &[ConstId]) -> Checked<'a> {
    WorldCheck::new(job, family).clauses(clauses)
}

/// Whether the closed type `clause`, which need not be declared, passes the same check.
pub fn keeps_to_worlds<'a>(job: &Job<'a>, family: ConstId, clause: Term<'a>) -> bool {
    WorldCheck::new(job, family).clause(clause.into()).is_ok()
}

/// Checks `clauses` again for a `%total`, where an assumption must have the premises of its block.
pub fn check_for_totality<'a>(job: &Job<'a>, family: ConstId, clauses: &[ConstId]) -> Checked<'a> {
    let may_change = job.view.tables.has_fragile_block || job.signature.theory().is_some();
    for clause in clauses.chunks(1).filter(|_| may_change) {
        // What fails the ordinary check too is reported by that.
        if let Err(error) =
            (WorldCheck { is_exact: true, ..WorldCheck::new(job, family) }).clauses(clause)
            && check_clauses(job, family, clause).is_ok()
        {
            return Err(error.under(Stricter::ExactPremises));
        }
    }
    Ok(())
}

/// Checks the parameters of `block` that are clauses of `family`, if any has a premise.
///
/// `%worlds` does not, as in Twelf. But what is known of a premise holds only in the worlds of its
/// family, so every claim that is proved of a block's clauses needs this.
pub fn check_block<'a>(job: &Job<'a>, block: &Block<'a>, family: ConstId) -> Checked<'a> {
    if !block.has_premises(job.signature, family) {
        return Ok(());
    }
    let mut calls = WorldCheck { is_exact: true, ..WorldCheck::new(job, family) };
    for parameter in block.instance(&mut calls.solver, Opening::Free, Opening::Free) {
        if job.family_of(parameter.domain) == Some(family) {
            let checked = calls.clause(parameter.domain).map_err(within(parameter.number));
            checked.map_err(|blame| job.blame(block.id, blame))?;
        }
    }
    Ok(())
}

/// Subsumption, `W ⊑ worlds(a)`: whether every context of `world`, strengthened to what `family`
/// can see, is in the worlds of `family`. What was verified of `family` then holds in `world`.
pub fn subsume<'a>(job: &Job<'a>, family: ConstId, world: &'a [&'a Block<'a>]) -> bool {
    job.worlds(family).is_some()
        && WorldCheck { worlds: world, ..WorldCheck::new(job, family) }.subsumption(family).is_ok()
}

/// Whether the first `count` hypotheses of a premise of `clause` are blocks of the family called.
pub fn admits_first(job: &Job<'_>, clause: ConstId, premise: usize, count: usize) -> bool {
    let Some(constant) = job.signature.get(clause) else { return false };
    let mut calls = WorldCheck::new(job, constant.family);
    let clause = Opening::Free.open(&mut calls.solver, constant.classifier.into());
    let goal = clause
        .and_then(|it| Opening::Parameter.open(&mut calls.solver, it.quantifiers[premise].domain));
    goal.is_some_and(|goal| calls.conform(&goal.quantifiers[..count], goal.family).is_ok())
}

/// Checks the calls that the clauses of one family make.
struct WorldCheck<'j, 'a> {
    job: &'j Job<'a>,
    solver: Solver<'a>,
    worlds: &'a [&'a Block<'a>],
    /// The families whose worlds are known to subsume `worlds`.
    subsuming: FxHashSet<ConstId>,
    /// Whether [`Self::changes_premises`] rules out a match for an assumption that a proof may rest on.
    is_exact: bool,
}

impl<'j, 'a> WorldCheck<'j, 'a> {
    fn new(job: &'j Job<'a>, family: ConstId) -> Self {
        let worlds = job.worlds(family).unwrap_or_default();
        Self { job, solver: job.solver(), worlds, subsuming: FxHashSet::default(), is_exact: false }
    }

    fn clauses(&mut self, clauses: &[ConstId]) -> Checked<'a> {
        let (job, start) = (self.job, self.solver.mark());
        for &clause in clauses {
            let checked = self.clause(job.signature[clause].classifier.into());
            checked.map_err(|blame| job.blame(clause, blame))?;
            self.solver.undo(start);
        }
        Ok(())
    }

    /// Checks the premises of a clause, and of every clause that is assumed within it. As in
    /// Twelf, the domains in the type of a variable count as assumed clauses too.
    fn clause(&mut self, clause: Closure<'a>) -> Result<(), Blame<'a>> {
        if self.is_first_order(clause.term)? {
            return Ok(());
        }
        let Some(clause) = Opening::Free.open(&mut self.solver, clause) else { return Ok(()) };
        for &Quantifier { number, binder, domain, .. } in clause.quantifiers {
            if !binder.is_dependent() && self.solver.domains(domain.term).next().is_some() {
                self.hypotheses(domain).map_err(|problem| (number, problem))?;
            }
            if has_atomic_domains(self.job.signature, domain.term) {
                continue;
            }
            let Some(goal) = Opening::Free.open(&mut self.solver, domain) else { break };
            for hypothesis in goal.quantifiers {
                self.clause(hypothesis.domain).map_err(within(number))?;
            }
        }
        Ok(())
    }

    /// Checks subsumption for each premise, which needs no term to be opened. True if nothing else
    /// is left to check: no premise has hypotheses, and no variable has a function for a domain.
    fn is_first_order(&mut self, clause: Term<'a>) -> Result<bool, Blame<'a>> {
        let mut is_done = true;
        for (number, (binder, domain)) in self.solver.domains(clause).enumerate() {
            if binder.is_dependent() {
                is_done = is_done && has_atomic_domains(self.job.signature, domain);
            } else if let Some(callee) = self.job.signature.target_family(domain) {
                self.subsumption(callee).map_err(|problem| (number, problem))?;
                is_done &= self.solver.domains(domain).next().is_none();
            }
        }
        Ok(is_done)
    }

    /// `W ⊑ worlds(callee)`, for the worlds `W` of the caller: the most general instance of each
    /// block of `W` conforms to the blocks of `callee`.
    fn subsumption(&mut self, callee: ConstId) -> Result<(), Box<Problem<'a>>> {
        let theirs =
            self.job.worlds(callee).ok_or_else(|| self.job.undeclared(Needed::Worlds, callee))?;
        let is_same = std::ptr::eq(self.worlds, theirs);
        if is_same || self.worlds.is_empty() || !self.subsuming.insert(callee) {
            return Ok(());
        }
        for &block in self.worlds {
            let matters = |&(_, domain): &(_, Term<'a>)| self.matters(domain.into(), callee);
            if theirs.iter().any(|it| it.id == block.id) || !block.parameters.iter().any(matters) {
                continue;
            }
            let mark = self.solver.mark();
            let context = block.instance(&mut self.solver, Opening::Free, Opening::Parameter);
            self.conform(&context, callee)
                .map_err(|unmatched| Problem::NotSubsumed(block.id, unmatched))?;
            self.solver.undo(mark);
        }
        Ok(())
    }

    /// For the premise `{Γ'} b M⃗`: `Γ'` conforms to the blocks of `b`.
    fn hypotheses(&mut self, goal: Closure<'a>) -> Result<(), Box<Problem<'a>>> {
        let mark = self.solver.mark();
        if let Some(goal) = Opening::Parameter.open(&mut self.solver, goal) {
            self.conform(goal.quantifiers, goal.family).map_err(Problem::OutsideWorlds)?;
        }
        self.solver.undo(mark);
        Ok(())
    }

    /// Whether a declaration of type `domain` survives strengthening: its family is `≤ callee`.
    fn matters(&self, domain: Closure<'a>, callee: ConstId) -> bool {
        self.job.family_of(domain).is_none_or(|family| self.job.is_subordinate(family, callee))
    }

    /// `Γ ∈ worlds(callee)`, up to strengthening: `context` is a sequence of instances of the
    /// blocks of `callee`, with declarations that do not matter in between.
    ///
    /// Instances of blocks share no unknown, so it is enough to know at which places one can end.
    fn conform(
        &mut self,
        context: &[Quantifier<'a>],
        callee: ConstId,
    ) -> Result<(), UnmatchedContext<'a>> {
        let (bump, matters) =
            (self.job.arena.0, |it: &Quantifier<'a>| self.matters(it.domain, callee));
        let matters = &*bump.alloc_slice_fill_iter(context.iter().map(matters));
        let Some(last) = matters.iter().rposition(|&it| it) else { return Ok(()) };
        let variables = self.job.arena.terms(context.len(), |place| context[place].variable);
        let blocks = self.job.worlds(callee).unwrap_or_default();
        let (mut starts, mut furthest) = (bumpalo::vec![in bump; 0], 0);
        let reached = bump.alloc_slice_fill_copy(context.len() + 1, false);
        while let Some(start) = starts.pop() {
            furthest = furthest.max(start);
            for block in blocks {
                if furthest > last {
                    return Ok(());
                }
                let mark = self.solver.mark();
                let mut rest = context.iter().zip(matters).skip(start);
                if self.instance(block, &variables[..start], &mut rest) {
                    let next = context.len() - rest.len();
                    furthest = furthest.max(next);
                    starts.extend((!std::mem::replace(&mut reached[next], true)).then_some(next));
                }
                self.solver.undo(mark);
            }
        }
        match (furthest..=last).find(|&place| matters[place]) {
            None => Ok(()),
            Some(place) => Err(self.unmatched(&context[place..], callee)),
        }
    }

    /// Takes an instance of `block` from the front of `rest`, along with the declarations in
    /// between that do not matter. The variables after `some` may mention only `before`.
    fn instance<'c>(
        &mut self,
        block: &Block<'a>,
        before: &'a [Term<'a>],
        rest: &mut impl Iterator<Item = (&'c Quantifier<'a>, &'c bool)>,
    ) -> bool
    where
        'a: 'c,
    {
        let mut env = block.choose(&mut self.solver, Opening::Hole(before));
        for &(_, wanted) in &block.parameters {
            let found = loop {
                match rest.next() {
                    Some((it, _)) if self.may_match(wanted.under(env), it.domain) => break it,
                    Some((_, false)) => {}
                    Some((_, true)) | None => return false,
                }
            };
            env = env.push(self.job.arena, found.variable.into());
        }
        self.solver.constraints().next().is_none()
    }

    /// Unifies two types, and takes it back if that is impossible.
    fn may_match(&mut self, wanted: Closure<'a>, found: Closure<'a>) -> bool {
        if self.job.family_of(wanted) != self.job.family_of(found)
            || self.is_exact
                && may_answer(self.job, found.term)
                && self.changes_premises(wanted.term, found.term)
        {
            return false;
        }
        let mark = self.solver.mark();
        let is_impossible = self.solver.unify(wanted, found, Origin::default()).is_impossible();
        if is_impossible {
            self.solver.undo(mark);
        }
        !is_impossible
    }

    /// Whether an instance reads as another clause than the type in its block. Totality is verified
    /// for the block and modes for the instance, so each could leave a variable to the other.
    ///
    /// A variable becomes a premise where a `some` variable discards it, and a premise becomes a
    /// variable where it occurs in operands that cancel.
    fn changes_premises(&self, wanted: Term<'a>, found: Term<'a>) -> bool {
        let mut pairs = self.solver.domains(wanted).zip(self.solver.domains(found));
        self.job.fuel.tick()
            && pairs.any(|((written, wanted), (read, found))| {
                written.is_dependent() != read.is_dependent()
                    || self.changes_premises(wanted, found)
            })
    }

    /// Records `rest`, which no block of `callee` matches, and the blocks that were tried.
    #[cold]
    fn unmatched(&self, rest: &[Quantifier<'a>], callee: ConstId) -> UnmatchedContext<'a> {
        let unmatched =
            Hypotheses { declarations: rest.to_vec(), context: MetaContext::of(&self.solver) };
        let instance = |block: &&Block<'a>| {
            let mut solver = self.job.solver();
            let declarations = block.instance(&mut solver, Opening::Free, Opening::Parameter);
            (block.id, Hypotheses { declarations, context: MetaContext::of(&solver) })
        };
        let tried = self.job.worlds(callee).unwrap_or_default().iter().map(instance).collect();
        UnmatchedContext { callee, unmatched, tried }
    }
}
