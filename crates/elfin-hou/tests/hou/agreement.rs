//! On random problems, the engines give solutions, and the same ones.

use std::collections::BTreeSet;

use elfin_hou::lambda::{Context, Head, Term};
use elfin_hou::{Algorithm, Ending, Problem, Search, Solution};
use elfin_kernel::Budget;

use crate::engines::{SEARCHING, WITHOUT_ETA};
use crate::sample::{Unknowns, sample};
use crate::sketch::Sketch;

impl<'a> Sketch<'a> {
    /// The first few solutions, and whether they are all.
    pub fn solutions(
        &self,
        problem: Problem<'a>,
        algorithm: Algorithm,
    ) -> (Vec<Solution<'a>>, bool) {
        self.store.refuel(Budget { steps: 60_000, ..Budget::default() });
        let mut search = Search::new(&self.store, problem, algorithm, 120);
        let found = search.by_ref().take(12).collect();
        self.store.refuel(Budget::default());
        (found, search.ending() == Some(Ending::Complete))
    }

    /// The values, once each metavariable that is left is a constant function. That is how Huet
    /// solves flexible-flexible pairs.
    pub fn grounded(&self, solution: &Solution<'a>) -> Vec<Term<'a>> {
        let constant_function = |head: Head<'a>| {
            let Head::Meta(meta) = head else { return Ok(None) };
            let constant = self.constants.iter().find(|it| it.ty == meta.ty.result()).unwrap();
            Ok(Some(self.store.term(meta.ty.domains, Head::Const(constant), &[])))
        };
        solution
            .values
            .iter()
            .map(|value| self.store.replace(value, constant_function).unwrap())
            .collect()
    }

    /// Checks that `values` are well typed and make the sides of each equation the same.
    fn check(&self, problem: Problem<'a>, values: &[Term<'a>], algorithm: Algorithm) {
        for (unknown, value) in self.unknowns.iter().zip(values) {
            assert_eq!(self.store.type_of(Context::default(), value), Ok(Some(unknown.ty)));
        }
        for equation in problem.equations() {
            let [left, right] =
                equation.sides().map(|side| self.store.show(self.assign(side, values)));
            assert_eq!(left, right, "{algorithm:?}");
        }
    }

    /// Checks the solutions of each engine, and that those whose searches end find the same.
    /// Returns those, if all the searches end.
    fn compare(
        &self,
        problem: Problem<'a>,
        algorithms: &[Algorithm],
    ) -> Option<BTreeSet<Vec<String>>> {
        let mut complete = Vec::new();
        for &algorithm in algorithms {
            let (solutions, ended) = self.solutions(problem, algorithm);
            let mut texts = BTreeSet::new();
            for solution in &solutions {
                let values = self.grounded(solution);
                self.check(problem, &values, algorithm);
                if solution.constraints.is_empty() {
                    self.check(problem, &solution.values, algorithm);
                }
                texts.insert(Vec::from_iter(values.iter().map(|it| self.store.show(it).unwrap())));
            }
            complete.extend(ended.then_some((algorithm, texts)));
        }
        for pair in complete.windows(2) {
            let sides =
                problem.equations().iter().map(|it| it.sides().map(|it| self.store.show(it)));
            let names = (pair[0].0, pair[1].0);
            assert_eq!(pair[0].1, pair[1].1, "{names:?} on {:?}", Vec::from_iter(sides));
        }
        (complete.len() == algorithms.len()).then(|| complete.remove(0).1)
    }
}

#[test]
fn the_searching_engines_agree() {
    let several = sample(300, |sketch, choices| {
        let problem = sketch.random_problem(choices, Unknowns::Anywhere);
        sketch.compare(problem, &SEARCHING).is_some_and(|found| found.len() > 1)
    });
    assert!(several >= 20, "only {several} problems had several solutions");
}

#[test]
fn the_engines_without_eta_agree() {
    let several = sample(150, |sketch, choices| {
        let problem = sketch.random_problem(choices, Unknowns::Anywhere);
        let huet = sketch.compare(problem, &WITHOUT_ETA[..1]);
        let Some((huet, explicit)) = huet.zip(sketch.compare(problem, &WITHOUT_ETA[1..])) else {
            return false;
        };
        // Without η, Huet may also find an instance of another solution.
        assert!(huet.is_superset(&explicit) && huet.is_empty() == explicit.is_empty());
        explicit.len() > 1
    });
    assert!(several >= 10, "only {several} problems had several solutions");
}

#[test]
fn the_reference_decides_patterns_as_the_searching_engines_do() {
    let solved = sample(200, |sketch, choices| {
        let problem = sketch.random_problem(choices, Unknowns::InPatterns);
        let (solutions, ended) = sketch.solutions(problem, Algorithm::Reference);
        assert!(ended && solutions.len() <= 1);
        assert!(solutions.iter().all(|solution| solution.constraints.is_empty()));
        let algorithms = [&SEARCHING[..], &[Algorithm::Reference]].concat();
        sketch.compare(problem, &algorithms).is_some_and(|found| found.len() == 1)
    });
    assert!(solved >= 50, "only {solved} problems were solved");
}
