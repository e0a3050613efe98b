//! Signature help: the arguments of the constant that is being applied, with their modes.

use std::ops::Range;

use elfin_driver::{Parameters, claims, parameters};
use elfin_elab::{Scope, Target};
use elfin_syntax::{Fixity, Token, TokenKind};

use crate::file::File;
use crate::names::occurrences;

/// The most bytes in the type of one argument.
const WIDTH: usize = 200;

/// How the constant around a cursor is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// As in `plus-z (+N : nat) (-D : plus N z N)`.
    pub label: String,
    /// The bytes of the label that are each explicit argument.
    pub arguments: Vec<Range<usize>>,
    /// The number of the argument that the cursor is at, which may be past the last.
    pub active: usize,
}

/// Terms side by side, of which the last may be unfinished.
#[derive(Clone, Copy, Default)]
struct Application {
    head: Option<Token>,
    length: usize,
}

/// The applications that are open after `tokens`, from the outside. They need not parse.
fn open_applications(scope: Scope<'_>, tokens: &[Token]) -> Vec<Application> {
    let (mut outer, mut inner) = (Vec::new(), Application::default());
    for &token in tokens {
        match token.kind {
            TokenKind::Name(symbol, _) if scope.fixity(symbol) != Fixity::Nonfix => {
                inner = Application::default();
            }
            TokenKind::Name(..) | TokenKind::Str(_) | TokenKind::Underscore => {
                inner = Application { head: inner.head.or(Some(token)), length: inner.length + 1 };
            }
            TokenKind::OpenParen | TokenKind::OpenBrace | TokenKind::OpenBracket => {
                let Application { head, length } = std::mem::take(&mut inner);
                outer.push(Application { head: head.or(Some(token)), length: length + 1 });
            }
            TokenKind::CloseParen => inner = outer.pop().unwrap_or_default(),
            // What follows a binder is its body.
            TokenKind::CloseBrace | TokenKind::CloseBracket => {
                outer.pop();
                inner = Application::default();
            }
            _ => inner = Application::default(),
        }
    }
    outer.push(inner);
    outer
}

/// The innermost constant that has the cursor among its arguments. Requires the file to be typed.
pub fn signature_help(file: File<'_>, cursor: usize) -> Option<Signature> {
    let (database, position) = (file.database, file.declaration_at(cursor)?);
    let (scope, tokens) = (database.scope(position), database.declaration(position).1.span);
    let tokens = file.module().tokens_in(tokens);
    let tokens = &tokens[..tokens.partition_point(|it| (it.start as usize) < cursor)];
    let mut open = open_applications(scope, tokens);
    // After a space, the cursor is at an argument of its own.
    open.last_mut()?.length += usize::from((tokens.last()?.end as usize) < cursor);
    let (names, claims) = (occurrences(database, position), claims(database, position));
    open.into_iter().rev().find_map(|Application { head, length }| {
        let (head, active) = (head?.span(file.id), length.checked_sub(2)?);
        let found = names.binary_search_by_key(&head, |it| it.name.span).ok()?;
        let Target::Constant(id) = names[found].target else { return None };
        let Parameters { arguments, result } = database
            .job(position, |job| parameters(database, job, (id, claims.get(&id)), WIDTH))?;
        let mut signature =
            Signature { label: scope.name(id).into(), arguments: Vec::new(), active };
        for argument in &arguments {
            let start = signature.label.len() + 1;
            signature.label.extend([" ", argument]);
            signature.arguments.push(start..signature.label.len());
        }
        if result != "type" {
            signature.label.extend([" : ", &result]);
        }
        (!arguments.is_empty()).then_some(signature)
    })
}
