//! The theorems of a development as users see them: each with its status and its statement in
//! words, and a diagnostic for a certificate that is refused or lacking.

use elfin_certify::{Refusal, Statement};
use elfin_elab::limit_reached;
use elfin_kernel::ConstId;
use elfin_print::{Printer, Style};
use elfin_syntax::{DeclarationId, Diagnostic, Mode, Span};
use elfin_totality::{Discrepancy, Standing, Status};

use crate::database::Database;
use crate::findings::{Log, Theorem};
use crate::meta::Judged;

/// What has come of the `%prove`s and the `%establish`es.
#[derive(Default)]
pub(crate) struct Established {
    pub theorems: Vec<Existence>,
    pub discrepancies: Vec<Discrepancy>,
}

/// The theorem of such a directive. It says that outputs exist, and not that its family holds.
pub(crate) struct Existence {
    pub position: DeclarationId,
    pub family: ConstId,
    /// There are none if the directive was refused.
    pub modes: Option<Vec<Mode>>,
    /// The alternatives of its `forallG`.
    pub contexts: Vec<String>,
    pub proof: Vec<String>,
    pub status: Status,
    pub rests_on: Vec<DeclarationId>,
}

/// Logs the theorems, and the certificates that were refused for no known reason.
pub(crate) fn report(
    database: &Database<'_>,
    log: &mut Log,
    (standings, discrepancies): Judged,
    established: Established,
) {
    let span = |position| database.declaration(position).1.span;
    let name = |family| database.scope(DeclarationId::FIRST).name(family);
    for it in discrepancies.into_iter().chain(established.discrepancies) {
        log.failures.push((it.position, refused(it, name(it.family), span(it.position)).into()));
    }
    let in_words = |number: usize| {
        let Standing { position, statement, .. } = &standings[number];
        statement.as_ref().map(|it| total_in_words(database, *position, it)).unwrap_or_default()
    };
    let wanted = if database.options.statements { standings.len() } else { 0 };
    let mut statements = database.platform.map(wanted, usize::MAX, in_words).into_iter();
    let mut all: Vec<_> = (standings.into_iter())
        .map(|it| (it, statements.next().unwrap_or_default(), Vec::new()))
        .collect();
    for it in established.theorems {
        let words = database.options.statements.then(|| existence_in_words(database, &it));
        let Existence { position, family, proof, status, rests_on, .. } = it;
        let standing = Standing { position, family, statement: None, status, rests_on };
        all.push((standing, words.flatten().unwrap_or_default(), proof));
    }
    all.sort_by_key(|it| it.0.position);
    log.found.theorems.reserve(all.len());
    log.found
        .standings
        .extend(all.iter().filter(|_| database.options.statements).map(|it| it.0.clone()));
    for (Standing { position, family, status, rests_on, .. }, statement, proof) in all {
        if database.options.needs_certificates
            && matches!(status, Status::Verified | Status::Assumed)
        {
            let causes = rests_on.iter().filter(|&&it| it != position).map(|&it| span(it));
            log.failures
                .push((position, uncertified(name(family), status, span(position), causes).into()));
        }
        log.found.theorems.push(Theorem {
            location: database.locate(span(position)),
            name: name(family).into(),
            status,
            statement,
            rests_on: rests_on.into_iter().map(|it| database.locate(span(it))).collect(),
            proof,
        });
    }
}

/// The statement that the checker of certificates proves, with the names in force at `position`.
fn total_in_words(database: &Database<'_>, position: DeclarationId, it: &Statement) -> String {
    let Statement { family, worlds, claim } = it;
    let scope = database.scope(position);
    let blocks: Vec<_> = worlds.iter().map(|&it| scope.name(it).to_owned()).collect();
    let (words, outputs, derivation) =
        quantified(database, position, *family, &blocks, |it| claim.is_input(it));
    match outputs.len() {
        0 => format!("{words}, there is a derivation of {derivation}"),
        1 => format!("{words}, there is {} such that {derivation}", outputs[0]),
        _ => format!("{words}, there are {} such that {derivation}", list(&outputs)),
    }
}

fn existence_in_words(database: &Database<'_>, it: &Existence) -> Option<String> {
    let modes = it.modes.as_ref()?;
    let (words, outputs, _) =
        quantified(database, it.position, it.family, &it.contexts, |at| modes[at] == Mode::Input);
    Some(match outputs.len() {
        0 => format!("{words}, nothing is claimed"),
        1 => format!("{words}, there is {}", outputs[0]),
        _ => format!("{words}, there are {}", list(&outputs)),
    })
}

/// The words for the contexts and the inputs of `family`, its outputs, and the family applied to
/// all its arguments.
fn quantified(
    database: &Database<'_>,
    position: DeclarationId,
    family: ConstId,
    blocks: &[String],
    is_input: impl Fn(usize) -> bool,
) -> (String, Vec<String>, String) {
    database.job(position, |job| {
        let style = Style { width: 10_000, ..Style::SOURCE };
        let mut printer = Printer::closed(job.scope, job.arena, job.fuel, style);
        let variables = printer.enter_all(database.signature[family].classifier);
        let listed = |are_inputs: bool| {
            let chosen = variables.iter().enumerate().filter(|it| is_input(it.0) == are_inputs);
            chosen
                .map(|(_, (name, classifier))| format!("{name} : {classifier}"))
                .collect::<Vec<_>>()
        };
        let (inputs, outputs) = (listed(true), listed(false));
        let mut words = match blocks.len() {
            0 => "in the empty context".to_owned(),
            1 => format!("in every context made of the block {}", blocks[0]),
            _ => format!("in every context made of the blocks {}", list(blocks)),
        };
        if !inputs.is_empty() {
            words += &format!(", for all {}", list(&inputs));
        }
        let atom = job.arena.leaf(elfin_kernel::Head::Const(family));
        (words, outputs, printer.term(printer.apply_to_entered(atom)).to_string())
    })
}

/// `a, b and c`
pub(crate) fn list(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// The diagnostic for a theorem that passes, but not the strict gate.
fn uncertified(
    name: &str,
    status: Status,
    span: Span,
    causes: impl Iterator<Item = Span>,
) -> Diagnostic {
    let reason = match status {
        Status::Verified => "a constraint domain takes part, so it has no certificate",
        _ => "it is assumed",
    };
    let diagnostic = Diagnostic::unverified("uncertified", format!("`{name}` is not certified"));
    causes.fold(diagnostic.with_label(span, reason), |it, cause| {
        it.with_label(cause, "it rests on this")
    })
}

/// The error for a certificate that was refused although the other checks passed.
fn refused(discrepancy: Discrepancy, name: &str, span: Span) -> Diagnostic {
    if let Some(limit) = discrepancy.limit() {
        return limit_reached(limit, span);
    }
    let reason = match discrepancy.refusal {
        Refusal::Statement | Refusal::Domain => "its statement is not well formed",
        Refusal::Malformed => "a step does not apply to its goal",
        Refusal::Typing(_) => "the kernel refused one of its terms",
        Refusal::OpenGoal => "a case is left open",
        Refusal::OtherInputs => "a clause is used for inputs that it does not match",
        Refusal::Subordination => "an assumption breaks subordination",
        Refusal::Worlds => "a call is outside the worlds of its lemma",
        Refusal::Measure => "a recursive call is not on a smaller argument",
        Refusal::Conclusion => "what it claims does not follow in one case",
        Refusal::Unproved => "it calls a lemma that is not proved before it",
    };
    Diagnostic::error("internal-error", format!("the certificate of `{name}` was refused"))
        .with_label(span, reason)
        .with_note(
            "the other checks passed, so this is a bug in elfin, and the claim is not verified",
        )
}
