//! Terms under binders: opening them, seeing which they mention, and closing them again.
//!
//! As in the kernel, the binder at level `n` is opened with `Param(n)`. Such a variable is called
//! a *local* here. A function that takes a `depth` works under the locals below that level.

use elfin_kernel::{
    Binder, Closure, ConstId, Free, Head, Index, Param, Shape, Spine, Subst, Term, View,
};

use crate::{ABSENT, Block, Context};

/// `{x₀:A₀} … {xₙ:Aₙ} target`, with a term in place of each `xᵢ`.
pub struct Telescope<'a> {
    /// `A₀ … Aₙ`
    pub domains: &'a [Closure<'a>],
    /// In weak head normal form.
    pub target: Closure<'a>,
}

/// What a term is closed over: some of the locals below `depth`.
struct Abstraction<'s> {
    scope: &'s [usize],
    depth: usize,
    /// Whether to unfold every definition and solved variable around a variable.
    normalises: bool,
}

/// The place of `level` among distinct levels, which are nearly always in order.
fn position(scope: &[usize], level: usize) -> Option<usize> {
    scope.binary_search(&level).ok().or_else(|| scope.iter().position(|&it| it == level))
}

impl Abstraction<'_> {
    /// The index that stands for a local, under `binders` of the term's own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, Param(level): Param, binders: usize) -> Option<Index> {
        let index = match (level as usize).checked_sub(self.depth) {
            Some(own) => binders.checked_sub(own + 1)?,
            None => binders + self.scope.len() - (position(self.scope, level as usize)? + 1),
        };
        Some(Index(index as u32))
    }
}

impl<'a> Telescope<'a> {
    /// The family and the arguments of the target.
    pub fn atom(&self) -> Option<(ConstId, Spine<'a>)> {
        match self.target.view() {
            View::Root(Head::Const(family), arguments) => Some((family, arguments)),
            _ => None,
        }
    }
}

impl<'a> Context<'a> {
    /// The local at `level`.
    #[inline]
    pub fn local(&self, level: usize) -> Term<'a> {
        self.first_locals(level + 1)[level]
    }

    /// The substitution that takes the loose indices of a term to the locals below `depth`.
    pub fn locals(&self, depth: usize) -> Subst<'a> {
        Subst::ID.extend(self.arena, self.first_locals(depth).into())
    }

    /// `function x`, for the local `x` at `level`.
    #[inline]
    pub fn at_local(&self, function: Closure<'a>, level: usize) -> Closure<'a> {
        function.apply(self.arena, self.first_locals(level + 1)[level..].into())
    }

    /// Opens all the quantifiers of a type or kind that mentions no local.
    pub fn open(&self, classifier: Closure<'a>) -> Telescope<'a> {
        let arity = self.basis.domains(classifier.term).count();
        self.apply(classifier, self.first_locals(arity).into())
    }

    /// The types that a head of type or kind `rest` asks of `arguments`, and what it then has.
    pub fn apply(&self, mut rest: Closure<'a>, mut arguments: Spine<'a>) -> Telescope<'a> {
        let domains = self.arena.0.alloc_slice_fill_copy(arguments.len(), rest);
        let mut count = 0;
        loop {
            // The quantifiers that show at once share one substitution, as in the kernel.
            let (Closure { mut term, env }, mut taken) = (self.expose(rest), 0);
            while taken < arguments.len()
                && let Shape::Pi(_, domain, body) = term.shape()
            {
                let earlier = arguments.split_at(taken).0;
                domains[count] = domain.under(env).instantiate_all(self.arena, earlier);
                (term, taken, count) = (body, taken + 1, count + 1);
            }
            let (given, others) = arguments.split_at(taken);
            (rest, arguments) = (term.under(env).instantiate_all(self.arena, given), others);
            if taken == 0 {
                return Telescope { domains: &domains[..count], target: rest };
            }
        }
    }

    /// [`Self::expose`], or `None` for a definition with no head that `matters` in its arguments.
    /// Its normal form then has none either, and may be too large to look at.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expose_for(
        &self,
        term: Closure<'a>,
        depth: usize,
        matters: impl Fn(Head) -> bool,
    ) -> Option<Closure<'a>> {
        let term = term.reduce(self.arena, self.fuel);
        if !self.unfolds(term.term) {
            return Some(term);
        }
        let is_defined = self.signature().height(term.term) > 0;
        (!is_defined || self.may_have_head(term, depth, &matters)).then(|| self.expose(term))
    }

    /// False only if `term`, with its definitions folded, has no head that `matters` and no [`ABSENT`].
    fn may_have_head(
        &self,
        term: Closure<'a>,
        depth: usize,
        matters: &dyn Fn(Head) -> bool,
    ) -> bool {
        let (term, within) =
            (term.reduce(self.arena, self.fuel), |it| self.may_have_head(it, depth, matters));
        match term.view() {
            View::Type | View::Pi(..) => true,
            _ if term.term.is_closed() => false,
            View::Lam(..) => within(self.at_local(term, depth)),
            View::Root(head, arguments) => {
                matters(head)
                    || self.value(head).is_some_and(|it| within(it.into()))
                    || arguments.iter().any(within)
            }
        }
    }

    /// Sets `marks[i]` for each local `i` that the normal form of `term` mentions.
    pub(crate) fn mention(&self, term: Closure<'a>, marks: &mut [bool]) {
        let term = term.resolve();
        if term.term.loose() == 0 && !term.term.has_param() {
            return;
        }
        // No mark stands for a binder within the term, so one local serves for all of those.
        let inner = || self.local(marks.len()).into();
        let is_new =
            |head| matches!(head, Head::Param(Param(it)) if marks.get(it as usize) == Some(&false));
        let Some(term) = self.expose_for(term, marks.len(), is_new) else { return };
        match term.view() {
            View::Type => {}
            View::Lam(_, body) => self.mention(body.instantiate(self.arena, inner()), marks),
            View::Pi(_, domain, body) => {
                self.mention(body.instantiate(self.arena, inner()), marks);
                self.mention(domain, marks);
            }
            View::Root(head, arguments) => {
                if let Head::Param(Param(level)) = head
                    && let Some(mark) = marks.get_mut(level as usize)
                {
                    *mark = true;
                }
                arguments.iter().for_each(|argument| self.mention(argument, marks));
            }
        }
    }

    /// Marks the locals that the types of marked ones mention, so that these form a context.
    pub(crate) fn mention_in_types(&self, domains: &[Closure<'a>], marks: &mut [bool]) {
        let mut first_unmarked = 0;
        for (level, &domain) in domains.iter().enumerate().rev() {
            first_unmarked += marks[first_unmarked..].iter().take_while(|&&it| it).count();
            if marks[level] && first_unmarked < level {
                self.mention(domain, marks);
            }
        }
    }

    /// The part of a block that `family` needs: the parameters that are subordinate to it, and the
    /// variables after `some` that their types mention.
    pub fn needed(&self, block: &Block<'a>, family: ConstId) -> Vec<bool> {
        let mut marks = vec![false; block.types.len()];
        self.basis.parameters(block, family).for_each(|(position, _)| marks[position] = true);
        for level in (1..marks.len()).rev() {
            if marks[level] && marks[..block.some.min(level)].contains(&false) {
                self.mention(block.types[level].under(self.locals(level)), &mut marks);
            }
        }
        marks
    }

    /// Abstraction: `term`, with a loose index for each of the locals `scope`, the last being 0.
    /// `None` if it mentions another of those below `depth`.
    pub fn close(&self, term: Closure<'a>, scope: &[usize], depth: usize) -> Option<Term<'a>> {
        self.close_under(term, &Abstraction { scope, depth, normalises: false }, 0)
    }

    /// The same, for the value of `variable`. If that stands in `term` as an argument that is
    /// discarded, the result is in normal form, so that no value leads back to its variable.
    pub(crate) fn close_value(
        &self,
        variable: Free,
        term: Closure<'a>,
        scope: &[usize],
        depth: usize,
    ) -> Option<Term<'a>> {
        let normalises = self.may_have_head(term, depth, &|head| head == Head::Free(variable));
        self.close_under(term, &Abstraction { scope, depth, normalises }, 0)
    }

    /// The same, under `binders` of the term's own, which are the locals from `depth` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_under(
        &self,
        term: Closure<'a>,
        over: &Abstraction,
        binders: usize,
    ) -> Option<Term<'a>> {
        let Closure { term, env } = term.resolve();
        match term.shape() {
            Shape::Root(Head::Param(local), []) => {
                Some(self.arena.bound(over.index(local, binders)?.0))
            }
            _ if term.loose() > 0 || term.has_param() || over.normalises && term.has_free() => {
                self.rebuild(term.under(env), over, binders)
            }
            _ => Some(term),
        }
    }

    /// The same, for a term that must be taken apart.
    fn rebuild(&self, term: Closure<'a>, over: &Abstraction, binders: usize) -> Option<Term<'a>> {
        let (arena, &Abstraction { scope, depth, normalises }) = (self.arena, over);
        let inside = |body: Closure<'a>| {
            let body = body.instantiate(arena, self.local(depth + binders).into());
            self.close_under(body, over, binders + 1)
        };
        let must_go = |head| match head {
            Head::Param(Param(level)) => {
                (level as usize) < depth && !scope.contains(&(level as usize))
            }
            Head::Free(_) => normalises,
            _ => matches!(head, Head::Hole(_)),
        };
        let exposed = self.expose_for(term, depth + binders, must_go);
        match exposed.unwrap_or_else(|| term.reduce(arena, self.fuel)).view() {
            View::Type => None,
            View::Lam(binder, body) => Some(arena.lam(binder, inside(body)?)),
            View::Pi(binder, domain, body) => {
                Some(arena.pi(binder, self.close_under(domain, over, binders)?, inside(body)?))
            }
            View::Root(mut head, arguments) => {
                if let Head::Param(local) = head {
                    head = Head::Bound(over.index(local, binders)?);
                }
                self.fuel.spend(arguments.len());
                let closed = arena.0.alloc_slice_fill_copy(arguments.len(), ABSENT);
                for (place, argument) in closed.iter_mut().zip(arguments.iter()) {
                    *place = self.close_under(argument, over, binders)?;
                }
                Some(arena.root(head, closed))
            }
        }
    }

    /// `[x₁] … [xₙ] body`
    pub fn lambdas(&self, count: usize, body: Term<'a>) -> Term<'a> {
        (0..count).fold(body, |body, _| self.arena.lam(Binder::ANONYMOUS, body))
    }

    /// `[x₀] … [xₙ] term`, over all the locals below `depth`. `None` if the fuel has run out.
    pub(crate) fn close_all(&self, term: Closure<'a>, depth: usize) -> Option<Term<'a>> {
        let scope: Vec<_> = (0..depth).collect();
        Some(self.lambdas(depth, self.close(term, &scope, depth)?))
    }

    /// `Y x⃗`, for a new variable `Y : {x⃗:A⃗} target`, where `x⃗` are the marked locals.
    ///
    /// The result has a loose index for each of `domains`. `None` if `target` or a marked domain
    /// mentions a local that is not marked.
    pub(crate) fn fresh_over(
        &mut self,
        domains: &[Closure<'a>],
        marks: &[bool],
        target: Closure<'a>,
    ) -> Option<Term<'a>> {
        let (arena, depth) = (self.arena, domains.len());
        let mut marked = (0..depth).filter(|&level| marks[level]);
        let scope = arena
            .0
            .alloc_slice_fill_with(marked.clone().count(), |_| marked.next().unwrap_or(depth));
        let mut classifier = self.close(target, scope, depth)?;
        for (count, &level) in scope.iter().enumerate().rev() {
            let domain = self.close(domains[level], &scope[..count], depth)?;
            classifier = arena.pi(Binder::ANONYMOUS, domain, classifier);
        }
        let arguments = arena.terms(scope.len(), |at| arena.bound((depth - 1 - scope[at]) as u32));
        Some(arena.root(Head::Free(self.fresh(classifier.into())), arguments))
    }

    /// Applies a head of type `classifier` to a new variable for each of its quantifiers that is
    /// marked, and to [`ABSENT`] for the others. Returns those, and the type that it then has.
    pub(crate) fn apply_to_fresh(
        &mut self,
        classifier: Closure<'a>,
        marks: &[bool],
    ) -> (&'a [Term<'a>], Closure<'a>) {
        let variables = self.next_variables(marks);
        let Telescope { domains, target } = self.apply(classifier, variables.into());
        for (&domain, _) in domains.iter().zip(marks).filter(|it| *it.1) {
            self.fresh(domain);
        }
        (variables, target)
    }

    /// The most general term of type `target` under the locals `domains`, with a loose index for
    /// each. `None` if the fuel has run out.
    ///
    /// Strengthening: a local occurs in such a term only if it is subordinate to `target`. So the
    /// new variable takes only those locals. For the same reason, its type mentions no other.
    pub(crate) fn any_term(
        &mut self,
        domains: &[Closure<'a>],
        target: Closure<'a>,
    ) -> Option<Term<'a>> {
        if domains.is_empty() {
            return Some(self.fresh_term(target));
        }
        let family = self.signature().target_family(target.term)?;
        let is_relevant = |domain: &Closure<'a>| self.basis.is_relevant(domain.term, family);
        let marks = self.arena.0.alloc_slice_fill_iter(domains.iter().map(is_relevant));
        self.fresh_over(domains, marks, target)
    }
}
