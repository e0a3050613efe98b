//! Worlds: a call is made in a context that its lemma was proved for.
//!
//! That context is the caller's `Γ`, and then the binders of the call. Each instance of a block in
//! `Γ`, and the binders, must be a sequence of instances of the callee's blocks. Declarations that
//! are not subordinate to the callee are passed over, on both sides.

use elfin_kernel::{Closure, Subst, Term, Typing};

use crate::refusal::{Refusal, Verdict, require};
use crate::{ABSENT, Block, Context, Instantiation, Statement, Subsumption};

/// Matches declarations, one by one, with instances of the blocks of `callee`.
struct Conformance<'c, 'a> {
    context: &'c Context<'a>,
    callee: &'c Statement,
    /// The declarations so far.
    typing: Typing<'c, 'a>,
    /// The instances that have not begun.
    instances: &'a [Instantiation<'a>],
    /// The types of the present instance that are still to come, the next one last, each with
    /// whether the callee needs it.
    expected: Vec<(Term<'a>, bool)>,
    /// The values of the earlier variables of that instance.
    env: Subst<'a>,
}

impl<'a> Context<'a> {
    /// `Γ ⊢ locals ctx`, and `locals` is a sequence of instances of the blocks of `callee`.
    /// Returns the typing rules under `locals`.
    pub(crate) fn extension<'c>(
        &'c self,
        callee: &'c Statement,
        locals: &[Term<'a>],
        instances: &'a [Instantiation<'a>],
    ) -> Verdict<Typing<'c, 'a>> {
        let mut conformance = Conformance::new(self, callee, instances);
        for &local in locals {
            conformance.typing.check(local, Term::TYPE.into())?;
            require(self.basis.respects_subordination(local), Refusal::Subordination)?;
            conformance.declare(local)?;
        }
        conformance.finish()
    }

    /// World subsumption: each context of the worlds of `caller` is one of those of `callee`.
    ///
    /// Requires a context without variables, so that an instance can choose none of a goal's.
    pub(crate) fn subsumption(
        &self,
        caller: &Statement,
        callee: &Statement,
        evidence: &[Subsumption<'a>],
    ) -> Verdict {
        for &id in &caller.worlds {
            let block = self.basis.block(id)?;
            match evidence.iter().find(|it| it.block == id) {
                Some(it) => self.block_conforms(block, caller, callee, it.instances)?,
                None => require(self.needs_no_evidence(block, caller, callee), Refusal::Worlds)?,
            }
        }
        Ok(())
    }

    /// Whether an instance of `block` in the caller's context declares nothing that the callee
    /// needs, or all that it needs of the same block.
    pub fn needs_no_evidence(
        &self,
        block: &Block<'a>,
        caller: &Statement,
        callee: &Statement,
    ) -> bool {
        let mut relevant = self.basis.parameters(block, callee.family);
        let is_there = |(_, family)| self.basis.is_below(family, caller.family);
        match callee.worlds.contains(&block.id) {
            true => relevant.all(is_there),
            false => !relevant.any(is_there),
        }
    }

    /// Every instance of `block` in the caller's context is a sequence of the callee's.
    fn block_conforms(
        &self,
        block: &Block<'a>,
        caller: &Statement,
        callee: &Statement,
        instances: &'a [Instantiation<'a>],
    ) -> Verdict {
        let mut conformance = Conformance::new(self, callee, instances);
        let needed = self.needed(block, caller.family);
        for (position, &classifier) in block.types.iter().enumerate() {
            match needed[position] {
                false => drop(conformance.bind(ABSENT)),
                true if position < block.some => drop(conformance.bind(classifier)),
                true => conformance.declare(classifier)?,
            }
        }
        conformance.finish().map(drop)
    }
}

impl<'c, 'a> Conformance<'c, 'a> {
    fn new(
        context: &'c Context<'a>,
        callee: &'c Statement,
        instances: &'a [Instantiation<'a>],
    ) -> Self {
        let typing = context.typing();
        Self { context, callee, typing, instances, expected: Vec::new(), env: Subst::ID }
    }

    fn bind(&mut self, classifier: Term<'a>) -> Closure<'a> {
        self.typing.bind(classifier.under(self.typing.env()))
    }

    /// Adds a declaration. If the callee can see it, it is the next parameter of an instance.
    fn declare(&mut self, classifier: Term<'a>) -> Verdict {
        if !self.context.basis.is_relevant(classifier, self.callee.family) {
            self.bind(classifier);
            return Ok(());
        }
        if self.is_between_instances() {
            self.begin_instance()?;
        }
        require(!self.is_between_instances(), Refusal::Worlds)?;
        let (expected, _) = self.expected.pop().ok_or(Refusal::Worlds)?;
        let found = classifier.under(self.typing.env());
        require(self.typing.conversion.equal(expected.under(self.env), found), Refusal::Worlds)?;
        let parameter = self.bind(classifier);
        self.env = self.env.push(self.context.arena, parameter);
        Ok(())
    }

    /// Passes over the parameters that the callee does not need. True if no other is left.
    fn is_between_instances(&mut self) -> bool {
        while self.expected.pop_if(|(_, is_needed)| !*is_needed).is_some() {
            self.env = self.env.push(self.context.arena, ABSENT.into());
        }
        self.expected.is_empty()
    }

    /// Each variable after `some` gets a value of its type, from the declarations so far.
    fn begin_instance(&mut self) -> Verdict {
        let instance = self.instances.split_off_first().ok_or(Refusal::Worlds)?;
        require(self.callee.worlds.contains(&instance.block), Refusal::Worlds)?;
        let block = self.context.basis.block(instance.block)?;
        let needed = self.context.needed(block, self.callee.family);
        let mut values = instance.values.iter();
        self.env = Subst::ID;
        for (&classifier, &is_needed) in block.types[..block.some].iter().zip(&needed) {
            let mut value = ABSENT;
            if is_needed {
                value = *values.next().ok_or(Refusal::Malformed)?;
                self.typing.check(value, classifier.under(self.env))?;
            }
            self.env = self.env.push(self.context.arena, value.under(self.typing.env()));
        }
        self.expected = block.types.iter().copied().zip(needed).skip(block.some).rev().collect();
        require(values.next().is_none(), Refusal::Malformed)
    }

    /// The last instance is complete, and there is no other.
    fn finish(mut self) -> Verdict<Typing<'c, 'a>> {
        require(self.is_between_instances() && self.instances.is_empty(), Refusal::Worlds)?;
        Ok(self.typing)
    }
}
