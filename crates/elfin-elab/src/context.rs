//! The binders around the term that is being made.
//!
//! Terms are made with de Bruijn indices, and `env` takes those to the parameters that stand for
//! the binders. So nothing is ever shifted, and leaving a binder costs nothing.
//!
//! In a declaration whose binders nest deeply, the written ones are *ambient*: a hole may mention
//! their variables without being applied to them. A term must then be [sealed](Binders::seal)
//! before it enters a type, or leaves the second pass.

use elfin_kernel::{Arena, Binder, Closure, Head, Index, Spine, Subst, Term};
use elfin_unify::{Context, Depth, Reach, Solver};

/// `Γ`
#[derive(Default)]
pub(crate) struct Binders<'a> {
    /// A parameter for each binder of the term, from the outside.
    params: Vec<Term<'a>>,
    /// The variables that the author can name, and so holes can mention: each with its place in
    /// `params`, and its type. That leaves out arrows, and abstractions made by η-expansion.
    named: Vec<(u32, Closure<'a>)>,
    /// How many of `named` are no arguments of a new hole: they are ambient, or else out of sight
    /// while the type of a free variable is made.
    hidden: usize,
    /// Whether written binders are ambient. It is set before the first is entered.
    pub is_ambient: bool,
    /// The ambient variables that are in sight.
    reach: Reach,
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
    reach: Reach,
    env: Subst<'a>,
    scope: Option<Context<'a>>,
}

impl<'a> Binders<'a> {
    #[inline]
    pub fn outside(&self) -> Outside<'a> {
        let Self { hidden, reach, env, scope, .. } = *self;
        Outside { params: self.params.len(), named: self.named.len(), hidden, reach, env, scope }
    }

    #[inline]
    pub fn leave(&mut self, outside: Outside<'a>) {
        self.params.truncate(outside.params);
        self.named.truncate(outside.named);
        (self.hidden, self.reach) = (outside.hidden, outside.reach);
        (self.env, self.scope) = (outside.env, outside.scope);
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

    /// The same, for a binder of the source.
    #[inline]
    pub fn bind_written(
        &mut self,
        solver: &mut Solver<'a>,
        binder: Binder,
        domain: Closure<'a>,
    ) -> Term<'a> {
        let (depth, variable) = (self.level(), self.bind(solver, binder, domain));
        if self.is_ambient {
            self.reach = solver.place(variable, depth, Some(self.reach));
            self.hidden = self.named.len();
        }
        variable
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
        if self.is_ambient {
            let (depth, variable) = (self.level(), self.push(solver, Binder::ANONYMOUS, None));
            solver.place(variable, depth, None);
        } else if !self.params.is_empty() {
            // With no variable outside, no index would be changed by it.
            self.push(solver, Binder::ANONYMOUS, None);
        }
    }

    /// The number of binders of the term.
    #[inline]
    fn level(&self) -> Depth {
        Depth(self.params.len() as u32)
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
        // One frame is quicker to look up than a chain. A definition always hides something.
        self.env = match (self.params.len(), self.hidden) {
            (..=8, 0) => Subst::ID.extend(solver.arena, solver.arena.copy(&self.params).into()),
            _ => self.env.push(solver.arena, param.into()),
        };
        self.scope = None;
        param
    }

    /// Puts all variables so far out of the scope of new holes.
    pub fn hide(&mut self) {
        (self.hidden, self.reach, self.scope) = (self.named.len(), Reach::NONE, None);
    }

    /// Whether a new hole could mention no variable.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.named.len() == self.hidden && self.reach == Reach::NONE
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
        if self.named.len() == self.hidden {
            return Context { reach: self.reach, ..Context::default() };
        }
        *self.scope.get_or_insert_with(|| {
            let (named, last) = (&self.named[self.hidden..], self.params.len() as u32 - 1);
            let params = arena.terms(named.len(), |at| self.params[named[at].0 as usize]);
            let terms = arena.terms(named.len(), |at| arena.bound(last - named[at].0));
            Context { params, written: Spine { terms, env: self.env }, reach: self.reach }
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
        if self.is_ambient {
            return solver.close_placed(closure, self.level());
        }
        solver.close_over(closure, solver.arena.copy(&self.params))
    }

    /// A term that was made under these binders, with no ambient binder of its own any more.
    #[inline]
    pub fn seal(&self, solver: &mut Solver<'a>, term: Term<'a>) -> Term<'a> {
        if self.is_ambient { solver.seal(term, self.level(), self.reach) } else { term }
    }
}
