//! Guessing what an undeclared name was meant to be.

use elfin_syntax::{Diagnostic, Name, Symbol};
use unicode_security::skeleton;

use crate::Scope;
use crate::disguise::{code_point, is_unseen, unseen_in};

/// Longer names are not mistyped but generated, and comparing them takes quadratic time.
const LONGEST: usize = 200;

/// The error for an undeclared name. With the variables `bound` around it, it has a suggestion.
pub(crate) fn undeclared(scope: Scope<'_>, name: Name, bound: Option<&Vec<Symbol>>) -> Diagnostic {
    let text = scope.interner.resolve(name.symbol);
    let shown: String = text.chars().take(LONGEST).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    let error = Diagnostic::error("undeclared-name", format!("`{shown}{more}` is not declared"))
        .with_label(name.span, "not found");
    match bound {
        Some(bound) => with_suggestion(scope, error, name.symbol, bound),
        None => error,
    }
}

/// Adds the likeliest reason that `symbol` means nothing.
pub(crate) fn with_suggestion(
    scope: Scope<'_>,
    error: Diagnostic,
    symbol: Symbol,
    bound: &[Symbol],
) -> Diagnostic {
    let text = scope.interner.resolve(symbol);
    if let Some(what) = unseen_in(text) {
        return error.with_note(format!("the name contains {what}"));
    }
    if text.len() > LONGEST {
        return error;
    }
    let candidates = candidates(scope, bound);
    if let Some(note) = padded(text, &candidates) {
        return error.with_note(note);
    }
    if let Some((twin, note)) = look_alike(text, &candidates) {
        return Diagnostic { correction: Some(twin.into()), ..error }.with_note(note);
    }
    let mut later = scope.names.entries()[scope.names.cutoff(scope.position).index()..].iter();
    if let Some(entry) = later.find(|entry| entry.symbol == Some(symbol)) {
        return error
            .with_label(entry.span, "declared here")
            .with_note("a name is in scope only after its declaration");
    }
    if text.starts_with('"') {
        return error.with_note("a string needs `%use equality/strings.`");
    }
    if let Some(arrow) = ["->", "<-"].into_iter().find(|arrow| text.contains(arrow)) {
        return error.with_note(format!("`{arrow}` is an arrow only with spaces around it"));
    }
    let arrow = [("→", "->"), ("←", "<-")].into_iter().find(|arrow| arrow.0 == text);
    match arrow.map(|arrow| arrow.1).or_else(|| nearest(text, &candidates)) {
        Some(nearest) => Diagnostic { correction: Some(nearest.into()), ..error }
            .with_note(format!("did you mean `{nearest}`?")),
        None => error,
    }
}

/// The names in scope, the innermost and latest first.
fn candidates<'a>(scope: Scope<'a>, bound: &[Symbol]) -> Vec<&'a str> {
    let declared = &scope.names.entries()[..scope.names.cutoff(scope.position).index()];
    let constants = declared.iter().rev().filter_map(|entry| entry.symbol);
    bound.iter().copied().chain(constants).map(|it| scope.interner.resolve(it)).collect()
}

/// A name in scope that is `text` with unseen characters in or around it.
fn padded(text: &str, candidates: &[&str]) -> Option<String> {
    let is_twin = |name: &&&str| name.chars().filter(|&it| !is_unseen(it)).eq(text.chars());
    let what = unseen_in(candidates.iter().find(is_twin)?)?;
    Some(format!("where `{text}` seems to be declared, the name contains {what}"))
}

/// A name in scope that looks just like `text`, and the character in which they differ.
fn look_alike<'n>(text: &str, candidates: &[&'n str]) -> Option<(&'n str, String)> {
    let shape: String = skeleton(text).collect();
    let twin = (["->", "<-", "type"].iter().chain(candidates))
        .filter(|it| !(it.is_ascii() && text.is_ascii()) && it.len() <= LONGEST)
        .find(|it| skeleton(it).eq(shape.chars()))?;
    let (written, meant) = text.chars().zip(twin.chars()).find(|(left, right)| left != right)?;
    let note = format!(
        "it looks like `{twin}`, but has `{written}` ({}) in place of `{meant}` ({})",
        code_point(written),
        code_point(meant)
    );
    Some((twin, note))
}

/// The closest name, if one is within a slip of the fingers.
fn nearest<'n>(text: &str, candidates: &[&'n str]) -> Option<&'n str> {
    let tolerance = (text.chars().count() + 1) / 3;
    let distance = |candidate: &str| match candidate.eq_ignore_ascii_case(text) {
        true => 0,
        false => strsim::osa_distance(text, candidate),
    };
    (candidates.iter())
        .filter(|candidate| candidate.len().abs_diff(text.len()) <= tolerance.min(3))
        .map(|&candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= tolerance.min(3))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
