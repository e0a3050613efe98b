//! The types of a `%block` never enter the signature, and the kernel checks them all the same.

use bumpalo::Bump;
use elfin_elab::{Declared, Failure, Names, Reconstruction, Scope};
use elfin_kernel::{Arena, Budget, Fuel, Term};
use elfin_syntax::{DeclarationId, DeclarationKind, FileId, Interner, Span, parse_module};
use elfin_unify::{AnnotatedSignature, Candidate};

/// Reconstructs the block in `text` at position 1, among the types `a`, `b` and `c`, which are
/// numbered in that order and said to stand at `positions`.
fn reconstruct(text: &str, positions: [usize; 3]) -> Result<(), Failure> {
    let (bump, interner, fuel) = (Bump::new(), &Interner::new(), &Fuel::new(Budget::default()));
    let (arena, mut names, mut signature) =
        (Arena(&bump), Names::default(), AnnotatedSignature::default());
    for (name, position) in ["a", "b", "c"].into_iter().zip(positions) {
        let (symbol, position) = (Some(interner.intern(name)), DeclarationId::from_index(position));
        let id =
            names.declare(Declared { symbol, span: Span::default(), position, is_block: false });
        let family = Candidate { implicit: 0, classifier: Term::TYPE, definition: None };
        signature.insert(signature.admit(id, family, arena, fuel).unwrap()).unwrap();
    }
    let module = &parse_module(FileId(0), text, interner);
    let DeclarationKind::Block(block) = &module.declarations[0].kind else { panic!("{text}") };
    let position = DeclarationId::from_index(1);
    let scope = Scope { signature: &signature, names: &names, interner, position };
    let job = Reconstruction {
        scope,
        module,
        span: module.declarations[0].span,
        arena,
        fuel,
        eager: None,
    };
    job.closed_telescope(&[&block.some[..], &block.block].concat(), arena).map(drop)
}

/// Reconstruction has no known fault, so a damaged table of names stands in for one: it lets the
/// block name a constant whose number is out of sight, which only the kernel notices.
#[test]
fn the_kernel_refuses_a_block_that_reconstruction_lets_through() {
    for text in ["%block l : block {x:c}.", "%block l : some {x:c -> c} block {y:c}."] {
        reconstruct(text, [0, 0, 0]).unwrap();
        match reconstruct(text, [2, 2, 0]) {
            Err(Failure::Reported(diagnostic)) => assert_eq!(diagnostic.code, "internal-error"),
            other => panic!("{text}: {other:?}"),
        }
    }
}
