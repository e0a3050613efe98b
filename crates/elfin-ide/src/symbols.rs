//! The declared names of a development, and finding one by a part of its spelling. Neither waits
//! for a check.

use elfin_driver::{Database, untrusting};
use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{DeclarationKind, Span, TermTokens, TokenKind};

/// The most names in the answer to one search.
const MOST: usize = 500;

/// What a declared name is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    /// A type family, which may be a defined one.
    Family,
    /// An object constant.
    Object,
    /// A defined object.
    Definition,
    /// A block.
    Block,
}

impl Category {
    /// For a constant that has failed or is yet to be checked, its text decides.
    pub(crate) fn of(database: &Database<'_>, id: ConstId) -> Self {
        match database.signature().get(id) {
            _ if database.names()[id].is_block => Self::Block,
            Some(constant) if constant.sort == Sort::Family => Self::Family,
            Some(constant) if constant.definition.is_some() => Self::Definition,
            Some(_) => Self::Object,
            None => Self::as_written(database, id),
        }
    }

    fn as_written(database: &Database<'_>, id: ConstId) -> Self {
        let (module, declaration) = database.declaration(database.names()[id].position);
        let is_kind = |term: TermTokens| {
            let tokens = &module.tokens[term.first as usize..term.end as usize];
            tokens.iter().any(|it| it.kind == TokenKind::Type)
        };
        match untrusting(declaration) {
            DeclarationKind::Constant { classifier, .. } if is_kind(*classifier) => Self::Family,
            DeclarationKind::Definition(it) if it.classifier.is_some_and(is_kind) => Self::Family,
            DeclarationKind::Theorem(_) => Self::Family,
            DeclarationKind::Definition(_) | DeclarationKind::Solve(_) => Self::Definition,
            _ => Self::Object,
        }
    }
}

/// A constant or a block, at its declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// Its number.
    pub id: ConstId,
    /// Its name.
    pub name: String,
    /// What it is.
    pub category: Category,
    /// The whole declaration.
    pub span: Span,
    /// The name in it.
    pub name_span: Span,
}

impl Symbol {
    pub(crate) fn of(database: &Database<'_>, id: ConstId) -> Self {
        let declared = database.names()[id];
        Self {
            id,
            name: database.scope(declared.position).name(id).into(),
            category: Category::of(database, id),
            span: database.declaration(declared.position).1.span,
            name_span: declared.span,
        }
    }
}

/// The name that is given by custom to a clause which nothing mentions.
pub(crate) const ANONYMOUS: &str = "-";

/// The names that have the characters of `query` in order, in either case. First come those that
/// equal it, then those that start with it, and then those that contain it.
pub fn search_symbols(database: &Database<'_>, query: &str) -> Vec<Symbol> {
    let query = query.trim().to_lowercase();
    let rank = |(declared, id): (&elfin_elab::Declared, ConstId)| {
        let scope = database.scope(declared.position);
        let name = scope.interner.resolve(declared.symbol?).to_lowercase();
        let mut rest = name.chars();
        let matches = query.chars().all(|wanted| rest.any(|it| it == wanted));
        (matches && name != ANONYMOUS && scope.builtin(id).is_none())
            .then(|| (name != query, !name.starts_with(&query), !name.contains(&query), id))
    };
    let all = database.names().entries().iter().zip((0..).map(ConstId));
    let mut found: Vec<_> = all.filter_map(rank).collect();
    found.sort_unstable();
    found.into_iter().take(MOST).map(|(.., id)| Symbol::of(database, id)).collect()
}
