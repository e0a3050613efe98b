//! `%unique`, after Anderson and Pfenning: given the inputs, the unique outputs are determined.
//!
//! That holds if no two clauses apply to the same inputs, and each clause computes its unique
//! outputs from its inputs by premises that are unique in turn. The parameters of the family's
//! worlds are clauses too. Two clauses count as apart only if unification is certain of it.

mod candidates;
mod wider;

use elfin_kernel::{Closure, ConstId, Shape, Term};
use elfin_syntax::Mode;
use elfin_unify::{Origin, Solver};

use crate::classifier::quantifiers;
use crate::clause::Opening;
use crate::entry::Block;
use crate::fault::{Checked, ClauseId, FaultKind, WarningKind};
use crate::goal::MetaContext;
use crate::job::Job;
use crate::modes::{self, Discipline};
use crate::refute::has_no_solution;
use crate::tables::Property;
use candidates::{Candidates, Key};
pub use wider::{check_in, holds_in};

/// Checks that in every `Γ ∈ worlds(a)`, two derivations of `a` with the same inputs have the same
/// unique outputs: no two clauses overlap, and each constant computes its outputs uniquely.
pub fn check<'a>(job: &Job<'a>, family: ConstId, modes: &'a [Mode]) -> Checked<'a> {
    let clauses = constructors(job, family);
    let blocks = job.worlds(family).unwrap_or_default();
    let mut overlaps = Overlaps { job, solver: job.solver(), family, modes, context: &[] };
    overlaps.among_clauses(&clauses)?;
    blocks.iter().try_for_each(|block| overlaps.with_block(block, blocks, &clauses))?;
    clauses.iter().try_for_each(|&clause| modes::check_clause(job, clause, Discipline::Unique))
}

/// The clauses of `family` but for its `%clause` definitions, which add no derivation.
fn constructors(job: &Job<'_>, family: ConstId) -> Vec<ConstId> {
    let is_constructor = |id: &ConstId| job.signature[*id].definition.is_none();
    job.clauses(family).iter().copied().filter(is_constructor).collect()
}

/// Warns if a `%clause` of a unique family may give answers that differ.
///
/// An answer by a `%clause` is one that its definition derives, and so agrees with the others. That
/// fails only if the definition takes a derivation of a unique family that search never finds.
pub fn warn_of_clause(job: &Job<'_>, clause: ConstId) {
    let constant = &job.signature[clause];
    if constant.definition.is_none() {
        return;
    }
    let mut claims = job.view.declared_in_force(constant.family);
    let claim = claims.find(|it| matches!(it.1, Property::Unique(_)));
    let Some(span) = claim.and_then(|it| job.view.tables.directive_span(it.0)) else { return };
    let unique_family =
        |domain| job.signature.target_family(domain).filter(|&it| job.unique_modes(it).is_some());
    let job = Job { span, ..*job };
    let unknown = job.aside(|job| {
        modes::first_unknown(job, constant.classifier, |it| unique_family(it).is_some())
    });
    if let Ok(Some((number, domain))) = unknown
        && let Some(family) = unique_family(domain)
    {
        job.warn(clause, number, WarningKind::UnknownDerivation(family));
    }
}

/// A constant or a parameter, with its type.
#[derive(Clone, Copy)]
struct Rule<'a> {
    id: ClauseId,
    classifier: Closure<'a>,
}

/// Looks for two clauses of one family that apply to the same inputs.
struct Overlaps<'j, 'a> {
    job: &'j Job<'a>,
    solver: Solver<'a>,
    family: ConstId,
    modes: &'a [Mode],
    /// The parameters of the instances of blocks that are in play.
    context: &'a [Term<'a>],
}

impl<'a> Overlaps<'_, 'a> {
    fn rule(&self, clause: ConstId) -> Rule<'a> {
        let classifier = self.job.signature[clause].classifier.into();
        Rule { id: ClauseId { declaration: clause, parameter: None }, classifier }
    }

    /// Checks that the constants are pairwise [apart](Self::apart).
    fn among_clauses(&mut self, clauses: &[ConstId]) -> Checked<'a> {
        let mut earlier = Candidates::new();
        for &clause in clauses {
            let key = self.key(clause);
            for other in earlier.compatible(self.job, &key) {
                self.apart(self.rule(other), self.rule(clause))?;
            }
            earlier.insert(&key, clause);
        }
        Ok(())
    }

    /// The inputs of the head of `clause`, as a key of the discrimination tree.
    fn key(&self, clause: ConstId) -> Key {
        let (_, head) = quantifiers(self.job.signature[clause].classifier);
        // Behind a type-level abbreviation, each argument might be anything.
        let arguments = match head.shape() {
            Shape::Root(_, arguments) if self.job.signature.height(head) == 0 => arguments,
            _ => &[],
        };
        let inputs = (0..self.modes.len()).filter(|&index| self.modes[index] == Mode::Input);
        Key::new(self.job, inputs.map(|index| arguments.get(index).copied().unwrap_or(Term::TYPE)))
    }

    /// Compares the parameters of an instance of `block` with one another, with the clauses, and
    /// with those of every instance that may come later in a context.
    fn with_block(
        &mut self,
        block: &Block<'a>,
        later: &[&Block<'a>],
        clauses: &[ConstId],
    ) -> Checked<'a> {
        self.context = &[];
        let ours = self.instance(block);
        for (place, &parameter) in ours.iter().enumerate() {
            ours[..place].iter().try_for_each(|&other| self.apart(other, parameter))?;
            clauses.iter().try_for_each(|&clause| self.apart(self.rule(clause), parameter))?;
        }
        let context = self.context;
        for other in later.iter().filter(|_| !ours.is_empty()) {
            for theirs in self.instance(other) {
                ours.iter().try_for_each(|&parameter| self.apart(parameter, theirs))?;
            }
            self.context = context;
        }
        Ok(())
    }

    /// Extends the context by an instance of `block`, and returns its clauses for the family.
    fn instance(&mut self, block: &Block<'a>) -> Vec<Rule<'a>> {
        let added =
            block.instance(&mut self.solver, Opening::Hole(self.context), Opening::Parameter);
        let variables = self.context.iter().copied().chain(added.iter().map(|it| it.variable));
        self.context = self.job.arena.copy(&variables.collect::<Vec<_>>());
        let clauses = added.iter().filter(|it| self.job.family_of(it.domain) == Some(self.family));
        clauses
            .map(|it| Rule {
                id: ClauseId { declaration: block.id, parameter: Some(it.number) },
                classifier: it.domain,
            })
            .collect()
    }

    /// Checks that the heads `a M⃗` and `a N⃗` of two clauses have no instance, in the present
    /// context, in which their inputs are equal.
    fn apart(&mut self, first: Rule<'a>, second: Rule<'a>) -> Checked<'a> {
        let (mark, opening) = (self.solver.mark(), Opening::Hole(self.context));
        let left = opening.open(&mut self.solver, first.classifier);
        let Some((left, right)) = left.zip(opening.open(&mut self.solver, second.classifier))
        else {
            return Ok(());
        };
        let pairs = left.arguments.iter().zip(right.arguments.iter()).zip(self.modes);
        let mut inputs = pairs.filter(|&(_, &mode)| mode == Mode::Input).map(|(pair, _)| pair);
        let solver = &mut self.solver;
        if inputs.any(|(left, right)| solver.unify(left, right, Origin::default()).is_impossible())
            || has_no_solution(self.job, solver)
        {
            self.solver.undo(mark);
            return Ok(());
        }

        let implicit = self.job.signature[self.family].implicit as usize;
        let explicit = left.arguments.iter().zip(self.modes).skip(implicit);
        let inputs = explicit.filter(|it| *it.1 == Mode::Input).map(|it| it.0).collect();
        let (clauses, context) = ([first.id, second.id], MetaContext::of(&self.solver));
        Err(self.job.fault(FaultKind::Overlap { family: self.family, clauses, inputs, context }))
    }
}
