//! Characters that are not what they seem: invisible ones, false spaces and false punctuation.
//!
//! Each is legal in a name, so it is pointed out only where something has gone wrong.

use elfin_syntax::{Declaration, DeclarationKind, Diagnostic, Module, Span, TokenKind};
use unicode_security::skeleton;

/// A character that takes no room, or that looks like a space without being one.
pub(crate) fn is_unseen(character: char) -> bool {
    (character.is_whitespace() && !character.is_ascii())
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn code_point(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}

/// Says what the first unseen character of `text` is, as in "a no-break space (U+00A0)".
pub fn unseen_in(text: &str) -> Option<String> {
    let unseen = text.chars().find(|&character| is_unseen(character))?;
    let what = match unseen {
        '\u{a0}' | '\u{202f}' => "a no-break space",
        _ if unseen.is_whitespace() => "a space that does not separate names",
        _ => "an invisible character",
    };
    Some(format!("{what} ({})", code_point(unseen)))
}

/// Says what punctuation the first character of `word` passes for.
fn false_punctuation(word: &str) -> Option<String> {
    let first = word.chars().next().filter(|first| !first.is_ascii())?;
    let shape: String = skeleton(&word[..first.len_utf8()]).collect();
    [":", ".", "(", ")", "[", "]", "{", "}", "=", "+", "-", "*"]
        .contains(&shape.as_str())
        .then(|| format!("`{first}` ({}) only looks like `{shape}`", code_point(first)))
}

/// Adds to an error in a declaration the character that may have caused it, unless a note names
/// one already. `text` is that of the module.
pub fn expose(error: Diagnostic, module: &Module, within: &Declaration, text: &str) -> Diagnostic {
    if text[within.span.range()].is_ascii() || error.notes.iter().any(|it| it.contains("(U+")) {
        return error;
    }
    let words = |span| {
        let tokens = module.tokens_in(span).iter();
        let spans = tokens.filter(|it| !matches!(it.kind, TokenKind::Str(_)));
        spans.map(|token| token.span(module.file)).map(|span: Span| (span, &text[span.range()]))
    };
    if let Some((span, what)) = words(within.span).find_map(|it| Some((it.0, unseen_in(it.1)?))) {
        return match error.labels.first() {
            Some(label) if label.span == span => error.with_note(format!("it contains {what}")),
            _ => error.with_label(span, format!("this word contains {what}")),
        };
    }
    let is_malformed = matches!(within.kind, DeclarationKind::Malformed { .. });
    let place = error.labels.first().map(|label| label.span).filter(|_| is_malformed);
    match place.and_then(|span| false_punctuation(words(span).next()?.1)) {
        Some(note) => error.with_note(note),
        None => error,
    }
}
