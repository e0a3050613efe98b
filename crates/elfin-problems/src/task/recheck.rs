//! The kernel's word on a solution: the values have their types, and make the sides equal.

use elfin_elab::{Abstraction, Failure, Posed, refused};
use elfin_kernel::{Binder, Closure, ConstId, Conversion, Declaration, Head, Index, Refusal, Term};

use super::Task;

impl<'a> Task<'a> {
    /// Has the kernel check the solution that the solver holds, and compare the sides too if it is
    /// a `unifier`, which leaves no pair. Says whether the check came to an end.
    ///
    /// Requires that the solver have no postponed equation.
    pub(super) fn recheck(&self, posed: &mut Posed<'a>, unifier: bool) -> Result<bool, Failure> {
        let verdict = self.check_values(posed).and_then(|()| match unifier {
            true => self.compare_sides(posed),
            false => Ok(()),
        });
        match verdict {
            Ok(()) => Ok(true),
            Err(Refusal::Limit(_)) => Ok(false),
            Err(_) if posed.elaborator.solver.fuel.check().is_err() => Ok(false),
            Err(refusal) => Err(refused(refusal, self.job.span)),
        }
    }

    /// `[k] k M₁ … Mₙ : (A₁ -> … -> Aₙ -> A₁) -> A₁`, for all that is left unknown. As one
    /// declaration, the values keep what they share.
    fn check_values(&self, posed: &mut Posed<'a>) -> Result<(), Refusal> {
        let (arena, solver) = (self.job.arena, &mut posed.elaborator.solver);
        let (mut values, mut types) = (Vec::new(), Vec::new());
        for &(hole, classifier) in posed.unknowns.values() {
            values.push(solver.eta_expand(Head::Hole(hole), classifier.term));
            types.push(solver.normalize(classifier));
        }
        let Some(&result) = types.first() else { return Ok(()) };
        let tuple =
            types.iter().rfold(result, |rest, &domain| arena.pi(Binder::ARROW, domain, rest));
        let classifier = Closure::from(arena.pi(Binder::ARROW, tuple, result));
        let body =
            arena.lam(Binder::ANONYMOUS, arena.root(Head::Bound(Index(0)), arena.copy(&values)));

        let (signature, fuel) = (solver.signature, solver.fuel);
        let mut abstraction = Abstraction::new(solver, arena);
        for term in [classifier, body.into()] {
            abstraction.collect(term).or(Err(Refusal::NotClosed))?;
        }
        let (classifier, body) =
            (abstraction.quantify(classifier), abstraction.abstract_over(body.into()));
        let definition = Some(body);
        let declaration =
            Declaration { id: ConstId(u32::MAX), implicit: 0, classifier, definition };
        signature.check(declaration, arena, fuel).map(drop)
    }

    /// `k L₁ … Lₙ ≡ k R₁ … Rₙ`, where a hole that is left is as rigid as `k`.
    fn compare_sides(&self, posed: &Posed<'a>) -> Result<(), Refusal> {
        let (arena, solver) = (self.job.arena, &posed.elaborator.solver);
        let tuple = |sides: Vec<Closure<'a>>| {
            let variables = arena.terms(sides.len(), |index| arena.bound(index as u32));
            let env =
                sides.into_iter().fold(elfin_kernel::Subst::ID, |env, side| env.push(arena, side));
            let tuple: Term<'a> = arena.root(Head::Free(elfin_kernel::Free(u32::MAX)), variables);
            Closure::from(solver.normalize(tuple.under(env)))
        };
        let left = tuple(posed.goals.iter().map(|goal| goal.left).collect());
        let right = tuple(posed.goals.iter().map(|goal| goal.right).collect());
        let equal = Conversion::new(solver.signature, arena, solver.fuel).equal(left, right);
        if equal { Ok(()) } else { Err(Refusal::Mismatch) }
    }
}
