//! `elfin server`.

use clap::Args;

use crate::exit::Exit;
use crate::flags::CheckerFlags;
use crate::render::{Format, RenderFlags};
use crate::server;
use crate::stream::Stream;

/// Speak twelf-server's line protocol on standard input and output
///
/// Each command is answered with %% OK %% or %% ABORT %%; `help` lists them. Run through a link
/// whose name ends in -server, such as twelf-server, elfin starts this command.
#[derive(Args, Debug)]
#[command(mut_arg("color", |unused| unused.hide(true)))]
pub struct Server {
    #[command(flatten)]
    render: RenderFlags,

    #[command(flatten)]
    checker: CheckerFlags,
}

impl Server {
    pub fn run(self) -> Result<Exit, Exit> {
        let renderer = self.render.renderer(Some(Format::Twelf), Stream::Output);
        server::hold_interrupts().map_err(Exit::refuse)?;
        self.checker.pool()?.run(|| server::serve(&self.checker, renderer))
    }
}
