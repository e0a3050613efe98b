//! Pattern unification, by the rules of the [simplifier](elfin_unify) and in its order.
//!
//! `X x⃗ = M` is solved by storing `x⃗` and `M` as they are, so inversion copies nothing unless it
//! must prune. There is no occurs check here: [abstraction](super::collect) finds any cycle.

use elfin_kernel::{ConstId, Head, Shape, Term};

use super::value::{
    Arguments, Form, Kind, NAMELESS, Name, NameSet, Node, Value, above, are_same, just, variable,
};
use super::{Context, Eager, Hole, HoleType};

/// The arguments of a hole, where they are distinct bare variables.
#[derive(Clone, Copy)]
struct Pattern<'a>(Arguments<'a>);

impl<'a> Eager<'_, 'a> {
    /// Solves `expected = found` as far as it can, and may then try the postponed equations again.
    #[inline(always)]
    pub(super) fn equate(&mut self, expected: Value<'a>, found: Value<'a>) -> Option<()> {
        (self.unify(expected, found) && self.wake_if_due()).then_some(())
    }

    /// The same, where one side is `term[env]`. That is made only as far as it does not match.
    #[inline(always)]
    pub(super) fn equate_written<const IS_EXPECTED: bool>(
        &mut self,
        term: Term<'a>,
        other: Value<'a>,
    ) -> Option<()> {
        let is_possible = match (term.shape(), other.form) {
            (Shape::Root(Head::Const(id), []), Form::Root(Kind::Const, other, _))
                if id.0 == other =>
            {
                return Some(());
            }
            _ => self.match_written::<IS_EXPECTED>(term, other),
        };
        (is_possible && self.wake_if_due()).then_some(())
    }

    fn match_written<const IS_LEFT: bool>(&mut self, term: Term<'a>, other: Value<'a>) -> bool {
        let unify = |this: &mut Self, written, other| match IS_LEFT {
            true => this.unify(written, other),
            false => this.unify(other, written),
        };
        let other = self.head_normal(other);
        if let Shape::Root(Head::Const(id), terms) = term.shape()
            && let Form::Root(Kind::Const, head, args) = other.form
            && id.0 == head
            && term.size() < Term::LARGE
            && self.fuel.tick()
        {
            return terms.iter().zip(args).all(|(&term, &arg)| {
                let Shape::Root(Head::Bound(index), []) = term.shape() else {
                    return self.match_written::<IS_LEFT>(term, arg);
                };
                let value = self.look_up(index);
                self.solve_implicit(value, arg) || unify(self, value, arg)
            });
        }
        let written = self.evaluate(term, self.context.depth);
        unify(self, written, other)
    }

    /// Solves `X Γ = other` if `X` is a hole of this context that has no solution. It is then one
    /// of the constant that is being applied, and `other` is in its scope.
    #[inline(always)]
    fn solve_implicit(&mut self, value: Value<'a>, other: Value<'a>) -> bool {
        let Form::Root(Kind::Hole, hole, args) = value.form else { return false };
        let is_open = self.holes[hole as usize].solution.is_none()
            && Arguments::variables(self.context.depth).are(args);
        if !is_open {
            return false;
        }
        let other = self.head_normal(other);
        match other.form {
            Form::Root(Kind::Hole, same, _) if same == hole => return false,
            // The other order of the arguments would outlast this one.
            Form::Root(Kind::Hole, _, [_, _, ..]) => return false,
            _ => self.assign(hole, args, other),
        }
        true
    }

    /// All are tried together, so each try waits for as many solutions as there are equations.
    #[inline(always)]
    fn wake_if_due(&mut self) -> bool {
        self.postponed.is_empty() || self.solved < self.postponed.len() || self.wake()
    }

    /// Tries the postponed equations for as long as that solves something. False if one clashes.
    #[inline(never)]
    pub(super) fn wake(&mut self) -> bool {
        while std::mem::take(&mut self.solved) > 0 {
            let waiting = std::mem::take(&mut self.postponed);
            if !waiting.into_iter().all(|(left, right)| self.unify(left, right)) {
                return false;
            }
        }
        true
    }

    /// False if the sides clash, or the fuel is spent.
    #[inline(always)]
    fn unify(&mut self, left: Value<'a>, right: Value<'a>) -> bool {
        left.is(right) || self.simplify(left, right)
    }

    fn simplify(&mut self, mut left: Value<'a>, mut right: Value<'a>) -> bool {
        while self.fuel.tick() {
            (left, right) = (self.head_normal(left), self.head_normal(right));
            let sides = if let Form::Root(kind, number, args) = left.form
                && let Form::Root(other_kind, other, others) = right.form
            {
                let is_flexible =
                    (kind == Kind::Hole || other_kind == Kind::Hole) && !self.is_frozen;
                match ((kind, number) == (other_kind, other), is_flexible) {
                    (false, true) => return self.flexible(left, right),
                    (true, true) => {
                        return are_same(args, others) || self.same_variable(number, left, right);
                    }
                    // Dec-app. A definition that is still folded is strict, and so injective.
                    (true, false) => return self.arguments_agree(args, others),
                    (false, false) => self.unfold_higher(left, right),
                }
            } else {
                self.bodies(left, right)
            };
            let Some(sides) = sides else { return left.is(right) };
            (left, right) = sides;
        }
        false
    }

    #[inline(always)]
    fn arguments_agree(&mut self, left: &[Value<'a>], right: &[Value<'a>]) -> bool {
        for (left, right) in left.iter().zip(right) {
            if !self.unify(left, right) {
                return false;
            }
        }
        true
    }

    /// Dec-λ, and the same for `Π`: the equation that is left for the bodies.
    #[inline(always)]
    fn bodies(&mut self, left: Value<'a>, right: Value<'a>) -> Option<(Value<'a>, Value<'a>)> {
        if let Form::Lam(name, _, body) = left.form
            && let Form::Lam(other, _, other_body) = right.form
        {
            Some(self.aligned([(name, body), (other, other_body)]))
        } else if let Form::Pi(name, _, domain, body) = left.form
            && let Form::Pi(other, _, other_domain, other_body) = right.form
        {
            let agree = self.unify(domain, other_domain);
            agree.then(|| self.aligned([(name, body), (other, other_body)]))
        } else {
            self.unfold_higher(left, right)
        }
    }

    /// The bodies of two binders, with one name for their variables.
    #[inline(always)]
    fn aligned(&mut self, sides: [(Name, Value<'a>); 2]) -> (Value<'a>, Value<'a>) {
        let [(name, left), (other, right)] = sides;
        if name == other { (left, right) } else { self.align(sides) }
    }

    #[inline(never)]
    fn align(
        &mut self,
        [(name, left), (other, right)]: [(Name, Value<'a>); 2],
    ) -> (Value<'a>, Value<'a>) {
        let taken = left.names & !just(name) | right.names & !just(other);
        let common = [name, other].into_iter().find(|&it| it != NAMELESS && taken & just(it) == 0);
        let common = common.unwrap_or_else(|| self.name(above(taken)));
        (self.rename(left, name, common), self.rename(right, other, common))
    }

    /// Delta, on the side that has more definitions above it.
    #[inline(never)]
    fn unfold_higher(
        &mut self,
        left: Value<'a>,
        right: Value<'a>,
    ) -> Option<(Value<'a>, Value<'a>)> {
        let height = |side: Value<'a>| match side.form {
            Form::Root(Kind::Const, id, _) => self.signature[ConstId(id)].height,
            _ => 0,
        };
        let is_left = height(left) >= height(right);
        if height(left) == 0 && height(right) == 0 {
            return None;
        }
        let Form::Root(Kind::Const, id, args) = if is_left { left } else { right }.form else {
            return None;
        };
        let unfolded = self.unfold(ConstId(id), args);
        Some(if is_left { (unfolded, right) } else { (left, unfolded) })
    }

    /// Invert, on the first side that is a pattern.
    #[inline(always)]
    fn flexible(&mut self, left: Value<'a>, right: Value<'a>) -> bool {
        for (flex, other) in [(left, right), (right, left)] {
            if let Form::Root(Kind::Hole, hole, args) = flex.form
                && let Some(Pattern(xi)) = self.as_pattern(args)
            {
                if other.names & !xi.names == 0 {
                    self.assign(hole, xi.values, other);
                    return true;
                }
                return self.invert(hole, Pattern(xi), [flex, other], [left, right]);
            }
        }
        self.postponed.push((left, right));
        true
    }

    /// Invert, for `flex = other`, where `flex` is `X ξ` and `other` is written with further names.
    #[inline(never)]
    fn invert(
        &mut self,
        hole: u32,
        Pattern(xi): Pattern<'a>,
        [flex, other]: [Value<'a>; 2],
        [left, right]: [Value<'a>; 2],
    ) -> bool {
        // To prune `Y` in `X ξ = Y ζ` would only make it a copy of `X`.
        if let Form::Root(Kind::Hole, wider, zeta) = other.form
            && xi.names & !other.names == 0
            && are_rising_variables(xi.values)
            && are_rising_variables(zeta)
        {
            self.assign(wider, zeta, flex);
            return true;
        }
        match self.restrict(other, !xi.names, true) {
            Some(_) if self.holes[hole as usize].solution.is_some() => {
                return self.simplify(left, right);
            }
            Some(solution) => self.assign(hole, xi.values, solution),
            None => self.postponed.push((left, right)),
        }
        true
    }

    #[inline(always)]
    fn assign(&mut self, hole: u32, variables: &'a [Value<'a>], body: Value<'a>) {
        self.holes[hole as usize].solution = Some((variables, body));
        self.solved += 1;
    }

    /// Same-variable: solves `X ξ = X ζ` by `X := Y (ξ ∩ ζ)`.
    #[inline(never)]
    fn same_variable(&mut self, hole: u32, left: Value<'a>, right: Value<'a>) -> bool {
        let (Form::Root(_, _, args), Form::Root(_, _, others)) = (left.form, right.form) else {
            return false;
        };
        if let (Some(xi), Some(Pattern(zeta))) = (self.as_pattern(args), self.as_pattern(others)) {
            let differing = xi.0.values.iter().zip(zeta.values).filter(|(x, y)| !x.is(y));
            let dropped = differing.fold(0, |names, (x, _)| names | x.names);
            if dropped == 0 {
                return true;
            }
            if self.prune(hole, xi, dropped).is_some() {
                return self.simplify(left, right);
            }
        }
        self.is_frozen = true;
        let is_equal = self.simplify(left, right);
        self.is_frozen = false;
        self.postponed.extend((!is_equal).then_some((left, right)));
        true
    }

    #[inline(always)]
    fn as_pattern(&mut self, args: &'a [Value<'a>]) -> Option<Pattern<'a>> {
        let mut names = 0;
        for arg in args {
            if arg.as_variable().is_none() || arg.names & names != 0 {
                return self.contract_to_pattern(args);
            }
            names |= arg.names;
        }
        Some(Pattern(Arguments { values: args, names }))
    }

    #[inline(never)]
    fn contract_to_pattern(&mut self, args: &'a [Value<'a>]) -> Option<Pattern<'a>> {
        let (values, mut names) = (self.arena.alloc_slice_copy(args), 0);
        for value in &mut *values {
            let name = self.eta_contract(value).filter(|&it| names & just(it) == 0)?;
            (*value, names) = (variable(name), names | just(name));
        }
        Some(Pattern(Arguments { values, names }))
    }

    /// The `f` of `[y⃗] f y⃗`, where each `y` may be η-expanded in turn.
    fn eta_contract(&mut self, value: Value<'a>) -> Option<Name> {
        let (mut body, mut bound, mut count) = (value, 0, 0);
        while let Form::Lam(name, _, inner) = body.form {
            (body, bound, count) = (inner, bound | just(name), count + 1);
        }
        let Form::Root(Kind::Variable, head, args) = self.head_normal(body).form else {
            return None;
        };
        let is_distinct = bound.count_ones() == count && bound & just(head as Name) == 0;
        if !is_distinct || args.len() != count as usize || !self.fuel.tick() {
            return None;
        }
        let mut rest = value;
        for &arg in args {
            let Form::Lam(name, _, inner) = rest.form else { return None };
            self.eta_contract(arg).filter(|&it| it == name)?;
            rest = inner;
        }
        Some(head as Name)
    }

    /// The same term, written without the `banned` names, if that can be done now. Holes are
    /// pruned where the position `is_rigid`.
    #[inline(always)]
    fn restrict(&mut self, value: Value<'a>, banned: NameSet, is_rigid: bool) -> Option<Value<'a>> {
        match value.names & banned {
            0 => Some(value),
            banned => self.restrict_within(value, banned, is_rigid),
        }
    }

    fn restrict_within(
        &mut self,
        value: Value<'a>,
        banned: NameSet,
        is_rigid: bool,
    ) -> Option<Value<'a>> {
        let (arena, value) = (self.arena, self.head_normal(value));
        let (kind, number, args) = match value.form {
            _ if value.names & banned == 0 => return Some(value),
            _ if !self.fuel.tick() => return None,
            Form::Type => return Some(value),
            Form::Root(kind, number, args) => (kind, number, args),
            Form::Lam(name, binder, body) => {
                let body = self.restrict(body, banned & !just(name), is_rigid)?;
                return Some(Node::lam(arena, name, binder, body));
            }
            Form::Pi(name, binder, domain, codomain) => {
                let domain = self.restrict(domain, banned, is_rigid)?;
                let codomain = self.restrict(codomain, banned & !just(name), is_rigid)?;
                return Some(Node::pi(arena, (name, binder), domain, codomain));
            }
        };
        if kind == Kind::Variable && just(number as Name) & banned != 0 {
            return None;
        }
        if kind == Kind::Hole
            && is_rigid
            && let Some(zeta) = self.as_pattern(args)
            && zeta.0.names & banned != 0
        {
            self.prune(number, zeta, banned)?;
            return self.restrict(value, banned, is_rigid);
        }
        let (values, mut names) = (arena.alloc_slice_copy(args), 0);
        for arg in &mut *values {
            *arg = self.restrict(arg, banned, is_rigid && kind != Kind::Hole)?;
            names |= arg.names;
        }
        Some(Node::root(arena, kind, number, Arguments { values, names }))
    }

    /// Pruning2: `Y ζ := Z w`, where `w` is `ζ` without the `dropped` names.
    ///
    /// The type of `Z` must do without them too, so it is pruned first.
    fn prune(&mut self, hole: u32, Pattern(zeta): Pattern<'a>, dropped: NameSet) -> Option<()> {
        let raised = self.raised_type(hole)?;
        let narrower = self.strengthen(raised, zeta.values, dropped, 0)?;
        if self.holes[hole as usize].solution.is_none() {
            let names = zeta.names & !dropped;
            let mut kept = zeta.values.iter().filter(|it| it.names & names != 0);
            let kept = Arguments::make(self.arena, names.count_ones() as usize, |_| {
                kept.next().expect("a pattern has a variable for each of its names")
            });
            let successor = Node::root(self.arena, Kind::Hole, self.holes.len() as u32, kept);
            let (context, declared) = (Context::default(), HoleType::Given(narrower));
            self.holes.push(Hole { solution: None, context, declared });
            self.assign(hole, zeta.values, successor);
        }
        Some(())
    }

    /// A type with a quantifier for each of `args`, without those of the `dropped` arguments. It
    /// may not mention the `banned` names, which earlier such quantifiers had.
    fn strengthen(
        &mut self,
        classifier: Value<'a>,
        args: &[Value<'a>],
        dropped: NameSet,
        banned: NameSet,
    ) -> Option<Value<'a>> {
        let Some((arg, later)) = args.split_first() else {
            return self.restrict(classifier, banned, true);
        };
        let Form::Pi(name, binder, domain, codomain) = classifier.form else { return None };
        if arg.names & dropped != 0 {
            return self.strengthen(codomain, later, dropped, banned | just(name));
        }
        let domain = self.restrict(domain, banned, true)?;
        let codomain = self.strengthen(codomain, later, dropped, banned & !just(name))?;
        Some(Node::pi(self.arena, (name, binder), domain, codomain))
    }
}

fn are_rising_variables(args: &[Value<'_>]) -> bool {
    args.iter().all(|it| it.as_variable().is_some()) && args.is_sorted_by(|x, y| x.names < y.names)
}
