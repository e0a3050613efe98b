//! Input that is deep, or that runs away, is verified or refused, also under a cap on memory.

use crate::support::run_on;
#[cfg(target_os = "linux")]
use crate::support::{Folder, Run};

const NAT: &str = "nat : type.  z : nat.  s : nat -> nat.  pair : nat -> nat -> nat.
eq : nat -> nat -> type.  refl : eq N N.\n";

/// Definitions `name0` to `name60`, where `$` in `body` is the one before.
fn tower(keyword: &str, name: &str, first: &str, body: &str) -> String {
    let level =
        |n| format!("{keyword} {name}{} = {}.\n", n + 1, body.replace('$', &format!("{name}{n}")));
    format!("{keyword} {name}0 = {first}.\n{}", (0..60).map(level).collect::<String>())
}

fn nested(depth: usize, open: &str, innermost: &str) -> String {
    format!("{}{innermost}{}", open.repeat(depth), ")".repeat(depth))
}

/// Checks `example.elf` under `ulimit -v`.
#[cfg(target_os = "linux")]
fn capped(folder: &Folder, kibibytes: u32, jobs: u32) -> Run {
    under(folder, &format!("-v {kibibytes}"), jobs)
}

/// Checks `example.elf` under `ulimit` with these arguments.
#[cfg(target_os = "linux")]
fn under(folder: &Folder, cap: &str, jobs: u32) -> Run {
    let script = format!(r#"ulimit {cap} && exec "$0" check -j {jobs} --format json example.elf"#);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_elfin")]).current_dir(folder.path());
    shell.output().unwrap().into()
}

#[test]
fn deep_terms_overflow_no_pass() {
    let term = nested(10_000, "(lam [x] pair x ", "N");
    let text = format!("{NAT}lam : (nat -> nat) -> nat.  c : eq {term} {term} = refl.");
    run_on("elaborate", &text).exits(0);
    assert_eq!(run_on("check --format json --max-depth 500", &text).codes(), ["depth-limit"]);
}

#[test]
fn a_tower_that_is_not_strict_is_not_expanded_until_it_is_used() {
    let body = "[x] [y] pair ($ (s x) y) ($ (pair x z) y)";
    let text = NAT.to_owned() + &tower("%abbrev", "u", "[x] [y:nat] s x", body);
    run_on("check --max-steps 500000", text).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn what_runs_away_is_refused_under_a_cap_on_memory() {
    let runaways = [
        tower("", "u", "[x] s x", "[x] $ ($ x)") + "c : eq (u60 z) (s (u60 z)) = refl.",
        tower("%abbrev", "u", "[x] [y:nat] s x", "[x] [y] $ ($ x y) y") + "c : eq (u60 z z) z.",
        tower("", "t", "nat", "$ -> $") + "c : t60.  d : t60 = c.",
        format!("c = ([a] [b] [c] [d] [e] a b c d e s z){}.", " ([f] [x] f (f x))".repeat(5)),
        format!("c : {}eq z z.", "{x:nat} eq _ x -> ".repeat(5000)),
        format!("c = {}.", nested(200_000, "(s ", "z")),
        "loop : nat -> type.  again : loop N <- loop (s N).  %query 1 * loop z.".into(),
    ];
    for (number, runaway) in runaways.iter().enumerate() {
        let folder = Folder::new().with("example.elf", format!("{NAT}{runaway}"));
        let codes = capped(&folder, 400_000, 2).exits(3).codes();
        assert!(codes.iter().all(|code| code.ends_with("-limit")), "{number}: {codes:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_file_is_verified_under_a_range_of_caps_on_memory() {
    let folder = Folder::new().with("example.elf", NAT);
    for kibibytes in
        (100_000..1_700_000).step_by(40_000).chain((1_060_000..1_110_000).step_by(3000))
    {
        capped(&folder, kibibytes, 8).exits(0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn declarations_that_add_up_to_a_cap_are_refused_and_small_ones_are_still_checked() {
    // Each type has the variable `N`, and so is a copy of the one before, with a little more.
    let link = |n| format!("d{} = grow d{n}.\n", n + 1);
    let grow = format!("grow : eq M N -> eq {} N.  d0 : eq N N.", nested(50, "(s ", "M"));
    let chain: String = (0..2000).map(link).collect();
    let text = format!("{NAT}{grow}\n{chain}%solve late : nat.  wrong : eq late nat.");
    let folder = Folder::new().with("example.elf", text);
    assert_eq!(capped(&folder, 200_000, 1).exits(1).codes(), ["memory-limit", "type-mismatch"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_input_that_does_not_fit_under_a_cap_ends_with_a_message() {
    let deep = format!("{NAT}c = {}.", nested(3_000_000, "(s ", "z"));
    let folder = Folder::new().with("example.elf", deep);
    for cap in ["-v 150000", "-d 60000", "-m 50000"] {
        let run = under(&folder, cap, 2).exits(3);
        assert!(run.stderr.contains("memory") || run.stdout.contains("-limit"), "{cap}: {run:?}");
    }
}

#[test]
fn a_declaration_that_needs_more_than_its_share_of_steps_gets_them_all() {
    let term = nested(300, "(s ", "N");
    let text = NAT.to_owned() + &format!("- : eq {term} {term} = refl.\n").repeat(20);
    for jobs in [1, 8] {
        run_on(&format!("check -j {jobs} --max-steps 20000"), &text).exits(0);
        run_on(&format!("check -j {jobs} --max-steps 400"), &text).exits(3);
    }
}

#[test]
fn a_theorem_that_needs_more_than_its_share_of_steps_gets_them_all() {
    let numerals = (0..40).map(|n| format!("- : small {}.\n", nested(n, "(s ", "z")));
    let text = format!(
        "nat : type.  z : nat.  s : nat -> nat.  small : nat -> type.  %mode small +N.\n{}- : small {}.
        %worlds () (small _).  %total {{}} (small _).",
        numerals.collect::<String>(),
        nested(40, "(s ", "N")
    );
    let verdicts = |jobs| {
        let run =
            |steps| run_on(&format!("check -j {jobs} --format json --max-steps {steps}"), &text);
        (9..19).map(|power| run(1 << power).codes()).collect::<Vec<_>>()
    };
    let alone = verdicts(1);
    assert!(alone[0].contains(&"step-limit".into()) && alone[7].is_empty(), "{alone:?}");
    assert_eq!(alone, verdicts(8));
}
