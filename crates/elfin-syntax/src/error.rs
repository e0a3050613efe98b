//! Syntax errors as values, and the one place where they become text.

use crate::{Diagnostic, FileId, LexicalError, Order, Span, Token, TokenKind};

/// What is wrong with some tokens.
pub(crate) enum SyntaxError<'t> {
    /// Text that is no token.
    Lexical { error: LexicalError, token: Token, text: &'t str },
    /// A token that the grammar has no use for.
    Unexpected { found: Token, text: &'t str, expected: Vec<&'static str> },
    /// The declaration stops after `last`, where the grammar wants more.
    Unfinished { last: Token, expected: Vec<&'static str> },
    /// A declaration seems to end with `last`, and another to start with `next`.
    RunsOn { last: Token, next: Token },
    /// An opening bracket with no partner.
    Unclosed(Token),
    /// A closing bracket with no partner.
    Unopened(Token),
    /// Brackets of different shapes.
    Mismatched { open: Token, close: Token },
    /// No term follows this token.
    NoTermAfter(Token),
    /// No term comes before this operator.
    NoTermBefore(Token),
    /// Two operators of one precedence that do not associate with each other.
    Ambiguous { first: Token, second: Token },
    /// No variable follows this opening bracket.
    NoVariable { open: Token, found: Token },
    /// Neither a colon nor the closing bracket follows the variable.
    UnfinishedBinder { open: Token, found: Token },
    /// A binder whose name has a fixity.
    BoundOperator(Span),
    /// A bracket beyond [`Order::MAX_DEPTH`].
    OrderTooDeep(Token),
    /// Offsets would not fit in a [`Span`].
    FileTooLarge,
}

impl SyntaxError<'_> {
    /// The report, for an error in `file`.
    #[cold]
    pub(crate) fn report(self, file: FileId) -> Box<Diagnostic> {
        let at = |token: Token| token.span(file);
        Box::new(match self {
            Self::Lexical { error, token, text } => lexical(error, at(token), text),
            Self::Unexpected { found, text, expected } => {
                let (expected, text) = (alternatives(&expected), quoted(text));
                Diagnostic::error("unexpected-token", format!("expected {expected}, found {text}"))
                    .with_label(at(found), "not expected here")
            }
            Self::Unfinished { last, expected } if expected.contains(&"`.`") => {
                Diagnostic::error("missing-dot", "this declaration does not end with a dot")
                    .with_label(at(last), "expected `.` after this")
            }
            Self::RunsOn { last, next } => {
                let unfinished = Self::Unfinished { last, expected: vec!["`.`"] };
                unfinished.report(file).with_label(at(next), "this seems to start the next one")
            }
            Self::Unfinished { last, expected } => {
                Diagnostic::error("unfinished-declaration", "this declaration is unfinished")
                    .with_label(at(last), format!("expected {} after this", alternatives(&expected)))
            }
            Self::Unclosed(open) => {
                Diagnostic::error("unclosed-bracket", format!("{} is not closed", spelling(open.kind)))
                    .with_label(at(open), format!("no {} matches this", closer(open)))
            }
            Self::Unopened(close) => {
                Diagnostic::error("unopened-bracket", format!("{} closes nothing", spelling(close.kind)))
                    .with_label(at(close), "no bracket is open here")
            }
            Self::Mismatched { open, close } => {
                let message = format!("{} is closed by {}", spelling(open.kind), spelling(close.kind));
                Diagnostic::error("mismatched-bracket", message)
                    .with_label(at(close), format!("expected {}", closer(open)))
                    .with_label(at(open), "opened here")
            }
            Self::NoTermAfter(token) => {
                let message = format!("expected a term after {}", spelling(token.kind));
                Diagnostic::error("missing-term", message).with_label(at(token), "a term must follow this")
            }
            Self::NoTermBefore(token) => {
                let message = format!("expected a term before {}", spelling(token.kind));
                Diagnostic::error("missing-term", message).with_label(at(token), "this has no left operand")
            }
            Self::Ambiguous { first, second } => {
                Diagnostic::error("ambiguous-operators", "these operators can be grouped in two ways")
                    .with_label(at(second), "this operator")
                    .with_label(at(first), "has the same precedence as this one")
                    .with_note("add parentheses: operators of one precedence can be chained only if all associate to the left, or all to the right")
            }
            Self::NoVariable { open, found } => {
                let message = format!("expected a variable after {}", spelling(open.kind));
                Diagnostic::error("malformed-binder", message).with_label(at(found), "expected a name or `_`")
            }
            Self::UnfinishedBinder { open, found } => {
                let message = format!("expected `:` or {} after the variable", closer(open));
                Diagnostic::error("malformed-binder", message)
                    .with_label(at(found), "not expected here")
                    .with_note("each variable has brackets of its own")
            }
            Self::BoundOperator(span) => {
                Diagnostic::error("bound-operator", "an operator cannot be a bound variable")
                    .with_label(span, "this name has a fixity")
                    .with_note("choose another name for the variable")
            }
            Self::OrderTooDeep(open) => {
                let message = format!("this order nests more than {} deep", Order::MAX_DEPTH);
                Diagnostic::unverified("order-too-deep", message).with_label(at(open), "the limit is passed here")
            }
            Self::FileTooLarge => Diagnostic::unverified("file-too-large", "a file must be under 4 GiB")
                .with_label(Span::new(file, 0, 0), "")
                .with_note("split it, and list the parts in a `.cfg` file"),
        })
    }
}

fn lexical(error: LexicalError, span: Span, text: &str) -> Diagnostic {
    const COMMENTS: &str = "a line comment starts with `%%`, or with `%` and a space";
    match error {
        LexicalError::IllegalCharacter => {
            let code = text.chars().next().map_or(0, u32::from);
            Diagnostic::error(
                "illegal-character",
                format!("illegal control character U+{code:04X}"),
            )
            .with_label(span, "allowed only in comments and strings")
        }
        LexicalError::UnknownDirective => {
            Diagnostic::error("unknown-directive", format!("unknown directive {}", quoted(text)))
                .with_label(span, "not a directive")
                .with_note(COMMENTS)
        }
        LexicalError::StrayPercent => {
            Diagnostic::error("stray-percent", "`%` starts neither a comment nor a directive")
                .with_label(span, "expected a space after this")
                .with_note(COMMENTS)
        }
        LexicalError::UnclosedComment => {
            Diagnostic::error("unclosed-comment", "this comment is not closed")
                .with_label(span, "no `}%` matches this")
                .with_note("comments nest: each `%{` inside needs a `}%` of its own")
        }
        LexicalError::EndInComment => {
            Diagnostic::error("end-in-comment", "`%.` ends the input inside a comment")
                .with_label(span, "this is between `%{` and `}%`")
                .with_note("put a space between the two characters")
        }
        LexicalError::UnclosedString => {
            Diagnostic::error("unclosed-string", "this string is not closed")
                .with_label(span, "expected `\"` before the end of the line")
        }
        LexicalError::QualifiedName => {
            Diagnostic::error("qualified-name", format!("{} is a qualified name", quoted(text)))
                .with_label(span, "there are no structures to look this up in")
                .with_note("if the dot ends a declaration, put a space after it")
        }
    }
}

/// The user's text in backquotes: clipped, and with control characters escaped.
fn quoted(text: &str) -> String {
    const LIMIT: usize = 40;
    let mut shown = String::from("`");
    for (count, character) in text.chars().enumerate() {
        if count == LIMIT {
            shown.push('…');
            break;
        } else if character.is_control() {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown + "`"
}

fn alternatives(expected: &[&str]) -> String {
    match expected {
        [] => "nothing more".to_owned(),
        [only] => (*only).to_owned(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

fn closer(open: Token) -> &'static str {
    open.kind.closer().map_or("bracket", spelling)
}

/// How a message refers to a token whose text is not at hand.
pub(crate) fn spelling(kind: TokenKind) -> &'static str {
    match kind {
        TokenKind::Name(..) => "this operator",
        TokenKind::Str(_) | TokenKind::Invalid(_) => "this text",
        TokenKind::Directive(_) => "this directive",
        TokenKind::Type => "`type`",
        TokenKind::Underscore => "`_`",
        TokenKind::Arrow => "`->`",
        TokenKind::BackArrow => "`<-`",
        TokenKind::Equal => "`=`",
        TokenKind::Colon => "`:`",
        TokenKind::Dot => "`.`",
        TokenKind::OpenParen => "`(`",
        TokenKind::CloseParen => "`)`",
        TokenKind::OpenBracket => "`[`",
        TokenKind::CloseBracket => "`]`",
        TokenKind::OpenBrace => "`{`",
        TokenKind::CloseBrace => "`}`",
    }
}
