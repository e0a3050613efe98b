//! Sequents `Σ; P ⊢ G`, and the rules of proposition 1 that take a goal apart.
//!
//! A formula is never rewritten. It goes with an environment that gives each quantified variable
//! its new constant or its logic variable, and only the arguments of an atom are instantiated.

use super::formula::{Formula, Predicate, Side, Variable};
use crate::lambda::{Constant, Context, Head, Term};
use crate::{Fueled, List, Store};

/// What the quantified variables stand for.
pub(super) type Env<'a> = List<'a, (&'a Constant<'a>, Term<'a>)>;

/// `term`, with what its variables stand for in `env`.
pub(super) fn instantiate<'a>(store: &Store<'a>, env: Env<'a>, term: Term<'a>) -> Fueled<Term<'a>> {
    store.replace(term, |head| {
        let Head::Const(constant) = head else { return Ok(None) };
        Ok(env.iter().find(|(variable, _)| *variable == constant).map(|(_, value)| value))
    })
}

/// A member of `|P|`, before its variables are instantiated: `∀variables. premises ⊃ predicate args`.
#[derive(Clone, Copy)]
pub(super) struct Clause<'a> {
    pub name: &'a str,
    pub env: Env<'a>,
    pub variables: List<'a, Variable<'a>>,
    pub premises: List<'a, Formula<'a>>,
    pub predicate: &'a Predicate<'a>,
    pub args: &'a [Term<'a>],
}

/// `Σ; P`, without the constants of the signature.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope<'a> {
    /// The constants that universal goals brought in.
    pub constants: List<'a, Variable<'a>>,
    pub clauses: List<'a, &'a Clause<'a>>,
    /// What the assumptions `⟦x, t⟧` among the clauses copy each `x` to.
    pub images: Env<'a>,
}

impl<'a> Scope<'a> {
    /// The scope with `formula` as a clause. Requires no positive `∨` or `∃` in it.
    pub fn assume(
        mut self,
        store: &Store<'a>,
        mut name: &'a str,
        formula: Formula<'a>,
        env: Env<'a>,
    ) -> Fueled<Self> {
        let mut waiting = vec![(formula, List::default(), List::default())];
        while let Some((formula, variables, premises)) = waiting.pop() {
            store.tick()?;
            match formula {
                Formula::Atom(predicate, args) => {
                    let clause = Clause { name, env, variables, premises, predicate, args };
                    self.clauses = self.clauses.with(store, store.alloc(clause));
                }
                Formula::And(a, b) => {
                    waiting.extend([b, a].map(|&part| (part, variables, premises)))
                }
                Formula::Implies(&goal, &rest) => {
                    waiting.push((rest, variables, premises.with(store, goal)))
                }
                Formula::All(x, &rest) => waiting.push((rest, variables.with(store, x), premises)),
                Formula::Copies { source, image, meaning } => {
                    if let Head::Const(source) = instantiate(store, env, source.term(store)?)?.head
                    {
                        self.images =
                            self.images.with(store, (source, instantiate(store, env, image)?));
                        name = store.text(&format!("the clause for {}", store.spell(source.name)));
                    }
                    waiting.push((*meaning, variables, premises));
                }
                Formula::Or(..) | Formula::Exists(..) => unreachable!("a clause is definite"),
            }
        }
        Ok(self)
    }

    /// `env`, with a new logic variable for `variable`, raised over the constants that it may mention.
    pub fn raise(self, store: &Store<'a>, env: Env<'a>, variable: Variable<'a>) -> Fueled<Env<'a>> {
        let mut visible = self.constants.newest(usize::MAX);
        visible.retain(|local| variable.side != Side::Image || local.side != Side::Source);
        let domains: Vec<_> = visible.iter().map(|local| local.constant.ty).collect();
        let ty = variable.constant.ty;
        let meta = Head::Meta(store.fresh(Context::default(), store.arrow(&domains, ty)));
        let value = store.expand(meta, store.map(visible, |local| local.term(store))?, ty)?;
        Ok(env.with(store, (variable.constant, value)))
    }
}

/// A goal that takes a choice to prove.
#[derive(Clone, Copy)]
pub(super) enum Succedent<'a> {
    Atom(&'a Predicate<'a>, &'a [Term<'a>]),
    Or([&'a Formula<'a>; 2], Env<'a>),
}

/// `scope ⊢ goal`.
#[derive(Clone, Copy)]
pub(super) struct Sequent<'a> {
    pub scope: Scope<'a>,
    pub goal: Succedent<'a>,
    /// The flexible-rigid goals above this one that have the same scope, as they stood then.
    pub ancestors: List<'a, &'a [Term<'a>]>,
}

/// Adds to `sequents` what it takes to prove `formula` in `scope`.
pub(super) fn decompose<'a>(
    store: &Store<'a>,
    (scope, ancestors): (Scope<'a>, List<'a, &'a [Term<'a>]>),
    (formula, env): (Formula<'a>, Env<'a>),
    sequents: &mut Vec<Sequent<'a>>,
) -> Fueled<()> {
    store.tick()?;
    let here = (scope, ancestors);
    let (place, rest) = match formula {
        Formula::Atom(predicate, args) => {
            let goal =
                Succedent::Atom(predicate, store.map(args, |arg| instantiate(store, env, arg))?);
            sequents.push(Sequent { scope, goal, ancestors });
            return Ok(());
        }
        Formula::Or(left, right) => {
            sequents.push(Sequent { scope, goal: Succedent::Or([left, right], env), ancestors });
            return Ok(());
        }
        Formula::And(&first, &second) => {
            decompose(store, here, (first, env), sequents)?;
            (here, (second, env))
        }
        Formula::Copies { meaning, .. } => (here, (*meaning, env)),
        Formula::Exists(variable, &body) => (here, (body, scope.raise(store, env, variable)?)),
        Formula::Implies(&clause, &body) => {
            ((scope.assume(store, "an assumption", clause, env)?, List::default()), (body, env))
        }
        Formula::All(variable, &body) => {
            let new = Variable::on(store, variable.side, variable.constant.ty);
            let scope = Scope { constants: scope.constants.with(store, new), ..scope };
            (
                (scope, List::default()),
                (body, env.with(store, (variable.constant, new.term(store)?))),
            )
        }
    };
    decompose(store, place, rest, sequents)
}
