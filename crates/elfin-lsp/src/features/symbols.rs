//! The outline of a document, and what sort of thing each declared name is.

use elfin_elab::Scope;
use elfin_kernel::{ConstId, Sort};
use serde_json::json;

use super::file::File;
use super::types::Types;
use super::{Params, Reply};
use crate::occurrences::{Target, occurrences};

/// The most bytes of a type beside a name in a list.
pub const DETAIL_WIDTH: usize = 120;

/// What a declared name is.
#[derive(Clone, Copy)]
pub enum Category {
    Family,
    /// Also a constant that failed.
    Object,
    Definition,
    Block,
}

impl Category {
    pub fn of(scope: Scope<'_>, id: ConstId) -> Self {
        match scope.signature.get(id) {
            _ if scope.names[id].is_block => Self::Block,
            Some(constant) if constant.sort == Sort::Family => Self::Family,
            Some(constant) if constant.definition.is_some() => Self::Definition,
            _ => Self::Object,
        }
    }
}

pub(super) fn symbols(file: &File<'_>, params: &Params) -> Reply {
    let mut symbols = Vec::new();
    for position in file.index.positions(file.module.file) {
        let (scope, whole) = (file.index.scope(position), file.index.declaration(position).1.span);
        for it in occurrences(file.index, position) {
            let (Target::Constant(id), true) = (it.target, it.is_binding) else { continue };
            // The protocol's class, constructor, function and namespace.
            let (name, kind) = (scope.name(id), [5, 9, 12, 3][Category::of(scope, id) as usize]);
            let range = file.lines.range(whole.range());
            symbols.push(if file.workspace.client.nests_symbols {
                let types = Types { index: file.index, position, width: DETAIL_WIDTH };
                json!({
                    "name": name,
                    "kind": kind,
                    "detail": types.classifier(id).unwrap_or_default().1,
                    "range": range,
                    "selectionRange": file.lines.range(it.name.span.range()),
                })
            } else {
                let location = json!({"uri": params.text_document.uri, "range": range});
                json!({"name": name, "kind": kind, "location": location})
            });
        }
    }
    Ok(symbols.into())
}
