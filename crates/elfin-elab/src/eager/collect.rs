//! Finds the unknowns of a normal form, in the [order](crate::abstraction) of their quantifiers.
//!
//! This is also the occurs check, for all holes at once: no solution may lead back to its hole.

use elfin_kernel::Binder;

use super::Eager;
use super::value::{Form, Kind, Value};
use crate::resolve::binder;

/// How far a hole or a free variable has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Unseen,
    /// Its type or its solution is being searched.
    Open,
    /// It has this place among the quantifiers. A solved hole has none, and has been searched.
    Placed(u32),
}

/// The unknowns that have been found.
pub(super) struct Collection<'s, 'a> {
    pub eager: Eager<'s, 'a>,
    pub holes: &'a mut [Progress],
    pub frees: &'a mut [Progress],
    /// The name and the type of each.
    pub quantifiers: Vec<(Binder, Value<'a>)>,
}

impl<'s, 'a> Collection<'s, 'a> {
    /// The unknowns of `terms`, unless there is a cycle in any solution, or among their types.
    pub fn of(eager: Eager<'s, 'a>, terms: impl Iterator<Item = Value<'a>>) -> Option<Self> {
        let arena = eager.arena;
        let mut this = Self {
            holes: arena.alloc_slice_fill_copy(eager.holes.len(), Progress::Unseen),
            frees: arena.alloc_slice_fill_copy(eager.frees.len(), Progress::Unseen),
            quantifiers: Vec::with_capacity(eager.frees.len() + 16),
            eager,
        };
        for term in terms {
            this.collect(term)?;
        }
        // What is left is in a part that is not kept, such as an ascription.
        let kept = this.quantifiers.len();
        for hole in 0..this.holes.len() {
            if this.holes[hole] == Progress::Unseen && this.eager.holes[hole].solution.is_some() {
                this.visit_hole(hole as u32)?;
            }
        }
        this.quantifiers.truncate(kept);
        Some(this)
    }

    #[inline(always)]
    fn collect(&mut self, value: Value<'a>) -> Option<()> {
        match value.form {
            Form::Root(Kind::Variable | Kind::Const, _, []) => Some(()),
            Form::Root(Kind::Free, number, [])
                if matches!(self.frees[number as usize], Progress::Placed(_)) =>
            {
                Some(())
            }
            _ => self.search(value),
        }
    }

    fn search(&mut self, mut value: Value<'a>) -> Option<()> {
        while self.eager.fuel.tick() {
            value = match value.form {
                Form::Type => return Some(()),
                Form::Lam(_, _, body) => body,
                Form::Pi(_, _, domain, codomain) => self.collect(domain).map(|()| codomain)?,
                // Variables for arguments neither add an unknown nor take one away.
                Form::Root(Kind::Hole, hole, args)
                    if args.iter().all(|it| it.as_variable().is_some()) =>
                {
                    return self.visit_hole(hole);
                }
                Form::Root(Kind::Hole, hole, args) => {
                    match self.eager.holes[hole as usize].solution {
                        Some((variables, body)) => self.eager.instantiate(body, variables, args),
                        None => {
                            self.visit_hole(hole)?;
                            return args.iter().rev().try_for_each(|arg| self.collect(arg));
                        }
                    }
                }
                Form::Root(kind, number, args) => {
                    if kind == Kind::Free {
                        self.visit_free(number as usize)?;
                    }
                    return args.iter().try_for_each(|arg| self.collect(arg));
                }
            };
        }
        None
    }

    #[inline(always)]
    fn visit_hole(&mut self, hole: u32) -> Option<()> {
        let number = hole as usize;
        match self.holes[number] {
            Progress::Placed(_) => return Some(()),
            Progress::Open => return None,
            Progress::Unseen => self.holes[number] = Progress::Open,
        }
        self.holes[number] = match self.eager.holes[number].solution {
            Some((_, body)) => self.collect(body).map(|()| Progress::Placed(0))?,
            None => self.place_hole(hole)?,
        };
        Some(())
    }

    /// An argument that is a function would have to be η-expanded, which the general way does.
    #[inline(never)]
    fn place_hole(&mut self, hole: u32) -> Option<Progress> {
        let classifier = self.eager.raised_type(hole);
        let is_simple = classifier.domains().all(|domain| !self.eager.is_function(domain));
        self.eager.arity(classifier).filter(|_| is_simple)?;
        self.place(Binder::ANONYMOUS, classifier)
    }

    #[inline(always)]
    fn visit_free(&mut self, number: usize) -> Option<()> {
        match self.frees[number] {
            Progress::Placed(_) => return Some(()),
            Progress::Open => return None,
            Progress::Unseen => self.frees[number] = Progress::Open,
        }
        let name = binder(Some(self.eager.sketcher.frees[number].0.symbol));
        self.frees[number] = self.place(name, self.eager.frees[number]?.1)?;
        Some(())
    }

    #[inline(never)]
    fn place(&mut self, binder: Binder, classifier: Value<'a>) -> Option<Progress> {
        self.collect(classifier)?;
        self.quantifiers.push((binder, classifier));
        Some(Progress::Placed(self.quantifiers.len() as u32 - 1))
    }
}
