//! Constants with nothing left out, as text that can be checked on its own.

use std::fmt::Write;
use std::ops::Range;

use elfin_domains::Domains;
use elfin_kernel::{Arena, ConstId, Fuel};
use elfin_syntax::{DeclarationId, Fixity, Interner, Symbol};

use super::{Printer, Style};
use crate::{Scope, builtin_fixity};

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
        if !keeps_name(Scope { position: DeclarationId::END, ..scope }, id) {
            let _ = write!(out, "{}{}", self.mark, id.0);
        }
    }

    /// The `%use` lines for the constants in `range`. A constant whose name a later `%use` takes
    /// gets an abbreviation here, while it can still be named.
    pub fn uses(&self, scope: Scope<'_>, range: Range<ConstId>) -> String {
        let mut out = String::new();
        let Some(domains) = Domains::of(scope.signature) else { return out };
        for id in (range.start.0..range.end.0).map(ConstId) {
            if let Some((extension, _)) = domains.extensions().iter().find(|it| it.1 == id) {
                let _ = writeln!(out, "%use {}.", extension.name());
            }
            if let Some(builtin) = domains.builtin(id).filter(|_| !keeps_name(scope, id)) {
                out.push_str("%abbrev ");
                self.write(scope, id, &mut out);
                let _ = match (builtin_fixity(builtin), scope.name(id)) {
                    (Fixity::Infix(..), name) => writeln!(out, " = [x] [y] x {name} y."),
                    (_, name) => writeln!(out, " = {name}."),
                };
            }
        }
        out
    }

    /// The classifier of a constant and its definition, each in at most `width` bytes.
    pub fn print<'a>(
        &self,
        scope: Scope<'a>,
        id: ConstId,
        width: usize,
        arena: Arena<'a>,
        fuel: &'a Fuel,
    ) -> Result<(String, Option<String>), Unprintable> {
        let (scope, constant) =
            (Scope { position: DeclarationId::END, ..scope }, &scope.signature[id]);
        let style = Style { implicit: true, domains: true, mark_holes: false, width };
        let mut printer = Printer::closed(scope, arena, fuel, style);
        (printer.explicit, printer.leading) = (Some(self), constant.implicit as usize);
        printer.reader = scope.names[id].position;
        let classifier = constant.classifier.into();
        let text = printer.term(classifier);
        let definition = constant.definition.map(|it| printer.typed_term(it.into(), classifier));
        match (printer.has_clipped(), printer.has_hidden_literal) {
            (true, _) => Err(Unprintable::TooLarge),
            (_, true) => Err(Unprintable::HiddenLiteral),
            _ => Ok((text, definition)),
        }
    }
}

/// Why a constant cannot be written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unprintable {
    /// It is wider than allowed, or the fuel ran out.
    TooLarge,
    /// It has a `word32`, in a place where a numeral would be read as another number.
    HiddenLiteral,
}

/// A constant of a `%use` cannot be renamed, so the user's constants give way to it, and to literals.
fn keeps_name(scope: Scope<'_>, id: ConstId) -> bool {
    let Some(symbol) = scope.names[id].symbol else { return false };
    let builtins = Domains::of(scope.signature).into_iter().flat_map(Domains::constants);
    let owner = builtins.filter(|&it| scope.names[it].symbol == Some(symbol)).max();
    owner.or(scope.names.lookup(symbol, DeclarationId::END)) == Some(id)
        && (owner.is_some() || scope.literal(scope.name(id)).is_none())
}

/// The fixity of a constant of a `%use`, in text that has no fixity declarations.
pub(super) fn standalone_fixity(scope: Scope<'_>, id: ConstId) -> Fixity {
    scope.builtin(id).filter(|_| keeps_name(scope, id)).map_or(Fixity::Nonfix, builtin_fixity)
}
