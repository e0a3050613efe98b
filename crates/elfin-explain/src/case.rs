//! A missing case as source text, with all that explains it printed in the same names.

use elfin_kernel::{Closure, ConstId, Head, Hole, Shape, Term};
use elfin_print::Style;
use elfin_syntax::Hypothesis;
use elfin_totality::{Demand, Difference, Fault, MissingCase, OpenGoal, Side, Stricter};
use rustc_hash::FxHashSet;

use crate::display::{Ascribe, Display};
use crate::naming::CaseNames;
use crate::wording::{Wording, words};

/// A case that is not covered.
pub struct PrintedCase {
    /// The goal: the head of a clause, or a call with its outputs.
    pub text: String,
    /// The parameters of blocks that it mentions, each with its block.
    pub parameters: Vec<(String, ConstId)>,
    /// Its variables, for a case of the inputs.
    pub given: Vec<Hypothesis>,
    /// The explicit arguments that it has yet to produce: what the types of the others call each,
    /// if they mention it, and its type.
    pub owed: Vec<(Option<String>, String)>,
    /// An owed type that looks empty, and the only constructor of its family.
    pub unfit: Option<(String, ConstId)>,
    /// Whether a clause has the same arguments as written, so that the text would only repeat it.
    pub is_repeated: bool,
    /// A variable, with its type, that could not be split for want of a pattern.
    pub stuck: Option<String>,
    pub near: Option<PrintedNearMiss>,
    /// A rule that Twelf lacks, and what it means for this case.
    pub difference: Option<(Stricter, Option<String>)>,
}

/// A clause that looks as if it covered the case.
pub struct PrintedNearMiss {
    /// The constant, unless the clause is a premise.
    pub clause: Option<ConstId>,
    /// Whether the arguments that the author sees do match.
    pub is_implicit: bool,
    pub demand: Demand<String>,
    /// The variables of the case in whose types the terms of `demand` occur, with those types.
    pub types: Vec<String>,
}

/// `headline` words a fault that a case has within it.
pub fn print_all<'a>(
    wording: Wording<'a>,
    family: ConstId,
    cases: Vec<MissingCase<'a>>,
    headline: &dyn Fn(Fault<'a>) -> String,
) -> Vec<PrintedCase> {
    let names = CaseNames::new(wording.source, wording.scope, family);
    let print_case = |mut case: MissingCase<'a>| {
        let difference = case.difference.take().map(|it| describe(wording, it, headline));
        PrintedCase { difference, ..print(wording, &names, &case) }
    };
    cases.into_iter().map(print_case).collect()
}

fn describe<'a>(
    wording: Wording<'a>,
    difference: Difference<'a>,
    headline: &dyn Fn(Fault<'a>) -> String,
) -> (Stricter, Option<String>) {
    match difference {
        Difference::UniqueWorlds(family, fault) => {
            let (name, why) = (wording.name(family), headline(*fault));
            let note = format!("the `%unique` of `{name}` does not apply in these worlds: {why}");
            (Stricter::UniqueWorlds, Some(note))
        }
        Difference::UniqueOwed(family) => {
            let note = format!(
                "the `%unique` of `{}` does not apply: it compares two derivations that are given, \
                 and here one is an output that the clause has yet to produce",
                wording.name(family)
            );
            (Stricter::UniqueOwed, Some(note))
        }
        Difference::Other(rule) => (rule, None),
    }
}

fn print<'a>(wording: Wording<'a>, names: &CaseNames<'a>, case: &MissingCase<'a>) -> PrintedCase {
    let (open, arena) = (&case.goal, case.goal.context.arena);
    let ascribe = if case.has_hidden_split { Ascribe::Specific } else { Ascribe::None };
    let mut solver = open.context.fork();
    let mut display = Display::new(wording.scope, &mut solver, &open.instances);
    let mut goal = as_written(&mut display, open, ascribe);
    let mut shown = display.shown_parameters(goal);
    // A variable of a family with no constructor is as good as a parameter, and fits in a clause.
    if open.goal.side == Side::Inputs
        && !shown.is_empty()
        && shown.iter().all(|it| case.without_constructors.contains(&it.family))
    {
        solver = open.context.fork();
        display = Display::new(wording.scope, &mut solver, &open.instances);
        display.has_variables = true;
        (goal, shown) = (as_written(&mut display, open, ascribe), Vec::new());
    } else if shown.is_empty() {
        shown = display.parameters.clone();
    }
    let demand =
        case.near.as_ref().map(|it| it.demand.map(|term| display.term(term, Ascribe::None)));
    let mut declare = |&hole: &Hole| {
        let classifier = display.solver.raised_type(hole).into();
        (arena.leaf(Head::Hole(hole)), display.term(classifier, Ascribe::None))
    };
    let stuck = case.stuck.as_ref().map(&mut declare);
    let related: Vec<_> = case.near.iter().flat_map(|it| &it.related).map(declare).collect();
    let (given, owed) = match open.goal.side {
        Side::Inputs => (given_variables(&mut display, open), owed_types(&mut display, open)),
        Side::Outputs => Default::default(),
    };

    // The variables of a premise have the author's names already.
    if open.goal.side == Side::Inputs {
        display.wishes = names.wishes(open);
    }
    let mut printer = display.printer(Style::SOURCE);
    let text = printer.term(goal.into());
    printer.style.width = Style::BRIEF.width;
    let mut show = |term: Term<'a>| printer.term(term.into());
    let demand = demand.map(|it| it.map(&mut show));
    let parameters = shown.iter().map(|it| (show(arena.leaf(it.variable)), it.block)).collect();
    let written: FxHashSet<_> = words(&text).collect();
    let hypothesis = |(variable, classifier)| {
        let name = show(arena.leaf(variable));
        Hypothesis { is_written: written.contains(&*name), name, classifier: show(classifier) }
    };
    let given = given.into_iter().map(hypothesis).collect();
    let types: Vec<_> = owed.iter().map(|it| show(it.classifier)).collect();
    let unfit = case.unfit.and_then(|(position, constructor)| {
        Some((types[owed.iter().position(|it| it.position == position)?].clone(), constructor))
    });
    let is_mentioned = |name: &String| types.iter().any(|it| words(it).any(|it| it == name));
    let mentions = owed.iter().map(|it| Some(show(it.variable)).filter(is_mentioned));
    let owed = mentions.zip(types.iter().cloned()).collect();
    let mut declaration = |(name, classifier)| format!("{} : {}", show(name), show(classifier));
    let near = case.near.as_ref().zip(demand).map(|(near, demand)| PrintedNearMiss {
        clause: near.clause,
        is_implicit: near.is_implicit,
        demand,
        types: related.into_iter().map(&mut declaration).collect(),
    });
    // A clause that leaves out a bound variable is not near to the case for that very variable.
    let near = near.filter(|it| !matches!(&it.demand, Demand::Independent(l, r) if l == r));
    let is_repeated = !case.has_hidden_split && near.as_ref().is_some_and(|it| it.is_implicit);
    let stuck = stuck.map(declaration);
    PrintedCase { text, parameters, given, owed, unfit, is_repeated, stuck, near, difference: None }
}

/// The variables of the inputs, and the parameters of the blocks that the case has met.
fn given_variables<'a>(
    display: &mut Display<'_, 'a>,
    open: &OpenGoal<'a>,
) -> Vec<(Head, Term<'a>)> {
    let mut given: Vec<_> = open.goal.given_args().collect();
    for instance in open.instances.iter().filter(|_| !display.has_variables) {
        let places = 0..instance.block.parameters.len();
        given.extend(places.map(|place| Closure::from(instance.parameter(place))));
    }
    let given: Vec<_> = given.into_iter().map(|it| display.term(it, Ascribe::None)).collect();
    display.variables(&given)
}

/// An explicit argument that does not exist yet.
struct Owed<'a> {
    position: usize,
    variable: Term<'a>,
    classifier: Term<'a>,
}

fn owed_types<'a>(display: &mut Display<'_, 'a>, open: &OpenGoal<'a>) -> Vec<Owed<'a>> {
    let (goal, types) = (open.goal, open.goal.types(display.solver));
    let explicit = display.solver.signature[goal.family].implicit as usize..types.len();
    let owed = |position: usize| {
        let mut variable = display.term(goal.args[position], Ascribe::None);
        while let Shape::Lam(_, body) = variable.shape() {
            variable = body;
        }
        if let Shape::Root(head @ Head::Hole(_), _) = variable.shape() {
            variable = display.solver.arena.leaf(head);
        } else {
            variable = display.wildcard;
        }
        Owed { position, variable, classifier: display.term(types[position], Ascribe::None) }
    };
    explicit.filter(|&position| !goal.is_given(position)).map(owed).collect()
}

/// The goal as a type, with `_` for the arguments that do not exist yet.
fn as_written<'a>(
    display: &mut Display<'_, 'a>,
    open: &OpenGoal<'a>,
    ascribe: Ascribe,
) -> Term<'a> {
    let whole = open.to_type(display.wildcard);
    let ascribe = match open.goal.side {
        Side::Inputs => ascribe.enough_for(display.solver, whole),
        Side::Outputs => ascribe,
    };
    display.term(whole.into(), ascribe)
}
