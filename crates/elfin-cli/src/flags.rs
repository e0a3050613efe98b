//! The flags that several commands share.

use std::time::Duration;

use clap::{Args, value_parser};
use elfin::{Limits, Options, Pool};

use crate::exit::Exit;
use crate::memory;
use crate::render::{Format, RenderFlags, Renderer};
use crate::stream::Stream;

/// The flags of a command that checks types, and then prints results of its own.
#[derive(Args, Debug)]
pub struct ResultFlags {
    /// How to print diagnostics; json prints them and the results on standard output
    #[arg(long)]
    pub format: Option<Format>,

    #[command(flatten)]
    render: RenderFlags,

    #[command(flatten)]
    pub checker: CheckerFlags,
}

impl ResultFlags {
    pub fn is_json(&self) -> bool {
        self.format == Some(Format::Json)
    }

    /// The renderer for diagnostics, and where they go.
    pub fn renderer(&self) -> (Renderer, Stream) {
        let stream = if self.is_json() { Stream::Output } else { Stream::Error };
        let mut renderer = self.render.renderer(self.format, stream);
        renderer.types_only = true;
        (renderer, stream)
    }
}

/// What may be assumed, and how much work may be done.
#[derive(Args, Debug)]
pub struct CheckerFlags {
    /// Allow %trustme, %thaw and %assert; the summary lists what was assumed
    #[arg(long = "unsafe")]
    pub allow_unsafe: bool,

    /// The number of threads; the output does not depend on it [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    jobs: Option<u32>,

    #[command(flatten)]
    limits: LimitFlags,
}

impl CheckerFlags {
    pub fn options(&self) -> Options {
        Options::new()
            .allow_unsafe(self.allow_unsafe)
            .jobs(self.jobs.unwrap_or(0) as usize)
            .limits(self.limits.limits())
    }

    /// Starts the threads, or says why it cannot.
    pub fn pool(&self) -> Result<Pool, Exit> {
        memory::watch_resident()
            .and_then(|()| Pool::new(&self.options()))
            .map_err(|cause| Exit::without_thread(format_args!("cannot start a thread: {cause}")))
    }
}

/// Reads a time in seconds, such as `5` or `0.5`.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.parse::<f64>().ok().filter(|&it| it > 0.0);
    let number = number.ok_or("expected a number of seconds above 0")?;
    Ok(Duration::try_from_secs_f64(number).unwrap_or(Duration::MAX))
}

const MEBIBYTE: u64 = 1 << 20;

const LIMITS: &str = "Limits (reaching one gives exit code 3)";

#[derive(Args, Debug)]
struct LimitFlags {
    /// How deeply a term may nest
    #[arg(long, value_name = "N", help_heading = LIMITS, default_value_t = Limits::default().depth)]
    max_depth: u32,

    /// Steps of unification and conversion for one declaration
    #[arg(long, value_name = "N", help_heading = LIMITS, default_value_t = Limits::default().steps)]
    max_steps: u64,

    /// Bytes in one printed term
    #[arg(long, value_name = "N", help_heading = LIMITS, default_value_t = Limits::default().size)]
    max_size: u64,

    /// Case splits for the inputs of one family, or the outputs of one premise
    #[arg(long, value_name = "N", help_heading = LIMITS, default_value_t = Limits::default().splits)]
    max_splits: u64,

    /// Steps of proof search for one query
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = Limits::default().search_steps)]
    max_search_steps: u64,

    /// Mebibytes of memory for one query; large ones take turns
    #[arg(long, value_name = "MIB", help_heading = LIMITS)]
    #[arg(default_value_t = Limits::default().search_memory / MEBIBYTE)]
    max_search_memory: u64,

    /// Steps of the prover for one case of a `%prove` or an `%establish`
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    #[arg(default_value_t = Limits::default().proof_steps)]
    max_proof_steps: u64,
}

impl LimitFlags {
    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.depth = self.max_depth;
        limits.steps = self.max_steps;
        limits.size = self.max_size;
        limits.splits = self.max_splits;
        limits.search_steps = self.max_search_steps;
        limits.search_memory = self.max_search_memory.saturating_mul(MEBIBYTE);
        limits.proof_steps = self.max_proof_steps;
        limits
    }
}
