//! `elfin check`.

use std::io;
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{Args, ValueHint};
use elfin::{Options, Pool};

use crate::exclude::Exclusion;
use crate::exit::Exit;
use crate::flags::CheckerFlags;
use crate::inputs::{Inputs, is_standard_input};
use crate::outcome::Outcome;
use crate::render::{Format, RenderFlags};
use crate::stream::Stream;
use crate::watch::{self, Round};

const CLEAR_SCREEN: &[u8] = b"\x1b[H\x1b[2J";

/// Check signatures: types, modes, worlds, termination, coverage and queries
#[derive(Args, Debug)]
#[command(after_help = super::EXIT_CODES)]
pub struct Check {
    /// A source file, a .cfg, a folder, or - for standard input
    ///
    /// Each is a signature of its own. In a folder, elfin checks each .cfg that no other includes,
    /// and each .elf, .thm, .quy or .lf file that no .cfg lists.
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// In a folder, leave out the files and folders that match; may be repeated
    ///
    /// A pattern without a / matches a name at any depth, and one with a / matches a path. A file
    /// that is named outright, or listed by a .cfg that is checked, is never left out.
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<Exclusion>,

    /// Check types alone: skip modes, worlds, termination, coverage and queries
    #[arg(long)]
    types_only: bool,

    /// Exit with 3 if a theorem is assumed, or has no certificate because of a constraint domain
    #[arg(long, conflicts_with = "types_only")]
    certified: bool,

    /// List the theorems, each with its status, its statement and what it rests on
    #[arg(long, conflicts_with = "types_only")]
    theorems: bool,

    /// Warn of likely slips: mistyped variables, clauses that never apply, lemmas with no %total
    #[arg(long, conflicts_with = "types_only")]
    lint: bool,

    /// Load the paths in order into one signature
    #[arg(long)]
    join: bool,

    /// Print the answers to queries
    #[arg(long)]
    answers: bool,

    /// Show where the time went: phases, the sequential share and the slowest declarations
    #[arg(long)]
    timings: bool,

    /// Check again whenever a file changes, until interrupted
    #[arg(short, long)]
    watch: bool,

    /// How to print the findings [default: human on a terminal, otherwise plain]
    #[arg(long)]
    format: Option<Format>,

    #[command(flatten)]
    render: RenderFlags,

    #[command(flatten)]
    checker: CheckerFlags,
}

impl Check {
    pub fn run(self) -> Result<Exit, Exit> {
        let reads_of_input = self.paths.iter().filter(|path| is_standard_input(path)).count();
        if reads_of_input > usize::from(!self.watch) {
            return Err(Exit::refuse("standard input can be read only once"));
        }
        // The process ends after this, which frees threads and memory faster than dropping does.
        let run = ManuallyDrop::new(Run { pool: self.checker.pool()?, flags: self });
        if run.flags.watch {
            return watch::repeat(&run.flags.paths, &run.flags.exclude, &*run);
        }
        let inputs = run.load();
        let options = elfin_host::last_of_process(run.options(), inputs.0.len() == 1);
        let outcome = ManuallyDrop::new(Outcome::of(inputs, &options, &run.pool));
        Ok(outcome.exit().after(run.show(&outcome)))
    }
}

struct Run {
    flags: Check,
    pool: Pool,
}

impl Run {
    fn options(&self) -> Options {
        let Check { checker, types_only, certified, theorems, answers, timings, .. } = &self.flags;
        let options = checker.options().certified(*certified).statements(*theorems);
        options.types_only(*types_only).answers(*answers).timings(*timings).lint(self.flags.lint)
    }
}

impl Round for Run {
    fn load(&self) -> Inputs {
        let inputs = Inputs::load(&self.flags.paths, &self.flags.exclude, &self.pool);
        if self.flags.join { inputs.join() } else { inputs }
    }

    fn check(&self, inputs: Inputs, stale: Arc<AtomicBool>) -> Outcome {
        Outcome::of(inputs, &self.options().cancel_on(stale), &self.pool)
    }

    fn show(&self, outcome: &Outcome) -> io::Result<()> {
        let mut renderer = self.flags.render.renderer(self.flags.format, Stream::Output);
        renderer.timings = self.flags.timings;
        renderer.types_only = self.flags.types_only;
        renderer.theorems = self.flags.theorems;
        let on_screen = self.flags.watch && Stream::Output.is_screen();
        Stream::Output.write(|out| {
            if !on_screen {
                return renderer.write(out, outcome);
            }
            out.write_all(CLEAR_SCREEN)?;
            renderer.write(out, outcome)?;
            writeln!(out, "Watching for changes. Press Ctrl-C to stop.")
        })
    }
}
