//! The evidence of coverage: the splits that were made, and what covers each case.

use elfin_kernel::{Closure, ConstId, Head, Hole, View};
use elfin_unify::{Depth, Solver};

use super::forced::forced;
use super::variables::carried;
use crate::instance::{LABELS, parameter_place};
use crate::job::Job;

/// Why every instance of a goal is covered. Cases that are impossible are left out.
#[derive(Clone, Copy, Debug)]
pub enum SplitTree<'a> {
    /// The goal is an instance of a clause.
    Covered(Cover),
    /// A variable of the goal is split.
    Split {
        /// A path to it from the arguments of the goal. It is empty if it has no rigid occurrence.
        variable: &'a [Move],
        /// The heads that it may have, with the constructors first and in source order.
        cases: &'a [(CaseHead, SplitTree<'a>)],
    },
    /// Given derivations have their unique outputs equated. Then this is left, unless they clash.
    Unique(Option<&'a SplitTree<'a>>),
}

impl SplitTree<'_> {
    /// What covers each of its leaves, from the left.
    pub fn covers(self) -> impl Iterator<Item = Cover> {
        let mut pending = smallvec::SmallVec::<[_; 16]>::from_elem(self, 1);
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Covered(cover) => return Some(cover),
                    Self::Split { cases, .. } => pending.extend(cases.iter().rev().map(|it| it.1)),
                    Self::Unique(rest) => pending.extend(rest.copied()),
                }
            }
        })
    }
}

/// A clause that covers a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cover {
    /// The head of a constant.
    Constant(ConstId),
    /// The head of the parameter in this place of a block, in an instance that the case has met.
    Assumption(ConstId, usize),
    /// The outputs that a premise has written.
    Premise,
}

/// The head that a variable has in one case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaseHead {
    /// A constructor.
    Constant(ConstId),
    /// The variable's own bound variable in this place.
    Local(usize),
    /// The parameter in this place of a block.
    Parameter(ConstId, usize),
}

/// One step into a term, after its abstractions and with its definitions unfolded.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    /// To an argument, counted from 0.
    Argument(usize),
    /// From a parameter of a block, to one of the variables after `some`.
    Chosen(usize),
}

/// A path to `hole` from one of `arguments`, which come with their positions.
pub fn path_to<'a>(
    job: &Job<'a>,
    solver: &Solver<'a>,
    hole: Hole,
    mut arguments: impl Iterator<Item = (usize, Closure<'a>)>,
) -> &'a [Move] {
    let mut path = bumpalo::collections::Vec::with_capacity_in(4, job.arena.0);
    let found = arguments.find(|it| leads_to(job, solver, it.1, hole, &mut |it| path.push(it)));
    path.extend(found.map(|it| Move::Argument(it.0)));
    path.reverse();
    path.into_bump_slice()
}

/// Whether `hole` is rigid in `term`. If so, `found` is given the way there, from its end.
fn leads_to<'a>(
    job: &Job<'a>,
    solver: &Solver<'a>,
    term: Closure<'a>,
    hole: Hole,
    found: &mut impl FnMut(Move),
) -> bool {
    if term.term.is_closed() {
        return false;
    }
    let (head, args) = match solver.expose(term).view() {
        View::Lam(_, body) => {
            return leads_to(job, solver, solver.open(body, Depth::ZERO), hole, found);
        }
        View::Root(Head::Hole(other), _) => return other == hole,
        View::Root(head, args) => (head, args),
        View::Type | View::Pi(..) => return false,
    };
    let (labels, carried) = parameter_place(head).map_or((0, 0), |_| (LABELS, carried(job, args)));
    let mut positions = forced(job, head).others(args.len()).rev().filter(|&at| at >= labels);
    let Some(at) = positions.find(|&at| leads_to(job, solver, args.at(at), hole, found)) else {
        return false;
    };
    found(if at < carried { Move::Chosen(at - labels) } else { Move::Argument(at - carried) });
    true
}
