//! Printing a term and reading the text back gives the same term.

use bumpalo::Bump;
use elfin_elab::{Declared, Names, Printer, Reconstruction, Scope, Style};
use elfin_kernel::{Arena, Budget, Conversion, Fuel, Term};
use elfin_syntax::{DeclarationId, DeclarationKind, FileId, Interner, parse_module};
use elfin_unify::AnnotatedSignature;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

const CONSTANTS: &str = "
    i : type.  a : i.  x1 : i.  lam : (i -> i) -> i.  p : i -> type.  tag : i -> type.
    mk : {n:i} tag n.  index : tag N -> i.  + : i -> i -> i.  * : i -> i -> i.  @ : i -> i -> i -> i.
    ~ : i -> i.  ! : i -> i.
";

/// A signature that grows by one constant declaration or fixity at a time.
struct Reader<'a> {
    arena: Arena<'a>,
    interner: Interner,
    names: Names,
    signature: AnnotatedSignature<'a>,
    position: DeclarationId,
}

impl<'a> Reader<'a> {
    fn scope(&self) -> Scope<'_> {
        let Self { signature, names, interner, position, .. } = self;
        Scope { signature, names, interner, position: *position }
    }

    /// Returns the classifier of the last constant in `text`.
    fn read(&mut self, text: &str) -> Term<'a> {
        let module = &parse_module(FileId(0), text, &self.interner);
        let (mut last, fuel) = (Term::TYPE, &Fuel::new(Budget::default()));
        for declaration in &module.declarations {
            let (span, position) = (declaration.span, self.position);
            match declaration.kind {
                DeclarationKind::Constant { name, classifier } => {
                    let job = Reconstruction {
                        scope: self.scope(),
                        module,
                        span,
                        arena: self.arena,
                        fuel,
                        eager: None,
                    };
                    let explicit = job.constant(classifier, self.arena);
                    let explicit = explicit.unwrap_or_else(|failure| panic!("{text}: {failure:?}"));
                    let symbol = Some(name.symbol);
                    let id =
                        self.names.declare(Declared { symbol, span, position, is_block: false });
                    let checked =
                        self.signature.admit(id, explicit.into(), self.arena, fuel).unwrap();
                    self.signature.insert(checked).unwrap();
                    last = explicit.classifier;
                }
                DeclarationKind::Fixity { name, fixity } => {
                    self.names.set_fixity(
                        self.scope().lookup(name.symbol).unwrap(),
                        position,
                        fixity,
                    );
                }
                ref other => panic!("{text}: {other:?}"),
            }
            self.position = self.position.next();
        }
        last
    }
}

/// Precedences that collide often.
fn fixities() -> impl Strategy<Value = String> {
    let infix = || (select(&["left", "right", "none"][..]), 1..3);
    (infix(), infix(), infix(), 1..3, 1..3).prop_map(|(plus, times, at, prefix, postfix)| {
        let infixes = [("+", plus), ("*", times), ("@", at)];
        let infixes =
            infixes.map(|(name, (side, level))| format!("%infix {side} {level} {name}.\n"));
        format!("{} %prefix {prefix} ~. %postfix {postfix} !.", infixes.concat())
    })
}

/// A term of type `i` in prefix notation, where `x` and `y` are bound. Inner binders reuse them.
fn object() -> impl Strategy<Value = String> {
    let leaf = select(&["a", "x1", "x", "y"][..]).prop_map(String::from);
    leaf.prop_recursive(4, 24, 3, |inner| {
        let forms = [
            "+ $ $",
            "* $ $",
            "@ $ $ $",
            "~ $",
            "! $",
            "lam [x] $",
            "lam [y] $",
            "lam [_] $",
            "lam ~",
            "lam (@ $ $)",
            "index (mk $)",
        ];
        (select(forms.to_vec()), [inner.clone(), inner.clone(), inner]).prop_map(|(form, parts)| {
            format!(
                "({})",
                parts.iter().fold(form.to_owned(), |text, part| text.replacen('$', part, 1))
            )
        })
    })
}

fn classifier() -> impl Strategy<Value = String> {
    object().prop_map(|term| format!("p {term}")).prop_recursive(3, 6, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(from, to)| format!("({from}) -> {to}")),
            inner.prop_map(|body| format!("{{x:i}} {body}")),
        ]
    })
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn printing_then_parsing_is_the_identity(fixities in fixities(), body in classifier()) {
        let (bump, fuel) = (Bump::new(), Fuel::new(Budget::default()));
        let (arena, names, signature) = (Arena(&bump), Names::default(), AnnotatedSignature::default());
        let mut reader = Reader { arena, interner: Interner::new(), names, signature, position: DeclarationId::FIRST };
        let original = reader.read(&format!("{CONSTANTS} c : {{x:i}} {{y:i}} {body}."));
        reader.read(&fixities);
        let text = Printer::closed(reader.scope(), arena, &fuel, Style::SOURCE).term(original.into());
        let again = reader.read(&format!("c : {text}."));
        let mut conversion = Conversion::new(&reader.signature, arena, &fuel);
        prop_assert!(conversion.equal(original.into(), again.into()), "{text}");
    }
}
