//! The binders around the term that is being made.
//!
//! Terms are made with de Bruijn indices, and `env` takes those to the parameters that stand for
//! the binders. So nothing is ever shifted, and leaving a binder costs nothing.

use elfin_kernel::{Arena, Binder, Closure, Head, Index, Spine, Subst, Term};
use elfin_unify::{Context, Solver};

/// `Γ`
#[derive(Default)]
pub(crate) struct Binders<'a> {
    /// A parameter for each binder of the term, from the outside.
    params: Vec<Term<'a>>,
    /// The variables that the author can name, and so holes can mention: each with its place in
    /// `params`, and its type. That leaves out arrows, and abstractions made by η-expansion.
    named: Vec<(u32, Closure<'a>)>,
    /// How many of `named` are out of sight, while the type of a free variable is made.
    hidden: usize,
    pub env: Subst<'a>,
    /// The scope for new holes, once it has been asked for.
    scope: Option<Context<'a>>,
}

/// A state to return to.
#[derive(Clone, Copy)]
pub(crate) struct Outside<'a> {
    params: usize,
    named: usize,
    hidden: usize,
    env: Subst<'a>,
    scope: Option<Context<'a>>,
}

impl<'a> Binders<'a> {
    #[inline]
    pub fn outside(&self) -> Outside<'a> {
        let Self { hidden, env, scope, .. } = *self;
        Outside { params: self.params.len(), named: self.named.len(), hidden, env, scope }
    }

    #[inline]
    pub fn leave(&mut self, outside: Outside<'a>) {
        self.params.truncate(outside.params);
        self.named.truncate(outside.named);
        (self.hidden, self.env, self.scope) = (outside.hidden, outside.env, outside.scope);
    }

    /// Enters a binder, and returns its variable.
    #[inline]
    pub fn bind(
        &mut self,
        solver: &mut Solver<'a>,
        binder: Binder,
        domain: Closure<'a>,
    ) -> Term<'a> {
        self.named.push((self.params.len() as u32, domain));
        self.push(solver, binder, Some(domain))
    }

    /// Enters a binder whose variable stands for `value`, and is in the scope of no hole.
    pub fn define(&mut self, solver: &mut Solver<'a>, domain: Closure<'a>, value: Closure<'a>) {
        let env = self.env.push(solver.arena, value);
        self.bind(solver, Binder::ANONYMOUS, domain);
        self.env = env;
        self.hide();
    }

    /// Enters a binder whose variable nothing inside can mention.
    #[inline]
    pub fn skip(&mut self, solver: &mut Solver<'a>) {
        // With no variable outside, no index is changed by it.
        if !self.params.is_empty() {
            self.push(solver, Binder::ANONYMOUS, None);
        }
    }

    #[inline]
    fn push(
        &mut self,
        solver: &mut Solver<'a>,
        binder: Binder,
        domain: Option<Closure<'a>>,
    ) -> Term<'a> {
        let param = solver.fresh_param(binder, domain);
        self.params.push(param);
        (self.env, self.scope) = (self.env.push(solver.arena, param.into()), None);
        param
    }

    /// Puts all variables so far out of the scope of new holes.
    pub fn hide(&mut self) {
        (self.hidden, self.scope) = (self.named.len(), None);
    }

    /// Whether a new hole could mention no variable.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.named.len() == self.hidden
    }

    /// The number of named variables.
    pub fn depth(&self) -> usize {
        self.named.len()
    }

    /// The named variable of a level, and its type.
    #[inline]
    pub fn variable(&self, level: u32) -> (Head, Closure<'a>) {
        let (place, domain) = self.named[level as usize];
        (Head::Bound(Index(self.params.len() as u32 - 1 - place)), domain)
    }

    /// The scope for a new hole.
    #[inline]
    pub fn scope(&mut self, arena: Arena<'a>) -> Context<'a> {
        if self.is_empty() {
            return Context::default();
        }
        *self.scope.get_or_insert_with(|| {
            let (named, last) = (&self.named[self.hidden..], self.params.len() as u32 - 1);
            let params = arena.terms(named.len(), |at| self.params[named[at].0 as usize]);
            let terms = arena.terms(named.len(), |at| arena.bound(last - named[at].0));
            Context { params, written: Spine { terms, env: self.env } }
        })
    }

    /// The normal form of `function args`, where the last `skipped` binders were entered by
    /// [`Self::skip`] and the arguments do mention them.
    pub fn contract(
        &mut self,
        solver: &mut Solver<'a>,
        function: Closure<'a>,
        args: &'a [Term<'a>],
        skipped: usize,
    ) -> Term<'a> {
        if self.params.is_empty() {
            for _ in 0..skipped {
                self.push(solver, Binder::ANONYMOUS, None);
            }
        }
        self.quote(solver, function.apply(solver.arena, Spine { terms: args, env: self.env }))
    }

    /// A closure as a term under these binders.
    pub fn quote(&self, solver: &Solver<'a>, closure: Closure<'a>) -> Term<'a> {
        if closure.term.loose() == 0 && !closure.term.has_param()
            || closure.addresses() == closure.term.under(self.env).addresses()
        {
            return closure.term;
        }
        solver.close_over(closure, solver.arena.copy(&self.params))
    }
}
