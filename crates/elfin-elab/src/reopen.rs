//! A clause before abstraction, with the way from each of its quantifiers back to the text.
//!
//! A check keeps none of this. A clause that has goals is reconstructed again to show them.

use elfin_kernel::{Closure, Head, Hole, Shape, Term};
use elfin_syntax::{Span, TermTokens};
use elfin_unify::Solver;

use crate::exact::annotate::Note;
use crate::{Abstraction, Reconstruction, Sketcher, Unknowns};

/// The type of a constant, as reconstruction has it just before it quantifies.
pub struct Reopened<'a> {
    /// It knows the names and types of the variables.
    pub solver: Solver<'a>,
    /// What stands for the variable of each quantifier, from the outside: a free variable, a hole or
    /// a parameter. An arrow has none.
    pub variables: Vec<Option<Head>>,
    /// Each `_` that nothing has determined, in the order of the text.
    pub blanks: Vec<Blank<'a>>,
}

/// `Γ ⊢ _ : A`
#[derive(Clone, Copy)]
pub struct Blank<'a> {
    /// Its place.
    pub span: Span,
    /// The unsolved hole that it comes to.
    pub hole: Hole,
    /// `Γ`, the variables that are bound around it.
    pub scope: &'a [Term<'a>],
    /// `A`
    pub classifier: Closure<'a>,
}

impl<'a> Reconstruction<'a> {
    /// Reconstructs `c : A` again. There is no result if that fails.
    pub fn reopen(self, classifier: TermTokens) -> Option<Reopened<'a>> {
        let mut sketcher = Sketcher::new(self);
        let sketch = sketcher.read_classifier(classifier).ok()?.sketch;
        let mut elaborator = sketcher.finish(Unknowns::Rigid).ok()?;
        elaborator.keep_notes();
        let (classifier, _) = elaborator.make_classifier(sketch).ok()?;
        elaborator.settle_discarded(classifier, None);
        let (notes, mut solver) = (elaborator.notes?, elaborator.solver);

        let mut abstraction = Abstraction::new(&mut solver, self.arena);
        abstraction.collect(classifier.into()).ok()?;
        let mut variables: Vec<_> = abstraction.unknowns().map(|it| Some(it.head())).collect();
        let (_, domains) = sketch.parts(self.arena).split_last()?;
        variables.extend(domains.iter().map(|&domain| {
            notes.iter().find_map(|&(span, note)| match note {
                Note::Bound(_, variable, _) if span == domain => head_of(variable),
                _ => None,
            })
        }));

        let blank = |&(span, note): &(Span, Note<'a>)| {
            let Note::Object(term, classifier) = note else { return None };
            let Head::Hole(made) = head_of(term.term)? else { return None };
            let Head::Hole(hole) = head_of(solver.normalize(term))? else { return None };
            Some(Blank { span, hole, scope: solver.hole_type(made).0, classifier })
        };
        let mut blanks: Vec<_> = notes.iter().filter_map(blank).collect();
        blanks.sort_by_key(|blank| blank.span);
        self.check_fuel().ok().map(|()| Reopened { solver, variables, blanks })
    }
}

/// The head of a normal term, under its abstractions.
fn head_of(mut term: Term<'_>) -> Option<Head> {
    loop {
        match term.shape() {
            Shape::Lam(_, body) => term = body,
            Shape::Root(head, _) => return Some(head),
            Shape::Type | Shape::Pi(..) => return None,
        }
    }
}
