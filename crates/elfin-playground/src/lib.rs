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
mod query;

use elfin_ide::{Analysis, Stage};
use serde::Deserialize;
use serde_json::Value;

use crate::cursor::Selection;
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
}

#[derive(Deserialize)]
struct Request {
    project: Project,
    question: Question,
}

/// Answers requests.
#[derive(Default)]
pub struct Checker {
    /// What is kept from one question about the cursor to the next, and whether it allows `unsafe`.
    analysis: Option<(Analysis, bool)>,
}

impl Checker {
    /// The reply to a request, or why the request makes no sense.
    pub fn answer(&mut self, request: &str) -> Result<String, String> {
        let Request { project, question } =
            serde_json::from_str(request).map_err(|it| it.to_string())?;
        let mut at_cursor = |selection: Selection, stage, ask: fn(cursor::Cursor<'_>) -> Value| {
            let analysis = self.analysis_of(&project);
            selection.prepare(analysis, stage).map(ask).ok_or("there is no such file")
        };
        let reply = match question {
            Question::Check => check::check(&project),
            Question::Query(query) => query.run(&project),
            Question::Highlight(it) => at_cursor(it, Stage::Typed, cursor::highlight)?,
            Question::Hover(it) => at_cursor(it, Stage::Typed, cursor::hover)?,
            Question::Complete(it) => at_cursor(it, Stage::Typed, cursor::complete)?,
            Question::Actions(it) => at_cursor(it, Stage::Verified, cursor::actions)?,
        };
        Ok(reply.to_string())
    }

    fn analysis_of(&mut self, project: &Project) -> &mut Analysis {
        self.analysis.take_if(|(_, allows_unsafe)| *allows_unsafe != project.allow_unsafe);
        let fresh =
            || (Analysis::new(project.options(), project::platform()), project.allow_unsafe);
        let (analysis, _) = self.analysis.get_or_insert_with(fresh);
        analysis.set_sources(&project.sources());
        analysis
    }
}
