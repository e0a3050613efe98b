//! One check, and the development as it stood at the directive that asked for it.

use elfin_kernel::{Arena, ConstId, Fuel, Signature};
use elfin_syntax::{Diagnostic, Mode, Span};

use crate::tables::Block;

/// How a check ends. Whoever started the job asks the fuel before believing either answer.
pub type Checked = Result<(), Diagnostic>;

/// What a check may read. Families are always undefined ones, as `Constant::family` gives them.
///
/// It will also carry the `Scope` of the directive, for printing, once there is one.
pub struct Job<'a> {
    /// All constants, later ones too: reach them only through [`Self::clauses`].
    pub signature: &'a Signature<'a>,
    /// Scratch space, reset after the job.
    pub arena: Arena<'a>,
    /// The bound on the job.
    pub fuel: &'a Fuel,
    /// The directive.
    pub span: Span,
}

impl<'a> Job<'a> {
    /// The constants of `family` so far, in source order, with its `%clause` definitions.
    pub fn clauses(&self, _family: ConstId) -> &'a [ConstId] {
        unimplemented!()
    }

    /// The `%mode` of `family`: one for each argument, the implicit ones too.
    pub fn modes(&self, _family: ConstId) -> Option<&'a [Mode]> {
        unimplemented!()
    }

    /// The `%unique` of `family`, in the same form. The verdict of the job then leans on it.
    pub fn unique_modes(&self, _family: ConstId) -> Option<&'a [Mode]> {
        unimplemented!()
    }

    /// The blocks in the `%worlds` of `family`, with unions flattened and repeats dropped.
    pub fn worlds(&self, _family: ConstId) -> Option<&'a [&'a Block<'a>]> {
        unimplemented!()
    }

    /// `lower ≤ upper`: whether a term of `lower` can occur in a term or a type of `upper`.
    /// Reflexive and transitive. It is one lookup in a bit set where `upper` is frozen.
    pub fn is_subordinate(&self, _lower: ConstId, _upper: ConstId) -> bool {
        unimplemented!()
    }

    /// Whether a constraint domain gives `family` inhabitants that are not among its clauses.
    pub fn is_foreign(&self, _family: ConstId) -> bool {
        unimplemented!()
    }

    /// The source name of a constant or a block.
    pub fn name(&self, _constant: ConstId) -> &'a str {
        unimplemented!()
    }

    /// The declaration of a constant or a block.
    pub fn declaration_span(&self, _constant: ConstId) -> Span {
        unimplemented!()
    }

    /// The domain of the `Π` numbered `binder` in the type of `clause`, counted from the outside
    /// and from 0, implicit ones too; or the head of the clause, if there are just so many. It
    /// parses the clause again, so it is for errors only.
    pub fn premise_span(&self, _clause: ConstId, _binder: usize) -> Span {
        unimplemented!()
    }
}
