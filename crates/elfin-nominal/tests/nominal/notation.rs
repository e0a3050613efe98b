//! Reads well-formed problems and terms as trees, with none of the engine's code.

use crate::term::{ATOMS, Absence, Atom, Body, FIXED, Permutation, Problem, Status, Term, Unknown};

/// The words that are still to be read, last first.
struct Reader(Vec<String>);

pub fn term(text: &str) -> Term {
    let mut reader = Reader::new(text);
    let term = reader.term();
    assert!(reader.0.is_empty(), "text after the term in {text}");
    term
}

/// Constraints with no `|-` among them. Matching is told by the names of its unknowns.
pub fn problem(text: &str) -> Problem {
    let (mut reader, mut problem) = (Reader::new(text), Problem::default());
    while reader.takes("(") {
        let (left, relation, right) = (reader.term(), reader.word(), reader.term());
        match (&left.body, &*relation) {
            (_, "=" | "<=") => problem.equations.push((left, right)),
            (Body::Atom(atom), "#") => problem.absences.push((atom, Absence::Fresh, right)),
            (Body::Atom(atom), "@") => problem.absences.push((atom, Absence::Local, right)),
            _ => panic!("not a constraint in {text}"),
        }
        reader.expect(")");
    }
    assert!(reader.0.is_empty(), "text after the constraints in {text}");
    problem
}

fn atom(word: &str) -> Option<Atom> {
    ATOMS.into_iter().find(|&atom| atom == word)
}

impl Reader {
    fn new(text: &str) -> Self {
        let spaced = "()[]{},"
            .chars()
            .fold(text.to_owned(), |text, mark| text.replace(mark, &format!(" {mark} ")));
        Self(spaced.split_whitespace().rev().map(str::to_owned).collect())
    }

    fn word(&mut self) -> String {
        self.0.pop().expect("more text")
    }

    fn takes(&mut self, word: &str) -> bool {
        self.0.pop_if(|next| next == word).is_some()
    }

    fn expect(&mut self, word: &str) {
        assert_eq!(self.word(), word);
    }

    fn atom(&mut self) -> Atom {
        atom(&self.word()).expect("an atom")
    }

    fn term(&mut self) -> Term {
        let mut term = self.argument();
        while self.0.last().is_some_and(|next| ![")", ",", "=", "<=", "#", "@"].contains(&&**next))
        {
            let Body::Application(_, arguments) = &mut term.body else { panic!("not a function") };
            arguments.push(self.argument());
        }
        term
    }

    fn argument(&mut self) -> Term {
        let word = self.word();
        match &*word {
            "[" => {
                let bound = self.atom();
                self.expect("]");
                Body::Abstraction(bound, Box::new(self.term())).into()
            }
            "{" => {
                let swapping = Permutation(vec![(self.atom(), self.atom())]);
                self.expect("}");
                self.term().permuted(&swapping)
            }
            "%new" => {
                let (atom, mut term) = (self.atom(), self.term());
                term.local.insert(atom);
                term
            }
            "(" => {
                let mut components = Vec::new();
                while !self.takes(")") {
                    components.push(self.term());
                    self.takes(",");
                }
                match components.len() {
                    1 => components.remove(0),
                    _ => Body::Application(",".to_owned(), components).into(),
                }
            }
            name if name.starts_with(char::is_uppercase) => {
                let status = if FIXED.contains(&name) { Status::Fixed } else { Status::Open };
                Unknown { name: word, status }.into()
            }
            name => atom(name).map_or(Body::Application(word, Vec::new()), Body::Atom).into(),
        }
    }
}
