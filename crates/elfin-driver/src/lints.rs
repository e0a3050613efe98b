//! Runs the lints. They bear on no verdict, so unlike a check they may look at what stands later.

use std::ops::Range;

use elfin_elab::{Failure, Source};
use elfin_explain::lint;
use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{CallPattern, DeclarationId, DeclarationKind, Diagnostic, TokenKind};
use elfin_totality::{Ledger, Tables, quantifiers};
use elfin_unify::PiDomains;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::claims::subjects;
use crate::database::{Database, untrusting};

/// The declarations that a thread takes at a time.
const BATCH: usize = 64;

/// What the text of the whole development says of its families, whether or not that holds.
#[derive(Default)]
struct Survey {
    /// The families that have a `%mode`.
    moded: FxHashSet<ConstId>,
    /// The position of the first `%total` of a family.
    totals: FxHashMap<ConstId, DeclarationId>,
    /// The families for which some directive needs the `%worlds`, or stands in for a `%total`.
    claimed: FxHashSet<ConstId>,
    /// The constants that a kind mentions. Such a family is a judgement that is reasoned about.
    judgements: FxHashSet<ConstId>,
}

impl Survey {
    fn of(database: &Database<'_>) -> Self {
        let mut survey = Self::default();
        DeclarationId::FIRST
            .until(database.end())
            .for_each(|position| survey.add(database, position));
        survey
    }

    fn add(&mut self, database: &Database<'_>, position: DeclarationId) {
        use DeclarationKind::*;
        let ((module, declaration), scope) =
            (database.declaration(position), database.scope(position));
        match untrusting(declaration) {
            Constant { classifier, .. } => {
                let tokens = &module.tokens[classifier.first as usize..classifier.end as usize];
                if [tokens.first(), tokens.last()]
                    .iter()
                    .flatten()
                    .any(|it| it.kind == TokenKind::Type)
                {
                    self.judgements
                        .extend(module.symbols(declaration).filter_map(|it| scope.lookup(it)));
                }
            }
            Mode(_) | Theorem(_) => self.moded.extend(subjects(database, position)),
            Total(_) => {
                for family in subjects(database, position) {
                    self.totals.entry(family).or_insert(position);
                }
            }
            Prove(_) | Establish(_) | Covers(_) | Unique(_) => {
                self.claimed.extend(subjects(database, position));
            }
            Assert(patterns) => {
                self.claimed
                    .extend(patterns.iter().filter_map(|it| scope.lookup(it.family.symbol)));
            }
            _ => {}
        }
    }
}

/// The lints of the declarations in `stretches`, each with its position, in source order.
///
/// Requires `ledger` and `failures` to have all that the checks found up to there.
pub(crate) fn run(
    database: &Database<'_>,
    ledger: &Ledger<'_>,
    failures: &[(DeclarationId, Failure)],
    stretches: &[Range<DeclarationId>],
) -> Vec<(DeclarationId, Diagnostic)> {
    let linter = Linter {
        database,
        source: Source { scope: database.scope(DeclarationId::FIRST), declarations: database },
        survey: Survey::of(database),
        failed: failures.iter().map(|it| it.0).collect(),
    };
    let positions: Vec<_> = stretches.iter().flat_map(DeclarationId::each).collect();
    let found = database.platform.map(positions.len(), BATCH, |number| {
        let position = positions[number];
        let lints = if database.drops_work() { Vec::new() } else { linter.declaration(position) };
        Vec::from_iter(lints.into_iter().map(|lint| (position, lint)))
    });
    let mut found: Vec<_> = found.into_iter().flatten().collect();
    found.extend(linter.unreachable_clauses(ledger, stretches));
    found.sort_by_key(|it| it.0);
    found
}

struct Linter<'d, 's> {
    database: &'d Database<'s>,
    source: Source<'d>,
    survey: Survey,
    /// The positions of the declarations that have a diagnostic.
    failed: FxHashSet<DeclarationId>,
}

impl Linter<'_, '_> {
    fn declaration(&self, position: DeclarationId) -> Vec<Diagnostic> {
        let Self { database, source, survey, .. } = self;
        match untrusting(database.declaration(position).1) {
            DeclarationKind::Constant { .. } => {
                let id = database.first_constant(position);
                let Some(constant) = database.signature.get(id) else { return Vec::new() };
                let is_well_moded =
                    survey.moded.contains(&constant.family) && !self.failed.contains(&position);
                database.job(position, |job| lint::lone_variables(*source, job, id, is_well_moded))
            }
            DeclarationKind::Worlds(worlds) => {
                let unclaimed = |pattern: &CallPattern| {
                    let family = database.scope(position).lookup(pattern.family.symbol)?;
                    let is_claimed =
                        survey.totals.contains_key(&family) || survey.claimed.contains(&family);
                    (!is_claimed && self.is_lemma(family))
                        .then(|| lint::unclaimed_lemma(*source, family, pattern.span))
                };
                worlds.patterns.iter().filter_map(unclaimed).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether `family` has modes and takes or gives a derivation, and nothing reasons about it.
    fn is_lemma(&self, family: ConstId) -> bool {
        let signature = &self.database.signature;
        let Some(constant) = signature.get(family).filter(|it| it.sort == Sort::Family) else {
            return false;
        };
        let is_judgement = |family: ConstId| quantifiers(signature[family].classifier).0 > 0;
        let mut arguments = PiDomains::new(signature, constant.classifier);
        self.survey.moded.contains(&family)
            && !self.survey.judgements.contains(&family)
            && arguments
                .any(|(_, domain)| signature.target_family(domain).is_some_and(is_judgement))
    }

    fn unreachable_clauses(
        &self,
        ledger: &Ledger<'_>,
        stretches: &[Range<DeclarationId>],
    ) -> Vec<(DeclarationId, Diagnostic)> {
        let Self { database, source, survey, .. } = self;
        let Database { signature, names, .. } = database;
        let is_due = |&(family, total): &(ConstId, DeclarationId)| {
            stretches.iter().any(|it| names[family].position < it.end && total >= it.start)
                && total < ledger.end()
                && !survey.judgements.contains(&family)
        };
        let proofs: Vec<_> = survey.totals.iter().map(|it| (*it.0, *it.1)).filter(is_due).collect();
        if proofs.is_empty() {
            return Vec::new();
        }
        let tables = Tables::new(signature, names.entries().len(), ledger.entries());
        let limits = database.meta_limits();
        let found = database.platform.map(proofs.len(), 1, |number| {
            let (family, total) = proofs[number];
            let ask = || tables.inquire(total, limits, |it| it.shadowed_clauses(family));
            if database.drops_work() { Vec::new() } else { ask().unwrap_or_default() }
        });
        let warn = |(clause, earlier): (ConstId, Vec<_>)| {
            (names[clause].position, lint::unreachable_clause(*source, clause, &earlier))
        };
        found
            .into_iter()
            .flatten()
            .map(warn)
            .filter(|found| stretches.iter().any(|it| it.contains(&found.0)))
            .collect()
    }
}
