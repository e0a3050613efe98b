//! What the WebAssembly module exports.

use std::cell::RefCell;
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

use crate::Checker;

#[wasm_bindgen]
extern "C" {
    /// In milliseconds.
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

thread_local! {
    static CHECKER: RefCell<Checker> = Checker::new(|| Duration::from_millis(now() as u64)).into();
}

/// A panic becomes an exception with its message. After that, the module must not be used again.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

#[wasm_bindgen]
pub fn answer(request: &str) -> Result<String, String> {
    CHECKER.with_borrow_mut(|checker| checker.answer(request))
}
