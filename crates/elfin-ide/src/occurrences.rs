//! What each name in a declaration stands for.
//!
//! A binder reaches to the bracket that closes around it, so this needs only the tokens. It works
//! as well on a declaration that is half typed, and does not recurse.

use elfin_driver::Database;
use elfin_elab::{Passage, Scope};
use elfin_kernel::ConstId;
use elfin_syntax::{
    Case, DeclarationKind, Module, Name, Span, Symbol, TermTokens, Token, TokenKind,
};
use rustc_hash::FxHashMap;

use crate::passages::Parts;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A constant or a block.
    Constant(ConstId),
    /// The variable that is bound at this place.
    Bound(Span),
    /// A free variable of the declaration, or a variable of its call patterns.
    Free(Symbol),
    /// Nothing, or a literal.
    Undeclared,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub name: Name,
    pub target: Target,
    /// Whether the name is declared or bound here.
    pub is_binding: bool,
}

/// The occurrences in the declaration at a position, in the order of the text.
pub fn occurrences(database: &Database<'_>, position: u32) -> Vec<Occurrence> {
    let ((module, declaration), scope) = (database.declaration(position), database.scope(position));
    let mut finder = Finder {
        scope,
        module,
        found: Vec::new(),
        bound: Vec::new(),
        binders: FxHashMap::default(),
    };
    declared(scope).for_each(|(id, name)| finder.push(name, Target::Constant(id), true));
    let parts = Parts::of(module, declaration);
    parts.passages.iter().for_each(|passage| finder.passage(passage));
    for name in parts.constants {
        finder.push(
            name,
            scope.lookup(name.symbol).map_or(Target::Undeclared, Target::Constant),
            false,
        );
    }
    for Name { symbol, span } in parts.variables {
        let start = span.end - scope.interner.resolve(symbol).len() as u32;
        finder.push(Name { symbol, span: Span { start, ..span } }, Target::Free(symbol), false);
    }
    if matches!(declaration.kind, DeclarationKind::Malformed { .. }) {
        finder.tokens(module.tokens_in(declaration.span));
    }
    finder.found.sort_by_key(|it| it.name.span);
    finder.found.dedup_by_key(|it| it.name.span);
    finder.found
}

/// The constants and blocks that the declaration of `scope` gives a name in its text.
pub fn declared(scope: Scope<'_>) -> impl Iterator<Item = (ConstId, Name)> {
    let Scope { names, position, .. } = scope;
    let ids = (names.cutoff(position).0..names.cutoff(position + 1).0).map(ConstId);
    let written = ids.filter(move |&id| scope.builtin(id).is_none());
    written
        .filter_map(move |id| Some((id, Name { symbol: names[id].symbol?, span: names[id].span })))
}

/// The positions from `first` on whose declarations have the name `symbol`.
pub fn mentions(database: &Database<'_>, symbol: Symbol, first: u32) -> impl Iterator<Item = u32> {
    (first..database.end()).filter(move |&position| {
        let (module, declaration) = database.declaration(position);
        module.symbols(declaration).any(|it| it == symbol)
    })
}

struct Finder<'a> {
    scope: Scope<'a>,
    module: &'a Module,
    found: Vec<Occurrence>,
    /// The variables in scope, from the outside.
    bound: Vec<Symbol>,
    /// The same by name, each with the place of its binder.
    binders: FxHashMap<Symbol, Vec<Span>>,
}

impl Finder<'_> {
    fn push(&mut self, name: Name, target: Target, is_binding: bool) {
        self.found.push(Occurrence { name, target, is_binding });
    }

    fn bind(&mut self, name: Name) {
        self.bound.push(name.symbol);
        self.binders.entry(name.symbol).or_default().push(name.span);
    }

    /// Ends the scope of all but the first `count` variables.
    fn unbind(&mut self, count: usize) {
        for symbol in self.bound.drain(count..) {
            self.binders.get_mut(&symbol).and_then(Vec::pop);
        }
    }

    fn passage(&mut self, passage: &Passage) {
        for binder in &passage.binders {
            self.term(binder.classifier);
            if let Some(name) = binder.name.map(|symbol| Name { symbol, span: binder.span }) {
                self.push(name, Target::Bound(name.span), true);
                self.bind(name);
            }
        }
        for &(term, classifier) in &passage.judgements {
            self.term(term);
            self.term(classifier);
        }
        self.unbind(0);
    }

    fn term(&mut self, term: Option<TermTokens>) {
        let tokens = &self.module.tokens;
        self.tokens(term.map_or(&[], |term| &tokens[term.first as usize..term.end as usize]));
    }

    fn tokens(&mut self, tokens: &[Token]) {
        let (outside, mut previous) = (self.bound.len(), TokenKind::Dot);
        // For each open bracket, the variables in scope before it, and the one that it binds.
        let mut brackets: Vec<(usize, Option<Name>)> = Vec::new();
        for token in tokens {
            if let TokenKind::Name(symbol, case) = token.kind {
                let name = Name { symbol, span: token.span(self.module.file) };
                if let (TokenKind::OpenBrace | TokenKind::OpenBracket, Some((_, binder))) =
                    (previous, brackets.last_mut())
                {
                    *binder = Some(name);
                    self.push(name, Target::Bound(name.span), true);
                } else {
                    self.push(name, self.resolve(symbol, case), false);
                }
            } else if token.kind.closer().is_some() {
                brackets.push((self.bound.len(), None));
            } else if token.kind.is_closer()
                && let Some((count, binder)) = brackets.pop()
            {
                self.unbind(count);
                binder.into_iter().for_each(|name| self.bind(name));
            }
            previous = token.kind;
        }
        self.unbind(outside);
    }

    fn resolve(&self, symbol: Symbol, case: Case) -> Target {
        let binder = self.binders.get(&symbol).and_then(|places| places.last());
        match (binder, self.scope.lookup(symbol), case) {
            (Some(&binder), ..) => Target::Bound(binder),
            (_, Some(id), _) => Target::Constant(id),
            (.., Case::Upper) => Target::Free(symbol),
            (.., Case::Lower) => Target::Undeclared,
        }
    }
}
