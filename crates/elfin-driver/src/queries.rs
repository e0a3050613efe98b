//! The directives that run the signature as a logic program, but for `%solve`.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};

use elfin_elab::{Failure, Reconstruction, Resolve};
use elfin_search::{Catalog, End, Strategy};
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic, Query, Span};

use crate::catalog::{Clauses, families_named};
use crate::database::Database;
use crate::findings::{Log, Phase};
use crate::goal::QueryGoal;
use crate::search::{Listener, TraceStep};
use crate::turns::Turn;

/// Whether this module has the verdict on a directive.
pub(crate) fn is_for_search(kind: &DeclarationKind) -> bool {
    use DeclarationKind::{FQuery, Query, QueryTabled};
    matches!(kind, Query(_) | QueryTabled(_) | FQuery(_)) || !families_named(kind).is_empty()
}

/// The most steps that are kept of the trace of one directive.
pub(crate) const LONGEST_TRACE: u64 = 10_000;

/// The bytes of answers that are kept of a search that reaches a limit.
const ANSWERS_OF_UNFINISHED: usize = 1 << 20;

/// The answers and the steps of one search that were asked for.
#[derive(Default)]
pub(crate) struct Transcript {
    pub answers: Vec<String>,
    /// Whether there was no room for some answers.
    has_withheld: bool,
    /// Each with the number of answers before it.
    steps: Vec<(usize, TraceStep)>,
}

impl Transcript {
    /// Keeps a step.
    pub fn trace(&mut self, step: TraceStep) -> ControlFlow<()> {
        self.steps.push((self.answers.len(), step));
        ControlFlow::Continue(())
    }

    /// Keeps only the first answers, so that those of endless searches do not add up.
    fn abridge(&mut self) {
        let mut bytes = 0;
        let fits = |answer: &&String| {
            let has_room = bytes < ANSWERS_OF_UNFINISHED;
            bytes += answer.len() + ANSWER_OVERHEAD as usize;
            has_room
        };
        let kept = self.answers.iter().take_while(fits).count();
        self.has_withheld |= kept < self.answers.len();
        self.answers.truncate(kept);
        self.answers.shrink_to_fit();
    }
}

/// Runs the queries at `positions`, in parallel, as far as the first that is put off.
pub(crate) fn run_all(
    database: &Database<'_>,
    clauses: &mut Clauses,
    log: &mut Log,
    positions: Range<DeclarationId>,
) {
    let is_query =
        |&position: &DeclarationId| is_for_search(&database.declaration(position).1.kind);
    let queries: Vec<_> = database.unusual(&positions).filter(is_query).collect();
    let Some(&last) = queries.last() else { return };
    let mut stopwatch = database.platform.stopwatch();
    let catalog = clauses.catalog_until(database, last);
    let outcomes = database.platform.map(queries.len(), 1, |number| {
        let (mut transcript, turn) = (Transcript::default(), database.turn());
        let work =
            |job: Reconstruction<'_>| run_query(database, catalog, job, &turn, &mut transcript);
        (database.timed(|| database.job(queries[number], work)), transcript)
    });
    let end = database.patience.first_put_off().unwrap_or(positions.end);
    let done = queries.iter().take_while(|&&position| position < end);
    for (&position, ((verdict, time), transcript)) in done.zip(outcomes) {
        record_search(database, log, position, verdict, transcript, time);
    }
    log.found.phases.push(Phase::parallel("search", stopwatch.lap()));
}

/// Keeps what came of the search at a position.
pub(crate) fn record_search(
    database: &Database<'_>,
    log: &mut Log,
    position: DeclarationId,
    verdict: Result<(), Failure>,
    Transcript { answers, has_withheld, steps }: Transcript,
    time: Option<std::time::Duration>,
) {
    let span = database.declaration(position).1.span;
    log.found.answers.extend(answers.into_iter().map(|answer| (span, answer)));
    log.failures.extend(verdict.err().map(|failure| (position, failure)));
    log.failures.extend(has_withheld.then(|| (position, withheld(span).into())));
    log.found.trace.extend(steps.into_iter().map(|(answers, step)| (span, answers, step)));
    log.record_time(database, position, time);
}

fn run_query(
    database: &Database<'_>,
    catalog: &Catalog,
    job: Reconstruction<'_>,
    turn: &Turn,
    transcript: &mut Transcript,
) -> Result<(), Failure> {
    let mut count = |query: &Query, strategy, enough| {
        let mut goal = QueryGoal::of_query(database, job, query)?;
        goal.turn = Some(turn);
        let counted = count(&mut goal, catalog, strategy, enough, transcript);
        let (found, end) = counted.inspect_err(|_| transcript.abridge())?;
        let expected = query.expected;
        let explained = move |complaint| match (found, end) {
            (0, End::Exhausted) => goal.explain_failure(catalog, strategy, complaint),
            (_, End::Exhausted)
                if matches!(strategy, Strategy::DepthFirst)
                    && expected.is_some_and(|it| found < it) =>
            {
                goal.explain_shortage(catalog, complaint)
            }
            _ => complaint,
        };
        Ok::<_, Failure>((found, end, explained))
    };
    let complaint = match &database.declaration(job.scope.position).1.kind {
        DeclarationKind::Query(query) => {
            // One solution too many settles it, even where they never end.
            let wanted = least(query.expected, query.tries);
            let enough = least(query.expected.map(|it| it.saturating_add(1)), query.tries);
            let (found, _, explained) = count(query, Strategy::DepthFirst, enough)?;
            (Some(found) != wanted).then(|| explained(wrong_count(wanted, found, job.span)))
        }
        DeclarationKind::FQuery(query) => {
            let (found, _, explained) = count(query, Strategy::DepthFirst, Some(1))?;
            (found == 0).then(|| explained(no_solution(job.span)))
        }
        DeclarationKind::QueryTabled(query) => {
            let is_skipped = query.tries == Some(0);
            let enough = if is_skipped { Some(0) } else { query.expected.map(|it| it.max(1)) };
            let (found, end, explained) =
                count(query, Strategy::Tabled { stages: query.tries }, enough)?;
            let missed = query.expected.filter(|&expected| expected != found && !is_skipped);
            missed.map(|expected| explained(wrong_tabled_count(expected, found, end, job.span)))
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
fn count<'a>(
    goal: &mut QueryGoal<'a>,
    catalog: &'a Catalog,
    strategy: Strategy,
    enough: Option<u64>,
    transcript: &mut Transcript,
) -> Result<(u64, End), Failure> {
    let (database, transcript, mut found) = (goal.database, RefCell::new(transcript), 0);
    if enough == Some(0) {
        return Ok((0, End::Stopped));
    }
    let mut room = database.options.limits.size;
    let tell = &mut |step| transcript.borrow_mut().trace(step);
    let trace = Listener { most_steps: LONGEST_TRACE, tell };
    let end = goal.search(catalog, strategy, trace, |goal, solution| {
        found += 1;
        if database.options.answers && room > 0 {
            let text = goal.answer(solution)?.to_string();
            room = room.saturating_sub(text.len() as u64 + ANSWER_OVERHEAD);
            transcript.borrow_mut().answers.push(text);
        } else {
            transcript.borrow_mut().has_withheld = database.options.answers;
        }
        Ok(if enough == Some(found) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok((found, end))
}

/// The bytes that an answer takes in a report, besides its text.
const ANSWER_OVERHEAD: u64 = 64;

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

pub(crate) fn no_solution(span: Span) -> Diagnostic {
    Diagnostic::error("no-solution", "this goal has no solution")
        .with_label(span, "every branch of the search failed")
}

fn withheld(span: Span) -> Diagnostic {
    Diagnostic::note("answers-withheld", "only the first answers are shown")
        .with_label(span, "its answers outgrew `--max-size`")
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
