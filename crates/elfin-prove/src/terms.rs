//! Quick looks at normal terms, which spare the solver most of the equations that would fail.

use elfin_kernel::{Arena, Binder, ConstId, Free, Head, Hole, Index, Shape, Term};
use elfin_totality::quantifiers;
use elfin_unify::{AnnotatedSignature, Solver};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// What a clause writes as a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// A variable of a case.
    Hole(Hole),
    /// An output of a call whose inputs were chosen after it.
    Free(Free),
    /// The parameter in this place of the instance of a block that the hole stands for.
    Parameter(u32, Hole),
}

/// Variables in the order of their first occurrences.
pub type Variables = IndexSet<Variable, FxBuildHasher>;

impl Variable {
    /// The hole that it is, if it is one.
    pub fn hole(self) -> Option<Hole> {
        if let Self::Hole(hole) = self { Some(hole) } else { None }
    }

    /// The variable at the head of a normal term, below its abstractions.
    pub fn at_head(term: Term<'_>) -> Option<Self> {
        match body(term).shape() {
            Shape::Root(Head::Hole(hole), _) => Some(Self::Hole(hole)),
            Shape::Root(Head::Free(free), _) => Some(Self::Free(free)),
            Shape::Root(Head::Projection(place), args) => match args.get(1)?.shape() {
                Shape::Root(Head::Hole(instance), _) => Some(Self::Parameter(place.0, instance)),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Which arguments of constants and parameters a traversal enters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those that a clause shows.
    Written,
    All,
}

/// Adds the variables of a normal term or type to `found`.
pub fn add_variables(solver: &Solver<'_>, term: Term<'_>, reach: Reach, found: &mut Variables) {
    if !(term.has_hole() || term.has_free()) || !solver.fuel.tick() {
        return;
    }
    match term.shape() {
        Shape::Type => {}
        Shape::Pi(_, domain, rest) => {
            add_variables(solver, domain, reach, found);
            add_variables(solver, rest, reach, found);
        }
        Shape::Lam(_, body) => add_variables(solver, body, reach, found),
        Shape::Root(head, args) => {
            found.extend(Variable::at_head(term));
            let hidden = match (head, reach) {
                (Head::Const(id), Reach::Written) => solver.signature[id].implicit as usize,
                (Head::Projection(_), Reach::Written) => args.len(),
                (Head::Projection(_), Reach::All) => 2,
                _ => 0,
            };
            args.iter().skip(hidden).for_each(|&arg| add_variables(solver, arg, reach, found));
        }
    }
}

/// The variables of some normal terms.
pub fn variables<'a>(
    solver: &Solver<'_>,
    terms: impl IntoIterator<Item = Term<'a>>,
    reach: Reach,
) -> Variables {
    let mut found = Variables::default();
    terms.into_iter().for_each(|term| add_variables(solver, term, reach, &mut found));
    found
}

/// `M`, for `[x⃗] M`.
pub fn body(mut term: Term<'_>) -> Term<'_> {
    while let Shape::Lam(_, inner) = term.shape() {
        term = inner;
    }
    term
}

/// `[x⃗] X x⃗`, for a hole that takes `arity` arguments.
pub fn expanded(arena: Arena<'_>, hole: Hole, arity: usize) -> Term<'_> {
    let args = arena.terms(arity, |at| arena.bound((arity - 1 - at) as u32));
    (0..arity).fold(arena.root(Head::Hole(hole), args), |it, _| arena.lam(Binder::ANONYMOUS, it))
}

/// Whether a family has indices, so that its terms are derivations.
pub fn is_judgement(signature: &AnnotatedSignature<'_>, family: ConstId) -> bool {
    quantifiers(signature[family].classifier).0 > 0
}

/// Compares the conclusion of a rule with a goal, by their rigid heads alone.
#[derive(Clone, Copy)]
pub struct Matcher<'m, 'a> {
    pub solver: &'m Solver<'a>,
    /// The holes numbered below this are rigid.
    pub rigid: u32,
    /// Bit `i` is set if the loose index `i` of the conclusion stands for a new rigid variable, as
    /// the output of a lemma does. The other loose indices stand for anything.
    pub fresh: u64,
}

impl Matcher<'_, '_> {
    /// False only if no instance of `pattern` is an instance of `goal`.
    #[inline]
    pub fn may_match(self, pattern: Term<'_>, goal: Term<'_>) -> bool {
        self.compare(pattern, goal, 0)
    }

    /// Whether the head of a term may turn into any other.
    #[inline]
    pub fn is_flexible(self, head: Head) -> bool {
        match head {
            Head::Hole(hole) => hole.0 >= self.rigid,
            Head::Const(id) => {
                let signature = self.solver.signature;
                signature.unfolding(id).is_some() || signature.is_operator(head)
            }
            _ => false,
        }
    }

    fn compare(self, pattern: Term<'_>, goal: Term<'_>, depth: u32) -> bool {
        match (pattern.shape(), goal.shape()) {
            _ if !self.solver.fuel.tick() => false,
            (Shape::Lam(_, left), Shape::Lam(_, right)) => self.compare(left, right, depth + 1),
            (Shape::Root(head, left), Shape::Root(other, right)) => match head {
                Head::Bound(Index(index)) if index >= depth => {
                    self.fresh.checked_shr(index - depth).unwrap_or(0) & 1 == 0
                        || self.is_flexible(other)
                }
                _ if self.is_flexible(head) || self.is_flexible(other) => true,
                Head::Bound(_) | Head::Param(_) => matches!(other, Head::Bound(_) | Head::Param(_)),
                _ => {
                    head == other
                        && left.iter().zip(right).all(|(&l, &r)| self.compare(l, r, depth))
                }
            },
            _ => true,
        }
    }
}

/// The same normal type, with each leading binder marked dependent only if its variable occurs.
pub fn with_arrows<'a>(solver: &Solver<'a>, classifier: Term<'a>) -> Term<'a> {
    match classifier.shape() {
        Shape::Pi(binder, domain, rest) if solver.fuel.tick() => {
            let binder = binder.with_dependent(mentions(solver, rest, 0));
            solver.arena.pi(binder, domain, with_arrows(solver, rest))
        }
        _ => classifier,
    }
}

/// Whether a loose index occurs in a normal term.
fn mentions(solver: &Solver<'_>, term: Term<'_>, index: u32) -> bool {
    match term.shape() {
        _ if term.loose() <= index || !solver.fuel.tick() => false,
        Shape::Type => false,
        Shape::Pi(_, domain, rest) => {
            mentions(solver, domain, index) || mentions(solver, rest, index + 1)
        }
        Shape::Lam(_, body) => mentions(solver, body, index + 1),
        Shape::Root(head, args) => {
            head == Head::Bound(Index(index)) || args.iter().any(|&it| mentions(solver, it, index))
        }
    }
}
