//! The parser, the simplifier, the kernel and coverage, each on its own and at two sizes:
//! `cargo bench -p elfin --bench parts`. A growth of 10 is linear.

mod growth;

use std::hint::black_box;

use bumpalo::Bump;
use elfin::{Development, Options, Verdict};
use elfin_kernel::{Arena, Binder, Budget, ConstId, Fuel, Head, Term};
use elfin_syntax::{FileId, Fixity, Interner, parse_module};
use elfin_unify::{AnnotatedSignature, Candidate, Context, Origin, Outcome, Solver};
use growth::Cost;

const RUNS: usize = 7;
const I: u32 = 0;
const PAIR: u32 = 1;
const LAM: u32 = 2;
const P: u32 = 3;

fn fuel() -> Fuel {
    Fuel::new(Budget { steps: u64::MAX, ..Budget::default() })
}

/// Tokens, declarations and the trees of their terms.
fn parser(clauses: usize) -> Cost {
    let clause =
        |n| format!("of/{n} : of (lam T [x] E x) (T => U) <- ({{x}} of x T -> of (E x) U).\n");
    let text: String = (0..clauses).map(clause).collect();
    growth::measure(RUNS, || {
        let (module, mut bump) = (parse_module(FileId(0), &text, &Interner::new()), Bump::new());
        for term in module.declarations.iter().flat_map(|declaration| declaration.kind.terms()) {
            black_box(module.parse_term(term, &|_| Fixity::Nonfix, &bump).expect("a term"));
            bump.reset();
        }
    })
}

fn constant<'a>(arena: Arena<'a>, number: u32, args: &[Term<'a>]) -> Term<'a> {
    arena.root(Head::Const(ConstId(number)), arena.copy(args))
}

fn declaration(classifier: Term<'_>) -> Candidate<'_> {
    Candidate { implicit: 0, classifier, definition: None }
}

/// `i : type.  pair : i -> i -> i.  lam : (i -> i) -> i.  p : i -> type.`
fn signature(arena: Arena<'_>) -> AnnotatedSignature<'_> {
    let (i, arrow) = (constant(arena, I, &[]), |from, to| arena.pi(Binder::ARROW, from, to));
    let classifiers =
        [Term::TYPE, arrow(i, arrow(i, i)), arrow(arrow(i, i), i), arrow(i, Term::TYPE)];
    let mut signature = AnnotatedSignature::default();
    for (number, classifier) in (0..).zip(classifiers) {
        let checked = signature.admit(ConstId(number), declaration(classifier), arena, &fuel());
        checked.and_then(|checked| signature.insert(checked)).expect("a signature");
    }
    signature
}

/// Equations `F x y = pair (G y z) (lam [w] pair w x)`, which take pruning and inversion.
fn simplifier(equations: usize) -> Cost {
    growth::measure(RUNS, || {
        let (bump, fuel) = (Bump::new(), fuel());
        let arena = Arena(&bump);
        let (signature, i) = (signature(arena), constant(arena, I, &[]).into());
        let mut solver = Solver::new(&signature, arena, &fuel);
        for _ in 0..equations {
            let [x, y, z] = [0; 3].map(|_| solver.fresh_param(Binder::ANONYMOUS, Some(i)));
            let [f, g] = [[x, y], [y, z]].map(|scope| {
                solver.fresh_hole(Binder::ANONYMOUS, i, Context::from(arena.copy(&scope)))
            });
            let body = arena.lam(Binder::ANONYMOUS, constant(arena, PAIR, &[arena.bound(0), x]));
            let right = constant(arena, PAIR, &[g, constant(arena, LAM, &[body])]);
            assert!(matches!(solver.unify(f.into(), right.into(), Origin(0)), Outcome::Solved));
        }
    })
}

/// A balanced term with this many leaves and no sharing, under one binder or more.
fn tree(arena: Arena<'_>, leaves: usize) -> Term<'_> {
    if leaves == 1 {
        return arena.bound(0);
    }
    let body = constant(arena, PAIR, &[tree(arena, leaves / 2), tree(arena, leaves - leaves / 2)]);
    constant(arena, LAM, &[arena.lam(Binder::ANONYMOUS, body)])
}

fn kernel(leaves: usize) -> Cost {
    let bump = Bump::new();
    let arena = Arena(&bump);
    let claim = constant(arena, P, &[tree(arena, leaves)]);
    let classifier = arena.pi(Binder::ANONYMOUS, constant(arena, I, &[]), claim);
    let signature = signature(arena);
    growth::measure(RUNS, || {
        let checked =
            signature.admit(ConstId(P + 1), declaration(classifier), Arena(&Bump::new()), &fuel());
        black_box(checked.expect("a type"));
    })
}

/// A relation with a clause for each pair of constants. The time is that of the whole check, less
/// that of a check of the types alone.
fn coverage(clauses: usize) -> Cost {
    let keys = 0..clauses.isqrt();
    let mut text = String::from("key : type. r : key -> key -> type.\n");
    text.extend(keys.clone().map(|n| format!("k{n} : key.\n")));
    text.extend(
        keys.clone().flat_map(|m| keys.clone().map(move |n| format!("- : r k{m} k{n}.\n"))),
    );
    let development =
        Development::from_text("r.elf", text + "%worlds () (r _ _). %covers r +M +N.")
            .expect("a text");
    let [Cost(full, bytes), Cost(types, _)] = [false, true].map(|types_only| {
        let options = Options::new().jobs(1).types_only(types_only);
        let check =
            || assert_eq!(elfin::check(&development, &options).verdict(), Verdict::Verified);
        growth::measure(RUNS, check)
    });
    Cost(full.saturating_sub(types), bytes)
}

fn main() {
    growth::header("part", "size");
    let rows =
        |name, part: fn(usize) -> Cost| growth::rows(name, [10_000, 100_000].map(|n| (n, part(n))));
    rows("parser, by clauses", parser);
    rows("simplifier, by equations", simplifier);
    rows("kernel, by leaves", kernel);
    rows("coverage, by clauses", coverage);
}
