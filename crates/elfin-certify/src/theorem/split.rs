//! Splitting: a canonical object is a head applied to arguments, and the heads can be listed.

use elfin_kernel::{Closure, ConstId, Free, Head, Index, Shape, Spine, Subst, Term, View};

use super::goal::Rest;
use crate::constructors::rigid_constant;
use crate::refusal::{Refusal, Verdict, require};
use crate::{Case, Context, Instance, Statement, Theorem};

/// The variable that is split: `X : {x⃗:A⃗} a M⃗`.
struct Subject<'a> {
    variable: Free,
    /// `A⃗`
    locals: &'a [Closure<'a>],
    /// The substitution that takes loose indices to `x⃗`.
    env: Subst<'a>,
    /// `a`
    family: ConstId,
    /// `M⃗`
    indices: Spine<'a>,
}

impl<'a> Theorem<'a> {
    /// Split.
    ///
    /// ```text
    /// X : {x⃗:A⃗} a M⃗ in Δ    for each head h : {y⃗:B⃗} a N⃗, and new variables Y⃗,
    /// Δ, Y⃗, X = [x⃗] h (Y⃗ x⃗), N⃗[Y⃗ x⃗] = M⃗ ⊢ G,  or those equations are impossible
    /// ──────────────────────────────────────────────────────────────────────────
    /// Δ ⊢ G
    /// ```
    pub(crate) fn split(&mut self, variable: Free, rest: Rest<'_, 'a>) -> Verdict {
        let subject = self.context.subject(variable)?;
        let mut start = self.context.start();
        for case in self.context.heads(&subject, self.statement)? {
            let block = if let Case::Parameter(block, _) = case { Some(block) } else { None };
            let instance = self.context.restart(&mut start, block, self.statement)?;
            if self.context.assume_head(&subject, case, instance)? {
                self.subgoal(|goal| rest(goal, case))?;
            }
        }
        Ok(())
    }
}

impl<'a> Context<'a> {
    fn subject(&self, variable: Free) -> Verdict<Subject<'a>> {
        let variable = self.flexible(Head::Free(variable)).ok_or(Refusal::Malformed)?;
        let classifier = self.open(self.type_of(variable));
        let (family, indices) = classifier.atom().ok_or(Refusal::Malformed)?;
        require(!self.basis.involves_domain(family), Refusal::Domain)?;
        let (env, locals) = (self.locals(classifier.domains.len()), classifier.domains);
        Ok(Subject { variable, locals, env, family, indices })
    }

    /// The heads whose types end in the family of `subject`: its constructors, the variable's own
    /// locals, and the parameters that `Γ` may have. Some that clash with its indices are left out.
    fn heads(&self, subject: &Subject<'a>, statement: &Statement) -> Verdict<Vec<Case>> {
        let signature = self.signature();
        let rigid = |index| rigid_constant(signature, self.expose(index).term);
        let keys = self.arena.0.alloc_slice_fill_iter(subject.indices.iter().map(rigid));
        let constructors = self.basis.constructors(subject.family).fitting(signature, keys);
        self.fuel.spend(constructors.len());
        let possible = constructors.iter().filter(|it| !self.clash(it.indices, subject.indices));
        let mut heads: Vec<_> = possible.map(|it| Case::Constant(it.id)).collect();

        let fits = |classifier| signature.target_family(classifier) == Some(subject.family);
        let locals = subject.locals.iter().enumerate();
        heads.extend(locals.filter(|it| fits(it.1.term)).map(|it| Case::Local(it.0)));
        for &id in &statement.worlds {
            let parameters = self.basis.parameters(self.basis.block(id)?, statement.family);
            heads.extend(
                parameters.filter(|it| it.1 == subject.family).map(|it| Case::Parameter(id, it.0)),
            );
        }
        Ok(heads)
    }

    /// Whether some `written` term has a constructor where `found` has another rigid head. It
    /// tells early what the unifier would, whatever the loose indices of `written` stand for.
    fn clash(&self, written: &[Term<'a>], found: Spine<'a>) -> bool {
        written.iter().zip(found.iter()).any(|(&written, found)| {
            if let Shape::Root(head, written_arguments) = written.shape()
                && rigid_constant(self.signature(), written).is_some()
                && let View::Root(other, arguments) = self.expose(found).view()
                && self.flexible(other).is_none()
            {
                return head != other || self.clash(written_arguments, arguments);
            }
            false
        })
    }

    /// Adds the hypotheses of one case, where a parameter is one of `instance`. False if they are
    /// impossible.
    fn assume_head(
        &mut self,
        subject: &Subject<'a>,
        case: Case,
        instance: Option<Instance<'a>>,
    ) -> Verdict<bool> {
        let (arena, depth) = (self.arena, subject.locals.len());
        let (head, classifier) = match case {
            Case::Constant(id) => {
                let undeclared = Refusal::Typing(elfin_kernel::Refusal::Undeclared(id));
                (Head::Const(id), self.signature().get(id).ok_or(undeclared)?.classifier.into())
            }
            Case::Local(level) => {
                (Head::Bound(Index((depth - 1 - level) as u32)), subject.locals[level])
            }
            Case::Parameter(_, position) => {
                let parameter = instance.ok_or(Refusal::Malformed)?.variables[position];
                let Shape::Root(head @ Head::Free(parameter), _) = parameter.shape() else {
                    return Err(Refusal::Malformed);
                };
                (head, self.type_of(parameter))
            }
            Case::Returned(_) => return Err(Refusal::Malformed),
        };
        let (arguments, rest) =
            self.any_arguments(subject, classifier).ok_or(Refusal::Malformed)?;
        self.solve(subject.variable, self.lambdas(depth, arena.root(head, arguments)));
        let indices = self.indices(rest, subject.family)?;
        Ok(self.unify(indices.iter().zip(subject.indices.iter()), depth).is_ok())
    }

    /// `Y⃗ x⃗` for a head of type `rest`, and the type that it then has. `None` if the fuel ran out.
    fn any_arguments(
        &mut self,
        subject: &Subject<'a>,
        mut rest: Closure<'a>,
    ) -> Option<(&'a [Term<'a>], Closure<'a>)> {
        if subject.locals.is_empty() {
            let all =
                self.arena.0.alloc_slice_fill_copy(self.basis.domains(rest.term).count(), true);
            return Some(self.apply_to_fresh(rest, all));
        }
        let mut arguments = Vec::new();
        while let View::Pi(_, domain, body) = self.expose(rest).view() {
            let argument = self.any_term(subject.locals, domain)?;
            rest = body.instantiate(self.arena, argument.under(subject.env));
            arguments.push(argument);
        }
        Some((self.arena.copy(&arguments), rest))
    }
}
