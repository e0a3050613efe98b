//! A full check beside Twelf's: `cargo bench -p elfin-cli --bench twelf -- TWELF [RUNS]`.
//!
//! `TWELF` is the absolute path of a checkout of Twelf in which `bin/twelf-server` is built. The
//! developments are the large ones of its `TEST/crary`. Each figure is the median of `RUNS` whole
//! processes, five by default. The programs take turns, so that noise hits them alike.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;
use std::{env, fs};

const DEVELOPMENTS: [&str; 3] = ["mldef-alpha", "tslf", "synsing"];
const RUNS: usize = 5;

/// The first argument of this program when it runs as a [`meter`].
const METER: &str = "--meter";

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    /// The most that was in memory at once.
    megabytes: f64,
}

/// Runs a command, and prints its cost as a last line.
///
/// The system tells only the greatest peak among all the children of a process. So each run has a
/// process of its own to measure it.
fn meter(program: &OsString, arguments: &[OsString]) -> Result<(), String> {
    let start = Instant::now();
    let status = Command::new(program).args(arguments).status();
    let seconds = start.elapsed().as_secs_f64();
    let status = status.map_err(|cause| format!("cannot run {}: {cause}", program.display()))?;
    println!("\n{seconds} {}", peak_bytes_of_children() / 1e6);
    if status.success() { Ok(()) } else { Err(status.to_string()) }
}

#[cfg(unix)]
fn peak_bytes_of_children() -> f64 {
    use nix::sys::resource::{UsageWho, getrusage};
    let unit = if cfg!(target_vendor = "apple") { 1.0 } else { 1024.0 };
    getrusage(UsageWho::RUSAGE_CHILDREN).map_or(f64::NAN, |usage| usage.max_rss() as f64 * unit)
}

#[cfg(not(unix))]
fn peak_bytes_of_children() -> f64 {
    f64::NAN
}

/// The cost of one run in `folder`, which must exit with 0 and print what `is_verified` accepts.
fn measure(
    folder: &Path,
    (program, arguments): (&Path, &[&str]),
    input: &str,
    is_verified: impl Fn(&str) -> bool,
) -> Result<Cost, String> {
    let run = || {
        let mut command = Command::new(env::current_exe()?);
        command.arg(METER).arg(program).args(arguments).current_dir(folder);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        child.stdin.take().expect("a pipe").write_all(input.as_bytes())?;
        child.wait_with_output()
    };
    let failure = format!("{} did not verify {}", program.display(), folder.display());
    let output = run().map_err(|cause| format!("{failure}: {cause}"))?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let mut figures = printed.split_whitespace().rev().map(str::parse);
    match (figures.next(), figures.next()) {
        (Some(Ok(megabytes)), Some(Ok(seconds)))
            if output.status.success() && is_verified(&printed) =>
        {
            Ok(Cost { seconds, megabytes })
        }
        _ => Err(format!("{failure}:\n{printed}")),
    }
}

fn elfin(folder: &Path, jobs: &str) -> Result<Cost, String> {
    let program = Path::new(env!("CARGO_BIN_EXE_elfin"));
    let arguments = ["check", "--certified", "--jobs", jobs, "sources.cfg"];
    measure(folder, (program, &arguments), "", |printed| printed.contains("ok: "))
}

/// Twelf exits with 0 whatever it finds, so its greeting and both replies must say OK.
fn twelf(folder: &Path, server: &Path) -> Result<Cost, String> {
    let script = "set chatter 0\nmake sources.cfg\nOS.exit\n";
    measure(folder, (server, &[]), script, |printed| printed.matches("%% OK %%").count() == 3)
}

fn median(figures: impl Iterator<Item = f64>) -> f64 {
    let mut figures: Vec<_> = figures.collect();
    figures.sort_by(f64::total_cmp);
    (figures[(figures.len() - 1) / 2] + figures[figures.len() / 2]) / 2.0
}

/// The median costs of Twelf, of elfin on one thread, and of elfin on two.
fn medians(folder: &Path, server: &Path, runs: usize) -> Result<[Cost; 3], String> {
    let round = |_| Ok([twelf(folder, server)?, elfin(folder, "1")?, elfin(folder, "2")?]);
    let rounds = (0..runs).map(round).collect::<Result<Vec<_>, String>>()?;
    Ok(std::array::from_fn(|side| Cost {
        seconds: median(rounds.iter().map(|round| round[side].seconds)),
        megabytes: median(rounds.iter().map(|round| round[side].megabytes)),
    }))
}

/// Prints a table of times and one of memory, in Markdown.
fn compare(checkout: &Path, runs: usize) -> Result<(), String> {
    let find = |path: &str| -> Result<PathBuf, String> {
        let path = checkout.join(path);
        fs::canonicalize(&path).map_err(|cause| format!("{}: {cause}", path.display()))
    };
    let (server, mut rows) = (find("bin/twelf-server")?, Vec::new());
    for name in DEVELOPMENTS {
        rows.push((name, medians(&find(&format!("TEST/crary/{name}"))?, &server, runs)?));
    }

    println!("| development | Twelf, s | one thread, s | ratio | two threads, s | ratio |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    let mut products = [1.0; 2];
    for (name, costs) in &rows {
        let [twelf, one, two] = costs.map(|cost| cost.seconds);
        let ratios @ [first, second] = [twelf / one, twelf / two];
        products = std::array::from_fn(|side| products[side] * ratios[side]);
        println!("| `{name}` | {twelf:.2} | {one:.3} | {first:.1} | {two:.3} | {second:.1} |");
    }
    let [first, second] = products.map(|product| product.powf(1.0 / rows.len() as f64));
    println!("| geometric mean | | | {first:.1} | | {second:.1} |");

    println!("\n| development | Twelf, MB | one thread, MB | two threads, MB |");
    println!("| --- | ---: | ---: | ---: |");
    for (name, costs) in &rows {
        let [twelf, one, two] = costs.map(|cost| cost.megabytes);
        println!("| `{name}` | {twelf:.0} | {one:.0} | {two:.0} |");
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).filter(|it| it != "--bench").collect();
    let outcome = match arguments.as_slice() {
        [flag, program, arguments @ ..] if flag == METER => meter(program, arguments),
        // A plain `cargo bench` runs every benchmark, and should go on to the next.
        [] => {
            println!("twelf: name a checkout of Twelf as the argument");
            Ok(())
        }
        [checkout] => compare(checkout.as_ref(), RUNS),
        [checkout, runs] => match runs.to_str().and_then(|runs| runs.parse().ok()) {
            Some(runs @ 1..) => compare(checkout.as_ref(), runs),
            _ => Err("RUNS must be a positive number".into()),
        },
        _ => Err("the arguments are TWELF [RUNS]".into()),
    };
    outcome
        .inspect_err(|fault| eprintln!("twelf: {fault}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
