//! Eager reconstruction: a short way from tokens to an explicit term, for the small and correct
//! declarations that people write.
//!
//! The general way delays every substitution, so that a huge term stays shared, and it keeps what
//! an error message would need. Most of its time goes to that. Here substitutions are carried out
//! at once, on [terms](value) for which that is cheap, and nothing is kept.
//!
//! It reports nothing. At an error, an equation that stays postponed, a rare form, or more steps
//! than its text warrants, it gives up, and the general way starts from the same tokens. Both take
//! only most general solutions, so they make the same term, up to the names of bound variables in
//! what was left out. The cost is a second copy of the rules, which `tests/eager.rs` compares with
//! the first.
//!
//! The steps are `read`, `typing`, `collect` and `write`.

mod collect;
mod omitted;
mod read;
mod shapes;
mod signature;
mod substitute;
mod typing;
mod unify;
mod value;
mod write;

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec as ScratchVec;
use elfin_kernel::{Binder, Budget, Exhausted, Fuel, Term};
use elfin_syntax::{FlatBinder, Span, Symbol, TermTokens};
use elfin_unify::AnnotatedSignature;

use self::collect::Collection;
use self::read::{Reader, Syntax};
use self::value::{NAMELESS, Name, TYPE, Value};
use self::write::Writing;
use crate::abstraction::Generalized;
use crate::approx::Shapes;
use crate::{Destination, Reconstruction};

/// The steps that an attempt may take, for each byte of the declaration and besides.
const STEPS_PER_BYTE: u64 = 32;
const LEAST_STEPS: u64 = 4096;

/// A term that needs more stack than this is none that people write.
const STACK_BYTES: usize = 96 << 10;

/// An attempt gets at most one part in this many of a job's stack. In WebAssembly its frames lie
/// mostly on the browser's own stack, which fuel cannot measure.
const STACK_SHARE: usize = 32;

/// The terms of a declaration.
#[derive(Clone, Copy)]
pub(crate) enum Terms<'s> {
    /// `{x⃗:A⃗} B`, where a `B` that is missing is `type`.
    Telescope(&'s [FlatBinder], Option<TermTokens>),
    /// `A`, `M` or both, as in `c : A = M`.
    Judgement { classifier: Option<TermTokens>, body: Option<TermTokens> },
}

/// The same, once they have been read.
struct Written<'a> {
    classifier: Option<Syntax<'a>>,
    body: Option<Syntax<'a>>,
    /// The names of the free variables, by number.
    frees: &'a [Symbol],
    /// The number of terms that are omitted.
    omitted: u32,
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
    budget: Budget,
    source: &'s Written<'a>,
    /// The approximate types, once one has been asked for.
    shapes: Option<Shapes<'a>>,
    /// The most layers in any abbreviation that is mentioned, itself included.
    layers: u32,
    context: Context<'a>,
    /// The types of the written binders of the context, by name.
    written: ScratchVec<'a, Value<'a>>,
    /// Each free variable that has been met, as a bare head and with its type.
    frees: &'a mut [Option<(Value<'a>, Value<'a>)>],
    /// By number. The first numbers are those of the free variables, which are never solved.
    holes: ScratchVec<'a, Hole<'a>>,
    /// The holes from the first to the last of those in parts that the result may not have.
    discarded: Range<u32>,
    /// Whether holes are held rigid, which turns unification into a test for equality.
    is_frozen: bool,
    /// The equations that are not patterns yet.
    postponed: Vec<(Value<'a>, Value<'a>)>,
    /// How many holes have been solved since those were last tried.
    solved: usize,
    /// What the loose indices of a term of the signature stand for, the last being 0.
    env: ScratchVec<'a, Value<'a>>,
    /// The pairs of the substitutions that are being carried out, the innermost last.
    pairs: ScratchVec<'a, (Name, Value<'a>)>,
}

impl<'a> Reconstruction<'a> {
    /// Tries the short way. It also gives the [`parts`](crate::Explicit::parts) of a classifier.
    pub(crate) fn eagerly<'t>(
        &self,
        terms: Terms<'_>,
        store: Destination<'_, 't>,
    ) -> Option<(Generalized<'t>, &'t [Span])> {
        let whole = self.eager.filter(|_| self.scope.signature.theory().is_none())?;
        let warranted = LEAST_STEPS + STEPS_PER_BYTE * self.span.range().len() as u64;
        let budget = Budget {
            steps: warranted.min(whole.steps / 4),
            stack_bytes: STACK_BYTES.min(whole.stack_bytes / STACK_SHARE),
        };
        let (written, parts) = self.read(terms, &Fuel::new(budget))?;
        let generalized = Eager::new(self, &written, budget).declaration(store)?;
        Some((generalized, store.arena.0.alloc_slice_copy(parts)))
    }

    #[inline(never)]
    fn read(&self, terms: Terms<'_>, fuel: &Fuel) -> Option<(Written<'a>, &'a [Span])> {
        let mut reader = Reader::new(self, fuel);
        let (mut classifier, mut body, mut parts) = (None, None, &[][..]);
        match terms {
            Terms::Telescope(binders, target) => {
                classifier = Some(reader.telescope(binders, target)?);
            }
            Terms::Judgement { classifier: written, body: value } => {
                if let Some(tokens) = written {
                    let syntax = reader.read(tokens)?;
                    (classifier, parts) = (Some(syntax), reader.parts(syntax, tokens));
                }
                if let Some(tokens) = value {
                    body = Some(reader.read(tokens)?);
                }
            }
        }
        Some((
            Written {
                classifier,
                body,
                frees: reader.frees.into_bump_slice(),
                omitted: reader.omitted,
            },
            parts,
        ))
    }
}

impl<'s, 'a> Eager<'s, 'a> {
    #[inline(always)]
    fn new(job: &Reconstruction<'a>, source: &'s Written<'a>, budget: Budget) -> Self {
        let arena = job.arena.0;
        let mut holes = ScratchVec::with_capacity_in(16 + 4 * source.frees.len(), arena);
        let (context, declared) = (Context::default(), HoleType::Given(&TYPE));
        holes.resize(source.frees.len(), Hole { solution: None, context, declared });
        Self {
            signature: job.scope.signature,
            arena,
            fuel: Fuel::new(budget),
            budget,
            source,
            shapes: None,
            layers: 0,
            context,
            written: ScratchVec::with_capacity_in(16, arena),
            frees: arena.alloc_slice_fill_copy(source.frees.len(), None),
            holes,
            discarded: 0..0,
            is_frozen: false,
            postponed: Vec::new(),
            solved: 0,
            env: ScratchVec::with_capacity_in(96, arena),
            pairs: ScratchVec::with_capacity_in(16, arena),
        }
    }

    fn declaration<'t>(&mut self, store: Destination<'_, 't>) -> Option<Generalized<'t>> {
        let (classifier, body) = match (&self.source.classifier, &self.source.body) {
            (Some(classifier), None) => (self.classifier(classifier)?, None),
            (Some(classifier), Some(body)) => {
                let classifier = self.classifier(classifier)?;
                (classifier, Some(self.check(body, classifier)?))
            }
            (None, body) => self.infer(body.as_ref()?).map(|it| (it.1, Some(it.0)))?,
        };
        if !self.wake() || !self.postponed.is_empty() {
            return None;
        }
        let mut collection = Collection::new(self);
        collection.collect(classifier)?;
        body.into_iter().try_for_each(|body| collection.collect(body))?;
        collection.check_discarded()?;
        Writing::new(collection, store.writer()).generalize(classifier, body)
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
