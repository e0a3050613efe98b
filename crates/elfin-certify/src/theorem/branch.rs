//! Branches: the statement is proved once for a pattern, and used for each case that matches it.
//!
//! A clause serves only to write the pattern, since the kernel has checked its head already.
//! Nothing is believed of its premises, or of the constant itself.

use elfin_kernel::{Closure, Free, Head, Shape, Term};

use crate::refusal::{Refusal, Verdict, require, within};
use crate::{ABSENT, Claim, Context, Goal, Instance, Pattern, Theorem};

impl<'a> Context<'a> {
    /// The type that `pattern` is written with. An assumption is one of `instance`.
    pub fn clause(&self, pattern: Pattern, instance: Option<Instance<'a>>) -> Verdict<Closure<'a>> {
        let clause = match (pattern, instance) {
            (Pattern::Constant(id), None) => {
                self.signature().get(id).map(|it| it.classifier.into())
            }
            (Pattern::Assumption(block, position), Some(it)) if it.block.id == block => {
                it.variables.get(position).and_then(|it| variable(*it)).map(|it| self.type_of(it))
            }
            _ => None,
        };
        clause.ok_or(Refusal::Malformed)
    }
}

fn variable(term: Term<'_>) -> Option<Free> {
    match term.shape() {
        Shape::Root(Head::Free(variable), _) => Some(variable),
        _ => None,
    }
}

impl<'a> Theorem<'a> {
    /// Adds a branch. For a clause `{x⃗:A⃗} a M⃗`, `prove` must prove the goal whose given terms are
    /// the inputs among `M⃗`, and whose variables are those of `x⃗` that they mention. The goal of
    /// an assumption also has the most general instance of its block.
    pub fn branch(
        &mut self,
        pattern: Pattern,
        prove: impl FnOnce(Goal<'_, 'a>) -> Verdict,
    ) -> Verdict {
        self.unfinished += 1;
        let variables = self.enter(pattern).and_then(|it| self.subgoal(prove).map(|()| it));
        self.unfinished -= 1;
        self.branches.push((pattern, within(self.context.fuel, variables)?));
        Ok(())
    }

    /// Makes the goal of a branch, and says which quantifiers of its clause became variables.
    fn enter(&mut self, pattern: Pattern) -> Verdict<Vec<bool>> {
        let (context, statement) = (&mut self.context, self.statement);
        require(matches!(statement.claim, Claim::Total(_)), Refusal::Malformed)?;
        let block = if let Pattern::Assumption(block, _) = pattern { Some(block) } else { None };
        let instance = context.restart(&mut self.start, block, statement)?;
        let classifier = context.clause(pattern, instance)?;
        let clause = context.open(classifier);
        let mut marks = vec![false; clause.domains.len()];
        let head = context.indices(clause.target, statement.family)?;
        statement.claim.inputs(head.iter()).for_each(|input| context.mention(input, &mut marks));
        context.mention_in_types(clause.domains, &mut marks);

        let (variables, rest) = context.apply_to_fresh(classifier, &marks);
        self.introduced = variables;
        let arguments = context.typed_indices(rest, statement.family)?;
        self.given = statement.claim.inputs(arguments.into_iter()).collect();
        Ok(marks)
    }

    /// Branch.
    ///
    /// ```text
    /// Ψ ⊢ a is total on P⃗    Δ ⊢ θ : Ψ    the given inputs are P⃗[θ]
    /// ─────────────────────────────────────────────────────────────
    /// Δ ⊢ a is total on the given inputs
    /// ```
    pub(crate) fn use_branch(
        &self,
        branch: usize,
        instance: Option<usize>,
        values: &[Term<'a>],
    ) -> Verdict {
        let context = &self.context;
        let (pattern, marks) = self.branches.get(branch).ok_or(Refusal::Malformed)?;
        let instance = instance.and_then(|number| context.instances().get(number).copied());
        require(values.len() == marks.iter().filter(|&&it| it).count(), Refusal::Malformed)?;
        let mut values = values.iter().copied();
        let value = |at: usize| marks[at].then(|| values.next()).flatten().unwrap_or(ABSENT);
        let arguments = context.arena.terms(marks.len(), value);
        let clause = context.apply(context.clause(*pattern, instance)?, arguments.into());
        let mut typing = context.typing();
        for ((&value, &domain), _) in
            arguments.iter().zip(clause.domains).zip(marks).filter(|it| *it.1)
        {
            typing.check(value, domain)?;
        }
        self.has_given_inputs(clause.target)
    }
}
