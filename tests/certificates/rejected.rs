//! Every `%total` that a test of totality sees rejected is left to its certificate too.

use std::env;

use elfin::{Development, Options};
use walkdir::WalkDir;

use super::switched::{
    CONCLUSION, MEASURE, OPEN_GOAL, OTHER_INPUTS, Retrial, TYPING, UNPROVED, WORLDS, retry,
};

const MARK: &str = "% true:";

/// Says that the `%total`s of some `families` are true, although the ordinary checks reject them.
/// They must then get certificates, and no other rejected theorem may.
pub fn though_true(families: &str, text: &str) -> String {
    format!("{text}\n{MARK} {families}\n")
}

/// The reasons for which the checker may refuse what an ordinary check rejects with `code`.
fn reasons(code: &str) -> &'static [&'static str] {
    match code {
        "missing-case" | "frozen-family" | "defined-family" => &[OPEN_GOAL, OTHER_INPUTS],
        // Where a clause is refused for lack of an inhabitant, the producer tries to do without it.
        "missing-output" | "output-not-free" | "no-inhabitant" => &[TYPING, OPEN_GOAL],
        "not-ground" => &[TYPING],
        "world-violation" | "world-subsumption" => &[WORLDS],
        "not-decreasing" => &[MEASURE],
        "not-reducing" | "not-unique" | "overlapping-clauses" => &[CONCLUSION],
        "missing-total" => &[UNPROVED],
        _ => &[],
    }
}

/// Makes a `%total` of the last `%covers`, if its family has no `%mode`. It claims no less.
fn covers_as_total(text: &str) -> String {
    let claim = text.rsplit_once("%covers ").and_then(|it| Some((it.0, it.1.split_once('.')?)));
    let Some((before, (modes, after))) = claim else { return text.to_owned() };
    let (family, arguments) = modes.split_once(' ').unwrap_or((modes, ""));
    if before.contains(&format!("%mode {family} ")) {
        return text.to_owned();
    }
    let blanks = " _".repeat(arguments.split_whitespace().count());
    format!("{before}%mode {modes}. %total {{}} ({family}{blanks}).{after}")
}

/// Demands that the checker refuses each rejected theorem of `text`, for a reason that goes with
/// the ordinary error, but for those that are [true](though_true).
#[track_caller]
pub fn refuses_what_was_rejected(text: &str, allow_unsafe: bool) {
    let text = &covers_as_total(text);
    if !text.contains("%total") {
        return;
    }
    let development = Development::from_text("example.elf", text).unwrap();
    let Some(retrial) = retry(&development, &Options::new().allow_unsafe(allow_unsafe)) else {
        return;
    };
    let marked = text.lines().filter_map(|line| line.strip_prefix(MARK));
    let mut marked: Vec<_> = marked.flat_map(str::split_whitespace).collect();
    marked.sort_unstable();
    assert_eq!(retrial.certified, marked, "{retrial:?}\n{text}");
    // A constraint domain or a `%thaw` accounts for a refusal, which is then no error.
    let is_exempt = allow_unsafe || text.contains("%use") || !retrial.remaining.is_empty();
    assert!(is_exempt || !marked.is_empty() || !retrial.reasons.is_empty(), "{retrial:?}\n{text}");
    let is_expected =
        |reason: &String| retrial.objections.iter().any(|it| reasons(it).contains(&&**reason));
    assert!(retrial.reasons.iter().all(is_expected), "{retrial:?}\n{text}");
}

/// Takes each `.elf` or `.cfg` file that stands directly in the folder `ELFIN_REJECTED`.
#[test]
#[ignore = "needs a folder of developments; `.ci/run` runs it"]
fn no_theorem_that_is_rejected_in_a_folder_is_certified() {
    let folder = env::var("ELFIN_REJECTED").expect("ELFIN_REJECTED names a folder");
    let (mut refused, mut certified) = (0, Vec::new());
    for entry in WalkDir::new(folder).max_depth(1).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        if path.extension().is_none_or(|it| it != "elf" && it != "cfg") {
            continue;
        }
        let development = Development::load(&path).unwrap();
        if development.sources().iter().any(|it| it.text().contains("%total"))
            && let Some(retrial) = retry(&development, &Options::new())
        {
            println!("{}: {retrial:?}", path.display());
            let Retrial { reasons, certified: families, .. } = retrial;
            refused += reasons.len();
            certified.extend(families.into_iter().map(|family| (path.clone(), family)));
        }
    }
    assert!(certified.is_empty(), "the checker has a hole, unless these are true: {certified:#?}");
    assert!(refused > 0, "no certificate was refused");
}
