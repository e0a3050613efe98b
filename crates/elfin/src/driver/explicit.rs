//! The signature as text, with nothing left implicit.

use elfin_elab::{ExplicitNames, Failure, Reconstruction, Unprintable};
use elfin_kernel::{ConstId, Unfolding};
use elfin_syntax::{Diagnostic, Span};
use rayon::prelude::*;

use super::Session;
use crate::source::locate;
use crate::{Constant, Phase};

impl Session<'_> {
    pub(super) fn print_explicit(&mut self) {
        self.phase(Phase::parallel, "print", |this| {
            let names = ExplicitNames::new(&this.store.interner);
            let ids = this.signature.iter().map(|(id, _)| id);
            let ids: Vec<_> = ids.filter(|&id| this.scope(0).builtin(id).is_none()).collect();
            let print = |(number, &id): (usize, &ConstId)| {
                let position = this.names[id].position;
                let previous = ids[..number].last().copied().unwrap_or(ConstId(0));
                this.job(position, |job| this.explicit(previous, id, &names, job))
                    .map_err(|it| (position, it))
            };
            let printed: Vec<_> = ids.par_iter().enumerate().map(print).collect();
            for constant in printed {
                match constant {
                    Ok(constant) => this.found.elaborated.push(constant),
                    Err(failure) => this.failures.push(failure),
                }
            }
        });
    }

    /// The constant `id`, after each `%use` that stands between `previous` and it.
    pub(super) fn explicit(
        &self,
        previous: ConstId,
        id: ConstId,
        names: &ExplicitNames,
        job: Reconstruction<'_>,
    ) -> Result<Constant, Failure> {
        let Reconstruction { scope, span, arena, fuel, .. } = job;
        let printed = names.print(scope, id, self.width(), arena, fuel);
        job.check_fuel()?;
        let (classifier, definition) = printed.map_err(|reason| unprintable(reason, span))?;

        let constant = &self.signature[id];
        let mut declaration = names.uses(scope, previous..id);
        if constant.definition.is_some_and(|it| it.unfolding == Unfolding::Eager) {
            declaration.push_str("%abbrev ");
        }
        names.write(scope, id, &mut declaration);
        declaration.extend([" : ", &classifier]);
        declaration.extend(definition.iter().flat_map(|body| ["\n  = ", body]));
        declaration.push('.');
        Ok(Constant {
            location: locate(&self.sources, span),
            name: scope.name(id).into(),
            implicit: constant.implicit as usize,
            classifier,
            definition,
            declaration,
        })
    }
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
