//! The typing rules of LF, bidirectionally, on explicit β-normal terms.
//!
//! The variable bound at level `n` of the context is the parameter `n`, so the identity
//! substitution of any context is a prefix of one array, and looking a variable up takes one step.
//! An argument is substituted only after it has been checked, so reduction always ends.

use crate::{
    Arena, Closure, ConstId, Constant, Conversion, Exhausted, Fuel, Head, Identity, Index, Param,
    Shape, Sharing, Signature, Sort, Spine, Subst, Term, View,
};

/// A constant that asks to enter the signature. See [`Constant`] for the fields.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Declaration<'a> {
    pub id: ConstId,
    pub implicit: u32,
    pub classifier: Term<'a>,
    pub definition: Option<Term<'a>>,
}

/// The proof that a declaration has passed [`Signature::check`].
#[derive(Debug)]
pub struct Checked<'a> {
    pub(crate) brand: u64,
    pub(crate) id: ConstId,
    pub(crate) constant: Constant<'a>,
    pub(crate) owned: Vec<usize>,
}

/// Why the kernel refused a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// A head is not in scope: a hole, say, or the variable of a `Π` that is marked as an arrow.
    NotClosed,
    /// The constant is not in the signature, or not before the declaration.
    Undeclared(ConstId),
    /// An object, a kind or a partly applied family stands where a type must.
    NotAType,
    /// A term that is not a function is an abstraction, or has an argument, even an implicit one.
    NotAFunction,
    /// A term does not have the type that its place requires.
    Mismatch,
    /// The declaration was checked in another signature, or its place is taken.
    Misplaced,
    /// No verdict: a limit was reached.
    Limit(Exhausted),
}

impl<'a> Signature<'a> {
    /// `Σ ⊢ A : type` or `Σ ⊢ K : kind` for the classifier, and `Σ ⊢ M : A` for a definition,
    /// where `Σ` is the part of the signature before the declaration.
    pub fn check(
        &self,
        declaration: Declaration<'a>,
        scratch: Arena<'_>,
        fuel: &Fuel,
    ) -> Result<Checked<'a>, Refusal> {
        let Declaration { id, implicit, classifier, definition } = declaration;
        let mut checker =
            Typing { cutoff: id, ..Typing::new(Conversion::new(self, scratch, fuel)) };
        let verdict = checker.classifier(classifier).and_then(|sort| match definition {
            Some(body) => checker.check(body, classifier.into()).map(|()| sort),
            None => Ok(sort),
        });
        fuel.check().map_err(Refusal::Limit)?;
        let sort = verdict?;
        let codomain = |term: Term<'a>, _| match term.shape() {
            Shape::Pi(_, _, codomain) => Ok(codomain),
            _ => Err(Refusal::NotAFunction),
        };
        (0..implicit).try_fold(classifier, codomain)?;

        let ends_in_family = if sort == Sort::Object { Some(classifier) } else { definition };
        let family = ends_in_family.and_then(|term| self.target_family(term)).unwrap_or(id);
        let height = definition.map_or(0, |mut body| {
            while let Shape::Lam(_, inner) = body.shape() {
                body = inner;
            }
            self.height(body) + 1
        });
        let constant = Constant { implicit, classifier, definition, sort, family, height };
        Ok(Checked { brand: self.brand.0, id, constant, owned: checker.owned })
    }
}

/// The typing rules, in a context `Γ` of bound variables. Ask the fuel before believing an `Ok`.
pub struct Typing<'k, 'a> {
    /// The equality of types.
    pub conversion: Conversion<'k, 'a>,
    /// The constant being declared. It and those after it are out of sight.
    cutoff: ConstId,
    /// `Γ`: the type of the variable at each level. That of `A -> B` must not occur, and has none.
    context: bumpalo::collections::Vec<'a, Option<Closure<'a>>>,
    /// The identity substitution of `Γ`.
    env: Subst<'a>,
    /// The parameters 0, 1, …, at least as many as `Γ` has variables.
    params: &'a [Term<'a>],
    /// A type that each large term was found to have.
    known_types: Sharing<Closure<'a>>,
    /// The addresses of the large closed applications that no earlier constant has.
    owned: Vec<usize>,
}

type Verdict<T = ()> = Result<T, Refusal>;

impl<'k, 'a> Typing<'k, 'a> {
    /// The empty context, over the whole signature and the free variables of `conversion`.
    pub fn new(conversion: Conversion<'k, 'a>) -> Self {
        let (context, cutoff) = (bumpalo::vec![in conversion.arena.0], ConstId(u32::MAX));
        let (known_types, env, params) = (Sharing::new(conversion.fuel), Subst::ID, &[]);
        Self { conversion, cutoff, context, env, params, known_types, owned: Vec::new() }
    }

    /// The substitution that takes the loose indices of a term to the variables of `Γ`.
    pub fn env(&self) -> Subst<'a> {
        self.env
    }

    /// Extends `Γ` with a variable of type `domain`, and returns that variable.
    pub fn bind(&mut self, domain: Closure<'a>) -> Closure<'a> {
        let (arena, level) = (self.conversion.arena, self.context.len());
        if level == self.params.len() {
            let param = |n| arena.leaf(Head::Param(Param(n as u32)));
            self.params = arena.terms((2 * level).max(16), param);
            self.context.reserve(self.params.len() - level);
        }
        self.context.push(Some(domain));
        self.env = Subst::ID.extend(arena, self.params[..=level].into());
        self.params[level].into()
    }

    /// Runs `rule`, and then forgets the variables that it bound.
    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> Verdict<T>) -> Verdict<T> {
        let (depth, env) = (self.context.len(), self.env);
        let verdict = rule(self);
        self.context.truncate(depth);
        self.env = env;
        verdict
    }

    /// `Γ ⊢ A : type`, the classifier of an object, or `Γ ⊢ K : kind`, that of a family.
    fn classifier(&mut self, mut term: Term<'a>) -> Verdict<Sort> {
        self.scoped(|this| {
            while let Shape::Pi(binder, domain, codomain) = term.shape() {
                this.check(domain, Term::TYPE.into())?;
                let level = this.context.len();
                this.bind(domain.under(this.env));
                this.context[level].take_if(|_| !binder.is_dependent());
                term = codomain;
            }
            match term.shape() {
                Shape::Type => Ok(Sort::Family),
                _ => this.check(term, Term::TYPE.into()).map(|()| Sort::Object),
            }
        })
    }

    /// `Γ ⊢ term ⇐ expected`, for an object or a family. Requires `expected` well formed in `Γ`.
    /// Most terms are bare variables, which take no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn check(&mut self, term: Term<'a>, expected: Closure<'a>) -> Verdict {
        let fuel = self.conversion.fuel;
        match term.shape() {
            _ if !fuel.tick() => fuel.check().map_err(Refusal::Limit),
            Shape::Root(head @ (Head::Bound(_) | Head::Free(_)), []) => {
                let found = self.head(head)?;
                self.agree(found, expected)
            }
            _ if term.size() >= 32 && self.known_types.is_awake(fuel) => self.once(term, expected),
            _ => self.check_shape(term, expected),
        }
    }

    /// The same, unless the term is known to have that type.
    fn once(&mut self, term: Term<'a>, expected: Closure<'a>) -> Verdict {
        let fuel = self.conversion.fuel;
        // `env` is made anew at each binder, so its address names the context, types and all.
        let (address, context) = term.under(self.env).addresses();
        let (work, began) = (Identity::default().number(address).number(context), fuel.used());
        if self.known_types.recall(&work).is_some_and(|it| self.conversion.equal(it, expected)) {
            return Ok(());
        }
        self.check_shape(term, expected)?;
        // The type of a closed abstraction may mention variables that mean another thing elsewhere.
        if context != 0 || !matches!(term.shape(), Shape::Lam(..)) {
            self.known_types.keep(work, expected, began, fuel);
        }
        Ok(())
    }

    fn check_shape(&mut self, term: Term<'a>, expected: Closure<'a>) -> Verdict {
        let found = match term.shape() {
            Shape::Root(..) => self.infer(term)?,
            Shape::Lam(_, body) => {
                let View::Pi(_, domain, codomain) = self.conversion.expose(expected).view() else {
                    return Err(Refusal::NotAFunction);
                };
                return self.scoped(|this| {
                    let variable = this.bind(domain);
                    this.check(body, codomain.instantiate(this.conversion.arena, variable))
                });
            }
            Shape::Pi(..) if self.classifier(term)? == Sort::Object => Term::TYPE.into(),
            Shape::Pi(..) | Shape::Type => return Err(Refusal::NotAType),
        };
        self.agree(found, expected)
    }

    /// `Γ ⊢ found ≡ expected`
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn agree(&mut self, found: Closure<'a>, expected: Closure<'a>) -> Verdict {
        match (self.conversion.terms(found, expected), expected.term.shape()) {
            (true, _) => Ok(()),
            (false, Shape::Type) => Err(Refusal::NotAType),
            (false, _) => Err(Refusal::Mismatch),
        }
    }

    /// `Γ ⊢ h M⃗ ⇒ A`. If the term is closed and part of an earlier constant, `M⃗` have passed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn infer(&mut self, term: Term<'a>) -> Verdict<Closure<'a>> {
        let Shape::Root(head, args) = term.shape() else { return Err(Refusal::NotAFunction) };
        let Conversion { signature, arena, .. } = self.conversion;
        let mut has_passed = false;
        if term.size() >= Term::LARGE && term.is_closed() {
            has_passed = signature.owners.get(&term.address()).is_some_and(|&it| it < self.cutoff);
            self.owned.extend((!has_passed).then_some(term.address()));
        }
        let mut classifier = self.head(head)?;
        let mut args = Spine { terms: args, env: self.env };
        // Each round takes as many arguments as the classifier shows quantifiers.
        while !args.is_empty() {
            if !matches!(classifier.term.shape(), Shape::Pi(..)) {
                classifier = self.conversion.expose(classifier);
            }
            let (Closure { term: mut rest, env }, mut taken) = (classifier, 0);
            while taken < args.len()
                && let Shape::Pi(_, domain, codomain) = rest.shape()
            {
                if !has_passed {
                    let domain = domain.under(env).instantiate_all(arena, args.split_at(taken).0);
                    self.check(args.terms[taken], domain)?;
                }
                (rest, taken) = (codomain, taken + 1);
            }
            if taken == 0 {
                return Err(Refusal::NotAFunction);
            }
            classifier = rest.under(env).instantiate_all(arena, args.split_at(taken).0);
            args = args.split_at(taken).1;
        }
        Ok(classifier)
    }

    /// `Γ ⊢ head ⇒ A`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn head(&mut self, head: Head) -> Verdict<Closure<'a>> {
        match head {
            Head::Bound(Index(index)) => {
                let variable = self.context.iter().nth_back(index as usize);
                variable.and_then(|&it| it).ok_or(Refusal::NotClosed)
            }
            Head::Const(id) => match self.conversion.signature.get(id) {
                Some(constant) if id < self.cutoff => Ok(constant.classifier.into()),
                _ => Err(Refusal::Undeclared(id)),
            },
            Head::Free(free) => {
                let variable = self.conversion.variables.get(free.0 as usize);
                variable.map(|it| it.classifier).ok_or(Refusal::NotClosed)
            }
            _ => self.literal(head),
        }
    }

    /// `Γ ⊢ literal ⇒ A`. Checking `A` keeps a literal out of sight before its `%use`. `A` is made
    /// in scratch space, so it must be too small for its address to be kept. No other head has a rule.
    #[cold]
    fn literal(&mut self, head: Head) -> Verdict<Closure<'a>> {
        let Head::Literal(literal) = head else { return Err(Refusal::NotClosed) };
        let Conversion { signature, arena, .. } = self.conversion;
        let found = signature.theory().and_then(|theory| theory.literal_type(literal, arena));
        let found = found.filter(|it| it.is_closed() && it.size() < Term::LARGE);
        let found = found.ok_or(Refusal::NotClosed)?;
        self.check(found, Term::TYPE.into())?;
        Ok(found.into())
    }
}
