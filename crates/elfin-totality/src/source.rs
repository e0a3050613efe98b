//! The way back from a constant to its text. Terms keep no places, so that the signature stays
//! small: an error finds its place by parsing the declaration again.

use bumpalo::Bump;
use elfin_elab::Scope;
use elfin_kernel::ConstId;
use elfin_syntax::{Declaration, DeclarationKind, ExprKind, Module, Span};
use elfin_unify::PiDomains;

/// The declarations of a development.
pub trait Declarations: Sync {
    /// The declaration at `position`, and its file.
    fn at(&self, position: u32) -> (&Module, &Declaration);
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
    pub(crate) fn scope_at(self, position: u32) -> Scope<'a> {
        Scope { position, ..self.scope }
    }

    /// The declaration of a constant or a block.
    pub(crate) fn declaration_span(self, id: ConstId) -> Span {
        self.declarations.at(self.scope.names[id].position).1.span
    }

    /// Quantifier `number` of a clause or a block, or the head of a clause that has just so many.
    /// Where the text does not show that part, it is the whole declaration.
    pub(crate) fn part_span(self, id: ConstId, number: usize) -> Span {
        self.find_part(id, number).unwrap_or_else(|| self.declaration_span(id))
    }

    fn find_part(self, id: ConstId, number: usize) -> Option<Span> {
        let scope = self.scope_at(self.scope.names[id].position);
        let (module, declaration) = self.declarations.at(scope.position);
        let tokens = match subject_of(declaration) {
            DeclarationKind::Constant { classifier, .. } => *classifier,
            DeclarationKind::Definition(definition) => definition.classifier?,
            DeclarationKind::Block(block) => {
                let binder = block.some.iter().chain(&block.block).nth(number)?;
                return Some(binder.classifier.map_or(binder.span, |it| binder.span.to(it.span)));
            }
            _ => return None,
        };
        let (arena, mut parts) = (Bump::new(), Vec::new());
        let whole = module.parse_term(tokens, &|symbol| scope.fixity(symbol), &arena).ok()?;
        let mut rest = whole;
        loop {
            let (part, body) = match rest.kind {
                ExprKind::Arrow { domain, codomain } => (domain.span, codomain),
                ExprKind::Pi(binder, body) => {
                    (binder.classifier.map_or(binder.span, |it| it.span), body)
                }
                _ => break,
            };
            parts.push(part);
            rest = body;
        }
        let constant = scope.signature.get(id)?;
        let written = number.checked_sub(constant.implicit as usize)?;
        let is_head = number == PiDomains::new(scope.signature, constant.classifier).count();
        parts.get(written).copied().or(is_head.then_some(rest.span))
    }
}
