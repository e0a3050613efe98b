//! New clauses look like their neighbours.

use crate::{NUMBERS, proved};

const STATEMENT: &str = "up : le M N -> le M (s N) -> type.\n%mode up +D -E.\n";
const CLAIM: &str = "%worlds () (up _ _).\n%total D (up D _).\n";

#[test]
fn names_and_empty_lines_follow_the_other_clauses() {
    let text =
        proved(&format!("{NUMBERS}{STATEMENT}\nup_z : up le/z le/z. % base\n\n{CLAIM}")).text;
    let expected =
        "up_z : up le/z le/z. % base\n\nup_s : up (le/s D) (le/s D') <- up D D'.\n\n%worlds";
    assert!(text.contains(expected), "{text}");
}

#[test]
fn premises_start_lines_as_those_of_an_earlier_theorem_do() {
    let earlier = "id : nat -> type.  %mode id +N.\n  - : id z.\n  - : id (s N)\n      <- id N.\n%worlds () (id _).  %total N (id N).\n";
    let text = proved(&format!("{NUMBERS}{earlier}{STATEMENT}{CLAIM}")).text;
    assert!(text.contains("\n- : up (le/s D) (le/s D')\n    <- up D D'.\n"), "{text}");
}

#[test]
fn the_line_ends_of_the_file_are_kept() {
    let text = proved(&format!("{NUMBERS}{STATEMENT}{CLAIM}").replace('\n', "\r\n")).text;
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
}

#[test]
fn directives_on_one_line_with_the_statement_get_a_line_of_their_own() {
    let text =
        proved(&format!("{NUMBERS}{}", format!("{STATEMENT}{CLAIM}").replace('\n', " "))).text;
    assert!(text.contains("-E.\n- : up le/z le/z.\n"), "{text}");
}

#[test]
fn operators_are_written_in_their_places() {
    let text = "o : type.  & : o -> o -> o.  %infix right 5 &.
pf : o -> type.  , : pf A -> pf B -> pf (A & B).  %infix right 5 ,.
fst : pf (A & B) -> pf A.  %prefix 7 fst.  snd : pf (A & B) -> pf B.  %postfix 7 snd.
swap : pf (A & B) -> pf (B & A) -> type.  %mode swap +P -Q.
%worlds () (swap _ _).  %total {} (swap _ _).";
    assert_eq!(proved(text).added(), ["- : swap P ((P snd) , (fst P))."]);
}

#[test]
fn no_clause_is_called_by_the_name_of_a_minus_sign() {
    let text = "e : type.  one : e.  - : e -> e -> e.  %infix left 5 -.
ok : e -> type.  ok/one : ok one.  ok/minus : ok (A - B) <- ok A <- ok B.
all : {E} ok E -> type.  %mode all +E -D.
%worlds () (all _ _).  %total E (all E _).
two = one - one.";
    assert_eq!(proved(text).added()[0], "all/one : all one ok/one.");
}
