//! The theorems of a development as users see them: each with its status and its statement in
//! words, and a diagnostic for a certificate that is refused or lacking.

use elfin_certify::{Refusal, Statement};
use elfin_elab::limit_reached;
use elfin_print::{Printer, Style};
use elfin_syntax::{DeclarationId, Diagnostic, Span};
use elfin_totality::{Discrepancy, Standing, Status};

use crate::database::Database;
use crate::findings::{Log, Theorem};

/// Logs the theorems, and the certificates that were refused for no known reason.
pub(crate) fn report(
    database: &Database<'_>,
    log: &mut Log,
    (standings, discrepancies): (Vec<Standing>, Vec<Discrepancy>),
) {
    let span = |position| database.declaration(position).1.span;
    let name = |family| database.scope(DeclarationId::FIRST).name(family);
    for it in discrepancies {
        log.failures.push((it.position, refused(it, name(it.family), span(it.position)).into()));
    }
    let in_words = |number: usize| {
        let Standing { position, statement, .. } = &standings[number];
        statement.as_ref().map(|it| in_words(database, *position, it)).unwrap_or_default()
    };
    let wanted = if database.options.statements { standings.len() } else { 0 };
    let mut statements = database.platform.map(wanted, usize::MAX, in_words).into_iter();
    log.found.standings.extend_from_slice(&standings[..wanted]);
    for Standing { position, family, status, rests_on, .. } in standings {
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
            statement: statements.next().unwrap_or_default(),
            rests_on: rests_on.into_iter().map(|it| database.locate(span(it))).collect(),
        });
    }
}

/// The statement that the checker of certificates proves, with the names in force at `position`.
fn in_words(database: &Database<'_>, position: DeclarationId, statement: &Statement) -> String {
    let Statement { family, worlds, claim } = statement;
    database.job(position, |job| {
        let style = Style { width: 10_000, ..Style::SOURCE };
        let mut printer = Printer::closed(job.scope, job.arena, job.fuel, style);
        let variables = printer.enter_all(database.signature[*family].classifier);
        let listed = |is_input: bool| {
            let chosen = variables.iter().enumerate().filter(|it| claim.is_input(it.0) == is_input);
            chosen
                .map(|(_, (name, classifier))| format!("{name} : {classifier}"))
                .collect::<Vec<_>>()
        };
        let (inputs, outputs) = (listed(true), listed(false));
        let blocks: Vec<_> = worlds.iter().map(|&it| job.scope.name(it).to_owned()).collect();
        let mut words = match blocks.len() {
            0 => "in the empty context".to_owned(),
            1 => format!("in every context made of the block {}", blocks[0]),
            _ => format!("in every context made of the blocks {}", list(&blocks)),
        };
        if !inputs.is_empty() {
            words += &format!(", for all {}", list(&inputs));
        }
        let atom = job.arena.leaf(elfin_kernel::Head::Const(*family));
        let derivation = printer.term(printer.apply_to_entered(atom));
        match outputs.len() {
            0 => format!("{words}, there is a derivation of {derivation}"),
            1 => format!("{words}, there is {} such that {derivation}", outputs[0]),
            _ => format!("{words}, there are {} such that {derivation}", list(&outputs)),
        }
    })
}

/// `a, b and c`
fn list(items: &[String]) -> String {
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
