//! A total family has derivations, so each variable of a clause needs a value.

use super::{gives, is_silent};

/// A total `yes`, whose worlds let an assumption mention any term of `tag`.
const YES: &str = "tag : type. seen : tag -> type. %mode seen +T.";
const TOTAL_YES: &str = "yes : type. %mode yes. - : yes. %subord (seen yes).
    %block any : some {T} block {_:seen T}. %worlds (any) (yes). %total {} (yes).";

/// A clause for `f`, with an input `a` of type `input`, in which `variables` occur only in an
/// assumption, as the arguments `names` of a constant.
fn only_assumed(declarations: &str, input: &str, variables: &str, names: &str) -> String {
    format!(
        "{YES} {declarations} mark : {variables} tag. {TOTAL_YES} f : ({input}) -> type. %mode f +A.
         - : {{a:{input}}} {variables} (seen (mark {names}) -> yes) -> f a.
         %worlds () (f _). %total {{}} (f _)."
    )
}

#[track_caller]
fn lacks(text: &str) {
    gives(3, "no-inhabitant", text);
}

#[test]
fn an_inhabitant_is_made_of_constants() {
    is_silent(&only_assumed("", "bit", "{n:nat} {e:tm}", "n e"));
    is_silent(&only_assumed("", "bit", "{d:plus (s (s (s z))) z (s (s (s z)))}", "d"));
    lacks(&only_assumed("", "bit", "{n:nat} {v:void}", "n v"));
    lacks(&only_assumed("", "bit", "{d:plus (s z) z z}", "d"));
    lacks(&only_assumed("loop : type. more : loop -> loop -> loop.", "bit", "{l:loop}", "l"));
}

#[test]
fn an_inhabitant_may_use_the_inputs_and_its_own_arguments() {
    is_silent(&only_assumed("", "void", "{v:void}", "v"));
    is_silent(&only_assumed("%subord (nat void).", "nat -> void", "{v:void}", "v"));
    is_silent(&only_assumed("", "bit", "{k:void -> void}", "k"));
    lacks(&only_assumed("%subord (void void).", "void -> void", "{v:void}", "v"));
}

#[test]
fn variables_that_depend_on_one_another_are_chosen_together() {
    let types = "odd : nat -> type. odd/1 : odd (s z). even : nat -> type. even/0 : even z.";
    is_silent(&only_assumed(types, "bit", "{n} {d:odd n}", "n d"));
    lacks(&only_assumed(types, "bit", "{n} {d:odd n} {e:even n}", "n d e"));
}

#[test]
fn an_inhabitant_must_suit_every_value_of_the_variables_that_have_one() {
    let text = |goal| {
        format!(
            "{YES} mark : plus M N P -> tag. {TOTAL_YES} f : nat -> type. %mode f +N.
             - : f N <- (seen (mark (D : {goal})) -> yes). %worlds () (f _). %total {{}} (f _)."
        )
    };
    is_silent(&text("plus z N N"));
    lacks(&text("plus z N z"));
}

#[test]
fn an_inhabitant_may_use_what_a_premise_returns() {
    let text = |premise| {
        format!(
            "{YES} proof : nat -> type. proof/z : proof z. proof/s : proof N -> proof (s N).
             mark : proof N -> tag. {TOTAL_YES}
             make : {{n}} proof n -> type. %mode make +N -D.
             - : make z proof/z. - : make (s N) (proof/s D) <- make N D.
             %worlds () (make _ _). %total N (make N _). f : nat -> type. %mode f +N.
             - : f N <- (seen (mark (D : proof N)) -> yes) {premise}.
             %worlds () (f _). %total {{}} (f _)."
        )
    };
    is_silent(&text("<- make N E"));
    lacks(&text(""));
}

#[test]
fn a_clause_that_the_others_can_do_without_needs_no_inhabitant() {
    let text = only_assumed("", "bit", "{v:void}", "v");
    is_silent(&text.replace("%worlds () (f _).", "- : f lo. - : f hi. %worlds () (f _)."));
    lacks(&text.replace("%worlds () (f _).", "- : f lo. %worlds () (f _)."));
}

#[test]
fn an_assumption_of_a_block_needs_inhabitants_too() {
    let text = |some, parameter| {
        format!(
            "{YES} mark : void -> tag. var : type. has : void -> type. {TOTAL_YES}
             f : var -> type. %mode f +X.
             %block b : some {some} block {{x:var}} {parameter} {{_:{{v}} (seen (mark v) -> yes) -> f x}}.
             %worlds (b) (f _). %total {{}} (f _)."
        )
    };
    lacks(&text("{N:nat}", ""));
    lacks(&text("{W:void}", ""));
    // A parameter gives `W` a value only if it is part of what `f` sees of the context.
    let having = text("{W:void}", "{_:has W}");
    lacks(&having);
    is_silent(&having.replace("%mode f +X.", "%mode f +X. %subord (has f)."));
}

#[test]
fn a_type_of_values_is_inhabited() {
    let used = |text: String| format!("%use inequality/rationals. {text}");
    is_silent(&used(only_assumed("", "bit", "{r:rational}", "r")));
    lacks(&used(only_assumed("", "bit", "{d:0 > 1}", "d")));
}
