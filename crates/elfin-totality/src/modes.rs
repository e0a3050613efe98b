//! Mode checking, after Rohwedder and Pfenning, and its refinement to unique outputs, after
//! Anderson and Pfenning.
//!
//! A clause is run in the abstract. The inputs of its head make the variables that occur strictly
//! in them ground. Each premise in turn needs ground inputs, and makes its outputs ground. At the
//! end, the outputs of the head must be ground. No term is ever instantiated, so the check walks
//! the terms of the signature as they are, indices and all.

use elfin_domains::{Builtin, WordOperation};
use elfin_kernel::{Binder, ConstId, Head, Index, Shape, Subst, Term, Unfolding};
use elfin_syntax::Mode;
use elfin_unify::contract;

use crate::clause::{Blame, within};
use crate::entry::Block;
use crate::fault::{Flow, Needed, Problem};
use crate::job::{Checked, Job};

/// The declarations to check against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Discipline {
    /// `%mode`
    Ground,
    /// `%mode`, for `%total`. A proof may answer with any assumption of a block, so one that
    /// something depends on must keep to its modes too, although search would not use it.
    Total,
    /// `%unique`
    Unique,
}

/// What is known of a variable at some point of a run. Each state promises more than the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Unknown,
    /// Ground, but it may differ from one solution to the next.
    Ground,
    /// Ground, and determined by the inputs of the head.
    Determined,
    Parameter,
}

/// Checks the clauses that `family` had before its `%mode`.
pub fn check_family(job: &Job<'_>, family: ConstId) -> Checked {
    job.clauses(family).iter().try_for_each(|&clause| check_clause(job, clause, Discipline::Ground))
}

/// Checks a constant as it is declared, if its type ends in a family with modes. That goes for a
/// definition too, though only by the name that it ends in.
pub fn check_new_constant(job: &Job<'_>, constant: ConstId, is_clause: bool) -> Checked {
    let run = Run::new(job, Discipline::Ground);
    let mut end = job.signature[constant].classifier;
    while let Shape::Pi(_, _, body) = end.shape() {
        end = run.expand(body);
    }
    let declared = match run.expand(end).shape() {
        Shape::Root(Head::Const(name), _) => job.view.modes(name),
        _ => None,
    };
    let inherited = || job.view.modes(job.signature[constant].family).filter(|_| is_clause);
    let Some((_, moment)) = declared.or_else(inherited) else { return Ok(()) };
    let Some(span) = job.view.tables.directive_span(moment) else { return Ok(()) };
    check_clause(&Job { span, ..*job }, constant, Discipline::Ground)
}

pub fn check_clause(job: &Job<'_>, clause: ConstId, discipline: Discipline) -> Checked {
    let checked = Run::new(job, discipline).clause(job.signature[clause].classifier);
    checked.map_err(|blame| job.blame(clause, blame))
}

/// Checks the parameters of `block` that are clauses of `family`.
pub fn check_block<'a>(
    job: &Job<'a>,
    block: &Block<'a>,
    family: ConstId,
    discipline: Discipline,
) -> Checked {
    let mut run = Run::new(job, discipline);
    run.variables.extend(block.some.iter().map(|&(binder, _)| (binder, State::Determined)));
    for &(binder, domain) in &block.parameters {
        if job.signature.target_family(domain) == Some(family) {
            let number = run.variables.len();
            run.hypothesis(domain).map_err(|blame| job.blame(block.id, within(number)(blame)))?;
        }
        run.variables.push((binder, State::Parameter));
    }
    Ok(())
}

/// Whether a totality proof may rest on an assumption of this type.
pub fn may_answer<'a>(job: &Job<'a>, assumption: Term<'a>) -> bool {
    job.signature.target_family(assumption).is_some_and(|family| {
        job.view.is_total(family) && job.worlds(family).is_some_and(|blocks| !blocks.is_empty())
    })
}

struct Run<'j, 'a> {
    job: &'j Job<'a>,
    discipline: Discipline,
    /// The variables in scope, the innermost last.
    variables: Vec<(Binder, State)>,
    /// A copy of them for each hypothesis that is being checked.
    saved: Vec<(Binder, State)>,
}

/// A family applied to its arguments.
struct Atom<'a> {
    family: ConstId,
    arguments: &'a [Term<'a>],
    modes: &'a [Mode],
}

impl<'a> Atom<'a> {
    fn arguments(&self) -> impl Iterator<Item = (Term<'a>, Mode)> + use<'a> {
        self.arguments.iter().copied().zip(self.modes.iter().copied())
    }
}

impl<'j, 'a> Run<'j, 'a> {
    fn new(job: &'j Job<'a>, discipline: Discipline) -> Self {
        Self { job, discipline, variables: Vec::with_capacity(64), saved: Vec::new() }
    }

    fn clause(&mut self, mut rest: Term<'a>) -> Result<(), Blame> {
        let outside = self.variables.len();
        let mut domains = bumpalo::collections::Vec::with_capacity_in(32, self.job.arena.0);
        while let Shape::Pi(binder, domain, body) = self.expose(&mut rest) {
            self.variables.push((binder, State::Unknown));
            domains.push(domain);
            rest = body;
        }
        let at_head = |problem| (domains.len(), problem);
        let Some(head) = self.atom(rest).map_err(at_head)? else { return Ok(()) };
        for (argument, _) in head.arguments().filter(|&(_, mode)| mode == Mode::Input) {
            self.learn(argument, 0, State::Determined);
        }
        // A premise is outside the scope of the quantifiers after it, so those are set aside.
        let mut inner = bumpalo::collections::Vec::new_in(self.job.arena.0);
        for (number, &domain) in domains.iter().enumerate().rev() {
            if !self.variables[outside + number].0.is_dependent() {
                inner.extend(self.variables.drain(outside + number..).rev());
                self.goal(domain).map_err(within(number))?;
            }
        }
        self.variables.extend(inner.into_iter().rev());
        for (index, (argument, mode)) in head.arguments().enumerate() {
            let needed = match mode {
                Mode::Output => State::Ground,
                Mode::UniqueOutput => State::Determined,
                Mode::Input | Mode::Unrestricted => continue,
            };
            let problem = |lacking| self.problem(&head, index, Flow::Output, lacking);
            self.demand(argument, 0, needed).map_err(problem).map_err(at_head)?;
        }
        self.variables.truncate(outside);
        Ok(())
    }

    /// A clause that a goal assumes. It may never run, so what it would find out is forgotten.
    fn hypothesis(&mut self, clause: Term<'a>) -> Result<(), Blame> {
        self.job.fuel.spend(self.variables.len() / 16);
        let before = self.saved.len();
        self.saved.extend_from_slice(&self.variables);
        self.clause(clause)?;
        self.variables.clear();
        self.variables.extend_from_slice(&self.saved[before..]);
        self.saved.truncate(before);
        Ok(())
    }

    fn goal(&mut self, mut rest: Term<'a>) -> Result<(), Blame> {
        let (outside, mut context) = (self.variables.len(), State::Determined);
        while let Shape::Pi(binder, domain, body) = self.expose(&mut rest) {
            if !binder.is_dependent()
                || self.discipline == Discipline::Total && may_answer(self.job, domain)
            {
                self.hypothesis(domain)?;
            }
            // The outputs of a call are determined by its inputs only in a given context.
            if self.discipline == Discipline::Unique {
                context =
                    context.min(self.demand(domain, 0, State::Ground).unwrap_or(State::Ground));
            }
            self.variables.push((binder, State::Parameter));
            rest = body;
        }
        if let Some(call) = self.atom(rest).map_err(|problem| (0, problem))? {
            self.call(&call, context).map_err(|problem| (0, problem))?;
        }
        self.variables.truncate(outside);
        Ok(())
    }

    /// `inputs` is the state of the assumptions.
    fn call(&mut self, call: &Atom<'a>, mut inputs: State) -> Result<(), Box<Problem>> {
        for (index, (argument, mode)) in call.arguments().enumerate() {
            if mode == Mode::Input {
                let problem = |lacking| self.problem(call, index, Flow::Input, lacking);
                inputs = inputs.min(self.demand(argument, 0, State::Ground).map_err(problem)?);
            }
        }
        for (argument, mode) in call.arguments() {
            match mode {
                Mode::Output => self.learn(argument, 0, State::Ground),
                Mode::UniqueOutput => self.learn(argument, 0, inputs),
                Mode::Input | Mode::Unrestricted => {}
            }
        }
        Ok(())
    }

    /// Gives `state` to each variable that occurs strictly in `term`, under `local` binders.
    fn learn(&mut self, term: Term<'a>, local: u32, state: State) {
        if term.loose() <= local || !self.job.fuel.tick() {
            return;
        }
        match self.expand(term).shape() {
            Shape::Lam(_, body) => self.learn(body, local + 1, state),
            Shape::Root(head, _) if self.job.signature.is_operator(head) => {}
            Shape::Root(head, arguments) => {
                if let Head::Bound(index) = head
                    && let Some(level) = self.existential(index, local)
                {
                    if arguments.is_empty() || self.is_pattern(index, arguments, local) {
                        self.variables[level].1 = state;
                    }
                } else {
                    arguments.iter().for_each(|&argument| self.learn(argument, local, state));
                }
            }
            Shape::Type | Shape::Pi(..) => {}
        }
    }

    /// The least state of the variables of `term`, or the level of one that is below `needed`.
    fn demand(&self, term: Term<'a>, local: u32, needed: State) -> Result<State, usize> {
        if term.loose() <= local || !self.job.fuel.tick() {
            return Ok(State::Determined);
        }
        match self.expand(term).shape() {
            Shape::Lam(_, body) => self.demand(body, local + 1, needed),
            Shape::Root(head, arguments) => {
                let mut least = State::Determined;
                if let Head::Bound(index) = head
                    && let Some(level) = self.existential(index, local)
                {
                    least = self.variables[level].1;
                    if least < needed {
                        return Err(level);
                    }
                }
                for &argument in arguments {
                    least = least.min(self.demand(argument, local, needed)?);
                }
                Ok(least)
            }
            Shape::Pi(_, domain, body) => {
                Ok(self.demand(domain, local, needed)?.min(self.demand(body, local + 1, needed)?))
            }
            Shape::Type => Ok(State::Determined),
        }
    }

    /// The level of a variable, unless it is a parameter.
    #[inline]
    fn existential(&self, Index(index): Index, local: u32) -> Option<usize> {
        let level = self.variables.len() - 1 - index.checked_sub(local)? as usize;
        (self.variables[level].1 != State::Parameter).then_some(level)
    }

    /// Whether `arguments` are distinct parameters, all bound further in than `head`.
    fn is_pattern(&self, head: Index, arguments: &[Term<'a>], local: u32) -> bool {
        let mut seen =
            bumpalo::collections::Vec::with_capacity_in(arguments.len(), self.job.arena.0);
        arguments.iter().all(|&argument| match contract(self.job.fuel, self.expand(argument)) {
            Some(Head::Bound(index)) if index.0 < head.0 && !seen.contains(&index) => {
                seen.push(index);
                self.existential(index, local).is_none()
            }
            _ => false,
        })
    }

    fn modes(&self, family: ConstId) -> Option<&'a [Mode]> {
        match self.discipline {
            Discipline::Ground | Discipline::Total => self.job.modes(family),
            Discipline::Unique => self.job.unique_modes(family),
        }
    }

    /// `None` only when the fuel has run out.
    fn atom(&self, term: Term<'a>) -> Result<Option<Atom<'a>>, Box<Problem>> {
        let Shape::Root(Head::Const(family), arguments) = term.shape() else { return Ok(None) };
        let needed = match self.discipline {
            Discipline::Ground | Discipline::Total => Needed::Modes,
            Discipline::Unique => Needed::Unique,
        };
        let modes = self.modes(family).or_else(|| self.domain_modes(family, arguments));
        let modes = modes.ok_or_else(|| self.job.undeclared(needed, family))?;
        Ok(Some(Atom { family, arguments, modes }))
    }

    /// The modes of a family that `%use` declares: of several, the first whose inputs are ground.
    #[cold]
    fn domain_modes(&self, family: ConstId, arguments: &[Term<'a>]) -> Option<&'a [Mode]> {
        use Mode::{Input, Output, Unrestricted};
        const WORDS: &[[Mode; 3]] =
            &[[Input, Input, Output], [Input, Output, Input], [Output, Input, Input]];
        let alternatives = match self.job.source.scope.builtin(family)? {
            _ if self.discipline == Discipline::Unique => return None,
            // Twelf has the second mode too, but a quotient does not determine its divisor.
            Builtin::Relation(WordOperation::Quotient) => &WORDS[..1],
            Builtin::Relation(_) => WORDS,
            _ => return [Unrestricted; 4].get(..arguments.len()),
        };
        let is_ready = |(&argument, mode): (&Term<'a>, &Mode)| {
            *mode == Output || self.demand(argument, 0, State::Ground).is_ok()
        };
        let fitting = alternatives.iter().find(|modes| arguments.iter().zip(*modes).all(is_ready));
        Some(fitting.unwrap_or(&WORDS[0]))
    }

    /// Unfolds the type `term` until it shows a `Π`, or a family that is undefined or has modes.
    #[inline]
    fn expose(&self, term: &mut Term<'a>) -> Shape<'a> {
        while let Shape::Root(Head::Const(id), _) = term.shape()
            && self.job.signature.unfolding(id).is_some()
            && self.modes(id).is_none()
        {
            *term = self.unfold(*term);
        }
        if self.job.fuel.tick() { term.shape() } else { Shape::Type }
    }

    /// `term`, with no abbreviation at its head: one may drop the variables that it is applied to.
    #[inline]
    fn expand(&self, term: Term<'a>) -> Term<'a> {
        match term.shape() {
            Shape::Root(Head::Const(id), _)
                if self.job.signature.unfolding(id) == Some(Unfolding::Eager) =>
            {
                self.unfold(term)
            }
            _ => term,
        }
    }

    /// Delta, on a term with loose indices.
    #[cold]
    fn unfold(&self, term: Term<'a>) -> Term<'a> {
        let (mut solver, arena) = (self.job.solver(), self.job.arena);
        let loose =
            arena.terms(term.loose() as usize, |_| solver.fresh_param(Binder::ANONYMOUS, None));
        let folded = term.under(Subst::ID.extend(arena, loose.into()));
        solver.close_over(self.job.signature.unfold(arena, folded).unwrap_or(folded), loose)
    }

    #[cold]
    fn problem(&self, atom: &Atom<'a>, index: usize, flow: Flow, level: usize) -> Box<Problem> {
        let (binder, state) = self.variables[level];
        Box::new(Problem::IllModed {
            variable: self.job.scope().binder_name(binder).map(str::to_owned),
            is_ground: state != State::Unknown,
            flow,
            family: atom.family,
            explicit: index.checked_sub(self.job.signature[atom.family].implicit as usize),
        })
    }
}
