use elfin_syntax::{
    Assoc, Declaration, DeclarationKind as Kind, DefinitionKind, Directive, FileId, Fixity,
    Interner, Mode, ModeForm, Module, Name, OrderKind, Relation, Severity, parse_query,
};

use crate::parsed::Parsed;

/// Parses one declaration, which must match the pattern.
macro_rules! parse {
    ($parsed:ident, $pattern:pat = $text:expr) => {
        let $parsed = Parsed::new($text);
        let [Declaration { kind: $pattern, .. }] = &$parsed.module.declarations[..] else {
            panic!("{:?}", $parsed.module.declarations)
        };
    };
}

fn names<'p>(parsed: &'p Parsed, names: &[Name]) -> Vec<&'p str> {
    names.iter().map(|name| parsed.interner.resolve(name.symbol)).collect()
}

/// Each declaration as its text or, if it is malformed, as its intended name and its error.
fn outline(text: &str) -> Vec<String> {
    let parsed = Parsed::new(text);
    let line = |declaration: &Declaration| match &declaration.kind {
        Kind::Malformed { name, error, .. } => {
            format!("{}!{}", name.map_or("", |it| parsed.at(it.span)), error.code)
        }
        _ => parsed.at(declaration.span).to_owned(),
    };
    parsed.module.declarations.iter().map(line).collect()
}

#[test]
fn every_form_parses_and_lists_its_terms() {
    for (text, terms) in [
        ("c : a -> b.", "a -> b"),
        ("c : a = [x] x.", "a, [x] x"),
        ("_ = m.", "m"),
        ("%abbrev _ : a = m.", "a, m"),
        ("%clause c = m.", "m"),
        ("%infix none 0 ==.", ""),
        ("%prefix 9999 ~.", ""),
        ("%postfix 007 !.", ""),
        ("%name a X.", ""),
        ("%mode a.", ""),
        ("%mode +{X:a} -{Y} (p X Y) (q +X) *{Z:b} r Z.", "a, p X Y, b, r Z"),
        ("%unique p +X -1Y.", ""),
        ("%covers +{X:a} p X.", "a, p X"),
        ("%total {} (p _).", ""),
        ("%terminates [X (Y Z)].", ""),
        ("%reduces X = Y (p X Y).", ""),
        ("%block b : some {A:tp} block {x} {d:of x A}.", "tp, of x A"),
        ("%block b = (c | d |).", ""),
        ("%worlds () (p _) (q).", ""),
        ("%freeze a b.", ""),
        ("%thaw.", ""),
        ("%subord (a b) (b c).", ""),
        ("%deterministic a.", ""),
        ("%tabled a.", ""),
        ("%keepTable a.", ""),
        ("%query * 1 p X.", "p X"),
        ("%querytabled 1 * D : p X.", "p X"),
        ("%fquery p X.", "p X"),
        ("%solve _ : p X.", "p X"),
        (
            "%theorem t : forallG (some {A:a} pi {x:b} | pi {y:c}) forall* {B:d} forall {C:e} exists {D:f} true.",
            "a, b, c, d, e, f",
        ),
        ("%theorem t : true.", ""),
        ("%prove 3 X (t X).", ""),
        ("%establish 3 {} (t _).", ""),
        ("%assert (t _).", ""),
        ("%trustme %trustme c : a.", "a"),
        ("%use equality/strings.", ""),
        ("%unify {F : i -> i} (F a = g (b)) ([x] x = F).", "i -> i, F a, g (b), [x] x, F"),
        ("%atoms a b.", ""),
        ("%nominal ((%new a X) = (a b).Y).", ""),
        ("%lambda-sigma (A.nil) |- (X[1.id] = 1).", ""),
        ("%lambda-se (A.nil) |- (λ_A.1 = λ_A.2).", ""),
        ("%sig s = { a : type. %name a X. }.", ""),
        ("%struct t : s %where { a := b. }.", ""),
        ("%include s.", ""),
        ("%open s.t.", ""),
        ("%compile a.", ""),
    ] {
        parse!(parsed, kind = text);
        assert_eq!(parsed.errors(), [], "in {text}");
        let found: Vec<_> = kind.terms().iter().map(|term| parsed.at(term.span)).collect();
        assert_eq!(found.join(", "), terms);
        assert_eq!(
            kind.directive(),
            Directive::from_keyword(text.split([' ', '.']).next().unwrap())
        );
    }
}

#[test]
fn near_misses_are_rejected() {
    for text in [
        "_ : a.",
        "c : a = b = d.",
        "c : (a = b).",
        "%infix 5 +.",
        "%prefix +1 ~.",
        "%name a x.",
        "%name a ().",
        "%mode.",
        "%mode p X.",
        "%mode p +x.",
        "%mode p +.",
        "%mode p +X (q +Y).",
        "%mode +{X} Y {Z} p.",
        "%mode +{X}.",
        "%total x (p x).",
        "%total X (p (s X)).",
        "%total X p X.",
        "%reduces X > Y (p X Y).",
        "%block b : block.",
        "%block b : some block {x}.",
        "%worlds (a b) (p _).",
        "%tabled a b.",
        "%query 1 p.",
        "%query 99999999999999999999 * p.",
        "%define d = X.",
        "%theorem t : exists {X} forall {Y} true.",
        "%unify {X : i}.",
        "%trustme.",
        "%trustme",
        "%atoms a",
        "%sig s = { a : type.",
        "}.",
        ".",
    ] {
        parse!(parsed, Kind::Malformed { error, .. } = text);
        assert_eq!(error.severity, Severity::Error, "in {text}");
    }
}

#[test]
fn definitions_keep_their_keyword() {
    parse!(parsed, Kind::Definition(definition) = "%abbrev c = m.");
    assert_eq!((definition.kind, definition.classifier), (DefinitionKind::Abbreviation, None));
    parse!(parsed, Kind::Constant { name, .. } = "%clause c : a.");
    assert_eq!(parsed.at(name.span), "c");
}

#[test]
fn fixities_and_name_preferences() {
    parse!(parsed, Kind::Fixity { fixity, .. } = "%infix right 12 =>.");
    assert_eq!(*fixity, Fixity::Infix(Assoc::Right, 12));
    parse!(parsed, Kind::NamePreference(preference) = "%name tm (M N) x.");
    assert_eq!(names(&parsed, &preference.existential), ["M", "N"]);
    assert_eq!(names(&parsed, &preference.universal), ["x"]);
}

#[test]
fn short_modes_are_split_from_their_names() {
    parse!(parsed, Kind::Mode(modes) = "%mode + +A -B -1C *_d.");
    let ModeForm::Short { arguments, .. } = &modes[0].form else { panic!("{modes:?}") };
    let (modes, variables): (Vec<_>, Vec<_>) = arguments.iter().copied().unzip();
    assert_eq!(modes, [Mode::Input, Mode::Output, Mode::UniqueOutput, Mode::Unrestricted]);
    assert_eq!(names(&parsed, &variables), ["A", "B", "C", "_d"]);
}

#[test]
fn orders_and_call_patterns() {
    parse!(parsed, Kind::Reduces(reduces) = "%reduces {(A B) [C]} <= D (p A _).");
    let OrderKind::Lexicographic(parts) = &reduces.output.kind else { panic!("{reduces:?}") };
    assert!(matches!(&parts[0].kind, OrderKind::Arguments(it) if names(&parsed, it) == ["A", "B"]));
    assert!(matches!(&parts[1].kind, OrderKind::Simultaneous(it) if it.len() == 1));
    assert_eq!((reduces.relation, parsed.at(reduces.input.span)), (Relation::LessOrEqual, "D"));
    assert!(matches!(reduces.patterns[0].arguments[..], [Some(_), None]));
    assert_eq!(parsed.at(reduces.patterns[0].span), "(p A _)");
}

#[test]
fn a_deep_order_is_a_limit() {
    let text = format!("%total {}X{} (p X).", "{".repeat(100_000), "}".repeat(100_000));
    parse!(parsed, Kind::Malformed { error, .. } = &text);
    assert_eq!((error.severity, error.code), (Severity::Unverified, "order-too-deep"));
}

#[test]
fn defines_belong_to_their_solve() {
    parse!(parsed, Kind::Solve(solve) = "%define m = M %define _ : a = N %solve d : p M N.");
    assert_eq!((solve.defines.len(), parsed.at(solve.goal.span)), (2, "p M N"));
    assert_eq!(outline("%solve d : p %solve e : p."), ["d!missing-dot", "%solve e : p."]);
}

#[test]
fn raw_directives_keep_their_text() {
    parse!(parsed, Kind::Nominal(span) = "%nominal (%new a X).");
    assert_eq!(parsed.at(*span), " (%new a X)");
}

#[test]
fn symbols_are_those_of_one_declaration() {
    let parsed = Parsed::new("a : type. c : {x} p x -> a. d : a.");
    let symbols = parsed.module.symbols(&parsed.module.declarations[1]);
    assert_eq!(
        symbols.map(|it| parsed.interner.resolve(it)).collect::<Vec<_>>(),
        ["c", "x", "p", "x", "a"]
    );
}

#[test]
fn parsing_recovers_at_the_next_declaration() {
    assert_eq!(
        outline("a : (b. c : d. e f. g : h"),
        ["a!unclosed-bracket", "c : d.", "e!unexpected-token", "g!missing-dot"]
    );
    assert_eq!(outline("a : b\n%name a X."), ["a!missing-dot", "%name a X."]);
    assert_eq!(outline("%name a X\nc : a."), ["!missing-dot", "c : a."]);
    assert_eq!(outline("%remark on c\nc : a."), ["!unknown-directive", "c : a."]);
    assert_eq!(outline("a : (b . c). d : e."), ["a!unclosed-bracket", "d : e."]);
    assert_eq!(
        outline("%trustme %abbrev a = . \u{1} b : c."),
        ["a!unexpected-token", "b!illegal-character"]
    );
}

#[test]
fn a_qualified_name_is_unverified_only_after_a_structure() {
    let errors = Parsed::new("c : s.a. %struct s : t. d : s.a.").errors();
    assert_eq!(
        errors.iter().map(|it| it.severity).collect::<Vec<_>>(),
        [Severity::Error, Severity::Unverified]
    );
}

#[test]
fn a_lone_query_needs_no_dot() {
    let query = |text: &'static str| match &parse_query(FileId(0), text, &Interner::new())
        .declarations[..]
    {
        [Declaration { kind: Kind::Query(query), .. }] => {
            Some((query.proof.map(|it| &text[it.span.range()]), &text[query.goal.span.range()]))
        }
        [Declaration { kind: Kind::Malformed { .. }, .. }] => None,
        other => panic!("{other:?}"),
    };
    assert_eq!(query("p X"), Some((None, "p X")));
    assert_eq!(query("D : p X."), Some((Some("D"), "p X")));
    assert_eq!(query("d : p"), Some((None, "d : p")));
    assert_eq!(["", ".", "D :", "p. q.", "(p"].map(query), [None; 5]);
}

#[test]
fn nodes_are_small_and_modules_cross_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<(Module, Interner)>();
    assert!(size_of::<elfin_syntax::Token>() <= 16);
    assert!(size_of::<Declaration>() <= 56);
    assert!(size_of::<elfin_syntax::Expr>() <= 48);
}
