//! Which calls a proof needs, and in which order they can run.

use super::{Call, Case};
use crate::terms::{Reach, Variable, Variables, variables};

impl<'a> Case<'a> {
    /// The calls from `first` on that `wanted` rest on, each after those that give its inputs, and
    /// all the variables that those need. `None` if some call needs its own output.
    pub fn support(&self, first: usize, wanted: Variables) -> Option<(Vec<Call<'a>>, Variables)> {
        let solver = &self.solver;
        let mut known = variables(solver, self.inputs(), Reach::All);
        let is_older = |it: &Variable| {
            it.hole()
                .and_then(|it| self.origins.get(it.0 as usize))
                .is_some_and(|it| it.call.is_none())
        };
        let mut outputs = Vec::new();
        for call in &self.calls {
            let mut new = variables(solver, call.side(solver, false), Reach::All);
            new.retain(|it| !is_older(it) && known.insert(*it));
            outputs.push(new);
        }
        let mut support = Support {
            case: self,
            outputs,
            first,
            entered: Vec::new(),
            order: Vec::new(),
            needed: Variables::default(),
        };
        support.add(wanted)?;
        Some((support.order.iter().map(|&it| self.calls[it]).collect(), support.needed))
    }
}

/// A depth-first walk from variables to the calls that give them values.
struct Support<'s, 'a> {
    case: &'s Case<'a>,
    /// By call: the variables that it gives values.
    outputs: Vec<Variables>,
    first: usize,
    entered: Vec<usize>,
    order: Vec<usize>,
    needed: Variables,
}

impl Support<'_, '_> {
    fn add(&mut self, wanted: Variables) -> Option<()> {
        for variable in wanted {
            self.needed.insert(variable);
            let producer = self.outputs.iter().position(|it| it.contains(&variable));
            let Some(call) = producer.filter(|it| *it >= self.first && !self.order.contains(it))
            else {
                continue;
            };
            if self.entered.contains(&call) {
                return None;
            }
            self.entered.push(call);
            self.add(self.case.calls[call].needs(&self.case.solver))?;
            self.order.push(call);
        }
        Some(())
    }
}
