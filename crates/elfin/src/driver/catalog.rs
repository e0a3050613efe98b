//! Telling search which constants are clauses, and how each family is to be searched.

use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{DeclarationKind, DefinitionKind, Name};

use super::Session;
use super::session::untrusting;

impl Session<'_> {
    /// Brings the catalog up to `end`. Requires all declarations before that to be elaborated.
    pub(super) fn catalog_until(&mut self, end: u32) {
        let mut catalog = std::mem::take(&mut self.catalog);
        for position in self.cataloged..end {
            let (module, declaration) = self.declaration(position);
            let (kind, id) = (untrusting(declaration), self.first_constant(position));
            let lookup = |symbol| self.names.lookup(symbol, position);
            if !declares_clause(kind) {
                for family in families_named(kind).iter().filter_map(|name| lookup(name.symbol)) {
                    match kind {
                        DeclarationKind::Deterministic(_) => {
                            catalog.make_deterministic(family, position)
                        }
                        _ => catalog.make_tabled(family, position),
                    }
                }
            } else if self.signature.get(id).is_some() && self.names[id].position == position {
                catalog.add_clause(&self.signature, id);
            } else {
                let is_family = |&id: &ConstId| {
                    self.signature.get(id).is_some_and(|it| it.sort == Sort::Family)
                };
                for family in module.symbols(declaration).filter_map(lookup).filter(is_family) {
                    catalog.lose_clause(&self.signature, family, position);
                }
            }
        }
        (self.catalog, self.cataloged) = (catalog, self.cataloged.max(end));
    }
}

/// The families for which a directive sets the manner of search.
pub(super) fn families_named(kind: &DeclarationKind) -> &[Name] {
    match kind {
        DeclarationKind::Deterministic(names) => names,
        DeclarationKind::Tabled(name) | DeclarationKind::KeepTable(name) => {
            std::slice::from_ref(name)
        }
        _ => &[],
    }
}

/// Whether a declaration makes, or was meant to make, a constant that search may use.
fn declares_clause(kind: &DeclarationKind) -> bool {
    match kind {
        DeclarationKind::Constant { .. } => true,
        DeclarationKind::Definition(it) => it.kind == DefinitionKind::Clause && it.name.is_some(),
        DeclarationKind::Malformed { directive, .. } => {
            matches!(directive, None | Some(elfin_syntax::Directive::Clause))
        }
        _ => false,
    }
}
