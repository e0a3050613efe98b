//! From terms to normal forms, and back.
//!
//! A number or a boolean becomes a polynomial, and a string a sequence of letters. Whatever has
//! neither an operator nor a literal at its head is an atom, and equal atoms get one number.

use dashu_ratio::RBig;
use elfin_kernel::{
    Arena, Closure, Conversion, Exhausted, Fuel, Head, Identity, Sharing, Spine, Subst, Term, View,
};

use crate::literal::Value;
use crate::polynomial::{Atom, Polynomial, Ring};
use crate::{Builtin, Carrier, Domains, Operator};

/// The most letters that a string may have.
const LONGEST_STRING: usize = 1 << 22;

/// How the domains look at terms. The kernel's conversion is one way, the simplifier another.
pub trait Terms<'a> {
    /// Where new terms are made.
    fn arena(&self) -> Arena<'a>;
    /// The bound on the work.
    fn fuel(&self) -> &Fuel;
    /// Weak head normal form, with definitions unfolded.
    fn expose(&mut self, term: Closure<'a>) -> Closure<'a>;
    /// Whether two exposed terms are equal as they stand.
    fn same(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool;
}

impl<'a> Terms<'a> for Conversion<'_, 'a> {
    fn arena(&self) -> Arena<'a> {
        self.arena
    }

    fn fuel(&self) -> &Fuel {
        self.fuel
    }

    fn expose(&mut self, term: Closure<'a>) -> Closure<'a> {
        Conversion::expose(self, term)
    }

    fn same(&mut self, left: Closure<'a>, right: Closure<'a>) -> bool {
        self.equal(left, right)
    }
}

/// An element of a string in normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Letter {
    Char(char),
    Atom(Atom),
}

/// Makes normal forms over one numbering of atoms, which holds until an unknown gets a value.
pub(crate) struct Normaliser<'n, 'a, T> {
    pub(crate) domains: &'n Domains,
    pub(crate) terms: &'n mut T,
    pub(crate) atoms: Vec<Closure<'a>>,
    /// For each costly term, the place of its polynomial in `kept`.
    shared: Sharing<usize>,
    kept: Vec<Polynomial>,
}

impl Carrier {
    /// `None` for a type that is no ring.
    pub(crate) fn ring(self) -> Option<Ring> {
        match self {
            Self::Number => Some(Ring::Numbers),
            Self::Boolean => Some(Ring::Booleans),
            Self::String | Self::Word => None,
        }
    }
}

impl<'n, 'a, T: Terms<'a>> Normaliser<'n, 'a, T> {
    pub(crate) fn new(domains: &'n Domains, terms: &'n mut T) -> Self {
        let shared = Sharing::new(terms.fuel());
        Self { domains, terms, atoms: Vec::new(), shared, kept: Vec::new() }
    }

    fn atom(&mut self, term: Closure<'a>) -> Atom {
        let known = self.atoms.iter().position(|&atom| self.terms.same(atom, term));
        self.terms.fuel().spend(known.unwrap_or(self.atoms.len()) / 4);
        known.unwrap_or_else(|| {
            self.atoms.push(term);
            self.atoms.len() - 1
        })
    }

    /// `left - right`.
    pub(crate) fn difference(
        &mut self,
        ring: Ring,
        left: Closure<'a>,
        right: Closure<'a>,
    ) -> Polynomial {
        self.polynomial(ring, left).minus(self.polynomial(ring, right))
    }

    /// Requires that the type of `term` is the carrier of `ring`.
    pub(crate) fn polynomial(&mut self, ring: Ring, term: Closure<'a>) -> Polynomial {
        let term = self.terms.expose(term);
        let Some((operator, operands)) = self.domains.operation(term) else {
            return match self.domains.value(term) {
                Some(Value::Number(number)) => Polynomial::constant(ring, number),
                _ => Polynomial::atom(ring, self.atom(term)),
            };
        };
        if !self.shared.is_awake(self.terms.fuel()) {
            return self.compute(ring, operator, operands);
        }
        let (work, began) = (Identity::default().term(term), self.terms.fuel().used());
        if let Some(place) = self.shared.recall(&work) {
            return self.kept[place].clone();
        }
        let result = self.compute(ring, operator, operands);
        // A long sum has as many parts as summands: keeping each would take quadratic space.
        if result.words() <= 64 {
            self.shared.keep(work, self.kept.len(), began, self.terms.fuel());
            self.kept.push(result.clone());
        }
        result
    }

    fn compute(&mut self, ring: Ring, operator: Operator, operands: Spine<'a>) -> Polynomial {
        let mut operands = operands.iter();
        let mut next = || match operands.next() {
            Some(operand) => self.polynomial(ring, operand),
            None => Polynomial::constant(ring, RBig::ZERO),
        };
        let (a, b, one) = (next(), next(), Polynomial::constant(ring, RBig::ONE));
        let fuel = self.terms.fuel();
        fuel.spend(b.words() + a.reducing_cost(&b));
        match operator {
            _ if !fuel.tick() => a,
            Operator::Negate => b.minus(a),
            Operator::Add | Operator::Xor | Operator::False => a.plus(b),
            Operator::Subtract => a.minus(b),
            Operator::Multiply | Operator::And => a.times(&b, fuel),
            Operator::True | Operator::Not | Operator::Iff => a.plus(b).plus(one),
            Operator::Or => a.times(&b, fuel).plus(a).plus(b),
            Operator::Implies => a.times(&b, fuel).plus(a).plus(one),
            Operator::Concatenate => unreachable!("a string is no operand in a ring"),
        }
    }

    /// Requires that `term` is a string.
    pub(crate) fn letters(&mut self, term: Closure<'a>) -> Vec<Letter> {
        let (mut letters, mut unread) = (Vec::new(), vec![term]);
        while let Some(term) = unread.pop() {
            let term = self.terms.expose(term);
            if let Some((_, operands)) = self.domains.operation(term) {
                unread.extend(operands.iter().rev());
            } else if let Some(Value::String(text)) = self.domains.value(term) {
                self.terms.fuel().spend(text.len() / 8);
                letters.extend(text.chars().map(Letter::Char));
            } else {
                letters.push(Letter::Atom(self.atom(term)));
            }
            if letters.len() > LONGEST_STRING {
                self.terms.fuel().exhaust(Exhausted::Steps);
                return Vec::new();
            }
        }
        letters
    }

    /// The literal of `value`. Its room in the table is paid for in fuel, which so bounds memory.
    pub(crate) fn literal(&self, value: Value) -> Term<'a> {
        self.terms.fuel().spend(value.weight());
        self.domains.constant(value, self.terms.arena())
    }

    fn operate(&self, operator: Operator, operands: &[Term<'a>]) -> Term<'a> {
        self.domains.apply(Builtin::Operator(operator), operands, self.terms.arena())
    }

    /// Whether every atom is a term as it stands, with no substitution still to apply.
    fn atoms_are_terms(&self) -> bool {
        self.atoms.iter().all(|atom| atom.env.is_id() || atom.term.loose() == 0)
    }

    /// Runs `build` with a term for each atom: the atom itself, or an index that stands for it.
    fn over_atoms(&self, build: impl FnOnce(&dyn Fn(Atom) -> Term<'a>) -> Term<'a>) -> Closure<'a> {
        if self.atoms_are_terms() {
            return build(&|atom| self.atoms[atom].term).into();
        }
        let arena = self.terms.arena();
        let env = self.atoms.iter().rfold(Subst::ID, |env, &atom| env.push(arena, atom));
        build(&|atom| arena.bound(atom as u32)).under(env)
    }

    /// `sides[0] - sides[1]`.
    pub(crate) fn subtraction(&self, sides: [Closure<'a>; 2]) -> Closure<'a> {
        let arena = self.terms.arena();
        let env = Subst::ID.push(arena, sides[0]).push(arena, sides[1]);
        self.operate(Operator::Subtract, &[arena.bound(1), arena.bound(0)]).under(env)
    }

    /// The term whose normal form is `polynomial`.
    pub(crate) fn sum(&self, polynomial: &Polynomial) -> Closure<'a> {
        self.over_atoms(|variable| self.sum_over(polynomial, variable))
    }

    fn sum_over(&self, polynomial: &Polynomial, variable: &dyn Fn(Atom) -> Term<'a>) -> Term<'a> {
        let (add, multiply) = match polynomial.ring {
            Ring::Numbers => (Operator::Add, Operator::Multiply),
            Ring::Booleans => (Operator::Xor, Operator::And),
        };
        let constant = |number: RBig| match polynomial.ring {
            Ring::Numbers => self.literal(Value::Number(number)),
            Ring::Booleans if number.is_zero() => self.operate(Operator::False, &[]),
            Ring::Booleans => self.operate(Operator::True, &[]),
        };
        let product = |monomial: &[Atom], factor: RBig| {
            let factor = (!factor.is_one()).then(|| constant(factor));
            let atoms = monomial.iter().map(|&atom| variable(atom));
            let factors = factor.into_iter().chain(atoms);
            let product = factors.reduce(|left, right| self.operate(multiply, &[left, right]));
            product.unwrap_or_else(|| constant(RBig::ONE))
        };
        let summands = polynomial.summands().filter(|(_, factor)| !factor.is_zero());
        let sum = summands.fold(None, |sum, (monomial, factor)| {
            Some(match sum {
                None => product(monomial, factor.clone()),
                Some(sum) if *factor < RBig::ZERO => {
                    self.operate(Operator::Subtract, &[sum, product(monomial, -factor)])
                }
                Some(sum) => self.operate(add, &[sum, product(monomial, factor.clone())]),
            })
        });
        sum.unwrap_or_else(|| constant(RBig::ZERO))
    }

    /// The term whose normal form is `letters`.
    pub(crate) fn concatenation(&self, letters: &[Letter]) -> Closure<'a> {
        let char_of = |letter: &Letter| match letter {
            Letter::Char(char) => Some(*char),
            Letter::Atom(_) => None,
        };
        let text =
            |run: &[Letter]| self.literal(Value::String(run.iter().filter_map(char_of).collect()));
        let runs = letters.chunk_by(|left, right| char_of(left).and(char_of(right)).is_some());
        self.over_atoms(|variable| {
            let pieces = runs.rev().map(|run| match run {
                [Letter::Atom(atom)] => variable(*atom),
                _ => text(run),
            });
            let join = |rest, piece| self.operate(Operator::Concatenate, &[piece, rest]);
            pieces.reduce(join).unwrap_or_else(|| text(&[]))
        })
    }
}

/// A term with its operators worked out.
pub struct Evaluated<'a> {
    /// The normal form.
    pub term: Closure<'a>,
    /// The atoms that were met on the way, each once. Some may have cancelled.
    pub atoms: Vec<Closure<'a>>,
}

impl Domains {
    /// The operator at the head of an exposed term, and its operands.
    pub(crate) fn operation<'a>(&self, term: Closure<'a>) -> Option<(Operator, Spine<'a>)> {
        let View::Root(Head::Const(id), operands) = term.view() else { return None };
        let Builtin::Operator(operator) = self.builtin(id)? else { return None };
        Some((operator, operands))
    }

    /// The normal form of an exposed term, if it has an operator at its head.
    pub fn evaluate<'a>(
        &self,
        term: Closure<'a>,
        terms: &mut impl Terms<'a>,
    ) -> Option<Evaluated<'a>> {
        let (operator, _) = self.operation(term).filter(|(it, args)| it.arity() == args.len())?;
        let mut normaliser = Normaliser::new(self, terms);
        let term = if let Some(ring) = operator.carrier().ring() {
            let polynomial = normaliser.polynomial(ring, term);
            normaliser.sum(&polynomial)
        } else {
            let letters = normaliser.letters(term);
            normaliser.concatenation(&letters)
        };
        Some(Evaluated { term, atoms: normaliser.atoms })
    }
}
