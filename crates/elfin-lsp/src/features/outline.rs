//! The requests for the structure of a document: its outline and its folds.

use elfin_ide::{Fold, OutlineItem, Symbol};
use serde_json::{Value, json};

use super::file::File;
use super::{Params, Reply};
use crate::legend::symbol_kind;
use crate::lines::Range;

pub(super) fn symbols(file: &File<'_>, params: &Params) -> Reply {
    let outline = elfin_ide::outline(file.analyzed);
    if !file.workspace.client.nests_symbols {
        return Ok(flat(file, &params.text_document.uri, &outline));
    }
    let leaf = |Symbol { id, name, category, span, name_span }| {
        json!({
            "name": name,
            "kind": symbol_kind(category),
            "detail": elfin_ide::summary(file.analyzed, id).unwrap_or_default(),
            "range": file.lines.range(span.range()),
            "selectionRange": file.lines.range(name_span.range()),
        })
    };
    let tree = |OutlineItem { symbol, clauses }| {
        let mut item = leaf(symbol);
        if !clauses.is_empty() {
            item["children"] = clauses.into_iter().map(leaf).collect();
        }
        item
    };
    Ok(outline.into_iter().map(tree).collect())
}

/// The declarations in the order of the text, for a client that shows no tree.
fn flat(file: &File<'_>, uri: &str, outline: &[OutlineItem]) -> Value {
    let mut all = Vec::new();
    for OutlineItem { symbol, clauses } in outline {
        // The heading for a family of an earlier file starts with its first clause.
        let is_declared = clauses.first().is_none_or(|it| it.span.start != symbol.span.start);
        all.extend(is_declared.then_some((symbol, None)));
        all.extend(clauses.iter().map(|clause| (clause, Some(&symbol.name))));
    }
    all.sort_by_key(|it| it.0.span.start);
    let item = |(symbol, family): (&Symbol, Option<&String>)| {
        let location = json!({"uri": uri, "range": file.lines.range(symbol.span.range())});
        let kind = symbol_kind(symbol.category);
        let mut item = json!({"name": symbol.name, "kind": kind, "location": location});
        family.into_iter().for_each(|name| item["containerName"] = name.as_str().into());
        item
    };
    all.into_iter().map(item).collect()
}

/// Editors fold whole lines, so a fold must start on a line of its own, and stay within those around it.
pub(super) fn folds(file: &File<'_>, _: &Params) -> Reply {
    let (mut folds, mut open) = (Vec::new(), Vec::<(usize, usize)>::new());
    for Fold { span, is_comment } in elfin_ide::folds(file.analyzed) {
        let Range { start, end } = file.lines.range(span.range());
        let (first, last) = (start.line, end.line);
        open.retain(|outer| outer.1 >= first);
        if first < last && open.iter().all(|outer| outer.0 < first && last <= outer.1) {
            open.push((first, last));
            let kind = if is_comment { "comment" } else { "region" };
            folds.push(json!({"startLine": first, "endLine": last, "kind": kind}));
        }
    }
    Ok(folds.into())
}
