//! The statements that are certified. One enters only after all that its proof calls, and with
//! all of its group, so no theorem can rest on itself except through a smaller measure.

use std::sync::Arc;

use crate::refusal::{Refusal, Verdict, require};
use crate::{Basis, Conditional, Statement};

/// The statement is true of the signature. Only [`Library::admit`] makes one.
#[derive(Clone, Debug)]
pub struct Certified(Arc<Statement>);

impl Certified {
    /// What is true.
    pub fn statement(&self) -> &Statement {
        &self.0
    }
}

/// The certified statements about one [`Basis`]. It only grows.
pub struct Library {
    basis: u64,
    /// By the number of their family.
    statements: Vec<Vec<Arc<Statement>>>,
}

impl Library {
    /// No statement yet.
    pub fn new(basis: &Basis<'_>) -> Self {
        Self { basis: basis.brand, statements: Vec::new() }
    }

    /// Whether `statement` is certified.
    pub fn contains(&self, statement: &Arc<Statement>) -> bool {
        self.statements.get(statement.family.index()).is_some_and(|known| known.contains(statement))
    }

    /// Induction. `proofs` are those of all the members of one group, in order.
    ///
    /// ```text
    /// each member holds, if its lemmas do and the group does at smaller measures
    /// each of those lemmas is certified
    /// ──────────────────────────────────────────────────────────────────────────
    /// each member is certified
    /// ```
    pub fn admit(&mut self, proofs: &[&Conditional]) -> Verdict<Vec<Certified>> {
        let group = &proofs.first().ok_or(Refusal::Unproved)?.group;
        let is_discharged = |(member, proof): (usize, &&Conditional)| {
            (proof.basis, proof.member) == (self.basis, member)
                && Arc::ptr_eq(&proof.group, group)
                && proof.lemmas.iter().all(|lemma| self.contains(lemma))
        };
        require(proofs.len() == group.0.len(), Refusal::Unproved)?;
        require(proofs.iter().enumerate().all(is_discharged), Refusal::Unproved)?;
        let statements = group.0.iter().map(|member| &member.statement);
        for statement in statements.clone() {
            let family = statement.family.index();
            self.statements.resize_with(self.statements.len().max(family + 1), Vec::new);
            self.statements[family].push(statement.clone());
        }
        Ok(statements.cloned().map(Certified).collect())
    }
}
