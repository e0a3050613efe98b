//! Reads text as words and brackets, and those as terms.

use std::collections::HashMap;

use elfin_kernel::{Arena, Binder, ConstId, Free, Head, Index, Term};

/// A word, or what stands within a pair of brackets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tree {
    Word(&'static str),
    Within(char, Trees),
}

pub type Trees = &'static [Tree];

/// Tests are short-lived, so they free nothing and need no lifetimes.
pub fn forever<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

pub fn trees(text: &str) -> Trees {
    let mut spaced = String::new();
    for line in text.lines().filter(|line| !line.trim_start().starts_with("%%")) {
        for letter in line.chars().chain([' ']) {
            match "()[]{}:;,.|".contains(letter) {
                true => spaced.extend([' ', letter, ' ']),
                false => spaced.push(letter),
            }
        }
    }
    let (mut outer, mut trees) = (Vec::new(), Vec::new());
    for word in spaced.leak().split_whitespace() {
        match word {
            "(" | "[" | "{" => outer.push((word.as_bytes()[0].into(), std::mem::take(&mut trees))),
            ")" | "]" | "}" => {
                let (bracket, before) = outer.pop().expect("an opening bracket");
                let within = std::mem::replace(&mut trees, before);
                trees.push(Tree::Within(bracket, within.leak()));
            }
            _ => trees.push(Tree::Word(word)),
        }
    }
    assert!(outer.is_empty(), "a bracket is not closed");
    trees.leak()
}

impl Tree {
    pub fn word(&self) -> &'static str {
        let Self::Word(word) = self else { panic!("expected a word: {self:?}") };
        word
    }

    pub fn number(&self) -> usize {
        self.word().parse().expect("a number")
    }

    pub fn within(&self) -> Trees {
        let Self::Within(_, trees) = self else { panic!("expected brackets: {self:?}") };
        trees
    }
}

/// What stands before and after the first `word`.
pub fn cut(trees: Trees, word: &'static str) -> Option<(Trees, Trees)> {
    let at = trees.iter().position(|it| *it == Tree::Word(word))?;
    Some((&trees[..at], &trees[at + 1..]))
}

/// The parts between the `separator`s, except for empty ones.
pub fn parts(trees: Trees, separator: &'static str) -> impl Iterator<Item = Trees> {
    trees.split(move |it| *it == Tree::Word(separator)).filter(|it| !it.is_empty())
}

/// What stands before any of the `keywords`, and what follows each of them up to the next.
pub fn options<const N: usize>(trees: Trees, keywords: [&'static str; N]) -> (Trees, [Trees; N]) {
    let is_keyword = |it: &Tree| keywords.iter().any(|&word| *it == Tree::Word(word));
    let first = |trees: Trees| trees.split(is_keyword).next().unwrap_or_default();
    (first(trees), keywords.map(|word| cut(trees, word).map_or(&[][..], |it| first(it.1))))
}

/// What names mean.
#[derive(Clone)]
pub struct Scope {
    pub arena: Arena<'static>,
    pub constants: HashMap<&'static str, ConstId>,
    variables: HashMap<&'static str, Free>,
    bound: Vec<&'static str>,
}

impl Scope {
    pub fn new() -> Self {
        let (constants, variables, bound) = Default::default();
        Self { arena: Arena(forever(bumpalo::Bump::new())), constants, variables, bound }
    }

    /// With `names` for the variables of a goal from number `first` on.
    pub fn naming(&self, names: Trees, first: usize) -> Self {
        let mut scope = self.clone();
        scope.variables.extend(names.iter().map(Tree::word).zip((first as u32..).map(Free)));
        scope
    }

    pub fn constant(&self, name: &Tree) -> ConstId {
        *self.constants.get(name.word()).unwrap_or_else(|| panic!("{name:?} is not declared"))
    }

    pub fn head(&self, name: &Tree) -> Head {
        let word = name.word();
        if let Some(index) = self.bound.iter().rev().position(|&it| it == word) {
            Head::Bound(Index(index as u32))
        } else if let Some(number) = word.strip_prefix('#') {
            Head::Free(Free(number.parse().expect("a number")))
        } else if let Some(&variable) = self.variables.get(word) {
            Head::Free(variable)
        } else {
            Head::Const(self.constant(name))
        }
    }

    /// Binds `{x:A}`, and returns `A`. Or binds a bare `x`.
    pub fn bind(&mut self, binder: &Tree) -> Option<Term<'static>> {
        let (name, classifier) = match binder {
            Tree::Word(name) => (*name, None),
            Tree::Within(_, trees) => (trees[0].word(), Some(self.term(&trees[2..]))),
        };
        self.bound.push(name);
        classifier
    }

    /// Each of `trees` is a term.
    pub fn terms(&mut self, trees: Trees) -> &'static [Term<'static>] {
        trees.chunks(1).map(|it| self.term(it)).collect::<Vec<_>>().leak()
    }

    pub fn term(&mut self, trees: Trees) -> Term<'static> {
        let (arena, depth) = (self.arena, self.bound.len());
        let term = match (trees, cut(trees, "->")) {
            ([binder @ Tree::Within('{', _), body @ ..], _) => {
                let domain = self.bind(binder).expect("a domain");
                arena.pi(Binder::ANONYMOUS, domain, self.term(body))
            }
            ([Tree::Within('[', [name]), body @ ..], _) => {
                self.bind(name);
                arena.lam(Binder::ANONYMOUS, self.term(body))
            }
            (_, Some((domain, body))) => {
                let domain = self.term(domain);
                self.bound.push("");
                arena.pi(Binder::ANONYMOUS, domain, self.term(body))
            }
            ([Tree::Within('(', within)], _) => self.term(within),
            ([Tree::Word("type")], _) => Term::TYPE,
            ([head, arguments @ ..], _) => arena.root(self.head(head), self.terms(arguments)),
            ([], _) => panic!("expected a term"),
        };
        self.bound.truncate(depth);
        term
    }
}
