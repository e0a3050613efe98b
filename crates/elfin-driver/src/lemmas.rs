//! Finding a lemma by the type of its output, and a rule by its conclusion.
//!
//! The variables that are given are rigid, so a lemma is found only if it gives the goal as it is,
//! and not just some instance of it. Its inputs then take as many of the given variables as fit
//! together, which a bounded search finds. That serves only to rank and to suggest.

use std::cmp::Reverse;

use elfin_elab::{Reconstruction, Wanted};
use elfin_kernel::{Binder, Closure, ConstId, Head, Shape, Sort, Term, View};
use elfin_syntax::Mode;
use elfin_unify::{Origin, Solver, Symmetry};
use rustc_hash::FxHashMap;

use crate::claims::Claims;
use crate::database::Database;

/// How many times the search for the inputs of one call may try a variable a second way.
const RETRIES: usize = 12;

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
    fit: Fit,
}

/// How well a call suits its place.
#[derive(Clone, Copy, Debug, Default)]
struct Fit {
    /// How many of its inputs are not at hand.
    missing: usize,
    /// How many are.
    supplied: usize,
    /// How many of those the clause has not used yet.
    unused: usize,
    /// How many are not whole inputs of the clause, and so may be smaller.
    parts: usize,
    /// How many constants the type of its output has. With few, it gives nearly any goal.
    constants: usize,
    /// Whether the match leaves equations outside the pattern fragment.
    is_uncertain: bool,
    /// Whether a clause nearby calls the lemma.
    is_neighbour: bool,
    /// Whether the lemma is being proved.
    is_own: bool,
}

impl Fit {
    /// The least is the likeliest. What a proof has obtained and not used tells most about its next
    /// step. A recursive call on whole inputs alone is seldom smaller, and comes last.
    fn rank(self) -> impl Ord {
        let may_loop = self.is_own && self.parts == 0;
        let likeness = Reverse((self.is_neighbour, self.constants, self.supplied));
        (may_loop, Reverse(self.unused), self.missing, self.is_uncertain, likeness)
    }
}

/// What the text around a goal tells of the lemma that is meant.
#[derive(Default)]
pub struct Surroundings<'a> {
    /// The families that are being proved together.
    pub group: Vec<ConstId>,
    /// The families that the clauses nearby call.
    pub called: Vec<ConstId>,
    /// The variables that the clause names only once.
    pub unused: Vec<&'a str>,
    /// The variables that are whole arguments of its conclusion.
    pub whole: Vec<&'a str>,
}

/// A variable of a [`Wanted`], or an argument of a lemma.
#[derive(Clone, Copy)]
struct Variable<'a> {
    binder: Binder,
    value: Term<'a>,
    classifier: Closure<'a>,
}

/// The families claimed total that can give a goal of `wanted`, the likeliest first and then the
/// latest. Those that are being proved are among them if all their inputs are at hand. The result is
/// cut short if the fuel runs out.
pub fn lemmas<'a>(
    database: &Database<'_>,
    job: Reconstruction<'a>,
    claims: &FxHashMap<ConstId, Claims>,
    wanted: &Wanted<'a>,
    around: &Surroundings<'_>,
) -> Vec<Lemma> {
    let (scope, signature) = (job.scope, job.scope.signature);
    let mut solver = Solver::new(signature, job.arena, job.fuel);
    solver.symmetry = Symmetry::Ignored;
    let variables = instantiate(&mut solver, wanted.telescope, &[], |it| wanted.is_given[it]);
    let given = variables.iter().zip(&wanted.is_given).filter(|it| *it.1).map(|it| *it.0);
    let mut given: Vec<_> = given.map(|it| Given::new(job, it, around)).collect();
    given.sort_by_key(|it| !it.is_unused);
    let mut goals: Vec<_> = wanted.goals.iter().map(|&it| variables[it].classifier).collect();
    // Nearly any lemma gives a term, so a derivation is what is asked for if one is wanted.
    if goals.iter().any(|goal| has_indices(&solver, goal.term)) {
        goals.retain(|goal| has_indices(&solver, goal.term));
    }

    let is_own = |family| around.group.contains(&family);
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
        let best = matches.min_by_key(|it| it.fit.rank());
        if job.fuel.check().is_err() {
            break;
        }
        let Some(mut best) = best.filter(|it| !is_own(family) || it.fit.missing == 0) else {
            continue;
        };
        (best.fit.is_own, best.fit.is_neighbour) =
            (is_own(family), around.called.contains(&family));
        found.push(best);
    }
    found.sort_by_key(|it| it.fit.rank());
    found
}

/// The rules whose conclusion can be the judgement that the first goal of `wanted` asks for, in source
/// order. Each comes with the number of its explicit arguments.
pub fn rules<'a>(job: Reconstruction<'a>, wanted: &Wanted<'a>) -> Option<Vec<(ConstId, usize)>> {
    let (scope, signature) = (job.scope, job.scope.signature);
    let mut solver = Solver::new(signature, job.arena, job.fuel);
    solver.symmetry = Symmetry::Ignored;
    let variables = instantiate(&mut solver, wanted.telescope, &[], |it| wanted.is_given[it]);
    let goal = variables[*wanted.goals.first()?].classifier;
    let (params, goal) = open(&mut solver, goal, wanted.bound.len())?;
    let is_judgement =
        solver.domains(goal.term).next().is_none() && has_indices(&solver, goal.term);
    let family = signature.target_family(goal.term).filter(|_| is_judgement)?;
    let fitting = |id: ConstId| {
        let rule = signature.get(id).filter(|it| it.family == family && it.sort != Sort::Family)?;
        (rule.definition.is_none() && scope.lookup(scope.names[id].symbol?) == Some(id))
            .then_some(())?;
        let (mark, arity) = (solver.mark(), solver.domains(rule.classifier).count());
        let (_, conclusion) = solver.fresh_holes(rule.classifier.into(), arity, params.into());
        let fits = !solver.unify(conclusion, goal, Origin(0)).has_failed();
        solver.undo(mark);
        (fits && job.fuel.check().is_ok()).then_some((id, arity - rule.implicit as usize))
    };
    Some(
        (family.0..scope.names.cutoff(scope.position).0).map(ConstId).filter_map(fitting).collect(),
    )
}

/// `x⃗` and `B`, for a type `{x⃗:A⃗} B` and the length of `x⃗`.
fn open<'a>(
    solver: &mut Solver<'a>,
    mut goal: Closure<'a>,
    binders: usize,
) -> Option<(&'a [Term<'a>], Closure<'a>)> {
    let mut params = Vec::new();
    while params.len() < binders {
        let View::Pi(binder, domain, body) = solver.expose(goal).view() else { return None };
        let param = solver.fresh_param(binder, Some(domain));
        params.push(param);
        goal = body.instantiate(solver.arena, param.into());
    }
    Some((solver.arena.copy(&params), goal))
}

/// A call of `family` whose argument at `place` has the type `goal`.
fn call<'a>(
    job: Reconstruction<'a>,
    solver: &mut Solver<'a>,
    (family, modes, place): (ConstId, &[Mode], usize),
    goal: Closure<'a>,
    given: &[Given<'a>],
) -> Option<Lemma> {
    let constant = &job.scope.signature[family];
    let (_, output) = solver.domains(constant.classifier).nth(place)?;
    let binders = solver.domains(goal.term).count().checked_sub(solver.domains(output).count())?;
    let (params, goal) = open(solver, goal, binders)?;
    let all = instantiate(solver, constant.classifier, params, |_| false);
    if solver.unify(all.get(place)?.classifier, goal, Origin(0)).has_failed() {
        return None;
    }
    let implicit = constant.implicit as usize;
    let is_derivation = |&number: &usize| {
        modes[number] == Mode::Input && has_indices(solver, all[number].classifier.term)
    };
    let numbers: Vec<_> = (implicit..all.len()).filter(is_derivation).collect();
    let inputs: Vec<_> = numbers.iter().map(|&number| all[number]).collect();
    let mut supply = Supply { given, retries: RETRIES, chosen: Vec::new(), best: None };
    supply.extend(solver, &inputs);
    let (fit, chosen) = supply.best?;
    let mut arguments = vec![None; all.len() - implicit];
    for (number, choice) in numbers.into_iter().zip(chosen) {
        arguments[number - implicit] = choice.and_then(|it| given[it].name).map(str::to_owned);
    }
    let gives = job.scope.signature.target_family(output)?;
    let fit = Fit { constants: constants(solver, output), ..fit };
    Some(Lemma { family, arguments, output: place - implicit, gives, binders, fit })
}

/// A variable that is at hand.
struct Given<'a> {
    variable: Variable<'a>,
    name: Option<&'a str>,
    is_unused: bool,
    is_whole: bool,
}

impl<'a> Given<'a> {
    fn new(job: Reconstruction<'a>, variable: Variable<'a>, around: &Surroundings<'_>) -> Self {
        let name = job.scope.binder_name(variable.binder);
        let is_among = |names: &[&str]| name.is_some_and(|it| names.contains(&it));
        Self {
            variable,
            name,
            is_unused: is_among(&around.unused),
            is_whole: is_among(&around.whole),
        }
    }
}

/// The search for the given variables that the inputs of a call take.
struct Supply<'s, 'a> {
    given: &'s [Given<'a>],
    retries: usize,
    /// For each input so far, the number of its variable.
    chosen: Vec<Option<usize>>,
    best: Option<(Fit, Vec<Option<usize>>)>,
}

impl<'a> Supply<'_, 'a> {
    /// Tries the ways to supply the `inputs` that are left. One that nothing fits is left out.
    fn extend(&mut self, solver: &mut Solver<'a>, inputs: &[Variable<'a>]) {
        let Some((input, rest)) = inputs.split_first().filter(|_| solver.fuel.tick()) else {
            return self.record(solver);
        };
        let mut is_first = true;
        for choice in (0..self.given.len()).map(Some).chain([None]) {
            if !is_first && self.retries == 0 {
                break;
            }
            let mark = solver.mark();
            if choice.is_none_or(|it| supplies(solver, &self.given[it].variable, input)) {
                self.retries -= usize::from(!std::mem::take(&mut is_first));
                self.chosen.push(choice);
                self.extend(solver, rest);
                self.chosen.pop();
            }
            solver.undo(mark);
        }
    }

    fn record(&mut self, solver: &Solver<'a>) {
        let taken = || (0..self.given.len()).filter(|&it| self.chosen.contains(&Some(it)));
        let fit = Fit {
            missing: self.chosen.iter().filter(|it| it.is_none()).count(),
            supplied: taken().count(),
            unused: taken().filter(|&it| self.given[it].is_unused).count(),
            parts: taken().filter(|&it| !self.given[it].is_whole).count(),
            is_uncertain: solver.constraints().next().is_some(),
            ..Fit::default()
        };
        let key = |it: &Fit| (it.missing, Reverse(it.unused), Reverse(it.supplied));
        if self.best.as_ref().is_none_or(|best| key(&fit) < key(&best.0)) {
            self.best = Some((fit, self.chosen.clone()));
        }
    }
}

/// How many times a term has a constant at the head of a part.
fn constants(solver: &Solver<'_>, term: Term<'_>) -> usize {
    match term.shape() {
        _ if !solver.fuel.tick() => 0,
        Shape::Type => 0,
        Shape::Pi(_, _, body) | Shape::Lam(_, body) => constants(solver, body),
        Shape::Root(head, args) => {
            let inner: usize = args.iter().map(|&arg| constants(solver, arg)).sum();
            inner + usize::from(matches!(head, Head::Const(_)))
        }
    }
}

/// Makes `given` the value of `input`, if it fits. The caller undoes that.
fn supplies<'a>(solver: &mut Solver<'a>, given: &Variable<'a>, input: &Variable<'a>) -> bool {
    let shape = |it: &Variable<'a>| {
        let classifier = it.classifier.term;
        (solver.signature.target_family(classifier), solver.domains(classifier).count())
    };
    shape(given) == shape(input)
        && !solver.unify(input.classifier, given.classifier, Origin(0)).has_failed()
        && !solver.unify(input.value.into(), given.value.into(), Origin(0)).has_failed()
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
