//! The rule for a head and its arguments: holes for the implicit ones, and η-expansion for those
//! that are missing.

use elfin_kernel::{Binder, Closure, ConstId, Head, Index, Shape, Spine, Term};
use elfin_syntax::Span;
use elfin_unify::{Depth, PiDomains};

use crate::exact::Elaborated;
use crate::exact::annotate::Note;
use crate::exact::fault::{Fault, Reason};
use crate::exact::omitted::{Omission, OmissionKind};
use crate::sketch::Callee;
use crate::{Elaborator, Sketch};

/// What is applied.
#[derive(Clone, Copy)]
enum Function<'a> {
    Head(Head),
    Term(Closure<'a>),
}

/// A function that has been elaborated, with arguments that have not.
struct Application<'a> {
    span: Span,
    function: Function<'a>,
    classifier: Closure<'a>,
    /// The number of the function's implicit arguments.
    implicit: usize,
    args: &'a [Sketch<'a>],
}

impl<'a> Elaborator<'a> {
    /// `Γ ⊢ h M⃗ ⇒ A`. The term is η-long for the shape of `wanted`, or else for that of `A`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn apply(
        &mut self,
        span: Span,
        callee: Callee<'a>,
        args: &'a [Sketch<'a>],
        wanted: Option<Term<'a>>,
    ) -> Elaborated<'a, (Term<'a>, Closure<'a>)> {
        let arena = self.job.arena;
        let (function, classifier, implicit) = self.callee(callee)?;
        let application = Application { span, function, classifier, implicit, args };
        let mut missing = self.solver.domains(wanted.unwrap_or(classifier.term));
        if wanted.is_none() {
            missing.by_ref().take(implicit + args.len()).for_each(drop);
        }
        match (function, missing.clone().next(), implicit + args.len()) {
            (Function::Head(head), None, 0) => Ok((arena.leaf(head), classifier)),
            (Function::Head(head), None, count) => {
                let spine = arena.0.alloc_slice_fill_copy(count, Term::TYPE);
                let found = self.arguments(&application, spine)?;
                Ok((arena.root(head, spine), found))
            }
            _ => self.expand(&application, missing),
        }
    }

    /// `[x⃗] h M⃗ x⃗`, where `x⃗` have the types that are `missing`.
    ///
    /// The abstractions are entered first, so that the arguments are made with the right indices.
    fn expand(
        &mut self,
        application: &Application<'a>,
        missing: PiDomains<'a, 'a>,
    ) -> Elaborated<'a, (Term<'a>, Closure<'a>)> {
        let (arena, given) = (self.job.arena, application.implicit + application.args.len());
        let (count, outside) = (missing.clone().count(), self.binders.outside());
        (0..count).for_each(|_| self.binders.skip(&mut self.solver));

        let spine = arena.0.alloc_slice_fill_copy(given + count, Term::TYPE);
        let found = self.arguments(application, &mut spine[..given])?;
        for ((place, (_, domain)), index) in
            spine[given..].iter_mut().zip(missing).zip((0..count as u32).rev())
        {
            *place = self.solver.eta_expand(Head::Bound(Index(index)), domain);
        }
        let body = match application.function {
            Function::Head(Head::Bound(Index(index))) => {
                arena.root(Head::Bound(Index(index + count as u32)), spine)
            }
            Function::Head(head) => arena.root(head, spine),
            Function::Term(function) => {
                self.binders.contract(&mut self.solver, function, spine, count)
            }
        };
        self.binders.leave(outside);
        Ok(((0..count).fold(body, |body, _| arena.lam(Binder::ANONYMOUS, body)), found))
    }

    /// What is applied, its classifier, and its number of implicit arguments.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn callee(&mut self, callee: Callee<'a>) -> Elaborated<'a, (Function<'a>, Closure<'a>, usize)> {
        let (head, classifier) = match callee {
            Callee::Const(id) => {
                let constant = &self.job.scope.signature[id];
                let head = Function::Head(Head::Const(id));
                return Ok((head, constant.classifier.into(), constant.implicit as usize));
            }
            Callee::Literal(literal, classifier) => (Head::Literal(literal), classifier.into()),
            Callee::Bound(level) => self.binders.variable(level),
            Callee::Free(number) => self.free_variable(number)?,
            Callee::Term(sketch) => {
                let (term, classifier) = self.infer(sketch)?;
                let term = self.seal(term);
                return Ok((Function::Term(self.here(term)), classifier, 0));
            }
        };
        Ok((Function::Head(head), classifier, 0))
    }

    /// `Γ ⊢ M⃗ : classifier > A`. It fills `spine` with holes for the implicit arguments, and then `M⃗`.
    fn arguments(
        &mut self,
        &Application { span, function, mut classifier, implicit, args }: &Application<'a>,
        spine: &mut [Term<'a>],
    ) -> Elaborated<'a, Closure<'a>> {
        let (arena, (holes, written)) = (self.job.arena, spine.split_at_mut(implicit));
        if let (Function::Head(Head::Const(id)), 1..) = (function, implicit) {
            classifier = self.implicit_arguments(span, id, classifier, holes);
        }
        // The arguments of a run of arrows are never looked up, so one frame stands for them all.
        let (mut rest, mut arrows) = (classifier, 0);
        for (number, (arg, place)) in args.iter().zip(written).enumerate() {
            if !matches!(rest.term.shape(), Shape::Pi(..)) {
                let found = self.below_arrows(rest, std::mem::take(&mut arrows));
                rest = self.solver.expose(found);
                if !matches!(rest.term.shape(), Shape::Pi(..)) {
                    return Err(Box::new(Fault::TooManyArguments { span, args, number, found }));
                }
            }
            let Shape::Pi(binder, domain, codomain) = rest.term.shape() else { break };
            let expected = self.below_arrows(domain.under(rest.env), arrows);
            *place = self.check(arg, expected, Reason::Argument)?;
            rest.term = codomain;
            if binder.is_dependent() {
                *place = self.seal(*place);
                rest = self.below_arrows(rest, std::mem::take(&mut arrows));
                rest = rest.instantiate(arena, self.here(*place));
            } else {
                arrows += 1;
            }
        }
        Ok(self.below_arrows(rest, arrows))
    }

    /// Fills `places` with holes for the implicit arguments of a constant, and gives its type then.
    fn implicit_arguments(
        &mut self,
        span: Span,
        id: ConstId,
        classifier: Closure<'a>,
        places: &mut [Term<'a>],
    ) -> Closure<'a> {
        let scope = self.binders.scope(self.job.arena);
        let (holes, filling) = self.solver.fresh_holes(classifier, places.len(), scope);
        places.copy_from_slice(holes);
        self.note(
            span,
            Note::Arguments(id, Spine { terms: holes, env: self.binders.env }, filling),
        );
        self.omissions.push(Omission { span, kind: OmissionKind::Arguments(id), filling });
        filling
    }

    /// The body of `count` arrows, with anything at all for their variables.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn below_arrows(&self, body: Closure<'a>, count: u32) -> Closure<'a> {
        match body.term.loose() {
            0 => body.term.into(),
            _ => {
                body.instantiate_all(self.job.arena, self.solver.locals(Depth::ZERO, count).into())
            }
        }
    }
}
