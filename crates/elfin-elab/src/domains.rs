//! What `%use` does to names: the constants and fixities that it declares.

use std::sync::Arc;

use elfin_domains::{Domains, Extension, Incompatible};
use elfin_kernel::{Arena, Budget, ConstId, Fuel, Signature};
use elfin_print::builtin_fixity;
use elfin_syntax::{Diagnostic, Interner, Name};

use crate::{Declared, Failure, Names};

/// Carries out `%use domain.`, which stands at `position`. Its constants depend on no others,
/// so they go through the kernel at once, with their terms in `store`.
pub fn use_domain<'s>(
    names: &mut Names,
    domain: Name,
    position: u32,
    interner: &Interner,
    signature: &mut Signature<'s>,
    store: Arena<'s>,
) -> Result<(), Failure> {
    let text = interner.resolve(domain.symbol);
    let extension = Extension::named(text).ok_or_else(|| unknown(text, domain))?;
    let mut domains = Domains::of(signature).cloned().unwrap_or_default();
    let first = ConstId(names.entries().len() as u32);
    let added = domains.install(extension, first).map_err(|it| incompatible(text, it, domain))?;
    let domains = Arc::new(domains);
    signature.extend_theory(domains.clone());
    for builtin in added {
        let symbol = interner.intern(&domains.name(builtin));
        let entry = Declared { symbol: Some(symbol), span: domain.span, position, is_block: false };
        let id = names.declare(entry);
        names.set_fixity(id, position, builtin_fixity(builtin));
        let declaration = domains.declaration(builtin, elfin_kernel::Name(symbol.index()), store);
        let checked = signature.check(declaration, store, &Fuel::new(Budget::default()));
        checked.and_then(|it| signature.insert(it)).expect("a domain's types are well formed");
    }
    Ok(())
}

fn unknown(text: &str, domain: Name) -> Diagnostic {
    let known = Extension::ALL.map(Extension::name).join("`, `");
    Diagnostic::error("unknown-domain", format!("there is no constraint domain `{text}`"))
        .with_label(domain.span, "not a domain")
        .with_note(format!("the domains are `{known}`"))
}

fn incompatible(text: &str, Incompatible(rival): Incompatible, domain: Name) -> Diagnostic {
    let message = format!("`{text}` cannot be used together with `{}`", rival.name());
    Diagnostic::error("incompatible-domains", message)
        .with_label(domain.span, "the other is in use already")
        .with_note(
            "a signature has either the rationals or the integers, as their numerals look alike",
        )
}
