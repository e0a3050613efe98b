//! The requests that help at the cursor: hover, completion and signature help.

use elfin_ide::{Category, Completion, CompletionKind, Completions, Filling, Hover, Signature};
use serde_json::{Value, json};

use super::file::File;
use super::{Params, Reply};

pub(super) fn hover(file: &File<'_>, params: &Params) -> Reply {
    let Some(Hover { span, text }) = elfin_ide::hover(file.analyzed, file.cursor(params)?) else {
        return Ok(Value::Null);
    };
    let contents = if file.workspace.client.reads_markdown {
        let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        json!({"kind": "markdown", "value": format!("{fence}lf\n{text}\n{fence}")})
    } else {
        json!({"kind": "plaintext", "value": text})
    };
    Ok(json!({"contents": contents, "range": file.lines.range(span.range())}))
}

pub(super) fn complete(file: &File<'_>, params: &Params) -> Reply {
    let Completions { replaced, items, is_incomplete } =
        elfin_ide::complete(file.analyzed, file.cursor(params)?);
    let (typed, range) = (&file.lines.text[replaced.clone()], file.lines.range(replaced));
    let item = |(number, Completion { label, kind, detail, filling })| {
        let (order, edit) = (format!("{number:05}"), json!({"range": range, "newText": label}));
        let kind = item_kind(kind);
        let mut item = json!({"label": label, "kind": kind, "sortText": order, "textEdit": edit});
        detail.into_iter().for_each(|detail| item["detail"] = detail.into());
        if let Some(Filling { goal, text, premise }) = filling {
            let edit = |bytes, text| json!({"range": file.lines.range(bytes), "newText": text});
            item["textEdit"] = edit(goal, text);
            item["additionalTextEdits"] =
                premise.into_iter().map(|(at, it)| edit(at..at, it)).collect();
            // Editors hide what does not match the word that is typed, which may be a `_`.
            if !label.contains(typed) {
                item["filterText"] = format!("{typed}{label}").into();
            }
        }
        item
    };
    let items: Vec<_> = items.into_iter().enumerate().map(item).collect();
    Ok(json!({"isIncomplete": is_incomplete, "items": items}))
}

pub(super) fn signature_help(file: &File<'_>, params: &Params) -> Reply {
    let found = elfin_ide::signature_help(file.analyzed, file.cursor(params)?);
    let Some(Signature { label, arguments, active }) = found else { return Ok(Value::Null) };
    let units = |offset| label[..offset].encode_utf16().count();
    let parameter = |bytes: std::ops::Range<usize>| match file.workspace.client.reads_label_offsets
    {
        true => json!({"label": [units(bytes.start), units(bytes.end)]}),
        false => json!({"label": label[bytes]}),
    };
    let parameters: Vec<_> = arguments.into_iter().map(parameter).collect();
    let signature = json!({"label": label, "parameters": parameters});
    Ok(json!({"signatures": [signature], "activeSignature": 0, "activeParameter": active}))
}

/// The protocol's keyword, variable, class, constructor, function and module.
fn item_kind(kind: CompletionKind) -> u8 {
    match kind {
        CompletionKind::Keyword => 14,
        CompletionKind::Variable => 6,
        CompletionKind::Declared(Category::Family) => 7,
        CompletionKind::Declared(Category::Object) => 4,
        CompletionKind::Declared(Category::Definition) => 3,
        CompletionKind::Declared(Category::Block) => 9,
    }
}
