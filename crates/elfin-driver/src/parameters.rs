//! The arguments of a constant in words, with their modes, for someone who is about to call it.

use elfin_elab::{Printer, Reconstruction, Style};
use elfin_kernel::{Binder, ConstId};
use elfin_syntax::{DeclarationId, DeclarationKind, Mode, ModeForm};

use crate::claims::Claims;
use crate::database::{Database, untrusting};

/// How a constant is called: each explicit argument, and the type or kind of the result.
pub struct Parameters {
    /// As in `(+D : plus M N P)`, with the mode and the name that a `%mode` gives it.
    pub arguments: Vec<String>,
    /// What the constant is once it has them all.
    pub result: String,
}

/// The parameters of a constant, with at most `width` bytes in each type.
pub fn parameters(
    database: &Database<'_>,
    job: Reconstruction<'_>,
    (id, claims): (ConstId, Option<&Claims>),
    width: usize,
) -> Option<Parameters> {
    let (scope, constant) = (job.scope, job.scope.signature.get(id)?);
    let modes = claims.and_then(|it| it.modes(database, id)).unwrap_or_default();
    let names = claims.and_then(|it| it.mode).map(|it| names_in_mode(database, it, id));
    let mut printer = Printer::closed(scope, job.arena, job.fuel, Style { width, ..Style::BRIEF });
    let (variables, rest) = printer.enter(constant.classifier, u32::MAX);
    let binders = elfin_unify::PiDomains::new(scope.signature, constant.classifier);
    let implicit = constant.implicit as usize;
    let argument = |(place, ((variable, classifier), (binder, _))): (
        usize,
        (&(String, String), (Binder, _)),
    )| {
        let sign = match modes.get(place) {
            Some(Mode::Input) => "+",
            Some(Mode::Output | Mode::UniqueOutput) => "-",
            Some(Mode::Unrestricted) => "*",
            None => "",
        };
        // A variable that the types mention must keep the name that they show.
        let in_mode = names.as_ref().and_then(|it| it.get(place - implicit).copied());
        let in_mode = in_mode.filter(|it| variables[..implicit].iter().all(|other| other.0 != *it));
        let is_named = binder.is_dependent() || binder.name().is_some();
        let name = if is_named { variable } else { in_mode.unwrap_or("_") };
        format!("({sign}{name} : {classifier})")
    };
    let arguments =
        variables.iter().zip(binders).enumerate().skip(implicit).map(argument).collect();
    Some(Parameters { arguments, result: printer.term(rest) })
}

/// The names that a short `%mode` gives the explicit arguments of `family`.
fn names_in_mode<'d>(
    database: &'d Database<'_>,
    position: DeclarationId,
    family: ConstId,
) -> Vec<&'d str> {
    let DeclarationKind::Mode(modes) = untrusting(database.declaration(position).1) else {
        return Vec::new();
    };
    let scope = database.scope(position);
    let names = modes.iter().find_map(|it| match &it.form {
        ModeForm::Short { family: name, arguments } => {
            (scope.lookup(name.symbol) == Some(family)).then_some(arguments)
        }
        ModeForm::Full { .. } => None,
    });
    names.into_iter().flatten().map(|it| scope.interner.resolve(it.1.symbol)).collect()
}
