//! A problem, given to one of the engines that work on simply typed terms.

use bumpalo::Bump;
use elfin_elab::{Failure, Posed};
use elfin_hou::explicit::precookings;
use elfin_hou::lf::{Erasure, Inexpressible, Realized, Rejection};
use elfin_hou::{Algorithm, Detail, Dropped, Ending, Equality, Problem, Search, Store, copy};
use elfin_kernel::{Budget, Head, Hole, Sort};
use elfin_syntax::Diagnostic;
use indexmap::IndexMap;

use super::{Task, equation, text_of};
use crate::answer::{Answer, Engine, Exhibit, Settings, Solution, Status};

/// The steps of rewriting that the search may take, for each node that it may have.
const STEPS_PER_NODE: u64 = 1000;

/// The steps that even the smallest search may take.
const LEAST_STEPS: u64 = 1_000_000;

const ILL_TYPED: Dropped = "since it cannot have the dependent types";
const UNDECIDED: Dropped = "since it is not known to have the dependent types";

pub(super) fn detail(settings: Settings) -> Detail {
    if settings.rewrites { Detail::Rewrites } else { Detail::Rules }
}

pub(super) fn equality(settings: Settings) -> Equality {
    if settings.eta { Equality::BetaEta } else { Equality::Beta }
}

pub(super) fn algorithm(settings: Settings) -> Algorithm {
    let equality = equality(settings);
    match settings.engine {
        Engine::Huet => Algorithm::Huet(equality),
        Engine::LambdaSigma => Algorithm::LambdaSigma(equality),
        Engine::LambdaSe => Algorithm::LambdaSe(equality),
        Engine::Copy => Algorithm::Copy,
        Engine::Pattern | Engine::Reference => Algorithm::Reference,
    }
}

impl<'a> Task<'a> {
    /// The bound on the whole of a search.
    pub(super) fn search_budget(&self) -> Budget {
        let steps = STEPS_PER_NODE.saturating_mul(self.settings.nodes as u64).max(LEAST_STEPS);
        Budget { steps, ..self.budget }
    }

    /// `search`, which keeps its tree if that is to be shown.
    pub(super) fn watched<'s, 't>(&self, search: Search<'s, 't>) -> Search<'s, 't> {
        match self.settings.exhibit {
            Some(Exhibit::Trace | Exhibit::Tree | Exhibit::Graphviz) => {
                search.drawn(detail(self.settings))
            }
            _ => search,
        }
    }

    /// What came of `search`, with its tree.
    pub(super) fn answer(
        &self,
        search: &Search<'_, '_>,
        solutions: Vec<Solution>,
        complete: bool,
    ) -> Answer {
        let mut answer = Answer::new(self.location.clone(), solutions, complete);
        if search.ending() == Some(Ending::Stuck) {
            answer.status = Status::Postponed;
        }
        answer.exhibit = search.tree().map(|tree| match self.settings.exhibit {
            Some(Exhibit::Trace) => {
                text_of(tree.trace()) + if tree.is_partial() { "… and so on\n" } else { "" }
            }
            Some(Exhibit::Graphviz) => tree.graphviz(),
            _ => tree.text(),
        });
        answer
    }

    /// The problem in each calculus, if it has a simply typed counterpart.
    pub(super) fn translation(&self, posed: &Posed<'a>) -> Option<String> {
        let (bump, equality) = (Bump::new(), equality(self.settings));
        let store = Store::new(&bump, self.search_budget());
        let problem = self.erase(posed, &mut Erasure::new(&store, equality)).ok()?;
        Some(text_of(&precookings(&store, problem, equality)))
    }

    pub(super) fn search(self, mut posed: Posed<'a>) -> Result<Answer, Failure> {
        let Settings { limit, nodes, exhibit, .. } = self.settings;
        let bump = Bump::new();
        let store = Store::new(&bump, self.search_budget());
        let mut erasure = Erasure::new(&store, equality(self.settings));
        let problem = match self.erase(&posed, &mut erasure) {
            Ok(problem) => problem,
            Err(Inexpressible::Limit(_)) => {
                return Ok(Answer::new(self.location, Vec::new(), false));
            }
            Err(Inexpressible::Foreign) => {
                let message = "not solved: this engine knows nothing of constraint domains";
                let note = Diagnostic::unverified("domain-in-problem", message)
                    .with_label(self.job.span, "");
                return Err(note.with_note("the engine `pattern` does").into());
            }
        };
        let text = match exhibit {
            Some(Exhibit::Translation) => self.translation(&posed),
            Some(Exhibit::Program) => {
                copy::signature(&store, &erasure.constants(), problem).ok().map(|text| {
                    format!("% The problem on line {}.\n{text}", self.location.start().line)
                })
            }
            _ => None,
        };
        // A new unknown is called `H1`, `H2`, … in the answer too, where no constant may be.
        let scope = self.job.scope;
        for name in
            scope.signature.iter().map(|(id, _)| scope.name(id)).filter(|it| it.starts_with('H'))
        {
            store.reserve(name);
        }

        let mut search =
            self.watched(Search::new(&store, problem, algorithm(self.settings), nodes));
        // By their form without the engine's names, since types may make two solutions the same.
        let (mut solutions, mut decided) = (IndexMap::new(), true);
        while solutions.len() < limit
            && let Some(found) = search.next()
        {
            let mark = posed.elaborator.solver.mark();
            self.refuel(&mut posed);
            let confirmed = match erasure.realize(&mut posed.elaborator.solver, problem, &found) {
                Ok(realized) => self.confirm(&mut posed, &realized)?.ok_or(UNDECIDED),
                Err(Rejection::IllTyped) => Err(ILL_TYPED),
                Err(Rejection::Undecided) => Err(UNDECIDED),
            };
            match confirmed {
                Ok([form, solution]) => drop(solutions.entry(form).or_insert(solution)),
                Err(why) => {
                    decided &= why == ILL_TYPED;
                    search.drop_solution(&found, why);
                }
            }
            posed.elaborator.solver.undo(mark);
        }

        let complete = decided && search.ending() == Some(Ending::Complete);
        let answer = self.answer(&search, solutions.into_values().collect(), complete);
        Ok(Answer { exhibit: text.or(answer.exhibit.clone()), ..answer })
    }

    /// The equations, with those between their types. A program is over all constants so far.
    fn erase<'s>(
        &self,
        posed: &Posed<'a>,
        erasure: &mut Erasure<'_, 's>,
    ) -> Result<Problem<'s>, Inexpressible> {
        let (scope, solver) = (self.job.scope, &posed.elaborator.solver);
        let mut first = Vec::new();
        if self.settings.exhibit == Some(Exhibit::Program) {
            let earlier = scope
                .signature
                .iter()
                .take_while(|&(id, _)| scope.names[id].position < scope.position);
            let objects =
                earlier.filter(|(_, it)| it.sort == Sort::Object && it.definition.is_none());
            first.extend(objects.map(|(id, _)| Head::Const(id)));
        }
        let goals = [posed.elaborator.open_goals(), posed.goals.clone()].concat();
        // In λσ and λs_e the constants are a context, whose last entry is the one declared first.
        let has_context = matches!(
            self.settings.engine,
            Engine::Reference | Engine::LambdaSigma | Engine::LambdaSe
        );
        if has_context || self.settings.exhibit == Some(Exhibit::Translation) {
            let bump = Bump::new();
            let store = Store::new(&bump, self.search_budget());
            let mut trial = Erasure::new(&store, Equality::BetaEta);
            trial.problem(solver, &[], &goals, &mut |_| "c".to_owned())?;
            first.extend(trial.declared().into_iter().map(Head::Const));
        }
        let holes = posed.unknowns.values().map(|&(hole, _)| hole);
        first.extend(holes.filter(|&hole| solver.solution(hole).is_none()).map(Head::Hole));

        let mut printer = self.printer(posed);
        let mut name = |head| match head {
            Head::Const(id) => scope.name(id).to_owned(),
            _ => printer.term(self.job.arena.leaf(head).into()),
        };
        erasure.problem(solver, &first, &goals, &mut name)
    }

    /// The solution that the solver holds, once the kernel has checked it: without the engine's names
    /// for new unknowns, and with them. `None` if a limit is reached.
    fn confirm(
        &self,
        posed: &mut Posed<'a>,
        realized: &Realized<'a>,
    ) -> Result<Option<[Solution; 2]>, Failure> {
        let is_typed = posed.elaborator.solver.constraints().next().is_none();
        if is_typed && !self.recheck(posed, realized.constraints.is_empty())? {
            return Ok(None);
        }
        let form = self.printed(posed, realized, &[]);
        let named = match &realized.names[..] {
            [] => form.clone(),
            names => self.printed(posed, realized, names),
        };
        Ok(posed.elaborator.solver.fuel.check().is_ok().then_some([form, named]))
    }

    fn printed(
        &self,
        posed: &Posed<'a>,
        realized: &Realized<'a>,
        names: &[(Hole, String)],
    ) -> Solution {
        let (solver, mut printer) = (&posed.elaborator.solver, self.printer(posed));
        names.iter().for_each(|(hole, name)| printer.assign(Head::Hole(*hole), name));
        let mut solution = Solution::default();
        for (&name, &(hole, classifier)) in &posed.unknowns {
            // The engine's own value is not η-long if the equality is β alone.
            let own = realized.values.get(&hole).copied();
            let value = own.unwrap_or_else(|| solver.eta_expand(Head::Hole(hole), classifier.term));
            if solver.solution(hole).is_some() {
                solution
                    .bindings
                    .push((name.to_owned(), printer.typed_term(value.into(), classifier)));
            }
        }
        let waiting =
            solver.constraints().map(|it| [it.left, it.right].map(|side| solver.normalize(side)));
        let pairs = realized.constraints.iter().copied().chain(waiting);
        solution.constraints.extend(pairs.map(|sides| equation(&mut printer, sides)));
        solution
    }
}
