//! The program for a unification problem, as a signature of LF.

use indexmap::IndexSet;

use super::formula::{Formula, Predicate};
use super::program::Program;
use crate::lambda::{Constant, Type};
use crate::{Fueled, Problem, Store};

fn atomic_types<'a>(ty: Type<'a>, found: &mut IndexSet<&'a str>) {
    ty.domains.iter().for_each(|&domain| atomic_types(domain, found));
    found.insert(ty.target);
}

/// A signature that stands on its own: `constants`, their clauses, and one for `problem`, whose
/// head holds of just its unifiers. Requires the constants of `problem` among `constants`.
pub fn signature<'a>(
    store: &Store<'a>,
    constants: &[&'a Constant<'a>],
    problem: Problem<'a>,
) -> Fueled<String> {
    let program = Program::unifying(store, constants, problem)?;
    let types: Vec<_> = problem.unknowns.iter().map(|unknown| unknown.ty).collect();
    let unifier = Predicate::new(store, "unifier", &types);
    let predicates = || program.predicates.values().chain([&unifier]);

    let mut atomic = IndexSet::new();
    let domains = predicates().flat_map(|predicate| predicate.domains).copied();
    for ty in constants.iter().map(|constant| constant.ty).chain(domains) {
        atomic_types(ty, &mut atomic);
    }
    let mut lines: Vec<_> = atomic.iter().map(|name| format!("{name} : type.")).collect();
    lines.extend(constants.iter().map(|it| format!("{} : {}.", store.spell(it.name), it.ty)));
    lines.push(String::new());
    for &Predicate { name, domains, .. } in predicates() {
        lines.push(format!("{name} : {}.", Type { domains, target: "type" }));
    }
    lines.push(String::new());
    for (name, clause) in &program.clauses {
        lines.push(format!("{name} : {}.", clause.show(store)?));
    }

    let head = Formula::atom(store, unifier, store.map(problem.unknowns, |x| store.flexible(x))?);
    let clause = program.goals.iter().fold(head, |clause, &goal| clause.given(store, goal));
    let binders = problem.unknowns.iter().map(|x| format!("{{{}:{}}} ", store.spell(x.name), x.ty));
    let (name, binders) = (store.name("unifier/goal"), binders.collect::<String>());
    lines.push(format!("\n{name} : {binders}{}.\n", clause.show(store)?));
    Ok(lines.join("\n"))
}
