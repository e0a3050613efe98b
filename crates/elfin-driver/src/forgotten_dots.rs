//! Blames a forgotten dot for the failures that come of it, where the text parses without it.

use elfin_elab::Failure;
use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{DeclarationId, DeclarationKind, Seam, Severity, Symbol, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::database::{Database, untrusting};

/// What is missing because some declarations were read as part of the one before.
#[derive(Default)]
struct Swallowed {
    /// The names that they were to declare, each with the position that swallowed it.
    names: FxHashMap<Symbol, DeclarationId>,
    /// The families of which they may have been clauses.
    families: FxHashSet<ConstId>,
}

/// Puts a missing dot in place of each failure that it explains, and silences the failures
/// that follow from it. Requires `failures` in order of position.
pub(crate) fn blame_forgotten_dots(
    database: &Database<'_>,
    failures: Vec<(DeclarationId, Failure)>,
) -> Vec<(DeclarationId, Failure)> {
    let (mut blamed, mut swallowed) = (Vec::new(), Swallowed::default());
    for group in failures.chunk_by(|one, other| one.0 == other.0) {
        let position = group[0].0;
        let follows = follows_from(database, position, &swallowed);
        let seams = guilty_seams(database, group, follows);
        if !seams.is_empty() {
            swallow(database, position, &seams, &mut swallowed);
            blamed.extend(seams.into_iter().map(|seam| (position, seam.error.into())));
        } else if follows {
            blamed.push((position, Failure::Poisoned));
        } else {
            blamed.extend_from_slice(group);
        }
    }
    blamed
}

/// The seams that explain the failures of one declaration.
fn guilty_seams(
    database: &Database<'_>,
    failures: &[(DeclarationId, Failure)],
    follows: bool,
) -> Vec<Seam> {
    let (module, declaration) = database.declaration(failures[0].0);
    let (mut is_wrong, mut undeclared) = (follows, FxHashSet::default());
    for (_, failure) in failures {
        match failure {
            Failure::Reported(error) => is_wrong |= error.severity == Severity::Error,
            Failure::Undeclared(names) => undeclared.extend(names.iter().map(|it| it.0.symbol)),
            Failure::Poisoned => {}
        }
    }
    if !is_wrong && undeclared.is_empty() {
        return Vec::new();
    }
    let mut seams = module.seams(declaration, database.text(module.file));
    seams.retain(|it| it.is_evident || it.name.is_some_and(|name| undeclared.contains(&name)));
    seams
}

fn swallow(
    database: &Database<'_>,
    position: DeclarationId,
    seams: &[Seam],
    swallowed: &mut Swallowed,
) {
    swallowed.names.extend(seams.iter().filter_map(|seam| Some((seam.name?, position))));
    for token in database.declaration(position).0.tokens_in(seams[0].rest) {
        if let TokenKind::Name(symbol, _) = token.kind
            && let Some(id) = database.names.lookup(symbol, position)
            && database.signature.get(id).is_some_and(|it| it.sort == Sort::Family)
        {
            swallowed.families.insert(id);
        }
    }
}

/// Whether a declaration uses a name that was swallowed, or makes a claim of such a family.
fn follows_from(database: &Database<'_>, position: DeclarationId, swallowed: &Swallowed) -> bool {
    if swallowed.names.is_empty() && swallowed.families.is_empty() {
        return false;
    }
    let (module, declaration) = database.declaration(position);
    let (own_names, is_claim) = match untrusting(declaration) {
        DeclarationKind::Malformed { .. } => return false,
        DeclarationKind::Constant { .. } => (1, false),
        DeclarationKind::Definition(it) => (usize::from(it.name.is_some()), false),
        _ => (0, true),
    };
    module.symbols(declaration).skip(own_names).any(|symbol| {
        let meaning = database.names.lookup(symbol, position);
        let is_latest =
            |&at: &DeclarationId| meaning.is_none_or(|id| database.names[id].position <= at);
        swallowed.names.get(&symbol).is_some_and(is_latest)
            || is_claim && meaning.is_some_and(|id| swallowed.families.contains(&id))
    })
}
