//! The requests that follow a name: to its declaration, to its uses, and to rename it.

use elfin_ide::{Reference, RenameError, Span};
use lsp_server::ErrorCode;
use serde_json::{Map, Value, json};

use super::file::File;
use super::{Params, Refusal, Reply};

fn locations(file: &File<'_>, spans: &[Span]) -> Value {
    let files = file.locate(spans).into_iter();
    let each = |(uri, ranges): (String, Vec<_>)| {
        ranges.into_iter().map(move |range| json!({"uri": uri, "range": range}))
    };
    files.flat_map(each).collect()
}

pub(super) fn definition(file: &File<'_>, params: &Params) -> Reply {
    Ok(locations(file, elfin_ide::definition(file.analyzed, file.cursor(params)?).as_slice()))
}

pub(super) fn references(file: &File<'_>, params: &Params) -> Reply {
    let all = elfin_ide::references(file.analyzed, file.cursor(params)?).into_iter();
    let is_wanted = |it: &Reference| !it.is_binding || params.context["includeDeclaration"] == true;
    Ok(locations(file, &all.filter(is_wanted).map(|it| it.span).collect::<Vec<_>>()))
}

fn refuse(reason: RenameError) -> Refusal {
    Refusal(ErrorCode::RequestFailed, reason.to_string())
}

pub(super) fn prepare_rename(file: &File<'_>, params: &Params) -> Reply {
    let bytes =
        elfin_ide::prepare_rename(file.analyzed, file.cursor(params)?).map_err(refuse)?.range();
    Ok(json!({"placeholder": file.lines.text[bytes.clone()], "range": file.lines.range(bytes)}))
}

pub(super) fn rename(file: &File<'_>, params: &Params) -> Reply {
    let new = &params.new_name;
    let spans = elfin_ide::rename(file.analyzed, file.cursor(params)?, new).map_err(refuse)?;
    let edits = |(uri, ranges): (String, Vec<_>)| {
        (uri, ranges.iter().map(|range| json!({"range": range, "newText": new})).collect())
    };
    let changes: Map<String, Value> = file.locate(&spans).into_iter().map(edits).collect();
    Ok(json!({"changes": changes}))
}
