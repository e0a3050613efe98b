//! Inlay hints: the implicit arguments after each constant, and the implicit quantifiers before
//! each declared type.

use elfin_elab::Subject;
use elfin_syntax::DeclarationKind;
use serde_json::json;

use super::file::File;
use super::types::{Types, instantiation};
use super::{Params, Reply};

/// The most bytes in one term.
const WIDTH: usize = 40;

/// The protocol's kinds of hint.
const TYPE: u8 = 1;
const PARAMETER: u8 = 2;

pub(super) fn hints(file: &File<'_>, params: &Params) -> Reply {
    let (selection, mut hints) = (file.selection(params), Vec::new());
    let is_shown = |offset: u32| (selection.start..=selection.end).contains(&(offset as usize));
    for position in file.positions(&selection) {
        let types = Types { index: file.index, position, width: WIDTH };
        let written = match &file.index.declaration(position).1.kind {
            DeclarationKind::Constant { classifier, .. } => Some(*classifier),
            DeclarationKind::Definition(definition) => definition.classifier,
            _ => None,
        };
        if let Some(start) = written.map(|it| it.span.start).filter(|&start| is_shown(start))
            && let Some((implicit, _)) =
                types.classifier(file.index.scope(0).names.cutoff(position))
            && !implicit.is_empty()
        {
            hints.push((start, TYPE, implicit.join(" ")));
        }
        for annotation in types.annotations(&|span| is_shown(span.end)) {
            if let Subject::Constant(arguments) = annotation.subject {
                hints.push((annotation.span.end, PARAMETER, instantiation(&arguments)));
            }
        }
    }
    hints.sort();
    let hint = |(offset, kind, label): (u32, u8, String)| {
        json!({
            "position": file.lines.position(offset as usize),
            "label": label,
            "kind": kind,
            "paddingLeft": kind == PARAMETER,
            "paddingRight": kind == TYPE,
        })
    };
    Ok(hints.into_iter().map(hint).collect())
}
