//! Text to tokens.
//!
//! Nearly every character can be part of an identifier, including all of those outside ASCII, so
//! the lexer works on bytes and never decodes. It cannot fail: text that is no token becomes a
//! [`TokenKind::Invalid`], which spoils only the declaration that it is in.
//!
//! Each file has tables of its own from words to tokens. Symbols are numbered within the file at
//! first, and the interner that threads share is asked once, for all of them. That costs one more
//! pass over the tokens.
//!
//! Most words have fewer than eight bytes. Such a word is measured with no branch for the processor
//! to guess, and is looked up as one number, with no text to compare.
//!
//! Twelf stops reading at a `%.` inside a line comment, and at a Control-D. Either would leave the
//! rest of a file unchecked with no sign of it, so here the first is comment and the second illegal.

use memchr::{memchr, memchr2};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Case, Comment, Directive, Interner, LexicalError, Symbol, Token, TokenKind};

const RESERVED: [(&str, TokenKind); 5] = [
    ("type", TokenKind::Type),
    ("_", TokenKind::Underscore),
    ("->", TokenKind::Arrow),
    ("<-", TokenKind::BackArrow),
    ("=", TokenKind::Equal),
];

/// The slots of the small table that is asked before that of all short words.
const RECENT: usize = 256;

/// An odd number whose products have well-mixed high bits.
const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Which bytes can be in a word: all but white space, control characters and `:.()[]{}%"`.
static IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!' as usize;
    while byte < 256 {
        table[byte] = !matches!(
            byte as u8,
            b':' | b'.' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'%' | b'"' | 0x7f
        );
        byte += 1;
    }
    table
};

/// The token that a byte is, if it is no white space and starts nothing longer.
static PUNCTUATION: [TokenKind; 256] = {
    let mut table = [TokenKind::Invalid(LexicalError::IllegalCharacter); 256];
    table[b':' as usize] = TokenKind::Colon;
    table[b'.' as usize] = TokenKind::Dot;
    table[b'(' as usize] = TokenKind::OpenParen;
    table[b')' as usize] = TokenKind::CloseParen;
    table[b'[' as usize] = TokenKind::OpenBracket;
    table[b']' as usize] = TokenKind::CloseBracket;
    table[b'{' as usize] = TokenKind::OpenBrace;
    table[b'}' as usize] = TokenKind::CloseBrace;
    table
};

#[inline]
fn in_word(byte: u8) -> bool {
    IN_WORD[usize::from(byte)]
}

/// The word that `text` starts with, as its length and its bytes, if it ends within eight.
#[inline]
fn short_word(text: &[u8]) -> Option<(usize, u64)> {
    let window: &[u8; 8] = text.first_chunk()?;
    let inside = window.iter().rfold(0_u8, |bits, &byte| 2 * bits + u8::from(in_word(byte)));
    let length = inside.trailing_ones() as usize;
    (length < 8).then(|| (length, u64::from_le_bytes(*window) & ((1 << (8 * length)) - 1)))
}

#[inline]
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Whether `character` can be part of a word.
pub fn is_word_character(character: char) -> bool {
    !character.is_ascii() || in_word(character as u8)
}

/// Whether `character` is white space.
pub fn is_blank(character: char) -> bool {
    character.is_ascii() && is_space(character as u8)
}

/// Whether `text` is read as exactly one identifier.
pub fn is_identifier(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(in_word) && RESERVED.iter().all(|&(word, _)| word != text)
}

/// The tokens and comments of `text`, up to any `%.`. The length of `text` must fit in a `u32`.
pub(crate) fn lex(text: &str, interner: &Interner) -> (Vec<Token>, Vec<Comment>) {
    let expected = text.len().isqrt();
    let (short_words, long_words) = (
        FxHashMap::with_capacity_and_hasher(expected, FxBuildHasher),
        FxHashMap::with_capacity_and_hasher(expected, FxBuildHasher),
    );
    let newline = if memchr(b'\n', text.as_bytes()).is_some() { b'\n' } else { b'\r' };
    let tokens = Vec::with_capacity(text.len() / 3);
    let (spellings, comments) = Default::default();
    let recent = [(0, TokenKind::Type); RECENT];
    let mut lexer =
        Lexer { text, short_words, recent, long_words, spellings, newline, tokens, comments };
    lexer.run();
    let symbols = interner.intern_all(&lexer.spellings);
    for token in &mut lexer.tokens {
        if let TokenKind::Name(symbol, _) | TokenKind::Str(symbol) = &mut token.kind {
            *symbol = symbols[symbol.index() as usize];
        }
    }
    (lexer.tokens, lexer.comments)
}

/// Each method that reads something takes the offset where it starts and returns where it ends.
struct Lexer<'t> {
    text: &'t str,
    short_words: FxHashMap<u64, TokenKind>,
    /// The latest short word for each slot. No word has the bytes 0.
    recent: [(u64, TokenKind); RECENT],
    long_words: FxHashMap<&'t str, TokenKind>,
    /// The text of each symbol, by its number within the file.
    spellings: Vec<&'t str>,
    /// What ends a line: a carriage return only in a file that has no line feed.
    newline: u8,
    tokens: Vec<Token>,
    comments: Vec<Comment>,
}

impl Lexer<'_> {
    fn run(&mut self) {
        let bytes = self.text.as_bytes();
        let mut at = if self.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        while let Some(&byte) = bytes.get(at) {
            at = match byte {
                _ if in_word(byte) => self.word(at),
                _ if is_space(byte) => self.skip(at + 1, is_space),
                b'%' => self.percent(at),
                b'"' => self.string(at),
                _ => self.push(PUNCTUATION[usize::from(byte)], at, at + 1),
            };
            at += usize::from(self.byte(at) == Some(b' '));
        }
    }

    #[inline]
    fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes().get(at).copied()
    }

    #[inline]
    fn rest(&self, at: usize) -> &[u8] {
        &self.text.as_bytes()[at..]
    }

    #[inline]
    fn skip(&self, start: usize, wanted: impl Fn(u8) -> bool) -> usize {
        start + self.rest(start).iter().take_while(|&&byte| wanted(byte)).count()
    }

    #[inline]
    fn push(&mut self, kind: TokenKind, start: usize, end: usize) -> usize {
        self.tokens.push(Token { kind, start: start as u32, end: end as u32 });
        end
    }

    fn comment(&mut self, start: usize, end: usize) -> usize {
        self.comments.push(Comment { start: start as u32, end: end as u32 });
        end
    }

    fn symbol(&mut self, start: usize, end: usize) -> Symbol {
        self.spellings.push(&self.text[start..end]);
        Symbol::from_index(self.spellings.len() as u32 - 1)
    }

    fn invalid(&mut self, error: LexicalError, start: usize, end: usize) -> usize {
        self.push(TokenKind::Invalid(error), start, end)
    }

    #[inline]
    fn word(&mut self, start: usize) -> usize {
        let (mut end, kind) = match short_word(self.rest(start)) {
            Some((length, bytes)) => {
                let slot = (bytes.wrapping_mul(SCATTER) >> 56) as usize % RECENT;
                if self.recent[slot].0 != bytes {
                    self.recent[slot] = (bytes, self.short_word(start, start + length, bytes));
                }
                (start + length, self.recent[slot].1)
            }
            None => self.long_word(start),
        };
        if self.joins_names(end) && matches!(kind, TokenKind::Name(..)) {
            while self.joins_names(end) {
                end = self.skip(end + 1, in_word);
            }
            return self.invalid(LexicalError::QualifiedName, start, end);
        }
        self.push(kind, start, end)
    }

    #[inline(never)]
    fn short_word(&mut self, start: usize, end: usize, bytes: u64) -> TokenKind {
        self.short_words.get(&bytes).copied().unwrap_or_else(|| {
            let kind = self.new_word(start, end);
            self.short_words.insert(bytes, kind);
            kind
        })
    }

    /// A word of any length, with its end.
    fn long_word(&mut self, start: usize) -> (usize, TokenKind) {
        let end = self.skip(start, in_word);
        let word = &self.text[start..end];
        let kind = self.long_words.get(word).copied().unwrap_or_else(|| {
            let kind = self.new_word(start, end);
            self.long_words.insert(word, kind);
            kind
        });
        (end, kind)
    }

    fn new_word(&mut self, start: usize, end: usize) -> TokenKind {
        let word = &self.text[start..end];
        let reserved = RESERVED.iter().find(|it| it.0 == word).map(|it| it.1);
        reserved.unwrap_or_else(|| TokenKind::Name(self.symbol(start, end), Case::of(word)))
    }

    /// Whether a dot is at `at` with a word straight after it.
    #[inline]
    fn joins_names(&self, at: usize) -> bool {
        self.byte(at) == Some(b'.') && self.byte(at + 1).is_some_and(in_word)
    }

    fn string(&mut self, start: usize) -> usize {
        let stop = memchr2(b'"', self.newline, self.rest(start + 1));
        let stop = stop.map_or(self.text.len(), |length| start + 1 + length);
        if self.byte(stop) != Some(b'"') {
            return self.invalid(LexicalError::UnclosedString, start, stop);
        }
        let symbol = self.symbol(start, stop + 1);
        self.push(TokenKind::Str(symbol), start, stop + 1)
    }

    fn percent(&mut self, start: usize) -> usize {
        match self.byte(start + 1) {
            None | Some(b'.') => self.text.len(),
            Some(b'{') => self.delimited_comment(start),
            Some(byte) if byte == b'%' || is_space(byte) => {
                let length = memchr(self.newline, self.rest(start));
                self.comment(start, length.map_or(self.text.len(), |it| start + it))
            }
            Some(byte) if in_word(byte) => {
                let end = self.skip(start + 1, in_word);
                match Directive::from_keyword(&self.text[start..end]) {
                    Some(directive) => self.push(TokenKind::Directive(directive), start, end),
                    None => self.invalid(LexicalError::UnknownDirective, start, end),
                }
            }
            Some(_) => self.invalid(LexicalError::StrayPercent, start, start + 1),
        }
    }

    fn delimited_comment(&mut self, start: usize) -> usize {
        let (mut at, mut depth, earlier) = (start + 2, 1_usize, self.tokens.len());
        while let Some(distance) = memchr(b'%', self.rest(at)) {
            let percent = at + distance;
            at = percent + 1;
            if self.byte(percent - 1) == Some(b'}') {
                depth -= 1;
                if depth == 0 {
                    return self.comment(start, at);
                }
            } else if self.byte(at) == Some(b'{') {
                depth += 1;
            } else if self.byte(at) == Some(b'.') {
                self.invalid(LexicalError::EndInComment, percent, at + 1);
            }
        }
        self.tokens.truncate(earlier);
        self.invalid(LexicalError::UnclosedComment, start, start + 2);
        self.text.len()
    }
}
