//! The full check of a project, as `elfin check --lint --theorems --answers` does it.

use elfin_driver::{Options, Session, Store, Theorem};
use elfin_syntax::Span;
use serde_json::{Value, json};

use crate::diagnostics::diagnostic;
use crate::places::Places;
use crate::project::{Project, platform};

pub fn check(project: &Project) -> Value {
    let options = Options {
        certifies: true,
        statements: true,
        answers: true,
        lint: true,
        ..project.options()
    };
    let (store, sources) = (Store::default(), project.sources());
    let mut session = Session::new(&store, options, platform());
    let (found, places) = (session.check(&sources), Places::new(&sources));

    let diagnostic = |it| diagnostic(&places, it, elfin_ide::fix(session.database(), it));
    let excerpt = |(span, text): &(Span, String)| places.span(*span, json!({"text": text}));
    let theorem = |it: &Theorem| {
        let (status, statement) = (it.status().as_str(), it.statement());
        let rest = json!({"name": it.name(), "status": status, "statement": statement});
        places.location(it.location(), rest)
    };
    json!({
        "constants": found.constants,
        "diagnostics": found.diagnostics.iter().map(diagnostic).collect::<Value>(),
        "theorems": found.theorems.iter().map(theorem).collect::<Value>(),
        "assumptions": found.assumptions.iter().map(excerpt).collect::<Value>(),
        "answers": found.answers.iter().map(excerpt).collect::<Value>(),
    })
}
