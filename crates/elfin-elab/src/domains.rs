//! What `%use` does to names: the constants and fixities that it declares.

use elfin_domains::{Domains, Extension, Incompatible};
use elfin_kernel::{Arena, ConstId};
use elfin_print::builtin_fixity;
use elfin_syntax::{DeclarationId, Diagnostic, Interner, Name};
use elfin_unify::AnnotatedSignature;

use crate::{Declared, Failure, Names, refused};

/// Carries out `%use domain.`, which stands at `position`. Its constants depend on no others,
/// so they go through the kernel at once, with their terms in `store`.
pub fn use_domain<'s>(
    names: &mut Names,
    domain: Name,
    position: DeclarationId,
    interner: &Interner,
    signature: &mut AnnotatedSignature<'s>,
    store: Arena<'s>,
) -> Result<(), Failure> {
    let text = interner.resolve(domain.symbol);
    let extension = Extension::named(text).ok_or_else(|| unknown(text, domain))?;
    if let Some(domains) = Domains::of(signature) {
        domains.admits(extension).map_err(|it| incompatible(text, it, domain))?;
    }
    let first = ConstId(names.entries().len() as u32);
    signature.use_domain(extension, first, store).map_err(|it| refused(it, domain.span))?;
    let Some(domains) = Domains::of(signature) else { return Ok(()) };
    for builtin in (first.0..).map_while(|number| domains.builtin(ConstId(number))) {
        let symbol = Some(interner.intern(&domains.name(builtin)));
        let id = names.declare(Declared { symbol, span: domain.span, position, is_block: false });
        names.set_fixity(id, position, builtin_fixity(builtin));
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
