//! From the pieces of a directive to declared atoms, or to the term graph of a problem.
//!
//! ```text
//! problem    ::= constraint+ | constraint* "|-" constraint+
//! constraint ::= "(" term ("=" | "<=") term ")" | "(" atom ("#" | "@") term ")"
//! term       ::= simple | prefixed | symbol simple* prefixed?
//! prefixed   ::= ("[" atom "]" | "{" atom atom "}" | "%new" atom) term
//! simple     ::= atom | Unknown | symbol | "(" ")" | "(" term ("," term)* ")"
//! ```

use elfin_syntax::{Diagnostic, Span};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Fault;
use crate::graph::{Absence, Edge, Equation, Name, Node, Problem, Shape};
use crate::permutation::{Atom, Permutation};
use crate::pieces::{Piece, Prefix, Relation, Word, pieces};

/// The atoms that `%atoms` directives have declared so far.
#[derive(Clone, Debug, Default)]
pub struct Atoms(IndexSet<String>);

impl Atoms {
    /// Reads an `%atoms` directive. `body` is its text in `source`, between keyword and dot.
    ///
    /// The first fault is returned. The well-formed names are declared even then, so that the
    /// problems that use them bring no further errors.
    pub fn declare(&mut self, source: &str, body: Span) -> Result<(), Diagnostic> {
        let mut first_fault = None;
        for (position, (piece, span)) in pieces(source, body).into_iter().enumerate() {
            let fault = match piece {
                Piece::Name(word) if is_unknown(word) => Fault::CapitalAtom(word.text),
                Piece::Name(word) => {
                    self.0.insert(word.text.to_owned());
                    continue;
                }
                Piece::End if position > 0 => continue,
                _ => Fault::ExpectedAtomName,
            };
            first_fault.get_or_insert_with(|| fault.at(span));
        }
        first_fault.map_or(Ok(()), Err)
    }
}

impl Problem {
    /// Reads a `%nominal` directive. `body` is its text in `source`, between keyword and dot.
    ///
    /// Problems are untyped, so one that parses is well formed.
    pub fn parse(atoms: &Atoms, source: &str, body: Span) -> Result<Self, Diagnostic> {
        let reader = Reader {
            declared: atoms,
            pieces: pieces(source, body),
            position: 0,
            problem: Self::default(),
            unknowns: FxHashMap::default(),
            occurrences: Vec::new(),
            in_pattern: FxHashSet::default(),
            held_fixed: FxHashSet::default(),
        };
        reader.problem()
    }
}

fn is_unknown(word: Word) -> bool {
    word.text.starts_with(char::is_uppercase)
}

enum Constraint {
    Equation(Equation),
    Absent(Atom, Absence, Edge),
}

/// The terms that stand side by side so far.
#[derive(Default)]
enum Spine {
    #[default]
    Empty,
    Term(Edge),
    Application(Name, Vec<Edge>),
}

impl Spine {
    fn push(&mut self, term: Edge, span: Span) -> Result<(), Diagnostic> {
        match self {
            Self::Empty => *self = Self::Term(term),
            Self::Application(_, arguments) => arguments.push(term),
            Self::Term(_) => return Err(Fault::NotAFunction.at(span)),
        }
        Ok(())
    }
}

/// A construct that has begun and not ended.
enum Opener {
    /// Holds the components before the last comma.
    Parenthesis(Vec<Edge>),
    Prefix(Prefix<Atom>),
}

struct Reader<'src> {
    declared: &'src Atoms,
    pieces: Vec<(Piece<'src>, Span)>,
    position: usize,
    problem: Problem,
    unknowns: FxHashMap<&'src str, Node>,
    /// Every occurrence of an unknown so far.
    occurrences: Vec<Node>,
    /// The unknowns on the left of a `<=`.
    in_pattern: FxHashSet<Node>,
    /// The unknowns on the right of a `<=`, or in an assumption.
    held_fixed: FxHashSet<Node>,
}

impl<'src> Reader<'src> {
    fn peek(&self) -> Result<(Piece<'src>, Span), Diagnostic> {
        match self.pieces[self.position] {
            (Piece::Malformed(fault), span) => Err(fault.at(span)),
            located => Ok(located),
        }
    }

    fn problem(mut self) -> Result<Problem, Diagnostic> {
        let mut constraints = Vec::new();
        loop {
            match self.peek()? {
                (Piece::Open, open) => constraints.push(self.constraint(open)?),
                (Piece::Turnstile, _) if self.problem.assumptions.is_none() => {
                    self.assume(std::mem::take(&mut constraints))?;
                }
                (Piece::End, _) if !constraints.is_empty() => break,
                (_, span) => return Err(Fault::ExpectedConstraint.at(span)),
            }
            self.position += 1;
        }
        for (constraint, _) in constraints {
            match constraint {
                Constraint::Equation(equation) => self.problem.equations.push(equation),
                Constraint::Absent(atom, Absence::Fresh, term) => {
                    self.problem.fresh.push((atom, term));
                }
                Constraint::Absent(atom, Absence::Local, term) => {
                    self.problem.local.push((atom, term));
                }
            }
        }
        self.fix_unknowns();
        Ok(self.problem)
    }

    fn assume(&mut self, constraints: Vec<(Constraint, Span)>) -> Result<(), Diagnostic> {
        let mut assumptions = FxHashSet::default();
        for (constraint, span) in constraints {
            match constraint {
                Constraint::Absent(atom, absence, Edge { local, permutation, node })
                    if local.is_empty() && self.problem.shapes[node].is_unknown() =>
                {
                    assumptions.insert((permutation.preimage(atom), absence, node));
                    self.held_fixed.insert(node);
                }
                _ => return Err(Fault::CompoundAssumption.at(span)),
            }
        }
        self.problem.assumptions = Some(assumptions);
        Ok(())
    }

    /// Matching fixes the unknowns on the right. Entailment fixes all but those of patterns.
    fn fix_unknowns(&mut self) {
        let is_entailment = self.problem.assumptions.is_some();
        for node in self.unknowns.values() {
            if let Shape::Unknown(name) = self.problem.shapes[*node]
                && (self.held_fixed.contains(node)
                    || is_entailment && !self.in_pattern.contains(node))
            {
                self.problem.shapes[*node] = Shape::Fixed(name);
            }
        }
    }

    /// Starts at the `(` of a constraint, and stops at its `)`.
    fn constraint(&mut self, open: Span) -> Result<(Constraint, Span), Diagnostic> {
        self.position += 1;
        let (first, start) = (self.position, self.occurrences.len());
        let left = self.term()?;
        let (last, middle) = (self.position - 1, self.occurrences.len());
        let relation = match self.peek()? {
            (Piece::Relation(relation), _) => relation,
            (_, span) => return Err(Fault::ExpectedRelation.at(span)),
        };
        self.position += 1;
        let right = self.term()?;
        let close = match self.peek()? {
            (Piece::Close, close) => close,
            (_, span) => return Err(Fault::Unclosed(open).at(span)),
        };
        let constraint = match (relation, self.pieces[first]) {
            (Relation::Equals, _) => Constraint::Equation(Equation { left, right }),
            (Relation::Matches, _) => {
                self.in_pattern.extend(&self.occurrences[start..middle]);
                self.held_fixed.extend(&self.occurrences[middle..]);
                Constraint::Equation(Equation { left, right })
            }
            (Relation::Absent(absence), (Piece::Name(word), _)) if first == last => {
                Constraint::Absent(self.atom(word)?, absence, right)
            }
            (Relation::Absent(_), (_, span)) => {
                return Err(Fault::SubjectNotAnAtom.at(span.to(self.pieces[last].1)));
            }
        };
        Ok((constraint, open.to(close)))
    }

    /// Reads one term, and stops at the first piece that cannot be part of it.
    fn term(&mut self) -> Result<Edge, Diagnostic> {
        // What is open, where it was opened, and the spine that it will join.
        let mut stack: Vec<(Opener, Span, Spine)> = Vec::new();
        let mut spine = Spine::Empty;
        loop {
            let (piece, span) = self.peek()?;
            match piece {
                Piece::Name(word) => self.name(word, &mut spine)?,
                Piece::Open if matches!(self.pieces[self.position + 1].0, Piece::Close) => {
                    self.position += 1;
                    spine.push(self.edge(Shape::Tuple(Vec::new())), span)?;
                }
                Piece::Open => {
                    stack.push((Opener::Parenthesis(Vec::new()), span, std::mem::take(&mut spine)));
                }
                Piece::Prefix(prefix) => {
                    let opener = Opener::Prefix(self.resolve(prefix)?);
                    stack.push((opener, span, std::mem::take(&mut spine)));
                }
                _ => {
                    let term = self.finish(std::mem::take(&mut spine), span)?;
                    let Some((opener, opened, outer)) = stack.pop() else { return Ok(term) };
                    match (opener, piece) {
                        (Opener::Prefix(prefix), _) => {
                            spine = outer;
                            spine.push(self.prefixed(prefix, term), opened)?;
                            // The same piece ends the construct around this one as well.
                            continue;
                        }
                        (Opener::Parenthesis(mut components), Piece::Comma) => {
                            components.push(term);
                            stack.push((Opener::Parenthesis(components), opened, outer));
                        }
                        (Opener::Parenthesis(components), Piece::Close) => {
                            spine = outer;
                            spine.push(self.group(components, term), opened.to(span))?;
                        }
                        _ => return Err(Fault::Unclosed(opened).at(span)),
                    }
                }
            }
            self.position += 1;
        }
    }

    fn name(&mut self, word: Word<'src>, spine: &mut Spine) -> Result<(), Diagnostic> {
        let term = if is_unknown(word) {
            let node = *self.unknowns.entry(word.text).or_insert_with(|| {
                let name = self.problem.intern(word.text);
                self.problem.add(Shape::Unknown(name))
            });
            self.occurrences.push(node);
            Edge::to(node)
        } else if self.declared.0.contains(word.text) {
            let atom = self.atom(word)?;
            self.edge(Shape::Atom(atom))
        } else {
            let symbol = self.problem.intern(word.text);
            if matches!(spine, Spine::Empty) {
                *spine = Spine::Application(symbol, Vec::new());
                return Ok(());
            }
            self.edge(Shape::Application(symbol, Vec::new()))
        };
        spine.push(term, word.span)
    }

    fn atom(&mut self, word: Word) -> Result<Atom, Diagnostic> {
        let atom = match self.declared.0.get_index_of(word.text) {
            Some(index) => Atom(index),
            None if is_unknown(word) => return Err(Fault::CapitalAtom(word.text).at(word.span)),
            None => return Err(Fault::UndeclaredAtom(word.text).at(word.span)),
        };
        self.problem.atoms.entry(atom).or_insert_with(|| word.text.to_owned());
        Ok(atom)
    }

    fn resolve(&mut self, prefix: Prefix<Word>) -> Result<Prefix<Atom>, Diagnostic> {
        Ok(match prefix {
            Prefix::Abstraction(word) => Prefix::Abstraction(self.atom(word)?),
            Prefix::Swapping(one, other) => Prefix::Swapping(self.atom(one)?, self.atom(other)?),
            Prefix::New(word) => Prefix::New(self.atom(word)?),
        })
    }

    fn edge(&mut self, shape: Shape) -> Edge {
        Edge::to(self.problem.add(shape))
    }

    fn finish(&mut self, spine: Spine, next: Span) -> Result<Edge, Diagnostic> {
        match spine {
            Spine::Empty => Err(Fault::ExpectedTerm.at(next)),
            Spine::Term(term) => Ok(term),
            Spine::Application(symbol, mut arguments) => {
                arguments.shrink_to_fit();
                Ok(self.edge(Shape::Application(symbol, arguments)))
            }
        }
    }

    fn prefixed(&mut self, prefix: Prefix<Atom>, mut body: Edge) -> Edge {
        match prefix {
            Prefix::Abstraction(atom) => self.edge(Shape::Abstraction(atom, Box::new(body))),
            Prefix::Swapping(one, other) => body.permuted(&Permutation::swapping(one, other)),
            Prefix::New(atom) => {
                body.local.insert(atom);
                body
            }
        }
    }

    /// `(t)` is `t`; with a comma, it is a tuple.
    fn group(&mut self, mut components: Vec<Edge>, last: Edge) -> Edge {
        if components.is_empty() {
            return last;
        }
        components.push(last);
        self.edge(Shape::Tuple(components))
    }
}
