//! Checking a folder: files that no `.cfg` lists, files of other programs, and `--exclude`.

use insta::assert_snapshot;

use crate::support::{Folder, NAT};

const STRAY: &str = "one = s z.\ntwo = s one.\nsum : plus z z z.\nlist : nat -> type.\n";
const EXECUTABLE: &[u8] = b"\x7fELF\x02\x01\x01\0\0\0";

/// A development that is verified.
fn project() -> Folder {
    let folder = Folder::new().with("nat.elf", NAT).with("more/one.elf", "one = s z.");
    folder.with("sources.cfg", "nat.elf\nmore/one.elf\n")
}

#[test]
fn the_undeclared_names_of_a_stray_file_are_one_error() {
    assert_snapshot!(project().with("old.elf", STRAY).run("check .").exits(1).stdout);
}

#[test]
fn the_other_errors_of_a_stray_file_stay() {
    let folder = project().with("old.elf", "a : type. b : a a. c : d. e : f. g : d.");
    let run = folder.run("check --format json .").exits(1);
    assert_eq!(run.codes(), ["too-many-arguments", "undeclared-name"]);
    let shown = folder.with("old.elf", "a : type. b : a a.").run("check .").exits(1).stdout;
    assert!(shown.contains("no `.cfg` lists `old.elf`"), "{shown}");
}

#[test]
fn a_file_that_stands_by_itself_keeps_all_its_errors() {
    let folder = project().with("old.elf", STRAY).with("nat.elf", "a : b. c : d.");
    for (paths, errors) in [("old.elf", 5), ("nat.elf", 2), ("--join nat.elf more/one.elf", 4)] {
        let run = folder.run(&format!("check --format json {paths}")).exits(1);
        assert!(run.codes().len() >= errors && !run.stdout.contains("alone"), "{run:?}");
    }
}

#[test]
fn a_listed_file_that_fails_alone_gets_a_pointer_to_its_configuration() {
    let folder = project().with("lib/two.elf", "two = s z.");
    let folder = folder.with("proof/all.cfg", "../nat.elf\n../lib/two.elf");
    for (directory, arguments, advice) in [
        ("", "check more/one.elf", "sources.cfg"),
        ("", "check more", "sources.cfg"),
        ("more", "elaborate one.elf", "../sources.cfg"),
        ("", "check lib/two.elf", "proof/all.cfg"),
    ] {
        let output = folder.command(arguments).current_dir(folder.path().join(directory)).output();
        let output = output.unwrap();
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(shown.contains(&format!("run `elfin check {advice}`")), "{shown}");
        assert_eq!(output.status.code(), Some(1));
    }
}

#[test]
fn files_of_other_programs_are_passed_over_with_a_note() {
    let settings =
        "# tools\n[metadata]\nname: x\n\n[options]\ndata =\n    nat.elf\nzip_safe = no\n";
    for (name, contents) in [
        ("setup.cfg", settings.as_bytes()),
        ("tools/setup.cfg", b""),
        ("ansible.cfg", b"; hosts\r\n[defaults]\r\nforks = 5\r\n"),
        ("venv/pyvenv.cfg", b"home = /usr/bin\nversion = 3.11\n"),
        ("build/firmware.elf", EXECUTABLE),
    ] {
        let folder = project().with(name, contents);
        let run = folder.run("check --format json .").exits(0);
        assert_eq!(run.codes(), ["passed-over"]);
        assert!(run.stdout.contains(name), "{run:?}");
        assert!(folder.run("elaborate .").exits(0).stderr.contains("passed-over"));
        folder.run(&format!("check . {name}")).exits(2);
        folder.with("all.cfg", name).run("check .").exits(2);
    }
}

#[test]
fn a_source_that_foreign_settings_mention_is_still_checked() {
    let folder = project().with("setup.cfg", "[data]\nfiles =\n  bad.elf\n  other.cfg\n");
    let folder = folder.with("bad.elf", "a : b.").with("other.cfg", "gone.elf");
    let run = folder.run("check --format json .").exits(2);
    assert_eq!(run.codes(), ["passed-over", "undeclared-name", "missing-file"]);
}

#[test]
fn a_slip_in_a_file_of_twelf_is_still_an_error() {
    for (name, contents) in [
        ("setup.cfg", "nat.efl\n"),
        ("a.cfg", "[sources]\nnat.elf\n"),
        ("a.cfg", "[sources]\n  nat.elf\n"),
        ("a.cfg", "[nat.elf]\n"),
        ("a.cfg", "files = nat.elf\n"),
        ("a.cfg", "files =\n  nat.elf\n"),
        ("a.cfg", "# nat.elf\n"),
        ("a.cfg", "C:\\proofs\\nat\n"),
        ("a.cfg", ""),
        ("more/sources.cfg", "[sources]\n"),
        ("damaged.elf", "a : type.\0"),
    ] {
        let run = project().with(name, contents).run("check --format json .").exits(2);
        assert!(!run.stdout.contains("passed-over"), "{contents}");
    }
}

#[test]
fn a_folder_with_only_foreign_files_has_nothing_to_check() {
    let run = Folder::new().with("a.elf", EXECUTABLE).run("check --format json .").exits(2);
    assert_eq!(run.codes(), ["nothing-to-check", "passed-over"]);
}

#[test]
fn a_pattern_matches_a_name_or_a_path() {
    let folder = project().with("more/old/draft.thm", STRAY);
    let absolute = format!("{}/more/old", folder.path().canonicalize().unwrap().display());
    let names = ["old", "old/", "*.thm", "dr?ft.[a-z]hm", &absolute];
    for pattern in
        names.into_iter().chain(["more/old", "./more/old/*", "**/old/**", "more/**/*.thm"])
    {
        folder.run(&format!("check --exclude {pattern} .")).exits(0);
    }
    for pattern in ["draft", "./old", "more/*.thm", "OLD"] {
        folder.run(&format!("check --exclude {pattern} .")).exits(1);
    }
    for pattern in ["old/*", "more/old/*"] {
        folder.run(&format!("check --exclude one.elf --exclude {pattern} more nat.elf")).exits(2);
    }
    assert!(folder.run("check --exclude [ .").exits(2).stderr.contains("--exclude"));
}

#[test]
fn an_excluded_configuration_takes_its_sources_along() {
    let folder = project().with("old.cfg", "nat.elf\nold.elf").with("old.elf", "a : b.");
    let summary = folder.run("check --exclude old.cfg .").exits(0).stdout;
    assert!(summary.ends_with("in 2 files, 1 theorem certified\n"), "{summary}");
}

#[test]
fn what_is_named_or_listed_is_never_excluded() {
    let folder = project().with("more/one.elf", "one = oops.");
    for arguments in ["more .", "one.elf .", "*.elf more/one.elf", "more more", "* sources.cfg"] {
        folder.run(&format!("check --exclude {arguments}")).exits(1);
    }
    let run = folder.run("check --format json --exclude * .").exits(2);
    assert!(run.codes() == ["nothing-to-check"] && run.stdout.contains("--exclude"), "{run:?}");
}
