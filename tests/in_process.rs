//! Checking edited texts as the language server does, without the protocol.

use std::thread;

use elfin_ide::{Analysis, Diagnostic, Options, Platform, Severity, Source, Stage};

const STACK_BYTES: usize = 64 << 20;

/// An analysis of no files, for use [`on_large_stack`].
pub fn analysis() -> Analysis {
    Analysis::new(Options::default(), Platform::bare(STACK_BYTES / 2))
}

pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        builder.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

/// Checks `sources`, and returns all that is worse than a warning.
pub fn faults(analysis: &mut Analysis, sources: &[Source]) -> Vec<Diagnostic> {
    analysis.set_sources(sources);
    while !analysis.has_reached(Stage::Verified, usize::MAX) {
        analysis.step(Stage::Verified, usize::MAX);
    }
    analysis.diagnostics().into_iter().filter(|it| it.severity != Severity::Warning).collect()
}
