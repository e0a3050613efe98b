//! Source files, and places in them.
//!
//! The checker knows only byte offsets. Lines and columns come from an index that is built when
//! the first one is asked for, so a run without diagnostics never pays for it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use elfin_syntax::Span;

/// The decoded text of one file, with its path. Clones share the text.
#[derive(Clone)]
pub struct Source(Arc<Shared>);

struct Shared {
    path: PathBuf,
    text: String,
    index: OnceLock<LineIndex>,
}

/// Where a span is, among the files that its `FileId` counts.
pub fn locate(sources: &[Source], span: Span) -> Location {
    sources[span.file.0 as usize].locate(span.range())
}

/// A text with the path that diagnostics give for it. This is no method, since [`Source`] is part
/// of the public library, which offers no way to make one.
///
/// In a text with no `\n`, each `\r` ends a line. It becomes a `\n` here, which moves no offset,
/// so that nothing else has to know.
pub fn source(path: impl Into<PathBuf>, text: impl Into<String>) -> Source {
    let mut text = text.into();
    if !text.contains('\n') && text.contains('\r') {
        text = text.replace('\r', "\n");
    }
    Source(Arc::new(Shared { path: path.into(), text, index: OnceLock::new() }))
}

impl Source {
    /// A path that opens from the working directory, or the name given to a text in memory.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The text in UTF-8, without a byte-order mark. Lines end at `\n`.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The bytes of a line, counted from 1, without its line ending.
    pub fn line_range(&self, line: usize) -> Option<Range<usize>> {
        let starts = &self.index().line_starts;
        let start = *starts.get(line.checked_sub(1)?)?;
        let end = starts.get(line).map_or(self.text().len(), |next| next - 1);
        Some(start..end - usize::from(self.text()[start..end].ends_with('\r')))
    }

    /// The location of a range of bytes, cut to the text and widened to whole characters.
    pub fn locate(&self, range: Range<usize>) -> Location {
        let text = self.text();
        let mut start = range.start.min(text.len());
        let mut end = range.end.clamp(start, text.len());
        while !text.is_char_boundary(start) {
            start -= 1;
        }
        while !text.is_char_boundary(end) {
            end += 1;
        }
        Location { source: self.clone(), range: start..end }
    }

    fn position(&self, offset: usize) -> Position {
        let index = self.index();
        let line = index.line_starts.partition_point(|&start| start <= offset);
        let before = |offset| index.characters_before(self.text(), offset);
        Position { line, column: before(offset) - before(index.line_starts[line - 1]) + 1 }
    }

    fn index(&self) -> &LineIndex {
        self.0.index.get_or_init(|| LineIndex::new(self.text()))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Source").field(&self.path()).finish()
    }
}

struct LineIndex {
    line_starts: Vec<usize>,
    /// The number of characters before each block of bytes. Counting from the start of the line
    /// instead would be quadratic for many errors on one long line.
    block_starts: Vec<usize>,
}

impl LineIndex {
    const BLOCK: usize = 256;

    fn new(text: &str) -> Self {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes());
        let blocks = text.as_bytes().chunks(Self::BLOCK).scan(0, |total, block| {
            *total += count_characters(block);
            Some(*total)
        });
        Self {
            line_starts: [0].into_iter().chain(breaks.map(|offset| offset + 1)).collect(),
            block_starts: [0].into_iter().chain(blocks).collect(),
        }
    }

    fn characters_before(&self, text: &str, offset: usize) -> usize {
        let block = offset / Self::BLOCK;
        self.block_starts[block] + count_characters(&text.as_bytes()[block * Self::BLOCK..offset])
    }
}

/// The characters that start in a piece of UTF-8, which may begin or end inside one.
fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

/// A line and a column, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column, in characters. A tab is one character.
    pub column: usize,
}

/// A stretch of a source file. It displays as `path:line:column`.
#[derive(Clone, Debug)]
pub struct Location {
    source: Source,
    range: Range<usize>,
}

impl Location {
    /// The file.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The bytes within [`Source::text`].
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The position of the first character.
    pub fn start(&self) -> Position {
        self.source.position(self.range.start)
    }

    /// The position just after the last character.
    pub fn end(&self) -> Position {
        self.source.position(self.range.end)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column } = self.start();
        write!(formatter, "{}:{line}:{column}", self.source.path().display())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place_of_x(text: &str) -> (usize, usize) {
        let offset = text.find('x').unwrap();
        let start = source("a.elf", text).locate(offset..offset + 1).start();
        (start.line, start.column)
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(place_of_x("a\n\tλ→x"), (2, 4));
        assert_eq!(place_of_x(&format!("é\n{}x", "→".repeat(1000))), (2, 1001));
    }

    #[test]
    fn a_carriage_return_ends_a_line_only_in_a_text_without_line_feeds() {
        assert_eq!(place_of_x("a\rb\r x"), (3, 2));
        assert_eq!(place_of_x("a\r\nb\r\n x"), (3, 2));
        assert_eq!(place_of_x("a\rb\x0c x\n"), (1, 6));
    }

    #[test]
    fn lines_leave_out_their_endings() {
        let source = source("a.elf", "ab\r\n\ncd");
        let lines: Vec<_> = (0..5).map(|line| source.line_range(line)).collect();
        assert_eq!(lines, [None, Some(0..2), Some(4..4), Some(5..7), None]);
    }

    #[test]
    fn any_range_gives_a_location_in_the_text() {
        let source = source("a.elf", "λ".repeat(128));
        assert_eq!(source.locate(1..3).range(), 0..4);
        assert_eq!(source.locate(300..400).end().column, 129);
    }
}
