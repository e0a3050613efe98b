//! `bindgen MODULE FOLDER` writes a WebAssembly module and its JavaScript bindings to a folder.
//!
//! It stands in for the command `wasm-bindgen`, which is slow to install and must have exactly the
//! version of the library.

use std::env;
use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [module, folder] = &env::args_os().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("checker").remove_name_section(true).web(true)?;
    Ok(bindgen.generate(folder)?)
}
