//! `elfin explain`, which prints a section of the book.

use std::io::{self, Write};

use clap::Args;

use crate::exit::Exit;
use crate::manual::{PAGES, code_of, section};
use crate::stream::Stream;

/// How alike, from 0 to 1, a code must be to an unknown one to be suggested.
const ALIKE: f64 = 0.8;

/// Explain an error code, with an example and a remedy
#[derive(Args, Debug)]
pub struct Explain {
    /// The code that a diagnostic shows in brackets; without one, all codes are listed
    code: Option<String>,
}

impl Explain {
    pub fn run(self) -> Exit {
        let Some(code) = self.code else {
            return Exit::Success.after(Stream::Output.write(write_index));
        };
        if let Some(text) = section(&code) {
            return Exit::Success
                .after(Stream::Output.write(|out| writeln!(out, "{code}\n\n{text}")));
        }
        let likeness = codes().map(|known| (strsim::jaro(known, &code), known));
        let advice = match likeness.max_by(|one, other| one.0.total_cmp(&other.0)) {
            Some((likeness, known)) if likeness >= ALIKE => format!("did you mean `{known}`?"),
            _ => "`elfin explain` lists all".into(),
        };
        Exit::refuse(format_args!("`{code}` is not an error code; {advice}"))
    }
}

fn codes() -> impl Iterator<Item = &'static str> {
    PAGES.lines().filter_map(code_of)
}

fn write_index(out: &mut dyn Write) -> io::Result<()> {
    PAGES.lines().try_for_each(|line| match (line.strip_prefix("# "), code_of(line)) {
        (Some(title), _) => writeln!(out, "{title}"),
        (_, Some(code)) => writeln!(out, "  {code}"),
        _ => Ok(()),
    })
}
