//! The first pass: resolves names, and infers approximate types.

use elfin_kernel::{Arena, Binder, ConstId, Head, Literal, Shape, Term};
use elfin_syntax::{
    self as syntax, Case, Expr, ExprKind, FlatBinder, Name, Span, Symbol, TermTokens,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::approx::{Approx, Shapes};
use crate::resolve::binder;
use crate::resolver::{Meaning, Resolver};
use crate::{Failure, Reconstruction, Resolve};

/// How many of the enclosing variables an undeclared name is compared with.
const NEARBY: usize = 32;

/// A term whose names are resolved.
#[derive(Clone, Copy)]
pub struct Sketch<'a> {
    /// Its place.
    pub span: Span,
    pub(crate) form: Form<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    Type,
    Omitted(&'a Omitted<'a>),
    Apply(Callee<'a>, &'a [Sketch<'a>]),
    /// A domain and a codomain. With [`Binder::ARROW`], there is no variable.
    Pi(Binder, &'a [Sketch<'a>; 2]),
    /// A domain and a body.
    Lam(Binder, &'a [Sketch<'a>; 2]),
    /// A term and its classifier.
    Ascribe(&'a [Sketch<'a>; 2]),
}

impl Sketch<'_> {
    /// For `{x₁:A₁} … {xₙ:Aₙ} B`, in any notation: the places of `A₁`, …, `Aₙ` and `B`.
    pub(crate) fn parts<'t>(&self, store: Arena<'t>) -> &'t [Span] {
        let mut suffixes = std::iter::successors(Some(self), |rest| match rest.form {
            Form::Pi(_, [_, codomain]) => Some(codomain),
            _ => None,
        });
        store.0.alloc_slice_fill_with(suffixes.clone().count(), |_| {
            let rest = suffixes.next().unwrap_or(self);
            if let Form::Pi(_, [domain, _]) = rest.form { domain.span } else { rest.span }
        })
    }
}

/// What is known of a `_`.
pub(crate) struct Omitted<'a> {
    /// Its own shape, if it stands for a type, a family or a kind.
    pub value: Approx<'a>,
    pub classifier: Approx<'a>,
    /// If it stands in for the application of a name that cannot be used, the arguments.
    pub arguments: &'a [Sketch<'a>],
}

#[derive(Clone, Copy)]
pub(crate) enum Callee<'a> {
    Const(ConstId),
    /// With its type.
    Literal(Literal, Term<'a>),
    /// By level, not counting arrows.
    Bound(u32),
    /// In order of first occurrence.
    Free(u32),
    /// An abstraction, an ascription or a `_`.
    Term(&'a Sketch<'a>),
}

/// A type or a kind, with its shape.
#[derive(Clone, Copy)]
pub struct SketchedClassifier<'a> {
    /// The classifier.
    pub sketch: Sketch<'a>,
    shape: Approx<'a>,
}

/// A binder of a directive.
#[derive(Clone, Copy)]
pub struct SketchedBinder<'a> {
    /// Its name.
    pub binder: Binder,
    /// Its type, which may be omitted.
    pub domain: Sketch<'a>,
}

/// The first pass over the terms of one declaration, which share their free variables.
pub struct Sketcher<'a> {
    pub(crate) job: Reconstruction<'a>,
    pub(crate) shapes: Shapes<'a>,
    /// Each free variable, at its first occurrence.
    pub(crate) frees: Vec<(Name, Approx<'a>)>,
    /// The most layers in any abbreviation that is mentioned, itself included.
    pub(crate) layers: u32,
    free_numbers: FxHashMap<Symbol, u32>,
    pub(crate) resolver: Resolver<Approx<'a>>,
    undeclared: FxHashMap<Symbol, (Name, Vec<Symbol>)>,
    /// The first name that is declared and yet cannot be used.
    unusable: Option<Failure>,
    /// Whether the application of a name that cannot be used is read as `_`, for an editor.
    pub(crate) is_lenient: bool,
}

impl<'a> Sketcher<'a> {
    /// Starts the first pass.
    pub fn new(job: Reconstruction<'a>) -> Self {
        Self {
            job,
            shapes: Shapes::new(job.scope.signature, job.arena, job.fuel),
            frees: Vec::with_capacity(28),
            layers: 0,
            free_numbers: FxHashMap::with_capacity_and_hasher(28, FxBuildHasher),
            resolver: Resolver::new(),
            undeclared: FxHashMap::default(),
            unusable: None,
            is_lenient: false,
        }
    }

    /// Reads a type or a kind.
    pub fn read_classifier(&mut self, term: TermTokens) -> Result<SketchedClassifier<'a>, Failure> {
        let (sketch, shape) = self.classifier(self.parse(term)?);
        Ok(SketchedClassifier { sketch, shape })
    }

    /// Reads an object or a family. The result also has the shape of the term's classifier, for
    /// reading another term of the same type.
    pub fn read_term(
        &mut self,
        term: TermTokens,
        classifier: Option<SketchedClassifier<'a>>,
    ) -> Result<SketchedClassifier<'a>, Failure> {
        let shape = classifier.map_or_else(|| self.shapes.fresh(), |it| it.shape);
        Ok(SketchedClassifier { sketch: self.term(self.parse(term)?, shape).0, shape })
    }

    /// Reads a binder, which stays in scope for all that is read after it.
    pub fn read_binder(&mut self, flat: FlatBinder) -> Result<SketchedBinder<'a>, Failure> {
        let Reconstruction { scope, module, arena, .. } = self.job;
        let parsed = module.parse_binder(flat, &|symbol| scope.fixity(symbol), arena.0)?;
        let (domain, shape) = self.domain(&parsed);
        self.resolver.bind(flat.name, flat.span, shape);
        Ok(SketchedBinder { binder: binder(flat.name), domain })
    }

    /// Fails if the first pass met a name that cannot be used, or reached a limit.
    pub(crate) fn checked(mut self) -> Result<Self, Failure> {
        self.job.check_fuel()?;
        if !self.undeclared.is_empty() {
            let mut names: Vec<_> = self.undeclared.into_values().collect();
            names.sort_by_key(|(name, _)| name.span);
            return Err(Failure::Undeclared(names));
        }
        match self.unusable.take() {
            Some(failure) => Err(failure),
            None => Ok(self),
        }
    }

    fn parse(&self, term: TermTokens) -> Result<&'a Expr<'a>, Failure> {
        let Reconstruction { scope, module, arena, .. } = self.job;
        Ok(module.parse_term(term, &|symbol| scope.fixity(symbol), arena.0)?)
    }

    fn pair(&self, first: Sketch<'a>, second: Sketch<'a>) -> &'a [Sketch<'a>; 2] {
        self.job.arena.0.alloc([first, second])
    }

    /// A type or a kind, and its shape.
    fn classifier(&mut self, expr: &'a Expr<'a>) -> (Sketch<'a>, Approx<'a>) {
        let (sketch, value) = self.term(expr, Approx::TYPE);
        (sketch, value.unwrap_or_else(|| self.shapes.fresh()))
    }

    /// A term whose classifier has the shape `expected`, and its own shape if it is no object.
    fn term(
        &mut self,
        expr: &'a Expr<'a>,
        expected: Approx<'a>,
    ) -> (Sketch<'a>, Option<Approx<'a>>) {
        let (form, value) = match expr.kind {
            _ if !self.job.fuel.tick() => (Form::Type, None),
            ExprKind::Type => (Form::Type, Some(Approx::TYPE)),
            ExprKind::Omitted => self.omitted(expected, &[]),
            ExprKind::Name(..) | ExprKind::Str(_) => self.apply(expr, &[], expected),
            ExprKind::App(head, args) => self.apply(head, args, expected),
            ExprKind::Arrow { domain, codomain } => {
                self.shapes.unify(expected, Approx::TYPE);
                let ((domain, from), (codomain, to)) =
                    (self.classifier(domain), self.classifier(codomain));
                let form = Form::Pi(Binder::ARROW, self.pair(domain, codomain));
                (form, Some(self.shapes.arrow(from, to)))
            }
            ExprKind::Pi(variable, codomain) => {
                self.shapes.unify(expected, Approx::TYPE);
                let (domain, from) = self.domain(variable);
                self.resolver.bind(variable.name, variable.span, from);
                let (codomain, to) = self.classifier(codomain);
                self.resolver.unbind();
                let form = Form::Pi(binder(variable.name), self.pair(domain, codomain));
                (form, Some(self.shapes.arrow(from, to)))
            }
            ExprKind::Lam(variable, body) => {
                let (domain, from) = self.domain(variable);
                let [given, to] = self.split(expected);
                self.shapes.unify(given, from);
                self.resolver.bind(variable.name, variable.span, from);
                let (body, value) = self.term(body, to);
                self.resolver.unbind();
                (Form::Lam(binder(variable.name), self.pair(domain, body)), value)
            }
            ExprKind::Ascribe { term, classifier } => {
                let (classifier, shape) = self.classifier(classifier);
                let (term, value) = self.term(term, shape);
                self.shapes.unify(expected, shape);
                (Form::Ascribe(self.pair(term, classifier)), value)
            }
        };
        (Sketch { span: expr.span, form }, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn split(&mut self, shape: Approx<'a>) -> [Approx<'a>; 2] {
        self.shapes.split(shape).unwrap_or_else(|| [self.shapes.fresh(), self.shapes.fresh()])
    }

    fn omitted(
        &mut self,
        classifier: Approx<'a>,
        arguments: &'a [Sketch<'a>],
    ) -> (Form<'a>, Option<Approx<'a>>) {
        let value = self.shapes.fresh();
        (
            Form::Omitted(self.job.arena.0.alloc(Omitted { value, classifier, arguments })),
            Some(value),
        )
    }

    fn domain(&mut self, variable: &syntax::Binder<'a>) -> (Sketch<'a>, Approx<'a>) {
        let omitted =
            || &*self.job.arena.0.alloc(Expr { span: variable.span, kind: ExprKind::Omitted });
        self.classifier(variable.classifier.unwrap_or_else(omitted))
    }

    fn apply(
        &mut self,
        head: &'a Expr<'a>,
        args: &'a [Expr<'a>],
        expected: Approx<'a>,
    ) -> (Form<'a>, Option<Approx<'a>>) {
        let Reconstruction { scope, arena, .. } = self.job;
        let name = |symbol| Name { symbol, span: head.span };
        let (callee, mut shape, value) = match head.kind {
            ExprKind::Name(symbol, case) => {
                let meaning = self.resolver.resolve(scope, name(symbol), case);
                self.name(name(symbol), meaning)
            }
            ExprKind::Str(symbol) => {
                self.name(name(symbol), self.resolver.meaning(scope, symbol, Case::Lower))
            }
            _ => {
                let shape = self.shapes.fresh();
                let (head, value) = self.term(head, shape);
                (Callee::Term(arena.0.alloc(head)), shape, value)
            }
        };
        let is_unusable = self.is_lenient && self.forgive();
        let args = arena.0.alloc_slice_fill_with(args.len(), |position| {
            let [domain, codomain] = self.split(shape);
            shape = codomain;
            self.argument(&args[position], domain)
        });
        if is_unusable {
            return self.omitted(expected, args);
        }
        self.shapes.unify(expected, shape);
        (Form::Apply(callee, args), value)
    }

    /// Does what [`Self::term`] does. Most arguments are names, and take no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn argument(&mut self, expr: &'a Expr<'a>, expected: Approx<'a>) -> Sketch<'a> {
        let (ExprKind::Name(symbol, case), false) = (expr.kind, self.is_lenient) else {
            return self.term(expr, expected).0;
        };
        let name = Name { symbol, span: expr.span };
        let meaning = self.resolver.resolve(self.job.scope, name, case);
        let (callee, shape, _) = self.name(name, meaning);
        self.shapes.unify(expected, shape);
        Sketch { span: expr.span, form: Form::Apply(callee, &[]) }
    }

    /// Forgets that a name was rejected, and says whether one was.
    #[cold]
    fn forgive(&mut self) -> bool {
        self.unusable.take().is_some() | (self.undeclared.drain().count() > 0)
    }

    /// The head that a name is, the shape of its classifier, and its own if it is a family.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn name(
        &mut self,
        name: Name,
        meaning: Meaning,
    ) -> (Callee<'a>, Approx<'a>, Option<Approx<'a>>) {
        match meaning {
            Meaning::Bound(level) => (Callee::Bound(level), self.resolver.classifier(level), None),
            Meaning::Constant(id) if self.job.scope.signature.get(id).is_some() => {
                self.constant(id)
            }
            Meaning::Free => {
                let next = self.frees.len() as u32;
                let number = *self.free_numbers.entry(name.symbol).or_insert(next);
                if number == next {
                    self.frees.push((name, self.shapes.fresh()));
                }
                (Callee::Free(number), self.frees[number as usize].1, None)
            }
            _ => self.unknown_name(name),
        }
    }

    /// A name that is no variable, and no constant that can be used.
    #[cold]
    fn unknown_name(&mut self, name: Name) -> (Callee<'a>, Approx<'a>, Option<Approx<'a>>) {
        if let Some((literal, classifier)) = self.literal(name.symbol) {
            return (Callee::Literal(literal, classifier), Approx::Like(classifier), None);
        }
        self.reject(name);
        (Callee::Free(0), self.shapes.fresh(), None)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(&mut self, id: ConstId) -> (Callee<'a>, Approx<'a>, Option<Approx<'a>>) {
        let constant = &self.job.scope.signature[id];
        let mut classifier = constant.classifier;
        for _ in 0..constant.implicit {
            if let Shape::Pi(_, _, codomain) = classifier.shape() {
                classifier = codomain;
            }
        }
        if let Some(definition) = self.job.scope.signature.abbreviation(id) {
            self.layers = self.layers.max(definition.layers + 1);
        }
        let value = (constant.sort == elfin_kernel::Sort::Family)
            .then(|| Approx::Like(self.job.arena.leaf(Head::Const(id))));
        (Callee::Const(id), Approx::Like(classifier), value)
    }

    /// The literal that an undeclared name spells, with its type.
    fn literal(&self, symbol: Symbol) -> Option<(Literal, Term<'a>)> {
        let scope = self.job.scope;
        let literal = scope.literal(scope.interner.resolve(symbol))?;
        let classifier = scope.signature.theory()?.literal_type(literal, self.job.arena)?;
        scope.lookup(symbol).is_none().then_some((literal, classifier))
    }

    fn reject(&mut self, name: Name) {
        match self.job.scope.constant(name) {
            Err(Failure::Undeclared(_)) => {
                let nearby = self.resolver.nearest(NEARBY);
                self.undeclared.entry(name.symbol).or_insert_with(|| (name, nearby.collect()));
            }
            other => self.unusable = self.unusable.take().or(other.err()),
        }
    }
}
