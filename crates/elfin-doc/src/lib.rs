//! A development as a site, or as inference rules for LaTeX. **Internal**: run `elfin doc`.
//!
//! It opens no file: it is given a checked development, and returns text.
//!
//! - `catalog`: the families, each with its clauses, its status and the lemmas that it calls.
//! - `rule`: a clause as premises and a conclusion, for either format to draw.
//! - `latex`: those rules for the package `mathpartir`.
//! - `site`: the pages, their style and their script.
//!
//! ```
//! use elfin_doc::{Catalog, latex};
//! use elfin_driver::{Options, Platform, Session, Store, source};
//!
//! let store = Store::default();
//! let mut session = Session::new(&store, Options::default(), Platform::bare(1 << 20));
//! let text = "nat : type.  z : nat.  even : nat -> type.  even/z : even z.";
//! let findings = session.check(&[source("even.elf", text)]);
//! let rules = latex(&Catalog::new(session.database(), &findings), &[], false).unwrap();
//! assert!(rules.contains(r"\lfconst{even}\ \lfconst{z}"));
//! ```

mod catalog;
mod latex;
mod rule;
mod site;

pub use catalog::Catalog;
pub use latex::{UnknownFamily, latex, tex_text};
pub use site::{File, INDEX, first_line, site};
