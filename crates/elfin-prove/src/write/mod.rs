//! Turns what the search has found into text, and reads that back.
//!
//! The shortest text hides implicit arguments and types, and reconstruction may fail to find them
//! again. So a clause is written in more and more [`Detail`], until it checks and covers its case.

mod fill;
mod names;
mod notation;

use elfin_elab::{Explicit, Reconstruction};
use elfin_kernel::{Arena, Budget, Fuel, Head, Shape, Term};
use elfin_syntax::{DeclarationKind, FileId, parse_module};
use elfin_totality::quantifiers;

use crate::case::{Call, Case};
use crate::plan::{Clause, Helper};
use crate::terms::{Reach, Variable, body, variables};
pub use fill::fill;
use notation::{Detail, Outputs, Writer};

/// The steps that it may take to write a clause, read it back and check it.
const STEPS: u64 = 4_000_000;

/// The clause with the head of `case` and these premises, if any way to write it passes.
pub fn clause<'a>(case: &Case<'a>, calls: &[Call<'a>]) -> Option<Clause> {
    let passes = |case: &Case<'_>, clause: &Clause| {
        read(case, &clause.text()).is_some_and(|Explicit { classifier, .. }| {
            case.inquiry.would_pass(clause.family, case.theorem.group, classifier)
                && case.inquiry.is_covered(&case.open_goal(), &[classifier])
        })
    };
    first_that_passes(case, calls, Outputs::Written, passes)
}

/// The head of `case`, with `_` for each output.
pub fn unfinished(case: &Case<'_>) -> Option<Clause> {
    first_that_passes(case, &[], Outputs::Omitted, |case, it| cover(case, std::slice::from_ref(it)))
}

/// The case with any term for the explicit input at `position`, and with the others as a clause
/// would write them. It has all the instances of `case`.
pub fn widened<'a>(case: &Case<'a>, position: usize) -> Option<Case<'a>> {
    let head = Writer::twice(case, &[], (Detail::Plain, &[]), |it| {
        it.clause(Outputs::OmittedWith(position))
    })?
    .0;
    let classifier = read(case, &head)?.classifier;
    let (open, _) = case.inquiry.head_of_type(classifier)?;
    case.inquiry
        .is_covered(&case.open_goal(), &[classifier])
        .then(|| Case::new(case.theorem, case.inquiry, &open))
}

/// The same as [`unfinished`] for a case with closed inputs, in a form that leaves none of them unknown.
pub fn counterexample(case: &Case<'_>) -> Option<String> {
    let is_closed = |case: &Case<'_>, clause: &Clause| {
        read(case, &clause.head).is_some_and(|Explicit { classifier, .. }| {
            let Shape::Root(_, args) = quantifiers(classifier).1.shape() else { return false };
            case.goal.matched.iter().all(|&at| args.get(at).is_some_and(|it| it.is_closed()))
                && case.inquiry.is_covered(&case.open_goal(), &[classifier])
        })
    };
    Some(first_that_passes(case, &[], Outputs::Omitted, is_closed)?.head)
}

/// The head of `case` as the type of a parameter, after the variables of a block with these `names`.
pub fn assumption(case: &Case<'_>, names: &[(Variable, String)]) -> Option<String> {
    with_own_fuel(case, |case| {
        Writer::twice(case, &[], (Detail::Full, names), |it| it.closed_head(names))
    })
}

/// The statement of a lemma that takes `inputs` to the outputs of `case`.
pub fn statement(case: &Case<'_>, inputs: &[Variable]) -> Option<Helper> {
    with_own_fuel(case, |case| {
        let case = &Case { template: None, ..case.copy() };
        let types = case.owed.iter().map(|&it| case.solver.closed_type(it));
        let indices = variables(&case.solver, types, Reach::All);
        let outputs =
            case.owed.iter().map(|&it| Variable::Hole(it)).filter(|it| !indices.contains(it));
        let arguments = inputs.iter().map(|&it| (true, it)).chain(outputs.map(|it| (false, it)));
        let arguments: Vec<_> = arguments.collect();
        let (kind, names) = [Detail::Full, Detail::Arguments].into_iter().find_map(|detail| {
            let (kind, names) = Writer::twice(case, &[], (detail, &[]), |it| it.kind(&arguments))?;
            read(case, &kind).map(|_| (kind, names))
        })?;
        let scope = case.theorem.scope;
        let block = |id| Some(scope.name(case.theorem.spelling.block(scope, id)?).to_owned());
        Some(Helper {
            family: case.goal.family,
            name: scope.name(case.goal.family).into(),
            label: label(case),
            kind,
            arguments: arguments.iter().map(|it| it.0).zip(names).collect(),
            blocks: case.goal.world.iter().map(|it| block(it.id)).collect::<Option<_>>()?,
        })
    })
}

/// Whether `clauses`, and the assumptions of blocks, cover the inputs of `case`.
pub fn cover(case: &Case<'_>, clauses: &[Clause]) -> bool {
    let cover = |case: &Case<'_>| {
        let own = clauses.iter().filter(|it| it.family == case.goal.family);
        let types: Option<Vec<_>> =
            own.map(|it| Some(read(case, &it.text())?.classifier)).collect();
        Some(case.inquiry.is_covered(&case.open_goal(), &types?))
    };
    with_own_fuel(case, cover) == Some(true)
}

fn first_that_passes<'a>(
    case: &Case<'a>,
    calls: &[Call<'a>],
    outputs: Outputs,
    passes: impl Fn(&Case<'_>, &Clause) -> bool,
) -> Option<Clause> {
    let (arena, fuel) = (case.solver.arena, own_fuel(case));
    let (copy, mut tried) = (case.fork(arena, &fuel), Vec::new());
    let found = Detail::EACH.into_iter().find_map(|detail| {
        let (head, premises) = Writer::twice(&copy, calls, (detail, &[]), |it| it.clause(outputs))?;
        let clause = Clause { family: case.goal.family, label: label(case), head, premises };
        let is_new = !tried.contains(&clause);
        tried.push(clause.clone());
        (is_new && passes(&copy, &clause)).then_some(clause)
    });
    case.solver.fuel.spend(fuel.used() as usize);
    found.filter(|_| fuel.check().is_ok())
}

fn own_fuel(case: &Case<'_>) -> Fuel {
    Fuel::new(Budget { steps: STEPS, stack_bytes: case.theorem.limits.budget.stack_bytes / 4 })
}

/// Does `work` on a copy of `case`, so that running out of fuel there does not end the search.
fn with_own_fuel<T>(case: &Case<'_>, work: impl FnOnce(&Case<'_>) -> Option<T>) -> Option<T> {
    let (scratch, fuel) = (bumpalo::Bump::new(), own_fuel(case));
    let result = work(&case.fork(Arena(&scratch), &fuel));
    case.solver.fuel.spend(fuel.used() as usize);
    result.filter(|_| fuel.check().is_ok())
}

/// What reconstruction makes of a type or a kind where the new clauses go, if the kernel accepts it.
fn read<'a>(case: &Case<'a>, text: &str) -> Option<Explicit<'a>> {
    let (scope, arena, fuel) = (case.theorem.scope, case.solver.arena, case.solver.fuel);
    fuel.spend(4 * text.len());
    let module = &parse_module(FileId(0), &format!("- : {text}."), scope.interner);
    let [declaration] = &module.declarations[..] else { return None };
    let DeclarationKind::Constant { classifier, .. } = declaration.kind else { return None };
    let scratch = &bumpalo::Bump::new();
    let job = Reconstruction {
        scope,
        module,
        span: declaration.span,
        arena: Arena(scratch),
        fuel,
        eager: None,
    };
    let explicit = job.constant(classifier, arena).ok()?;
    let id = scope.names.cutoff(scope.position);
    scope.signature.admit(id, explicit.into(), arena, fuel).ok().map(|_| explicit)
}

/// The last word in the name of the first constructor that the explicit inputs start with.
fn label(case: &Case<'_>) -> Option<String> {
    let (scope, goal) = (case.theorem.scope, case.goal);
    let implicit = scope.signature[goal.family].implicit as usize;
    let order = case.theorem.library.get(goal.family).and_then(|it| it.induction.as_ref());
    let measured = order.map(|it| it.0.arguments()).unwrap_or_default();
    let mut positions = measured.into_iter().chain(goal.matched).filter(|&&it| it >= implicit);
    let constructor = |term: Term<'_>| match body(term).shape() {
        Shape::Root(Head::Const(id), _) => Some(scope.name(id)),
        _ => None,
    };
    let name = positions.find_map(|&at| constructor(case.solver.normalize(goal.args[at])))?;
    let word = name.rsplit(['/', '-', '_', '`']).find(|it| !it.is_empty());
    Some(word.unwrap_or(name).into())
}
