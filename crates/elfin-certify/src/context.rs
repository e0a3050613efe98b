//! What a goal knows: its variables, the instances of blocks that `Γ` holds, equations and bounds.
//!
//! A variable stands for any object of its type in `Γ`, which is not written down. A *parameter*
//! is a variable that stands for a declaration of `Γ` itself, so it is a head as a constant is.
//! A variable is solved by giving it a value, which the kernel unfolds as it does a definition.

use std::cell::Cell;

use elfin_kernel::{
    Arena, Closure, ConstId, Conversion, Free, Fuel, Head, Param, Shape, Signature, Subst, Term,
    Typing, Variable,
};

use crate::refusal::Verdict;
use crate::{Basis, Block, Statement};

/// Stands for a variable that was left out. Nothing that is kept mentions it, except perhaps as an
/// argument that a definition discards. It has no type, and is equal to no object.
pub const ABSENT: Term<'static> = Term::TYPE;

/// Few goals have more variables than this.
const USUAL_VARIABLES: usize = 64;

/// A term that mentions no local, with its type. Only the families in the type are looked at.
#[derive(Clone, Copy)]
pub(crate) struct Measured<'a> {
    pub term: Closure<'a>,
    pub classifier: Term<'a>,
}

/// `height(low) + gap ≤ height(high)`, in the rank of `low`.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'a> {
    pub low: Measured<'a>,
    pub gap: i64,
    pub high: Measured<'a>,
}

/// An instance of a block that `Γ` holds. Two of them may turn out to be the same.
#[derive(Clone, Copy, Debug)]
pub struct Instance<'a> {
    /// The block.
    pub block: &'a Block<'a>,
    /// A variable for each type of the block, or [`ABSENT`] where the statement does not need one.
    pub variables: &'a [Term<'a>],
}

/// The hypotheses of a goal.
pub struct Context<'a> {
    /// The development.
    pub basis: &'a Basis<'a>,
    /// Where terms are made.
    pub arena: Arena<'a>,
    /// The bound on all work.
    pub fuel: &'a Fuel,
    variables: Vec<Variable<'a>>,
    /// For each variable that is a parameter, the number of its instance and its position there.
    origins: Vec<Option<(usize, usize)>>,
    instances: Vec<Instance<'a>>,
    /// The variables that have values, in the order in which they got them.
    solved: Vec<Free>,
    /// The equations that the unifier could not solve.
    pub(crate) equations: &'a [(Term<'a>, Term<'a>)],
    /// What calls of `%reduces` lemmas have shown.
    pub(crate) bounds: Vec<Bound<'a>>,
    /// The locals 0, 1, …, which are made once.
    made_locals: Cell<&'a [Term<'a>]>,
}

/// A state to come back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark<'a> {
    variables: usize,
    instances: usize,
    solved: usize,
    equations: &'a [(Term<'a>, Term<'a>)],
    bounds: usize,
}

/// The state that some cases or branches all start from. See [`Context::restart`].
pub(crate) struct Start<'a> {
    mark: Mark<'a>,
    /// The instance that the latest of them was given, and the state just after it was made.
    latest: Option<(Instance<'a>, Mark<'a>)>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(basis: &'a Basis<'a>, arena: Arena<'a>, fuel: &'a Fuel) -> Self {
        let (variables, origins, instances, solved, bounds, made_locals) = Default::default();
        Self {
            basis,
            arena,
            fuel,
            variables,
            origins,
            instances,
            solved,
            equations: &[],
            bounds,
            made_locals,
        }
    }

    /// The final signature.
    pub fn signature(&self) -> &'a Signature<'a> {
        self.basis.signature
    }

    /// The variables, by number.
    pub fn variables(&self) -> &[Variable<'a>] {
        &self.variables
    }

    /// The instances, by number.
    pub fn instances(&self) -> &[Instance<'a>] {
        &self.instances
    }

    /// If `head` is a parameter, its instance and its position in the block.
    #[inline]
    pub fn parameter(&self, head: Head) -> Option<(Instance<'a>, usize)> {
        let Head::Free(Free(number)) = head else { return None };
        let (instance, position) = (*self.origins.get(number as usize)?)?;
        Some((self.instances[instance], position))
    }

    /// `head`, if it is a variable that has no value and is no parameter.
    #[inline]
    pub fn flexible(&self, head: Head) -> Option<Free> {
        let Head::Free(free @ Free(number)) = head else { return None };
        let is_open = self.variables.get(number as usize)?.value.is_none();
        (is_open && self.origins[number as usize].is_none()).then_some(free)
    }

    /// The value of `head`, if it is a variable that has one.
    #[inline]
    pub(crate) fn value(&self, head: Head) -> Option<Term<'a>> {
        let Head::Free(Free(number)) = head else { return None };
        self.variables.get(number as usize)?.value
    }

    /// The locals below `depth`: see [`Self::local`].
    #[inline]
    pub(crate) fn first_locals(&self, depth: usize) -> &'a [Term<'a>] {
        if self.made_locals.get().len() < depth {
            let local = |level| self.arena.leaf(Head::Param(Param(level as u32)));
            self.made_locals.set(self.arena.terms((2 * depth).max(8), local));
        }
        &self.made_locals.get()[..depth]
    }

    /// The type of a variable of this context.
    pub fn type_of(&self, Free(number): Free) -> Closure<'a> {
        self.variables[number as usize].classifier
    }

    /// The kernel's equality, over these variables.
    #[inline]
    pub fn conversion(&self) -> Conversion<'_, 'a> {
        Conversion::new(self.signature(), self.arena, self.fuel).over(&self.variables)
    }

    /// The kernel's typing rules, over these variables.
    pub(crate) fn typing(&self) -> Typing<'_, 'a> {
        Typing::new(self.conversion())
    }

    /// Weak head normal form, with no definition or solved variable at the head.
    #[inline]
    pub fn expose(&self, term: Closure<'a>) -> Closure<'a> {
        let term = term.reduce(self.arena, self.fuel);
        if self.unfolds(term.term) { self.conversion().expose(term) } else { term }
    }

    /// Whether a definition or a solved variable is at the head.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn unfolds(&self, term: Term<'a>) -> bool {
        matches!(term.shape(), Shape::Root(head, _) if self.value(head).is_some())
            || self.signature().height(term) > 0
    }

    /// A new variable. Its type must mention no binder.
    pub(crate) fn fresh(&mut self, classifier: Closure<'a>) -> Free {
        if self.variables.is_empty() {
            self.variables.reserve(USUAL_VARIABLES);
            self.origins.reserve(USUAL_VARIABLES);
            self.solved.reserve(USUAL_VARIABLES);
        }
        self.variables.push(Variable { classifier, value: None });
        self.origins.push(None);
        Free(self.variables.len() as u32 - 1)
    }

    /// A new variable, as a term.
    pub(crate) fn fresh_term(&mut self, classifier: Closure<'a>) -> Term<'a> {
        self.arena.leaf(Head::Free(self.fresh(classifier)))
    }

    /// For each of `marks` that is set, the next variable that will be made, and otherwise [`ABSENT`].
    pub(crate) fn next_variables(&self, marks: &[bool]) -> &'a [Term<'a>] {
        let (arena, mut numbers) = (self.arena, self.variables.len() as u32..);
        let mut variable = || numbers.next().map_or(ABSENT, |it| arena.leaf(Head::Free(Free(it))));
        arena.terms(marks.len(), |at| if marks[at] { variable() } else { ABSENT })
    }

    /// The most general instance of the part of a block that `family` needs.
    fn fresh_instance(&mut self, id: ConstId, family: ConstId) -> Verdict<Instance<'a>> {
        let (block, arena) = (self.basis.block(id)?, self.arena);
        let needed = self.needed(block, family);
        let variables = self.next_variables(&needed);
        for position in (0..needed.len()).filter(|&it| needed[it]) {
            let env = Subst::ID.extend(arena, variables[..position].into());
            let free = self.fresh(block.types[position].under(env));
            let origin = (self.instances.len(), position);
            self.origins[free.0 as usize] = (position >= block.some).then_some(origin);
        }
        self.instances.push(Instance { block, variables });
        Ok(Instance { block, variables })
    }

    /// The present state, for [`Self::restart`].
    pub(crate) fn start(&self) -> Start<'a> {
        Start { mark: self.mark(), latest: None }
    }

    /// Goes back to `start`, and adds the most general instance of `block`, if there is a block.
    /// A long block has many cases in a row, so its instance is made only for the first.
    ///
    /// Requires that nothing else has gone back further than the state in which this last left it.
    pub(crate) fn restart(
        &mut self,
        start: &mut Start<'a>,
        block: Option<ConstId>,
        of: &Statement,
    ) -> Verdict<Option<Instance<'a>>> {
        start.latest.take_if(|(instance, _)| block != Some(instance.block.id));
        self.undo(start.latest.map_or(start.mark, |it| it.1));
        if let (Some(block), None) = (block, start.latest) {
            start.latest = Some((self.fresh_instance(block, of.family)?, self.mark()));
        }
        Ok(start.latest.map(|it| it.0))
    }

    /// Gives a value to a variable that has none. The value must not lead back to it.
    pub(crate) fn solve(&mut self, variable: Free, value: Term<'a>) {
        self.variables[variable.0 as usize].value = Some(value);
        self.solved.push(variable);
    }

    /// How many variables have values.
    pub fn solved(&self) -> usize {
        self.solved.len()
    }

    pub(crate) fn mark(&self) -> Mark<'a> {
        Mark {
            variables: self.variables.len(),
            instances: self.instances.len(),
            solved: self.solved.len(),
            equations: self.equations,
            bounds: self.bounds.len(),
        }
    }

    /// Forgets all that was learnt since `mark`.
    pub(crate) fn undo(&mut self, mark: Mark<'a>) {
        for Free(number) in self.solved.drain(mark.solved..) {
            self.variables[number as usize].value = None;
        }
        self.variables.truncate(mark.variables);
        self.origins.truncate(mark.variables);
        self.instances.truncate(mark.instances);
        self.equations = mark.equations;
        self.bounds.truncate(mark.bounds);
    }
}
