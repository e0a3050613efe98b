//! The directives that state properties of families: modes, orders, blocks and worlds.

use chumsky::prelude::*;

use super::atoms::{
    Rule, alternatives, binder, colon, context, dot, equal, keyword, list, mark, name,
    optional_context, or_blank, parenthesized, place, term, token, upper_name, word,
};
use crate::{
    Block, CallPattern, Case, DeclarationKind, Mode, ModeDeclaration, ModeForm, Name, Order,
    OrderKind, Reduces, Relation, Termination, TokenKind, Worlds,
};

/// Splits a word such as `+X` into its mode and the rest.
fn split_mode(text: &str) -> Option<(Mode, &str)> {
    [("+", Mode::Input), ("-1", Mode::UniqueOutput), ("-", Mode::Output), ("*", Mode::Unrestricted)]
        .into_iter()
        .find_map(|(sign, mode)| Some((mode, text.strip_prefix(sign)?)))
}

/// `plus +M +N -P`
fn short_mode<'t>() -> impl Rule<'t, ModeForm> {
    let argument = token("a mode and an upper-case name (such as `+X`)", |token, source| {
        let (mode, variable) = split_mode(source.text_of(token))?;
        let span = token.span(source.file);
        (matches!(token.kind, TokenKind::Name(..)) && Case::of(variable) == Case::Upper)
            .then(|| (mode, Name { symbol: source.interner.intern(variable), span }))
    });
    name().then(list(0, argument)).map(|(family, arguments)| ModeForm::Short { family, arguments })
}

/// `+{M:nat} -{N:nat} double M N`
fn full_mode<'t>() -> impl Rule<'t, ModeForm> {
    let mode = word("a mode", |text| split_mode(text).filter(|it| it.1.is_empty()).map(|it| it.0));
    // A word before a brace is meant as a mode, so it must not be taken for the family.
    let family =
        name().then(token("an argument", |it, _| (it.kind != TokenKind::OpenBrace).then_some(())));
    let target = parenthesized(term()).or(family.rewind().ignore_then(term()));
    list(1, mode.then(binder()))
        .then(target)
        .map(|(binders, target)| ModeForm::Full { binders, target })
}

/// One mode declaration or more. A short one without parentheses must be the last.
pub(super) fn modes<'t>() -> impl Rule<'t, Vec<ModeDeclaration>> {
    let short = short_mode().boxed();
    let form = choice((
        short.clone().then_ignore(dot().rewind()),
        parenthesized(short),
        full_mode().boxed(),
    ));
    list(1, form.map_with(|form, read| ModeDeclaration { span: place(read), form }))
}

/// `(plus M _ _) (times N _ _)`
pub(super) fn call_patterns<'t>() -> impl Rule<'t, Vec<CallPattern>> {
    let pattern = parenthesized(name().then(list(0, or_blank(upper_name()))))
        .map_with(|(family, arguments), read| CallPattern { span: place(read), family, arguments });
    list(0, pattern).boxed()
}

/// `X`, `(X Y)`, `{O O}` or `[O O]`. The caller has bounded the depth of the brackets.
fn order<'t>() -> impl Rule<'t, Order> {
    use TokenKind::{CloseBrace, CloseBracket, OpenBrace, OpenBracket};
    recursive(|order| {
        let orders = list(0, order);
        choice((
            upper_name().map(|it| OrderKind::Arguments(vec![it])),
            parenthesized(list(0, upper_name())).map(OrderKind::Arguments),
            orders
                .clone()
                .delimited_by(mark(OpenBrace), mark(CloseBrace))
                .map(OrderKind::Lexicographic),
            orders.delimited_by(mark(OpenBracket), mark(CloseBracket)).map(OrderKind::Simultaneous),
        ))
        .map_with(|kind, read| Order { span: place(read), kind })
    })
}

/// `M (plus M _ _)`
pub(super) fn termination<'t>() -> impl Rule<'t, Termination> {
    order().then(call_patterns()).map(|(order, patterns)| Termination { order, patterns })
}

/// `P <= N (minus N _ P)`
pub(super) fn reduces<'t>() -> impl Rule<'t, DeclarationKind> {
    let relation = choice((
        keyword("`<`").to(Relation::Less),
        keyword("`<=`").to(Relation::LessOrEqual),
        equal().to(Relation::Equal),
    ));
    group((order(), relation, order(), call_patterns())).map(
        |(output, relation, input, patterns)| {
            DeclarationKind::Reduces(Box::new(Reduces { output, relation, input, patterns }))
        },
    )
}

/// `b : some {A:tp} block {x:tm}` or `b = (b1 | b2)`
pub(super) fn block<'t>() -> impl Rule<'t, DeclarationKind> {
    let single = group((name(), colon(), optional_context("`some`"), context("`block`"))).map(
        |(name, (), some, block)| DeclarationKind::Block(Box::new(Block { name, some, block })),
    );
    let union = group((name(), equal(), alternatives(name())))
        .map(|(name, (), blocks)| DeclarationKind::BlockUnion { name, blocks: blocks.into() });
    single.or(union)
}

/// `(b1 | b2) (of _ _)`
pub(super) fn worlds<'t>() -> impl Rule<'t, DeclarationKind> {
    alternatives(name())
        .then(call_patterns())
        .map(|(blocks, patterns)| DeclarationKind::Worlds(Box::new(Worlds { blocks, patterns })))
}

/// `(a b) (c d)`
pub(super) fn subord<'t>() -> impl Rule<'t, DeclarationKind> {
    list(0, parenthesized(name().then(name()))).map(DeclarationKind::Subord)
}
