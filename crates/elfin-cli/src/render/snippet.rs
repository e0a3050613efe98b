//! The pieces of source that a diagnostic shows.
//!
//! ariadne and codespan-reporting print whole lines as they are, and disagree on what ends one.
//! So neither sees the source. They get snippets: a few lines, clipped around the labels, in which
//! `\n` and the tab are the only control characters.

use std::ops::Range;

use elfin::{Diagnostic, Label, Location, Position, Source};

use super::text::{self, ELLIPSIS, advance, retreat, stand_in};

/// A line of more characters than this is clipped.
const LONGEST_LINE: usize = 160;

/// The characters that a clipped line keeps on either side of a label's ends.
const MARGIN: usize = 32;

/// Labels with at most this many lines between them share a snippet.
const GAP: usize = 1;

/// Consecutive lines of one file, with the labels on them.
pub struct Snippet {
    pub path: String,
    /// Where the most important label starts in the real file.
    pub position: Position,
    pub first_line: usize,
    /// Each line ends with `\n`.
    pub text: String,
    pub marks: Vec<Mark>,
}

/// A label within a snippet.
pub struct Mark {
    /// Bytes of the snippet's text. It is never empty.
    pub range: Range<usize>,
    pub message: String,
    pub primary: bool,
}

/// The snippets of a diagnostic. The first has its primary label.
pub fn snippets(diagnostic: &Diagnostic) -> Vec<Snippet> {
    let mut groups: Vec<Group<'_>> = Vec::new();
    for label in diagnostic.labels() {
        let location = trimmed(label.location());
        let lines = location.start().line..location.end().line + 1;
        match groups.iter_mut().find(|group| group.is_near(location.source(), &lines)) {
            Some(group) => {
                group.lines = group.lines.start.min(lines.start)..group.lines.end.max(lines.end);
                group.labels.push((location, label));
            }
            None => groups.push(Group { lines, labels: vec![(location, label)] }),
        }
    }
    groups.iter().enumerate().map(|(index, group)| group.snippet(index == 0)).collect()
}

/// Without line endings at its end, which would pull in the next line.
fn trimmed(location: &Location) -> Location {
    let (source, range) = (location.source(), location.range());
    let length = source.text()[range.clone()].trim_end_matches(['\n', '\r']).len();
    source.locate(range.start..range.start + length)
}

struct Group<'a> {
    lines: Range<usize>,
    labels: Vec<(Location, &'a Label)>,
}

impl Group<'_> {
    fn is_near(&self, source: &Source, lines: &Range<usize>) -> bool {
        self.labels[0].0.source().path() == source.path()
            && lines.start <= self.lines.end + GAP
            && self.lines.start <= lines.end + GAP
    }

    fn snippet(&self, has_primary: bool) -> Snippet {
        let leader = &self.labels[0].0;
        let source = leader.source();
        let ends = self.labels.iter().flat_map(|(at, _)| [at.range().start, at.range().end]);
        let mut copy = Clipped::new(ends.collect());
        for line in self.lines.clone().filter_map(|line| source.line_range(line)) {
            copy.line(&source.text()[line.clone()], line.start);
        }
        let mark = |(index, (at, label)): (usize, &(Location, &Label))| Mark {
            range: copy.range(at.range()),
            message: text::message(label.message()),
            primary: has_primary && index == 0,
        };
        Snippet {
            path: text::printable(&source.path().to_string_lossy()).into_owned(),
            position: leader.start(),
            first_line: self.lines.start,
            marks: self.labels.iter().enumerate().map(mark).collect(),
            text: copy.text,
        }
    }
}

/// A clipped and printable copy of some lines, which knows where some offsets went.
struct Clipped {
    text: String,
    /// Offsets in the source, ascending.
    anchors: Vec<usize>,
    /// The offsets in `text` of the anchors that have been passed.
    moved: Vec<usize>,
}

impl Clipped {
    fn new(mut anchors: Vec<usize>) -> Self {
        anchors.sort_unstable();
        Self { text: String::new(), anchors, moved: Vec::new() }
    }

    /// Appends `line`, which starts at the offset `start` of the source.
    fn line(&mut self, line: &str, start: usize) {
        let pending = self.anchors[self.moved.len()..].iter().map(|at| at.saturating_sub(start));
        let here: Vec<_> = pending.take_while(|&anchor| anchor <= line.len()).collect();
        let mut copied = 0;
        for window in windows(line, &here) {
            if window.start > copied {
                self.text.push(ELLIPSIS);
            }
            for (offset, character) in line[window.clone()].char_indices() {
                self.pass(start + window.start + offset);
                self.text.push(if character == '\t' { character } else { stand_in(character) });
            }
            copied = window.end;
        }
        if copied < line.len() {
            self.text.push(ELLIPSIS);
        }
        self.pass(start + line.len());
        self.text.push('\n');
    }

    fn pass(&mut self, offset: usize) {
        while self.anchors.get(self.moved.len()).is_some_and(|&anchor| anchor <= offset) {
            self.moved.push(self.text.len());
        }
    }

    /// Where a range between two anchors went. An empty one takes the next character.
    fn range(&self, range: Range<usize>) -> Range<usize> {
        let moved = |anchor| {
            let index = self.anchors.partition_point(|&earlier| earlier < anchor);
            self.moved.get(index).copied().unwrap_or(self.text.len() - 1)
        };
        let start = moved(range.start);
        start..moved(range.end).max(advance(&self.text, start, 1))
    }
}

/// The parts of a line to keep, in order, given ascending offsets that matter.
fn windows(line: &str, anchors: &[usize]) -> Vec<Range<usize>> {
    let fitting = 0..advance(line, 0, LONGEST_LINE);
    if fitting.end == line.len() || anchors.is_empty() {
        return vec![fitting];
    }
    let mut windows: Vec<Range<usize>> = Vec::new();
    for &anchor in anchors {
        let around = retreat(line, anchor, MARGIN)..advance(line, anchor, MARGIN);
        match windows.last_mut() {
            Some(last) if around.start <= last.end => last.end = around.end,
            _ => windows.push(around),
        }
    }
    windows
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The copy of a one-line text, and what became of `range` in it.
    fn clip(line: &str, range: Range<usize>) -> (String, String) {
        let mut copy = Clipped::new(vec![range.start, range.end]);
        copy.line(line, 0);
        let marked = copy.text[copy.range(range)].to_owned();
        (copy.text, marked)
    }

    #[test]
    fn a_short_line_is_kept_with_stand_ins() {
        assert_eq!(clip("\x1b\ta b", 2..3), ("␛\ta b\n".into(), "a".into()));
    }

    #[test]
    fn a_long_line_is_clipped_around_the_label() {
        let side = "λ".repeat(10_000);
        let (text, marked) = clip(&format!("{side}here{side}"), side.len()..side.len() + 4);
        assert_eq!(text, format!("…{0}here{0}…\n", "λ".repeat(MARGIN)));
        assert_eq!(marked, "here");
    }

    #[test]
    fn a_long_label_loses_its_middle() {
        let line = format!("({})", "x".repeat(10_000));
        let (_, marked) = clip(&line, 0..line.len());
        assert_eq!(marked, format!("({0}…{0})", "x".repeat(MARGIN - 1)));
    }

    #[test]
    fn an_empty_label_at_the_end_marks_the_line_ending() {
        assert_eq!(clip("ab", 2..2).1, "\n");
        assert_eq!(clip("", 0..0).1, "\n");
    }
}
