//! Where declarations begin and end.
//!
//! No term holds a dot or a directive, so a declaration's extent is known before it is parsed, and
//! an error in one cannot disturb the next.

use crate::error::SyntaxError;
use crate::{Directive, FileId, Name, Token, TokenKind};

/// The number of `%trustme`s that `tokens` start with.
pub(crate) fn trust_prefix(tokens: &[Token]) -> usize {
    tokens.iter().take_while(|it| it.kind == TokenKind::Directive(Directive::TrustMe)).count()
}

/// The directive that `tokens` start with, after any `%trustme`.
pub(crate) fn directive(tokens: &[Token]) -> Option<Directive> {
    match tokens.get(trust_prefix(tokens))?.kind {
        TokenKind::Directive(directive) => Some(directive),
        _ => None,
    }
}

/// Whether the directive belongs to Twelf's experimental module system.
pub(crate) fn is_modular(directive: Directive) -> bool {
    use Directive::{Include, Open, Sig, Struct, Where};
    matches!(directive, Sig | Struct | Where | Include | Open)
}

/// The number of tokens in the first declaration: through its dot or, if that is missing, up to the
/// next directive. It is positive unless `tokens` is empty.
pub(crate) fn declaration_length(tokens: &[Token]) -> usize {
    let directive = directive(tokens);
    let keywords = trust_prefix(tokens) + usize::from(directive.is_some());
    let body = &tokens[keywords..];
    let length = match directive {
        Some(directive) if is_modular(directive) => outer_dot(body).unwrap_or(body.len()),
        Some(Directive::Nominal | Directive::LambdaSigma | Directive::LambdaSe) => {
            let next = body.iter().position(|it| matches!(it.kind, TokenKind::Directive(_)));
            outer_dot(&body[..next.unwrap_or(body.len())]).unwrap_or_else(|| first_dot(body, false))
        }
        _ => first_dot(body, directive == Some(Directive::Define)),
    };
    keywords + length
}

fn first_dot(tokens: &[Token], mut awaiting_solve: bool) -> usize {
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Dot => return index + 1,
            TokenKind::Directive(Directive::Define) if awaiting_solve => {}
            TokenKind::Directive(Directive::Solve) if awaiting_solve => awaiting_solve = false,
            TokenKind::Directive(_) => return index,
            _ => {}
        }
    }
    tokens.len()
}

/// The number of tokens through the first dot outside all brackets.
fn outer_dot(tokens: &[Token]) -> Option<usize> {
    let outer =
        depths(tokens).position(|(token, depth)| token.kind == TokenKind::Dot && depth == 0);
    outer.map(|index| index + 1)
}

/// Each token, with the number of brackets that are open after it.
pub(crate) fn depths(tokens: &[Token]) -> impl Iterator<Item = (Token, usize)> {
    tokens.iter().scan(0_usize, |depth, &token| {
        *depth += usize::from(token.kind.closer().is_some());
        *depth = depth.saturating_sub(usize::from(token.kind.is_closer()));
        Some((token, *depth))
    })
}

/// The first bracket that has no partner.
pub(crate) fn unbalanced(tokens: &[Token]) -> Option<SyntaxError<'static>> {
    let mut opened = Vec::new();
    for &token in tokens {
        if token.kind.closer().is_some() {
            opened.push(token);
        } else if token.kind.is_closer() {
            match opened.pop() {
                None => return Some(SyntaxError::Unopened(token)),
                Some(open) if open.kind.closer() == Some(token.kind) => {}
                Some(open) => return Some(SyntaxError::Mismatched { open, close: token }),
            }
        }
    }
    opened.pop().map(SyntaxError::Unclosed)
}

/// Whether `tokens` start as a declaration does, and not like the rest of a broken one.
pub(crate) fn starts_declaration(tokens: &[Token]) -> bool {
    use TokenKind::{Colon, Equal, Invalid, Name, Underscore};
    matches!(
        (tokens.first().map(|it| it.kind), tokens.get(1).map(|it| it.kind)),
        (Some(TokenKind::Directive(_) | Invalid(_)), _)
            | (Some(Name(..) | Underscore), Some(Colon | Equal))
    )
}

/// The constant or block that a broken declaration was meant to declare.
pub(crate) fn intended_name(tokens: &[Token], file: FileId) -> Option<Name> {
    use Directive::{Abbrev, Block, Clause, Define, Solve, Theorem};
    let rest = &tokens[trust_prefix(tokens)..];
    let token = match rest.first()?.kind {
        TokenKind::Directive(Abbrev | Block | Clause | Define | Solve | Theorem) => rest.get(1)?,
        TokenKind::Invalid(_) if starts_declaration(&rest[1..]) => &rest[1],
        _ => &rest[0],
    };
    match token.kind {
        TokenKind::Name(symbol, _) => Some(Name { symbol, span: token.span(file) }),
        _ => None,
    }
}
