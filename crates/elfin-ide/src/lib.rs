//! What an editor asks about a development, answered as plain data. **Internal**: run `elfin lsp`.
//!
//! Like the driver, it opens no file, starts no thread and reads no clock. It knows no protocol
//! either: places are byte offsets, and the caller turns them into lines and columns.
//!
//! An [`Analysis`] is given the texts after each edit, and checks them in steps that the caller
//! asks for. Each question is a function of a [`File`]. There is no index to keep up to date: names
//! and types come from reading the declarations in question again.
//!
//! ```
//! use elfin_ide::{Analysis, FileId, Options, Platform, Stage, hover, source};
//!
//! let text = "nat : type.  s : nat -> nat.";
//! let mut analysis = Analysis::new(Options::default(), Platform::bare(1 << 20));
//! analysis.set_sources(&[source("nat.elf", text)]);
//! while !analysis.has_reached(Stage::Typed, 1) {
//!     analysis.step(Stage::Typed, 1);
//! }
//! let shown = hover(analysis.file(FileId(0)), text.rfind("nat").unwrap()).unwrap();
//! assert_eq!(shown.text, "nat : type");
//! ```

mod actions;
mod analysis;
mod calls;
mod clause;
mod completion;
mod draft;
mod family;
mod file;
mod fixes;
mod highlight;
mod hints;
mod hover;
mod lemmas;
mod names;
mod outline;
mod proving;
mod references;
mod rename;
mod signature;
mod symbols;
mod types;

pub use actions::{Action, Obstacle, Refusal, Steps, steps};
pub use analysis::Analysis;
pub use calls::{Calls, callees, callers, family_at};
pub use completion::{Completion, CompletionKind, Completions, complete};
pub use elfin_driver::{
    Allowance, Limits, Location, Options, Platform, ProofStatus, Source, Stage, source,
};
pub use elfin_syntax::{Diagnostic, FileId, Severity, Span};
pub use file::File;
pub use fixes::{Fix, fix};
pub use highlight::{Highlight, HighlightKind, highlight};
pub use hints::{Hint, HintKind, hints};
pub use hover::{Hover, hover};
pub use lemmas::Filling;
pub use outline::{Fold, OutlineItem, folds, outline, summary};
pub use proving::{ProofOutcome, ProofTask, proof_tasks};
pub use references::{Reference, definition, references};
pub use rename::{RenameError, prepare_rename, rename};
pub use signature::{Signature, signature_help};
pub use symbols::{Category, Symbol, search_symbols};
