//! From what the checks found, each on its own, to the verdicts.
//!
//! Every check assumed that all directives before it hold. A fault *taints* the families that it
//! is about. After that, an error that the taint may have caused is not reported.

use elfin_elab::Failure;
use elfin_kernel::ConstId;
use elfin_syntax::{Diagnostic, Severity};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Tables;
use crate::entry::{Kind, Moment};
use crate::fault::{self, Fault, Needed};
use crate::job::Cause;
use crate::task::Work;

/// Something that went wrong, before it is known whether it is news.
#[derive(Clone)]
pub struct Finding {
    pub(crate) moment: Moment,
    /// The task that found it. Without one, it comes first.
    pub(crate) work: Option<Work>,
    /// The families that it taints.
    pub(crate) families: Vec<ConstId>,
    /// It is not reported if one of these was tainted before.
    pub(crate) excuses: Vec<ConstId>,
    /// Of the findings with one cause, only the first is reported.
    pub(crate) cause: Option<Cause>,
    /// It is [`Failure::Poisoned`] if someone else reports it.
    pub(crate) failure: Failure,
}

impl Finding {
    pub(crate) fn about(moment: Moment, families: Vec<ConstId>, why: Option<Diagnostic>) -> Self {
        let failure = why.map_or(Failure::Poisoned, Failure::from);
        Self { moment, work: None, excuses: families.clone(), families, cause: None, failure }
    }
}

/// A check that failed or was not made, whether or not that was reported.
#[derive(Debug)]
pub struct Setback {
    pub(crate) moment: Moment,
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

/// The outcome of the meta-level checks. Each item has the position of its declaration.
#[derive(Debug, Default)]
pub struct Verdicts {
    /// In source order.
    pub failures: Vec<(u32, Failure)>,
    /// In source order.
    pub setbacks: Vec<Setback>,
}

impl Verdicts {
    /// Two checks of one directive may stumble over the same thing, such as a limit.
    fn report(&mut self, position: u32, failure: Failure) {
        match (self.failures.last(), &failure) {
            (_, Failure::Poisoned) => {}
            (Some((_, Failure::Reported(last))), Failure::Reported(next)) if last == next => {}
            _ => self.failures.push((position, failure)),
        }
    }
}

impl Tables<'_> {
    /// Draws the verdicts from the findings of the tasks, which may come in any order.
    ///
    /// `has_failed` says that something outside these checks has been reported as an error, or as
    /// unverified. Only then may a declaration that was lost on its way here excuse anything.
    pub fn settle(&self, mut findings: Vec<Finding>, mut has_failed: bool) -> Verdicts {
        findings.extend(self.findings.iter().cloned());
        findings.sort_by_key(|finding| (finding.moment, finding.work));
        let mut verdicts = Verdicts::default();
        let mut taints = FxHashMap::<ConstId, (Moment, Severity)>::default();
        let mut causes = FxHashSet::default();
        for Finding { moment, work, families, excuses, cause, mut failure } in findings {
            let entry = &self.entries[moment as usize];
            if entry.trusted {
                let scope = self.source.scope_at(entry.position);
                let warnings = failure.diagnostics(scope, &mut 0).into_iter().map(fault::forgiven);
                warnings.for_each(|warning| verdicts.report(entry.position, warning.into()));
                continue;
            }
            if matches!(&failure, Failure::Reported(it) if it.severity == Severity::Warning) {
                if !excuses.iter().any(|family| taints.contains_key(family)) {
                    verdicts.report(entry.position, failure);
                }
                continue;
            }
            if matches!(failure, Failure::Poisoned) && !has_failed {
                let span = self.source.declarations.at(entry.position).1.span;
                failure = Fault::Skipped.explain(self.source.scope, span).into();
            }
            has_failed = true;
            let earlier = excuses.iter().filter_map(|it| taints.get(it)).filter(|it| it.0 < moment);
            let failure = match (earlier.map(|&(_, severity)| severity).min(), failure) {
                (Some(Severity::Error), _) => Failure::Poisoned,
                (Some(_), Failure::Reported(diagnostic)) => fault::leaning(*diagnostic).into(),
                (_, failure) => failure,
            };
            let severity = match &failure {
                Failure::Reported(diagnostic) => diagnostic.severity,
                _ => Severity::Error,
            };
            let is_excused = matches!(failure, Failure::Poisoned);
            let is_repeated = match cause {
                _ if severity != Severity::Error || matches!(failure, Failure::Poisoned) => false,
                Some(Cause::Undeclared(Needed::Termination | Needed::Totality, _))
                | Some(Cause::LateClause(_)) => !causes.insert(cause),
                _ => false,
            };
            if !is_repeated {
                verdicts.report(entry.position, failure);
            }
            for &family in &families {
                let taint = taints.entry(family).or_insert((moment, severity));
                if severity < taint.1 {
                    *taint = (moment, severity);
                }
            }
            verdicts.setbacks.push(Setback {
                moment,
                families,
                rank: work.and_then(Work::rank),
                is_error: severity == Severity::Error && !is_excused,
                is_excused,
                is_constant: matches!(entry.kind, Kind::Constant { .. } | Kind::Block(..)),
                is_lost: matches!(entry.kind, Kind::Lost(_)),
            });
        }
        verdicts
    }
}
