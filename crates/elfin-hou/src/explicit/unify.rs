//! Higher-order unification in λσ and in λs_e, under the strategy that mirrors Huet's algorithm:
//! sections 4 and 5 of de Moura, Ayala-Rincón and Kamareddine.

use super::system::{Decomposition, Pair, System};
use super::{Calculus, Term};
use crate::lambda::Meta;
use crate::search::{Boxed, Node, Step};
use crate::{Equality, Fueled, Problem, Store};

pub(crate) fn root<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    problem: Problem<'a>,
    equality: Equality,
) -> Fueled<Boxed<'a>> {
    Ok(Box::new(System::<C>::new(store, problem, equality)?))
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
    /// SIMPL: Dec-λ and Dec-App as long as they apply. Says whether they did, or which rule failed.
    fn simpl(&mut self, store: &Store<'a>) -> Fueled<Result<bool, &'static str>> {
        let (mut waiting, mut new) = (Vec::new(), Vec::new());
        let mut progress = false;
        for pair in std::mem::take(&mut self.pairs) {
            let mut place = &mut self.pairs;
            waiting.push(pair);
            while let Some(pair) = waiting.pop() {
                store.tick()?;
                match pair.decompose(store) {
                    None => {
                        place.push(pair);
                        continue;
                    }
                    Some(Decomposition::Bodies(bodies)) => waiting.push(bodies),
                    Some(Decomposition::Arguments(pairs)) => {
                        waiting.extend(pairs.into_iter().rev())
                    }
                    Some(Decomposition::HeadsDiffer) => return Ok(Err("Dec-Fail")),
                    Some(Decomposition::AbstractionAndApplication) => return Ok(Err("Dec-App-λ")),
                }
                (progress, place) = (true, &mut new);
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
        meta: &'a Meta<'a>,
        pair: Pair<'a, C>,
    ) -> Fueled<Vec<Boxed<'a>>> {
        let (rule, rigid) = match (pair.right.spine().0, self.equality) {
            (Term::Index(m), Equality::BetaEta) => ("Exp-App", Some(m)),
            (Term::Index(m), Equality::Beta) => ("Exp", Some(m)),
            _ => ("Exp2", None),
        };
        let heads = match pair.left.spine().0 {
            Term::Explicit(operator) => operator.heads(rigid),
            _ => rigid.into_iter().collect(),
        };
        let mut children: Vec<Boxed<'a>> = Vec::new();
        for r in heads {
            let Some(domains) = meta.context.at(r).and_then(|ty| ty.arguments_for(meta.ty)) else {
                continue;
            };
            let fresh = domains.iter().map(|&domain| Term::Meta(store.fresh(meta.context, domain)));
            let value = fresh.fold(Term::Index(r), |term, argument| term.app(store, argument));
            let mut child = self.clone();
            child.replace(store, rule, meta, value)?;
            children.push(Box::new(child));
        }
        if !meta.ty.domains.is_empty() {
            let mut child = self.clone();
            child.exp_lambda(store, rule, meta)?;
            children.push(Box::new(child));
        }
        Ok(children)
    }
}

impl<'a, C: Calculus<'a>> Node<'a> for System<'a, C> {
    /// The main procedure, with MATCH.
    fn step(mut self: Box<Self>, store: &Store<'a>) -> Fueled<Step<'a>> {
        match self.simpl(store)? {
            Err(rule) => return Ok(Step::Failure(rule)),
            Ok(true) => {
                self.note("Dec-λ, Dec-App");
                return Ok(Step::Simplified(self));
            }
            Ok(false) => {}
        }
        let selected =
            (0..).zip(&self.pairs).find_map(|(at, &pair)| Some((at, flexible_rigid(pair)?)));
        let Some((at, (meta, pair))) = selected else {
            return self.solution(store).map(Step::Success);
        };
        if self.equality == Equality::BetaEta && !meta.ty.domains.is_empty() {
            self.exp_lambda(store, "Exp-λ", meta)?;
            return Ok(Step::Simplified(self));
        }
        self.pairs[at..].rotate_left(1);
        let children = self.exp_app(store, meta, pair)?;
        Ok(match children.is_empty() {
            true => Step::Failure("R_p and R_i are empty"),
            false => Step::Branches(children),
        })
    }

    fn cause(&self, store: &Store<'a>) -> Fueled<String> {
        System::cause(self, store)
    }

    fn conjuncts(&self, store: &Store<'a>) -> Fueled<Vec<String>> {
        System::conjuncts(self, store)
    }
}
