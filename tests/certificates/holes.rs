//! False theorems, each of which gets past the ordinary checks once one of them is switched off.

use elfin::{Development, Options, Report, Status, Verdict};
use elfin_totality::hooks::Switch::{self, *};

use super::switched::{
    CONCLUSION, MEASURE, OPEN_GOAL, OTHER_INPUTS, RULES, TYPING, UNPROVED, VERDICTS, WORLDS,
    check_without, objections, refusals,
};

const PRELUDE: &str = "empty : type.
    colour : type. red : colour. blue : colour.
    word : type. end : word. more : word -> word.
    same : word -> word -> type. itself : same W W.";

fn check(switches: &[Switch], text: &str, options: Options) -> Report {
    let development = Development::from_text("hole.elf", format!("{PRELUDE} {text}")).unwrap();
    check_without(switches, &development, &options)
}

/// The family `wrong` is rejected with `code`. With `switches` off, no ordinary check objects, and
/// the one error is the `refusal` of a family's certificate. No other switch gets it certified.
#[track_caller]
fn is_caught(code: &str, switches: &[Switch], refusal: (&str, &str), text: &str) {
    assert_eq!(objections(&check(&[], text, Options::new())), [code]);
    let report = check(switches, text, Options::new());
    assert_eq!((objections(&report), refusals(&report)), (vec![], vec![refusal]));
    assert_eq!(report.verdict(), Verdict::Errors);
    for report in [report, check(&[VERDICTS, RULES].concat(), text, Options::new())] {
        let wrong = report.theorems().iter().find(|it| it.name() == "wrong").unwrap();
        assert!(wrong.status() >= Status::Open);
    }
}

#[test]
fn a_missing_constructor() {
    let text = "wrong : word -> type. %mode wrong +W. - : wrong end. - : wrong (more (more W)).
        %worlds () (wrong _). %total {} (wrong _).";
    is_caught("missing-case", &[MissingCases], ("wrong", OPEN_GOAL), text);
}

#[test]
fn a_missing_parameter() {
    let text = "wrong : colour -> type. %mode wrong +C. - : wrong red. - : wrong blue.
        %block known : block {c:colour} {_:wrong c}. %block unknown : block {c:colour}.
        %worlds (known | unknown) (wrong _). %total {} (wrong _).";
    // The producer tries the assumption of the other block on the case that the tree leaves out.
    is_caught("missing-case", &[MissingCases], ("wrong", OTHER_INPUTS), text);
}

#[test]
fn a_constructor_that_comes_after_the_theorem() {
    let text = "wrong : colour -> type. %mode wrong +C. - : wrong red. - : wrong blue.
        %worlds () (wrong _). %total {} (wrong _). green : colour.";
    is_caught("frozen-family", &[Freezing], ("wrong", OPEN_GOAL), text);
}

#[test]
fn a_subordination_that_comes_after_the_theorem() {
    let text = "tint : type. plain : tint. pair : type. both : tint -> colour -> pair.
        wrong : (word -> pair) -> type. %mode wrong +F. - : wrong [w] both T C.
        %worlds () (wrong _). %total {} (wrong _). named : word -> tint.";
    is_caught("frozen-family", &[Freezing], ("wrong", TYPING), text);
}

#[test]
fn a_constructor_that_a_defined_family_hides() {
    let text = "shade = colour. green : shade.
        wrong : colour -> type. %mode wrong +C. - : wrong red. - : wrong blue.
        %worlds () (wrong _). %total {} (wrong _).";
    is_caught("defined-family", &[Directives, MissingCases], ("wrong", OPEN_GOAL), text);
}

const GROW: &str = "grow : word -> word -> type. %mode grow +V -W. - : grow W (more W).
    %worlds () (grow _ _). %total {} (grow _ _).";

/// `wrong`, on a word, has one clause after [`GROW`].
fn calls(premises: &str) -> String {
    format!(
        "{GROW} wrong : word -> type. %mode wrong +W. - : wrong W <- {premises}.
         %worlds () (wrong _). %total W (wrong W)."
    )
}

#[test]
fn an_output_that_has_a_value_already() {
    for premises in ["grow W W", "grow W V <- grow V V"] {
        is_caught("output-not-free", &[Freeness], ("wrong", OPEN_GOAL), &calls(premises));
        is_caught("output-not-free", &[Freeness, GivingUp], ("wrong", TYPING), &calls(premises));
    }
}

#[test]
fn an_output_that_is_too_special() {
    let text = calls("grow W (more (more V))");
    is_caught("missing-output", &[MissingCases], ("wrong", OPEN_GOAL), &text);
    is_caught("missing-output", &[MissingCases, GivingUp], ("wrong", TYPING), &text);
}

#[test]
fn a_call_that_is_not_smaller() {
    for premises in ["wrong W", "wrong (more W)", "grow W V <- wrong V"] {
        is_caught("not-decreasing", &[Faults], ("wrong", MEASURE), &calls(premises));
    }
}

#[test]
fn a_false_reduction() {
    let text = calls("grow W V <- wrong V");
    let text = text.replace("wrong : ", "%reduces W < V (grow V W). wrong : ");
    is_caught("not-reducing", &[Faults], ("grow", CONCLUSION), &text);
}

#[test]
fn an_output_or_an_input_that_nothing_gives_a_value() {
    let output = "wrong : empty -> type. %mode wrong -E. - : wrong E.
        %worlds () (wrong _). %total {} (wrong _).";
    is_caught("not-ground", &[Faults], ("wrong", TYPING), output);
    let input = "pass : empty -> type. %mode pass +E. - : pass E.
        wrong : type. %mode wrong. - : wrong <- pass E.
        %worlds () (pass _) (wrong). %total {} (pass _). %total {} (wrong).";
    is_caught("not-ground", &[Faults, GivingUp], ("wrong", TYPING), input);
}

#[test]
fn a_variable_of_an_empty_type_that_only_an_assumption_mentions() {
    let text = "holds : empty -> type. %mode holds +E. easy : type. %mode easy. - : easy.
        wrong : type. %mode wrong. - : wrong <- (holds E -> easy).
        %block b : some {E} block {_:holds E}. %worlds (b) (easy). %worlds () (wrong).
        %total {} (easy). %total {} (wrong).";
    is_caught("no-inhabitant", &[Faults], ("wrong", TYPING), text);
}

#[test]
fn a_lemma_that_nothing_proves() {
    let text = "lemma : empty -> type. %mode lemma -E.
        wrong : empty -> type. %mode wrong -E. - : wrong E <- lemma E.
        %worlds () (lemma _) (wrong _). %total {} (wrong _).";
    is_caught("missing-total", &[Faults, GivingUp], ("wrong", UNPROVED), text);
}

#[test]
fn a_lemma_outside_its_worlds() {
    let lemma = "known : colour -> type. %mode known +C. - : known red. - : known blue.
        %worlds () (known _). %total {} (known _).";
    let under_a_binder = format!(
        "{lemma} wrong : type. %mode wrong. - : wrong <- {{c}} known c.
         %worlds () (wrong). %total {{}} (wrong)."
    );
    is_caught("world-violation", &[Faults, GivingUp], ("wrong", WORLDS), &under_a_binder);
    let in_a_block = format!(
        "{lemma} wrong : colour -> type. %mode wrong +C. - : wrong C <- known C.
         %block b : block {{c:colour}}. %worlds (b) (wrong _). %total {{}} (wrong _)."
    );
    is_caught("world-subsumption", &[Faults, GivingUp], ("wrong", WORLDS), &in_a_block);
}

#[test]
fn an_assumption_that_is_no_instance_of_its_block() {
    let text = "var : type. has : var -> word -> type. %mode has +X +W. %subord (has has).
        %block b : block {x:var} {_:{w} has x w}. %worlds (b) (has _ _). %total {} (has _ _).
        wrong : type. %mode wrong. - : wrong <- ({x} has x end -> has x (more end)).
        %worlds () (wrong). %total {} (wrong).";
    is_caught("world-violation", &[Faults, GivingUp], ("wrong", WORLDS), text);
}

/// `F = [k] k end` is a solution.
#[test]
fn an_unknown_that_meets_itself_below_a_bound_variable() {
    let text = "agree : ((word -> word) -> word) -> ((word -> word) -> word) -> type.
        agreed : agree G G. proof : agree ([k] k end) ([k] k (([j] j end) [w] w)) = agreed.
        wrong : agree F ([k] k (F [w] w)) -> empty -> type. %mode wrong +D -E.
        %worlds () (wrong _ _). %total {} (wrong _ _).";
    is_caught("missing-case", &[WeakOccurs], ("wrong", OPEN_GOAL), text);
}

#[test]
fn uniqueness_of_a_derivation_that_is_yet_to_be_produced() {
    let text = "%worlds () (same _ _). %unique same +V -1W.
        wrong : {w} same U V -> same U w -> type. %mode wrong +W +D -E.
        - : wrong W (D : same V W) D. %worlds () (wrong _ _ _). %total {} (wrong _ _ _).";
    is_caught("missing-case", &[UniqueOwed], ("wrong", OTHER_INPUTS), text);
}

#[test]
fn uniqueness_in_worlds_that_break_it() {
    let text = "last : word -> word -> type. - : last end end. - : last (more V) W <- last V W.
        %block b : block {_:last end (more end)}. %worlds () (last _ _). %unique last +V -1W.
        wrong : last U V -> last U W -> same V W -> type. %mode wrong +D +E -Q.
        - : wrong _ _ itself. %worlds (b) (wrong _ _ _). %total {} (wrong _ _ _).";
    is_caught("missing-case", &[UniqueWorlds], ("last", CONCLUSION), text);
}

#[test]
fn a_false_uniqueness() {
    let text = "any : word -> type. - : any end. - : any (more end).
        %worlds () (any _). %unique any -1W.
        wrong : any V -> any W -> same V W -> type. %mode wrong +D +E -Q.
        - : wrong _ _ itself. %worlds () (wrong _ _ _). %total {} (wrong _ _ _).";
    is_caught("overlapping-clauses", &[Faults], ("any", CONCLUSION), text);
}

#[test]
fn a_variable_of_a_block_that_no_parameter_shows() {
    let text = "var : type. %block b : some {E:empty} block {x:var}.
        wrong : var -> empty -> type. %mode wrong +X -E.
        %worlds (b) (wrong _ _). %total {} (wrong _ _).";
    is_caught("missing-case", &[ContextVariables], ("wrong", OPEN_GOAL), text);
}

/// No certificate speaks of a constraint domain, so only the strict gate sees a hole there.
#[test]
fn a_type_of_a_constraint_domain_that_is_taken_for_empty() {
    let text = "%use equality/strings. wrong : string -> empty -> type. %mode wrong +S -E.
        %worlds () (wrong _ _). %total {} (wrong _ _).";
    assert_eq!(objections(&check(&[], text, Options::new())), ["missing-case"]);
    let report = check(&[MissingCases], text, Options::new().certified(true));
    assert_eq!(report.theorems()[0].status(), Status::Verified);
    assert_eq!((objections(&report), report.verdict()), (vec!["uncertified"], Verdict::Incomplete));
}

#[test]
fn an_induction_on_an_output() {
    let text = "wrong : empty -> type. %mode wrong -E. - : wrong E <- wrong E.
        %worlds () (wrong _). %total E (wrong E).";
    is_caught("order-not-on-input", &[Directives, Faults], ("wrong", MEASURE), text);
}
