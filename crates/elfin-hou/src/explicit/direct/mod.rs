//! Problems that are posed in λσ or in λs_e, as Example 3 of de Moura, Ayala-Rincón and Kamareddine
//! is. Such a problem need not be the precooking of any in the λ-calculus.
//!
//! `parse` reads the text, and `check` applies the typing rules to it, which also gives each unknown
//! its context. `error` words what either finds wrong.

mod check;
mod error;
mod parse;

use elfin_kernel::Exhausted;
use elfin_syntax::{Diagnostic, Span};

use super::reference::Reference;
use super::se::Operator;
use super::sigma::Closure;
use super::system::{Origin, Pair, System};
use super::translate::{l, t};
use super::{Calculus, Term, translations};
use crate::lambda::{Context, Meta};
use crate::node::Boxed;
use crate::{Algorithm, Detail, Equality, Fueled, Search, Store};

/// A calculus in which a problem can be posed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Language {
    LambdaSigma,
    LambdaSe,
}

/// Why some text is no problem.
#[derive(Debug)]
pub enum Unreadable {
    /// It is malformed or ill typed.
    Error(Box<Diagnostic>),
    /// It is too large.
    Limit(Exhausted),
}

impl From<Exhausted> for Unreadable {
    fn from(limit: Exhausted) -> Self {
        Self::Limit(limit)
    }
}

enum Equations<'a> {
    LambdaSigma(Vec<Pair<'a, Closure<'a>>>),
    LambdaSe(Vec<Pair<'a, Operator<'a>>>),
}

/// A conjunction of well-typed equations of λσ or λs_e.
pub struct DirectProblem<'a> {
    context: Context<'a>,
    unknowns: &'a [&'a Meta<'a>],
    equations: Equations<'a>,
}

impl<'a> DirectProblem<'a> {
    /// Reads a directive. `words` are the places in `source` of its text between the keyword and
    /// the dot, without blanks and comments, and `dot` is the place of that.
    pub fn read(
        store: &Store<'a>,
        language: Language,
        source: &str,
        words: impl Iterator<Item = Span>,
        dot: Span,
    ) -> Result<Self, Unreadable> {
        check::problem(store, language, &parse::problem(store, source, words, dot)?)
    }

    /// The search for its solutions, after T or L if `algorithm` is for the other calculus. An
    /// algorithm on λ-terms gives way to the one for the problem's own calculus.
    pub fn search<'s>(
        &self,
        store: &'s Store<'a>,
        algorithm: Algorithm,
        nodes: usize,
    ) -> Search<'s, 'a> {
        Search::from_root(store, self.root(store, algorithm), nodes)
    }

    fn root(&self, store: &Store<'a>, algorithm: Algorithm) -> Fueled<Boxed<'a>> {
        use Algorithm::{Copy, Huet, LambdaSe, LambdaSigma};
        let equality = match algorithm {
            Huet(equality) | LambdaSigma(equality) | LambdaSe(equality) => equality,
            Copy | Algorithm::Reference => Equality::BetaEta,
        };
        let sigma = |system| match algorithm {
            Algorithm::Reference => Reference::root(system),
            _ => Box::new(system) as Boxed<'a>,
        };
        Ok(match (&self.equations, algorithm) {
            (Equations::LambdaSigma(pairs), LambdaSe(_)) => {
                Box::new(
                    self.system(pairs, Some("L"), equality, |it| l(store, it.normalise(store)?))?,
                )
            }
            (Equations::LambdaSigma(pairs), _) => sigma(self.system(pairs, None, equality, Ok)?),
            (Equations::LambdaSe(pairs), LambdaSigma(_) | Algorithm::Reference) => {
                sigma(self.system(pairs, Some("T"), equality, |it| t(store, it))?)
            }
            (Equations::LambdaSe(pairs), _) => Box::new(self.system(pairs, None, equality, Ok)?),
        })
    }

    fn system<C: Calculus<'a>, D: Calculus<'a>>(
        &self,
        pairs: &[Pair<'a, C>],
        translation: Option<&'static str>,
        equality: Equality,
        image: impl Fn(Term<'a, C>) -> Fueled<Term<'a, D>>,
    ) -> Fueled<System<'a, D>> {
        let origin = Origin::Direct { context: self.context, unknowns: self.unknowns, translation };
        let pairs = pairs.iter().map(|pair| pair.map(&image)).collect::<Fueled<_>>()?;
        Ok(System::new(origin, pairs, equality))
    }

    /// The problem, and its translation to the other calculus, as lines of text.
    pub fn translation(&self, store: &Store<'a>, detail: Detail) -> Vec<String> {
        let sorts = (self.context, self.unknowns);
        match &self.equations {
            Equations::LambdaSigma(pairs) => {
                translations::of_direct(store, sorts, pairs, detail, "L", l)
            }
            Equations::LambdaSe(pairs) => {
                translations::of_direct(store, sorts, pairs, detail, "T", t)
            }
        }
    }
}
