//! Mode checking, after Rohwedder and Pfenning, and its refinement to unique outputs, after
//! Anderson and Pfenning.
//!
//! A clause is run in the abstract. The inputs of its head make the variables that occur strictly
//! in them ground. Each premise in turn needs ground inputs, and makes its outputs ground. At the
//! end, the outputs of the head must be ground. No term is ever instantiated, so the check walks
//! the terms of the signature as they are, indices and all.

mod changes;
mod goals;
mod values;

use bumpalo::collections::Vec as BumpVec;
use elfin_domains::{Builtin, WordOperation};
use elfin_kernel::{Binder, ConstId, Head, Index, Shape, Subst, Term};
use elfin_syntax::Mode;
use elfin_unify::{PiDomains, Unfolding, contract};

use crate::entry::Block;
use crate::fault::{Blame, Checked, Fault, Flow, Needed, Problem, Remark, Stricter, within};
use crate::job::Job;
use changes::Replaced;
use goals::Lacks;
pub use values::{Value, given_in_block, values_of_clause, values_of_parameter};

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
    /// Unknown, but matching may give it a value.
    Constrained,
    /// Ground, but it may differ from one solution to the next.
    Ground,
    /// Ground, and determined by the inputs of the head.
    Determined,
    Parameter,
}

/// Checks the clauses that `family` had before its `%mode`, or only those `after` one of them.
///
/// The clauses of a defined family are among those of the family that it unfolds to.
pub fn check_family<'a>(job: &Job<'a>, family: ConstId, after: Option<ConstId>) -> Checked<'a> {
    let base = job.signature[family].family;
    let head = |clause| {
        ModeCheck::new(job, Discipline::Ground).moded_head(job.signature[clause].classifier)
    };
    let clauses = job.clauses(base);
    let mut clauses = clauses[clauses.partition_point(|&it| Some(it) <= after)..]
        .iter()
        .filter(|&&it| base == family || head(it) == Some(family));
    clauses.try_for_each(|&clause| check_clause(job, clause, Discipline::Ground))?;
    if base == family { Ok(()) } else { changes::check_callers_of_definition(job, family) }
}

/// Checks a constant as it is declared, if its type ends in a family with modes. That goes for a
/// definition too, though only by the name that it ends in.
pub fn check_new_constant<'a>(job: &Job<'a>, constant: ConstId, is_clause: bool) -> Checked<'a> {
    check_declared(job, constant, is_clause)?;
    if job.signature.theory().is_some() { changes::check_arithmetic(job, constant) } else { Ok(()) }
}

/// Checks a constant against the `%mode` that governs it, if one does.
fn check_declared<'a>(job: &Job<'a>, constant: ConstId, is_clause: bool) -> Checked<'a> {
    let (run, classifier) =
        (ModeCheck::new(job, Discipline::Ground), job.signature[constant].classifier);
    let family = if is_clause { run.moded_head(classifier) } else { run.written_head(classifier) };
    let Some((_, entry_id)) = family.and_then(|it| job.view.modes(it)) else { return Ok(()) };
    let Some(span) = job.view.tables.directive_span(entry_id) else { return Ok(()) };
    let job = Job { span, ..*job };
    let mut run = ModeCheck { job: &job, ..run };
    if is_clause && job.view.entry_id == job.view.tables.entry_of(constant) {
        run.keeps_replaced_modes(classifier).map_err(|blame| run.fault(constant, blame))?;
    }
    run.constant(constant)
}

/// Checks that `clause` is well moded: if the inputs of its head are ground, so are the inputs of
/// each premise when that is called, and so are the outputs of its head at the end.
pub fn check_clause<'a>(job: &Job<'a>, clause: ConstId, discipline: Discipline) -> Checked<'a> {
    ModeCheck::new(job, discipline).constant(clause)
}

/// Whether the closed type `clause`, which need not be declared, is well moded.
pub fn is_well_moded<'a>(job: &Job<'a>, clause: Term<'a>) -> bool {
    ModeCheck::new(job, Discipline::Ground).clause(clause).is_ok()
}

/// Checks the parameters of `block` that are clauses of `family`. For `%mode` alone, those are the
/// ones that search may use.
pub fn check_block<'a>(
    job: &Job<'a>,
    block: &Block<'a>,
    family: ConstId,
    discipline: Discipline,
) -> Checked<'a> {
    let mut run = ModeCheck::new(job, discipline);
    run.variables.extend(block.some.iter().map(|&(binder, _)| (binder, State::Determined)));
    for &(binder, domain) in &block.parameters {
        if job.signature.target_family(domain) == Some(family)
            && (discipline != Discipline::Ground || !binder.is_dependent())
        {
            let number = run.variables.len();
            run.hypothesis(domain).map_err(|blame| run.fault(block.id, within(number)(blame)))?;
        }
        run.variables.push((binder, State::Parameter));
    }
    Ok(())
}

/// The first quantifier of `clause` whose variable passes `test`, by its type, and may get no value
/// under the modes of `%unique`.
pub fn first_unknown<'a>(
    job: &Job<'a>,
    clause: Term<'a>,
    test: impl Fn(Term<'a>) -> bool,
) -> Option<(usize, Term<'a>)> {
    let mut run = ModeCheck::new(job, Discipline::Unique);
    // A run that fails has still learned what came before the failure.
    drop(run.clause(clause));
    let is_known =
        |number: usize| run.variables.get(number).is_some_and(|it| it.1 >= State::Ground);
    let mut quantifiers = PiDomains::new(job.signature, clause).enumerate();
    let found = quantifiers.find(|&(at, it)| it.0.is_dependent() && !is_known(at) && test(it.1));
    found.map(|(number, (_, domain))| (number, domain))
}

/// Whether a totality proof may rest on an assumption of this type.
pub fn may_answer<'a>(job: &Job<'a>, assumption: Term<'a>) -> bool {
    job.signature.target_family(assumption).is_some_and(|family| {
        job.view.is_total(family) && job.worlds(family).is_some_and(|blocks| !blocks.is_empty())
    })
}

/// The abstract run of one clause.
///
/// The *state* `Ψ` says what is known of each variable in scope. The judgements below have the form
/// `Ψ ⊢ A ⇒ Ψ'`: running `A` from `Ψ` is well moded, and leaves `Ψ'`.
struct ModeCheck<'j, 'a> {
    job: &'j Job<'a>,
    discipline: Discipline,
    /// The variables in scope, the innermost last.
    variables: Vec<(Binder, State)>,
    /// How many of them are outside the innermost hypothesis that is being checked, if there is one.
    outside_hypothesis: usize,
    /// The level and the earlier state of each of those that a hypothesis has changed.
    saved: Vec<(usize, State)>,
    /// Whether a hypothesis is held to the replaced modes of its family too.
    minds_replaced: bool,
    /// The replaced modes that are being checked, in place of the present ones.
    replaced: Option<Replaced<'a>>,
    /// A constant that has kept arithmetic on words from giving a result.
    non_numeral: Option<ConstId>,
    /// A rule that Twelf lacks, and that has had a part in the run.
    stricter: Option<Stricter>,
    /// The quantifier of the outermost clause whose premise is running.
    premise: Option<usize>,
    /// What has fallen short so far, in a run that goes on regardless to find the goals.
    lacks: Option<Box<Lacks>>,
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

impl<'j, 'a> ModeCheck<'j, 'a> {
    fn new(job: &'j Job<'a>, discipline: Discipline) -> Self {
        Self {
            job,
            discipline,
            variables: Vec::with_capacity(64),
            outside_hypothesis: 0,
            saved: Vec::new(),
            minds_replaced: discipline != Discipline::Unique
                && job.view.tables.modes_changed.is_some(),
            replaced: None,
            non_numeral: None,
            stricter: None,
            premise: None,
            lacks: None,
        }
    }

    /// A run that knows nothing of replaced modes.
    fn current_only(self) -> Self {
        Self { minds_replaced: false, ..self }
    }

    /// Runs the type of the constant `id` as a clause.
    fn constant(&mut self, id: ConstId) -> Checked<'a> {
        let classifier = self.job.signature[id].classifier;
        if let Err(blame) = self.clause(classifier) {
            if self.written_head(classifier) != self.moded_head(classifier) {
                self.stricter = Some(Stricter::DefinedHead);
            }
            return Err(self.fault(id, self.with_goals(id, blame)));
        }
        if self.discipline == Discipline::Ground {
            self.remember_values(id);
        }
        Ok(())
    }

    /// The fault for a problem in `declaration`, with remarks on the rules that had a part in the
    /// run.
    #[cold]
    fn fault(&self, declaration: ConstId, (number, problem): Blame<'a>) -> Box<Fault<'a>> {
        let error = self.job.blame(declaration, (number, problem.under(self.stricter)));
        if let Some(constant) = self.non_numeral {
            return error.with(Remark::NonNumeral(constant)).under(Stricter::Words);
        }
        match self.replaced {
            Some(replaced) => replaced.remark_on(error, self.job),
            None => error,
        }
    }

    /// The family that `clause` ends in, through abbreviations alone.
    fn written_head(&self, mut clause: Term<'a>) -> Option<ConstId> {
        loop {
            match self.expand(clause).shape() {
                Shape::Pi(_, _, body) => clause = body,
                Shape::Root(Head::Const(family), _) => return Some(family),
                _ => return None,
            }
        }
    }

    /// The first family with modes that the end of `clause` unfolds to.
    fn moded_head(&self, mut clause: Term<'a>) -> Option<ConstId> {
        if self.job.view.tables.defined_families.is_empty() {
            return self.job.signature.target_family(clause).filter(|&it| self.modes(it).is_some());
        }
        loop {
            match self.expose(&mut clause) {
                Shape::Pi(_, _, body) => clause = body,
                Shape::Root(Head::Const(family), _) => return self.modes(family).map(|_| family),
                _ => return None,
            }
        }
    }

    /// Runs a new clause under each replaced mode of its family that something rests on. After a
    /// failure, [`Self::replaced`] is the one that it breaks.
    fn keeps_replaced_modes(&mut self, clause: Term<'a>) -> Result<(), Blame<'a>> {
        if !self.minds_replaced || self.replaced.is_some() {
            return Ok(());
        }
        let cause = self.job.remarks.cause.get();
        let binding = changes::still_binding(self.job, clause);
        self.job.remarks.cause.set(cause);
        for replaced in binding {
            self.replaced = Some(replaced);
            self.hypothesis(clause)?;
        }
        self.replaced = None;
        Ok(())
    }

    /// `Ψ ⊢ {x⃗:A⃗} a M⃗ clause ⇒ Ψ'`: learns the inputs among `M⃗`, runs the premises from the
    /// innermost outwards, and demands the outputs.
    ///
    /// The variables `x⃗` stay in scope, with the states that they end in.
    fn clause(&mut self, mut rest: Term<'a>) -> Result<(), Blame<'a>> {
        let (outside, outer) = (self.variables.len(), self.premise);
        let mut domains = BumpVec::with_capacity_in(32, self.job.arena.0);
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
        let mut inner = BumpVec::with_capacity_in(domains.len(), self.job.arena.0);
        for (number, &domain) in domains.iter().enumerate().rev() {
            if !self.variables[outside + number].0.is_dependent() {
                inner.extend(self.variables.drain(outside + number..).rev());
                self.premise = outer.or(Some(number));
                self.goal(domain).map_err(within(number))?;
            }
        }
        self.premise = outer;
        self.variables.extend(inner.into_iter().rev());
        for (index, (argument, mode)) in head.arguments().enumerate() {
            let needed = match mode {
                Mode::Output => State::Ground,
                Mode::UniqueOutput => State::Determined,
                Mode::Input | Mode::Unrestricted => continue,
            };
            if let Err(level) = self.demand(argument, 0, needed) {
                self.fall_short(&head, index, Flow::Output, level).map_err(at_head)?;
            }
        }
        Ok(())
    }

    /// `Ψ ⊢ A hypothesis ⇒ Ψ`, for a clause that a goal assumes. It may never run, so what it would
    /// find out is forgotten.
    fn hypothesis(&mut self, clause: Term<'a>) -> Result<(), Blame<'a>> {
        let (before, outside) = (self.saved.len(), self.variables.len());
        let outer = std::mem::replace(&mut self.outside_hypothesis, outside);
        self.clause(clause)?;
        self.variables.truncate(outside);
        self.saved.drain(before..).rev().for_each(|(level, state)| self.variables[level].1 = state);
        self.outside_hypothesis = outer;
        self.keeps_replaced_modes(clause)
    }

    /// Gives a state to the variable at `level`, until the end of any hypothesis that it is outside.
    #[inline]
    fn set(&mut self, level: usize, state: State) {
        let earlier = std::mem::replace(&mut self.variables[level].1, state);
        if level < self.outside_hypothesis {
            self.saved.push((level, earlier));
        }
    }

    /// `Ψ ⊢ {x⃗:A⃗} a M⃗ goal ⇒ Ψ'`: checks each `Aᵢ` that search may use as a hypothesis, and then
    /// makes the call, with `x⃗` as parameters.
    fn goal(&mut self, mut rest: Term<'a>) -> Result<(), Blame<'a>> {
        if !self.job.view.tables.defined_families.is_empty() {
            self.require_own_modes(rest).map_err(|problem| (0, problem))?;
        }
        let (outside, mut context) = (self.variables.len(), State::Determined);
        while let Shape::Pi(binder, domain, body) = self.expose(&mut rest) {
            if !binder.is_dependent() {
                self.hypothesis(domain)?;
            } else if self.discipline == Discipline::Total && may_answer(self.job, domain) {
                let rule = Some(Stricter::DependentAssumption);
                self.hypothesis(domain).map_err(|(at, problem)| (at, problem.under(rule)))?;
            }
            // The outputs of a call are determined by its inputs only in a given context.
            if self.discipline == Discipline::Unique {
                context =
                    context.min(self.demand(domain, 0, State::Ground).unwrap_or(State::Ground));
            }
            self.variables.push((binder, State::Parameter));
            rest = body;
        }
        if context < State::Determined {
            self.stricter = Some(Stricter::UniqueContext);
        }
        if let Some(call) = self.atom(rest).map_err(|problem| (0, problem))? {
            self.call(&call, context).map_err(|problem| (0, problem))?;
        }
        self.variables.truncate(outside);
        Ok(())
    }

    /// A defined family is solved by its own clauses, so the modes of a domain's say nothing of it.
    #[cold]
    fn require_own_modes(&self, goal: Term<'a>) -> Result<(), Box<Problem<'a>>> {
        let signature = self.job.signature;
        let is_borrowed = |&written: &ConstId| {
            signature.unfolding(written).is_some()
                && signature.is_interpreted(signature[written].family)
                && self.moded_head(goal).is_none()
        };
        let borrower = self.written_head(goal).filter(is_borrowed);
        borrower.map_or(Ok(()), |family| Err(self.job.undeclared(Needed::Modes, family)))
    }

    /// `Ψ ⊢ a M⃗ call ⇒ Ψ'`: demands that the inputs are ground, and learns that the outputs are. A
    /// unique output is determined only if all the inputs are, and the assumptions too, whose state
    /// is `inputs`.
    fn call(&mut self, call: &Atom<'a>, mut inputs: State) -> Result<(), Box<Problem<'a>>> {
        for (index, (argument, mode)) in call.arguments().enumerate() {
            if mode == Mode::Input {
                match self.demand(argument, 0, State::Ground) {
                    Ok(state) => inputs = inputs.min(state),
                    Err(level) => self.fall_short(call, index, Flow::Input, level)?,
                }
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

    /// Matching `term`, which is under `local` binders, with a term in `state`: each variable that
    /// occurs strictly in it gets that state.
    fn learn(&mut self, term: Term<'a>, local: u32, state: State) {
        if term.loose() <= local || !self.job.fuel.tick() {
            return;
        }
        match self.expand(term).shape() {
            Shape::Lam(_, body) => self.learn(body, local + 1, state),
            Shape::Root(head, _) if self.job.signature.is_operator(head) => {
                self.constrain(term, local)
            }
            Shape::Root(head, arguments) => {
                if let Head::Bound(index) = head
                    && let Some(level) = self.existential(index, local)
                {
                    if arguments.is_empty() || self.is_pattern(index, arguments, local) {
                        self.set(level, state);
                    } else {
                        self.constrain(term, local);
                    }
                } else {
                    arguments.iter().for_each(|&argument| self.learn(argument, local, state));
                }
            }
            Shape::Type | Shape::Pi(..) => {}
        }
    }

    /// Notes that the unknown variables of `term` are matched, though not strictly.
    fn constrain(&mut self, term: Term<'a>, local: u32) {
        while let Err(level) = self.demand(term, local, State::Constrained) {
            self.set(level, State::Constrained);
        }
    }

    /// `Ψ ⊢ M ≥ needed`: every variable of `term` has at least that state. It returns the least of
    /// their states, or else the level of a variable that falls short.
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
    ///
    /// This is why the mode checker has its own walk in place of [`elfin_unify::strict_occurrences`]:
    /// parameters and existential variables alternate in its context, and it unfolds abbreviations.
    fn is_pattern(&self, head: Index, arguments: &[Term<'a>], local: u32) -> bool {
        let mut seen = BumpVec::with_capacity_in(arguments.len(), self.job.arena.0);
        arguments.iter().all(|&argument| match contract(self.job.fuel, self.expand(argument)) {
            Some(Head::Bound(index)) if index.0 < head.0 && !seen.contains(&index) => {
                seen.push(index);
                self.existential(index, local).is_none()
            }
            _ => false,
        })
    }

    fn modes(&self, family: ConstId) -> Option<&'a [Mode]> {
        if let Some(replaced) = self.replaced.as_ref().filter(|it| it.family == family) {
            return Some(replaced.modes);
        }
        match self.discipline {
            Discipline::Ground | Discipline::Total => self.job.modes(family),
            Discipline::Unique => self.job.unique_modes(family),
        }
    }

    /// Reads `a M⃗`, with the modes of `a`. `None` only when the fuel has run out.
    fn atom(&mut self, term: Term<'a>) -> Result<Option<Atom<'a>>, Box<Problem<'a>>> {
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
    fn domain_modes(&mut self, family: ConstId, arguments: &[Term<'a>]) -> Option<&'a [Mode]> {
        use Mode::{Input, Output, Unrestricted};
        const WORDS: &[[Mode; 3]] =
            &[[Input, Input, Output], [Input, Output, Input], [Output, Input, Input]];
        let alternatives = match self.job.builtin(family)? {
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
        if fitting.is_none() && arguments.iter().zip(&WORDS[1]).all(is_ready) {
            self.stricter = Some(Stricter::Divisor);
        }
        let modes = fitting.unwrap_or(&WORDS[0]);
        let signature = self.job.signature;
        let (_, words) = PiDomains::new(signature, signature[family].classifier).next()?;
        let Some(constant) = changes::non_numeral(self.job, signature.target_family(words)?) else {
            return Some(modes);
        };
        let is_numeral = |term: Term<'a>| match self.expand(term).shape() {
            Shape::Root(Head::Const(id), _) => signature.get(id).is_none(),
            _ => term.loose() == 0,
        };
        if arguments.iter().zip(modes).all(|(&term, &mode)| mode == Output || is_numeral(term)) {
            return Some(modes);
        }
        self.non_numeral = Some(constant);
        Some(self.job.arena.0.alloc(modes.map(|it| if it == Output { Unrestricted } else { it })))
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
}
