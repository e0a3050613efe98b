//! Equations between strings. Equal ends cancel, and a known string is split among the unknowns
//! of the other side when there is only one way to do that. The rest waits.

use std::ops::Range;

use crate::theory::normal::{Letter, Normaliser};
use crate::{Reduction, Unknowns};

impl<'a, T: Unknowns<'a>> Normaliser<'_, 'a, T> {
    /// `left = right`.
    pub(crate) fn strings(&mut self, left: &[Letter], right: &[Letter]) -> Reduction<'a> {
        let (left, right) = cancel(left, right);
        let ends = [(left.first(), right.first()), (left.last(), right.last())];
        if ends.iter().any(|&(a, b)| a.zip(b).is_some_and(|(a, b)| self.clash(*a, *b))) {
            return Reduction::Impossible;
        }
        if let ([Letter::Atom(_)], [_]) | ([_], [Letter::Atom(_)]) = (left, right) {
            return Reduction::Equations(vec![(
                self.concatenation(left),
                self.concatenation(right),
            )]);
        }
        for (side, other) in [(left, right), (right, left)] {
            if let [Letter::Atom(atom)] = *side
                && let Some(decided) = self.solve(atom, self.concatenation(other))
            {
                return decided;
            }
        }
        for (pattern, text) in [(left, right), (right, left)] {
            let is_fixed = |&letter: &Letter| self.is_fixed(letter);
            if text.iter().all(is_fixed)
                && pattern.iter().all(|it| is_fixed(it) || self.is_gap(*it))
            {
                return self.matching(pattern, text);
            }
        }
        Reduction::Stuck
    }

    /// Whether a letter may become any string.
    fn is_gap(&self, letter: Letter) -> bool {
        matches!(letter, Letter::Atom(atom) if self.terms.is_flexible(self.atoms[atom]))
    }

    /// Whether a letter will stay as it is.
    fn is_fixed(&self, letter: Letter) -> bool {
        match letter {
            Letter::Char(_) => true,
            Letter::Atom(atom) => self.terms.is_settled(self.atoms[atom]),
        }
    }

    /// Whether two letters that differ always will.
    fn clash(&self, a: Letter, b: Letter) -> bool {
        self.is_fixed(a) && self.is_fixed(b)
    }

    /// `pattern = text`, where the text is fixed, and the pattern has fixed runs between gaps.
    ///
    /// Requires that the two do not start or end with the same letter, or with letters that clash.
    fn matching(&self, pattern: &[Letter], text: &[Letter]) -> Reduction<'a> {
        let runs: Vec<_> = pattern.chunk_by(|a, b| self.is_gap(*a) == self.is_gap(*b)).collect();
        let (gaps, fixed): (Vec<_>, Vec<_>) = runs.into_iter().partition(|run| self.is_gap(run[0]));
        self.terms.fuel().spend(text.len() * pattern.len() / 8);
        if !self.terms.fuel().tick() {
            return Reduction::Stuck;
        }
        let Some(places) = leftmost(&fixed, text).filter(|_| !gaps.is_empty() || text.is_empty())
        else {
            return Reduction::Impossible;
        };
        if rightmost(&fixed, text).as_ref() != Some(&places) {
            return Reduction::Stuck;
        }
        let starts = [0].into_iter().chain(places.iter().map(|place| place.end));
        let ends = places.iter().map(|place| place.start).chain([text.len()]);
        let mut equations = Vec::new();
        for (gap, piece) in gaps.iter().zip(starts.zip(ends).map(|(start, end)| &text[start..end]))
        {
            if piece.is_empty() {
                equations.extend(gap.chunks(1).map(|unknown| (unknown, piece)));
            } else if gap.len() == pattern.len() && (gap.len() > 1 || has_atom(piece)) {
                return Reduction::Stuck;
            } else {
                equations.push((gap, piece));
            }
        }
        let terms = |(gap, piece)| (self.concatenation(gap), self.concatenation(piece));
        Reduction::Equations(equations.into_iter().map(terms).collect())
    }
}

fn has_atom(letters: &[Letter]) -> bool {
    letters.iter().any(|letter| matches!(letter, Letter::Atom(_)))
}

/// Drops what two strings have in common at either end.
fn cancel<'s>(mut left: &'s [Letter], mut right: &'s [Letter]) -> (&'s [Letter], &'s [Letter]) {
    while let ([a, rest @ ..], [b, others @ ..]) = (left, right)
        && a == b
    {
        (left, right) = (rest, others);
    }
    while let ([rest @ .., a], [others @ .., b]) = (left, right)
        && a == b
    {
        (left, right) = (rest, others);
    }
    (left, right)
}

/// The earliest places in `text` where `runs` stand one after another.
fn leftmost(runs: &[&[Letter]], text: &[Letter]) -> Option<Vec<Range<usize>>> {
    let mut from = 0;
    let place = |run: &&[Letter]| {
        let start = from + text[from..].windows(run.len()).position(|window| window == *run)?;
        from = start + run.len();
        Some(start..from)
    };
    runs.iter().map(place).collect()
}

/// The latest such places.
fn rightmost(runs: &[&[Letter]], text: &[Letter]) -> Option<Vec<Range<usize>>> {
    let mut until = text.len();
    let place = |run: &&[Letter]| {
        until = text[..until].windows(run.len()).rposition(|window| window == *run)?;
        Some(until..until + run.len())
    };
    let mut places: Vec<_> = runs.iter().rev().map(place).collect::<Option<_>>()?;
    places.reverse();
    Some(places)
}
