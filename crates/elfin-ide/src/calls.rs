//! The call hierarchy: a family calls those in the premises of its clauses.

use elfin_driver::Database;
use elfin_elab::Target;
use elfin_kernel::ConstId;
use elfin_syntax::Span;
use indexmap::IndexMap;

use crate::clause::{Clause, clauses};
use crate::file::File;
use crate::names::mentions;
use crate::symbols::{Category, Symbol};

/// All the calls between the family that was asked about and one other, in one file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calls {
    /// The other family.
    pub family: Symbol,
    /// The name of the callee in each premise.
    pub sites: Vec<Span>,
}

/// The family that the name under a cursor stands for, or is a clause of.
fn family_id(file: File<'_>, cursor: usize) -> Option<ConstId> {
    let Target::Constant(id) = file.name_at(cursor)?.1.target else { return None };
    match Category::of(file.database, id) {
        Category::Family => Some(id),
        _ => Some(
            clauses(file.database, file.database.names()[id].position).first()?.conclusion.family,
        ),
    }
}

/// The family that the name under a cursor stands for, or is a clause of.
pub fn family_at(file: File<'_>, cursor: usize) -> Option<Symbol> {
    Some(Symbol::of(file.database, family_id(file, cursor)?))
}

/// The clauses that have the name of a family in them.
fn clauses_naming(database: &Database<'_>, family: ConstId) -> impl Iterator<Item = Clause> {
    let declared = database.names()[family];
    let positions = declared.symbol.map(|it| mentions(database, it, declared.position));
    positions.into_iter().flatten().flat_map(|position| clauses(database, position))
}

/// The families that call the one under a cursor. A caller whose clauses are in another file than
/// its declaration is shown at the first of those clauses.
pub fn callers(file: File<'_>, cursor: usize) -> Vec<Calls> {
    let Some(callee) = family_id(file, cursor) else { return Vec::new() };
    let mut found = IndexMap::new();
    for Clause { span, conclusion, calls, .. } in clauses_naming(file.database, callee) {
        let caller = || {
            let mut family = Symbol::of(file.database, conclusion.family);
            if family.span.file != span.file {
                (family.span, family.name_span) = (span, conclusion.span);
            }
            Calls { family, sites: Vec::new() }
        };
        for call in calls.iter().filter(|it| it.family == callee) {
            found
                .entry((conclusion.family, span.file))
                .or_insert_with(caller)
                .sites
                .push(call.span);
        }
    }
    found.into_values().collect()
}

/// The families that the one under a cursor calls, with the sites that are in the cursor's file.
pub fn callees(file: File<'_>, cursor: usize) -> Vec<Calls> {
    let Some(caller) = family_id(file, cursor) else { return Vec::new() };
    let own = clauses_naming(file.database, caller).filter(|it| it.conclusion.family == caller);
    let mut found = IndexMap::new();
    for call in own.flat_map(|it| it.calls) {
        let callee = || Calls { family: Symbol::of(file.database, call.family), sites: Vec::new() };
        let calls = found.entry(call.family).or_insert_with(callee);
        calls.sites.extend(Some(call.span).filter(|it| it.file == file.id));
    }
    found.into_values().collect()
}
