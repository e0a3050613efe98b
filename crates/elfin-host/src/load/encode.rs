//! From text back to bytes, in the manner of the file that it goes into.

use std::ops::Range;

use rustc_hash::FxHashSet;

/// How one file writes its text.
pub(super) struct Encoding {
    /// The length of its byte-order mark.
    mark: usize,
    units: Units,
    /// Whether its lines end in a lone `\r`, which the text has as `\n`.
    has_lone_returns: bool,
}

enum Units {
    Utf16(fn(u16) -> [u8; 2]),
    /// UTF-8, but for these characters, which are single bytes of Latin-1.
    Bytes(FxHashSet<char>),
}

impl Encoding {
    /// The encoding of `bytes`, which were read as `text`.
    pub(super) fn of(bytes: &[u8], text: &str) -> Self {
        let (mark, units) = match bytes {
            [0xFF, 0xFE, ..] => (2, Units::Utf16(u16::to_le_bytes)),
            [0xFE, 0xFF, ..] => (2, Units::Utf16(u16::to_be_bytes)),
            [0xEF, 0xBB, 0xBF, ..] => (3, Units::Bytes(latin1_characters(bytes))),
            _ => (0, Units::Bytes(latin1_characters(bytes))),
        };
        let mut encoding = Self { mark, units, has_lone_returns: false };
        encoding.has_lone_returns = text.find('\n').is_some_and(|offset| {
            !bytes[encoding.place(bytes, offset)..].starts_with(&encoding.encode("\n"))
        });
        encoding
    }

    /// Puts `text` into a file's `bytes`, in the place of a `range` of its text.
    pub(super) fn splice(&self, bytes: &mut Vec<u8>, range: Range<usize>, text: &str) {
        let range = self.place(bytes, range.start)..self.place(bytes, range.end);
        bytes.splice(range, self.encode(text));
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        let text = if self.has_lone_returns { text.replace('\n', "\r") } else { text.to_owned() };
        match &self.units {
            Units::Utf16(bytes) => text.encode_utf16().flat_map(bytes).collect(),
            Units::Bytes(latin1) => (text.chars())
                .flat_map(|it| match u8::try_from(it) {
                    Ok(byte) if latin1.contains(&it) => vec![byte],
                    _ => it.to_string().into_bytes(),
                })
                .collect(),
        }
    }

    /// Where an `offset` in the text is among a file's `bytes`.
    fn place(&self, bytes: &[u8], offset: usize) -> usize {
        let body = &bytes[self.mark..];
        let length = match self.units {
            Units::Utf16(order) => {
                let units = body.as_chunks().0.iter().map(|&it| u16::from_ne_bytes(it));
                let units = units.map(|it| u16::from_ne_bytes(order(it)));
                let characters = char::decode_utf16(units).flatten();
                length_of_start(characters.map(|it| (it, 2 * it.len_utf16())), offset)
            }
            Units::Bytes(_) => {
                let characters = body.utf8_chunks().flat_map(|chunk| {
                    let valid = chunk.valid().chars().map(|it| (it, it.len_utf8()));
                    valid.chain(chunk.invalid().iter().map(|&it| (it.into(), 1)))
                });
                length_of_start(characters, offset)
            }
        };
        self.mark + length
    }
}

/// The bytes in the file of the first `offset` bytes of text. Each character comes with its own.
fn length_of_start(characters: impl Iterator<Item = (char, usize)>, offset: usize) -> usize {
    let lengths = characters.scan(0, |read, (character, length)| {
        *read += character.len_utf8();
        (*read <= offset).then_some(length)
    });
    lengths.sum()
}

/// The characters to write in Latin-1: all that it has, in a file with no UTF-8, and otherwise those
/// that the file has in that form already.
fn latin1_characters(bytes: &[u8]) -> FxHashSet<char> {
    let present: FxHashSet<_> =
        bytes.utf8_chunks().flat_map(|it| it.invalid()).map(|&it| char::from(it)).collect();
    let is_pure = !present.is_empty() && bytes.utf8_chunks().all(|it| it.valid().is_ascii());
    if is_pure { ('\u{80}'..='\u{ff}').collect() } else { present }
}

#[cfg(test)]
mod tests {
    use super::super::decode::decode;
    use super::*;

    /// `bytes` with `text` for their `_`.
    fn filled(bytes: &[u8], text: &str) -> Vec<u8> {
        let old = elfin_driver::source("", decode(bytes.to_vec()).unwrap());
        let (at, mut new) = (old.text().find('_').unwrap(), bytes.to_vec());
        Encoding::of(bytes, old.text()).splice(&mut new, at..at + 1, text);
        new
    }

    #[test]
    fn marks_and_wide_characters_keep_their_bytes() {
        let (old, new) = ("\u{feff}𝔹é\r_λ", "\u{feff}𝔹é\r𝔸\rλ");
        assert_eq!(filled(old.as_bytes(), "𝔸\n"), new.as_bytes());
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(order));
            assert_eq!(filled(&utf16(old), "𝔸\n"), utf16(new));
        }
    }

    #[test]
    fn latin1_is_written_where_the_file_has_it_and_it_can_hold_the_text() {
        assert_eq!(filled(b"\xF6 _.", "é λ"), b"\xF6 \xE9 \xCE\xBB.");
        assert_eq!(filled(b"\xF6 \xC3\xA9 _.", "é ö"), b"\xF6 \xC3\xA9 \xC3\xA9 \xF6.");
        assert_eq!(filled(b"a\n_\r", "é\n"), "a\né\n\r".as_bytes());
    }
}
