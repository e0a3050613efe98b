//! Measures each check in a new process, as users meet it. Within one process, a small input would
//! find its memory mapped by the run before, and only a large one would pay for page faults.

use std::path::Path;
use std::process::{Command, exit};
use std::time::Duration;

use elfin::{Development, Options, Verdict};

use crate::growth::{self, Cost};

/// The first argument of a benchmark that is to make one check.
const ONE_CHECK: &str = "--one-check";

/// The cost of the quickest of three checks, loading included. With 0 `jobs` they use all cores.
pub fn check(path: &Path, jobs: usize, verdict: Verdict) -> Cost {
    let run = |_| {
        let mut command = Command::new(std::env::current_exe().expect("this program"));
        let output = command.arg(ONE_CHECK).arg(path).arg(jobs.to_string()).output();
        let printed = String::from_utf8(output.expect("a process").stdout).expect("text");
        let [nanoseconds, bytes, found] = printed.split_whitespace().collect::<Vec<_>>()[..] else {
            panic!("the check of {} did not end", path.display());
        };
        assert_eq!(found, format!("{verdict:?}"), "{}", path.display());
        let time = Duration::from_nanos(nanoseconds.parse().expect("a number"));
        Cost(time, bytes.parse().expect("a number"))
    };
    (0..3).map(run).min().expect("a run")
}

/// If [`check`] has started this process, makes that check and exits.
pub fn check_if_asked() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [flag, path, jobs] = &arguments[..] else { return };
    if flag == ONE_CHECK {
        let (options, mut verdict) = (Options::new().jobs(jobs.parse().expect("a number")), None);
        let Cost(time, bytes) = growth::measure(1, || {
            let development = Development::load(path).expect("files");
            verdict = Some(elfin::check(&development, &options).verdict());
        });
        println!("{} {bytes} {:?}", time.as_nanos(), verdict.expect("one run"));
        exit(0);
    }
}
