//! Depth-first search, as a loop over continuations and choice points.

mod loops;
mod observed;

use elfin_kernel::{Arena, ConstId, Exhausted, Head, Index, Term};
use elfin_unify::{Mark, Origin, Solver};

pub(crate) use self::loops::FIRST_SPELL;
use self::loops::Spell;
use self::observed::Observation;
use crate::Limit;
use crate::compile::{Clause, CompiledGoal, Premise, arguments};
use crate::head::Matcher;
use crate::index::{Key, compatible, key};
use crate::interpreted;
use crate::limits::{Meter, held, used};
use crate::observer::{Observer, Subgoal};
use crate::path::{Choice, Path};
use crate::program::Program;
use crate::proof::Proof;
use crate::scope::{Scope, closure};
use crate::substitute::Builder;
use crate::table::{Role, Table};
use crate::variant::sequent;

/// Failed branches may leave this many bytes behind before it is worth emptying the arena.
const TOLERATED_GARBAGE: usize = 4 << 20;
/// How many times as large as the current branch they must be, in bytes and in steps. Running the
/// branch again then adds no more than the inverse of this to the time.
const GARBAGE_RATIO: usize = 8;
/// The steps between two looks at the memory and the interrupt.
const CHECK_INTERVAL: u64 = 256;

/// What outlasts the emptying of the arena.
pub(crate) struct Lasting<'s> {
    pub goal: &'s CompiledGoal<'s>,
    pub program: Program<'s>,
    /// Only in a tabled search.
    pub table: Option<Table<'s>>,
    /// Where the program and the table are.
    pub arena: Arena<'s>,
    pub observation: Observation,
    /// The reading of the fuel at which to look for a loop again.
    pub next_spell: u64,
}

/// A search in progress, with its terms in an arena of lifetime `'a`.
pub(crate) struct Machine<'m, 'a, 's: 'a> {
    pub solver: &'m mut Solver<'a>,
    pub lasting: &'m mut Lasting<'s>,
    pub path: &'m mut Path,
    pub meter: Meter<'s>,
    /// Choices that are made before all others, the next one last. They are a derivation that is
    /// known already, so they have no alternatives and are no part of the path.
    dictated: Vec<Choice>,
    pub proof: Option<Proof<'a>>,
    points: Vec<ChoicePoint<'a>>,
    /// What was spent on the branches that failed.
    waste: Cost,
    /// The reading of the fuel at the start.
    began: u64,
    /// Its reading at which to check the limits again.
    next_check: u64,
    /// Why the machine has ended its own fuel.
    ended_by: Option<Limit>,
    spell: Option<Box<Spell<'a>>>,
    matcher: Matcher<'a>,
    /// The keys of the arguments of the present call.
    keys: Vec<Key>,
    pub observer: Option<&'m mut dyn Observer<'s>>,
    /// The innermost goal that is being solved, if there is an observer.
    open: Option<&'a Subgoal<'a>>,
}

/// Why the machine has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The goal is solved.
    Solved,
    /// No choice is left.
    Failed,
    /// The arena is mostly garbage. The path is rewound, for a new machine to go on from here.
    Cluttered,
}

#[derive(Clone, Copy, Default)]
struct Cost {
    bytes: usize,
    steps: usize,
}

impl std::ops::Sub for Cost {
    type Output = Self;

    fn sub(self, part: Self) -> Self {
        Self { bytes: self.bytes - part.bytes, steps: self.steps - part.steps }
    }
}

/// `Γ ⊢ a M⃗`, and what follows when it is solved.
#[derive(Clone, Copy)]
struct Call<'a> {
    family: ConstId,
    procedure: usize,
    atom: Term<'a>,
    scope: &'a Scope<'a>,
    then: Continuation<'a>,
}

/// `None` when the query is solved.
type Continuation<'a> = Option<&'a Frame<'a>>;

struct Frame<'a> {
    task: Task<'a>,
    then: Continuation<'a>,
}

#[derive(Clone, Copy)]
enum Task<'a> {
    /// To solve these, of which there is at least one.
    Premises(&'a [Premise<'a>], &'a [Term<'a>], &'a Scope<'a>),
    /// To drop all but this many choice points.
    Cut(usize),
    /// To note an answer for this entry, whose derivation is the path from `start` on.
    Answer { entry: u32, start: usize, atom: Term<'a>, scope: &'a Scope<'a> },
    /// To tell the observer that this goal is solved.
    Solved(&'a Subgoal<'a>),
    /// To stop watching for a loop through the goal that is solved.
    LookAway,
}

struct ChoicePoint<'a> {
    call: Call<'a>,
    next: Choice,
    mark: Mark,
    path: usize,
    /// What the branch had cost up to here.
    cost: Cost,
}

enum State<'a> {
    Solve(&'a CompiledGoal<'a>, &'a [Term<'a>], &'a Scope<'a>, Continuation<'a>),
    Succeed(Continuation<'a>),
    Fail,
}

impl<'m, 'a, 's> Machine<'m, 'a, 's> {
    pub fn new(
        solver: &'m mut Solver<'a>,
        lasting: &'m mut Lasting<'s>,
        path: &'m mut Path,
        meter: Meter<'s>,
    ) -> Self {
        let (dictated, proof, points, waste, matcher, keys) = Default::default();
        let began = meter.fuel.used();
        Self {
            solver,
            lasting,
            path,
            meter,
            dictated,
            proof,
            points,
            waste,
            began,
            next_check: 0,
            ended_by: None,
            spell: None,
            matcher,
            keys,
            observer: None,
            open: None,
        }
    }

    /// Has the next goal solved by a known derivation, given from its last choice to its first.
    pub fn dictate(&mut self, derivation: impl Iterator<Item = Choice>) {
        self.dictated.extend(derivation.filter(|choice| !matches!(choice, Choice::Produce(_))));
    }

    /// Looks for the first solution.
    pub fn start(&mut self) -> Result<Stop, Limit> {
        self.run(State::Solve(self.lasting.goal, &[], &Scope::EMPTY, None))
    }

    /// Looks for another.
    pub fn backtrack(&mut self) -> Result<Stop, Limit> {
        self.run(State::Fail)
    }

    /// Whether it is certain that there is no other solution.
    pub fn is_done(&self) -> bool {
        self.points.is_empty() && self.lasting.table.is_none()
    }

    fn run(&mut self, state: State<'a>) -> Result<Stop, Limit> {
        if self.observer.is_some() {
            self.run_as::<true>(state)
        } else {
            self.run_as::<false>(state)
        }
    }

    /// The loop is compiled twice, so that a search with no observer never asks for one.
    #[inline(never)]
    fn run_as<const OBSERVED: bool>(&mut self, mut state: State<'a>) -> Result<Stop, Limit> {
        loop {
            if !self.meter.fuel.tick() || self.meter.fuel.used() >= self.next_check {
                self.check_limits()?;
            }
            state = match state {
                State::Solve(goal, env, scope, then) => {
                    let call = self.introduce(goal, env, scope, then);
                    self.call::<OBSERVED>(call)
                }
                State::Succeed(Some(frame)) => self.perform(frame),
                State::Succeed(None) => return Ok(Stop::Solved),
                State::Fail => {
                    if OBSERVED {
                        self.observe_failure();
                    }
                    let Some(point) = self.points.pop() else { return Ok(Stop::Failed) };
                    if let Some(spell) = &mut self.spell {
                        spell.backtrack(self.points.len());
                    }
                    self.dictated.clear();
                    self.path.retreat(point.path);
                    self.waste = self.spent() - point.cost;
                    if self.is_cluttered(point.cost) {
                        self.path.rewind(point.next);
                        return Ok(Stop::Cluttered);
                    }
                    self.solver.undo(point.mark);
                    self.choose::<OBSERVED>(point.call, point.next)
                }
            };
        }
    }

    #[inline(never)]
    fn check_limits(&mut self) -> Result<(), Limit> {
        if self.lasting.program.is_incomplete {
            return Err(Limit::MissingClause);
        }
        self.meter.check(self.bytes()).map_err(|limit| self.ended_by.unwrap_or(limit))?;
        self.next_check = self.meter.fuel.used() + CHECK_INTERVAL;
        self.begin_spell();
        Ok(())
    }

    /// Has the search end after this step.
    fn end(&mut self, limit: Limit) {
        self.ended_by = Some(limit);
        self.meter.fuel.exhaust(Exhausted::Steps);
    }

    /// Takes a goal down to its atom: `{x:A} G` makes a parameter, and `D -> G` an assumption.
    #[inline(always)]
    fn introduce(
        &mut self,
        goal: &'a CompiledGoal<'a>,
        mut env: &'a [Term<'a>],
        mut scope: &'a Scope<'a>,
        then: Continuation<'a>,
    ) -> Call<'a> {
        let builder = Builder::of(self.solver);
        if !goal.prefix.is_empty() {
            let mut inner = *scope;
            for (quantifier, clause) in goal.prefix {
                let value = match clause {
                    None => inner.add_parameter(self.solver, *quantifier, env),
                    Some(clause) => {
                        inner.assume(self.solver, quantifier.domain, clause, env);
                        Term::TYPE
                    }
                };
                env = builder.join(env, &[value]);
                builder.fuel.spend(env.len() + inner.params.len());
                if let Some(proof) = &mut self.proof {
                    proof.introduce(quantifier.binder, &inner);
                }
            }
            scope = builder.arena.0.alloc(inner);
        }
        let (family, atom) = (goal.family, builder.substitute(goal.atom, env));
        Call { family, procedure: self.lasting.program.number(family), atom, scope, then }
    }

    /// Meets an atomic goal for the first time on this branch.
    #[inline]
    fn call<const OBSERVED: bool>(&mut self, mut call: Call<'a>) -> State<'a> {
        if let Some(choice) = self.dictated.pop() {
            return self.take(call, choice);
        }
        if OBSERVED {
            call.then = self.observe_call(call);
        }
        if self.spell.is_some() {
            call.then = self.watch(call);
        }
        let procedure = &self.lasting.program.procedures[call.procedure];
        match &mut self.lasting.table {
            _ if self.solver.signature.is_interpreted(call.family) => {
                let first = interpreted::first_choice(self.solver, call.family);
                return self.choose::<OBSERVED>(call, self.path.planned().unwrap_or(first));
            }
            // As in Twelf, a tabled search pays no heed to `%deterministic`.
            None if procedure.deterministic => {
                call.then = self.push(Task::Cut(self.points.len()), call.then);
            }
            Some(table) if procedure.tabled => {
                let role = match self.path.planned() {
                    Some(Choice::Produce(entry)) => Role::Producer(entry),
                    Some(answer) => Role::Consumer(Some(answer)),
                    None => {
                        let goal = table.variants.of(self.solver, call.scope, call.atom);
                        table.call(goal, self.path)
                    }
                };
                if OBSERVED && matches!(role, Role::Consumer(_)) {
                    self.observe_wait();
                }
                match role {
                    Role::Producer(entry) => call.then = self.produce(entry, call),
                    Role::Consumer(Some(answer)) => return self.choose::<OBSERVED>(call, answer),
                    Role::Consumer(None) => return State::Fail,
                }
            }
            _ => {}
        }
        self.choose::<OBSERVED>(call, self.path.planned().unwrap_or(Choice::FIRST))
    }

    /// The continuation of the first call of a tabled goal.
    fn produce(
        &mut self,
        entry: u32,
        Call { atom, scope, then, .. }: Call<'a>,
    ) -> Continuation<'a> {
        self.path.make(Choice::Produce(entry));
        self.push(Task::Answer { entry, start: self.path.made().len(), atom, scope }, then)
    }

    /// Takes the first choice from `from` on that may work, and leaves a point for the others.
    #[inline]
    fn choose<const OBSERVED: bool>(&mut self, call: Call<'a>, from: Choice) -> State<'a> {
        let mut choice = from;
        if self.path.is_open() {
            self.find_keys(call);
            let Some(first) = self.candidate(call, from) else { return State::Fail };
            choice = first;
            if let Some(next) = self.after(choice).and_then(|next| self.candidate(call, next)) {
                let (mark, path) = (self.solver.mark(), self.path.made().len());
                let cost = self.spent() - self.waste;
                self.points.push(ChoicePoint { call, next, mark, path, cost });
            }
        }
        self.path.make(choice);
        if OBSERVED { self.take_observed(call, choice) } else { self.take(call, choice) }
    }

    #[inline(always)]
    fn find_keys(&mut self, call: Call<'a>) {
        let keyed = &self.lasting.program.procedures[call.procedure].keyed;
        let all = call.scope.may_assume(call.family);
        self.keys.clear();
        self.keys.extend(arguments(call.atom).iter().enumerate().map(|(at, &arg)| {
            if all || keyed.get(at) == Some(&true) { key(self.solver, arg) } else { None }
        }));
    }

    /// The first choice from `from` on that the keys allow: assumptions from the latest to the
    /// earliest, and then clauses in the order of the signature.
    #[inline]
    fn candidate(&self, call: Call<'a>, from: Choice) -> Option<Choice> {
        let procedure = &self.lasting.program.procedures[call.procedure];
        let clause = |from| procedure.candidate(&self.keys, from).map(Choice::Clause);
        match from {
            Choice::Assumption(latest) if call.scope.may_assume(call.family) => {
                let mut all = call.scope.assumptions().inspect(|_| self.meter.fuel.spend(1));
                let found = all.find(|it| {
                    it.number <= latest
                        && it.clause.family == call.family
                        && compatible(it.keys, &self.keys)
                });
                found.map(|it| Choice::Assumption(it.number)).or_else(|| clause(0))
            }
            Choice::Assumption(_) => clause(0),
            Choice::Clause(from) => clause(from),
            Choice::Value(number) => {
                interpreted::has_value(self.solver, call.family, number).then_some(from)
            }
            Choice::Answer(_) | Choice::Produce(_) | Choice::Constraint => Some(from),
        }
    }

    #[inline]
    fn after(&self, choice: Choice) -> Option<Choice> {
        match choice {
            Choice::Assumption(0) => Some(Choice::Clause(0)),
            Choice::Assumption(number) => Some(Choice::Assumption(number - 1)),
            Choice::Clause(number) => Some(Choice::Clause(number + 1)),
            Choice::Answer(answer) => self.lasting.table.as_ref()?.after(answer),
            Choice::Value(number) => number.checked_add(1).map(Choice::Value),
            Choice::Produce(_) | Choice::Constraint => None,
        }
    }

    fn take(&mut self, call: Call<'a>, choice: Choice) -> State<'a> {
        let state = match choice {
            Choice::Clause(number) => {
                let (id, clause) = self.lasting.program.clause(call.procedure, number);
                self.backchain(call, Head::Const(id), clause, &[])
            }
            Choice::Assumption(number) => {
                let assumption = call.scope.assumptions().find(|it| it.number == number);
                assumption.and_then(|it| {
                    let head = Head::Bound(Index(call.scope.depth() - 1 - it.level));
                    self.backchain(call, head, it.clause, it.env)
                })
            }
            Choice::Answer(answer) => self.consume(call, answer),
            Choice::Value(number) => {
                let value = interpreted::value(self.solver, call.family, number);
                value.map(|value| self.given(call, value))
            }
            Choice::Constraint => {
                let proof = self.solver.prove(call.atom, call.scope.params);
                proof.map(|proof| self.given(call, proof))
            }
            Choice::Produce(_) => None,
        };
        state.unwrap_or(State::Fail)
    }

    /// Reduces a goal to the premises of `clause[outer]`, whose proof is `head`.
    #[inline]
    fn backchain(
        &mut self,
        call: Call<'a>,
        head: Head,
        clause: &'a Clause<'a>,
        outer: &'a [Term<'a>],
    ) -> Option<State<'a>> {
        let env = self.matcher.unify(self.solver, call.atom, call.scope.params, clause, outer)?;
        if let Some(proof) = &mut self.proof {
            proof.apply(head, clause.quantifiers, env, call.scope);
        }
        Some(self.premises(clause.premises, env, call.scope, call.then))
    }

    /// Goes on from a goal whose proof a constraint domain has given.
    fn given(&mut self, call: Call<'a>, term: Term<'a>) -> State<'a> {
        if let Some(proof) = &mut self.proof {
            proof.give(term, call.scope);
        }
        State::Succeed(call.then)
    }

    /// Solves a goal by an answer in the table. Deriving it again makes its holes, its constraints
    /// and its proof anew, in the consumer's scope; where there are none, unification is enough.
    fn consume(&mut self, call: Call<'a>, answer: u32) -> Option<State<'a>> {
        let table = self.lasting.table.as_ref()?;
        let Some(solved) = table.ground(answer).filter(|_| self.proof.is_none()) else {
            let derivation: Vec<_> = table.derivation(answer).collect();
            self.dictate(derivation.into_iter());
            return Some(self.call::<false>(call));
        };
        let parts: Vec<_> = sequent(self.solver, call.scope, call.atom).collect();
        let agrees = parts.into_iter().zip(solved.0).all(|(part, &known)| {
            let known = closure(self.solver, known, call.scope.params);
            !self.solver.unify(part, known, Origin::default()).has_failed()
        });
        agrees.then_some(State::Succeed(call.then))
    }

    /// Goes on to the first of `premises`. The last one needs no frame.
    #[inline]
    fn premises(
        &mut self,
        premises: &'a [Premise<'a>],
        env: &'a [Term<'a>],
        scope: &'a Scope<'a>,
        mut then: Continuation<'a>,
    ) -> State<'a> {
        let Some((first, others)) = premises.split_first() else { return State::Succeed(then) };
        if !others.is_empty() {
            then = self.push(Task::Premises(others, env, scope), then);
        }
        State::Solve(&first.goal, &env[..env.len() - first.unseen], scope, then)
    }

    #[inline]
    fn push(&self, task: Task<'a>, then: Continuation<'a>) -> Continuation<'a> {
        Some(self.solver.arena.0.alloc(Frame { task, then }))
    }

    #[inline(always)]
    fn perform(&mut self, &Frame { task, then }: &Frame<'a>) -> State<'a> {
        match task {
            Task::Premises(premises, env, scope) => self.premises(premises, env, scope, then),
            Task::Solved(goal) => {
                self.observe_success(goal);
                State::Succeed(then)
            }
            Task::LookAway => {
                self.spell.iter_mut().for_each(|spell| spell.look_away());
                State::Succeed(then)
            }
            Task::Cut(height) => {
                self.points.truncate(height);
                State::Succeed(then)
            }
            Task::Answer { entry, start, atom, scope } => {
                // On a path that is being run again, the answer was new the first time.
                if let Some(table) = &mut self.lasting.table
                    && self.path.planned().is_none()
                {
                    let solved = table.variants.of(self.solver, scope, atom);
                    let is_constrained = self.solver.constraints().next().is_some();
                    if !table.answer(entry, solved, is_constrained, self.path, start) {
                        return State::Fail;
                    }
                }
                State::Succeed(then)
            }
        }
    }

    /// All that this machine has spent.
    #[inline]
    fn spent(&self) -> Cost {
        let steps = (self.meter.fuel.used() - self.began) as usize;
        Cost { bytes: used(self.solver.arena.0), steps }
    }

    /// Whether to start afresh, when the branch that is left cost `branch`.
    #[inline]
    fn is_cluttered(&self, branch: Cost) -> bool {
        let (waste, limit) = (self.waste, self.meter.limits.bytes);
        let is_cheap = waste.bytes > TOLERATED_GARBAGE.max(GARBAGE_RATIO * branch.bytes)
            && waste.steps > GARBAGE_RATIO * branch.steps;
        is_cheap || waste.bytes > limit / 4
    }

    /// All the memory in use.
    fn bytes(&self) -> usize {
        let (own, lasting) = (self.solver.arena.0, self.lasting.arena.0);
        used(own)
            + if std::ptr::eq(own, lasting) { 0 } else { used(lasting) }
            + 2 * self.solver.bytes()
            + self.path.bytes()
            + held(&self.points)
            + held(&self.dictated)
            + self.proof.as_ref().map_or(0, Proof::bytes)
            + self.lasting.table.as_ref().map_or(0, Table::bytes)
    }
}
