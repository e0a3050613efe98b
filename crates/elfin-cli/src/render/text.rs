//! Making users' text safe to show.

use std::borrow::Cow;
use std::io::{self, Write};

/// A line of a message that is longer than this many characters loses its middle.
const LONGEST_MESSAGE: usize = 2000;

pub const ELLIPSIS: char = '…';

/// Whether a character acts on a terminal, ends a line, or reorders the text around it.
pub fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The character itself if it is harmless, or else one that pictures it.
pub fn stand_in(character: char) -> char {
    match character {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{fffd}'),
        '\x7f' => '␡',
        _ if is_active(character) => '\u{fffd}',
        _ => character,
    }
}

/// The text on one line, with a stand-in for each active character.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(is_active) { text.chars().map(stand_in).collect() } else { text.into() }
}

/// The text with its line feeds, and a stand-in for each other active character.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// Writes the lines that `write` makes, with look-alikes in what GitHub's runner would take for a
/// command: `##[` anywhere, and `::` at the start. Columns stay as they are.
pub fn without_commands(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut text = Vec::new();
    write(&mut text)?;
    String::from_utf8_lossy(&text).replace("##[", "#♯[").split_inclusive('\n').try_for_each(
        |line| {
            let is_command = line.trim_start().starts_with("::");
            out.write_all(line.replacen("::", "∶:", usize::from(is_command)).as_bytes())
        },
    )
}

/// A headline or a label: printable, on one line, and of a length that can be read.
pub fn message(text: &str) -> String {
    note(&text.lines().map(str::trim).collect::<Vec<_>>().join(" "))
}

/// A note: printable, with each line of a length that can be read.
pub fn note(text: &str) -> String {
    text.lines().map(|line| printable(&shorten(line)).into_owned()).collect::<Vec<_>>().join("\n")
}

fn shorten(line: &str) -> Cow<'_, str> {
    if line.chars().nth(LONGEST_MESSAGE).is_none() {
        return line.into();
    }
    let kept = LONGEST_MESSAGE / 10;
    let (head, tail) = (advance(line, 0, kept), retreat(line, line.len(), kept));
    format!("{}{ELLIPSIS}{}", &line[..head], &line[tail..]).into()
}

/// The offset that is `count` characters after `offset`, or the end.
pub fn advance(text: &str, offset: usize, count: usize) -> usize {
    text[offset..].char_indices().nth(count).map_or(text.len(), |(further, _)| offset + further)
}

/// The offset that is `count` characters before `offset`, or the start.
pub fn retreat(text: &str, offset: usize, count: usize) -> usize {
    text[..offset].char_indices().rev().take(count).last().map_or(offset, |(found, _)| found)
}

/// `1 file`, or `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn active_characters_are_pictured_one_for_one() {
        assert_eq!(printable("a\x1b[2J\x07\r\n\x7f\u{9b}\u{202e}λ"), "a␛[2J␇␍␊␡��λ");
        assert_eq!(printable_lines("a\x0c\nb"), "a␌\nb");
    }

    #[test]
    fn a_huge_message_keeps_both_ends() {
        let shown = message(&format!("`{}` is not declared", "λ".repeat(1_000_000)));
        assert!(shown.starts_with("`λλ") && shown.ends_with("λ` is not declared"));
        assert_eq!(shown.chars().count(), 401);
    }
}
