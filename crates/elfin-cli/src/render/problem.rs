//! The answer to a unification problem, as text and as JSON.

use std::io::{self, Write};

use elfin::unify::{Answer, Exhibit, Language, Solution, Status};
use serde_json::{Map, Value, json};

use super::printable;

pub fn write(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    let count = answer.solutions.len();
    let verdict = match (answer.status, count, answer.complete) {
        (Status::Solved, 1, true) => "1 solution".to_owned(),
        (Status::Solved, _, true) => format!("{count} solutions"),
        (Status::Solved, 1, false) => "1 solution, and there may be more".to_owned(),
        (Status::Solved, _, false) => format!("{count} solutions, and there may be more"),
        (Status::NoSolution, ..) => "no solution".to_owned(),
        (Status::Postponed, ..) => "postponed, since an equation is not a pattern".to_owned(),
        _ => "gave up before any solution".to_owned(),
    };
    let mut lines = vec![format!("{}: {verdict}", answer.location)];
    lines.extend(
        answer.exhibit.iter().flat_map(|text| text.lines()).map(|line| format!("  {line}")),
    );
    // A nominal trace takes the constraints in another order, and may end in a reason of its own.
    let is_explained = answer.language == Language::Nominal
        && lines.last().is_some_and(|it| it.starts_with("  ✗"));
    lines
        .extend(answer.reason.iter().filter(|_| !is_explained).map(|reason| format!("  {reason}")));
    lines.extend(answer.remainder.iter().flat_map(parts).map(|part| format!("  {part}")));
    for (number, solution) in (1..).zip(&answer.solutions) {
        let mut label = format!("{number}.");
        for part in parts(solution) {
            lines.push(format!("  {label} {part}"));
            label = " ".repeat(label.len());
        }
    }
    lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
}

fn parts(solution: &Solution) -> Vec<String> {
    let bindings = solution.bindings.iter().map(|(name, value)| format!("{name} := {value}"));
    let constraints = solution.constraints.iter().map(|constraint| format!("where {constraint}"));
    let parts: Vec<_> = bindings.chain(constraints).collect();
    if parts.is_empty() { vec!["any values".to_owned()] } else { parts }
}

pub fn json(answer: &Answer, exhibit: Option<Exhibit>) -> Value {
    let solution = |solution: &Solution| {
        let bindings = solution.bindings.iter().map(|(name, value)| (name.clone(), json!(value)));
        json!({ "bindings": Map::from_iter(bindings), "constraints": solution.constraints })
    };
    let mut object = json!({
        "type": "problem",
        "line": answer.location.start().line,
        "status": match answer.status {
            Status::Solved => "solved",
            Status::NoSolution => "no-solution",
            Status::Postponed => "postponed",
            _ => "gave-up",
        },
        "complete": answer.complete,
        "solutions": answer.solutions.iter().map(solution).collect::<Value>(),
        "file": answer.location.source().path().to_string_lossy(),
    });
    if let Some(remainder) = &answer.remainder {
        object["remainder"] = solution(remainder);
    }
    if let Some(reason) = &answer.reason {
        object["reason"] = json!(reason);
    }
    match (exhibit, &answer.exhibit) {
        (Some(Exhibit::Trace), Some(text)) => object["trace"] = text.lines().collect(),
        (Some(Exhibit::Program), Some(text)) => object["program"] = json!(text),
        (Some(Exhibit::Translation), Some(text)) => object["translation"] = text.lines().collect(),
        (_, Some(text)) => object["tree"] = json!(text),
        (_, None) => {}
    }
    object
}
