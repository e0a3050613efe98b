//! The parts of directives, as written. Nothing here has been looked up in a signature.

use crate::{Definition, Name, Span, Symbol, TermTokens};

/// A `{x:A}` that belongs to a directive.
#[derive(Clone, Copy, Debug)]
pub struct FlatBinder {
    /// The variable, or `None` for `_`.
    pub name: Option<Symbol>,
    /// The place of the name.
    pub span: Span,
    /// Its type, if one is written.
    pub classifier: Option<TermTokens>,
}

/// `%name a X x.` or `%name a (X Y) (x y).`
#[derive(Clone, Debug)]
pub struct NamePreference {
    /// `a`
    pub family: Name,
    /// Names for existential variables: at least one, all in upper case.
    pub existential: Vec<Name>,
    /// Names for parameters: possibly none.
    pub universal: Vec<Name>,
}

/// The role of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// `+`
    Input,
    /// `-`
    Output,
    /// `-1`
    UniqueOutput,
    /// `*`
    Unrestricted,
}

/// The modes of one family, in `%mode`, `%unique` or `%covers`.
#[derive(Clone, Debug)]
pub struct ModeDeclaration {
    /// Its place.
    pub span: Span,
    /// What it says.
    pub form: ModeForm,
}

/// The two ways to write modes.
#[derive(Clone, Debug)]
pub enum ModeForm {
    /// `plus +M +N -P`: the explicit arguments only.
    Short {
        /// `plus`
        family: Name,
        /// Each name is without its mode, and each span is with it.
        arguments: Vec<(Mode, Name)>,
    },
    /// `+{M:nat} +{N:nat} -{P:nat} plus M N P`
    Full {
        /// The variables.
        binders: Vec<(Mode, FlatBinder)>,
        /// The family applied to them.
        target: TermTokens,
    },
}

/// `(plus M _ P)`
#[derive(Clone, Debug)]
pub struct CallPattern {
    /// Its place, with the parentheses.
    pub span: Span,
    /// `plus`
    pub family: Name,
    /// An upper-case name, or `None` for `_`, for each explicit argument.
    pub arguments: Vec<Option<Name>>,
}

/// A termination order. It nests at most [`Order::MAX_DEPTH`] deep, so recursion on it is safe.
#[derive(Clone, Debug)]
pub struct Order {
    /// Its place.
    pub span: Span,
    /// Its form.
    pub kind: OrderKind,
}

impl Order {
    /// The deepest nesting of brackets that the parser takes in an order.
    pub const MAX_DEPTH: usize = 32;
}

/// The forms of a termination order. Each list may be empty.
#[derive(Clone, Debug)]
pub enum OrderKind {
    /// `X`, or `(X Y)` with one argument for each of several mutually recursive families.
    Arguments(Vec<Name>),
    /// `{O1 O2}`
    Lexicographic(Vec<Order>),
    /// `[O1 O2]`
    Simultaneous(Vec<Order>),
}

/// An order and the families that it is for, as in `%total` and `%terminates`.
#[derive(Clone, Debug)]
pub struct Termination {
    /// The order.
    pub order: Order,
    /// The families, with names for the arguments that the order mentions. Possibly none.
    pub patterns: Vec<CallPattern>,
}

/// `%reduces P <= N (minus N _ P).`
#[derive(Clone, Debug)]
pub struct Reduces {
    /// `P`
    pub output: Order,
    /// `<=`
    pub relation: Relation,
    /// `N`
    pub input: Order,
    /// The families.
    pub patterns: Vec<CallPattern>,
}

/// How an output compares with an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `=`
    Equal,
}

/// `%block b : some {A:tp} block {x:tm} {d:of x A}.`
#[derive(Clone, Debug)]
pub struct Block {
    /// `b`
    pub name: Name,
    /// The variables that each instance chooses.
    pub some: Vec<FlatBinder>,
    /// The parameters that each instance adds to the context.
    pub block: Vec<FlatBinder>,
}

/// `%worlds (b1 | b2) (of _ _).`
#[derive(Clone, Debug)]
pub struct Worlds {
    /// The blocks, in the order written.
    pub blocks: Vec<Name>,
    /// The families.
    pub patterns: Vec<CallPattern>,
}

/// `%query expected tries X : A.`
#[derive(Clone, Debug)]
pub struct Query {
    /// The number of solutions, or `None` for `*`.
    pub expected: Option<u64>,
    /// The bound on solutions (on stages, in `%querytabled`), or `None` for `*`.
    pub tries: Option<u64>,
    /// `X`, the name for the proof term.
    pub proof: Option<Name>,
    /// `A`
    pub goal: TermTokens,
}

/// `%define d = X %solve c : A.`
#[derive(Clone, Debug)]
pub struct Solve {
    /// The definitions, in the order written.
    pub defines: Vec<Definition>,
    /// `c`, or `None` for `_`.
    pub name: Option<Name>,
    /// `A`
    pub goal: TermTokens,
}

/// `%theorem t : forallG (…) forall* {…} forall {…} exists {…} true.`
#[derive(Clone, Debug)]
pub struct Theorem {
    /// `t`
    pub name: Name,
    /// The alternatives after `forallG`, in the order written.
    pub contexts: Vec<ContextSchema>,
    /// The binders after `forall*`.
    pub implicit: Vec<FlatBinder>,
    /// The binders after `forall`.
    pub forall: Vec<FlatBinder>,
    /// The binders after `exists`.
    pub exists: Vec<FlatBinder>,
}

/// `some {…} pi {…}`, in a `forallG`.
#[derive(Clone, Debug)]
pub struct ContextSchema {
    /// The variables that each instance chooses.
    pub some: Vec<FlatBinder>,
    /// The parameters that each instance adds to the context.
    pub pi: Vec<FlatBinder>,
}

/// `%prove` or `%establish`
#[derive(Clone, Debug)]
pub struct Prove {
    /// The bound on the size of the terms to search for.
    pub depth: u64,
    /// The induction order and the theorems.
    pub termination: Termination,
}

/// `%unify {F : A} (M = N) (M' = N').`
#[derive(Clone, Debug)]
pub struct UnifyProblem {
    /// The unknowns.
    pub unknowns: Vec<FlatBinder>,
    /// The two sides of each equation.
    pub equations: Vec<(TermTokens, TermTokens)>,
}
