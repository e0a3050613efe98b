//! Builds the proof term of a branch, from the steps that the machine took along it.

use elfin_kernel::{Binder, Head, Param, Shape, Term};
use rustc_hash::FxHashMap;

use crate::compile::Quantifier;
use crate::scope::Scope;
use crate::substitute::Builder;

/// A proof in prefix order.
#[derive(Default)]
pub(crate) struct Proof<'a> {
    steps: Vec<Step<'a>>,
    /// How many binders of the proof lie outside that of each parameter.
    levels: FxHashMap<Param, u32>,
}

enum Step<'a> {
    /// `[x]`, before the proof of the rest of the goal.
    Lambda(Binder),
    /// A head with its arguments, before the proofs of its premises, the rightmost first.
    Apply { head: Head, quantifiers: &'a [Quantifier<'a>], values: &'a [Term<'a>], depth: u32 },
    /// A whole proof from a constraint domain, under this many binders.
    Given(Term<'a>, u32),
}

impl<'a> Proof<'a> {
    /// A parameter or an assumption has just been added to `scope`.
    pub fn introduce(&mut self, binder: Binder, scope: &Scope<'a>) {
        if let Some(Shape::Root(Head::Param(param), _)) = scope.params.last().map(|it| it.shape()) {
            self.levels.entry(param).or_insert(scope.depth() - 1);
        }
        self.steps.push(Step::Lambda(binder.with_dependent(true)));
    }

    /// A clause has been applied in `scope`. The values of its quantifiers are the last of `env`.
    pub fn apply(
        &mut self,
        head: Head,
        quantifiers: &'a [Quantifier<'a>],
        env: &'a [Term<'a>],
        scope: &Scope<'a>,
    ) {
        let values = &env[env.len() - quantifiers.len()..];
        self.steps.push(Step::Apply { head, quantifiers, values, depth: scope.depth() });
    }

    /// A constraint domain has given `term` as the proof of a goal in `scope`.
    pub fn give(&mut self, term: Term<'a>, scope: &Scope<'a>) {
        self.steps.push(Step::Given(term, scope.depth()));
    }

    /// The term. Solved holes stay in it, so that it is no larger than the search was.
    pub fn finish(self, builder: Builder<'a>) -> Term<'a> {
        let level = |param| self.levels.get(&param).copied().unwrap_or(0);
        let mut proofs = Vec::new();
        for step in self.steps.iter().rev() {
            let mut premise = || proofs.pop().unwrap_or(Term::TYPE);
            let proof = match *step {
                Step::Lambda(binder) => builder.arena.lam(binder, premise()),
                Step::Given(term, depth) => builder.bind(term, depth, level),
                Step::Apply { head, quantifiers, values, depth } => {
                    let args = builder.arena.0.alloc_slice_copy(values);
                    for (arg, quantifier) in args.iter_mut().zip(quantifiers).rev() {
                        let is_value = quantifier.binder.is_dependent();
                        *arg = if is_value { builder.bind(*arg, depth, level) } else { premise() };
                    }
                    builder.arena.root(head, args)
                }
            };
            proofs.push(proof);
        }
        proofs.pop().unwrap_or(Term::TYPE)
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.steps[..])
    }
}
