//! The clauses that axiomatise equality and substitution: section 5 of the paper.

pub(super) mod definite;
pub(super) mod harrop;

use indexmap::IndexMap;

use self::definite::Surroundings;
use self::harrop::{Polarity, highest_order};
use super::formula::{Formula, Predicate, Purpose, Side, Variable};
use crate::lambda::{Constant, Context, Term, Type};
use crate::{Equality, Fueled, Problem, Store};

/// An Lλ program, with goals to prove from it.
pub struct Program<'s, 'a> {
    pub(super) store: &'s Store<'a>,
    pub(super) predicates: IndexMap<(Purpose, Type<'a>), Predicate<'a>>,
    /// The clauses, each with its name.
    pub clauses: Vec<(&'a str, Formula<'a>)>,
    /// The goals.
    pub goals: Vec<Formula<'a>>,
    /// Whether the result of one substitution may be copied by another, which takes order 3.
    pub(super) recopies: bool,
    /// Whether it is to be run by a search that keeps to the order of premises, and suspends none.
    pub(super) is_depth_first: bool,
}

impl<'s, 'a> Program<'s, 'a> {
    /// The translation of the hereditary Harrop `clauses` and `goals` over `constants`.
    pub fn translate(
        store: &'s Store<'a>,
        constants: &[&'a Constant<'a>],
        clauses: &[(&str, Formula<'a>)],
        goals: &[Formula<'a>],
    ) -> Fueled<Self> {
        let formulas = clauses.iter().map(|&(_, clause)| clause).chain(goals.iter().copied());
        let mut program = Self::new(store, constants, highest_order(store, formulas)?)?;
        for &(name, clause) in clauses {
            program.add(name, clause)?;
        }
        for &goal in goals {
            program.ask(goal)?;
        }
        Ok(program)
    }

    /// `∀Z. eq Z Z ⊃ ∃X⃗. eq M N ∧ …`, translated, over at least the constants of `problem`.
    pub fn unifying(
        store: &'s Store<'a>,
        constants: &[&'a Constant<'a>],
        problem: Problem<'a>,
    ) -> Fueled<Self> {
        let order = problem.unknowns.iter().map(|unknown| unknown.ty.order()).max();
        let mut program = Self::new(store, constants, order.unwrap_or(0))?;
        for equation in problem.under(store, Equality::BetaEta)?.equations {
            let ty = store.type_of(Context::default(), equation.left)?;
            let equal = program.equal(ty.expect("a problem is well typed"))?;
            program.ask(Formula::atom(store, equal, &equation.sides()))?;
        }
        Ok(program)
    }

    /// `C_Σ`, the clause `⟦c, c⟧` of each constant, for variables of at most this `order`.
    pub(super) fn new(
        store: &'s Store<'a>,
        constants: &[&'a Constant<'a>],
        order: u32,
    ) -> Fueled<Self> {
        let (predicates, clauses, goals) = Default::default();
        let mut program =
            Self { store, predicates, clauses, goals, recopies: order >= 3, is_depth_first: false };
        for constant in constants {
            let term = store.rigid(constant)?;
            let clause = program.copy_formula(term, term)?;
            program.add(&format!("copy/{}", store.spell(constant.name)), clause)?;
        }
        Ok(program)
    }

    fn add(&mut self, name: &str, clause: Formula<'a>) -> Fueled<()> {
        let clause = self.restrict(clause, Polarity::Clause, Default::default())?;
        self.clauses.push((self.store.name(name), clause));
        Ok(())
    }

    fn ask(&mut self, goal: Formula<'a>) -> Fueled<()> {
        let goal = self.restrict(goal, Polarity::Goal, Default::default())?;
        self.goals.push(goal);
        Ok(())
    }

    /// The predicate for `purpose` at `ty`, and whether this is its first use.
    fn predicate(&mut self, purpose: Purpose, ty: Type<'a>) -> (Predicate<'a>, bool) {
        let store = self.store;
        if let Some(&known) = self.predicates.get(&(purpose, ty)) {
            return (known, false);
        }
        let number = 1 + self.predicates.values().filter(|known| known.purpose == purpose).count();
        let (name, domains) = match purpose {
            Purpose::Copy => (format!("copy-{ty}"), vec![ty, ty]),
            Purpose::Subst => {
                (format!("subst{number}"), [&[ty], ty.domains, &[ty.result()]].concat())
            }
            Purpose::Equal | Purpose::Given => (format!("eq{number}"), vec![ty, ty]),
        };
        let predicate = Predicate { purpose, ..Predicate::new(store, &name, &domains) };
        self.predicates.insert((purpose, ty), predicate);
        (predicate, true)
    }

    /// `⟦t, s : σ⟧`: `copy t s` at an atomic type, and otherwise `∀x ∀u. ⟦x, u⟧ ⊃ ⟦t x, s u⟧`.
    /// Requires η-long terms, whose abstractors then tell `σ`.
    pub fn copy_formula(&mut self, t: Term<'a>, s: Term<'a>) -> Fueled<Formula<'a>> {
        let store = self.store;
        store.tick()?;
        let Some(&domain) = t.binders.first() else {
            let ty = t.head.type_in(Context::default()).expect("the term has no free index");
            return Ok(Formula::atom(store, self.predicate(Purpose::Copy, ty.result()).0, &[t, s]));
        };
        let [x, u] = [Side::Source, Side::Image].map(|side| Variable::on(store, side, domain));
        let (source, image) = (x.term(store)?, u.term(store)?);
        let premise = self.copies(x, image)?;
        let rest = self.copy_formula(store.apply(t, &[source])?, store.apply(s, &[image])?)?;
        Ok(rest.given(store, premise).for_all(store, u).for_all(store, x))
    }

    /// `⟦source, image⟧`.
    pub(super) fn copies(&mut self, source: Variable<'a>, image: Term<'a>) -> Fueled<Formula<'a>> {
        let meaning = self.copy_formula(source.term(self.store)?, image)?;
        Ok(Formula::Copies { source, image, meaning: self.store.alloc(meaning) })
    }

    /// `substⁿ` for functions of type `ty`, which has the one clause
    /// `(∀x₁. ⟦x₁, T₁⟧ ⊃ … ⊃ ⟦M x₁ … xₙ, S⟧) ⊃ substⁿ M T₁ … Tₙ S`. Where a `Tᵢ` is a function,
    /// that is not in Lλ, and its translation calls `subst` at the type of `Tᵢ`.
    pub(super) fn subst(&mut self, ty: Type<'a>) -> Fueled<Predicate<'a>> {
        let (store, (subst, is_new)) = (self.store, self.predicate(Purpose::Subst, ty));
        if is_new {
            let variables = |side, types| store.map(types, |&ty| Ok(Variable::on(store, side, ty)));
            let (outer, sources) =
                (variables(Side::Image, subst.domains)?, variables(Side::Source, ty.domains)?);
            let args = store.map(outer, |variable| variable.term(store))?;
            let applied = store.apply(args[0], store.map(sources, |x| x.term(store))?)?;
            let mut body = self.copy_formula(applied, args[args.len() - 1])?;
            for (&x, image) in sources.iter().zip(&args[1..]).rev() {
                body = body.given(store, self.copies(x, image)?).for_all(store, x);
            }
            let clause = Formula::atom(store, subst, args).given(store, body);
            let clause = outer.iter().rfold(clause, |clause, &v| clause.for_all(store, v));
            let name = format!("{}/apply", subst.name);
            // From order 3 on, the inner call copies a function, which must have its value by then.
            if self.is_depth_first && ty.order() >= 3 {
                let clause = self.definite(clause, Surroundings::default())?;
                self.clauses.push((store.name(&name), clause));
            } else {
                self.add(&name, clause)?;
            }
        }
        Ok(subst)
    }

    /// `eq` at `ty`, which has the one clause `∀Z. eq Z Z`.
    fn equal(&mut self, ty: Type<'a>) -> Fueled<Predicate<'a>> {
        let (store, (equal, is_new)) = (self.store, self.predicate(Purpose::Equal, ty));
        if is_new {
            let z = Variable::new(store, ty);
            let clause = Formula::atom(store, equal, &[z.term(store)?; 2]).for_all(store, z);
            self.add(&format!("{}/refl", equal.name), clause)?;
        }
        Ok(equal)
    }
}
