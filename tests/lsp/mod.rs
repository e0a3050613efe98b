//! `elfin lsp`, over standard input and output. `editor` plays the client.

mod actions;
mod editor;
mod lifecycle;
#[cfg(unix)]
mod links;
mod names;
mod projects;
mod proofs;
mod prover;
mod random_edits;
mod types;

use serde_json::{Value, json};

use self::editor::Editor;
use crate::support::{Folder, NAT};

/// A folder with `nat.elf` and `main.elf` in its `sources.cfg`, and an editor with `main.elf` open.
fn editing(main: &str) -> (Folder, Editor) {
    let folder = Folder::new().with("nat.elf", NAT).with("main.elf", main);
    let folder = folder.with("sources.cfg", "nat.elf\nmain.elf\n");
    let mut editor = start(&folder);
    editor.open("main.elf");
    (folder, editor)
}

fn start(folder: &Folder) -> Editor {
    let symbols = json!({"hierarchicalDocumentSymbolSupport": true});
    let capabilities = json!({"textDocument": {"documentSymbol": symbols}});
    Editor::start(folder.command("lsp"), folder.path(), capabilities)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("no list: {value}"))
}

/// One field of each item of a list.
fn column<'a>(items: &'a Value, field: &str) -> Vec<&'a str> {
    list(items).iter().map(|item| item[field].as_str().unwrap()).collect()
}

impl Editor {
    /// The codes of the diagnostics that a file shows once all is checked.
    fn codes(&mut self, file: &str) -> Vec<String> {
        self.settle();
        column(&self.shown(file).into(), "code").into_iter().map(String::from).collect()
    }

    /// The parameters for the `^` in `marked`, which but for that is a part of the file.
    fn cursor(&self, file: &str, marked: &str) -> Value {
        let start = self.text(file).find(&marked.replace('^', "")).expect(marked);
        let position = self.position(file, start + marked.find('^').unwrap());
        json!({"textDocument": {"uri": self.uri(file)}, "position": position})
    }

    fn ask_at(&mut self, method: &str, file: &str, marked: &str) -> Value {
        self.ask(method, self.cursor(file, marked)).unwrap()
    }

    /// Asks about the whole of a file.
    fn ask_about(&mut self, method: &str, file: &str) -> Value {
        let range = self.range(file, 0..self.text(file).len());
        self.ask(method, json!({"textDocument": {"uri": self.uri(file)}, "range": range})).unwrap()
    }

    /// Replaces the first `old` in an open file.
    fn replace(&mut self, file: &str, old: &str, new: &str) {
        let start = self.text(file).find(old).expect(old);
        self.change(file, start..start + old.len(), new);
    }

    fn offset(&self, file: &str, position: &Value) -> usize {
        let text = self.text(file);
        let is_there =
            |&at: &usize| text.is_char_boundary(at) && self.position(file, at) == *position;
        (0..=text.len()).find(is_there).expect("a position in the text")
    }

    fn bytes(&self, file: &str, range: &Value) -> std::ops::Range<usize> {
        self.offset(file, &range["start"])..self.offset(file, &range["end"])
    }

    /// Carries out a workspace edit, in buffers.
    fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let file = uri.rsplit('/').next().unwrap();
            self.open(file);
            for edit in list(edits).iter().rev() {
                self.change(
                    file,
                    self.bytes(file, &edit["range"]),
                    edit["newText"].as_str().unwrap(),
                );
            }
        }
    }
}
