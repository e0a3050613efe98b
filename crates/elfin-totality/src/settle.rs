//! From what the checks found, each on its own, to the verdicts.
//!
//! Every check assumed that all directives before it hold. A fault *taints* the families that it
//! is about. After that, an error that the taint may have caused is not reported. Goals
//! cannot cause a missing case, so their taint does not hide one.

use std::ops::Range;

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Severity};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::entry::EntryKind;
use crate::fault::{DirectiveFault, Fault, FaultKind, Needed, Reporter};
use crate::finding::{Cause, Finding};
use crate::numbers::EntryId;
use crate::tables::Tables;
use crate::task::{Check, Work};

/// A check that failed or was not made, whether or not that was reported.
#[derive(Debug)]
pub struct Setback {
    pub(crate) entry_id: EntryId,
    /// The families that it taints.
    pub(crate) families: Vec<ConstId>,
    /// For a check of one subject of a directive, which.
    pub(crate) rank: Option<u32>,
    /// Whether it is an error of its own, and no limit.
    pub(crate) is_error: bool,
    /// Whether it may follow from an earlier one.
    pub(crate) is_excused: bool,
    /// Whether it is about a constant that is in the signature.
    pub(crate) is_constant: bool,
    /// Whether it is about a constant that is not.
    pub(crate) is_lost: bool,
}

/// How far the report of a fault is to be held against its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    /// It stands as it was found.
    Full,
    /// It is an error that may follow from something unverified, so it is only unverified itself.
    Doubtful,
    /// The declaration is under `%trustme`, so it is only a warning.
    Trusted,
}

/// The outcome of the meta-level checks of some declarations.
pub struct Verdicts<Report> {
    /// What to tell the user about them, in source order.
    pub reports: Vec<(DeclarationId, Report, Weight)>,
    /// Those of the earlier declarations too, in source order.
    pub setbacks: Vec<Setback>,
    /// What the [`Ledger`](crate::Ledger) must keep for the later declarations.
    pub findings: Vec<Finding>,
}

impl Tables<'_> {
    /// Draws the verdicts on the declarations at `positions`, from the `earlier` findings and from
    /// what their own tasks have `found`, which may come in any order.
    ///
    /// `has_failed` says that something outside these checks has been reported as an error, or as
    /// unverified. Only then may a declaration that was lost on its way here excuse anything.
    pub fn settle<R: Reporter>(
        &self,
        positions: Range<DeclarationId>,
        earlier: &[Finding],
        mut found: Vec<(Finding, R::Report)>,
        mut has_failed: bool,
        reporter: &R,
    ) -> Verdicts<R::Report> {
        // A task for a run of clauses may start before `positions`.
        found.retain(|it| positions.contains(&it.0.position));
        let findings = found.iter().map(|it| it.0.clone()).collect();
        let mut verdicts = Verdicts { reports: Vec::new(), setbacks: Vec::new(), findings };
        let report_of = |entry_id: EntryId, fault| {
            let entry = self.entries[entry_id.index()];
            let fault = Fault::new(FaultKind::Directive(fault), entry.span);
            positions.contains(&entry.position).then(|| reporter.report(entry.position, *fault))
        };
        let mut all: Vec<_> = earlier.iter().map(|it| (it.clone(), None)).collect();
        all.extend(found.into_iter().map(|(finding, report)| (finding, Some(report))));
        for (finding, fault) in &self.findings {
            all.push((finding.clone(), fault.and_then(|it| report_of(finding.entry_id, it))));
        }
        all.sort_by_key(|(finding, _)| (finding.entry_id, finding.work));

        let mut taints = FxHashMap::<ConstId, (EntryId, Severity)>::default();
        // The taints that are not due to goals.
        let mut grave_taints = taints.clone();
        let mut causes = FxHashSet::default();
        for (finding, mut report) in all {
            let Finding { entry_id, position, work, families, excuses, cause, mut severity } =
                finding;
            let entry = &self.entries[entry_id.index()];
            if entry.trusted {
                verdicts.reports.extend(report.map(|it| (position, it, Weight::Trusted)));
                continue;
            }
            if severity == Some(Severity::Warning) {
                if !excuses.iter().any(|family| taints.contains_key(family)) {
                    verdicts.reports.extend(report.map(|it| (position, it, Weight::Full)));
                }
                continue;
            }
            if severity.is_none() && !has_failed {
                let fault = DirectiveFault::Skipped;
                (report, severity) = (report_of(entry_id, fault), Some(fault.severity()));
            }
            has_failed = true;
            let gravest = |taints: &FxHashMap<ConstId, (EntryId, Severity)>| {
                let found = excuses.iter().filter_map(|it| taints.get(it));
                found.filter(|it| it.0 < entry_id).map(|it| it.1).min()
            };
            let is_of_inputs = matches!(work, Some(Work::Claim { check: Check::Inputs, .. }));
            let earlier = gravest(if is_of_inputs { &grave_taints } else { &taints });
            let is_due_to_goals = matches!(cause, Some(Cause::Goals(_)))
                || earlier.is_some() && gravest(&grave_taints).is_none() && work.is_some();
            let (severity, weight) = match (earlier, severity) {
                (Some(Severity::Error), _) => (None, Weight::Full),
                (Some(_), Some(Severity::Error)) => (Some(Severity::Unverified), Weight::Doubtful),
                _ => (severity, Weight::Full),
            };
            let is_repeated = match cause {
                _ if severity != Some(Severity::Error) => false,
                Some(Cause::Undeclared(Needed::Termination | Needed::Totality, _))
                | Some(Cause::LateClause(_)) => !causes.insert(cause),
                _ => false,
            };
            let (is_excused, severity) = (severity.is_none(), severity.unwrap_or(Severity::Error));
            if !is_repeated && !is_excused {
                verdicts.reports.extend(report.map(|it| (position, it, weight)));
            }
            let add_to = |taints: &mut FxHashMap<ConstId, (EntryId, Severity)>| {
                for &family in &families {
                    let taint = taints.entry(family).or_insert((entry_id, severity));
                    if severity < taint.1 {
                        *taint = (entry_id, severity);
                    }
                }
            };
            add_to(&mut taints);
            if !is_due_to_goals {
                add_to(&mut grave_taints);
            }
            verdicts.setbacks.push(Setback {
                entry_id,
                families,
                rank: work.and_then(Work::rank),
                is_error: severity == Severity::Error && !is_excused,
                is_excused,
                is_constant: matches!(
                    entry.kind,
                    EntryKind::Constant { .. } | EntryKind::Block(..)
                ),
                is_lost: matches!(entry.kind, EntryKind::Lost(_)),
            });
        }
        verdicts
    }
}
