//! Statements that do not fit their family.

use elfin_certify::Refusal::{Domain, Statement};
use elfin_certify::{Basis, Block};
use elfin_kernel::{Budget, Fuel};

use crate::harness::{Development, twins};

#[test]
fn the_family_has_no_definition() {
    let signature = "t : type = nat. u : type. i : u.";
    twins(Statement, &format!("{signature} %total <<t // u>> () = return i."));
    twins(Statement, &format!("{signature} %total <<i // u>> () = return i."));
    twins(Statement, "%block b block {x:tm}. %total <<b // nat>> () = return z.");
}

#[test]
fn each_argument_has_one_mode() {
    twins(Statement, "%total eq (+ <<// - >>) given N = return refl N.");
    twins(Statement, "%total eq (+ - <<- //>>) given N = return refl N.");
}

#[test]
fn the_type_of_an_input_mentions_only_inputs() {
    twins(
        Statement,
        "f : {N:nat} eq N z -> type. f/i : {N:nat} {E:eq N z} f N E.
        %total f (<<- // +>> +) = return f/i #0 #1.",
    );
}

#[test]
fn a_comparison_is_between_arguments() {
    twins(Statement, "%reduces eq (0 = 1 | 0 < <<2 // 1>>) = invert #2; conclude.");
    twins(Statement, "%reduces eq (0 = 1 | <<2 // 1>> < 0) = invert #2; conclude.");
}

#[test]
fn worlds_are_blocks_that_the_kernel_accepts() {
    twins(Statement, "%block b block {x:tm}. %total nat () in <<tm // b>> = return z.");
    twins(Statement, "%block b block {x:of c <<c // o>>}. %total nat () in b = return z.");
    twins(Statement, "%block b block {x:<<type // tp>>}. %total nat () in b = return z.");
}

#[test]
fn no_constraint_domain_is_subordinate() {
    let signature = "<<%domain q // q : type>>. box : type. put : q -> box. f : box -> type.";
    twins(Domain, &format!("{signature} %total f (+) = invert #0 Q; split Q ()."));
    twins(Domain, &format!("{signature} g : type. i : g. j : box -> g. %total g () = return i."));
}

/// The lemma could never be certified, but the split says why.
#[test]
fn an_object_of_a_domain_is_not_split() {
    twins(
        Domain,
        "%domain q. %total q ().
        %reduces void () = <<call q giving Q; split Q () // split #0 ()>>.",
    );
}

#[test]
fn a_lemma_is_about_a_family() {
    twins(
        Statement,
        "%block b block {x:tm}. %total <<b // nat>> () as lemma <<// = return z>>.
        %total tm () in <<b //>> = call lemma; return c.",
    );
}

#[test]
fn a_comparison_is_checked_though_no_proof_reads_it() {
    twins(Statement, "f : nat -> type. %reduces f (0 < <<1 // 0>>) = split #1 ().");
}

#[test]
fn an_output_is_found_under_the_quantifiers_of_an_input() {
    for classifier in ["eq N z -> nat", "nat -> eq N z"] {
        twins(
            Statement,
            &format!(
                "f : {{N:nat}} ({classifier}) -> type. f/i : {{N:nat}} {{F:{classifier}}} f N F.
                %total f (<<- // +>> +) = return f/i #0 #1."
            ),
        );
    }
}

#[test]
fn a_block_has_the_variables_that_it_counts() {
    let development = Development::read("");
    let (id, arena) = (development.constant("nat"), development.arena());
    let is_block = |some| {
        let block = Block::new(id, vec![development.term("tm")], some);
        let fuel = || Fuel::new(Budget::default());
        Basis::new(development.signature, [block], &[], arena, fuel).block(id).is_ok()
    };
    assert!(is_block(1) && !is_block(2));
}
