//! The text that each step of a proof writes. A `^` in an example is the cursor.

use elfin_ide::{Action, Analysis, FileId, Obstacle, Options, Platform, source};

const PRELUDE: &str = "nat : type.  %name nat N.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.  plus/z : plus z N N.  plus/s : plus M N P -> plus (s M) N (s P).
tp : type.  unit : tp.  => : tp -> tp -> tp.  %infix right 5 =>.
tm : type.  %name tm E x.  @ : tm -> tm -> tm.  %infix left 5 @.  lam : (tm -> tm) -> tm.
of : tm -> tp -> type.  %name of D d.
of/app : of F (S => T) -> of E S -> of (F @ E) T.
of/lam : ({x} of x S -> of (E x) T) -> of (lam E) (S => T).
";

fn analysis(text: &str) -> Analysis {
    let mut analysis = Analysis::new(Options::default(), Platform::bare(1 << 20));
    analysis.set_sources(&[source("a.elf", text)]);
    while !analysis.is_finished() {
        analysis.step_at_leisure();
    }
    analysis
}

/// What the first action whose title has `words` in it writes. That must bring no new kind of
/// diagnostic, unless it leaves an output to be filled in.
fn written(words: &str, marked: &str) -> Option<String> {
    let cursor = PRELUDE.len() + marked.find('^').unwrap();
    let mut whole = format!("{PRELUDE}{}", marked.replace('^', ""));
    let before = analysis(&whole);
    let actions = elfin_ide::steps(before.file(FileId(0)), cursor..cursor).actions;
    let Action { bytes, text, .. } = actions.into_iter().find(|it| it.title.contains(words))?;
    whole.replace_range(bytes, &text);
    for found in analysis(&whole).diagnostics() {
        let is_old = before.diagnostics().iter().any(|it| it.code == found.code);
        assert!(is_old || text.contains(" _."), "{}\n{whole}", found.message);
    }
    Some(text)
}

fn obstacle(marked: &str) -> Option<Obstacle> {
    let cursor = PRELUDE.len() + marked.find('^').unwrap();
    let analysis = analysis(&format!("{PRELUDE}{}", marked.replace('^', "")));
    Some(elfin_ide::steps(analysis.file(FileId(0)), cursor..cursor).refusals.pop()?.obstacle)
}

fn split(marked: &str) -> String {
    written("Split", marked).expect("a split")
}

#[test]
fn a_split_keeps_premises_names_comments_and_layout() {
    let text =
        "f : plus M N P -> nat -> type.  %mode f +D -R.  g : nat -> nat -> type.  %mode g +M -N.
  f/any : f (^Sum : plus Left N _) Result
       % The second step.
       <- g (s Left) Result.";
    assert_eq!(
        split(text),
        "f/any-plus/z : f (plus/z : plus z N _) Result
       % The second step.
       <- g (s z) Result.

  f/any-plus/s : f ((plus/s Sum1) : plus (s M) N _) Result
       % The second step.
       <- g (s (s M)) Result."
    );
}

#[test]
fn impossible_cases_are_left_out_and_equal_variables_get_one_name() {
    let family = "f : plus M N P -> nat -> type.  %mode f +D -R.";
    let one = split(&format!("{family} one : f (^D : plus z A B) (s B)."));
    assert_eq!(one, "one : f (plus/z : plus z A A) (s A).");
    assert_eq!(split(&format!("{family} - : f (^D : plus (s _) _ z) z.")), "");
}

#[test]
fn a_clause_with_no_case_takes_its_line_with_it() {
    let family = format!("{PRELUDE}f : plus (s M) N z -> type.  %mode f +D.\n");
    for (clause, left) in [("  - : f D. \r\n% Next", "% Next"), ("- : f D. % Why\n", " % Why\n")] {
        let mut whole = format!("{family}{clause}");
        let cursor = whole.rfind('D').unwrap();
        let split =
            elfin_ide::steps(analysis(&whole).file(FileId(0)), cursor..cursor).actions.remove(0);
        whole.replace_range(split.bytes, &split.text);
        assert_eq!(whole[family.len()..], *left);
    }
}

#[test]
fn a_function_is_applied_to_its_arguments_as_they_are_written() {
    let text = "f : (tm -> tm) -> tm -> tm -> type.  %mode f +B +E -R.  - : f ([y] ^B y) E (B (E @ E) @ E).";
    let cases = [
        "- : f ([y] B1 y @ B2 y) E ((B1 (E @ E) @ B2 (E @ E)) @ E).",
        "- : f ([y] lam (B1 y)) E ((lam (B1 (E @ E))) @ E).",
        "- : f ([y] y) E ((E @ E) @ E).",
    ];
    assert_eq!(split(text), cases.join("\n"));
}

#[test]
fn an_underscore_and_a_bound_variable_can_be_split() {
    let family = "f : nat -> nat -> type.  %mode f +M -N.";
    assert_eq!(split(&format!("{family} - : f (s ^_) z.")), "- : f (s z) z.\n- : f (s (s N)) z.");
    assert_eq!(split(&format!("{family} - : {{^n:nat}} f n n.")), "- : f z z.\n- : f (s N) (s N).");
}

#[test]
fn an_underscore_under_a_binder_keeps_its_dependence() {
    let family = "f : (tm -> tm) -> type.  %mode f +B.";
    let cases = "- : f ([y] y @ (E y @ E1 y)).\n- : f ([y] y @ (lam (E y))).\n- : f ([y] y @ y).";
    assert_eq!(split(&format!("{family} - : f ([y] y @ ^_).")), cases);
    let cases = split(&format!("{family} - : f ([y] lam ^_)."));
    assert!(cases.ends_with("lam ([x] y)).\n- : f ([y] lam ([x] x))."), "{cases}");
}

#[test]
fn the_output_of_a_premise_is_inverted_if_it_has_one_case() {
    let text = "g : {M} plus (s M) z (s M) -> type.  %mode g +M -D.
        f : {M} plus M z M -> type.  %mode f +M -D.";
    assert_eq!(split(&format!("{text} - : f M _ <- g M ^D.")), "- : f M _ <- g M (plus/s D1).");
}

#[test]
fn new_names_hide_nothing_and_line_endings_are_kept() {
    let text = "N1 : nat.  c-z : tp.  f : nat -> nat -> type.  %mode f +M +N.\r\nc : f ^N N2.";
    assert_eq!(split(text), "c-z' : f z N2.\r\nc-s : f (s N3) N2.\r\nc-N1 : f N1 N2.");
}

#[test]
fn a_type_is_written_where_reconstruction_would_break_freezing() {
    let text = "f : ({x} of x S -> of (E x) T) -> type.  %mode f +D.  - : f ([x] [d] ^D x d).
        %worlds () (f _).  %total {} (f _).";
    assert!(split(text).contains("((D1 : {x1:tm} of x1 T -> of "), "{}", split(text));
}

#[test]
fn a_type_is_written_where_only_a_domain_has_indices() {
    let text = "hyp : tp -> type.  absurd : type.  cut : (hyp T -> absurd) -> absurd.
        f : (hyp T -> absurd) -> type.  %mode f +D.  - : f ([h] ^D h).  %worlds () (f _).";
    assert!(split(text).contains(" : hyp T -> hyp "), "{}", split(text));
}

#[test]
fn the_copies_of_a_case_keep_the_same_implicit_arguments() {
    let families = "nd : tp -> type.  any : nd T.  mp : nd S -> nd (S => T) -> nd T.
        g : nd T -> type.  %mode g +D.  f : nd T -> nat -> type.  %mode f +D -N.";
    for output in ["z", "_"] {
        let cases = split(&format!("{families}  - : f ^D {output} <- g D."));
        let first = format!("- : f (any : nd T) {output} <- g (any : nd T).");
        assert_eq!(cases.lines().next(), Some(&*first));
    }
}

#[test]
fn the_case_of_a_parameter_keeps_the_clause_unless_its_block_has_that_case() {
    let proof = |assumption| {
        split(&format!(
            "f : tm -> type.  %mode f +E.\n- : f ^E.
            %block var : block {{x:tm}} {assumption}.  %worlds (var) (f _).  %total {{}} (f _)."
        ))
    };
    let cases = "- : f (E1 @ E2).\n- : f (lam E1).";
    assert_eq!(proof("{_:f x}"), cases);
    assert_eq!(
        proof(""),
        format!("{cases}\n% For `E` as a parameter, such as `x` from the block `var`.\n- : f E.")
    );
}

#[test]
fn a_parameter_under_a_binder_is_a_variable_that_does_not_depend_on_it() {
    let text = "hyp : type.  conc : type.  axiom : hyp -> conc.  %block b : block {h:hyp}.
f : (hyp -> conc) -> type.  %mode f +D.\n- : f ([h] ^D h).\n%worlds (b) (f _).  %total {} (f _).";
    assert_eq!(split(text), "- : f ([h] axiom h).\n- : f ([h] axiom H).");
    let text =
        "^f : (tm -> tm) -> type.  %mode f +B.  %block b : block {y:tm}.\n%worlds (b) (f _).";
    assert!(written("Start", text).unwrap().ends_with("- : f ([x] x).\n- : f ([x] B).\n"));
}

#[test]
fn a_split_that_would_not_check_is_refused_with_the_reason() {
    let family = "f : nat -> nat -> type.  %mode f +M -N.";
    let hidden = |name: &str| Some(Obstacle::OutOfScope(name.into()));
    let block = "%block b : block {n:nat}.  %worlds (b) (f _ _).";
    for (clauses, reason) in [
        ("- : f z ^N.", None),
        ("- : f z ^N <- f z N.", Some(Obstacle::NotInput)),
        ("- : f ^N unit.", None),
        ("c : f ^N N.  use : f z z = c.", Some(Obstacle::Mentioned)),
        ("z : tp.  - : f ^N N.  %worlds () (f _ _).", hidden("z")),
        ("- : f ^N N.  late : nat.  %worlds () (f _ _).", hidden("late")),
        ("- : f ^N (s N) <- ({z:nat} f N N).", hidden("z")),
        (&format!("- : f ^N N.  {block}  %unique f +M -1N."), Some(Obstacle::Overlap)),
    ] {
        let marked = format!("{family} {clauses}");
        assert_eq!((written("Split", &marked), obstacle(&marked)), (None, reason), "{clauses}");
    }
}

#[test]
fn a_start_that_is_not_offered_has_a_reason() {
    let text = "sub : nat -> type.  inst : {F:nat -> nat} {N} sub (F N).
        ^f : sub z -> type.  %mode f +D.";
    assert_eq!(obstacle(text), Some(Obstacle::Stuck));
    assert_eq!(obstacle("^f : plus (s M) N z -> type.  %mode f +D."), Some(Obstacle::NoCase));
}

#[test]
fn a_proof_starts_with_the_cases_of_its_order_and_inverts_the_other_inputs() {
    let text = "both : plus M N P -> plus M N Q -> nat -> type.  %mode ^both +Left +Right -R.
  %worlds () (both _ _ _).  %total D (both _ D _).";
    let cases = "- : both plus/z plus/z _.\n  - : both (plus/s Left1) (plus/s Right1) _.\n  ";
    assert_eq!(written("Start", text).unwrap(), cases);
    assert_eq!(written("`Left`", text), None);
    assert_eq!(written("Start", &text.replace("-R.", "-R.  - : both _ _ z.")), None);
}

#[test]
fn a_proof_starts_without_the_cases_that_another_input_rules_out() {
    let text = "^f : {M} plus M N z -> nat -> type.  %mode f +M +D -R. % A remark.\n";
    assert_eq!(written("`M`", text).unwrap(), "\n\n- : f z plus/z _.");
}

#[test]
fn a_start_says_which_block_needs_a_case() {
    let text = "^f : of E T -> nat -> type.  %mode f +D -N.
%block var : some {T} block {x:tm} {d:of x T}.\n%worlds (var) (f _ _).";
    let lines = [
        "- : f (of/app D1 D2) _.",
        "- : f (of/lam D1) _.",
        "% A case for `d` from the block `var` goes into that block, as an assumption.\n",
    ];
    assert_eq!(written("Start", text).unwrap(), lines.join("\n"));
}

fn claim(marked: &str) -> Option<String> {
    written("%total", marked).map(|it| it.trim().to_owned())
}

#[test]
fn the_order_that_is_inserted_passes() {
    let ackermann = "^ack : nat -> nat -> nat -> type.  %mode ack +M +N -P.  - : ack z N (s N).
- : ack (s M) z P <- ack M (s z) P.  - : ack (s M) (s N) P <- ack (s M) N Q <- ack M Q P.";
    assert_eq!(claim(ackermann).unwrap(), "%worlds () (ack _ _ _).\n%total {M N} (ack M N _).");
    let mutual = "^even : nat -> type.  odd : nat -> type.  %mode even +N.  %mode odd +N.
- : even z.  - : even (s N) <- odd N.  - : odd z.  - : odd (s N) <- even N.  %worlds () (even _) (odd _).";
    assert_eq!(claim(mutual).unwrap(), "%total (N N') (even N) (odd N').");
}

#[test]
fn an_unfinished_proof_gets_the_order_of_its_cases() {
    let text = "^f : nat -> plus M N P -> nat -> type.  %mode f +K +D -R.
- : f K plus/z z.  - : f K (plus/s D) _.";
    let total = |text: &str| {
        let whole = format!("{PRELUDE}{}", text.replace('^', ""));
        let steps =
            elfin_ide::steps(analysis(&whole).file(FileId(0)), PRELUDE.len()..PRELUDE.len());
        steps.actions[0].text.lines().last().unwrap().to_owned()
    };
    assert_eq!(total(text), "%total D (f _ D _).");
    assert_eq!(total(&text.replace("_.", "z.")), "%total {} (f _ _ _).");
}

#[test]
fn the_worlds_that_are_inserted_pass() {
    let text = "%block var : block {x:tm}.  %block other : block {n:nat}.
^walk : tm -> type.  %mode walk +E.\n- : walk (lam E) <- {x} walk (E x).  - : walk _.";
    assert_eq!(claim(text).unwrap(), "%worlds (var) (walk _).\n%total E (walk E).");
    assert_eq!(claim(&text.replace("{x:tm}", "{t:tp}")), None);
}

#[test]
fn no_directives_are_offered_that_would_fail_or_freeze_too_early() {
    for rest in [
        "%mode f +N.  - : f N <- f N.",
        "%mode f *N.  - : f N.",
        "%mode f +N.  - : f N.  late : nat.",
        "%mode f +N.  - : f N.  %worlds () (f _).  %total {} (f _).",
        "- : f N.",
    ] {
        assert_eq!(claim(&format!("^f : nat -> type.  {rest}")), None, "{rest}");
    }
}
