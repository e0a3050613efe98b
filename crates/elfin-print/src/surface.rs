//! Surface terms, and the documents that they make.
//!
//! A surface term is a concrete syntax tree: its text, and a node for each subterm that says which
//! bytes it covers. The nodes lie in one array, each before its parts, so no depth of term can
//! overflow the stack here. A format that draws structure, such as an inference rule, walks the
//! [`Subterm`]s. One that only colours and links names reads the [`Token`]s.

use std::ops::Range;

use elfin_kernel::{ConstId, Head};
use elfin_syntax::Fixity;

/// The outermost constructor of a surface term. Each says what its parts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `type`
    Type,
    /// The name of a constant.
    Constant(ConstId),
    /// A number, a string or an axiom of a constraint domain.
    Literal,
    /// The name of a variable, where it is bound.
    Binding,
    /// A variable that this term binds, or that [`crate::Printer::enter_implicit`] has opened.
    Bound,
    /// A hole, a free variable or a parameter.
    Unknown(Head),
    /// What did not fit in the width. Its text ends in `…`.
    Elided,
    /// `M N₁ … Nₙ`: the function, and each argument that is shown.
    Application,
    /// An operator and its operands, in the order in which they are written.
    Operation(Fixity),
    /// `A -> B`: the domain and the codomain.
    Arrow,
    /// `{x:A} B`: the binding, the domain and the body.
    Pi,
    /// `[x:A] M`: the binding, the domain if it is shown, and the body.
    Lambda,
}

/// A term as an author would write it.
#[derive(Clone, Debug)]
pub struct Surface {
    text: String,
    /// Never empty.
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    form: Form,
    /// Without any parentheses around the whole.
    bytes: Range<usize>,
    /// The number of nodes below this one, which follow it.
    descendants: usize,
}

/// A part of a [`Surface`].
#[derive(Clone, Copy, Debug)]
pub struct Subterm<'s> {
    /// The text of the whole surface term.
    text: &'s str,
    /// Its own node, and then those below it.
    nodes: &'s [Node],
}

/// A piece of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'s> {
    /// What it is, or `None` for the brackets, colons, arrows and spaces between subterms.
    pub form: Option<Form>,
    /// As in a source file. A format with special characters must escape it.
    pub text: &'s str,
}

impl<'s> Token<'s> {
    /// What stands between subterms.
    pub fn punctuation(text: &'s str) -> Self {
        Self { form: None, text }
    }

    /// The name of a variable, where it is bound.
    pub fn binding(text: &'s str) -> Self {
        Self { form: Some(Form::Binding), text }
    }
}

impl Surface {
    /// The whole term.
    pub fn root(&self) -> Subterm<'_> {
        Subterm { text: &self.text, nodes: &self.nodes }
    }
}

impl<'s> Subterm<'s> {
    /// The outermost constructor.
    pub fn form(self) -> Form {
        self.nodes[0].form
    }

    /// The plain text, without any parentheses around the whole.
    pub fn text(self) -> &'s str {
        &self.text[self.nodes[0].bytes.clone()]
    }

    /// The immediate parts, from the left.
    pub fn parts(self) -> impl Iterator<Item = Subterm<'s>> {
        let mut rest = &self.nodes[1..];
        std::iter::from_fn(move || {
            let nodes = rest.split_off(..=rest.first()?.descendants)?;
            Some(Self { nodes, ..self })
        })
    }

    /// The document: tokens whose texts, one after another, are [`Self::text`].
    pub fn tokens(self) -> Vec<Token<'s>> {
        let (mut tokens, Range { start: mut at, end }) = (Vec::new(), self.nodes[0].bytes.clone());
        for leaf in self.nodes.iter().filter(|node| node.descendants == 0) {
            tokens.push(Token { form: None, text: &self.text[at..leaf.bytes.start] });
            tokens.push(Token { form: Some(leaf.form), text: &self.text[leaf.bytes.clone()] });
            at = leaf.bytes.end;
        }
        tokens.push(Token { form: None, text: &self.text[at..end] });
        tokens.retain(|token| !token.text.is_empty());
        tokens
    }
}

/// The nodes of a text that is still being written.
#[derive(Default)]
pub(crate) struct Outline(Vec<Node>);

impl Outline {
    /// Starts a subterm at the offset `start`, and returns its number.
    pub fn enter(&mut self, form: Form, start: usize) -> usize {
        self.0.push(Node { form, bytes: start..start, descendants: 0 });
        self.0.len() - 1
    }

    /// Ends the subterm `node` at the offset `end`.
    pub fn leave(&mut self, node: usize, end: usize) {
        self.0[node].descendants = self.0.len() - node - 1;
        self.0[node].bytes.end = end;
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The finished term. A text that was cut short has no nodes, and is elided as a whole.
    pub fn over(mut self, text: String) -> Surface {
        if self.0.is_empty() {
            self.0.push(Node { form: Form::Elided, bytes: 0..text.len(), descendants: 0 });
        }
        Surface { text, nodes: self.0 }
    }
}
