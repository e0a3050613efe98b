//! `elfin prove`.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::{Args, ValueHint};
use elfin::{Development, Pool};
use elfin_host::{Assignment, Attempt, Completion, SaveError, UnknownTheorem};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::exit::Exit;
use crate::flags::{CheckerFlags, seconds};
use crate::inputs::{Inputs, is_standard_input};
use crate::outcome::Outcome;
use crate::progress::Progress;
use crate::render::{Format, RenderFlags, printable};
use crate::stream::Stream;

/// Each file that was to be written, with whether that worked.
type Saved = Vec<(PathBuf, Result<(), SaveError>)>;

/// Find the clauses that proofs lack, or a counterexample
///
/// It works on each %total that has missing cases or outputs left as _, and prints what it finds.
/// Then it checks the completed text, and exits as `elfin check` would on that.
#[derive(Args, Debug)]
#[command(after_help = super::EXIT_CODES)]
pub struct Prove {
    /// A source file, a .cfg, a folder with one development, or - for standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,

    /// Put the finished clauses and helper lemmas into the files
    #[arg(long)]
    write: bool,

    /// How long to search for each %total
    #[arg(long, value_name = "S", default_value = "10", value_parser = seconds)]
    seconds: Duration,

    /// Work only on the %total that claims this family
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    theorem: Option<String>,

    /// How to print the findings [default: human on a terminal, otherwise plain]
    #[arg(long)]
    format: Option<Format>,

    #[command(flatten)]
    render: RenderFlags,

    #[command(flatten)]
    checker: CheckerFlags,
}

impl Prove {
    pub fn run(self) -> Result<Exit, Exit> {
        if self.write && is_standard_input(&self.path) {
            return Err(Exit::refuse("`--write` needs a file, and standard input is none"));
        }
        let pool = ManuallyDrop::new(self.checker.pool()?);
        let renderer = self.render.renderer(self.format, Stream::Output);
        let development = match Inputs::load_one(&self.path, &pool)? {
            Ok(development) => development,
            unreadable => {
                let outcome = Outcome::of(Inputs(vec![unreadable]), &self.checker.options(), &pool);
                let shown = Stream::Output.write(|out| renderer.write(out, &outcome));
                return Ok(outcome.exit().after(shown));
            }
        };
        let mut completion = self.complete(&development, &pool)?;
        let saved = if self.write { uninterrupted(|| completion.save()) } else { Vec::new() };
        let (attempts, development, report) = completion.into_findings();
        let outcome = Outcome::of_one(development, report);
        let shown = Stream::Output.write(|out| {
            renderer.write_after(out, &attempts, &outcome)?;
            renderer.remark(out, |out| self.conclude(out, &attempts, &saved))
        });
        let mut exit = outcome.exit();
        for (path, result) in &saved {
            let Err(cause) = result else { continue };
            exit = Exit::refuse(format_args!("cannot write `{}`: {cause}", path.display()));
        }
        Ok(exit.after(shown))
    }

    fn complete(&self, development: &Development, pool: &Pool) -> Result<Completion, Exit> {
        let progress = Progress::start(1);
        let announce = &|name: Option<&str>| progress.announce(name);
        let assignment =
            Assignment { time_limit: self.seconds, theorem: self.theorem.as_deref(), announce };
        let completion = progress.track(&self.checker.options(), |options| {
            pool.run(|| elfin_host::complete(development, options, assignment))
        });
        drop(progress);
        completion.map_err(|UnknownTheorem(known)| {
            let name = self.theorem.as_deref().unwrap_or_default();
            let distances = known.iter().map(|it| (strsim::damerau_levenshtein(name, it), it));
            let nearest = distances.min().filter(|it| it.0 <= name.len().div_ceil(3));
            let hint = nearest.map(|it| format!("; did you mean `{}`?", it.1)).unwrap_or_default();
            Exit::refuse(format_args!("no `%total` claims `{name}`{hint}"))
        })
    }

    /// The last lines, which say what has become of the new text.
    fn conclude(&self, out: &mut dyn Write, attempts: &[Attempt], saved: &Saved) -> io::Result<()> {
        for (path, _) in saved.iter().filter(|it| it.1.is_ok()) {
            writeln!(out, "wrote {}", printable(&path.to_string_lossy()))?;
        }
        let has_text = attempts.iter().any(|it| it.harm.is_none() && !it.changes.is_empty());
        match &self.theorem {
            Some(name) if attempts.is_empty() => {
                writeln!(out, "nothing to prove: `{}` has no missing case or goal", printable(name))
            }
            None if attempts.is_empty() => {
                writeln!(out, "nothing to prove: no `%total` has a missing case or a goal")
            }
            _ if !has_text || self.write => Ok(()),
            _ if is_standard_input(&self.path) => writeln!(out, "That is with the new text."),
            _ => writeln!(out, "That is with the new text, which `--write` puts into the files."),
        }
    }
}

/// Does `work` to its end even if Ctrl-C is pressed, so that no temporary file stays behind.
fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let is_over = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without the handler, each file is still either the old one or the new one.
        let _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&is_over));
    }
    let result = work();
    is_over.store(true, Ordering::SeqCst);
    result
}
