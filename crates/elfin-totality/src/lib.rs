//! The meta-level checks of elfin. **Internal**: use the crate `elfin`.

// Until the directives call coverage.
#![allow(dead_code)]

mod coverage;
mod job;
mod tables;
