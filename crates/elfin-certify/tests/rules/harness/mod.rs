//! Signatures, statements and their certificates, written as text.
//!
//! A script is explicit LF: no argument is implicit, and `[x] M` has no type. It follows
//! [`PRELUDE`]. A line that begins with `%%` is a comment.
//!
//! ```text
//! c : A.    c : A = M.
//! %block b some {T:tp} block {x:tm} {d:of x T}.
//! %domain a.                                `a : type`, whose objects a constraint domain gives
//! %total a (+ -) OPTIONS = PROOF.           `+` is an input, `-` an output, `*` neither
//! %unique a (+ -) OPTIONS = PROOF.
//! %reduces a (0 < 1, 2 <= 1 | 0 = 1) OPTIONS = PROOF.       with `()`, it says that `a` is empty
//! %total even … = PROOF and %total odd … = PROOF.           a group
//! ```
//!
//! The options are `as NAME` (by default the family's), `in BLOCKS`, `by MEASURE` (numbers of given
//! terms) and `given NAMES`. Without `= PROOF`, a statement can be called but is never certified.
//!
//! ```text
//! split X (z => PROOF | s NAMES => PROOF | local 0 NAMES => PROOF | block b 1 NAMES => PROOF)
//! invert X NAMES; PROOF                     a split with the same proof for every case
//! call NAME M N under (b T : {x:tm} {d:of x T} | {y:nat}) via b (T | c T : x d) giving NAMES; PROOF
//! branch (c NAMES => PROOF); PROOF          only at the start; or `branch (block b 1 NAMES => …)`
//! use 0 M N at 0                            a branch, its values, and the number of an instance
//! return M
//! conclude
//! trust                                     takes no step, and reports success
//! ```
//!
//! `NAMES` name the variables that the step made, in order, and `#3` is variable number 3. A
//! statement begins with its inputs, then the other arguments and the derivation for each one that
//! it is given. A parameter's case begins with the needed part of its instance.
//!
//! `under` gives the binders of a call, and `via b` the evidence that the caller's block `b` is
//! subsumed. Both list declarations, and `| block values :` begins an instance of the callee's.

mod development;
mod hypotheses;
mod proof;
mod text;

use elfin_certify::{Refusal, Verdict};
use elfin_kernel::Budget;

pub use development::Development;
pub use hypotheses::{Hypotheses, given};

/// What every script may use.
const PRELUDE: &str = "
    void : type.
    nat : type.  z : nat.  s : nat -> nat.
    eq : nat -> nat -> type.  refl : {N:nat} eq N N.
    tp : type.  o : tp.  arrow : tp -> tp -> tp.
    tm : type.  c : tm.  app : tm -> tm -> tm.  lam : (tm -> tm) -> tm.
    of : tm -> tp -> type.
    first : tm -> tm -> tm = [x] [y] x.
";

/// The kernel's refusal of a term that has another type.
pub const MISMATCH: Refusal = Refusal::Typing(elfin_kernel::Refusal::Mismatch);
/// The kernel's refusal of a variable that is not in scope.
pub const UNBOUND: Refusal = Refusal::Typing(elfin_kernel::Refusal::NotClosed);

/// Certifies the statements of `script` in order, up to the first refusal.
pub fn check(script: &str) -> Verdict {
    Development::read(script).certify(Budget::default())
}

/// Each `<<wrong // right>>` in `script` stands for two texts. With all the wrong ones it must be
/// refused for `reason`, and with all the right ones accepted.
#[track_caller]
pub fn twins(reason: Refusal, script: &str) {
    let choose = |side: usize| {
        let mut parts = script.split("<<");
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (choices, after) = part.split_once(">>").expect("`>>`");
            text.extend([choices.split("//").nth(side).expect("`//`"), after]);
        }
        text
    };
    assert_eq!(check(&choose(1)), Ok(()), "the repaired twin");
    assert_eq!(check(&choose(0)), Err(reason), "the wrong twin");
}
