//! Proof search beside Twelf's, and its growth: `cargo bench -p elfin-cli --bench search`.
//!
//! `TWELF_SERVER`, or an argument after `--`, is the path of a `twelf-server`. Without one, elfin
//! is timed alone. Each figure is for a whole process on one thread. The two sides take turns, and
//! the quickest run of each counts.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use tempfile::TempDir;

const RUNS: usize = 3;

/// What comes before each program.
const NUMBERS: &str = include_str!("search/numbers.elf");
const LISTS: &str = include_str!("search/lists.elf");

const PROGRAMS: [(&str, &str); 4] = [
    ("naive reverse", include_str!("search/reverse.elf")),
    ("nine queens", include_str!("search/queens.elf")),
    ("interpreter", include_str!("search/interpreter.elf")),
    ("type inference", include_str!("search/inference.elf")),
];

/// The seconds that a command takes, and what it prints. It must succeed.
fn time(command: &mut Command, input: &str) -> (f64, String) {
    let start = Instant::now();
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    child.stdin.take().expect("a pipe").write_all(input.as_bytes()).expect("room in the pipe");
    let output = child.wait_with_output().expect("an end");
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{printed}");
    (start.elapsed().as_secs_f64(), printed)
}

fn elfin(file: &Path) -> f64 {
    let arguments = ["check", "--jobs", "1", "--max-search-memory", "4096"];
    time(Command::new(env!("CARGO_BIN_EXE_elfin")).args(arguments).arg(file), "").0
}

fn twelf(server: &Path, file: &Path) -> f64 {
    let script = format!("set chatter 0\nloadFile {}\nOS.exit\n", file.display());
    let (seconds, printed) = time(&mut Command::new(server), &script);
    assert_eq!(printed.matches("%% OK %%").count(), 3, "Twelf failed:\n{printed}");
    seconds
}

/// The least of each figure over several rounds.
fn quickest<const N: usize>(round: impl Fn() -> [f64; N]) -> [f64; N] {
    let lesser = |best: [f64; N], next: [f64; N]| std::array::from_fn(|at| best[at].min(next[at]));
    (0..RUNS).map(|_| round()).fold([f64::INFINITY; N], lesser)
}

fn main() {
    let argument = env::args_os().skip(1).find(|argument| argument != "--bench");
    let server = argument.or_else(|| env::var_os("TWELF_SERVER")).map(PathBuf::from);
    let folder = TempDir::new().expect("a scratch folder");
    let write = |name: &str, program: &str| {
        let file = folder.path().join(name);
        fs::write(&file, [NUMBERS, LISTS, program].concat()).expect("a scratch file");
        file
    };

    println!("| program | elfin, ms | Twelf, ms | ratio |");
    println!("| --- | ---: | ---: | ---: |");
    for (name, program) in [("no query", "")].into_iter().chain(PROGRAMS) {
        let file = write("program.elf", program);
        let other = || server.as_deref().map_or(0.0, |server| twelf(server, &file));
        let [ours, theirs] = quickest(|| [elfin(&file), other()]).map(|seconds| seconds * 1e3);
        match server {
            Some(_) => println!("| {name} | {ours:.0} | {theirs:.0} | {:.1} |", theirs / ours),
            None => println!("| {name} | {ours:.0} | | |"),
        }
    }

    println!("\n| reversals on one branch | ms | growth |");
    println!("| ---: | ---: | ---: |");
    let counts = [10, 100, 1000];
    let files = counts.map(|count| {
        let numeral = format!("{}z{}", "(s ".repeat(count), ")".repeat(count));
        write(&format!("{count}.elf"), &format!("%query 1 * reversals {numeral} 100.\n"))
    });
    let times = quickest(|| files.each_ref().map(|file| elfin(file)));
    for (at, count) in counts.into_iter().enumerate() {
        let growth = at.checked_sub(1).map(|before| format!("{:.1}", times[at] / times[before]));
        println!("| {count} | {:.0} | {} |", times[at] * 1e3, growth.unwrap_or_default());
    }
}
