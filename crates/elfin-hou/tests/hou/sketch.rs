//! Simply typed terms from text, so that a test reads like its paper.

use bumpalo::Bump;
use elfin_hou::lambda::{Constant, Context, Head, Meta, Term, Type};
use elfin_hou::{Algorithm, Ending, Equation, Problem, Search, Store};
use elfin_kernel::Budget;
use rustc_hash::FxHashMap;

/// A signature, in which a name with a capital is an unknown.
pub struct Sketch<'a> {
    pub store: Store<'a>,
    pub constants: Vec<&'a Constant<'a>>,
    pub unknowns: Vec<&'a Meta<'a>>,
    pub symbols: FxHashMap<String, Head<'a>>,
    atomic: FxHashMap<String, Type<'a>>,
}

/// The tokens of `text`, last first.
fn tokens(text: &str) -> Vec<String> {
    let spaced =
        "()[]:".chars().fold(text.to_owned(), |text, c| text.replace(c, &format!(" {c} ")));
    spaced.split_whitespace().rev().map(str::to_owned).collect()
}

fn eat(tokens: &mut Vec<String>, token: &str) -> bool {
    tokens.pop_if(|next| next == token).is_some()
}

impl<'a> Sketch<'a> {
    /// Reads declarations such as `a : i. F : i -> i.`, whose atomic types need none.
    pub fn new(bump: &'a Bump, declarations: &str) -> Self {
        let (constants, unknowns, symbols, atomic) = Default::default();
        let store = Store::new(bump, Budget::default());
        let mut sketch = Self { store, constants, unknowns, symbols, atomic };
        for (name, ty) in declarations.split('.').filter_map(|one| one.split_once(':')) {
            let (name, ty) = (name.trim(), sketch.ty(ty));
            let head = if name.starts_with(char::is_uppercase) {
                sketch.unknowns.push(sketch.store.unknown(name, ty));
                Head::Meta(sketch.unknowns[sketch.unknowns.len() - 1])
            } else {
                sketch.constants.push(sketch.store.constant(name, ty));
                Head::Const(sketch.constants[sketch.constants.len() - 1])
            };
            sketch.symbols.insert(name.to_owned(), head);
        }
        sketch
    }

    pub fn ty(&mut self, text: &str) -> Type<'a> {
        self.read_type(&mut tokens(text))
    }

    fn read_type(&mut self, tokens: &mut Vec<String>) -> Type<'a> {
        let first = match tokens.pop().unwrap() {
            open if open == "(" => (self.read_type(tokens), eat(tokens, ")")).0,
            name => *self.atomic.entry(name).or_insert_with_key(|name| self.store.atomic(name)),
        };
        if !eat(tokens, "->") {
            return first;
        }
        let rest = self.read_type(tokens);
        self.store.arrow(&[first], rest)
    }

    /// The term, as it is written.
    pub fn term(&mut self, text: &str) -> Term<'a> {
        self.read_term(&mut tokens(text), &[])
    }

    /// The η-long form of the term.
    pub fn long(&mut self, text: &str) -> Term<'a> {
        let term = self.term(text);
        self.store.long(Context::default(), term).unwrap()
    }

    fn read_term(&mut self, tokens: &mut Vec<String>, bound: &[String]) -> Term<'a> {
        let mut parts = Vec::new();
        while let Some(token) = tokens.pop_if(|next| next != ")") {
            parts.push(match token.as_str() {
                "(" => (self.read_term(tokens, bound), eat(tokens, ")")).0,
                "[" => {
                    let name = (tokens.pop().unwrap(), eat(tokens, ":")).0;
                    let ty = (self.read_type(tokens), eat(tokens, "]")).0;
                    let body = self.read_term(tokens, &[&[name], bound].concat());
                    self.store.abstraction(&[ty], body)
                }
                _ => {
                    let index = bound.iter().position(|name| *name == token);
                    let head =
                        index.map_or_else(|| self.symbols[&token], |at| Head::Bound(at as u32 + 1));
                    self.store.term(&[], head, &[])
                }
            });
        }
        self.store.apply(parts[0], &parts[1..]).unwrap()
    }

    /// The problem `M = N, M' = N'`, unless it is ill typed.
    pub fn problem(&mut self, equations: &str) -> Option<Problem<'a>> {
        let sides = equations.split(',').map(|equation| equation.split_once('=').unwrap());
        let equations: Vec<_> = sides
            .map(|(left, right)| Equation { left: self.term(left), right: self.term(right) })
            .collect();
        Problem::new(&self.store, &self.unknowns, &equations).unwrap()
    }

    pub fn search(&mut self, equations: &str, algorithm: Algorithm) -> Search<'_, 'a> {
        let problem = self.problem(equations).unwrap();
        Search::new(&self.store, problem, algorithm, 150)
    }
}

/// The first `limit` solutions, sorted, and how the search stood after them.
pub fn answers(mut search: Search, limit: usize) -> (Vec<String>, Option<Ending>) {
    let mut found: Vec<_> = search.by_ref().take(limit).map(|solution| solution.text).collect();
    found.sort();
    (found, search.ending())
}
