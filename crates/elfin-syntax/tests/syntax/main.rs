//! Tests of the parser, through its public interface.

mod declarations;
mod errors;
mod lexer;
mod parsed;
mod properties;
mod terms;
