//! The requests that an editor repeats after every edit: inlay hints and colours.

use elfin_ide::{Highlight, Hint, HintKind};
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
