//! Looks for an order that passes, where the one that was written does not.

use elfin_syntax::Mode;

use super::{Order, Orders, check};
use crate::entry::{Argument, Claim, Statement};
use crate::job::Job;
use crate::program::Clauses;

/// How many choices of one argument for each call pattern are tried, alone and in pairs.
const MAX_CHOICES: usize = 64;
const MAX_PAIRED: usize = 8;

/// The text of a directive like `claim`, with an order by which its families terminate.
pub fn passing_order(job: &Job<'_>, claim: &Claim) -> Option<String> {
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
    let found = job.aside(|job| candidates.find(|parts| passes(job, claim, parts)))??;
    Some(directive(job, claim, &found))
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

fn directive(job: &Job<'_>, claim: &Claim, parts: &[&Vec<usize>]) -> String {
    let count = claim.subjects.len();
    let name = |part: usize, rank: usize| match count {
        1 => ["X", "Y"][part].to_owned(),
        _ => format!("{}{}", ["X", "Y"][part], rank + 1),
    };
    let group = |words: Vec<String>, open, close| match words.as_slice() {
        [word] => word.clone(),
        _ => format!("{open}{}{close}", words.join(" ")),
    };
    let argument = |part| group((0..count).map(|rank| name(part, rank)).collect(), '(', ')');
    let is_total = matches!(claim.statement, Statement::Total(_));
    let keyword = if is_total { "%total" } else { "%terminates" };
    let mut text =
        format!("{keyword} {}", group((0..parts.len()).map(argument).collect(), '{', '}'));
    for (rank, subject) in claim.subjects.iter().enumerate() {
        let arity = job.modes(subject.family).map_or(0, <[_]>::len);
        text += &format!(" ({}", job.name(subject.family));
        for index in job.signature[subject.family].implicit as usize..arity {
            let part = parts.iter().position(|part| part[rank] == index);
            text += &format!(" {}", part.map_or("_".to_owned(), |part| name(part, rank)));
        }
        text.push(')');
    }
    text + "."
}
