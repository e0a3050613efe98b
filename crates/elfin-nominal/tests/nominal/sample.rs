//! Small random problems, for tests that compare this engine with another.
//!
//! Two independent terms nearly always clash at the top. So the sides of an equation are grown
//! together, with the same symbols but their own atoms, swappings and unknowns. The verdict then
//! turns on names, and both verdicts are common.

use crate::term::{ATOMS, FIXED};

const UNKNOWNS: &[&str] = &["X", "Y", "Z", "W"];

/// A seeded source of problems over the atoms `a`, `b` and `c`, as the text after `%nominal`.
#[derive(Clone, Debug)]
pub struct Sampler {
    random: fastrand::Rng,
    has_locality: bool,
}

impl Sampler {
    /// A source of problems without `%new` or `@`.
    pub fn new(seed: u64) -> Self {
        Self { random: fastrand::Rng::with_seed(seed), has_locality: false }
    }

    /// A source of problems with `%new` and `@` as well.
    pub fn with_locality(seed: u64) -> Self {
        Self { has_locality: true, ..Self::new(seed) }
    }

    /// A unification problem.
    pub fn unification(&mut self) -> String {
        self.constraints("=", UNKNOWNS, UNKNOWNS)
    }

    /// A matching problem, half of the time under assumptions.
    pub fn matching(&mut self) -> String {
        let assumptions = if self.random.bool() { self.assumptions() } else { String::new() };
        assumptions + &self.constraints("<=", UNKNOWNS, FIXED)
    }

    /// An entailment problem.
    pub fn entailment(&mut self) -> String {
        self.assumptions() + &self.constraints("=", &FIXED[..1], &FIXED[..1])
    }

    fn one_in(&mut self, times: u8) -> bool {
        self.random.u8(..times) == 0
    }

    fn pick(&mut self, names: &[&'static str]) -> &'static str {
        names[self.random.u8(..names.len() as u8) as usize]
    }

    fn absence(&mut self) -> &'static str {
        if self.has_locality && self.random.bool() { "@" } else { "#" }
    }

    fn assumptions(&mut self) -> String {
        let mut text = String::new();
        for (atom, unknown) in FIXED.iter().flat_map(|unknown| ATOMS.map(|atom| (atom, unknown))) {
            if !self.one_in(4) {
                text += &format!("({atom} {} {unknown}) ", self.absence());
            }
        }
        text + "|- "
    }

    fn constraints(
        &mut self,
        relation: &str,
        left: &[&'static str],
        right: &[&'static str],
    ) -> String {
        let mut constraints = Vec::new();
        for _ in 0..self.random.u8(1..=3) {
            let depth = self.random.u8(..=3);
            let (left, right) = self.pair(depth, left, right);
            constraints.push(if self.one_in(5) {
                format!("({} {} {right})", self.pick(&ATOMS), self.absence())
            } else {
                format!("({left} {relation} {right})")
            });
        }
        constraints.join(" ")
    }

    /// Two terms of much the same shape, each with the unknowns that it is given.
    fn pair(
        &mut self,
        depth: u8,
        left: &[&'static str],
        right: &[&'static str],
    ) -> (String, String) {
        let below = |this: &mut Self| this.pair(depth.saturating_sub(1), left, right);
        let (one, other) = match if depth == 0 { 0 } else { self.random.u8(1..=9) } {
            0 if self.one_in(4) => {
                let leaf = self.pick(&["a", "b", "c", "k", "()"]);
                (leaf.to_owned(), leaf.to_owned())
            }
            0 => (self.pick(left).to_owned(), self.pick(right).to_owned()),
            1 | 2 => (self.pick(left).to_owned(), below(self).1),
            3 => (below(self).0, self.pick(right).to_owned()),
            4..=6 => {
                let (one, other) = below(self);
                let (first, second) = (self.pick(&ATOMS), self.pick(&ATOMS));
                (format!("[{first}] {one}"), format!("[{second}] {other}"))
            }
            7 => {
                let (one, other) = below(self);
                (format!("g ({one})"), format!("g ({other})"))
            }
            shape => {
                let (first, second) = (below(self), below(self));
                let join = |first: String, second: String| match shape {
                    8 => format!("f ({first}) ({second})"),
                    _ => format!("({first}, {second})"),
                };
                (join(first.0, second.0), join(first.1, second.1))
            }
        };
        (self.decorate(one), self.decorate(other))
    }

    fn decorate(&mut self, mut term: String) -> String {
        loop {
            if self.one_in(5) {
                term = format!("{{{} {}}} {term}", self.pick(&ATOMS), self.pick(&ATOMS));
            } else if self.has_locality && self.one_in(4) {
                term = format!("(%new {} {term})", self.pick(&ATOMS));
            } else {
                return term;
            }
        }
    }
}
