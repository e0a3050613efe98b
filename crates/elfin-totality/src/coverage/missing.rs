//! A case that no clause covers, taken down as plain data while the solver still holds it.

use elfin_elab::Style;
use elfin_kernel::{Arena, Closure, ConstId, Head, Hole, Shape, Term};

use super::classifier::raise;
use super::display::{Ascribe, Display};
use super::goal::{Clause, Goal, Side};
use super::matching::Mismatch;
use super::search::Search;
use super::stricter::Difference;
use super::variables::Skip;
use crate::job::Job;

/// Only this many missing cases are compared with every clause.
const EXPLAINED: usize = 3;

/// A case that is not covered.
pub struct Missing {
    /// The goal, as source text: the head of a clause, or a call with its outputs.
    pub text: String,
    /// The parameters of blocks that it mentions, each with its block.
    pub parameters: Vec<(String, ConstId)>,
    /// A variable, with its type, that could not be split for want of a pattern.
    pub stuck: Option<String>,
    pub near: Option<NearMiss>,
    pub difference: Option<Difference>,
}

/// A clause that looks as if it covered the case.
pub struct NearMiss {
    /// The constant, unless the clause is a premise.
    pub clause: Option<ConstId>,
    /// Whether the arguments that the author sees do match.
    pub is_implicit: bool,
    pub demand: Demand,
    /// The variables of the case in whose types the terms of `demand` occur, with those types.
    pub types: Vec<String>,
}

/// What a clause asks of a case that does not give it.
pub enum Demand {
    Equal(String, String),
    /// That the first term should have the form of the second.
    Form(String, String),
    /// That the term should not mention the bound variable.
    Independent(String, String),
    /// That the term should be found from a variable with no strict occurrence.
    Pattern(String),
}

impl<'a> Search<'_, 'a> {
    /// The present case, which is the one after `found` others.
    pub fn describe(&mut self, found: usize) -> Missing {
        let (job, goal, mark) = (self.job, self.goal, self.solver.mark());
        let difference = if found < EXPLAINED { self.difference() } else { None };
        let near = if found < EXPLAINED { self.nearest() } else { None };
        let terms = near.map_or([Term::TYPE.into(); 2], |near| compared(job.arena, near.2));
        let related = self.variables_typed_with(terms);

        let written = self.written();
        self.variables.list(job, self.solver, written.given_args(), Skip::Implicit);
        let is_visible = self.path.iter().all(|&hole| self.variables.has_met(hole));
        let ascribe = if is_visible { Ascribe::None } else { Ascribe::Specific };

        let undisplayed = self.solver.mark();
        let mut display = Display::new(job, self.solver, &self.instances);
        let mut case = call(job, &mut display, goal, ascribe);
        let mut shown = display.shown_parameters(case);
        // A variable of a family with no constructor is as good as a parameter, and fits in a clause.
        if goal.side == Side::Inputs && !shown.is_empty() && shown.iter().all(|it| it.is_only_kind)
        {
            self.solver.undo(undisplayed);
            display = Display::new(job, self.solver, &self.instances);
            display.has_variables = true;
            (case, shown) = (call(job, &mut display, goal, ascribe), Vec::new());
        } else if shown.is_empty() {
            shown = display.parameters.clone();
        }
        let terms = terms.map(|term| display.term(term, Ascribe::None));
        let mut declare = |&hole: &Hole| {
            let classifier = display.solver.raised_type(hole).into();
            (job.arena.leaf(Head::Hole(hole)), display.term(classifier, Ascribe::None))
        };
        let stuck = self.stuck.as_ref().map(&mut declare);
        let related: Vec<_> = related.iter().map(declare).collect();

        let mut printer = display.printer(Style::SOURCE);
        let text = printer.term(case.into());
        printer.style.width = Style::BRIEF.width;
        let mut show = |term: Term<'a>| printer.term(term.into());
        let [first, second] = terms.map(&mut show);
        let parameters =
            shown.iter().map(|it| (show(job.arena.leaf(it.variable)), it.block)).collect();
        let mut declaration = |(name, classifier)| format!("{} : {}", show(name), show(classifier));
        let near = near.map(|(clause, is_implicit, mismatch)| NearMiss {
            clause,
            is_implicit,
            demand: match mismatch {
                Mismatch::Repeated(..) => Demand::Equal(first, second),
                Mismatch::Shape(_) => Demand::Form(first, second),
                Mismatch::Dependency(..) => Demand::Independent(first, second),
                Mismatch::Undetermined(_) => Demand::Pattern(first),
            },
            types: related.into_iter().map(&mut declaration).collect(),
        });
        // A clause that leaves out a bound variable is not near to the case for that very variable.
        let near = near.filter(|it| !matches!(&it.demand, Demand::Independent(l, r) if l == r));
        let missing = Missing { text, parameters, stuck: stuck.map(declaration), near, difference };
        self.solver.undo(mark);
        missing
    }

    /// The goal, with only its explicit arguments to be covered.
    fn written(&self) -> Goal<'a> {
        let (goal, implicit) = (self.goal, self.job.signature[self.goal.family].implicit as usize);
        Goal { matched: &goal.matched[goal.matched.partition_point(|&it| it < implicit)..], ..goal }
    }

    /// A clause whose written arguments match the case, or else one whose rigid parts all do.
    fn nearest(&mut self) -> Option<(Option<ConstId>, bool, Mismatch<'a>)> {
        let mut second_best = None;
        for clause in self.clauses {
            let is_outlined = self.outline(clause).is_some_and(<[_]>::is_empty);
            let is_implicit = self.matches_as_written(clause);
            if (is_implicit || is_outlined && second_best.is_none())
                && let Err(mismatch) = self.matches(clause, Skip::Forced)
            {
                if is_implicit && is_outlined {
                    return Some((clause.constant, true, mismatch));
                }
                second_best = Some((clause.constant, is_implicit, mismatch));
            }
        }
        second_best
    }

    fn matches_as_written(&mut self, clause: &Clause<'a>) -> bool {
        let written = self.written();
        let whole = std::mem::replace(&mut self.goal, written);
        let matches = self.matches(clause, Skip::Implicit).is_ok();
        self.goal = whole;
        matches
    }

    /// The visible variables whose types mention the hidden variables of `terms`.
    fn variables_typed_with(&mut self, terms: [Closure<'a>; 2]) -> Vec<Hole> {
        let (job, solver, written) = (self.job, &*self.solver, self.written());
        let mut hidden = self.variables.list(job, solver, terms, Skip::Nothing).to_vec();
        let mut visible =
            self.variables.list(job, solver, written.matched_args(), Skip::Implicit).to_vec();
        hidden.retain(|hole| !visible.contains(hole));
        visible.retain(|&hole| {
            self.variables.list(job, solver, [solver.hole_type(hole).1], Skip::Implicit);
            hidden.iter().any(|&hole| self.variables.has_met(hole))
        });
        visible
    }
}

/// The two terms that a mismatch is about.
fn compared<'a>(arena: Arena<'a>, mismatch: Mismatch<'a>) -> [Closure<'a>; 2] {
    match mismatch {
        Mismatch::Repeated(first, second) => [first, second],
        Mismatch::Shape(pair) => [pair.goal, pair.pattern],
        Mismatch::Dependency(term, rest) => {
            [term, first_parameter(rest).map_or(Term::TYPE, |head| arena.leaf(head)).into()]
        }
        Mismatch::Undetermined(term) => [term, Term::TYPE.into()],
    }
}

fn first_parameter(mut term: Term<'_>) -> Option<Head> {
    loop {
        term = match term.shape() {
            Shape::Root(head @ Head::Param(_), _) => return Some(head),
            Shape::Root(_, args) => *args.iter().find(|arg| arg.has_param())?,
            Shape::Lam(_, body) => body,
            Shape::Type | Shape::Pi(..) => return None,
        };
    }
}

/// The goal as a type, with `_` for the arguments that do not exist yet.
fn call<'a>(
    job: &Job<'a>,
    display: &mut Display<'_, 'a>,
    goal: Goal<'a>,
    ascribe: Ascribe,
) -> Term<'a> {
    let (solver, wildcard) = (&*display.solver, display.wildcard);
    let is_given = |position| goal.side == Side::Outputs || goal.matched.contains(&position);
    let args = solver.arena.terms(goal.args.len(), |position| {
        if is_given(position) { solver.normalize(goal.args[position]) } else { wildcard }
    });
    let whole =
        raise(solver, goal.locals, solver.arena.root(Head::Const(goal.family), args).into());
    let ascribe = if goal.side == Side::Inputs { ascribe.enough_for(job, whole) } else { ascribe };
    display.term(whole.into(), ascribe)
}
