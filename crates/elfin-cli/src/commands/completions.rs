//! `elfin completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use crate::exit::Exit;
use crate::stream::Stream;

/// Print a script that completes elfin's commands and flags in a shell
#[derive(Args, Debug)]
#[command(after_help = "\
Examples:
  elfin completions bash > ~/.local/share/bash-completion/completions/elfin
  elfin completions zsh > ~/.zfunc/_elfin
  elfin completions fish > ~/.config/fish/completions/elfin.fish")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Exit {
        // The generator panics if a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "elfin", &mut script);
        Exit::Success.after(Stream::Output.write(|out| out.write_all(&script)))
    }
}
