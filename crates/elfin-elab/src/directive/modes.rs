//! The two forms of a mode declaration, and the modes of implicit arguments.

use elfin_kernel::{ConstId, Head, Index, Shape, Term};
use elfin_syntax::{FlatBinder, Mode, ModeDeclaration, ModeForm, Name, Span, TermTokens};
use elfin_totality::{Statement, Subject};
use elfin_unify::{PiDomains, Unfolding, contract};
use rustc_hash::FxHashMap;

use super::fault::Fault;
use super::{Resolved, Resolver};
use crate::Resolve;

/// The mode of an argument, as written.
#[derive(Clone, Copy)]
struct Written {
    mode: Mode,
    span: Span,
    /// Equal for two arguments with the same name.
    variable: u32,
}

/// An argument that occurs in the type of another must be at least as well known.
fn strength(mode: Mode) -> u8 {
    match mode {
        Mode::Unrestricted => 0,
        Mode::Output => 1,
        Mode::UniqueOutput => 2,
        Mode::Input => 3,
    }
}

impl Resolver<'_> {
    pub(super) fn modes(
        &self,
        declarations: &[ModeDeclaration],
        allows_unique: bool,
        statement: fn(Vec<Vec<Mode>>) -> Statement,
    ) -> Resolved<(Vec<Subject>, Statement)> {
        let signature = self.0.scope.signature;
        let resolve = |&ModeDeclaration { span, ref form }| {
            let (family, written) = match form {
                ModeForm::Short { family, arguments } => self.short(*family, arguments, span)?,
                ModeForm::Full { binders, target } => self.full(binders, *target)?,
            };
            if signature.unfolding(family) == Some(Unfolding::Eager)
                || signature.is_interpreted(family)
            {
                return self.fail(Fault::Unsuitable { family, span });
            }
            // Twelf compares only the first name with the others, and files rely on that.
            if let [first, others @ ..] = written.as_slice()
                && let Some(second) = others.iter().find(|it| it.variable == first.variable)
            {
                return self
                    .fail(Fault::RepeatedVariable { first: first.span, second: second.span });
            }
            match written.iter().find(|it| it.mode == Mode::UniqueOutput && !allows_unique) {
                Some(argument) => self.fail(Fault::MisplacedUniqueMode { span: argument.span }),
                None => Ok((Subject { family, span }, self.complete(family, &written)?)),
            }
        };
        let (subjects, modes) =
            declarations.iter().map(resolve).collect::<Resolved<(Vec<_>, Vec<_>)>>()?;
        // Only one of two claims about a family could be in force while its clauses are checked.
        let mut listed = FxHashMap::default();
        for &Subject { family, span: second } in &subjects {
            if let Some(first) = listed.insert(family, second) {
                return self.fail(Fault::RepeatedFamily { family, first, second });
            }
        }
        Ok((subjects, statement(modes)))
    }

    fn short(
        &self,
        name: Name,
        arguments: &[(Mode, Name)],
        span: Span,
    ) -> Resolved<(ConstId, Vec<Written>)> {
        let family = self.0.scope.family(name)?;
        self.arity(family, arguments.len(), span)?;
        let written = |&(mode, name): &(Mode, Name)| Written {
            mode,
            span: name.span,
            variable: name.symbol.index(),
        };
        Ok((family, arguments.iter().map(written).collect()))
    }

    fn full(
        &self,
        binders: &[(Mode, FlatBinder)],
        target: TermTokens,
    ) -> Resolved<(ConstId, Vec<Written>)> {
        let variables: Vec<_> = binders.iter().map(|&(_, binder)| binder).collect();
        let explicit = self.0.telescope(&variables, Some(target), self.0.arena)?;
        let mut atom = explicit.classifier;
        for _ in 0..explicit.implicit as usize + binders.len() {
            if let Shape::Pi(_, _, body) = atom.shape() {
                atom = body;
            }
        }
        let written = |&argument| {
            let Head::Bound(Index(variable)) = contract(self.0.fuel, argument)? else {
                return None;
            };
            let &(mode, binder) = binders.iter().nth_back(variable as usize)?;
            Some(Written { mode, span: binder.span, variable })
        };
        if let Shape::Root(Head::Const(family), arguments) = atom.shape()
            && let Some(written) = arguments.iter().map(written).collect()
        {
            return Ok((family, written));
        }
        self.fail(Fault::NotAVariable { span: target.span })
    }

    /// The modes of all arguments, given those of the last. Each of the others gets the strongest
    /// mode of the arguments in whose types it occurs.
    fn complete(&self, family: ConstId, written: &[Written]) -> Resolved<Vec<Mode>> {
        let signature = self.0.scope.signature;
        let mut domains = bumpalo::collections::Vec::with_capacity_in(32, self.0.arena.0);
        domains.extend(PiDomains::new(signature, signature[family].classifier));
        let (implicit, mut modes) =
            (domains.len() - written.len(), Vec::with_capacity(domains.len()));
        modes.resize(implicit, Mode::Unrestricted);
        modes.extend(written.iter().map(|it| it.mode));
        for (later, &(_, domain)) in domains.iter().enumerate().rev() {
            let mut conflict = None;
            self.each_variable(domain, 0, &mut |index| {
                let earlier = later - 1 - index as usize;
                if strength(modes[earlier]) < strength(modes[later]) {
                    conflict = conflict.or(earlier.checked_sub(implicit));
                    modes[earlier] = modes[later];
                }
            });
            if let Some(earlier) = conflict {
                let [earlier, later] =
                    [earlier, later - implicit].map(|it| (written[it].span, written[it].mode));
                return self.fail(Fault::InconsistentModes { earlier, later });
            }
        }
        Ok(modes)
    }

    /// Visits the loose indices of `term`, which is under `local` binders.
    fn each_variable(&self, term: Term<'_>, local: u32, visit: &mut impl FnMut(u32)) {
        match term.shape() {
            _ if term.loose() <= local || !self.0.fuel.tick() => {}
            Shape::Type => {}
            Shape::Pi(_, domain, body) => {
                self.each_variable(domain, local, visit);
                self.each_variable(body, local + 1, visit);
            }
            Shape::Lam(_, body) => self.each_variable(body, local + 1, visit),
            Shape::Root(head, arguments) => {
                if let Head::Bound(Index(index)) = head {
                    index.checked_sub(local).into_iter().for_each(&mut *visit);
                }
                arguments.iter().for_each(|&argument| self.each_variable(argument, local, visit));
            }
        }
    }
}
