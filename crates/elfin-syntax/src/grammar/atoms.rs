//! The rules that all others are made of: single tokens, flat terms and binders.

use chumsky::extra::SimpleState;
use chumsky::input::MapExtra;
use chumsky::label::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;
use smallvec::{SmallVec, smallvec};

use super::Source;
use crate::error::spelling;
use crate::{Case, FlatBinder, Name, Span, TermTokens, Token, TokenKind};

pub(super) type Input<'t> = &'t [Token];
pub(super) type Extra<'t> = extra::Full<Fault, SimpleState<State<'t>>, ()>;

/// A parser of part of a declaration.
pub(super) trait Rule<'t, Output>:
    Parser<'t, Input<'t>, Output, Extra<'t>> + Clone + 't
{
}
impl<'t, Output, P: Parser<'t, Input<'t>, Output, Extra<'t>> + Clone + 't> Rule<'t, Output> for P {}

/// The file, and the index in it of the first token of the input.
#[derive(Clone, Copy)]
pub(super) struct State<'t> {
    pub source: Source<'t>,
    pub base: usize,
}

/// How far into the input the rules got, and what would have let them go on.
#[derive(Default)]
pub(super) struct Fault {
    pub at: usize,
    /// Most faults only end a repetition or an alternative, and are not worth an allocation.
    pub expected: SmallVec<[&'static str; 2]>,
}

impl<'t> chumsky::error::Error<'t, Input<'t>> for Fault {
    fn merge(mut self, other: Self) -> Self {
        if other.at > self.at {
            return other;
        }
        if other.at == self.at {
            for label in other.expected {
                if !self.expected.contains(&label) {
                    self.expected.push(label);
                }
            }
        }
        self
    }
}

impl<'t, Label> LabelError<'t, Input<'t>, Label> for Fault {
    fn expected_found<E: IntoIterator<Item = Label>>(
        _: E,
        _: Option<MaybeRef<'t, Token>>,
        span: SimpleSpan,
    ) -> Self {
        Self { at: span.start, expected: SmallVec::new() }
    }
}

/// One token that `accept` makes something of. Errors call it `label`.
pub(super) fn token<'t, Output: 't>(
    label: &'static str,
    accept: impl Fn(Token, &Source<'t>) -> Option<Output> + Clone + 't,
) -> impl Rule<'t, Output> {
    custom::<_, Input<'t>, _, Extra<'t>>(move |input| {
        let at = *input.cursor().inner();
        let output = input.next().and_then(|token| accept(token, &input.state().source));
        output.ok_or_else(|| Fault { at, expected: smallvec![label] })
    })
}

/// An identifier that `accept` makes something of, given its text.
pub(super) fn word<'t, Output: 't>(
    label: &'static str,
    accept: impl Fn(&'t str) -> Option<Output> + Clone + 't,
) -> impl Rule<'t, Output> {
    token(label, move |token, source| match token.kind {
        TokenKind::Name(..) => accept(source.text_of(token)),
        _ => None,
    })
}

/// An identifier with a meaning in some directive, given in backquotes.
pub(super) fn keyword<'t>(quoted: &'static str) -> impl Rule<'t, ()> {
    word(quoted, move |text| (text == quoted.trim_matches('`')).then_some(()))
}

pub(super) fn mark<'t>(kind: TokenKind) -> impl Rule<'t, ()> {
    token(spelling(kind), move |token, _| (token.kind == kind).then_some(()))
}

pub(super) fn dot<'t>() -> impl Rule<'t, ()> {
    custom::<_, Input<'t>, _, Extra<'t>>(|input| {
        let at = *input.cursor().inner();
        match input.next() {
            Some(Token { kind: TokenKind::Dot, .. }) => Ok(()),
            None if input.state().source.supplies_dot => Ok(()),
            _ => Err(Fault { at, expected: smallvec![spelling(TokenKind::Dot)] }),
        }
    })
}

pub(super) fn colon<'t>() -> impl Rule<'t, ()> {
    mark(TokenKind::Colon)
}

pub(super) fn equal<'t>() -> impl Rule<'t, ()> {
    mark(TokenKind::Equal)
}

pub(super) fn parenthesized<'t, Output: 't>(inner: impl Rule<'t, Output>) -> impl Rule<'t, Output> {
    inner.delimited_by(mark(TokenKind::OpenParen), mark(TokenKind::CloseParen))
}

/// A vector with no spare room. Its items wait on the stack, so that it is allocated once.
struct Exact<Item>(Vec<Item>);

impl<Item> FromIterator<Item> for Exact<Item> {
    fn from_iter<Items: IntoIterator<Item = Item>>(items: Items) -> Self {
        let items: SmallVec<[Item; 8]> = items.into_iter().collect();
        let mut exact = Vec::with_capacity(items.len());
        exact.extend(items);
        Self(exact)
    }
}

/// Any number of `item`s, but at least `least`.
pub(super) fn list<'t, Item: 't>(
    least: usize,
    item: impl Rule<'t, Item>,
) -> impl Rule<'t, Vec<Item>> {
    item.repeated().at_least(least).collect().map(|Exact(items)| items)
}

fn name_where<'t>(label: &'static str, wanted: fn(Case) -> bool) -> impl Rule<'t, Name> {
    token(label, move |token, source| match token.kind {
        TokenKind::Name(symbol, case) if wanted(case) => {
            Some(Name { symbol, span: token.span(source.file) })
        }
        _ => None,
    })
}

pub(super) fn name<'t>() -> impl Rule<'t, Name> {
    name_where("a name", |_| true)
}

pub(super) fn upper_name<'t>() -> impl Rule<'t, Name> {
    name_where("an upper-case name", |case| case == Case::Upper)
}

pub(super) fn names<'t>() -> impl Rule<'t, Vec<Name>> {
    list(0, name())
}

/// A `name`, or `_` for none.
pub(super) fn or_blank<'t>(name: impl Rule<'t, Name>) -> impl Rule<'t, Option<Name>> {
    let either = name.map(Some).or(mark(TokenKind::Underscore).to(None));
    // Most arguments of a call pattern are blank, and need not fail as names first.
    custom::<_, Input<'t>, _, Extra<'t>>(move |input| match input.peek() {
        Some(Token { kind: TokenKind::Underscore, .. }) => {
            input.skip();
            Ok(None)
        }
        _ => input.parse(&either),
    })
}

/// The value of a string of decimal digits.
pub(super) fn natural(text: &str) -> Option<u64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// The place of the tokens that a rule has just read, of which there must be some.
pub(super) fn place<'t>(read: &mut MapExtra<'t, '_, Input<'t>, Extra<'t>>) -> Span {
    let (range, State { source, base }) = (read.span(), read.state().0);
    source.span(base + range.start..base + range.end)
}

/// The tokens of a term: all up to a closing bracket of its surroundings, or a token that no term
/// holds. Brackets are only counted here; their shapes are compared when the tree is built.
pub(super) fn term<'t>() -> impl Rule<'t, TermTokens> {
    custom::<_, Input<'t>, _, Extra<'t>>(|input| {
        let (cursor, start) = (input.cursor(), *input.cursor().inner());
        let (length, depth) = term_length(input.slice_from(&cursor..));
        (0..length).for_each(|_| input.skip());
        let at = *input.cursor().inner();
        if at == start || depth > 0 {
            return Err(Fault {
                at,
                expected: smallvec![if depth > 0 { "a closing bracket" } else { "a term" }],
            });
        }
        let State { source, base } = input.state().0;
        Ok(source.term(base + start..base + at))
    })
}

/// How many of `tokens` belong to a term, and how many brackets are then still open. Brackets come
/// in no order that the processor could guess, so they take no branch.
pub(super) fn term_length(tokens: &[Token]) -> (usize, isize) {
    /// Takes the depth below 0, whatever it is.
    const END: isize = isize::MIN / 2;
    let mut depth = 0;
    for (length, token) in tokens.iter().enumerate() {
        use TokenKind::*;
        let change = match token.kind {
            OpenParen | OpenBracket | OpenBrace => 1,
            CloseParen | CloseBracket | CloseBrace => -1,
            Dot | Equal | Directive(_) | Invalid(_) => END,
            Name(..) | Str(_) | Type | Underscore | Arrow | BackArrow | Colon => 0,
        };
        if depth + change < 0 {
            return (length, depth);
        }
        depth += change;
    }
    (tokens.len(), depth)
}

/// `{x:A}` or `{x}`
pub(super) fn binder<'t>() -> impl Rule<'t, FlatBinder> {
    or_blank(name())
        .map_with(|name, read| (name.map(|name| name.symbol), place(read)))
        .then(colon().ignore_then(term()).or_not())
        .delimited_by(mark(TokenKind::OpenBrace), mark(TokenKind::CloseBrace))
        .map(|((name, span), classifier)| FlatBinder { name, span, classifier })
        .boxed()
}

/// A keyword and one binder or more, as in `some {A:tp}`.
pub(super) fn context<'t>(quoted: &'static str) -> impl Rule<'t, Vec<FlatBinder>> {
    keyword(quoted).ignore_then(list(1, binder())).boxed()
}

/// A [`context`], or nothing.
pub(super) fn optional_context<'t>(quoted: &'static str) -> impl Rule<'t, Vec<FlatBinder>> {
    context(quoted).or_not().map(Option::unwrap_or_default)
}

/// `(x | y | z)`, which may be empty or end in a bar.
pub(super) fn alternatives<'t, Item: 't>(item: impl Rule<'t, Item>) -> impl Rule<'t, Vec<Item>> {
    parenthesized(item.separated_by(keyword("`|`")).allow_trailing().collect())
}
