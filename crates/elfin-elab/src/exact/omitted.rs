//! Filling in what the author left out: `_`, the types of binders, and those of free variables.
//!
//! An omitted type gets the shape that the first pass found, with a hole for every index. Each
//! of its arrows is taken to be dependent. So there are never holes for types.

use elfin_kernel::{Binder, Closure, ConstId, Head, Hole, Shape, Sort, Term, View};
use elfin_syntax::Span;
use elfin_unify::Context;

use crate::approx::Approx;
use crate::exact::Elaborated;
use crate::exact::fault::Fault;
use crate::resolve::binder;
use crate::{Elaborator, Unknowns};

/// A place where the author left something out.
#[derive(Clone, Copy)]
pub(crate) struct Omission<'a> {
    pub span: Span,
    pub kind: OmissionKind,
    /// What reconstruction put there, or the type of what stands there.
    pub filling: Closure<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum OmissionKind {
    Object,
    Type,
    /// The implicit arguments of a constant. The filling is its type after them.
    Arguments(ConstId),
    /// The type of a free variable.
    TypeOf(Head),
}

/// Whether a classifier has no indices, and so is the only one of its shape.
pub(crate) fn is_simple(classifier: Term<'_>) -> bool {
    classifier.size() < 32
        && match classifier.shape() {
            Shape::Pi(_, domain, codomain) => is_simple(domain) && is_simple(codomain),
            Shape::Root(_, args) => args.is_empty(),
            Shape::Type | Shape::Lam(..) => false,
        }
}

impl<'a> Elaborator<'a> {
    /// The most general classifier of a shape.
    pub(crate) fn fill_classifier(
        &mut self,
        shape: Approx<'a>,
        span: Span,
    ) -> Elaborated<'a, (Term<'a>, Sort)> {
        let arena = self.job.arena;
        if !self.job.fuel.tick() {
            return Err(Box::new(Fault::OutOfFuel));
        }
        let [from, to] = match self.shapes.resolve(shape) {
            Approx::Variable(_) => return Ok((self.ambiguous(shape, span), Sort::Object)),
            Approx::Arrow(parts) => *parts,
            Approx::Like(like) => match like.shape() {
                Shape::Type => return Ok((like, Sort::Family)),
                Shape::Root(Head::Const(id), _) => {
                    let kind = self.job.scope.signature[id].classifier;
                    let (count, scope) = (self.solver.domains(kind).count(), &mut self.binders);
                    let scope = if count == 0 { Context::default() } else { scope.scope(arena) };
                    let (indices, _) = self.solver.fresh_holes(kind.into(), count, scope);
                    return Ok((arena.root(Head::Const(id), indices), Sort::Object));
                }
                Shape::Pi(_, domain, codomain) if !is_simple(like) => {
                    [Approx::Like(domain), Approx::Like(codomain)]
                }
                _ => return Ok((like, Sort::Object)),
            },
        };
        let (domain, Sort::Object) = self.fill_classifier(from, span)? else {
            return Err(Box::new(Fault::MisplacedKind(span)));
        };
        let outside = self.binders.outside();
        self.bind(Binder::ANONYMOUS, self.here(domain));
        let (codomain, sort) = self.fill_classifier(to, span)?;
        self.binders.leave(outside);
        Ok((arena.pi(Binder::ANONYMOUS, domain, codomain), sort))
    }

    /// Notes that nothing determines `shape`, and gives it a stand-in so that the pass can go on.
    #[cold]
    pub(super) fn ambiguous(&mut self, shape: Approx<'a>, span: Span) -> Term<'a> {
        self.ambiguity.get_or_insert(Fault::Ambiguous(span));
        let free = self.solver.fresh_free(Binder::ANONYMOUS, Some(Term::TYPE.into()));
        let stand_in = self.job.arena.leaf(Head::Free(free));
        self.shapes.unify(shape, Approx::Like(stand_in));
        stand_in
    }

    /// `Γ ⊢ _ ⇐ expected`. If that is a kind, the family has the shape `value`.
    pub(crate) fn fill(
        &mut self,
        value: Approx<'a>,
        expected: Closure<'a>,
        span: Span,
    ) -> Elaborated<'a, Term<'a>> {
        let arena = self.job.arena;
        if !self.is_kind(expected.term) {
            return Ok(self.solver.fresh_hole(
                Binder::ANONYMOUS,
                expected,
                self.binders.scope(arena),
            ));
        }
        let (outside, mut kind, mut count) = (self.binders.outside(), expected, 0);
        while let View::Pi(binder, domain, codomain) = kind.view() {
            let variable = self.bind(binder.with_dependent(true), domain);
            (kind, count) = (codomain.instantiate(arena, variable.into()), count + 1);
        }
        let (body, Sort::Object) = self.fill_classifier(value, span)? else {
            return Err(Box::new(Fault::MisplacedKind(span)));
        };
        self.binders.leave(outside);
        Ok((0..count).fold(body, |body, _| arena.lam(Binder::ANONYMOUS, body)))
    }

    #[inline]
    fn is_kind(&self, mut classifier: Term<'a>) -> bool {
        while let Shape::Pi(_, _, codomain) = classifier.shape() {
            classifier = codomain;
        }
        matches!(classifier.shape(), Shape::Type)
    }

    /// The head that stands for a free variable, and its type, which mentions no bound variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn free_variable(&mut self, number: u32) -> Elaborated<'a, (Head, Closure<'a>)> {
        self.frees[number as usize].typed.map_or_else(|| self.first_occurrence(number), Ok)
    }

    /// Gives a free variable the most general type of its shape.
    #[inline(never)]
    fn first_occurrence(&mut self, number: u32) -> Elaborated<'a, (Head, Closure<'a>)> {
        let (variable, outside) = (self.frees[number as usize], self.binders.outside());
        self.binders.hide();
        let (classifier, Sort::Object) =
            self.fill_classifier(variable.shape, variable.name.span)?
        else {
            return Err(Box::new(Fault::FreeType(variable.name)));
        };
        self.binders.leave(outside);
        Ok((self.introduce(number, classifier.into()), classifier.into()))
    }

    /// The first occurrence of a free variable, bare and in the scope of no binder, takes the
    /// expected type as its own. That is what holes and an equation would come to.
    #[inline]
    pub(crate) fn adopt(&mut self, number: u32, expected: Closure<'a>) -> Option<Term<'a>> {
        let adoptable = self.frees[number as usize].typed.is_none()
            && (self.binders.is_empty() || expected.term.is_closed())
            && !self.is_kind(expected.term);
        adoptable.then(|| {
            let head = self.introduce(number, expected);
            self.solver.eta_expand(head, expected.term)
        })
    }

    fn introduce(&mut self, number: u32, classifier: Closure<'a>) -> Head {
        let variable = &mut self.frees[number as usize];
        let binder = binder(Some(variable.name.symbol));
        let head = match self.unknowns {
            Unknowns::Rigid => Head::Free(self.solver.fresh_free(binder, Some(classifier))),
            Unknowns::Flexible => {
                let hole = Hole(self.solver.hole_count());
                self.solver.fresh_hole(binder, classifier, Context::default());
                Head::Hole(hole)
            }
        };
        variable.typed = Some((head, classifier));
        head
    }
}
