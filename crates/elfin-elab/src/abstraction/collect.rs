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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn collect(&mut self, closure: Closure<'a>) -> Found {
        let closure = closure.resolve();
        match closure.term.shape() {
            Shape::Root(Head::Free(free), []) => self.place(Unknown::Free(free)),
            Shape::Root(Head::Bound(_) | Head::Param(_) | Head::Local(_), []) => Ok(()),
            Shape::Root(head, terms)
                if self.is_placed(head)
                    && terms.len() <= 4
                    && terms.iter().all(|it| is_variable(it.under(closure.env))) =>
            {
                Ok(())
            }
            _ if closure.term.is_closed() && !self.rehearses => Ok(()),
            _ => self.search(closure),
        }
    }

    /// Whether `head` is an unknown that has been seen to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_placed(&self, head: Head) -> bool {
        match head {
            Head::Hole(hole) => matches!(self.holes[hole.0 as usize], Progress::Placed(_)),
            Head::Free(free) => matches!(self.frees[free.0 as usize], Progress::Placed(_)),
            _ => false,
        }
    }

    /// Does what [`Self::collect`] does, for a term that takes more than a glance.
    fn search(&mut self, closure: Closure<'a>) -> Found {
        let fuel = self.solver.fuel;
        let closure = closure.reduce(self.solver.arena, fuel);
        let term = closure.term;
        let may_have_unknowns =
            term.has_hole() || term.has_free() || term.loose() > 0 && !closure.env.is_id();
        if !may_have_unknowns && (!self.rehearses || self.stored(term).is_some()) {
            return Ok(());
        }
        if self.searched.is_awake(fuel) {
            self.search_once(closure)
        } else {
            self.collect_shape(closure)
        }
    }

    #[inline(never)]
    fn search_once(&mut self, closure: Closure<'a>) -> Found {
        let fuel = self.solver.fuel;
        let (work, began) = (Identity::default().term(closure), fuel.used());
        if self.searched.recall(&work).is_none() {
            self.collect_shape(closure)?;
            self.searched.keep(work, (), began, fuel);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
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
                    self.collect_all(args.iter().rev())
                }
                // Variables for arguments neither add an unknown nor take one away.
                Some(solution) if args.iter().all(is_variable) => {
                    if self.holes[hole.0 as usize] == Progress::Unseen {
                        self.search(solution.into())?;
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
                self.collect_all(args.iter())
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn collect_all(&mut self, args: impl ExactSizeIterator<Item = Closure<'a>>) -> Found {
        self.solver.fuel.spend(args.len());
        for arg in args {
            self.collect(arg)?;
        }
        Ok(())
    }

    fn collect_reduct(&mut self, root: Closure<'a>) -> Found {
        self.solver.step(root).map_or(Ok(()), |reduct| self.search(reduct))
    }

    /// The body of a binder. Those of the abstractions straight after it are entered too.
    #[inline]
    fn collect_body(&mut self, mut body: Closure<'a>) -> Found {
        let mut count = 1;
        while let View::Lam(_, inner) = body.view() {
            (body, count) = (inner, count + 1);
        }
        self.solver.fuel.spend(count as usize);
        if !body.env.is_id() {
            body = body
                .instantiate_all(self.solver.arena, self.solver.locals(Depth::ZERO, count).into());
        }
        self.collect(body)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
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

#[cfg_attr(not(debug_assertions), inline(always))]
fn is_variable(closure: Closure<'_>) -> bool {
    matches!(
        closure.resolve().term.shape(),
        Shape::Root(Head::Bound(_) | Head::Param(_) | Head::Local(_), [])
    )
}
