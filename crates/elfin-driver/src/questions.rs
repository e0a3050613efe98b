//! Questions about a finished signature. Each is a last file of one declaration, while it lasts.

use std::cell::RefCell;
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::Arc;

use elfin_elab::{ExplicitNames, Failure, Intent, Printer, Reconstruction, Resolve, Style};
use elfin_kernel::ConstId;
use elfin_search::{Catalog, Strategy};
use elfin_syntax::{
    DeclarationKind, Diagnostic, FileId, Name, Query, Severity, Span, TermTokens, TokenKind,
    parse_query,
};

use crate::answer::Answer;
use crate::claims::claims;
use crate::database::{Database, Item};
use crate::explicit::print_constant;
use crate::findings::Constant;
use crate::goal::QueryGoal;
use crate::lemmas::{Lemma, Surroundings, lemmas};
use crate::parameters::parameters;
use crate::queries::no_solution;
use crate::search::{Listener, TraceStep};
use crate::source::{Source, source};
use crate::verdicts::{SUGGESTIONS, explain};

/// The path that diagnostics give for the text of a question.
pub const QUESTION_SOURCE: &str = "<input>";

/// Why a question has no reply.
#[derive(Debug)]
pub struct Unanswered {
    /// The reasons, of which there is at least one.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that their spans are in. The question is the last.
    pub sources: Vec<Source>,
}

type Reply<T> = Result<T, Unanswered>;

/// What a running search has to show.
#[derive(Debug)]
pub enum SearchEvent {
    /// A solution.
    Answer(Answer),
    /// A step that is traced.
    Step(TraceStep),
}

/// Passes the answers to `text` and the traced steps to `listener`, until that breaks.
pub(crate) fn query(
    database: &mut Database<'_>,
    catalog: &Catalog,
    text: &str,
    strategy: Strategy,
    listener: &mut dyn FnMut(SearchEvent) -> ControlFlow<()>,
) -> Reply<()> {
    let listener = RefCell::new(listener);
    let tell = |event| listener.borrow_mut()(event);
    pose(database, text, |database, job, query| {
        let mut goal = QueryGoal::of_query(database, job, query)?;
        let trace =
            Listener { most_steps: u64::MAX, tell: &mut |step| tell(SearchEvent::Step(step)) };
        let end = goal.search(catalog, strategy, trace, |goal, solution| {
            goal.answer(solution).map(SearchEvent::Answer).map(tell)
        });
        end.map(drop)
    })
}

/// A note that says where the search for `text` fails.
pub(crate) fn why_not(
    database: &mut Database<'_>,
    catalog: &Catalog,
    text: &str,
    strategy: Strategy,
) -> Unanswered {
    let Err(reasons) = pose::<Infallible>(database, text, |database, job, query| {
        let note = Diagnostic { severity: Severity::Note, ..no_solution(job.span) };
        let goal = QueryGoal::of_query(database, job, query)?;
        Err(goal.explain_failure(catalog, strategy, note).into())
    });
    reasons
}

/// The type or kind of the term in `text`.
pub(crate) fn type_of(database: &mut Database<'_>, text: &str) -> Reply<String> {
    pose(database, text, |database, job, query| {
        // What looks like the name of a proof is a variable with its type.
        let term = TermTokens { first: 0, ..query.goal };
        let explicit = job.definition(None, term, Intent::Abbreviation, job.arena)?;
        let style = Style { width: database.width(), ..Style::SOURCE };
        let mut printer = Printer::closed(job.scope, job.arena, job.fuel, style);
        let (_, classifier) = printer.enter_implicit(explicit.classifier, explicit.implicit);
        let text = printer.term(classifier);
        job.check_fuel().map(|()| text)
    })
}

/// The families claimed total that can give the type in `text`, each with its arguments.
pub(crate) fn find(database: &mut Database<'_>, text: &str) -> Reply<Vec<String>> {
    pose(database, text, |database, job, query| {
        let (wanted, claims) = (job.wanted_type(query.goal)?, claims(database, job.scope.position));
        let call = |Lemma { family, .. }| {
            let parameters =
                parameters(database, job, (family, claims.get(&family)), database.width())?;
            Some(format!("{} {}", job.scope.name(family), parameters.arguments.join(" ")))
        };
        let found = lemmas(database, job, &claims, &wanted, &Surroundings::default())
            .into_iter()
            .filter_map(call)
            .collect();
        job.check_fuel().map(|()| found)
    })
}

/// The constant that `text` names.
pub(crate) fn constant(database: &mut Database<'_>, text: &str) -> Reply<Constant> {
    named(database, text, |database, job, id| {
        let (names, span) = (ExplicitNames::new(job.scope.interner), database.names[id].span);
        print_constant(database, id, id, &names, Reconstruction { span, ..job })
    })
}

/// Does `work` for the constant that `text` names.
fn named<T>(
    database: &mut Database<'_>,
    text: &str,
    work: impl for<'a> FnOnce(&'a Database<'a>, Reconstruction<'a>, ConstId) -> Result<T, Failure>,
) -> Reply<T> {
    pose(database, text, |database, job, _| {
        let [first, _dot] = job.module.tokens[..] else { return Err(not_a_name(job.span)) };
        let TokenKind::Name(symbol, _) = first.kind else { return Err(not_a_name(job.span)) };
        work(database, job, job.scope.constant(Name { symbol, span: job.span })?)
    })
}

/// Does `work` for `text`, read as a query that stands after all declarations.
fn pose<T>(
    database: &mut Database<'_>,
    text: &str,
    work: impl for<'a> FnOnce(&'a Database<'a>, Reconstruction<'a>, &Query) -> Result<T, Failure>,
) -> Reply<T> {
    let (file, position) = (database.modules.len() as u32, database.end());
    database.sources.push(source(QUESTION_SOURCE, text));
    let text = database.sources[file as usize].text();
    database.modules.push(Arc::new(parse_query(FileId(file), text, &database.store.interner)));
    let first = database.names.cutoff(position);
    database.items.push(Item { module: file, index: 0, first, is_ordinary: false });

    let declaration = database.declaration(position).1;
    let result = match &declaration.kind {
        DeclarationKind::Query(query) => database.job(position, |job| work(database, job, query)),
        DeclarationKind::Malformed { error, .. } => Err(error.clone().into()),
        _ => unreachable!("`parse_query` gives a query or an error"),
    };
    let reply = result.map_err(|failure| {
        let diagnostics = match failure {
            Failure::Poisoned => vec![unanswered(database, declaration.span)],
            _ => explain(database, position, failure, &mut { SUGGESTIONS }),
        };
        Unanswered { diagnostics, sources: database.sources.clone() }
    });
    database.items.pop();
    database.modules.pop();
    database.sources.pop();
    reply
}

/// In a file, these causes have been reported elsewhere. A question must get its own reply.
fn unanswered(database: &Database<'_>, span: Span) -> Diagnostic {
    if database.options.is_cancelled() {
        return Diagnostic::unverified("cancelled", "the search was interrupted");
    }
    Diagnostic::unverified("failed-dependency", "this depends on a declaration that failed")
        .with_label(span, "not answered")
}

fn not_a_name(span: Span) -> Failure {
    Diagnostic::error("not-a-name", "expected the name of a constant").with_label(span, "").into()
}
