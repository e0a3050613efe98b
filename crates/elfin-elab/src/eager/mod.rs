//! Eager reconstruction: a short way through the second pass and abstraction, for the small and
//! correct declarations that people write.
//!
//! The general way delays every substitution, so that a huge term stays shared, and it keeps what
//! an error message would need. Most of its time goes to that. Here substitutions are carried out
//! at once, on [terms](value) for which that is cheap, and nothing is kept.
//!
//! It reports nothing. At a type error, an equation that stays postponed, a rare form, or more steps
//! than its text warrants, it gives up, and the general way starts from the same [`Sketch`]. Both
//! take only most general solutions, so they make the same term, up to the names of bound variables
//! in what was left out. The cost is a second copy of the rules, which `tests/eager.rs` compares
//! with the first.

mod collect;
mod omitted;
mod signature;
mod substitute;
mod typing;
mod unify;
mod value;
mod write;

use std::ops::Range;

use bumpalo::Bump;
use elfin_kernel::{Binder, Budget, Exhausted, Fuel, Term};
use elfin_unify::AnnotatedSignature;

use self::collect::Collection;
use self::value::{NAMELESS, Name, Node, TYPE, Value};
use self::write::Writing;
use crate::abstraction::Generalized;
use crate::{Destination, Sketch, SketchedBinder, Sketcher};

/// The steps that an attempt may take, for each byte of the declaration and besides.
const STEPS_PER_BYTE: u64 = 32;
const LEAST_STEPS: u64 = 4096;

/// A term that needs more stack than this is none that people write.
const STACK_BYTES: usize = 96 << 10;

/// What a declaration has, as the first pass left it.
#[derive(Clone, Copy)]
pub(crate) enum Sketches<'s, 'a> {
    /// `{x⃗:A⃗} B`, where a `B` that is missing is `type`.
    Classifier(&'s [SketchedBinder<'a>], Option<Sketch<'a>>),
    /// `A = M`, where `A` may be missing.
    Definition(Option<Sketch<'a>>, Sketch<'a>),
}

/// `Γ`, without the variables of arrows. The others are named 0, 1, … from the outside.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    depth: Name,
    innermost: Option<&'a Entry<'a>>,
}

struct Entry<'a> {
    binder: Binder,
    classifier: Value<'a>,
    outer: Option<&'a Entry<'a>>,
}

/// `Γ ⊢ X : A`. The hole takes the variables of `Γ`, and then the arguments of `A`.
#[derive(Clone, Copy)]
struct Hole<'a> {
    /// `X x⃗ := M`, where `M` has no other free name.
    solution: Option<(&'a [Value<'a>], Value<'a>)>,
    context: Context<'a>,
    declared: HoleType<'a>,
}

#[derive(Clone, Copy)]
enum HoleType<'a> {
    Given(Value<'a>),
    /// A domain of the signature, whose indices stand for the `earlier` holes just before this one.
    /// Most holes are solved, and nobody asks for their types.
    Implicit {
        domain: Term<'a>,
        earlier: u32,
    },
}

/// One attempt.
struct Eager<'s, 'a> {
    signature: &'a AnnotatedSignature<'a>,
    arena: &'a Bump,
    /// It is spent once the attempt has given up. Every result is then worthless.
    fuel: Fuel,
    sketcher: &'s mut Sketcher<'a>,
    context: Context<'a>,
    /// The types of the written binders of the context, by name.
    written: [Value<'a>; 64],
    /// Each free variable that has been met, as a bare head and with its type.
    frees: &'a mut [Option<(Value<'a>, Value<'a>)>],
    /// By number. The first numbers are those of the free variables, which are never solved.
    holes: Vec<Hole<'a>>,
    /// The holes from the first to the last of those in parts that the result may not have.
    discarded: Range<u32>,
    /// Whether holes are held rigid, which turns unification into a test for equality.
    is_frozen: bool,
    /// The equations that are not patterns yet.
    postponed: Vec<(Value<'a>, Value<'a>)>,
    /// Whether a hole has been solved since those were last tried.
    has_solved: bool,
    /// What the loose indices of a term of the signature stand for, the last being 0.
    env: Vec<Value<'a>>,
    /// The pairs of the substitutions that are being carried out, the innermost last.
    pairs: Vec<(Name, Value<'a>)>,
}

impl<'a> Sketcher<'a> {
    /// Tries the short way, once the first pass is over. The general way can follow if it fails.
    pub(crate) fn eagerly<'t>(
        &mut self,
        sketches: Sketches<'_, 'a>,
        store: Destination<'_, 't>,
    ) -> Option<Generalized<'t>> {
        let job = self.job;
        let budget = job.eager.filter(|_| job.scope.signature.theory().is_none())?;
        if !self.is_sound() || self.resolver.deepest >= NAMELESS.into() {
            return None;
        }
        let warranted = LEAST_STEPS + STEPS_PER_BYTE * job.span.range().len() as u64;
        let mut holes = Vec::with_capacity(128);
        let (context, declared) = (Context::default(), HoleType::Given(&TYPE));
        holes.resize(self.frees.len(), Hole { solution: None, context, declared });
        let eager = Eager {
            signature: job.scope.signature,
            arena: job.arena.0,
            fuel: Fuel::new(Budget {
                steps: warranted.min(budget.steps / 4),
                stack_bytes: STACK_BYTES.min(budget.stack_bytes / 2),
            }),
            context: Context::default(),
            written: [&TYPE; 64],
            frees: job.arena.0.alloc_slice_fill_copy(self.frees.len(), None),
            holes,
            discarded: 0..0,
            is_frozen: false,
            postponed: Vec::new(),
            has_solved: false,
            env: Vec::with_capacity(128),
            pairs: Vec::with_capacity(32),
            sketcher: self,
        };
        eager.declaration(sketches, store)
    }
}

impl<'a> Eager<'_, 'a> {
    fn declaration<'t>(
        mut self,
        sketches: Sketches<'_, 'a>,
        store: Destination<'_, 't>,
    ) -> Option<Generalized<'t>> {
        let (classifier, body) = match sketches {
            Sketches::Classifier(binders, target) => (self.telescope(binders, target)?, None),
            Sketches::Definition(Some(classifier), body) => {
                let classifier = self.classifier(&classifier)?;
                (classifier, Some(self.check(&body, classifier)?))
            }
            Sketches::Definition(None, body) => self.infer(&body).map(|it| (it.1, Some(it.0)))?,
        };
        if !self.postponed.is_empty() {
            return None;
        }
        let mut collection = Collection::new(self);
        collection.collect(classifier)?;
        body.into_iter().try_for_each(|body| collection.collect(body))?;
        collection.check_discarded()?;
        Writing::new(&mut collection, store.writer()).generalize(classifier, body)
    }

    fn telescope(
        &mut self,
        binders: &[SketchedBinder<'a>],
        target: Option<Sketch<'a>>,
    ) -> Option<Value<'a>> {
        let Some((first, later)) = binders.split_first() else {
            return target.map_or(Some(&TYPE), |it| self.classifier(&it));
        };
        let domain = self.domain(&first.domain)?;
        let name = self.bind_written(first.binder, domain);
        Some(Node::pi(self.arena, (name, first.binder), domain, self.telescope(later, target)?))
    }

    /// Notes that the result may not have the holes from `first` on.
    #[inline]
    fn discard_from(&mut self, first: usize) {
        let start = if self.discarded.is_empty() { u32::MAX } else { self.discarded.start };
        self.discarded = start.min(first as u32)..self.holes.len() as u32;
    }

    /// Ends the attempt, and returns a term for the caller to go on with until it notices.
    #[cold]
    fn give_up(&self) -> Value<'a> {
        self.fuel.exhaust(Exhausted::Steps);
        &TYPE
    }

    /// `name`, if a variable can have it.
    #[inline(always)]
    fn name(&self, name: Name) -> Name {
        if name < NAMELESS {
            return name;
        }
        self.give_up();
        NAMELESS - 1
    }
}
