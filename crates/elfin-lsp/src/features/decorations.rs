//! The requests that an editor repeats after every edit: inlay hints, the outline and colours.

use elfin_ide::{Category, Highlight, Hint, HintKind, OutlineItem};
use serde_json::json;

use super::file::File;
use super::{Params, Reply};
use crate::legend::token_type;
use crate::lines::{Position, Range};

pub(super) fn hints(file: &File<'_>, params: &Params) -> Reply {
    let hint = |Hint { offset, kind, label }| {
        json!({
            "position": file.lines.position(offset),
            "label": label,
            // The protocol's type and parameter.
            "kind": if kind == HintKind::Quantifiers { 1 } else { 2 },
            "paddingLeft": kind == HintKind::Arguments,
            "paddingRight": kind == HintKind::Quantifiers,
        })
    };
    Ok(elfin_ide::hints(file.analyzed, file.selection(params)).into_iter().map(hint).collect())
}

pub(super) fn symbols(file: &File<'_>, params: &Params) -> Reply {
    let symbol = |OutlineItem { id, name, category, span, name_span }| {
        let (kind, range) = (symbol_kind(category), file.lines.range(span.range()));
        if !file.workspace.client.nests_symbols {
            let location = json!({"uri": params.text_document.uri, "range": range});
            return json!({"name": name, "kind": kind, "location": location});
        }
        json!({
            "name": name,
            "kind": kind,
            "detail": elfin_ide::summary(file.analyzed, id).unwrap_or_default(),
            "range": range,
            "selectionRange": file.lines.range(name_span.range()),
        })
    };
    Ok(elfin_ide::outline(file.analyzed).into_iter().map(symbol).collect())
}

/// The protocol's class, constructor, function and namespace.
fn symbol_kind(category: Category) -> u8 {
    match category {
        Category::Family => 5,
        Category::Object => 9,
        Category::Definition => 12,
        Category::Block => 3,
    }
}

pub(super) fn tokens(file: &File<'_>, params: &Params) -> Reply {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for Highlight { bytes, kind, is_binding } in
        elfin_ide::highlight(file.analyzed, file.selection(params))
    {
        let Range { start, end } = file.lines.range(bytes);
        let column = start.character - if start.line == last.line { last.character } else { 0 };
        let length = end.character - start.character;
        data.extend([start.line - last.line, column, length, token_type(kind), is_binding.into()]);
        last = start;
    }
    Ok(json!({"data": data}))
}
