//! The texts that are open in the editor.
//!
//! Through a symbolic link one file can be open in several tabs, each with its own URI and its own
//! text. All are kept, and the one that was used last stands for the file.

use std::path::{Path, PathBuf};

use elfin_host::Loader;
use indexmap::IndexMap;
use serde::Deserialize;

use crate::lines::{Encoding, Lines, Range};
use crate::spelling::Spellings;
use crate::uri;

/// A document as a message names it. Only `didOpen` has the text.
#[derive(Debug, Deserialize)]
pub struct Document {
    pub uri: String,
    pub version: Option<i64>,
    #[serde(default)]
    text: String,
}

/// New text for a range, or for all of a document.
#[derive(Debug, Deserialize)]
pub struct Change {
    range: Option<Range>,
    text: String,
}

/// The open documents.
#[derive(Default)]
pub struct Documents {
    /// By real path, in the order of opening. Each file has a tab, and the one used last is first.
    tabs: IndexMap<PathBuf, Vec<Document>>,
    pub spellings: Spellings,
}

impl Document {
    /// Whether `uri` names this tab, however it is escaped.
    fn is_at(&self, uri: &str) -> bool {
        self.uri == uri || uri::spelled_path(&self.uri) == uri::spelled_path(uri)
    }
}

impl Documents {
    pub fn open(&mut self, path: PathBuf, document: Document) {
        self.spellings.note_opened(&uri::spelled_path(&document.uri));
        let tabs = self.tabs.entry(path).or_default();
        tabs.retain(|tab| !tab.is_at(&document.uri));
        tabs.insert(0, document);
    }

    pub fn close(&mut self, uri: &str) {
        self.tabs.retain(|_, tabs| {
            tabs.retain(|tab| !tab.is_at(uri));
            !tabs.is_empty()
        });
    }

    /// Lets the tab at `uri` stand for its file, and says whether that changes the file's text.
    pub fn select(&mut self, path: &Path, uri: &str) -> bool {
        let Some(tabs) = self.tabs.get_mut(path) else { return false };
        let Some(number @ 1..) = tabs.iter().position(|tab| tab.is_at(uri)) else { return false };
        tabs[..=number].rotate_right(1);
        tabs[0].text != tabs[1].text
    }

    /// Makes `changes` one after another. A document that is not open has none.
    pub fn change(&mut self, path: &Path, edited: &Document, changes: Vec<Change>, unit: Encoding) {
        self.select(path, &edited.uri);
        let tab = self.tabs.get_mut(path).map(|tabs| &mut tabs[0]);
        let Some(document) = tab.filter(|tab| tab.is_at(&edited.uri)) else { return };
        document.version = edited.version;
        for Change { range, text } in changes {
            let bytes = range.map(|range| Lines::new(&document.text, unit).bytes(range));
            document.text.replace_range(bytes.unwrap_or(0..document.text.len()), &text);
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.tabs.keys()
    }

    /// The tabs of a file, from the one that stands for it on.
    pub fn tabs(&self, path: &Path) -> &[Document] {
        self.tabs.get(path).map_or(&[], Vec::as_slice)
    }

    /// The tabs that show the text of a file that is checked.
    pub fn current_tabs(&self, path: &Path) -> impl Iterator<Item = &Document> {
        let tabs = self.tabs(path);
        tabs.iter().filter(|tab| tab.text == tabs[0].text)
    }

    /// The URI of any file, as the client would spell it.
    pub fn uri(&self, path: &Path) -> String {
        let closed = || uri::from_path(&self.spellings.respell(path));
        self.tabs(path).first().map_or_else(closed, |document| document.uri.clone())
    }

    /// New `text` for a file. One `\n` among lines that end in a lone `\r` would join them all.
    pub fn with_line_ends(&self, path: &Path, text: &str) -> String {
        let has_lone_returns = |it: &Document| it.text.contains('\r') && !it.text.contains('\n');
        match self.tabs(path).first().is_some_and(has_lone_returns) {
            true => text.replace('\n', "\r"),
            false => text.to_owned(),
        }
    }

    /// A loader that takes these texts for their files.
    pub fn loader(&self) -> Loader {
        let texts = self.tabs.iter().map(|(path, tabs)| (path, &*tabs[0].text));
        texts.fold(Loader::new(), |loader, (path, text)| loader.overlay(path, text))
    }
}
