//! The signature as text, with nothing left implicit.

use elfin_elab::{ExplicitNames, Failure, Reconstruction, Unprintable};
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Diagnostic, Span};

use crate::database::Database;
use crate::findings::{Constant, Log, Phase};

/// Prints each constant that is not built in.
pub(crate) fn print_signature(database: &Database<'_>, log: &mut Log) {
    let mut stopwatch = database.platform.stopwatch();
    let names = ExplicitNames::new(&database.store.interner);
    let ids = database.signature.iter().map(|(id, _)| id);
    let ids: Vec<_> =
        ids.filter(|&id| database.scope(DeclarationId::FIRST).builtin(id).is_none()).collect();
    let print = |number: usize| {
        let (id, previous) = (ids[number], ids[..number].last().copied().unwrap_or(ConstId(0)));
        let position = database.names[id].position;
        let printed =
            database.job(position, |job| print_constant(database, previous, id, &names, job));
        printed.map_err(|failure| (position, failure))
    };
    for constant in database.platform.map(ids.len(), usize::MAX, print) {
        match constant {
            Ok(constant) => log.found.elaborated.push(constant),
            Err(failure) => log.failures.push(failure),
        }
    }
    log.found.phases.push(Phase::parallel("print", stopwatch.lap()));
}

/// The constant `id`, after each `%use` that stands between `previous` and it.
pub(crate) fn print_constant(
    database: &Database<'_>,
    previous: ConstId,
    id: ConstId,
    names: &ExplicitNames,
    job: Reconstruction<'_>,
) -> Result<Constant, Failure> {
    let Reconstruction { scope, span, arena, fuel, .. } = job;
    let printed = names.print(scope, id, database.width(), arena, fuel);
    job.check_fuel()?;
    let (classifier, definition) = printed.map_err(|reason| unprintable(reason, span))?;

    let constant = &database.signature[id];
    let mut declaration = names.uses(scope, previous..id);
    if scope.signature.abbreviation(id).is_some() {
        declaration.push_str("%abbrev ");
    }
    names.write(scope, id, &mut declaration);
    declaration.extend([" : ", &classifier]);
    declaration.extend(definition.iter().flat_map(|body| ["\n  = ", body]));
    declaration.push('.');
    Ok(Constant {
        location: database.locate(span),
        name: scope.name(id).into(),
        implicit: constant.implicit as usize,
        classifier,
        definition,
        declaration,
    })
}

fn unprintable(reason: Unprintable, span: Span) -> Diagnostic {
    match reason {
        Unprintable::TooLarge => {
            Diagnostic::unverified("size-limit", "not printed: this is too large when written out")
                .with_label(span, "the limit was reached here")
                .with_note("`--max-size` raises the limit")
        }
        Unprintable::HiddenLiteral => Diagnostic::unverified(
            "hidden-literal",
            "not printed: a `word32` in this has no spelling",
        )
        .with_label(span, "numerals here are rationals or integers")
        .with_note("name the word in a definition, before the `%use` of the other numbers"),
    }
}
