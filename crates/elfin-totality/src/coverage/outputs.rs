//! Output coverage: whatever a premise returns, it matches what the clause has written there.
//!
//! The premises are taken in the order in which they run, with a note of the variables that have a
//! value by then. Nearly all of them return into new variables that may mention everything in
//! scope, which is seen on the term as it stands. Only the others become goals for a search.

use bumpalo::collections::Vec as BumpVec;
use elfin_kernel::{Closure, ConstId, Head, Hole, Index, Shape, Spine, Subst, Term, View};
use elfin_syntax::Mode;
use elfin_unify::{Context, Solver, as_index};

use super::forced::{Positions, forced};
use super::freeness::find_taken;
use super::heads::{ClauseHead, pattern_variables};
use super::search::{Coverage, CoverageSearch};
use super::split::{may_occur, strengthen};
use super::tree::SplitTree;
use super::variables::{Skip, Variables};
use crate::classifier::{Classifier, declaration, domains, open};
use crate::entry::Block;
use crate::fault::{Checked, FaultKind, Part, Stricter};
use crate::goal::{CoverageGoal, MetaContext, Side};
use crate::instance::Instance;
use crate::job::Job;
use crate::worlds;

/// For each premise that needs one, the number of its quantifier and the split tree of its outputs.
pub type Inversions<'a> = Vec<(usize, SplitTree<'a>)>;

/// Checks output freeness and output coverage, for one clause after another.
pub struct Outputs<'j, 'a> {
    job: &'j Job<'a>,
    solver: Solver<'a>,
    variables: Variables,
    /// The binders of the clause, from the outside.
    binders: BumpVec<'a, (bool, Term<'a>)>,
    /// For each of them, whether its variable may have a value at the present premise.
    taken: BumpVec<'a, bool>,
    /// The variables that [`Self::take`] has added to those.
    added: BumpVec<'a, usize>,
    /// The assumptions of the present premise.
    locals: BumpVec<'a, Term<'a>>,
    /// For an assumption of a block: the instance, and the family whose worlds it is from.
    within: Option<(Instance<'a>, ConstId)>,
}

/// A clause with a hole for each of its variables, numbered in order from `first`.
#[derive(Clone, Copy)]
struct ClauseInstance<'a> {
    env: Subst<'a>,
    terms: &'a [Term<'a>],
    first: u32,
}

impl ClauseInstance<'_> {
    /// The variable of the clause that `hole` is for, unless it is one of a block around it.
    fn variable(self, Hole(number): Hole) -> Option<usize> {
        Some(number.checked_sub(self.first)? as usize)
    }
}

impl<'j, 'a> Outputs<'j, 'a> {
    /// A checker for the clauses of a `%total`.
    pub fn new(job: &'j Job<'a>) -> Self {
        Self {
            job,
            solver: job.solver(),
            variables: Variables::default(),
            binders: BumpVec::with_capacity_in(64, job.arena.0),
            taken: BumpVec::with_capacity_in(64, job.arena.0),
            added: BumpVec::with_capacity_in(64, job.arena.0),
            locals: BumpVec::new_in(job.arena.0),
            within: None,
        }
    }

    /// Output coverage: for each premise `{Γ} b M⃗` of `clause`, and any values of the variables
    /// that have one by then, all ground outputs of `b` match the outputs among `M⃗`.
    ///
    /// Requires the clause to be well moded, and each family that it calls to be total.
    pub fn check_clause(&mut self, clause: ConstId) -> Checked<'a, Inversions<'a>> {
        let constant = &self.job.signature[clause];
        let place = |quantifier| Part { declaration: clause, quantifier };
        self.within = None;
        self.check(constant.classifier.into(), constant.family, &place)
    }

    /// Whether the same holds of a closed type that need not be declared, as a clause of `family`.
    pub fn passes(&mut self, clause: Term<'a>, family: ConstId) -> bool {
        self.within = None;
        let place = |quantifier| Part { declaration: family, quantifier };
        self.check(clause.into(), family, &place).is_ok()
    }

    /// Checks the premises of the parameter in `place` of `block`, which is a clause of `family`.
    pub fn check_assumption(
        &mut self,
        block: &'a Block<'a>,
        place: usize,
        family: ConstId,
    ) -> Checked<'a, Inversions<'a>> {
        let instance = Instance::fresh(&mut self.solver, block);
        self.within = Some((instance, family));
        let classifier = instance.classifier(&self.solver, place);
        self.check(classifier, family, &|_| Part {
            declaration: block.id,
            quantifier: block.some.len() + place,
        })
    }

    /// Checks the premises of the clause `classifier` of `family`. `place` names each of its
    /// quantifiers.
    fn check(
        &mut self,
        classifier: Closure<'a>,
        family: ConstId,
        place: &dyn Fn(usize) -> Part,
    ) -> Checked<'a, Inversions<'a>> {
        let mut trees = Vec::new();
        let Some(clause) = Classifier::new(&mut self.solver, classifier) else { return Ok(trees) };
        self.binders.clear();
        self.binders
            .extend(domains(clause.whole.term).map(|(it, domain)| (it.is_dependent(), domain)));
        let Some(outermost) = self.binders.iter().position(|it| !it.0) else { return Ok(trees) };
        self.taken.clear();
        self.taken.resize(clause.arity, false);
        for (&arg, &mode) in clause.indices.iter().zip(self.modes(family)) {
            if mode == Mode::Input {
                self.take(arg, clause.arity, 0, Skip::Forced);
            }
        }

        let (mark, mut opened) = (self.solver.mark(), None);
        for level in (outermost..clause.arity).rev() {
            let (false, premise) = self.binders[level] else { continue };
            if !self.returns_into_variables(premise, level) {
                let opened = *opened.get_or_insert_with(|| self.open(clause));
                let before = self.solver.mark();
                trees
                    .extend(self.check_premise(opened, level, place(level))?.map(|it| (level, it)));
                self.solver.undo(before);
            }
        }
        self.solver.undo(mark);
        Ok(trees)
    }

    fn modes(&self, family: ConstId) -> &'a [Mode] {
        self.job.modes(family).expect("a total family has modes")
    }

    /// Notes that the variables in `term` are *taken*: they may have a value from now on. It is
    /// under `depth` binders of its own, and under the first `level` binders of the clause.
    fn take(&mut self, term: Term<'a>, level: usize, depth: u32, skip: Skip) {
        if term.loose() <= depth || !self.job.fuel.tick() {
            return;
        }
        match term.shape() {
            Shape::Type => {}
            Shape::Pi(_, domain, body) => {
                self.take(domain, level, depth, skip);
                self.take(body, level, depth + 1, skip);
            }
            Shape::Lam(_, body) => self.take(body, level, depth + 1, skip),
            Shape::Root(head, args) => {
                let (mut skipped, mut below) = (Positions::default(), skip);
                match head {
                    Head::Bound(Index(index)) if index >= depth => {
                        if let Some(variable) = level.checked_sub((index - depth) as usize + 1)
                            && !std::mem::replace(&mut self.taken[variable], true)
                        {
                            self.added.push(variable);
                        }
                        below = Skip::Nothing;
                    }
                    _ if skip == Skip::Forced => skipped = forced(self.job, head),
                    _ => {}
                }
                skipped.others(args.len()).for_each(|at| self.take(args[at], level, depth, below));
            }
        }
    }

    /// Whether the outputs of a premise are distinct free variables, each applied to all the bound
    /// variables that it can mention. If so, they are taken from now on.
    fn returns_into_variables(&mut self, premise: Term<'a>, level: usize) -> bool {
        let Some(call) = Classifier::plain(self.job.signature, premise.into()) else {
            return false;
        };
        let Some(family) = self.job.signature.target_family(premise) else { return false };
        self.locals.clear();
        self.added.clear();
        for ((_, local), depth) in domains(premise).zip(0..) {
            self.take(local, level, depth, Skip::Nothing);
            self.locals.push(local);
        }
        if !self.added.is_empty() {
            self.added.drain(..).for_each(|variable| self.taken[variable] = false);
            return false;
        }
        let outputs = || {
            let arguments = call.indices.iter().zip(self.modes(family));
            arguments.filter(|it| Side::Outputs.has(*it.1)).map(|it| *it.0)
        };
        let mut found = BumpVec::with_capacity_in(8, self.job.arena.0);
        for output in outputs() {
            match self.as_general_variable(output, level) {
                Some(variable) if !found.contains(&variable) => found.push(variable),
                _ => return false,
            }
        }
        found.into_iter().for_each(|variable| self.taken[variable] = true);
        true
    }

    /// The free variable `X`, if `output` is `[y⃗] X z⃗`, where `z⃗` are `y⃗` and at least the
    /// assumptions that are subordinate to the family of `X`, each once.
    fn as_general_variable(&self, mut output: Term<'a>, level: usize) -> Option<usize> {
        let mut own = 0;
        while let Shape::Lam(_, body) = output.shape() {
            (own, output) = (own + 1, body);
        }
        let depth = own + self.locals.len();
        let Shape::Root(Head::Bound(Index(index)), args) = output.shape() else { return None };
        let variable = level.checked_sub((index as usize).checked_sub(depth)? + 1)?;
        if self.taken[variable] || depth >= u64::BITS as usize {
            return None;
        }
        let mut passed = 0u64;
        for &arg in args {
            let bit = 1 << as_index(self.job.fuel, arg).filter(|&index| index < depth as u32)?;
            passed = (passed & bit == 0).then_some(passed | bit)?;
        }
        let family = || self.job.signature.target_family(self.binders[variable].1);
        let is_irrelevant = |index: usize| {
            index >= own && !may_occur(self.job, self.locals[depth - 1 - index].into(), family())
        };
        (0..depth).all(|index| passed >> index & 1 == 1 || is_irrelevant(index)).then_some(variable)
    }

    fn open(&mut self, clause: Classifier<'a>) -> ClauseInstance<'a> {
        let first = self.solver.hole_count();
        let (terms, _) = self.solver.fresh_holes(clause.whole, clause.arity, Context::default());
        ClauseInstance { env: clause.whole.env, terms, first }
    }

    /// Freeness and coverage for the premise that is the domain of binder number `level`. There
    /// is no tree only if the fuel has run out.
    fn check_premise(
        &mut self,
        clause: ClauseInstance<'a>,
        level: usize,
        place: Part,
    ) -> Checked<'a, Option<SplitTree<'a>>> {
        let (job, premise) = (self.job, self.binders[level].1);
        let under = |variables| premise.under(clause.env.extend(job.arena, variables));
        let (locals, call) = open(&mut self.solver, under(clause.terms[..level].into()));
        let View::Root(Head::Const(family), args) = call.view() else { return Ok(None) };
        let modes = self.modes(family);

        let taken_before = job.arena.0.alloc_slice_copy(&self.taken);
        self.take_assumed(clause, locals, call, place);
        let is_taken = |hole| clause.variable(hole).is_none_or(|it| self.taken[it]);
        if let Some(output) =
            find_taken(job, &self.solver, &mut self.variables, call, modes, is_taken)
            && !is_off!(Freeness)
        {
            let is_assumed = clause.variable(output.variable).is_some_and(|it| !taken_before[it]);
            let context = MetaContext::of(&self.solver);
            let fault =
                job.fault(FaultKind::OutputNotFree { premise: place, family, output, context });
            return Err(if is_assumed { fault.under(Stricter::AssumedOutput) } else { fault });
        }

        let pattern = under(pattern_variables(&self.solver, level));
        let pattern = locals.iter().fold(self.solver.expose(pattern), |rest, &local| {
            let View::Pi(_, _, body) = rest.view() else { return rest };
            self.solver.expose(body.instantiate(job.arena, local.into()))
        });
        let View::Root(_, patterns) = pattern.view() else { return Ok(None) };
        let value = |variable: usize| self.taken[variable].then(|| clause.terms[variable].into());
        let fixed =
            job.arena.0.alloc_slice_fill_with(if is_off!(Freeness) { 0 } else { level }, value);
        let clauses =
            &*job.arena.0.alloc([ClauseHead { constant: None, patterns, arity: level, fixed }]);

        let matched = Side::Outputs.positions(job.arena, modes);
        self.take_all(clause, matched.iter().map(|&position| args.at(position)));

        // The parameters of an instance are named after its block. Under the name of a block of the
        // callee's, the same parameter would seem to be another.
        let caller = self.within.map_or(family, |(_, caller)| caller);
        let goal = CoverageGoal {
            family,
            locals,
            args: self.most_general_outputs(family, locals, args),
            matched,
            side: Side::Outputs,
            world: job.worlds(caller).expect("a total family has a world"),
            within: self.within.map(|(instance, _)| instance),
            uses_assumptions: false,
        };
        let verdict =
            CoverageSearch::run(job, &mut self.solver, &mut self.variables, goal, clauses);
        let missing = |cases| FaultKind::MissingOutputs { premise: place, family, cases };
        verdict.into_tree(job, family, missing).map(Some).map_err(|error| {
            // Twelf's check is the same one, with no variable fixed.
            let loose = job.arena.0.alloc([ClauseHead { fixed: &[], ..clauses[0] }]);
            match CoverageSearch::run(job, &mut self.solver, &mut self.variables, goal, loose) {
                Coverage::Covered(_) => error.under(Stricter::ComparedOutput),
                _ => error,
            }
        })
    }

    /// Takes the variables of the clause that occur in `terms`.
    fn take_all(&mut self, clause: ClauseInstance<'a>, terms: impl Iterator<Item = Closure<'a>>) {
        let holes = self.variables.list(self.job, &self.solver, terms, Skip::Nothing);
        holes.iter().filter_map(|&hole| clause.variable(hole)).for_each(|it| self.taken[it] = true);
    }

    /// Takes the variables in the types of `locals`: a call is total in a context that is given,
    /// and what it returns may depend on that context.
    ///
    /// The exception is a call that could do without the assumptions that mention a free variable.
    /// It returns in the shorter context, and that answer holds in the longer one by weakening.
    fn take_assumed(
        &mut self,
        clause: ClauseInstance<'a>,
        locals: &'a [Term<'a>],
        call: Closure<'a>,
        premise: Part,
    ) {
        let (job, solver) = (self.job, &self.solver);
        let types: Vec<_> = locals.iter().map(|&local| declaration(solver, local).1).collect();
        let is_open = |&classifier: &Closure<'a>| {
            let holes = self.variables.list(job, solver, [classifier], Skip::Nothing);
            holes.iter().filter_map(|&hole| clause.variable(hole)).any(|it| !self.taken[it])
        };
        let Some(first_open) = types.iter().position(is_open) else { return };
        let View::Root(Head::Const(family), args) = call.view() else { return };
        let inputs = Side::Inputs.positions(job.arena, self.modes(family));
        let suffices = |count: usize| {
            inputs.iter().all(|&at| !solver.close_over(args.at(at), &locals[..count]).has_param())
                && worlds::admits_first(job, premise.declaration, premise.quantifier, count)
        };
        if !(0..=first_open).rev().any(suffices) {
            self.take_all(clause, types.into_iter());
        }
    }

    /// The arguments of a call under `locals`, with a new variable for each output.
    fn most_general_outputs(
        &mut self,
        family: ConstId,
        locals: &'a [Term<'a>],
        args: Spine<'a>,
    ) -> &'a [Closure<'a>] {
        let (job, modes) = (self.job, self.modes(family));
        let scope = Subst::ID.extend(job.arena, locals.into());
        let (mut kind, mut env) = (domains(job.signature[family].classifier), Subst::ID);
        job.arena.0.alloc_slice_fill_with(args.len(), |position| {
            let (binder, domain) = kind.next().expect("one domain for each argument");
            let mut arg = args.at(position);
            if Side::Outputs.has(modes[position]) {
                let context = strengthen(job, &self.solver, locals, scope, domain);
                arg = self.solver.fresh_hole(binder, domain.under(env), context).under(scope);
            }
            env = env.push(job.arena, arg);
            arg
        })
    }
}
