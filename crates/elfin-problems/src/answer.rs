//! How problems are to be solved, and what comes of each.

use elfin_driver::Location;

/// An algorithm for `%unify` problems. Nominal problems have their own.
///
/// A problem that is posed in λσ or λs_e takes [`Engine::LambdaSigma`], [`Engine::LambdaSe`] or
/// [`Engine::Reference`], and is translated if need be. With any other, it stays in its calculus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The checker's simplifier, which solves patterns and postpones the rest.
    #[default]
    Pattern,
    /// The rules for patterns in the λσ-calculus, applied one at a time.
    Reference,
    /// Huet's algorithm.
    Huet,
    /// Unification in the λσ-calculus.
    LambdaSigma,
    /// Unification in the λs_e-calculus.
    LambdaSe,
    /// Proof search in Lλ, with Miller's `copy` clauses.
    Copy,
}

/// What is shown of an engine's work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exhibit {
    /// Each step on a line, in the order in which they were taken.
    Trace,
    /// The unification tree, as text. [`Engine::Pattern`] has none, and that of a nominal problem
    /// is its trace.
    Tree,
    /// The same tree, in the language of Graphviz.
    Graphviz,
    /// The clauses and the goal of [`Engine::Copy`], as a signature.
    Program,
    /// The problem in each calculus: its precooking, and the translations T and L.
    Translation,
    /// The development as a hereditary Harrop program, translated to Lλ, in
    /// `Report::translation`. No problem is solved.
    Harrop,
}

/// The language that a problem is posed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// `%unify`.
    Lf,
    /// `%lambda-sigma`.
    LambdaSigma,
    /// `%lambda-se`.
    LambdaSe,
    /// `%nominal`.
    Nominal,
}

/// How problems are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The algorithm.
    pub engine: Engine,
    /// Whether terms are equal up to η. Only Huet's algorithm, λσ and λs_e can do without.
    pub eta: bool,
    /// The most solutions to look for.
    pub limit: usize,
    /// The most nodes in a unification tree. The work in them is bounded in proportion.
    pub nodes: usize,
    /// What to put in [`Answer::exhibit`].
    pub exhibit: Option<Exhibit>,
    /// Whether the exhibit has each rewrite step by which a term of λσ or λs_e is normalised.
    pub rewrites: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: Engine::Pattern,
            eta: true,
            limit: usize::MAX,
            nodes: 10_000,
            exhibit: None,
            rewrites: false,
        }
    }
}

/// What came of a problem, in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is at least one solution.
    Solved,
    /// There is certainly none.
    NoSolution,
    /// An equation is not a pattern, and the engine solves only those.
    Postponed,
    /// A cap was reached before any solution.
    GaveUp,
}

/// Values for unknowns, and what is left to hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Solution {
    /// Each unknown that is not left free, with its value. Where the values would be huge, they
    /// name one another, though never in a cycle.
    pub bindings: Vec<(String, String)>,
    /// Flexible-flexible pairs, or freshness and locality.
    pub constraints: Vec<String>,
}

/// What came of a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Where the problem stands.
    pub location: Location,
    /// The language that it is posed in.
    pub language: Language,
    /// The outcome in one word.
    pub status: Status,
    /// Whether there are no other solutions.
    pub complete: bool,
    /// The solutions, in the order in which they were found.
    pub solutions: Vec<Solution>,
    /// How far the simplifier got with a postponed problem. Its constraints may have no solution.
    pub remainder: Option<Solution>,
    /// Why there is no solution, if the engine has one reason.
    pub reason: Option<String>,
    /// What [`Settings::exhibit`] asked for, if the engine has it.
    pub exhibit: Option<String>,
}

impl Answer {
    /// The answer that lists `solutions`, which are all that there are if `complete`.
    pub(crate) fn new(location: Location, solutions: Vec<Solution>, complete: bool) -> Self {
        let status = match (solutions.is_empty(), complete) {
            (false, _) => Status::Solved,
            (true, true) => Status::NoSolution,
            (true, false) => Status::GaveUp,
        };
        let (language, (remainder, reason, exhibit)) = (Language::Lf, Default::default());
        Self { location, language, status, complete, solutions, remainder, reason, exhibit }
    }
}
