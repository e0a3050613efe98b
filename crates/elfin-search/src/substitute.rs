//! Substitution carried out at once.
//!
//! The machine works on terms with no loose index, rather than on closures. The values of a
//! clause's variables are then a plain array, and a goal does not keep alive, or look through, the
//! environments of its ancestors. The price is a copy of the nodes that lie above a variable.

use elfin_kernel::{Arena, Fuel, Head, Identity, Index, Param, Shape, Sharing, Term};
use elfin_unify::{AnnotatedSignature, Solver, as_index};

/// The size below which a term is quicker to copy than to remember.
const SMALL: u16 = 64;

/// Makes terms. Its results are worthless once the fuel is spent.
#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    pub signature: &'a AnnotatedSignature<'a>,
    pub arena: Arena<'a>,
    pub fuel: &'a Fuel,
}

impl<'a> Builder<'a> {
    #[inline]
    pub fn of(solver: &Solver<'a>) -> Self {
        Self { signature: solver.signature, arena: solver.arena, fuel: solver.fuel }
    }

    /// `term[values]`, β-normal. The last value replaces index 0.
    #[inline]
    pub fn substitute(self, term: Term<'a>, values: &[Term<'a>]) -> Term<'a> {
        self.traverse(term, Substitute(values))
    }

    /// `term`, moved under `depth` binders, with the index of the binder at `level(p)` for each
    /// parameter `p`.
    pub fn bind(self, term: Term<'a>, depth: u32, level: impl Fn(Param) -> u32) -> Term<'a> {
        self.traverse(term, Bind(|param| depth - 1 - level(param)))
    }

    /// `function args`, β-normal.
    pub fn apply(self, mut function: Term<'a>, mut args: &'a [Term<'a>]) -> Term<'a> {
        while !args.is_empty() {
            let (body, taken) = strip_lambdas(function, args.len());
            if taken == 0 {
                let Shape::Root(head, first) = function.shape() else { return function };
                let all = if first.is_empty() { args } else { self.join(first, args) };
                return self.arena.root(head, all);
            }
            function = self.substitute(body, &args[..taken]);
            args = &args[taken..];
        }
        function
    }

    /// `first`, and then `second`.
    #[inline]
    pub fn join(self, first: &[Term<'a>], second: &[Term<'a>]) -> &'a [Term<'a>] {
        let term = |at: usize| first.get(at).copied().unwrap_or_else(|| second[at - first.len()]);
        self.arena.terms(first.len() + second.len(), term)
    }

    /// Delta: `c M⃗ = N M⃗` where `c` is defined as `N`. `None` for any other head.
    #[inline]
    pub fn unfold(self, term: Term<'a>) -> Option<Term<'a>> {
        let Shape::Root(Head::Const(id), args) = term.shape() else { return None };
        self.signature.unfolding(id)?;
        let body = self.signature[id].definition?;
        self.fuel.tick().then(|| self.apply(body, args))
    }

    #[inline]
    fn traverse(self, term: Term<'a>, rule: impl Rule<'a>) -> Term<'a> {
        Traversal { builder: self, rule, done: Sharing::new(self.fuel) }.term(term, 0)
    }
}

/// The body under at most `limit` abstractions, and their number.
#[inline]
fn strip_lambdas(mut term: Term<'_>, limit: usize) -> (Term<'_>, usize) {
    let mut count = 0;
    while count < limit
        && let Shape::Lam(_, body) = term.shape()
    {
        (term, count) = (body, count + 1);
    }
    (term, count)
}

/// What a traversal does to the variables, under `depth` binders of the term.
trait Rule<'a> {
    /// The result, where it is known without looking inside the term.
    fn shortcut(&self, fuel: &Fuel, term: Term<'a>, depth: u32) -> Option<Term<'a>>;

    /// The result for `head`, applied to arguments that are done.
    fn root(&self, builder: Builder<'a>, head: Head, args: &'a [Term<'a>], depth: u32) -> Term<'a>;
}

struct Substitute<'v, 'a>(&'v [Term<'a>]);

impl<'a> Substitute<'_, 'a> {
    #[inline]
    fn value(&self, index: u32, depth: u32) -> Option<Term<'a>> {
        self.0.iter().nth_back(index.checked_sub(depth)? as usize).copied()
    }
}

impl<'a> Rule<'a> for Substitute<'_, 'a> {
    #[inline(always)]
    fn shortcut(&self, fuel: &Fuel, term: Term<'a>, depth: u32) -> Option<Term<'a>> {
        if term.loose() <= depth {
            return Some(term);
        }
        let index = (term.size() < SMALL).then(|| as_index(fuel, term))??;
        let value = self.value(index, depth)?;
        // A variable that stands bare as the argument of a hole must be η-expanded elsewhere.
        let is_long = term.size() == 1 || matches!(value.shape(), Shape::Lam(..));
        (is_long && (depth == 0 || value.loose() == 0)).then_some(value)
    }

    #[inline]
    fn root(&self, builder: Builder<'a>, head: Head, args: &'a [Term<'a>], depth: u32) -> Term<'a> {
        match head {
            Head::Bound(Index(index)) if index >= depth => match self.value(index, depth) {
                Some(value) => builder.apply(builder.traverse(value, Shift(depth)), args),
                None => builder.arena.root(Head::Bound(Index(index - self.0.len() as u32)), args),
            },
            _ => builder.arena.root(head, args),
        }
    }
}

struct Shift(u32);

impl<'a> Rule<'a> for Shift {
    #[inline]
    fn shortcut(&self, _: &Fuel, term: Term<'a>, depth: u32) -> Option<Term<'a>> {
        (self.0 == 0 || term.loose() <= depth).then_some(term)
    }

    fn root(&self, builder: Builder<'a>, head: Head, args: &'a [Term<'a>], depth: u32) -> Term<'a> {
        let head = match head {
            Head::Bound(Index(index)) if index >= depth => Head::Bound(Index(index + self.0)),
            _ => head,
        };
        builder.arena.root(head, args)
    }
}

/// Gives each parameter an index.
struct Bind<F>(F);

impl<'a, F: Fn(Param) -> u32> Rule<'a> for Bind<F> {
    fn shortcut(&self, _: &Fuel, term: Term<'a>, _: u32) -> Option<Term<'a>> {
        (!term.has_param()).then_some(term)
    }

    fn root(&self, builder: Builder<'a>, head: Head, args: &'a [Term<'a>], depth: u32) -> Term<'a> {
        let head = match head {
            Head::Param(param) => Head::Bound(Index(self.0(param) + depth)),
            _ => head,
        };
        builder.arena.root(head, args)
    }
}

struct Traversal<'a, R> {
    builder: Builder<'a>,
    rule: R,
    done: Sharing<Term<'a>>,
}

impl<'a, R: Rule<'a>> Traversal<'a, R> {
    #[inline(always)]
    fn term(&mut self, term: Term<'a>, depth: u32) -> Term<'a> {
        match self.rule.shortcut(self.builder.fuel, term, depth) {
            Some(result) => result,
            None if term.size() >= SMALL && self.done.is_awake(self.builder.fuel) => {
                self.remembering(term, depth)
            }
            None => self.shape(term, depth),
        }
    }

    #[inline(never)]
    fn remembering(&mut self, term: Term<'a>, depth: u32) -> Term<'a> {
        let fuel = self.builder.fuel;
        let work = Identity::default().number(term.address()).number(depth as usize);
        self.done.recall(&work).unwrap_or_else(|| {
            let (began, result) = (fuel.used(), self.shape(term, depth));
            self.done.keep(work, result, began, fuel);
            result
        })
    }

    fn shape(&mut self, term: Term<'a>, depth: u32) -> Term<'a> {
        let Builder { arena, fuel, .. } = self.builder;
        match term.shape() {
            _ if !fuel.tick() => Term::TYPE,
            Shape::Type => term,
            Shape::Pi(binder, domain, body) => {
                arena.pi(binder, self.term(domain, depth), self.term(body, depth + 1))
            }
            Shape::Lam(binder, body) => arena.lam(binder, self.term(body, depth + 1)),
            Shape::Root(head, args) => {
                let args = arena.terms(args.len(), |at| self.term(args[at], depth));
                self.rule.root(self.builder, head, args, depth)
            }
        }
    }
}
