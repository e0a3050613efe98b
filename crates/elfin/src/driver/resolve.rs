//! The sequential pass: numbers the declarations and constants, and records names and fixities.
//!
//! It looks at no term, and so takes a few nanoseconds for each declaration.

use std::sync::Arc;

use elfin_elab::{Declared, NamePreference, use_domain};
use elfin_kernel::ConstId;
use elfin_syntax::{Declaration, DeclarationKind, Directive, Name};

use super::Session;
use super::session::{Item, untrusting};

impl Session<'_> {
    /// Takes in the declarations that have no position yet, of the modules from `first` on.
    pub(super) fn resolve(&mut self, first: usize) {
        self.items.reserve(self.modules[first..].iter().map(|it| it.declarations.len()).sum());
        for number in first..self.modules.len() {
            let module = Arc::clone(&self.modules[number]);
            let last = self.items.last().filter(|item| item.module as usize == number);
            let known = last.map_or(0, |item| item.index as usize + 1);
            for (declaration, index) in module.declarations.iter().zip(0..).skip(known) {
                let first = ConstId(self.names.entries().len() as u32);
                self.resolve_declaration(declaration, self.items.len() as u32);
                self.items.push(Item { module: number as u32, index, first });
            }
        }
        self.signature.reserve(self.names.entries().len());
    }

    #[inline]
    fn resolve_declaration(&mut self, declaration: &Declaration, position: u32) {
        let names = &mut self.names;
        let mut declare = |name: Option<Name>, is_block| {
            let span = name.map_or(declaration.span, |name| name.span);
            names.declare(Declared {
                symbol: name.map(|name| name.symbol),
                span,
                position,
                is_block,
            });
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
                self.failures.push((position, error.clone().into()));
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
                let (interner, store) = (&self.store.interner, self.store.arena());
                let used =
                    use_domain(names, *domain, position, interner, &mut self.signature, store);
                self.failures.extend(used.err().map(|failure| (position, failure)));
            }
            _ => {}
        }
    }
}
