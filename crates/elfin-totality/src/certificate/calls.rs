//! Calls: which statement a family's directives offer, and the step that uses it.

use std::sync::Arc;

use elfin_certify::{
    Call, Callee, Claim, Goal, Lemma, Proof, Rank, Refusal, Relation, Statement, Step, Verdict,
};
use elfin_kernel::{ConstId, Head, Term};

use super::statements::{self, argument_rank};
use super::{Continuation, Origin, Producer, contexts};
use crate::numbers::EntryId;
use crate::tables::Property;
use crate::unique;

impl<'a> Producer<'a> {
    /// The directives in force that claim a property of `family`, the latest first.
    pub(super) fn claims(
        &self,
        family: ConstId,
        is_wanted: fn(&Property<'a>) -> bool,
    ) -> impl Iterator<Item = EntryId> + use<'a> {
        self.job.view.declared_in_force(family).filter(move |it| is_wanted(&it.1)).map(|it| it.0)
    }

    /// The number of a lemma in the certificate, and its statement. It is added if it is new.
    pub(super) fn import(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        origin: &Origin,
    ) -> Verdict<(usize, Arc<Statement>)> {
        if let Some(known) = self.imported.get(origin) {
            return known.clone();
        }
        let imported =
            self.callee(origin).ok_or(Refusal::Statement).and_then(|(callee, statement)| {
                let subsumption = contexts::subsumption(goal.context(), self.statement, &statement);
                #[cfg(feature = "test-hooks")]
                let subsumption = subsumption.or_else(|| {
                    crate::hooks::guess(|| {
                        contexts::subsumption(goal.context(), self.statement, &statement)
                    })?
                });
                let lemma = Lemma { callee, subsumption: subsumption.ok_or(Refusal::Worlds)? };
                let number = goal.import(&lemma)?;
                if let Callee::Earlier(_) = lemma.callee {
                    self.uses.push((origin.clone(), statement.clone()));
                }
                self.lemmas.push(lemma);
                Ok((number, statement))
            });
        self.imported.insert(origin.clone(), imported.clone());
        imported
    }

    fn callee(&self, origin: &Origin) -> Option<(Callee, Arc<Statement>)> {
        #[cfg(feature = "test-hooks")]
        if let Some(statement) = self.pretended(origin) {
            return Some((Callee::Earlier(statement.clone()), statement));
        }
        let members = &self.group.0;
        if (origin.entry_id, &origin.wider) == (self.origin.entry_id, &self.origin.wider) {
            let member = match self.statement.claim {
                _ if origin.family == self.statement.family => Some(self.member),
                Claim::Total(_) => {
                    self.job.view.inductions(origin.family).next().map(|it| it.rank as usize)
                }
                _ => members.iter().position(|it| it.statement.family == origin.family),
            };
            if let Some(member) = member {
                return Some((Callee::Member(member), members.get(member)?.statement.clone()));
            }
        }
        let statement = self.certifier.statement(self.job.view, origin)?;
        Some((Callee::Earlier(statement.clone()), statement))
    }

    /// The `%unique` of `family`, in its own worlds if those will do, or else with the present ones.
    pub(super) fn uniqueness(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        family: ConstId,
    ) -> Option<Origin> {
        let entry_id = self.claims(family, |it| matches!(it, Property::Unique(_))).next()?;
        let is_in_group = entry_id == self.origin.entry_id
            && self.basis.rank_of(family) == self.basis.rank_of(self.statement.family);
        let own = Origin::new(entry_id, family);
        if is_in_group {
            return Some(Origin { wider: self.origin.wider.clone(), ..own });
        }
        if self.import(goal, &own).is_ok() {
            return Some(own);
        }
        let is_theorem = matches!(self.statement.claim, Claim::Total(_));
        let worlds = self.job.worlds(self.statement.family)?;
        let holds = !is_theorem || unique::holds_in(&self.job, family, worlds);
        holds.then(|| Origin { wider: self.statement.worlds.clone(), ..own })
    }

    /// The `%reduces` of `family` that tell something about heights in one of `ranks`.
    pub(super) fn reductions(&self, family: ConstId, ranks: &[Option<Rank>]) -> Vec<Origin> {
        let tells = |origin: &Origin| match statements::statement(self.job.view, self.basis, origin)
        {
            Some(Statement { claim: Claim::Reduces(alternatives), .. }) => {
                alternatives.iter().flatten().any(|it| {
                    it.relation == Relation::Equal
                        || ranks.contains(&argument_rank(self.basis, family, it.left))
                })
            }
            _ => false,
        };
        let entry_ids = self.claims(family, |it| matches!(it, Property::Reduces(_)));
        entry_ids.map(|entry_id| Origin::new(entry_id, family)).filter(tells).collect()
    }

    /// A call of a lemma on some variables that are derivations, under the binders of the first.
    pub(super) fn call_on(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        origin: &Origin,
        variables: &[Head],
    ) -> Option<Call<'a>> {
        let (lemma, statement) = self.import(goal, origin).ok()?;
        let (context, arena) = (goal.context(), self.job.arena);
        let &Head::Free(first) = variables.first()? else { return None };
        let domains = context.open(context.type_of(first)).domains;
        let scope: Vec<_> = (0..domains.len()).collect();
        let close = |level: usize| context.close(domains[level], &scope[..level], level);
        let locals: Vec<Term<'a>> = (0..domains.len()).map(close).collect::<Option<_>>()?;
        let instances = contexts::instances(context, &statement, &locals, |_| true)?;
        let arguments = arena.terms(locals.len(), |it| arena.bound((locals.len() - 1 - it) as u32));
        let given = arena.terms(variables.len(), |it| arena.root(variables[it], arguments));
        Some(Call { lemma, locals: arena.copy(&locals), instances, given })
    }

    /// Makes those of `calls` that the checker accepts, one after another, and goes on with `rest`.
    pub(super) fn call_all(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        calls: &[Call<'a>],
        rest: Continuation<'_, 'a>,
    ) -> Verdict<Proof<'a>> {
        for (count, &call) in calls.iter().enumerate() {
            let mut has_returned = false;
            let proof = self.step(goal, Step::Call(call), |this, goal, _| {
                has_returned = true;
                this.call_all(goal, &calls[count + 1..], rest)
            });
            if has_returned || proof.is_ok() {
                return proof;
            }
        }
        rest(self, goal)
    }
}
