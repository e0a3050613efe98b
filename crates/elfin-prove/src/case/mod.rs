//! A case of a proof: its inputs, the calls that have been made in it, and the outputs that it owes.

mod split;
mod support;

use elfin_kernel::{Arena, Closure, ConstId, Fuel, Hole, Term};
use elfin_totality::{CoverageGoal, Inquiry, Instance, MetaContext, OpenGoal, declaration};
use elfin_unify::Solver;

use crate::lemma::{Cost, Lemma};
use crate::template::Template;
use crate::terms::{Reach, Variable, Variables, add_variables, expanded, is_judgement, variables};
use crate::theorem::Theorem;

/// `Δ ⊢ a M⃗ X⃗`. The variables `Δ` and the outputs `X⃗` are holes of the solver.
pub struct Case<'a> {
    pub theorem: &'a Theorem<'a>,
    pub inquiry: Inquiry<'a, 'a>,
    pub solver: Solver<'a>,
    pub goal: CoverageGoal<'a>,
    /// The instances of blocks that the context is known to hold.
    pub instances: Vec<Instance<'a>>,
    /// The terms at hand, with their types. So is each of their variables.
    pub given: Vec<(Closure<'a>, Closure<'a>)>,
    /// `X⃗`
    pub owed: Vec<Hole>,
    /// The premises that the clause may come to have.
    pub calls: Vec<Call<'a>>,
    /// By hole.
    pub origins: Vec<Origin>,
    /// The [roots](Origin::root) of the splits that have told something about other variables.
    pub essential: Vec<Hole>,
    /// Whether this is a case of a new lemma, which cannot use the induction hypothesis.
    pub is_in_helper: bool,
    /// The text of the clause, if the author has begun it. Its inputs then stay as they are.
    pub template: Option<&'a Template<'a>>,
}

/// Where a variable comes from.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The variable that was split to give it, or itself.
    pub root: Hole,
    /// How many splits lie between that and it.
    pub generation: u8,
    /// The number of the call that it is an output of.
    pub call: Option<usize>,
}

/// A premise `{Γ} b M⃗`.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub lemma: &'a Lemma<'a>,
    /// `Γ`, as typed parameters.
    pub context: &'a [Term<'a>],
    /// `M⃗`, the implicit arguments and the outputs too.
    pub args: &'a [Term<'a>],
    /// What it took to make it, with the calls that gave its inputs.
    pub cost: Cost,
    /// The call that it was made to give an input to.
    pub parent: Option<usize>,
}

impl<'a> Call<'a> {
    /// Its inputs, or else its outputs, in normal form.
    pub fn side(
        self,
        solver: &Solver<'a>,
        is_input: bool,
    ) -> impl Iterator<Item = Term<'a>> + Clone {
        let args = self.args.iter().zip(&self.lemma.arguments);
        args.filter(move |it| it.1.is_input == is_input).map(|it| solver.normalize((*it.0).into()))
    }

    /// The variables that it needs to have values.
    pub fn needs(self, solver: &Solver<'a>) -> Variables {
        let types = self.context.iter().map(|&it| solver.normalize(declaration(solver, it).1));
        let outputs = variables(solver, self.side(solver, false), Reach::Written);
        let mut found = variables(solver, types, Reach::All);
        found.retain(|it| !outputs.contains(it));
        self.side(solver, true).for_each(|it| add_variables(solver, it, Reach::All, &mut found));
        found
    }
}

impl<'a> Case<'a> {
    /// The case that coverage or a split has left open.
    pub fn new(theorem: &'a Theorem<'a>, inquiry: Inquiry<'a, 'a>, open: &OpenGoal<'a>) -> Self {
        let (solver, goal) = (open.context.fork(), open.goal);
        let (mut given, mut owed) = (Vec::new(), Vec::new());
        for (position, classifier) in goal.types(&solver).into_iter().enumerate() {
            let arg = goal.args[position];
            match Variable::at_head(solver.normalize(arg)) {
                _ if goal.is_given(position) => given.push((arg, classifier)),
                Some(Variable::Hole(hole)) => owed.push(hole),
                _ => {}
            }
        }
        let (instances, (calls, origins, essential)) = (open.instances.clone(), Default::default());
        let mut case = Self {
            theorem,
            inquiry,
            solver,
            goal,
            instances,
            given,
            owed,
            calls,
            origins,
            essential,
            is_in_helper: false,
            template: None,
        };
        case.note_roots(None);
        case
    }

    /// The same case, to be carried on in other scratch space.
    pub fn fork<'b>(&self, arena: Arena<'b>, fuel: &'b Fuel) -> Case<'b>
    where
        'a: 'b,
    {
        self.with_solver(self.solver.fork(arena, fuel))
    }

    fn with_solver<'b>(&self, solver: Solver<'b>) -> Case<'b>
    where
        'a: 'b,
    {
        solver.fuel.spend(solver.hole_count() as usize);
        Case {
            theorem: self.theorem,
            inquiry: self.inquiry.with_scratch(solver.arena, solver.fuel),
            solver,
            goal: self.goal,
            instances: self.instances.clone(),
            given: self.given.clone(),
            owed: self.owed.clone(),
            calls: self.calls.clone(),
            origins: self.origins.clone(),
            essential: self.essential.clone(),
            is_in_helper: self.is_in_helper,
            template: self.template,
        }
    }

    /// A copy in the same scratch space.
    pub fn copy(&self) -> Self {
        self.fork(self.solver.arena, self.solver.fuel)
    }

    /// The case as coverage takes it.
    pub fn open_goal(&self) -> OpenGoal<'a> {
        let context = MetaContext::of(&self.solver);
        OpenGoal { context, goal: self.goal, instances: self.instances.clone() }
    }

    /// Notes that the holes which are new since the last note came from no split, and from `call`.
    pub fn note_roots(&mut self, call: Option<usize>) {
        let new = self.origins.len() as u32..self.solver.hole_count();
        self.origins.extend(new.map(|it| Origin { root: Hole(it), generation: 0, call }));
    }

    pub fn origin(&self, hole: Hole) -> Origin {
        self.origins[hole.0 as usize]
    }

    /// The inputs of the head, in normal form.
    pub fn inputs(&self) -> impl Iterator<Item = Term<'a>> {
        self.goal.matched_args().map(|it| self.solver.normalize(it))
    }

    /// The values that the search has given to the outputs, in normal form.
    pub fn results(&self) -> impl Iterator<Item = Term<'a>> {
        let terms = self.owed.iter().filter_map(|&it| self.typed(Variable::Hole(it)));
        terms.map(|it| self.solver.normalize(it.0.into()))
    }

    /// The variables of the terms at hand, from the one at `first` on.
    pub fn variables_from(&self, first: usize) -> Variables {
        let terms = self.given[first..].iter().map(|it| self.solver.normalize(it.0));
        variables(&self.solver, terms, Reach::All)
    }

    /// The holes among the same.
    pub fn holes_from(&self, first: usize) -> Vec<Hole> {
        self.variables_from(first).into_iter().filter_map(Variable::hole).collect()
    }

    /// A variable as a closed term, and its type in normal form.
    pub fn typed(&self, variable: Variable) -> Option<(Term<'a>, Term<'a>)> {
        let solver = &self.solver;
        match variable {
            Variable::Hole(hole) => {
                let classifier = solver.closed_type(hole);
                Some((expanded(solver.arena, hole, solver.domains(classifier).count()), classifier))
            }
            Variable::Free(free) => {
                let term = solver.arena.leaf(elfin_kernel::Head::Free(free));
                Some((term, solver.normalize(solver.free(free).classifier?)))
            }
            Variable::Parameter(place, _) => self.instances.iter().find_map(|instance| {
                let place =
                    Some(place as usize).filter(|&it| it < instance.block.parameters.len())?;
                let term = solver.normalize(instance.parameter(place).into());
                (Variable::at_head(term) == Some(variable))
                    .then(|| (term, solver.normalize(instance.classifier(solver, place))))
            }),
        }
    }

    /// The family that the type of a hole ends in.
    pub fn family(&self, hole: Hole) -> Option<ConstId> {
        self.solver.signature.target_family(self.solver.hole_type(hole).1.term)
    }

    /// Whether a hole stands for evidence: its family has indices, or has no constructor at all.
    pub fn is_derivation(&self, hole: Hole) -> bool {
        self.family(hole).is_some_and(|family| {
            is_judgement(self.solver.signature, family)
                || self.inquiry.clauses(family).is_empty() && !self.is_assumed(family)
        })
    }

    fn is_assumed(&self, family: ConstId) -> bool {
        let mut parameters = self.goal.world.iter().flat_map(|it| &it.parameters);
        parameters.any(|it| self.solver.signature.target_family(it.1) == Some(family))
    }
}
