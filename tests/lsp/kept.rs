//! What the checker behind the server still has after an edit, before it does any work.

use elfin::editor::{Checker, Stage};
use elfin::{Loader, Options, Pool};

use super::NAT;

const MAIN: &str = "%use equality/strings.\none = s z.\ntwo = s one.\n% the end\n";

/// After `main.elf` has become `edited`: how many files are verified, and how many constants are
/// in the signature.
fn kept(edited: &str) -> (usize, usize) {
    let loader = Loader::new().overlay("kept.cfg", "nat.elf\nmain.elf\nlast.elf");
    let loader = loader.overlay("nat.elf", NAT).overlay("last.elf", "three = s two.");
    Pool::new(&Options::new()).unwrap().run(|| {
        let mut checker = Checker::new(&Options::new());
        checker.load(&loader.clone().overlay("main.elf", MAIN), "kept.cfg".as_ref());
        while !checker.is_finished() {
            checker.step_at_leisure();
        }
        checker.load(&loader.overlay("main.elf", edited), "kept.cfg".as_ref());
        let files = (1..=3).filter(|&files| checker.has_reached(Stage::Verified, files)).count();
        (files, checker.index().scope(0).signature.iter().count())
    })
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
