//! Generated, well-typed terms over a small dependent signature.
//!
//! ```text
//! i : type.  a : i.  b : i.  f : i -> i.  g : i -> i -> i.  lam : (i -> i) -> i.
//! tag : i -> type.  mk : {n:i} tag n.  index : {n:i} tag n -> i.
//! eq : i -> i -> type.  refl : {n:i} eq n n.
//! ```

use elfin_kernel::{Arena, Binder, Budget, ConstId, Fuel, Head, Index, Term};
use elfin_unify::{AnnotatedSignature, Candidate, Definition};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

#[derive(Clone, Copy)]
pub enum Name {
    I,
    A,
    B,
    F,
    G,
    Lam,
    Tag,
    Mk,
    Index,
    Eq,
    Refl,
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// The raw material of a term. Zeros give the smallest one.
pub fn choices() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 96)
}

/// The type of a variable.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// `i`
    Object,
    /// `i -> i`
    Function,
    /// An unknown, with the types of its arguments.
    Unknown(&'static [Kind]),
}

pub struct Maker<'a> {
    pub arena: Arena<'a>,
    /// The variables in scope, from the outside.
    pub context: Vec<Kind>,
    /// Whether an unknown takes only distinct variables.
    pub patterns: bool,
    choices: std::vec::IntoIter<u8>,
}

impl<'a> Maker<'a> {
    pub fn new(arena: Arena<'a>, choices: Vec<u8>, context: &[Kind], patterns: bool) -> Self {
        Self { arena, context: context.into(), patterns, choices: choices.into_iter() }
    }

    pub fn choose(&mut self, count: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % count
    }

    pub fn constant(&self, name: Name, args: &[Term<'a>]) -> Term<'a> {
        self.arena.root(Head::Const(ConstId(name as u32)), self.arena.copy(args))
    }

    pub fn variable(&self, level: usize, args: &[Term<'a>]) -> Term<'a> {
        let index = Index((self.context.len() - 1 - level) as u32);
        self.arena.root(Head::Bound(index), self.arena.copy(args))
    }

    pub fn pi(&self, domain: Term<'a>, codomain: Term<'a>) -> Term<'a> {
        self.arena.pi(Binder::ANONYMOUS, domain, codomain)
    }

    pub fn classifier(&self, kind: Kind) -> Term<'a> {
        let i = self.constant(Name::I, &[]);
        match kind {
            Kind::Object => i,
            Kind::Function => self.pi(i, i),
            Kind::Unknown(args) => args.iter().rfold(i, |to, &it| self.pi(self.classifier(it), to)),
        }
    }

    /// `[x⃗] body`, for variables of these types.
    pub fn lambda(&mut self, kinds: &[Kind], body: impl FnOnce(&mut Self) -> Term<'a>) -> Term<'a> {
        self.context.extend(kinds);
        let body = body(self);
        self.context.truncate(self.context.len() - kinds.len());
        kinds.iter().fold(body, |body, _| self.arena.lam(Binder::ANONYMOUS, body))
    }

    /// An η-long term of one of the simple types.
    pub fn of_kind(&mut self, kind: Kind, depth: u32) -> Term<'a> {
        match kind {
            Kind::Object => self.object(depth),
            Kind::Function => self.lambda(&[Kind::Object], |this| this.object(depth)),
            Kind::Unknown(args) => self.lambda(args, |this| this.object(depth)),
        }
    }

    /// A term of type `i`.
    pub fn object(&mut self, depth: u32) -> Term<'a> {
        let below = depth.saturating_sub(1);
        match self.choose(if depth == 0 { 6 } else { 11 }) {
            0 => self.constant(Name::A, &[]),
            1 if depth == 0 => self.constant(Name::B, &[]),
            1..=6 if !self.context.is_empty() => self.application(depth),
            7 => {
                let args = [self.object(below), self.object(below)];
                self.constant(Name::G, &args)
            }
            8 => {
                let body = self.of_kind(Kind::Function, below);
                self.constant(Name::Lam, &[body])
            }
            9 => {
                let number = self.object(below);
                self.constant(Name::Index, &[number, self.constant(Name::Mk, &[number])])
            }
            _ => {
                let arg = self.object(below);
                self.constant(Name::F, &[arg])
            }
        }
    }

    /// One of the first `count` variables, which are unknowns, applied to distinct variables.
    pub fn pattern(&mut self, count: usize) -> Term<'a> {
        let level = self.choose(count);
        self.applied(level, 0)
    }

    /// A rigid term with those unknowns in it, applied to what is seldom a pattern.
    pub fn rigid(&mut self, count: usize, depth: u32) -> Term<'a> {
        let part = |this: &mut Self| match this.choose(if depth == 0 { 3 } else { 5 }) {
            0 => this.object(0),
            1 | 2 => {
                let level = this.choose(count);
                this.applied(level, 2)
            }
            _ => this.rigid(count, depth - 1),
        };
        let (name, args) = match self.choose(4) {
            0 => (Name::F, vec![part(self)]),
            1 => (Name::G, vec![part(self), part(self)]),
            2 => (Name::Lam, vec![self.lambda(&[Kind::Object], part)]),
            _ => {
                let number = part(self);
                (Name::Index, vec![number, self.constant(Name::Mk, &[number])])
            }
        };
        self.constant(name, &args)
    }

    fn application(&mut self, depth: u32) -> Term<'a> {
        let level = self.choose(self.context.len());
        self.applied(level, depth)
    }

    fn applied(&mut self, level: usize, depth: u32) -> Term<'a> {
        let kind = self.context[level];
        let args = match kind {
            Kind::Object => Vec::new(),
            Kind::Unknown(kinds) if self.patterns || depth == 0 || self.choose(2) == 0 => {
                self.distinct_variables(kinds)
            }
            Kind::Unknown(kinds) => kinds.iter().map(|&it| self.of_kind(it, depth - 1)).collect(),
            Kind::Function if depth == 0 => vec![self.constant(Name::A, &[])],
            Kind::Function => vec![self.object(depth - 1)],
        };
        self.variable(level, &args)
    }

    /// Requires enough variables in scope.
    fn distinct_variables(&mut self, kinds: &[Kind]) -> Vec<Term<'a>> {
        let mut unused: Vec<_> = (0..self.context.len()).collect();
        let mut pick = |&kind: &Kind| {
            let fitting: Vec<_> = unused.iter().filter(|&&it| self.context[it] == kind).collect();
            let level = *fitting[self.choose(fitting.len())];
            unused.retain(|&it| it != level);
            match kind {
                Kind::Function => self
                    .lambda(&[Kind::Object], |this| this.variable(level, &[this.arena.bound(0)])),
                _ => self.variable(level, &[]),
            }
        };
        kinds.iter().map(&mut pick).collect()
    }

    pub fn signature(&self) -> AnnotatedSignature<'a> {
        let [i, function] = [Kind::Object, Kind::Function].map(|it| self.classifier(it));
        let n = self.arena.bound(0);
        let tag = self.constant(Name::Tag, &[n]);
        let classifiers = [
            Term::TYPE,
            i,
            i,
            function,
            self.pi(i, function),
            self.pi(function, i),
            self.pi(i, Term::TYPE),
            self.pi(i, tag),
            self.pi(i, self.pi(tag, i)),
            self.pi(i, self.pi(i, Term::TYPE)),
            self.pi(i, self.constant(Name::Eq, &[n, n])),
        ];
        let mut signature = AnnotatedSignature::default();
        for classifier in classifiers {
            let checked = self.check(&signature, classifier, None).unwrap();
            signature.insert(checked).unwrap();
        }
        signature
    }

    /// The kernel's verdict on one more declaration.
    pub fn check(
        &self,
        signature: &AnnotatedSignature<'a>,
        classifier: Term<'a>,
        body: Option<Term<'a>>,
    ) -> Result<elfin_unify::Admitted<'a>, elfin_kernel::Refusal> {
        let id = ConstId(signature.iter().count() as u32);
        let definition = body.map(Definition::abbreviation);
        let declaration = Candidate { implicit: 0, classifier, definition };
        signature.admit(id, declaration, self.arena, &Fuel::new(Budget::default()))
    }
}
