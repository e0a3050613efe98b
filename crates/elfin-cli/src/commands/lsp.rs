//! `elfin lsp`.

use std::io::{self, BufReader, BufWriter};
use std::time::Duration;

use clap::Args;
use elfin_lsp::Ending;

use crate::exit::Exit;
use crate::flags::{CheckerFlags, seconds};
use crate::memory;

/// Serve an editor by the Language Server Protocol, on standard input and output
#[derive(Args, Debug)]
#[command(after_help = "\
The editor starts this command. It exits with 0 if the editor sent `shutdown`, with 1 if it
left without that, and with 2 if the system refused a thread or the output.")]
pub struct Lsp {
    /// Has no effect; some editors pass it to every server
    #[arg(long)]
    stdio: bool,

    /// Has no effect; some editors pass it, and the server ends when they close its input
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<String>,

    /// How long the prover may search when an editor asks it for a proof
    #[arg(long, value_name = "S", default_value = "10", value_parser = seconds)]
    prove_seconds: Duration,

    #[command(flatten)]
    checker: CheckerFlags,
}

impl Lsp {
    pub fn run(self) -> Exit {
        let (input, output) = (BufReader::new(io::stdin()), BufWriter::new(io::stdout().lock()));
        let serve =
            |()| elfin_lsp::serve(self.checker.options(), self.prove_seconds, input, output);
        match memory::watch_resident().and_then(serve) {
            Ok(Ending::Orderly) => Exit::Success,
            Ok(Ending::Abrupt) => Exit::Errors,
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Exit::Errors,
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {
                Exit::without_thread(format_args!("cannot start a thread: {cause}"))
            }
            Err(cause) => Exit::refuse(format_args!("cannot serve the editor: {cause}")),
        }
    }
}
