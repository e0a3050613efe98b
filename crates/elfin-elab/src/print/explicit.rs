//! Constants with nothing left out, as text that can be checked on its own.

use std::fmt::Write;

use elfin_kernel::{Arena, ConstId, Fuel};
use elfin_syntax::{Interner, Symbol};
use elfin_unify::Solver;

use super::{Printer, Style};
use crate::Scope;

/// Gives every constant of a development a name of its own. The last constant of each name keeps
/// it; the others get their numbers, after a mark that is in no name of the source.
pub struct ExplicitNames {
    mark: String,
}

impl ExplicitNames {
    /// Names that clash with none in `interner`.
    pub fn new(interner: &Interner) -> Self {
        let names = (0..interner.len() as u32).map(|it| interner.resolve(Symbol::from_index(it)));
        let runs = names.flat_map(|name| name.split(|it| it != '#')).map(str::len);
        Self { mark: "#".repeat(runs.max().unwrap_or(0) + 1) }
    }

    /// Appends the name of `id`.
    pub fn write(&self, scope: Scope<'_>, id: ConstId, out: &mut String) {
        let symbol = scope.names[id].symbol;
        out.push_str(symbol.map_or("anonymous", |symbol| scope.interner.resolve(symbol)));
        if symbol.and_then(|symbol| scope.names.lookup(symbol, u32::MAX)) != Some(id) {
            let _ = write!(out, "{}{}", self.mark, id.0);
        }
    }

    /// The classifier of a constant and its definition, unless one takes more than `width` bytes
    /// or the fuel runs out.
    pub fn print<'a>(
        &self,
        scope: Scope<'a>,
        id: ConstId,
        width: usize,
        arena: Arena<'a>,
        fuel: &'a Fuel,
    ) -> Option<(String, Option<String>)> {
        let (scope, constant) = (Scope { position: u32::MAX, ..scope }, scope.signature.get(id)?);
        let solver = Solver::new(scope.signature, arena, fuel);
        let style = Style { implicit: true, domains: true, mark_holes: false, width };
        let mut printer = Printer::new(scope, &solver, style);
        (printer.explicit, printer.leading) = (Some(self), constant.implicit as usize);
        let classifier = constant.classifier.into();
        let text = printer.term(classifier);
        let definition =
            constant.definition.map(|it| printer.typed_term(it.body.into(), classifier));
        (!printer.has_clipped()).then_some((text, definition))
    }
}
