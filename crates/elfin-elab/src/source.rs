//! The way back from a constant to its text.
//!
//! Terms keep no places, so that the signature stays small. Reconstruction records one for each
//! written quantifier of a constant and one for its head, which is all that a report points to.

use elfin_kernel::ConstId;
use elfin_syntax::{Declaration, DeclarationId, DeclarationKind, Module, Span};
use elfin_totality::Part;
use elfin_unify::PiDomains;

use crate::Scope;

/// The declarations of a development.
pub trait Declarations: Sync {
    /// The declaration at `position`, and its file.
    fn at(&self, position: DeclarationId) -> (&Module, &Declaration);

    /// The [`parts`](crate::Explicit::parts) that reconstruction recorded for a constant.
    fn parts(&self, constant: ConstId) -> &[Span];
}

/// A development, all of whose constants have been checked or have failed.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// Its names and constants. The position does not matter.
    pub scope: Scope<'a>,
    /// Its text.
    pub declarations: &'a dyn Declarations,
}

/// The declaration under any `%trustme`.
pub(crate) fn subject_of(declaration: &Declaration) -> &DeclarationKind {
    match &declaration.kind {
        DeclarationKind::TrustMe(inner) => &inner.kind,
        kind => kind,
    }
}

impl<'a> Source<'a> {
    /// The development as the declaration at `position` sees it.
    pub fn scope_at(self, position: DeclarationId) -> Scope<'a> {
        Scope { position, ..self.scope }
    }

    /// The declaration of a constant or a block.
    pub fn declaration_span(self, id: ConstId) -> Span {
        self.declarations.at(self.scope.names[id].position).1.span
    }

    /// A quantifier of a clause or a block, or the head of a clause. Where the text does not show
    /// that part, it is the whole declaration.
    pub fn part_span(self, part: Part) -> Span {
        self.written_part(part).unwrap_or_else(|| self.declaration_span(part.declaration))
    }

    fn written_part(self, Part { declaration: id, quantifier }: Part) -> Option<Span> {
        let Scope { signature, names, .. } = self.scope;
        if let DeclarationKind::Block(block) =
            subject_of(self.declarations.at(names[id].position).1)
        {
            let binder = block.some.iter().chain(&block.block).nth(quantifier)?;
            return Some(binder.classifier.map_or(binder.span, |it| binder.span.to(it.span)));
        }
        let (constant, (&head, domains)) =
            (signature.get(id)?, self.declarations.parts(id).split_last()?);
        let written = quantifier.checked_sub(constant.implicit as usize)?;
        let is_head = quantifier == PiDomains::new(signature, constant.classifier).count();
        domains.get(written).copied().or(is_head.then_some(head))
    }
}
