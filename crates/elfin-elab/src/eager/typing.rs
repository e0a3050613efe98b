//! Bidirectional typing. The rules are those of the [second pass](crate::exact), with the equations
//! in the same order. `None` stands for any fault, and for any form that has no rule here.

use elfin_kernel::{Binder, ConstId, Shape, Term};

use super::read::{Quantified, Syntax};
use super::substitute::Substitution;
use super::value::{Arguments, Form, Kind, NAMELESS, Name, Node, TYPE, Value, variable};
use super::{Context, Eager, Entry};

/// A term and its classifier.
type Typed<'a> = (Value<'a>, Value<'a>);

impl<'a> Eager<'_, 'a> {
    /// Extends `Γ`, and returns the name of the new variable.
    #[inline]
    pub(super) fn bind(&mut self, binder: Binder, classifier: Value<'a>) -> Name {
        let (name, outer) = (self.name(self.context.depth), self.context.innermost);
        let innermost = Some(&*self.arena.alloc(Entry { binder, classifier, outer }));
        self.context = Context { depth: name + 1, innermost };
        name
    }

    /// The same, for a binder of the source.
    #[inline]
    pub(super) fn bind_written(&mut self, binder: Binder, classifier: Value<'a>) -> Name {
        let name = self.bind(binder, classifier);
        self.written.truncate(name.into());
        self.written.push(classifier);
        name
    }

    /// `Γ ⊢ A : type` or `Γ ⊢ K : kind`
    pub(super) fn classifier(&mut self, syntax: &Syntax<'a>) -> Option<Value<'a>> {
        match *syntax {
            _ if !self.fuel.tick() => None,
            Syntax::Type => Some(&TYPE),
            Syntax::Omitted(number) => self.omitted_type(number),
            Syntax::Pi(binder, Quantified { parts: [domain, codomain], .. }) => {
                let (domain, outside) = (self.domain(domain)?, self.context);
                let is_arrow = binder == Binder::ARROW;
                let name = if is_arrow { NAMELESS } else { self.bind_written(binder, domain) };
                let codomain = self.classifier(codomain)?;
                self.context = outside;
                Some(Node::pi(self.arena, (name, binder), domain, codomain))
            }
            _ => self.check(syntax, &TYPE),
        }
    }

    /// `Γ ⊢ A : type`
    #[inline]
    pub(super) fn domain(&mut self, syntax: &Syntax<'a>) -> Option<Value<'a>> {
        self.classifier(syntax).filter(|it| !is_kind(it))
    }

    /// A classifier that the result does not keep.
    fn annotation(&mut self, syntax: &Syntax<'a>) -> Option<Value<'a>> {
        let first = self.holes.len();
        self.classifier(syntax).inspect(|_| self.discard_from(first))
    }

    /// `Γ ⊢ M ⇐ expected`. Most terms are bare variables that are no functions, and take no call.
    #[inline(always)]
    pub(super) fn check(&mut self, syntax: &Syntax<'a>, expected: Value<'a>) -> Option<Value<'a>> {
        match self.known_variable(syntax) {
            Some((term, found)) if !self.is_function(expected) => {
                self.equate(expected, found).map(|()| term)
            }
            _ => self.check_form(syntax, expected),
        }
    }

    /// The term and its type, if it is a bare variable that has been met before.
    #[inline(always)]
    fn known_variable(&self, syntax: &Syntax<'a>) -> Option<Typed<'a>> {
        match *syntax {
            Syntax::Apply(Kind::Variable, level, []) => Some(self.bound_variable(level)),
            Syntax::Apply(Kind::Free, number, []) => self.frees[number as usize],
            _ => None,
        }
    }

    #[inline(always)]
    fn bound_variable(&self, level: u32) -> Typed<'a> {
        (variable(level as Name), self.written.get(level as usize).unwrap_or(&&TYPE))
    }

    fn check_form(&mut self, syntax: &Syntax<'a>, expected: Value<'a>) -> Option<Value<'a>> {
        let (term, found) = match *syntax {
            _ if !self.fuel.tick() => return None,
            Syntax::Apply(Kind::Free, number, []) if self.adopts(number, expected) => {
                let (head, _) = self.introduce(number, expected);
                return Some(self.eta_expand(head, expected, self.context.depth));
            }
            Syntax::Apply(Kind::Const, id, args) => {
                return self.constant_application(ConstId(id), args, Some(expected)).map(|it| it.0);
            }
            Syntax::Apply(kind, number, args) => self.variable_application(kind, number, args)?,
            Syntax::Omitted(_) => return self.fill(expected),
            Syntax::Lam(binder, parts) => return self.check_lambda(binder, parts, expected),
            Syntax::Ascribe([term, classifier]) => {
                let found = self.annotation(classifier)?;
                self.equate(expected, found)?;
                return self.check_form(term, found);
            }
            Syntax::Type | Syntax::Pi(..) | Syntax::Redex(_) => self.infer(syntax)?,
        };
        self.equate(expected, found).map(|()| term)
    }

    /// `Γ ⊢ [x:A] M ⇐ {x:A'} B`
    fn check_lambda(
        &mut self,
        binder: Binder,
        [written, body]: &[Syntax<'a>; 2],
        expected: Value<'a>,
    ) -> Option<Value<'a>> {
        let Form::Pi(bound, _, mut domain, codomain) = expected.form else { return None };
        if !matches!(written, Syntax::Omitted(_)) {
            let given = std::mem::replace(&mut domain, self.annotation(written)?);
            self.equate(given, domain).filter(|()| !is_kind(domain))?;
        }
        let outside = self.context;
        let name = self.bind_written(binder, domain);
        let codomain = self.rename(codomain, bound, name);
        let body = self.check(body, codomain)?;
        self.context = outside;
        Some(Node::lam(self.arena, name, binder, body))
    }

    /// `Γ ⊢ M ⇒ A`
    pub(super) fn infer(&mut self, syntax: &Syntax<'a>) -> Option<Typed<'a>> {
        match *syntax {
            _ if !self.fuel.tick() => None,
            Syntax::Apply(Kind::Const, id, args) => {
                self.constant_application(ConstId(id), args, None)
            }
            Syntax::Apply(kind, number, args) => self.variable_application(kind, number, args),
            Syntax::Redex(spine) => self.redex(spine),
            Syntax::Type | Syntax::Pi(..) => Some((self.domain(syntax)?, &TYPE)),
            Syntax::Lam(binder, [domain, body]) => {
                let domain = self.annotation(domain).filter(|it| !is_kind(it))?;
                let (outside, name) = (self.context, self.bind_written(binder, domain));
                let (body, codomain) = self.infer(body)?;
                self.context = outside;
                let classifier = Node::pi(self.arena, (name, binder), domain, codomain);
                Some((Node::lam(self.arena, name, binder, body), classifier))
            }
            Syntax::Ascribe([term, classifier]) => {
                let classifier = self.annotation(classifier)?;
                Some((self.check_form(term, classifier)?, classifier))
            }
            Syntax::Omitted(_) => None,
        }
    }

    /// `Γ ⊢ x M⃗ ⇒ A`, for a bound or a free variable. The term is η-long.
    #[inline(always)]
    fn variable_application(
        &mut self,
        kind: Kind,
        number: u32,
        args: &[Syntax<'a>],
    ) -> Option<Typed<'a>> {
        let function = match kind {
            Kind::Variable => self.bound_variable(number),
            _ => self.free_variable(number)?,
        };
        self.apply_to(function, args)
    }

    /// The same, for a head that is an abstraction or an ascription.
    #[inline(never)]
    fn redex(&mut self, spine: &[Syntax<'a>]) -> Option<Typed<'a>> {
        let (first, function) = (self.holes.len(), self.infer(&spine[0])?);
        self.apply_to(function, &spine[1..]).inspect(|_| self.discard_from(first))
    }

    #[inline(always)]
    fn apply_to(
        &mut self,
        (function, classifier): Typed<'a>,
        args: &[Syntax<'a>],
    ) -> Option<Typed<'a>> {
        let (args, found) = self.arguments(classifier, args)?;
        if self.is_function(found) {
            let term =
                self.expand(args, found, self.context.depth, &|it, all| it.apply(function, all));
            return Some((term, found));
        }
        Some((if args.values.is_empty() { function } else { self.apply(function, args) }, found))
    }

    /// `Γ ⊢ M⃗ : classifier > A`
    #[inline(always)]
    fn arguments(
        &mut self,
        mut classifier: Value<'a>,
        args: &[Syntax<'a>],
    ) -> Option<(Arguments<'a>, Value<'a>)> {
        let (values, mut names) = (self.arena.alloc_slice_fill_copy(args.len(), &TYPE), 0);
        let (mark, mut sigma) = (self.pairs.len(), Substitution::default());
        for (value, arg) in values.iter_mut().zip(args) {
            let Form::Pi(name, _, domain, codomain) = classifier.form else { return None };
            let expected = self.substitute(domain, sigma);
            *value = self.check(arg, expected)?;
            (classifier, names) = (codomain, names | value.names);
            if name != NAMELESS {
                sigma = self.extend(sigma, name, value);
            }
        }
        let found = self.substitute(classifier, sigma);
        self.pairs.truncate(mark);
        Some((Arguments { values, names }, found))
    }

    /// `Γ ⊢ c X⃗ M⃗ ⇒ A`, with new holes `X⃗` for the implicit arguments. `A` is to be `expected`.
    fn constant_application(
        &mut self,
        id: ConstId,
        args: &[Syntax<'a>],
        expected: Option<Value<'a>>,
    ) -> Option<Typed<'a>> {
        let (constant, mark, next) = (&self.signature[id], self.env.len(), self.context.depth);
        let implicit = constant.implicit as usize;
        let values = self.arena.alloc_slice_fill_copy(implicit + args.len(), &TYPE);
        let (holes, written) = values.split_at_mut(implicit);
        let mut rest: Term<'a> = self.fresh_holes(constant.classifier, holes)?;
        let mut names = holes.first().map_or(0, |it| it.names);
        for (value, arg) in written.iter_mut().zip(args) {
            let Shape::Pi(_, domain, codomain) = rest.shape() else { return None };
            *value = match self.known_variable(arg) {
                Some((variable, found)) if !self.is_function(found) => {
                    self.equate_written::<true>(domain, found).map(|()| variable)?
                }
                _ => {
                    let expected = self.evaluate(domain, next);
                    self.check_form(arg, expected)?
                }
            };
            (rest, names) = (codomain, names | value.names);
            self.env.push(value);
        }
        let found = match (rest.shape(), expected) {
            (Shape::Type, Some(expected)) => Some(expected).filter(|it| it.is(&TYPE))?,
            (Shape::Root(..), Some(expected)) => {
                self.equate_written::<false>(rest, expected).map(|()| expected)?
            }
            _ => {
                let found = self.evaluate(rest, next);
                expected.map_or(Some(()), |it| self.equate(it, found)).map(|()| found)?
            }
        };
        self.env.truncate(mark);
        let args = Arguments { values, names };
        if self.is_function(found) {
            return Some((self.expand(args, found, next, &|it, all| it.constant(id, all)), found));
        }
        Some((self.constant(id, args), found))
    }

    /// The η-long form of a bare head, with its binders named from `next` on.
    #[inline]
    fn eta_expand(&mut self, head: Value<'a>, classifier: Value<'a>, next: Name) -> Value<'a> {
        match self.is_function(classifier) {
            true => {
                self.expand(Arguments::default(), classifier, next, &|it, all| it.apply(head, all))
            }
            false => head,
        }
    }

    /// `[x⃗] h M⃗ x⃗`, for the arguments `x⃗` that `classifier` takes. `root` applies `h`.
    #[inline(never)]
    fn expand(
        &mut self,
        given: Arguments<'a>,
        classifier: Value<'a>,
        next: Name,
        root: &dyn Fn(&mut Self, Arguments<'a>) -> Value<'a>,
    ) -> Value<'a> {
        let Some(count) = self.arity(classifier).filter(|_| self.fuel.tick()) else {
            return self.give_up();
        };
        let end = self.name((usize::from(next) + count).min(NAMELESS.into()) as Name);
        let mut missing = (next..end).zip(classifier.domains());
        let all = Arguments::make(self.arena, given.values.len() + count, |position| {
            given.values.get(position).copied().unwrap_or_else(|| match missing.next() {
                Some((name, domain)) => self.eta_expand(variable(name), domain, end),
                None => &TYPE,
            })
        });
        let body = root(self, all);
        (next..end).rfold(body, |body, name| Node::lam(self.arena, name, Binder::ANONYMOUS, body))
    }

    /// The number of arguments that the objects of a type take, or the families of a kind.
    pub(super) fn arity(&mut self, mut classifier: Value<'a>) -> Option<usize> {
        let mut count = 0;
        while self.is_function(classifier) {
            let Form::Pi(.., codomain) = classifier.form else { return None };
            (classifier, count) = (codomain, count + 1);
        }
        Some(count)
    }
}

#[inline]
pub(super) fn is_kind(classifier: Value<'_>) -> bool {
    matches!(classifier.target().form, Form::Type)
}
