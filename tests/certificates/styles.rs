//! True proofs that are written in unusual ways, or are very large, get a certificate.

use crate::support::check;

#[test]
fn proofs_in_unusual_styles_are_certified() {
    let mut parts = include_str!("styles.elf").split("\n%% ");
    let prelude = parts.next().unwrap();
    for part in parts {
        let run = check(format!("{prelude}\n% {part}"));
        assert_eq!(run.code, 0, "{part}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn deep_patterns_and_long_clauses_are_certified() {
    let number =
        |count: usize, end: &str| format!("{}{end}{}", "(s ".repeat(count), ")".repeat(count));
    let mut text =
        "nat : type. z : nat. s : nat -> nat. p : nat -> nat -> type. %mode p +M -N.\n".to_owned();
    text.extend((0..40).map(|it| format!("- : p {} z.\n", number(it, "z"))));
    text += &format!("- : p {} N", number(40, "M"));
    text.extend((0..200).map(|it| format!(" <- p {} N{it}", number(it % 40, "M"))));
    text += " <- p M N.\n%worlds () (p _ _). %total M (p M _).\n";
    check(text).exits(0);
}

#[test]
fn a_tower_of_definitions_is_not_unfolded() {
    let tower: String =
        (0..40).map(|n| format!("t{} = [x] node (t{n} x) (t{n} x).\n", n + 1)).collect();
    let text = format!(
        "tree : type. leaf : tree. node : tree -> tree -> tree. t0 = [x] node x x. {tower}
         is : tree -> tree -> type. is/i : is A (t40 A).
         grow : {{A}} is A B -> type. %mode grow +A -D. - : grow A is/i.
         %worlds () (grow _ _). %total {{}} (grow _ _).
         f : {{A}} is A (t40 A) -> tree -> type. %mode f +A +D -B.
         - : f A is/i (t40 B) <- grow (t40 A) (_ : is _ B).
         %worlds () (f _ _ _). %total {{}} (f _ _ _)."
    );
    assert!(check(text).exits(0).stdout.ends_with("2 theorems certified\n"));
}
