//! Inlay hints: the implicit arguments after each constant, and the implicit quantifiers before
//! each declared type.

use std::ops::Range;

use elfin_elab::{Annotation, Subject};
use elfin_syntax::DeclarationId;

use crate::file::File;
use crate::types::{Types, instantiation};

/// The most bytes in one term.
const WIDTH: usize = 40;

/// What a hint shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HintKind {
    /// The implicit quantifiers, before a declared type.
    Quantifiers,
    /// The implicit arguments, after a constant.
    Arguments,
}

/// Text to show between two characters of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hint {
    /// Where it stands.
    pub offset: usize,
    /// What it shows.
    pub kind: HintKind,
    /// The text.
    pub label: String,
}

/// The hints in some bytes of a file, in order. Requires the file to be typed.
pub fn hints(file: File<'_>, selection: Range<usize>) -> Vec<Hint> {
    let mut hints = Vec::new();
    let mut add =
        |offset: u32, kind, label| hints.push(Hint { offset: offset as usize, kind, label });
    let is_shown = |offset: u32| (selection.start..=selection.end).contains(&(offset as usize));
    for position in DeclarationId::each(&file.positions(&selection)) {
        let types = Types { database: file.database, position, width: WIDTH };
        for Annotation { span, subject, .. } in types.annotations(&|span| is_shown(span.end)) {
            match subject {
                Subject::Quantifiers(all) => add(span.end, HintKind::Quantifiers, all.join(" ")),
                Subject::Constant(all) => add(span.end, HintKind::Arguments, instantiation(&all)),
                Subject::Variable | Subject::Omitted(_) => {}
            }
        }
    }
    hints.sort();
    hints
}
