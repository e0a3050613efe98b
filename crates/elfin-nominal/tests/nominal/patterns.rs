//! The engine against pattern unification, after the translation of Levy and Villaret.
//!
//! Both sides of an equation are abstracted over all the atoms, and then
//!
//! ```text
//! ⟦a⟧ = a        ⟦[a] t⟧ = abs ([a] ⟦t⟧)        ⟦π·X⟧ = X (π·a₁) … (π·aₙ)
//! ```
//!
//! where `a₁ … aₙ` are the atoms that are not known to be fresh for `X`. An inner `[a]` shadows the
//! outer one, which is how an unknown comes to capture it. `a # t` holds if `[a] t ≈ [d] t`, for a
//! new atom `d`.

use std::collections::BTreeMap;

use bumpalo::Bump;
use elfin_kernel::{self as lf, Arena, Binder, Budget, ConstId, Fuel, Head, Hole};
use elfin_unify::{AnnotatedSignature, Candidate, Origin, Outcome, Solver};

use crate::properties::expand;
use crate::reference::{Answer, Context, identity};
use crate::sample::Sampler;
use crate::term::{ATOMS, Absence, Atom, Body, Problem, Term, Unknown};
use crate::{answers, notation};

const TERM: Head = Head::Const(ConstId(0));
const ABS: Head = Head::Const(ConstId(1));
/// The symbols of the samples and their arities. They are the constants after those two.
const SYMBOLS: [(&str, usize); 5] = [("k", 0), ("g", 1), ("f", 2), (",", 0), (",", 2)];

/// `term -> … -> term`.
fn function_type(arena: Arena<'_>, arity: usize) -> lf::Term<'_> {
    (0..arity).fold(arena.leaf(TERM), |range, _| arena.pi(Binder::ARROW, arena.leaf(TERM), range))
}

fn signature(arena: Arena<'_>) -> AnnotatedSignature<'_> {
    let abs = arena.pi(Binder::ARROW, function_type(arena, 1), arena.leaf(TERM));
    let symbols = SYMBOLS.map(|(_, arity)| function_type(arena, arity));
    let mut signature = AnnotatedSignature::default();
    for (id, classifier) in (0..).map(ConstId).zip([lf::Term::TYPE, abs].into_iter().chain(symbols))
    {
        let declaration = Candidate { implicit: 0, classifier, definition: None };
        let checked = signature.admit(id, declaration, arena, &Fuel::new(Budget::default()));
        signature.insert(checked.unwrap()).unwrap();
    }
    signature
}

/// A hole for each unknown, and the atoms that it takes.
struct Translation<'a> {
    arena: Arena<'a>,
    holes: BTreeMap<Unknown, (Hole, Vec<Atom>)>,
}

impl<'a> Translation<'a> {
    /// Makes holes for the unknowns in the values of `answer`.
    fn new(solver: &mut Solver<'a>, answer: &Answer) -> Self {
        let (arena, mut holes) = (solver.arena, BTreeMap::new());
        for unknown in answer.values.values().flat_map(Term::unknowns) {
            holes.entry(unknown.clone()).or_insert_with(|| {
                let is_fresh =
                    |atom| answer.context.contains(&(atom, Absence::Fresh, unknown.clone()));
                let atoms: Vec<_> = ATOMS.into_iter().filter(|&atom| !is_fresh(atom)).collect();
                let (hole, classifier) =
                    (Hole(solver.hole_count()), function_type(arena, atoms.len()));
                solver.fresh_hole(Binder::ANONYMOUS, classifier.into(), Default::default());
                (hole, atoms)
            });
        }
        Self { arena, holes }
    }

    /// `[a₁] … [aₙ] ⟦term⟧`.
    fn closed(&self, term: &Term) -> lf::Term<'a> {
        let body = self.open(term, &ATOMS);
        ATOMS.iter().fold(body, |body, _| self.arena.lam(Binder::ANONYMOUS, body))
    }

    fn open(&self, term: &Term, scope: &[Atom]) -> lf::Term<'a> {
        let arena = self.arena;
        let variable =
            |atom: Atom| arena.bound(scope.iter().rev().position(|&it| it == atom).unwrap() as u32);
        let (head, arguments) = match &term.body {
            Body::Atom(atom) => return variable(atom),
            Body::Suspension(permutation, unknown) => {
                let (hole, atoms) = &self.holes[unknown];
                (
                    Head::Hole(*hole),
                    atoms.iter().map(|it| variable(permutation.image(it))).collect(),
                )
            }
            Body::Abstraction(atom, body) => (
                ABS,
                vec![arena.lam(Binder::ANONYMOUS, self.open(body, &[scope, &[atom]].concat()))],
            ),
            Body::Application(symbol, terms) => {
                let number = SYMBOLS.iter().position(|&it| it == (symbol, terms.len())).unwrap();
                let arguments = terms.iter().map(|term| self.open(term, scope)).collect();
                (Head::Const(ConstId(2 + number as u32)), arguments)
            }
        };
        arena.root(head, arena.copy(&arguments))
    }

    fn solves(&self, solver: &mut Solver<'a>, problem: &Problem) -> bool {
        let freshness = problem.absences.iter().map(|(atom, _, term)| {
            let under = |atom| Term::from(Body::Abstraction(atom, Box::new(term.clone())));
            (under(atom), under("d"))
        });
        let mut equations = problem.equations.iter().cloned().chain(freshness);
        equations.all(|(left, right)| unify(solver, self.closed(&left), self.closed(&right)))
    }
}

fn unify<'a>(solver: &mut Solver<'a>, left: lf::Term<'a>, right: lf::Term<'a>) -> bool {
    let outcome = solver.unify(left.into(), right.into(), Origin::default());
    assert!(!matches!(outcome, Outcome::Stuck(_)), "the translation gives patterns");
    !outcome.has_failed()
}

/// Whether the problem's unknowns can take the values in `answer`, with the first holes held rigid.
fn agree<'a>(
    solver: &mut Solver<'a>,
    rigid: u32,
    problem: &Translation<'a>,
    (values, answer): (&Translation<'a>, &Answer),
) -> bool {
    solver.freezing(rigid, |solver| {
        answer.values.iter().all(|(unknown, value)| {
            unify(solver, problem.closed(&unknown.clone().into()), values.closed(value))
        })
    })
}

/// Checks that both engines fail, or that each solution is an instance of the other.
fn compare(text: &str) -> bool {
    let (bump, fuel) = (Bump::new(), Fuel::new(Budget::default()));
    let signature = signature(Arena(&bump));
    let mut problem = notation::problem(text);
    let unsolved = Answer { context: Context::new(), values: identity(&mut problem) };
    let answer = answers::solve(text).map(|solution| expand(&solution, &problem));

    let solver = &mut Solver::new(&signature, Arena(&bump), &fuel);
    let early = answer.as_ref().map(|answer| Translation::new(solver, answer));
    let early_holes = solver.hole_count();
    let unknowns = Translation::new(solver, &unsolved);
    assert_eq!(unknowns.solves(solver, &problem), answer.is_ok(), "{text}");
    if let (Ok(answer), Ok(early)) = (&answer, early) {
        let (rigid, late) = (solver.hole_count(), Translation::new(solver, answer));
        assert!(agree(solver, rigid, &unknowns, (&late, answer)), "less general: {text}");
        assert!(agree(solver, early_holes, &unknowns, (&early, answer)), "more general: {text}");
    }
    assert_eq!(fuel.check(), Ok(()));
    answer.is_ok()
}

#[test]
fn without_local_names_pattern_unification_gives_the_same_answer() {
    const SAMPLES: usize = 1000;
    let mut sampler = Sampler::new(4);
    let solved = (0..SAMPLES).filter(|_| compare(&sampler.unification())).count();
    assert!((SAMPLES / 10..SAMPLES - SAMPLES / 10).contains(&solved), "{solved}");
}
