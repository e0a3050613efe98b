//! What the driver hands back: plain data, with spans where a [`Report`](crate::Report) has
//! locations.

use std::time::Duration;

use elfin_syntax::{Diagnostic, Span};

use crate::{Constant, Phase};

#[derive(Default)]
pub(crate) struct Findings {
    /// In the order of the declarations that they are about. The verdict follows from these, unless
    /// the check was cancelled.
    pub diagnostics: Vec<Diagnostic>,
    /// The position of the first declaration that is wrong or was not verified.
    pub first_failure: Option<u32>,
    /// Whether work was dropped, which leaves no diagnostic.
    pub was_cancelled: bool,
    /// How many constants entered the signature.
    pub constants: usize,
    /// What `allow_unsafe` let through, in source order, each described in one line.
    pub assumptions: Vec<(Span, String)>,
    /// In source order, if the options ask for them.
    pub elaborated: Vec<Constant>,
    /// Each answer with its query, in source order, if the options ask for them.
    pub answers: Vec<(Span, String)>,
    /// The answers to unification problems, in source order, if the options ask for them.
    pub problems: Vec<crate::unify::Answer>,
    /// The translation to Lλ, if the options ask for it.
    pub translation: Option<String>,
    /// Wall-clock times. Phases of the same name are added up.
    pub phases: Vec<Phase>,
    /// Declarations with their names and times, in any order, if the options ask for them. The
    /// report keeps the slowest.
    pub declaration_times: Vec<(Span, String, Duration)>,
}
