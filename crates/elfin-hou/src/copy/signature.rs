//! Programs as signatures of LF: that for a unification problem, and the translation of a user's.

use indexmap::IndexSet;

use super::formula::{Formula, Predicate};
use super::program::Program;
use super::program::definite::{Surroundings, is_rule};
use super::program::harrop::highest_order;
use crate::lambda::{Constant, Term, Type};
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
    lines.extend(predicates().map(declaration));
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

/// A clause of a hereditary Harrop program, which has no `∧`, `∨` or `∃`.
pub(crate) struct HarropClause<'a> {
    pub name: &'a str,
    pub formula: Formula<'a>,
    /// The line of the query whose unknowns its head lists, if it stands for one.
    pub query: Option<usize>,
}

/// A hereditary Harrop program over simply typed terms.
#[derive(Default)]
pub(crate) struct HarropProgram<'a> {
    pub sorts: Vec<Type<'a>>,
    pub constants: Vec<&'a Constant<'a>>,
    /// Names for closed terms. The clauses do not use them, but a query may.
    pub abbreviations: Vec<(&'a str, Type<'a>, Term<'a>)>,
    pub predicates: Vec<Predicate<'a>>,
    pub clauses: Vec<HarropClause<'a>>,
}

fn declaration(&Predicate { name, domains, .. }: &Predicate<'_>) -> String {
    format!("{name} : {}.", Type { domains, target: "type" })
}

/// `name : {x} head <- premise.`, with the premises in the order in which they are solved.
fn backwards<'a>(store: &Store<'a>, name: &str, clause: Formula<'a>) -> Fueled<String> {
    let (parts, mut text) = (clause.plain(store)?.parts(), format!("{name} : "));
    for Constant { name, ty, .. } in parts.variables.iter().map(|it| it.constant) {
        text += &format!("{{{}:{ty}}} ", store.spell(*name));
    }
    text += &store.show_application(parts.predicate.name, parts.args)?;
    for premise in parts.premises {
        text += &match premise {
            Formula::Atom(..) => format!("\n  <- {}", premise.show(store)?),
            _ => format!("\n  <- ({})", premise.show(store)?),
        };
    }
    Ok(text + ".")
}

impl<'a> HarropProgram<'a> {
    /// The translation to Lλ, as a signature that stands on its own.
    pub fn translated(&self, store: &Store<'a>) -> Fueled<String> {
        let order = highest_order(store, self.clauses.iter().map(|it| it.formula))?;
        let mut program = Program::new(store, &self.constants, order)?;
        program.is_depth_first = true;
        let mut with_rules = Vec::new();
        for parts in self.clauses.iter().map(|it| it.formula.parts()) {
            with_rules.extend(is_rule(store, &parts)?.then_some(parts.predicate.name));
        }
        with_rules.sort_unstable();
        let mut around = Surroundings::default();
        around.with_rules = store.slice(&with_rules);

        let mut own: Vec<_> = self.predicates.iter().map(declaration).collect();
        own.push(String::new());
        for &HarropClause { name, formula, query } in &self.clauses {
            if let Some(line) = query {
                let head = formula.parts();
                let goal = head.predicate.name.to_owned();
                let unknowns = head.args.iter().filter_map(|arg| arg.as_symbol()?.as_local());
                let goal = unknowns.fold(goal, |goal, it| goal + " " + &store.spell(it.name));
                own.push(format!("\n% The query on line {line} is now `{goal}`."));
                own.push(declaration(head.predicate));
            }
            around.is_query = query.is_some();
            own.push(backwards(store, name, program.definite(formula, around)?)?);
        }

        let mut lines: Vec<_> = self.sorts.iter().map(|sort| format!("{sort} : type.")).collect();
        lines.extend(
            self.constants.iter().map(|it| format!("{} : {}.", store.spell(it.name), it.ty)),
        );
        for &(name, ty, body) in &self.abbreviations {
            lines.push(format!("%abbrev {name} : {ty} = {}.", store.show(body)?));
        }
        lines.push("\n% Equality and substitution.".to_owned());
        lines.extend(program.predicates.values().map(declaration));
        lines.push(String::new());
        for &(name, clause) in &program.clauses {
            lines.push(backwards(store, name, clause)?);
        }
        lines.push("\n% The program.".to_owned());
        lines.extend(own);
        Ok(lines.join("\n") + "\n")
    }
}
