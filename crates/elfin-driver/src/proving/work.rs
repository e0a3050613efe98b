//! The rounds of work on one theorem, and the session that checks each.

use elfin_elab::{Source as Text, is_meta_level};
use elfin_kernel::ConstId;
use elfin_prove::{Advice, Development, Fill, Gap, Helper, Plan, Theorem};
use elfin_syntax::DeclarationId;
use elfin_totality::Status;

use super::attempts::{self, Found, Open};
use super::draft::Draft;
use super::layout::{self, Layout};
use super::places::Places;
use super::reservation::{Reservation, has_lost_a_rule, is_definition};
use super::{Edit, Proof, ProofStatus, Request};
use crate::claims::subjects;
use crate::lacks::lacks;
use crate::options::Stage;
use crate::session::Session;
use crate::source::{Source, source};

/// How many rounds one family may take.
const ROUNDS: usize = 40;

/// How deep helper lemmas may nest.
const NESTING: usize = 4;

/// The work on one theorem. A *path* is the numbers of the helpers that lead to one of them in the
/// draft, and the empty path is the theorem itself.
pub struct Work<'w, 's> {
    session: &'w mut Session<'s>,
    request: Request<'w>,
    /// The files before any edit.
    original: Vec<Source>,
    /// The families of the theorem before any edit, which is how the draft knows them.
    families: Vec<ConstId>,
    places: Places,
    layout: Layout,
    draft: Draft,
    /// The lemmas that the proofs found so far call.
    hints: Vec<ConstId>,
}

impl<'w, 's> Work<'w, 's> {
    /// Requires the `%total` to be verified.
    pub fn new(session: &'w mut Session<'s>, request: Request<'w>) -> Option<Self> {
        let (database, tables) =
            (session.database(), session.verified_tables(request.claim.next()));
        let families = subjects(database, request.claim);
        let places = Places::new(database, &tables, (request.claim, &families))?;
        let layout = Layout::new(database, &families, places.clauses);
        let (original, draft, hints) = (database.sources().to_vec(), Draft::default(), Vec::new());
        drop(tables);
        Some(Self { session, request, original, families, places, layout, draft, hints })
    }

    /// Whether something is lacking in a family whose clauses are no proof. A `%prove` says only
    /// that outputs exist, so any clauses do for it.
    pub fn is_for_a_definition(&self) -> bool {
        let (session, Request { claim, .. }) = (&*self.session, self.request);
        !session.is_aside()
            && self.families.iter().any(|&it| is_definition(session.database(), it))
            && lacks(session).iter().any(|it| it.claim == claim)
    }

    /// Whether a declaration has failed that the theorem may be about.
    pub fn has_lost_a_rule(&self) -> bool {
        let claim = self.positions(&[]).0;
        has_lost_a_rule(self.session, claim, &subjects(self.session.database(), claim))
    }

    /// Completes the proof at `path`, and gives the heads of the cases that stay open. There is no
    /// result if the theorem lacks nothing.
    pub fn complete(&mut self, path: &[usize]) -> Option<(ProofStatus, Open)> {
        let (mut allows_helpers, mut unfinished) = (path.len() < NESTING, Open::default());
        for round in 0..ROUNDS {
            let Found { plan, counterexample, open, gaps } = self.attempt(path, allows_helpers)?;
            if gaps == 0 {
                return (round > 0 || !path.is_empty())
                    .then_some((ProofStatus::Proved, Open::default()));
            }
            if let Some(call) = counterexample {
                return Some((ProofStatus::Refuted(call), Open::default()));
            }
            let Plan { clauses, fills, helpers, lemmas, .. } = plan;
            unfinished = open;
            let as_written = |fill: Fill| {
                let clause = self.places.unfinished().find(|&it| self.moved(it) == fill.clause)?;
                Some(Fill { clause, ..fill })
            };
            let fills = fills.into_iter().filter_map(as_written).collect();
            if !self.draft.at(path).add(clauses, fills) && helpers.is_empty() {
                break;
            }
            self.hints.extend(lemmas);
            self.update()?;
            for helper in helpers {
                allows_helpers &= self.add_helper(path, helper)?;
            }
        }
        Some((ProofStatus::Open, unfinished))
    }

    /// The result of the work, with the session brought to just those edits.
    pub fn conclude(
        mut self,
        mut status: ProofStatus,
        open: Open,
        reservation: Option<Reservation>,
    ) -> Option<Proof> {
        // Once a block has another assumption, each premise under that block must have it too.
        if matches!(status, ProofStatus::Refuted(_)) || !open.assumptions.is_empty() {
            self.draft = Draft::default();
        }
        self.draft.drop_unused_helpers();
        self.update()?;
        let (claim, database) = (self.positions(&[]).0, self.session.database());
        let families = subjects(database, claim);
        let has_failed = |&it: &ConstId| {
            self.session.uncertified_status(claim, it).is_none_or(|it| it.0 == Status::Failed)
        };
        if status == ProofStatus::Proved
            && self.request.clause.is_none()
            && families.iter().any(has_failed)
        {
            status = ProofStatus::Open;
        }
        let renumbered = |family| translated(family, &self.families, &families);
        let filled = self.draft.fills.keys().filter_map(|it| {
            let position = self.moved(*it);
            let (span, id) =
                (database.declaration(position).1.span, database.first_constant(position));
            let text = database.text(span.file)[span.range()].replace('\r', "");
            Some((database.signature().get(id)?.family, text))
        });
        let [helpers, clauses] = self.draft.declarations(&self.layout).map(|all| {
            all.into_iter().map(|it| (renumbered(it.family), it.text)).collect::<Vec<_>>()
        });
        let declarations = helpers.into_iter().chain(filled).chain(clauses).collect();
        let unfinished =
            open.heads.iter().map(|it| (renumbered(it.family), self.layout.clause("-", it)));
        let (edits, unfinished) = (self.edits(), unfinished.collect());
        let assumptions = open.assumptions.into_iter().map(|it| (it.block, it.text)).collect();
        Some(Proof {
            families,
            status,
            reservation,
            edits,
            declarations,
            unfinished,
            assumptions,
            claim,
        })
    }

    /// States and proves a helper lemma. False if it is not new, or has no proof after all.
    fn add_helper(&mut self, path: &[usize], helper: Helper) -> Option<bool> {
        if self.draft.at(path).helpers.iter().any(|it| it.statement.kind == helper.kind) {
            return Some(false);
        }
        let name = layout::helper_name(self.session.database(), &helper);
        let inner = [path, &[self.draft.at(path).add_helper(name, helper)]].concat();
        self.update()?;
        let is_proved = matches!(self.complete(&inner), Some((ProofStatus::Proved, _)));
        if !is_proved {
            self.draft.at(path).helpers.pop();
            self.update()?;
        }
        Some(is_proved)
    }

    /// One round of attempts at all the gaps of the proof at `path`.
    fn attempt(&self, path: &[usize], allows_helpers: bool) -> Option<Found> {
        let ((claim, place), database) = (self.positions(path), self.session.database());
        let tables = &self.session.verified_tables(self.session.reached(Stage::Verified));
        let (group, shift) = (subjects(database, claim), self.count_of_helpers());
        let helpers = self.places.helpers.until(self.places.helpers.plus(shift));
        let likely: Vec<_> = helpers
            .map(|it| database.first_constant(it))
            .chain(self.hints.iter().copied())
            .collect();
        let texts: Vec<_> = database.sources().iter().map(Source::text).collect();
        let source = Text { scope: database.scope(place), declarations: database };
        let development =
            Development { source, texts: &texts, tables, limits: database.meta_limits() };
        let advice = Advice { likely: &likely, avoided: self.request.avoided };
        let theorem = Theorem::new(development, (claim, &group), place, advice)?;
        let mut gaps = theorem.gaps();
        if let Some(only) = self.request.clause.filter(|_| path.is_empty()) {
            gaps.retain(|&it| it == Gap::Goals(database.first_constant(self.moved(only))));
        }
        let mut found = attempts::run(
            database.platform(),
            (&theorem, &gaps),
            self.request.allowance,
            allows_helpers,
        );
        let Plan { clauses, helpers, .. } = &mut found.plan;
        let families = clauses.iter_mut().chain(&mut found.open.heads).map(|it| &mut it.family);
        for family in
            families.chain(helpers.iter_mut().map(|it| &mut it.family)).filter(|_| path.is_empty())
        {
            *family = translated(*family, &group, &self.families);
        }
        Some(found)
    }

    /// Where a clause of the theorem stands once the draft is in the text. New clauses come before
    /// any that follows a directive that freezes the theorem.
    fn moved(&self, clause: DeclarationId) -> DeclarationId {
        let [helpers, clauses] = self.draft.declarations(&self.layout);
        let is_late = clause >= self.places.clauses;
        clause.plus(helpers.len() + if is_late { clauses.len() } else { 0 })
    }

    /// How many declarations the helpers take.
    fn count_of_helpers(&self) -> usize {
        self.draft.declarations(&self.layout)[0].len()
    }

    /// The position of the `%total` at `path`, and the one whose names its new text may use.
    fn positions(&self, path: &[usize]) -> (DeclarationId, DeclarationId) {
        let [helpers, clauses] = self.draft.declarations(&self.layout);
        match helpers.iter().position(|it| it.claims.as_deref() == Some(path)) {
            Some(number) => {
                (self.places.helpers.plus(number), self.places.helpers.plus(number - 1))
            }
            None => (
                self.request.claim.plus(helpers.len() + clauses.len()),
                self.places.scope.plus(helpers.len()),
            ),
        }
    }

    fn edits(&self) -> Vec<Edit> {
        self.places.edits(&self.draft, &self.layout)
    }

    /// Has the session check the text with the draft in it.
    fn update(&mut self) -> Option<()> {
        let mut sources = self.original.clone();
        for edit in self.edits().into_iter().rev() {
            let old = &mut sources[edit.file.0 as usize];
            let mut text = old.text().to_owned();
            text.replace_range(edit.bytes, &edit.text);
            *old = source(old.path(), text);
        }
        self.session.update(&sources).ok()?;
        let claim = self.positions(&[]).0;
        verify_through(self.session, claim)
    }
}

/// The family of `to` in the place that `family` has in `from`.
fn translated(family: ConstId, from: &[ConstId], to: &[ConstId]) -> ConstId {
    from.iter().zip(to).find(|it| *it.0 == family).map_or(family, |it| *it.1)
}

/// Verifies the declarations up to `claim`, and the directives that follow it at once.
pub fn verify_through(session: &mut Session<'_>, claim: DeclarationId) -> Option<()> {
    let database = session.database();
    (claim < database.end()).then_some(())?;
    let is_other = |&it: &DeclarationId| !is_meta_level(database.declaration(it).1);
    let end = claim.next().until(database.end()).find(is_other).unwrap_or(database.end());
    for stage in [Stage::Typed, Stage::Verified] {
        if session.reached(stage) < end {
            session.advance(stage, end).ok()?;
        }
    }
    (session.reached(Stage::Verified) >= end).then_some(())
}
