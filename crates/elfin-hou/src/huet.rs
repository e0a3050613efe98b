//! Huet's algorithm, as in section 3 of de Moura, Ayala-Rincón and Kamareddine.
//!
//! An equation keeps its abstractors, and a node remembers the incremental substitutions on its
//! path, which are composed only at a success leaf.

use crate::lambda::{Context, Head, Meta, Term, Type};
use crate::log::Log;
use crate::node::{Boxed, Node, Step};
use crate::{Equality, Equation, Fueled, List, Problem, Solution, Store, occurs};

#[derive(Clone)]
struct Huet<'a> {
    unknowns: &'a [&'a Meta<'a>],
    equality: Equality,
    equations: Vec<Equation<'a>>,
    path: List<'a, (&'a Meta<'a>, Term<'a>)>,
}

/// The outline `λB₁ … λB_width. head …` of an incremental substitution.
struct Heading<'a> {
    width: usize,
    head: Head<'a>,
    rule: &'static str,
}

pub(crate) fn root<'a>(
    store: &Store<'a>,
    problem: Problem<'a>,
    equality: Equality,
) -> Fueled<Boxed<'a>> {
    let Problem { unknowns, equations, .. } = problem.under(store, equality)?;
    let (equations, path) = (equations.to_vec(), List::default());
    Ok(Box::new(Huet { unknowns, equality, equations, path }))
}

fn is_rigid_rigid(equation: &Equation) -> bool {
    equation.sides().iter().all(|side| side.flexible().is_none())
}

/// The flexible side's metavariable, that side, and the rigid one.
fn flexible_rigid<'a>(equation: &Equation<'a>) -> Option<(&'a Meta<'a>, Term<'a>, Term<'a>)> {
    match (equation.left.flexible(), equation.right.flexible()) {
        (Some(meta), None) => Some((meta, equation.left, equation.right)),
        (None, Some(meta)) => Some((meta, equation.right, equation.left)),
        _ => None,
    }
}

/// SIMPL: an equivalent problem without rigid-rigid equations, or an equation whose headings differ.
fn simpl<'a>(
    store: &Store<'a>,
    equations: Vec<Equation<'a>>,
) -> Fueled<Result<Vec<Equation<'a>>, Equation<'a>>> {
    let (mut waiting, mut simplified): (Vec<_>, Vec<_>) =
        equations.into_iter().partition(is_rigid_rigid);
    waiting.reverse();
    while let Some(equation @ Equation { left, right }) = waiting.pop() {
        store.tick()?;
        if !is_rigid_rigid(&equation) {
            simplified.push(equation);
        } else if left.depth() != right.depth() || left.head != right.head {
            return Ok(Err(equation));
        } else {
            let abstracted = |arg| Ok(store.abstraction(equation.left.binders, arg));
            for (&left, &right) in left.args.iter().zip(right.args).rev() {
                waiting.push(Equation { left, right }.map(abstracted)?);
            }
        }
    }
    Ok(Ok(simplified))
}

/// The imitation rule, for a flexible side with `given` arguments and `extra` fewer abstractors
/// than `rigid`. Without η, a value may leave its last arguments where they are.
fn imitations<'a>(
    equality: Equality,
    given: usize,
    extra: usize,
    rigid: Term<'a>,
) -> Vec<Heading<'a>> {
    if matches!(rigid.head, Head::Bound(index) if index as usize > extra) {
        return Vec::new();
    }
    let least = if equality == Equality::Beta && extra == 0 { 0 } else { given + extra };
    let heading = |width| Heading { width, head: rigid.head, rule: "imitation" };
    (least..=given + extra).map(heading).collect()
}

/// The projection rule, onto each of the `given` arguments, under as many abstractors as may be.
fn projections<'a>(equality: Equality, given: usize, extra: usize) -> Vec<Heading<'a>> {
    let least = if equality == Equality::Beta { 1 } else { given };
    let onto = |width: usize| {
        let head = move |argument| Head::Bound((width - argument) as u32);
        (0..width.min(given)).map(move |at| Heading { width, head: head(at), rule: "projection" })
    };
    (least..=given + extra).flat_map(onto).collect()
}

impl<'a> Huet<'a> {
    /// `λB⃗. head (H₁ B⃗) … (Hₘ B⃗)` with new `Hᵢ`, if some `m` gives it the type `ty`.
    fn incremental(
        &self,
        store: &Store<'a>,
        ty: Type<'a>,
        &Heading { width, head, .. }: &Heading<'a>,
    ) -> Fueled<Option<Term<'a>>> {
        let binders = &ty.domains[..width];
        let head_type = head.type_in(Context::default().with_all(store, binders.iter().copied()));
        let Some(domains) = head_type.and_then(|found| found.arguments_for(ty.after(width))) else {
            return Ok(None);
        };
        let bare = |index| Ok(store.term(&[], Head::Bound(index), &[]));
        let variables = match self.equality {
            Equality::BetaEta => store.variables(binders)?,
            Equality::Beta => store.map((1..=width as u32).rev(), bare)?,
        };
        let args = store.map(domains, |&domain| {
            let fresh = Head::Meta(store.fresh(Context::default(), store.arrow(binders, domain)));
            match self.equality {
                Equality::BetaEta => store.expand(fresh, variables, domain),
                Equality::Beta => Ok(store.term(&[], fresh, variables)),
            }
        })?;
        Ok(Some(store.term(binders, head, args)))
    }

    /// MATCH: a problem for each imitation and projection that `flexible =? rigid` allows.
    fn matching(
        &self,
        store: &Store<'a>,
        log: &Log,
        (meta, flexible, rigid): (&'a Meta<'a>, Term<'a>, Term<'a>),
    ) -> Fueled<Vec<(Boxed<'a>, Log)>> {
        let mut children: Vec<(Boxed<'a>, Log)> = Vec::new();
        // A substitution never takes an abstractor away.
        let Some(extra) = rigid.binders.len().checked_sub(flexible.binders.len()) else {
            return Ok(children);
        };
        let mut headings = imitations(self.equality, flexible.args.len(), extra, rigid);
        headings.extend(projections(self.equality, flexible.args.len(), extra));
        for heading in headings {
            let Some(value) = self.incremental(store, meta.ty, &heading)? else { continue };
            let image = |head| Ok((head == Head::Meta(meta)).then_some(value));
            let equations =
                self.equations.iter().map(|pair| pair.map(|side| store.replace(side, image)));
            let equations = equations.collect::<Fueled<_>>()?;
            let child = Self { equations, path: self.path.with(store, (meta, value)), ..*self };
            let mut log = log.branch();
            log.watch(store, |log| {
                let (name, value) = (store.spell(meta.name), store.show(value)?);
                log.rule(format!("{} {name} := {value}", heading.rule), child.conjuncts(store)?)
            });
            children.push((Box::new(child), log));
        }
        Ok(children)
    }

    /// Whether the rigid occurs check refutes `flexible =? rigid`.
    fn is_cyclic(&self, store: &Store<'a>, flexible: Term<'a>, rigid: Term<'a>) -> Fueled<bool> {
        if !rigid.open {
            return Ok(false);
        }
        let long = |term| match self.equality {
            Equality::BetaEta => Ok(term),
            Equality::Beta => store.long(Context::default(), term),
        };
        let equations = self.equations.iter().map(|pair| Ok(pair.map(long)?.sides()));
        let equations = equations.collect::<Fueled<Vec<_>>>()?;
        occurs::refutes(store, [long(flexible)?, long(rigid)?], equations.into_iter())
    }

    fn conjuncts(&self, store: &Store<'a>) -> Fueled<Vec<String>> {
        self.equations.iter().map(|equation| equation.show(store)).collect()
    }

    /// The composition of the substitutions from the root to this node.
    fn solution(&self, store: &Store<'a>) -> Fueled<Solution<'a>> {
        let path = self.path.iter().map(|(meta, value)| (meta.id, value)).collect();
        let values = store.map(self.unknowns, |&meta| {
            let unknown = match self.equality {
                Equality::BetaEta => store.flexible(meta)?,
                Equality::Beta => store.term(&[], Head::Meta(meta), &[]),
            };
            store.resolve(unknown, &path)
        })?;
        Solution::new(store, self.equality, self.unknowns, values, &self.equations)
    }
}

impl<'a> Node<'a> for Huet<'a> {
    /// The main procedure.
    fn step(mut self: Box<Self>, store: &Store<'a>, log: &mut Log) -> Fueled<Step<'a>> {
        let failure = |log: &mut Log, reason: &str, equation: Equation<'a>| {
            Ok(log.failure(store, || Ok(format!("{reason} in {}", equation.show(store)?))))
        };
        if self.equations.iter().any(is_rigid_rigid) {
            match simpl(store, std::mem::take(&mut self.equations))? {
                Ok(equations) => self.equations = equations,
                Err(clash) => return failure(log, "SIMPL: the headings differ", clash),
            }
            log.watch(store, |log| log.rule("SIMPL", self.conjuncts(store)?));
            return Ok(Step::Simplified(self));
        }
        let mut numbered = self.equations.iter().enumerate();
        let Some((at, pair)) = numbered.find_map(|(at, pair)| Some((at, flexible_rigid(pair)?)))
        else {
            return self.solution(store).map(Step::Success);
        };
        let selected = self.equations[at];
        if self.is_cyclic(store, pair.1, pair.2)? {
            return failure(log, "rigid occurs check", selected);
        }
        // The equation goes to the back, so that one that would fail is not passed over for ever.
        self.equations[at..].rotate_left(1);
        let children = self.matching(store, log, pair)?;
        match children.is_empty() {
            true => failure(log, "MATCH: nothing to imitate or project", selected),
            false => Ok(Step::Branches(children)),
        }
    }

    fn introduce(&self, store: &Store<'a>, log: &mut Log) -> Fueled<()> {
        log.rule("problem", self.conjuncts(store)?)
    }
}
