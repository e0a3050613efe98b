//! A type read as a clause or as a goal: some quantifiers, and an atom.
//!
//! In a clause, a dependent quantifier binds an existential variable and any other is a premise.
//! Premises run from the innermost outwards. In a goal, each quantifier adds a parameter to the
//! context, and search may use its type as one more clause.

use elfin_kernel::{Arena, Binder, Closure, ConstId, Head, Shape, Spine, Subst, Term, View};
use elfin_unify::{AnnotatedSignature, PiDomains, Solver};

use crate::entry::Block;

/// Some clauses of a family.
#[derive(Clone, Copy)]
pub enum Clauses<'a> {
    Constants(&'a [ConstId]),
    /// The parameters of the block whose types end in the family.
    Assumed(&'a Block<'a>),
}

/// What the variable of a quantifier becomes when it is opened.
#[derive(Clone, Copy)]
pub enum Opening<'a> {
    /// An unknown that may mention these parameters, and any free variable.
    Hole(&'a [Term<'a>]),
    /// A rigid variable that every hole may mention.
    Free,
    /// A rigid variable that the holes so far may not mention.
    Parameter,
}

/// `{x:A}`, once it has been opened.
#[derive(Clone, Copy)]
pub struct Quantifier<'a> {
    /// From the outside, and from 0.
    pub number: usize,
    /// The name `x`, and whether anything depends on it.
    pub binder: Binder,
    /// `A`
    pub domain: Closure<'a>,
    /// What stands for `x`.
    pub variable: Term<'a>,
}

/// `{x₁:A₁} … {xₙ:Aₙ} a M⃗`, with a variable in place of each `xᵢ`.
pub struct Opened<'a> {
    pub quantifiers: &'a [Quantifier<'a>],
    pub family: ConstId,
    pub arguments: Spine<'a>,
    /// A type-level definition that had to be unfolded on the way.
    pub definition: Option<ConstId>,
}

impl<'a> Opening<'a> {
    /// A new variable of type `domain`.
    pub fn variable(
        self,
        solver: &mut Solver<'a>,
        binder: Binder,
        domain: Closure<'a>,
    ) -> Term<'a> {
        match self {
            Self::Hole(context) => solver.fresh_hole(binder, domain, context.into()),
            Self::Free => solver.arena.leaf(Head::Free(solver.fresh_free(binder, Some(domain)))),
            Self::Parameter => solver.fresh_param(binder, Some(domain)),
        }
    }

    /// Opens `{x₁:A₁} … {xₙ:Aₙ} a M⃗`, through any definitions. Afterwards `Δ; Γ ⊢ a M⃗ : type`,
    /// where the solver has a new variable for each `xᵢ`.
    ///
    /// `None` only when the fuel has run out.
    pub fn open(self, solver: &mut Solver<'a>, mut rest: Closure<'a>) -> Option<Opened<'a>> {
        let count = solver.domains(rest.term).count();
        let mut quantifiers = bumpalo::collections::Vec::with_capacity_in(count, solver.arena.0);
        let mut definition = None;
        loop {
            if !matches!(rest.term.shape(), Shape::Pi(..)) {
                rest = solver.whnf(rest);
            }
            match rest.view() {
                View::Pi(binder, domain, body) => {
                    let (number, variable) =
                        (quantifiers.len(), self.variable(solver, binder, domain));
                    quantifiers.push(Quantifier { number, binder, domain, variable });
                    rest = body.instantiate(solver.arena, variable.into());
                }
                View::Root(Head::Const(family), arguments) => {
                    let Some(unfolded) = solver.signature.unfold(solver.arena, rest) else {
                        let quantifiers = quantifiers.into_bump_slice();
                        return Some(Opened { quantifiers, family, arguments, definition });
                    };
                    (rest, definition) = (unfolded, definition.or(Some(family)));
                }
                _ => return None,
            }
        }
    }
}

impl<'a> Opened<'a> {
    /// `term`, which has the type that was opened, applied to the new variables.
    pub fn apply(&self, arena: Arena<'a>, term: Closure<'a>) -> Closure<'a> {
        let variables = arena.terms(self.quantifiers.len(), |it| self.quantifiers[it].variable);
        term.apply(arena, variables.into())
    }

    /// The premises of a clause in the order in which they run, or the hypotheses of a goal that
    /// nothing depends on.
    pub fn premises(&self) -> impl Iterator<Item = &Quantifier<'a>> {
        self.quantifiers.iter().rev().filter(|it| !it.binder.is_dependent())
    }
}

impl<'a> Block<'a> {
    /// Whether an instance might lose a dependency: it takes a function after `some` to discard
    /// a variable, and a parameter that binds one.
    pub(crate) fn is_fragile(&self, signature: &AnnotatedSignature<'a>) -> bool {
        let is_function =
            |&(_, domain): &(_, Term<'a>)| PiDomains::new(signature, domain).next().is_some();
        self.some.iter().any(is_function) && self.parameters.iter().any(is_function)
    }

    /// Whether a parameter is a clause of `family` with a premise.
    pub(crate) fn has_premises(&self, signature: &AnnotatedSignature<'a>, family: ConstId) -> bool {
        self.parameters_of(signature, family).any(|place| {
            PiDomains::new(signature, self.parameters[place].1).any(|it| !it.0.is_dependent())
        })
    }

    /// The places of the parameters whose types end in `family`.
    pub(crate) fn parameters_of(
        &self,
        signature: &AnnotatedSignature<'a>,
        family: ConstId,
    ) -> impl Iterator<Item = usize> {
        let fits =
            move |&at: &usize| signature.target_family(self.parameters[at].1) == Some(family);
        (0..self.parameters.len()).filter(fits)
    }

    /// The substitution that opens the variables after `some`.
    pub(crate) fn choose(&self, solver: &mut Solver<'a>, opening: Opening<'a>) -> Subst<'a> {
        self.some.iter().fold(Subst::ID, |env, &(binder, domain)| {
            let variable = opening.variable(solver, binder, domain.under(env));
            env.push(solver.arena, variable.into())
        })
    }

    /// The parameters of a new instance. They are numbered after the variables of `some`.
    pub(crate) fn instance(
        &self,
        solver: &mut Solver<'a>,
        some: Opening<'a>,
        parameters: Opening<'a>,
    ) -> Vec<Quantifier<'a>> {
        let mut env = self.choose(solver, some);
        let open = |(&(binder, domain), number): (&(Binder, Term<'a>), usize)| {
            let domain = domain.under(env);
            let variable = parameters.variable(solver, binder, domain);
            env = env.push(solver.arena, variable.into());
            Quantifier { number, binder, domain, variable }
        };
        self.parameters.iter().zip(self.some.len()..).map(open).collect()
    }
}

/// Whether every domain of a type is atomic, so that no assumption of it has a premise.
#[inline]
pub fn has_atomic_domains(signature: &AnnotatedSignature<'_>, classifier: Term<'_>) -> bool {
    let is_atomic = |(_, domain)| PiDomains::new(signature, domain).next().is_none();
    PiDomains::new(signature, classifier).all(is_atomic)
}

/// What the premises of `clause` assume, each with its binder.
pub fn assumptions<'a>(
    signature: &'a AnnotatedSignature<'a>,
    clause: Term<'a>,
) -> impl Iterator<Item = (Binder, Term<'a>)> {
    let premises = PiDomains::new(signature, clause).filter(|it| !it.0.is_dependent());
    premises.flat_map(|(_, goal)| PiDomains::new(signature, goal))
}
