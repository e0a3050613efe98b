//! Reading a signature as a program of hereditary Harrop formulas, for Miller's section 6.
//!
//! A family is a *sort* if variables or arguments range over it, and then its constants make terms.
//! Any other family is a predicate, and its constants are clauses: `{x:A}` is `∀`, and `->` is `⊃`.
//! Nothing is erased here, since that would change the answers: a sort must have no indices.

use elfin_kernel::{self as kernel, Binder, Closure, ConstId, Exhausted, Shape, Sort, View};
use elfin_unify::Solver;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Erasure, Inexpressible};
use crate::copy::{Formula, HarropClause, HarropProgram, Predicate, Variable};
use crate::lambda::{Head, Type};
use crate::{Equality, Store};

/// A part of a program.
#[derive(Clone, Copy)]
pub enum Item<'t> {
    /// A family, a constant or a definition.
    Constant(ConstId),
    /// A definition that search uses as a clause.
    Clause(ConstId),
    /// A goal under a quantifier for each of its `unknowns`, from this `line`.
    #[allow(missing_docs)]
    Query { goal: kernel::Term<'t>, unknowns: u32, line: usize },
}

/// Why a signature is no hereditary Harrop program.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// Terms range over this family, which has indices.
    DependentSort(ConstId),
    /// This family is a predicate, and is defined as another.
    DefinedPredicate(ConstId),
    /// It mentions a constraint domain, or is too large.
    Inexpressible(Inexpressible),
}

impl From<Inexpressible> for Obstacle {
    fn from(cause: Inexpressible) -> Self {
        Self::Inexpressible(cause)
    }
}

impl From<Exhausted> for Obstacle {
    fn from(limit: Exhausted) -> Self {
        Inexpressible::Limit(limit).into()
    }
}

type Read<T> = Result<T, Obstacle>;

/// How the symbols of a signature are written.
pub trait Spelling {
    /// The name of a constant in the source.
    fn constant(&self, id: ConstId) -> &str;
    /// Whether a later constant has the same name.
    fn is_shadowed(&self, id: ConstId) -> bool;
    /// The name of a variable, if it has one.
    fn variable(&self, binder: Binder) -> Option<&str>;
}

/// A program in Lλ.
pub struct Translation {
    /// A signature that stands on its own.
    pub text: String,
    /// The names that it has kept for sorts, terms and predicates.
    pub declared: FxHashSet<String>,
}

/// The translation of `items` to Lλ. An error has the number of its item, unless the
/// whole is too large.
pub fn translate<'t>(
    store: &Store<'_>,
    solver: &mut Solver<'t>,
    items: &[Item<'t>],
    spelling: &dyn Spelling,
) -> Result<Translation, (Option<usize>, Obstacle)> {
    let sorts = sorts(store, solver, items)?;
    let (erasure, (program, predicates, declared, taken, used, queries)) =
        (Erasure::new(store, Equality::BetaEta), Default::default());
    let mut reader = Reader {
        erasure,
        solver,
        spelling,
        sorts,
        program,
        predicates,
        declared,
        taken,
        used,
        queries,
    };
    for pass in [Reader::declare, Reader::read] {
        for (number, &item) in items.iter().enumerate() {
            let outcome = pass(&mut reader, item);
            let outcome = reader.solver.fuel.check().map_err(Obstacle::from).and(outcome);
            outcome.map_err(|obstacle| (Some(number), obstacle))?;
        }
    }
    let text = reader.program.translated(store).map_err(|limit| (None, limit.into()))?;
    Ok(Translation { text, declared: reader.declared })
}

/// The family that a type ends in, through any definitions.
fn target<'t>(solver: &Solver<'t>, classifier: kernel::Term<'t>) -> Option<ConstId> {
    let mut parts = solver.domains(classifier);
    parts.by_ref().for_each(drop);
    if let Shape::Root(kernel::Head::Const(family), _) = parts.rest.shape() {
        Some(family)
    } else {
        None
    }
}

/// The families that the arguments of predicates, the variables and the arguments of constants of
/// other sorts range over.
fn sorts<'t>(
    store: &Store<'_>,
    solver: &Solver<'t>,
    items: &[Item<'t>],
) -> Result<FxHashSet<ConstId>, (Option<usize>, Obstacle)> {
    // A type, whether it is that of terms or else a formula, and the number of its item.
    let mut waiting = Vec::new();
    let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (number, &item) in items.iter().enumerate().rev() {
        match item {
            Item::Query { goal, .. } => waiting.push((goal, false, number)),
            Item::Clause(id) => waiting.push((solver.signature[id].classifier, false, number)),
            Item::Constant(id) => match solver.signature[id] {
                kernel::Constant { definition: Some(_), .. } => {}
                kernel::Constant { sort: Sort::Family, classifier, .. } => {
                    waiting.extend(solver.domains(classifier).map(|(_, it)| (it, true, number)));
                }
                kernel::Constant { classifier, .. } => {
                    waiting.push((classifier, false, number));
                    members
                        .entry(target(solver, classifier))
                        .or_default()
                        .push((classifier, true, number));
                }
            },
        }
    }
    let mut sorts = FxHashSet::default();
    while let Some((ty, is_of_terms, number)) = waiting.pop() {
        store.tick().map_err(|limit| (Some(number), limit.into()))?;
        let part =
            |(binder, domain): (Binder, _)| (domain, is_of_terms || binder.is_dependent(), number);
        waiting.extend(solver.domains(ty).map(part));
        let Some(family) = target(solver, ty) else { continue };
        if solver.signature.is_interpreted(family) {
            return Err((Some(number), Inexpressible::Foreign.into()));
        }
        if is_of_terms && sorts.insert(family) {
            if solver.domains(solver.signature[family].classifier).next().is_some() {
                return Err((Some(number), Obstacle::DependentSort(family)));
            }
            waiting.extend(members.remove(&Some(family)).unwrap_or_default());
        }
    }
    Ok(sorts)
}

struct Reader<'r, 's, 'a, 't> {
    erasure: Erasure<'s, 'a>,
    solver: &'r mut Solver<'t>,
    spelling: &'r dyn Spelling,
    sorts: FxHashSet<ConstId>,
    program: HarropProgram<'a>,
    /// A sort is among them too, since LF may search for its terms.
    predicates: FxHashMap<ConstId, Predicate<'a>>,
    /// The names of all but the clauses.
    declared: FxHashSet<String>,
    /// The names of the variables of the clause that is being read.
    taken: FxHashSet<String>,
    /// The symbols that occur in the atoms so far.
    used: FxHashSet<u32>,
    queries: usize,
}

/// A name for `head` that no later constant takes away.
fn unshadowed(spelling: &dyn Spelling, head: kernel::Head) -> String {
    match head {
        kernel::Head::Const(id) if spelling.is_shadowed(id) => {
            format!("{}'{}", spelling.constant(id), id.0)
        }
        kernel::Head::Const(id) => spelling.constant(id).to_owned(),
        _ => unreachable!("each variable is named at its quantifier"),
    }
}

impl<'a, 't> Reader<'_, '_, 'a, 't> {
    fn simple_type(&mut self, ty: kernel::Term<'t>) -> Read<Type<'a>> {
        let spelling = self.spelling;
        Ok(self.erasure.eraser(self.solver, &mut |it| unshadowed(spelling, it)).simple_type(ty)?)
    }

    fn term(&mut self, term: Closure<'t>, ty: Type<'a>) -> Read<crate::lambda::Term<'a>> {
        let spelling = self.spelling;
        Ok(self.erasure.eraser(self.solver, &mut |it| unshadowed(spelling, it)).term(term, ty)?)
    }

    /// Whether `ty` is made of sorts alone.
    fn is_of_terms(&self, ty: kernel::Term<'t>) -> bool {
        self.solver.fuel.tick()
            && target(self.solver, ty).is_some_and(|family| self.sorts.contains(&family))
            && self.solver.domains(ty).all(|(_, domain)| self.is_of_terms(domain))
    }

    /// Declares `item`, unless it is a clause, a query or a definition that no query can mention.
    fn declare(&mut self, item: Item<'t>) -> Read<()> {
        let (Item::Constant(id) | Item::Clause(id)) = item else { return Ok(()) };
        let (store, spelling, head) = (self.erasure.store, self.spelling, kernel::Head::Const(id));
        let kernel::Constant { classifier, definition, sort, .. } = self.solver.signature[id];
        let name = unshadowed(spelling, head);
        let mut names = |head| unshadowed(spelling, head);
        match (sort, definition) {
            (Sort::Family, Some(_)) => return Ok(()),
            (Sort::Family, None) if self.sorts.contains(&id) => {
                let sort = self.erasure.eraser(self.solver, &mut names).atomic(Some(id));
                self.program.sorts.push(sort);
                self.predicates.insert(id, Predicate::named(sort.target, &[]));
            }
            (Sort::Family, None) => {
                let domains = self.solver.domains(classifier).map(|(_, it)| self.simple_type(it));
                let predicate = Predicate::new(store, &name, &domains.collect::<Read<Vec<_>>>()?);
                self.program.predicates.push(predicate);
                self.predicates.insert(id, predicate);
            }
            (Sort::Object, _) if !self.is_of_terms(classifier) => return Ok(()),
            (Sort::Object, None) => {
                if let (Head::Const(constant), _) =
                    self.erasure.eraser(self.solver, &mut names).symbol(head)?
                {
                    self.program.constants.push(constant);
                }
            }
            (Sort::Object, Some(definition)) => {
                let ty = self.simple_type(classifier)?;
                let body = self.term(definition.into(), ty)?;
                self.program.abbreviations.push((store.name(&name), ty, body));
            }
        }
        self.declared.insert(name);
        Ok(())
    }

    /// Reads `item`, if it is a clause or a query.
    fn read(&mut self, item: Item<'t>) -> Read<()> {
        let store = self.erasure.store;
        self.taken.clear();
        let id = match item {
            Item::Query { goal, unknowns, line } => return self.query(goal, unknowns, line),
            Item::Constant(id) if self.solver.signature[id].definition.is_some() => return Ok(()),
            Item::Constant(id) | Item::Clause(id) => id,
        };
        let kernel::Constant { classifier, sort, .. } = self.solver.signature[id];
        if sort == Sort::Object && !self.is_of_terms(classifier) {
            // Nothing mentions a clause, so it may shadow another.
            let name = self.spelling.constant(id);
            let name =
                if self.declared.contains(name) { store.name(name) } else { store.reserve(name) };
            let formula = self.formula(classifier.into())?;
            self.program.clauses.push(HarropClause { name, formula, query: None });
        }
        Ok(())
    }

    /// `∀X⃗. goal ⊃ query X⃗`, for a new predicate, whose arguments are the unknowns that have names.
    fn query(&mut self, goal: kernel::Term<'t>, unknowns: u32, line: usize) -> Read<()> {
        let store = self.erasure.store;
        let (mut rest, mut variables, mut named) = (Closure::from(goal), Vec::new(), Vec::new());
        for _ in 0..unknowns {
            let View::Pi(binder, domain, body) = self.solver.whnf(rest).view() else { break };
            let variable;
            (variable, rest) = self.open(binder, domain, body)?;
            variables.push(variable);
            named.extend(self.spelling.variable(binder).map(|_| variable));
        }
        self.queries += 1;
        let name = store.name(&format!("query{}", self.queries));
        let predicate = Predicate::named(name, store.map(&named, |it| Ok(it.constant.ty))?);
        let head = Formula::atom(store, predicate, store.map(&named, |it| it.term(store))?);
        let body = head.given(store, self.formula(rest)?);
        variables.retain(|it| {
            self.used.contains(&it.constant.id) || named.iter().any(|x| x.constant == it.constant)
        });
        let formula = variables.into_iter().rfold(body, |body, x| body.for_all(store, x));
        let name = store.name(&format!("{name}/goal"));
        self.program.clauses.push(HarropClause { name, formula, query: Some(line) });
        Ok(())
    }

    /// The variable of a quantifier, under a name of its own, and the body.
    fn open(
        &mut self,
        binder: Binder,
        domain: Closure<'t>,
        body: Closure<'t>,
    ) -> Read<(Variable<'a>, Closure<'t>)> {
        let mut name = self.spelling.variable(binder).unwrap_or("X").to_owned();
        while self.declared.contains(&name) || !self.taken.insert(name.clone()) {
            self.erasure.store.tick()?;
            name.push('\'');
        }
        let variable = Variable::named(self.erasure.store, &name, self.simple_type(domain.term)?);
        let param = self.solver.fresh_param(binder, Some(domain));
        if let Shape::Root(head, _) = param.shape() {
            self.erasure.symbols.insert(head, Head::Const(variable.constant));
        }
        Ok((variable, body.instantiate(self.solver.arena, param.into())))
    }

    fn formula(&mut self, ty: Closure<'t>) -> Read<Formula<'a>> {
        let store = self.erasure.store;
        store.tick()?;
        match self.solver.whnf(ty).view() {
            View::Pi(binder, domain, body) if binder.is_dependent() => {
                let (variable, body) = self.open(binder, domain, body)?;
                let body = self.formula(body)?;
                // An abbreviation may have dropped the variable, and LF would then read a premise.
                Ok(if self.used.contains(&variable.constant.id) {
                    body.for_all(store, variable)
                } else {
                    body
                })
            }
            View::Pi(binder, domain, body) => {
                let premise = self.formula(domain)?;
                let proof = self.solver.fresh_param(binder, Some(domain));
                Ok(self
                    .formula(body.instantiate(self.solver.arena, proof.into()))?
                    .given(store, premise))
            }
            View::Root(kernel::Head::Const(family), args) => {
                let &predicate =
                    self.predicates.get(&family).ok_or(Obstacle::DefinedPredicate(family))?;
                let args =
                    args.iter().zip(predicate.domains()).map(|(arg, &ty)| self.term(arg, ty));
                let args = args.collect::<Read<Vec<_>>>()?;
                self.used.extend(
                    store.symbols(args.iter().copied())?.into_iter().filter_map(Head::identity),
                );
                Ok(Formula::atom(store, predicate, &args))
            }
            _ => Err(Inexpressible::Foreign.into()),
        }
    }
}
