//! A `%nominal` problem.

use elfin_driver::Location;
use elfin_kernel::Budget;
use elfin_nominal::Problem;

use super::text_of;
use crate::answer::{Answer, Exhibit, Language, Settings, Solution};

pub(super) fn solve(
    problem: &Problem,
    settings: Settings,
    budget: Budget,
    location: Location,
) -> Answer {
    let answer = match problem.solve(budget.steps) {
        None => Answer::new(location, Vec::new(), false),
        Some(Ok(elfin_nominal::Solution { bindings, constraints, complete })) => {
            let solution = Solution { bindings: bindings.into_iter().collect(), constraints };
            Answer::new(location, vec![solution], complete)
        }
        Some(Err(reason)) => {
            Answer { reason: Some(reason.to_string()), ..Answer::new(location, Vec::new(), true) }
        }
    };
    // The rules never branch, so the tree is the trace.
    let is_traced = matches!(settings.exhibit, Some(Exhibit::Trace | Exhibit::Tree));
    let exhibit = is_traced.then(|| text_of(&problem.trace(budget.steps)));
    Answer { language: Language::Nominal, exhibit, ..answer }
}
