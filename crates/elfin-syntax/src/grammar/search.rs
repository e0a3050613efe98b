//! The directives that ask for something to be found: a solution, a proof or a unifier.

use chumsky::prelude::*;

use super::atoms::{
    Rule, alternatives, binder, colon, context, equal, keyword, list, name, natural,
    optional_context, or_blank, parenthesized, term, token, upper_name, word,
};
use super::{constants, meta};
use crate::{
    ContextSchema, DeclarationKind, DefinitionKind, Directive, Prove, Query, Solve, Theorem,
    TokenKind, UnifyProblem,
};

/// `X : A` or `A`
pub(super) fn query<'t>() -> impl Rule<'t, Box<Query>> {
    let proof = upper_name().then_ignore(colon()).or_not();
    proof
        .then(term())
        .map(|(proof, goal)| Box::new(Query { expected: None, tries: None, proof, goal }))
}

/// `1 * X : A`
pub(super) fn bounded_query<'t>() -> impl Rule<'t, Box<Query>> {
    let bound = word("a number", natural).map(Some).or(keyword("`*`").to(None));
    group((bound.clone(), bound, query()))
        .map(|(expected, tries, query)| Box::new(Query { expected, tries, ..*query }))
}

/// `%define d = X %solve c : A`, with its keywords.
pub(super) fn solve<'t>() -> impl Rule<'t, DeclarationKind> {
    let directive = |label, wanted| {
        token(label, move |it, _| (it.kind == TokenKind::Directive(wanted)).then_some(()))
    };
    let define = directive("`%define`", Directive::Define)
        .ignore_then(constants::definition(DefinitionKind::Plain));
    group((
        list(0, define),
        directive("`%solve`", Directive::Solve),
        or_blank(name()),
        colon(),
        term(),
    ))
    .map(|(defines, (), name, (), goal)| {
        DeclarationKind::Solve(Box::new(Solve { defines, name, goal }))
    })
}

/// `t : forallG (some {…} pi {…}) forall* {…} forall {…} exists {…} true`
pub(super) fn theorem<'t>() -> impl Rule<'t, DeclarationKind> {
    let schema = optional_context("`some`")
        .then(context("`pi`"))
        .map(|(some, pi)| ContextSchema { some, pi });
    group((
        name().then_ignore(colon()),
        keyword("`forallG`")
            .ignore_then(alternatives(schema))
            .or_not()
            .map(Option::unwrap_or_default),
        optional_context("`forall*`"),
        optional_context("`forall`"),
        optional_context("`exists`").then_ignore(keyword("`true`")),
    ))
    .map(|(name, contexts, implicit, forall, exists)| {
        DeclarationKind::Theorem(Box::new(Theorem { name, contexts, implicit, forall, exists }))
    })
}

/// `5 D (sound D _)`
pub(super) fn prove<'t>() -> impl Rule<'t, Box<Prove>> {
    let depth = word("a number", natural);
    depth
        .then(meta::termination())
        .map(|(depth, termination)| Box::new(Prove { depth, termination }))
}

/// `{F : A} (M = N) (M' = N')`
pub(super) fn unify<'t>() -> impl Rule<'t, DeclarationKind> {
    let equation = parenthesized(term().then_ignore(equal()).then(term()));
    list(0, binder()).then(list(1, equation)).map(|(unknowns, equations)| {
        DeclarationKind::Unify(Box::new(UnifyProblem { unknowns, equations }))
    })
}
