//! Files that mix line endings.
//!
//! In a file with any `\n`, only `\n` ends a line, as in Twelf. Many editors still show a lone `\r`
//! as a break, so text that looks like a declaration can be the rest of a comment.

use elfin_driver::Source;

use crate::{Diagnostic, Severity};

/// A warning at the first lone `\r` that has a `%` before it on its line, and text after it.
pub(crate) fn stray_return(source: &Source) -> Option<Diagnostic> {
    let text = source.text();
    memchr::memchr_iter(b'\r', text.as_bytes()).find(|&at| !text[at..].starts_with("\r\n"))?;
    let mut start = 0;
    let offset = text.split_inclusive('\n').find_map(|line| {
        start += line.len();
        let percent = line.find('%')?;
        Some(start - line.len() + percent + line[percent..].trim_end().find('\r')?)
    })?;
    let warning =
        Diagnostic::new(Severity::Warning, "mixed-line-ends", "this file mixes line endings")
            .with_label(source.locate(offset..offset + 1), "this ends no line, and so no comment")
            .with_note("save the file with one kind of line ending");
    Some(warning)
}
