//! From what the checks found, each on its own, to the verdicts.
//!
//! Every check assumed that all directives before it hold. A fault *taints* the families that it
//! is about. After that, an error that the taint may have caused is not reported, and nothing that
//! is claimed of a tainted family counts as verified. Nor does a claim about a family above it in
//! the subordination order, which is where every lemma and every type that a proof uses lies.

use elfin_elab::Failure;
use elfin_kernel::ConstId;
use elfin_syntax::{Diagnostic, Severity};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Tables;
use crate::entry::{Kind, Moment, Statement};
use crate::fault::{self, Fault, Needed};
use crate::job::Cause;
use crate::subordination::Above;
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

/// What became of a directive that claims something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It holds, given the assumptions.
    Verified,
    /// It was taken on trust.
    Assumed,
    /// It failed its check, could not be checked, or leans on something that did.
    Unverified,
}

/// The outcome of the meta-level checks. Each item has the position of its declaration.
#[derive(Debug, Default)]
pub struct Verdicts {
    /// In source order.
    pub failures: Vec<(u32, Failure)>,
    /// In source order. It means something only where all the tasks up to there have run.
    pub standings: Vec<(u32, Standing)>,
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
        let mut doubts = Doubts { tables: self, above: None, since: Vec::new() };
        let mut causes = FxHashSet::default();
        for Finding { moment, families, excuses, cause, mut failure, .. } in findings {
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
            let is_repeated = match cause {
                _ if severity != Severity::Error || matches!(failure, Failure::Poisoned) => false,
                Some(Cause::Undeclared(Needed::Termination | Needed::Totality, _))
                | Some(Cause::LateClause(_)) => !causes.insert(cause),
                _ => false,
            };
            if !is_repeated {
                verdicts.report(entry.position, failure);
            }
            for family in families {
                let taint = taints.entry(family).or_insert((moment, severity));
                if severity < taint.1 {
                    *taint = (moment, severity);
                }
                doubts.raise(family, moment);
            }
        }
        for (entry, moment) in self.entries.iter().zip(0..) {
            let Kind::Claim(claim) = &entry.kind else { continue };
            let standing = match claim.statement {
                Statement::Freeze | Statement::Thaw | Statement::Subord(_) => continue,
                Statement::Assert => Standing::Assumed,
                _ if entry.trusted => Standing::Assumed,
                _ if claim.subjects.iter().any(|it| doubts.reach(it.family, moment)) => {
                    Standing::Unverified
                }
                _ => Standing::Verified,
            };
            verdicts.standings.push((entry.position, standing));
        }
        verdicts
    }
}

/// For each family, since when it or one below it has been tainted.
struct Doubts<'t, 'a> {
    tables: &'t Tables<'a>,
    /// Made for the first taint, since most developments have none.
    above: Option<Above>,
    since: Vec<Moment>,
}

impl Doubts<'_, '_> {
    /// Requires the moments to come in order.
    fn raise(&mut self, family: ConstId, moment: Moment) {
        self.since.resize(self.tables.families.len(), Moment::MAX);
        let above = self.above.get_or_insert_with(|| Above::new(&self.tables.subordination));
        for number in above.reach(self.tables.number(family)) {
            self.since[number as usize] = moment;
        }
    }

    fn reach(&self, family: ConstId, moment: Moment) -> bool {
        self.since.get(self.tables.number(family) as usize).is_some_and(|&since| since <= moment)
    }
}
