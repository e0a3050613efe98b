//! Places as the page counts them: the number of a file, and offsets in UTF-16 code units.

use std::ops::Range;

use elfin_driver::{Location, Source};
use elfin_syntax::{FileId, Span};
use serde_json::{Value, json};

/// Converts the offsets of one text.
struct Offsets {
    /// The start of the text and the end of each character outside ASCII, in bytes and in units.
    marks: Vec<(usize, usize)>,
}

impl Offsets {
    fn new(text: &str) -> Self {
        let (mut marks, mut units) = (vec![(0, 0)], 0);
        for (start, character) in text.char_indices() {
            units += character.len_utf16();
            marks.extend((!character.is_ascii()).then_some((start + character.len_utf8(), units)));
        }
        Self { marks }
    }

    fn units(&self, byte: usize) -> usize {
        let (bytes, units) = self.marks[self.marks.partition_point(|it| it.0 <= byte) - 1];
        units + (byte - bytes)
    }
}

/// The start of the character that an offset in units is in, or else the end of the text.
pub fn byte_at(text: &str, unit: usize) -> usize {
    let mut units = 0;
    let reaches_past = |&(_, character): &(usize, char)| {
        units += character.len_utf16();
        units > unit
    };
    text.char_indices().find(reaches_past).map_or(text.len(), |it| it.0)
}

/// Writes the places of a project.
pub struct Places<'a> {
    sources: &'a [Source],
    offsets: Vec<Offsets>,
}

impl<'a> Places<'a> {
    pub fn new(sources: &'a [Source]) -> Self {
        Self { sources, offsets: sources.iter().map(|it| Offsets::new(it.text())).collect() }
    }

    /// `{file, from, to}`, with the fields of the object `rest`.
    pub fn bytes(&self, file: FileId, bytes: Range<usize>, mut rest: Value) -> Value {
        let number = file.0 as usize;
        let bytes = self.sources[number].locate(bytes).range();
        rest["file"] = number.into();
        rest["from"] = self.offsets[number].units(bytes.start).into();
        rest["to"] = self.offsets[number].units(bytes.end).into();
        rest
    }

    pub fn span(&self, span: Span, rest: Value) -> Value {
        self.bytes(span.file, span.range(), rest)
    }

    pub fn location(&self, location: &Location, rest: Value) -> Value {
        self.bytes(self.file_of(location), location.range(), rest)
    }

    pub fn edit(&self, file: FileId, bytes: Range<usize>, text: &str) -> Value {
        self.bytes(file, bytes, json!({"text": text}))
    }

    /// Two files may have one name, so a file is known by the address of its text.
    pub fn file_of(&self, location: &Location) -> FileId {
        let is_it = |it: &Source| std::ptr::eq(it.text(), location.source().text());
        FileId(self.sources.iter().position(is_it).expect("a location is in a source") as u32)
    }
}
