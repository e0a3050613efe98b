//! The types that the features show, as text.

use elfin_driver::Database;
use elfin_elab::{Annotation, Parts, Printer, Style};
use elfin_kernel::{Closure, ConstId, View};
use elfin_syntax::{DeclarationId, Span};

use crate::draft::{Draft, is_unfinished};

/// Prints with the names in scope at one declaration.
#[derive(Clone, Copy)]
pub(crate) struct Types<'a> {
    pub database: &'a Database<'a>,
    /// The position of the declaration.
    pub position: DeclarationId,
    /// The most bytes in one term.
    pub width: usize,
}

impl Types<'_> {
    /// Opens `extra` more quantifiers of a constant than are implicit, and has `show` print from
    /// those and the rest. `None` for a block, or a constant that failed.
    fn opened<T>(
        self,
        id: ConstId,
        extra: usize,
        show: impl for<'t> FnOnce(Vec<String>, Closure<'t>, &mut Printer<'_, 't>) -> Option<T>,
    ) -> Option<T> {
        self.database.job(self.position, |job| {
            let constant = job.scope.signature.get(id)?;
            let mut printer = Printer::closed(job.scope, job.arena, job.fuel, self.style());
            let (quantifiers, rest) =
                printer.enter_implicit(constant.classifier, constant.implicit + extra as u32);
            show(quantifiers, rest, &mut printer)
        })
    }

    fn style(self) -> Style {
        Style { width: self.width, ..Style::BRIEF }
    }

    /// The implicit quantifiers of a constant, and its type or kind under them.
    pub fn classifier(self, id: ConstId) -> Option<(Vec<String>, String)> {
        self.opened(id, 0, |implicit, rest, printer| Some((implicit, printer.term(rest))))
    }

    /// The type of an explicit argument of a family.
    pub fn argument(self, family: ConstId, number: usize) -> Option<String> {
        self.opened(family, number, |_, rest, printer| match rest.view() {
            View::Pi(_, domain, _) => Some(printer.term(domain)),
            _ => None,
        })
    }

    /// What a constant is defined as, with its implicit arguments bound.
    pub fn definition(self, id: ConstId) -> Option<String> {
        self.database.job(self.position, |job| {
            let body = job.scope.signature.get(id)?.definition?;
            Some(Printer::closed(job.scope, job.arena, job.fuel, self.style()).term(body.into()))
        })
    }

    /// What reconstruction finds at the places of the declaration that are `wanted`.
    pub fn annotations(self, wanted: &dyn Fn(Span) -> bool) -> Vec<Annotation> {
        if is_unfinished(self.database, self.position) {
            let drafts = Draft::all(self.database, self.position);
            return drafts.iter().flat_map(|draft| self.annotations_in(draft, wanted)).collect();
        }
        let (module, declaration) = self.database.declaration(self.position);
        let annotate = |group| {
            self.database.job(self.position, |job| job.annotate(&group, self.width, wanted))
        };
        Parts::of(module, declaration).groups.into_iter().flat_map(annotate).collect()
    }

    /// The same, for a draft of the declaration.
    pub fn annotations_in(self, draft: &Draft, wanted: &dyn Fn(Span) -> bool) -> Vec<Annotation> {
        self.database
            .job(self.position, |job| draft.job(job).annotate(&draft.terms(), self.width, wanted))
    }
}

/// `{M = z, N = s X}`, for the implicit arguments of a constant.
pub(crate) fn instantiation(arguments: &[(Option<String>, String)]) -> String {
    let show = |(name, value): &(Option<String>, String)| match name {
        Some(name) => format!("{name} = {value}"),
        None => value.clone(),
    };
    format!("{{{}}}", arguments.iter().map(show).collect::<Vec<_>>().join(", "))
}
