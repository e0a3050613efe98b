//! The order of induction: the height of a canonical term.
//!
//! For a rank `r`, the *height* of a term is the most heads of families of rank `r` on any path
//! through it. A proper subterm of a term of rank `r` is lower. Two substitutions leave it as it
//! is: a parameter or a local for a bound variable, and anything for a variable of a lower rank.
//! So `E x` is lower than `lam E`, and so is `E T` where no term can occur in the type `T`.
//!
//! The height of a term with variables is the maximum of some sums `height(U) + n`, for its
//! flexible subterms `U`. Those are compared as numbers.

use std::cmp::Ordering;

use elfin_kernel::{Closure, Head, Param, Spine, Term, View};

use crate::context::{Bound, Measured};
use crate::subordination::Rank;
use crate::{Context, Given, Relation};

impl<'a> From<Given<'a>> for Measured<'a> {
    fn from(Given { term, classifier }: Given<'a>) -> Self {
        Self { term, classifier: classifier.term }
    }
}

impl<'a> Bound<'a> {
    pub fn new(low: Measured<'a>, relation: Relation, high: Measured<'a>) -> Self {
        Self { low, gap: i64::from(relation == Relation::Lower), high }
    }
}

/// The maximum of `height(U) + n` over the pairs `(U, n)`. `U` numbers a flexible subterm, and
/// the number [`NOTHING`] stands for a height of 0.
type Height = Vec<(usize, i64)>;

const NOTHING: usize = 0;

impl<'a> Context<'a> {
    /// Whether `bound` holds in every instance of the goal.
    pub(crate) fn entails(&self, Bound { low, gap, high }: Bound<'a>) -> bool {
        self.margin(low, high).is_some_and(|margin| margin >= gap)
    }

    /// Compares the measure of a call with that of the goal: lexicographically, and each term by
    /// its rank and then its height. `Equal` means no greater, and `Greater` that nothing is known.
    pub(crate) fn compare(&self, call: &[Measured<'a>], goal: &[Measured<'a>]) -> Ordering {
        let compare = |(&low, &high): (&Measured<'a>, &Measured<'a>)| {
            let ranks = self.basis.rank(low.classifier).zip(self.basis.rank(high.classifier));
            let heights = || self.margin(low, high).map_or(Ordering::Greater, |it| 0.cmp(&it));
            ranks.map_or(Ordering::Greater, |(low, high)| low.cmp(&high).then_with(heights))
        };
        let decisive = call.iter().zip(goal).map(compare).find(|it| it.is_ne());
        if call.len() == goal.len() {
            decisive.unwrap_or(Ordering::Equal)
        } else {
            Ordering::Greater
        }
    }

    /// A number `n` with `height(low) + n ≤ height(high)` in every instance, if one is known.
    fn margin(&self, low: Measured<'a>, high: Measured<'a>) -> Option<i64> {
        let rank = self.basis.rank(low.classifier)?;
        let mut heights = Heights { context: self, rank, locals: Vec::new(), flexible: Vec::new() };
        let mut bounds = Vec::new();
        for bound in
            self.bounds.iter().filter(|it| self.basis.rank(it.low.classifier) == Some(rank))
        {
            bounds.push((heights.of(bound.low)?, bound.gap, heights.of(bound.high)?));
        }
        let (low, high) = (heights.of(low)?, heights.of(high)?);
        let size: usize = bounds.iter().map(|(low, _, high)| low.len() + high.len()).sum();
        let margin = |low: &Height, high: &Height| {
            self.fuel.spend(bounds.len() * size);
            self.fuel.tick().then(|| margin(low, high, &bounds, heights.flexible.len() + 1))?
        };
        // A bound that contradicts the others leaves the goal with no instance.
        let is_absurd = |(low, gap, high): &(Height, i64, Height)| {
            margin(high, low).is_some_and(|it| it + gap > 0)
        };
        if bounds.iter().any(is_absurd) { Some(i64::MAX) } else { margin(&low, &high) }
    }
}

/// A number `n` with `low + n ≤ high`, given that `bounds` hold of `count` unknown heights.
fn margin(
    low: &Height,
    high: &Height,
    bounds: &[(Height, i64, Height)],
    count: usize,
) -> Option<i64> {
    // Invariant: `height(U) + n ≤ high` wherever `room[U]` is `Some(n)`.
    let mut room = vec![None; count];
    let room_for = |room: &[Option<i64>], height: &Height| {
        height.iter().map(|&(unknown, n)| Some(room[unknown]? - n)).min().flatten()
    };
    let fits = |room: &mut [Option<i64>], height: &Height, spare: i64| {
        for &(unknown, n) in height {
            room[unknown] = room[unknown].max(Some(n + spare));
        }
    };
    fits(&mut room, high, 0);
    // A chain of bounds that uses each at most once is found within so many rounds.
    for _ in bounds {
        for (low, gap, high) in bounds {
            if let Some(spare) = room_for(&room, high) {
                fits(&mut room, low, spare + gap);
            }
        }
    }
    room_for(&room, low)
}

/// Finds the heights of some terms in one rank.
struct Heights<'c, 'a> {
    context: &'c Context<'a>,
    rank: Rank,
    /// By level, each binder that was opened: its type, and whether it is within an argument of a
    /// flexible variable, whose value may replace it with any term.
    locals: Vec<(Term<'a>, bool)>,
    /// The flexible subterms, numbered from 1.
    flexible: Vec<(Head, Spine<'a>)>,
}

impl<'a> Heights<'_, 'a> {
    /// `None` if the fuel has run out.
    fn of(&mut self, Measured { term, classifier }: Measured<'a>) -> Option<Height> {
        let mut height = Vec::with_capacity(32);
        height.push((NOTHING, 0));
        self.add(term, classifier, 0, &mut height)?;
        // Only the greatest sum of each unknown matters.
        height.sort_unstable_by(|a, b| b.cmp(a));
        height.dedup_by_key(|it| it.0);
        Some(height)
    }

    /// Adds to `height` that of a subterm, which is `above` below the top.
    fn add(
        &mut self,
        term: Closure<'a>,
        of: Term<'a>,
        above: i64,
        height: &mut Height,
    ) -> Option<()> {
        let basis = self.context.basis;
        let counted = match basis.rank(of)?.cmp(&self.rank) {
            Ordering::Less => return Some(()),
            Ordering::Equal => above + 1,
            Ordering::Greater => above,
        };
        height.push((NOTHING, counted));
        let locals = self.open(of, false);
        let (head, arguments) = self.root(term, locals)?;
        if self.context.flexible(head).is_none() {
            let mut typed = arguments.iter().zip(basis.domains(self.type_of(head)?));
            return typed.try_for_each(|(argument, of)| self.add(argument, of, counted, height));
        }
        let mut known = 0..self.flexible.len();
        let same = known.find(|&it| self.alike_roots(self.flexible[it], (head, arguments)));
        let number = same.unwrap_or_else(|| {
            self.flexible.push((head, arguments));
            self.flexible.len() - 1
        });
        height.push((number + 1, above));
        Some(())
    }

    /// A new local for each argument that a term of type `classifier` takes.
    fn open(&mut self, classifier: Term<'a>, is_replaceable: bool) -> Spine<'a> {
        let (context, first) = (self.context, self.locals.len());
        self.locals.extend(context.basis.domains(classifier).map(|it| (it, is_replaceable)));
        context.arena.terms(self.locals.len() - first, |at| context.local(first + at)).into()
    }

    fn root(&self, term: Closure<'a>, locals: Spine<'a>) -> Option<(Head, Spine<'a>)> {
        match self.context.expose(term.apply(self.context.arena, locals)).view() {
            View::Root(head, arguments) => Some((head, arguments)),
            _ => None,
        }
    }

    fn type_of(&self, head: Head) -> Option<Term<'a>> {
        match head {
            Head::Const(id) => Some(self.context.signature().get(id)?.classifier),
            Head::Free(variable) => Some(self.context.type_of(variable).term),
            Head::Param(Param(level)) => Some(self.locals.get(level as usize)?.0),
            _ => None,
        }
    }

    /// Whether two applications differ only in parameters of one simple type, and in subterms of a
    /// lower rank. Their instances then have one shape in this rank, wherever they are substituted.
    fn alike_roots(&mut self, left: (Head, Spine<'a>), right: (Head, Spine<'a>)) -> bool {
        let Some((ours, theirs)) = self.type_of(left.0).zip(self.type_of(right.0)) else {
            return false;
        };
        let are_parameters = self.is_parameter(left.0) && self.is_parameter(right.0);
        let mut typed = left.1.iter().zip(right.1.iter()).zip(self.context.basis.domains(ours));
        (left.0 == right.0 || are_parameters && self.same_simple_type(ours, theirs))
            && typed.all(|((left, right), classifier)| self.alike(left, right, classifier))
    }

    fn alike(&mut self, left: Closure<'a>, right: Closure<'a>, classifier: Term<'a>) -> bool {
        if self.context.basis.rank(classifier).is_some_and(|rank| rank < self.rank) {
            return true;
        }
        let locals = self.open(classifier, true);
        let roots = self.root(left, locals).zip(self.root(right, locals));
        roots.is_some_and(|(left, right)| self.alike_roots(left, right))
    }

    /// Whether `head` is a variable that nothing will replace.
    fn is_parameter(&self, head: Head) -> bool {
        match head {
            Head::Param(Param(level)) => self.locals.get(level as usize).is_some_and(|it| !it.1),
            _ => self.context.parameter(head).is_some(),
        }
    }

    /// Whether two types are the same but for their indices.
    fn same_simple_type(&self, left: Term<'a>, right: Term<'a>) -> bool {
        let (basis, signature) = (self.context.basis, self.context.signature());
        self.context.fuel.tick()
            && signature.target_family(left) == signature.target_family(right)
            && basis.domains(left).count() == basis.domains(right).count()
            && basis
                .domains(left)
                .zip(basis.domains(right))
                .all(|(l, r)| self.same_simple_type(l, r))
    }
}
