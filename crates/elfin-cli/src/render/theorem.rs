//! A theorem with its status, and the count of them in a summary.

use std::collections::BTreeMap;
use std::io::{self, Write};

use elfin::{Status, Theorem};
use serde_json::{Value, json};

use super::text::printable;
use super::{Format, github, json, without_commands};

/// Writes one theorem, in any format but SARIF.
pub fn write(out: &mut dyn Write, theorem: &Theorem, format: Format) -> io::Result<()> {
    let place = theorem.location();
    match format {
        Format::Json => json::write(out, &object(theorem)),
        Format::Github => github::write_notice(out, "theorem", place, &text(theorem)),
        _ => without_commands(out, |out| {
            let mut lines = lines(theorem).into_iter();
            writeln!(
                out,
                "{}",
                printable(&format!("{place}: {}", lines.next().unwrap_or_default()))
            )?;
            lines.try_for_each(|line| writeln!(out, "  {}", printable(&line)))
        }),
    }
}

/// Its name and status, its statement, what it rests on, and any proof that was found for it.
pub fn text(theorem: &Theorem) -> String {
    lines(theorem).join("\n")
}

fn lines(theorem: &Theorem) -> Vec<String> {
    let mut lines = vec![format!("theorem {}: {}", theorem.name(), theorem.status().as_str())];
    lines.extend(Some(theorem.statement().to_owned()).filter(|it| !it.is_empty()));
    if theorem.status() == Status::Verified {
        lines.push("has no certificate, since a constraint domain takes part".into());
    }
    lines.extend(theorem.rests_on().iter().map(|place| format!("rests on {place}")));
    lines.extend((!theorem.proof().is_empty()).then(|| "by the proof".into()));
    lines.extend(theorem.proof().iter().flat_map(|it| it.lines()).map(|it| format!("  {it}")));
    lines
}

fn object(theorem: &Theorem) -> Value {
    let rests_on: Value =
        theorem.rests_on().iter().map(|it| json::located(json!({}), it)).collect();
    let mut fields = json!({
        "type": "theorem",
        "name": theorem.name(),
        "status": theorem.status().as_str(),
        "statement": theorem.statement(),
        "rests_on": rests_on,
    });
    if !theorem.proof().is_empty() {
        fields["proof"] = json!(theorem.proof());
    }
    json::located(fields, theorem.location())
}

/// `3 theorems certified`, or `3 theorems (1 certified, 2 assumed)`. `None` if there are none.
pub fn tally<'a>(theorems: impl Iterator<Item = &'a Theorem>) -> Option<String> {
    let mut counts = BTreeMap::<Status, usize>::new();
    theorems.for_each(|theorem| *counts.entry(theorem.status()).or_default() += 1);
    let all = super::text::counted(counts.values().sum(), "theorem");
    let each: Vec<_> =
        counts.iter().map(|(status, count)| format!("{count} {}", status.as_str())).collect();
    match counts.last_key_value()? {
        (Status::Certified, _) => Some(format!("{all} certified")),
        _ => Some(format!("{all} ({})", each.join(", "))),
    }
}
