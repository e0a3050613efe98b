//! Goals, and the two rules that end a proof with what the statement asks for.

use elfin_kernel::{Closure, Shape, Term, Typing};

use crate::context::Bound;
use crate::meaning::Fact;
use crate::refusal::{Refusal, Verdict, require};
use crate::{Case, Claim, Context, Given, Lemma, Proof, Relation, Step, Theorem};

/// To show: in every instance of the context, the statement holds of the given terms.
pub struct Goal<'g, 'a>(pub(crate) &'g mut Theorem<'a>);

/// Proves the goals that a step leaves.
pub(crate) type Rest<'r, 'a> = &'r mut dyn FnMut(Goal<'_, 'a>, Case) -> Verdict;

impl<'a> Goal<'_, 'a> {
    /// The hypotheses.
    pub fn context(&self) -> &Context<'a> {
        &self.0.context
    }

    /// The terms that the statement is given.
    pub fn given(&self) -> &[Given<'a>] {
        &self.0.given
    }

    /// What the last step brought in. After a call of a total family, its arguments and then its
    /// derivation, under the binders of the call. In a new branch, a variable or
    /// [`ABSENT`](crate::ABSENT) for each quantifier of the clause.
    pub fn introduced(&self) -> &'a [Term<'a>] {
        self.0.introduced
    }

    /// For each quantifier of the clause of a branch, whether it is a variable of its pattern.
    pub fn variables_of(&self, branch: usize) -> Option<&[bool]> {
        Some(&self.0.branches.get(branch)?.1)
    }

    /// Adds a lemma to the certificate, and gives its number.
    pub fn import(&mut self, lemma: &Lemma<'a>) -> Verdict<usize> {
        self.0.import(lemma)
    }

    /// Checks a proof of this goal.
    pub fn check(&mut self, proof: &Proof<'a>) -> Verdict {
        let mut cases = proof.cases.iter();
        self.apply(proof.step, &mut |mut goal, case| match cases.next() {
            Some((written, proof)) if *written == case => goal.check(proof),
            _ => Err(Refusal::OpenGoal),
        })
    }

    /// Proves this goal by `step`, and each goal that it leaves by `rest`. Whether or not that
    /// succeeds, the goal is afterwards as it was.
    pub fn apply(&mut self, step: Step<'a>, rest: Rest<'_, 'a>) -> Verdict {
        let theorem = &mut *self.0;
        let (mark, called) = (theorem.context.mark(), theorem.called.len());
        theorem.unfinished += 1;
        let verdict = match step {
            _ if !theorem.context.fuel.tick() => Err(Refusal::OpenGoal),
            Step::Split(variable) => theorem.split(variable, rest),
            Step::Call(call) => theorem.call(call, rest),
            Step::Branch { branch, instance, values } => {
                theorem.use_branch(branch, instance, values)
            }
            Step::Return(derivation) => theorem.give(derivation),
            Step::Conclude => theorem.conclude(),
        };
        theorem.context.undo(mark);
        theorem.unfinished -= 1;
        theorem.is_proved = verdict.is_ok();
        if verdict.is_err() {
            theorem.called.truncate(called);
        }
        verdict
    }
}

/// `Δ ⊢ term ⇒ A`, for a term that is no abstraction.
pub(crate) fn infer<'a>(typing: &mut Typing<'_, 'a>, term: Term<'a>) -> Verdict<Closure<'a>> {
    let Shape::Root(..) = term.shape() else { return Err(Refusal::Malformed) };
    Ok(typing.infer(term)?)
}

impl<'a> Theorem<'a> {
    /// Return.
    ///
    /// ```text
    /// Δ ⊢ D : a M⃗    the inputs among M⃗ are the given ones
    /// ────────────────────────────────────────────────────
    /// Δ ⊢ a is total on the given inputs
    /// ```
    fn give(&self, derivation: Term<'a>) -> Verdict {
        require(matches!(self.statement.claim, Claim::Total(_)), Refusal::Malformed)?;
        let classifier = infer(&mut self.context.typing(), derivation)?;
        self.has_given_inputs(classifier)
    }

    /// `classifier` is `a M⃗`, and the inputs among `M⃗` are the given ones.
    pub(crate) fn has_given_inputs(&self, classifier: Closure<'a>) -> Verdict {
        let indices = self.context.indices(classifier, self.statement.family)?;
        let mut inputs = self.statement.claim.inputs(indices.iter());
        let mut conversion = self.context.conversion();
        let is_next = |it: &Given<'a>| inputs.next().is_some_and(|m| conversion.equal(m, it.term));
        require(self.given.iter().all(is_next), Refusal::OtherInputs)
    }

    /// Conclude.
    ///
    /// ```text
    /// Δ entails each fact of one alternative that the statement claims of the given derivations
    /// ─────────────────────────────────────────────────────────────────────────────────────────
    /// Δ ⊢ the statement holds of them
    /// ```
    fn conclude(&self) -> Verdict {
        let context = &self.context;
        let holds = |&(low, relation, high): &Fact<'a>| match relation {
            Relation::Equal => {
                // Only bounds that contradict each other make a term lower than itself.
                low.equations(high).iter().all(|it| context.conversion().equal(it.0, it.1))
                    || context.entails(Bound::new(low.into(), Relation::Lower, low.into()))
            }
            _ => context.entails(Bound::new(low.into(), relation, high.into())),
        };
        let alternatives = context.conclusion(self.statement, &self.given)?;
        require(alternatives.iter().any(|facts| facts.iter().all(holds)), Refusal::Conclusion)
    }
}
