//! A clause that the author has begun, as text with places to fill.

use std::ops::Range;

use elfin_kernel::{Binder, Hole};
use elfin_syntax::DeclarationId;

use crate::terms::Variable;

/// The text of a clause, and the places in it that are to be filled.
pub struct Template<'a> {
    pub position: DeclarationId,
    /// From its name through its dot.
    pub text: &'a str,
    /// Where its type starts in that.
    pub start: usize,
    /// The variables that have names.
    pub names: Vec<(Variable, String)>,
    /// Every name in the text.
    pub words: Vec<&'a str>,
    pub slots: Vec<Slot>,
    /// Where new premises can go, and how. There is none if the clause has no room for any.
    pub joints: Vec<Joint>,
    /// Whether no goal is left once these are filled.
    pub is_last: bool,
}

/// A variable that is to get a value.
pub struct Slot {
    pub hole: Hole,
    /// Its name, unless it is a `_`.
    pub name: Option<String>,
    /// Where it is written.
    pub places: Vec<Range<usize>>,
    /// For a `_`: the bound variables around it, which the hole takes as its first arguments.
    pub scope: Vec<Binder>,
}

/// A place for new premises, each of which goes between two pieces of text.
pub struct Joint {
    pub offset: usize,
    pub before: String,
    pub after: String,
    /// Whether the last to run comes first, as with `->`.
    pub is_reversed: bool,
}
