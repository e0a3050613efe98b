//! Renaming a constant, a block or a variable, unless some name would then mean something else.

use elfin::editor::Index;
use elfin_kernel::ConstId;
use elfin_syntax::{Case, Fixity, Span, Symbol, is_identifier};
use lsp_server::ErrorCode;
use serde_json::{Map, Value, json};

use super::file::File;
use super::references::fellows;
use super::{Params, Refusal, Reply};
use crate::occurrences::{Occurrence, Target, mentions, occurrences};

fn refuse(message: impl Into<String>) -> Refusal {
    Refusal(ErrorCode::RequestFailed, message.into())
}

/// The name under the cursor, if it can have another.
fn subject(file: &File<'_>, params: &Params) -> Result<(u32, Occurrence), Refusal> {
    let (position, it) = file.name_at(params)?.ok_or_else(|| refuse("there is no name here"))?;
    match it.target {
        Target::Undeclared => Err(refuse("this name is not declared")),
        Target::Constant(id) if file.index.scope(position).builtin(id).is_some() => {
            Err(refuse("this name belongs to a constraint domain"))
        }
        _ => Ok((position, it)),
    }
}

pub(super) fn prepare(file: &File<'_>, params: &Params) -> Reply {
    let bytes = subject(file, params)?.1.name.span.range();
    Ok(json!({"placeholder": file.lines.text[bytes.clone()], "range": file.lines.range(bytes)}))
}

pub(super) fn rename(file: &File<'_>, params: &Params) -> Reply {
    let ((position, old), new, index) = (subject(file, params)?, &params.new_name, file.index);
    if !is_identifier(new) {
        return Err(refuse(format!("`{new}` is not an identifier")));
    }
    let cases = [&file.lines.text[old.name.span.range()], new].map(Case::of);
    if matches!(old.target, Target::Free(_)) && cases == [Case::Upper, Case::Lower] {
        return Err(refuse("a free variable must start with a capital or `_`"));
    }
    let uses = fellows(index, position, old);
    let symbol = index.scope(position).interner.get(new).filter(|&it| it != old.name.symbol);
    let rival = symbol.and_then(|symbol| match old.target {
        Target::Constant(id) => rival_of_constant(index, id, &uses, symbol),
        target => rival_of_variable(index, position, target, symbol),
    });
    if let Some(span) = rival {
        let place = elfin::editor::locate(index.sources(), span);
        return Err(refuse(format!("this would clash with the `{new}` at {place}")));
    }
    let edits = |(uri, ranges): (String, Vec<_>)| {
        (uri, ranges.iter().map(|range| json!({"range": range, "newText": new})).collect())
    };
    let spans: Vec<_> = uses.iter().map(|it| it.1.name.span).collect();
    let changes: Map<String, Value> = file.locate(&spans).into_iter().map(edits).collect();
    Ok(json!({"changes": changes}))
}

/// A `new` that would hide the constant `id` at one of its `uses`, or be hidden by it.
fn rival_of_constant(
    index: Index<'_>,
    id: ConstId,
    uses: &[(u32, Occurrence)],
    new: Symbol,
) -> Option<Span> {
    let names = index.scope(0).names;
    let later = |position| names.lookup(new, position).filter(|&other| other > id);
    let used = uses.iter().filter(|it| !it.1.is_binding).map(|it| it.0);
    if let Some(other) = used.clone().find_map(later) {
        return Some(names[other].span);
    }
    let mut visible =
        mentions(index, new, names[id].position + 1).filter(|&it| later(it).is_none());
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
        occurrences(index, position).into_iter().find(clashes).map(|it| it.name.span)
    })
}

/// A `new` in the same declaration, or a constant that a variable cannot share its name with.
fn rival_of_variable(index: Index<'_>, position: u32, target: Target, new: Symbol) -> Option<Span> {
    let scope = index.scope(position);
    let cannot_hide = matches!(target, Target::Free(_)) || scope.fixity(new) != Fixity::Nonfix;
    let constant = scope.lookup(new).filter(|_| cannot_hide).map(|id| scope.names[id].span);
    let mut names = occurrences(index, position).into_iter().map(|it| it.name);
    names.find(|name| name.symbol == new).map(|name| name.span).or(constant)
}
