//! The choices on one branch of a search.

use crate::limits::held;

/// How an atomic goal is solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// By the assumption with this number.
    Assumption(u32),
    /// By the clause with this number in its family.
    Clause(u32),
    /// By the answer with this number in the table.
    Answer(u32),
    /// As the first call of this entry of the table. The next choice is for the same goal.
    Produce(u32),
    /// By the value with this number, where the goal is a type such as `rational`.
    Value(u32),
    /// By a constraint domain, where the goal is a relation such as `>`.
    Constraint,
}

impl Choice {
    /// Comes before every assumption and clause.
    pub const FIRST: Self = Self::Assumption(u32::MAX);
}

/// The current branch.
#[derive(Default)]
pub(crate) struct Path {
    choices: Vec<Choice>,
    /// How many of the choices the machine has made. The others it is about to make again.
    made: usize,
    /// The choices before this have no alternatives: those belong to an earlier stage of tabling.
    floor: usize,
    /// The prefixes that are in the [`Tree`] already, by their length less one.
    saved: Vec<Saved>,
}

/// A path in the [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Saved(Option<u32>);

/// Paths that outlive their branch. They share their prefixes.
#[derive(Default)]
pub(crate) struct Tree {
    nodes: Vec<(Saved, Choice)>,
}

impl Path {
    /// The choices made so far.
    #[inline]
    pub fn made(&self) -> &[Choice] {
        &self.choices[..self.made]
    }

    /// The choice to make next, if the machine is running the path again.
    #[inline]
    pub fn planned(&self) -> Option<Choice> {
        self.choices.get(self.made).copied()
    }

    /// Whether just one choice is planned.
    pub fn is_at_last_planned(&self) -> bool {
        self.made + 1 == self.choices.len()
    }

    /// Whether the alternatives to the next choice are to be tried.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.made >= self.floor
    }

    /// Records the next choice, which must be the planned one if there is a plan.
    #[inline]
    pub fn make(&mut self, choice: Choice) {
        if self.made == self.choices.len() {
            self.choices.push(choice);
        }
        self.made += 1;
    }

    /// Goes back to where `length` choices were made.
    #[inline]
    pub fn retreat(&mut self, length: usize) {
        self.choices.truncate(length);
        self.saved.truncate(length);
        self.made = length;
    }

    /// Plans to make all the choices again from the start, and then `next`.
    pub fn rewind(&mut self, next: Choice) {
        self.choices.push(next);
        self.made = 0;
    }

    /// The memory in use.
    #[inline]
    pub fn bytes(&self) -> usize {
        held(&self.choices) + held(&self.saved)
    }
}

impl Tree {
    /// Keeps the choices made so far.
    pub fn save(&mut self, path: &mut Path) -> Saved {
        let known = path.saved.len().min(path.made);
        let mut last = path.saved[..known].last().copied().unwrap_or(Saved(None));
        for &choice in &path.choices[known..path.made] {
            self.nodes.push((last, choice));
            last = Saved(Some(self.nodes.len() as u32 - 1));
            path.saved.push(last);
        }
        last
    }

    /// Each prefix of a path with its last choice, the longest first.
    pub fn backwards(&self, path: Saved) -> impl Iterator<Item = (Saved, Choice)> {
        std::iter::successors(path.0, |&node| self.nodes[node as usize].0.0)
            .map(|node| (Saved(Some(node)), self.nodes[node as usize].1))
    }

    /// A plan to follow `path`, and then to try `next` and its alternatives.
    pub fn resume(&self, path: Saved, next: Choice) -> Path {
        let (mut saved, mut choices): (Vec<_>, Vec<_>) = self.backwards(path).unzip();
        saved.reverse();
        choices.reverse();
        let mut path = Path { floor: choices.len(), choices, made: 0, saved };
        path.rewind(next);
        path
    }

    /// The memory in use.
    #[inline]
    pub fn bytes(&self) -> usize {
        held(&self.nodes)
    }
}
