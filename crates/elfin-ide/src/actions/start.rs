//! Gives a theorem that has no clause the cases of its induction argument.

use elfin_kernel::Hole;
use elfin_syntax::DeclarationId;
use elfin_totality::{CaseHead, OpenGoal, Statement, quantifiers};

use super::notation::{Ascribe, Notation, head_variable};
use super::trial::{Clause, Trial};
use super::{Action, Obstacle, Proof, Refusal};

/// One action for the first argument of the family's order, or else one for each input.
pub fn start(proof: Proof<'_>) -> Vec<Result<Action, Refusal>> {
    let claims = || proof.tables.claims(proof.family);
    let closing = claims().find(|it| !matches!(it.1.statement, Statement::Modes(_))).map(|it| it.0);
    let position = closing.unwrap_or(proof.end.next());
    let induction = claims().find_map(|(_, claim)| {
        let (Statement::Total(orders) | Statement::Terminates(orders)) = &claim.statement else {
            return None;
        };
        let rank = claim.subjects.iter().position(|it| it.family == proof.family)?;
        Some(orders[rank].arguments().first()?.index)
    });
    let actions = proof.tables.inquire(proof.end, proof.limits(), |inquiry| {
        let trial = Trial { proof, inquiry, scope: proof.file.database.scope(position) };
        let goal =
            inquiry.goal(proof.family).filter(|_| inquiry.clauses(proof.family).is_empty())?;
        let chosen = inputs(trial, &goal).filter(|&it| induction.is_none_or(|index| index == it));
        Some(chosen.filter_map(|index| action(trial, &goal, index, closing)).collect())
    });
    actions.ok().flatten().unwrap_or_default()
}

/// The cases go before the directive that is `closing` the family, or else after its `%mode`.
fn action<'a>(
    trial: Trial<'a, '_>,
    goal: &OpenGoal<'a>,
    index: usize,
    closing: Option<DeclarationId>,
) -> Option<Result<Action, Refusal>> {
    let (proof, hole) = (trial.proof, variable(goal, index)?);
    let title = match proof.argument_name(proof.family, index) {
        Some(name) => format!("Start a proof by cases on `{name}`"),
        None => {
            let number = index + 1 - trial.scope.signature[proof.family].implicit as usize;
            format!("Start a proof by cases on argument {number}")
        }
    };
    let lines = match lines(trial, goal, hole, true).or_else(|_| lines(trial, goal, hole, false)) {
        Ok(lines) => lines,
        Err(obstacle) => return Some(Err(Refusal { title, obstacle })),
    };
    let Some(closing) = closing else {
        return Some(Ok(proof.insert_after(proof.span(proof.end)?, true, title, &lines)));
    };
    let span = proof.span(closing)?;
    let (at, line_break) = (span.start as usize, proof.line_break(span));
    Some(Ok(Action { title, bytes: at..at, text: lines.join(&line_break) + &line_break }))
}

/// A clause for each case of the input `hole`, and a comment for each that only a block can have.
fn lines<'a>(
    trial: Trial<'a, '_>,
    goal: &OpenGoal<'a>,
    hole: Hole,
    inverts: bool,
) -> Result<Vec<String>, Obstacle> {
    let inquiry = trial.inquiry;
    let cases = inquiry.split_into_clauses(goal, hole)?;
    let (parameters, others): (Vec<_>, Vec<_>) =
        cases.into_iter().partition(|it| matches!(it.0, CaseHead::Parameter(..)));
    let add = |clauses: &mut Vec<Clause<'a>>, cases: Vec<(CaseHead, OpenGoal<'a>)>| {
        let cases = cases.into_iter().map(|it| it.1);
        for case in cases.filter_map(|it| if inverts { inverted(trial, it) } else { Some(it) }) {
            let texts = Ascribe::EACH.into_iter().map(|it| Ok(text(trial, goal, &case, it)));
            let clause = trial.first_clause(&case, |_| Ok(()), texts)?;
            if clauses.iter().all(|it| it.text != clause.text) {
                clauses.push(clause);
            }
        }
        let classifiers: Vec<_> = clauses.iter().map(|it| it.classifier).collect();
        Ok::<_, Obstacle>(inquiry.is_covered(goal, &classifiers))
    };
    let (mut clauses, mut comments) = (Vec::new(), Vec::new());
    if !add(&mut clauses, others)? {
        // A variable in place of the parameter tells nothing, unless it loses its arguments.
        if parameters.is_empty() || quantifiers(goal.context.fork().raised_type(hole)).0 > 0 {
            add(&mut clauses, parameters)?.then_some(()).ok_or(Obstacle::Uncovered)?;
        } else {
            let comment = |it| format!("% A case for {it} goes into that block, as an assumption.");
            comments.extend(
                parameters.iter().filter_map(|it| trial.parameter(it.0, goal)).map(comment),
            );
        }
    }
    let lines: Vec<_> = clauses.iter().map(|it| format!("-{}", it.text)).chain(comments).collect();
    Some(lines).filter(|it| !it.is_empty()).ok_or(Obstacle::NoCase)
}

/// The indices of the inputs that the author writes.
fn inputs<'a>(trial: Trial<'a, '_>, goal: &OpenGoal<'a>) -> impl Iterator<Item = usize> + use<'a> {
    let implicit = trial.scope.signature[trial.proof.family].implicit as usize;
    goal.goal.matched.iter().copied().filter(move |&it| it >= implicit)
}

/// The argument at `index`, if it is still a variable.
fn variable(goal: &OpenGoal<'_>, index: usize) -> Option<Hole> {
    head_variable(goal.context.normalize(goal.goal.args[index]))
}

/// Inversion: replaces each input that is a variable with one case by that case, which may leave
/// another input with one. `None` if an input has no case, so that `case` is impossible.
fn inverted<'a>(trial: Trial<'a, '_>, mut case: OpenGoal<'a>) -> Option<OpenGoal<'a>> {
    let mut open: Vec<_> = inputs(trial, &case).collect();
    loop {
        let cases = |(place, &index)| {
            let cases = trial.inquiry.split(&case, variable(&case, index)?).ok()?;
            let is_unique =
                matches!(cases[..], [] | [(CaseHead::Constant(_) | CaseHead::Local(_), _)]);
            is_unique.then_some((place, cases))
        };
        let Some((place, mut cases)) = open.iter().enumerate().find_map(cases) else {
            return Some(case);
        };
        open.remove(place);
        case = cases.pop()?.1;
    }
}

/// The clause for one `case` of `goal`, after its name. Its variables are called after the `%mode`,
/// and its outputs are left as `_`.
fn text<'a>(
    trial: Trial<'a, '_>,
    goal: &OpenGoal<'a>,
    case: &OpenGoal<'a>,
    ascribe: Ascribe,
) -> String {
    let Trial { proof, scope, .. } = trial;
    let mut notation = Notation::new(scope, &proof.names(proof.family), case, ascribe);
    let name = |index| proof.argument_name(proof.family, index);
    for index in inputs(trial, case) {
        if let Some((hole, name)) = variable(case, index).zip(name(index))
            && notation.is_free(&name)
        {
            notation.name(hole, &name);
        }
    }
    let argument = |index| match variable(goal, index).filter(|_| goal.goal.is_given(index)) {
        Some(hole) => {
            notation.name_parts_after(hole, name(index).as_deref());
            let value = notation.solver.normalize(case.goal.args[index]);
            let classifier = notation.solver.raised_type(hole);
            notation.apply(value, classifier, &[]).argument()
        }
        None => "_".to_owned(),
    };
    let explicit = scope.signature[proof.family].implicit as usize..goal.goal.args.len();
    let args: Vec<_> = explicit.map(argument).collect();
    format!(" : {}.", notation.call(proof.family, &args))
}
