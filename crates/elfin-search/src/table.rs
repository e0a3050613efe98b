//! The table of calls and answers, in the stages of Pientka's tabled higher-order logic programming.
//!
//! The first call of a goal *produces*: it is solved by the clauses, and each new answer is noted
//! on its way to the caller. A later variant *consumes*: it gets the answers that earlier stages
//! found, and is suspended. Each stage resumes the consumers that have answers waiting.

use std::collections::hash_map;

use elfin_kernel::Arena;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::path::{Choice, Path, Saved, Tree};
use crate::variant::{Variant, Variants};

/// All that one tabled search remembers.
pub(crate) struct Table<'s> {
    pub variants: Variants<'s>,
    calls: FxHashMap<Variant<'s>, u32>,
    entries: Vec<TabledCall>,
    answers: Vec<Answer<'s>>,
    known: FxHashSet<(u32, Variant<'s>)>,
    consumers: Vec<Saved>,
    paths: Tree,
    /// The answers below this number were found in earlier stages.
    visible: u32,
}

#[derive(Default)]
struct TabledCall {
    /// The numbers of its first and last answers.
    answers: Option<(u32, u32)>,
    consumers: Vec<u32>,
}

struct Answer<'s> {
    entry: u32,
    /// The numbers of the entry's answers on either side of it.
    previous: Option<u32>,
    next: Option<u32>,
    /// The solved goal, if it has neither holes nor constraints.
    ground: Option<Variant<'s>>,
    /// The branch that found it, and how many of its last choices are its derivation.
    path: Saved,
    length: usize,
}

/// What a call is to do.
pub(crate) enum Role {
    /// To find the answers of this new entry.
    Producer(u32),
    /// To take this answer, if there is one yet, and those after it.
    Consumer(Option<Choice>),
}

/// A consumer, and the first answer that it has not had.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Resumption {
    consumer: u32,
    answer: u32,
}

impl<'s> Table<'s> {
    pub fn new(arena: Arena<'s>) -> Self {
        let (calls, entries, answers, known, consumers, paths) = Default::default();
        let variants = Variants::new(arena);
        Self { variants, calls, entries, answers, known, consumers, paths, visible: 0 }
    }

    /// Looks up a goal that is met at the end of `path`.
    pub fn call(&mut self, goal: Variant<'s>, path: &mut Path) -> Role {
        match self.calls.entry(goal) {
            hash_map::Entry::Vacant(vacant) => {
                let number = *vacant.insert(self.entries.len() as u32);
                self.entries.push(TabledCall::default());
                Role::Producer(number)
            }
            hash_map::Entry::Occupied(occupied) => {
                let entry = &mut self.entries[*occupied.get() as usize];
                entry.consumers.push(self.consumers.len() as u32);
                self.consumers.push(self.paths.save(path));
                let first = entry.answers.map(|(first, _)| first);
                Role::Consumer(self.if_visible(first))
            }
        }
    }

    /// Notes that the choices of `path` from `start` on solve the entry's goal as `solved`.
    /// False if that answer was known.
    pub fn answer(
        &mut self,
        entry: u32,
        solved: Variant<'s>,
        is_constrained: bool,
        path: &mut Path,
        start: usize,
    ) -> bool {
        if !self.known.insert((entry, solved)) {
            return false;
        }
        let (number, ends) = (self.answers.len() as u32, &mut self.entries[entry as usize].answers);
        let previous = ends.map(|(_, last)| last);
        ends.get_or_insert((number, number)).1 = number;
        if let Some(previous) = previous {
            self.answers[previous as usize].next = Some(number);
        }
        let ground = (solved.is_ground() && !is_constrained).then_some(solved);
        let (length, path) = (path.made().len() - start, self.paths.save(path));
        self.answers.push(Answer { entry, previous, next: None, ground, path, length });
        true
    }

    /// Whether the goal of an entry has been solved.
    pub fn has_answer(&self, entry: u32) -> bool {
        self.entries[entry as usize].answers.is_some()
    }

    /// The answer that a consumer tries after this one, in the present stage.
    pub fn after(&self, answer: u32) -> Option<Choice> {
        self.if_visible(self.answers[answer as usize].next)
    }

    fn if_visible(&self, answer: Option<u32>) -> Option<Choice> {
        answer.filter(|&answer| answer < self.visible).map(Choice::Answer)
    }

    /// The solved goal, if unifying with it is all there is to the answer.
    pub fn ground(&self, answer: u32) -> Option<Variant<'s>> {
        self.answers[answer as usize].ground
    }

    /// The choices that derive an answer, the last first.
    pub fn derivation(&self, answer: u32) -> impl Iterator<Item = Choice> {
        let Answer { path, length, .. } = self.answers[answer as usize];
        self.paths.backwards(path).take(length).map(|(_, choice)| choice)
    }

    /// Begins the next stage, and returns its work, the oldest consumer first.
    pub fn next_stage(&mut self) -> Vec<Resumption> {
        let mut work = Vec::new();
        for (found, answer) in self.answers[self.visible as usize..].iter().zip(self.visible..) {
            if found.previous.is_none_or(|previous| previous < self.visible) {
                let consumers = &self.entries[found.entry as usize].consumers;
                work.extend(consumers.iter().map(|&consumer| Resumption { consumer, answer }));
            }
        }
        self.visible = self.answers.len() as u32;
        work.sort_unstable();
        work
    }

    /// The plan that leads back to a consumer.
    pub fn resume(&self, Resumption { consumer, answer }: Resumption) -> Path {
        self.paths.resume(self.consumers[consumer as usize], Choice::Answer(answer))
    }

    /// The memory in use outside the arena, roughly.
    pub fn bytes(&self) -> usize {
        let own = size_of_val(&self.entries[..])
            + size_of_val(&self.answers[..])
            + size_of_val(&self.consumers[..]);
        let hashed = size_of::<(u32, Variant<'_>)>() * (self.calls.len() + self.known.len());
        2 * own + 4 * hashed + self.variants.bytes() + self.paths.bytes()
    }
}
