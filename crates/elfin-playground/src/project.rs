//! The texts that a request is about, and the limits that a browser can afford for them.

use elfin_driver::{Options, Platform, Source, source};
use serde::Deserialize;

/// The stack that a task may use. This counts the stack in the module's memory, and beside it each
/// call takes some of the browser's own, which is small and cannot be measured. With this budget,
/// the checker's limit usually comes first, and its message has a place.
const STACK_BYTES: usize = 256 << 10;

/// Files that are checked in order, as those of a `.cfg` are.
#[derive(Deserialize)]
pub struct Project {
    files: Vec<File>,
    #[serde(rename = "unsafe")]
    pub allow_unsafe: bool,
}

#[derive(Deserialize)]
struct File {
    name: String,
    text: String,
}

impl Project {
    pub fn sources(&self) -> Vec<Source> {
        self.files.iter().map(|it| source(&it.name, &*it.text)).collect()
    }

    /// The limits are lower than the command line's, so that each is reached within seconds.
    pub fn options(&self) -> Options {
        let mut options = Options { allow_unsafe: self.allow_unsafe, ..Options::default() };
        options.limits.steps = 5_000_000;
        options.limits.size = 100_000;
        options.limits.search_steps = 10_000_000;
        options.limits.search_memory = 128 << 20;
        options
    }
}

pub fn platform() -> Platform {
    Platform::bare(STACK_BYTES)
}
