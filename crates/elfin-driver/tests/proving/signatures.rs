//! The example developments, from their statements alone.

use std::fs;
use std::path::Path;

use elfin_driver::Platform;

use crate::{STACK_BYTES, STEPS, Threads, complete_on, proved};

/// Files of `signatures/` without any anonymous clause, and without the theorems `omitted`.
fn statements(files: &[&str], omitted: &[&str]) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../signatures");
    let whole: String =
        files.iter().map(|it| fs::read_to_string(folder.join(it)).unwrap()).collect();
    let module = elfin_syntax::parse_module(elfin_syntax::FileId(0), &whole, &Default::default());
    let is_kept = |text: &&str| {
        !text.starts_with("- :") && !text.split([' ', '(']).any(|word| omitted.contains(&word))
    };
    let declarations = module.declarations.iter().map(|it| &whole[it.span.range()]);
    declarations.filter(is_kept).collect::<Vec<_>>().join("\n")
}

const LAMBDA: [&str; 5] = [
    "lambda/syntax.elf",
    "lambda/typing.elf",
    "lambda/evaluation.elf",
    "lambda/preservation.elf",
    "lambda/progress.elf",
];

#[test]
fn addition_commutes() {
    let added = proved(&statements(&["arithmetic.elf"], &[])).added();
    let recursive = "plus-comm (plus/s D) D'' <- plus-comm D D' <- plus-s-right D' D''.";
    assert!(added.iter().any(|it| it.ends_with(recursive)), "{added:#?}");
}

#[test]
fn progress_and_preservation_follow_from_their_lemmas() {
    let completed = proved(&statements(&LAMBDA, &[]));
    assert_eq!(completed.proofs.len(), 5);
    assert!(completed.added().iter().all(|it| it.starts_with("- :")), "{}", completed.text);
}

#[test]
fn progress_gets_the_lemmas_that_it_lacks() {
    let text = statements(&LAMBDA, &["progress-app", "progress-s", "progress-rec"]);
    let added = proved(&text).added();
    assert_eq!(added.iter().filter(|it| it.starts_with("%total")).count(), 3, "{added:#?}");
    assert!(
        added.contains(&"progress-s : not-stuck N -> not-stuck (s N) -> type.".into()),
        "{added:#?}"
    );
}

#[test]
fn threads_make_no_difference_to_a_proof_that_steps_bound() {
    let text = statements(&LAMBDA, &["progress-app", "progress-s", "progress-rec"]);
    let alone = Platform::bare(STACK_BYTES / 2);
    let shared = Platform { executor: &Threads, ..alone };
    assert_eq!(complete_on(shared, STEPS, &text).text, complete_on(alone, STEPS, &text).text);
}
