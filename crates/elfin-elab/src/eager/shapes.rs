//! The approximate types of the [first pass](crate::sketch), for the free variables and for what is
//! omitted. Many declarations never ask for one, so they are inferred only on demand.

use bumpalo::collections::Vec as ScratchVec;
use elfin_kernel::{Arena, Binder, ConstId, Fuel, Head, Shape, Sort};
use elfin_unify::AnnotatedSignature;

use super::Written;
use super::read::Syntax;
use super::value::Kind;
use crate::approx::{Approx, Shapes};

/// The approximate variable of each free variable has its number. Those of the omitted terms follow.
pub(super) struct Inference<'a> {
    pub shapes: Shapes<'a>,
    signature: &'a AnnotatedSignature<'a>,
    arena: Arena<'a>,
    fuel: &'a Fuel,
    first_omitted: u32,
    /// The shapes of the variables in scope, by level.
    bound: ScratchVec<'a, Approx<'a>>,
}

impl<'a> Inference<'a> {
    #[inline(never)]
    pub fn of(
        written: &Written<'a>,
        signature: &'a AnnotatedSignature<'a>,
        arena: Arena<'a>,
        fuel: &'a Fuel,
    ) -> Option<Shapes<'a>> {
        let first_omitted = written.frees.len() as u32;
        let shapes =
            Shapes::with_variables(signature, arena, fuel, first_omitted + written.omitted);
        let bound = ScratchVec::with_capacity_in(16, arena.0);
        let mut this = Self { shapes, signature, arena, fuel, first_omitted, bound };
        let classifier = written.classifier.as_ref().map(|it| this.classifier(it));
        if let Some(body) = &written.body {
            let expected = classifier.unwrap_or_else(|| this.shapes.fresh());
            this.term(body, expected);
        }
        fuel.check().is_ok().then_some(this.shapes)
    }

    /// The shape of a type or a kind.
    #[inline(always)]
    fn classifier(&mut self, syntax: &Syntax<'a>) -> Approx<'a> {
        match *syntax {
            Syntax::Omitted(number) => Approx::Variable(self.first_omitted + number),
            _ => self.term(syntax, Approx::TYPE).unwrap_or_else(|| self.shapes.fresh()),
        }
    }

    /// A term whose classifier has the shape `expected`. Returns its own if it is no object.
    fn term(&mut self, syntax: &Syntax<'a>, expected: Approx<'a>) -> Option<Approx<'a>> {
        match *syntax {
            _ if !self.fuel.tick() => None,
            Syntax::Type => Some(Approx::TYPE),
            Syntax::Omitted(number) => Some(Approx::Variable(self.first_omitted + number)),
            Syntax::Apply(kind, number, args) => {
                let shape = self.head(kind, number);
                self.arguments(shape, args, expected);
                let id = ConstId(number);
                let is_family = kind == Kind::Const && self.signature[id].sort == Sort::Family;
                is_family.then(|| Approx::Like(self.arena.leaf(Head::Const(id))))
            }
            Syntax::Redex(spine) => {
                let shape = self.shapes.fresh();
                let value = self.term(&spine[0], shape);
                self.arguments(shape, &spine[1..], expected);
                value
            }
            Syntax::Pi(binder, quantified) => {
                self.shapes.unify(expected, Approx::TYPE);
                let (from, outside) = (self.classifier(&quantified.parts[0]), self.bound.len());
                if binder != Binder::ARROW {
                    self.bound.push(from);
                }
                let to = self.classifier(&quantified.parts[1]);
                self.bound.truncate(outside);
                Some(self.shapes.arrow(from, to))
            }
            Syntax::Lam(_, [domain, body]) => {
                let (from, [given, to]) = (self.classifier(domain), self.shapes.split(expected)?);
                self.shapes.unify(given, from);
                self.bound.push(from);
                let value = self.term(body, to);
                self.bound.pop();
                value
            }
            Syntax::Ascribe([term, classifier]) => {
                let shape = self.classifier(classifier);
                let value = self.term(term, shape);
                self.shapes.unify(expected, shape);
                value
            }
        }
    }

    /// The shape of the classifier of a head, after its implicit arguments.
    #[inline(always)]
    fn head(&self, kind: Kind, number: u32) -> Approx<'a> {
        match kind {
            Kind::Variable => self.bound[number as usize],
            Kind::Free | Kind::Hole => Approx::Variable(number),
            Kind::Const => {
                let constant = &self.signature[ConstId(number)];
                let mut classifier = constant.classifier;
                for _ in 0..constant.implicit {
                    if let Shape::Pi(_, _, codomain) = classifier.shape() {
                        classifier = codomain;
                    }
                }
                Approx::Like(classifier)
            }
        }
    }

    #[inline(always)]
    fn arguments(&mut self, mut shape: Approx<'a>, args: &[Syntax<'a>], expected: Approx<'a>) {
        for arg in args {
            let Some([domain, codomain]) = self.shapes.split(shape) else { return };
            match *arg {
                Syntax::Apply(Kind::Const, _, []) if matches!(domain, Approx::Like(_)) => {}
                Syntax::Apply(kind, number, []) => {
                    self.shapes.unify(domain, self.head(kind, number));
                }
                _ => _ = self.term(arg, domain),
            }
            shape = codomain;
        }
        self.shapes.unify(expected, shape);
    }
}
