//! Tests of the parser, through its public interface.

mod comments;
mod declarations;
mod errors;
mod lexer;
mod parsed;
mod properties;
mod terms;
