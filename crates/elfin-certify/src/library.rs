//! The statements that are certified. One enters only after all that its proof calls, and with
//! all of its group, so no theorem can rest on itself except through a smaller measure.

use std::collections::HashMap;
use std::sync::Arc;

use elfin_kernel::ConstId;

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
    statements: HashMap<ConstId, Vec<Arc<Statement>>>,
}

impl Library {
    /// No statement yet.
    pub fn new(basis: &Basis<'_>) -> Self {
        Self { basis: basis.brand, statements: HashMap::new() }
    }

    /// Whether `statement` is certified.
    pub fn contains(&self, statement: &Arc<Statement>) -> bool {
        self.statements.get(&statement.family).is_some_and(|known| known.contains(statement))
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
            self.statements.entry(statement.family).or_default().push(statement.clone());
        }
        Ok(statements.cloned().map(Certified).collect())
    }
}
