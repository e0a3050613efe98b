//! Notices a search that has come back to a goal which it is still solving.
//!
//! Let a goal meet a variant of itself among its descendants, before it has had any solution. The
//! search does for the variant what it did for the goal, so it meets a third, and so on without
//! end. It gives no further answer, and can be refused at once.
//!
//! Comparing goals is dear, so it is done only in short *spells*, one each time that the count of
//! steps has doubled. A spell watches one goal. If that is solved or fails, it watches the next,
//! and so climbs to a goal that stays open. It has fuel of its own, and takes none of the search's.

use elfin_kernel::{Budget, ConstId, Fuel};

use super::{Call, Continuation, Machine, Task};
use crate::Limit;
use crate::variant::{Variant, Variants};

/// The steps of search before the first spell.
pub(crate) const FIRST_SPELL: u64 = 1 << 18;

/// A spell may take this many steps, and one more for every [`SHARE`] steps of search so far.
const LEAST_STEPS: u64 = 256;
const SHARE: u64 = 2048;

/// A stretch of the search in which goals are compared.
pub(super) struct Spell<'a> {
    fuel: &'a Fuel,
    variants: Variants<'a>,
    watched: Option<Watched<'a>>,
}

/// A goal that is open, and has had no solution.
struct Watched<'a> {
    family: ConstId,
    goal: Variant<'a>,
    /// How many choice points there were before it.
    points: usize,
    /// The steps and the bytes of the search when it was met.
    steps: u64,
    bytes: usize,
}

impl Spell<'_> {
    /// Gives up the goal that is watched.
    pub fn look_away(&mut self) {
        self.watched = None;
    }

    /// Notes that the search has backtracked, and has `points` choice points left.
    pub fn backtrack(&mut self, points: usize) {
        self.watched.take_if(|watched| points < watched.points);
    }
}

impl<'a> Machine<'_, 'a, '_> {
    /// Begins a spell, if one is due. A machine that builds a proof follows a branch that ends.
    pub(super) fn begin_spell(&mut self) {
        let used = self.meter.fuel.used();
        if used < self.lasting.next_spell || self.proof.is_some() {
            return;
        }
        self.lasting.next_spell = used.saturating_mul(2);
        let (arena, stack_bytes) = (self.solver.arena, self.meter.limits.stack_bytes);
        let budget = Budget { steps: LEAST_STEPS + used / SHARE, stack_bytes };
        let (fuel, variants) = (&*arena.0.alloc(Fuel::new(budget)), Variants::new(arena));
        self.spell = Some(Box::new(Spell { fuel, variants, watched: None }));
    }

    /// Watches a goal, or compares it with the one that is watched. Returns its continuation.
    #[cold]
    pub(super) fn watch(&mut self, call: Call<'a>) -> Continuation<'a> {
        let Some(mut spell) = self.spell.take() else { return call.then };
        let mut then = call.then;
        let is_tabled =
            self.lasting.table.is_some() && self.lasting.program.procedures[call.procedure].tabled;
        match &spell.watched {
            // What these goals do depends on the table, or on the path that is being run again.
            _ if is_tabled || self.path.planned().is_some() => spell.look_away(),
            Some(watched) if watched.family != call.family => {}
            Some(_) => {
                let goal = self.variant(&mut spell, call);
                if let Some(watched) = spell.watched.take_if(|it| Some(it.goal) == goal) {
                    self.refuse_loop(&watched);
                }
            }
            None => {
                if let Some(goal) = self.variant(&mut spell, call) {
                    let (steps, bytes) = (self.meter.fuel.used(), self.bytes());
                    let points = self.points.len();
                    spell.watched =
                        Some(Watched { family: call.family, goal, points, steps, bytes });
                    then = self.push(Task::LookAway, then);
                }
            }
        }
        self.spell = spell.fuel.check().is_ok().then_some(spell);
        then
    }

    /// The goal up to the names of its unknowns, if nothing else bears on the search for it.
    fn variant(&mut self, spell: &mut Spell<'a>, call: Call<'a>) -> Option<Variant<'a>> {
        spell.fuel.spend(self.solver.postponed_count() / 16);
        let own = std::mem::replace(&mut self.solver.fuel, spell.fuel);
        let goal = spell.variants.of(self.solver, call.scope, call.atom);
        self.solver.fuel = own;
        // Under `%use`, even the order in which unknowns were made may count.
        let is_plain = || {
            self.solver.signature.theory().is_none() && self.solver.constraints().next().is_none()
        };
        let is_sure = spell.fuel.tick() && self.meter.fuel.check().is_ok();
        (is_sure && (goal.is_ground() || is_plain())).then_some(goal)
    }

    /// Ends the search, at the limit that it would reach first if every round were like this one.
    fn refuse_loop(&mut self, watched: &Watched<'_>) {
        let limits = self.meter.limits;
        let steps = (self.meter.fuel.used() - watched.steps) as f64 / limits.steps as f64;
        let bytes = self.bytes().saturating_sub(watched.bytes) as f64 / limits.bytes as f64;
        self.end(Limit::Loop { fills_memory: bytes > steps });
    }
}
