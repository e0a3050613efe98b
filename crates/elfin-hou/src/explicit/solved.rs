//! Reading a solution off a solved form, with the Anti rules that lead back to the λ-calculus.

use rustc_hash::FxHashMap;

use super::precook::context;
use super::system::{Origin, Pair, Paper, System, conjuncts};
use super::{Calculus, Term, back_cook};
use crate::lambda::{Context, Meta};
use crate::log::Log;
use crate::{Equation, Fueled, Problem, Solution, Store, Written};

/// Values for metavariables, which may mention one another.
type Values<'a, C> = FxHashMap<u32, Term<'a, C>>;

fn graft_all<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    term: Term<'a, C>,
    values: &Values<'a, C>,
) -> Fueled<Term<'a, C>> {
    term.graft(store, &mut |meta| {
        values.get(&meta.id).map(|&value| graft_all(store, value, values)).transpose()
    })
}

/// Anti-Exp-λ: `X =? Y[↑] 1` for a new `Γ ⊢ Y : A → B`. Requires `A.Γ ⊢ X : B`.
fn anti_exp_lambda<'a, C: Calculus<'a>>(
    store: &Store<'a>,
    meta: &'a Meta<'a>,
) -> (&'a Meta<'a>, Term<'a, C>) {
    let outer = meta.context.without(1).expect("the context is not empty");
    let raised = store.fresh(outer, store.arrow(&meta.context.newest(1), meta.ty));
    (raised, Term::Explicit(C::lifting(store, Term::Meta(raised), 1)).app(store, Term::Index(1)))
}

/// Anti-Dec-λ: `A.Γ ⊢ a =? b` becomes `Γ ⊢ λ_A. a =? λ_A. b`. Requires a context that is not empty.
fn anti_dec_lambda<'a, C: Calculus<'a>>(store: &Store<'a>, pair: Pair<'a, C>) -> Pair<'a, C> {
    let (domain, context) =
        pair.context.at(1).zip(pair.context.without(1)).expect("it is not empty");
    Pair { context, left: pair.left.lam(store, domain), right: pair.right.lam(store, domain) }
}

/// How many types `context` has in front of the constants of `problem`.
fn locals(problem: Problem<'_>, context: Context<'_>) -> usize {
    context.iter().count() - problem.constants.len()
}

impl<'a, C: Calculus<'a>> System<'a, C> {
    /// The solution that the solved equations give. Requires the others to be flexible-flexible.
    pub fn solution(&self, store: &Store<'a>, log: &mut Log) -> Fueled<Solution<'a>> {
        match self.origin {
            Origin::Precooked(problem) => self.way_back(store, log, problem),
            Origin::Direct { unknowns, .. } => {
                let mut written = Written::default();
                for Pair { left, right, .. } in self.solved_form(store, unknowns)? {
                    written.bindings.push((left.show(store)?, right.show(store)?));
                }
                let open = self.pairs.iter().filter(|pair| pair.left != pair.right);
                written.constraints = open.map(|pair| pair.show(store)).collect::<Fueled<_>>()?;
                Ok(Solution::grafting(written))
            }
        }
    }

    /// `X =? a` for each of `unknowns` that is solved, where no variable of `a` is.
    fn solved_form(
        &self,
        store: &Store<'a>,
        unknowns: &[&'a Meta<'a>],
    ) -> Fueled<Vec<Pair<'a, C>>> {
        let values: Values<'a, C> =
            self.solved.iter().map(|(meta, value)| (meta.id, value)).collect();
        let solved = unknowns.iter().filter(|meta| values.contains_key(&meta.id));
        let equation = |&meta: &&'a Meta<'a>| {
            let (context, left) = (meta.context, Term::Meta(meta));
            let right = self.normalise(store, context, graft_all(store, left, &values)?)?;
            Ok(Pair { context, left, right })
        };
        solved.map(equation).collect()
    }

    /// The solved form, as a pre-unifier in the λ-calculus.
    fn way_back(
        &self,
        store: &Store<'a>,
        log: &mut Log,
        problem: Problem<'a>,
    ) -> Fueled<Solution<'a>> {
        let context = context(store, problem.constants);
        let unknowns =
            store.map(problem.unknowns, |&&meta| Ok(store.alloc(Meta { context, ..meta })))?;
        let solved = self.solved_form(store, unknowns)?;
        let equations = [&solved[..], &self.pairs].concat();

        let (mut raised, mut steps) = (Values::default(), Vec::new());
        for side in equations.iter().flat_map(|pair| pair.sides()) {
            for mut meta in side.metas(store)? {
                while !raised.contains_key(&meta.id) && locals(problem, meta.context) > 0 {
                    store.tick()?;
                    let (outer, value) = anti_exp_lambda(store, meta);
                    raised.insert(meta.id, value);
                    steps.push((std::mem::replace(&mut meta, outer), value));
                }
            }
        }
        log.watch(store, |log| self.note_way_back(store, log, problem, equations, &steps));

        let back = |term| {
            let term = self.normalise(store, context, graft_all(store, term, &raised)?)?;
            back_cook(store, problem.constants, term)
        };
        let mut solved = solved.iter().peekable();
        let values = store.map(unknowns, |&meta| {
            let own = solved.next_if(|pair| pair.left == Term::Meta(meta));
            back(own.map_or(Term::Meta(meta), |pair| pair.right))
        })?;
        let constraints = store.map(&self.pairs, |&pair| {
            let count = locals(problem, pair.context);
            let closed = (0..count).fold(pair, |pair, _| anti_dec_lambda(store, pair));
            Ok(Equation { left: back(closed.left)?, right: back(closed.right)? })
        })?;
        Solution::new(store, self.equality, problem.unknowns, values, constraints)
    }

    /// Notes the `steps` of Anti-Exp-λ on the solved form `pairs`, and then those of Anti-Dec-λ.
    fn note_way_back(
        &self,
        store: &Store<'a>,
        log: &mut Log,
        problem: Problem<'a>,
        pairs: Vec<Pair<'a, C>>,
        steps: &[(&'a Meta<'a>, Term<'a, C>)],
    ) -> Fueled<()> {
        let is_local = |pair: &Pair<'a, C>| locals(problem, pair.context) > 0;
        let has_solved = pairs.len() > self.pairs.len();
        if has_solved && (self.paper == Paper::Patterns || !steps.is_empty()) {
            log.rule("solved form", conjuncts(store, &pairs)?)?;
        }
        let mut shown = self.clone();
        shown.pairs = pairs;
        for &(meta, value) in steps {
            let rule = format!("Anti-Exp-λ {} := {}", store.spell(meta.name), value.show(store)?);
            let [mut grafted, mut normal] = shown.grafted(store, meta, value)?;
            if self.shows_each_rule(log) {
                let added = Pair { context: meta.context, left: Term::Meta(meta), right: value };
                for pairs in [&mut shown.pairs, &mut grafted, &mut normal] {
                    pairs.push(added);
                }
                log.rule(rule, conjuncts(store, &shown.pairs)?)?;
                log.rule("Replace", conjuncts(store, &grafted)?)?;
                self.note_normalisation(store, log, &grafted, &normal)?;
            } else {
                log.rule(rule, conjuncts(store, &normal)?)?;
            }
            shown.pairs = normal;
        }
        while let Some(pair) = shown.pairs.iter_mut().find(|pair| is_local(pair)) {
            *pair = anti_dec_lambda(store, *pair);
            log.rule("Anti-Dec-λ", conjuncts(store, &shown.pairs)?)?;
        }
        Ok(())
    }
}
