//! The grammar of declarations, in chumsky, over the tokens of one declaration at a time.
//!
//! The first token chooses the rule. Each rule is built when a file first needs it, and reused for
//! the rest of that file. A rule fails with no more than a position and what it expected there.
//! Only then are the tokens searched for a better explanation, a lexical error or a bracket with no
//! partner, so correct input pays nothing for good messages.

mod atoms;
mod constants;
mod meta;
mod search;

use std::cell::OnceCell;
use std::ops::Range;

use chumsky::prelude::*;

use self::atoms::{Extra, Input, State, dot, name};
use crate::error::SyntaxError;
use crate::{
    DeclarationKind, DefinitionKind, Directive, FileId, Interner, Order, Span, TermTokens, Token,
    TokenKind, split,
};

/// A file and its tokens.
#[derive(Clone, Copy)]
pub(crate) struct Source<'t> {
    pub file: FileId,
    pub text: &'t str,
    pub interner: &'t Interner,
    pub tokens: &'t [Token],
    /// Whether the end of a declaration's tokens will do for its dot.
    pub supplies_dot: bool,
}

type Parsed<'t> = Result<DeclarationKind, SyntaxError<'t>>;
type BoxedRule<'t> = Boxed<'t, 't, Input<'t>, DeclarationKind, Extra<'t>>;

/// The rules that one file has needed so far.
pub(crate) struct Grammar<'t> {
    plain: OnceCell<BoxedRule<'t>>,
    directives: [OnceCell<BoxedRule<'t>>; Directive::ALL.len()],
}

impl<'t> Grammar<'t> {
    pub fn new() -> Self {
        Self { plain: OnceCell::new(), directives: std::array::from_fn(|_| OnceCell::new()) }
    }

    /// Parses a range of tokens, which comes after any `%trustme`, as one declaration.
    pub fn declaration(&self, source: Source<'t>, range: Range<usize>) -> Parsed<'t> {
        use Directive::{
            Atoms, Compile, Define, Establish, Nominal, Prove, Reduces, Solve, Terminates, Total,
        };
        let tokens = &source.tokens[range.clone()];
        let Some(directive) = split::directive(tokens) else {
            let rule = || constants::declaration(DefinitionKind::Plain).then_ignore(dot()).boxed();
            let typed = constants::typed(source, range.clone());
            return typed.map_or_else(|| source.run(self.plain.get_or_init(rule), range), Ok);
        };
        let body = match directive {
            Atoms => return source.raw(range).map(DeclarationKind::Atoms),
            Nominal => return source.raw(range).map(DeclarationKind::Nominal),
            Directive::LambdaSigma => return source.raw(range).map(DeclarationKind::LambdaSigma),
            Directive::LambdaSe => return source.raw(range).map(DeclarationKind::LambdaSe),
            _ if directive == Compile || split::is_modular(directive) => {
                return match split::unbalanced(tokens) {
                    Some(error) => Err(error),
                    None => source.raw(range).map(|_| DeclarationKind::Unsupported(directive)),
                };
            }
            Define | Solve => range,
            _ => range.start + 1..range.end,
        };
        if matches!(directive, Total | Terminates | Reduces | Prove | Establish)
            && let Some((open, _)) = split::depths(tokens).find(|it| it.1 > Order::MAX_DEPTH)
        {
            return Err(split::unbalanced(tokens).unwrap_or(SyntaxError::OrderTooDeep(open)));
        }
        source.run(self.directives[directive as usize].get_or_init(|| rule(directive)), body)
    }
}

/// The rule for what follows a keyword, through the dot.
fn rule<'t>(directive: Directive) -> BoxedRule<'t> {
    use DeclarationKind as Kind;
    let body = match directive {
        Directive::Abbrev => constants::declaration(DefinitionKind::Abbreviation).boxed(),
        Directive::Clause => constants::declaration(DefinitionKind::Clause).boxed(),
        Directive::Infix | Directive::Prefix | Directive::Postfix => {
            constants::fixity(directive).boxed()
        }
        Directive::Name => constants::name_preference().boxed(),
        Directive::Mode => wrap(meta::modes(), Kind::Mode),
        Directive::Unique => wrap(meta::modes(), Kind::Unique),
        Directive::Covers => wrap(meta::modes(), Kind::Covers),
        Directive::Total => wrap(meta::termination(), |it| Kind::Total(Box::new(it))),
        Directive::Terminates => wrap(meta::termination(), |it| Kind::Terminates(Box::new(it))),
        Directive::Reduces => meta::reduces().boxed(),
        Directive::Block => meta::block().boxed(),
        Directive::Worlds => meta::worlds().boxed(),
        Directive::Freeze => wrap(atoms::names(), Kind::Freeze),
        Directive::Thaw => wrap(atoms::names(), Kind::Thaw),
        Directive::Subord => meta::subord().boxed(),
        Directive::Deterministic => wrap(atoms::names(), Kind::Deterministic),
        Directive::Tabled => wrap(name(), Kind::Tabled),
        Directive::KeepTable => wrap(name(), Kind::KeepTable),
        Directive::Use => wrap(name(), Kind::Use),
        Directive::Query => wrap(search::bounded_query(), Kind::Query),
        Directive::QueryTabled => wrap(search::bounded_query(), Kind::QueryTabled),
        Directive::FQuery => wrap(search::query(), Kind::FQuery),
        Directive::Solve | Directive::Define => search::solve().boxed(),
        Directive::Theorem => search::theorem().boxed(),
        Directive::Prove => wrap(search::prove(), Kind::Prove),
        Directive::Establish => wrap(search::prove(), Kind::Establish),
        Directive::Assert => wrap(meta::call_patterns(), Kind::Assert),
        Directive::Unify => search::unify().boxed(),
        Directive::TrustMe
        | Directive::Atoms
        | Directive::Nominal
        | Directive::LambdaSigma
        | Directive::LambdaSe
        | Directive::Compile
        | Directive::Sig
        | Directive::Struct
        | Directive::Where
        | Directive::Include
        | Directive::Open => {
            unreachable!("{} is read without a rule", directive.keyword())
        }
    };
    body.then_ignore(dot()).boxed()
}

fn wrap<'t, Part: 't>(
    part: impl atoms::Rule<'t, Part>,
    kind: fn(Part) -> DeclarationKind,
) -> BoxedRule<'t> {
    part.map(kind).boxed()
}

impl<'t> Source<'t> {
    /// The place of a non-empty range of tokens.
    pub fn span(self, range: Range<usize>) -> Span {
        Span::new(self.file, self.tokens[range.start].start, self.tokens[range.end - 1].end)
    }

    /// A non-empty range of tokens, as a term.
    fn term(self, range: Range<usize>) -> TermTokens {
        TermTokens { first: range.start as u32, end: range.end as u32, span: self.span(range) }
    }

    /// Parses all the tokens as a query without bounds.
    pub fn lone_query(self) -> Parsed<'t> {
        let rule = wrap(search::query().then_ignore(dot()), DeclarationKind::Query);
        self.run(&rule, 0..self.tokens.len())
    }

    fn text_of(self, token: Token) -> &'t str {
        &self.text[token.span(self.file).range()]
    }

    fn run(self, rule: &BoxedRule<'t>, range: Range<usize>) -> Parsed<'t> {
        let mut state = extra::SimpleState(State { source: self, base: range.start });
        let (kind, faults) =
            rule.parse_with_state(&self.tokens[range.clone()], &mut state).into_output_errors();
        kind.ok_or_else(|| {
            let fault = faults.into_iter().next().unwrap_or_default();
            self.explain(range.clone(), range.start + fault.at, fault.expected.into_vec())
        })
    }

    /// The most telling reason why a rule failed on `range`, at the token `at`.
    fn explain(
        self,
        range: Range<usize>,
        at: usize,
        expected: Vec<&'static str>,
    ) -> SyntaxError<'t> {
        let tokens = &self.tokens[range.clone()];
        let lexical = tokens.iter().find_map(|&token| match token.kind {
            TokenKind::Invalid(error) => {
                Some(SyntaxError::Lexical { error, token, text: self.text_of(token) })
            }
            _ => None,
        });
        lexical.or_else(|| split::unbalanced(tokens)).unwrap_or_else(|| {
            match self.tokens[..range.end].get(at) {
                // The dot that is supplied for a lone query has no text.
                Some(&found) if found.start < found.end => {
                    SyntaxError::Unexpected { found, text: self.text_of(found), expected }
                }
                _ => SyntaxError::Unfinished { last: self.tokens[at.saturating_sub(1)], expected },
            }
        })
    }

    /// The text between the keyword and the dot of a directive that has no rule here.
    fn raw(self, range: Range<usize>) -> Result<Span, SyntaxError<'t>> {
        let (keyword, last) = (self.tokens[range.start], self.tokens[range.end - 1]);
        match last.kind {
            TokenKind::Dot => Ok(Span::new(self.file, keyword.end, last.start)),
            TokenKind::Invalid(error) => {
                Err(SyntaxError::Lexical { error, token: last, text: self.text_of(last) })
            }
            _ => Err(SyntaxError::Unfinished { last, expected: vec!["`.`"] }),
        }
    }
}
