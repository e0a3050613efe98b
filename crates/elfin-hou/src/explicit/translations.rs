//! A problem in each of the calculi, as text: precooking, and the translations T and L.

use super::precook::{context, de_bruijn};
use super::se::Operator;
use super::sigma::Closure;
use super::system::{Origin, Pair, Paper, System, conjuncts, show_context};
use super::translate::{l, t};
use super::{Calculus, Term};
use crate::lambda::{Context, Meta};
use crate::log::Log;
use crate::tree::MOST_STEPS;
use crate::{Detail, Equality, Fueled, Problem, Store};

/// The lines that `write` makes, after the `heading`.
fn lines(
    store: &Store<'_>,
    mut heading: Vec<String>,
    detail: Detail,
    write: impl FnOnce(&mut Log) -> Fueled<()>,
) -> Vec<String> {
    let mut log = Log::new(MOST_STEPS, detail == Detail::Rewrites);
    log.watch(store, write);
    heading.extend(log.lines.iter().map(|line| line.text()));
    heading.extend(log.is_cut.then(|| "… and so on".to_owned()));
    heading
}

/// Notes the normal form of `pairs`, if they have another, and returns it.
fn normal_form<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    log: &mut Log,
    pairs: &[Pair<'a, C>],
) -> Fueled<Vec<Pair<'a, C>>> {
    let normal = pairs.iter().map(|pair| pair.map(|side| side.normalise(store)));
    let normal = normal.collect::<Fueled<Vec<_>>>()?;
    if pairs.iter().zip(&normal).any(|(pair, normal)| pair.sides() != normal.sides()) {
        if log.shows_rewrites {
            pairs.iter().try_for_each(|it| it.note_rewrites(store, log, Paper::Correspondence))?;
        }
        log.rule(format!("{}-normal form", C::NAME), conjuncts(store, &normal)?)?;
    }
    Ok(normal)
}

/// Notes the image of `pairs` under the translation `name`, and its normal form.
fn translation<'a, C: Calculus<'a>, D: Calculus<'a>>(
    store: &Store<'a>,
    log: &mut Log,
    pairs: &[Pair<'a, C>],
    name: &str,
    translate: fn(&Store<'a>, Term<'a, C>) -> Fueled<Term<'a, D>>,
) -> Fueled<()> {
    let images = pairs.iter().map(|pair| pair.map(|side| translate(store, side)));
    let images = images.collect::<Fueled<Vec<_>>>()?;
    log.rule(format!("{name}, to {}", D::NAME), conjuncts(store, &images)?)?;
    normal_form(store, log, &images).map(drop)
}

/// `problem` in de Bruijn notation, its precooking to each calculus, and the translation of each of
/// those to the other calculus.
pub fn precookings<'a>(store: &Store<'a>, problem: Problem<'a>, equality: Equality) -> Vec<String> {
    let heading = vec![format!("Γ = {}", Origin::Precooked(problem).context(store))];
    lines(store, heading, Detail::Rules, |log| {
        let (constants, mut pairs) = (problem.constants, Vec::<Pair<'a, Closure<'a>>>::new());
        for equation in problem.under(store, equality)?.equations {
            let [left, right] = equation.sides().map(|side| de_bruijn(store, constants, side));
            pairs.push(Pair { context: context(store, constants), left: left?, right: right? });
        }
        log.rule("de Bruijn notation", conjuncts(store, &pairs)?)?;
        let pairs = System::<Closure>::precooked(store, problem, equality)?.pairs;
        log.rule("precooking, to λσ", conjuncts(store, &pairs)?)?;
        translation(store, log, &pairs, "L", l)?;
        let pairs = System::<Operator>::precooked(store, problem, equality)?.pairs;
        log.rule("precooking, to λs_e", conjuncts(store, &pairs)?)?;
        translation(store, log, &pairs, "T", t)
    })
}

/// The sorts of a problem that was posed in a calculus, and its normal form there, translated.
pub(super) fn of_direct<'a, C: Calculus<'a>, D: Calculus<'a>>(
    store: &Store<'a>,
    (context, unknowns): (Context<'a>, &[&'a Meta<'a>]),
    pairs: &[Pair<'a, C>],
    detail: Detail,
    name: &str,
    translate: fn(&Store<'a>, Term<'a, C>) -> Fueled<Term<'a, D>>,
) -> Vec<String> {
    let mut heading = vec![format!("Γ = {}", show_context(context))];
    let sort = |it: &&Meta<'a>| {
        format!("{} ⊢ {} : {}", show_context(it.context), store.spell(it.name), it.ty)
    };
    heading.extend(unknowns.iter().take(MOST_STEPS).map(sort));
    lines(store, heading, detail, |log| {
        log.rule(format!("problem, in {}", C::NAME), conjuncts(store, pairs)?)?;
        let normal = normal_form(store, log, pairs)?;
        translation(store, log, &normal, name, translate)
    })
}
