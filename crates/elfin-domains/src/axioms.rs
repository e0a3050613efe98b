//! The name and the type of each constant that a `%use` declares.

use elfin_kernel::{Arena, Binder, Term};

use crate::literal::Value;
use crate::{Builtin, Carrier, Domains, Operator, Order};

impl Domains {
    /// The name that a constant is declared under.
    pub fn name(&self, builtin: Builtin) -> String {
        match builtin {
            Builtin::Type(Carrier::Number) if self.is_integral() => "integer".into(),
            Builtin::Type(Carrier::Number) => "rational".into(),
            Builtin::Type(Carrier::String) => "string".into(),
            Builtin::Type(Carrier::Boolean) => "bool".into(),
            Builtin::Type(Carrier::Word) => "word32".into(),
            Builtin::Operator(operator) => operator.entry().0.into(),
            Builtin::Compare(order) => order.symbol().into(),
            Builtin::Shift(order) => format!("+{}", order.symbol()),
            Builtin::Weaken => ">>=".into(),
            Builtin::Reflexive => "0>=0".into(),
            Builtin::Relation(operation) => operation.symbol().into(),
            Builtin::Prove(operation) => format!("prove{}", operation.symbol()),
            Builtin::Proof(operation) => format!("proof{}", operation.symbol()),
        }
    }

    /// The type or kind that the comment on each [`Builtin`] shows.
    pub(crate) fn classifier<'a>(&self, builtin: Builtin, arena: Arena<'a>) -> Term<'a> {
        let over = |binder, count, carrier, body| {
            let domain = self.apply(Builtin::Type(carrier), &[], arena);
            (0..count).fold(body, |body, _| arena.pi(binder, domain, body))
        };
        let all = |count, carrier, body| over(Binder::ANONYMOUS, count, carrier, body);
        let arrow = |domain, codomain| arena.pi(Binder::ARROW, domain, codomain);
        let on = |head, indices: &[u32]| {
            let variables = arena.terms(indices.len(), |position| arena.bound(indices[position]));
            self.apply(head, variables, arena)
        };
        match builtin {
            Builtin::Type(_) => Term::TYPE,
            Builtin::Operator(operator) => {
                let carrier = operator.carrier();
                over(Binder::ARROW, operator.arity(), carrier, on(Builtin::Type(carrier), &[]))
            }
            Builtin::Compare(_) => over(Binder::ARROW, 2, Carrier::Number, Term::TYPE),
            Builtin::Shift(order) => {
                let sums = [3, 2].map(|index| on(Builtin::Operator(Operator::Add), &[index, 1]));
                let conclusion = self.apply(Builtin::Compare(order), &sums, arena);
                all(3, Carrier::Number, arrow(on(Builtin::Compare(order), &[2, 1]), conclusion))
            }
            Builtin::Weaken => {
                let premise = on(Builtin::Compare(Order::Greater), &[1, 0]);
                let conclusion = on(Builtin::Compare(Order::AtLeast), &[2, 1]);
                all(2, Carrier::Number, arrow(premise, conclusion))
            }
            Builtin::Reflexive => {
                let zero = self.constant(Value::Number(0.into()), arena);
                self.apply(Builtin::Compare(Order::AtLeast), &[zero, zero], arena)
            }
            Builtin::Relation(_) => over(Binder::ARROW, 3, Carrier::Word, Term::TYPE),
            Builtin::Prove(operation) => {
                let fact = on(Builtin::Relation(operation), &[2, 1, 0]);
                all(3, Carrier::Word, arrow(fact, Term::TYPE))
            }
            Builtin::Proof(operation) => {
                let fact = on(Builtin::Relation(operation), &[2, 1, 0]);
                let conclusion = on(Builtin::Prove(operation), &[3, 2, 1, 0]);
                all(3, Carrier::Word, arena.pi(Binder::ANONYMOUS, fact, conclusion))
            }
        }
    }
}
