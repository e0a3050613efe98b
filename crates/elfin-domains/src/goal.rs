//! The goals that a domain proves itself, in place of clauses.

use dashu_ratio::RBig;
use elfin_kernel::{Closure, ConstId, Head, Spine, Subst, Term, View};

use crate::literal::Value;
use crate::polynomial::Ring;
use crate::theory::normal::Normaliser;
use crate::{Builtin, Carrier, Domains, Operator, Order, Reduction, Terms, WordOperation};

/// `proof : goal`, where the proof is still to be found.
#[derive(Clone, Copy, Debug)]
pub struct Obligation<'a> {
    /// An unknown.
    pub proof: Closure<'a>,
    /// A comparison, or a relation on words, exposed.
    pub goal: Closure<'a>,
}

impl Domains {
    /// The type of values that `family` is, if it is one.
    pub fn carrier(&self, family: ConstId) -> Option<Carrier> {
        match self.builtin(family)? {
            Builtin::Type(carrier) => Some(carrier),
            _ => None,
        }
    }

    /// The solution numbered `number` of a goal such as `rational`. As in Twelf, search offers
    /// `true` and `false`, and for the other types 0, 1, 2, ….
    pub fn inhabitant<'a>(
        &self,
        carrier: Carrier,
        number: u32,
        terms: &mut impl Terms<'a>,
    ) -> Option<Term<'a>> {
        let value = match carrier {
            Carrier::Number => Value::Number(number.into()),
            Carrier::String => Value::String(number.to_string()),
            Carrier::Word => Value::Word(number),
            Carrier::Boolean => {
                let operator = *[Operator::True, Operator::False].get(number as usize)?;
                return Some(self.apply(Builtin::Operator(operator), &[], terms.arena()));
            }
        };
        Some(Normaliser::new(self, terms).literal(value))
    }

    /// Proves or refutes a goal if enough of it is known, without regard to other goals.
    pub fn discharge<'a>(&self, it: Obligation<'a>, terms: &mut impl Terms<'a>) -> Reduction<'a> {
        let mut normaliser = Normaliser::new(self, terms);
        match self.relation(it.goal) {
            Some((Builtin::Compare(order), sides)) => {
                let excess = normaliser.difference(Ring::Numbers, sides.at(0), sides.at(1));
                if !excess.terms.is_empty() {
                    return Reduction::Stuck;
                }
                match normaliser.comparison(order, excess.constant, sides.at(1)) {
                    Some(proof) => Reduction::Equations(vec![(it.proof, proof)]),
                    None => Reduction::Impossible,
                }
            }
            Some((Builtin::Relation(operation) | Builtin::Prove(operation), args)) => {
                normaliser.words(operation, args, it.proof)
            }
            _ => Reduction::Impossible,
        }
    }

    pub(crate) fn relation<'a>(&self, goal: Closure<'a>) -> Option<(Builtin, Spine<'a>)> {
        let View::Root(Head::Const(family), args) = goal.view() else { return None };
        Some((self.builtin(family)?, args))
    }
}

impl<'a, T: Terms<'a>> Normaliser<'_, 'a, T> {
    /// A proof of `excess + base > base` or of `excess + base >= base`, if that is true.
    pub(crate) fn comparison(
        &self,
        order: Order,
        excess: RBig,
        base: Closure<'a>,
    ) -> Option<Closure<'a>> {
        let arena = self.terms.arena();
        let apply = |builtin, args: &[Term<'a>]| self.domains.apply(builtin, args, arena);
        let [number, zero] = [excess.clone(), RBig::ZERO].map(|it| self.literal(Value::Number(it)));
        let axiom = |order| self.literal(Value::Sign(order, excess.clone()));
        let sign = match order {
            _ if excess < RBig::ZERO => return None,
            Order::Greater if excess.is_zero() => return None,
            Order::AtLeast if !self.domains.is_integral() => match excess.is_zero() {
                true => apply(Builtin::Reflexive, &[]),
                false => apply(Builtin::Weaken, &[number, zero, axiom(Order::Greater)]),
            },
            _ => axiom(order),
        };
        if base.resolve().term.shape() == zero.shape() {
            return Some(sign.into());
        }
        let shifted = apply(Builtin::Shift(order), &[number, zero, arena.bound(0), sign]);
        Some(shifted.under(Subst::ID.push(arena, base)))
    }

    /// `proof : + X Y Z`, or with a fourth argument `proof : prove+ X Y Z P`.
    fn words(
        &mut self,
        operation: WordOperation,
        args: Spine<'a>,
        proof: Closure<'a>,
    ) -> Reduction<'a> {
        let known = [0, 1, 2].map(|at| match self.domains.value(self.terms.expose(args.at(at))) {
            Some(Value::Word(word)) => Some(word),
            _ => None,
        });
        let other = |operand: u32, result: u32| match operation {
            WordOperation::Sum => result.checked_sub(operand),
            _ => Some(result.checked_div(operand).unwrap_or(0)),
        };
        let operands = match known {
            [Some(x), Some(y), _] => Some((x, y)),
            _ if operation == WordOperation::Quotient => return Reduction::Stuck,
            [Some(x), None, Some(z)] => other(x, z).map(|y| (x, y)),
            [None, Some(y), Some(z)] => other(y, z).map(|x| (x, y)),
            _ => return Reduction::Stuck,
        };
        let Some(words) = operands.and_then(|(x, y)| Some([x, y, operation.apply(x, y)?])) else {
            return Reduction::Impossible;
        };
        let [x, y, z] = words.map(|word| self.literal(Value::Word(word)));
        let found = [x, y, z, self.literal(Value::Fact(operation, words))];
        let whole = match args.len() {
            3 => found[3],
            _ => self.domains.apply(Builtin::Proof(operation), &found, self.terms.arena()),
        };
        let equations = args.iter().zip(found).chain([(proof, whole)]);
        Reduction::Equations(equations.map(|(side, value)| (side, value.into())).collect())
    }
}
