//! Finds the unknowns of a normal form, in the order in which Twelf quantifies them.
//!
//! That is the order of first occurrence, with each unknown after those of its type. The arguments
//! of a hole count from the right. Users' `%mode` declarations depend on this order.

use elfin_kernel::{Binder, Closure, Head, Identity, Local, Shape, Term, View};
use elfin_unify::Depth;

use super::{Abstraction, Circular, Progress, Quantifier, Unknown};

type Found = Result<(), Circular>;

impl<'a> Abstraction<'_, 'a, '_> {
    /// Adds a quantifier for each unknown in the normal form of `closure`.
    ///
    /// Which variable is which does not matter here, so a loose index may stand for itself.
    #[inline]
    pub fn collect(&mut self, closure: Closure<'a>) -> Found {
        let fuel = self.solver.fuel;
        let closure = closure.reduce(self.solver.arena, fuel);
        let term = closure.term;
        let may_have_unknowns =
            term.has_hole() || term.has_free() || term.loose() > 0 && !closure.env.is_id();
        if !may_have_unknowns && (!self.rehearses || self.stored(term).is_some()) {
            return Ok(());
        }
        if !self.searched.is_awake(fuel) {
            return self.collect_shape(closure);
        }
        let (work, began) = (Identity::default().term(closure), fuel.used());
        if self.searched.recall(&work).is_none() {
            self.collect_shape(closure)?;
            self.searched.keep(work, (), began, fuel);
        }
        Ok(())
    }

    fn collect_shape(&mut self, closure: Closure<'a>) -> Found {
        match closure.view() {
            View::Type => Ok(()),
            View::Pi(_, domain, body) => {
                self.collect(domain)?;
                self.collect_body(body)
            }
            View::Lam(_, body) => self.collect_body(body),
            View::Root(Head::Hole(hole), args) => match self.solver.solution(hole) {
                None => {
                    self.place(Unknown::Hole(hole))?;
                    args.iter().rev().try_for_each(|arg| self.collect(arg))
                }
                // Variables for arguments neither add an unknown nor take one away.
                Some(solution) if args.iter().all(is_variable) => {
                    if self.holes[hole.0 as usize] == Progress::Unseen {
                        self.collect(solution.into())?;
                        self.holes[hole.0 as usize] = Progress::Placed(Local(0));
                    }
                    Ok(())
                }
                Some(_) => self.collect_reduct(closure),
            },
            View::Root(Head::Const(id), _) if self.expands(id) => self.collect_reduct(closure),
            View::Root(head, args) => {
                if let Head::Free(free) = head {
                    self.place(Unknown::Free(free))?;
                }
                args.iter().try_for_each(|arg| self.collect(arg))
            }
        }
    }

    fn collect_reduct(&mut self, root: Closure<'a>) -> Found {
        self.solver.step(root).map_or(Ok(()), |reduct| self.collect(reduct))
    }

    #[inline]
    fn collect_body(&mut self, body: Closure<'a>) -> Found {
        self.collect(if body.env.is_id() { body } else { self.solver.open(body, Depth::ZERO) })
    }

    #[inline]
    fn place(&mut self, unknown: Unknown) -> Found {
        match *self.progress(unknown) {
            Progress::Placed(_) => Ok(()),
            Progress::Open => Err(Circular(unknown)),
            Progress::Unseen => self.place_new(unknown),
        }
    }

    fn place_new(&mut self, unknown: Unknown) -> Found {
        *self.progress(unknown) = Progress::Open;
        let (binder, classifier) = match unknown {
            Unknown::Free(free) => {
                let variable = self.solver.free(free);
                (variable.binder, variable.classifier.unwrap_or(Term::TYPE.into()))
            }
            Unknown::Hole(hole) => match self.solver.hole_type(hole) {
                ([], classifier) => (Binder::ANONYMOUS, classifier),
                _ => (Binder::ANONYMOUS, self.solver.raised_type(hole).into()),
            },
        };
        self.collect(classifier)?;
        *self.progress(unknown) = Progress::Placed(Local(self.quantifiers.len() as u32));
        self.quantifiers.push(Quantifier { unknown, binder, classifier });
        Ok(())
    }
}

#[inline]
fn is_variable(closure: Closure<'_>) -> bool {
    matches!(
        closure.resolve().term.shape(),
        Shape::Root(Head::Bound(_) | Head::Param(_) | Head::Local(_), [])
    )
}
