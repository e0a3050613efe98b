//! Where what the prover finds would mislead, though it passes every check.

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, DeclarationKind, TokenKind};
use elfin_totality::{EntryKind, quantifiers};
use elfin_unify::PiDomains;

use crate::database::{Database, untrusting};
use crate::session::Session;

/// Why a `%total` is left open, whatever the search could find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reservation {
    /// Its clauses define a relation. Many would make it total, and only the author knows which
    /// are meant.
    Definition,
    /// Some inputs have no outputs, but a declaration has failed that may be the rule for them.
    LostRule,
}

impl Reservation {
    /// A sentence for the user.
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Definition => {
                "Its clauses are a definition and not a proof, so only you know the missing ones."
            }
            Self::LostRule => {
                "It seems to be false, but one of the rules that it is about has an error."
            }
        }
    }
}

/// Whether it matters which clauses `family` has: another family speaks of its derivations, or it
/// relates mere terms, as `plus` does, and so states nothing.
pub(super) fn is_definition(database: &Database<'_>, family: ConstId) -> bool {
    let (signature, declared) = (database.signature(), database.names()[family].position);
    let is_evidence = |argument: ConstId| {
        quantifiers(signature[argument].classifier).0 > 0
            || signature.iter().all(|(id, it)| id == argument || it.family != argument)
    };
    let arguments = PiDomains::new(signature, signature[family].classifier);
    !arguments.filter_map(|it| signature.target_family(it.1)).any(is_evidence)
        || declared.next().until(database.end()).any(|it| is_kind_with(database, it, family))
}

/// Whether the declaration at `position` is of a family, and names `family`. It goes by the text,
/// since later declarations have not been checked.
fn is_kind_with(database: &Database<'_>, position: DeclarationId, family: ConstId) -> bool {
    let (module, declaration) = database.declaration(position);
    // The first two tokens have the name that is declared.
    let tokens = || module.tokens_in(declaration.span).iter().skip(2).map(|it| it.kind);
    let is_family = |token| matches!(token, TokenKind::Name(it, _) if database.names().lookup(it, position) == Some(family));
    let is_kind = match untrusting(declaration) {
        DeclarationKind::Theorem(_) => true,
        DeclarationKind::Constant { .. } => tokens().any(|it| it == TokenKind::Type),
        _ => false,
    };
    is_kind && tokens().any(is_family)
}

/// Whether a declaration has failed that may have made terms for the arguments of `families`.
pub(super) fn has_lost_a_rule(
    session: &Session<'_>,
    claim: DeclarationId,
    families: &[ConstId],
) -> bool {
    let tables = session.verified_tables(claim.next());
    let bears = |&lower: &ConstId| {
        !families.contains(&lower) && families.iter().any(|&upper| tables.is_below(lower, upper))
    };
    session
        .verified_entries()
        .any(|it| matches!(&it.kind, EntryKind::Lost(lost) if lost.iter().any(bears)))
}
