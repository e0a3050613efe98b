//! What the calculi have in common: indices, metavariables, application and abstraction.

use std::fmt::Debug;

use crate::lambda::{Context, Meta, Type};
use crate::{Fueled, Store};

/// A term whose explicit operators are `C`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term<'a, C> {
    /// `n`, from 1. In λσ it abbreviates `1[↑ⁿ⁻¹]`.
    Index(u32),
    /// `X`.
    Meta(&'a Meta<'a>),
    /// `a b`.
    App(&'a Self, &'a Self),
    /// `λ_A. a`.
    Lam(&'a Type<'a>, &'a Self),
    /// An operator, with its operands.
    Explicit(C),
}

/// What to do to each operand of an operator.
pub type Visit<'v, 'a, C> = &'v mut dyn FnMut(Term<'a, C>) -> Fueled<Term<'a, C>>;

/// One step of rewriting: the name of the rule, and its result. A step without a name only puts
/// an abbreviation for what it stands for.
pub type Rewrite<T> = (Option<&'static str>, T);

/// The operators of a calculus of explicit substitutions. A value is one with its operands.
pub trait Calculus<'a>: Copy + PartialEq + Debug + 'a {
    /// How the calculus is written.
    const NAME: &'static str;
    /// The name of the rule for a β-redex.
    const BETA: &'static str;
    /// The name of the rule that fails on different rigid heads.
    const FAIL: &'static str;
    /// The names of the rule that normalises an equation, with Eta and without.
    const NORMALISE: [&'static str; 2];

    /// The operator that moves `term` under `count` more binders.
    fn lifting(store: &Store<'a>, term: Term<'a, Self>, count: u32) -> Self;

    /// The operator that the redex `(λ. body) argument` starts.
    fn beta(store: &Store<'a>, body: Term<'a, Self>, argument: Term<'a, Self>) -> Self;

    /// The normal form. Requires that the terms among the operands be normal.
    fn reduce(self, store: &Store<'a>) -> Fueled<Term<'a, Self>>;

    /// The first of the steps that [`Term::normalise`] takes at once, if there is any.
    fn rewrite(self, store: &Store<'a>) -> Fueled<Option<Rewrite<Term<'a, Self>>>>;

    /// The same operator, acting on `subject`.
    #[must_use]
    fn on(self, store: &Store<'a>, subject: Term<'a, Self>) -> Self;

    /// The same operator, on the images of the terms among its operands.
    fn map(self, store: &Store<'a>, image: Visit<'_, 'a, Self>) -> Fueled<Self>;

    /// The term that the operator acts on.
    fn subject(self) -> Term<'a, Self>;

    /// The `A` with `context ⊢ self : A`, if there is one.
    fn type_of(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Option<Type<'a>>>;

    /// The operator, with what it substitutes in long form. Requires it normal and well typed.
    fn long(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Self>;

    /// `R_p ∪ R_i` before types are looked at: the indices that may head the value of the
    /// metavariable under this normal operator, for the whole to have the head `rigid`, if given.
    fn heads(self, rigid: Option<u32>) -> Vec<u32>;

    /// The operator in the paper's notation.
    fn show(self, store: &Store<'a>) -> Fueled<String>;
}

impl<'a, C: Calculus<'a>> Term<'a, C> {
    /// `self argument`, unreduced.
    #[must_use]
    pub fn app(self, store: &Store<'a>, argument: Self) -> Self {
        Self::App(store.alloc(self), store.alloc(argument))
    }

    /// `λ_domain. self`.
    #[must_use]
    pub fn lam(self, store: &Store<'a>, domain: Type<'a>) -> Self {
        Self::Lam(store.alloc(domain), store.alloc(self))
    }

    /// `h` and `a₁ … aₙ`, where the term is `h a₁ … aₙ`.
    pub fn spine(mut self) -> (Self, Vec<Self>) {
        let mut args = Vec::new();
        while let Self::App(function, argument) = self {
            args.push(*argument);
            self = *function;
        }
        args.reverse();
        (self, args)
    }

    /// The leftmost metavariable of a normal term, if the term is flexible.
    pub fn flexible(mut self) -> Option<&'a Meta<'a>> {
        loop {
            self = match self {
                Self::Index(_) => return None,
                Self::Meta(meta) => return Some(meta),
                Self::App(inner, _) | Self::Lam(_, inner) => *inner,
                Self::Explicit(operator) => operator.subject(),
            };
        }
    }

    /// The same constructor, on the images of the immediate subterms.
    fn map(self, store: &Store<'a>, image: Visit<'_, 'a, C>) -> Fueled<Self> {
        store.tick()?;
        Ok(match self {
            Self::Index(_) | Self::Meta(_) => self,
            Self::App(function, argument) => image(*function)?.app(store, image(*argument)?),
            Self::Lam(domain, body) => Self::Lam(domain, store.alloc(image(*body)?)),
            Self::Explicit(operator) => Self::Explicit(operator.map(store, image)?),
        })
    }

    /// Grafting: first-order replacement of each metavariable that has a `value`.
    pub fn graft(
        self,
        store: &Store<'a>,
        value: &mut dyn FnMut(&'a Meta<'a>) -> Fueled<Option<Self>>,
    ) -> Fueled<Self> {
        match self {
            Self::Meta(meta) => Ok(value(meta)?.unwrap_or(self)),
            _ => self.map(store, &mut |subterm| subterm.graft(store, value)),
        }
    }

    /// The metavariables, from left to right, with repeats.
    pub fn metas(self, store: &Store<'a>) -> Fueled<Vec<&'a Meta<'a>>> {
        let mut metas = Vec::new();
        self.graft(store, &mut |meta| {
            metas.push(meta);
            Ok(None)
        })?;
        Ok(metas)
    }

    /// The normal form under all rules but Eta, innermost first.
    pub fn normalise(self, store: &Store<'a>) -> Fueled<Self> {
        match self.map(store, &mut |subterm| subterm.normalise(store))? {
            Self::App(&Self::Lam(_, body), argument) => {
                C::beta(store, *body, *argument).reduce(store)
            }
            Self::Explicit(operator) => operator.reduce(store),
            normal => Ok(normal),
        }
    }

    /// One step towards the normal form, at the leftmost of the innermost redexes.
    pub fn rewrite(self, store: &Store<'a>) -> Fueled<Option<Rewrite<Self>>> {
        store.tick()?;
        Ok(match self {
            Self::Index(_) | Self::Meta(_) => None,
            Self::Lam(&domain, body) => {
                body.rewrite(store)?.map(|(rule, body)| (rule, body.lam(store, domain)))
            }
            Self::Explicit(operator) => operator.rewrite(store)?,
            Self::App(&function, &argument) => {
                if let Some((rule, function)) = function.rewrite(store)? {
                    Some((rule, function.app(store, argument)))
                } else if let Some((rule, argument)) = argument.rewrite(store)? {
                    Some((rule, function.app(store, argument)))
                } else if let Self::Lam(_, &body) = function {
                    Some((Some(C::BETA), Self::Explicit(C::beta(store, body, argument))))
                } else {
                    None
                }
            }
        })
    }

    /// Beta, or σ-generation: the normal form of `self argument`, where both are normal.
    pub fn apply(self, store: &Store<'a>, argument: Self) -> Fueled<Self> {
        match self {
            Self::Lam(_, body) => C::beta(store, *body, argument).reduce(store),
            _ => Ok(self.app(store, argument)),
        }
    }

    /// Eta, everywhere in a normal term: `λ. a 1 → b` if `a` is `b` lifted.
    pub fn eta(self, store: &Store<'a>) -> Fueled<Self> {
        let term = self.map(store, &mut |subterm| subterm.eta(store))?;
        match term {
            Self::Lam(_, &Self::App(&function, Self::Index(1))) => {
                // If there is such a `b`, then putting anything for 1 gives it.
                let lowered = C::beta(store, function, Self::Index(1)).reduce(store)?;
                let is_lifted = C::lifting(store, lowered, 1).reduce(store)? == function;
                Ok(if is_lifted { lowered } else { term })
            }
            Self::Explicit(operator) => operator.reduce(store),
            _ => Ok(term),
        }
    }

    /// The Eta-long form. Requires a normal term that has a type in `context`.
    pub fn long(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Self> {
        store.tick()?;
        if let Self::Lam(domain, body) = self {
            let body = body.long(store, context.with(store, *domain))?;
            return Ok(Self::Lam(domain, store.alloc(body)));
        }
        let (head, args) = self.spine();
        let ty = match head {
            Self::Index(index) => context.at(index),
            _ => head.flexible().map(|meta| meta.ty),
        };
        if let Some(&domain) = ty.expect("the term is well typed").domains.get(args.len()) {
            let lifted = C::lifting(store, self, 1).reduce(store)?;
            return lifted.app(store, Self::Index(1)).lam(store, domain).long(store, context);
        }
        let head = match head {
            Self::Explicit(operator) => Self::Explicit(operator.long(store, context)?),
            _ => head,
        };
        args.into_iter().try_fold(head, |term, arg| Ok(term.app(store, arg.long(store, context)?)))
    }

    /// The `A` with `context ⊢ self : A`, by the rules var, meta, app and lambda.
    pub fn type_of(self, store: &Store<'a>, context: Context<'a>) -> Fueled<Option<Type<'a>>> {
        store.tick()?;
        Ok(match self {
            Self::Index(index) => context.at(index),
            Self::Meta(meta) => meta.context.iter().eq(context.iter()).then_some(meta.ty),
            Self::App(function, argument) => {
                let types =
                    function.type_of(store, context)?.zip(argument.type_of(store, context)?);
                types.and_then(|(function, argument)| function.applied_to(argument))
            }
            Self::Lam(&domain, body) => {
                let codomain = body.type_of(store, context.with(store, domain))?;
                codomain.map(|codomain| store.arrow(&[domain], codomain))
            }
            Self::Explicit(operator) => operator.type_of(store, context)?,
        })
    }

    /// The term in the papers' notation.
    pub fn show(self, store: &Store<'a>) -> Fueled<String> {
        store.tick()?;
        let text = match self {
            Self::Index(index) => index.to_string(),
            Self::Meta(meta) => store.spell(meta.name),
            Self::App(function @ Self::App(..), argument) => {
                format!("{} {}", function.show(store)?, argument.show_operand(store)?)
            }
            Self::App(function, argument) => {
                format!("{} {}", function.show_operand(store)?, argument.show_operand(store)?)
            }
            Self::Lam(_, body) => format!("λ.{}", body.show(store)?),
            Self::Explicit(operator) => operator.show(store)?,
        };
        store.spend(text.len() / 16);
        Ok(text)
    }

    /// The term, in brackets unless it holds together without them.
    pub(super) fn show_operand(self, store: &Store<'a>) -> Fueled<String> {
        let text = self.show(store)?;
        let bare = match self {
            Self::Index(_) | Self::Meta(_) => true,
            Self::App(..) | Self::Lam(..) => false,
            // A closure ends in its bracket, and an operator of λs_e has none.
            Self::Explicit(_) => text.ends_with(']'),
        };
        Ok(if bare { text } else { format!("({text})") })
    }
}
