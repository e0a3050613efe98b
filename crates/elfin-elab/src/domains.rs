//! What `%use` does to names: the constants and fixities that it declares, and its literals.

use std::sync::Arc;

use elfin_domains::{Builtin, Domains, Extension, Incompatible, Operator};
use elfin_kernel::{Arena, Budget, ConstId, Fuel, Literal, Signature};
use elfin_syntax::{Assoc, Diagnostic, Fixity, Interner, Name};

use crate::{Entry, Failure, Names, Scope};

impl Names {
    /// Carries out `%use domain.`, which stands at `position`. Its constants depend on no others,
    /// so they go through the kernel at once, with their terms in `store`.
    pub fn use_domain<'s>(
        &mut self,
        domain: Name,
        position: u32,
        interner: &Interner,
        signature: &mut Signature<'s>,
        store: Arena<'s>,
    ) -> Result<(), Failure> {
        let text = interner.resolve(domain.symbol);
        let extension = Extension::named(text).ok_or_else(|| unknown(text, domain))?;
        let mut domains = Domains::of(signature).cloned().unwrap_or_default();
        let first = ConstId(self.entries().len() as u32);
        let added =
            domains.install(extension, first).map_err(|it| incompatible(text, it, domain))?;
        let domains = Arc::new(domains);
        signature.extend_theory(domains.clone());
        for builtin in added {
            let symbol = interner.intern(&domains.name(builtin));
            let entry =
                Entry { symbol: Some(symbol), span: domain.span, position, is_block: false };
            let id = self.declare(entry);
            self.set_fixity(id, position, fixity(builtin));
            let declaration =
                domains.declaration(builtin, elfin_kernel::Name(symbol.index()), store);
            let checked = signature.check(declaration, store, &Fuel::new(Budget::default()));
            checked.and_then(|it| signature.insert(it)).expect("a domain's types are well formed");
        }
        Ok(())
    }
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

/// The fixity that `%use` gives a constant.
pub(crate) fn fixity(builtin: Builtin) -> Fixity {
    const TOP: u32 = Fixity::MAX_PRECEDENCE;
    match builtin {
        Builtin::Compare(_) => Fixity::Infix(Assoc::None, 0),
        Builtin::Operator(operator) => match operator {
            Operator::True | Operator::False => Fixity::Nonfix,
            Operator::Negate | Operator::Not => Fixity::Prefix(TOP),
            Operator::Concatenate => Fixity::Infix(Assoc::Right, TOP),
            Operator::Multiply | Operator::Xor | Operator::And | Operator::Or => {
                Fixity::Infix(Assoc::Left, TOP - 1)
            }
            Operator::Add | Operator::Subtract | Operator::Implies | Operator::Iff => {
                Fixity::Infix(Assoc::Left, TOP - 2)
            }
        },
        _ => Fixity::Nonfix,
    }
}

impl Scope<'_> {
    /// The literal that `text` spells here. A constant or a bound variable of that name hides it.
    pub(crate) fn literal(&self, text: &str) -> Option<Literal> {
        Domains::of(self.signature)?.parse(text, self.names.cutoff(self.position))
    }

    /// What a constant is, if a `%use` declared it.
    pub fn builtin(&self, id: ConstId) -> Option<Builtin> {
        Domains::of(self.signature)?.builtin(id)
    }
}
