//! The sequential pass: numbers the declarations and constants, and records names and fixities.
//!
//! It looks at no term, and so takes a few nanoseconds for each declaration.

use std::sync::Arc;

use elfin_elab::{Declared, NamePreference, is_meta_level, use_domain};
use elfin_kernel::ConstId;
use elfin_syntax::{Declaration, DeclarationId, DeclarationKind, Directive, Name};

use crate::database::{Database, Item, untrusting};
use crate::findings::Log;

/// Takes in the declarations that have no position yet, of the modules from `first` on.
pub(crate) fn resolve(database: &mut Database<'_>, log: &mut Log, first: usize) {
    let count = database.modules[first..].iter().map(|it| it.declarations.len()).sum();
    database.items.reserve(count);
    database.names.reserve(count, database.store.interner.len());
    for number in first..database.modules.len() {
        let module = Arc::clone(&database.modules[number]);
        let last = database.items.last().filter(|item| item.module as usize == number);
        let known = last.map_or(0, |item| item.index as usize + 1);
        for (declaration, index) in module.declarations.iter().zip(0..).skip(known) {
            let first = ConstId(database.names.entries().len() as u32);
            resolve_declaration(database, log, declaration, database.end());
            let is_ordinary = match declaration.kind {
                DeclarationKind::Constant { .. } => true,
                DeclarationKind::TrustMe(_) => false,
                _ => is_meta_level(declaration),
            };
            database.items.push(Item { module: number as u32, index, first, is_ordinary });
        }
    }
    database.signature.reserve(database.names.entries().len());
}

#[inline]
fn resolve_declaration(
    database: &mut Database<'_>,
    log: &mut Log,
    declaration: &Declaration,
    position: DeclarationId,
) {
    let names = &mut database.names;
    let mut declare = |name: Option<Name>, is_block| {
        let span = name.map_or(declaration.span, |name| name.span);
        names.declare(Declared { symbol: name.map(|name| name.symbol), span, position, is_block });
    };
    match untrusting(declaration) {
        DeclarationKind::Constant { name, .. } => declare(Some(*name), false),
        DeclarationKind::Definition(definition) => declare(definition.name, false),
        DeclarationKind::Theorem(theorem) => declare(Some(theorem.name), false),
        DeclarationKind::Block(block) => declare(Some(block.name), true),
        DeclarationKind::BlockUnion { name, .. } => declare(Some(*name), true),
        DeclarationKind::Solve(solve) => {
            solve.defines.iter().for_each(|define| declare(define.name, false));
            declare(solve.name, false);
        }
        DeclarationKind::Malformed { name, directive, error } => {
            if name.is_some() {
                declare(*name, *directive == Some(Directive::Block));
            }
            log.failures.push((position, error.clone().into()));
        }
        DeclarationKind::Fixity { name, fixity } => {
            if let Some(id) = names.lookup(name.symbol, position) {
                names.set_fixity(id, position, *fixity);
            }
        }
        DeclarationKind::NamePreference(preference) => {
            if let Some(id) = names.lookup(preference.family.symbol, position)
                && let Some(existential) = preference.existential.first()
            {
                let universal = preference.universal.first().map(|name| name.symbol);
                let preference = NamePreference { existential: existential.symbol, universal };
                names.set_preference(id, position, preference);
            }
        }
        DeclarationKind::Use(domain) => {
            let (interner, store) = (&database.store.interner, database.store.arena());
            let used =
                use_domain(names, *domain, position, interner, &mut database.signature, store);
            log.failures.extend(used.err().map(|failure| (position, failure)));
        }
        _ => {}
    }
}
