//! Filling in `_`, the types of binders and those of free variables, as the
//! [second pass](crate::exact::omitted) does.

use elfin_kernel::{Arena, Binder, Fuel, Head, Shape};
use elfin_unify::PiDomains;

use super::shapes::Inference;
use super::typing::is_kind;
use super::value::{Arguments, Form, Kind, Node, TYPE, Value};
use super::{Context, Eager, Hole, HoleType};
use crate::approx::Approx;
use crate::exact::omitted::is_simple;

impl<'a> Eager<'_, 'a> {
    /// The most general type for the omitted term of this number.
    pub(super) fn omitted_type(&mut self, number: u32) -> Option<Value<'a>> {
        self.type_for(self.frees.len() as u32 + number)
    }

    /// The same, for a variable of [`Inference`].
    fn type_for(&mut self, variable: u32) -> Option<Value<'a>> {
        if self.shapes.is_none() {
            let (arena, fuel) = (Arena(self.arena), self.arena.alloc(Fuel::new(self.budget)));
            self.shapes = Some(Inference::of(self.source, self.signature, arena, fuel)?);
        }
        self.fill_type(Approx::Variable(variable))
    }

    /// The most general type of a shape.
    fn fill_type(&mut self, shape: Approx<'a>) -> Option<Value<'a>> {
        let [from, to] = match self.shapes.as_mut()?.resolve(shape) {
            _ if !self.fuel.tick() => return None,
            Approx::Variable(_) => return None,
            Approx::Arrow(parts) => *parts,
            Approx::Like(like) => match like.shape() {
                Shape::Root(Head::Const(id), _) => {
                    let (kind, mark) = (self.signature[id].classifier, self.env.len());
                    let count = PiDomains::new(self.signature, kind).count();
                    let values = self.arena.alloc_slice_fill_copy(count, &TYPE);
                    self.fresh_holes(kind, values)?;
                    self.env.truncate(mark);
                    let names = values.first().map_or(0, |it| it.names);
                    return Some(self.constant(id, Arguments { values, names }));
                }
                Shape::Pi(..) if is_simple(like) => return Some(self.evaluate(like, 0)),
                Shape::Pi(_, domain, codomain) => [Approx::Like(domain), Approx::Like(codomain)],
                _ => return None,
            },
        };
        let (domain, outside) = (self.fill_type(from)?, self.context);
        let name = self.bind(Binder::ANONYMOUS, domain);
        let codomain = self.fill_type(to)?;
        self.context = outside;
        Some(Node::pi(self.arena, (name, Binder::ANONYMOUS), domain, codomain))
    }

    /// `Γ ⊢ _ ⇐ expected`, for an object.
    pub(super) fn fill(&mut self, expected: Value<'a>) -> Option<Value<'a>> {
        let arity = self.arity(expected).filter(|_| !is_kind(expected))?;
        let declared = HoleType::Given(expected);
        self.holes.push(Hole { solution: None, context: self.context, declared });
        Some(self.lowered(self.holes.len() as u32 - 1, arity))
    }

    /// A free variable as a bare head, and its type, which mentions no bound variable.
    #[inline]
    pub(super) fn free_variable(&mut self, number: u32) -> Option<(Value<'a>, Value<'a>)> {
        self.frees[number as usize].or_else(|| {
            let outside = std::mem::take::<Context<'a>>(&mut self.context);
            let classifier = self.type_for(number)?;
            self.context = outside;
            Some(self.introduce(number, classifier))
        })
    }

    /// Whether a bare free variable takes `expected` as its type, for this is its first occurrence.
    #[inline]
    pub(super) fn adopts(&self, number: u32, expected: Value<'a>) -> bool {
        self.frees[number as usize].is_none()
            && (self.context.depth == 0 || expected.names == 0 && is_closed(expected, 0))
            && !is_kind(expected)
    }

    #[inline]
    pub(super) fn introduce(
        &mut self,
        number: u32,
        classifier: Value<'a>,
    ) -> (Value<'a>, Value<'a>) {
        let head = Node::root(self.arena, Kind::Free, number, Arguments::default());
        *self.frees[number as usize].insert((head, classifier))
    }
}

/// Whether a small term has no hole and no free variable. It stands `depth` nodes deep.
fn is_closed(value: Value<'_>, depth: u32) -> bool {
    let is_closed = |part| depth < 6 && is_closed(part, depth + 1);
    match value.form {
        Form::Type => true,
        Form::Root(Kind::Hole | Kind::Free, ..) => false,
        Form::Root(_, _, args) => args.len() <= 4 && args.iter().copied().all(is_closed),
        Form::Lam(_, _, body) => is_closed(body),
        Form::Pi(_, _, domain, codomain) => is_closed(domain) && is_closed(codomain),
    }
}
