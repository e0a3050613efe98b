//! Between byte offsets and the protocol's positions.
//!
//! To the protocol, a line ends at `\n`, `\r\n` or `\r`, and a column counts the code units of an
//! encoding that client and server agree on.

use serde::{Deserialize, Serialize};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub enum Encoding {
    #[serde(rename = "utf-8")]
    Utf8,
    #[default]
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "utf-32")]
    Utf32,
}

impl Encoding {
    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// A line and a column, both from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

/// From `start` up to `end`.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// A text with an index of its lines.
pub struct Lines<'a> {
    pub text: &'a str,
    encoding: Encoding,
    starts: Vec<usize>,
    /// The end of each character outside ASCII, with how many more bytes than units there are up
    /// to there. Counting along the line instead would be quadratic on a long one.
    surpluses: Vec<(usize, usize)>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, encoding: Encoding) -> Self {
        let breaks = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
        let breaks = breaks.filter(|&at| !text[at..].starts_with("\r\n"));
        let starts = [0].into_iter().chain(breaks.map(|at| at + 1)).collect();
        let (mut surpluses, mut surplus) = (Vec::new(), 0);
        if !text.is_ascii() {
            for (at, character) in text.char_indices().filter(|it| !it.1.is_ascii()) {
                surplus += character.len_utf8() - encoding.units(character);
                surpluses.push((at + character.len_utf8(), surplus));
            }
        }
        Self { text, encoding, starts, surpluses }
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = &self.surpluses[..self.surpluses.partition_point(|it| it.0 <= offset)];
        offset - passed.last().map_or(0, |it| it.1)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let character = self.units_before(offset) - self.units_before(self.starts[line]);
        Position { line, character }
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    /// The offset of a position. One beyond the end of its line, or of the text, is that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line) else { return self.text.len() };
        let mut units = 0;
        let is_there = |character| {
            units += self.encoding.units(character);
            units > position.character || matches!(character, '\n' | '\r')
        };
        self.text[start..].find(is_there).map_or(self.text.len(), |length| start + length)
    }

    pub fn bytes(&self, range: Range) -> std::ops::Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "é\r\na\rλ→𝔹 x\n";

    #[test]
    fn columns_count_the_units_of_the_encoding() {
        for (encoding, character) in
            [(Encoding::Utf8, 10), (Encoding::Utf16, 5), (Encoding::Utf32, 4)]
        {
            let (lines, offset) = (Lines::new(TEXT, encoding), TEXT.find('x').unwrap());
            assert_eq!(lines.position(offset), Position { line: 2, character });
            assert_eq!(lines.offset(Position { line: 2, character }), offset);
        }
    }

    #[test]
    fn any_position_gives_the_start_of_a_character() {
        let lines = Lines::new(TEXT, Encoding::Utf16);
        let offset = |line, character| lines.offset(Position { line, character });
        assert_eq!(offset(0, 99), "é".len());
        assert_eq!(offset(2, 3), TEXT.find('𝔹').unwrap());
        assert_eq!(offset(99, 0), TEXT.len());
    }
}
