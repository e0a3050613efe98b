//! Which variables of a clause have a value once all its premises have run.

use std::sync::atomic::Ordering;

use elfin_kernel::{Binder, ConstId};
use elfin_unify::PiDomains;

use super::{Discipline, ModeCheck, State};
use crate::entry::Block;
use crate::job::Job;

/// Where the value of a quantifier's variable comes from, in a derivation that a clause builds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    /// From an input, from the output of a premise, or as the derivation of a premise.
    Given,
    /// It occurs in a term that is matched, but not strictly. So it may get a value, or not.
    Constrained,
    /// From nowhere, so any term of its type will do.
    Arbitrary,
}

fn value(&(binder, state): &(Binder, State)) -> Value {
    match state {
        State::Unknown if binder.is_dependent() => Value::Arbitrary,
        State::Constrained => Value::Constrained,
        _ => Value::Given,
    }
}

impl ModeCheck<'_, '_> {
    /// Notes for [`values_of_clause`] that the run of `clause`, which has passed, left no variable
    /// without a value. That spares `%total` a second run of nearly every clause.
    pub(super) fn remember_values(&self, clause: ConstId) {
        let tables = self.job.view.tables;
        if tables.modes_changed.is_none()
            && tables.defined_families.is_empty()
            && self.job.fuel.check().is_ok()
            && self.variables.iter().all(|variable| value(variable) == Value::Given)
        {
            tables.gives_all_values[clause.index()].store(true, Ordering::Relaxed);
        }
    }

    /// The values of the variables from `first` on, unless all are given.
    fn lacking_values(&self, first: usize) -> Option<Vec<Value>> {
        let values = self.variables[first..].iter().map(value);
        values.clone().any(|it| it != Value::Given).then(|| values.collect())
    }
}

/// A value for each quantifier of `clause`. `None` if all are given, or if the clause is ill moded.
pub fn values_of_clause(job: &Job<'_>, clause: ConstId) -> Option<Vec<Value>> {
    if job.view.tables.gives_all_values[clause.index()].load(Ordering::Relaxed) {
        return None;
    }
    // Whether this run is spared depends on the order of the tasks, so it must cost the job nothing.
    let run = |job: &Job<'_>| {
        let mut run = ModeCheck::new(job, Discipline::Ground).current_only();
        run.clause(job.signature[clause].classifier).ok().and_then(|()| run.lacking_values(0))
    };
    job.aside(run).unwrap_or_else(|_| run(job))
}

/// Does what [`values_of_clause`] does, for the parameter in `place` of `block`.
pub fn values_of_parameter<'a>(
    job: &Job<'a>,
    block: &Block<'a>,
    place: usize,
) -> Option<Vec<Value>> {
    let mut run = ModeCheck::new(job, Discipline::Ground).current_only();
    let clause = block.parameters[place].1;
    // A type with no quantifier lacks nothing, and a long block may have thousands of those.
    PiDomains::new(job.signature, clause).next()?;
    run.variables.extend(block.some.iter().map(|it| (it.0, State::Determined)));
    run.variables.extend(block.parameters[..place].iter().map(|it| (it.0, State::Parameter)));
    run.clause(clause).ok()?;
    run.lacking_values(block.some.len() + place)
}

/// For each variable of `block`, whether every context with an instance gives it a value. A variable
/// after `some` has one if it is strict in the atomic type of a parameter that `family` can see.
/// The others do not count, since a claim is about the part of a context that is subordinate to it.
pub fn given_in_block<'a>(job: &Job<'a>, block: &Block<'a>, family: ConstId) -> Vec<bool> {
    let mut run = ModeCheck::new(job, Discipline::Ground);
    run.variables.extend(block.some.iter().map(|it| (it.0, State::Unknown)));
    for &(binder, domain) in &block.parameters {
        if job.family_of(domain.into()).is_some_and(|it| job.is_subordinate(it, family)) {
            run.learn(domain, 0, State::Ground);
        }
        run.variables.push((binder, State::Parameter));
    }
    run.variables.iter().map(|it| it.1 >= State::Ground).collect()
}
