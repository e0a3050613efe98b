//! The proofs of `%reduces` and `%unique`, by induction on a derivation: split it, call the lemmas
//! of its premises on its subderivations, and conclude.

use elfin_certify::{
    Call, Claim, Comparison, Context, Given, Goal, Proof, Refusal, Relation, Role, Step, Verdict,
};
use elfin_kernel::{ConstId, Free, Head, Shape, Term, View};

use super::Producer;
use super::matching::Clause;
use super::statements::argument_rank;

/// The most nested splits in the search for an equation that follows from bounds.
const MAX_SPLITS: usize = 3;

fn head(term: Term<'_>) -> Option<Head> {
    match term.shape() {
        Shape::Root(head, _) => Some(head),
        _ => None,
    }
}

/// The last rule of a derivation that has been split, and the family and the variable of each of
/// its premises, in the order in which they run.
fn premises<'a>(
    context: &Context<'a>,
    derivation: Given<'a>,
) -> Option<(Head, Vec<(ConstId, Head)>)> {
    let View::Root(rule, arguments) = context.expose(derivation.term).view() else { return None };
    let classifier = match rule {
        Head::Const(id) => context.signature().get(id)?.classifier.into(),
        Head::Free(parameter) => context.type_of(parameter),
        _ => return None,
    };
    let quantifiers =
        Clause::new(context, classifier)?.domains.iter().copied().zip(arguments.terms);
    let premise =
        |((domain, _), &variable)| context.signature().target_family(domain).zip(head(variable));
    Some((rule, quantifiers.rev().filter(|it| it.0.1).filter_map(premise).collect()))
}

impl<'a> Producer<'a> {
    /// The body of a lemma.
    pub(super) fn induct(&mut self, goal: &mut Goal<'_, 'a>) -> Verdict<Proof<'a>> {
        let variable = |it: &Given<'a>| goal.context().flexible(head(it.term.term)?);
        let derivations: Vec<_> = goal.given().iter().filter_map(variable).collect();
        self.split_all(goal, &derivations)
    }

    fn split_all(&mut self, goal: &mut Goal<'_, 'a>, derivations: &[Free]) -> Verdict<Proof<'a>> {
        if let Some((&first, others)) = derivations.split_first() {
            return self
                .step(goal, Step::Split(first), |this, goal, _| this.split_all(goal, others));
        }
        self.last_step(goal, Step::Conclude).or_else(|_| {
            let calls = self.hypotheses(goal).ok_or(Refusal::Conclusion)?;
            let is_equation = |it: &Comparison| it.relation == Relation::Equal;
            let has_equation = matches!(&self.statement.claim,
                Claim::Reduces(alternatives) if alternatives.iter().flatten().any(is_equation));
            self.call_all(goal, &calls, &mut |this, goal| {
                let mut depths = 0..=if has_equation { MAX_SPLITS } else { 0 };
                let proof = depths.find_map(|splits| this.conclude(goal, splits).ok());
                proof.ok_or(Refusal::Conclusion)
            })
        })
    }

    /// Concludes after at most so many splits. An equation may follow from bounds only by cases,
    /// on the derivations of the premises, as `N = z` does from `pred z N`.
    fn conclude(&mut self, goal: &mut Goal<'_, 'a>, splits: usize) -> Verdict<Proof<'a>> {
        self.last_step(goal, Step::Conclude).or_else(|refusal| {
            let rest = splits.checked_sub(1).ok_or(refusal)?;
            let mut variables = (0..goal.context().variables().len() as u32).rev().map(Free);
            let split = |variable| {
                self.step(goal, Step::Split(variable), |this, goal, _| this.conclude(goal, rest))
                    .ok()
            };
            variables.find_map(split).ok_or(refusal)
        })
    }

    /// What can be called on the premises of the given derivations.
    fn hypotheses(&mut self, goal: &mut Goal<'_, 'a>) -> Option<Vec<Call<'a>>> {
        let (rule, first) = premises(goal.context(), *goal.given().first()?)?;
        let mut calls = Vec::new();
        if let Claim::Reduces(alternatives) = &self.statement.claim {
            let rank = |it: &Comparison| argument_rank(self.basis, self.statement.family, it.left);
            let ranks: Vec<_> = alternatives.iter().flatten().map(rank).collect();
            for (family, variable) in first {
                for origin in self.reductions(family, &ranks) {
                    calls.extend(self.call_on(goal, &origin, &[variable]));
                }
            }
            return Some(calls);
        }
        let (_, second) =
            premises(goal.context(), *goal.given().get(1)?).filter(|it| it.0 == rule)?;
        for ((family, ours), (_, theirs)) in first.into_iter().zip(second) {
            if let Some(origin) = self.uniqueness(goal, family)
                && let Ok((_, lemma)) = self.import(goal, &origin)
                && matches!(&lemma.claim, Claim::Unique(roles) if roles.contains(&Role::Output))
            {
                calls.extend(self.call_on(goal, &origin, &[ours, theirs]));
            }
        }
        Some(calls)
    }
}
