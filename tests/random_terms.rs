//! Random terms, proofs and types with holes in them, which often have a reconstruction.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

pub const SIGNATURE: &str = "i : type. a : i. f : i -> i. g : i -> i -> i. lam : (i -> i) -> i. \
eq : i -> i -> type. refl : eq X X. trans : eq X Y -> eq Y Z -> eq X Z. pick : eq X Y -> i. \
holds : eq X Y -> type. have : eq X Y -> (eq X Y -> eq U V) -> eq U V. \
xi : ({x} eq (F x) (G x)) -> eq (lam F) (lam G). inst : eq (lam F) (lam G) -> {t} eq (F t) (G t). \
name : {t} ({x} eq x t -> eq U V) -> eq U V. cong : {h:i -> i} eq X Y -> eq (h X) (h Y).\n";

/// A grammar. `$T`, `$P` and `$A` are a term, a proof and a type. `+x` binds a variable of the sort
/// `x` for the rest of its rule, and `-x` is one of those. The first rules for a term or a proof
/// are its leaves.
#[rustfmt::skip]
const TERMS: &[&str] = &[
    "_", "_", "_", "_", "-x", "-x", "-x", "(f $T)", "(g $T $T)", "(lam [+x] $T)", "(-k $T)",
    "(([+x:i] $T) a)", "(pick $P)",
];
#[rustfmt::skip]
const PROOFS: &[&str] = &[
    "-d", "-d", "-d", "refl", "(-h -x)", "(-h _)", "_", "($P : eq $T $T)", "(trans $P $P)",
    "(have -d [+d] $P)", "(xi [+x] $P)", "(inst $P -x)", "(name $T [+x] [+d] $P)",
    "(cong ([+x] $T) refl)",
];
#[rustfmt::skip]
const TYPES: &[&str] = &[
    "{+x:i} $A", "{+x:i} $A", "{+k:i -> i} $A", "($A) -> $A", "{+d:eq _ _} $A",
    "{+d:eq -x _} $A", "{+h:{y:i} eq _ _} $A", "{+h:{y:i} eq (f y) _} $A",
];
const LEAVES: usize = 7;

pub struct Generator {
    runner: TestRunner,
    /// Further rules for terms, and for proofs.
    more: [&'static [&'static str]; 2],
    /// The sort of each variable in scope. Its name is that and its level.
    scope: Vec<char>,
}

impl Generator {
    pub fn new(more_terms: &'static [&'static str], more_proofs: &'static [&'static str]) -> Self {
        let more = [more_terms, more_proofs];
        Self { runner: TestRunner::deterministic(), more, scope: Vec::new() }
    }

    fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(0..choices.len()).new_tree(&mut self.runner).unwrap().current()]
    }

    fn variable(&mut self, sort: char) -> String {
        let levels: Vec<_> = (0..self.scope.len()).filter(|&it| self.scope[it] == sort).collect();
        match (levels.is_empty(), sort) {
            (false, _) => format!("{sort}{}", self.choose(&levels)),
            (true, 'x') => "a".into(),
            (true, 'k') => "K".into(),
            (true, 'h') => "([y:i] refl)".into(),
            (true, _) => "refl".into(),
        }
    }

    /// A term `T`, a proof `P` or a type `A`.
    pub fn phrase(&mut self, sort: char, depth: usize) -> String {
        let rules = match sort {
            'T' if depth == 0 => &TERMS[..LEAVES],
            'P' if depth == 0 => &PROOFS[..LEAVES],
            'T' => TERMS,
            'P' => PROOFS,
            _ if depth == 0 => return format!("holds {}", self.phrase('P', 3)),
            _ => TYPES,
        };
        let more = "TP".find(sort).map_or(&[][..], |it| self.more[it]);
        let fits = |rule: &&&str| depth > 0 || !rule.contains('$');
        let rules: Vec<_> = rules.iter().chain(more.iter().filter(fits)).copied().collect();
        let rule = self.choose(&rules);
        self.expand(rule, depth.saturating_sub(1))
    }

    fn expand(&mut self, rule: &str, depth: usize) -> String {
        let (outside, mut text, mut letters) = (self.scope.len(), String::new(), rule.chars());
        while let Some(letter) = letters.next() {
            let sort = letters.clone().next().filter(char::is_ascii_alphabetic);
            match (letter, sort) {
                ('$', Some(sort)) => text += &self.phrase(sort, depth),
                ('-', Some(sort)) => text += &self.variable(sort),
                ('+', Some(sort)) => {
                    text += &format!("{sort}{}", self.scope.len());
                    self.scope.push(sort);
                }
                _ => {
                    text.push(letter);
                    continue;
                }
            }
            letters.next();
        }
        self.scope.truncate(outside);
        text
    }
}
