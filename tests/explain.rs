//! `elfin explain`, and that it knows exactly the codes that the sources use.

use std::collections::BTreeSet;

use crate::support::{Folder, files_below};

fn explained() -> Vec<String> {
    let index = Folder::new().run("explain").exits(0).stdout;
    index.lines().filter_map(|line| line.strip_prefix("  ")).map(str::to_owned).collect()
}

/// The sources of all crates, without their tests and comments.
fn sources() -> Vec<String> {
    let files = files_below("crates", "rs").into_iter().filter(|(path, _)| {
        let mut inside = path.iter().rev().take_while(|part| *part != "crates");
        !inside.any(|part| ["tests", "tests.rs", "benches"].iter().any(|name| part == *name))
    });
    let code = |text: &str| {
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        product.lines().map(str::trim).filter(|line| !line.starts_with("//")).collect()
    };
    files.map(|(_, text)| code(&text)).collect()
}

/// The string literals that look like codes: words with hyphens, and a word given as a code.
fn codes_in(source: &str) -> impl Iterator<Item = &str> {
    let introductions = ["error(", "unverified(", "warning(", "::note(", "unfinished(", "code: "];
    source.match_indices('"').filter_map(move |(quote, _)| {
        let word = source[quote + 1..].split_once('"')?.0;
        let is_part = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_lowercase());
        let introduced = introductions.iter().any(|before| source[..quote].ends_with(before));
        (word.split('-').all(is_part) && (introduced || word.contains('-'))).then_some(word)
    })
}

#[test]
fn every_code_in_the_sources_has_a_section() {
    let (explained, sources) = (explained(), sources());
    let reporting = sources.iter().filter(|source| source.contains("Diagnostic"));
    let mut codes: BTreeSet<_> = reporting.flat_map(|source| codes_in(source)).collect();
    assert!(codes.contains("missing-file") && codes.contains("unclosed-comment"));
    codes.retain(|code| !explained.iter().any(|known| known == code));
    assert!(codes.is_empty(), "book/src/errors/ has no section for {codes:?}");
}

#[test]
fn every_section_is_the_only_one_of_a_code_in_the_sources() {
    let (explained, sources) = (explained(), sources().concat());
    let mut seen = BTreeSet::new();
    let is_used = |code| sources.contains(&format!("\"{code}\""));
    let stray: Vec<_> =
        explained.iter().filter(|&code| !seen.insert(code) || !is_used(code)).collect();
    assert!(stray.is_empty(), "unused, or explained twice: {stray:?}");
}

#[test]
fn the_pages_are_listed_in_the_order_of_the_book() {
    let links = include_str!("../book/src/SUMMARY.md").lines();
    let titles =
        links.filter_map(|line| Some(line.strip_prefix("- [")?.split_once("](errors/")?.0));
    let index = Folder::new().run("explain").exits(0).stdout;
    let listed: Vec<_> = index.lines().filter(|line| !line.starts_with(' ')).collect();
    assert_eq!(listed, Vec::from_iter(titles));
    assert_eq!(listed[0], "Names and types");
}

#[test]
fn a_section_is_printed_alone_and_without_fences() {
    let text = Folder::new().run("explain missing-file").exits(0).stdout;
    assert!(text.starts_with("missing-file\n\nA path"), "{text}");
    assert!(text.contains("\n    error[missing-file]"), "{text}");
    assert!(!text.contains("```") && !text.contains("unreadable-file"), "{text}");
}

#[test]
fn an_unknown_code_gets_a_suggestion() {
    let run = Folder::new().run("explain mising-file").exits(2);
    assert!(run.stderr.contains("did you mean `missing-file`?"), "{run:?}");
}
