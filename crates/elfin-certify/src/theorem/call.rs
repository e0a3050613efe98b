//! Calls: a lemma, or the induction hypothesis, gives new variables or new facts.

use std::cmp::Ordering;

use elfin_kernel::{Binder, Head, Shape, Spine, Subst, Term};

use super::goal::{Rest, infer};
use crate::context::{Bound, Measured};
use crate::meaning::Fact;
use crate::refusal::{Refusal, Verdict, require};
use crate::{ABSENT, Call, Callee, Case, Claim, Context, Given, Relation, Statement, Theorem};

/// The binders of a call, once they have been checked.
struct Binders<'a> {
    /// Their types, as the certificate has them.
    types: &'a [Term<'a>],
    /// The substitution that takes loose indices to their locals.
    env: Subst<'a>,
}

impl<'a> Theorem<'a> {
    /// Call, where `S` holds in the worlds `W`, and those subsume the worlds of the goal.
    ///
    /// ```text
    /// Δ ⊢ x⃗:A⃗ in W    Δ, x⃗:A⃗ ⊢ M⃗ are what S is given
    /// if S is in the group, its measure of M⃗ is smaller than the goal's
    /// Δ, what S concludes of M⃗ under x⃗ ⊢ G
    /// ─────────────────────────────────────────────────────────────────
    /// Δ ⊢ G
    /// ```
    pub(crate) fn call(&mut self, call: Call<'a>, rest: Rest<'_, 'a>) -> Verdict {
        let callee = self.lemmas.get(call.lemma).ok_or(Refusal::Malformed)?;
        let statement = self.statement_of(callee)?;
        let (binders, given) = self.context.check_given(&statement, call)?;
        if let &Callee::Member(member) = callee {
            self.descend(member, &binders, given)?;
        }
        self.called.push(call.lemma);
        if let Claim::Total(_) = statement.claim {
            self.introduced = self.context.assume_outputs(&statement, &binders, call.given)?;
            return self.subgoal(|goal| rest(goal, Case::Returned(0)));
        }
        let mark = self.context.mark();
        for (number, facts) in self.context.conclusion(&statement, given)?.iter().enumerate() {
            if self.context.assume_facts(facts, &binders)? {
                self.subgoal(|goal| rest(goal, Case::Returned(number)))?;
            }
            self.context.undo(mark);
        }
        Ok(())
    }

    /// The induction hypothesis for `member` applies to `given`: its measure is smaller than the
    /// goal's, or it is no greater and the member is listed earlier.
    fn descend(&self, member: usize, binders: &Binders<'a>, given: &[Given<'a>]) -> Verdict {
        let (context, bump) = (&self.context, self.context.arena.0);
        let nth = |given: &[Given<'a>], &at: &usize| given.get(at).copied().ok_or(Refusal::Measure);
        let (theirs, ours) = (&self.group.0[member].measure, &self.group.0[self.member].measure);
        let theirs = theirs.iter().map(|it| context.bind(binders, nth(given, it)?));
        let ours = ours.iter().map(|it| nth(&self.given, it).map(Measured::from));
        let (theirs, ours) =
            (bump.alloc_slice_try_fill_iter(theirs)?, bump.alloc_slice_try_fill_iter(ours)?);
        let order = context.compare(theirs, ours).then(member.cmp(&self.member));
        require(order == Ordering::Less, Refusal::Measure)
    }
}

impl<'a> Context<'a> {
    /// The binders of `call` are in the worlds of `callee`, and its terms are what that is given.
    fn check_given(
        &self,
        callee: &Statement,
        call: Call<'a>,
    ) -> Verdict<(Binders<'a>, &'a [Given<'a>])> {
        let mut typing = self.extension(callee, call.locals, call.instances)?;
        let (env, mut terms) = (typing.env(), call.given.iter().copied());
        let mut next = || terms.next().ok_or(Refusal::Malformed);
        let bump = self.arena.0;
        let given = if let Claim::Total(roles) = &callee.claim {
            let argument = |at| if callee.claim.is_input(at) { next() } else { Ok(ABSENT) };
            let arguments = bump.alloc_slice_try_fill_with(roles.len(), argument)?;
            let kind = self.basis.kind(callee.family)?.into();
            let domains = self.apply(kind, Spine { terms: arguments, env }).domains;
            let mut inputs = callee.claim.inputs(arguments.iter().zip(domains));
            bump.alloc_slice_try_fill_with(call.given.len(), |_| {
                let (&term, &classifier) = inputs.next().ok_or(Refusal::Malformed)?;
                typing.check(term, classifier)?;
                Verdict::Ok(Given { term: term.under(env), classifier })
            })?
        } else {
            bump.alloc_slice_try_fill_with(callee.claim.derivations(), |_| {
                let term = next()?;
                Verdict::Ok(Given { term: term.under(env), classifier: infer(&mut typing, term)? })
            })?
        };
        require(terms.next().is_none(), Refusal::Malformed)?;
        Ok((Binders { types: call.locals, env }, given))
    }

    /// Adds a variable for each output of a total family and one for its derivation, all as
    /// functions of the binders. Returns the arguments and the derivation, under the binders.
    fn assume_outputs(
        &mut self,
        callee: &Statement,
        binders: &Binders<'a>,
        inputs: &[Term<'a>],
    ) -> Verdict<&'a [Term<'a>]> {
        let (arena, mut inputs) = (self.arena, inputs.iter().copied());
        let locals =
            binders.types.iter().enumerate().map(|(depth, it)| it.under(self.locals(depth)));
        let locals = &*arena.0.alloc_slice_fill_iter(locals);
        let mut kind = self.basis.kind(callee.family)?;
        let arity = self.basis.domains(kind).count();
        let arguments = arena.0.alloc_slice_fill_copy(arity + 1, ABSENT);
        let (mut env, mut substituted) = (Subst::ID, 0);
        for at in 0..arity {
            let Shape::Pi(_, domain, body) = kind.shape() else { return Err(Refusal::Statement) };
            let term = if callee.claim.is_input(at) {
                inputs.next()
            } else {
                let terms = arena.copy(&arguments[substituted..at]);
                (env, substituted) = (env.extend(arena, Spine { terms, env: binders.env }), at);
                self.any_term(locals, domain.under(env))
            };
            (arguments[at], kind) = (term.ok_or(Refusal::Malformed)?, body);
        }
        let atom = arena.root(Head::Const(callee.family), arena.copy(&arguments[..arity]));
        arguments[arity] =
            self.any_term(locals, atom.under(binders.env)).ok_or(Refusal::Malformed)?;
        Ok(arguments)
    }

    /// Adds the facts that a lemma concludes under the binders. False if they are impossible.
    fn assume_facts(&mut self, facts: &[Fact<'a>], binders: &Binders<'a>) -> Verdict<bool> {
        let equations = facts.iter().filter(|it| it.1 == Relation::Equal);
        if self.unify(equations.flat_map(|it| it.0.equations(it.2)), binders.types.len()).is_err() {
            return Ok(false);
        }
        for &(left, relation, right) in facts {
            // An equation that stays unsolved still tells that its sides have one height.
            let is_equation = relation == Relation::Equal;
            if !is_equation || !self.equations.is_empty() {
                let (left, right) = (self.bind(binders, left)?, self.bind(binders, right)?);
                self.bounds.push(Bound::new(left, relation, right));
                self.bounds.extend(is_equation.then(|| Bound::new(right, relation, left)));
            }
        }
        Ok(true)
    }

    /// `[x⃗] M : {x⃗:A⃗} B`, for `M : B` under the binders. It has the height of `M`.
    fn bind(&self, binders: &Binders<'a>, given: Given<'a>) -> Verdict<Measured<'a>> {
        if binders.types.is_empty() {
            return Ok(given.into());
        }
        let term = self.close_all(given.term, binders.types.len()).ok_or(Refusal::Malformed)?;
        let quantify = |body, &domain| self.arena.pi(Binder::ANONYMOUS, domain, body);
        let classifier = binders.types.iter().rfold(given.classifier.term, quantify);
        Ok(Measured { term: term.into(), classifier })
    }
}
