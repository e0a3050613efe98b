//! Wrong usage, help and completions.

use crate::support::{Folder, Run, check, repository, run_on};

#[test]
fn wrong_usage_exits_with_2() {
    for arguments in ["", "check", "frobnicate", "check --jobs 0 a.elf", "check - -"] {
        let run = Folder::new().with("a.elf", "").feed(arguments, "").exits(2);
        assert!(run.stdout.is_empty() && !run.stderr.is_empty(), "{arguments}: {run:?}");
    }
}

#[test]
fn what_cannot_be_loaded_exits_with_2() {
    assert_eq!(Folder::new().run("check --format json a.elf").exits(2).codes(), ["missing-file"]);
    assert_eq!(Folder::new().run("check --format json .").exits(2).codes(), ["nothing-to-check"]);
    assert!(check(b"\x7fELF\x02\0").exits(2).stdout.contains("`example.elf` is a binary file"));
    assert!(run_on("elaborate", b"\0").exits(2).stderr.contains("not-text"));
}

#[test]
fn elaborate_takes_one_development() {
    let run = Folder::new().command("elaborate").arg(repository().join("signatures")).output();
    assert!(Run::from(run.unwrap()).exits(2).stderr.contains("name one"));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Folder::new().run(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("types-only"), "{shell}");
    }
}
