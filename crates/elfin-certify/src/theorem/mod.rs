//! The proof of one statement: its lemmas, its branches and its body.
//!
//! A [`Certificate`] is checked part by part, and step by step. Its producer may call the same
//! functions as it writes one, and so see each goal without computing it a second time.

mod branch;
mod call;
mod goal;
mod split;

use std::sync::Arc;

use elfin_kernel::{Arena, Fuel, Term};

use crate::context::Start;
use crate::refusal::{Refusal, Verdict, require, within};
use crate::{Basis, Callee, Certificate, Context, Given, Group, Lemma, Pattern, Statement};
pub use goal::Goal;

/// A proof of one member of a group, under way.
pub struct Theorem<'a> {
    pub(crate) context: Context<'a>,
    /// The empty context, from which each branch starts, and the body.
    pub(crate) start: Start<'a>,
    pub(crate) group: &'a Arc<Group>,
    pub(crate) member: usize,
    pub(crate) statement: &'a Statement,
    /// What may be called in the worlds of the statement.
    pub(crate) lemmas: Vec<Callee>,
    /// The lemmas that the accepted steps call.
    pub(crate) called: Vec<usize>,
    /// The patterns for which the statement is proved, each with the quantifiers of its clause
    /// that are its variables.
    pub(crate) branches: Vec<(Pattern, Vec<bool>)>,
    /// The terms that the present goal is about.
    pub(crate) given: Vec<Given<'a>>,
    /// See [`Goal::introduced`].
    pub(crate) introduced: &'a [Term<'a>],
    /// Whether the present goal has been proved.
    pub(crate) is_proved: bool,
    /// The steps and branches that have not returned. One that unwinds leaves its hypotheses behind.
    pub(crate) unfinished: usize,
}

/// A member of a group holds, if the lemmas that it calls do, and the group at smaller measures.
/// Only [`Theorem::body`] makes one. The [`Library`](crate::Library) discharges the conditions.
#[derive(Debug)]
pub struct Conditional {
    pub(crate) basis: u64,
    pub(crate) group: Arc<Group>,
    pub(crate) member: usize,
    pub(crate) lemmas: Vec<Arc<Statement>>,
}

impl Conditional {
    /// The statements outside the group that the proof calls.
    pub fn lemmas(&self) -> &[Arc<Statement>] {
        &self.lemmas
    }
}

impl<'a> Theorem<'a> {
    /// Begins the proof of a member of `group`.
    pub fn new(
        basis: &'a Basis<'a>,
        group: &'a Arc<Group>,
        member: usize,
        arena: Arena<'a>,
        fuel: &'a Fuel,
    ) -> Verdict<Self> {
        let context = Context::new(basis, arena, fuel);
        let statement = &*group.0.get(member).ok_or(Refusal::Malformed)?.statement;
        within(fuel, context.check_statement(statement))?;
        let (lemmas, called, branches, given, introduced) = Default::default();
        Ok(Self {
            start: context.start(),
            context,
            group,
            member,
            statement,
            lemmas,
            called,
            branches,
            given,
            introduced,
            is_proved: false,
            unfinished: 0,
        })
    }

    /// Checks a whole certificate.
    pub fn check(mut self, certificate: &Certificate<'a>) -> Verdict<Conditional> {
        for lemma in &certificate.lemmas {
            self.import(lemma)?;
        }
        for (pattern, proof) in &certificate.branches {
            self.branch(*pattern, |mut goal| goal.check(proof))?;
        }
        self.body(|mut goal| goal.check(&certificate.body))
    }

    /// Lets calls name a lemma, if it applies in every context of the statement's worlds.
    pub(crate) fn import(&mut self, Lemma { callee, subsumption }: &Lemma<'a>) -> Verdict<usize> {
        let Context { basis, arena, fuel, .. } = self.context;
        let statement = self.statement_of(callee)?;
        basis.kind(statement.family)?;
        let context = Context::new(basis, arena, fuel);
        within(fuel, context.subsumption(self.statement, &statement, subsumption))?;
        self.lemmas.push(callee.clone());
        Ok(self.lemmas.len() - 1)
    }

    pub(crate) fn statement_of(&self, callee: &Callee) -> Verdict<Arc<Statement>> {
        let statement = match callee {
            Callee::Member(member) => self.group.0.get(*member).map(|it| &it.statement),
            Callee::Earlier(statement) => Some(statement),
        };
        statement.cloned().ok_or(Refusal::Malformed)
    }

    /// Ends the proof: `prove` must prove the statement for the most general given terms.
    pub fn body(mut self, prove: impl FnOnce(Goal<'_, 'a>) -> Verdict) -> Verdict<Conditional> {
        self.context.restart(&mut self.start, None, self.statement)?;
        self.given = self.context.any_given(self.statement)?;
        self.introduced = &[];
        within(self.context.fuel, self.subgoal(prove))?;
        require(self.unfinished == 0, Refusal::OpenGoal)?;
        self.called.sort_unstable();
        self.called.dedup();
        let earlier = |&number: &usize| match &self.lemmas[number] {
            Callee::Earlier(statement) => Some(statement.clone()),
            Callee::Member(_) => None,
        };
        let lemmas = self.called.iter().filter_map(earlier).collect();
        let (basis, group) = (self.context.basis.brand, self.group.clone());
        Ok(Conditional { basis, group, member: self.member, lemmas })
    }

    /// The present goal must be proved by `prove`, whatever that says of itself.
    pub(crate) fn subgoal(&mut self, prove: impl FnOnce(Goal<'_, 'a>) -> Verdict) -> Verdict {
        self.is_proved = false;
        prove(Goal(self))?;
        require(self.is_proved, Refusal::OpenGoal)
    }
}
