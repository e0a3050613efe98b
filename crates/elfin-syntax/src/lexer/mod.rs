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
//! Nearly every token has been met before. Those are found a [window] at a time, with no
//! branch for the processor to guess, and each is looked up as one number.
//!
//! Twelf stops reading at a `%.` inside a line comment, and at a Control-D. Either would leave the
//! rest of a file unchecked with no sign of it, so here the first is comment and the second illegal.

mod window;

use memchr::{memchr, memchr2};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::window::{Recent, Window};
use crate::{Case, Comment, Directive, Interner, LexicalError, Symbol, Token, TokenKind};

const RESERVED: [(&str, TokenKind); 5] = [
    ("type", TokenKind::Type),
    ("_", TokenKind::Underscore),
    ("->", TokenKind::Arrow),
    ("<-", TokenKind::BackArrow),
    ("=", TokenKind::Equal),
];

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

/// Whether a byte can be in a word: all can but white space, control characters and `:.()[]{}%"`.
/// It has no branch and no table, so that the compiler can test many bytes at once.
#[inline(always)]
const fn in_word(byte: u8) -> bool {
    let is_bracket = (byte | 1 == b')') | (byte | 32 == b'{') | (byte | 32 == b'}');
    let is_mark = (byte == b':') | (byte == b'.') | (byte == b'%') | (byte == b'"');
    (byte > b' ') & (byte != 0x7f) & !is_bracket & !is_mark
}

#[inline(always)]
fn is_space(byte: u8) -> bool {
    (byte == b' ') | (b'\t'..=b'\r').contains(&byte)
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

/// The parts of a [`Module`](crate::Module) that need no parser.
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Comment>,
    pub mentioned: Vec<Symbol>,
}

/// Reads `text` up to any `%.`. Its length must fit in a `u32`.
pub(crate) fn lex(text: &str, interner: &Interner) -> Lexed {
    let words = FxHashMap::with_capacity_and_hasher(2 * text.len().isqrt(), FxBuildHasher);
    let newline = if memchr(b'\n', text.as_bytes()).is_some() { b'\n' } else { b'\r' };
    let tokens = Vec::with_capacity(text.len() / 3);
    let (spellings, is_mentioned, comments) = Default::default();
    let mut lexer = Lexer { text, words, spellings, is_mentioned, newline, tokens, comments };
    lexer.run();
    let Lexer { spellings, is_mentioned, mut tokens, comments, .. } = lexer;
    let symbols = interner.intern_all(&spellings);
    for token in &mut tokens {
        // The other tokens change a spare symbol, which takes no branch.
        let symbol = match &mut token.kind {
            TokenKind::Name(symbol, _) | TokenKind::Str(symbol) => symbol,
            _ => &mut Symbol::from_index(0),
        };
        *symbol = symbols.get(symbol.index() as usize).copied().unwrap_or(*symbol);
    }
    let mentioned = symbols.into_iter().zip(is_mentioned).filter(|it| it.1);
    Lexed { tokens, comments, mentioned: mentioned.map(|it| it.0).collect() }
}

/// Each method that reads something takes the offset where it starts and returns where it ends.
struct Lexer<'t> {
    text: &'t str,
    words: FxHashMap<&'t str, TokenKind>,
    /// The text of each symbol, by its number within the file.
    spellings: Vec<&'t str>,
    /// For each of those, whether it has been met after a token that is no dot.
    is_mentioned: Vec<bool>,
    /// What ends a line: a carriage return only in a file that has no line feed.
    newline: u8,
    tokens: Vec<Token>,
    comments: Vec<Comment>,
}

impl Lexer<'_> {
    fn run(&mut self) {
        let (bytes, mut recent) = (self.text.as_bytes(), Recent::new());
        let mut at = if self.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        while at < bytes.len() {
            at = match Window::at(bytes, at) {
                Some(window) => self.window(window, &mut recent),
                None => self.token(at),
            };
        }
    }

    /// Reads the tokens that start in a window.
    #[inline(always)]
    fn window(&mut self, mut window: Window<'_>, recent: &mut Recent) -> usize {
        while let Some((start, end, spelling)) = window.next_token() {
            if let Some(&kind) = recent.get(spelling) {
                self.push(kind, start, end);
                continue;
            }
            let (count, stop) = (self.tokens.len(), self.token(start));
            // A name that is not kept here is looked at again, and may then count as mentioned.
            match self.tokens[count..] {
                [Token { kind: TokenKind::Name(symbol, _), .. }]
                    if !self.is_mentioned[symbol.index() as usize] => {}
                [Token { kind: TokenKind::Invalid(_), .. }] => {}
                [Token { kind, .. }] if stop == end => recent.keep(spelling, kind),
                _ => {}
            }
            window.skip_to(stop);
        }
        window.end()
    }

    /// Reads a token, a comment or some white space.
    #[inline(never)]
    fn token(&mut self, at: usize) -> usize {
        match self.text.as_bytes()[at] {
            byte if in_word(byte) => self.word(at),
            byte if is_space(byte) => self.skip(at + 1, is_space),
            b'%' => self.percent(at),
            b'"' => self.string(at),
            byte => self.push(PUNCTUATION[usize::from(byte)], at, at + 1),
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

    /// The end of the word that goes on at `start`.
    fn word_end(&self, start: usize) -> usize {
        static IN_WORD: [bool; 256] = {
            let (mut table, mut byte) = ([false; 256], 0);
            while byte < 256 {
                table[byte] = in_word(byte as u8);
                byte += 1;
            }
            table
        };
        self.skip(start, |byte| IN_WORD[usize::from(byte)])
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
        self.is_mentioned.push(false);
        Symbol::from_index(self.spellings.len() as u32 - 1)
    }

    fn invalid(&mut self, error: LexicalError, start: usize, end: usize) -> usize {
        self.push(TokenKind::Invalid(error), start, end)
    }

    fn word(&mut self, start: usize) -> usize {
        let mut end = self.word_end(start);
        let word = &self.text[start..end];
        let kind = self.words.get(word).copied().unwrap_or_else(|| {
            let kind = self.new_word(start, end);
            self.words.insert(word, kind);
            kind
        });
        if let TokenKind::Name(symbol, _) = kind {
            let is_first = self.tokens.last().is_none_or(|it| it.kind == TokenKind::Dot);
            self.is_mentioned[symbol.index() as usize] |= !is_first;
        }
        if self.joins_names(end) && matches!(kind, TokenKind::Name(..)) {
            while self.joins_names(end) {
                end = self.word_end(end + 1);
            }
            return self.invalid(LexicalError::QualifiedName, start, end);
        }
        self.push(kind, start, end)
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
                let end = self.word_end(start + 1);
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
