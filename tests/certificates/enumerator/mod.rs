//! Tries a claim of totality on small inputs. It uses no crate of elfin, and knows nothing of
//! subordination, coverage or termination: it lists inputs, runs the clauses, and types the result.

mod search;
mod signature;
mod term;

use std::collections::HashMap;

use search::{Place, Search, Values};
pub use signature::Signature;
use signature::{Context, Rule};
use term::{Head, Term};

/// The most heads in the inputs, in the values of the variables after `some`, and in a derivation.
const INPUT_SIZE: usize = 8;
const CHOSEN_SIZE: usize = 2;
const DERIVATION_SIZE: usize = 300;
/// The most rules that are tried for one input.
const STEPS: usize = 3000;

/// `%block`, as a constant whose type quantifies over its variables and then its parameters.
#[derive(Clone)]
pub struct Block {
    pub constant: String,
    pub some: usize,
}

/// `%mode`, `%worlds` and `%total` of a family.
pub struct Claim {
    pub family: String,
    /// Which of the arguments that the source writes are inputs.
    pub inputs: Vec<bool>,
    pub worlds: Vec<Block>,
}

#[derive(Debug)]
pub enum Outcome {
    /// Each of so many inputs has an output, with a derivation.
    Holds(usize),
    /// The search for this goal came to an end, and found nothing.
    Refuted(String),
    /// The search for this goal found nothing within its bounds.
    Undecided(String),
}

pub struct Enumerator {
    signature: Signature,
    inputs: HashMap<usize, Vec<bool>>,
    /// The most inputs that are tried in a context.
    effort: usize,
}

impl Enumerator {
    pub fn new(signature: Signature, claims: &[Claim], effort: usize) -> Self {
        let modes = |claim: &Claim| {
            let family = signature.number(&claim.family);
            let constant = &signature.constants[family];
            let mut inputs = [vec![false; constant.implicit], claim.inputs.clone()].concat();
            // An implicit argument is an input if the type of an input mentions it.
            for position in (0..inputs.len()).rev() {
                let mut rest = constant.rule.domains[position].clone();
                let mut seen = vec![None; inputs.len()];
                while let Some(hole) = rest.last_hole().filter(|_| inputs[position]) {
                    inputs[hole] = true;
                    // A parameter discards none of its arguments.
                    seen[hole] = Some(Term::leaf(Head::Param(0)));
                    rest = rest.fill(&seen);
                }
            }
            (family, inputs)
        };
        let inputs = claims.iter().map(modes).collect();
        Self { signature, inputs, effort }
    }

    /// Tries `claim` in the empty context, and with one and two instances of its blocks.
    /// The bounds on the search for an output are multiplied by `patience`.
    pub fn try_claim(&self, claim: &Claim, patience: usize) -> Outcome {
        let family = self.signature.number(&claim.family);
        let extend = |context: &Context, nth: usize| -> Vec<Context> {
            claim.worlds.iter().filter_map(|block| self.instance(context, block, nth)).collect()
        };
        let ones = extend(&Context::default(), 0);
        let twos: Vec<_> = ones.iter().flat_map(|it| extend(it, 1)).collect();
        let mut count = 0;
        for context in [Context::default()].iter().chain(&ones).chain(&twos) {
            let share = if count == 0 { 1 } else { claim.worlds.len() };
            for known in self.small_inputs(context, family, self.effort.div_ceil(share)) {
                if let Some(failure) = self.failure(context, family, &known, patience) {
                    return failure;
                }
                count += 1;
            }
        }
        Outcome::Holds(count)
    }

    fn search(&self, steps: usize) -> Search<'_> {
        Search::new(&self.signature, &self.inputs, steps)
    }

    /// `context` and an instance of `block`, with one of the first `nth + 1` choices for `some`.
    fn instance(&self, context: &Context, block: &Block, nth: usize) -> Option<Context> {
        let rule = &self.signature.constants[self.signature.number(&block.constant)].rule;
        let is_chosen: Vec<_> = (0..rule.domains.len()).map(|it| it < block.some).collect();
        let sizes = block.some * CHOSEN_SIZE;
        let mut values = self.tuples(context, rule, &is_chosen, sizes, nth + 1).pop()?;
        let mut context = context.clone();
        for position in block.some..values.len() {
            values[position] = Some(context.push(rule.domains[position].fill(&values)));
        }
        Some(context)
    }

    fn small_inputs(&self, context: &Context, family: usize, count: usize) -> Vec<Tuple> {
        let kind = &self.signature.constants[family].rule;
        self.tuples(context, kind, &self.inputs[&family], INPUT_SIZE, count)
    }

    /// The `count` smallest tuples of values for the quantifiers of `rule` that are `wanted`.
    fn tuples(
        &self,
        context: &Context,
        rule: &Rule,
        wanted: &[bool],
        largest: usize,
        count: usize,
    ) -> Vec<Tuple> {
        let unwanted = wanted.iter().map(|it| (!it).then(|| Term::leaf(Head::Const(0))));
        let (values, place) =
            (Values::new(context, unwanted.collect()), Place { context, caller: None });
        let (search, mut tuples) = (self.search(40 * count), Vec::new());
        (0..=largest).any(|size| {
            search.complete(place, rule, &values, size, &mut |terms, left| {
                if left == 0 {
                    let kept = terms.iter().zip(wanted).map(|it| it.0.clone().filter(|_| *it.1));
                    tuples.push(kept.collect());
                }
                tuples.len() == count
            })
        });
        tuples
    }

    /// Why `known` was not found to have an output.
    fn failure(
        &self,
        context: &Context,
        family: usize,
        known: &[Option<Term>],
        patience: usize,
    ) -> Option<Outcome> {
        let (signature, search) = (&self.signature, self.search(STEPS * patience));
        let place = Place { context, caller: None };
        let mut accept = |(derivation, arguments): (Term, Vec<Term>), _| {
            assert!(known.iter().zip(&arguments).all(|(l, r)| l.as_ref().is_none_or(|l| l == r)));
            let goal = Term::root(Head::Const(family), arguments);
            assert!(signature.has_type(context, &derivation, &goal), "{}", signature.show(&goal));
            true
        };
        if search.run(place, family, known, DERIVATION_SIZE * patience, &mut accept) {
            return None;
        }
        let kind = &signature.constants[family].rule;
        let is_typed = |(term, of): (&Option<Term>, &Term)| {
            term.as_ref().is_none_or(|it| signature.has_type(context, it, &of.fill(known)))
        };
        assert!(known.iter().zip(&kind.domains).all(is_typed), "an input is ill typed");
        let open = known.iter().map(|it| it.clone().unwrap_or(Term::leaf(Head::Hole(0))));
        let goal = signature.show(&Term::root(Head::Const(family), open.collect()));
        let declared: Vec<_> = context.0.iter().map(|it| signature.show(&it.classifier)).collect();
        let text = format!("{} ⊢ {goal}", declared.join(", "));
        Some(if search.is_cut.get() { Outcome::Undecided(text) } else { Outcome::Refuted(text) })
    }
}

/// Values for some of the quantifiers of a rule.
type Tuple = Vec<Option<Term>>;
