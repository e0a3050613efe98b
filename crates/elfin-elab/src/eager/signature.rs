//! From the terms of the signature to values, and holes for the implicit arguments in them.
//!
//! The loose indices of a term stand for the last values of [`Eager::env`]. Its own binders are
//! named from `next` on, which is above every name in those values.

use elfin_kernel::{Binder, ConstId, Head, Index, Shape, Term};
use elfin_unify::{PiDomains, Unfolding};

use super::value::{Arguments, Form, Kind, NAMELESS, Name, Node, TYPE, Value, above, variable};
use super::{Eager, Hole, HoleType};
use crate::abstraction::is_costly;

impl<'a> Eager<'_, 'a> {
    /// `term[env]`
    #[inline(always)]
    pub(super) fn evaluate(&mut self, term: Term<'a>, next: Name) -> Value<'a> {
        match term.shape() {
            Shape::Root(Head::Bound(index), []) => self.look_up(index),
            Shape::Root(Head::Const(id), []) => {
                Node::root(self.arena, Kind::Const, id.0, Arguments::default())
            }
            _ => self.evaluate_within(term, next),
        }
    }

    #[inline(always)]
    pub(super) fn look_up(&self, Index(index): Index) -> Value<'a> {
        self.env[self.env.len() - 1 - index as usize]
    }

    fn evaluate_within(&mut self, term: Term<'a>, next: Name) -> Value<'a> {
        let arena = self.arena;
        match term.shape() {
            _ if !self.fuel.tick() => &TYPE,
            Shape::Root(Head::Bound(index), args) => {
                let args = Arguments::make(arena, args.len(), |at| self.evaluate(args[at], next));
                self.apply(self.look_up(index), args)
            }
            // The general way shares a large closed term with the constant that has it.
            Shape::Root(Head::Const(id), args) if term.size() < Term::LARGE || term.loose() > 0 => {
                let args = Arguments::make(arena, args.len(), |at| self.evaluate(args[at], next));
                Node::root(arena, Kind::Const, id.0, args)
            }
            Shape::Root(..) => self.give_up(),
            Shape::Type => &TYPE,
            Shape::Lam(binder, body) => {
                let name = self.name(next);
                Node::lam(arena, name, binder, self.evaluate_under(name, body, name + 1))
            }
            Shape::Pi(binder, domain, codomain) => {
                let domain = self.evaluate(domain, next);
                let name = if binder.is_dependent() { self.name(next) } else { NAMELESS };
                let next = next + Name::from(name != NAMELESS);
                Node::pi(arena, (name, binder), domain, self.evaluate_under(name, codomain, next))
            }
        }
    }

    #[inline(always)]
    fn evaluate_under(&mut self, name: Name, body: Term<'a>, next: Name) -> Value<'a> {
        self.env.push(variable(name));
        let body = self.evaluate(body, next);
        self.env.pop();
        body
    }

    /// `c M⃗`, or what that abbreviates.
    #[inline(always)]
    pub(super) fn constant(&mut self, id: ConstId, args: Arguments<'a>) -> Value<'a> {
        match self.signature.unfolding(id) {
            Some(Unfolding::Eager) => self.abbreviated(id, args.values),
            _ => Node::root(self.arena, Kind::Const, id.0, args),
        }
    }

    #[inline(never)]
    fn abbreviated(&mut self, id: ConstId, args: &[Value<'a>]) -> Value<'a> {
        self.discard_from(0);
        match self.signature.abbreviation(id) {
            Some(it) if !it.has_folded && !is_costly(it.body(), it.layers) => {
                self.layers = self.layers.max(it.layers + 1);
                self.unfold(id, args)
            }
            _ => self.give_up(),
        }
    }

    /// Delta: `c M⃗ = N M⃗` where `c` is defined as `N`.
    pub(super) fn unfold(&mut self, id: ConstId, args: &[Value<'a>]) -> Value<'a> {
        let Some(mut body) = self.signature[id].definition else { return self.give_up() };
        let (mark, mut names) = (self.env.len(), 0);
        for &arg in args {
            let Shape::Lam(_, inner) = body.shape() else { return self.give_up() };
            (body, names) = (inner, names | arg.names);
            self.env.push(arg);
        }
        let unfolded = self.evaluate(body, above(names));
        self.env.truncate(mark);
        unfolded
    }

    /// Whether the objects of a type are functions. A defined family that hides a `Π` gives up.
    #[inline(always)]
    pub(super) fn is_function(&mut self, classifier: Value<'a>) -> bool {
        match classifier.form {
            Form::Pi(..) => true,
            Form::Root(Kind::Const, id, _) if self.signature.unfolding(ConstId(id)).is_some() => {
                self.refuse_hidden_quantifier(ConstId(id));
                false
            }
            _ => false,
        }
    }

    #[cold]
    fn refuse_hidden_quantifier(&mut self, family: ConstId) {
        let definition = self.signature[family].definition;
        if definition.is_some_and(|it| PiDomains::new(self.signature, it).next().is_some()) {
            self.give_up();
        }
    }

    /// Fills `places` with new holes, for the first quantifiers of `classifier`, and adds them to
    /// the environment. Returns the rest of the classifier.
    #[inline]
    pub(super) fn fresh_holes(
        &mut self,
        mut classifier: Term<'a>,
        places: &mut [Value<'a>],
    ) -> Option<Term<'a>> {
        let (context, scope) = (self.context, Arguments::variables(self.context.depth));
        self.fuel.spend(places.len());
        for (place, earlier) in places.iter_mut().zip(0..) {
            let Shape::Pi(_, domain, codomain) = classifier.shape() else { return None };
            let number = self.holes.len() as u32;
            let declared = HoleType::Implicit { domain, earlier };
            self.holes.push(Hole { solution: None, context, declared });
            *place = Node::root(self.arena, Kind::Hole, number, scope);
            self.env.push(*place);
            let arity = PiDomains::new(self.signature, domain).count();
            if arity > 0 {
                *place = self.lowered(number, arity);
            }
            classifier = codomain;
        }
        Some(classifier)
    }

    /// `[x⃗] X Γ x⃗`, for `arity` variables `x⃗`.
    pub(super) fn lowered(&mut self, hole: u32, arity: usize) -> Value<'a> {
        let first = self.context.depth;
        let end = self.name((usize::from(first) + arity).min(NAMELESS.into()) as Name);
        let body = Node::root(self.arena, Kind::Hole, hole, Arguments::variables(end));
        (first..end).rfold(body, |body, name| Node::lam(self.arena, name, Binder::ANONYMOUS, body))
    }

    /// `{Γ} A`, for a hole `Γ ⊢ X : A`. It has a quantifier for each argument of the hole.
    ///
    /// A type that ends in a defined family gives up, since the general way may unfold that.
    pub(super) fn raised_type(&mut self, hole: u32) -> Option<Value<'a>> {
        let Hole { context, declared, .. } = self.holes[hole as usize];
        let classifier = match declared {
            HoleType::Given(classifier) => classifier,
            HoleType::Implicit { domain, earlier } => {
                let (mark, scope) = (self.env.len(), Arguments::variables(context.depth));
                let earlier = earlier.min(domain.loose());
                for number in hole - earlier..hole {
                    self.env.push(Node::root(self.arena, Kind::Hole, number, scope));
                }
                self.fuel.spend(earlier as usize);
                let classifier = self.evaluate(domain, context.depth);
                self.env.truncate(mark);
                classifier
            }
        };
        let entries = std::iter::successors(context.innermost, |entry| entry.outer);
        let raised =
            entries.zip((0..context.depth).rev()).fold(classifier, |body, (entry, name)| {
                Node::pi(self.arena, (name, entry.binder), entry.classifier, body)
            });
        let is_defined = matches!(raised.target().form, Form::Root(Kind::Const, id, _)
            if self.signature.unfolding(ConstId(id)).is_some());
        (!is_defined).then_some(raised)
    }
}
