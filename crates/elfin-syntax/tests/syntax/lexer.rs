use elfin_syntax::{
    Case, Directive, FileId, Interner, Symbol, Token, TokenKind, is_identifier, parse_module,
};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::parsed::Parsed;

fn words(text: &str) -> String {
    let parsed = Parsed::new(text);
    let words = parsed.module.tokens.iter().map(|token| parsed.at(token.span(parsed.module.file)));
    words.collect::<Vec<_>>().join(" ")
}

fn kinds(text: &str) -> Vec<TokenKind> {
    Parsed::new(text).module.tokens.iter().map(|token| token.kind).collect()
}

#[test]
fn only_reserved_characters_end_a_word() {
    assert_eq!(
        words("a->b:{x'}[≤/σ](1+2,\\)\"s t\"."),
        "a->b : { x' } [ ≤/σ ] ( 1+2,\\ ) \"s t\" ."
    );
}

#[test]
fn reserved_words_are_whole_words() {
    use TokenKind::{Arrow, BackArrow, Equal, Type, Underscore};
    assert_eq!(kinds("type _ -> <- ="), [Type, Underscore, Arrow, BackArrow, Equal]);
    for word in ["types", "__", "-->", "<->", "=="] {
        assert!(matches!(kinds(word)[..], [TokenKind::Name(..)]) && is_identifier(word), "{word}");
    }
    assert!(!["", "type", "a b", "a.b"].into_iter().any(is_identifier));
}

#[test]
fn upper_case_is_ascii_or_an_underscore() {
    for (word, case) in
        [("X", Case::Upper), ("_x", Case::Upper), ("Γ", Case::Lower), ("'X", Case::Lower)]
    {
        assert_eq!(kinds(word), [TokenKind::Name(Symbol::from_index(0), case)]);
    }
}

#[test]
fn every_directive_is_a_token() {
    for &directive in Directive::ALL {
        assert_eq!(kinds(directive.keyword()), [TokenKind::Directive(directive)]);
    }
}

#[test]
fn line_comments_end_with_their_line() {
    assert_eq!(words("a % b %{\nc %%d\r\ne %\nf %\tg\nh %"), "a c e f h");
    assert_eq!(words("% 100%. b\nc"), "c");
}

#[test]
fn a_carriage_return_ends_a_line_only_without_line_feeds() {
    assert_eq!(words("% a\rb"), "b");
    assert_eq!(words("% a\rb\nc"), "c");
}

#[test]
fn delimited_comments_nest() {
    assert_eq!(words("a %{ b %{ c }% % d }}% e %{}% f %{%{}%}%{"), "a e f {");
}

#[test]
fn the_end_marker_ends_the_input() {
    assert_eq!(words("a %. b %{ \u{1}"), "a");
}

#[test]
fn a_byte_order_mark_is_skipped() {
    assert_eq!(words("\u{feff}a"), "a");
}

#[test]
fn a_dot_joins_identifiers_only() {
    assert_eq!(words("a.b.c type.b _.b a).b a.%%"), "a.b.c type . b _ . b a ) . b a .");
}

#[test]
fn symbols_are_dense_and_resolve() {
    let Parsed { interner, .. } = Parsed::new("b a b type");
    assert_eq!((interner.len(), interner.get("type")), (2, None));
    assert_eq!(interner.resolve(Symbol::from_index(1)), "a");
    assert_eq!(interner.intern("b").index(), 0);
}

#[test]
fn threads_agree_on_symbols() {
    let interner = Interner::new();
    std::thread::scope(|scope| {
        for first in [0, 100, 200, 300] {
            let interner = &interner;
            scope.spawn(move || {
                let text: String = (first..first + 300).map(|n| format!("w{n} \"{n}\" ")).collect();
                for token in parse_module(FileId(0), &text, interner).tokens {
                    let (TokenKind::Name(symbol, _) | TokenKind::Str(symbol)) = token.kind else {
                        panic!("{token:?}")
                    };
                    assert_eq!(interner.resolve(symbol), &text[token.span(FileId(0)).range()]);
                }
            });
        }
    });
    assert_eq!(interner.len(), 2 * 600);
}

#[test]
fn a_word_is_one_symbol_wherever_it_stands() {
    let spellings = ["a", "ab", "abcdefg", "abcdefgh", "abcdefgi", "abcdefghi", "≤≤a", "≤≤≤"];
    for (first, last) in spellings.into_iter().flat_map(|it| spellings.map(|other| (it, other))) {
        let found = kinds(&format!("{first} {last}\n(((((((( {last}"));
        assert_eq!(found[0] == found[1], first == last, "{first} {last}");
        assert_eq!(found.last(), Some(&found[1]), "{last} at the end of the text");
    }
}

/// A short text is read token by token, and a long one a window at a time.
#[test]
fn a_line_has_the_same_tokens_wherever_it_stands() {
    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "a", "Bc", "é", "fifteen-letters", "type", "_", "->", " ", " ", " ", "\t", "\n", ".", ":",
        "(", ")", "[", "}", "\"", "%mode", "%x", "%(", "% c\n", "%{ c }%", "\0", "\x7f",
    ];
    let tokens = |text: &str| -> Vec<_> {
        let parsed = Parsed::new(text);
        let spelt = |it: &Token| (it.kind, parsed.at(it.span(parsed.module.file)).to_owned());
        let no_number = |(kind, text)| match kind {
            TokenKind::Str(_) => (TokenKind::Str(Symbol::from_index(0)), text),
            _ => (kind, text),
        };
        parsed.module.tokens.iter().map(spelt).map(no_number).collect()
    };
    let pieces = prop::collection::vec(prop::sample::select(PIECES), 1..12);
    let test = |pieces: Vec<&str>| {
        let line = pieces.concat() + "\n";
        prop_assume!(line.len() < 64);
        let text = String::from_iter((0..70).map(|indent| " ".repeat(indent % 9) + &line));
        prop_assert_eq!(tokens(&text), vec![tokens(&line); 70].concat());
        Ok(())
    };
    TestRunner::deterministic().run(&pieces, test).unwrap();
}

#[test]
fn a_word_may_be_longer_than_a_window() {
    for length in [15, 16, 17, 63, 64, 65, 200] {
        let (word, other) = ("w".repeat(length), "w".repeat(length - 1) + "x");
        let text = [word.as_str(), &other].repeat(20).join(" ");
        let kinds = kinds(&text);
        assert_eq!(words(&text), text);
        assert!(kinds[0] != kinds[1] && kinds.chunks(2).all(|it| it == &kinds[..2]));
    }
}

#[test]
fn a_name_is_mentioned_unless_it_only_starts_declarations() {
    let (text, interner) = ("- : a. b : a. c : a. ".repeat(20), Interner::new());
    let module = parse_module(FileId(0), &format!("a : type. {text} - : b. {text}"), &interner);
    let mut names: Vec<_> = module.mentioned.iter().map(|&it| interner.resolve(it)).collect();
    names.sort_unstable();
    assert_eq!(names, ["a", "b"]);
}
