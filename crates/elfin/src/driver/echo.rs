//! Declarations as text in the author's notation, after reconstruction.

use elfin_elab::{Printer, Reconstruction, Style};
use elfin_kernel::{ConstId, Unfolding};
use elfin_syntax::{DeclarationKind, Span};
use elfin_unify::Solver;

use super::Session;
use crate::stepwise::Notation;

impl Session<'_> {
    /// The number of declarations read so far.
    pub fn positions(&self) -> u32 {
        self.items.len() as u32
    }

    /// The declaration at a position, and its place. A directive stays as it was written, and is
    /// followed by any constants that it made.
    pub fn echo(&self, position: u32, notation: Notation) -> (Span, String) {
        let (_, declaration) = self.declaration(position);
        let (span, mut lines) = (declaration.span, Vec::new());
        let kind = &declaration.kind;
        if !matches!(kind, DeclarationKind::Constant { .. } | DeclarationKind::Definition(_)) {
            lines.push(self.sources[span.file.0 as usize].text()[span.range()].to_owned());
        }
        let ids = self.names.cutoff(position).0..self.names.cutoff(position + 1).0;
        for id in ids.map(ConstId).filter(|&id| self.signature.get(id).is_some()) {
            lines.push(self.job(position, |job| self.restate(id, notation, job)));
        }
        (span, lines.join("\n"))
    }

    /// The declaration of a constant of the signature.
    pub fn restate(&self, id: ConstId, notation: Notation, job: Reconstruction<'_>) -> String {
        let (scope, constant) = (job.scope, &job.scope.signature[id]);
        let solver = Solver::new(scope.signature, job.arena, job.fuel);
        let implicit = notation == Notation::Explicit;
        let style = Style { implicit, domains: true, width: self.width(), ..Style::SOURCE };

        let mut printer = Printer::new(scope, &solver, style);
        let (mut parts, body) = printer.enter_implicit(constant.classifier, constant.implicit);
        if notation == Notation::Source && constant.definition.is_none() {
            parts.clear();
        }
        parts.push(printer.term(body));
        let mut keyword = "";
        if let Some(definition) = constant.definition {
            let mut printer = Printer::new(scope, &solver, style);
            let body = printer.typed_term(definition.body.into(), constant.classifier.into());
            parts.extend(["=".into(), body]);
            if definition.unfolding == Unfolding::Eager {
                keyword = "%abbrev ";
            }
        }
        format!("{keyword}{} : {}.", scope.name(id), parts.join(" "))
    }
}
