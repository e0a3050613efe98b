//! The families of one `%total`, with all that the attempts at their proof share.

use elfin_elab::{Scope, Source};
use elfin_kernel::{ConstId, Fuel};
use elfin_syntax::DeclarationId;
use elfin_totality::{Inquiry, Limits, Tables};

use crate::library::{Advice, Library};
use crate::spelling::Spelling;

/// What the prover reads.
#[derive(Clone, Copy)]
pub struct Development<'a> {
    /// The declarations and the signature.
    pub source: Source<'a>,
    /// The text of each file.
    pub texts: &'a [&'a str],
    /// The tables, at least as far as the `%total`.
    pub tables: &'a Tables<'a>,
    /// The bounds on each of the ordinary checks.
    pub limits: Limits,
}

/// The families that one `%total` claims, and the development before it.
pub struct Theorem<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) texts: &'a [&'a str],
    /// The names at the place where new clauses go.
    pub(crate) scope: Scope<'a>,
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) claim: DeclarationId,
    pub(crate) limits: Limits,
    pub(crate) group: &'a [ConstId],
    pub(crate) library: Library<'a>,
    pub(crate) spelling: Spelling,
}

impl<'a> Theorem<'a> {
    /// The `%total` at `claim` is about `group`, and new clauses would stand just before `place`.
    /// There is no result if the limits are reached.
    pub fn new(
        Development { source, texts, tables, limits }: Development<'a>,
        (claim, group): (DeclarationId, &'a [ConstId]),
        place: DeclarationId,
        advice: Advice<'_>,
    ) -> Option<Self> {
        let scope = source.scope_at(place);
        let spelling = Spelling::new(scope, &Fuel::new(limits.budget));
        let library = |it: Inquiry<'_, '_>| Library::new(it, (scope, &spelling), group, advice);
        let library = tables.inquire(claim, limits, library).ok()?;
        Some(Self { source, texts, scope, tables, claim, limits, group, library, spelling })
    }

    /// Whether the worlds of `callee` admit those of the theorem.
    pub(crate) fn may_call(&self, callee: ConstId) -> bool {
        let may_call = |it: Inquiry<'_, '_>| {
            self.group.contains(&callee) || self.group.iter().any(|&own| it.may_call(own, callee))
        };
        self.tables.inquire(self.claim, self.limits, may_call) == Ok(true)
    }
}
