//! What the fuzzer has found, cut down.

use crate::support::check;

#[test]
fn an_inferred_type_shows_arrows_under_its_quantifiers() {
    let text = "i : type.  p : i -> type.  c : {h} ({a} {b:i} {d:p a} p (h a b d)) -> p h.";
    assert!(check(text).exits(1).stdout.contains("found: {x:i} i -> p x -> i\n"));
}
