//! Telling search which constants are clauses, and how each family is to be searched.

use elfin_kernel::{ConstId, Sort};
use elfin_search::Catalog;
use elfin_syntax::{DeclarationId, DeclarationKind, DefinitionKind, Name};

use crate::database::{Database, untrusting};

/// The catalog of the declarations before some position. It grows as far as a search needs it.
#[derive(Default)]
pub(crate) struct Clauses {
    catalog: Catalog,
    end: DeclarationId,
}

impl Clauses {
    /// Forgets the declarations from `position` on.
    pub fn truncate(&mut self, position: DeclarationId) {
        if self.end > position {
            *self = Self::default();
        }
    }

    /// The catalog, brought up to `end`. Requires all declarations before that to be elaborated.
    pub fn catalog_until(&mut self, database: &Database<'_>, end: DeclarationId) -> &Catalog {
        let catalog = &mut self.catalog;
        for position in self.end.until(end) {
            let (module, declaration) = database.declaration(position);
            let (kind, id) = (untrusting(declaration), database.first_constant(position));
            let lookup = |symbol| database.names.lookup(symbol, position);
            if !declares_clause(kind) {
                for family in families_named(kind).iter().filter_map(|name| lookup(name.symbol)) {
                    match kind {
                        DeclarationKind::Deterministic(_) => {
                            catalog.make_deterministic(family, position)
                        }
                        _ => catalog.make_tabled(family, position),
                    }
                }
            } else if database.signature.get(id).is_some()
                && database.names[id].position == position
            {
                catalog.add_clause(&database.signature, id);
            } else {
                let is_family = |&id: &ConstId| {
                    database.signature.get(id).is_some_and(|it| it.sort == Sort::Family)
                };
                for family in module.symbols(declaration).filter_map(lookup).filter(is_family) {
                    catalog.lose_clause(&database.signature, family, position);
                }
            }
        }
        self.end = self.end.max(end);
        catalog
    }
}

/// The families for which a directive sets the manner of search.
pub(crate) fn families_named(kind: &DeclarationKind) -> &[Name] {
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
