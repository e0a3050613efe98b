//! The questions about a selection: colours, hover, completions and the steps of a proof.

use std::ops::Range;

use elfin_ide::{
    Action, Analysis, Category, Completion, File, FileId, Filling, Highlight, HighlightKind,
    Refusal, Stage,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::places::{Places, byte_at};

/// A selection, as the page sends it.
#[derive(Deserialize)]
pub struct Selection {
    file: u32,
    from: usize,
    to: usize,
}

/// A selection in a file that is checked far enough.
pub struct Cursor<'a> {
    pub file: File<'a>,
    id: FileId,
    pub bytes: Range<usize>,
    pub places: Places<'a>,
}

impl Selection {
    /// Takes the file to `stage`, if there is such a file.
    pub fn prepare(self, analysis: &mut Analysis, stage: Stage) -> Option<Cursor<'_>> {
        let (id, number) = (FileId(self.file), self.file as usize);
        let text = analysis.database().sources().get(number)?.text();
        let bytes = byte_at(text, self.from)..byte_at(text, self.to.max(self.from));
        while !analysis.has_reached(stage, number + 1) {
            analysis.step(stage, number + 1);
        }
        let places = Places::new(analysis.database().sources());
        Some(Cursor { file: analysis.file(id), id, bytes, places })
    }
}

pub fn highlight(Cursor { file, id, bytes, places }: Cursor<'_>) -> Value {
    let stretch = |it: Highlight| {
        let kind = match it.kind {
            HighlightKind::Declared(Category::Family) => "family",
            HighlightKind::Declared(Category::Object) => "object",
            HighlightKind::Declared(Category::Definition) => "definition",
            HighlightKind::Declared(Category::Block) => "block",
            HighlightKind::Bound => "bound",
            HighlightKind::Free => "free",
            HighlightKind::Keyword => "keyword",
            HighlightKind::Operator => "operator",
            HighlightKind::String => "string",
            HighlightKind::Comment => "comment",
        };
        places.bytes(id, it.bytes, json!({"kind": kind}))
    };
    elfin_ide::highlight(file, bytes).into_iter().map(stretch).collect()
}

pub fn hover(Cursor { file, bytes, places, .. }: Cursor<'_>) -> Value {
    elfin_ide::hover(file, bytes.start)
        .map(|it| places.span(it.span, json!({"text": it.text})))
        .into()
}

pub fn complete(Cursor { file, id, bytes, places }: Cursor<'_>) -> Value {
    let found = elfin_ide::complete(file, bytes.start);
    let edits = |Filling { goal, text, premise }| {
        let premise = premise.map(|(at, text)| places.edit(id, at..at, &text));
        [places.edit(id, goal, &text)].into_iter().chain(premise).collect::<Value>()
    };
    let item = |it: Completion| json!({"label": it.label, "detail": it.detail, "edits": it.filling.map(edits)});
    let items: Value = found.items.into_iter().map(item).collect();
    places.bytes(id, found.replaced, json!({"items": items}))
}

pub fn actions(Cursor { file, id, bytes, places }: Cursor<'_>) -> Value {
    let action =
        |it: Action| json!({"title": it.title, "edits": [places.edit(id, it.bytes, &it.text)]});
    let refusal = |it: Refusal| json!({"title": it.title, "reason": it.obstacle.to_string()});
    let tasks = elfin_ide::proof_tasks(file, bytes.start);
    let steps = elfin_ide::steps(file, bytes);
    json!({
        "actions": steps.actions.into_iter().map(action).collect::<Value>(),
        "proofs": tasks.iter().map(|it| it.title).collect::<Value>(),
        "refusals": steps.refusals.into_iter().map(refusal).collect::<Value>(),
    })
}
