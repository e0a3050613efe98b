//! Renaming a constant, a block or a variable, unless some name would then mean something else.

use std::fmt;

use elfin_driver::{Database, Location};
use elfin_elab::{Occurrence, Target};
use elfin_kernel::ConstId;
use elfin_syntax::{Case, DeclarationId, Fixity, Span, Symbol, is_identifier};

use crate::file::File;
use crate::names::{mentions, occurrences};
use crate::references::all_occurrences;

/// Why a name cannot be changed as was asked.
#[derive(Clone, Debug)]
pub enum RenameError {
    /// The cursor is on no name.
    NoName,
    /// The name stands for nothing.
    Undeclared,
    /// The name comes from a `%use`.
    BuiltIn,
    /// The new name is no identifier.
    NotIdentifier(String),
    /// The new name could not be that of a free variable.
    LowerCaseFreeVariable,
    /// The new name would hide the one at this place, or be hidden by it.
    Clash(String, Location),
}

impl fmt::Display for RenameError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoName => write!(out, "there is no name here"),
            Self::Undeclared => write!(out, "this name is not declared"),
            Self::BuiltIn => write!(out, "this name belongs to a constraint domain"),
            Self::NotIdentifier(new) => write!(out, "`{new}` is not an identifier"),
            Self::LowerCaseFreeVariable => {
                write!(out, "a free variable must start with a capital or `_`")
            }
            Self::Clash(new, place) => write!(out, "this would clash with the `{new}` at {place}"),
        }
    }
}

/// The name under the cursor, if it can have another.
fn subject(file: File<'_>, cursor: usize) -> Result<(DeclarationId, Occurrence), RenameError> {
    let (position, it) = file.name_at(cursor).ok_or(RenameError::NoName)?;
    match it.target {
        Target::Undeclared => Err(RenameError::Undeclared),
        Target::Constant(id) if file.database.scope(position).builtin(id).is_some() => {
            Err(RenameError::BuiltIn)
        }
        _ => Ok((position, it)),
    }
}

/// The place of the name under a cursor, if it can have another.
pub fn prepare_rename(file: File<'_>, cursor: usize) -> Result<Span, RenameError> {
    Ok(subject(file, cursor)?.1.name.span)
}

/// The places at which to write `new` for the name under a cursor, in source order.
pub fn rename(file: File<'_>, cursor: usize, new: &str) -> Result<Vec<Span>, RenameError> {
    let ((position, old), database) = (subject(file, cursor)?, file.database);
    if !is_identifier(new) {
        return Err(RenameError::NotIdentifier(new.into()));
    }
    let cases = [&file.text()[old.name.span.range()], new].map(Case::of);
    if matches!(old.target, Target::Free(_)) && cases == [Case::Upper, Case::Lower] {
        return Err(RenameError::LowerCaseFreeVariable);
    }
    let uses = all_occurrences(database, position, old);
    let symbol = database.scope(position).interner.get(new).filter(|&it| it != old.name.symbol);
    let rival = symbol.and_then(|symbol| match old.target {
        Target::Constant(id) => rival_of_constant(database, id, &uses, symbol),
        target => rival_of_variable(database, position, target, symbol),
    });
    match rival {
        Some(span) => Err(RenameError::Clash(new.into(), database.locate(span))),
        None => Ok(uses.iter().map(|it| it.1.name.span).collect()),
    }
}

/// A `new` that would hide the constant `id` at one of its `uses`, or be hidden by it.
fn rival_of_constant(
    database: &Database<'_>,
    id: ConstId,
    uses: &[(DeclarationId, Occurrence)],
    new: Symbol,
) -> Option<Span> {
    let names = database.names();
    let later = |position| names.lookup(new, position).filter(|&other| other > id);
    let used = uses.iter().filter(|it| !it.1.is_binding).map(|it| it.0);
    if let Some(other) = used.clone().find_map(later) {
        return Some(names[other].span);
    }
    let mut visible =
        mentions(database, new, names[id].position.next()).filter(|&it| later(it).is_none());
    visible.find_map(|position| {
        let clashes = |it: &Occurrence| match it.target {
            _ if it.name.symbol != new => false,
            // No binder may have the name of an operator.
            Target::Bound(_) => {
                used.clone().any(|it| it == position)
                    || names[id]
                        .symbol
                        .is_some_and(|old| names.fixity(old, position) != Fixity::Nonfix)
            }
            _ => !it.is_binding,
        };
        occurrences(database, position).into_iter().find(clashes).map(|it| it.name.span)
    })
}

/// A `new` in the same declaration, or a constant that a variable cannot share its name with.
fn rival_of_variable(
    database: &Database<'_>,
    position: DeclarationId,
    target: Target,
    new: Symbol,
) -> Option<Span> {
    let scope = database.scope(position);
    let cannot_hide = matches!(target, Target::Free(_)) || scope.fixity(new) != Fixity::Nonfix;
    let constant = scope.lookup(new).filter(|_| cannot_hide).map(|id| scope.names[id].span);
    let mut names = occurrences(database, position).into_iter().map(|it| it.name);
    names.find(|name| name.symbol == new).map(|name| name.span).or(constant)
}
