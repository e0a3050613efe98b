//! Gathers the book's pages of error codes into one text, for `elfin explain`.
//!
//! `errors` is a symbolic link into the book, which `cargo package` follows. A checkout without
//! links has a file in its place, whose text is the path.

use std::path::PathBuf;
use std::{env, fs, io};

/// In the order of the book. Its table of contents is not in the package, so a test compares them.
const PAGES: [&str; 12] = [
    "types",
    "syntax",
    "meta",
    "coverage",
    "prover",
    "lints",
    "search",
    "domains",
    "loading",
    "unverified",
    "unify",
    "nominal",
];

fn main() -> io::Result<()> {
    let folder = PathBuf::from(fs::read_to_string("errors").unwrap_or_else(|_| "errors".into()));
    println!("cargo::rerun-if-changed={}", folder.display());
    let pages = PAGES.map(|name| folder.join(name).with_extension("md"));
    let texts = pages.iter().map(fs::read_to_string).collect::<io::Result<Vec<_>>>()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("errors.md"), texts.join("\n"))
}
