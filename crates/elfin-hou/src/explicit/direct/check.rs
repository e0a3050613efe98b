//! The typing rules of λσ and λs_e, on the text of a problem.
//!
//! The rules pass contexts downwards, so an unknown has the context of its first occurrence.

use elfin_syntax::Span;
use indexmap::IndexMap;

use super::error::Fault;
use super::parse::{Expr, Form, Parsed};
use super::{DirectProblem, Equations, Language, Unreadable};
use crate::explicit::se::Operator;
use crate::explicit::sigma::{Closure, Subst, closure};
use crate::explicit::system::Pair;
use crate::explicit::{Calculus, Term};
use crate::lambda::{Context, Meta, Type};
use crate::{Name, Store};

type Checked<T> = Result<T, Unreadable>;

/// A term with its type.
type Typed<'a, C> = Checked<(Term<'a, C>, Type<'a>)>;

/// The rules for the operators of one calculus.
type Operators<'c, 'a, C> = fn(&mut Checker<'c, 'a, C>, Context<'a>, &Expr<'a>) -> Typed<'a, C>;

struct Unknown<'a> {
    ty: Type<'a>,
    /// The metavariable, and the place of its first occurrence.
    first: Option<(&'a Meta<'a>, Span)>,
}

struct Checker<'c, 'a, C> {
    store: &'c Store<'a>,
    unknowns: &'c mut IndexMap<&'a str, Unknown<'a>>,
    operators: Operators<'c, 'a, C>,
}

pub(super) fn problem<'a>(
    store: &Store<'a>,
    language: Language,
    parsed: &Parsed<'a>,
) -> Checked<DirectProblem<'a>> {
    let context = Context::default().with_all(store, parsed.context.iter().rev().copied());
    let mut declared = IndexMap::new();
    for &(name, span, ty) in &parsed.unknowns {
        if declared.insert(name, Unknown { ty, first: None }).is_some() {
            return Err(Fault::Redeclared(name).at(span));
        }
    }
    store.weigh(parsed.context.len());
    let (unknowns, sides) = (&mut declared, &parsed.equations);
    let equations = match language {
        Language::LambdaSigma => Equations::LambdaSigma(
            Checker { store, unknowns, operators: Checker::clos }.equations(context, sides)?,
        ),
        Language::LambdaSe => Equations::LambdaSe(
            Checker { store, unknowns, operators: Checker::sigma_or_phi }
                .equations(context, sides)?,
        ),
    };
    let unknowns: Vec<_> = declared.values().filter_map(|it| Some(it.first?.0)).collect();
    Ok(DirectProblem { context, unknowns: store.slice(&unknowns), equations })
}

impl<'a, C: Calculus<'a>> Checker<'_, 'a, C> {
    fn equations(
        &mut self,
        context: Context<'a>,
        sides: &[[&Expr<'a>; 2]],
    ) -> Checked<Vec<Pair<'a, C>>> {
        let equation = |&[left, right]: &[&Expr<'a>; 2]| {
            let (left, ty) = self.infer(context, left)?;
            Ok(Pair { context, left, right: self.check(context, right, ty)? })
        };
        sides.iter().map(equation).collect()
    }

    /// `context ⊢ expr : expected`.
    fn check(
        &mut self,
        context: Context<'a>,
        expr: &Expr<'a>,
        expected: Type<'a>,
    ) -> Checked<Term<'a, C>> {
        let (term, found) = self.infer(context, expr)?;
        if found == expected {
            Ok(term)
        } else {
            Err(Fault::Mismatch { expected, found }.at(expr.span))
        }
    }

    /// The `A` with `context ⊢ expr : A`, by the rules var, meta, app and lambda.
    fn infer(&mut self, context: Context<'a>, expr: &Expr<'a>) -> Typed<'a, C> {
        let store = self.store;
        store.tick()?;
        match expr.form {
            Form::Index(n) => {
                store.weigh(n as usize);
                let ty =
                    context.at(n).ok_or_else(|| Fault::ShortContext(n, context).at(expr.span))?;
                Ok((Term::Index(n), ty))
            }
            Form::Name(name) => {
                let Some(Unknown { ty, first }) = self.unknowns.get_mut(name) else {
                    return Err(Fault::Undeclared(name).at(expr.span));
                };
                let &mut (meta, earlier) = first.get_or_insert_with(|| {
                    let meta =
                        Meta { id: store.identity(), name: Name::Given(name), ty: *ty, context };
                    (store.alloc(meta), expr.span)
                });
                store.weigh(context.iter().count());
                if !meta.context.iter().eq(context.iter()) {
                    return Err(
                        Fault::TwoContexts(name, context, meta.context, earlier).at(expr.span)
                    );
                }
                Ok((Term::Meta(meta), meta.ty))
            }
            Form::App(function, argument) => {
                let (term, ty) = self.infer(context, function)?;
                let &domain =
                    ty.domains.first().ok_or_else(|| Fault::NotAFunction(ty).at(function.span))?;
                Ok((term.app(store, self.check(context, argument, domain)?), ty.after(1)))
            }
            Form::Lam(domain, body) => {
                let (body, codomain) = self.infer(context.with(store, domain), body)?;
                Ok((body.lam(store, domain), store.arrow(&[domain], codomain)))
            }
            _ => (self.operators)(self, context, expr),
        }
    }
}

impl<'a> Checker<'_, 'a, Closure<'a>> {
    /// The rule clos.
    fn clos(&mut self, context: Context<'a>, expr: &Expr<'a>) -> Typed<'a, Closure<'a>> {
        match expr.form {
            Form::Closure(subject, subst) => {
                let (subst, inner) = self.subst(context, subst)?;
                let (subject, ty) = self.infer(inner, subject)?;
                Ok((closure(self.store, subject, subst), ty))
            }
            Form::Sigma(..) | Form::Phi(..) => {
                Err(Fault::Foreign(Language::LambdaSigma).at(expr.span))
            }
            _ => Err(Fault::SubstitutionAsTerm.at(expr.span)),
        }
    }

    /// The `Δ` with `context ⊢ expr ▷ Δ`, by the rules id, shift, cons and comp.
    fn subst(
        &mut self,
        context: Context<'a>,
        expr: &Expr<'a>,
    ) -> Checked<(Subst<'a>, Context<'a>)> {
        let store = self.store;
        store.tick()?;
        match expr.form {
            Form::Shift(n) => {
                let inner = context
                    .without(n)
                    .ok_or_else(|| Fault::ShortContext(n, context).at(expr.span))?;
                Ok((Subst::Shift(n), inner))
            }
            Form::Cons(first, rest) => {
                let ((first, ty), (rest, inner)) =
                    (self.infer(context, first)?, self.subst(context, rest)?);
                Ok((Subst::Cons(store.alloc(first), store.alloc(rest)), inner.with(store, ty)))
            }
            Form::Compose(first, second) => {
                let (second, between) = self.subst(context, second)?;
                let (first, inner) = self.subst(between, first)?;
                Ok((Subst::Compose(store.alloc(first), store.alloc(second)), inner))
            }
            _ => Err(Fault::TermAsSubstitution.at(expr.span)),
        }
    }
}

impl<'a> Checker<'_, 'a, Operator<'a>> {
    /// The rules sigma and phi.
    fn sigma_or_phi(&mut self, context: Context<'a>, expr: &Expr<'a>) -> Typed<'a, Operator<'a>> {
        let store = self.store;
        let short = |needed| Fault::ShortContext(needed, context).at(expr.span);
        match expr.form {
            Form::Sigma(subject, i, value) => {
                let (value, ty) =
                    self.infer(context.without(i - 1).ok_or_else(|| short(i - 1))?, value)?;
                let inner =
                    context.splice(store, i - 1, 0, Some(ty)).ok_or_else(|| short(i - 1))?;
                store.spend(i as usize);
                let (subject, ty) = self.infer(inner, subject)?;
                Ok((
                    Term::Explicit(Operator::Sigma(store.alloc(subject), i, store.alloc(value))),
                    ty,
                ))
            }
            Form::Phi(k, i, subject) => {
                let inner =
                    context.splice(store, k, i - 1, None).ok_or_else(|| short(k + i - 1))?;
                store.spend(k as usize);
                let (subject, ty) = self.infer(inner, subject)?;
                Ok((Term::Explicit(Operator::Phi(k, i, store.alloc(subject))), ty))
            }
            _ => Err(Fault::Foreign(Language::LambdaSe).at(expr.span)),
        }
    }
}
