//! A whole development, read as a hereditary Harrop program and translated to Lλ.

use bumpalo::Bump;
use elfin_driver::untrusting;
use elfin_elab::{Failure, Reconstruction, Scope, limit_reached};
use elfin_hou::Store;
use elfin_hou::lf::Inexpressible;
use elfin_hou::lf::harrop::{self, Item, Obstacle, Spelling, Translation};
use elfin_kernel::{Arena, Binder, Budget, ConstId, Fuel};
use elfin_syntax::{
    Assoc, Declaration, DeclarationId, DeclarationKind, DefinitionKind, Diagnostic, Fixity, Module,
    Span,
};
use elfin_unify::Solver;

struct Names<'a>(Scope<'a>);

impl Spelling for Names<'_> {
    fn constant(&self, id: ConstId) -> &str {
        self.0.name(id)
    }

    fn is_shadowed(&self, id: ConstId) -> bool {
        self.0.names[id].symbol.is_none_or(|symbol| self.0.lookup(symbol) != Some(id))
    }

    fn variable(&self, binder: Binder) -> Option<&str> {
        self.0.binder_name(binder)
    }
}

/// The translation of `declarations`, after which `scope` stands. A failure has its position.
pub(super) fn translate(
    scope: Scope<'_>,
    declarations: &[(&Module, &Declaration)],
    budget: Budget,
    line: &dyn Fn(Span) -> usize,
) -> Result<String, (DeclarationId, Failure)> {
    let (bump, fuel) = (Bump::new(), Fuel::new(budget));
    let arena = Arena(&bump);
    let (mut items, mut positions) = (Vec::new(), Vec::new());
    for (id, _) in scope.signature.iter() {
        let position = scope.names[id].position;
        match untrusting(declarations[position.index()].1) {
            DeclarationKind::Use(_) => continue,
            DeclarationKind::Definition(it)
                if it.kind == DefinitionKind::Clause && it.name.is_some() =>
            {
                items.push(Item::Clause(id));
            }
            _ => items.push(Item::Constant(id)),
        }
        positions.push(position);
    }
    for (position, &(module, declaration)) in
        DeclarationId::FIRST.until(scope.position).zip(declarations)
    {
        use DeclarationKind::{FQuery, Query, QueryTabled};
        let (Query(query) | QueryTabled(query) | FQuery(query)) = &declaration.kind else {
            continue;
        };
        let (scope, span) = (Scope { position, ..scope }, declaration.span);
        let job = Reconstruction { scope, module, span, arena, fuel: &fuel, eager: None };
        let goal = job.telescope(&[], Some(query.goal), arena).map_err(|it| (position, it))?;
        items.push(Item::Query {
            goal: goal.classifier,
            unknowns: goal.implicit,
            line: line(span),
        });
        positions.push(position);
    }

    let (store, mut solver) =
        (Store::new(&bump, budget), Solver::new(scope.signature, arena, &fuel));
    let Translation { text, declared } =
        harrop::translate(&store, &mut solver, &items, &Names(scope)).map_err(
            |(item, obstacle)| {
                let position = item.map_or(scope.position.previous(), |item| positions[item]);
                (position, complaint(scope, obstacle, declarations[position.index()].1.span).into())
            },
        )?;
    let is_kept = |id| !Names(scope).is_shadowed(id) && declared.contains(scope.name(id));
    let directives =
        [notation(scope, &is_kept), manner_of_search(scope, declarations, &is_kept)].concat();
    Ok(if directives.is_empty() {
        text
    } else {
        format!("{text}\n{}", super::text_of(&directives))
    })
}

fn complaint(scope: Scope<'_>, obstacle: Obstacle, span: Span) -> Diagnostic {
    let error = |label: String| {
        Diagnostic::error("not-harrop", "this is no part of a hereditary Harrop program")
            .with_label(span, label)
    };
    match obstacle {
        Obstacle::DependentSort(family) => error(format!(
            "it needs terms of `{}`",
            scope.name(family)
        ))
        .with_label(scope.names[family].span, "this family has indices")
        .with_note(
            "the arguments of predicates and the variables of clauses must have simple types",
        ),
        Obstacle::DefinedPredicate(family) => {
            error(format!("it has `{}` as a predicate", scope.name(family)))
                .with_label(scope.names[family].span, "this family is defined")
                .with_note("write `%abbrev` before the definition, or declare a family of its own")
        }
        Obstacle::Inexpressible(Inexpressible::Foreign) => error(
            "it mentions a constraint domain".to_owned(),
        )
        .with_note("`copy` has a clause for each constant, and a domain has infinitely many"),
        Obstacle::Inexpressible(Inexpressible::Limit(limit)) => limit_reached(limit, span),
    }
}

/// The fixities and preferred names. They go last, since the translation uses no operator.
fn notation(scope: Scope<'_>, is_kept: &dyn Fn(ConstId) -> bool) -> Vec<String> {
    let mut lines = Vec::new();
    for (id, _) in scope.signature.iter().filter(|&(id, _)| is_kept(id)) {
        let (name, text) = (scope.name(id), |symbol| scope.interner.resolve(symbol));
        lines.extend(match scope.names[id].symbol.map(|symbol| scope.fixity(symbol)) {
            Some(Fixity::Infix(Assoc::Left, level)) => Some(format!("%infix left {level} {name}.")),
            Some(Fixity::Infix(Assoc::Right, level)) => {
                Some(format!("%infix right {level} {name}."))
            }
            Some(Fixity::Infix(Assoc::None, level)) => Some(format!("%infix none {level} {name}.")),
            Some(Fixity::Prefix(level)) => Some(format!("%prefix {level} {name}.")),
            Some(Fixity::Postfix(level)) => Some(format!("%postfix {level} {name}.")),
            Some(Fixity::Nonfix) | None => None,
        });
        if let Some(preferred) = scope.names.preference(id, scope.position) {
            let universal =
                preferred.universal.map(|it| format!(" {}", text(it))).unwrap_or_default();
            lines.push(format!("%name {name} {}{universal}.", text(preferred.existential)));
        }
    }
    lines
}

/// The directives `%deterministic` and `%tabled`.
fn manner_of_search(
    scope: Scope<'_>,
    declarations: &[(&Module, &Declaration)],
    is_kept: &dyn Fn(ConstId) -> bool,
) -> Vec<String> {
    let mut lines = Vec::new();
    for (position, (_, declaration)) in DeclarationId::FIRST.until(scope.position).zip(declarations)
    {
        let (keyword, names) = match &declaration.kind {
            DeclarationKind::Deterministic(names) => ("%deterministic", &names[..]),
            DeclarationKind::Tabled(name) => ("%tabled", std::slice::from_ref(name)),
            _ => continue,
        };
        let families = names.iter().filter_map(|name| scope.names.lookup(name.symbol, position));
        let kept = families.filter(|&id| is_kept(id));
        lines.extend(kept.map(|id| format!("{keyword} {}.", scope.name(id))));
    }
    lines
}
