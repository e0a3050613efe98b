//! Closures `M[σ]`: the explicit substitutions of λσ, pushed in lazily.
//!
//! A binder is opened by substituting a [`Param`](crate::Param) for its variable, so the terms in
//! a substitution have no loose indices of their own and λσ's shift never arises. That leaves
//! `id`, cons and composition, and one frame holds all three: `(M₁ … Mₙ)[τ] · σ`. Passing a whole
//! spine therefore costs one frame, whatever its length.

use crate::{Arena, Binder, Fuel, Head, Index, Shape, Term};

/// An explicit substitution for the loose indices of a term.
#[derive(Clone, Copy, Debug, Default)]
pub struct Subst<'a>(Option<&'a Frame<'a>>);

/// `terms[env] · rest`, where the last of `terms` is index 0.
#[derive(Debug)]
struct Frame<'a> {
    terms: &'a [Term<'a>],
    env: Subst<'a>,
    rest: Subst<'a>,
    /// A frame further down, placed as in Myers' random-access stack, for lookup in `O(log n)`.
    jump: Subst<'a>,
    /// The number of terms here and below.
    len: u32,
    /// The number of frames here and below.
    height: u32,
}

impl<'a> Subst<'a> {
    /// The identity.
    pub const ID: Self = Self(None);

    /// `spine · self`: the last argument replaces index 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extend(self, arena: Arena<'a>, spine: Spine<'a>) -> Self {
        if spine.is_empty() {
            return self;
        }
        let (mut jump, mut len, mut height) = (self, spine.len() as u32, 1);
        if let Some(below) = self.0 {
            len += below.len;
            height += below.height;
            if let Some(far) = below.jump.0
                && below.height - far.height == far.height - far.jump.0.map_or(0, |f| f.height)
            {
                jump = far.jump;
            }
        }
        let Spine { terms, env } = spine;
        Self(Some(arena.0.alloc(Frame { terms, env, rest: self, jump, len, height })))
    }

    /// `value · self`.
    #[inline]
    pub fn push(self, arena: Arena<'a>, value: Closure<'a>) -> Self {
        let terms = std::slice::from_ref(arena.0.alloc(value.term));
        self.extend(arena, Spine { terms, env: value.env })
    }

    /// What replaces `index`, or `None` where the substitution does not reach that far.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(self, Index(mut index): Index) -> Option<Closure<'a>> {
        let mut frame = self.0?;
        while index as usize >= frame.terms.len() {
            let below = frame.jump.0.filter(|far| frame.len - far.len <= index).or(frame.rest.0)?;
            (index, frame) = (index - (frame.len - below.len), below);
        }
        Some(frame.terms[frame.terms.len() - 1 - index as usize].under(frame.env))
    }

    /// Whether this is [`Self::ID`].
    pub fn is_id(self) -> bool {
        self.0.is_none()
    }
}

/// `term[env]`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Closure<'a> {
    pub term: Term<'a>,
    pub env: Subst<'a>,
}

/// Arguments under one substitution.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Spine<'a> {
    pub terms: &'a [Term<'a>],
    pub env: Subst<'a>,
}

/// A closure with its substitution pushed below the outermost constructor. The body of a binder
/// still lacks index 0: [`Closure::instantiate`] supplies it.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum View<'a> {
    Type,
    Pi(Binder, Closure<'a>, Closure<'a>),
    Lam(Binder, Closure<'a>),
    Root(Head, Spine<'a>),
}

impl<'a> Term<'a> {
    /// `self[env]`.
    pub fn under(self, env: Subst<'a>) -> Closure<'a> {
        Closure { term: self, env }
    }
}

impl<'a> From<Term<'a>> for Closure<'a> {
    fn from(term: Term<'a>) -> Self {
        term.under(Subst::ID)
    }
}

impl<'a> From<&'a [Term<'a>]> for Spine<'a> {
    fn from(terms: &'a [Term<'a>]) -> Self {
        Self { terms, env: Subst::ID }
    }
}

impl<'a> Spine<'a> {
    /// The number of arguments.
    pub fn len(self) -> usize {
        self.terms.len()
    }

    /// Whether there is no argument.
    pub fn is_empty(self) -> bool {
        self.terms.is_empty()
    }

    /// The argument at `position`, from the left.
    #[inline]
    pub fn at(self, position: usize) -> Closure<'a> {
        self.terms[position].under(self.env)
    }

    /// The arguments, from the left.
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Closure<'a>> + ExactSizeIterator {
        self.terms.iter().map(move |term| term.under(self.env))
    }

    /// The first `count` arguments, and the others.
    #[inline]
    pub fn split_at(self, count: usize) -> (Self, Self) {
        let (first, others) = self.terms.split_at(count);
        (Self { terms: first, ..self }, Self { terms: others, ..self })
    }

    /// The same arguments, with each variable looked up if one is far. A chain of definitions
    /// passes its variables along, and would otherwise look them up through every link.
    pub(crate) fn shortened(self, arena: Arena<'a>) -> Self {
        let is_far = |arg| (0..8).try_fold(arg, |arg: Closure<'a>, _| arg.look_up()).is_some();
        if !self.iter().any(is_far) {
            return self;
        }
        let env = self.iter().fold(Subst::ID, |env, arg| env.push(arena, arg.resolve()));
        Self { terms: arena.variables(self.len()), env }
    }
}

impl<'a> Closure<'a> {
    /// The outermost constructor. It tells the truth only of a weak head normal form.
    #[inline]
    pub fn view(self) -> View<'a> {
        let env = self.env;
        match self.term.shape() {
            Shape::Type => View::Type,
            Shape::Pi(binder, domain, body) => View::Pi(binder, domain.under(env), body.under(env)),
            Shape::Lam(binder, body) => View::Lam(binder, body.under(env)),
            Shape::Root(head, terms) => View::Root(head, Spine { terms, env }),
        }
    }

    /// The body of a binder, with `value` for its variable.
    #[inline]
    pub fn instantiate(self, arena: Arena<'a>, value: Closure<'a>) -> Self {
        if self.term.loose() == 0 { self } else { self.term.under(self.env.push(arena, value)) }
    }

    /// The body of several binders, with `values` for their variables.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn instantiate_all(self, arena: Arena<'a>, values: Spine<'a>) -> Self {
        let is_closed = self.term.loose() == 0;
        self.term.under(if is_closed { Subst::ID } else { self.env.extend(arena, values) })
    }

    /// Whether the two have the same [addresses](Self::addresses).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is(self, other: Self) -> bool {
        let frame = |it: Self| it.env.0.map(std::ptr::from_ref);
        self.term == other.term && (self.term.loose() == 0 || frame(self) == frame(other))
    }

    /// Closures with the same addresses are the same term.
    #[inline]
    pub fn addresses(self) -> (usize, usize) {
        let frame = self.env.0.filter(|_| self.term.loose() > 0);
        (self.term.address(), frame.map_or(0, |frame| std::ptr::from_ref(frame).addr()))
    }

    /// What a bare variable stands for.
    #[inline(always)]
    fn look_up(self) -> Option<Self> {
        let Shape::Root(Head::Bound(index), []) = self.term.shape() else { return None };
        self.env.get(index)
    }

    /// Looks up a bare variable, until the closure is something else.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resolve(mut self) -> Self {
        while let Some(value) = self.look_up() {
            self = value;
        }
        self
    }

    /// Weak head normal form under β. Definitions stay folded. See [`Fuel`] for its limit.
    #[inline(always)]
    pub fn reduce(self, arena: Arena<'a>, fuel: &Fuel) -> Self {
        let resolved = self.resolve();
        match resolved.term.shape() {
            Shape::Root(Head::Bound(_), _) => resolved.reduce_variable(arena, fuel),
            _ if fuel.tick() => resolved,
            _ => Term::TYPE.into(),
        }
    }

    #[inline(never)]
    fn reduce_variable(mut self, arena: Arena<'a>, fuel: &Fuel) -> Self {
        while fuel.tick() {
            let Shape::Root(Head::Bound(index), terms) = self.term.shape() else { return self };
            let Some(function) = self.env.get(index) else { return self };
            self = function.apply(arena, Spine { terms, env: self.env }).resolve();
        }
        Term::TYPE.into()
    }

    /// `self args`. Beta: `(λM)[σ] N = M[N · σ]`. The result need not be head normal.
    #[inline]
    pub fn apply(mut self, arena: Arena<'a>, mut args: Spine<'a>) -> Self {
        while !args.is_empty() {
            self = self.resolve();
            let (mut body, mut taken) = (self.term, 0);
            while taken < args.len()
                && let Shape::Lam(_, inner) = body.shape()
            {
                (body, taken) = (inner, taken + 1);
            }
            if taken == 0 {
                return self.append(arena, args);
            }
            let (now, later) = args.split_at(taken);
            (self, args) = (body.under(self.env.extend(arena, now)), later);
        }
        self
    }

    /// `(h M⃗)[σ] N⃗`, as `h` applied to variables that stand for `M⃗[σ]` and `N⃗`.
    fn append(self, arena: Arena<'a>, args: Spine<'a>) -> Self {
        let View::Root(head, first) = self.view() else { return self };
        let count = first.len() + args.len();
        let head = match head {
            Head::Bound(Index(index)) => Head::Bound(Index(index + count as u32)),
            _ if first.is_empty() => return arena.root(head, args.terms).under(args.env),
            _ => head,
        };
        let env = self.env.extend(arena, first).extend(arena, args);
        arena.root(head, arena.variables(count)).under(env)
    }
}
