//! Random well-typed terms and problems, drawn from a list of choices that proptest can shrink.

use std::cell::Cell;

use bumpalo::Bump;
use elfin_hou::lambda::{Context, Head, Term, Type};
use elfin_hou::{Equation, Problem, Store};
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::sketch::Sketch;

const SIGNATURE: &str = "
    a : i. b : i. c : j. f : i -> i. p : i -> j. g : i -> j -> i. k : (i -> i) -> i.
    n : ((i -> i) -> i) -> j.
    X : i. Y : j. F : i -> i. G : i -> i -> i. P : j -> i -> j. M : (i -> i) -> i -> i.
    N : ((i -> i) -> i) -> i.";

/// The source of the choices, which are all 0 once it has run dry.
pub struct Choices(std::vec::IntoIter<u8>);

impl Choices {
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % bound
    }

    pub fn among<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

/// Tries `property` on `cases` seeded samples, and says for how many it returned true.
pub fn sample(cases: u32, property: impl for<'a> Fn(&mut Sketch<'a>, &mut Choices) -> bool) -> u32 {
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 300, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let count = Cell::new(0);
    let verdict = runner.run(&vec(any::<u8>(), 120), |choices| {
        let bump = Bump::new();
        let counts =
            property(&mut Sketch::new(&bump, SIGNATURE), &mut Choices(choices.into_iter()));
        count.set(count.get() + u32::from(counts));
        Ok(())
    });
    verdict.unwrap();
    count.get()
}

/// Where unknowns may stand.
#[derive(Clone, Copy, PartialEq)]
pub enum Unknowns {
    Nowhere,
    InPatterns,
    Anywhere,
}

impl<'a> Sketch<'a> {
    /// An η-long term of type `ty`, of about this `depth`.
    pub fn random_term(
        &self,
        choices: &mut Choices,
        (context, ty): (Context<'a>, Type<'a>),
        unknowns: Unknowns,
        depth: u32,
    ) -> Term<'a> {
        let store = &self.store;
        let context = context.with_all(store, ty.domains.iter().copied());
        let bound = (1..).zip(context.iter()).flat_map(|(index, _)| [Head::Bound(index); 2]);
        let metas = self.unknowns.iter().filter(|_| unknowns != Unknowns::Nowhere);
        let heads = self.constants.iter().map(|it| Head::Const(it)).chain(bound);
        let heads = heads.chain(metas.flat_map(|it| [Head::Meta(it); 2]));
        let typed = heads.map(|head| (head, head.type_in(context).unwrap()));
        let fits = |(head, found): &(Head, Type)| {
            let is_pattern = matches!(head, Head::Meta(_)) && unknowns == Unknowns::InPatterns;
            found.target == ty.target && (depth > 0 || found.domains.is_empty() || is_pattern)
        };
        let options: Vec<_> = typed.filter(fits).collect();
        let (head, head_type) = choices.among(&options);
        let args = if matches!(head, Head::Meta(_)) && unknowns == Unknowns::InPatterns {
            match distinct_variables(store, choices, context, head_type.domains) {
                Some(args) => args,
                None => {
                    return self.random_term(
                        choices,
                        (context.without(ty.domains.len() as u32).unwrap(), ty),
                        unknowns,
                        depth,
                    );
                }
            }
        } else {
            let arg = |&ty| self.random_term(choices, (context, ty), unknowns, depth - 1);
            head_type.domains.iter().map(arg).collect()
        };
        store.term(ty.domains, head, store.slice(&args))
    }

    /// One or two equations. Half of the right sides are instances of the left, to be solvable.
    pub fn random_problem(&mut self, choices: &mut Choices, unknowns: Unknowns) -> Problem<'a> {
        let types = match unknowns {
            Unknowns::InPatterns => ["i -> i -> i", "i -> (i -> i) -> i -> i", "i -> j -> i -> j"],
            _ => ["i", "i -> i", "(i -> i) -> j"],
        };
        let (empty, mut equations) = (Context::default(), Vec::new());
        for _ in 0..1 + choices.below(3) / 2 {
            let ty = self.ty(choices.among(&types));
            let left = self.random_term(choices, (empty, ty), unknowns, 2);
            let right = match choices.below(2) {
                0 => self.random_term(choices, (empty, ty), unknowns, 2),
                _ => {
                    let inner =
                        if unknowns == Unknowns::InPatterns { unknowns } else { Unknowns::Nowhere };
                    let value = |ty| self.random_term(choices, (empty, ty), inner, 2);
                    let values: Vec<_> = self.unknowns.iter().map(|it| it.ty).map(value).collect();
                    self.assign(left, &values)
                }
            };
            equations.push(Equation { left, right });
        }
        Problem::new(&self.store, &self.unknowns, &equations).unwrap().unwrap()
    }

    /// `term`, with `values` for the unknowns.
    pub fn assign(&self, term: Term<'a>, values: &[Term<'a>]) -> Term<'a> {
        let position = |head| self.unknowns.iter().position(|it| Head::Meta(it) == head);
        self.store.replace(term, |head| Ok(position(head).map(|at| values[at]))).unwrap()
    }
}

/// Distinct variables of `context` with the types `domains`, if there are enough.
fn distinct_variables<'a>(
    store: &Store<'a>,
    choices: &mut Choices,
    context: Context<'a>,
    domains: &[Type<'a>],
) -> Option<Vec<Term<'a>>> {
    let mut unused: Vec<_> = (1..).zip(context.iter()).collect();
    let variable = |&domain: &Type<'a>| {
        let fitting: Vec<_> = unused.iter().filter(|it| it.1 == domain).map(|it| it.0).collect();
        let index = (!fitting.is_empty()).then(|| choices.among(&fitting))?;
        unused.retain(|it| it.0 != index);
        store.expand(Head::Bound(index), &[], domain).ok()
    };
    domains.iter().map(variable).collect()
}
