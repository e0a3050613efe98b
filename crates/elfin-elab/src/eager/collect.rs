//! Finds the unknowns of a normal form, in the [order](crate::abstraction) of their quantifiers.
//!
//! This is also the occurs check, for all holes at once: no solution may lead back to its hole.

use bumpalo::collections::Vec as ScratchVec;
use elfin_kernel::Binder;

use super::Eager;
use super::value::{Form, Kind, Value, are_same};
use crate::resolve::binder;

/// How far a hole or a free variable has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Unseen,
    /// Its type or its solution is being searched.
    Open,
    /// Its solution has been searched.
    Solved,
    /// It is the unknown in this place among the quantifiers, which takes arguments. Or it stands
    /// for that, applied to all but the first few of its own.
    Function {
        place: u32,
        unused: u8,
    },
    /// It is, or stands for, the unknown in this place, which takes none.
    Atom(u32),
}

/// The unknowns that have been found.
pub(super) struct Collection<'e, 's, 'a> {
    pub eager: &'e mut Eager<'s, 'a>,
    /// By the number of a free variable or a hole.
    pub progress: &'a mut [Progress],
    /// The name and the type of each.
    pub quantifiers: ScratchVec<'a, (Binder, Value<'a>)>,
}

impl<'e, 's, 'a> Collection<'e, 's, 'a> {
    #[inline]
    pub fn new(eager: &'e mut Eager<'s, 'a>) -> Self {
        Self {
            progress: eager.arena.alloc_slice_fill_copy(eager.holes.len(), Progress::Unseen),
            quantifiers: ScratchVec::with_capacity_in(eager.frees.len() + 16, eager.arena),
            eager,
        }
    }

    /// Fails if there is a cycle in a part that is not kept, such as an ascription.
    pub fn check_discarded(&mut self) -> Option<()> {
        let kept = self.quantifiers.len();
        for hole in self.eager.discarded.clone() {
            if self.eager.holes[hole as usize].solution.is_some() {
                self.visit(hole)?;
            }
        }
        self.quantifiers.truncate(kept);
        Some(())
    }

    /// Adds the unknowns of a term. Fails at a cycle among the solutions, or among the types.
    #[inline(always)]
    pub fn collect(&mut self, value: Value<'a>) -> Option<()> {
        match value.form {
            Form::Root(Kind::Variable | Kind::Const, _, []) => Some(()),
            Form::Root(Kind::Free | Kind::Hole, unknown, []) => self.visit(unknown),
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
                Form::Root(Kind::Free | Kind::Hole, unknown, args)
                    if args.iter().all(|it| it.as_variable().is_some()) =>
                {
                    return self.visit(unknown);
                }
                Form::Root(Kind::Hole, hole, args) => {
                    let Some((variables, body)) = self.eager.holes[hole as usize].solution else {
                        self.visit(hole)?;
                        return args.iter().rev().try_for_each(|arg| self.collect(arg));
                    };
                    self.eager.instantiate(body, variables, args)
                }
                Form::Root(kind, number, args) => {
                    if kind == Kind::Free {
                        self.visit(number)?;
                    }
                    for arg in args {
                        self.collect(arg)?;
                    }
                    return Some(());
                }
            };
        }
        None
    }

    #[inline(always)]
    fn visit(&mut self, unknown: u32) -> Option<()> {
        match self.progress[unknown as usize] {
            Progress::Unseen => self.visit_new(unknown as usize),
            Progress::Open => None,
            _ => Some(()),
        }
    }

    /// It also shortens a chain of solutions, for the writing that follows.
    fn visit_new(&mut self, unknown: usize) -> Option<()> {
        self.progress[unknown] = Progress::Open;
        let Some((variables, body)) = self.eager.holes[unknown].solution else {
            return self.place(unknown);
        };
        let body = self.eager.head_normal(body);
        self.eager.holes[unknown].solution = Some((variables, body));
        self.progress[unknown] = match body.form {
            Form::Root(Kind::Free | Kind::Hole, atom, []) => {
                self.visit(atom).map(|()| self.progress[atom as usize])?
            }
            Form::Root(Kind::Free | Kind::Hole, function, args)
                if args.len() <= variables.len()
                    && are_same(&variables[variables.len() - args.len()..], args) =>
            {
                let unused = variables.len() - args.len();
                self.visit(function)?;
                let Progress::Function { place, .. } = self.progress[function as usize] else {
                    return None;
                };
                Progress::Function { place, unused: unused as u8 }
            }
            _ => self.search(body).map(|()| Progress::Solved)?,
        };
        Some(())
    }

    /// Adds a quantifier, after those of its type.
    #[inline(never)]
    fn place(&mut self, unknown: usize) -> Option<()> {
        let (name, classifier) = match self.eager.source.frees.get(unknown) {
            Some(&name) => (Some(name), self.eager.frees[unknown]?.1),
            None => (None, self.hole_type(unknown as u32)?),
        };
        self.collect(classifier)?;
        let place = self.quantifiers.len() as u32;
        self.quantifiers.push((binder(name), classifier));
        let is_function = self.eager.is_function(classifier);
        self.progress[unknown] = if is_function {
            Progress::Function { place, unused: 0 }
        } else {
            Progress::Atom(place)
        };
        Some(())
    }

    /// An argument that is a function would have to be η-expanded, which the general way does.
    fn hole_type(&mut self, hole: u32) -> Option<Value<'a>> {
        let classifier = self.eager.raised_type(hole)?;
        let is_simple = classifier.domains().all(|domain| !self.eager.is_function(domain));
        self.eager.arity(classifier).filter(|_| is_simple).map(|_| classifier)
    }
}
