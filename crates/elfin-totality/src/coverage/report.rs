//! The wording of what coverage finds.

use elfin_elab::{Printer, Style};
use elfin_kernel::{ConstId, Head};
use elfin_syntax::{Diagnostic, Insertion};
use elfin_unify::Solver;
use rustc_hash::FxHashSet;

use super::display::{Ascribe, Display};
use super::freeness::Taken;
use super::missing::{Demand, Missing, NearMiss};
use super::search::{MAX_MISSING, Verdict};
use super::tree::SplitTree;
use crate::job::{Checked, Job};

/// A message lists this many cases. All that were found are among its insertions.
const LISTED: usize = 20;

/// Where a premise is written: a constant or a block, and the number of a quantifier in it.
#[derive(Clone, Copy)]
pub struct Place(pub ConstId, pub usize);

/// The verdict on the inputs of `family`.
pub fn inputs<'a>(job: &Job<'_>, family: ConstId, verdict: Verdict<'a>) -> Checked<SplitTree<'a>> {
    let cases = match missing_cases(job, family, verdict)? {
        Ok(tree) => return Ok(tree),
        Err(cases) => cases,
    };
    let message = format!("`{}` does not cover all inputs", job.name(family));
    let mut error = Diagnostic::error("missing-case", message).with_label(job.span, "claimed here");
    let (clauses, assumptions): (Vec<_>, Vec<_>) =
        cases.iter().partition(|case| case.parameters.is_empty());
    let mut clauses: Vec<_> = clauses.iter().map(|case| format!("- : {}.", case.text)).collect();
    // The parameters of several blocks may have come to one clause.
    let mut seen = FxHashSet::default();
    clauses.retain(|clause| seen.insert(clause.clone()));
    let assumptions: Vec<_> = assumptions.iter().map(|case| with_parameters(job, case)).collect();
    let is_cut_short = cases.len() >= MAX_MISSING;
    error.notes.extend(list("add a clause for:", &clauses, is_cut_short));
    error.notes.extend(list("add an assumption to the block for:", &assumptions, is_cut_short));
    // The printer writes a constant whose name has been declared again as `%name%`.
    let hidden = |clause: &str| {
        let mut words = clause.split(|it: char| it.is_whitespace() || "().".contains(it));
        words.find_map(|word| Some(word.strip_prefix('%')?.strip_suffix('%')?.to_owned()))
    };
    if let Some(name) = clauses.iter().find_map(|clause| hidden(clause)) {
        error.notes.push(format!(
            "`%{name}%` is an earlier `{name}` that a second declaration hides, so no clause can \
             name it: rename or remove one of the two"
        ));
    }
    clauses.retain(|clause| hidden(clause).is_none());
    // The family is frozen by its `%worlds`, and everything in the cases is declared before that.
    if let Some(before) = job.view.worlds_span(family) {
        error.insertions.extend(clauses.into_iter().map(|text| Insertion { before, text }));
    }
    Err(explain(job, error, &cases))
}

/// The verdict on the outputs of a premise that calls `family`.
pub fn outputs<'a>(
    job: &Job<'_>,
    place: Place,
    family: ConstId,
    verdict: Verdict<'a>,
) -> Checked<SplitTree<'a>> {
    let cases = match missing_cases(job, family, verdict)? {
        Ok(tree) => return Ok(tree),
        Err(cases) => cases,
    };
    let message = format!("this premise does not accept every output of `{}`", job.name(family));
    let mut error = about_premise(job, "missing-output", message, place, "the premise may fail");
    let calls: Vec<_> = cases.iter().map(|case| with_parameters(job, case)).collect();
    error.notes.extend(list("it may also return:", &calls, cases.len() >= MAX_MISSING));
    let remedy = "return into a new variable, and tell its cases apart in a lemma that takes it as \
                  an input";
    Err(explain(job, error, &cases).with_note(remedy))
}

/// A premise returns into a variable that may have a value already.
pub fn not_free<'a>(
    job: &Job<'a>,
    solver: &mut Solver<'a>,
    place: Place,
    family: ConstId,
    Taken { variable, position, output }: Taken<'a>,
) -> Checked {
    let mut display = Display::new(job, solver, &[]);
    let output = display.term(output, Ascribe::None);
    let mut printer: Printer<'_, 'a> = display.printer(Style { mark_holes: false, ..Style::BRIEF });
    let name = printer.term(job.arena.leaf(Head::Hole(variable)).into());
    let is_implicit = position < job.signature[family].implicit as usize;
    let which = if is_implicit { "an implicit output" } else { "an output" };
    let message = format!("`{name}` is not free in {which} of `{}`", job.name(family));
    let label = format!("`{name}` may have a value before this premise runs");
    let output = printer.term(output.into());
    Err(about_premise(job, "output-not-free", message, place, &label)
        .with_note(format!("the premise fails unless its result is `{output}`"))
        .with_note("return into a new variable, and prove in a lemma that the two are equal"))
}

fn about_premise(
    job: &Job<'_>,
    code: &'static str,
    message: String,
    place: Place,
    label: &str,
) -> Diagnostic {
    let error =
        Diagnostic::error(code, message).with_label(job.premise_span(place.0, place.1), label);
    job.noting_block(place.0, error.with_label(job.span, "claimed total here"))
}

/// The split tree, or the cases that are missing.
fn missing_cases<'a>(
    job: &Job<'_>,
    family: ConstId,
    verdict: Verdict<'a>,
) -> Checked<Result<SplitTree<'a>, Vec<Missing>>> {
    match verdict {
        Verdict::Covered(tree) => Ok(Ok(tree)),
        Verdict::Missing(cases) => Ok(Err(cases)),
        Verdict::TooManySplits => {
            let message = format!("the cases of `{}` take too many splits", job.name(family));
            Err(Diagnostic::unverified("split-limit", message)
                .with_label(job.span, "not verified")
                .with_note(format!("`--max-splits` raises the limit of {}", job.max_splits)))
        }
    }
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

fn with_parameters(job: &Job<'_>, case: &Missing) -> String {
    let origin =
        |(name, block): &(String, ConstId)| format!("`{name}` from `{}`", job.name(*block));
    match case.parameters.iter().map(origin).collect::<Vec<_>>().join(" and ").as_str() {
        "" => case.text.clone(),
        origins => format!("{}, with {origins}", case.text),
    }
}

/// Adds the reasons why a case that looks covered or impossible is neither.
fn explain(job: &Job<'_>, mut error: Diagnostic, cases: &[Missing]) -> Diagnostic {
    let mut blamed = Vec::new();
    for case in cases {
        let Some(near) = case.near.as_ref().filter(|near| !blamed.contains(&near.clause)) else {
            continue;
        };
        blamed.push(near.clause);
        if let Some(clause) = near.clause {
            let label = match near.is_implicit {
                true => "reconstruction made this clause more special than it looks",
                false => "this clause is too special",
            };
            error = error.with_label(job.declaration_span(clause), label);
        }
        error = error.with_note(near_miss(job, case, near));
    }
    if let Some((case, stuck)) = cases.iter().find_map(|it| Some((&it.text, it.stuck.as_ref()?))) {
        error = error.with_note(format!(
            "in `{case}`, the variable `{stuck}` cannot be split: one of its cases has an \
             equation outside the pattern fragment"
        ));
    }
    if let Some((rule, note)) = cases.iter().find_map(|case| case.difference.clone()) {
        error.notes.extend(note);
        error = rule.note(error);
    }
    error
}

fn near_miss(job: &Job<'_>, case: &Missing, near: &NearMiss) -> String {
    let subject = match near.clause.map(|clause| job.name(clause)) {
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
