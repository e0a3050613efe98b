//! The file of each page, the anchor of each declaration, and the links to those.
//!
//! A declaration's anchor is its name, so that a link outlives edits. A name has no dot, which
//! leaves `name.2` for a second of that name on a page, and `.v120` or `.d120` for the variable or
//! the declaration at an offset.

use std::path::{Component, Path};

use elfin_kernel::ConstId;
use elfin_print::{Form, Token};
use elfin_syntax::{DeclarationId, FileId, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::{FxHashMap, FxHashSet};

use super::html::{INDEX, Text, is_active};
use crate::catalog::Catalog;

/// The most characters that the file of a page takes from the path of its source.
const LONGEST_NAME: usize = 100;

const ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'/').remove(b'+').remove(b'*');

pub(super) struct Page {
    /// The path of its source, below the folder that all sources share.
    pub title: String,
    pub file_name: String,
}

pub(super) struct Links<'a> {
    pub catalog: &'a Catalog<'a>,
    /// By `FileId`.
    pub pages: Vec<Page>,
    /// By constant.
    anchors: Vec<String>,
    /// The declarations on which some theorem is said to rest.
    cited: FxHashSet<DeclarationId>,
}

impl<'a> Links<'a> {
    pub fn new(catalog: &'a Catalog<'a>) -> Self {
        let (database, mut counts) = (catalog.database, FxHashMap::<_, usize>::default());
        let anchor = |id| {
            let name = catalog.name(id).replace(is_active, "_");
            let count = counts.entry((database.names()[id].span.file, name.clone())).or_default();
            *count += 1;
            if *count == 1 { name } else { format!("{name}.{count}") }
        };
        let anchors =
            (0..database.names().entries().len() as u32).map(ConstId).map(anchor).collect();
        let theorems = catalog.families.values().filter_map(|it| it.theorem);
        let cited = theorems.flat_map(|it| it.rests_on.iter().copied()).collect();
        let paths: Vec<_> = database.sources().iter().map(|it| it.path()).collect();
        Self { catalog, pages: pages(&paths), anchors, cited }
    }

    pub fn page(&self, file: FileId) -> &Page {
        &self.pages[file.0 as usize]
    }

    pub fn file_of(&self, id: ConstId) -> FileId {
        self.catalog.database.names()[id].span.file
    }

    /// The `id` attribute of the declaration of a constant or a block.
    pub fn anchor(&self, id: ConstId) -> Text<'_> {
        Text(&self.anchors[id.index()])
    }

    /// The address of that declaration, on the page of the file `from` or else on any other.
    pub fn address(&self, id: ConstId, from: Option<FileId>) -> String {
        let file = self.file_of(id);
        let page = if from == Some(file) { "" } else { &self.page(file).file_name };
        format!("{page}#{}", utf8_percent_encode(&self.anchors[id.index()], ENCODED))
    }

    /// The name of a constant or a block, as a link to its declaration.
    pub fn name(&self, id: ConstId, from: Option<FileId>) -> String {
        self.link(id, from, self.catalog.name(id))
    }

    pub fn link(&self, id: ConstId, from: Option<FileId>, text: &str) -> String {
        format!("<a href=\"{}\">{}</a>", self.address(id, from), Text(text))
    }

    /// Whether the declaration at a position needs the anchor for [`Self::place`].
    pub fn is_cited(&self, position: DeclarationId) -> bool {
        self.cited.contains(&position)
    }

    /// `file:line` for a span, as a link to an anchor in that file.
    pub fn place(&self, span: Span, anchor: &str) -> String {
        let Page { title, file_name } = self.page(span.file);
        let line = self.catalog.database.locate(span).start().line;
        format!("<a href=\"{file_name}#{anchor}\">{}:{line}</a>", Text(title))
    }

    /// A term as on paper, in which each constant is a link.
    pub fn formula(&self, tokens: &[Token<'_>], from: FileId) -> String {
        let token = |&Token { form, text }: &Token<'_>| match form {
            None => {
                let binders = text.replace('{', "Π").replace('[', "λ").replace(['}', ']'], ".");
                binders.replace("->", "→")
            }
            Some(Form::Constant(id)) => self.link(id, Some(from), text),
            Some(Form::Binding | Form::Bound) => format!("<i>{}</i>", Text(text)),
            Some(_) => Text(text).to_string(),
        };
        tokens.iter().map(token).collect()
    }
}

/// A page for each path. The names of their files differ in more than case.
fn pages(paths: &[&Path]) -> Vec<Page> {
    let parts = |path: &&Path| -> Vec<String> {
        let named = path
            .components()
            .filter(|it| matches!(it, Component::Normal(_) | Component::ParentDir));
        named.map(|it| it.as_os_str().to_string_lossy().into()).collect()
    };
    let paths: Vec<_> = paths.iter().map(parts).collect();
    let is_shared = |&depth: &usize| {
        paths.iter().all(|path| path.len() > depth + 1 && path[depth] == paths[0][depth])
    };
    let shared = (0..paths.first().map_or(0, Vec::len)).take_while(is_shared).count();
    let mut taken = FxHashSet::from_iter([INDEX.to_owned()]);
    let page = |path: &Vec<String>| {
        let title = path[shared..].join("/");
        let (stem, mut number) = (portable(&title), 1);
        let mut file_name = format!("{stem}.html");
        while !taken.insert(file_name.to_ascii_lowercase()) {
            number += 1;
            file_name = format!("{stem}-{number}.html");
        }
        Page { title, file_name }
    };
    paths.iter().map(page).collect()
}

/// A name that needs no escape in a URL, and that no file system takes for a path or hides.
fn portable(path: &str) -> String {
    let kept = |it: char| if it.is_ascii_alphanumeric() || "._".contains(it) { it } else { '-' };
    let name: String = path.chars().map(kept).collect();
    match name[name.len().saturating_sub(LONGEST_NAME)..].trim_start_matches(['.', '-', '_']) {
        "" => "source".into(),
        name => name.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_source_gets_a_file_of_its_own_inside_the_folder() {
        let paths = [
            "p/a/n.elf",
            "p/a-n.elf",
            "p/A/n.elf",
            "p/../../n.elf",
            "p/index",
            "p/型",
            "p/a?#.elf",
        ];
        let names = pages(&paths.map(Path::new)).into_iter().map(|it| it.file_name);
        let expected = "a-n.elf.html a-n.elf-2.html A-n.elf-3.html n.elf.html index-2.html \
                        source.html a--.elf.html";
        assert_eq!(Vec::from_iter(names).join(" "), expected);
    }
}
