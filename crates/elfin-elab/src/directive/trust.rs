//! The declarations that are taken on trust.

use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{Declaration, DeclarationKind, Module};

use crate::Scope;

/// The keyword of a declaration that is taken on trust.
pub fn unsafe_keyword(declaration: &Declaration) -> Option<&'static str> {
    match declaration.kind {
        DeclarationKind::TrustMe(_) => Some("%trustme"),
        DeclarationKind::Thaw(_) => Some("%thaw"),
        DeclarationKind::Assert(_) => Some("%assert"),
        _ => None,
    }
}

/// One line that says what a declaration takes on trust, if it takes anything. `reopened` are
/// the families that a `%thaw` opened without naming them.
pub fn assumption(
    scope: Scope<'_>,
    module: &Module,
    declaration: &Declaration,
    reopened: &[ConstId],
) -> Option<String> {
    let keyword = unsafe_keyword(declaration)?;
    let mut words = vec![keyword];
    let mut symbols = module.symbols(declaration);
    if let DeclarationKind::TrustMe(inner) = &declaration.kind {
        let Some(directive) = inner.kind.directive() else {
            words.extend(symbols.next().map(|name| scope.interner.resolve(name)));
            return Some(words.join(" "));
        };
        words.push(directive.keyword());
    }
    let is_family =
        |&id: &ConstId| scope.signature.get(id).is_some_and(|it| it.sort == Sort::Family);
    words.extend(
        symbols.filter_map(|it| scope.lookup(it)).filter(is_family).map(|id| scope.name(id)),
    );
    let others: Vec<_> = reopened.iter().map(|&id| scope.name(id)).collect();
    match others.is_empty() {
        true => Some(words.join(" ")),
        false => Some(format!("{}, which also reopens {}", words.join(" "), others.join(" "))),
    }
}
