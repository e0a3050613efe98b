//! Names each directive that was asked for and that elfin cannot verify. None is passed over in
//! silence.

use std::ops::Range;

use elfin_elab::is_meta_level;
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic};

use crate::database::{Database, untrusting};
use crate::findings::Log;
use crate::queries::is_for_search;

pub(crate) fn note_all(database: &Database<'_>, log: &mut Log, positions: Range<DeclarationId>) {
    for position in database.unusual(&positions) {
        let (_, declaration) = database.declaration(position);
        let kind = untrusting(declaration);
        let unsupported = match kind {
            DeclarationKind::Constant { .. }
            | DeclarationKind::Definition(_)
            | DeclarationKind::Fixity { .. }
            | DeclarationKind::NamePreference(_)
            | DeclarationKind::Theorem(_)
            | DeclarationKind::Use(_)
            | DeclarationKind::Solve(_)
            | DeclarationKind::Unify(_)
            | DeclarationKind::Atoms(_)
            | DeclarationKind::Nominal(_)
            | DeclarationKind::LambdaSigma(_)
            | DeclarationKind::LambdaSe(_)
            | DeclarationKind::Malformed { .. } => false,
            DeclarationKind::Unsupported(_) => true,
            kind if is_for_search(kind) => false,
            _ => !database.options.types_only && !is_meta_level(declaration),
        };
        if unsupported && let Some(directive) = kind.directive() {
            let message = format!("not verified: `{}` is not supported", directive.keyword());
            let note = Diagnostic::unverified("unsupported", message);
            log.failures.push((position, note.with_label(declaration.span, "").into()));
        }
    }
}
