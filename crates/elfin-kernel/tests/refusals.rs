//! The kernel on explicit terms, well typed and not.

use bumpalo::Bump;
use elfin_kernel::{
    Arena, Binder, Budget, ConstId, Declaration, Exhausted, Free, Fuel, Head, Hole, Index, Literal,
    Param, Refusal, Signature, Term,
};

const NAMES: [&str; 8] = ["nat", "bool", "z", "s", "true", "eq", "refl", "fix"];

/// A signature under construction, with a notation for its terms.
struct Bench<'a> {
    arena: Arena<'a>,
    signature: Signature<'a>,
}

impl<'a> Bench<'a> {
    fn new(bump: &'a Bump) -> Self {
        let mut bench = Self { arena: Arena(bump), signature: Signature::default() };
        let classifiers = [
            "type",
            "type",
            "nat",
            "(Π nat nat)",
            "bool",
            "(Π nat (Π nat type))",
            "(Π nat (eq 0 0))",
            "(Π (Π nat nat) nat)",
        ];
        for classifier in classifiers {
            bench.add(classifier, None).unwrap();
        }
        bench
    }

    /// `(Π A B)`, `(λ M)`, `(h M …)`, indices, and `#n` for the constant numbered `n`.
    fn read(&self, text: &str) -> Term<'a> {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        self.term(&mut spaced.split_whitespace()).unwrap()
    }

    fn term(&self, words: &mut std::str::SplitWhitespace<'_>) -> Option<Term<'a>> {
        let head = |word: &str| match (NAMES.iter().position(|it| *it == word), word.parse()) {
            (Some(number), _) => Head::Const(ConstId(number as u32)),
            (_, Ok(index)) => Head::Bound(Index(index)),
            _ => Head::Const(ConstId(word[1..].parse().unwrap())),
        };
        Some(match words.next()? {
            ")" => return None,
            "type" => Term::TYPE,
            "(" => {
                let first = words.next()?;
                let parts: Vec<_> = std::iter::from_fn(|| self.term(words)).collect();
                match first {
                    "Π" => self.arena.pi(Binder::ANONYMOUS, parts[0], parts[1]),
                    "λ" => self.arena.lam(Binder::ANONYMOUS, parts[0]),
                    _ => self.arena.root(head(first), self.arena.copy(&parts)),
                }
            }
            word => self.arena.leaf(head(word)),
        })
    }

    fn declaration(&self, classifier: Term<'a>, body: Option<Term<'a>>) -> Declaration<'a> {
        let id = ConstId(self.signature.iter().count() as u32);
        Declaration { id, implicit: 0, classifier, definition: body }
    }

    fn submit(&mut self, declaration: Declaration<'a>) -> Result<(), Refusal> {
        let checked =
            self.signature.check(declaration, self.arena, &Fuel::new(Budget::default()))?;
        self.signature.insert(checked)
    }

    fn add(&mut self, classifier: &str, body: Option<&str>) -> Result<(), Refusal> {
        self.submit(self.declaration(self.read(classifier), body.map(|body| self.read(body))))
    }
}

fn verdict(classifier: &str, body: Option<&str>) -> Result<(), Refusal> {
    Bench::new(&Bump::new()).add(classifier, body)
}

#[test]
fn well_typed_terms_pass() {
    assert_eq!(verdict("(eq (s z) (s z))", Some("(refl (s z))")), Ok(()));
    assert_eq!(verdict("(Π nat (eq 0 0))", Some("(λ (refl 0))")), Ok(()));
    assert_eq!(verdict("(Π nat type)", Some("(λ (eq 0 (s 0)))")), Ok(()));
    assert_eq!(verdict("(eq (fix s) (fix (λ (s 0))))", Some("(refl (fix s))")), Ok(()), "η");
}

#[test]
fn a_classifier_must_be_a_type_or_a_kind() {
    for classifier in
        ["z", "(eq z)", "(Π z nat)", "(Π type nat)", "(Π (Π nat type) type)", "(Π nat 0)"]
    {
        assert_eq!(verdict(classifier, None), Err(Refusal::NotAType), "{classifier}");
    }
    assert_eq!(verdict("type", Some("type")), Err(Refusal::NotAType));
    assert_eq!(verdict("type", Some("(Π nat type)")), Err(Refusal::NotAType));
}

#[test]
fn only_functions_are_applied_and_abstracted() {
    assert_eq!(verdict("nat", Some("(z z)")), Err(Refusal::NotAFunction));
    assert_eq!(verdict("(eq z z z)", None), Err(Refusal::NotAFunction));
    assert_eq!(verdict("nat", Some("(λ 0)")), Err(Refusal::NotAFunction));
    assert_eq!(verdict("(λ nat)", None), Err(Refusal::NotAFunction));
}

#[test]
fn types_must_agree_in_every_index() {
    let wrong = [
        ("nat", "true"),
        ("nat", "(s true)"),
        ("nat", "s"),
        ("nat", "(Π nat nat)"),
        ("(eq z (s z))", "(refl z)"),
        ("(Π nat (Π nat (eq 0 1)))", "(λ (λ (refl 0)))"),
        ("(Π bool nat)", "s"),
        ("(eq (fix (λ 0)) (fix (λ z)))", "(refl (fix (λ 0)))"),
    ];
    for (classifier, body) in wrong {
        assert_eq!(
            verdict(classifier, Some(body)),
            Err(Refusal::Mismatch),
            "{body} : {classifier}"
        );
    }
}

#[test]
fn unknowns_and_loose_indices_are_refused() {
    assert_eq!(verdict("(Π nat (eq 0 1))", None), Err(Refusal::NotClosed));
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let heads = [
        Head::Hole(Hole(0)),
        Head::Free(Free(0)),
        Head::Param(Param(0)),
        Head::Literal(Literal(0)),
    ];
    for head in heads {
        let body = bench.arena.lam(Binder::ANONYMOUS, bench.arena.leaf(head));
        let declaration = bench.declaration(bench.read("(Π nat nat)"), Some(body));
        assert_eq!(bench.submit(declaration), Err(Refusal::NotClosed), "{head:?}");
    }
}

#[test]
fn a_constant_sees_neither_itself_nor_later_ones() {
    assert_eq!(verdict("nat", Some("(s #8)")), Err(Refusal::Undeclared(ConstId(8))));
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let later = Declaration { id: ConstId(20), ..bench.declaration(bench.read("nat"), None) };
    bench.submit(later).unwrap();
    assert_eq!(bench.add("nat", Some("#20")), Err(Refusal::Undeclared(ConstId(20))));
}

#[test]
fn a_check_holds_for_one_place_in_one_signature() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let declaration = bench.declaration(bench.read("nat"), None);
    let checked = bench.signature.check(declaration, bench.arena, &Fuel::new(Budget::default()));
    assert_eq!(bench.signature.clone().insert(checked.unwrap()), Err(Refusal::Misplaced));
    assert_eq!(bench.submit(declaration), Ok(()));
    assert_eq!(bench.submit(declaration), Err(Refusal::Misplaced));
}

#[test]
fn what_was_checked_before_a_truncation_cannot_enter_after_it() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let declaration = bench.declaration(bench.read("(eq z z)"), Some(bench.read("(refl z)")));
    let checked = bench.signature.check(declaration, bench.arena, &Fuel::new(Budget::default()));
    bench.signature.truncate(ConstId(6)).unwrap();
    assert_eq!(bench.signature.insert(checked.unwrap()), Err(Refusal::Misplaced));
    assert_eq!(bench.submit(declaration), Err(Refusal::Undeclared(ConstId(6))));
}

#[test]
fn definitions_unfold_and_are_not_taken_to_be_injective() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    bench.add("(Π nat nat)", Some("(λ z)")).unwrap();
    assert_eq!(bench.add("(eq (#8 z) (#8 (s z)))", Some("(refl z)")), Ok(()));
    assert_eq!(bench.add("(eq (#8 z) (s z))", Some("(refl z)")), Err(Refusal::Mismatch));
}

#[test]
fn a_limit_is_never_an_acceptance() {
    let bump = Bump::new();
    let bench = Bench::new(&bump);
    let declaration = bench.declaration(bench.read("(eq z (s z))"), Some(bench.read("(refl z)")));
    let verdicts: Vec<_> = (0..200)
        .map(|steps| Fuel::new(Budget { steps, ..Budget::default() }))
        .map(|fuel| bench.signature.check(declaration, bench.arena, &fuel).map(drop))
        .collect();
    assert_eq!(verdicts[0], Err(Refusal::Limit(Exhausted::Steps)));
    assert_eq!(verdicts[199], Err(Refusal::Mismatch));
    assert!(verdicts.iter().all(Result::is_err));
}

#[test]
fn fuel_counts_its_steps_when_its_bound_moves_and_stays_spent() {
    let fuel = Fuel::new(Budget { steps: u64::MAX, ..Budget::default() });
    fuel.spend(5);
    fuel.allow_until(7);
    assert_eq!([fuel.tick(), fuel.tick(), fuel.tick()], [true, true, false]);
    fuel.allow_until(100);
    assert_eq!((fuel.tick(), fuel.used(), fuel.check()), (false, 9, Err(Exhausted::Steps)));
}

#[test]
fn a_deep_term_is_refused_before_the_stack_runs_out() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let successor = |term, _| bench.arena.root(Head::Const(ConstId(3)), bench.arena.copy(&[term]));
    let deep = (0..1_000_000).fold(bench.read("z"), successor);
    let declaration = bench.declaration(bench.read("nat"), Some(deep));
    assert_eq!(bench.submit(declaration), Err(Refusal::Limit(Exhausted::Depth)));
}

#[test]
fn only_a_quantifier_can_be_implicit() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let declaration = bench.declaration(bench.read("(Π nat (eq 0 0))"), None);
    assert_eq!(
        bench.submit(Declaration { implicit: 2, ..declaration }),
        Err(Refusal::NotAFunction)
    );
    assert_eq!(bench.submit(Declaration { implicit: 1, ..declaration }), Ok(()));
}

#[test]
fn the_variable_of_an_arrow_must_not_occur() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let (arena, nat) = (bench.arena, bench.read("nat"));
    let arrow = |codomain| arena.pi(Binder::ARROW, nat, bench.read(codomain));
    let (wrong, far) = (arrow("(eq 0 z)"), arrow("(Π nat (eq (fix (λ 2)) 0))"));
    let right = arena.pi(Binder::ANONYMOUS, nat, arrow("(Π nat (eq 0 2))"));
    for classifier in [wrong, far, arena.pi(Binder::ARROW, wrong, nat)] {
        assert_eq!(bench.submit(bench.declaration(classifier, None)), Err(Refusal::NotClosed));
    }
    assert_eq!(bench.submit(bench.declaration(right, None)), Ok(()));
}

#[test]
fn a_node_is_half_a_cache_line() {
    let bump = Bump::with_capacity(256);
    let room = bump.chunk_capacity();
    Arena(&bump).lam(Binder::ANONYMOUS, Term::TYPE);
    assert_eq!(room - bump.chunk_capacity(), 32);
    assert_eq!(size_of::<Option<Term>>(), size_of::<usize>());
}

/// `s (s … innermost)`, large enough to be checked only once.
fn large<'a>(bench: &Bench<'a>, innermost: &str) -> Term<'a> {
    let depth = 4 * usize::from(Term::LARGE);
    bench.read(&format!("{}{innermost}{}", "(s ".repeat(depth), ")".repeat(depth)))
}

#[test]
fn a_large_closed_term_of_an_earlier_constant_takes_no_steps_but_keeps_its_type() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let (nat, body) = (bench.read("nat"), Some(large(&bench, "z")));
    let in_few_steps = |bench: &Bench<'_>| {
        let fuel = Fuel::new(Budget { steps: 50, ..Budget::default() });
        bench.signature.check(bench.declaration(nat, body), bench.arena, &fuel).map(drop)
    };
    assert_eq!(in_few_steps(&bench), Err(Refusal::Limit(Exhausted::Steps)));
    bench.submit(bench.declaration(nat, body)).unwrap();
    assert_eq!(in_few_steps(&bench), Ok(()));
    assert_eq!(bench.submit(bench.declaration(bench.read("bool"), body)), Err(Refusal::Mismatch));
}

#[test]
fn a_large_term_is_checked_again_unless_an_earlier_constant_has_it_closed() {
    let bump = Bump::new();
    let mut bench = Bench::new(&bump);
    let (nat, wrong) = (bench.read("nat"), Some(large(&bench, "true")));
    for _ in 0..2 {
        assert_eq!(bench.submit(bench.declaration(nat, wrong)), Err(Refusal::Mismatch));
    }
    let open = Some(bench.arena.lam(Binder::ANONYMOUS, large(&bench, "0")));
    bench.submit(bench.declaration(bench.read("(Π nat nat)"), open)).unwrap();
    let other_context = bench.declaration(bench.read("(Π bool nat)"), open);
    assert_eq!(bench.submit(other_context), Err(Refusal::Mismatch));

    let (first, body) = (bench.declaration(nat, None), Some(large(&bench, "#20")));
    bench.submit(Declaration { id: ConstId(20), ..first }).unwrap();
    let owner = Declaration { id: ConstId(21), definition: body, ..first };
    bench.submit(owner).unwrap();
    let undeclared = Err(Refusal::Undeclared(ConstId(20)));
    assert_eq!(bench.submit(Declaration { id: first.id, ..owner }), undeclared);
    bench.signature.truncate(ConstId(20)).unwrap();
    assert_eq!(bench.submit(Declaration { id: ConstId(22), ..owner }), undeclared);
}
