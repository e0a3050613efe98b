//! The terms of a case as an author would write them.
//!
//! The printer knows nothing of blocks, patterns or ascriptions. So a term is first rewritten, with
//! a new free variable in each such place, and the printer is told what text that stands for.

use elfin_kernel::{Binder, Closure, ConstId, Head, Hole, Shape, Spine, Subst, Term};
use elfin_print::{Printer, Scope, Style};
use elfin_totality::{BlockParameter, Instance, quantifiers};
use elfin_unify::{Context, Solver, as_index};
use rustc_hash::{FxHashMap, FxHashSet};

/// Which variables and constants are shown with their types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ascribe {
    None,
    /// Those whose type has an index that is not a variable.
    Specific,
    /// Those, and every variable that takes arguments.
    Functions,
}

/// Tells whether reconstruction would give an implicit argument more dependencies than it has.
///
/// Under a written `λ`, it makes each a function of all the bound variables, unless something
/// outside fixes it. That may be a dependency that freezing forbids, or leave an equation stuck.
#[derive(Default)]
struct Dependencies {
    /// The variables that occur as patterns under no written `λ`.
    fixed: FxHashSet<Hole>,
    /// The variables in implicit arguments under one, that do not take every bound variable.
    narrow: Vec<Hole>,
}

/// Where a subterm stands.
#[derive(Clone, Copy, Default)]
struct Occurrence {
    binders: usize,
    is_implicit: bool,
    is_under_written: bool,
}

impl Dependencies {
    fn visit(&mut self, solver: &Solver<'_>, term: Term<'_>, occurrence: Occurrence) {
        match term.shape() {
            _ if !term.has_hole() || !solver.fuel.tick() => {}
            Shape::Type => {}
            Shape::Pi(_, _, body) => self.visit(solver, body, occurrence),
            Shape::Lam(_, body) => {
                let is_under_written = occurrence.is_under_written || !occurrence.is_implicit;
                self.visit(
                    solver,
                    body,
                    Occurrence { binders: occurrence.binders + 1, is_under_written, ..occurrence },
                );
            }
            Shape::Root(Head::Hole(hole), args) => {
                let is_pattern = args.iter().all(|&arg| as_index(solver.fuel, arg).is_some());
                if is_pattern && !occurrence.is_under_written {
                    self.fixed.insert(hole);
                } else if occurrence.is_under_written
                    && occurrence.is_implicit
                    && args.len() < occurrence.binders
                {
                    self.narrow.push(hole);
                }
            }
            Shape::Root(head, args) => {
                let implicit = implicit_arguments(solver, head);
                for (position, &arg) in args.iter().enumerate() {
                    let is_implicit = occurrence.is_implicit || position < implicit;
                    self.visit(solver, arg, Occurrence { is_implicit, ..occurrence });
                }
            }
        }
    }
}

impl Ascribe {
    /// What a normal clause needs, besides `self`, to be reconstructed as it is.
    pub fn enough_for(self, solver: &Solver<'_>, clause: Term<'_>) -> Self {
        if clause.size() == u16::MAX {
            return self;
        }
        let mut found = Dependencies::default();
        found.visit(solver, clause, Occurrence::default());
        if found.narrow.iter().all(|hole| found.fixed.contains(hole)) {
            self
        } else {
            Self::Functions
        }
    }
}

/// A parameter of a block, in a case.
#[derive(Clone, Copy)]
pub struct Parameter {
    /// Its instance, and its place there.
    identity: (Head, usize),
    /// What stands for it.
    pub variable: Head,
    pub block: ConstId,
    /// The family of its type.
    pub family: ConstId,
}

/// What a search for variables has met. Terms go by address, since they share their parts.
#[derive(Default)]
struct Seen {
    terms: FxHashSet<usize>,
    heads: FxHashSet<Head>,
}

/// Rewrites terms for one printer. The caller undoes what it adds to the solver.
pub struct Display<'d, 'a> {
    scope: Scope<'a>,
    pub solver: &'d mut Solver<'a>,
    instances: &'d [Instance<'a>],
    /// `_`
    pub wildcard: Term<'a>,
    /// The parameters of blocks that were met.
    pub parameters: Vec<Parameter>,
    /// Whether those are written as variables of a clause.
    pub has_variables: bool,
    /// The names to try for holes, with the best claims first.
    pub wishes: Vec<(Hole, String)>,
    /// A stand-in, and the head and type that it stands for.
    ascriptions: Vec<(Head, Head, Term<'a>)>,
    /// What has been rewritten, by address, since terms share their parts.
    done: FxHashMap<usize, Term<'a>>,
}

impl<'d, 'a> Display<'d, 'a> {
    pub fn new(
        scope: Scope<'a>,
        solver: &'d mut Solver<'a>,
        instances: &'d [Instance<'a>],
    ) -> Self {
        let wildcard = solver.fresh_free(Binder::ANONYMOUS, Some(Term::TYPE.into()));
        let wildcard = solver.arena.leaf(Head::Free(wildcard));
        let (parameters, ascriptions, done) = Default::default();
        Self {
            scope,
            solver,
            instances,
            wildcard,
            parameters,
            has_variables: false,
            wishes: Vec::new(),
            ascriptions,
            done,
        }
    }

    /// A part of a goal or of a pattern, in a form that [`Self::printer`] can print.
    pub fn term(&mut self, term: Closure<'a>, ascribe: Ascribe) -> Term<'a> {
        let term = self.solver.normalize(term);
        self.rewrite(term, ascribe)
    }

    /// The parameters that the text of a rewritten term shows, outside its implicit arguments.
    pub fn shown_parameters(&self, term: Term<'a>) -> Vec<Parameter> {
        let (mut pending, mut heads) = (vec![term], FxHashSet::default());
        while let Some(term) = pending.pop().filter(|_| self.solver.fuel.tick()) {
            match term.shape() {
                _ if !term.has_free() => {}
                Shape::Type => {}
                Shape::Pi(_, domain, body) => pending.extend([domain, body]),
                Shape::Lam(_, body) => pending.push(body),
                Shape::Root(head, args) => {
                    pending.extend(args.iter().skip(implicit_arguments(self.solver, head)));
                    if heads.insert(head) {
                        pending.extend(
                            self.ascriptions.iter().filter(|it| it.0 == head).map(|it| it.2),
                        );
                    }
                }
            }
        }
        self.parameters.iter().copied().filter(|it| heads.contains(&it.variable)).collect()
    }

    /// The holes and parameters of rewritten terms and of their types, each with its rewritten type
    /// and after the variables of that.
    pub fn variables(&mut self, terms: &[Term<'a>]) -> Vec<(Head, Term<'a>)> {
        let (mut found, mut seen) = (Vec::new(), Seen::default());
        terms.iter().for_each(|&term| self.collect(term, &mut seen, &mut found));
        found
    }

    fn collect(&mut self, term: Term<'a>, seen: &mut Seen, found: &mut Vec<(Head, Term<'a>)>) {
        let is_open = term.has_hole() || term.has_free();
        match term.shape() {
            _ if !is_open || !seen.terms.insert(term.address()) || !self.solver.fuel.tick() => {}
            Shape::Type => {}
            Shape::Pi(_, domain, body) => {
                self.collect(domain, seen, found);
                self.collect(body, seen, found);
            }
            Shape::Lam(_, body) => self.collect(body, seen, found),
            Shape::Root(head, args) => {
                if seen.heads.insert(head)
                    && let Some(classifier) = self.type_of(head)
                {
                    let classifier = self.term(classifier, Ascribe::None);
                    self.collect(classifier, seen, found);
                    found.push((head, classifier));
                }
                args.iter().for_each(|&arg| self.collect(arg, seen, found));
            }
        }
    }

    /// The type of a hole, or of what stands for a parameter.
    fn type_of(&mut self, head: Head) -> Option<Closure<'a>> {
        let Some(parameter) = self.parameters.iter().find(|it| it.variable == head) else {
            let Head::Hole(hole) = head else { return None };
            return Some(self.solver.raised_type(hole).into());
        };
        let (which, place) = parameter.identity;
        let is_its = |instance: &&Instance<'a>| {
            let first = self.solver.normalize(instance.parameter(0).into());
            let Shape::Root(head, args) = first.shape() else { return false };
            BlockParameter::read(self.instances, head, args).is_some_and(|it| it.instance == which)
        };
        Some(self.instances.iter().find(is_its)?.classifier(self.solver, place))
    }

    /// A printer for all that has been rewritten.
    pub fn printer(&self, style: Style) -> Printer<'_, 'a> {
        let mut printer = Printer::new(self.scope, self.solver, style);
        self.wishes.iter().for_each(|(hole, name)| printer.suggest(Head::Hole(*hole), name));
        for &(stand_in, head, classifier) in &self.ascriptions {
            let name = printer.term(self.solver.arena.leaf(head).into());
            let text = format!("({name} : {})", printer.term(classifier.into()));
            printer.assign(stand_in, &text);
        }
        printer
    }

    fn rewrite(&mut self, term: Term<'a>, ascribe: Ascribe) -> Term<'a> {
        let arena = self.solver.arena;
        if ascribe == Ascribe::None && !term.has_free() || !self.solver.fuel.tick() {
            return term;
        }
        if let Some(&done) = self.done.get(&term.address()).filter(|_| ascribe == Ascribe::None) {
            return done;
        }
        let rewritten = match term.shape() {
            Shape::Type => term,
            Shape::Pi(binder, domain, body) => {
                arena.pi(binder, self.rewrite(domain, Ascribe::None), self.rewrite(body, ascribe))
            }
            Shape::Lam(binder, body) => arena.lam(binder, self.rewrite(body, ascribe)),
            Shape::Root(head, args) => self.root(head, args, ascribe),
        };
        if ascribe == Ascribe::None {
            self.done.insert(term.address(), rewritten);
        }
        rewritten
    }

    fn root(&mut self, head: Head, args: &'a [Term<'a>], ascribe: Ascribe) -> Term<'a> {
        let (mut shown, mut args, mut implicit) = (head, args, 0);
        match head {
            Head::Free(_) | Head::Projection(_) => match self.parameter(head, args) {
                Some(parameter) => (shown, args) = parameter,
                None => return self.wildcard,
            },
            Head::Const(id) => implicit = self.solver.signature[id].implicit as usize,
            _ => {}
        }
        if ascribe != Ascribe::None
            && let Some(stand_in) = self.ascribed(head, args, implicit, ascribe)
        {
            (shown, args, implicit) = (stand_in, &args[implicit..], 0);
        }
        let args = self.solver.arena.terms(args.len(), |position| {
            self.rewrite(args[position], if position < implicit { Ascribe::None } else { ascribe })
        });
        self.solver.arena.root(shown, args)
    }

    /// The variable that stands for a parameter of a block, and the parameter's own arguments.
    fn parameter(&mut self, head: Head, args: &'a [Term<'a>]) -> Option<(Head, &'a [Term<'a>])> {
        let BlockParameter { block, instance: which, place, arguments } =
            BlockParameter::read(self.instances, head, args)?;
        let identity = (which, place);
        if self.parameters.iter().all(|it| it.identity != identity) {
            let (binder, classifier) = block.parameters[place];
            let variable = if self.has_variables {
                self.solver.fresh_hole(Binder::ANONYMOUS, classifier.into(), Context::default());
                Head::Hole(Hole(self.solver.hole_count() - 1))
            } else {
                Head::Free(self.solver.fresh_free(binder, Some(classifier.into())))
            };
            let family = self.solver.signature.target_family(classifier)?;
            self.parameters.push(Parameter { identity, variable, block: block.id, family });
        }
        let known = self.parameters.iter().find(|it| it.identity == identity)?;
        Some((known.variable, arguments))
    }

    /// A stand-in for `(head : A)`, if the written arguments below `head` cannot show its type.
    fn ascribed(
        &mut self,
        head: Head,
        args: &'a [Term<'a>],
        implicit: usize,
        ascribe: Ascribe,
    ) -> Option<Head> {
        let classifier = match head {
            Head::Hole(_) if self.ascriptions.iter().any(|it| it.1 == head) => return None,
            Head::Hole(hole) => self.solver.raised_type(hole),
            Head::Const(id) if implicit == args.len() && args.iter().any(|&it| is_specific(it)) => {
                args.iter().all(|arg| arg.loose() == 0).then_some(())?;
                let env = Subst::ID.extend(self.solver.arena, Spine::from(args));
                self.solver
                    .normalize(quantifiers(self.solver.signature[id].classifier).1.under(env))
            }
            _ => return None,
        };
        let Shape::Root(_, indices) = quantifiers(classifier).1.shape() else { return None };
        let is_function =
            ascribe == Ascribe::Functions && args.len() > implicit && has_judgement(classifier);
        (is_function || indices.iter().any(|&index| is_specific(index))).then_some(())?;
        let stand_in = Head::Free(self.solver.fresh_free(Binder::ANONYMOUS, None));
        let classifier = self.rewrite(classifier, Ascribe::None);
        self.ascriptions.push((stand_in, head, classifier));
        Some(stand_in)
    }
}

/// How many arguments of `head` the text leaves out.
pub fn implicit_arguments(solver: &Solver<'_>, head: Head) -> usize {
    let Head::Const(id) = head else { return 0 };
    solver.signature.get(id).map_or(0, |it| it.implicit as usize)
}

/// Whether a normal term is anything but a variable of the goal.
fn is_specific(mut term: Term<'_>) -> bool {
    while let Shape::Lam(_, body) = term.shape() {
        term = body;
    }
    !matches!(term.shape(), Shape::Root(Head::Hole(_), _))
}

/// Whether a normal type has a family with indices in it, as its end or among its domains.
pub fn has_judgement(classifier: Term<'_>) -> bool {
    match classifier.shape() {
        Shape::Pi(_, domain, body) => has_judgement(domain) || has_judgement(body),
        shape => matches!(shape, Shape::Root(_, [_, ..])),
    }
}
