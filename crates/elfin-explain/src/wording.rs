//! What is at hand while one fault is put into words.

use elfin_elab::Source;
use elfin_kernel::ConstId;
use elfin_print::{Printer, Scope, Style};
use elfin_syntax::Span;
use elfin_unify::Solver;

/// The style of the terms in a message.
pub const MESSAGE: Style = Style { mark_holes: false, ..Style::BRIEF };

/// The development as the declaration at fault sees it.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub source: Source<'a>,
    pub scope: Scope<'a>,
    /// The directive that asked for the check.
    pub directive: Span,
}

impl<'a> Wording<'a> {
    /// The source name of a constant or a block.
    pub fn name(&self, id: ConstId) -> &'a str {
        self.scope.name(id)
    }

    pub fn is_block(&self, id: ConstId) -> bool {
        self.scope.names[id].is_block
    }

    /// A printer for the terms of a message.
    pub fn printer<'p>(&self, context: &'p Solver<'a>) -> Printer<'p, 'a> {
        Printer::new(self.scope, context, MESSAGE)
    }
}

/// The names in a printed term.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| it.is_whitespace() || "()[]{}:.".contains(it))
}
