//! The translation of hereditary Harrop formulas to Lλ: section 6 of the paper.
//!
//! Each subterm `X t₁ … tₙ` that Lλ forbids gives way to `H y⃗`, with a call of `subst` that makes
//! the two equal. Inner subterms go first, so that the calls need no translation themselves.
//!
//! `subst` can copy only constants that have a clause. The paper assumes `⟦y, y⟧` for the `y` bound
//! inside the scope of `X`, but the value of `X` may mention those bound outside too. So here each
//! universal goal assumes it. From order 3 on, that must include the `u` of `⟦x, u⟧`.

use super::Program;
use crate::copy::formula::{Formula, Side, Variable};
use crate::lambda::{Head, Term, Type};
use crate::{Fueled, List, Store};

/// Whether a formula is to be proved or assumed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::copy) enum Polarity {
    Goal,
    Clause,
}

/// The quantifiers above a formula, innermost first: for each, whether it is essentially universal.
pub(in crate::copy) type Prefix<'a> = List<'a, (Head<'a>, bool)>;

/// A new variable `H` of an atom, and the call of `subst` that defines it.
#[derive(Clone, Copy)]
pub(in crate::copy) struct Definition<'a> {
    pub variable: Variable<'a>,
    /// The `X` of the subterm `X t₁ … tₙ` that it stands for.
    pub function: Head<'a>,
    pub call: Formula<'a>,
}

/// Where the arguments of an atom stand.
#[derive(Clone, Copy)]
pub(in crate::copy) struct Site<'s, 'a> {
    pub prefix: Prefix<'a>,
    /// The universal variables that are bound between the quantifier of each `H` and the atom.
    pub raised_over: &'s [Variable<'a>],
}

/// The highest order of a variable in `formulas`.
pub(in crate::copy) fn highest_order<'a>(
    store: &Store<'a>,
    formulas: impl Iterator<Item = Formula<'a>>,
) -> Fueled<u32> {
    let (mut order, mut waiting) = (0, Vec::from_iter(formulas));
    while let Some(formula) = waiting.pop() {
        match formula {
            Formula::Atom(_, args) => {
                for symbol in store.symbols(args.iter().copied())? {
                    order = order.max(match symbol {
                        Head::Meta(meta) => meta.ty.order(),
                        Head::Const(constant) if constant.local => constant.ty.order(),
                        _ => 0,
                    });
                }
            }
            Formula::And(a, b) | Formula::Or(a, b) | Formula::Implies(a, b) => {
                waiting.extend([a, b])
            }
            Formula::All(_, a) | Formula::Exists(_, a) | Formula::Copies { meaning: a, .. } => {
                waiting.push(*a)
            }
        }
    }
    Ok(order)
}

/// The type of the head of `head args`, if it is essentially existential, and its arguments are
/// not distinct variables that are essentially universal and bound in its scope.
pub(in crate::copy) fn offence<'a>(
    prefix: Prefix<'a>,
    head: Head<'a>,
    args: &[Term<'a>],
) -> Option<Type<'a>> {
    let ty = match head {
        Head::Meta(meta) => meta.ty,
        Head::Const(constant) if prefix.iter().any(|entry| entry == (head, false)) => constant.ty,
        _ => return None,
    };
    let inside = || prefix.iter().take_while(|&(variable, _)| variable != head);
    let symbols: Vec<_> = args.iter().map(|arg| arg.as_symbol()).collect();
    let allowed = |(at, symbol): (usize, &Option<Head<'a>>)| match *symbol {
        _ if symbols[..at].contains(symbol) => false,
        Some(Head::Bound(_)) => true,
        Some(symbol) => inside().any(|entry| entry == (symbol, true)),
        None => false,
    };
    (!symbols.iter().enumerate().all(allowed)).then_some(ty)
}

impl<'a> Program<'_, 'a> {
    /// An Lλ formula that has the same answers as `formula`, given the `copy` and `subst` clauses.
    pub(in crate::copy) fn restrict(
        &mut self,
        formula: Formula<'a>,
        polarity: Polarity,
        prefix: Prefix<'a>,
    ) -> Fueled<Formula<'a>> {
        let store = self.store;
        store.tick()?;
        let mut part = |part: &Formula<'a>, polarity, prefix| {
            self.restrict(*part, polarity, prefix).map(|part| store.alloc(part))
        };
        let under = |variable: Variable<'a>, universal| {
            prefix.with(store, (Head::Const(variable.constant), universal))
        };
        Ok(match formula {
            Formula::Atom(predicate, args) => {
                let mut definitions = Vec::new();
                let site = Site { prefix, raised_over: &[] };
                let args = store
                    .map(args, |arg| self.abstract_offences(arg, &[], site, &mut definitions))?;
                definitions.into_iter().rfold(Formula::Atom(predicate, args), |atom, definition| {
                    let Definition { variable: h, call, .. } = definition;
                    match polarity {
                        Polarity::Goal => Formula::Exists(h, store.alloc(call.and(store, atom))),
                        Polarity::Clause => atom.given(store, call).for_all(store, h),
                    }
                })
            }
            Formula::And(a, b) => {
                Formula::And(part(a, polarity, prefix)?, part(b, polarity, prefix)?)
            }
            Formula::Or(a, b) => {
                Formula::Or(part(a, polarity, prefix)?, part(b, polarity, prefix)?)
            }
            Formula::Implies(a, b) => {
                let other =
                    if polarity == Polarity::Goal { Polarity::Clause } else { Polarity::Goal };
                Formula::Implies(part(a, other, prefix)?, part(b, polarity, prefix)?)
            }
            Formula::Copies { source, image, meaning } => {
                Formula::Copies { source, image, meaning: part(meaning, polarity, prefix)? }
            }
            Formula::Exists(x, body) => Formula::Exists(x, part(body, polarity, under(x, false))?),
            Formula::All(x, body) if polarity == Polarity::Clause => {
                Formula::All(x, part(body, polarity, under(x, false))?)
            }
            Formula::All(y, body) => {
                let body = *part(body, polarity, under(y, true))?;
                self.universally(y, body)?
            }
        })
    }

    /// The goal `∀y. ⟦y, y⟧ ⊃ body`, without the assumption if `y` is never copied to itself.
    pub(in crate::copy) fn universally(
        &mut self,
        y: Variable<'a>,
        mut body: Formula<'a>,
    ) -> Fueled<Formula<'a>> {
        if y.side == Side::Either || (y.side == Side::Image && self.recopies) {
            let identity = self.copies(y, y.term(self.store)?)?;
            body =
                body.given(self.store, self.restrict(identity, Polarity::Clause, List::default())?);
        }
        Ok(body.for_all(self.store, y))
    }

    /// `term`, which stands under `binders`, with `H y⃗` for each subterm that Lλ forbids.
    pub(in crate::copy) fn abstract_offences(
        &mut self,
        term: Term<'a>,
        binders: &'a [Type<'a>],
        site: Site<'_, 'a>,
        definitions: &mut Vec<Definition<'a>>,
    ) -> Fueled<Term<'a>> {
        let store = self.store;
        store.tick()?;
        let binders =
            if term.binders.is_empty() { binders } else { store.join(binders, term.binders) };
        store.spend(binders.len());
        let args =
            store.map(term.args, |arg| self.abstract_offences(arg, binders, site, definitions))?;
        let Some(ty) = offence(site.prefix, term.head, args) else {
            return Ok(store.term(term.binders, term.head, args));
        };
        let outer: Vec<_> = site.raised_over.iter().map(|y| y.constant.ty).collect();
        let h_type = store.arrow(&outer, store.arrow(binders, ty.result()));
        let h = match self.is_depth_first {
            true => Variable { constant: store.local('H', h_type), side: Side::Image },
            false => Variable::on(store, Side::Image, h_type),
        };
        let variables =
            store.join(store.map(site.raised_over, |y| y.term(store))?, store.variables(binders)?);
        let result = store.term(&[], Head::Const(h.constant), variables);

        let ys = store.map(binders, |&ty| Ok(Variable::new(store, ty)))?;
        let values = store.map(ys, |y| y.term(store))?;
        let operands = [&[store.expand(term.head, &[], ty)?], args, &[result]].concat();
        let operands = store.map(operands, |operand| store.instantiate(operand, values))?;
        let call = Formula::atom(store, self.subst(ty)?, operands);
        let call = site
            .raised_over
            .iter()
            .chain(ys)
            .try_rfold(call, |call, &y| self.universally(y, call))?;
        definitions.push(Definition { variable: h, function: term.head, call });
        Ok(store.abstraction(term.binders, result))
    }
}
