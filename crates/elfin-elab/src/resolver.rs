//! What a name in a term stands for: the rules of scope, which only `eager/read.rs` repeats.
//!
//! The first pass asks a [`Resolver`] about each name that it meets. For an editor, the resolver
//! also records its answers.

use elfin_kernel::ConstId;
use elfin_syntax::{Case, FileId, Name, Span, Symbol, Token, TokenKind};
use rustc_hash::FxHashMap;

use crate::Scope;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A constant or a block, whether or not its declaration has been checked.
    Constant(ConstId),
    /// The variable that is bound at this place.
    Bound(Span),
    /// A free variable of the declaration, or a variable of its call patterns.
    Free(Symbol),
    /// Nothing, or a literal.
    Undeclared,
}

/// A name at one place in the text, and what it stands for there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// The name and its place.
    pub name: Name,
    /// What it stands for.
    pub target: Target,
    /// Whether the name is declared or bound here.
    pub is_binding: bool,
}

/// A [`Target`] as the first pass needs it, which knows a bound variable by its level.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Constant(ConstId),
    Bound(u32),
    Free,
    Undeclared,
}

struct Variable<Type> {
    /// An anonymous variable has a level, and no name.
    name: Option<Name>,
    classifier: Type,
    /// The level that the name stood for before.
    shadows: Option<u32>,
}

/// The bound variables around a place in a term, each with its type.
pub(crate) struct Resolver<Type> {
    /// By level.
    variables: Vec<Variable<Type>>,
    levels: FxHashMap<Symbol, u32>,
    /// The most variables that have been bound at once.
    pub deepest: usize,
    /// Each name that has been bound or resolved, if they are to be recorded.
    pub record: Option<Vec<Occurrence>>,
}

impl<Type: Copy> Resolver<Type> {
    pub fn new() -> Self {
        Self { variables: Vec::new(), levels: FxHashMap::default(), deepest: 0, record: None }
    }

    /// The innermost variable of that name, or else the latest constant. Any other name is a free
    /// variable if its case allows that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn meaning(&self, scope: Scope<'_>, symbol: Symbol, case: Case) -> Meaning {
        if !self.variables.is_empty()
            && let Some(&level) = self.levels.get(&symbol)
        {
            return Meaning::Bound(level);
        }
        match (scope.lookup(symbol), case) {
            (Some(id), _) => Meaning::Constant(id),
            (None, Case::Upper) => Meaning::Free,
            (None, Case::Lower) => Meaning::Undeclared,
        }
    }

    /// The same, and records it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resolve(&mut self, scope: Scope<'_>, name: Name, case: Case) -> Meaning {
        let meaning = self.meaning(scope, name.symbol, case);
        if self.record.is_some() {
            self.record_use(name, meaning);
        }
        meaning
    }

    #[cold]
    fn record_use(&mut self, name: Name, meaning: Meaning) {
        let target = match meaning {
            Meaning::Constant(id) => Target::Constant(id),
            Meaning::Bound(level) => {
                let binder = self.variables[level as usize].name;
                Target::Bound(binder.expect("only a named variable can be mentioned").span)
            }
            Meaning::Free => Target::Free(name.symbol),
            Meaning::Undeclared => Target::Undeclared,
        };
        self.note(Occurrence { name, target, is_binding: false });
    }

    fn note(&mut self, occurrence: Occurrence) {
        if let Some(record) = &mut self.record {
            record.push(occurrence);
        }
    }

    /// Enters a binder, whose name is at `span`.
    pub fn bind(&mut self, symbol: Option<Symbol>, span: Span, classifier: Type) {
        let (level, name) =
            (self.variables.len() as u32, symbol.map(|symbol| Name { symbol, span }));
        let shadows = symbol.and_then(|symbol| self.levels.insert(symbol, level));
        self.variables.push(Variable { name, classifier, shadows });
        self.deepest = self.deepest.max(self.variables.len());
        if let Some(name) = name {
            self.note(Occurrence { name, target: Target::Bound(span), is_binding: true });
        }
    }

    /// Leaves the innermost binder.
    pub fn unbind(&mut self) {
        if let Some(Variable { name: Some(name), shadows, .. }) = self.variables.pop() {
            match shadows {
                Some(level) => self.levels.insert(name.symbol, level),
                None => self.levels.remove(&name.symbol),
            };
        }
    }

    /// The number of binders that have been entered and not left.
    pub fn depth(&self) -> usize {
        self.variables.len()
    }

    /// Leaves all but the outermost `depth` binders.
    pub fn unbind_to(&mut self, depth: usize) {
        (depth..self.depth()).for_each(|_| self.unbind());
    }

    /// The type of the variable at a level.
    #[inline]
    pub fn classifier(&self, level: u32) -> Type {
        self.variables[level as usize].classifier
    }

    /// The names among the innermost `count` variables, from the inside.
    pub fn nearest(&self, count: usize) -> impl Iterator<Item = Symbol> {
        self.variables.iter().rev().take(count).filter_map(|it| Some(it.name?.symbol))
    }

    /// Resolves the names in text that has no tree, such as a term that is half typed. A binder
    /// reaches to the bracket that closes around it, and its variable gets the type `unknown`.
    pub fn recover(&mut self, scope: Scope<'_>, file: FileId, tokens: &[Token], unknown: Type) {
        let (outside, mut previous) = (self.depth(), TokenKind::Dot);
        // For each open bracket, the depth before it, and the variable that it binds.
        let mut brackets: Vec<(usize, Option<Name>)> = Vec::new();
        for token in tokens {
            if let TokenKind::Name(symbol, case) = token.kind {
                let name = Name { symbol, span: token.span(file) };
                match (previous, brackets.last_mut()) {
                    (TokenKind::OpenBrace | TokenKind::OpenBracket, Some((_, binder))) => {
                        *binder = Some(name);
                        // It is a binder even if its bracket is never closed.
                        self.note(Occurrence {
                            name,
                            target: Target::Bound(name.span),
                            is_binding: true,
                        });
                    }
                    _ => _ = self.resolve(scope, name, case),
                }
            } else if token.kind.closer().is_some() {
                brackets.push((self.depth(), None));
            } else if token.kind.is_closer()
                && let Some((depth, binder)) = brackets.pop()
            {
                self.unbind_to(depth);
                binder
                    .into_iter()
                    .for_each(|name| self.bind(Some(name.symbol), name.span, unknown));
            }
            previous = token.kind;
        }
        self.unbind_to(outside);
    }
}
