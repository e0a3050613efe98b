//! Calls of families that no `%total` claims, for a producer that a test does not let give up.

use std::sync::Arc;

use elfin_certify::{Claim, Role, Statement};
use elfin_kernel::ConstId;
use elfin_syntax::Mode;

use super::{Origin, Producer};
use crate::tables::Property;

impl Producer<'_> {
    /// Whether `family` is called as if the present directive had claimed it.
    pub(super) fn pretends_total(&self, family: ConstId) -> bool {
        is_off!(GivingUp) && self.claims(family, |it| matches!(it, Property::Total)).count() == 0
    }

    /// The statement for such a call, in the caller's worlds.
    pub(super) fn pretended(&self, origin: &Origin) -> Option<Arc<Statement>> {
        let is_own_theorem = origin.entry_id == self.origin.entry_id
            && matches!(self.statement.claim, Claim::Total(_));
        (is_own_theorem && self.pretends_total(origin.family)).then_some(())?;
        let role = |&mode| if mode == Mode::Input { Role::Input } else { Role::Output };
        let claim = Claim::Total(self.job.modes(origin.family)?.iter().map(role).collect());
        let worlds = self.statement.worlds.clone();
        Some(Arc::new(Statement { family: origin.family, worlds, claim }))
    }
}
