//! Declarations, with their terms left flat.
//!
//! How `a + b` parses depends on fixity declarations, perhaps in other files. So a declaration
//! holds only the range of tokens of each term, and every file can be parsed without the others.
//! Constant declarations are by far the most common, and every larger variant is boxed.

use crate::directive::{
    Block, CallPattern, FlatBinder, ModeDeclaration, ModeForm, NamePreference, Prove, Query,
    Reduces, Solve, Termination, Theorem, UnifyProblem, Worlds,
};
use crate::{Definition, DefinitionKind, Diagnostic, Directive, Fixity, Name, Span, TermTokens};

/// A declaration or a directive.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// From the first token through the closing dot.
    pub span: Span,
    /// What it says.
    pub kind: DeclarationKind,
}

/// The forms of a declaration.
#[derive(Clone, Debug)]
pub enum DeclarationKind {
    /// `c : A.` An `%abbrev` or `%clause` before it has no effect.
    Constant {
        /// `c`
        name: Name,
        /// `A`
        classifier: TermTokens,
    },
    /// `c : A = M.`, with or without `%abbrev` or `%clause`.
    Definition(Box<Definition>),
    /// `%infix`, `%prefix` or `%postfix`
    Fixity {
        /// The operator.
        name: Name,
        /// Its fixity from here on.
        fixity: Fixity,
    },
    /// `%name`
    NamePreference(Box<NamePreference>),
    /// `%mode`, for one family or more.
    Mode(Vec<ModeDeclaration>),
    /// `%unique`
    Unique(Vec<ModeDeclaration>),
    /// `%covers`
    Covers(Vec<ModeDeclaration>),
    /// `%total`
    Total(Box<Termination>),
    /// `%terminates`
    Terminates(Box<Termination>),
    /// `%reduces`
    Reduces(Box<Reduces>),
    /// `%block b : some … block ….`
    Block(Box<Block>),
    /// `%block b = (b1 | b2).`
    BlockUnion {
        /// `b`
        name: Name,
        /// The alternatives.
        blocks: Box<[Name]>,
    },
    /// `%worlds`
    Worlds(Box<Worlds>),
    /// `%freeze`
    Freeze(Vec<Name>),
    /// `%thaw`
    Thaw(Vec<Name>),
    /// `%subord (a b) ….`: terms of `a` may occur in terms of `b`.
    Subord(Vec<(Name, Name)>),
    /// `%deterministic`
    Deterministic(Vec<Name>),
    /// `%tabled`
    Tabled(Name),
    /// `%keepTable`
    KeepTable(Name),
    /// `%query`, or a query on its own.
    Query(Box<Query>),
    /// `%querytabled`
    QueryTabled(Box<Query>),
    /// `%fquery`, which has no bounds.
    FQuery(Box<Query>),
    /// `%solve`, with the `%define`s before it.
    Solve(Box<Solve>),
    /// `%theorem`
    Theorem(Box<Theorem>),
    /// `%prove`
    Prove(Box<Prove>),
    /// `%establish`
    Establish(Box<Prove>),
    /// `%assert`
    Assert(Vec<CallPattern>),
    /// `%trustme` and the declaration after it, which is never `TrustMe` or `Malformed`.
    TrustMe(Box<Declaration>),
    /// `%use`, with the name of a constraint domain.
    Use(Name),
    /// `%unify`
    Unify(Box<UnifyProblem>),
    /// `%atoms`: the text after the keyword and before the dot.
    Atoms(Span),
    /// `%nominal`: the text after the keyword and before the dot.
    Nominal(Span),
    /// `%lambda-sigma`: the text after the keyword and before the dot.
    LambdaSigma(Span),
    /// `%lambda-se`: the text after the keyword and before the dot.
    LambdaSe(Span),
    /// A directive of the module system, or `%compile`. Only its extent is parsed.
    Unsupported(Directive),
    /// A syntax error.
    Malformed {
        /// The constant or block that it would have declared.
        name: Option<Name>,
        /// The directive that it starts with, after any `%trustme`.
        directive: Option<Directive>,
        /// What is wrong.
        error: Box<Diagnostic>,
    },
}

impl DeclarationKind {
    /// Every term in the declaration.
    pub fn terms(&self) -> Vec<TermTokens> {
        let mut terms: Vec<_> = self.binders().iter().filter_map(|it| it.classifier).collect();
        let parts = |it: &Definition| it.classifier.into_iter().chain([it.body]);
        match self {
            Self::Constant { classifier, .. } => terms.push(*classifier),
            Self::Definition(definition) => terms.extend(parts(definition)),
            Self::Mode(modes) | Self::Unique(modes) | Self::Covers(modes) => {
                terms.extend(modes.iter().filter_map(|mode| match mode.form {
                    ModeForm::Short { .. } => None,
                    ModeForm::Full { target, .. } => Some(target),
                }));
            }
            Self::Query(query) | Self::QueryTabled(query) | Self::FQuery(query) => {
                terms.push(query.goal);
            }
            Self::Solve(solve) => {
                terms.extend(solve.defines.iter().flat_map(parts).chain([solve.goal]))
            }
            Self::Unify(problem) => {
                terms.extend(problem.equations.iter().flat_map(|&(left, right)| [left, right]));
            }
            Self::TrustMe(inner) => return inner.kind.terms(),
            _ => {}
        }
        terms.sort_by_key(|term| term.first);
        terms
    }

    /// Every binder that belongs to the directive itself, and not to one of its terms.
    pub fn binders(&self) -> Vec<FlatBinder> {
        match self {
            Self::Mode(modes) | Self::Unique(modes) | Self::Covers(modes) => modes
                .iter()
                .flat_map(|mode| match &mode.form {
                    ModeForm::Short { .. } => &[][..],
                    ModeForm::Full { binders, .. } => binders,
                })
                .map(|&(_, binder)| binder)
                .collect(),
            Self::Block(block) => [&block.some[..], &block.block].concat(),
            Self::Theorem(theorem) => (theorem.contexts.iter())
                .flat_map(|context| [&context.some, &context.pi])
                .chain([&theorem.implicit, &theorem.forall, &theorem.exists])
                .flatten()
                .copied()
                .collect(),
            Self::Unify(problem) => problem.unknowns.clone(),
            Self::TrustMe(inner) => inner.kind.binders(),
            _ => Vec::new(),
        }
    }

    /// The keyword of the declaration, if it has one.
    pub fn directive(&self) -> Option<Directive> {
        Some(match self {
            Self::Constant { .. } | Self::Fixity { fixity: Fixity::Nonfix, .. } => return None,
            Self::Definition(definition) => match definition.kind {
                DefinitionKind::Plain => return None,
                DefinitionKind::Abbreviation => Directive::Abbrev,
                DefinitionKind::Clause => Directive::Clause,
            },
            Self::Fixity { fixity: Fixity::Infix(..), .. } => Directive::Infix,
            Self::Fixity { fixity: Fixity::Prefix(_), .. } => Directive::Prefix,
            Self::Fixity { fixity: Fixity::Postfix(_), .. } => Directive::Postfix,
            Self::NamePreference(_) => Directive::Name,
            Self::Mode(_) => Directive::Mode,
            Self::Unique(_) => Directive::Unique,
            Self::Covers(_) => Directive::Covers,
            Self::Total(_) => Directive::Total,
            Self::Terminates(_) => Directive::Terminates,
            Self::Reduces(_) => Directive::Reduces,
            Self::Block(_) | Self::BlockUnion { .. } => Directive::Block,
            Self::Worlds(_) => Directive::Worlds,
            Self::Freeze(_) => Directive::Freeze,
            Self::Thaw(_) => Directive::Thaw,
            Self::Subord(_) => Directive::Subord,
            Self::Deterministic(_) => Directive::Deterministic,
            Self::Tabled(_) => Directive::Tabled,
            Self::KeepTable(_) => Directive::KeepTable,
            Self::Query(_) => Directive::Query,
            Self::QueryTabled(_) => Directive::QueryTabled,
            Self::FQuery(_) => Directive::FQuery,
            Self::Solve(_) => Directive::Solve,
            Self::Theorem(_) => Directive::Theorem,
            Self::Prove(_) => Directive::Prove,
            Self::Establish(_) => Directive::Establish,
            Self::Assert(_) => Directive::Assert,
            Self::TrustMe(_) => Directive::TrustMe,
            Self::Use(_) => Directive::Use,
            Self::Unify(_) => Directive::Unify,
            Self::Atoms(_) => Directive::Atoms,
            Self::Nominal(_) => Directive::Nominal,
            Self::LambdaSigma(_) => Directive::LambdaSigma,
            Self::LambdaSe(_) => Directive::LambdaSe,
            Self::Unsupported(directive) => *directive,
            Self::Malformed { directive, .. } => return *directive,
        })
    }
}
