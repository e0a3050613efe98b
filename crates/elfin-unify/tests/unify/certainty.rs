//! A clash is "impossible" only if the solver has considered every instance.

use bumpalo::Bump;
use elfin_domains::Extension;
use elfin_kernel::{Arena, Binder, Budget, ConstId, Fuel, Head, Shape, Term};
use elfin_unify::{AnnotatedSignature, Origin, Outcome, Solver, Symmetry};

const INTEGER: Head = Head::Const(ConstId(0));
const PLUS: Head = Head::Const(ConstId(2));

fn with_integers(test: impl for<'a> Fn(Solver<'a>, Term<'a>)) {
    let (bump, fuel) = (Bump::new(), Fuel::new(Budget::default()));
    let (arena, mut signature) = (Arena(&bump), AnnotatedSignature::default());
    signature.use_domain(Extension::Integers, ConstId(0), arena).unwrap();
    test(Solver::new(&signature, arena, &fuel), arena.leaf(INTEGER));
}

/// What comes of `X x y = x + y` after `X x y = X y x`. Together they have a solution.
fn symmetric_sum<'a>(mut solver: Solver<'a>, integer: Term<'a>) -> Outcome<'a> {
    let arena = solver.arena;
    let [x, y] = [(); 2].map(|()| solver.fresh_param(Binder::ANONYMOUS, Some(integer.into())));
    let straight = solver.fresh_hole(Binder::ANONYMOUS, integer.into(), arena.copy(&[x, y]).into());
    let Shape::Root(hole, _) = straight.shape() else { panic!("a hole of atomic type") };
    let swapped = arena.root(hole, arena.copy(&[y, x]));
    assert!(!solver.unify(straight.into(), swapped.into(), Origin(0)).has_failed());
    solver.unify(straight.into(), arena.root(PLUS, arena.copy(&[x, y])).into(), Origin(1))
}

#[test]
fn by_default_a_symmetric_solution_is_kept() {
    with_integers(|solver, integer| {
        assert!(matches!(symmetric_sum(solver, integer), Outcome::Solved));
    });
}

#[test]
fn a_clash_after_a_guess_refutes_nothing() {
    with_integers(|mut solver, integer| {
        solver.symmetry = Symmetry::Ignored;
        assert!(matches!(symmetric_sum(solver, integer), Outcome::Mismatch(_)));
    });
}

#[test]
fn a_clash_with_a_rigid_hole_refutes_nothing() {
    with_integers(|mut solver, integer| {
        let hole = solver.fresh_hole(Binder::ANONYMOUS, integer.into(), Default::default()).into();
        let [a, b] = [(); 2].map(|()| solver.fresh_free(Binder::ANONYMOUS, Some(integer.into())));
        let [a, b] = [a, b].map(|free| solver.arena.leaf(Head::Free(free)).into());
        let frozen = solver.freezing(1, |solver| solver.unify(hole, a, Origin(0)));
        assert!(matches!(frozen, Outcome::Mismatch(_)));
        assert!(matches!(solver.unify(hole, a, Origin(0)), Outcome::Solved));
        assert!(solver.unify(hole, b, Origin(0)).is_impossible());
    });
}
