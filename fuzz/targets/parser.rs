//! Every token is in one declaration, and every term parses or gets an error within its
//! declaration, whatever the fixities are.

#![no_main]

use bumpalo::Bump;
use elfin_syntax::{Assoc, FileId, Fixity, Interner, Symbol, parse_module};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    elfin_fuzz::mutate(data, size, max_size, seed)
});

fn fixity(symbol: Symbol) -> Fixity {
    let precedence = symbol.index() % 3;
    match symbol.index() % 17 {
        3 => Fixity::Infix(Assoc::Left, precedence),
        5 => Fixity::Infix(Assoc::Right, precedence),
        7 => Fixity::Infix(Assoc::None, precedence),
        9 => Fixity::Prefix(precedence),
        11 => Fixity::Postfix(precedence),
        _ => Fixity::Nonfix,
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, arena) = (String::from_utf8_lossy(bytes), Bump::new());
    let module = parse_module(FileId(0), &text, &Interner::new());
    let tokens = module.declarations.iter().flat_map(|it| module.tokens_in(it.span));
    assert!(tokens.map(|it| it.start).eq(module.tokens.iter().map(|it| it.start)));
    for declaration in &module.declarations {
        for term in declaration.kind.terms() {
            let span = match module.parse_term(term, &fixity, &arena) {
                Ok(term) => term.span,
                Err(error) => error.labels[0].span,
            };
            assert!(declaration.span.start <= span.start && span.end <= declaration.span.end);
        }
    }
});
