//! A clause as a branch: call its premises in the order in which they run, match what they return,
//! and return the clause itself, applied to the values of its variables.

use std::cell::OnceCell;

use bumpalo::collections::Vec as BumpVec;
use elfin_certify::{
    ABSENT, Call, Context, Goal, Pattern, Proof, Refusal, Statement, Step, Telescope, Theorem,
    Verdict,
};
use elfin_kernel::{Arena, Closure, ConstId, Head, Shape, Spine, Subst, Term};
use rustc_hash::FxHashSet;

use super::cases::Arguments;
use super::matching::{Clause, Values};
use super::{Origin, Producer, Style, contexts};
use crate::coverage::{self, Cover, Inversions, Outputs, SplitTree, inhabit};
#[cfg(feature = "test-hooks")]
use crate::hooks::guess;
use crate::tables::Property;

/// The clause of a branch.
struct Branch<'a> {
    cover: Cover,
    /// The constant or the parameter that has this type.
    rule: Head,
    clause: Clause<'a>,
    /// The variables of the instance, if the rule is a parameter.
    instance: &'a [Term<'a>],
    /// Most premises return into variables, so these are asked for only when one does not.
    inversions: OnceCell<Inversions<'a>>,
}

/// What the premises of a branch that have run have given. Each takes its part back afterwards.
struct Progress<'a> {
    values: Values<'a>,
    /// The calls that have returned, each with its family and its derivation.
    returned: BumpVec<'a, (ConstId, Call<'a>, Term<'a>)>,
}

/// A premise that is ready to be called.
struct Premise<'a> {
    number: usize,
    family: ConstId,
    call: Call<'a>,
    /// The levels of those of its binders that the call is made under.
    scope: &'a [usize],
    /// The number of all its binders.
    depth: usize,
}

impl<'a> Producer<'a> {
    /// Adds a branch for each clause of `tree` that needs one, and returns the tree to go on with.
    pub(super) fn write_branches(
        &mut self,
        theorem: &mut Theorem<'a>,
        tree: SplitTree<'a>,
    ) -> Verdict<SplitTree<'a>> {
        self.write_branches_of(theorem, tree).map(|()| tree).or_else(|refusal| {
            // A clause with a variable that has no inhabitant is one that the others can do without.
            let (job, family) = (self.job, self.statement.family);
            let mut clauses = job.clauses(family).to_vec();
            clauses.retain(|&clause| inhabit::check_clause(&job, clause).is_ok());
            let modes = job.modes(family).filter(|_| clauses.len() < job.clauses(family).len());
            let tree = coverage::check_inputs(&job, family, modes.ok_or(refusal)?, &clauses)
                .or(Err(refusal))?;
            self.write_branches_of(theorem, tree).map(|()| tree)
        })
    }

    fn write_branches_of(&mut self, theorem: &mut Theorem<'a>, tree: SplitTree<'a>) -> Verdict {
        if self.style == Style::InPlace && matches!(tree, SplitTree::Covered(Cover::Constant(_))) {
            return Ok(());
        }
        let mut used = FxHashSet::default();
        used.reserve(self.job.clauses(self.statement.family).len());
        for cover in tree.covers() {
            let may_stay = self.style == Style::InPlace && matches!(cover, Cover::Constant(_));
            if !(may_stay && used.insert(cover) || self.branch_of.contains_key(&cover)) {
                let (pattern, mut written) = (self.pattern(cover)?, None);
                theorem.branch(pattern, |mut goal| {
                    self.branch(&mut goal, cover, pattern).map(|it| written = Some(it))
                })?;
                let (clause, proof) = written.ok_or(Refusal::OpenGoal)?;
                self.branch_of.insert(cover, (self.branches.len(), clause));
                self.branches.push((pattern, proof));
            }
        }
        Ok(())
    }

    fn branch(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        cover: Cover,
        pattern: Pattern,
    ) -> Verdict<(Clause<'a>, Proof<'a>)> {
        let context = goal.context();
        let instance = context.instances().first().copied();
        let clause =
            Clause::new(context, context.clause(pattern, instance)?).ok_or(Refusal::Malformed)?;
        let instance = instance.map_or(&[][..], |it| it.variables);
        let rule = match pattern {
            Pattern::Constant(id) => Head::Const(id),
            Pattern::Assumption(_, position) => match instance[position].shape() {
                Shape::Root(parameter, _) => parameter,
                _ => return Err(Refusal::Malformed),
            },
        };
        let values = Values::unknown(context.arena, clause.domains.len(), 0);
        for (value, &variable) in values.terms.iter_mut().zip(goal.introduced()) {
            *value = if variable == ABSENT { *value } else { variable };
        }
        let branch = Branch { cover, rule, clause, instance, inversions: OnceCell::new() };
        let mut progress = Progress { values, returned: with_room(context.arena, 4) };
        Ok((clause, self.run(goal, &branch, &mut progress, clause.domains.len())?))
    }

    /// Proves a case by the clause `id`, which covers it.
    pub(super) fn in_place(&mut self, goal: &mut Goal<'_, 'a>, id: ConstId) -> Verdict<Proof<'a>> {
        let (context, classifier) = (goal.context(), self.job.signature[id].classifier);
        let clause = Clause::new(context, classifier.into()).ok_or(Refusal::Malformed)?;
        let values = self.match_inputs(goal, clause, Some(&self.job));
        let (cover, rule) = (Cover::Constant(id), Head::Const(id));
        let branch = Branch { cover, rule, clause, instance: &[], inversions: OnceCell::new() };
        let mut progress = Progress { values, returned: with_room(context.arena, 4) };
        self.run(goal, &branch, &mut progress, clause.domains.len())
    }

    /// Runs the premises among the first `count` quantifiers, and returns.
    fn run(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        branch: &Branch<'a>,
        progress: &mut Progress<'a>,
        count: usize,
    ) -> Verdict<Proof<'a>> {
        let domains = &branch.clause.domains[..count];
        let Some(number) = domains.iter().rposition(|&(_, is_premise)| is_premise) else {
            self.inhabit(goal.context(), branch, &mut progress.values, branch.clause.domains.len());
            let arena = self.job.arena;
            return self.last_step(
                goal,
                Step::Return(arena.root(branch.rule, arena.copy(progress.values.terms))),
            );
        };
        let family =
            self.job.signature.target_family(domains[number].0).ok_or(Refusal::Malformed)?;
        // A theorem that is claimed again may call what was claimed before, on any arguments.
        let mut refusal = Refusal::Unproved;
        let claims = self.claims(family, |it| matches!(it, Property::Total));
        #[cfg(feature = "test-hooks")]
        let claims = claims.chain(self.pretends_total(family).then_some(self.origin.entry_id));
        for entry_id in claims {
            let (lemma, callee) = self.import(goal, &Origin::new(entry_id, family))?;
            let premise = prepare(goal.context(), branch, &progress.values, number, lemma, &callee)
                .or_else(|| {
                    self.inhabit(goal.context(), branch, &mut progress.values, number);
                    prepare(goal.context(), branch, &progress.values, number, lemma, &callee)
                });
            #[cfg(feature = "test-hooks")]
            let premise = premise.or_else(|| {
                guess(|| prepare(goal.context(), branch, &progress.values, number, lemma, &callee))?
            });
            let mut has_returned = false;
            match self.call(
                goal,
                branch,
                progress,
                &premise.ok_or(Refusal::Worlds)?,
                &mut has_returned,
            ) {
                Err(Refusal::Measure) if !has_returned => refusal = Refusal::Measure,
                outcome => return outcome,
            }
        }
        Err(refusal)
    }

    /// Calls `premise`. Where its measure is not seen to be smaller, it first calls the `%reduces`
    /// of the premises before it.
    fn call(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        branch: &Branch<'a>,
        progress: &mut Progress<'a>,
        premise: &Premise<'a>,
        has_returned: &mut bool,
    ) -> Verdict<Proof<'a>> {
        let returned = std::cell::Cell::from_mut(has_returned);
        let call = |this: &mut Self, goal: &mut Goal<'_, 'a>, progress: &mut Progress<'a>| {
            this.step(goal, Step::Call(premise.call), |this, goal, _| {
                returned.set(true);
                let proof = this.receive(goal, branch, progress, premise);
                #[cfg(feature = "test-hooks")]
                if matches!(proof, Err(Refusal::OpenGoal)) {
                    return guess(|| this.receive(goal, branch, progress, premise))
                        .unwrap_or(proof);
                }
                proof
            })
        };
        match call(self, goal, progress) {
            Err(Refusal::Measure) if !returned.get() => {}
            outcome => return outcome,
        }
        let measure = self.group.0[self.member].measure.iter();
        let ranks: Vec<_> =
            measure.map(|&it| self.basis.rank(goal.given().get(it)?.classifier.term)).collect();
        let mut calls = Vec::new();
        for &(family, earlier, derivation) in &progress.returned {
            for origin in self.reductions(family, &ranks) {
                let (lemma, _) = self.import(goal, &origin)?;
                calls.push(Call { lemma, given: self.job.arena.copy(&[derivation]), ..earlier });
            }
        }
        self.call_all(goal, &calls, &mut |this, goal| call(this, goal, progress))
    }

    /// Matches what a call has returned with the outputs of its premise, after inversion if need be.
    fn receive(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        branch: &Branch<'a>,
        progress: &mut Progress<'a>,
        premise: &Premise<'a>,
    ) -> Verdict<Proof<'a>> {
        let (context, arena) = (goal.context(), self.job.arena);
        let (&derivation, terms) = goal.introduced().split_last().ok_or(Refusal::Malformed)?;
        let locals = arena.terms(premise.scope.len(), |it| context.local(premise.scope[it]));
        let results = Spine { terms, env: Subst::ID.extend(arena, locals.into()) };
        let modes = self.job.modes(premise.family).unwrap_or_default();
        let everything = &*arena.0.alloc_slice_fill_iter(0..premise.depth);
        let matches = |context: &Context<'a>, values: &mut Values<'a>| {
            let outputs = |values: &Values<'a>| {
                let written = open(context, branch, values, premise.number).atom().map(|it| it.1);
                let pairs = written.unwrap_or_default().iter().zip(results.iter()).zip(modes);
                pairs.filter(|it| *it.1 != elfin_syntax::Mode::Input).map(|it| it.0)
            };
            if !values.read(context, premise.depth, None, outputs) {
                let mut conversion = context.conversion();
                outputs(values)
                    .all(|(written, found)| conversion.equal(written, found) || is_off!(Caution))
                    .then_some(())?;
            }
            let value = context.close(derivation.under(results.env), everything, premise.depth)?;
            values.set(premise.number, context.lambdas(premise.depth, value));
            Some(())
        };
        let mut go_on = |this: &mut Self, goal: &mut Goal<'_, 'a>| {
            let found = progress.values.found();
            progress.returned.push((premise.family, premise.call, derivation));
            let matched = matches(goal.context(), &mut progress.values);
            let proof = matched.map(|()| this.run(goal, branch, progress, premise.number));
            progress.returned.pop();
            progress.values.undo(found);
            proof
        };
        if let Some(proof) = go_on(self, goal) {
            return proof;
        }
        let inversions =
            branch.inversions.get_or_init(|| self.inversions(branch.cover).unwrap_or_default());
        let &(_, tree) =
            inversions.iter().find(|it| it.0 == premise.number).ok_or(Refusal::OpenGoal)?;
        let terms = arena.0.alloc_slice_fill_iter(results.iter());
        self.follow(goal, tree, Arguments { terms, depth: premise.depth }, &mut |this, goal, _| {
            go_on(this, goal).unwrap_or_else(|| this.refute(goal))
        })
    }

    /// The split trees of the outputs of a clause's premises.
    fn inversions(&self, cover: Cover) -> Option<Inversions<'a>> {
        let (job, mut outputs) = (&self.job, Outputs::new(&self.job));
        match cover {
            Cover::Constant(id) => {
                crate::total::require_total_callees(job, job.signature[id].classifier).ok()?;
                let trees = outputs.check_clause(id).ok().filter(|_| job.fuel.check().is_ok())?;
                job.remarks.covered.borrow_mut().insert((job.view.entry_id, id));
                Some(trees)
            }
            Cover::Assumption(id, place) => {
                let block = job.view.tables.blocks[&id][0];
                crate::total::require_total_callees(job, block.parameters[place].1).ok()?;
                outputs.check_assumption(block, place, self.statement.family).ok()
            }
            Cover::Premise => None,
        }
    }

    /// Gives an inhabitant to each of the first `count` variables that nothing else gives a value.
    fn inhabit(
        &self,
        context: &Context<'a>,
        branch: &Branch<'a>,
        values: &mut Values<'a>,
        count: usize,
    ) {
        if (0..count).all(|variable| values.is_known(variable)) {
            return;
        }
        let inhabitants = match branch.cover {
            Cover::Constant(id) => inhabit::check_clause(&self.job, id),
            Cover::Assumption(id, place) => {
                inhabit::check_parameter(&self.job, self.job.view.tables.blocks[&id][0], place)
            }
            Cover::Premise => return,
        };
        let (arena, inhabitants) = (self.job.arena, inhabitants.unwrap_or_default());
        // One inhabitant may mention the variable of another.
        for &(variable, term) in inhabitants.iter().cycle().take(inhabitants.len().pow(2)) {
            if !values.is_known(variable) {
                let all = arena.copy(&[branch.instance, values.terms].concat());
                let value = context.close(term.under(Subst::ID.extend(arena, all.into())), &[], 0);
                value
                    .filter(|it| !it.has_hole())
                    .into_iter()
                    .for_each(|it| values.set(variable, it));
            }
        }
    }
}

/// The premise that is quantifier `number`, under the values so far.
fn open<'a>(
    context: &Context<'a>,
    branch: &Branch<'a>,
    values: &Values<'a>,
    number: usize,
) -> Telescope<'a> {
    context.open(values.apply(context, branch.clause.domains[number].0, number))
}

/// The call for a premise. `None` if something that it needs has no value.
///
/// An assumption whose type has no value yet is left out, with those after it that the callee can
/// see. What is returned in the shorter context holds in the longer one too.
fn prepare<'a>(
    context: &Context<'a>,
    branch: &Branch<'a>,
    values: &Values<'a>,
    number: usize,
    lemma: usize,
    callee: &Statement,
) -> Option<Premise<'a>> {
    let (arena, premise) = (context.arena, open(context, branch, values, number));
    let ((family, arguments), depth) = (premise.atom()?, premise.domains.len());
    let close = |term: Closure<'a>, scope: &[usize]| {
        context.close(term, scope, depth).filter(|it| !it.has_hole() || is_off!(Caution))
    };
    (0..=depth).rev().find_map(|seen| {
        let (mut scope, mut locals) = (with_room(arena, depth), with_room(arena, depth));
        for (level, &domain) in premise.domains.iter().enumerate() {
            let is_relevant = context.basis.is_relevant(domain.term, family);
            match close(domain, &scope) {
                _ if is_relevant && level >= seen => {}
                Some(local) => {
                    locals.push(local);
                    scope.push(level);
                }
                None if is_relevant => return None,
                None => {}
            }
        }
        let inputs = callee.claim.inputs(arguments.iter()).map(|input| close(input, &scope));
        let mut given = with_room(arena, arguments.len());
        for input in inputs {
            given.push(input?);
        }
        let instances = contexts::instances(context, callee, &locals, |_| true)?;
        let (locals, given) = (locals.into_bump_slice(), given.into_bump_slice());
        let call = Call { lemma, locals, instances, given };
        Some(Premise { number, family, call, scope: scope.into_bump_slice(), depth })
    })
}

fn with_room<T>(arena: Arena<'_>, count: usize) -> BumpVec<'_, T> {
    BumpVec::with_capacity_in(count, arena.0)
}
