//! Coverage goals: calls with variables, which stand for all of their ground instances.

use std::ops::Deref;

use bumpalo::collections::CollectIn;
use elfin_kernel::{Arena, Closure, ConstId, Head, Subst, Term};
use elfin_syntax::Mode;
use elfin_unify::{PiDomains, Solver};

use crate::classifier::raise;
use crate::entry::Block;
use crate::instance::Instance;

/// `{locals} a M⃗`. It stands for all of its ground instances, in every context of `world`.
///
/// Its variables are the solver's holes. A split solves one of them, and the goal changes in place.
#[derive(Clone, Copy)]
pub struct CoverageGoal<'a> {
    /// `a`
    pub family: ConstId,
    /// The assumptions of a premise, as typed parameters.
    pub locals: &'a [Term<'a>],
    /// `M⃗`
    pub args: &'a [Closure<'a>],
    /// The positions that the clauses must cover.
    pub matched: &'a [usize],
    /// Whether those are the inputs or the outputs.
    pub side: Side,
    /// The blocks that a context is made of.
    pub world: &'a [&'a Block<'a>],
    /// For a premise of a block's assumption, the instance that the context is known to hold.
    pub within: Option<Instance<'a>>,
    /// Whether the parameters of blocks count as clauses.
    pub uses_assumptions: bool,
}

/// What is to be covered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The inputs of a call. Its other arguments do not exist yet.
    Inputs,
    /// The outputs of a call that has returned, and so has all of its arguments.
    Outputs,
}

impl Side {
    /// The positions of the arguments on this side.
    pub(crate) fn positions<'a>(self, arena: Arena<'a>, modes: &[Mode]) -> &'a [usize] {
        let found = (0..modes.len()).filter(|&position| self.has(modes[position]));
        found.collect_in::<bumpalo::collections::Vec<_>>(arena.0).into_bump_slice()
    }

    /// Whether an argument of `mode` is on this side.
    pub fn has(self, mode: Mode) -> bool {
        match self {
            Self::Inputs => mode == Mode::Input,
            Self::Outputs => matches!(mode, Mode::Output | Mode::UniqueOutput),
        }
    }
}

impl<'a> CoverageGoal<'a> {
    /// The arguments that the clauses must cover.
    pub fn matched_args(self) -> impl Iterator<Item = Closure<'a>> {
        self.matched.iter().map(move |&position| self.args[position])
    }

    /// Whether the argument in `position` is known to exist. If not, it is still to be found.
    pub fn is_given(self, position: usize) -> bool {
        self.side == Side::Outputs || self.matched.binary_search(&position).is_ok()
    }

    /// The type of each argument.
    pub fn types(self, solver: &Solver<'a>) -> Vec<Closure<'a>> {
        let (signature, mut env) = (solver.signature, Subst::ID);
        let domains = PiDomains::new(signature, signature[self.family].classifier);
        let typed = domains.zip(self.args).map(|((_, domain), &arg)| {
            let classifier = domain.under(env);
            env = env.push(solver.arena, arg);
            classifier
        });
        typed.collect()
    }

    /// The arguments that are known to exist.
    pub fn given_args(self) -> impl Iterator<Item = Closure<'a>> {
        let (first, all) = match self.side {
            Side::Inputs => (self, &[][..]),
            Side::Outputs => (Self { matched: &[], ..self }, self.args),
        };
        first.matched_args().chain(all.iter().copied())
    }
}

/// The variables that some terms mention, with their names, their types and any values.
///
/// It is a copy of a solver, so it stays as it is while the check that made it goes on.
pub struct MetaContext<'a>(Box<Solver<'a>>);

impl<'a> MetaContext<'a> {
    /// The variables of `solver` as they are now.
    pub fn of(solver: &Solver<'a>) -> Self {
        Self(Box::new(solver.fork(solver.arena, solver.fuel)))
    }

    /// A solver with these variables, which can be changed without changing them.
    pub fn fork(&self) -> Solver<'a> {
        self.0.fork(self.0.arena, self.0.fuel)
    }
}

impl<'a> Deref for MetaContext<'a> {
    type Target = Solver<'a>;

    fn deref(&self) -> &Solver<'a> {
        &self.0
    }
}

/// `Δ ⊢ G`: a goal together with its variables, which can be shown or split further.
pub struct OpenGoal<'a> {
    /// `Δ`
    pub context: MetaContext<'a>,
    /// `G`
    pub goal: CoverageGoal<'a>,
    /// The instances of blocks that the context is known to hold.
    pub instances: Vec<Instance<'a>>,
}

impl<'a> OpenGoal<'a> {
    /// The goal as a normal type, with `absent` for each argument that does not exist yet.
    pub fn to_type(&self, absent: Term<'a>) -> Term<'a> {
        let (solver, goal) = (&*self.context, self.goal);
        let args = solver.arena.terms(goal.args.len(), |position| {
            if goal.is_given(position) { solver.normalize(goal.args[position]) } else { absent }
        });
        raise(solver, goal.locals, solver.arena.root(Head::Const(goal.family), args).into())
    }
}
