//! A problem, given to one of the engines that work on simply typed terms.

use bumpalo::Bump;
use elfin_elab::{Failure, Posed};
use elfin_hou::lf::{Erasure, Inexpressible, Realized, Rejection};
use elfin_hou::{Algorithm, Ending, Equality, Problem, Search, Store, copy};
use elfin_kernel::{Budget, Head, Sort};
use elfin_syntax::Diagnostic;
use indexmap::IndexSet;

use super::{Task, equation};
use crate::unify::{Answer, Engine, Exhibit, Settings, Solution, Status};

/// The steps of rewriting that the search may take, for each node that it may have.
const STEPS_PER_NODE: u64 = 1000;

/// The steps that even the smallest search may take.
const LEAST_STEPS: u64 = 1_000_000;

fn equality(settings: Settings) -> Equality {
    if settings.eta { Equality::BetaEta } else { Equality::Beta }
}

fn algorithm(settings: Settings) -> Algorithm {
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
    pub(super) fn search(self, mut posed: Posed<'a>) -> Result<Answer, Failure> {
        let Settings { limit, nodes, exhibit, .. } = self.settings;
        let bump = Bump::new();
        let steps = STEPS_PER_NODE.saturating_mul(nodes as u64).max(LEAST_STEPS);
        let store = Store::new(&bump, Budget { steps, ..self.budget });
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
        let program = (exhibit == Some(Exhibit::Program)).then(|| {
            let text = copy::signature(&store, &erasure.constants(), problem).ok()?;
            Some(format!("% The problem on line {}.\n{text}", self.location.start().line))
        });

        let mut search = Search::new(&store, problem, algorithm(self.settings), nodes);
        if exhibit.is_some() && program.is_none() {
            search = search.drawn();
        }
        let (mut solutions, mut decided) = (IndexSet::new(), true);
        while solutions.len() < limit
            && let Some(found) = search.next()
        {
            let mark = posed.elaborator.solver.mark();
            self.refuel(&mut posed);
            match erasure.realize(&mut posed.elaborator.solver, problem, &found) {
                Ok(realized) => match self.confirm(&mut posed, &realized)? {
                    Some(solution) => drop(solutions.insert(solution)),
                    None => decided = false,
                },
                Err(rejection) => decided &= rejection == Rejection::IllTyped,
            }
            posed.elaborator.solver.undo(mark);
        }

        let complete = decided && search.ending() == Some(Ending::Complete);
        let mut answer = Answer::new(self.location, solutions.into_iter().collect(), complete);
        if search.ending() == Some(Ending::Stuck) {
            answer.status = Status::Postponed;
        }
        answer.exhibit = program.flatten().or(search.tree().map(|tree| match exhibit {
            Some(Exhibit::Trace) => tree.trace().iter().map(|line| format!("{line}\n")).collect(),
            Some(Exhibit::Graphviz) => tree.graphviz(),
            _ => tree.text(),
        }));
        Ok(answer)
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
        let holes = posed.unknowns.values().map(|&(hole, _)| hole);
        first.extend(holes.filter(|&hole| solver.solution(hole).is_none()).map(Head::Hole));

        let mut printer = self.printer(posed);
        let mut name = |head| match head {
            Head::Const(id) => scope.name(id).to_owned(),
            _ => printer.term(self.job.arena.leaf(head).into()),
        };
        let goals = [posed.elaborator.open_goals(), posed.goals.clone()].concat();
        erasure.problem(solver, &first, &goals, &mut name)
    }

    /// The solution that the solver holds, once the kernel has checked it. `None` if a limit is reached.
    fn confirm(
        &self,
        posed: &mut Posed<'a>,
        realized: &Realized<'a>,
    ) -> Result<Option<Solution>, Failure> {
        let is_typed = posed.elaborator.solver.constraints().next().is_none();
        if is_typed && !self.recheck(posed, realized.constraints.is_empty())? {
            return Ok(None);
        }
        let (solver, mut printer) = (&posed.elaborator.solver, self.printer(posed));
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
        Ok(solver.fuel.check().is_ok().then_some(solution))
    }
}
