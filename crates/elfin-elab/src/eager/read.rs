//! From tokens to a tree whose names are resolved, in one step.
//!
//! The grammar is that of [`Module::parse_term`](elfin_syntax::Module::parse_term), without prefix
//! and postfix operators, and the rules of scope are those of the [resolver](crate::resolver).

use std::cmp::Ordering;
use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec as ScratchVec;
use elfin_kernel::{Binder, Fuel};
use elfin_syntax::{Assoc, Case, Fixity, FlatBinder, Span, Symbol, TermTokens, Token, TokenKind};

use super::value::{Kind, NAMELESS};
use crate::resolve::binder;
use crate::{Reconstruction, Scope};

/// A term as it is written.
#[derive(Clone, Copy)]
pub(super) enum Syntax<'a> {
    Type,
    /// `_`, or the type of a binder that has none. They are numbered from 0.
    Omitted(u32),
    /// A constant, a bound variable by its level or a free one by its number, and its arguments.
    Apply(Kind, u32, &'a [Syntax<'a>]),
    /// An abstraction or an ascription, and then its arguments.
    Redex(&'a [Syntax<'a>]),
    /// A domain and a codomain. With [`Binder::ARROW`], there is no variable.
    Pi(Binder, &'a Quantified<'a>),
    /// A domain and a body.
    Lam(Binder, &'a [Syntax<'a>; 2]),
    /// A term and its classifier.
    Ascribe(&'a [Syntax<'a>; 2]),
}

pub(super) struct Quantified<'a> {
    pub parts: [Syntax<'a>; 2],
    /// The tokens of each part, without any parentheses around it.
    places: [Range<usize>; 2],
}

/// How tightly an infix operator binds, and to which side. Level 0 is that of a whole term.
#[derive(Clone, Copy)]
struct Precedence(u32, Assoc);

const WHOLE: Precedence = Precedence(0, Assoc::None);

/// The size of the table of free variables. It is never more than half full.
const SLOTS: usize = 512;

/// Reads the terms of one declaration, which share their free variables.
pub(super) struct Reader<'r, 'a> {
    scope: Scope<'a>,
    arena: &'a Bump,
    fuel: &'r Fuel,
    job: &'r Reconstruction<'a>,
    /// The tokens of the file, up to the end of the term.
    tokens: &'a [Token],
    at: usize,
    /// The terms that have been read, and are not yet part of another.
    stack: ScratchVec<'a, Syntax<'a>>,
    /// The tokens of the latest group in parentheses, with them and without.
    group: [Range<usize>; 2],
    /// The names of the variables in scope, by level.
    bound: ScratchVec<'a, Option<Symbol>>,
    /// A bit for each name that has been bound, which spares most others a search.
    bound_bits: u64,
    /// One more than the number of a free variable, at or after the slot of its name, or else 0.
    slots: [u8; SLOTS],
    /// The names of the free variables, by number.
    pub frees: ScratchVec<'a, Symbol>,
    pub omitted: u32,
}

impl<'r, 'a> Reader<'r, 'a> {
    #[inline]
    pub fn new(job: &'r Reconstruction<'a>, fuel: &'r Fuel) -> Self {
        Self {
            scope: job.scope,
            arena: job.arena.0,
            fuel,
            job,
            tokens: &[],
            at: 0,
            stack: ScratchVec::with_capacity_in(40, job.arena.0),
            group: [0..0, 0..0],
            bound: ScratchVec::with_capacity_in(16, job.arena.0),
            bound_bits: 0,
            slots: [0; SLOTS],
            frees: ScratchVec::with_capacity_in(32, job.arena.0),
            omitted: 0,
        }
    }

    pub fn read(&mut self, term: TermTokens) -> Option<Syntax<'a>> {
        (self.tokens, self.at) =
            (&self.job.module.tokens[..term.end as usize], term.first as usize);
        self.term(WHOLE)?;
        self.stack.pop().filter(|_| self.at == self.tokens.len())
    }

    /// `{x⃗:A⃗} B`, where a `B` that is missing is `type`.
    pub fn telescope(
        &mut self,
        binders: &[FlatBinder],
        target: Option<TermTokens>,
    ) -> Option<Syntax<'a>> {
        let Some((first, later)) = binders.split_first() else {
            return target.map_or(Some(Syntax::Type), |it| self.read(it));
        };
        let domain = match first.classifier {
            Some(classifier) => self.read(classifier)?,
            None => self.omitted(),
        };
        self.bind(first.name)?;
        let parts = [domain, self.telescope(later, target)?];
        let quantified = self.arena.alloc(Quantified { parts, places: [0..0, 0..0] });
        Some(Syntax::Pi(binder(first.name), quantified))
    }

    /// The [`parts`](crate::Explicit::parts) of the classifier that has just been read from `term`.
    pub fn parts(&self, mut classifier: Syntax<'a>, term: TermTokens) -> &'a [Span] {
        let (file, tokens) = (self.job.module.file, self.tokens);
        let span =
            |it: &Range<usize>| Span::new(file, tokens[it.start].start, tokens[it.end - 1].end);
        let mut parts = ScratchVec::with_capacity_in(16, self.arena);
        let mut last = &self.bare(term.first as usize..term.end as usize);
        while let Syntax::Pi(_, Quantified { parts: [_, codomain], places }) = classifier {
            parts.push(span(&places[0]));
            (classifier, last) = (*codomain, &places[1]);
        }
        parts.push(span(last));
        parts.into_bump_slice()
    }

    /// Pushes the longest term that can be the right operand of an operator of `outer`.
    fn term(&mut self, outer: Precedence) -> Option<()> {
        let start = self.at;
        self.application()?;
        while let Some(&Token { kind: operator, .. }) = self.tokens.get(self.at)
            && let Some(precedence) = self.precedence(operator)
        {
            match (precedence.0.cmp(&outer.0), outer.1, precedence.1) {
                (Ordering::Greater, ..) | (Ordering::Equal, Assoc::Right, Assoc::Right) => {}
                (Ordering::Less, ..) | (Ordering::Equal, Assoc::Left, Assoc::Left) => break,
                _ => return None,
            }
            self.infix(start, operator, precedence)?;
        }
        Some(())
    }

    #[inline(always)]
    fn precedence(&self, operator: TokenKind) -> Option<Precedence> {
        match operator {
            TokenKind::Colon => Some(Precedence(1, Assoc::Left)),
            TokenKind::Arrow => Some(Precedence(2, Assoc::Right)),
            TokenKind::BackArrow => Some(Precedence(2, Assoc::Left)),
            TokenKind::Name(symbol, _) => match self.scope.fixity(symbol) {
                Fixity::Infix(assoc, level) => {
                    Some(Precedence(3 + level.min(Fixity::MAX_PRECEDENCE), assoc))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Replaces the top of the stack, which began at `start`, by the next operator applied to it
    /// and to what follows.
    #[inline(never)]
    fn infix(&mut self, start: usize, operator: TokenKind, precedence: Precedence) -> Option<()> {
        let (left_place, right_start) = (self.bare(start..self.at), self.at + 1);
        self.at = right_start;
        self.term(precedence)?;
        let right_place = self.bare(right_start..self.at);
        let (right, left) = (self.stack.pop()?, self.stack.pop()?);
        let arrow = |parts, places| {
            Syntax::Pi(Binder::ARROW, self.arena.alloc(Quantified { parts, places }))
        };
        let whole = match operator {
            TokenKind::Arrow => arrow([left, right], [left_place, right_place]),
            TokenKind::BackArrow => arrow([right, left], [right_place, left_place]),
            TokenKind::Name(symbol, case) => {
                let (kind, number) = self.meaning(symbol, case)?;
                Syntax::Apply(kind, number, self.arena.alloc([left, right]))
            }
            _ => Syntax::Ascribe(self.arena.alloc([left, right])),
        };
        self.stack.push(whole);
        Some(())
    }

    /// Pushes a head with its arguments. It stops before any operator.
    #[inline(always)]
    fn application(&mut self) -> Option<()> {
        let mark = self.stack.len();
        self.fuel.tick().then_some(())?;
        while let Some(token) = self.tokens.get(self.at) {
            if let TokenKind::Name(symbol, case) = token.kind {
                if self.scope.fixity(symbol) != Fixity::Nonfix {
                    break;
                }
                let (kind, number) = self.meaning(symbol, case)?;
                self.stack.push(Syntax::Apply(kind, number, &[]));
                self.at += 1;
            } else if token.kind == TokenKind::OpenParen {
                self.parenthesized()?;
            } else if token.kind == TokenKind::CloseParen || !self.other_operand(token.kind)? {
                break;
            }
        }
        let spine = self.stack.get(mark..).filter(|it| !it.is_empty())?;
        if spine.len() > 1 {
            let whole = match spine[0] {
                Syntax::Apply(kind, number, []) => {
                    Syntax::Apply(kind, number, self.arena.alloc_slice_copy(&spine[1..]))
                }
                _ => self.extended(spine)?,
            };
            self.stack.truncate(mark + 1);
            self.stack[mark] = whole;
        }
        Some(())
    }

    /// A spine whose head is no bare name.
    #[cold]
    fn extended(&self, spine: &[Syntax<'a>]) -> Option<Syntax<'a>> {
        let joined = |first: &[Syntax<'a>]| {
            self.fuel.spend(first.len());
            &*self.arena.alloc_slice_copy(&[first, &spine[1..]].concat())
        };
        match spine[0] {
            _ if !self.fuel.tick() => None,
            Syntax::Apply(kind, number, first) => Some(Syntax::Apply(kind, number, joined(first))),
            Syntax::Redex(first) => Some(Syntax::Redex(joined(first))),
            head => Some(Syntax::Redex(joined(&[head]))),
        }
    }

    #[inline(always)]
    fn parenthesized(&mut self) -> Option<()> {
        let open = self.at;
        self.at += 1;
        self.term(WHOLE)?;
        let inside = self.bare(open + 1..self.at);
        self.expect(TokenKind::CloseParen)?;
        self.group = [open..self.at, inside];
        Some(())
    }

    /// The tokens of the term that has just been read, without any parentheses around it.
    #[inline(always)]
    fn bare(&self, tokens: Range<usize>) -> Range<usize> {
        if tokens == self.group[0] { self.group[1].clone() } else { tokens }
    }

    /// Pushes the `_`, `type` or binder that starts with `kind`. False if it starts none.
    #[inline(always)]
    fn other_operand(&mut self, kind: TokenKind) -> Option<bool> {
        let leaf = match kind {
            TokenKind::OpenBrace | TokenKind::OpenBracket => {
                return self.binder(kind).map(|()| true);
            }
            TokenKind::Underscore => self.omitted(),
            TokenKind::Type => Syntax::Type,
            _ => return Some(false),
        };
        self.stack.push(leaf);
        self.at += 1;
        Some(true)
    }

    /// Pushes `{x:A} B` or `[x:A] M`, which reaches as far right as it can.
    #[inline(never)]
    fn binder(&mut self, open: TokenKind) -> Option<()> {
        let name = match self.tokens.get(self.at + 1)?.kind {
            TokenKind::Name(symbol, _) => Some(symbol),
            TokenKind::Underscore => None,
            _ => return None,
        };
        let mut place = self.at + 1..self.at + 2;
        self.at += 2;
        let domain = if self.expect(TokenKind::Colon).is_some() {
            self.term(WHOLE)?;
            place = self.bare(place.end + 1..self.at);
            self.stack.pop()?
        } else {
            self.omitted()
        };
        self.expect(open.closer()?)?;
        let start = self.at;
        self.bind(name)?;
        self.term(WHOLE)?;
        self.bound.pop();
        let (parts, places) = ([domain, self.stack.pop()?], [place, self.bare(start..self.at)]);
        self.stack.push(match open {
            TokenKind::OpenBrace => {
                Syntax::Pi(binder(name), self.arena.alloc(Quantified { parts, places }))
            }
            _ => Syntax::Lam(binder(name), self.arena.alloc(parts)),
        });
        Some(())
    }

    #[inline(always)]
    fn expect(&mut self, kind: TokenKind) -> Option<()> {
        (self.tokens.get(self.at)?.kind == kind).then(|| self.at += 1)
    }

    #[inline]
    fn omitted(&mut self) -> Syntax<'a> {
        self.omitted += 1;
        Syntax::Omitted(self.omitted - 1)
    }

    #[inline]
    fn bind(&mut self, name: Option<Symbol>) -> Option<()> {
        let is_operator = name.is_some_and(|it| self.scope.fixity(it) != Fixity::Nonfix);
        self.bound_bits |= name.map_or(0, |it| 1 << (it.index() % 64));
        self.bound.push(name);
        (!is_operator && self.bound.len() < NAMELESS.into()).then_some(())
    }

    /// The innermost variable of that name, or else the latest constant, or else a free variable.
    #[inline(always)]
    fn meaning(&mut self, symbol: Symbol, case: Case) -> Option<(Kind, u32)> {
        if self.bound_bits >> (symbol.index() % 64) & 1 == 1
            && let Some(level) = self.bound.iter().rposition(|&it| it == Some(symbol))
        {
            return Some((Kind::Variable, level as u32));
        }
        match (self.scope.lookup(symbol), case) {
            (Some(id), _) => self.scope.signature.get(id).map(|_| (Kind::Const, id.0)),
            (None, Case::Upper) => self.free_variable(symbol).map(|it| (Kind::Free, it)),
            (None, Case::Lower) => None,
        }
    }

    #[inline(always)]
    fn free_variable(&mut self, symbol: Symbol) -> Option<u32> {
        let mut slot = symbol.index() as usize % SLOTS;
        while let Some(number) = self.slots[slot].checked_sub(1) {
            if self.frees[usize::from(number)] == symbol {
                return Some(number.into());
            }
            slot = (slot + 1) % SLOTS;
        }
        self.frees.push(symbol);
        self.slots[slot] = u8::try_from(self.frees.len()).ok()?;
        Some(self.frees.len() as u32 - 1)
    }
}
