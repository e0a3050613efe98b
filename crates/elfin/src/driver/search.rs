//! The directives that run the signature as a logic program, but for `%solve`.

use std::ops::{ControlFlow, Range};

use elfin_elab::{Failure, Reconstruction};
use elfin_kernel::{ConstId, Sort};
use elfin_search::{End, Strategy};
use elfin_syntax::{DeclarationKind, DefinitionKind, Diagnostic, Name, Query, Span};
use rayon::prelude::*;

use super::Session;
use super::goal::Goal;
use super::session::untrusting;
use crate::Phase;

/// Whether this module has the verdict on a directive.
pub(super) fn is_for_search(kind: &DeclarationKind) -> bool {
    use DeclarationKind::{FQuery, Query, QueryTabled};
    matches!(kind, Query(_) | QueryTabled(_) | FQuery(_)) || !families_named(kind).is_empty()
}

/// The families for which a directive sets the manner of search.
fn families_named(kind: &DeclarationKind) -> &[Name] {
    match kind {
        DeclarationKind::Deterministic(names) => names,
        DeclarationKind::Tabled(name) | DeclarationKind::KeepTable(name) => {
            std::slice::from_ref(name)
        }
        _ => &[],
    }
}

impl Session<'_> {
    /// Brings the catalog up to `end`. Requires all declarations before that to be elaborated.
    pub(super) fn catalog_until(&mut self, end: u32) {
        let mut catalog = std::mem::take(&mut self.catalog);
        for position in self.cataloged..end {
            let (module, declaration) = self.declaration(position);
            let (kind, id) = (untrusting(declaration), self.first_constant(position));
            let lookup = |symbol| self.names.lookup(symbol, position);
            if !declares_clause(kind) {
                for family in families_named(kind).iter().filter_map(|name| lookup(name.symbol)) {
                    match kind {
                        DeclarationKind::Deterministic(_) => {
                            catalog.make_deterministic(family, position)
                        }
                        _ => catalog.make_tabled(family, position),
                    }
                }
            } else if self.signature.get(id).is_some() && self.names[id].position == position {
                catalog.add_clause(&self.signature, id);
            } else {
                let is_family = |&id: &ConstId| {
                    self.signature.get(id).is_some_and(|it| it.sort == Sort::Family)
                };
                for family in module.symbols(declaration).filter_map(lookup).filter(is_family) {
                    catalog.lose_clause(&self.signature, family, position);
                }
            }
        }
        (self.catalog, self.cataloged) = (catalog, self.cataloged.max(end));
    }

    /// Runs the queries at `positions`, in parallel.
    pub(super) fn run_queries(&mut self, positions: Range<u32>) {
        let is_query = |&position: &u32| is_for_search(&self.declaration(position).1.kind);
        let queries: Vec<_> = positions.filter(is_query).collect();
        let Some(&last) = queries.last() else { return };
        self.phase(Phase::parallel, "search", |this| {
            this.catalog_until(last);
            let run = |&position: &u32| {
                let mut answers = Vec::new();
                let work = |job: Reconstruction<'_>| this.run_query(job, &mut answers);
                (this.timed(|| this.job(position, work)), answers)
            };
            let outcomes: Vec<_> = queries.par_iter().with_max_len(1).map(run).collect();
            for (&position, ((verdict, time), answers)) in queries.iter().zip(outcomes) {
                this.record_search(position, verdict, answers, time);
            }
        });
    }

    /// Keeps what came of the search at a position.
    pub(super) fn record_search(
        &mut self,
        position: u32,
        verdict: Result<(), Failure>,
        answers: Vec<String>,
        time: Option<std::time::Duration>,
    ) {
        let span = self.declaration(position).1.span;
        self.found.answers.extend(answers.into_iter().map(|answer| (span, answer)));
        self.failures.extend(verdict.err().map(|failure| (position, failure)));
        if let Some(time) = time {
            self.record_time(position, time);
        }
    }

    fn run_query(&self, job: Reconstruction<'_>, answers: &mut Vec<String>) -> Result<(), Failure> {
        let mut count = |query, strategy, enough| self.count(job, query, strategy, enough, answers);
        let complaint = match &self.declaration(job.scope.position).1.kind {
            DeclarationKind::Query(query) => {
                // One solution too many settles it, even where they never end.
                let wanted = least(query.expected, query.tries);
                let enough = least(query.expected.map(|it| it.saturating_add(1)), query.tries);
                let (found, _) = count(query, Strategy::DepthFirst, enough)?;
                (Some(found) != wanted).then(|| wrong_count(wanted, found, job.span))
            }
            DeclarationKind::FQuery(query) => {
                let (found, _) = count(query, Strategy::DepthFirst, Some(1))?;
                (found == 0).then(|| no_solution(job.span))
            }
            DeclarationKind::QueryTabled(query) => {
                let is_skipped = query.tries == Some(0);
                let enough = if is_skipped { Some(0) } else { query.expected.map(|it| it.max(1)) };
                let (found, end) = count(query, Strategy::Tabled { stages: query.tries }, enough)?;
                let missed = query.expected.filter(|&expected| expected != found && !is_skipped);
                missed.map(|expected| wrong_tabled_count(expected, found, end, job.span))
            }
            kind => {
                return families_named(kind)
                    .iter()
                    .try_for_each(|&it| job.scope.constant(it).map(drop));
            }
        };
        complaint.map_or(Ok(()), |complaint| Err(complaint.into()))
    }

    /// Counts the solutions of a query, until there are `enough`.
    fn count(
        &self,
        job: Reconstruction<'_>,
        query: &Query,
        strategy: Strategy,
        enough: Option<u64>,
        answers: &mut Vec<String>,
    ) -> Result<(u64, End), Failure> {
        let (mut goal, mut found) = (Goal::of_query(self, job, query)?, 0);
        if enough == Some(0) {
            return Ok((0, End::Stopped));
        }
        let mut room = self.options.limits.size;
        let end = goal.search(strategy, |goal, solution| {
            found += 1;
            if self.options.answers && room > 0 {
                let text = goal.answer(solution)?.to_string();
                room = room.saturating_sub(text.len() as u64 + ANSWER_OVERHEAD);
                answers.push(text);
                answers
                    .extend((room == 0).then(|| "… (`--max-size` allows no more answers)".into()));
            }
            Ok(if enough == Some(found) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })?;
        Ok((found, end))
    }
}

/// The bytes that an answer takes in a report, besides its text.
const ANSWER_OVERHEAD: u64 = 64;

/// Whether a declaration makes, or was meant to make, a constant that search may use.
fn declares_clause(kind: &DeclarationKind) -> bool {
    match kind {
        DeclarationKind::Constant { .. } => true,
        DeclarationKind::Definition(it) => it.kind == DefinitionKind::Clause && it.name.is_some(),
        DeclarationKind::Malformed { directive, .. } => {
            matches!(directive, None | Some(elfin_syntax::Directive::Clause))
        }
        _ => false,
    }
}

/// The lesser of two bounds, where `None` is `*`.
fn least(one: Option<u64>, other: Option<u64>) -> Option<u64> {
    one.into_iter().chain(other).min()
}

fn solutions(count: u64) -> String {
    match count {
        0 => "no solution".into(),
        1 => "1 solution".into(),
        _ => format!("{count} solutions"),
    }
}

/// What was found, by a search that stopped as soon as it had more than `expected`.
fn finding(expected: u64, found: u64) -> String {
    format!("found {}{}", if found > expected { "at least " } else { "" }, solutions(found))
}

pub(super) fn no_solution(span: Span) -> Diagnostic {
    Diagnostic::error("no-solution", "this goal has no solution")
        .with_label(span, "every branch of the search failed")
}

fn wrong_count(expected: Option<u64>, found: u64, span: Span) -> Diagnostic {
    let claim = expected.map_or("solutions without end".into(), solutions);
    let diagnostic = Diagnostic::error("solution-count", format!("expected {claim}"))
        .with_label(span, finding(expected.unwrap_or(u64::MAX), found));
    if found == 0 { diagnostic } else { diagnostic.with_note("`--answers` shows what was found") }
}

fn wrong_tabled_count(expected: u64, found: u64, end: End, span: Span) -> Diagnostic {
    let bound = if end == End::OutOfStages { " in the stages allowed" } else { "" };
    Diagnostic::warning("tabled-solution-count", format!("expected {}", solutions(expected)))
        .with_label(span, format!("{}{bound}", finding(expected, found)))
        .with_note("as in Twelf, the count of a `%querytabled` only says when to stop")
}
