//! Coverage.
//!
//! The caller has made sure that the family has a `%worlds`, and that no family subordinate to it
//! is the subject of a (lazily unfolded) type-level definition. For outputs, it has also made sure
//! that every family called has a `%mode` of `+` and `-` alone, a `%worlds` and a `%total`.

use elfin_kernel::ConstId;
use elfin_syntax::Mode;

use crate::job::{Checked, Job};

/// Input coverage, for `%covers` and `%total`. `modes` has the implicit arguments too.
pub fn check_inputs(_job: &Job<'_>, _family: ConstId, _modes: &[Mode]) -> Checked {
    unimplemented!()
}

/// Output freeness of every premise of `clause`, which is well moded.
pub fn check_output_freeness(_job: &Job<'_>, _clause: ConstId) -> Checked {
    unimplemented!()
}

/// Output coverage of every premise of `clause`.
pub fn check_outputs(_job: &Job<'_>, _clause: ConstId) -> Checked {
    unimplemented!()
}
