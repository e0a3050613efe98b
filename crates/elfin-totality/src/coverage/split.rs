//! Splitting: the cases of a variable `Γ ⊢ X : a M⃗`, one for each head that it may have.
//!
//! The head is a parameter of `Γ`, a parameter of a block of the world, or a constructor of `a`.
//! Its arguments are new variables, and its type is unified with `a M⃗`. Two things spare the solver
//! most of that work. The type `a M⃗` is normalised once, so that a head whose type plainly clashes
//! with it is never instantiated. And an argument that stands alone among the indices of the head's
//! type takes its value from `M⃗` directly, with no hole made for it.

use bumpalo::collections::Vec as BumpVec;
use elfin_kernel::{Closure, ConstId, Free, Head, Hole, Index, Shape, Spine, Subst, Term};
use elfin_unify::{Context, Origin, Outcome, Solver, Telescope, as_index, constructor};
use smallvec::SmallVec;

use super::forced::forced;
use super::tree::CaseHead;
use crate::cache::Constructors;
use crate::classifier::{Classifier, declaration, domains};
use crate::entry::Block;
use crate::instance::{Instance, parameter_place};
use crate::job::Job;
use crate::refute::has_no_solution;

/// A head that a variable may have.
#[derive(Clone, Copy)]
pub enum Choice<'a> {
    /// The parameter in this place of the variable's own context.
    Local(usize),
    /// The parameter in this place of an instance of the block.
    Parameter(&'a Block<'a>, usize),
    Constant(ConstId),
    /// A rigid variable. Coverage has none, but the search for an inhabitant does.
    Variable(Free),
}

impl Choice<'_> {
    /// Its name in a split tree. A rigid variable has none.
    pub fn head(self) -> Option<CaseHead> {
        match self {
            Self::Local(place) => Some(CaseHead::Local(place)),
            Self::Parameter(block, place) => Some(CaseHead::Parameter(block.id, place)),
            Self::Constant(id) => Some(CaseHead::Constant(id)),
            Self::Variable(_) => None,
        }
    }
}

/// What comes of a [`Choice`].
pub enum Case<'a> {
    /// No term of the variable's type has this head.
    Impossible,
    /// An equation is outside the pattern fragment, so the case cannot be described.
    Stuck,
    /// The most general term with this head, and the instance that the head is from.
    Possible(Term<'a>, Option<Instance<'a>>),
}

/// A variable that is ready to be split.
pub struct Split<'a> {
    /// `X`
    pub hole: Hole,
    /// `a`
    pub family: ConstId,
    /// `Γ`. The terms here have a loose index for each of these, which `env` takes back to them.
    params: &'a [Term<'a>],
    env: Subst<'a>,
    /// `M⃗`, in normal form.
    indices: &'a [Term<'a>],
}

/// The arguments of a head that its indices give away, and the equations that are left.
struct Arguments<'a> {
    known: &'a mut [Option<Term<'a>>],
    equations: BumpVec<'a, (Term<'a>, Term<'a>)>,
}

impl<'a> Split<'a> {
    /// `None` if the type of `hole` is a constraint domain's, whose objects cannot be listed.
    pub fn new(job: &Job<'a>, solver: &mut Solver<'a>, hole: Hole) -> Option<Self> {
        Self::of_any_family(job, solver, hole).filter(|it| !job.signature.is_interpreted(it.family))
    }

    /// The same for any hole, though the cases may then not be all that there are.
    pub fn of_any_family(job: &Job<'a>, solver: &mut Solver<'a>, hole: Hole) -> Option<Self> {
        let Telescope { params, target } = solver.telescope(hole);
        let Shape::Root(Head::Const(family), indices) = solver.close_over(target, params).shape()
        else {
            return None;
        };
        let env = Subst::ID.extend(job.arena, params.into());
        Some(Self { hole, family, params, env, indices })
    }

    /// Whether the variable may depend on a parameter of its own family, although no term of that
    /// family occurs within another. No clause can declare such a variable once the family is frozen.
    pub fn is_undeclarable(&self, job: &Job<'a>, solver: &Solver<'a>) -> bool {
        let is_own = |&local| job.family_of(declaration(solver, local).1) == Some(self.family);
        self.params.iter().any(is_own) && !job.view.is_recursive(self.family)
    }

    /// The variable's own parameters, which the terms of its cases are under.
    pub fn env(&self) -> Subst<'a> {
        self.env
    }

    /// Whether the variable's family has arguments, so that a case can tell about other variables.
    pub fn has_indices(&self) -> bool {
        !self.indices.is_empty()
    }

    /// Every head that a term of the variable's type may have in `world`, and perhaps some more.
    pub fn choices(
        &self,
        job: &Job<'a>,
        solver: &Solver<'a>,
        world: &[&'a Block<'a>],
    ) -> impl Iterator<Item = Choice<'a>> + use<'a> {
        let fits = |classifier| job.signature.target_family(classifier) == Some(self.family);
        let constants = Constructors::fitting(job, self.family, self.indices);
        let mut choices = SmallVec::<[_; 4]>::new();
        let locals = self.params.iter().map(|&local| declaration(solver, local).1.term);
        choices.extend(locals.enumerate().filter(|it| fits(it.1)).map(|it| Choice::Local(it.0)));
        for &block in world {
            for place in block.parameters_of(job.signature, self.family) {
                choices.push(Choice::Parameter(block, place));
            }
        }
        constants.iter().copied().map(Choice::Constant).chain(choices)
    }

    /// The case of `Γ ⊢ X : a M⃗` for a head `h : {y⃗:B⃗} a N⃗`. It makes new variables `Y⃗`, and
    /// finds the most general `θ` with `N⃗[Y⃗][θ] = M⃗[θ]`. The term of the case is `h Y⃗`.
    ///
    /// `θ` stays in the solver, for the caller to undo.
    pub fn case(&self, job: &Job<'a>, solver: &mut Solver<'a>, choice: Choice<'a>) -> Case<'a> {
        let written = match choice {
            Choice::Local(place) => declaration(solver, self.params[place]).1,
            Choice::Parameter(block, place) => block.parameters[place].1.into(),
            Choice::Constant(id) => job.signature[id].classifier.into(),
            Choice::Variable(free) => solver.free(free).classifier.expect("it was given a type"),
        };
        let plain = Classifier::plain(job.signature, written);
        if plain.is_some_and(|it| it.indices.iter().zip(self.indices).any(|it| clash(job, it))) {
            return Case::Impossible;
        }
        let (head, first, classifier, instance) = match choice {
            Choice::Constant(id) => (Head::Const(id), &[][..], written, None),
            Choice::Variable(free) => (Head::Free(free), &[][..], written, None),
            Choice::Local(place) => {
                let index = Index((self.params.len() - 1 - place) as u32);
                (Head::Bound(index), &[][..], written, None)
            }
            Choice::Parameter(block, place) => {
                let instance = Instance::fresh(solver, block);
                let Shape::Root(head, labels) = instance.parameter(place).shape() else {
                    unreachable!("a parameter is an application")
                };
                (head, labels, instance.classifier(solver, place), Some(instance))
            }
        };
        let plain = match plain {
            Some(_) if instance.is_some() => Classifier::plain(job.signature, classifier),
            _ => plain,
        };
        let Some(classifier) = plain.or_else(|| Classifier::new(solver, classifier)) else {
            return Case::Stuck;
        };
        let Some(args) = self.arguments(job, solver, classifier) else { return Case::Impossible };
        if solver.constraints().next().is_some() || job.fuel.check().is_err() {
            return if has_no_solution(job, solver) { Case::Impossible } else { Case::Stuck };
        }
        let args = if first.is_empty() { args } else { job.arena.copy(&[first, args].concat()) };
        Case::Possible(job.arena.root(head, args), instance)
    }

    /// `X := h Y⃗`, for the term of a possible case. False only if the fuel ran out.
    pub fn commit(&self, solver: &mut Solver<'a>, case: Term<'a>) -> bool {
        let variable = solver.arena.root(Head::Hole(self.hole), self.params).into();
        matches!(solver.unify(variable, case.under(self.env), Origin::default()), Outcome::Solved)
    }

    /// The most general arguments that give `classifier` the indices `M⃗`, but for postponed
    /// equations. `None` if it is certain that there are none.
    fn arguments(
        &self,
        job: &Job<'a>,
        solver: &mut Solver<'a>,
        classifier: Classifier<'a>,
    ) -> Option<&'a [Term<'a>]> {
        let known = job.arena.0.alloc_slice_fill_copy(classifier.arity, None);
        let mut found = Arguments { known, equations: BumpVec::with_capacity_in(8, job.arena.0) };
        classifier.indices.iter().zip(self.indices).for_each(|(&l, &r)| found.read(job, l, r));

        let (mut env, mut domains) = (classifier.whole.env, domains(classifier.whole.term));
        let args = job.arena.terms(classifier.arity, |position| {
            let (binder, domain) = domains.next().expect("one domain for each argument");
            let arg = found.known[position].unwrap_or_else(|| {
                let context = strengthen(job, solver, self.params, self.env, domain);
                solver.fresh_hole(binder, domain.under(env), context)
            });
            env = env.push(job.arena, arg.under(self.env));
            arg
        });

        let env = classifier.indices_with(solver, Spine { terms: args, env: self.env }).env;
        let possible = found.equations.into_iter().all(|(left, right)| {
            !solver.unify(left.under(env), right.under(self.env), Origin::default()).is_impossible()
        });
        possible.then_some(args)
    }
}

impl<'a> Arguments<'a> {
    /// Takes apart `index = wanted`, where `index` has a loose index for each argument.
    fn read(&mut self, job: &Job<'a>, index: Term<'a>, wanted: Term<'a>) {
        if let Some(variable) = as_index(job.fuel, index)
            && let Some(known @ None) = self.known.iter_mut().nth_back(variable as usize)
        {
            *known = Some(wanted);
        } else if let (Shape::Root(head, left), Shape::Root(other, right)) =
            (index.shape(), wanted.shape())
            && head == other
            && constructor(job.signature, head).is_some()
            && is_small(index)
            && job.fuel.tick()
        {
            forced(job, head).others(left.len()).for_each(|at| self.read(job, left[at], right[at]));
        } else {
            self.equations.push((index, wanted));
        }
    }
}

/// Whether `term` can be walked as a tree. The solver takes the others, since it minds sharing.
fn is_small(term: Term<'_>) -> bool {
    term.size() < u16::MAX
}

/// Whether an index of a head's type and the normal term that it must equal have different heads
/// in one rigid place.
fn clash(job: &Job<'_>, (index, wanted): (&Term<'_>, &Term<'_>)) -> bool {
    match (index.shape(), wanted.shape()) {
        (Shape::Lam(_, left), Shape::Lam(_, right)) => {
            job.fuel.tick() && clash(job, (&left, &right))
        }
        (Shape::Root(head, left), Shape::Root(other, right))
            if constructor(job.signature, head).is_some() =>
        {
            if head != other {
                return constructor(job.signature, other).is_some()
                    || matches!(other, Head::Bound(_))
                    || parameter_place(other).is_some();
            }
            is_small(*index)
                && job.fuel.tick()
                && forced(job, head)
                    .others(left.len())
                    .any(|at| clash(job, (&left[at], &right[at])))
        }
        _ => false,
    }
}

/// Strengthening: if `Γ ⊢ M : {x⃗:A⃗} a N⃗` then `Γ' ⊢ M`, where `Γ'` has only the declarations of
/// `Γ` whose families are `≤ a`.
///
/// It returns `Γ'`, for `Γ` = `params`, written as the loose indices that `env` takes to `params`.
pub fn strengthen<'a>(
    job: &Job<'a>,
    solver: &Solver<'a>,
    params: &'a [Term<'a>],
    env: Subst<'a>,
    classifier: Term<'a>,
) -> Context<'a> {
    if params.is_empty() {
        return Context::default();
    }
    let (arena, family) = (job.arena, job.signature.target_family(classifier));
    let matters = |&place: &usize| may_occur(job, declaration(solver, params[place]).1, family);
    let mut kept = BumpVec::with_capacity_in(params.len(), arena.0);
    (0..params.len()).filter(matters).for_each(|place| kept.push(place));
    let indices = arena.terms(kept.len(), |at| arena.bound((params.len() - 1 - kept[at]) as u32));
    let params = arena.terms(kept.len(), |at| params[kept[at]]);
    Context { written: Spine { terms: indices, env }, ..params.into() }
}

/// Whether a variable of type `classifier` may occur in a term of `family`.
pub fn may_occur(job: &Job<'_>, classifier: Closure<'_>, family: Option<ConstId>) -> bool {
    let lower = job.signature.target_family(classifier.term);
    lower.zip(family).is_none_or(|(lower, upper)| job.is_subordinate(lower, upper))
}
