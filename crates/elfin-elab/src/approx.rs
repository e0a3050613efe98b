//! Approximate types: classifiers with their indices erased, and first-order unification on them.
//!
//! This unification never fails. Where two shapes disagree it learns nothing, and the exact pass
//! then meets the same disagreement, with the real types at hand for the message.

use elfin_kernel::{Arena, Fuel, Term};
use elfin_unify::{AnnotatedSignature, PiDomains};

/// The shape of a type or a kind.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Approx<'a> {
    /// That of a known classifier. Erasing it lazily makes the use of a constant free.
    Like(Term<'a>),
    Arrow(&'a [Approx<'a>; 2]),
    Variable(u32),
}

impl Approx<'_> {
    /// The kind `type`.
    pub const TYPE: Self = Self::Like(Term::TYPE);
}

/// What is known of the approximate variables.
pub(crate) struct Shapes<'a> {
    signature: &'a AnnotatedSignature<'a>,
    arena: Arena<'a>,
    fuel: &'a Fuel,
    values: Vec<Option<Approx<'a>>>,
}

impl<'a> Shapes<'a> {
    pub fn new(signature: &'a AnnotatedSignature<'a>, arena: Arena<'a>, fuel: &'a Fuel) -> Self {
        Self { signature, arena, fuel, values: Vec::with_capacity(64) }
    }

    /// The same, with the first `count` variables made.
    pub fn with_variables(
        signature: &'a AnnotatedSignature<'a>,
        arena: Arena<'a>,
        fuel: &'a Fuel,
        count: u32,
    ) -> Self {
        let mut shapes = Self::new(signature, arena, fuel);
        shapes.values.resize(count as usize, None);
        shapes
    }

    #[inline]
    pub fn fresh(&mut self) -> Approx<'a> {
        self.values.push(None);
        Approx::Variable(self.values.len() as u32 - 1)
    }

    #[inline]
    pub fn arrow(&self, domain: Approx<'a>, codomain: Approx<'a>) -> Approx<'a> {
        Approx::Arrow(self.arena.0.alloc([domain, codomain]))
    }

    /// Follows solved variables, and shortens the path for the next time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resolve(&mut self, mut shape: Approx<'a>) -> Approx<'a> {
        while let Approx::Variable(variable) = shape
            && let Some(value) = self.values[variable as usize]
        {
            shape = value;
            if let Approx::Variable(next) = value
                && let Some(further) = self.values[next as usize]
            {
                self.values[variable as usize] = Some(further);
            }
        }
        shape
    }

    /// The domain and codomain of a shape that is, or can become, an arrow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn split(&mut self, shape: Approx<'a>) -> Option<[Approx<'a>; 2]> {
        match self.resolve(shape) {
            Approx::Like(classifier) => {
                let mut domains = PiDomains::new(self.signature, classifier);
                let (_, domain) = domains.next()?;
                Some([Approx::Like(domain), Approx::Like(domains.rest)])
            }
            Approx::Arrow(parts) => Some(*parts),
            Approx::Variable(variable) => {
                let [domain, codomain] = [self.fresh(), self.fresh()];
                self.values[variable as usize] = Some(self.arrow(domain, codomain));
                Some([domain, codomain])
            }
        }
    }

    /// Learns what it can from `left = right`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unify(&mut self, left: Approx<'a>, right: Approx<'a>) {
        match (self.resolve(left), self.resolve(right)) {
            (Approx::Like(_), Approx::Like(_)) => {}
            (Approx::Variable(variable), other) | (other, Approx::Variable(variable)) => {
                if matches!(other, Approx::Like(_)) || !self.occurs(variable, other) {
                    self.values[variable as usize] = Some(other);
                }
            }
            (left, right) => self.unify_arrows(left, right),
        }
    }

    #[inline(never)]
    fn unify_arrows(&mut self, left: Approx<'a>, right: Approx<'a>) {
        if self.fuel.tick()
            && let (Some(left), Some(right)) = (self.split(left), self.split(right))
        {
            self.unify(left[0], right[0]);
            self.unify(left[1], right[1]);
        }
    }

    fn occurs(&mut self, variable: u32, shape: Approx<'a>) -> bool {
        match self.resolve(shape) {
            Approx::Like(_) => false,
            Approx::Variable(other) => other == variable,
            Approx::Arrow(parts) => {
                !self.fuel.tick() || parts.iter().any(|&part| self.occurs(variable, part))
            }
        }
    }
}
