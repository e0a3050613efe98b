//! Puts the faults of `elfin-totality` into words. **Internal**: use the crate `elfin`.
//!
//! A [`Fault`] is a value with terms and goals in it. This is the one place where it becomes a
//! [`Diagnostic`], in the author's names and notation.

mod case;
mod clause;
mod coverage;
mod directive;
mod display;
mod goal;
pub mod lint;
mod naming;
mod order;
mod stricter;
mod weight;
mod wording;

use elfin_elab::{Source, limit_reached};
use elfin_syntax::{DeclarationId, Diagnostic, Severity};
use elfin_totality::{Fault, FaultKind, Remark, Reporter};

pub use display::has_judgement;
pub use naming::CaseNames;
pub use weight::failures;
use wording::Wording;

/// Reports each fault of a development as a diagnostic.
#[derive(Clone, Copy)]
pub struct Explainer<'s>(pub Source<'s>);

impl Reporter for Explainer<'_> {
    type Report = Diagnostic;

    fn report<'a>(&'a self, position: DeclarationId, fault: Fault<'a>) -> Diagnostic {
        let (source, severity) = (self.0, fault.severity());
        let diagnostic = explain(
            Wording { source, scope: source.scope_at(position), directive: fault.directive },
            fault,
        );
        debug_assert_eq!(diagnostic.severity, severity);
        diagnostic
    }
}

fn explain<'a>(outer: Wording<'a>, Fault { kind, directive, remarks }: Fault<'a>) -> Diagnostic {
    let wording = Wording { directive, ..outer };
    let reason = |fault| explain(wording, fault).message;
    let diagnostic = match kind {
        FaultKind::Directive(fault) => directive::explain(fault, wording.scope, directive),
        FaultKind::InClause(part, problem) => {
            let diagnostic = clause::explain(wording, part, *problem);
            stricter::note_block(diagnostic, wording.is_block(part.declaration))
        }
        FaultKind::Overlap { family, clauses, inputs, context } => {
            clause::overlap(wording, family, clauses, &inputs, &context)
        }
        FaultKind::MissingInputs { family, cases, worlds } => coverage::inputs(
            wording,
            family,
            &case::print_all(wording, family, cases, &reason),
            worlds,
        ),
        FaultKind::MissingOutputs { premise, family, cases } => coverage::outputs(
            wording,
            premise,
            family,
            &case::print_all(wording, family, cases, &reason),
        ),
        FaultKind::OutputNotFree { premise, family, output, context } => {
            coverage::not_free(wording, &mut context.fork(), premise, family, output)
        }
        FaultKind::TooManySplits(family, limit) => {
            coverage::too_many_splits(wording, family, limit)
        }
        FaultKind::Limit(limit) => limit_reached(limit, directive),
    };
    remarks.into_iter().fold(diagnostic, |diagnostic, it| add_remark(wording, diagnostic, it))
}

fn add_remark(wording: Wording<'_>, mut diagnostic: Diagnostic, remark: Remark) -> Diagnostic {
    let declaration = |id| wording.source.declaration_span(id);
    match remark {
        Remark::Stricter(rule) => stricter::note(rule, diagnostic),
        Remark::NonNumeral(constant) => {
            diagnostic.with_label(declaration(constant), "this is ground, but no numeral")
        }
        Remark::ReplacedModes { family, declared, caller } => {
            diagnostic.labels.retain(|label| label.span != wording.directive);
            let name = wording.name(family);
            diagnostic
                .with_label(declared, "these modes have been replaced")
                .with_label(declaration(caller), "but this clause still rests on them")
                .with_note(format!("declare a second family for the other modes of `{name}`"))
        }
        Remark::ReliedOn(_, claim) if diagnostic.labels.iter().any(|it| it.span == claim) => {
            diagnostic
        }
        Remark::ReliedOn(family, claim) => {
            let label = format!("a search for `{}` can use that clause", wording.name(family));
            diagnostic.with_label(claim, label)
        }
        Remark::OfSearchOnly => of_search_only(diagnostic),
        Remark::PassingOrder(order) => {
            let directive = order::directive(wording, &order);
            diagnostic.with_note(format!("this order passes: `{directive}`"))
        }
    }
}

/// What an error in a `%clause` becomes where every claim stays true of derivations.
fn of_search_only(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, code: "search-differs", ..diagnostic }.with_note(
        "a `%clause` adds no derivation, so the directive stays true of those, but a query that \
         uses the clause may not keep to it",
    )
}
