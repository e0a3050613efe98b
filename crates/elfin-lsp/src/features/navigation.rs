//! The requests that find a lemma: by its name in the workspace, and by who calls it.

use elfin_ide::{Calls, FileId, Span, Symbol};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::file::File;
use super::{Params, Reply};
use crate::legend::symbol_kind;
use crate::lines::{Lines, Range};
use crate::project::Project;
use crate::workspace::Workspace;

/// Turns the spans of a project into the protocol's, and indexes the lines of each file once.
struct Places<'a> {
    workspace: &'a Workspace,
    project: &'a Project,
    files: FxHashMap<FileId, (String, Lines<'a>)>,
}

impl<'a> Places<'a> {
    fn new(workspace: &'a Workspace, project: &'a Project) -> Self {
        Self { workspace, project, files: FxHashMap::default() }
    }

    fn locate(&mut self, span: Span) -> (String, Range) {
        let (Self { workspace, project, .. }, number) = (&*self, span.file.0 as usize);
        let (workspace, project) = (*workspace, *project);
        let (uri, lines) = self.files.entry(span.file).or_insert_with(|| {
            let lines = Lines::new(project.sources()[number].text(), workspace.client.encoding);
            (workspace.documents.uri(&project.files[number]), lines)
        });
        (uri.clone(), lines.range(span.range()))
    }

    /// An item of the call hierarchy.
    fn item(&mut self, Symbol { name, category, span, name_span, .. }: Symbol) -> Value {
        let ((uri, range), (_, selection)) = (self.locate(span), self.locate(name_span));
        let kind = symbol_kind(category);
        json!({"name": name, "kind": kind, "uri": uri, "range": range, "selectionRange": selection})
    }
}

/// A file that several projects load is searched in the one that it belongs to.
pub(super) fn symbols(workspace: &Workspace, query: &str) -> Value {
    let mut found = Vec::new();
    for project in workspace.projects() {
        let mut places = Places::new(workspace, project);
        for symbol in elfin_ide::search_symbols(project.analysis.database(), query) {
            let owner = workspace.project_of(&project.files[symbol.span.file.0 as usize]);
            if owner.is_some_and(|it| it.root == project.root) {
                let ((uri, range), kind) =
                    (places.locate(symbol.name_span), symbol_kind(symbol.category));
                found.push(json!({"name": symbol.name, "kind": kind, "location": {"uri": uri, "range": range}}));
            }
        }
    }
    found.into()
}

pub(super) fn prepare_hierarchy(file: &File<'_>, params: &Params) -> Reply {
    let family = elfin_ide::family_at(file.analyzed, file.cursor(params)?);
    Ok(family.map_or(Value::Null, |it| json!([Places::new(file.workspace, file.project).item(it)])))
}

pub(super) fn callers(file: &File<'_>, params: &Params) -> Reply {
    Ok(calls(file, "from", elfin_ide::callers(file.analyzed, file.cursor(params)?)))
}

pub(super) fn callees(file: &File<'_>, params: &Params) -> Reply {
    Ok(calls(file, "to", elfin_ide::callees(file.analyzed, file.cursor(params)?)))
}

fn calls(file: &File<'_>, direction: &str, all: Vec<Calls>) -> Value {
    let mut places = Places::new(file.workspace, file.project);
    let call = |Calls { family, sites }| {
        let ranges: Vec<_> = sites.into_iter().map(|it| places.locate(it).1).collect();
        json!({direction: places.item(family), "fromRanges": ranges})
    };
    all.into_iter().map(call).collect()
}
