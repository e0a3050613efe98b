//! Tokens to terms, by operator precedence.
//!
//! From loosest to tightest: `:`, then `->` and `<-`, then the declared operators, then
//! juxtaposition. A binder reaches as far right as it can, and is then an operand like any other.
//!
//! This is the shunting-yard algorithm, with brackets and binders on the operator stack, so the
//! depth of a term is bounded by memory and not by the call stack. The stacks are in the arena.
//!
//! An operand stays a *spine*, a head and its arguments side by side on a stack, until something
//! needs it as one node. So applications come out flat, and `((f a) b) c` takes linear time.
//!
//! The small steps are forced inline, which keeps a node in registers on its way between the stacks.

use std::cmp::Ordering;

use bumpalo::Bump;
use bumpalo::collections::Vec as Stack;

use crate::error::SyntaxError;
use crate::{Assoc, Binder, Expr, ExprKind, FileId, Fixity, Span, Symbol, Token, TokenKind};

const ASCRIPTION: u32 = 0;
const ARROW: u32 = 1;
const JUXTAPOSITION: u32 = u32::MAX;

/// The level of a declared precedence.
fn declared(precedence: u32) -> u32 {
    precedence.min(Fixity::MAX_PRECEDENCE) + ARROW + 1
}

type Step<T = ()> = Result<T, SyntaxError<'static>>;

/// Parses `tokens`, which must not be empty, as one term.
pub(crate) fn parse<'a>(
    file: FileId,
    tokens: &[Token],
    fixity: &impl Fn(Symbol) -> Fixity,
    arena: &'a Bump,
) -> Step<&'a Expr<'a>> {
    let room = tokens.len().min(32);
    let mut parser = Parser {
        file,
        tokens,
        fixity,
        arena,
        spines: Stack::with_capacity_in(room, arena),
        operands: Stack::with_capacity_in(room, arena),
        pending: Stack::with_capacity_in(room, arena),
        after_operand: false,
    };
    parser.run()
}

/// A spine: the part of `Parser::spines` from `head` up to the next operand's.
#[derive(Clone, Copy)]
struct Operand {
    head: usize,
    span: Span,
    /// The span with any parentheses around it.
    extent: Span,
}

/// Something that waits for the operand to its right. Each `usize` is the index of a token.
#[derive(Clone, Copy)]
enum Pending<'a> {
    /// An operator. Prefix operators have no associativity.
    Operator { at: usize, level: u32, assoc: Assoc, arity: Arity },
    /// `(`, or the start of `{x:` or `[x:`.
    Bracket(usize),
    /// A whole binder, and its opening bracket.
    Binder(usize, &'a Binder<'a>),
}

#[derive(Clone, Copy, PartialEq)]
enum Arity {
    Unary,
    Binary,
}

struct Parser<'a, 't, Fixities> {
    file: FileId,
    tokens: &'t [Token],
    fixity: &'t Fixities,
    arena: &'a Bump,
    spines: Stack<'a, Expr<'a>>,
    operands: Stack<'a, Operand>,
    pending: Stack<'a, Pending<'a>>,
    /// Whether the last thing read was an operand.
    after_operand: bool,
}

impl<'a, Fixities: Fn(Symbol) -> Fixity> Parser<'a, '_, Fixities> {
    fn run(&mut self) -> Step<&'a Expr<'a>> {
        let mut at = 0;
        while let Some(&token) = self.tokens.get(at) {
            match token.kind {
                TokenKind::Name(symbol, case) => match (self.fixity)(symbol) {
                    Fixity::Nonfix => self.atom(token, ExprKind::Name(symbol, case)),
                    Fixity::Infix(assoc, level) => self.infix(at, declared(level), assoc)?,
                    Fixity::Prefix(level) => self.prefix(at, declared(level)),
                    Fixity::Postfix(level) => self.postfix(at, declared(level))?,
                },
                TokenKind::Str(symbol) => self.atom(token, ExprKind::Str(symbol)),
                TokenKind::Type => self.atom(token, ExprKind::Type),
                TokenKind::Underscore => self.atom(token, ExprKind::Omitted),
                TokenKind::Arrow => self.infix(at, ARROW, Assoc::Right)?,
                TokenKind::BackArrow => self.infix(at, ARROW, Assoc::Left)?,
                TokenKind::Colon => self.infix(at, ASCRIPTION, Assoc::Left)?,
                TokenKind::OpenParen => self.open(Pending::Bracket(at)),
                TokenKind::OpenBrace | TokenKind::OpenBracket => at = self.open_binder(at)?,
                _ => self.close(at)?,
            }
            at += 1;
        }
        match self.finish_group(at)? {
            Some(open) => Err(SyntaxError::Unclosed(self.tokens[open])),
            None => Ok(self.arena.alloc(self.pop().0)),
        }
    }

    #[inline(always)]
    fn atom(&mut self, token: Token, kind: ExprKind<'a>) {
        let span = token.span(self.file);
        if self.after_operand {
            self.spines.push(Expr { span, kind });
            let operand = self.top();
            operand.extent.end = token.end;
            operand.span = operand.extent;
        } else {
            self.push(Expr { span, kind });
            self.after_operand = true;
        }
    }

    fn infix(&mut self, at: usize, level: u32, assoc: Assoc) -> Step {
        self.reduce_tighter(at, level, assoc)?;
        self.pending.push(Pending::Operator { at, level, assoc, arity: Arity::Binary });
        self.after_operand = false;
        Ok(())
    }

    fn prefix(&mut self, at: usize, level: u32) {
        self.open(Pending::Operator { at, level, assoc: Assoc::None, arity: Arity::Unary });
    }

    fn postfix(&mut self, at: usize, level: u32) -> Step {
        self.reduce_tighter(at, level, Assoc::None)?;
        self.reduce(at, level, Arity::Unary);
        Ok(())
    }

    /// Starts an operand of several tokens, which is an argument if it follows another operand.
    #[inline(always)]
    fn open(&mut self, pending: Pending<'a>) {
        if self.after_operand {
            let (level, assoc, arity) = (JUXTAPOSITION, Assoc::Left, Arity::Binary);
            self.pending.push(Pending::Operator { at: 0, level, assoc, arity });
        }
        self.pending.push(pending);
        self.after_operand = false;
    }

    /// Reads `{x:` or `{x}`, or the same with square brackets. Returns its last token.
    fn open_binder(&mut self, at: usize) -> Step<usize> {
        let open = self.tokens[at];
        let next = |ahead| self.tokens.get(at + ahead).copied().ok_or(SyntaxError::Unclosed(open));
        let found = next(1)?;
        match found.kind {
            TokenKind::Name(symbol, _) if (self.fixity)(symbol) != Fixity::Nonfix => {
                return Err(SyntaxError::BoundOperator(found.span(self.file)));
            }
            TokenKind::Name(..) | TokenKind::Underscore => {}
            _ => return Err(SyntaxError::NoVariable { open, found }),
        }
        let found = next(2)?;
        if found.kind == TokenKind::Colon {
            self.open(Pending::Bracket(at));
        } else if Some(found.kind) == open.kind.closer() {
            self.open(self.binder(at, None));
        } else {
            return Err(SyntaxError::UnfinishedBinder { open, found });
        }
        Ok(at + 2)
    }

    fn binder(&self, open: usize, classifier: Option<&'a Expr<'a>>) -> Pending<'a> {
        let variable = self.tokens[open + 1];
        let name = match variable.kind {
            TokenKind::Name(symbol, _) => Some(symbol),
            _ => None,
        };
        let span = variable.span(self.file);
        Pending::Binder(open, self.arena.alloc(Binder { name, span, classifier }))
    }

    fn close(&mut self, at: usize) -> Step {
        let close = self.tokens[at];
        let start = match self.pending.last() {
            Some(&Pending::Bracket(start)) if self.after_operand => {
                self.pending.pop();
                start
            }
            _ => self.finish_group(at)?.ok_or(SyntaxError::Unopened(close))?,
        };
        let open = self.tokens[start];
        if open.kind.closer() != Some(close.kind) {
            return Err(SyntaxError::Mismatched { open, close });
        }
        if open.kind == TokenKind::OpenParen {
            self.top().extent = Span::new(self.file, open.start, close.end);
            if let Some(&Pending::Operator { level: JUXTAPOSITION, .. }) = self.pending.last() {
                self.pending.pop();
                let (argument, extent) = self.pop();
                self.apply(argument, extent);
            }
        } else {
            let classifier = self.arena.alloc(self.pop().0);
            self.pending.push(self.binder(start, Some(classifier)));
            self.after_operand = false;
        }
        Ok(())
    }

    /// Reduces all that follows the innermost open bracket, and takes and returns that bracket.
    fn finish_group(&mut self, end: usize) -> Step<Option<usize>> {
        if !self.after_operand {
            return Err(SyntaxError::NoTermAfter(self.tokens[end.saturating_sub(1)]));
        }
        while let Some(pending) = self.pending.pop() {
            match pending {
                Pending::Operator { at, level, arity, .. } => self.reduce(at, level, arity),
                Pending::Bracket(open) => return Ok(Some(open)),
                Pending::Binder(open, binder) => {
                    let (open, (body, extent)) = (self.tokens[open], self.pop());
                    let kind = match open.kind {
                        TokenKind::OpenBrace => ExprKind::Pi(binder, self.arena.alloc(body)),
                        _ => ExprKind::Lam(binder, self.arena.alloc(body)),
                    };
                    self.push(Expr { span: open.span(self.file).to(extent), kind });
                }
            }
        }
        Ok(None)
    }

    /// Completes the left operand of the infix or postfix operator at `next`.
    fn reduce_tighter(&mut self, next: usize, next_level: u32, next_assoc: Assoc) -> Step {
        let second = self.tokens[next];
        if !self.after_operand {
            return Err(SyntaxError::NoTermBefore(second));
        }
        while let Some(&Pending::Operator { at, level, assoc, arity }) = self.pending.last() {
            match (level.cmp(&next_level), assoc, next_assoc) {
                (Ordering::Less, ..) | (Ordering::Equal, Assoc::Right, Assoc::Right) => break,
                (Ordering::Greater, ..) | (Ordering::Equal, Assoc::Left, Assoc::Left) => {
                    self.pending.pop();
                    self.reduce(at, level, arity);
                }
                _ => return Err(SyntaxError::Ambiguous { first: self.tokens[at], second }),
            }
        }
        Ok(())
    }

    /// Replaces the top operands by the operator at `at` applied to them.
    #[inline(always)]
    fn reduce(&mut self, at: usize, level: u32, arity: Arity) {
        let (right, right_extent) = self.pop();
        if level == JUXTAPOSITION {
            return self.apply(right, right_extent);
        }
        let left = (arity == Arity::Binary).then(|| self.pop());
        let operator = self.tokens[at];
        if let TokenKind::Name(symbol, case) = operator.kind {
            self.push(Expr { span: operator.span(self.file), kind: ExprKind::Name(symbol, case) });
            if let Some((left, left_extent)) = left {
                self.apply(left, left_extent);
            }
            return self.apply(right, right_extent);
        }
        let (left, left_extent) = left.expect("the reserved operators are infix");
        let (left, right) = (&*self.arena.alloc(left), &*self.arena.alloc(right));
        let kind = match operator.kind {
            TokenKind::Arrow => ExprKind::Arrow { domain: left, codomain: right },
            TokenKind::BackArrow => ExprKind::Arrow { domain: right, codomain: left },
            _ => ExprKind::Ascribe { term: left, classifier: right },
        };
        self.push(Expr { span: left_extent.to(right_extent), kind });
    }

    #[inline(always)]
    fn push(&mut self, head: Expr<'a>) {
        self.operands.push(Operand { head: self.spines.len(), span: head.span, extent: head.span });
        self.spines.push(head);
    }

    /// Adds an argument to the top operand.
    #[inline(always)]
    fn apply(&mut self, argument: Expr<'a>, extent: Span) {
        self.spines.push(argument);
        let operand = self.top();
        let span = operand.extent.to(extent);
        (operand.span, operand.extent) = (span, span);
    }

    #[inline(always)]
    fn top(&mut self) -> &mut Operand {
        self.operands.last_mut().expect("an operand was read")
    }

    /// Takes the top operand as one node, with its extent.
    #[inline(always)]
    fn pop(&mut self) -> (Expr<'a>, Span) {
        let Operand { head, span, extent } = self.operands.pop().expect("an operand was read");
        let term = match &self.spines[head..] {
            [only] => *only,
            spine => {
                let spine = &*self.arena.alloc_slice_copy(spine);
                Expr { span, kind: ExprKind::App(&spine[0], &spine[1..]) }
            }
        };
        self.spines.truncate(head);
        (term, extent)
    }
}
