//! The side conditions of solving `X N⃗ = M`: what `M` may mention, and pruning.
//!
//! A position of `M` is *rigid* if it is not within an argument of a flexible variable. What
//! stands there stays in every instance of `M`, and only there is anything concluded.

use elfin_kernel::{Closure, Free, Head, Param, Spine, Term, View};

use super::{Impossible, Solved};
use crate::{Context, Telescope};

/// The flexible side `X N⃗` of an equation.
#[derive(Clone, Copy)]
pub(crate) struct Solving<'s, 'a> {
    /// `X`
    pub variable: Free,
    /// `N⃗`
    pub arguments: Spine<'a>,
    /// Whether those are distinct locals.
    pub is_pattern: bool,
    /// For each local that the equation is under, whether `N⃗` mentions it.
    pub allowed: &'s [bool],
    /// How many more instances of blocks a path may go through. A longer one would repeat itself.
    pub instances: usize,
}

/// Where a subterm stands in `M`. Each kind of position tells less than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    /// Rigid, and below no local that the equation is under. It stays if those are replaced.
    StronglyRigid,
    Rigid,
    Flexible,
}

impl Solving<'_, '_> {
    fn forbids(self, head: Head) -> bool {
        matches!(head, Head::Param(Param(level)) if self.allowed.get(level as usize) == Some(&false))
    }

    fn allows(self, head: Head) -> bool {
        matches!(head, Head::Param(Param(level)) if self.allowed.get(level as usize) == Some(&true))
    }
}

impl<'a> Context<'a> {
    /// Prunes the variables of `value` as the equation demands. True if `value` then mentions
    /// neither `X` nor a forbidden local.
    ///
    /// Requires that `X` is not the head of `value`.
    pub(crate) fn examine(
        &mut self,
        x: Solving<'_, 'a>,
        value: Closure<'a>,
        depth: usize,
    ) -> Solved {
        self.examine_at(x, value, depth, Position::StronglyRigid)
    }

    fn examine_at(
        &mut self,
        x: Solving<'_, 'a>,
        term: Closure<'a>,
        depth: usize,
        mut position: Position,
    ) -> Solved {
        let term = term.resolve();
        if term.term.is_closed() {
            return Ok(true);
        }
        let matters = |head| x.forbids(head) || head == Head::Free(x.variable);
        let Some(term) = self.expose_for(term, depth, matters) else { return Ok(true) };
        let (head, arguments) = match term.view() {
            View::Root(head, arguments) => (head, arguments),
            View::Lam(..) => {
                return self.examine_at(x, self.at_local(term, depth), depth + 1, position);
            }
            View::Type | View::Pi(..) => return Ok(false),
        };
        let mut is_clear = true;
        if x.forbids(head) {
            return escape(position);
        } else if let Some(variable) = self.flexible(head) {
            if variable == x.variable {
                return self.cycle(x, arguments, depth, position);
            }
            if position != Position::Flexible && self.prune_arguments(x, variable, arguments, depth)
            {
                return self.examine_at(x, term, depth, position);
            }
            position = Position::Flexible;
        } else if x.allows(head) {
            position = position.max(Position::Rigid);
        } else if let Some((instance, _)) = self.parameter(head)
            && let Some(instances) = x.instances.checked_sub(1)
        {
            // An instance chooses its variables before it declares its parameters, so for cycles
            // they count as subterms of a parameter. They are no part of the value of `X`.
            for &chosen in &instance.variables[..instance.block.some] {
                self.examine_at(Solving { instances, ..x }, chosen.into(), depth, position)?;
            }
        }
        for argument in arguments.iter() {
            is_clear &= self.examine_at(x, argument, depth, position)?;
        }
        Ok(is_clear)
    }

    /// Cycle: `X N⃗ = h … (X P⃗) …`, at a rigid position.
    ///
    /// If `P⃗` is `N⃗`, or both are patterns, a solution would be larger than itself. If `N⃗` is a
    /// pattern and the position is strongly rigid, a solution would have an infinite path.
    fn cycle(
        &self,
        x: Solving<'_, 'a>,
        arguments: Spine<'a>,
        depth: usize,
        position: Position,
    ) -> Solved {
        let is_same = || {
            let mut pairs = x.arguments.iter().zip(arguments.iter());
            x.arguments.len() == arguments.len()
                && pairs.all(|(n, p)| self.conversion().equal(n, p))
        };
        let is_certain = match position {
            Position::Flexible => false,
            _ if !x.is_pattern => is_same(),
            Position::Rigid => self.pattern(arguments, depth).is_some(),
            Position::StronglyRigid => true,
        };
        if is_certain { Err(Impossible) } else { Ok(false) }
    }

    /// Pruning: where `Y N⃗` stands rigidly, `Y` must ignore each argument whose head is forbidden.
    /// True if there was one, and `Y` has been solved.
    ///
    /// That needs the other arguments to be unable to discard it, as `[z] c` could. So each of
    /// them must be no function, or have a rigid head and pass on what it is applied to.
    fn prune_arguments(
        &mut self,
        x: Solving<'_, 'a>,
        y: Free,
        args: Spine<'a>,
        depth: usize,
    ) -> bool {
        if !x.allowed.contains(&false) {
            return false;
        }
        let is_forbidden = |it| self.body(it, depth).is_some_and(|(head, ..)| x.forbids(head));
        let kept: Vec<_> = args.iter().map(|argument| !is_forbidden(argument)).collect();
        let discards_nothing = |(argument, domain): (Closure<'a>, Term<'a>)| {
            self.basis.domains(domain).next().is_none()
                || self.as_head(argument, depth).is_some_and(|it| self.flexible(it).is_none())
        };
        let typed = args.iter().zip(self.basis.domains(self.type_of(y).term));
        kept.contains(&false)
            && typed.zip(&kept).all(|(argument, &kept)| !kept || discards_nothing(argument))
            && self.prune(y, &kept)
    }

    /// `Y := [x⃗] Y′ z⃗`, where `z⃗` are those of its first arguments `x⃗` that are `kept`. False,
    /// with nothing done, if the type of `Y′` would need one of the others.
    pub(crate) fn prune(&mut self, variable: Free, kept: &[bool]) -> bool {
        let locals = self.first_locals(kept.len());
        let Telescope { domains, target } = self.apply(self.type_of(variable), locals.into());
        if domains.len() < kept.len() {
            return false;
        }
        let Some(body) = self.fresh_over(domains, kept, target) else { return false };
        self.solve(variable, self.lambdas(kept.len(), body));
        true
    }
}

/// Escape: the value of `X` mentions no local, so `X N⃗` mentions only those that `N⃗` does.
fn escape(position: Position) -> Solved {
    if position == Position::Flexible { Ok(false) } else { Err(Impossible) }
}
