//! What is kept of a fault once it has been reported: which families it puts in doubt.

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Severity};

use crate::fault::Needed;
use crate::numbers::EntryId;
use crate::task::Work;

/// Something that went wrong, before it is known whether it only follows from an earlier fault.
#[derive(Clone)]
pub struct Finding {
    pub(crate) entry_id: EntryId,
    pub(crate) position: DeclarationId,
    /// The check that found it. Among the findings of one entry, those with none come first.
    pub(crate) work: Option<Work>,
    /// The families that it taints.
    pub(crate) families: Vec<ConstId>,
    /// It is not reported if one of these families was tainted before.
    pub(crate) excuses: Vec<ConstId>,
    /// Of the findings with one cause, only the first is reported.
    pub(crate) cause: Option<Cause>,
    /// There is none if it is due to a declaration whose own failure is reported elsewhere.
    pub(crate) severity: Option<Severity>,
}

/// A reason for an error that other directives may run into as well.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A family lacks a directive. If it has one that failed, that failure has been reported
    /// already, so this one is not.
    Undeclared(Needed, ConstId),
    /// A `%clause` breaks a claim that came before it.
    LateClause(ConstId),
    /// This clause has goals, and is well moded but for them. Its inputs still count for coverage.
    Goals(ConstId),
}

impl Finding {
    /// A finding that taints `families`, and that an earlier taint of one of them excuses.
    pub(crate) fn about(
        entry_id: EntryId,
        position: DeclarationId,
        families: Vec<ConstId>,
        severity: Option<Severity>,
    ) -> Self {
        Self {
            entry_id,
            position,
            work: None,
            excuses: families.clone(),
            families,
            cause: None,
            severity,
        }
    }
}
