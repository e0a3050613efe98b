//! The rules of the report's figure 9, for `X[ξ] =? b` where `b` is no pattern.
//!
//! A subterm `Y[t]` that is no pattern goes through the inversion as it is if all its indices occur
//! in `ξ`, by V2+. Otherwise V2= puts `Y'[ξ]` in its place, and adds `Y[t] =? Y'[ξ]`.
//!
//! As the report has it, V2= can go on for ever, since it turns `X[ξ] =? f X[t]` into the same
//! problem for `Y'`. So, as in the checker's simplifier, `Y'` has a *lineage*: that of `X`, and then
//! `Y`. The rule does not apply if a lineage would have a metavariable twice.

use super::reference::{Applied, Oriented, Reference, as_variable};
use super::sigma::{Closure, Subst, Term, closure, compose, cons};
use super::system::Pair;
use crate::lambda::{Context, Meta};
use crate::log::Log;
use crate::{Fueled, Store, occurs};

/// What to put for a flexible subterm, which is given with its context and the binders above it.
type Image<'v, 'a> = &'v mut dyn FnMut(Term<'a>, Context<'a>, u32) -> Fueled<Term<'a>>;

/// `term`, with an `image` for each outermost flexible subterm that is no pattern.
fn map_non_patterns<'a>(
    store: &Store<'a>,
    term: Term<'a>,
    (context, depth): (Context<'a>, u32),
    image: Image<'_, 'a>,
) -> Fueled<Term<'a>> {
    store.tick()?;
    Ok(match term {
        Term::Lam(&domain, &body) => {
            let inside = (context.with(store, domain), depth + 1);
            map_non_patterns(store, body, inside, image)?.lam(store, domain)
        }
        Term::App(&function, &argument) => {
            map_non_patterns(store, function, (context, depth), image)?
                .app(store, map_non_patterns(store, argument, (context, depth), image)?)
        }
        Term::Explicit(_) if as_variable(store, term)?.is_none() => image(term, context, depth)?,
        _ => term,
    })
}

/// Definition 4: whether the index `k` occurs in a normal term.
fn mentions<'a>(store: &Store<'a>, term: Term<'a>, k: u32) -> Fueled<bool> {
    store.tick()?;
    Ok(match term {
        Term::Index(n) => n == k,
        Term::Meta(_) => true,
        Term::Lam(_, &body) => mentions(store, body, k + 1)?,
        Term::App(&function, &argument) => {
            mentions(store, function, k)? || mentions(store, argument, k)?
        }
        Term::Explicit(Closure(_, subst)) => {
            let (entries, n) = subst.entries().expect("the term is normal");
            entries.into_iter().try_fold(k > n, |found, it| Ok(found || mentions(store, it, k)?))?
        }
    })
}

/// `Y'[ξ]` for a new `Y'`, in the place of `part`. That stands in `context`, under `depth` binders,
/// on the other side from `X[ξ]`.
fn stand_in<'a>(
    store: &Store<'a>,
    equation: &Oriented<'a>,
    part: Term<'a>,
    (context, depth): (Context<'a>, u32),
) -> Fueled<(&'a Meta<'a>, Term<'a>)> {
    let mut xi = match equation.pair.left {
        Term::Explicit(Closure(_, &xi)) => xi,
        _ => Subst::Shift(0),
    };
    for _ in 0..depth {
        xi = cons(store, Term::Index(1), compose(store, xi, Subst::Shift(1))?);
    }
    let inner = equation.meta.context.with_all(store, context.newest(depth as usize));
    let meta = store.fresh(inner, part.flexible().expect("the part is flexible").ty);
    Ok((meta, closure(store, Term::Meta(meta), xi).normalise(store)?.long(store, context)?))
}

impl<'a> Reference<'a> {
    /// Applies a rule to the equation numbered `at`, which is not between patterns.
    pub(super) fn simplify_constraint(
        &mut self,
        store: &Store<'a>,
        log: &mut Log,
        at: usize,
    ) -> Fueled<Applied> {
        let pair = self.system.pairs[at];
        if pair.left == pair.right {
            self.system.pairs.remove(at);
            self.system.note(store, log, "a trivial equation");
            return Ok(Applied::Yes);
        }
        let Some(equation) = self.orientations(store, at)?.pop() else { return Ok(Applied::No) };
        let Oriented { meta, pair, .. } = equation;
        let top = (pair.context, 0);

        // No index of the equation's context occurs in what stands for the other parts here.
        let beyond = pair.context.iter().count() as u32 + 1;
        let pattern = map_non_patterns(store, pair.right, top, &mut |_, _, depth| {
            Ok(Term::Index(beyond + depth))
        })?;
        if let applied @ (Applied::Yes | Applied::Failure(_)) =
            self.prune(store, log, &equation.subst, pattern)?
        {
            return Ok(applied);
        }
        if occurs::refutes(store, pair.sides(), std::iter::once(pair.sides()))? {
            return Ok(Applied::Failure("Occur-check"));
        }

        let lineage_of =
            |meta: &Meta<'a>| self.lineages.get(&meta.id).cloned().unwrap_or(vec![meta.id]);
        let (lineage, mut stand_ins, mut added) = (lineage_of(meta), Vec::new(), Vec::new());
        let mut is_stuck = false;
        let right = map_non_patterns(store, pair.right, top, &mut |part, context, depth| {
            let mut is_obstacle = part.metas(store)?.contains(&meta);
            for k in equation.subst.missing() {
                is_obstacle = is_obstacle || mentions(store, part, k + depth)?;
            }
            let awaited = part.flexible().and_then(|it| lineage_of(it).pop());
            let awaited =
                awaited.filter(|it| pair.right.flexible().is_none() && !lineage.contains(it));
            is_stuck |= is_obstacle && awaited.is_none();
            let Some(awaited) = awaited.filter(|_| is_obstacle && !is_stuck) else {
                return Ok(part);
            };
            let (new, right) = stand_in(store, &equation, part, (context, depth))?;
            stand_ins.push((new.id, [&lineage[..], &[awaited]].concat()));
            added.push(Pair { context, left: part, right });
            Ok(right)
        })?;

        if is_stuck || pattern.metas(store)?.contains(&meta) {
            return Ok(Applied::No);
        } else if !added.is_empty() {
            self.lineages.extend(stand_ins);
            self.system.pairs[at] = Pair { right, ..pair };
            self.system.pairs.extend(added);
            self.system.note(store, log, "V2=");
        } else if pair.left == Term::Meta(meta) {
            self.system.pairs.remove(at);
            self.system.replace(store, log, None, meta, pair.right)?;
        } else {
            self.invert(store, log, "Invert, by V2+", &equation)?;
        }
        Ok(Applied::Yes)
    }
}
