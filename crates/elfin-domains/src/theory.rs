//! The domains of one signature, and their answers to the kernel.

pub(crate) mod normal;

use std::any::Any;
use std::sync::Arc;

use elfin_kernel::{
    Arena, Binder, Closure, ConstId, Conversion, Declaration, Extended, Head, Index, Literal,
    Shape, Signature, Subst, Term, Theory,
};
use rustc_hash::FxHashMap;

use self::normal::Normaliser;
use crate::literal::{Literals, Value};
use crate::{Builtin, Carrier, Extension};

/// The extensions that a signature uses, and the places of their constants in it.
#[derive(Clone, Debug, Default)]
pub struct Domains {
    /// Each with its first constant, in source order.
    extensions: Vec<(Extension, ConstId)>,
    builtins: FxHashMap<ConstId, Builtin>,
    places: FxHashMap<Builtin, ConstId>,
    /// Shared with each copy, so a literal keeps its meaning when a later `%use` extends one.
    literals: Arc<Literals>,
}

/// The extension in use that rules another out: their literals would look alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incompatible(pub Extension);

impl Domains {
    /// The domains of `signature`, if it has a `%use`.
    #[inline]
    pub fn of<'s>(signature: &'s Signature<'_>) -> Option<&'s Self> {
        (signature.theory()? as &dyn Any).downcast_ref()
    }

    /// Whether `extension` can join those in use.
    pub fn admits(&self, extension: Extension) -> Result<(), Incompatible> {
        let rival = match extension.base().unwrap_or(extension) {
            Extension::Rationals => Some(Extension::Integers),
            Extension::Integers => Some(Extension::Rationals),
            _ => None,
        };
        rival.filter(|&rival| self.uses(rival)).map_or(Ok(()), |rival| Err(Incompatible(rival)))
    }

    /// Carries out a `%use`: returns the new constants, which are numbered from `first` on.
    /// There are none if the extension is in use already.
    fn install(&mut self, extension: Extension, first: ConstId) -> Vec<Builtin> {
        if self.uses(extension) {
            return Vec::new();
        }
        let mut added = extension.base().map_or(Vec::new(), |it| self.install(it, first));
        let next = |added: &[Builtin]| ConstId(first.0 + added.len() as u32);
        self.extensions.push((extension, next(&added)));
        for builtin in extension.builtins() {
            self.builtins.insert(next(&added), builtin);
            self.places.insert(builtin, next(&added));
            added.push(builtin);
        }
        added
    }

    /// The extensions in use, in source order, each with its first constant.
    pub fn extensions(&self) -> &[(Extension, ConstId)] {
        &self.extensions
    }

    /// The types that have a commutative operator.
    pub fn commutative_types(&self) -> impl Iterator<Item = ConstId> {
        let place = |carrier| self.places.get(&Builtin::Type(carrier)).copied();
        [Carrier::Number, Carrier::Boolean].into_iter().filter_map(place)
    }

    fn uses(&self, extension: Extension) -> bool {
        self.extensions.iter().any(|&(used, _)| used == extension)
    }

    pub(crate) fn is_integral(&self) -> bool {
        self.uses(Extension::Integers)
    }

    /// A constant that [`Self::install`] returned, for the kernel to check.
    fn declaration<'a>(&self, builtin: Builtin, arena: Arena<'a>) -> Declaration<'a> {
        Declaration {
            id: self.places[&builtin],
            implicit: builtin.implicit(),
            classifier: self.classifier(builtin, arena),
            definition: None,
        }
    }

    /// The constants that the domains declare, in no order.
    pub fn constants(&self) -> impl Iterator<Item = ConstId> {
        self.builtins.keys().copied()
    }

    /// What a constant is, if a `%use` declared it.
    #[inline]
    pub fn builtin(&self, id: ConstId) -> Option<Builtin> {
        self.builtins.get(&id).copied()
    }

    /// The literal that `text` spells, where the constants from `cutoff` on are not declared yet.
    /// A numeral is a word only where there are no other numbers.
    pub fn parse(&self, text: &str, cutoff: ConstId) -> Option<Literal> {
        let in_scope = |extension: &Extension| {
            self.extensions.iter().any(|(used, first)| used == extension && *first < cutoff)
        };
        let mut readings = Extension::ALL.into_iter().filter(in_scope);
        let value = readings.find_map(|extension| Value::parse(text, extension))?;
        Some(self.literals.intern(value))
    }

    /// How a literal is written.
    pub fn spell(&self, literal: Literal) -> Option<String> {
        Some(self.literals.value(literal)?.to_string())
    }

    /// What a term means, if it is a literal.
    pub(crate) fn value(&self, term: Closure<'_>) -> Option<Value> {
        let Shape::Root(Head::Literal(literal), _) = term.term.shape() else { return None };
        self.literals.value(literal)
    }

    pub(crate) fn constant<'a>(&self, value: Value, arena: Arena<'a>) -> Term<'a> {
        arena.leaf(Head::Literal(self.literals.intern(value)))
    }

    /// `builtin args`. Requires that its extension is in use.
    pub(crate) fn apply<'a>(
        &self,
        builtin: Builtin,
        args: &[Term<'a>],
        arena: Arena<'a>,
    ) -> Term<'a> {
        arena.root(Head::Const(self.places[&builtin]), arena.copy(args))
    }
}

impl Theory for Domains {
    fn literal_type<'a>(&self, literal: Literal, arena: Arena<'a>) -> Option<Term<'a>> {
        let (family, indices) = match self.literals.value(literal)? {
            Value::Number(_) => (Builtin::Type(Carrier::Number), Vec::new()),
            Value::String(_) => (Builtin::Type(Carrier::String), Vec::new()),
            Value::Word(_) => (Builtin::Type(Carrier::Word), Vec::new()),
            Value::Sign(order, number) => {
                (Builtin::Compare(order), [number, 0.into()].map(Value::Number).into())
            }
            Value::Fact(operation, words) => {
                (Builtin::Relation(operation), words.map(Value::Word).into())
            }
        };
        let indices: Vec<_> = indices.into_iter().map(|it| self.constant(it, arena)).collect();
        self.places.contains_key(&family).then(|| self.apply(family, &indices, arena))
    }

    fn equal<'a>(
        &self,
        left: Closure<'a>,
        right: Closure<'a>,
        at: &mut Conversion<'_, 'a>,
    ) -> bool {
        let Some((operator, operands)) = self.operation(left).or(self.operation(right)) else {
            return false;
        };
        if operands.len() < operator.arity() {
            return at.equal(eta_expand(left, at.arena), right);
        }
        let mut normaliser = Normaliser::new(self, at);
        match operator.carrier().ring() {
            Some(ring) => normaliser.difference(ring, left, right).is_zero(),
            None => normaliser.letters(left) == normaliser.letters(right),
        }
    }

    fn is_interpreted(&self, family: ConstId) -> bool {
        matches!(
            self.builtin(family),
            Some(Builtin::Type(_) | Builtin::Compare(_) | Builtin::Relation(_) | Builtin::Prove(_))
        )
    }

    fn with<'a>(&self, name: &str, first: ConstId, arena: Arena<'a>) -> Option<Extended<'a>> {
        let extension = Extension::named(name).filter(|&it| self.admits(it).is_ok())?;
        let mut domains = self.clone();
        let added = domains.install(extension, first);
        let constants = added.into_iter().map(|it| domains.declaration(it, arena)).collect();
        Some((Arc::new(domains), constants))
    }
}

/// `[x] function x`.
pub(crate) fn eta_expand<'a>(function: Closure<'a>, arena: Arena<'a>) -> Closure<'a> {
    let body = arena.root(Head::Bound(Index(1)), arena.copy(&[arena.bound(0)]));
    arena.lam(Binder::ANONYMOUS, body).under(Subst::ID.push(arena, function))
}
