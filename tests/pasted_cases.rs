//! Every missing case that is printed as a clause can be pasted, and then leaves only its goals.

use std::path::{Path, PathBuf};
use std::{env, fs};

use elfin::Development;
use elfin_ide::{Analysis, Diagnostic, Source, source};
use serde_json::Value;

use crate::in_process::{analysis, faults, on_large_stack};

/// The errors of directives that a mutation may have made false or unfounded, and which show only once
/// the cases are there: a `%reduces`, a `%unique`, or a `%terminates` after a `%covers`.
const OTHER_CLAIMS: [&str; 3] = ["not-reducing", "overlapping-clauses", "missing-mode"];

/// The sources of a mutant, through the file of its first error.
fn mutated(suite: &Path, mutant: &Value) -> Vec<Source> {
    let path = |name: &Value| suite.join(name.as_str().unwrap()).canonicalize().unwrap();
    let (edit, development) = (&mutant["edit"], Development::load(path(&mutant["path"])).unwrap());
    let mut sources = development.sources().to_vec();
    let [edited, last] = [&edit["file"], &mutant["file"]].map(|name| {
        sources.iter().position(|it| it.path().canonicalize().unwrap() == path(name)).unwrap()
    });
    let [start, end] = ["start", "end"].map(|it| edit[it].as_u64().unwrap() as usize);
    let mut bytes = fs::read(path(&edit["file"])).unwrap();
    bytes.splice(start..end, edit["text"].as_str().unwrap().bytes());
    sources[edited] = source(sources[edited].path(), String::from_utf8_lossy(&bytes));
    sources.truncate(edited.max(last) + 1);
    sources
}

/// `sources` with the clauses that `errors` ask for.
fn pasted(sources: &[Source], errors: &[Diagnostic]) -> Vec<Source> {
    let mut texts: Vec<_> = sources.iter().map(|it| it.text().to_owned()).collect();
    let mut insertions: Vec<_> = errors.iter().flat_map(|it| &it.insertions).collect();
    insertions.sort_by_key(|it| it.before);
    for it in insertions.into_iter().rev() {
        let text = &mut texts[it.before.file.0 as usize];
        text.insert_str(it.before.start as usize, &format!("{}\n", it.text));
    }
    sources.iter().zip(texts).map(|it| source(it.0.path(), it.1)).collect()
}

/// Pastes all the missing cases of `sources`. Returns their number, and each fault that this brings.
fn paste(analysis: &mut Analysis, sources: &[Source]) -> (usize, Vec<String>) {
    let before = faults(analysis, sources);
    let cases = before.iter().map(|it| it.insertions.len()).sum();
    let sources = pasted(sources, &before);
    let complaint = |fault: Diagnostic| {
        // A list that is this long may have been cut short.
        let is_cut_short =
            |it: &Diagnostic| it.message == fault.message && it.insertions.len() >= 100;
        if let Some(again) = fault.insertions.first().filter(|_| !before.iter().any(is_cut_short)) {
            return Some(format!("still missing: {}", again.text));
        }
        let is_old = before.iter().any(|it| it.message == fault.message)
            || OTHER_CLAIMS.contains(&fault.code);
        let is_goal = fault.code == "not-ground" && !fault.goals.is_empty();
        let span = fault.labels.first()?.span;
        let text = sources[span.file.0 as usize].text();
        let start = text[..span.start as usize].rfind('\n').map_or(0, |it| it + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        (!is_old && !is_goal).then(|| format!("{}: {} in\n{line}", fault.code, fault.message))
    };
    (cases, faults(analysis, &sources).into_iter().filter_map(complaint).collect())
}

/// `ELFIN_SUITE` is the folder of the conformance suite.
#[test]
#[ignore = "needs developments that are not in the repository"]
fn each_missing_case_of_the_mutants_pastes() {
    let suite = PathBuf::from(env::var_os("ELFIN_SUITE").expect("a folder in ELFIN_SUITE"));
    let lines = fs::read_to_string(suite.join("mutants.jsonl")).unwrap();
    let all = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).zip(1..);
    let mut mutants: Vec<_> = all.filter(|it| it.0["why"] == "coverage").collect();
    mutants.sort_by_key(|it| it.0["path"].to_string());
    let (mut cases, mut failures) = (0, Vec::new());
    on_large_stack(|| {
        // The mutants of one development share what stands before their edits.
        for alike in mutants.chunk_by(|left, right| left.0["path"] == right.0["path"]) {
            let mut analysis = analysis();
            for (mutant, number) in alike {
                let (count, faults) = paste(&mut analysis, &mutated(&suite, mutant));
                cases += count;
                failures.extend(faults.iter().map(|it| format!("mutants:{number}: {it}")));
            }
        }
    });
    println!("{cases} cases of {} mutants", mutants.len());
    assert!(failures.is_empty(), "{} fail:\n{}", failures.len(), failures.join("\n"));
    assert!(cases >= 200, "only {cases} cases were printed");
}
