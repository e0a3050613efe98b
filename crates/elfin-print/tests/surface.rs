//! Closed terms as trees and documents, with no solver and no reconstruction.

use bumpalo::Bump;
use elfin_kernel::{Arena, Binder, Budget, ConstId, Fuel, Head, Term};
use elfin_print::{Declared, Form, Names, Printer, Scope, Style, Subterm, Surface};
use elfin_syntax::{Assoc, DeclarationId, Fixity, Interner, Span};
use elfin_unify::{AnnotatedSignature, Candidate};

const NAT: ConstId = ConstId(0);
const PLUS: ConstId = ConstId(1);
const EVEN: ConstId = ConstId(2);
const INFIX: Fixity = Fixity::Infix(Assoc::Left, 1);

/// `{x:nat} even x -> even (x + (x + x))`, as a surface term and as text.
fn rule(width: usize) -> (Surface, String) {
    let (bump, fuel) = (Bump::new(), Fuel::new(Budget::default()));
    let arena = Arena(&bump);
    let apply = |id, args: &[_]| arena.root(Head::Const(id), arena.copy(args));
    let arrow = |domain, codomain| arena.pi(Binder::ARROW, domain, codomain);
    let nat = apply(NAT, &[]);
    let constants =
        [("nat", Term::TYPE), ("+", arrow(nat, arrow(nat, nat))), ("even", arrow(nat, Term::TYPE))];

    let (interner, mut names, mut signature) =
        (Interner::new(), Names::default(), AnnotatedSignature::default());
    for ((name, classifier), position) in
        constants.into_iter().zip((0..).map(DeclarationId::from_index))
    {
        let symbol = Some(interner.intern(name));
        let id =
            names.declare(Declared { symbol, span: Span::default(), position, is_block: false });
        let declaration = Candidate { implicit: 0, classifier, definition: None };
        signature.insert(signature.admit(id, declaration, arena, &fuel).unwrap()).unwrap();
    }
    names.set_fixity(PLUS, DeclarationId::from_index(3), INFIX);
    let scope = Scope {
        signature: &signature,
        names: &names,
        interner: &interner,
        position: DeclarationId::from_index(4),
    };

    let x = arena.bound(1);
    let conclusion = apply(EVEN, &[apply(PLUS, &[x, apply(PLUS, &[x, x])])]);
    let rule = arena.pi(Binder::ANONYMOUS, nat, arrow(apply(EVEN, &[arena.bound(0)]), conclusion));
    let mut printer = Printer::closed(scope, arena, &fuel, Style { width, ..Style::SOURCE });
    (printer.surface(rule.into(), None), printer.term(rule.into()))
}

fn parts(term: Subterm<'_>) -> Vec<(Form, &str)> {
    term.parts().map(|part| (part.form(), part.text())).collect()
}

#[test]
fn the_tree_has_the_premises_and_the_operators() {
    let (surface, text) = rule(100);
    assert_eq!(text, "{x:nat} even x -> even (x + (x + x))");
    assert_eq!(surface.root().form(), Form::Pi);
    assert_eq!(parts(surface.root())[..2], [(Form::Binding, "x"), (Form::Constant(NAT), "nat")]);
    let arrow = surface.root().parts().last().unwrap();
    assert_eq!(
        parts(arrow),
        [(Form::Application, "even x"), (Form::Application, "even (x + (x + x))")]
    );
    let sum = arrow.parts().last().unwrap().parts().last().unwrap();
    assert_eq!(
        parts(sum),
        [(Form::Bound, "x"), (Form::Constant(PLUS), "+"), (Form::Operation(INFIX), "x + x")]
    );
}

#[test]
fn a_document_says_what_each_name_refers_to() {
    let (surface, _) = rule(100);
    let linked = surface.root().tokens().into_iter().map(|token| match token.form {
        Some(Form::Constant(id)) => format!("{}@{}", token.text, id.0),
        _ => token.text.into(),
    });
    assert_eq!(String::from_iter(linked), "{x:nat@0} even@2 x -> even@2 (x +@1 (x +@1 x))");
}

#[test]
fn the_tokens_are_the_text_at_every_width() {
    for width in 0..40 {
        let (surface, text) = rule(width);
        let tokens = surface.root().tokens();
        assert_eq!(String::from_iter(tokens.iter().map(|token| token.text)), text);
        assert_eq!(tokens.iter().any(|it| it.form == Some(Form::Elided)), width < 36, "{text}");
    }
}
