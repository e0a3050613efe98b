//! The variables that coverage takes to have values once a test has switched a rule off.

use elfin_kernel::{Closure, Hole};

use super::search::CoverageSearch;
use super::variables::Skip;
use crate::classifier::declaration;

impl<'a> CoverageSearch<'_, 'a> {
    /// The variables of all the arguments, with those of outputs that are yet to be produced.
    pub fn all_variables(&mut self) -> &'a [Hole] {
        self.variables_of(self.goal.args.to_vec())
    }

    /// The given variables, with those that only the context mentions.
    pub fn with_context_variables(&mut self) -> &'a [Hole] {
        let assumed = self.goal.locals.iter().map(|&local| declaration(self.solver, local).1);
        let chosen = self.instances.iter().flat_map(|it| it.chosen()).map(|&it| it.into());
        self.variables_of(assumed.chain(chosen).chain(self.goal.given_args()).collect())
    }

    fn variables_of(&mut self, terms: Vec<Closure<'a>>) -> &'a [Hole] {
        let listed = self.variables.list(self.job, self.solver, terms, Skip::Nothing);
        self.job.arena.0.alloc_slice_copy(listed)
    }
}
