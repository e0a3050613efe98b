//! The words for what coverage finds.

use elfin_kernel::{ConstId, Head};
use elfin_syntax::{Diagnostic, Goal, Insertion, Span};
use elfin_totality::{BoundOutput, Demand, MissingCase, Part};
use elfin_unify::Solver;
use rustc_hash::FxHashSet;

use crate::case::{PrintedCase, PrintedNearMiss};
use crate::display::{Ascribe, Display};
use crate::goal::declarations;
use crate::stricter;
use crate::wording::{MESSAGE, Wording, words};

/// A message lists this many cases. All that were found are among its insertions.
const LISTED: usize = 20;

/// This many of those show what is given and what is owed. The goals have that for all.
const DETAILED: usize = 8;

/// Among this many cases, it looks for clauses that nearly cover one.
const EXPLAINED: usize = 3;

/// Some inputs of `family` match no clause. New clauses can go before its `worlds`.
pub fn inputs(
    wording: Wording<'_>,
    family: ConstId,
    cases: &[PrintedCase],
    worlds: Option<Span>,
) -> Diagnostic {
    let message = format!("`{}` does not cover all inputs", wording.name(family));
    let mut error =
        Diagnostic::error("missing-case", message).with_label(wording.directive, "claimed here");
    // The parameters of several blocks may have come to one clause.
    let mut seen = FxHashSet::default();
    let distinct: Vec<_> =
        cases.iter().filter(|&it| seen.insert((&it.text, &it.parameters))).collect();
    let (unwritable, distinct): (Vec<_>, Vec<_>) =
        distinct.into_iter().partition(|case| hidden_name(&case.text).is_some());
    let (clauses, assumptions): (Vec<_>, Vec<_>) =
        distinct.iter().copied().partition(|case| case.parameters.is_empty());
    let (repeated, clauses): (Vec<_>, Vec<_>) = clauses.into_iter().partition(|it| it.is_repeated);
    let as_clause = |case: &PrintedCase| format!("- : {}.", case.text);
    let mut add_list = |heading, listed: &[&PrintedCase], text: &dyn Fn(&PrintedCase) -> String| {
        let item = |(number, &case): (usize, &&PrintedCase)| match number < DETAILED {
            true => text(case) + &given_and_owed(case),
            false => text(case),
        };
        let items: Vec<_> = listed.iter().enumerate().map(item).collect();
        error.notes.extend(list(heading, &items, cases.len() >= MissingCase::MAX));
    };
    add_list("add a clause for:", &clauses, &as_clause);
    add_list("a clause that is there proves only a part of:", &repeated, &as_clause);
    add_list("add an assumption to the block for:", &assumptions, &|it| {
        with_parameters(wording, it)
    });
    let texts: Vec<_> = unwritable.iter().map(|case| case.text.clone()).collect();
    error.notes.extend(list(
        "no clause can be written for:",
        &texts,
        cases.len() >= MissingCase::MAX,
    ));
    if let Some(name) = texts.iter().find_map(|text| hidden_name(text)) {
        error.notes.push(format!(
            "`%{name}%` is an earlier `{name}` that a second declaration hides, so no clause can \
             name it: rename or remove one of the two"
        ));
    }
    for case in &distinct {
        error.goals.extend(case.owed.iter().map(|(_, classifier)| Goal {
            span: None,
            case: Some(case.text.clone()),
            classifier: classifier.clone(),
            context: case.given.clone(),
        }));
    }
    if let Some((owed, constructor)) = cases.iter().find_map(|case| case.unfit.as_ref()) {
        error.notes.push(format!(
            "the claim looks false: only `{}` could prove `{owed}`, and nothing that is given \
             makes it fit",
            wording.name(*constructor)
        ));
    }
    // The family is frozen by its `%worlds`, and everything in the cases is declared before that.
    if let Some(before) = worlds {
        error
            .insertions
            .extend(clauses.into_iter().map(as_clause).map(|text| Insertion { before, text }));
    }
    explain(wording, error, cases)
}

/// The printer writes a constant whose name has been declared again as `%name%`.
fn hidden_name(text: &str) -> Option<&str> {
    words(text).find_map(|word| word.strip_prefix('%')?.strip_suffix('%'))
}

/// What a case has and what it must produce, as lines of comment to follow it.
fn given_and_owed(case: &PrintedCase) -> String {
    let owed = case.owed.iter().map(|(name, classifier)| match name {
        Some(name) => format!("{name} : {classifier}"),
        None => classifier.clone(),
    });
    let mut text = String::new();
    for (mut heading, lines) in [("given", declarations(&case.given)), ("owed", owed.collect())] {
        for line in lines {
            text += &format!("\n    % {:5} {line}", std::mem::take(&mut heading));
        }
    }
    text
}

/// A premise that calls `family` does not accept some of its outputs.
pub fn outputs(
    wording: Wording<'_>,
    premise: Part,
    family: ConstId,
    cases: &[PrintedCase],
) -> Diagnostic {
    let message =
        format!("this premise does not accept every output of `{}`", wording.name(family));
    let mut error =
        about_premise(wording, "missing-output", message, premise, "the premise may fail");
    let calls: Vec<_> = cases.iter().map(|case| with_parameters(wording, case)).collect();
    error.notes.extend(list("it may also return:", &calls, cases.len() >= MissingCase::MAX));
    let remedy = "return into a new variable, and tell its cases apart in a lemma that takes it as \
                  an input";
    explain(wording, error, cases).with_note(remedy)
}

/// A premise returns into a variable that may have a value already.
pub fn not_free<'a>(
    wording: Wording<'a>,
    solver: &mut Solver<'a>,
    premise: Part,
    family: ConstId,
    BoundOutput { variable, position, output }: BoundOutput<'a>,
) -> Diagnostic {
    let mut display = Display::new(wording.scope, solver, &[]);
    let output = display.term(output, Ascribe::None);
    let mut printer = display.printer(MESSAGE);
    let name = printer.term(display.solver.arena.leaf(Head::Hole(variable)).into());
    let is_implicit = position < wording.scope.signature[family].implicit as usize;
    let which = if is_implicit { "an implicit output" } else { "an output" };
    let message = format!("`{name}` is not free in {which} of `{}`", wording.name(family));
    let label = format!("`{name}` may have a value before this premise runs");
    let output = printer.term(output.into());
    about_premise(wording, "output-not-free", message, premise, &label)
        .with_note(format!("the premise fails unless its result is `{output}`"))
        .with_note("return into a new variable, and prove in a lemma that the two are equal")
}

fn about_premise(
    wording: Wording<'_>,
    code: &'static str,
    message: String,
    premise: Part,
    label: &str,
) -> Diagnostic {
    let error =
        Diagnostic::error(code, message).with_label(wording.source.part_span(premise), label);
    let error = error.with_label(wording.directive, "claimed total here");
    stricter::note_block(error, wording.is_block(premise.declaration))
}

/// The search for the cases of `family` gave up at `limit`.
pub fn too_many_splits(wording: Wording<'_>, family: ConstId, limit: u64) -> Diagnostic {
    let message = format!("the cases of `{}` take too many splits", wording.name(family));
    Diagnostic::unverified("split-limit", message)
        .with_label(wording.directive, "not verified")
        .with_note(format!("`--max-splits` raises the limit of {limit}"))
}

fn list(heading: &str, items: &[String], is_cut_short: bool) -> Option<String> {
    let mut lines = vec![heading.to_owned()];
    lines.extend(items.iter().take(LISTED).map(|item| format!("  {item}")));
    if items.len() > LISTED {
        let bound = if is_cut_short { "at least " } else { "" };
        lines.push(format!("  % and {bound}{} more", items.len() - LISTED));
    }
    (!items.is_empty()).then(|| lines.join("\n"))
}

fn with_parameters(wording: Wording<'_>, case: &PrintedCase) -> String {
    let origin =
        |(name, block): &(String, ConstId)| format!("`{name}` from `{}`", wording.name(*block));
    match case.parameters.iter().map(origin).collect::<Vec<_>>().join(" and ").as_str() {
        "" => case.text.clone(),
        origins => format!("{}, with {origins}", case.text),
    }
}

/// Adds the reasons why a case that looks covered or impossible is neither.
fn explain(wording: Wording<'_>, mut error: Diagnostic, cases: &[PrintedCase]) -> Diagnostic {
    let mut blamed = Vec::new();
    for case in cases.iter().take(EXPLAINED) {
        let Some(near) = case.near.as_ref().filter(|near| !blamed.contains(&near.clause)) else {
            continue;
        };
        blamed.push(near.clause);
        if let Some(clause) = near.clause {
            let label = match near.is_implicit {
                true => "reconstruction made this clause more special than it looks",
                false => "this clause is too special",
            };
            error = error.with_label(wording.source.declaration_span(clause), label);
        }
        error = error.with_note(near_miss(wording, case, near));
    }
    if let Some((case, stuck)) = cases.iter().find_map(|it| Some((&it.text, it.stuck.as_ref()?))) {
        error = error.with_note(format!(
            "in `{case}`, the variable `{stuck}` cannot be split: one of its cases has an \
             equation outside the pattern fragment"
        ));
    }
    if let Some((rule, note)) = cases.iter().find_map(|case| case.difference.clone()) {
        error.notes.extend(note);
        error = stricter::note(rule, error);
    }
    error
}

fn near_miss(wording: Wording<'_>, case: &PrintedCase, near: &PrintedNearMiss) -> String {
    let subject = match near.clause.map(|clause| wording.name(clause)) {
        None => "the premise".to_owned(),
        Some("_" | "-") => "the clause".to_owned(),
        Some(name) => format!("`{name}`"),
    };
    let demand = match &near.demand {
        Demand::Equal(first, second) => format!("needs `{first}` and `{second}` to be the same"),
        Demand::Form(term, form) => format!("needs `{term}` to have the form `{form}`"),
        Demand::Independent(term, bound) => format!("needs `{term}` not to depend on `{bound}`"),
        Demand::Pattern(term) => format!("matches `{term}` with a term that is not a pattern"),
    };
    let cause = if near.is_implicit { " in its implicit arguments it" } else { " it" };
    let mut note = format!("{subject} nearly covers `{}`, but{cause} {demand}", case.text);
    if !near.types.is_empty() {
        note += &format!(", where:\n  {}", near.types.join("\n  "));
    }
    note
}
