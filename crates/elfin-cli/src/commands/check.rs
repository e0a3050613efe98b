//! `elfin check`.

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use elfin::{Options, Pool};

use crate::exit::Exit;
use crate::flags::CheckerFlags;
use crate::inputs::{Inputs, is_standard_input};
use crate::outcome::Outcome;
use crate::render::{Format, RenderFlags};
use crate::stream::Stream;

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

    /// Check types alone: skip modes, worlds, termination, coverage and queries
    #[arg(long)]
    types_only: bool,

    /// Load the paths in order into one signature
    #[arg(long)]
    join: bool,

    /// Print the answers to queries
    #[arg(long)]
    answers: bool,

    /// Show where the time went: phases, the sequential share and the slowest declarations
    #[arg(long)]
    timings: bool,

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
        if self.paths.iter().filter(|path| is_standard_input(path)).count() > 1 {
            return Err(Exit::refuse("standard input can be read only once"));
        }
        // The process is about to end, which frees threads and memory faster than dropping does.
        let pool = ManuallyDrop::new(self.checker.pool()?);
        let outcome = ManuallyDrop::new(Outcome::of(self.load(&pool), &self.options(), &pool));
        Ok(outcome.exit().after(self.show(&outcome)))
    }

    fn options(&self) -> Options {
        let options = self.checker.options();
        options.types_only(self.types_only).answers(self.answers).timings(self.timings)
    }

    fn load(&self, pool: &Pool) -> Inputs {
        let inputs = Inputs::load(&self.paths, pool);
        if self.join { inputs.join() } else { inputs }
    }

    fn show(&self, outcome: &Outcome) -> std::io::Result<()> {
        let mut renderer = self.render.renderer(self.format, Stream::Output);
        renderer.timings = self.timings;
        renderer.types_only = self.types_only;
        Stream::Output.write(|out| renderer.write(out, outcome))
    }
}
