//! Where the time of a check went.

use std::cmp::Reverse;
use std::time::Duration;

use elfin_driver::{Location, Source, locate};
use elfin_syntax::Span;

/// How many declarations [`Timings::slowest`] lists.
const SLOWEST: usize = 10;

/// Where the time of a check went, loading included.
#[derive(Clone, Debug)]
pub struct Timings {
    phases: Vec<Phase>,
    slowest: Vec<SlowDeclaration>,
}

impl Timings {
    pub(crate) fn new(
        sources: &[Source],
        measured: impl Iterator<Item = elfin_driver::Phase>,
        mut declarations: Vec<(Span, String, Duration)>,
    ) -> Self {
        let mut phases: Vec<Phase> = Vec::new();
        for elfin_driver::Phase { name, is_parallel: parallel, duration } in measured {
            match phases
                .iter_mut()
                .find(|earlier| (earlier.name, earlier.parallel) == (name, parallel))
            {
                Some(earlier) => earlier.duration += duration,
                None => phases.push(Phase { name, parallel, duration }),
            }
        }
        declarations.sort_by_key(|&(_, _, duration)| Reverse(duration));
        let slowest = declarations.into_iter().take(SLOWEST).map(|(span, name, duration)| {
            SlowDeclaration { location: locate(sources, span), name, duration }
        });
        Self { phases, slowest: slowest.collect() }
    }

    /// The phases, in the order in which they began. Their names may change between releases.
    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }

    /// The time of all phases together.
    pub fn total(&self) -> Duration {
        self.phases.iter().map(Phase::duration).sum()
    }

    /// The part of the total, from 0 to 1, that more threads would not shorten. Measured on one
    /// thread, it bounds the speed-up on any number.
    pub fn sequential_share(&self) -> f64 {
        let sequential = self.phases.iter().filter(|phase| !phase.parallel);
        let sequential: Duration = sequential.map(Phase::duration).sum();
        if sequential.is_zero() { 0.0 } else { sequential.div_duration_f64(self.total()) }
    }

    /// The declarations that took longest, the slowest first. It is empty without
    /// [`Options::timings`](crate::Options::timings).
    pub fn slowest(&self) -> &[SlowDeclaration] {
        &self.slowest
    }
}

/// One step of a check.
#[derive(Clone, Debug)]
pub struct Phase {
    name: &'static str,
    parallel: bool,
    duration: Duration,
}

impl Phase {
    /// What it does, in a word or two.
    pub fn name(&self) -> &str {
        self.name
    }

    /// Whether its work is spread over the threads.
    pub fn is_parallel(&self) -> bool {
        self.parallel
    }

    /// Its wall-clock time.
    pub fn duration(&self) -> Duration {
        self.duration
    }
}

/// A declaration or directive, and the time that it took.
#[derive(Clone, Debug)]
pub struct SlowDeclaration {
    location: Location,
    name: String,
    duration: Duration,
}

impl SlowDeclaration {
    /// Where it stands.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The name of the constant, or the keyword of the directive.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its wall-clock time.
    pub fn duration(&self) -> Duration {
        self.duration
    }
}
