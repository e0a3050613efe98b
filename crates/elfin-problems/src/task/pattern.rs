//! A problem, given to the checker's own simplifier.

use elfin_elab::{Failure, Posed};
use elfin_kernel::{Binder, Closure, Head, Hole, Shape, Term};
use elfin_unify::{Cause, Origin, Rule, Solver, Step};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{Task, equation};
use crate::answer::{Answer, Exhibit, Solution, Status};

/// An unknown with its value and its type, both normal.
type Binding<'a> = (Hole, Term<'a>, Term<'a>);

/// The most nodes in all the values together, for them to be written out as trees.
const MOST_NODES: usize = 1 << 18;

/// What a solved hole was given, abstracted over its arguments. Other holes stay as they were.
fn own_value<'a>(solver: &Solver<'a>, hole: Hole) -> Option<Term<'a>> {
    let (scope, classifier) = solver.hole_type(hole);
    let arguments = 0..scope.len() + solver.domains(classifier.term).count();
    Some(
        arguments.fold(solver.solution(hole)?, |body, _| solver.arena.lam(Binder::ANONYMOUS, body)),
    )
}

/// The value of each unknown that has one. If they are huge, then that of each hole, in terms of
/// the others.
fn bindings<'a>(posed: &mut Posed<'a>) -> Vec<Binding<'a>> {
    let solver = &mut posed.elaborator.solver;
    let (mut bindings, mut nodes) = (Vec::new(), 0);
    for &(hole, classifier) in posed.unknowns.values() {
        if solver.solution(hole).is_none() {
            continue;
        }
        let value = solver.normalize(solver.eta_expand(Head::Hole(hole), classifier.term).into());
        bindings.push((hole, value, solver.normalize(classifier)));
        nodes += usize::from(value.size());
        if value.size() == u16::MAX || nodes > MOST_NODES {
            let holes = (0..solver.hole_count()).map(Hole);
            let own = |hole| Some((hole, own_value(solver, hole)?, solver.raised_type(hole)));
            return holes.filter_map(own).collect();
        }
    }
    bindings
}

fn rule_name(rule: Rule) -> &'static str {
    match rule {
        Rule::DecLam => "Dec-λ",
        Rule::DecApp => "Dec-app1",
        Rule::DecFail => "Dec-app2",
        Rule::ExpLam => "Exp-λ",
        Rule::OccurCheck => "Occur-check",
        Rule::Pruning1 => "Pruning1",
        Rule::Pruning2 => "Pruning2",
        Rule::Invert => "Invert",
        Rule::InvertAround => "V2=",
        Rule::SameVariable => "Same-variable",
        Rule::Normalize => "Normalize",
        Rule::Postpone => "postponed",
    }
}

/// A rule's name, and the equation that it acts on or makes.
type Line<'a> = (&'static str, [Term<'a>; 2]);

/// Exp-λ, which the simplifier applies to an unknown as it makes its hole.
fn expansions<'a>(posed: &Posed<'a>) -> Vec<Line<'a>> {
    let solver = &posed.elaborator.solver;
    let unsolved = posed.unknowns.values().filter(|it| solver.solution(it.0).is_none());
    let sides = unsolved.map(|&(hole, classifier)| {
        [solver.arena.leaf(Head::Hole(hole)), solver.eta_expand(Head::Hole(hole), classifier.term)]
    });
    let functions = sides.filter(|[_, long]| matches!(long.shape(), Shape::Lam(..)));
    functions.map(|sides| (rule_name(Rule::ExpLam), sides)).collect()
}

/// The steps, with Replace after each that solves a hole, which is the last that the hole heads.
/// The simplifier replaces lazily: it notes the value, and reads it when it meets the hole again.
fn with_replacements<'a>(solver: &Solver<'a>, steps: &[Step<'a>]) -> Vec<Line<'a>> {
    let (mut lines, mut replaced) = (Vec::new(), FxHashSet::default());
    for &Step { rule, left, right } in steps.iter().rev() {
        if matches!(rule, Rule::Invert | Rule::InvertAround | Rule::Pruning2 | Rule::SameVariable)
            && let Shape::Root(head @ Head::Hole(hole), _) = left.shape()
            && let Some(value) = own_value(solver, hole).filter(|_| replaced.insert(hole))
        {
            lines.push(("Replace", [solver.arena.leaf(head), value]));
        }
        lines.push((rule_name(rule), [left, right]));
    }
    lines.reverse();
    lines
}

/// The way back from a solved form to the λ-calculus. The simplifier has the value of a function as
/// an open term in which other holes may be solved, and the `bindings` are what it makes of those.
fn way_back<'a>(solver: &mut Solver<'a>, bindings: &[Binding<'a>]) -> Vec<Line<'a>> {
    let (mut normalized, mut raised, mut closed) = (Vec::new(), IndexMap::new(), Vec::new());
    let long = |solver: &mut Solver<'a>, hole| {
        let classifier = solver.raised_type(hole);
        solver.eta_expand(Head::Hole(hole), classifier)
    };
    for &(hole, value, _) in bindings {
        let mut own = holes_of(own_value(solver, hole).unwrap_or(value));
        if own.any(|other| solver.solution(other).is_some()) {
            normalized.push(("Normalize", [solver.arena.leaf(Head::Hole(hole)), value]));
        }
        for left in holes_of(value) {
            if !raised.contains_key(&left) {
                let sides = [long(solver, left), solver.arena.leaf(Head::Hole(left))];
                let is_function = matches!(sides[0].shape(), Shape::Lam(..));
                raised.insert(left, is_function.then_some(("Anti-Exp-λ", sides)));
            }
        }
        if matches!(value.shape(), Shape::Lam(..)) {
            closed.push(("Anti-Dec-λ", [long(solver, hole), value]));
        }
    }
    [normalized, raised.into_values().flatten().collect(), closed].concat()
}

/// The holes at the heads of `term` and of its first [`MOST_NODES`] subterms.
fn holes_of(term: Term<'_>) -> impl Iterator<Item = Hole> {
    let mut waiting = vec![term];
    let heads = std::iter::from_fn(move || {
        Some(match waiting.pop()?.shape() {
            Shape::Lam(_, body) => {
                waiting.push(body);
                None
            }
            Shape::Root(head, args) => {
                waiting.extend(args.iter().rev());
                if let Head::Hole(hole) = head { Some(hole) } else { None }
            }
            _ => None,
        })
    });
    heads.take(MOST_NODES).flatten()
}

impl<'a> Task<'a> {
    pub(super) fn simplify(self, mut posed: Posed<'a>) -> Result<Answer, Failure> {
        let tracing = self.settings.exhibit == Some(Exhibit::Trace);
        let translates = self.settings.exhibit == Some(Exhibit::Translation);
        let translation = translates.then(|| self.translation(&posed)).flatten();
        let mut lines = if tracing { expansions(&posed) } else { Vec::new() };
        self.refuel(&mut posed);
        let solver = &mut posed.elaborator.solver;
        if tracing {
            solver.start_trace();
        }
        let clash = posed
            .goals
            .iter()
            .find_map(|goal| solver.unify(goal.left, goal.right, Origin::default()).clash());
        let is_whole = solver.is_tracing();
        let ending = if is_whole { "" } else { "… and so on\n" };
        let steps = solver.take_trace();
        let normal = |sides: [Closure<'a>; 2]| sides.map(|side| solver.normalize(side));
        let clash = clash.map(|clash| (clash.cause, normal([clash.left, clash.right])));
        let waiting: Vec<_> = solver.constraints().map(|it| normal([it.left, it.right])).collect();
        lines.extend(with_replacements(solver, &steps));
        let bindings = if clash.is_none() { bindings(&mut posed) } else { Vec::new() };
        let mut finished = posed.elaborator.solver.fuel.check().is_ok();
        self.refuel(&mut posed);
        if finished && is_whole && waiting.is_empty() {
            lines.extend(way_back(&mut posed.elaborator.solver, &bindings));
            self.refuel(&mut posed);
        }
        if finished && clash.is_none() && waiting.is_empty() {
            finished = self.recheck(&mut posed, true)?;
            self.refuel(&mut posed);
        }

        // Each term is to be shown as it stood when it was taken.
        posed.elaborator.solver.forget_solutions();
        let mut printer = self.printer(&posed);
        let mut answer = Answer::new(self.location.clone(), Vec::new(), false);
        let width = std::mem::replace(&mut printer.style.width, elfin_elab::Style::BRIEF.width);
        let line = |(rule, sides)| format!("{rule}: {}\n", equation(&mut printer, sides));
        answer.exhibit = tracing
            .then(|| lines.into_iter().map(line).collect::<String>() + ending)
            .or(translation);
        if !finished {
            return Ok(answer);
        }
        if let Some((cause, sides)) = clash {
            let why = match cause {
                Cause::Heads => "the heads differ",
                Cause::Occurs(_) => "an unknown would contain itself",
                Cause::Escapes(..) => {
                    "an unknown would mention a variable that is not its argument"
                }
            };
            answer.reason = Some(format!("in `{}`, {why}", equation(&mut printer, sides)));
            return Ok(Answer { status: Status::NoSolution, complete: true, ..answer });
        }
        let constraints = waiting.iter().map(|&sides| equation(&mut printer, sides)).collect();
        printer.style.width = width;
        let binding = |(hole, value, classifier): Binding<'a>| {
            let name = printer.term(self.job.arena.leaf(Head::Hole(hole)).into());
            (name, printer.typed_term(value.into(), classifier.into()))
        };
        let solution =
            Solution { bindings: bindings.into_iter().map(binding).collect(), constraints };
        Ok(match waiting.is_empty() {
            true => Answer {
                status: Status::Solved,
                complete: true,
                solutions: vec![solution],
                ..answer
            },
            false => Answer { status: Status::Postponed, remainder: Some(solution), ..answer },
        })
    }
}
