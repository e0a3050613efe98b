//! Files of other programs that share an extension with Twelf's.
//!
//! A file is foreign only on positive evidence of another format. That it is not valid Twelf is no
//! evidence: a `.cfg` with a slip in it must stay an error.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::config::{is_checked, is_configuration};
use super::decode::read_file;
use crate::{Diagnostic, Severity};

/// The note that stands in for the file, if it is foreign.
pub(super) fn note(path: &Path) -> Option<Diagnostic> {
    let what = if is_configuration(path) {
        holds_settings(path).then_some("holds settings of another program, not a list of files")
    } else {
        is_executable(path).then_some("is machine code, not a signature")
    }?;
    let message = format!("`{}` was passed over: it {what}", path.display());
    Some(Diagnostic::new(Severity::Note, "passed-over", message).about(path))
}

/// Whether the file starts as the Executable and Linkable Format does: a mark, and the size of a word.
fn is_executable(path: &Path) -> bool {
    let mut header = [0; 5];
    File::open(path).and_then(|mut file| file.read_exact(&mut header)).is_ok()
        && matches!(header, [0x7f, b'E', b'L', b'F', 1 | 2])
}

/// Whether every line is one of an INI file, and none could be meant to list a source.
pub(super) fn holds_settings(path: &Path) -> bool {
    if path.ends_with("sources.cfg") {
        return false;
    }
    let Ok(text) = read_file(path) else { return false };
    let (mut has_section, mut has_key) = (false, false);
    for line in text.split(['\n', '\r']) {
        let content = line.trim();
        let continues_value = has_key && line.starts_with([' ', '\t']);
        if content.is_empty() || content.starts_with(['#', ';']) || continues_value && has_section {
            continue;
        }
        let heading = content.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        if let Some((name, rest)) = heading {
            // A heading such as `[bumpversion:file:setup.cfg]` mentions a file, and lists none.
            if names_source(rest) || names_source(name) && !name.contains(':') {
                return false;
            }
            (has_section, has_key) = (true, false);
            continue;
        }
        let separators: &[char] = if has_section { &['=', ':'] } else { &['='] };
        match content.split_once(separators) {
            Some((key, _)) if !names_source(if has_section { key } else { content }) => {}
            _ => return false,
        }
        has_key = true;
    }
    has_section || has_key || path.ends_with("setup.cfg")
}

fn names_source(text: &str) -> bool {
    let mut words = text.split(|it: char| it.is_whitespace() || "=,%\"'".contains(it));
    words.any(|word| is_checked(Path::new(word)))
}
