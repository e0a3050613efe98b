//! Pieces of text that know when they need parentheses.

/// The most bytes in one term.
const LONGEST: usize = 20_000;

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tightness {
    /// It starts with a binder, or has an arrow.
    Binder,
    Operation,
    Application,
    Atom,
}

pub struct Phrase(pub String, pub Tightness);

impl Phrase {
    pub fn blank() -> Self {
        Self("_".into(), Tightness::Atom)
    }

    /// The text, in parentheses unless it binds at least as tightly as `needed`.
    pub fn at(self, needed: Tightness) -> String {
        if self.1 >= needed { self.0 } else { format!("({})", self.0) }
    }
}

/// `function args`, unless that is too long.
pub fn applied(function: Phrase, args: Vec<Phrase>) -> Option<Phrase> {
    if args.is_empty() {
        return Some(function);
    }
    let args = args.into_iter().map(|it| it.at(Tightness::Atom));
    let text = args.fold(function.at(Tightness::Atom), |text, arg| text + " " + &arg);
    (text.len() <= LONGEST).then_some(Phrase(text, Tightness::Application))
}
