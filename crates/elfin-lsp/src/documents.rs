//! The texts that are open in the editor.

use std::path::{Path, PathBuf};

use elfin::Loader;
use indexmap::IndexMap;
use serde::Deserialize;

use crate::lines::{Encoding, Lines, Range};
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

/// The open documents by their real paths, in the order in which they were opened.
#[derive(Default)]
pub struct Documents(IndexMap<PathBuf, Document>);

impl Documents {
    pub fn open(&mut self, path: PathBuf, document: Document) {
        self.0.insert(path, document);
    }

    pub fn close(&mut self, path: &Path) {
        self.0.shift_remove(path);
    }

    /// Makes `changes` one after another. A document that is not open has none.
    pub fn change(
        &mut self,
        path: &Path,
        version: Option<i64>,
        changes: Vec<Change>,
        unit: Encoding,
    ) {
        let Some(document) = self.0.get_mut(path) else { return };
        document.version = version;
        for Change { range, text } in changes {
            let bytes = range.map(|range| Lines::new(&document.text, unit).bytes(range));
            document.text.replace_range(bytes.unwrap_or(0..document.text.len()), &text);
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.keys()
    }

    pub fn version(&self, path: &Path) -> Option<i64> {
        self.0.get(path)?.version
    }

    /// The URI of any file. An open one keeps the spelling that the client gave it.
    pub fn uri(&self, path: &Path) -> String {
        self.0.get(path).map_or_else(|| uri::from_path(path), |document| document.uri.clone())
    }

    /// A loader that takes these texts for their files.
    pub fn loader(&self) -> Loader {
        self.0.iter().fold(Loader::new(), |loader, (path, it)| loader.overlay(path, &*it.text))
    }
}
