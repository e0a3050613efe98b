//! Hereditary substitution: each redex that it makes is contracted at once.

use super::Eager;
use super::value::{
    Arguments, Form, Kind, Name, NameSet, Node, TYPE, Value, above, are_same, just, variable,
};

/// A substitution. Its pairs are the latest ones for their names in [`Eager::pairs`].
#[derive(Clone, Copy, Default)]
pub(super) struct Substitution {
    /// The names that it changes.
    domain: NameSet,
    /// The names that are free in what it puts for them.
    range: NameSet,
}

impl<'a> Eager<'_, 'a> {
    /// `sigma`, with `value` for `name`. The caller is to take the pair off again.
    #[inline(always)]
    pub(super) fn extend(
        &mut self,
        sigma: Substitution,
        name: Name,
        value: Value<'a>,
    ) -> Substitution {
        if value.is(variable(name)) {
            return Substitution { domain: sigma.domain & !just(name), ..sigma };
        }
        self.pairs.push((name, value));
        Substitution { domain: sigma.domain | just(name), range: sigma.range | value.names }
    }

    /// `value[sigma]`
    #[inline(always)]
    pub(super) fn substitute(&mut self, value: Value<'a>, sigma: Substitution) -> Value<'a> {
        if value.names & sigma.domain == 0 {
            return value;
        }
        match value.as_variable() {
            Some(name) => self.paired(name),
            None => self.substitute_within(value, sigma),
        }
    }

    #[inline(always)]
    fn paired(&self, name: Name) -> Value<'a> {
        self.pairs.iter().rfind(|it| it.0 == name).map_or(&TYPE, |it| it.1)
    }

    fn substitute_within(&mut self, value: Value<'a>, sigma: Substitution) -> Value<'a> {
        let arena = self.arena;
        match value.form {
            _ if !self.fuel.tick() => &TYPE,
            Form::Type => value,
            Form::Root(kind, number, args) => {
                let args =
                    Arguments::make(arena, args.len(), |at| self.substitute(args[at], sigma));
                if kind == Kind::Variable && just(number as Name) & sigma.domain != 0 {
                    return self.apply(self.paired(number as Name), args);
                }
                Node::root(arena, kind, number, args)
            }
            Form::Lam(name, binder, body) => {
                let (name, body) = self.substitute_under(name, body, sigma);
                Node::lam(arena, name, binder, body)
            }
            Form::Pi(name, binder, domain, codomain) => {
                let domain = self.substitute(domain, sigma);
                let (name, codomain) = self.substitute_under(name, codomain, sigma);
                Node::pi(arena, (name, binder), domain, codomain)
            }
        }
    }

    /// The body of a binder, with the name that it has if it is to capture nothing.
    #[inline(always)]
    fn substitute_under(
        &mut self,
        name: Name,
        body: Value<'a>,
        sigma: Substitution,
    ) -> (Name, Value<'a>) {
        let captures = sigma.range & just(name) != 0;
        let fresh = if captures { self.name(above(sigma.range | body.names)) } else { name };
        let mark = self.pairs.len();
        let sigma = self.extend(sigma, name, variable(fresh));
        let body = self.substitute(body, sigma);
        self.pairs.truncate(mark);
        (fresh, body)
    }

    /// `body[to/from]`
    #[inline(always)]
    pub(super) fn rename(&mut self, body: Value<'a>, from: Name, to: Name) -> Value<'a> {
        if from == to || body.names & just(from) == 0 {
            return body;
        }
        self.instantiate(body, &[variable(from)], &[variable(to)])
    }

    /// `body[args/variables]`
    #[inline(never)]
    pub(super) fn instantiate(
        &mut self,
        body: Value<'a>,
        variables: &[Value<'a>],
        args: &[Value<'a>],
    ) -> Value<'a> {
        let (mark, mut sigma) = (self.pairs.len(), Substitution::default());
        for (variable, &arg) in variables.iter().zip(args) {
            if variable.names & body.names != 0 {
                sigma = self.extend(sigma, variable.names.trailing_zeros() as Name, arg);
            }
        }
        let body = self.substitute(body, sigma);
        self.pairs.truncate(mark);
        body
    }

    /// The normal form of `function args`.
    #[inline]
    pub(super) fn apply(&mut self, function: Value<'a>, args: Arguments<'a>) -> Value<'a> {
        let Form::Root(kind, number, first) = function.form else {
            return self.contract(function, args.values);
        };
        if first.is_empty() {
            return Node::root(self.arena, kind, number, args);
        }
        let values = self.arena.alloc_slice_fill_copy(first.len() + args.values.len(), &TYPE);
        for (place, &value) in values.iter_mut().zip(first.iter().chain(args.values)) {
            *place = value;
        }
        let names = function.names | args.names;
        Node::root(self.arena, kind, number, Arguments { values, names })
    }

    /// Beta: `([x⃗] M) N⃗ = M[N⃗/x⃗]`.
    #[inline(never)]
    fn contract(&mut self, mut function: Value<'a>, args: &[Value<'a>]) -> Value<'a> {
        let (mark, mut sigma) = (self.pairs.len(), Substitution::default());
        for &arg in args {
            let Form::Lam(name, _, body) = function.form else { return self.give_up() };
            (function, sigma) = (body, self.extend(sigma, name, arg));
        }
        let body = self.substitute(function, sigma);
        self.pairs.truncate(mark);
        body
    }

    /// The same term, with no solved hole at its head.
    #[inline(always)]
    pub(super) fn head_normal(&mut self, mut value: Value<'a>) -> Value<'a> {
        while let Form::Root(Kind::Hole, hole, args) = value.form
            && let Some((variables, body)) = self.holes[hole as usize].solution
        {
            value = match body.names == 0 || are_same(variables, args) {
                _ if !self.fuel.tick() => &TYPE,
                true => body,
                false => self.instantiate(body, variables, args),
            };
        }
        value
    }
}
