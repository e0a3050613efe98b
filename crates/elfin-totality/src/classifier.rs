//! Reading types and terms as they stand in the signature.

use elfin_kernel::{Binder, Closure, Head, Shape, Spine, Term, View};
use elfin_unify::{AnnotatedSignature, Solver, constructor};

/// The number of leading quantifiers, and what follows them.
#[inline]
pub fn quantifiers(mut classifier: Term<'_>) -> (usize, Term<'_>) {
    let mut count = 0;
    while let Shape::Pi(_, _, body) = classifier.shape() {
        (count, classifier) = (count + 1, body);
    }
    (count, classifier)
}

/// The binder and domain of each leading quantifier.
#[inline]
pub fn domains(mut classifier: Term<'_>) -> impl Iterator<Item = (Binder, Term<'_>)> {
    std::iter::from_fn(move || {
        let Shape::Pi(binder, domain, body) = classifier.shape() else { return None };
        classifier = body;
        Some((binder, domain))
    })
}

/// `{x₁:A₁} … {xₙ:Aₙ} a M⃗`, where no definition hides a quantifier or the family `a`.
#[derive(Clone, Copy)]
pub struct Classifier<'a> {
    /// The whole type.
    pub whole: Closure<'a>,
    /// `n`
    pub arity: usize,
    /// `M⃗`, with a loose index for each `xᵢ`.
    pub indices: &'a [Term<'a>],
}

impl<'a> Classifier<'a> {
    /// Reads a type. `None` only if the fuel ran out.
    #[inline]
    pub fn new(solver: &mut Solver<'a>, whole: Closure<'a>) -> Option<Self> {
        Self::plain(solver.signature, whole).or_else(|| Self::unfolded(solver, whole))
    }

    /// Reads a type that ends in an undefined family.
    #[inline]
    pub fn plain(signature: &AnnotatedSignature<'a>, whole: Closure<'a>) -> Option<Self> {
        let (arity, target) = quantifiers(whole.term);
        let Shape::Root(head, indices) = target.shape() else { return None };
        constructor(signature, head).map(|_| Self { whole, arity, indices })
    }

    #[cold]
    fn unfolded(solver: &mut Solver<'a>, whole: Closure<'a>) -> Option<Self> {
        let (locals, target) = open(solver, whole);
        let whole = raise(solver, locals, target);
        Self::plain(solver.signature, whole.into())
    }

    /// `M⃗`, with `args` for the quantified variables.
    #[inline]
    pub fn indices_with(&self, solver: &Solver<'a>, args: Spine<'a>) -> Spine<'a> {
        Spine { terms: self.indices, env: self.whole.env.extend(solver.arena, args) }
    }
}

/// From `Γ ⊢ {x⃗:A⃗} P : type` to `Γ, x⃗:A⃗ ⊢ P : type`, where `P` is atomic and has no definition
/// at its head. It returns the typed parameters `x⃗`, and `P`.
pub fn open<'a>(solver: &mut Solver<'a>, classifier: Closure<'a>) -> (&'a [Term<'a>], Closure<'a>) {
    let (mut locals, mut rest) = (Vec::new(), solver.expose(classifier));
    while let View::Pi(binder, domain, body) = rest.view() {
        let local = solver.fresh_param(binder, Some(domain));
        locals.push(local);
        rest = solver.expose(body.instantiate(solver.arena, local.into()));
    }
    (solver.arena.copy(&locals), rest)
}

/// From `Γ, x⃗:A⃗ ⊢ P : type` to `Γ ⊢ {x⃗:A⃗} P : type`, which undoes [`open`].
pub fn raise<'a>(solver: &Solver<'a>, locals: &'a [Term<'a>], target: Closure<'a>) -> Term<'a> {
    let quantify = |body, (count, &local)| {
        let (binder, domain) = declaration(solver, local);
        solver.arena.pi(binder, solver.close_over(domain, &locals[..count]), body)
    };
    locals.iter().enumerate().rev().fold(solver.close_over(target, locals), quantify)
}

/// The name and type of a typed parameter.
#[inline]
pub fn declaration<'a>(solver: &Solver<'a>, local: Term<'a>) -> (Binder, Closure<'a>) {
    let Shape::Root(Head::Param(param), _) = local.shape() else {
        unreachable!("a context holds bare parameters")
    };
    let variable = solver.param(param);
    (variable.binder, variable.classifier.expect("a parameter in a context has a type"))
}
