//! Wrong usage, help and completions.

use crate::support::{Folder, Run, check, files_below, repository, run_on};

#[test]
fn wrong_usage_exits_with_2() {
    for arguments in [
        "",
        "check",
        "frobnicate",
        "check --jobs 0 a.elf",
        "check - -",
        "query --format sarif a.elf type",
    ] {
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

#[test]
fn the_book_names_every_command_and_flag() {
    let help = |command: &str| Folder::new().run(&format!("{command} --help")).exits(0).stdout;
    let pages = files_below("book/src", "md");
    let reference = &pages.iter().find(|page| page.0.ends_with("command-line.md")).unwrap().1;
    let book: String = pages.iter().map(|page| page.1.as_str()).collect();
    let overview = help("");
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.map_while(|line| line.split_whitespace().next());
    let mut flags = 0;
    for command in commands.filter(|&command| command != "help") {
        assert!(reference.contains(&format!("`elfin {command}")), "{command}");
        let help = help(command);
        let words = help.split(|it: char| !it.is_ascii_lowercase() && it != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(book.contains(flag), "elfin {command} {flag}");
            flags += 1;
        }
    }
    assert!(flags > 50);
}

#[test]
fn the_book_gives_the_default_of_every_limit() {
    let page = std::fs::read_to_string(repository().join("book/src/limits.md")).unwrap();
    let (page, help) = (page.replace(',', ""), Folder::new().run("check -h").exits(0).stdout);
    let limits: Vec<_> = help.split_once("Limits").unwrap().1.split(" --").skip(1).collect();
    assert!(!limits.is_empty());
    for limit in limits {
        let flag = limit.split(' ').next().unwrap();
        let default = limit.split_once("[default:").unwrap().1.split(']').next().unwrap().trim();
        assert!(page.contains(&format!("| `--{flag}` | {default} |")), "--{flag} is {default}");
    }
}

#[test]
fn trust_does_not_hide_an_unsupported_directive() {
    for command in ["check --types-only", "check --unsafe", "elaborate"] {
        let run =
            Folder::new().feed(&format!("{command} --format json -"), "%trustme %sig S = { }.");
        assert_eq!(run.exits(3).codes(), ["unsupported"], "{command}");
    }
}

#[test]
fn a_header_that_promises_too_much_does_not_end_the_language_server_early() {
    Folder::new().feed("lsp", "Content-Length: 99999999999999999\r\n\r\n{}").exits(1);
}

#[test]
fn a_question_that_cannot_be_read_is_said_to_be_so() {
    let run = Folder::new().with("a.elf", "a : type.").feed("repl a.elf", b"\xff\n").exits(2);
    assert!(run.stderr.contains("cannot read the input"), "{}", run.stderr);
}
