//! Mutation by words and declarations, for the fuzz targets.
//!
//! A changed byte almost always ends in a syntax error or an undeclared name. A changed word
//! usually gets as far as the simplifier, the kernel and the meta-level checks.

use std::ops::Range;

use elfin_syntax::{FileId, Interner, TokenKind, parse_module};
use fastrand::Rng;

/// What may replace a word. `$` stands for that word, and `#` for another one nearby.
const EDITS: &[&str] = &[
    "#",
    "#",
    "#",
    "#",
    "_",
    "_",
    "X",
    "",
    "$ #",
    "# $",
    "($ #)",
    "(# $)",
    "(_ $)",
    "($ _)",
    "(F $)",
    "(F $ #)",
    "([x] $)",
    "([x] $ x)",
    "([#] $)",
    "{x} $",
    "{#} $",
    "{x:#} $",
    "($ : _)",
    "($ : #)",
    "(([x] x) $)",
    "(([x] $) #)",
    "# -> $",
    "$ <- #",
];

/// How far away, in words, a word counts as nearby.
const REACH: usize = 40;

/// Makes one change to `data[..size]`, and returns its new size.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let text = str::from_utf8(&data[..size]).ok().filter(|_| random.u8(..10) > 0);
    match text.and_then(|text| edit(text, &mut random)).filter(|text| text.len() <= max_size) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
}

fn edit(text: &str, random: &mut Rng) -> Option<String> {
    let module = parse_module(FileId(0), text, &Interner::new());
    let (place, replacement): (Range<usize>, _) = if random.u8(..5) == 0 {
        let place = random.choice(&module.declarations)?.span.range();
        let (own, other) = (&text[place.clone()], random.choice(&module.declarations)?);
        let replacement = match random.u8(..4) {
            0 => String::new(),
            1 => format!("%abbrev {own}"),
            _ => format!("{own}\n{}", &text[other.span.range()]),
        };
        (place, replacement)
    } else {
        let is_word = |kind| matches!(kind, TokenKind::Name(..) | TokenKind::Underscore);
        let words = module.tokens.iter().filter(|token| is_word(token.kind));
        let words: Vec<_> = words.map(|token| token.span(module.file).range()).collect();
        let at = random.choice(0..words.len())?;
        let other = random.choice(&words[at.saturating_sub(REACH)..words.len().min(at + REACH)])?;
        let edit = random.choice(EDITS)?.replace('#', &text[other.clone()]);
        (words[at].clone(), edit.replace('$', &text[words[at].clone()]))
    };
    Some([&text[..place.start], &replacement, &text[place.end..]].concat())
}
