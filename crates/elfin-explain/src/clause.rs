//! The words for a fault in one clause, or between two.

use elfin_kernel::{Closure, ConstId, Head};
use elfin_print::Scope;
use elfin_syntax::Diagnostic;
use elfin_totality::{
    ClauseId, Flow, Hypotheses, MetaContext, Part, Problem, Quantifier, Stricter, UnmatchedContext,
    WarningKind,
};

use crate::directive::{defined_family, describe_argument, lacks};
use crate::goal::add_goals;
use crate::order::{self, LISTED};
use crate::stricter;
use crate::wording::Wording;

/// A clause or a block, in a sentence. An anonymous clause goes by its family.
pub fn describe_clause(scope: Scope<'_>, clause: ConstId) -> String {
    match (scope.name(clause), scope.signature.get(clause)) {
        ("-" | "_", Some(constant)) => format!("this clause of `{}`", scope.name(constant.family)),
        (name, _) => format!("`{name}`"),
    }
}

/// A problem in one part of a clause or a block.
pub fn explain<'a>(wording: Wording<'a>, part: Part, problem: Problem<'a>) -> Diagnostic {
    let (scope, name) = (wording.scope, |id| wording.name(id));
    let (clause, here) = (describe_clause(scope, part.declaration), wording.source.part_span(part));
    let (diagnostic, claim) = match problem {
        Problem::Undeclared(needed, family) => {
            let label = format!("{clause} uses it here");
            (lacks(needed, name(family)).with_label(here, label), "needed for this directive")
        }
        Problem::DefinedFamily(definition) => {
            (defined_family(scope, definition, here), "while checking this directive")
        }
        Problem::IllModed { variable, is_ground, flow, family, explicit } => {
            let subject = scope
                .binder_name(variable)
                .map_or("an omitted term".into(), |it| format!("`{it}`"));
            let argument = format!("{} of `{}`", describe_argument(explicit), name(family));
            let (code, property) =
                if is_ground { ("not-unique", "unique") } else { ("not-ground", "ground") };
            let (role, remedy) = match flow {
                Flow::Input => ("an input", "an earlier premise"),
                Flow::Output => ("an output", "a premise"),
            };
            let source = if is_ground { "a unique output" } else { "an output" };
            let diagnostic =
                Diagnostic::error(code, format!("{subject} may not be {property} in {clause}"))
                    .with_label(here, format!("it occurs in {argument}, which is {role}"))
                    .with_note(format!(
                        "it must occur strictly in an input of the head, or in {source} of {remedy}"
                    ));
            (diagnostic, "the modes are declared here")
        }
        Problem::OutsideWorlds(context) => {
            let message = format!("{clause} calls `{}` outside its worlds", name(context.callee));
            let label = format!("no block matches `{}`", show(wording, &context.unmatched));
            let diagnostic = Diagnostic::error("world-violation", message).with_label(here, label);
            (list_blocks(wording, &context, diagnostic), "while checking these worlds")
        }
        Problem::NotSubsumed(block, context) => {
            let (callee, theirs) = (name(context.callee), name(block));
            let message = format!("the worlds of `{callee}` do not allow the block `{theirs}`");
            let diagnostic = Diagnostic::error("world-subsumption", message)
                .with_label(here, format!("{clause} calls it here"))
                .with_note(format!(
                    "in `{theirs}`, no block matches `{}`",
                    show(wording, &context.unmatched)
                ));
            (list_blocks(wording, &context, diagnostic), "these worlds have that block")
        }
        Problem::NoDecrease(callee, inequality) => {
            let message = format!("the call to `{}` in {clause} may not terminate", name(callee));
            (
                order::not_decreasing(wording, &inequality, message, here),
                "the order is declared here",
            )
        }
        Problem::NoReduction(family, inequality) => {
            let message = format!("{clause} may break the `%reduces` of `{}`", name(family));
            (
                order::not_reducing(wording, &inequality, message, here),
                "while checking this directive",
            )
        }
        Problem::CallsBack { assumed, callee } => {
            let (assumed, callee) = (name(assumed), name(callee));
            let message = format!("the call to `{callee}` in {clause} may not terminate");
            let diagnostic = Diagnostic::error("not-decreasing", message)
                .with_label(
                    here,
                    format!("a clause for `{assumed}` that calls `{callee}` is assumed here"),
                )
                .with_note("list both families in one directive");
            (diagnostic, "while checking this directive")
        }
        Problem::CallsLater(callee) => {
            let callee = name(callee);
            let message = format!("the call to `{callee}` in {clause} may not terminate");
            let label = format!("`{callee}` is claimed to terminate only later");
            let diagnostic = Diagnostic::error("not-decreasing", message);
            (diagnostic.with_label(here, label), "the order is declared here")
        }
        Problem::NoInhabitant(hole, context) => {
            let mut printer = wording.printer(&context);
            let written = scope.binder_name(context.hole_binder(hole)).map(str::to_owned);
            let variable = written
                .unwrap_or_else(|| printer.term(context.arena.leaf(Head::Hole(hole)).into()));
            let classifier = printer.term(context.hole_type(hole).1);
            let message = format!("not verified: `{variable}` gets no value in {clause}");
            let diagnostic = Diagnostic::unverified("no-inhabitant", message)
                .with_label(here, format!("no term of type `{classifier}` was found for it"))
                .with_note(format!(
                    "a derivation needs one: write it in place of `{variable}`, or get it \
                         from an input or a premise"
                ));
            (stricter::note(Stricter::Inhabitant, diagnostic), "claimed total here")
        }
        Problem::SearchDiffers(WarningKind::UnusedAssumption(family)) => {
            let family = name(family);
            let message = format!("a query that uses {clause} may find no answer");
            let label = format!("something depends on this premise's assumption of `{family}`");
            let diagnostic = Diagnostic::warning("search-differs", message)
                .with_label(here, label)
                .with_note("search does not use such an assumption, though a derivation may");
            (diagnostic, "this holds of derivations")
        }
        Problem::SearchDiffers(WarningKind::UnknownDerivation(family)) => {
            let message = format!("a query that uses {clause} may have answers that differ");
            let label = format!("this derivation of `{}` may get no value", name(family));
            let diagnostic = Diagnostic::warning("search-differs", message)
                .with_label(here, label)
                .with_note("search then gives an answer for which there may be no derivation");
            (diagnostic, "this holds of derivations")
        }
        Problem::Unfinished(goals, problem) => {
            let error = explain(wording, part, *problem);
            return add_goals(wording, (part.declaration, &clause), &goals, error);
        }
        Problem::Stricter(rule, problem) => {
            return stricter::note(rule, explain(wording, part, *problem));
        }
    };
    diagnostic.with_label(wording.directive, claim)
}

/// Two clauses of a `%unique` family that both match `inputs`.
pub fn overlap<'a>(
    wording: Wording<'a>,
    family: ConstId,
    [first, second]: [ClauseId; 2],
    inputs: &[Closure<'a>],
    context: &MetaContext<'a>,
) -> Diagnostic {
    let (name, mut printer) = (|id| wording.name(id), wording.printer(context));
    let inputs: Vec<_> = inputs.iter().map(|&input| printer.term(input)).collect();
    let span = |ClauseId { declaration, parameter }| match parameter {
        Some(quantifier) => wording.source.part_span(Part { declaration, quantifier }),
        None => wording.source.declaration_span(declaration),
    };
    let both = match [first, second].map(|it| name(it.declaration)) {
        ["-" | "_", "-" | "_"] => format!("two clauses of `{}`", name(family)),
        ["-" | "_", named] | [named, "-" | "_"] => {
            format!("`{named}` and a clause of `{}`", name(family))
        }
        [one, other] => format!("`{one}` and `{other}`"),
    };
    let message = format!("{both} may apply to the same inputs");
    let note = (!inputs.is_empty()).then(|| format!("both match: {}", inputs.join(", ")));
    let mut diagnostic = Diagnostic::error("overlapping-clauses", message)
        .with_label(wording.directive, format!("`{}` is claimed unique here", name(family)))
        .with_label(span(first), "")
        .with_label(span(second), "");
    diagnostic.notes.extend(note);
    diagnostic
}

/// `{x₁:A₁} … {xₙ:Aₙ}`
fn show<'a>(wording: Wording<'a>, hypotheses: &Hypotheses<'a>) -> String {
    let mut printer = wording.printer(&hypotheses.context);
    let show = |it: &Quantifier<'a>| {
        let classifier = printer.term(it.domain);
        format!("{{{}:{classifier}}}", printer.term(it.variable.into()))
    };
    hypotheses.declarations.iter().map(show).collect::<Vec<_>>().join(" ")
}

fn list_blocks<'a>(
    wording: Wording<'a>,
    context: &UnmatchedContext<'a>,
    mut diagnostic: Diagnostic,
) -> Diagnostic {
    let callee = wording.name(context.callee);
    let tried = |(block, parameters): &(_, Hypotheses<'a>)| {
        format!("tried `{}`: {}", wording.name(*block), show(wording, parameters))
    };
    diagnostic.notes.extend(context.tried.iter().take(LISTED).map(tried));
    match context.tried.len() {
        0 => diagnostic.with_note(format!("the worlds of `{callee}` have no block")),
        1..=LISTED => diagnostic,
        count => diagnostic.with_note(format!("tried {} more blocks", count - LISTED)),
    }
}
