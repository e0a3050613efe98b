//! Finding a lemma by the type of its output.
//!
//! The variables that are given are rigid, so a lemma is found only if it gives the goal as it is,
//! and not just some instance of it. Each input of the lemma then takes the first given variable
//! that fits. That choice is never undone, since it serves only to rank and to suggest.

use std::cmp::Reverse;

use elfin_elab::{Reconstruction, Wanted};
use elfin_kernel::{Binder, Closure, ConstId, Head, Shape, Term, View};
use elfin_syntax::Mode;
use elfin_unify::{Origin, Solver, Symmetry};
use rustc_hash::FxHashMap;

use crate::claims::Claims;
use crate::database::Database;

/// A family with an output of the type that is wanted.
#[derive(Clone, Debug)]
pub struct Lemma {
    /// The family.
    pub family: ConstId,
    /// For each explicit argument, the given variable that fits it, if it has a name.
    pub arguments: Vec<Option<String>>,
    /// The number of the explicit argument that gives the goal.
    pub output: usize,
    /// The family of the goal.
    pub gives: ConstId,
    /// How many binders of the goal's type the call must stand under.
    pub binders: usize,
    /// How many of its inputs are not at hand.
    missing: usize,
    /// How many are.
    supplied: usize,
    /// Whether the match leaves equations outside the pattern fragment.
    is_uncertain: bool,
}

impl Lemma {
    fn rank(&self) -> (usize, bool, Reverse<usize>) {
        (self.missing, self.is_uncertain, Reverse(self.supplied))
    }
}

/// A variable of a [`Wanted`], or an argument of a lemma.
#[derive(Clone, Copy)]
struct Variable<'a> {
    binder: Binder,
    value: Term<'a>,
    classifier: Closure<'a>,
}

/// The families claimed total that can give a goal of `wanted`. First come those with the fewest
/// inputs missing, then those with the most at hand, then the latest. Last come the families of
/// `group`, which are being proved, if all their inputs are at hand. The result is cut short if the
/// fuel runs out.
pub fn lemmas<'a>(
    database: &Database<'_>,
    job: Reconstruction<'a>,
    claims: &FxHashMap<ConstId, Claims>,
    wanted: &Wanted<'a>,
    group: &[ConstId],
) -> Vec<Lemma> {
    let (scope, signature) = (job.scope, job.scope.signature);
    let mut solver = Solver::new(signature, job.arena, job.fuel);
    solver.symmetry = Symmetry::Ignored;
    let variables = instantiate(&mut solver, wanted.telescope, &[], |it| wanted.is_given[it]);
    let given = variables.iter().zip(&wanted.is_given).filter(|it| *it.1).map(|it| *it.0);
    let given: Vec<_> = given.collect();
    let mut goals: Vec<_> = wanted.goals.iter().map(|&it| variables[it].classifier).collect();
    // Nearly any lemma gives a term, so a derivation is what is asked for if one is wanted.
    if goals.iter().any(|goal| has_indices(&solver, goal.term)) {
        goals.retain(|goal| has_indices(&solver, goal.term));
    }

    let is_own = |family| group.contains(&family);
    let mut candidates: Vec<_> =
        claims.iter().filter(|&(&family, it)| it.total.is_some() || is_own(family)).collect();
    candidates.sort_unstable_by_key(|it| Reverse(it.0));
    let mut found = Vec::new();
    for (&family, claims) in candidates {
        let is_visible = scope.names[family].symbol.and_then(|it| scope.lookup(it)) == Some(family);
        let Some(constant) = signature.get(family).filter(|_| is_visible) else { continue };
        let domains = solver.domains(constant.classifier).enumerate();
        let mut pairs = Vec::new();
        for (place, (_, domain)) in domains.skip(constant.implicit as usize) {
            let target = signature.target_family(domain);
            let alike = goals.iter().filter(|goal| signature.target_family(goal.term) == target);
            pairs.extend(alike.map(|&goal| (place, goal)));
        }
        let modes = (!pairs.is_empty()).then(|| claims.modes(database, family)).flatten();
        let Some(modes) = modes else { continue };
        pairs.retain(|&(place, _)| modes[place] == Mode::Output);
        let matches = pairs.into_iter().filter_map(|(place, goal)| {
            let mark = solver.mark();
            let lemma = call(job, &mut solver, (family, &modes, place), goal, &given);
            solver.undo(mark);
            lemma
        });
        let best = matches.min_by_key(Lemma::rank);
        if job.fuel.check().is_err() {
            break;
        }
        found.extend(best.filter(|it| !is_own(family) || it.missing == 0));
    }
    found.sort_by_key(|it| (is_own(it.family), it.rank()));
    found
}

/// A call of `family` whose argument at `place` has the type `goal`.
fn call<'a>(
    job: Reconstruction<'a>,
    solver: &mut Solver<'a>,
    (family, modes, place): (ConstId, &[Mode], usize),
    mut goal: Closure<'a>,
    given: &[Variable<'a>],
) -> Option<Lemma> {
    let constant = &job.scope.signature[family];
    let (_, output) = solver.domains(constant.classifier).nth(place)?;
    let binders = solver.domains(goal.term).count().checked_sub(solver.domains(output).count())?;
    let mut params = Vec::new();
    while params.len() < binders {
        let View::Pi(binder, domain, body) = solver.expose(goal).view() else { return None };
        let param = solver.fresh_param(binder, Some(domain));
        params.push(param);
        goal = body.instantiate(job.arena, param.into());
    }
    let all = instantiate(solver, constant.classifier, job.arena.copy(&params), |_| false);
    if solver.unify(all.get(place)?.classifier, goal, Origin(0)).has_failed() {
        return None;
    }
    let (implicit, mut missing, mut supplied) = (constant.implicit as usize, 0, 0);
    let mut arguments = vec![None; all.len() - implicit];
    for (number, input) in all.iter().enumerate().skip(implicit) {
        if modes[number] == Mode::Input && has_indices(solver, input.classifier.term) {
            let fitting = given.iter().find(|it| supplies(solver, it, input));
            missing += usize::from(fitting.is_none());
            supplied += usize::from(fitting.is_some());
            let name = fitting.and_then(|it| job.scope.binder_name(it.binder));
            arguments[number - implicit] = name.map(str::to_owned);
        }
    }
    let is_uncertain = solver.constraints().next().is_some();
    let gives = job.scope.signature.target_family(output)?;
    Some(Lemma {
        family,
        arguments,
        output: place - implicit,
        gives,
        binders,
        missing,
        supplied,
        is_uncertain,
    })
}

/// Makes `given` the value of `input`, or leaves the solver as it was.
fn supplies<'a>(solver: &mut Solver<'a>, given: &Variable<'a>, input: &Variable<'a>) -> bool {
    let shape = |it: &Variable<'a>| {
        let classifier = it.classifier.term;
        (solver.signature.target_family(classifier), solver.domains(classifier).count())
    };
    if shape(given) != shape(input) {
        return false;
    }
    let mark = solver.mark();
    let fits = !solver.unify(input.classifier, given.classifier, Origin(0)).has_failed()
        && !solver.unify(input.value.into(), given.value.into(), Origin(0)).has_failed();
    if !fits {
        solver.undo(mark);
    }
    fits
}

/// A variable for each quantifier of a closed kind: a rigid one, or else a hole under `params`.
fn instantiate<'a>(
    solver: &mut Solver<'a>,
    kind: Term<'a>,
    params: &'a [Term<'a>],
    is_rigid: impl Fn(usize) -> bool,
) -> Vec<Variable<'a>> {
    let (mut variables, mut rest) = (Vec::new(), Closure::from(kind));
    while let View::Pi(binder, classifier, body) = rest.view() {
        let value = if is_rigid(variables.len()) {
            let free = solver.fresh_free(binder, Some(classifier));
            solver.eta_expand(Head::Free(free), classifier.term)
        } else {
            solver.fresh_hole(binder, classifier, params.into())
        };
        variables.push(Variable { binder, value, classifier });
        rest = body.instantiate(solver.arena, value.into());
    }
    variables
}

/// Whether a type is a judgement, and not a sort of terms, any of which would fit as well as another.
fn has_indices<'a>(solver: &Solver<'a>, classifier: Term<'a>) -> bool {
    let family = solver.signature.target_family(classifier);
    family.is_some_and(|it| matches!(solver.signature[it].classifier.shape(), Shape::Pi(..)))
}
