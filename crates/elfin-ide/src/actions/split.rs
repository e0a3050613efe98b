//! Replaces a clause by its cases for one variable.

use std::ops::Range;

use elfin_elab::{Abstraction, Scope, Target};
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, DeclarationKind, Name};
use elfin_totality::{CaseHead, OpenGoal, Quantifier, Statement};

use super::substitute::{Variable, WrittenClause};
use super::trial::{Clause, Trial};
use super::{Action, Obstacle, Proof, Refusal};
use crate::names::{mentions, occurrences};

/// The split of the declaration at `position` on the variable under a cursor, if that is part of an
/// input or of a premise of a clause.
pub fn split(
    proof: Proof<'_>,
    position: DeclarationId,
    cursor: usize,
) -> Option<Result<Action, Refusal>> {
    let mut title = None;
    let outcome = proof.tables.inquire(proof.end, proof.limits(), |inquiry| {
        let trial = Trial { proof, inquiry, scope: proof.file.database.scope(position) };
        let subject = subject(trial, cursor)?;
        let variable = subject.written.variable_at(cursor)?;
        (is_given(trial, &subject, variable) || subject.written.is_in_premise(variable))
            .then_some(())?;
        title = Some(format!("Split on `{}`", variable.shown()));
        Some(
            cases(trial, &subject, variable)
                .and_then(|it| replacement(trial, &subject, variable, &it)),
        )
    });
    let title = title?;
    let outcome = outcome.unwrap_or(Some(Err(Obstacle::Limit)))?;
    Some(match outcome {
        Ok((bytes, text)) if text.is_empty() => {
            Ok(Action { title: title + ", which leaves no clause", bytes, text })
        }
        Ok((bytes, text)) => Ok(Action { title, bytes, text }),
        Err(obstacle) => Err(Refusal { title, obstacle }),
    })
}

/// The clause that is split.
struct Subject<'a> {
    id: ConstId,
    name: Name,
    written: WrittenClause<'a>,
    /// All the calls of its family.
    general: OpenGoal<'a>,
    /// The calls that it matches.
    goal: OpenGoal<'a>,
    quantifiers: Vec<Quantifier<'a>>,
}

fn subject<'a>(trial: Trial<'a, '_>, cursor: usize) -> Option<Subject<'a>> {
    let Trial { proof, inquiry, scope } = trial;
    let (database, position) = (proof.file.database, scope.position);
    let ((module, declaration), id) =
        (database.declaration(position), database.first_constant(position));
    let DeclarationKind::Constant { name, classifier } = declaration.kind else { return None };
    let general = inquiry.goal(proof.family)?;
    inquiry.clauses(proof.family).contains(&id).then_some(())?;

    let (goal, quantifiers) = inquiry.head(id)?;
    let expr = module.parse_term(classifier, &|it| scope.fixity(it), goal.context.arena.0).ok()?;
    let (names, body) =
        (occurrences(database, position), name.span.end as usize..declaration.span.end as usize);
    let written =
        WrittenClause::new((proof.file, scope), (body, expr, names), (&goal, &quantifiers), cursor);
    Some(Subject { id, name, written, general, goal, quantifiers })
}

fn is_given<'a>(trial: Trial<'a, '_>, subject: &Subject<'a>, variable: &Variable<'a>) -> bool {
    trial.inquiry.variables(&subject.goal).contains(&variable.hole)
}

/// A clause for each case of `variable` that the proof needs.
fn cases<'a>(
    trial: Trial<'a, '_>,
    subject: &Subject<'a>,
    variable: &Variable<'a>,
) -> Result<Vec<(CaseHead, Clause<'a>)>, Obstacle> {
    let Trial { proof, inquiry, scope } = trial;
    let Subject { id, name, ref written, ref general, ref goal, ref quantifiers } = *subject;
    let cases = match is_given(trial, subject, variable) {
        true => inquiry.split_into_clauses(goal, variable.hole)?,
        // Output coverage takes each clause on its own, so a premise can have only one case.
        false => Some(inquiry.invert(goal, variable.hole)?)
            .filter(|cases| matches!(cases[..], [(head, _)] if !is_parameter(head)))
            .ok_or(Obstacle::NotInput)?,
    };
    if is_used(trial, id, name) {
        return Err(Obstacle::Mentioned);
    }

    let wishes = proof.names(proof.family);
    let required = inquiry.merits(proof.family, scope.signature[id].classifier);
    let clause = |(head, case): &(CaseHead, OpenGoal<'a>)| {
        // A copy of a term may get new variables for its implicit arguments. If that matters, the
        // modes show it, unless they fail anyway because the clause is unfinished.
        let most = (!required.is_well_moded).then(|| variable_count(case, quantifiers));
        let check = |clause| {
            if most.is_some_and(|most| elfin_totality::quantifiers(clause).0 > most) {
                return Err(Obstacle::Unwritable);
            }
            let shortfall = inquiry.merits(proof.family, clause).shortfall(required);
            shortfall.map_or(Ok(()), |it| Err(Obstacle::Fails(it)))
        };
        let texts = written.instances(variable, &wishes, case);
        trial.first_clause(case, check, texts).map(|it| (*head, it))
    };
    let (parameters, others): (Vec<_>, Vec<_>) = cases.iter().partition(|it| is_parameter(it.0));
    let mut clauses = others.into_iter().map(clause).collect::<Result<Vec<_>, _>>()?;
    let covers = |clauses: &[_]| covers_as_much(trial, id, [general, goal], clauses);
    // The blocks may have assumptions for their own cases.
    if covers(&clauses) {
        return Ok(clauses);
    }
    let is_unique = || {
        proof.tables.claims(proof.family).any(|it| matches!(it.1.statement, Statement::Unique(_)))
    };
    if !parameters.is_empty() && is_unique() {
        return Err(Obstacle::Overlap);
    }
    for case in parameters {
        let new = clause(case)?;
        if clauses.iter().all(|it| it.1.text != new.1.text) {
            clauses.push(new);
        }
    }
    if covers(&clauses) { Ok(clauses) } else { Err(Obstacle::Uncovered) }
}

/// The bytes of the clause that was split on `variable`, and the text of `clauses` to put there.
fn replacement<'a>(
    trial: Trial<'a, '_>,
    Subject { name, goal, .. }: &Subject<'a>,
    variable: &Variable<'a>,
    clauses: &[(CaseHead, Clause<'a>)],
) -> Result<(Range<usize>, String), Obstacle> {
    let Trial { proof, scope, .. } = trial;
    let span = proof.file.database.declaration(scope.position).1.span;
    let (text, bytes, shown) = (proof.file.text(), span.range(), variable.shown());
    if matches!(clauses, [(_, only)] if only.text == text[name.span.range().end..bytes.end]) {
        return Err(Obstacle::OnlyParameter);
    }
    if clauses.is_empty() {
        return Ok((with_own_line(text, bytes), String::new()));
    }
    let line_break = proof.line_break(span);
    let heads: Vec<_> = clauses.iter().map(|it| it.0).collect();
    let piece = |(name, (head, clause)): (String, &(CaseHead, Clause<'_>))| {
        let comment = trial.parameter(*head, goal);
        let comment =
            comment.map(|it| format!("% For `{shown}` as a parameter, such as {it}.{line_break}"));
        comment.unwrap_or_default() + &name + &clause.text
    };
    let names = case_names(trial, &text[name.span.range()], &heads);
    let pieces: Vec<_> = names.into_iter().zip(clauses).map(piece).collect();
    let is_long = text[bytes.clone()].contains('\n');
    let gap = if is_long { line_break.trim_end_matches([' ', '\t']) } else { "" };
    Ok((bytes, pieces.join(&format!("{gap}{line_break}"))))
}

/// `bytes`, with their indentation and line break if nothing else is on their lines.
fn with_own_line(text: &str, bytes: Range<usize>) -> Range<usize> {
    let before = text[..bytes.start].trim_end_matches([' ', '\t']);
    match text[bytes.end..].trim_start_matches([' ', '\t', '\r']).strip_prefix('\n') {
        Some(after) if before.ends_with('\n') => before.len()..text.len() - after.len(),
        _ => bytes,
    }
}

fn is_parameter(head: CaseHead) -> bool {
    matches!(head, CaseHead::Parameter(..))
}

/// The number of quantifiers that a clause has in one `case`, where it had `quantifiers` before.
fn variable_count<'a>(case: &OpenGoal<'a>, quantifiers: &[Quantifier<'a>]) -> usize {
    let mut solver = case.context.fork();
    let mut abstraction = Abstraction::new(&mut solver, case.context.arena);
    let collected = quantifiers.iter().try_for_each(|it| abstraction.collect(it.variable.into()));
    collected.map_or(0, |()| abstraction.unknowns().count())
}

/// Whether a later declaration mentions the constant `id`, and so needs it as it is.
fn is_used(trial: Trial<'_, '_>, id: ConstId, name: Name) -> bool {
    let Trial { proof, scope, .. } = trial;
    let database = proof.file.database;
    mentions(database, name.symbol, scope.position.next())
        .take_while(|&it| database.scope(it).lookup(name.symbol) == Some(id))
        .any(|it| occurrences(database, it).iter().any(|it| it.target == Target::Constant(id)))
}

/// Whether the proof covers what it did, with `cases` in place of the clause `id`. That is `all` calls
/// if it did so, and otherwise the clause's `own`.
fn covers_as_much<'a>(
    trial: Trial<'a, '_>,
    id: ConstId,
    [all, own]: [&OpenGoal<'a>; 2],
    cases: &[(CaseHead, Clause<'a>)],
) -> bool {
    let Trial { proof, inquiry, scope } = trial;
    let old = inquiry.clauses(proof.family);
    let before: Vec<_> = old.iter().map(|&it| scope.signature[it].classifier).collect();
    let (mut after, place) = (before.clone(), old.partition_point(|&it| it < id));
    after.splice(place..=place, cases.iter().map(|it| it.1.classifier));
    inquiry.is_covered(all, &after)
        || inquiry.is_covered(own, &after) && !inquiry.is_covered(all, &before)
}

/// The names of the clauses for `heads`, which replace the clause called `own`. They hide no other
/// name: `sum/s` and `z` give `sum/s-z`. If `own` is `-`, or there is one case, it does for all.
fn case_names(trial: Trial<'_, '_>, own: &str, heads: &[CaseHead]) -> Vec<String> {
    if own == "-" || heads.len() == 1 {
        return vec![own.to_owned(); heads.len()];
    }
    let scope = Scope { position: trial.proof.file.database.end(), ..trial.scope };
    let is_declared =
        |name: &str| scope.interner.get(name).and_then(|it| scope.lookup(it)).is_some();
    let mut names = Vec::new();
    for &head in heads {
        let case = if let CaseHead::Constant(id) = head { scope.name(id) } else { "var" };
        let mut name = format!("{own}-{case}");
        while is_declared(&name) || names.contains(&name) {
            name.push('\'');
        }
        names.push(name);
    }
    names
}
