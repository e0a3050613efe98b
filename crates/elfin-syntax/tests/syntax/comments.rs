use elfin_syntax::{Comment, Comments, FileId, Interner, parse_module};

/// For each declaration, `detached/leading/inner/trailing`, and then the final comments.
fn attached(text: &str) -> Vec<String> {
    let module = parse_module(FileId(0), text, &Interner::new());
    let say =
        |comments: &[Comment]| Vec::from_iter(comments.iter().map(|it| it.content(text))).join(",");
    let of = |index| {
        let Comments { detached, leading, inner, trailing } = module.comments_of(index, text);
        [detached, leading, inner, trailing].map(say).join("/")
    };
    (0..module.declarations.len()).map(of).chain([say(module.final_comments(text))]).collect()
}

#[test]
fn each_comment_belongs_to_one_declaration_under_any_line_ends() {
    let text = "%%% Numbers\n\n% The type\n% of them\nnat : type. % unary\n\
                %{ Zero }% z : %{ a }% nat.\n% aside\n \ns : nat % from\n -> nat.\n\n% the end";
    let expected = ["Numbers/The type,of them//unary", "/Zero/a/", "aside//from/", "the end"];
    for line_end in ["\n", "\r\n", "\r"] {
        assert_eq!(attached(&text.replace('\n', line_end)), expected, "{line_end:?}");
    }
}

#[test]
fn a_comment_between_two_declarations_of_one_line_trails_the_first() {
    assert_eq!(attached("a : type. %{ x }% b : type. %{ y\n}% % z"), ["///x", "///y", "z"]);
}

#[test]
fn a_nested_comment_is_one_and_an_unclosed_one_is_none() {
    assert_eq!(attached("%{ a %{ b }% c }%"), ["a %{ b }% c"]);
    assert_eq!(attached("% a\n%{ b"), ["/a//", ""]);
    assert_eq!(attached("a : type.\n%.\n% unread"), ["///", ""]);
}

#[test]
fn a_broken_declaration_keeps_its_comments() {
    assert_eq!(attached("% a\n%infix left 1 +\n% b\nc : type."), ["/a//", "///", "/b//", ""]);
    assert_eq!(attached("% a\n%{ %. }% c : type.").concat().matches('a').count(), 1);
}
