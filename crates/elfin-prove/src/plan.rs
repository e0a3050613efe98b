//! What the prover proposes, as text.

use std::ops::Range;

use elfin_kernel::{ConstId, Hole};
use elfin_syntax::DeclarationId;

/// What is to be added to a proof.
#[derive(Clone, Default)]
pub struct Plan {
    /// New clauses, in the order of their cases.
    pub clauses: Vec<Clause>,
    /// Changes to clauses that have goals.
    pub fills: Vec<Fill>,
    /// New lemmas. Each can be proved, and then closes a case that `clauses` leave open.
    pub helpers: Vec<Helper>,
    /// The lemmas that all those proofs call.
    pub lemmas: Vec<ConstId>,
    /// Whether that covers the whole case.
    pub is_complete: bool,
    /// If it does not: whether its clauses are for cases of the argument of the induction, which
    /// any proof is likely to have.
    pub is_by_induction: bool,
    /// The roots of the variables that the proof uses or splits.
    pub(crate) used: Vec<Hole>,
}

impl Plan {
    /// Adds the proof of another case.
    pub fn extend(&mut self, other: Self) {
        self.clauses.extend(other.clauses);
        self.fills.extend(other.fills);
        self.helpers.extend(other.helpers);
        self.lemmas.extend(other.lemmas);
        self.used.extend(other.used);
    }
}

/// A clause, without its name and its layout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    /// The family that it is a clause of.
    pub family: ConstId,
    /// A word for its case, if a constructor gives one.
    pub label: Option<String>,
    /// Its conclusion.
    pub head: String,
    /// In the order in which they run, each ready to follow a `<-`.
    pub premises: Vec<String>,
}

impl Clause {
    /// Its type, on one line.
    pub fn text(&self) -> String {
        self.premises.iter().fold(self.head.clone(), |text, it| format!("{text} <- {it}"))
    }
}

/// Changes to the text of a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fill {
    /// The position of the clause.
    pub clause: DeclarationId,
    /// In order: bytes counted from the start of the clause, and what replaces them.
    pub edits: Vec<(Range<usize>, String)>,
}

/// The statement of a new lemma. It has the worlds of the theorem, and needs no induction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Helper {
    /// The family that needs it.
    pub family: ConstId,
    /// The name of that.
    pub name: String,
    /// A word for the case that needs it, if a constructor gives one.
    pub label: Option<String>,
    /// Its kind, as text.
    pub kind: String,
    /// For each explicit argument, whether it is an input, and a name.
    pub arguments: Vec<(bool, String)>,
    /// The names of the blocks of its worlds.
    pub blocks: Vec<String>,
}

/// What a block must assume, for a case of its parameters to be covered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    /// The name of the block.
    pub block: String,
    /// The type of one more parameter at its end, in the names of its variables.
    pub text: String,
}
