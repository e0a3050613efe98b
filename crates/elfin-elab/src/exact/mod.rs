//! The second pass: bidirectional typing, which makes η-long terms and their equations.
//!
//! The order of the equations is Twelf's: the arguments from left to right, then the result.

pub(crate) mod annotate;
mod application;
pub(crate) mod fault;
mod lenient;
pub(crate) mod omitted;
pub(crate) mod wanted;

use elfin_kernel::{Binder, Closure, Head, Sort, Term, View};
use elfin_syntax::{Name, Span};
use elfin_unify::{Origin, Outcome, Solver, Symmetry};

use crate::approx::{Approx, Shapes};
use crate::context::Binders;
use crate::exact::annotate::Note;
use crate::exact::fault::{Fault, Reason, Site};
use crate::exact::omitted::{Omission, OmissionKind};
use crate::sketch::{Callee, Form};
use crate::{Failure, Reconstruction, Sketch, SketchedBinder, Sketcher};

/// From this depth of binders on, it pays to make them [ambient](crate::context).
const DEEP: usize = 32;

/// What the free variables of a declaration are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknowns {
    /// Universal, as in a declaration: each is a `Head::Free`.
    Rigid,
    /// Existential, as in a query: each is a `Head::Hole`.
    Flexible,
}

/// A free variable of the source.
#[derive(Clone, Copy, Debug)]
pub struct FreeVariable<'a> {
    /// Its first occurrence.
    pub name: Name,
    /// What stands for it, and its type, once the second pass has met it.
    pub typed: Option<(Head, Closure<'a>)>,
    pub(crate) shape: Approx<'a>,
}

/// The second pass over the terms of one declaration, in the order of the first.
///
/// Each term that it returns has a loose index for each binder entered by [`Self::enter`].
pub struct Elaborator<'a> {
    /// The holes and equations so far.
    pub solver: Solver<'a>,
    /// The free variables, in order of first occurrence.
    pub frees: Vec<FreeVariable<'a>>,
    pub(crate) job: Reconstruction<'a>,
    pub(crate) shapes: Shapes<'a>,
    pub(crate) binders: Binders<'a>,
    pub(crate) unknowns: Unknowns,
    pub(crate) layers: u32,
    /// Where each postponed equation arose, by its origin.
    pub(crate) sites: Vec<Site<'a>>,
    /// What was left out where, to say what annotation would settle the postponed equations.
    pub(crate) omissions: Vec<Omission<'a>>,
    /// The first omitted type that nothing determines. Any other error explains more, so it waits.
    pub(crate) ambiguity: Option<Fault<'a>>,
    /// What an editor shows. It is kept only when one asks.
    pub(crate) notes: Option<Vec<(Span, Note<'a>)>>,
    /// Whether a type with an error is [passed over](lenient), for an editor.
    is_lenient: bool,
}

/// What a rule of reconstruction gives, or the fault that stopped it.
pub(crate) type Elaborated<'a, T> = Result<T, Box<Fault<'a>>>;

impl<'a> Sketcher<'a> {
    /// Ends the first pass, and starts the second.
    pub fn finish(self, unknowns: Unknowns) -> Result<Elaborator<'a>, Failure> {
        Ok(Elaborator::new(self.checked()?, unknowns))
    }
}

impl<'a> Elaborator<'a> {
    pub(crate) fn new(first: Sketcher<'a>, unknowns: Unknowns) -> Self {
        let Sketcher { job, shapes, frees, layers, is_lenient, resolver, .. } = first;
        let mut binders = Binders::default();
        binders.is_ambient = resolver.deepest >= DEEP;
        let untyped = |(name, shape)| FreeVariable { name, typed: None, shape };
        // The kernel checks the result, so a guess can lose a solution but never make a wrong one.
        let mut solver = Solver::new(job.scope.signature, job.arena, job.fuel);
        solver.symmetry = Symmetry::Ignored;
        Self {
            solver,
            frees: frees.into_iter().map(untyped).collect(),
            job,
            shapes,
            binders,
            unknowns,
            layers,
            sites: Vec::new(),
            omissions: Vec::with_capacity(20),
            ambiguity: None,
            notes: None,
            is_lenient,
        }
    }

    /// `Γ ⊢ A : type` or `Γ ⊢ K : kind`, with the sort of what it classifies.
    pub fn make_classifier(&mut self, sketch: Sketch<'a>) -> Result<(Term<'a>, Sort), Failure> {
        let depth = self.binders.depth();
        let made = self.classifier(&sketch).map(|(term, sort)| (self.seal(term), sort));
        made.map_err(|fault| self.failure_in(&sketch, depth, *fault))
    }

    /// `Γ ⊢ A : type`
    pub fn make_type(&mut self, sketch: Sketch<'a>) -> Result<Term<'a>, Failure> {
        let depth = self.binders.depth();
        self.sealed_domain(&sketch).map_err(|fault| self.failure_in(&sketch, depth, *fault))
    }

    /// `Γ ⊢ M : A`, for a given `A` or else an inferred one. Returns `M` and `A`.
    pub fn make_term(
        &mut self,
        sketch: Sketch<'a>,
        classifier: Option<Term<'a>>,
    ) -> Result<(Term<'a>, Term<'a>), Failure> {
        let depth = self.binders.depth();
        let made = match classifier {
            Some(given) => {
                self.check(&sketch, self.here(given), Reason::Body).map(|it| (it, given))
            }
            None => (self.infer(&sketch))
                .map(|(term, found)| (term, self.binders.quote(&self.solver, found))),
        };
        let made = made.map(|(term, classifier)| (self.seal(term), classifier));
        made.map_err(|fault| self.failure_in(&sketch, depth, *fault))
    }

    /// Extends `Γ` for good, and returns the type of the new variable.
    pub fn enter(&mut self, variable: SketchedBinder<'a>) -> Result<Term<'a>, Failure> {
        let domain = self.make_type(variable.domain)?;
        self.bind_written(variable.binder, &variable.domain, self.here(domain));
        Ok(domain)
    }

    /// A term that this pass made, under the binders entered so far.
    #[inline]
    pub fn here(&self, term: Term<'a>) -> Closure<'a> {
        term.under(self.binders.env)
    }

    /// Fails if an omitted type was ambiguous, or if the fuel ran out. Equations may be left.
    pub fn check_determined(&mut self) -> Result<(), Failure> {
        match self.ambiguity.take() {
            Some(fault) => Err(self.failure(fault)),
            None => self.job.check_fuel(),
        }
    }

    /// Fails also if any equation is left.
    pub fn check_solved(&mut self) -> Result<(), Failure> {
        self.check_determined()?;
        let unsolved = self.solver.constraints().next().is_some();
        if unsolved { Err(self.leftover_equations()) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn bind(&mut self, binder: Binder, domain: Closure<'a>) -> Term<'a> {
        self.binders.bind(&mut self.solver, binder, domain)
    }

    /// See [`Binders::seal`].
    #[inline]
    pub(crate) fn seal(&mut self, term: Term<'a>) -> Term<'a> {
        self.binders.seal(&mut self.solver, term)
    }

    #[inline]
    fn tick(&self) -> Elaborated<'a, ()> {
        if self.job.fuel.tick() { Ok(()) } else { Err(Box::new(Fault::OutOfFuel)) }
    }

    /// Hands `expected = found` to the simplifier.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equate(&mut self, site: Site<'a>) -> Elaborated<'a, ()> {
        if site.expected.is(site.found) { Ok(()) } else { self.unify(site) }
    }

    fn unify(&mut self, site: Site<'a>) -> Elaborated<'a, ()> {
        match self.solver.unify(site.expected, site.found, Origin(self.sites.len() as u32)) {
            Outcome::Solved => {}
            Outcome::Stuck(_) => self.sites.push(site),
            Outcome::Impossible(clash) | Outcome::Mismatch(clash) => {
                return Err(Box::new(Fault::Mismatch(site, clash)));
            }
        }
        Ok(())
    }

    /// `Γ ⊢ A : type` or `Γ ⊢ K : kind`
    fn classifier(&mut self, sketch: &Sketch<'a>) -> Elaborated<'a, (Term<'a>, Sort)> {
        self.tick()?;
        match sketch.form {
            Form::Type => Ok((Term::TYPE, Sort::Family)),
            Form::Omitted(omitted) => {
                if !omitted.arguments.is_empty() {
                    self.infer_leniently(omitted.arguments);
                }
                let (span, filled) =
                    (sketch.span, self.fill_classifier(omitted.value, sketch.span)?);
                self.omissions.push(Omission {
                    span,
                    kind: OmissionKind::Type,
                    filling: self.here(filled.0),
                });
                Ok(filled)
            }
            Form::Pi(binder, [written, codomain]) => {
                let (mut domain, outside) = (self.domain(written)?, self.binders.outside());
                if binder == Binder::ARROW {
                    self.binders.skip(&mut self.solver);
                } else {
                    domain = self.seal(domain);
                    self.bind_written(binder, written, self.here(domain));
                }
                let (codomain, sort) = self.classifier(codomain)?;
                self.binders.leave(outside);
                Ok((self.job.arena.pi(binder, domain, codomain), sort))
            }
            _ if self.is_lenient => Ok((self.lenient_type(sketch), Sort::Object)),
            _ => Ok((self.check(sketch, Term::TYPE.into(), Reason::Classifier)?, Sort::Object)),
        }
    }

    /// `Γ ⊢ A : type`
    #[inline]
    fn domain(&mut self, sketch: &Sketch<'a>) -> Elaborated<'a, Term<'a>> {
        match self.classifier(sketch)? {
            (domain, Sort::Object) => Ok(domain),
            (_, Sort::Family) => Err(Box::new(Fault::MisplacedKind(sketch.span))),
        }
    }

    /// The same, for the type of a variable.
    #[inline]
    fn sealed_domain(&mut self, sketch: &Sketch<'a>) -> Elaborated<'a, Term<'a>> {
        self.domain(sketch).map(|domain| self.seal(domain))
    }

    /// `Γ ⊢ A : type` or `Γ ⊢ K : kind`, for an ascription.
    fn ascribed(&mut self, sketch: &Sketch<'a>) -> Elaborated<'a, Closure<'a>> {
        let (classifier, _) = self.classifier(sketch)?;
        let classifier = self.seal(classifier);
        Ok(self.here(classifier))
    }

    /// `Γ ⊢ M ⇐ expected`
    pub(crate) fn check(
        &mut self,
        sketch: &Sketch<'a>,
        expected: Closure<'a>,
        reason: Reason,
    ) -> Elaborated<'a, Term<'a>> {
        self.tick()?;
        let span = sketch.span;
        let (term, found) = match sketch.form {
            Form::Apply(callee, args) => {
                if let (Callee::Free(number), []) = (callee, args)
                    && let Some(term) = self.adopt(number, expected)
                {
                    return Ok(term);
                }
                self.apply(span, callee, args, Some(expected.term))?
            }
            Form::Omitted(omitted) => {
                let term = self.fill(omitted.value, expected, span)?;
                self.note(span, Note::Object(self.here(term), expected));
                self.omissions.push(Omission {
                    span,
                    kind: OmissionKind::Object,
                    filling: self.here(term),
                });
                return Ok(term);
            }
            Form::Lam(binder, parts) => match self.solver.expose(expected).view() {
                View::Pi(_, domain, codomain) => {
                    return self.check_lambda(binder, parts, [domain, codomain], reason);
                }
                _ => self.infer(sketch)?,
            },
            Form::Ascribe([term, classifier]) => {
                let found = self.ascribed(classifier)?;
                self.equate(Site { span, reason, expected, found })?;
                return self.check(term, found, Reason::Ascription);
            }
            Form::Type | Form::Pi(..) => self.infer(sketch)?,
        };
        self.equate(Site { span, reason, expected, found })?;
        Ok(term)
    }

    /// `Γ ⊢ [x:A] M ⇐ {x:A'} B`
    fn check_lambda(
        &mut self,
        binder: Binder,
        [written, body]: &[Sketch<'a>; 2],
        [mut domain, codomain]: [Closure<'a>; 2],
        reason: Reason,
    ) -> Elaborated<'a, Term<'a>> {
        if !matches!(written.form, Form::Omitted(_)) {
            let (expected, annotation) = (domain, self.sealed_domain(written)?);
            domain = self.here(annotation);
            self.equate(Site {
                span: written.span,
                reason: Reason::Binder,
                expected,
                found: domain,
            })?;
        }
        let outside = self.binders.outside();
        let variable = self.bind_written(binder, written, domain);
        let body =
            self.check(body, codomain.instantiate(self.job.arena, variable.into()), reason)?;
        self.binders.leave(outside);
        Ok(self.job.arena.lam(binder, body))
    }

    /// `Γ ⊢ M ⇒ A`
    pub(crate) fn infer(&mut self, sketch: &Sketch<'a>) -> Elaborated<'a, (Term<'a>, Closure<'a>)> {
        self.tick()?;
        match sketch.form {
            Form::Apply(callee, args) => self.apply(sketch.span, callee, args, None),
            Form::Type | Form::Pi(..) => Ok((self.domain(sketch)?, Term::TYPE.into())),
            Form::Lam(..) => self.infer_lambda(sketch),
            Form::Omitted(omitted) => {
                let (classifier, _) = self.fill_classifier(omitted.classifier, sketch.span)?;
                let classifier = self.here(classifier);
                let term = self.fill(omitted.value, classifier, sketch.span)?;
                self.note(sketch.span, Note::Object(self.here(term), classifier));
                Ok((term, classifier))
            }
            Form::Ascribe([term, classifier]) => {
                let classifier = self.ascribed(classifier)?;
                Ok((self.check(term, classifier, Reason::Ascription)?, classifier))
            }
        }
    }

    /// `Γ ⊢ [x⃗:A⃗] M ⇒ {x⃗:A⃗} B`
    fn infer_lambda(&mut self, mut sketch: &Sketch<'a>) -> Elaborated<'a, (Term<'a>, Closure<'a>)> {
        let (arena, outside, mut variables) = (self.job.arena, self.binders.outside(), Vec::new());
        while let Form::Lam(binder, [written, body]) = sketch.form {
            let domain = self.sealed_domain(written)?;
            self.bind_written(binder, written, self.here(domain));
            variables.push((binder, domain));
            sketch = body;
        }
        let (mut term, found) = self.infer(sketch)?;
        let mut classifier = self.binders.quote(&self.solver, found);
        self.binders.leave(outside);
        for (binder, domain) in variables.into_iter().rev() {
            (term, classifier) = (arena.lam(binder, term), arena.pi(binder, domain, classifier));
        }
        let classifier = self.seal(classifier);
        Ok((term, self.here(classifier)))
    }
}
