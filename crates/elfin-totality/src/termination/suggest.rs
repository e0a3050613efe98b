//! Looks for an order that passes, where the one that was written does not.

use elfin_kernel::{ConstId, Head, Shape};
use elfin_syntax::Mode;

use super::{Orders, check};
use crate::classifier::quantifiers;
use crate::clause::Clauses;
use crate::entry::{Claim, Statement};
use crate::fault::PassingOrder;
use crate::job::Job;
use crate::modes::is_well_moded;
use crate::order::{Argument, Order};

/// How many choices of one argument for each call pattern are tried, alone and in pairs.
const MAX_CHOICES: usize = 64;
const MAX_PAIRED: usize = 8;

/// The parts of the shortest order by which the families of `claim` terminate, as in
/// [`PassingOrder::parts`]. There are none if no induction is needed, unless the proof is
/// unfinished and so may yet come to need it.
pub fn simplest_order(job: &Job<'_>, claim: &Claim) -> Option<Vec<Vec<usize>>> {
    if !passes(job, claim, &[]) {
        return Some(passing_order(job, claim)?.parts);
    }
    let expected = match &claim.subjects[..] {
        [only] => expected_induction(job, only.family),
        _ => None,
    };
    Some(Vec::from_iter(expected.map(|index| vec![index])))
}

/// For a family with goals left, the first input of a recursive type on which all its clauses are
/// cases.
fn expected_induction(job: &Job<'_>, family: ConstId) -> Option<usize> {
    let (modes, signature) = (job.modes(family)?, job.signature);
    let clauses = || job.clauses(family).iter().map(|&it| signature[it].classifier);
    let is_case = |clause, index: usize| {
        let Shape::Root(_, args) = quantifiers(clause).1.shape() else { return false };
        let Some(Shape::Root(Head::Const(id), _)) = args.get(index).map(|it| it.shape()) else {
            return false;
        };
        job.view.is_recursive(signature[id].family)
    };
    clauses().find(|&it| !is_well_moded(job, it))?;
    (signature[family].implicit as usize..modes.len())
        .find(|&index| modes[index] == Mode::Input && clauses().all(|it| is_case(it, index)))
}

/// An order by which the families of `claim` terminate.
pub fn passing_order(job: &Job<'_>, claim: &Claim) -> Option<PassingOrder> {
    let mut choices = vec![Vec::new()];
    for subject in &claim.subjects {
        let modes = job.modes(subject.family)?;
        let explicit = job.signature[subject.family].implicit as usize..modes.len();
        let inputs: Vec<_> = explicit.filter(|&index| modes[index] == Mode::Input).collect();
        let longer = |choice: &Vec<usize>| {
            inputs.iter().map(|&index| [choice.as_slice(), &[index]].concat()).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(longer).take(MAX_CHOICES).collect();
    }
    let few = &choices[..choices.len().min(MAX_PAIRED)];
    let pairs = few.iter().flat_map(|first| {
        let is_disjoint =
            move |second: &&Vec<usize>| first.iter().zip(*second).all(|(l, r)| l != r);
        few.iter().filter(is_disjoint).map(move |second| vec![first, second])
    });
    let mut candidates = choices.iter().map(|choice| vec![choice]).chain(pairs);
    let Ok(Some(found)) = job.aside(|job| candidates.find(|parts| passes(job, claim, parts)))
    else {
        return None;
    };
    Some(PassingOrder {
        is_total: matches!(claim.statement, Statement::Total(_)),
        families: claim.subjects.iter().map(|subject| subject.family).collect(),
        parts: found.into_iter().cloned().collect(),
    })
}

/// `parts` is a lexicographic order. Each part has an argument for each call pattern.
fn passes(job: &Job<'_>, claim: &Claim, parts: &[&Vec<usize>]) -> bool {
    let order = |rank: usize| {
        let argument = |part: &&Vec<usize>| Argument { index: part[rank], span: claim.span };
        Order::Lexicographic(parts.iter().map(argument).map(Order::Argument).collect())
    };
    let orders: Vec<_> = (0..claim.subjects.len()).map(order).collect();
    claim.subjects.iter().all(|subject| {
        let clauses = Clauses::Constants(job.clauses(subject.family));
        let blocks = job.worlds(subject.family).unwrap_or_default().iter();
        let mut all = blocks.map(|&block| Clauses::Assumed(block)).chain([clauses]);
        all.all(|clauses| check(job, subject.family, clauses, Orders::Trial(&orders)).is_ok())
    })
}
