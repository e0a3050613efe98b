//! The grammar of `%atoms` and `%nominal`, up to nesting.
//!
//! chumsky cuts the text into a flat list of pieces, each binder a piece of its own, and `parse`
//! nests them on an explicit stack. A recursive grammar would put the depth of a term on the
//! machine's stack. Text that fits no rule is a piece too, and carries its own error.

use chumsky::prelude::*;
use elfin_syntax::{Span, is_blank, is_word_character};

use crate::error::Fault;
use crate::graph::Absence;

/// A name as it was written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'src> {
    pub(crate) text: &'src str,
    pub(crate) span: Span,
}

/// What stands before a term, and reaches as far to the right as it can.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Prefix<A> {
    /// `[a]`
    Abstraction(A),
    /// `{a b}`
    Swapping(A, A),
    /// `%new a`
    New(A),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Relation {
    /// `=`
    Equals,
    /// `<=`
    Matches,
    /// `#` or `@`
    Absent(Absence),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece<'src> {
    Name(Word<'src>),
    Prefix(Prefix<Word<'src>>),
    Relation(Relation),
    Open,
    Close,
    Comma,
    Turnstile,
    Malformed(Fault<'src>),
    End,
}

/// Twelf's name characters, without the comma.
fn is_in_name(character: char) -> bool {
    character != ',' && is_word_character(character)
}

/// White space and comments.
fn gap<'src>(line_end: char) -> impl Parser<'src, &'src str, ()> + Clone {
    let blank = any().filter(|&character| is_blank(character));
    let line_comment =
        just('%').then(blank.or(just('%')).rewind()).then(none_of(line_end).repeated());
    // Block comments nest, so their ends are found by counting.
    let block_comment = just("%{").then(custom(|input| {
        let (mut depth, mut previous) = (1_usize, ' ');
        while depth > 0 {
            let Some(character) = input.next() else { break };
            (depth, previous) = match (previous, character) {
                ('%', '{') => (depth + 1, ' '),
                ('}', '%') => (depth - 1, ' '),
                _ => (depth, character),
            };
        }
        Ok(())
    }));
    choice((blank.ignored(), line_comment.ignored(), block_comment.ignored())).repeated()
}

/// The pieces of the text that `whole` covers in `source`. The last is [`Piece::End`].
pub(crate) fn pieces(source: &str, whole: Span) -> Vec<(Piece<'_>, Span)> {
    let locate = move |span: SimpleSpan| {
        Span::new(whole.file, whole.start + span.start as u32, whole.start + span.end as u32)
    };
    let gap = gap(if source.contains('\n') { '\n' } else { '\r' });
    let letters = any().filter(|&character| is_in_name(character)).repeated().at_least(1);
    let word = letters.to_slice().map_with(move |text, at| Word { text, span: locate(at.span()) });
    let atom = word.padded_by(gap.clone());

    let new = just("%new").then(letters.not());
    let prefix = choice((
        atom.clone().delimited_by(just('['), just(']')).map(Prefix::Abstraction),
        (atom.clone().then(atom))
            .delimited_by(just('{'), just('}'))
            .map(|(first, second)| Prefix::Swapping(first, second)),
        new.then(gap.clone()).ignore_then(word).map(Prefix::New),
    ));
    let name_or_operator = word.map(|word| match word.text {
        "=" => Piece::Relation(Relation::Equals),
        "<=" => Piece::Relation(Relation::Matches),
        "#" => Piece::Relation(Relation::Absent(Absence::Fresh)),
        "@" => Piece::Relation(Relation::Absent(Absence::Local)),
        "|-" => Piece::Turnstile,
        _ => Piece::Name(word),
    });
    let malformed = choice((
        just('[').to(Fault::MalformedAbstraction),
        just('{').to(Fault::MalformedSwapping),
        new.to(Fault::MalformedNew),
        just('%').then(letters).to_slice().map(Fault::Stray),
        any().to_slice().map(Fault::Stray),
    ));
    let piece = choice((
        just('(').to(Piece::Open),
        just(')').to(Piece::Close),
        just(',').to(Piece::Comma),
        name_or_operator,
        prefix.map(Piece::Prefix),
        malformed.map(Piece::Malformed),
    ));

    let located = piece.map_with(move |piece, at| (piece, locate(at.span())));
    let all = gap.clone().ignore_then(located.then_ignore(gap).repeated().collect::<Vec<_>>());
    let mut pieces =
        all.parse(&source[whole.range()]).into_output().expect("every text has pieces");
    pieces.push((Piece::End, Span::new(whole.file, whole.end, whole.end)));
    pieces
}
