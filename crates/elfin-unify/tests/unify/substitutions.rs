//! The laws of explicit substitutions, held against substitution done eagerly.

use bumpalo::Bump;
use elfin_kernel::{Arena, Binder, Budget, Closure, Fuel, Head, Index, Shape, Spine, Subst, Term};
use elfin_unify::Solver;
use proptest::prelude::*;

use crate::problems::{Kind, Maker, choices, seeded};

/// Replaces the loose index `n` by `value(n, depth)`. All variables are of type `i`.
fn replace<'a>(
    arena: Arena<'a>,
    term: Term<'a>,
    depth: u32,
    value: &dyn Fn(u32, u32) -> Term<'a>,
) -> Term<'a> {
    match term.shape() {
        Shape::Root(Head::Bound(Index(index)), []) if index >= depth => value(index - depth, depth),
        Shape::Root(head, args) => {
            arena.root(head, arena.terms(args.len(), |at| replace(arena, args[at], depth, value)))
        }
        Shape::Lam(binder, body) => arena.lam(binder, replace(arena, body, depth + 1, value)),
        _ => term,
    }
}

/// `term[values]`, where the last value is for index 0.
fn substitute<'a>(arena: Arena<'a>, term: Term<'a>, values: &[Term<'a>]) -> Term<'a> {
    replace(arena, term, 0, &|index, depth| {
        let value = values[values.len() - 1 - index as usize];
        replace(arena, value, 0, &|index, inner| arena.bound(index + inner + depth))
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_substitution_laws_hold(choices in choices()) {
        let (bump, fuel) = (Bump::new(), Fuel::new(Budget::default()));
        let arena = Arena(&bump);
        let mut maker = Maker::new(arena, choices, &[Kind::Object; 3], true);
        let signature = maker.signature();
        let term = maker.object(4);
        let [sigma, tau] = [0; 2].map(|_| arena.terms(3, |_| maker.object(2)));
        let mut solver = Solver::new(&signature, arena, &fuel);
        let params = arena.terms(3, |_| solver.fresh_param(Binder::ANONYMOUS, None));
        let id = Subst::ID.extend(arena, params.into());
        let after = |terms, env| Subst::ID.extend(arena, Spine { terms, env });
        let normal = |closure| format!("{:?}", solver.close_over(closure, params));
        let eager = |term, values| substitute(arena, term, values);

        // M[id] = M
        prop_assert_eq!(normal(term.under(id)), format!("{term:?}"));
        // M[σ], lazily and eagerly
        prop_assert_eq!(normal(term.under(after(sigma, id))), format!("{:?}", eager(term, sigma)));
        // M[σ ∘ τ] = M[σ][τ]
        let composed = term.under(after(sigma, after(tau, id)));
        prop_assert_eq!(normal(composed), format!("{:?}", eager(eager(term, sigma), tau)));
        // (λλλM) N⃗ = M[N⃗], all at once and one at a time
        let function = Closure::from((0..3).fold(term, |body, _| arena.lam(Binder::ANONYMOUS, body)));
        let args = Spine { terms: sigma, env: id };
        let (first, others) = args.split_at(1);
        prop_assert_eq!(normal(function.apply(arena, args)), normal(term.under(after(sigma, id))));
        prop_assert_eq!(normal(function.apply(arena, first).apply(arena, others)), normal(function.apply(arena, args)));
    }

    #[test]
    fn an_index_finds_its_value_however_the_frames_fall(sizes in prop::collection::vec(0..4usize, 0..80)) {
        let bump = Bump::new();
        let (arena, mut env, mut values) = (Arena(&bump), Subst::ID, Vec::new());
        for size in sizes {
            let frame = arena.terms(size, |at| arena.bound((values.len() + at) as u32));
            env = env.extend(arena, frame.into());
            values.extend(frame);
        }
        for (index, &value) in (0..).zip(values.iter().rev()) {
            prop_assert_eq!(env.get(Index(index)).map(|it| it.term), Some(value));
        }
        prop_assert!(env.get(Index(values.len() as u32)).is_none());
    }
}
