//! Code actions: the fixes of the diagnostics that a selection touches, and the steps of a proof
//! that can be taken at its start, by the author or by the prover.

use elfin_ide::{Action, Location, ProofTask, Refusal, Steps};
use serde_json::{Value, json};

use super::file::File;
use super::{Params, Reply};
use crate::client::PROVE;
use crate::diagnostics::Locator;
use crate::lines::Range;
use crate::uri;

pub(super) fn actions(file: &File<'_>, params: &Params) -> Reply {
    let is_wanted = |kinds: &[&str]| {
        let only = params.context["only"].as_array();
        only.is_none_or(|only| kinds.iter().any(|kind| only.contains(&json!(kind))))
    };
    let mut actions = Vec::new();
    if is_wanted(&["quickfix"]) {
        actions.extend(fixes(file, params));
    }
    if is_wanted(&["refactor", "refactor.rewrite"]) {
        actions.extend(proof_steps(file, params));
        if file.workspace.client.applies_edits {
            actions.extend(proof_commands(file, params));
        }
    }
    Ok(actions.into())
}

fn proof_steps(file: &File<'_>, params: &Params) -> Vec<Value> {
    let step = |Action { title, bytes, text }| {
        let edit = json!({"range": file.lines.range(bytes), "newText": text});
        let changes = json!({&params.text_document.uri: [edit]});
        json!({"title": title, "kind": "refactor.rewrite", "edit": {"changes": changes}})
    };
    let disabled = |Refusal { title, obstacle }| {
        let reason = obstacle.to_string();
        json!({"title": title, "kind": "refactor.rewrite", "disabled": {"reason": reason}})
    };
    let Steps { actions, refusals } = elfin_ide::steps(file.analyzed, file.selection(params));
    let refusals = refusals.into_iter().filter(|_| file.workspace.client.shows_disabled_actions);
    actions.into_iter().map(step).chain(refusals.map(disabled)).collect()
}

/// The prover's actions have no edit yet, but a command that looks for one.
fn proof_commands(file: &File<'_>, params: &Params) -> Vec<Value> {
    let (uri, cursor) = (&params.text_document.uri, file.selection(params).start);
    let version = file.workspace.documents.tabs(&uri::to_path(uri)).first().map(|it| it.version);
    let action = |ProofTask { title, .. }| {
        let (document, position) =
            (json!({"uri": uri, "version": version}), file.lines.range(cursor..cursor).start);
        let argument = json!({"textDocument": document, "position": position, "title": title});
        let command = json!({"title": title, "command": PROVE, "arguments": [argument]});
        json!({"title": title, "kind": "refactor.rewrite", "command": command})
    };
    elfin_ide::proof_tasks(file.analyzed, cursor).into_iter().map(action).collect()
}

fn fixes(file: &File<'_>, params: &Params) -> Vec<Value> {
    let (workspace, selection) = (file.workspace, file.selection(params));
    let own = file.analyzed.source().path();
    let is_selected = |place: &Location| {
        let bytes = place.range();
        place.source().path() == own && bytes.start <= selection.end && selection.start <= bytes.end
    };
    let (mut locator, mut actions) =
        (Locator::new(&workspace.documents, workspace.client.encoding), Vec::new());
    for (diagnostic, fix) in &file.project.findings {
        let Some(fix) = fix else { continue };
        if !diagnostic.labels().iter().any(|it| is_selected(it.location())) {
            continue;
        }
        let mut changes = json!({});
        let insertions = fix.insertions.iter().map(|edit| (edit, false));
        for ((place, text), replaces) in
            insertions.chain(fix.replacements.iter().map(|it| (it, true)))
        {
            let (path, Range { start, end }) = locator.locate(place);
            let range = Range { start, end: if replaces { end } else { start } };
            let edit = json!({"range": range, "newText": text});
            match &mut changes[workspace.documents.uri(&path)] {
                Value::Array(edits) => edits.push(edit),
                none => *none = json!([edit]),
            }
        }
        actions.push(json!({
            "title": fix.title,
            "kind": "quickfix",
            "isPreferred": true,
            "diagnostics": [locator.diagnostic(diagnostic).1],
            "edit": {"changes": changes},
        }));
    }
    actions
}
