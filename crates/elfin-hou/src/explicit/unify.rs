//! Higher-order unification in λσ and in λs_e, under the strategy that mirrors Huet's algorithm:
//! sections 4 and 5 of de Moura, Ayala-Rincón and Kamareddine.

use super::system::{Decomposition, Pair, System, conjuncts, failure};
use super::{Calculus, Term};
use crate::lambda::Meta;
use crate::log::Log;
use crate::node::{Boxed, Node, Step};
use crate::{Equality, Fueled, Problem, Store};

pub(crate) fn root<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    problem: Problem<'a>,
    equality: Equality,
) -> Fueled<Boxed<'a>> {
    Ok(Box::new(System::<C>::precooked(store, problem, equality)?))
}

/// The metavariable of a flexible-rigid pair, and the pair with that side on the left.
fn flexible_rigid<'a, C: Calculus<'a>>(pair: Pair<'a, C>) -> Option<(&'a Meta<'a>, Pair<'a, C>)> {
    match (pair.left.flexible(), pair.right.flexible()) {
        (Some(meta), None) => Some((meta, pair)),
        (None, Some(meta)) => Some((meta, pair.flipped())),
        _ => None,
    }
}

impl<'a, C: Calculus<'a>> System<'a, C> {
    /// SIMPL: Dec-λ and Dec-App as long as they apply. Says whether they did, or gives the failure.
    fn simpl(&mut self, store: &Store<'a>, log: &mut Log) -> Fueled<Result<bool, Step<'a>>> {
        let (mut waiting, mut new) = (Vec::new(), Vec::new());
        let mut progress = false;
        let mut unread = std::mem::take(&mut self.pairs).into_iter();
        while let Some(pair) = unread.next() {
            let mut is_new = false;
            waiting.push(pair);
            while let Some(pair) = waiting.pop() {
                store.tick()?;
                let (rule, parts) = match pair.decompose(store) {
                    None => {
                        if is_new { &mut new } else { &mut self.pairs }.push(pair);
                        continue;
                    }
                    Some(Decomposition::Bodies(bodies)) => ("Dec-λ", vec![bodies]),
                    Some(Decomposition::Arguments(pairs)) => ("Dec-App", pairs),
                    Some(Decomposition::HeadsDiffer) => {
                        return Ok(Err(failure(store, log, C::FAIL, pair)));
                    }
                    Some(Decomposition::AbstractionAndApplication) => {
                        return Ok(Err(failure(store, log, "Dec-App-λ", pair)));
                    }
                };
                waiting.extend(parts.into_iter().rev());
                (progress, is_new) = (true, true);
                log.watch(store, |log| {
                    let mut all = [&self.pairs, unread.as_slice(), &new].concat();
                    all.extend(waiting.iter().rev());
                    log.rule(rule, conjuncts(store, &all)?)
                });
            }
        }
        self.pairs.append(&mut new);
        Ok(Ok(progress))
    }

    /// Exp-App: a system with `X =? r H₁ … Hₖ` for each `r` in `R_p ∪ R_i` that has the right type.
    ///
    /// Without Eta, `X` need not be atomic, and may also be an abstraction. The rule is then Exp,
    /// or Exp2 if the rigid side is an abstraction, which leaves nothing to imitate.
    fn exp_app(
        &self,
        store: &Store<'a>,
        log: &Log,
        meta: &'a Meta<'a>,
        pair: Pair<'a, C>,
    ) -> Fueled<Vec<(Boxed<'a>, Log)>> {
        let (rule, rigid) = match (pair.right.spine().0, self.equality) {
            (Term::Index(m), Equality::BetaEta) => ("Exp-App", Some(m)),
            (Term::Index(m), Equality::Beta) => ("Exp", Some(m)),
            _ => ("Exp2", None),
        };
        let heads = match pair.left.spine().0 {
            Term::Explicit(operator) => operator.heads(rigid),
            _ => rigid.into_iter().collect(),
        };
        let mut children: Vec<(Boxed<'a>, Log)> = Vec::new();
        for r in heads {
            let Some(domains) = meta.context.at(r).and_then(|ty| ty.arguments_for(meta.ty)) else {
                continue;
            };
            let fresh = domains.iter().map(|&domain| Term::Meta(store.fresh(meta.context, domain)));
            let value = fresh.fold(Term::Index(r), |term, argument| term.app(store, argument));
            let (mut child, mut log) = (self.clone(), log.branch());
            child.replace(store, &mut log, Some(rule), meta, value)?;
            children.push((Box::new(child), log));
        }
        if !meta.ty.domains.is_empty() {
            let (mut child, mut log) = (self.clone(), log.branch());
            child.exp_lambda(store, &mut log, rule, meta)?;
            children.push((Box::new(child), log));
        }
        Ok(children)
    }
}

impl<'a, C: Calculus<'a>> Node<'a> for System<'a, C> {
    /// The main procedure, with MATCH.
    fn step(mut self: Box<Self>, store: &Store<'a>, log: &mut Log) -> Fueled<Step<'a>> {
        self.begin(store, log)?;
        match self.simpl(store, log)? {
            Err(failure) => return Ok(failure),
            Ok(true) => return Ok(Step::Simplified(self)),
            Ok(false) => {}
        }
        let selected =
            (0..).zip(&self.pairs).find_map(|(at, &pair)| Some((at, flexible_rigid(pair)?)));
        let Some((at, (meta, pair))) = selected else {
            return self.solution(store, log).map(Step::Success);
        };
        if self.equality == Equality::BetaEta && !meta.ty.domains.is_empty() {
            self.exp_lambda(store, log, "Exp-λ", meta)?;
            return Ok(Step::Simplified(self));
        }
        let written = self.pairs[at];
        if self.is_cyclic(store, pair)? {
            return Ok(failure(store, log, "rigid occurs check", written));
        }
        self.pairs[at..].rotate_left(1);
        let children = self.exp_app(store, log, meta, pair)?;
        Ok(match children.is_empty() {
            true => failure(store, log, "R_p and R_i are empty", written),
            false => Step::Branches(children),
        })
    }

    fn introduce(&self, store: &Store<'a>, log: &mut Log) -> Fueled<()> {
        System::introduce(self, store, log)
    }
}
