//! Messages whose text is not Unicode.
//!
//! An editor's buffer can hold half of a surrogate pair, which no Rust string can. To drop the
//! message would put the two copies of the document out of step for good. So the half becomes
//! U+FFFD, which is as long in every encoding, and all later positions stay right.

/// The JSON text with U+FFFD for each lone surrogate, escaped or not, and for other bad bytes.
pub fn well_formed(mut json: Vec<u8>) -> String {
    let mut at = 0;
    while let Some(distance) = json.get(at..).and_then(|rest| memchr::memchr2(b'\\', 0xED, rest)) {
        at += distance;
        let (replacement, length) = match (&json[at..], escape(&json, at), escape(&json, at + 6)) {
            (_, Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => ("", 12),
            (_, Some(0xD800..0xE000), _) => (r"\ufffd", 6),
            ([0xED, 0xA0..0xC0, 0x80..0xC0, ..], ..) => ("\u{fffd}", 3),
            ([b'\\', ..], ..) => ("", 2),
            _ => ("", 1),
        };
        json[at..at + replacement.len()].copy_from_slice(replacement.as_bytes());
        at += length;
    }
    String::from_utf8(json).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
}

/// The code unit of the `\uXXXX` at an offset.
fn escape(json: &[u8], at: usize) -> Option<u16> {
    let digits = json.get(at..at + 6)?.strip_prefix(br"\u")?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(json: &[u8]) -> String {
        serde_json::from_str(&well_formed(json.into())).unwrap()
    }

    #[test]
    fn only_lone_halves_are_replaced() {
        assert_eq!(read(br#""\ud835\udd39 \\ud835 \ud7ff""#), "𝔹 \\ud835 \u{d7ff}");
        assert_eq!(read(br#""\udd39\uD835\ud835\udd39\ud835\n\ud835""#), "��𝔹�\n�");
        assert_eq!(read(b"\"\xED\xA0\xB5 \xED\x9F\xBF \xF6\""), "� \u{d7ff} �");
    }

    #[test]
    fn a_text_may_end_inside_an_escape() {
        for text in ["\\", r"\ud8"] {
            assert_eq!(well_formed(text.into()), text);
        }
    }
}
