//! The checker behind the playground. **Internal**: only the page in `playground/` talks to it.
//!
//! A request is one JSON object, with a `kind` and the whole text of the project. So no reply
//! depends on an earlier request, and the page can end a worker at any time and start another.
//! `playground/src/protocol.ts` has the shapes of the requests and the replies.

#[cfg(target_family = "wasm")]
mod bindings;
mod check;
mod cursor;
mod diagnostics;
mod places;
mod project;
mod prove;
mod query;

use std::time::Duration;

use elfin_ide::{Analysis, Stage};
use serde::Deserialize;
use serde_json::Value;

use crate::cursor::{Cursor, Selection};
use crate::project::Project;
use crate::query::Query;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Question {
    Check,
    Query(Query),
    Highlight(Selection),
    Hover(Selection),
    Complete(Selection),
    Actions(Selection),
    Prove { place: Selection, title: String },
}

#[derive(Deserialize)]
struct Request {
    project: Project,
    question: Question,
}

/// Answers requests.
pub struct Checker {
    clock: fn() -> Duration,
    /// What is kept from one question about the cursor to the next, and whether it allows `unsafe`.
    analysis: Option<(Analysis, bool)>,
}

impl Checker {
    /// `clock` gives the time since some fixed moment. Only the prover reads it.
    pub fn new(clock: fn() -> Duration) -> Self {
        Self { clock, analysis: None }
    }

    /// The reply to a request, or why the request makes no sense.
    pub fn answer(&mut self, request: &str) -> Result<String, String> {
        let Request { project, question } =
            serde_json::from_str(request).map_err(|it| it.to_string())?;
        let reply = self.reply(&project, question).ok_or("there is no such file or task")?;
        Ok(reply.to_string())
    }

    fn reply(&mut self, project: &Project, question: Question) -> Option<Value> {
        let clock = self.clock;
        match question {
            Question::Check => Some(check::check(project)),
            Question::Query(query) => Some(query.run(project)),
            Question::Highlight(it) => {
                self.cursor(project, it, Stage::Typed).map(cursor::highlight)
            }
            Question::Hover(it) => self.cursor(project, it, Stage::Typed).map(cursor::hover),
            Question::Complete(it) => self.cursor(project, it, Stage::Typed).map(cursor::complete),
            Question::Actions(it) => self.cursor(project, it, Stage::Verified).map(cursor::actions),
            Question::Prove { place, title } => {
                prove::prove(self.cursor(project, place, Stage::Verified)?, &title, project, clock)
            }
        }
    }

    fn cursor(&mut self, project: &Project, at: Selection, stage: Stage) -> Option<Cursor<'_>> {
        self.analysis.take_if(|(_, allows_unsafe)| *allows_unsafe != project.allow_unsafe);
        let fresh =
            || (Analysis::new(project.options(), project::platform()), project.allow_unsafe);
        let (analysis, _) = self.analysis.get_or_insert_with(fresh);
        analysis.set_sources(&project.sources());
        at.prepare(analysis, stage)
    }
}
