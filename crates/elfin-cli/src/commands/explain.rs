//! `elfin explain`, which prints a section of the book.

use std::io::{self, Write};

use clap::Args;

use crate::exit::Exit;
use crate::stream::Stream;

/// The book's pages of error codes. Each code has a section under `## code`.
const PAGES: &str = include_str!(concat!(env!("OUT_DIR"), "/errors.md"));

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
        if codes().any(|known| known == code) {
            return Exit::Success.after(Stream::Output.write(|out| write_section(out, &code)));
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

fn code_of(line: &str) -> Option<&str> {
    line.strip_prefix("## ").map(|code| code.trim_matches(['`', ' ']))
}

fn write_index(out: &mut dyn Write) -> io::Result<()> {
    PAGES.lines().try_for_each(|line| match (line.strip_prefix("# "), code_of(line)) {
        (Some(title), _) => writeln!(out, "{title}"),
        (_, Some(code)) => writeln!(out, "  {code}"),
        _ => Ok(()),
    })
}

/// Writes a section with its fenced blocks indented instead.
fn write_section(out: &mut dyn Write, code: &str) -> io::Result<()> {
    let body = PAGES.lines().skip_while(|line| code_of(line) != Some(code)).skip(1);
    let mut text = format!("{code}\n");
    let mut fenced = false;
    for line in body.take_while(|line| !line.starts_with("# ") && code_of(line).is_none()) {
        if line.starts_with("```") {
            fenced = !fenced;
        } else {
            text.extend([if fenced && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    writeln!(out, "{}", text.trim_end())
}
