//! Seeded properties of the parser on generated text.

use elfin_syntax::Directive;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::parsed::{Parsed, tree};

/// Fragments of every kind, in no sensible order.
fn soup() -> impl Strategy<Value = String> {
    let common = "a X _ type -> <- = : : . . ( ) ( ) [ ] { } + ~ ! 1 * +X | block some true \n";
    let rare = "% %{ }% %. %x \" é \u{1} \r a.b";
    let fragment = prop_oneof![
        20 => select(common.split(' ').collect::<Vec<_>>()),
        3 => select(Directive::ALL).prop_map(Directive::keyword),
        1 => select(rare.split(' ').collect::<Vec<_>>()),
    ];
    let spaced =
        (fragment, select(&[" ", " ", " ", ""][..])).prop_map(|(text, gap)| [text, gap].concat());
    prop::collection::vec(spaced, 0..30).prop_map(|fragments| fragments.concat())
}

/// A term with as few parentheses as its grammar allows.
#[derive(Clone, Debug)]
struct Printed {
    text: String,
    /// How tightly its outermost form binds.
    level: u8,
    tree: String,
}

impl Printed {
    fn at_least(&self, level: u8) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }
}

fn printed() -> impl Strategy<Value = Printed> {
    let atom = select(&["a", "X", "_", "type"][..]).prop_map(|it| Printed {
        text: it.into(),
        level: 9,
        tree: it.into(),
    });
    atom.prop_recursive(6, 40, 2, |term| {
        (0..9, term.clone(), term).prop_map(|(form, left, right)| {
            let infix = |operator, level, left_level, right_level| {
                (
                    format!(
                        "{} {operator} {}",
                        left.at_least(left_level),
                        right.at_least(right_level)
                    ),
                    level,
                )
            };
            let (first, second) = (&left.tree, &right.tree);
            let ((text, level), tree) = match form {
                0 => (
                    (format!("{{x:{}}} {}", left.text, right.text), 0),
                    format!("({{x:{first}}} {second})"),
                ),
                1 => (infix(":", 1, 1, 2), format!("({first} : {second})")),
                2 => (infix("->", 2, 3, 2), format!("({first} -> {second})")),
                3 => (infix("or", 3, 4, 3), format!("(or {first} {second})")),
                4 => (infix("==", 4, 5, 5), format!("(== {first} {second})")),
                5 => (infix("+", 5, 5, 6), format!("(+ {first} {second})")),
                6 => ((format!("~ {}", left.at_least(6)), 6), format!("(~ {first})")),
                7 => ((format!("{} !", left.at_least(7)), 7), format!("(! {first})")),
                _ => (
                    (format!("f {} {}", left.at_least(9), right.at_least(9)), 8),
                    format!("(f {first} {second})"),
                ),
            };
            Printed { text, level, tree }
        })
    })
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_token_is_lost_and_every_error_is_located(text in soup()) {
        let parsed = Parsed::new(&text);
        let module = &parsed.module;
        let covered: Vec<_> = module.declarations.iter().flat_map(|it| module.tokens_in(it.span)).copied().collect();
        prop_assert_eq!(&covered, &module.tokens);
        for error in parsed.errors() {
            prop_assert!(!parsed.at(error.labels[0].span).is_empty());
            prop_assert!(!error.message.contains(char::is_control));
        }
    }

    #[test]
    fn parsing_inverts_printing(term in printed()) {
        prop_assert_eq!(tree(&term.text), term.tree);
    }
}
