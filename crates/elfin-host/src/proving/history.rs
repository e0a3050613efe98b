//! The texts of a development after each attempt, and the way from a place in one to the same
//! place in another.

use std::ops::Range;
use std::path::PathBuf;

use elfin_driver::{Edit, Location, Source, source};
use rustc_hash::FxHashMap;

/// Revision 0 is what was loaded. Revisions share the texts that they do not change.
pub struct History {
    revisions: Vec<Revision>,
    numbers: FxHashMap<PathBuf, usize>,
}

struct Revision {
    sources: Vec<Source>,
    /// What made it of the one before, in source order.
    edits: Vec<Edit>,
}

/// The bytes that an edit replaces, and those that its text has afterwards.
type Replacement = (Range<usize>, Range<usize>);

impl History {
    pub fn new(sources: &[Source]) -> Self {
        let numbers = sources.iter().map(|it| it.path().to_owned()).zip(0..).collect();
        Self { revisions: vec![Revision { sources: sources.to_vec(), edits: Vec::new() }], numbers }
    }

    pub fn last(&self) -> usize {
        self.revisions.len() - 1
    }

    pub fn sources(&self, revision: usize) -> &[Source] {
        &self.revisions[revision].sources
    }

    /// Adds a revision.
    pub fn push(&mut self, edits: Vec<Edit>) {
        let mut sources = self.sources(self.last()).to_vec();
        for edit in edits.iter().rev() {
            let old = &mut sources[edit.file.0 as usize];
            let mut text = old.text().to_owned();
            text.replace_range(edit.bytes.clone(), &edit.text);
            *old = source(old.path(), text);
        }
        self.revisions.push(Revision { sources, edits });
    }

    /// Forgets all that came after `revision`, and adds a revision that changes nothing.
    pub fn undo_from(&mut self, revision: usize) {
        self.revisions.truncate(revision + 1);
        self.push(Vec::new());
    }

    /// The numbers of the files that any revision changes.
    pub fn changed_files(&self) -> impl Iterator<Item = usize> {
        let (first, last) = (self.sources(0), self.sources(self.last()));
        (0..first.len()).filter(|&file| !is_same(&first[file], &last[file]))
    }

    /// The edits to one file, in an order in which they can be made one after another.
    pub fn edits_of(&self, file: usize) -> impl Iterator<Item = &Edit> {
        let all = self.revisions.iter().flat_map(|it| it.edits.iter().rev());
        all.filter(move |it| it.file.0 as usize == file)
    }

    /// What the edits that made `revision` have replaced in one file.
    pub fn replacements(&self, revision: usize, file: usize) -> Vec<Replacement> {
        let edits = self.revisions[revision].edits.iter().filter(|it| it.file.0 as usize == file);
        let replacements = edits.scan((0, 0), |(old_end, new_end), edit| {
            let start = *new_end + edit.bytes.start - *old_end;
            (*old_end, *new_end) = (edit.bytes.end, start + edit.text.len());
            Some((edit.bytes.clone(), start..*new_end))
        });
        replacements.collect()
    }

    /// A revision that `place` is in, and the number of its file.
    pub fn find(&self, place: &Location) -> Option<(usize, usize)> {
        let file = *self.numbers.get(place.source().path())?;
        let has_it = |it: &Revision| is_same(&it.sources[file], place.source());
        Some((self.revisions.iter().rposition(has_it)?, file))
    }

    /// Where a place in any revision is in revision `to`. Text that is not there has the empty
    /// place where it would be.
    pub fn carry(&self, place: &Location, to: usize) -> Location {
        let Some((from, file)) = self.find(place) else { return place.clone() };
        let mut bytes = place.range();
        for revision in from + 1..=to {
            bytes = moved(bytes, &self.replacements(revision, file));
        }
        for revision in (to + 1..=from).rev() {
            let undone = self.replacements(revision, file).into_iter().map(|(old, new)| (new, old));
            bytes = moved(bytes, &Vec::from_iter(undone));
        }
        self.sources(to)[file].locate(bytes)
    }
}

/// Whether two sources share their text.
fn is_same(one: &Source, other: &Source) -> bool {
    std::ptr::eq(one.text(), other.text())
}

/// Where `bytes` are after some replacements. New text at either end stays outside.
fn moved(bytes: Range<usize>, replacements: &[Replacement]) -> Range<usize> {
    let start = match replacements.iter().rfind(|(old, _)| old.start <= bytes.start) {
        Some((old, new)) if bytes.start >= old.end => new.end + (bytes.start - old.end),
        Some((_, new)) => new.start,
        None => bytes.start,
    };
    let end = match replacements.iter().rfind(|(old, _)| old.start < bytes.end) {
        Some((old, new)) => new.end + bytes.end.saturating_sub(old.end),
        None => bytes.end,
    };
    start..end.max(start)
}

#[cfg(test)]
mod tests {
    use elfin_syntax::FileId;

    use super::*;

    #[test]
    fn a_place_is_carried_both_ways() {
        let edit = |bytes, text: &str| Edit { file: FileId(0), bytes, text: text.into() };
        let mut history = History::new(&[source("a.elf", "f _ g. h.")]);
        history.push(vec![edit(2..3, "(s X)"), edit(6..6, " new.")]);
        history.push(vec![edit(0..0, "λ")]);
        assert_eq!(history.sources(2)[0].text(), "λf (s X) g. new. h.");
        let carried = |text: &str, from: usize, to| {
            let start = history.sources(from)[0].text().find(text).unwrap();
            let place = history.sources(from)[0].locate(start..start + text.len());
            let place = history.carry(&place, to);
            place.source().text()[place.range()].to_owned()
        };
        for (old, new) in [("f _ g.", "f (s X) g."), ("_", "(s X)"), (" h.", " h.")] {
            assert_eq!((carried(old, 0, 2), carried(new, 2, 0)), (new.into(), old.into()));
        }
        assert_eq!((carried("X", 2, 0), carried("new", 2, 0)), ("_".into(), String::new()));
    }
}
