//! A total family, as a proof may call it.

use std::sync::OnceLock;

use elfin_elab::Scope;
use elfin_kernel::{Binder, ConstId, Term};
use elfin_syntax::{Mode, Relation};
use elfin_totality::{Inquiry, Order, Reduction};
use elfin_unify::PiDomains;

use crate::terms::is_judgement;

/// How unlikely a step is. Three more make it about a quarter as likely.
pub type Cost = u32;

/// The cost of the induction hypothesis, and of a lemma that this proof is known to need.
pub const LIKELY: Cost = 3;

/// A total family.
pub struct Lemma<'a> {
    pub family: ConstId,
    pub arguments: Vec<Argument<'a>>,
    /// For a family of the theorem itself: its order, by the positions of the arguments, and its
    /// place among the others.
    pub induction: Option<(Order<usize>, u32)>,
    /// Its `%reduces` that compare one argument with one other.
    pub bounds: Vec<Bound>,
    /// Whether its worlds admit those of the theorem. That is found out when it is first tried.
    pub is_callable: OnceLock<bool>,
}

/// `output < input`, or `output <= input`.
#[derive(Clone, Copy)]
pub struct Bound {
    pub output: usize,
    pub is_strict: bool,
    pub input: usize,
}

/// One argument of a lemma.
pub struct Argument<'a> {
    pub binder: Binder,
    /// With a loose index for each argument before it.
    pub classifier: Term<'a>,
    pub family: ConstId,
    pub is_input: bool,
    /// Whether its family has indices, or no constructor, so that it is no mere number or term.
    pub is_evidence: bool,
}

impl Argument<'_> {
    /// Whether it is an input that no other argument can determine.
    pub fn is_premise(&self) -> bool {
        self.is_input && !self.binder.is_dependent()
    }
}

impl<'a> Lemma<'a> {
    /// There is none unless `family` is claimed total. `is_own` says that the theorem claims it.
    pub fn new(
        inquiry: Inquiry<'_, '_>,
        scope: Scope<'a>,
        family: ConstId,
        is_own: bool,
    ) -> Option<Self> {
        let (signature, total) = (scope.signature, inquiry.total_family(family)?);
        let argument = |((binder, classifier), &mode)| {
            let family = signature.target_family(classifier)?;
            let is_evidence = is_judgement(signature, family) || inquiry.clauses(family).is_empty();
            Some(Argument {
                binder,
                classifier,
                family,
                is_input: mode == Mode::Input,
                is_evidence,
            })
        };
        let domains = PiDomains::new(signature, signature[family].classifier);
        let arguments = domains.zip(total.modes).map(argument).collect::<Option<_>>()?;
        let induction = is_own.then(|| (total.order.map(&|it| it.index), total.rank));
        let bounds = total.reductions.iter().filter_map(|it| Bound::of(it)).collect();
        Some(Self { family, arguments, induction, bounds, is_callable: OnceLock::new() })
    }

    /// Whether it gives more than one derivation.
    pub fn has_several_results(&self) -> bool {
        self.arguments.iter().filter(|it| !it.is_input && !it.binder.is_dependent()).count() > 1
    }

    /// The inputs that a forward call starts from: its premises, and the arguments of its order.
    pub fn seeds(&self) -> Vec<usize> {
        let measured = self.induction.as_ref().map(|it| it.0.arguments()).unwrap_or_default();
        let is_seed = |at: &usize| {
            self.arguments[*at].is_premise() && self.arguments[*at].is_evidence
                || measured.contains(&at)
        };
        (0..self.arguments.len()).filter(is_seed).collect()
    }
}

impl Bound {
    fn of(reduction: &Reduction) -> Option<Self> {
        let ([output], [input]) =
            (&reduction.output.arguments()[..], &reduction.input.arguments()[..])
        else {
            return None;
        };
        let is_strict = reduction.relation == Relation::Less;
        Some(Self { output: output.index, is_strict, input: input.index })
    }
}
