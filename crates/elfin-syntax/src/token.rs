//! Tokens, as plain data.
//!
//! A module keeps its tokens for as long as it lives, since terms are parsed from them on demand.

use crate::{Case, FileId, Span, Symbol};

macro_rules! directives {
    ($($variant:ident $keyword:literal)*) => {
        /// A keyword that starts with `%`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Directive {
            $(#[doc = concat!("`", $keyword, "`")] $variant,)*
        }

        impl Directive {
            /// Every directive.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The keyword, with its `%`.
            pub fn keyword(self) -> &'static str {
                match self { $(Self::$variant => $keyword,)* }
            }

            /// The inverse of [`Directive::keyword`].
            pub fn from_keyword(keyword: &str) -> Option<Self> {
                match keyword { $($keyword => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

directives! {
    Abbrev "%abbrev" Clause "%clause" Infix "%infix" Prefix "%prefix" Postfix "%postfix"
    Name "%name" Mode "%mode" Unique "%unique" Covers "%covers" Total "%total"
    Terminates "%terminates" Reduces "%reduces" Block "%block" Worlds "%worlds" Freeze "%freeze"
    Thaw "%thaw" Subord "%subord" Deterministic "%deterministic" Tabled "%tabled"
    KeepTable "%keepTable" Query "%query" QueryTabled "%querytabled" FQuery "%fquery"
    Compile "%compile" Solve "%solve" Define "%define" Theorem "%theorem" Prove "%prove"
    Establish "%establish" Assert "%assert" TrustMe "%trustme" Use "%use" Sig "%sig"
    Struct "%struct" Where "%where" Include "%include" Open "%open" Unify "%unify" Atoms "%atoms"
    Nominal "%nominal" LambdaSigma "%lambda-sigma" LambdaSe "%lambda-se"
}

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier.
    Name(Symbol, Case),
    /// A string literal. The symbol includes the quotes.
    Str(Symbol),
    /// A keyword that starts with `%`.
    Directive(Directive),
    /// `type`
    Type,
    /// `_`
    Underscore,
    /// `->`
    Arrow,
    /// `<-`
    BackArrow,
    /// `=`
    Equal,
    /// `:`
    Colon,
    /// `.`
    Dot,
    /// `(`
    OpenParen,
    /// `)`
    CloseParen,
    /// `[`
    OpenBracket,
    /// `]`
    CloseBracket,
    /// `{`
    OpenBrace,
    /// `}`
    CloseBrace,
    /// Text that is no token.
    Invalid(LexicalError),
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexicalError {
    /// A control character.
    IllegalCharacter,
    /// `%` and a word that is no directive.
    UnknownDirective,
    /// `%` before a character that starts neither a comment nor a directive.
    StrayPercent,
    /// The `%{` of a comment that does not end.
    UnclosedComment,
    /// `%.` inside a delimited comment.
    EndInComment,
    /// A string that does not end on its line.
    UnclosedString,
    /// Identifiers joined by dots, as in the module system.
    QualifiedName,
}

/// A token and its offsets in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// The offset of its first byte.
    pub start: u32,
    /// The offset after its last byte.
    pub end: u32,
}

/// The offsets of a line comment, without its line feed, or of a whole `%{ … }%`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment {
    /// The offset of its first `%`.
    pub start: u32,
    /// The offset after its last byte.
    pub end: u32,
}

impl Comment {
    /// What it says, without its marks or the white space around. `text` is that of the file.
    pub fn content(self, text: &str) -> &str {
        let whole = &text[self.start as usize..self.end as usize];
        let delimited = whole.strip_prefix("%{").and_then(|it| it.strip_suffix("}%"));
        delimited.unwrap_or_else(|| whole.trim_start_matches('%')).trim_ascii()
    }
}

impl TokenKind {
    /// The bracket that closes this one, if this is an opening bracket.
    #[inline]
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenBracket => Some(Self::CloseBracket),
            Self::OpenBrace => Some(Self::CloseBrace),
            _ => None,
        }
    }

    /// Whether this is a closing bracket.
    #[inline]
    pub fn is_closer(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace)
    }
}

impl Token {
    /// Its place, given the file that it is from.
    #[inline]
    pub fn span(self, file: FileId) -> Span {
        Span::new(file, self.start, self.end)
    }
}
