//! What can be wrong with a premise or the head of a clause, and how that is said. Terms are text
//! by now, since the solver that they lived in is gone.

use elfin_elab::Scope;
use elfin_kernel::ConstId;
use elfin_syntax::{Diagnostic, Relation, Span};

use super::{Needed, Place, Stricter, describe_argument, describe_clause};

/// How many blocks or facts a message lists.
const LISTED: usize = 8;

pub enum Problem {
    Undeclared(Needed, ConstId),
    DefinedFamily(ConstId),
    IllModed {
        /// `None` for one that the author did not name.
        variable: Option<String>,
        /// Whether it is ground, and fails only to be unique.
        is_ground: bool,
        flow: Flow,
        family: ConstId,
        /// The number of the argument, from 0, unless it is implicit.
        explicit: Option<usize>,
    },
    OutsideWorlds(Stray),
    /// A block of the caller's worlds does not fit the callee's.
    NotSubsumed(ConstId, Stray),
    NoDecrease(ConstId, Inequality),
    NoReduction(ConstId, Inequality),
    /// A hypothesis calls a family whose termination rests on that of the hypothesis's own.
    CallsBack {
        assumed: ConstId,
        callee: ConstId,
    },
    /// A `%clause` calls a family whose termination was claimed after that of its own.
    CallsLater(ConstId),
    /// A variable gets no value, and no term of its type was found.
    NoInhabitant {
        variable: String,
        classifier: String,
    },
    /// A proof may rest on an assumption of this family that search does not use.
    UnusedAssumption(ConstId),
    /// A `%clause` may leave a derivation of this unique family unknown.
    UnknownDerivation(ConstId),
    /// A problem that Twelf may not have, by this rule.
    Stricter(Stricter, Box<Problem>),
}

/// Where a variable had to be ground.
#[derive(Clone, Copy)]
pub enum Flow {
    /// In an input of a premise.
    Input,
    /// In an output of a head.
    Output,
}

/// The part of a context that no block accounts for.
pub struct Stray {
    pub callee: ConstId,
    pub assumptions: String,
    /// The blocks of the callee, with their parameters.
    pub tried: Vec<(ConstId, String)>,
}

/// A comparison that could not be shown, and those that were known.
pub struct Inequality {
    pub wanted: (String, Relation, String),
    pub known: Vec<(String, Relation, String)>,
}

impl Problem {
    /// The same problem, with a note on `rule` if that had a part in it.
    pub fn under(self, rule: Option<Stricter>) -> Box<Self> {
        Box::new(match rule {
            Some(rule) => Self::Stricter(rule, Box::new(self)),
            None => self,
        })
    }

    pub(super) fn explain(self, scope: Scope<'_>, place: Place, directive: Span) -> Diagnostic {
        let name = |id| scope.name(id);
        let (clause, here) = (describe_clause(scope, place.declaration), place.span);
        let (diagnostic, claim) = match self {
            Self::Undeclared(needed, family) => {
                let label = format!("{clause} uses it here");
                (
                    needed.lacked_by(name(family)).with_label(here, label),
                    "needed for this directive",
                )
            }
            Self::DefinedFamily(definition) => {
                (defined_family(scope, definition, here), "while checking this directive")
            }
            Self::IllModed { variable, is_ground, flow, family, explicit } => {
                let subject =
                    variable.as_ref().map_or("an omitted term".into(), |it| format!("`{it}`"));
                let argument = format!("{} of `{}`", describe_argument(explicit), name(family));
                let (code, property) =
                    if is_ground { ("not-unique", "unique") } else { ("not-ground", "ground") };
                let (role, remedy) = match flow {
                    Flow::Input => ("an input", "an earlier premise"),
                    Flow::Output => ("an output", "a premise"),
                };
                let source = if is_ground { "a unique output" } else { "an output" };
                let diagnostic = Diagnostic::error(
                    code,
                    format!("{subject} may not be {property} in {clause}"),
                )
                .with_label(here, format!("it occurs in {argument}, which is {role}"))
                .with_note(format!(
                    "it must occur strictly in an input of the head, or in {source} of {remedy}"
                ));
                (diagnostic, "the modes are declared here")
            }
            Self::OutsideWorlds(stray) => {
                let message = format!("{clause} calls `{}` outside its worlds", name(stray.callee));
                let label = format!("no block matches `{}`", stray.assumptions);
                let diagnostic =
                    Diagnostic::error("world-violation", message).with_label(here, label);
                (stray.list_blocks(scope, diagnostic), "while checking these worlds")
            }
            Self::NotSubsumed(block, stray) => {
                let (callee, theirs) = (name(stray.callee), name(block));
                let message = format!("the worlds of `{callee}` do not allow the block `{theirs}`");
                let diagnostic = Diagnostic::error("world-subsumption", message)
                    .with_label(here, format!("{clause} calls it here"))
                    .with_note(format!("in `{theirs}`, no block matches `{}`", stray.assumptions));
                (stray.list_blocks(scope, diagnostic), "these worlds have that block")
            }
            Self::NoDecrease(callee, inequality) => {
                let message =
                    format!("the call to `{}` in {clause} may not terminate", name(callee));
                (inequality.explain("not-decreasing", message, here), "the order is declared here")
            }
            Self::NoReduction(family, inequality) => {
                let message = format!("{clause} may break the `%reduces` of `{}`", name(family));
                (inequality.explain("not-reducing", message, here), "while checking this directive")
            }
            Self::CallsBack { assumed, callee } => {
                let (assumed, callee) = (name(assumed), name(callee));
                let message = format!("the call to `{callee}` in {clause} may not terminate");
                let diagnostic = Diagnostic::error("not-decreasing", message)
                    .with_label(
                        here,
                        format!("a clause for `{assumed}` that calls `{callee}` is assumed here"),
                    )
                    .with_note("list both families in one directive");
                (diagnostic, "while checking this directive")
            }
            Self::CallsLater(callee) => {
                let callee = name(callee);
                let message = format!("the call to `{callee}` in {clause} may not terminate");
                let label = format!("`{callee}` is claimed to terminate only later");
                let diagnostic = Diagnostic::error("not-decreasing", message);
                (diagnostic.with_label(here, label), "the order is declared here")
            }
            Self::NoInhabitant { variable, classifier } => {
                let message = format!("not verified: `{variable}` gets no value in {clause}");
                let diagnostic = Diagnostic::unverified("no-inhabitant", message)
                    .with_label(here, format!("no term of type `{classifier}` was found for it"))
                    .with_note(format!(
                        "a derivation needs one: write it in place of `{variable}`, or get it \
                         from an input or a premise"
                    ));
                (Stricter::Inhabitant.note(diagnostic), "claimed total here")
            }
            Self::UnusedAssumption(family) => {
                let family = name(family);
                let message = format!("a query that uses {clause} may find no answer");
                let label = format!("something depends on this premise's assumption of `{family}`");
                let diagnostic = Diagnostic::warning("search-differs", message)
                    .with_label(here, label)
                    .with_note("search does not use such an assumption, though a derivation may");
                (diagnostic, "this holds of derivations")
            }
            Self::UnknownDerivation(family) => {
                let message = format!("a query that uses {clause} may have answers that differ");
                let label = format!("this derivation of `{}` may get no value", name(family));
                let diagnostic = Diagnostic::warning("search-differs", message)
                    .with_label(here, label)
                    .with_note("search then gives an answer for which there may be no derivation");
                (diagnostic, "this holds of derivations")
            }
            Self::Stricter(rule, problem) => {
                return rule.note(problem.explain(scope, place, directive));
            }
        };
        diagnostic.with_label(directive, claim)
    }
}

pub(super) fn defined_family(scope: Scope<'_>, definition: ConstId, span: Span) -> Diagnostic {
    let message = format!("`{}` is a defined type family", scope.name(definition));
    Diagnostic::error("defined-family", message)
        .with_label(span, "this depends on it, or on what it stands for")
        .with_label(scope.names[definition].span, "write `%abbrev` before this")
}

impl Stray {
    fn list_blocks(self, scope: Scope<'_>, mut diagnostic: Diagnostic) -> Diagnostic {
        let callee = scope.name(self.callee);
        let tried = |(block, parameters): &(_, String)| {
            format!("tried `{}`: {parameters}", scope.name(*block))
        };
        diagnostic.notes.extend(self.tried.iter().take(LISTED).map(tried));
        match self.tried.len() {
            0 => diagnostic.with_note(format!("the worlds of `{callee}` have no block")),
            1..=LISTED => diagnostic,
            count => diagnostic.with_note(format!("tried {} more blocks", count - LISTED)),
        }
    }
}

impl Inequality {
    fn explain(self, code: &'static str, message: String, span: Span) -> Diagnostic {
        let show = |(small, relation, large): &(String, Relation, String)| match relation {
            Relation::Less => format!("`{small} < {large}`"),
            Relation::LessOrEqual => format!("`{small} <= {large}`"),
            Relation::Equal => format!("`{small} = {large}`"),
        };
        let label = match self.wanted.0.as_str() {
            empty @ ("{}" | "[]") if code == "not-decreasing" => {
                format!("the order `{empty}` allows no recursion")
            }
            _ => format!("cannot show {}", show(&self.wanted)),
        };
        let mut diagnostic = Diagnostic::error(code, message).with_label(span, label);
        let known = self.known.iter().rev().take(LISTED).rev();
        diagnostic.notes.extend(known.map(|it| format!("known from `%reduces`: {}", show(it))));
        diagnostic
    }
}
