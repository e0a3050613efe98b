//! Call patterns, and the orders that name their arguments.

use elfin_syntax::{self as syntax, CallPattern, OrderKind, Reduces, Span, Symbol, Termination};
use elfin_totality::{Argument, Order, Reduction, Statement, Subject};
use rustc_hash::FxHashMap;

use super::fault::Fault;
use super::{Resolved, Resolver};
use crate::Resolve;

/// The named arguments of some call patterns.
struct Variables {
    /// The number of its pattern, the index of the argument, and its place.
    places: FxHashMap<Symbol, (usize, usize, Span)>,
    patterns: usize,
}

/// At each leaf, an argument for each call pattern.
type MutualOrder = Order<Vec<Argument>>;

fn of_pattern(order: &MutualOrder, rank: usize) -> Order<Argument> {
    order.map(&|arguments| arguments[rank])
}

impl Resolver<'_> {
    pub(super) fn patterns(&self, patterns: &[CallPattern]) -> Resolved<Vec<Subject>> {
        let signature = self.0.scope.signature;
        let subject = |pattern: &CallPattern| {
            let (family, span) = (self.0.scope.family(pattern.family)?, pattern.span);
            if signature.unfolding(family).is_some() || signature.is_interpreted(family) {
                return self.fail(Fault::Unsuitable { family, span: pattern.family.span });
            }
            self.arity(family, pattern.arguments.len(), span)?;
            Ok(Subject { family, span })
        };
        patterns.iter().map(subject).collect()
    }

    pub(super) fn termination(
        &self,
        claim: &Termination,
        statement: fn(Vec<Order<Argument>>) -> Statement,
    ) -> Resolved<(Vec<Subject>, Statement)> {
        let subjects = self.patterns(&claim.patterns)?;
        let order = self.order(&claim.order, &self.variables(&claim.patterns, &subjects)?)?;
        let orders = (0..subjects.len()).map(|rank| of_pattern(&order, rank)).collect();
        Ok((subjects, statement(orders)))
    }

    pub(super) fn reduces(&self, claim: &Reduces) -> Resolved<(Vec<Subject>, Statement)> {
        let subjects = self.patterns(&claim.patterns)?;
        let variables = self.variables(&claim.patterns, &subjects)?;
        let (output, input) =
            (self.order(&claim.output, &variables)?, self.order(&claim.input, &variables)?);
        if !output.is_shaped_like(&input) {
            return self.fail(Fault::DifferentShapes {
                output: claim.output.span,
                input: claim.input.span,
            });
        }
        let reductions = (0..subjects.len()).map(|rank| Reduction {
            output: of_pattern(&output, rank),
            relation: claim.relation,
            input: of_pattern(&input, rank),
        });
        let reductions = reductions.collect();
        Ok((subjects, Statement::Reduces(reductions)))
    }

    fn variables(&self, patterns: &[CallPattern], subjects: &[Subject]) -> Resolved<Variables> {
        let mut places = FxHashMap::default();
        for (rank, (pattern, subject)) in patterns.iter().zip(subjects).enumerate() {
            let implicit = self.0.scope.signature[subject.family].implicit as usize;
            for (argument, index) in pattern.arguments.iter().zip(implicit..) {
                if let Some(name) = argument
                    && let Some((_, _, first)) =
                        places.insert(name.symbol, (rank, index, name.span))
                {
                    return self.fail(Fault::RepeatedVariable { first, second: name.span });
                }
            }
        }
        Ok(Variables { places, patterns: patterns.len() })
    }

    fn order(&self, order: &syntax::Order, variables: &Variables) -> Resolved<MutualOrder> {
        let parts = |parts: &[syntax::Order]| {
            parts.iter().map(|part| self.order(part, variables)).collect::<Resolved<_>>()
        };
        let names = match &order.kind {
            OrderKind::Lexicographic(orders) => return parts(orders).map(Order::Lexicographic),
            OrderKind::Simultaneous(orders) => return parts(orders).map(Order::Simultaneous),
            OrderKind::Arguments(names) => names,
        };
        let mut arguments = vec![None; variables.patterns];
        for name in names {
            let Some(&(rank, index, _)) = variables.places.get(&name.symbol) else {
                return self.fail(Fault::UnboundInOrder { span: name.span });
            };
            arguments[rank] = Some(Argument { index, span: name.span });
        }
        match arguments.into_iter().collect::<Option<Vec<_>>>() {
            Some(arguments) if arguments.len() == names.len() => Ok(Order::Argument(arguments)),
            _ => self.fail(Fault::UnmatchedPatterns { span: order.span }),
        }
    }
}
