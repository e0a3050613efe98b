//! Paths, and files as people really save them.

use std::io::Write;

use insta::assert_snapshot;

use crate::support::{Folder, Run, check, run_on};

const NAT: &str = "nat : type.\nz : nat.\n";

/// An error on line 3, in column 12, after a tab, a form feed and characters of several bytes.
const FAULTY: &str = "% Gödel\nnat : type.\n\t\x0cé : type.) .\nz : nat.\n";

fn constants(folder: &Folder, arguments: &str, code: i32) -> u64 {
    let run = folder.run(&format!("check --format json {arguments}")).exits(code);
    run.records("summary")[0]["constants"].as_u64().unwrap()
}

fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_way_to_save_a_source_gives_the_same_output() {
    let json = run_on("check --format json", FAULTY).exits(1);
    let label = &json.records("diagnostic")[0]["labels"][0];
    assert_eq!((label["line"].as_u64(), label["column"].as_u64()), (Some(3), Some(12)));
    for format in ["json", "plain", "human"] {
        let arguments = format!("check --format {format}");
        let clean = run_on(&arguments, FAULTY);
        for bytes in ways_to_save(FAULTY) {
            assert_eq!(run_on(&arguments, &bytes), clean, "{bytes:?}");
        }
    }
}

#[test]
fn every_way_to_save_a_configuration_gives_the_same_signature() {
    for bytes in ways_to_save("% Gödel\n\tnat.elf \n\x0c\nmy théorie/one.elf\n") {
        let folder = Folder::new().with("証明 1/all.cfg", bytes).with("証明 1/nat.elf", NAT);
        assert_eq!(constants(&folder.with("証明 1/my théorie/one.elf", "one : nat."), ".", 0), 3);
    }
}

#[test]
fn a_lone_carriage_return_that_hides_a_declaration_is_pointed_out() {
    assert_snapshot!(check("a : type.\r\n% comment\rb : c.\r\n").exits(0).stdout);
    assert_eq!(check("a : type.\rb : a. % comment\r\r\n").stdout, "ok: 2 constants in 1 file\n");
}

#[test]
fn a_character_in_disguise_is_named_as_the_cause() {
    for (text, cause) in [
        ("s : nat\u{a0}-> nat.", "the name contains a no-break space (U+00A0)"),
        ("\u{a0}\u{a0}o : nat.\ny = o.", "declared, the name contains a no-break space"),
        ("\u{feff}o : nat.\ny = o.", "declared, the name contains an invisible character"),
        ("o : nat.\u{a0}\ny : nat.", "contains a no-break space"),
        ("%\u{a0}comment\n", "contains a no-break space"),
        ("\u{200b}\n", "contains an invisible character (U+200B)"),
        ("p : nat -> nat -> type.\nc : p X\u{a0}Y.", "this word contains a no-break space"),
        ("o : n\u{430}t.", "(U+0430) in place of `a`"),
        ("o \u{ff1a} nat.", "(U+FF1A) only looks like `:`"),
        ("p : nat -> type.\n%mode p \u{2013}X.", "(U+2013) only looks like `-`"),
        ("s : nat → nat.", "did you mean `->`?"),
    ] {
        let shown = check(format!("{NAT}{text}")).exits(1).stdout;
        assert!(shown.contains(cause), "{text}: {shown}");
    }
    assert!(!check("a : type. b : %{\u{a0}}% a a.").exits(1).stdout.contains("U+"));
    let folder = Folder::new().with("nat.elf", NAT).with("a.cfg", "nat\u{200b}.elf");
    assert!(folder.run("check a.cfg").exits(2).stdout.contains("an invisible character"));
}

#[test]
fn each_fault_of_loading_is_worded_and_placed() {
    let folder = Folder::new()
        .with("a.cfg", "gone.elf\nbinary.elf\nwide.elf\ncut.elf\n")
        .with("binary.elf", b"\x7fELF\0")
        .with("wide.elf", b"a\0 \0:\0")
        .with("cut.elf", b"\xFF\xFEa")
        .with("b.cfg", "% nothing")
        .with("c.cfg", "nat.elf list.elf")
        .with("nat.elf", NAT);
    assert_snapshot!(folder.run("check .").exits(2).stdout);
}

#[test]
fn a_comment_of_another_language_in_a_configuration_is_named_as_the_cause() {
    for comment in ["# syntax", "// syntax", "(* syntax *)"] {
        let folder =
            Folder::new().with("nat.elf", NAT).with("a.cfg", format!("{comment}\nnat.elf"));
        assert!(folder.run("check .").exits(2).stdout.contains("a comment starts with `%`"));
    }
}

#[test]
fn paths_are_signatures_of_their_own_unless_joined() {
    let folder = Folder::new().with("nat.elf", NAT).with("one.txt", "one : nat.");
    assert_eq!(constants(&folder, "nat.elf one.txt", 1), 2);
    assert_eq!(constants(&folder, "--join nat.elf one.txt", 0), 3);
}

#[test]
fn a_missing_path_stops_only_its_own_signature() {
    let folder = Folder::new().with("nat.elf", NAT).with("bad.elf", "a : b.");
    assert_eq!(constants(&folder, "nat.elf gone.elf bad.elf", 2), 2);
    assert_eq!(constants(&folder, "--join nat.elf gone.elf", 2), 0);
}

#[test]
fn a_configuration_that_includes_itself_loads_each_file_once() {
    let folder = Folder::new().with("all.cfg", "nat.elf\nall.cfg\nnat.elf").with("nat.elf", NAT);
    assert_eq!(constants(&folder, "all.cfg", 0), 2);
}

#[test]
fn standard_input_is_a_source() {
    Folder::new().feed("check -", NAT).exits(0);
    let run = Folder::new().feed("check --format short -", "a : b.").exits(1);
    assert!(run.stdout.starts_with("<stdin>:1:5: error["), "{run:?}");
}

#[test]
fn an_unclosed_comment_is_shown_at_its_opening() {
    let run = run_on("check --format short", "a : type.\n  %{ %{ }%\nb : a.\n").exits(1);
    assert!(run.stdout.starts_with("example.elf:2:3: error[unclosed-comment]"), "{run:?}");
}

#[test]
fn a_closed_pipe_changes_no_verdict() {
    for (arguments, text, code) in [("check -", "a : b.", 1), ("elaborate -", NAT, 0)] {
        let mut child = Folder::new().command(arguments).current_dir(".").spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!(run.exits(code).stderr, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let folder = Folder::new().with("nat.elf", NAT);
    for arguments in ["elaborate nat.elf", "--help", "check -h", "help lsp", "--version"] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = folder.command(arguments).stdout(full).output().unwrap();
        assert!(Run::from(output).exits(2).stderr.contains("cannot write the output"));
    }
}
