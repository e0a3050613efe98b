//! Where a name is declared, and where it is used.

use elfin::editor::Index;
use elfin_syntax::Span;
use serde_json::{Value, json};

use super::file::File;
use super::{Params, Reply};
use crate::occurrences::{Occurrence, Target, mentions, occurrences};

/// All that stand for the same as `sought`, which is in the declaration at `position`. They come
/// in order, each with the position of its own declaration.
pub fn fellows(index: Index<'_>, position: u32, sought: Occurrence) -> Vec<(u32, Occurrence)> {
    let positions = match sought.target {
        Target::Constant(id) => {
            mentions(index, sought.name.symbol, index.scope(0).names[id].position).collect()
        }
        Target::Bound(_) | Target::Free(_) => vec![position],
        Target::Undeclared => Vec::new(),
    };
    let within = |position| occurrences(index, position).into_iter().map(move |it| (position, it));
    positions.into_iter().flat_map(within).filter(|it| it.1.target == sought.target).collect()
}

fn locations(file: &File<'_>, spans: &[Span]) -> Value {
    let files = file.locate(spans).into_iter();
    let each = |(uri, ranges): (String, Vec<_>)| {
        ranges.into_iter().map(move |range| json!({"uri": uri, "range": range}))
    };
    files.flat_map(each).collect()
}

/// For a free variable, this is its first occurrence.
pub(super) fn definition(file: &File<'_>, params: &Params) -> Reply {
    let place = file.name_at(params)?.and_then(|(position, sought)| match sought.target {
        Target::Constant(id) => Some(file.index.scope(position).names[id].span),
        Target::Bound(binder) => Some(binder),
        _ => Some(fellows(file.index, position, sought).first()?.1.name.span),
    });
    Ok(locations(file, place.as_slice()))
}

pub(super) fn references(file: &File<'_>, params: &Params) -> Reply {
    let all = file.name_at(params)?.map(|(position, it)| fellows(file.index, position, it));
    let is_wanted =
        |it: &Occurrence| !it.is_binding || params.context["includeDeclaration"] == true;
    let wanted = all.into_iter().flatten().map(|it| it.1).filter(is_wanted);
    Ok(locations(file, &wanted.map(|it| it.name.span).collect::<Vec<_>>()))
}
