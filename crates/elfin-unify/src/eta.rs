//! η-contraction: `[y₁] … [yₙ] h y₁ … yₙ = h`, where each `yᵢ` may be η-expanded in turn.

use elfin_kernel::{Closure, Fuel, Head, Index, Local, Shape, Term, View};

use crate::{Depth, Evaluator, Solver};

/// How a term is looked into: as it is written, or by reduction under a solver.
trait Inspection<'a> {
    /// The body of an abstraction at `depth`, head normal. `None` if the fuel has run out.
    fn enter(&self, body: Closure<'a>, depth: Depth) -> Option<Closure<'a>>;

    /// An argument, head normal.
    fn reduce(&self, argument: Closure<'a>) -> Closure<'a>;

    /// A head found at `depth`, with a [`Local`] for a variable whose binder has been entered.
    fn head(&self, head: Head, depth: Depth) -> Head;
}

/// The head that `term` η-contracts to. Requires `term` to be head normal, under `depth` binders.
fn contracted<'a>(by: &impl Inspection<'a>, mut term: Closure<'a>, depth: Depth) -> Option<Head> {
    let mut inner = depth;
    while let View::Lam(_, body) = term.view() {
        (term, inner) = (by.enter(body, inner)?, inner.deeper());
    }
    let View::Root(head, args) = term.view() else { return None };
    let (head, own) = (by.head(head, inner), depth.0..inner.0);
    let is_variable =
        |(arg, level)| contracted(by, by.reduce(arg), inner) == Some(Head::Local(Local(level)));
    let is_expansion = args.len() == own.len()
        && !matches!(head, Head::Local(Local(level)) if own.contains(&level))
        && args.iter().zip(own).all(is_variable);
    is_expansion.then_some(head)
}

/// Normal terms with loose indices, and no substitution.
struct AsWritten<'f>(&'f Fuel);

impl<'a> Inspection<'a> for AsWritten<'_> {
    fn enter(&self, body: Closure<'a>, _: Depth) -> Option<Closure<'a>> {
        self.0.tick().then_some(body)
    }

    fn reduce(&self, argument: Closure<'a>) -> Closure<'a> {
        argument
    }

    fn head(&self, head: Head, Depth(depth): Depth) -> Head {
        match head {
            Head::Bound(Index(index)) if index < depth => Head::Local(Local(depth - 1 - index)),
            Head::Bound(Index(index)) => Head::Bound(Index(index - depth)),
            _ => head,
        }
    }
}

impl<'a> Inspection<'a> for Solver<'a> {
    fn enter(&self, body: Closure<'a>, depth: Depth) -> Option<Closure<'a>> {
        Some(self.whnf(self.open(body, depth)))
    }

    fn reduce(&self, argument: Closure<'a>) -> Closure<'a> {
        self.whnf(argument)
    }

    fn head(&self, head: Head, _: Depth) -> Head {
        head
    }
}

impl<'a> Inspection<'a> for Evaluator<'_, 'a> {
    fn enter(&self, body: Closure<'a>, depth: Depth) -> Option<Closure<'a>> {
        let variable = self.arena.leaf(Head::Local(depth.local())).into();
        self.fuel.tick().then(|| self.whnf(body.instantiate(self.arena, variable)))
    }

    fn reduce(&self, argument: Closure<'a>) -> Closure<'a> {
        self.whnf(argument)
    }

    fn head(&self, head: Head, _: Depth) -> Head {
        head
    }
}

impl<'a> Evaluator<'_, 'a> {
    /// [`Solver::contract`], for a term that may have no solver.
    pub fn contract(self, closure: Closure<'a>, depth: Depth) -> Option<Head> {
        contracted(&self, self.whnf(closure), depth)
    }
}

/// The head that a normal term η-contracts to, with its index counted from outside the term.
#[inline]
pub fn contract(fuel: &Fuel, term: Term<'_>) -> Option<Head> {
    match term.shape() {
        Shape::Root(head, []) => Some(head),
        Shape::Lam(..) => contracted(&AsWritten(fuel), term.into(), Depth::ZERO),
        _ => None,
    }
}

impl<'a> Solver<'a> {
    /// The head that a term under `depth` binders η-contracts to, once it is reduced.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contract(&self, closure: Closure<'a>, depth: Depth) -> Option<Head> {
        let closure = closure.resolve();
        match closure.term.shape() {
            Shape::Root(head @ (Head::Param(_) | Head::Local(_)), []) if self.fuel.tick() => {
                Some(head)
            }
            _ => self.reduce_and_contract(closure, depth),
        }
    }

    fn reduce_and_contract(&self, closure: Closure<'a>, depth: Depth) -> Option<Head> {
        let closure = self.whnf(closure);
        match closure.term.shape() {
            Shape::Root(head, []) => Some(head),
            Shape::Lam(..) => contracted(self, closure, depth),
            _ => None,
        }
    }
}
