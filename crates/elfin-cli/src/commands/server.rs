//! `elfin server`.

use clap::Args;
use elfin::Diagnostic;
use elfin_twelf_server::{Breakdown, Render, hold_interrupts, serve};

use crate::exit::Exit;
use crate::flags::CheckerFlags;
use crate::render::{Format, RenderFlags, Renderer, printable_lines};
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
        hold_interrupts().map_err(Exit::refuse)?;
        let (options, allows_unsafe) = (self.checker.options(), self.checker.allow_unsafe);
        let ended = self.checker.pool()?.run(|| serve(options, allows_unsafe, Box::new(renderer)));
        Ok(match ended {
            Ok(()) => Exit::Success,
            Err(Breakdown::System(cause)) => Exit::without_thread(cause),
            Err(Breakdown::Input(cause)) => {
                Exit::refuse(format_args!("cannot read the input: {cause}"))
            }
            Err(Breakdown::Output(cause)) => Exit::Success.after(Err(cause)),
        })
    }
}

impl Render for Renderer {
    fn diagnostics(&self, found: &[Diagnostic]) -> String {
        let mut text = Vec::new();
        Renderer::diagnostics(self, &mut text, found).expect("a buffer takes any text");
        String::from_utf8_lossy(&text).into_owned()
    }

    fn printable(&self, text: &str) -> String {
        printable_lines(text)
    }
}
