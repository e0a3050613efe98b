//! A query that is typed beside the text, as `elfin query` runs it.

use std::ops::ControlFlow;

use elfin_driver::{Answer, Options, Session, Store, Unanswered};
use elfin_search::Strategy;
use elfin_syntax::{Diagnostic, Severity};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::diagnostics::diagnostic;
use crate::places::Places;
use crate::project::{Project, platform};

#[derive(Deserialize)]
pub struct Query {
    goal: String,
    tabled: bool,
    /// The most answers to find. A search always takes the same steps, so the page gets more by
    /// asking again.
    limit: usize,
}

impl Query {
    pub fn run(&self, project: &Project) -> Value {
        let (store, sources) = (Store::default(), project.sources());
        let options = Options { types_only: true, ..project.options() };
        let mut session = Session::new(&store, options, platform());
        let mut diagnostics = session.check(&sources).diagnostics;
        diagnostics.retain(|it| it.severity <= Severity::Unverified);
        if !diagnostics.is_empty() {
            return reply(&[], false, Some(Unanswered { diagnostics, sources }));
        }

        let strategy =
            if self.tabled { Strategy::Tabled { stages: None } } else { Strategy::DepthFirst };
        let mut answers = Vec::new();
        let end = session.query(&self.goal, strategy, &mut |answer| {
            answers.push(answer);
            if answers.len() < self.limit {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        let is_cut = answers.len() >= self.limit && answers.last().is_some_and(|it| !it.is_last());
        let why_not = || answers.is_empty().then(|| session.why_not(&self.goal, strategy));
        reply(&answers, is_cut, end.err().or_else(why_not))
    }
}

fn reply(answers: &[Answer], has_more: bool, reasons: Option<Unanswered>) -> Value {
    let (found, sources) = reasons.map(|it| (it.diagnostics, it.sources)).unwrap_or_default();
    let places = Places::new(&sources);
    let diagnostic = |it: &Diagnostic| diagnostic(&places, it, None);
    json!({
        "answers": answers.iter().map(Answer::to_string).collect::<Value>(),
        "hasMore": has_more,
        "diagnostics": found.iter().map(diagnostic).collect::<Value>(),
    })
}
