//! Output freeness: a premise returns into variables that have no value yet.
//!
//! Otherwise it tests its result, and the test may fail. A variable that has a value may still
//! appear in an output if it is strict in the output's type, since typing then puts it there.

use elfin_kernel::{Closure, Head, Hole, Subst, View};
use elfin_syntax::Mode;
use elfin_unify::{Depth, Solver, is_injective};

use super::variables::{Skip, Variables};
use crate::classifier::domains;
use crate::fault::BoundOutput;
use crate::goal::Side;
use crate::job::Job;

/// The first variable in an output of `call` that is taken, and that typing does not force.
pub fn find_taken<'a>(
    job: &Job<'a>,
    solver: &Solver<'a>,
    variables: &mut Variables,
    call: Closure<'a>,
    modes: &[Mode],
    is_taken: impl Fn(Hole) -> bool,
) -> Option<BoundOutput<'a>> {
    let View::Root(Head::Const(family), args) = call.view() else { return None };
    let kind = domains(job.signature[family].classifier);
    kind.enumerate().filter(|it| Side::Outputs.has(modes[it.0])).find_map(
        |(position, (_, domain))| {
            let output = args.at(position);
            let found = variables.list(job, solver, [output], Skip::Nothing);
            let mut suspects: Vec<_> =
                found.iter().copied().filter(|&hole| is_taken(hole)).collect();
            let classifier = domain.under(Subst::ID.extend(job.arena, args.split_at(position).0));
            clear_strict(job, solver, classifier, Depth::ZERO, &mut suspects);
            Some(BoundOutput { variable: *suspects.first()?, position, output })
        },
    )
}

/// Removes from `suspects` the holes with a strict occurrence in `term`, under `depth` binders.
///
/// [`elfin_unify::strict_occurrences`] cannot serve here. It reads a term as written, whereas this
/// one is reduced under a solver, and a pattern here may also take the parameters of the clause.
fn clear_strict<'a>(
    job: &Job<'a>,
    solver: &Solver<'a>,
    term: Closure<'a>,
    depth: Depth,
    suspects: &mut Vec<Hole>,
) {
    if suspects.is_empty() {
        return;
    }
    match solver.whnf(term).view() {
        View::Pi(_, domain, body) => {
            clear_strict(job, solver, domain, depth, suspects);
            clear_strict(job, solver, solver.open(body, depth), depth.deeper(), suspects);
        }
        View::Lam(_, body) => {
            clear_strict(job, solver, solver.open(body, depth), depth.deeper(), suspects);
        }
        View::Root(Head::Hole(hole), args) => {
            suspects
                .retain(|&it| it != hole || solver.as_distinct_variables(args, depth).is_none());
        }
        View::Root(head, args) if is_injective(job.signature, head) => {
            args.iter().for_each(|arg| clear_strict(job, solver, arg, depth, suspects));
        }
        _ => {}
    }
}
