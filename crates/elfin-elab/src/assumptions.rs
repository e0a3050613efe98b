//! The rule that no goal assumes a type of a constraint domain.

use elfin_kernel::{ConstId, Term};
use elfin_syntax::Diagnostic;
use elfin_unify::PiDomains;
use rustc_hash::FxHashSet;

use crate::{Failure, Reconstruction};

/// How search would read a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Reading {
    Clause,
    Goal,
}

impl Reconstruction<'_> {
    /// Refuses a clause or a goal that would have search assume a type that a domain interprets.
    /// The domain would take no notice of the assumption.
    #[inline]
    pub fn check_assumptions(&self, classifier: Term<'_>, reading: Reading) -> Result<(), Failure> {
        let signature = self.scope.signature;
        if signature.theory().is_none() {
            return Ok(());
        }
        let (mut unread, mut seen) = (vec![(classifier, reading)], FxHashSet::default());
        while let Some((classifier, reading)) = unread.pop() {
            for (binder, domain) in PiDomains::new(signature, classifier) {
                let family = signature.target_family(domain);
                let inner = match (reading, family.filter(|&it| signature.is_interpreted(it))) {
                    (Reading::Goal, Some(family)) => return Err(self.assumed(family).into()),
                    (Reading::Goal, None) => Reading::Clause,
                    (Reading::Clause, _) => Reading::Goal,
                };
                if !binder.is_dependent() && seen.insert((domain.address(), inner)) {
                    unread.push((domain, inner));
                }
            }
        }
        Ok(())
    }

    fn assumed(&self, family: ConstId) -> Diagnostic {
        let name = self.scope.name(family);
        Diagnostic::error(
            "assumed-constraint",
            format!("a goal cannot assume an object of `{name}`"),
        )
        .with_label(self.span, "a goal here does")
        .with_label(self.scope.names[family].span, format!("this domain decides `{name}`"))
        .with_note("declare a family of your own for what is assumed")
    }
}
