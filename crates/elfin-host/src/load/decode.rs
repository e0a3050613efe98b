//! From bytes to text.
//!
//! Valid UTF-8, which is nearly every file, keeps the buffer that it was read into. UTF-16 is
//! known by its byte-order mark. In any other file each byte that is not UTF-8 is read as Latin-1,
//! since older developments mix the two: an author's name in a comment, and Unicode in new code.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::Fault;

/// Spans hold 32-bit offsets, and the offset after the last byte must fit.
const MAX_BYTES: u64 = u32::MAX as u64;

/// A file with a zero among this many first bytes is binary. Later ones are left to the lexer.
const HEAD_BYTES: usize = 8192;

pub(crate) fn check_size(bytes: u64) -> Result<(), Fault> {
    if bytes > MAX_BYTES { Err(Fault::TooLarge) } else { Ok(()) }
}

pub(super) fn read_file(path: &Path) -> Result<String, Fault> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return read_stream(file);
    }
    check_size(metadata.len())?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(metadata.len() as usize).map_err(std::io::Error::from)?;
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    decode(bytes)
}

/// A stream may have no end, so a binary one is refused by its first bytes.
pub(super) fn read_stream(stream: impl Read) -> Result<String, Fault> {
    let mut stream = stream.take(MAX_BYTES + 1);
    let mut bytes = Vec::new();
    if stream.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut bytes)? == HEAD_BYTES {
        if utf16_order(&bytes).is_none() {
            refuse_binary(&bytes)?;
        }
        stream.read_to_end(&mut bytes)?;
    }
    check_size(bytes.len() as u64)?;
    decode(bytes)
}

pub(super) fn decode(mut bytes: Vec<u8>) -> Result<String, Fault> {
    let text = if let Some(unit) = utf16_order(&bytes) {
        let text = from_utf16(&bytes[2..], unit).ok_or(Fault::BrokenUtf16)?;
        refuse_binary(text.as_bytes()).map_err(|_| Fault::Binary)?;
        text
    } else {
        refuse_binary(&bytes)?;
        if bytes.starts_with("\u{feff}".as_bytes()) {
            bytes.drain(..3);
        }
        String::from_utf8(bytes).unwrap_or_else(|invalid| with_latin1(invalid.as_bytes()))
    };
    check_size(text.len() as u64)?;
    Ok(text)
}

/// How to read a code unit, if the bytes start with the byte-order mark of UTF-16.
fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match bytes {
        [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn with_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

fn refuse_binary(bytes: &[u8]) -> Result<(), Fault> {
    match &bytes[..bytes.len().min(HEAD_BYTES)] {
        [1..128, 0, 1..128, 0, ..] | [0, 1..128, 0, 1..128, ..] => Err(Fault::UnmarkedUtf16),
        head if memchr::memchr(0, head).is_some() => Err(Fault::Binary),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "% Gödel\n𝔹 : type.\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_marked_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let little = utf16(&marked, u16::to_le_bytes);
        let big = utf16(&marked, u16::to_be_bytes);
        for bytes in [TEXT.into(), marked.into_bytes(), little, big] {
            assert_eq!(decode(bytes).unwrap(), TEXT);
        }
    }

    #[test]
    fn latin1_may_stand_beside_utf8() {
        let bytes = [b"% G\xF6del\n", "𝔹 : type.\n".as_bytes()].concat();
        assert_eq!(decode(bytes).unwrap(), TEXT);
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert!(matches!(decode(b"\x7fELF\x02\x01\x01\0".into()), Err(Fault::Binary)));
        assert!(matches!(decode(b"\xFF\xFE\0\0a\0\0\0".into()), Err(Fault::Binary)));
        assert!(matches!(decode(utf16(TEXT, u16::to_le_bytes)), Err(Fault::UnmarkedUtf16)));
        assert!(matches!(decode(b"\xFF\xFEa\0b".into()), Err(Fault::BrokenUtf16)));
        assert!(matches!(decode(b"\xFF\xFE\0\xD8a\0".into()), Err(Fault::BrokenUtf16)));
    }

    #[test]
    fn a_stream_is_read_whole_unless_it_is_binary() {
        let long = TEXT.repeat(HEAD_BYTES);
        assert_eq!(read_stream(long.as_bytes()).unwrap(), long);
        assert!(matches!(read_stream(std::io::repeat(0)), Err(Fault::Binary)));
    }

    #[test]
    fn every_offset_must_fit_in_a_span() {
        assert!(check_size(u64::from(u32::MAX)).is_ok());
        assert!(matches!(check_size(1 << 32), Err(Fault::TooLarge)));
    }
}
