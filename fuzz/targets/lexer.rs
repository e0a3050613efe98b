//! Any text has tokens that are in order, do not overlap, and end between characters.

#![no_main]

use elfin_syntax::{FileId, Interner, TokenKind, is_identifier, parse_module};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, interner) = (String::from_utf8_lossy(bytes), Interner::new());
    let module = parse_module(FileId(0), &text, &interner);
    assert!(module.tokens.windows(2).all(|pair| pair[0].end <= pair[1].start));
    for token in &module.tokens {
        let spelling = &text[token.span(module.file).range()];
        assert!(!spelling.is_empty());
        if let TokenKind::Name(symbol, _) = token.kind {
            assert_eq!(interner.resolve(symbol), spelling);
            assert!(is_identifier(spelling));
        }
    }
});
