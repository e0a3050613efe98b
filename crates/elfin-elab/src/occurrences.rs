//! What each name in a declaration stands for, for an editor to show.
//!
//! A check keeps none of this. The first pass is run again when it is asked for, and its resolver
//! records what it finds. That needs the names of the development, and none of its types.

use elfin_kernel::ConstId;
use elfin_syntax::{Declaration, DeclarationKind, FlatBinder, Name, Span, TermTokens, Token};

use crate::approx::Approx;
use crate::parts::{Parts, TermGroup};
use crate::resolver::{Occurrence, Resolver, Target};
use crate::{Reconstruction, Scope, Sketcher};

/// The constants and blocks that the declaration of `scope` gives a name in its text.
pub fn declared_names(scope: Scope<'_>) -> impl Iterator<Item = (ConstId, Name)> {
    let Scope { names, position, .. } = scope;
    let ids = (names.cutoff(position).0..names.cutoff(position.next()).0).map(ConstId);
    let written = ids.filter(move |&id| scope.builtin(id).is_none());
    written
        .filter_map(move |id| Some((id, Name { symbol: names[id].symbol?, span: names[id].span })))
}

impl Reconstruction<'_> {
    /// The names in the declaration of this job, in the order of the text. It may have errors of
    /// any kind.
    pub fn occurrences(self, declaration: &Declaration) -> Vec<Occurrence> {
        let Self { scope, module, .. } = self;
        let binding =
            |(id, name)| Occurrence { name, target: Target::Constant(id), is_binding: true };
        let mut found: Vec<_> = declared_names(scope).map(binding).collect();
        let parts = Parts::of(module, declaration);
        found.extend(parts.groups.iter().flat_map(|group| self.occurrences_in(group)));
        for name in parts.constants {
            let target = scope.lookup(name.symbol).map_or(Target::Undeclared, Target::Constant);
            found.push(Occurrence { name, target, is_binding: false });
        }
        for Name { symbol, span } in parts.variables {
            // In a `%mode`, the span starts with the sign.
            let start = span.end - scope.interner.resolve(symbol).len() as u32;
            let name = Name { symbol, span: Span { start, ..span } };
            found.push(Occurrence { name, target: Target::Free(symbol), is_binding: false });
        }
        if matches!(declaration.kind, DeclarationKind::Malformed { .. }) {
            let mut resolver = Resolver::new();
            resolver.record = Some(Vec::new());
            resolver.recover(scope, module.file, module.tokens_in(declaration.span), ());
            found.extend(resolver.record.into_iter().flatten());
        }
        found.sort_by_key(|it| it.name.span);
        found.dedup_by_key(|it| it.name.span);
        found
    }

    /// Runs the first pass over each binder and term. Where one does not parse, or the fuel runs
    /// out, the resolver recovers its names from the tokens.
    fn occurrences_in(self, group: &TermGroup) -> Vec<Occurrence> {
        let tokens = |term: Option<TermTokens>| -> &[Token] {
            term.map_or(&[], |term| &self.module.tokens[term.first as usize..term.end as usize])
        };
        let mut sketcher = Sketcher::new(self);
        sketcher.resolver.record = Some(Vec::new());
        for &binder @ FlatBinder { name, span, classifier } in &group.binders {
            let depth = sketcher.resolver.depth();
            if sketcher.read_binder(binder).is_err() || self.check_fuel().is_err() {
                sketcher.resolver.unbind_to(depth);
                sketcher.resolver.recover(self.scope, span.file, tokens(classifier), Approx::TYPE);
                sketcher.resolver.bind(name, span, Approx::TYPE);
            }
        }
        let terms = group.judgements.iter().flat_map(|&(term, classifier)| [term, classifier]);
        for term in terms.flatten() {
            if sketcher.read_term(term, None).is_err() || self.check_fuel().is_err() {
                sketcher.resolver.recover(
                    self.scope,
                    term.span.file,
                    tokens(Some(term)),
                    Approx::TYPE,
                );
            }
        }
        sketcher.resolver.record.unwrap_or_default()
    }
}
