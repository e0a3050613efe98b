//! The signature as text, with nothing left implicit.

use elfin_elab::{ExplicitNames, Failure, Reconstruction};
use elfin_kernel::{ConstId, Unfolding};
use elfin_syntax::Diagnostic;
use rayon::prelude::*;

use super::Session;
use crate::{Constant, Phase};

impl Session<'_> {
    pub(super) fn print_explicit(&mut self) {
        self.phase(Phase::parallel, "print", |this| {
            let names = ExplicitNames::new(&this.store.interner);
            let ids: Vec<_> = this.signature.iter().map(|(id, _)| id).collect();
            let print = |&id: &ConstId| {
                let position = this.names[id].position;
                this.job(position, |job| this.explicit(id, &names, job))
                    .map_err(|it| (position, it))
            };
            let printed: Vec<_> = ids.par_iter().map(print).collect();
            for constant in printed {
                match constant {
                    Ok(constant) => this.found.elaborated.push(constant),
                    Err(failure) => this.failures.push(failure),
                }
            }
        });
    }

    fn explicit(
        &self,
        id: ConstId,
        names: &ExplicitNames,
        job: Reconstruction<'_>,
    ) -> Result<Constant, Failure> {
        let Reconstruction { scope, span, arena, fuel, .. } = job;
        let width = usize::try_from(self.options.limits.size).unwrap_or(usize::MAX);
        let printed = names.print(scope, id, width, arena, fuel);
        job.check_fuel()?;
        let (classifier, definition) = printed.ok_or_else(|| {
            Diagnostic::unverified("size-limit", "not printed: this is too large when written out")
                .with_label(span, "the limit was reached here")
                .with_note("`--max-size` raises the limit")
        })?;

        let constant = &self.signature[id];
        let mut declaration = String::new();
        if constant.definition.is_some_and(|it| it.unfolding == Unfolding::Eager) {
            declaration.push_str("%abbrev ");
        }
        names.write(scope, id, &mut declaration);
        declaration.extend([" : ", &classifier]);
        declaration.extend(definition.iter().flat_map(|body| ["\n  = ", body]));
        declaration.push('.');
        Ok(Constant {
            location: self.sources[span.file.0 as usize].locate(span.range()),
            name: scope.name(id).into(),
            implicit: constant.implicit as usize,
            classifier,
            definition,
            declaration,
        })
    }
}
