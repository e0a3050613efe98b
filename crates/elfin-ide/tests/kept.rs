//! What an analysis still has after an edit, before it does any work.

use elfin_ide::{Analysis, Options, Platform, Stage, source};

const NAT: &str = "nat : type.  z : nat.  s : nat -> nat.";

const MAIN: &str = "%use equality/strings.\none = s z.\ntwo = s one.\n% the end\n";

/// After `main.elf` has become `edited`: how many files are verified, and how many constants are
/// in the signature.
fn kept(edited: &str) -> (usize, usize) {
    let sources = |main| {
        [source("nat.elf", NAT), source("main.elf", main), source("last.elf", "three = s two.")]
    };
    let mut analysis = Analysis::new(Options::default(), Platform::bare(1 << 20));
    analysis.set_sources(&sources(MAIN));
    while !analysis.is_finished() {
        analysis.step_at_leisure();
    }
    analysis.set_sources(&sources(edited));
    let files = (1..=3).filter(|&files| analysis.has_reached(Stage::Verified, files)).count();
    (files, analysis.database().signature().iter().count())
}

#[test]
fn all_before_the_first_changed_declaration_is_kept() {
    let (files, all) = kept(MAIN);
    assert_eq!(files, 3);
    assert_eq!(kept(&MAIN.replace("the end", "no declaration moves")), (3, all));
    assert_eq!(kept(&MAIN.replace("s one", "one")), (1, all - 2));
    assert_eq!(kept(&MAIN.replace("s z", "z")), (1, all - 3));
}

#[test]
fn a_use_cannot_be_undone() {
    assert_eq!(kept(&MAIN.replace("%use equality/strings.", "")), (0, 0));
}
