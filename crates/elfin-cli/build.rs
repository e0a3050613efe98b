//! Gathers the book's pages of error codes into one text, for `elfin explain`.
//!
//! `errors` is a symbolic link into the book, which `cargo package` follows. A checkout without
//! links has a file in its place, whose text is the path.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(fs::read_to_string("errors").unwrap_or_else(|_| "errors".into()));
    println!("cargo::rerun-if-changed={}", folder.display());
    let pages = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut pages = pages.collect::<io::Result<Vec<_>>>()?;
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    let texts = pages.iter().map(fs::read_to_string).collect::<io::Result<Vec<_>>>()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("errors.md"), texts.join("\n"))
}
