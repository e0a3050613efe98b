//! What the benchmarks of the language server share.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/lsp/editor.rs"]
mod editor;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

pub use editor::Editor;
use serde_json::json;

/// The `.cfg` that the argument or `ELFIN_EDITED` names. If neither does, it says so.
pub fn configuration() -> Option<PathBuf> {
    let argument = env::args_os().skip(1).find(|argument| argument != "--bench");
    let Some(path) = argument.or_else(|| env::var_os("ELFIN_EDITED")) else {
        println!("{}: name a `.cfg` as the argument, or in ELFIN_EDITED", env!("CARGO_CRATE_NAME"));
        return None;
    };
    Some(Path::new(&path).canonicalize().expect("the absolute path of a `.cfg`"))
}

fn elfin(subcommand: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elfin"));
    command.arg(subcommand);
    command
}

/// A new server, for the folder of `configuration`.
pub fn start(configuration: &Path) -> Editor {
    Editor::start(elfin("lsp"), configuration.parent().unwrap(), json!({}))
}

/// The time of `elfin check`, which must pass.
pub fn full_check(configuration: &Path) -> Duration {
    let start = Instant::now();
    assert!(elfin("check").arg(configuration).output().unwrap().status.success());
    start.elapsed()
}

/// The median and the longest of `times`, in milliseconds.
pub fn median_and_slowest(mut times: Vec<Duration>) -> [f64; 2] {
    times.sort();
    [times.len() / 2, times.len() - 1].map(|it| times[it].as_secs_f64() * 1e3)
}
