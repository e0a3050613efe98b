//! The case of a parameter of a block.
//!
//! No clause can name a parameter, nor reach the others of its block. So where the case needs those,
//! it has to be assumed in the block itself. The prover finds that assumption, for the author to add.

use crate::case::Case;
use crate::lemma::Cost;
use crate::plan::Assumption;
use crate::prover::Prover;
use crate::search::{Moves, Search};
use crate::terms::Variable;
use crate::write;

/// No assumption costs more.
const DEAREST: Cost = 12;

impl Prover<'_> {
    /// An assumption that covers `case`, if that is about one instance of a block.
    pub fn assumption(&self, case: &Case<'_>, steps: u64) -> Option<Assumption> {
        self.aside(case, steps, |mut case| {
            let [instance] = case.instances[..] else { return None };
            let block = instance.block;
            let parameters = (0..block.parameters.len()).map(|it| instance.parameter(it));
            let terms = instance.chosen().iter().copied().chain(parameters);
            let mut names = Vec::new();
            for (term, &(binder, _)) in terms.zip(block.some.iter().chain(&block.parameters)) {
                let variable = Variable::at_head(case.solver.normalize(term.into()))?;
                let (Some(name), Some((term, classifier))) =
                    (case.theorem.scope.binder_name(binder), case.typed(variable))
                else {
                    continue;
                };
                names.push((variable, name.to_owned()));
                case.given.push((term.into(), classifier.into()));
            }
            let (owed, stop, mut text) = (case.owed.clone(), &|| self.stops(), None);
            let mut search = Search::new(case, Moves::NoCalls, steps, stop);
            let accept = &mut |search: &mut Search<'_, '_>, _| {
                text = write::assumption(&search.case, &names);
                text.is_some()
            };
            (0..DEAREST).any(|budget| search.find(&owed, budget, accept));
            Some(Assumption { block: search.case.theorem.scope.name(block.id).into(), text: text? })
        })
    }
}
