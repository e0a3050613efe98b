//! `elfin elaborate`.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::exit::Exit;
use crate::flags::ResultFlags;
use crate::inputs::Inputs;
use crate::outcome::{Item, Outcome};
use crate::render::printable_lines;
use crate::stream::Stream;

/// Check types, then print the signature with nothing left implicit
///
/// Both elfin and Twelf accept the output as it is. Shadowed and anonymous constants get fresh
/// names. Diagnostics go to standard error, and no signature is printed unless the check passes.
#[derive(Args, Debug)]
#[command(after_help = super::EXIT_CODES)]
pub struct Elaborate {
    /// A source file, a .cfg, a folder with one development, or - for standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,

    #[command(flatten)]
    flags: ResultFlags,
}

impl Elaborate {
    pub fn run(self) -> Result<Exit, Exit> {
        let pool = ManuallyDrop::new(self.flags.checker.pool()?);
        let inputs = Inputs(vec![Inputs::load_one(&self.path, &pool)?]);
        let options = self.flags.checker.options().types_only(true).elaborate(true);
        let outcome = ManuallyDrop::new(Outcome::of(inputs, &options, &pool));
        Ok(outcome.exit().after(self.show(&outcome)))
    }

    fn show(&self, outcome: &Outcome) -> io::Result<()> {
        let (as_json, (renderer, stream)) = (self.flags.is_json(), self.flags.renderer());
        if as_json || outcome.diagnostics().next().is_some() {
            stream.write(|out| renderer.write(out, outcome))?;
        }
        if as_json { Ok(()) } else { Stream::Output.write(|out| write_signature(out, outcome)) }
    }
}

/// A file or a pipe gets every name exactly, so that the output checks again.
fn write_signature(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let terminal = Stream::Output.is_terminal();
    outcome.items(false).try_for_each(|item| match item {
        Item::Constant(found) if terminal => {
            writeln!(out, "{}", printable_lines(found.declaration()))
        }
        Item::Constant(found) => writeln!(out, "{}", found.declaration()),
        _ => Ok(()),
    })
}
