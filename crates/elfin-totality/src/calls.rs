//! The call graph: which families a search for one family can come to call.

use elfin_kernel::{ConstId, Term};
use elfin_unify::PiDomains;
use rustc_hash::FxHashSet;

use crate::job::Job;

/// The premises of a clause, or the assumptions of a goal that search may use, from the outside.
pub fn premises<'a>(job: &Job<'a>, classifier: Term<'a>) -> impl Iterator<Item = Term<'a>> {
    PiDomains::new(job.signature, classifier).filter(|it| !it.0.is_dependent()).map(|it| it.1)
}

/// Visits the family of each premise of `clause`, and of each clause that is assumed within it.
pub fn each_callee<'a>(job: &Job<'a>, clause: Term<'a>, visit: &mut impl FnMut(ConstId)) {
    for goal in premises(job, clause).take_while(|_| job.fuel.tick()) {
        job.signature.target_family(goal).into_iter().for_each(&mut *visit);
        premises(job, goal).for_each(|assumed| each_callee(job, assumed, visit));
    }
}

/// `roots` and all that their clauses and the assumptions of their blocks call, directly or not.
/// It goes only through the families that pass `keep`.
pub fn reachable(job: &Job<'_>, roots: &[ConstId], keep: impl Fn(ConstId) -> bool) -> Vec<ConstId> {
    let (mut found, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
    found.extend(roots.iter().filter(|&&root| seen.insert(root) && keep(root)));
    while let Some(&family) = found.get(next).filter(|_| job.fuel.tick()) {
        next += 1;
        let mut visit =
            |callee| found.extend((seen.insert(callee) && keep(callee)).then_some(callee));
        for &clause in job.clauses(family) {
            each_callee(job, job.signature[clause].classifier, &mut visit);
        }
        for block in job.worlds(family).unwrap_or_default() {
            for place in block.parameters_of(job.signature, family) {
                each_callee(job, block.parameters[place].1, &mut visit);
            }
        }
    }
    found
}

/// Whether a search for `from` may have a goal of `target`. A callee is subordinate to its caller.
pub fn can_call(job: &Job<'_>, from: ConstId, target: ConstId) -> bool {
    from == target
        || reachable(job, &[from], |family| job.is_subordinate(target, family)).contains(&target)
}
