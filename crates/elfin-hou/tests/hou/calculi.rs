//! The rewrite rules and typing of λσ and λs_e, precooking, and the translations T and L.

use std::cell::RefCell;
use std::collections::BTreeSet;

use bumpalo::Bump;
use elfin_hou::explicit::reference::{Occurrence, PatternSubst, occurrences};
use elfin_hou::explicit::se::{self, Operator};
use elfin_hou::explicit::sigma::{self, Closure, Subst, closure, compose};
use elfin_hou::explicit::translate::{l, t};
use elfin_hou::explicit::{Calculus, Term, back_cook, precook};
use elfin_hou::lambda::{Context, Type};
use elfin_hou::{Fueled, Store};

use crate::sample::{Choices, Unknowns, sample};
use crate::sketch::Sketch;

fn phi<'a>(store: &Store<'a>, k: u32, i: u32, term: se::Term<'a>) -> se::Term<'a> {
    Term::Explicit(Operator::Phi(k, i, store.alloc(term)))
}

fn sigma<'a>(store: &Store<'a>, term: se::Term<'a>, i: u32, value: se::Term<'a>) -> se::Term<'a> {
    Term::Explicit(Operator::Sigma(store.alloc(term), i, store.alloc(value)))
}

/// Runs `test` with a store, a context of twelve atomic types, and the unknowns `X`, `Y`, `A`, `B`.
fn example(
    test: impl for<'a> Fn(&Store<'a>, Context<'a>, [&'a elfin_hou::lambda::Meta<'a>; 4]) -> Fueled<()>,
) {
    let bump = Bump::new();
    let mut sketch = Sketch::new(&bump, "X : i. Y : i. A : i. B : i.");
    let types = [sketch.ty("i"); 12];
    let context = Context::default().with_all(&sketch.store, types);
    test(&sketch.store, context, sketch.unknowns.try_into().unwrap()).unwrap();
}

#[test]
fn composition_joins_the_two_ways_to_reduce_a_redex_under_a_substitution() {
    example(|store, _, [x, y, a, _]| {
        let s = Subst::of(store, [Term::Meta(a)], 2);
        let function: sigma::Term = Term::Meta(x).lam(store, x.ty);
        let redex_first = closure(store, function.app(store, Term::Meta(y)), s);
        let subst_first = closure(store, function, s).app(store, closure(store, Term::Meta(y), s));
        for term in [redex_first, subst_first] {
            assert_eq!(term.normalise(store)?.show(store)?, "X[Y[A·↑^2]·A·↑^2]");
        }
        Ok(())
    });
}

#[test]
fn a_pattern_substitution_has_a_right_inverse() {
    example(|store, context, _| {
        let s = Subst::of(store, [1, 3, 4].map(Term::Index), 5);
        let inverse = PatternSubst::new(store, s)?.unwrap().right_inverse(store, context, context);
        assert_eq!(inverse.show(store)?, "1·H1·2·3·H2·↑^3");
        assert_eq!(compose(store, s, inverse)?, Subst::Shift(0));
        assert!(PatternSubst::new(store, inverse)?.is_none());
        for other in [[1, 1], [1, 6]] {
            assert!(
                PatternSubst::new(store, Subst::of(store, other.map(Term::Index), 5))?.is_none()
            );
        }
        Ok(())
    });
}

#[test]
fn a_term_is_in_the_image_of_a_shift_unless_1_occurs_in_it() {
    example(|store, context, [x, ..]| {
        let under_lambda = Term::Index(2).lam(store, x.ty);
        assert_eq!(occurrences(store, under_lambda, 1)?.unwrap(), [Occurrence::Rigid]);
        assert_eq!(occurrences(store, under_lambda, 2)?.unwrap(), []);
        assert_eq!(occurrences(store, Term::Meta(x), 7)?.unwrap(), [Occurrence::Flexible(x, 7)]);

        let [inside, outside] = [2, 1].map(|head| Term::Index(head).app(store, Term::Index(3)));
        assert_eq!(occurrences(store, outside, 1)?.unwrap(), [Occurrence::Rigid]);
        assert_eq!(occurrences(store, inside, 1)?.unwrap(), []);
        let shift = PatternSubst::new(store, Subst::Shift(1))?.unwrap();
        let preimage = closure(store, inside, shift.right_inverse(store, context, context));
        assert_eq!(preimage.normalise(store)?.show(store)?, "1 2");
        Ok(())
    });
}

#[test]
fn example_2_reads_a_skeleton_off_a_term() {
    example(|store, _, [x, _, a, b]| {
        let inner =
            phi(store, 5, 2, phi(store, 7, 3, sigma(store, Term::Meta(x), 9, Term::Meta(a))));
        let term = phi(store, 1, 4, sigma(store, inner, 3, Term::Meta(b)));
        assert_eq!(term.normalise(store)?, term);
        let Term::Explicit(operator) = term else { unreachable!() };
        let name = |operator| match operator {
            Operator::Sigma(_, i, _) => format!("σ^{i}"),
            Operator::Phi(k, i, _) => format!("φ^{i}_{k}"),
        };
        assert_eq!(
            Vec::from_iter(operator.skeleton().map(name)),
            ["φ^4_1", "σ^3", "φ^2_5", "φ^3_7", "σ^9"]
        );
        Ok(())
    });
}

#[test]
fn example_3_imitates_the_index_6_by_4_in_both_calculi() {
    example(|store, _, [x, _, a, b]| {
        let inner = sigma(store, phi(store, 7, 3, Term::Meta(x)), 5, Term::Meta(a));
        let term = phi(store, 1, 4, sigma(store, inner, 3, Term::Meta(b)));
        let image = t(store, term)?.normalise(store)?;
        assert_eq!(image.show(store)?, "X[1·5·B[↑^5]·6·A[↑^6]·7·8·↑^10]");
        let (Term::Explicit(operator), Term::Explicit(closure)) = (term, image) else {
            unreachable!()
        };
        assert_eq!(operator.heads(Some(6)), [4, 5, 3]);
        assert!(closure.heads(Some(6)).contains(&4));
        assert_eq!(closure.1.entries().unwrap().0[3], Term::Index(6));
        Ok(())
    });
}

#[test]
fn typing_refuses_an_operator_that_does_not_fit_its_context() {
    example(|store, context, [x, ..]| {
        let inner = Term::Meta(store.fresh(context.without(2).unwrap(), x.ty));
        for (i, fits) in [(3, true), (2, false), (20, false)] {
            let term = phi(store, 0, i, inner);
            assert_eq!(term.type_of(store, context)?.is_some(), fits);
            assert_eq!(t(store, term)?.type_of(store, context)?.is_some(), fits);
        }
        Ok(())
    });
}

/// A λs_e-term of type `ty` in `context`, with redexes and operators anywhere.
fn random_se<'a>(
    store: &Store<'a>,
    choices: &mut Choices,
    (context, ty): (Context<'a>, Type<'a>),
    depth: u32,
) -> se::Term<'a> {
    let length = context.iter().count();
    let other = [ty.result(), store.arrow(&[ty.result()], ty.result())][choices.below(3) / 2];
    let (kept, dropped) = (choices.below(length + 1), choices.below(3));
    let (kept, dropped) = (kept as u32, dropped.min(length - kept) as u32);
    let form = if depth == 0 { choices.below(2) } else { choices.below(8) };
    let indices: Vec<_> =
        (1..).zip(context.iter()).filter(|it| it.1 == ty).map(|it| it.0).collect();
    let mut part = |context, ty| random_se(store, choices, (context, ty), depth - 1);
    match form {
        2 => part(context, store.arrow(&[other], ty)).app(store, part(context, other)),
        3 | 4 => {
            let subject = part(context.splice(store, kept, 0, Some(other)).unwrap(), ty);
            sigma(store, subject, kept + 1, part(context.without(kept).unwrap(), other))
        }
        5 | 6 => phi(
            store,
            kept,
            dropped + 1,
            part(context.splice(store, kept, dropped, None).unwrap(), ty),
        ),
        7 if !ty.domains.is_empty() => {
            part(context.with(store, ty.domains[0]), ty.after(1)).lam(store, ty.domains[0])
        }
        0 if !indices.is_empty() => Term::Index(choices.among(&indices)),
        _ => Term::Meta(store.fresh(context, ty)),
    }
}

#[test]
fn t_and_l_keep_types_and_normal_forms() {
    let reduced = sample(400, |sketch, choices| {
        let types = ["i", "i -> i", "i", "(i -> i) -> i"].map(|text| sketch.ty(text));
        let (store, ty) = (&sketch.store, choices.among(&types));
        let context = Context::default().with_all(store, types);
        let term = random_se(store, choices, (context, ty), 4);
        let (normal, image) = (term.normalise(store).unwrap(), t(store, term).unwrap());
        let normal_image = image.normalise(store).unwrap();
        let (back, long) = (l(store, normal_image).unwrap(), normal.long(store, context).unwrap());
        for term in [term, normal, back, long, l(store, image).unwrap()] {
            assert_eq!(term.type_of(store, context), Ok(Some(ty)));
        }
        for term in [image, normal_image] {
            assert_eq!(term.type_of(store, context), Ok(Some(ty)));
        }
        for term in [normal, back] {
            assert_eq!(t(store, term).unwrap().normalise(store), Ok(normal_image));
        }
        assert_eq!(normal.normalise(store), Ok(normal));
        let contracted = normal_image.eta(store);
        assert_eq!(normal_image.long(store, context).unwrap().eta(store), contracted);
        assert_eq!(t(store, long).unwrap().normalise(store).unwrap().eta(store), contracted);
        normal != term
    });
    assert!(reduced >= 150, "only {reduced} terms had a redex");
}

#[test]
fn exp_app_offers_every_index_that_can_give_the_rigid_head() {
    let flexible = sample(400, |sketch, choices| {
        let (ty, store) = (sketch.ty("i"), &sketch.store);
        let context = Context::default().with_all(store, [ty; 5]);
        let term = random_se(store, choices, (context, ty), 4).normalise(store).unwrap();
        let (Term::Explicit(operator), Some(meta)) = (term, term.flexible()) else { return false };
        let image = t(store, term).unwrap().normalise(store).unwrap();
        for (r, _) in (1..).zip(meta.context.iter()) {
            let grafted = term.graft(store, &mut |x| Ok((x == meta).then_some(Term::Index(r))));
            if let Term::Index(m) = grafted.unwrap().normalise(store).unwrap() {
                assert!(operator.heads(Some(m)).contains(&r));
                assert!(!matches!(image, Term::Explicit(it) if !it.heads(Some(m)).contains(&r)));
            }
        }
        true
    });
    assert!(flexible >= 50, "only {flexible} terms were flexible");
}

#[test]
fn precooking_keeps_types_commutes_with_t_and_has_an_inverse() {
    sample(100, |sketch, choices| {
        let (ty, store, constants) = (sketch.ty("i -> j -> i"), &sketch.store, &sketch.constants);
        let term = sketch.random_term(choices, (Context::default(), ty), Unknowns::Anywhere, 3);
        let context = Context::default().with_all(store, constants.iter().map(|it| it.ty));
        let first = precook::<Closure>(store, constants, term).unwrap();
        let second = precook::<Operator>(store, constants, term).unwrap();
        assert_eq!(first.type_of(store, context), Ok(Some(ty)));
        assert_eq!(t(store, second), Ok(first));
        assert_eq!(l(store, first), Ok(second));
        for back in [back_cook(store, constants, first), back_cook(store, constants, second)] {
            assert_eq!(store.equal(back.unwrap(), term), Ok(true));
        }
        true
    });
}

/// The end of the rewriting of `term`, one step at a time. The rules are added to `rules`.
fn rewritten<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    mut term: Term<'a, C>,
    rules: &RefCell<BTreeSet<&'static str>>,
) -> Term<'a, C> {
    while let Some((rule, next)) = term.rewrite(store).unwrap() {
        rules.borrow_mut().extend(rule);
        term = next;
    }
    term
}

#[test]
fn the_single_steps_reach_the_normal_form_and_use_each_rule_of_the_tables() {
    let (of_se, of_sigma) = Default::default();
    sample(400, |sketch, choices| {
        let types = ["i", "i -> i", "i", "(i -> i) -> i"].map(|text| sketch.ty(text));
        let (store, ty) = (&sketch.store, choices.among(&types));
        let term = random_se(store, choices, (Context::default().with_all(store, types), ty), 4);
        let image = t(store, term).unwrap();
        assert_eq!(Ok(rewritten(store, term, &of_se)), term.normalise(store));
        assert_eq!(Ok(rewritten(store, image, &of_sigma)), image.normalise(store));
        true
    });
    // All but Eta.
    assert_eq!(of_sigma.borrow().len(), 13, "{of_sigma:?}");
    assert_eq!(of_se.borrow().len(), 13, "{of_se:?}");
}
