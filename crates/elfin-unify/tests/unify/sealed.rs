//! No caller can change what equality means in a signature, or call a definition strict.

use bumpalo::Bump;
use elfin_domains::Extension;
use elfin_kernel::{
    Arena, Binder, Budget, ConstId, Conversion, Fuel, Head, Refusal, Signature, Term,
};
use elfin_unify::{AnnotatedSignature, Candidate, Definition, NotStrict, Unfolding};

/// `i : type.  a : i.  b : i.  f : i -> i.`
fn signature(arena: Arena<'_>) -> AnnotatedSignature<'_> {
    let (mut signature, i) = (AnnotatedSignature::default(), constant(arena, 0));
    for (classifier, number) in
        [Term::TYPE, i, i, arena.pi(Binder::ARROW, i, i)].into_iter().zip(0..)
    {
        let candidate = Candidate { implicit: 0, classifier, definition: None };
        signature
            .insert(signature.admit(ConstId(number), candidate, arena, &fuel()).unwrap())
            .unwrap();
    }
    signature
}

fn constant(arena: Arena<'_>, number: u32) -> Term<'_> {
    arena.leaf(Head::Const(ConstId(number)))
}

fn fuel() -> Fuel {
    Fuel::new(Budget::default())
}

#[test]
fn a_theory_grows_only_after_all_constants_and_never_shrinks() {
    let bump = Bump::new();
    let (arena, mut signature) = (Arena(&bump), signature(Arena(&bump)));
    // From 0 on, `i`, `a` and `b` would be read as `bool`, `true` and `false`.
    for first in (0..4).map(ConstId) {
        assert_eq!(
            signature.use_domain(Extension::Booleans, first, arena),
            Err(Refusal::Misplaced)
        );
    }
    assert!(signature.theory().is_none());

    assert_eq!(signature.use_domain(Extension::Integers, ConstId(4), arena), Ok(()));
    assert!(signature.is_interpreted(ConstId(4)) && !signature.is_interpreted(ConstId(0)));
    assert_eq!(
        signature.use_domain(Extension::OrderedRationals, ConstId(9), arena),
        Err(Refusal::Misplaced)
    );
    assert_eq!(signature.truncate(ConstId(8)), Err(Refusal::Misplaced));
    assert_eq!(signature.truncate(ConstId(9)), Ok(()));
    let [a, b] = [1, 2].map(|number| constant(arena, number).into());
    assert!(!Conversion::new(&signature, arena, &fuel()).equal(a, b));
}

#[test]
fn a_signature_made_without_a_theory_never_gets_one() {
    let bump = Bump::new();
    let mut signature = Signature::default();
    let extended = signature.extend(Extension::Integers.name(), ConstId(0), Arena(&bump));
    assert_eq!(extended, Err(Refusal::Misplaced));
    assert!(signature.theory().is_none());
}

#[test]
fn a_definition_is_lazy_only_if_it_is_strict() {
    let bump = Bump::new();
    let (arena, mut signature) = (Arena(&bump), signature(Arena(&bump)));
    let function = |head, argument| {
        arena
            .lam(Binder::ANONYMOUS, arena.root(Head::Const(ConstId(head)), arena.copy(&[argument])))
    };
    let (dropping, keeping) = (function(3, constant(arena, 1)), function(3, arena.bound(0)));
    let strict =
        |signature: &AnnotatedSignature<'_>, body| Definition::strict(signature, body, &fuel());
    assert!(matches!(strict(&signature, dropping), Err(NotStrict::Argument(0, _))));

    let definitions = [Definition::abbreviation(dropping), strict(&signature, keeping).unwrap()];
    for (definition, number) in definitions.map(Some).into_iter().zip(4..) {
        let candidate =
            Candidate { implicit: 0, classifier: signature[ConstId(3)].classifier, definition };
        signature
            .insert(signature.admit(ConstId(number), candidate, arena, &fuel()).unwrap())
            .unwrap();
    }
    assert_eq!(signature.unfolding(ConstId(4)), Some(Unfolding::Eager));
    assert_eq!(signature.unfolding(ConstId(5)), Some(Unfolding::Lazy));
    assert!(strict(&signature, function(4, arena.bound(0))).is_err(), "below an abbreviation");
    assert!(strict(&signature, function(5, arena.bound(0))).is_ok());
}
