//! The rules that an engine applies at one node, as text.
//!
//! A log that nobody reads has no room, and then nothing is printed for it. One that is read is
//! written on fuel of its own, so that a search finds the same whether it is watched or not.

use elfin_kernel::Exhausted;

use crate::{Fueled, Store};

/// A rule, and what it left.
pub(crate) struct Line {
    pub rule: String,
    pub result: String,
    /// Whether this is one step within a normalisation, and the result is one equation.
    pub is_rewrite: bool,
}

impl Line {
    pub fn text(&self) -> String {
        match self.is_rewrite {
            true => format!("  {} → {}", self.rule, self.result),
            false => format!("{} ⟹ {}", self.rule, self.result),
        }
    }
}

#[derive(Default)]
pub(crate) struct Log {
    /// How many more lines may be written.
    room: usize,
    /// Whether each step of a normalisation is to have a line.
    pub shows_rewrites: bool,
    pub lines: Vec<Line>,
    /// Whether a line was left out.
    pub is_cut: bool,
}

impl Log {
    pub fn new(room: usize, shows_rewrites: bool) -> Self {
        Self { room, shows_rewrites, ..Self::default() }
    }

    /// An empty log, for a child of this node.
    pub fn branch(&self) -> Self {
        Self::new(self.room, self.shows_rewrites)
    }

    /// Lets `write` add lines, if there is room for any. It must make no new symbol.
    pub fn watch(&mut self, store: &Store<'_>, write: impl FnOnce(&mut Self) -> Fueled<()>) {
        if self.room == 0 || store.aside(|| write(self)).is_err() {
            (self.room, self.is_cut) = (0, true);
        }
    }

    /// Notes that `rule` left the problem `conjuncts`. Only within [`Self::watch`].
    pub fn rule(&mut self, rule: impl Into<String>, conjuncts: Vec<String>) -> Fueled<()> {
        let result = if conjuncts.is_empty() { "⊤".to_owned() } else { conjuncts.join(" ∧ ") };
        self.push(Line { rule: rule.into(), result, is_rewrite: false })
    }

    /// Notes that the rewrite `rule` left `equation`. Only within [`Self::watch`].
    pub fn rewrite(&mut self, rule: &str, equation: String) -> Fueled<()> {
        self.push(Line { rule: rule.to_owned(), result: equation, is_rewrite: true })
    }

    fn push(&mut self, line: Line) -> Fueled<()> {
        self.room = self.room.checked_sub(1).ok_or(Exhausted::Steps)?;
        self.lines.push(line);
        Ok(())
    }
}
