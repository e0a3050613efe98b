//! Inlay hints: the implicit arguments after each constant, and the implicit quantifiers before
//! each declared type.

use std::ops::Range;

use elfin_elab::Subject;
use elfin_syntax::{DeclarationId, DeclarationKind};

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
        let written = match &file.database.declaration(position).1.kind {
            DeclarationKind::Constant { classifier, .. } => Some(*classifier),
            DeclarationKind::Definition(definition) => definition.classifier,
            _ => None,
        };
        if let Some(start) = written.map(|it| it.span.start).filter(|&start| is_shown(start))
            && let Some((implicit, _)) = types.classifier(file.database.names().cutoff(position))
            && !implicit.is_empty()
        {
            add(start, HintKind::Quantifiers, implicit.join(" "));
        }
        for annotation in types.annotations(&|span| is_shown(span.end)) {
            if let Subject::Constant(arguments) = annotation.subject {
                add(annotation.span.end, HintKind::Arguments, instantiation(&arguments));
            }
        }
    }
    hints.sort();
    hints
}
