//! Inhabitants for the variables of a clause that nothing gives a value.
//!
//! Search can leave such a variable unknown, but a derivation needs a term for it. So `%total` looks
//! for one, made of constants, of the variables that do have values, and of the variable's own
//! arguments. It splits as coverage does, but needs only one case to succeed.

use elfin_kernel::{Closure, ConstId, Free, Head, Hole, Index, Shape, Term};
use elfin_unify::{Context, Solver};

use super::split::{Case, Choice, Split};
use crate::classifier::{Classifier, domains};
use crate::clause::Opening;
use crate::entry::Block;
use crate::fault::{Blame, Checked, Problem, within};
use crate::goal::MetaContext;
use crate::job::Job;
use crate::modes::{Value, given_in_block, values_of_clause, values_of_parameter};

/// The depths of the terms that are tried, in turn.
const DEPTHS: [u32; 10] = [1, 2, 3, 4, 5, 6, 8, 16, 64, 256];

/// How many heads one search tries before it gives up.
const MAX_TRIES: u32 = 20_000;

/// A term for some quantifiers of a clause, by their numbers. Its loose indices are the variables
/// of the block, if the clause is in one, and then all the quantifiers.
pub type Inhabitants<'a> = Vec<(usize, Term<'a>)>;

/// Finds `Δ ⊢ M : A` for each variable `x : A` of `clause` that needs an inhabitant, where `Δ` has
/// the variables that do get a value.
pub fn check_clause<'a>(job: &Job<'a>, clause: ConstId) -> Checked<'a, Inhabitants<'a>> {
    let Some(values) = values_of_clause(job, clause) else { return Ok(Vec::new()) };
    let checked = Inhabit::new(job).clause(job.signature[clause].classifier.into(), &values);
    checked.map_err(|blame| job.blame(clause, blame))
}

/// Does what [`check_clause`] does, for the parameter in `place` of `block`.
pub fn check_parameter<'a>(
    job: &Job<'a>,
    block: &Block<'a>,
    place: usize,
) -> Checked<'a, Inhabitants<'a>> {
    let Some(values) = values_of_parameter(job, block, place) else { return Ok(Vec::new()) };
    let mut search = Inhabit::new(job);
    let instance = block.instance(&mut search.solver, Opening::Free, Opening::Free);
    // The solver is new, so its free variables are those of the block, in order.
    let Some(family) = job.family_of(instance[place].domain) else { return Ok(Vec::new()) };
    for (is_given, number) in given_in_block(job, block, family).into_iter().zip(0..) {
        if is_given {
            search.offer(Free(number))
        } else {
            search.uncertain.push(Free(number))
        }
        search.levels.push(number as usize);
    }
    let checked = search.clause(instance[place].domain, &values);
    checked.map_err(|blame| job.blame(block.id, within(instance[place].number)(blame)))
}

/// A search for the inhabitants that one clause needs.
struct Inhabit<'j, 'a> {
    job: &'j Job<'a>,
    solver: Solver<'a>,
    /// The variables that an inhabitant may use.
    given: Vec<Free>,
    /// The rigid variables that may have no value.
    uncertain: Vec<Free>,
    /// For each rigid variable, its place among those of the block and the clause.
    levels: Vec<usize>,
    tries: u32,
    /// Whether the present round has met its bound on depth.
    was_cut_off: bool,
}

impl<'j, 'a> Inhabit<'j, 'a> {
    fn new(job: &'j Job<'a>) -> Self {
        let (given, uncertain, levels) = Default::default();
        Self { job, solver: job.solver(), given, uncertain, levels, tries: 0, was_cut_off: false }
    }

    /// Lets inhabitants use a variable that has a value, if all the variables in its type have too.
    fn offer(&mut self, variable: Free) {
        let classifier = self.solver.free(variable).classifier;
        if classifier.is_some_and(|it| self.is_certain(self.solver.normalize(it))) {
            self.given.push(variable);
        }
    }

    /// Whether a normal term mentions only variables that are sure to have a value.
    fn is_certain(&self, term: Term<'a>) -> bool {
        match term.shape() {
            _ if term.has_hole() || !self.job.fuel.tick() => false,
            Shape::Root(Head::Free(free), _) if self.uncertain.contains(&free) => false,
            Shape::Root(_, args) => !term.has_free() || args.iter().all(|&it| self.is_certain(it)),
            Shape::Pi(_, domain, body) => self.is_certain(domain) && self.is_certain(body),
            Shape::Lam(_, body) => self.is_certain(body),
            Shape::Type => true,
        }
    }

    /// Arbitrary variables are chosen together, since the type of one may mention another. A
    /// constrained one needs an inhabitant too, but the others must do with any value of it.
    fn clause(
        &mut self,
        clause: Closure<'a>,
        values: &[Value],
    ) -> Result<Inhabitants<'a>, Blame<'a>> {
        let (arena, outside) = (self.job.arena, self.levels.len());
        let Some(clause) = Classifier::new(&mut self.solver, clause) else { return Ok(Vec::new()) };
        let (mut env, mut wanted) = (clause.whole.env, Vec::new());
        for (number, ((binder, domain), &value)) in
            domains(clause.whole.term).zip(values).enumerate()
        {
            let domain = domain.under(env);
            let unknown = (value != Value::Given).then(|| {
                let hole = Hole(self.solver.hole_count());
                let term = self.solver.fresh_hole(binder, domain, Context::default());
                wanted.push((number, (hole, term)));
                term
            });
            let variable = unknown.filter(|_| value == Value::Arbitrary).unwrap_or_else(|| {
                let free = self.solver.fresh_free(binder, Some(domain));
                self.levels.push(outside + number);
                if value == Value::Given {
                    self.offer(free)
                } else {
                    self.uncertain.push(free)
                }
                arena.leaf(Head::Free(free))
            });
            env = env.push(arena, variable.into());
        }
        let holes: Vec<_> = wanted.iter().map(|it| it.1).collect();
        if let Some(found) = self.find(&holes) {
            let close = |term| self.close(term, outside + clause.arity);
            return Ok(wanted.iter().map(|it| it.0).zip(found.into_iter().map(close)).collect());
        }
        let last = holes.len() - 1;
        let (number, (hole, _)) =
            wanted[(0..last).find(|&it| self.find(&holes[..=it]).is_none()).unwrap_or(last)];
        Err((number, Box::new(Problem::NoInhabitant(hole, MetaContext::of(&self.solver)))))
    }

    /// `term`, with a loose index in place of each rigid variable, under `depth` binders in all.
    fn close(&self, term: Term<'a>, depth: usize) -> Term<'a> {
        let arena = self.job.arena;
        match term.shape() {
            _ if !term.has_free() || !self.job.fuel.tick() => term,
            Shape::Lam(binder, body) => arena.lam(binder, self.close(body, depth + 1)),
            Shape::Root(head, args) => {
                let head = match head {
                    Head::Free(Free(it)) => {
                        Head::Bound(Index((depth - 1 - self.levels[it as usize]) as u32))
                    }
                    _ => head,
                };
                arena.root(head, arena.terms(args.len(), |at| self.close(args[at], depth)))
            }
            Shape::Type | Shape::Pi(..) => term,
        }
    }

    /// Inhabitants for all of `holes` together, by iterative deepening. Each hole comes with its
    /// η-long form. It leaves none solved.
    fn find(&mut self, holes: &[(Hole, Term<'a>)]) -> Option<Vec<Term<'a>>> {
        let mark = self.solver.mark();
        self.tries = 0;
        for depth in DEPTHS {
            self.was_cut_off = false;
            let found = self.all(holes.iter().map(|&(hole, _)| (hole, depth)).collect());
            let value = |&(_, term): &(_, Term<'a>)| self.solver.normalize(term.into());
            let found: Option<Vec<_>> = found.then(|| holes.iter().map(value).collect());
            self.solver.undo(mark);
            if found.is_some() || !self.was_cut_off {
                return found;
            }
        }
        None
    }

    /// Solves the pending holes, each within its depth. The last goes first, since solving it may
    /// solve those in its type.
    fn all(&mut self, mut pending: Vec<(Hole, u32)>) -> bool {
        while let Some((hole, depth)) = pending.pop() {
            if self.solver.solution(hole).is_some() {
                continue;
            }
            if self.solver.raised_type(hole).has_hole() {
                return self.one(hole, depth, &pending);
            }
            // Its type is settled, so the others gain nothing from a second solution.
            if !self.one(hole, depth, &[]) {
                return false;
            }
        }
        true
    }

    /// Tries each head for `hole`, until its arguments and `rest` can be solved.
    fn one(&mut self, hole: Hole, depth: u32, rest: &[(Hole, u32)]) -> bool {
        let job = self.job;
        let Some(split) = Split::of_any_family(job, &mut self.solver, hole) else { return false };
        if matches!(job.builtin(split.family), Some(elfin_domains::Builtin::Type(_))) {
            return self.all(rest.to_vec());
        }
        if depth == 0 {
            self.was_cut_off = true;
            return false;
        }
        let family = |&free: &Free| job.family_of(self.solver.free(free).classifier?);
        let variables = self.given.iter().filter(|it| family(it) == Some(split.family));
        let mut choices: Vec<_> = variables.map(|&free| Choice::Variable(free)).collect();
        choices.extend(split.choices(job, &self.solver, &[]));
        let (mark, first_new) = (self.solver.mark(), self.solver.hole_count());
        for choice in choices {
            self.tries += 1;
            if self.tries > MAX_TRIES || !job.fuel.tick() {
                return false;
            }
            if let Case::Possible(term, _) = split.case(job, &mut self.solver, choice)
                && split.commit(&mut self.solver, term)
            {
                let new = (first_new..self.solver.hole_count()).map(|it| (Hole(it), depth - 1));
                if self.all(rest.iter().copied().chain(new).collect()) {
                    return true;
                }
            }
            self.solver.undo(mark);
        }
        false
    }
}
