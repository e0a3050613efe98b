//! The goals of a clause: where the text has each, what type it needs, and what is at hand there.

use elfin_elab::{Blank, Reconstruction, Reopened};
use elfin_kernel::{Closure, ConstId, Head, Shape};
use elfin_print::Printer;
use elfin_syntax::{DeclarationKind, Diagnostic, Goal, Hypothesis, Label, Span};
use elfin_totality::{ClauseGoal, ClauseGoals, Part};
use elfin_unify::Solver;

use crate::wording::{MESSAGE, Wording, words};

/// A clause shows this many of its goals.
const SHOWN: usize = 100;

/// A goal, with what the text calls it.
struct NamedGoal {
    goal: Goal,
    /// The variable, or else the name that the hole has in the types of other goals.
    name: String,
    is_variable: bool,
    /// Whether the text has a place for just this goal.
    is_placed: bool,
}

/// Puts the goals of `clause`, which a sentence calls `subject`, in the error for its modes.
pub fn add_goals<'a>(
    wording: Wording<'a>,
    (clause, subject): (ConstId, &str),
    found: &ClauseGoals<'a>,
    mut error: Diagnostic,
) -> Diagnostic {
    let Some(mut goals) = print(wording, clause, found) else { return error };
    // A `_` that the types determine in part has the rest determined by the other goals.
    if goals.iter().any(|it| it.is_placed) {
        goals.retain(|it| it.is_placed);
    }
    // The first goal to be needed is where the mode check stopped, so it stays the first.
    goals[1..].sort_by_key(|it| it.goal.span);
    if found.explain_all {
        error.message = match &goals[..] {
            [only] if only.is_variable => {
                format!("nothing gives `{}` a value in {subject}", only.name)
            }
            [_] => format!("{subject} has a goal left"),
            _ if found.goals.len() > SHOWN => format!("{subject} has over {SHOWN} goals left"),
            _ => format!("{subject} has {} goals left", goals.len()),
        };
        error.labels.clear();
        error.notes.clear();
    }
    let is_mentioned =
        |name: &str| goals.iter().any(|it| words(&it.goal.classifier).any(|word| word == name));
    for NamedGoal { goal, name, is_variable, .. } in &goals {
        let message = match *is_variable || is_mentioned(name) {
            true => format!("goal `{name} : {}`", goal.classifier),
            false => format!("goal of type `{}`", goal.classifier),
        };
        error.labels.extend(goal.span.map(|span| Label { span, message }));
    }
    let contexts = || goals.iter().map(|it| &it.goal.context);
    let mut common = goals[0].goal.context.clone();
    common.retain(|hypothesis| contexts().all(|context| context.contains(hypothesis)));
    let mut add_note = |heading: String, context: &[Hypothesis]| {
        let note = format!("{heading}:\n  {}", declarations(context).join("\n  "));
        error.notes.extend((!context.is_empty()).then_some(note));
    };
    add_note("at hand".into(), &common);
    for run in goals.chunk_by(|left, right| left.goal.context == right.goal.context) {
        let types: Vec<_> = run.iter().map(|it| format!("`{}`", it.goal.classifier)).collect();
        let mut own = run[0].goal.context.clone();
        own.retain(|hypothesis| !common.contains(hypothesis));
        add_note(format!("at hand for {}", types.join(" and ")), &own);
    }
    error.goals = goals.into_iter().map(|it| it.goal).collect();
    error
}

/// A line `X, Y : A` for each type in `context`.
pub fn declarations(context: &[Hypothesis]) -> Vec<String> {
    let mut groups: Vec<(Vec<&str>, &str)> = Vec::new();
    for Hypothesis { name, classifier, .. } in context {
        match groups.iter_mut().find(|group| group.1 == classifier) {
            Some(group) => group.0.push(name),
            None => groups.push((vec![name], classifier)),
        }
    }
    groups
        .iter()
        .map(|(names, classifier)| format!("{} : {classifier}", names.join(", ")))
        .collect()
}

/// At least one goal, unless the clause cannot be reconstructed again within the fuel.
fn print<'a>(
    wording: Wording<'a>,
    clause: ConstId,
    &ClauseGoals { ref goals, arena, fuel, .. }: &ClauseGoals<'a>,
) -> Option<Vec<NamedGoal>> {
    let (source, position) = (wording.source, wording.scope.names[clause].position);
    let (module, declaration) = source.declarations.at(position);
    let DeclarationKind::Constant { classifier, .. } = declaration.kind else { return None };
    let scope = source.scope_at(position);
    let job = Reconstruction { scope, module, span: declaration.span, arena, fuel, eager: None };
    let Reopened { mut solver, variables, blanks } = job.reopen(classifier)?;
    let occurrences = job.occurrences(declaration);
    let variable = |number: usize| variables.get(number).copied().flatten();
    let types: Vec<_> = variables.iter().map(|&head| type_of(&mut solver, head?)).collect();
    let binder = |head| match head {
        Head::Free(free) => scope.binder_name(solver.free(free).binder),
        Head::Param(param) => scope.binder_name(solver.param(param).binder),
        _ => None,
    };

    // A hole that has a value is a variable like any other. The rest are marked.
    let mut printer = Printer::new(scope, &solver, MESSAGE);
    let goals = &goals[..goals.len().min(SHOWN)];
    let named = variables.iter().flatten().filter_map(|&head| Some((head, binder(head)?)));
    named.for_each(|(head, name)| printer.assign(head, name));
    for head in goals.iter().flat_map(|goal| &goal.given).filter_map(|&it| variable(it)) {
        printer.term(arena.leaf(head).into());
    }
    printer.style.mark_holes = true;

    let print_goal = |goal: &ClauseGoal| {
        let head = variable(goal.variable)?;
        let part = source.part_span(Part { declaration: clause, quantifier: goal.part });
        let is_inside = |span: Span| part.start <= span.start && span.end <= part.end;
        let is_its = |blank: &&Blank<'a>| head == Head::Hole(blank.hole) && is_inside(blank.span);
        let blank = blanks.iter().rfind(is_its);
        let mut mentions = occurrences.iter().filter(|it| !it.is_binding).map(|it| it.name);
        let mention = mentions.rfind(|it| {
            is_inside(it.span) && Some(scope.interner.resolve(it.symbol)) == binder(head)
        });
        let span = blank.map(|it| it.span).or(mention.map(|it| it.span)).unwrap_or(part);

        let mut context: Vec<_> =
            goal.given.iter().filter_map(|&it| variable(it).zip(*types.get(it)?)).collect();
        for bound in blank.map_or(&[][..], |it| it.scope) {
            if let Shape::Root(head @ Head::Param(param), _) = bound.shape()
                && !variables.contains(&Some(head))
            {
                binder(head).into_iter().for_each(|name| printer.assign(head, name));
                context.extend(solver.param(param).classifier.map(|it| (head, it)));
            }
        }
        let hypothesis = |(head, classifier)| Hypothesis {
            name: printer.term(arena.leaf(head).into()),
            classifier: printer.term(classifier),
            is_written: binder(head).is_some(),
        };
        let context = context.into_iter().map(hypothesis).collect();
        let classifier = printer.term(blank.map(|it| it.classifier).or(types[goal.variable])?);
        Some(NamedGoal {
            goal: Goal { span: Some(span), case: None, classifier, context },
            name: printer.term(arena.leaf(head).into()),
            is_variable: binder(head).is_some(),
            is_placed: blank.is_some() || mention.is_some(),
        })
    };
    let printed: Option<Vec<_>> = goals.iter().map(print_goal).collect();
    printed.filter(|_| fuel.check().is_ok())
}

fn type_of<'a>(solver: &mut Solver<'a>, variable: Head) -> Option<Closure<'a>> {
    match variable {
        Head::Hole(hole) => Some(solver.raised_type(hole).into()),
        Head::Free(free) => solver.free(free).classifier,
        Head::Param(param) => solver.param(param).classifier,
        _ => None,
    }
}
