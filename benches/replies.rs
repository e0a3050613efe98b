//! How the replies of `elfin server` grow where they are far longer than their input:
//! `cargo bench -p elfin-cli --bench replies`.

use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A name, a first line, a line to repeat with `#` for its number and `@` for the next, and the
/// commands.
const INPUTS: [(&str, &str, &str, &str); 2] = [
    (
        "doubling implicit arguments",
        "t : type. u : t. two : t -> t -> t. p : t -> type. both : p X -> p (two X X). d0 : p u.",
        "d@ = both d#.\n",
        "loadFile input.elf\n",
    ),
    (
        "subordination of a chain",
        "t0 : type.",
        "t@ : type. c# : t# -> t@.\n",
        "set chatter 0\nloadFile input.elf\nPrint.subord\n",
    ),
];

/// The milliseconds of a whole process, and the megabytes that it prints.
fn serve(text: &str, commands: &str) -> io::Result<[f64; 2]> {
    let (folder, start) = (tempfile::tempdir()?, Instant::now());
    std::fs::write(folder.path().join("input.elf"), text)?;
    let mut server = Command::new(env!("CARGO_BIN_EXE_elfin"));
    server.arg("server").current_dir(folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = server.spawn()?;
    server.stdin.take().expect("a pipe").write_all(commands.as_bytes())?;
    let printed = server.wait_with_output()?.stdout;
    assert!(!String::from_utf8_lossy(&printed).contains("%% ABORT %%"));
    Ok([start.elapsed().as_secs_f64() * 1e3, printed.len() as f64 / 1e6])
}

fn main() -> io::Result<()> {
    println!("| input | size | ms | MB printed |\n| --- | ---: | ---: | ---: |");
    for (name, first, line, commands) in INPUTS {
        for size in [50, 500, 5_000, 50_000] {
            let line =
                |n: u32| line.replace('#', &n.to_string()).replace('@', &(n + 1).to_string());
            let text = format!("{first}\n{}", String::from_iter((0..size).map(line)));
            let [time, printed] = serve(&text, commands)?;
            println!("| {name} | {size} | {time:.0} | {printed:.1} |");
        }
    }
    Ok(())
}
