//! What a check hands back, and the log in which the phases gather it.

use std::time::Duration;

use elfin_elab::Failure;
use elfin_syntax::{DeclarationId, DeclarationKind, Diagnostic, Severity, Span};
use elfin_totality::{Standing, Status};

use crate::database::Database;
use crate::search::TraceStep;
use crate::source::Location;

/// All that a check found, as plain data.
#[derive(Default)]
pub struct Findings {
    /// In the order of the declarations that they are about. The verdict follows from these, unless
    /// the check was cancelled.
    pub diagnostics: Vec<Diagnostic>,
    /// The position of the first declaration that is wrong or was not verified.
    pub first_failure: Option<DeclarationId>,
    /// Whether work was dropped, which leaves no diagnostic.
    pub was_cancelled: bool,
    /// How many constants entered the signature.
    pub constants: usize,
    /// In source order, if the options ask for certificates.
    pub theorems: Vec<Theorem>,
    /// The same theorems as terms and positions, if the options ask for statements.
    pub standings: Vec<Standing>,
    /// What `allow_unsafe` let through, in source order, each described in one line.
    pub assumptions: Vec<(Span, String)>,
    /// In source order, if the options ask for them.
    pub elaborated: Vec<Constant>,
    /// Each answer with its query, in source order, if the options ask for them.
    pub answers: Vec<(Span, String)>,
    /// Each traced step, with its query and the number of answers before it, in source order.
    pub trace: Vec<(Span, usize, TraceStep)>,
    /// Wall-clock times. Phases of the same name are added up.
    pub phases: Vec<Phase>,
    /// Declarations with their names and times, in any order, if the options ask for them. The
    /// report keeps the slowest.
    pub declaration_times: Vec<(Span, String, Duration)>,
}

/// What the phases have found so far.
#[derive(Default)]
pub(crate) struct Log {
    /// What went wrong, with its position, in any order between positions.
    pub failures: Vec<(DeclarationId, Failure)>,
    /// All but the diagnostics.
    pub found: Findings,
}

impl Log {
    /// Whether something has been reported as an error, or as unverified.
    pub fn has_failed(&self) -> bool {
        self.failures.iter().any(|it| it.1.severity().is_some_and(|it| it <= Severity::Unverified))
    }

    /// Keeps the time that the declaration at a position took, if it was timed.
    pub fn record_time(
        &mut self,
        database: &Database<'_>,
        position: DeclarationId,
        time: Option<Duration>,
    ) {
        let Some(time) = time else { return };
        let (_, declaration) = database.declaration(position);
        let name = match (&declaration.kind, declaration.kind.directive()) {
            (DeclarationKind::Definition(_), _) | (_, None) => {
                database.scope(position).name(database.first_constant(position))
            }
            (_, Some(directive)) => directive.keyword(),
        };
        self.found.declaration_times.push((declaration.span, name.to_owned(), time));
    }
}

/// The time that one step of a check took.
#[derive(Clone, Debug)]
pub struct Phase {
    /// What it does, in a word or two.
    pub name: &'static str,
    /// Whether its work is spread over the threads.
    pub is_parallel: bool,
    /// Its wall-clock time.
    pub duration: Duration,
}

impl Phase {
    /// A step that runs on one thread.
    pub fn sequential(name: &'static str, duration: Duration) -> Self {
        Self { name, is_parallel: false, duration }
    }

    /// A step that is spread over the threads.
    pub fn parallel(name: &'static str, duration: Duration) -> Self {
        Self { name, is_parallel: true, duration }
    }
}

/// A constant after reconstruction, printed with all implicit arguments and omitted types.
#[derive(Clone, Debug)]
pub struct Constant {
    pub(crate) location: Location,
    pub(crate) name: String,
    pub(crate) implicit: usize,
    pub(crate) classifier: String,
    pub(crate) definition: Option<String>,
    pub(crate) declaration: String,
}

impl Constant {
    /// The declaration or directive that made it.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Its name in the source, or `_` if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of quantifiers that reconstruction added.
    pub fn implicit(&self) -> usize {
        self.implicit
    }

    /// Its type or kind.
    pub fn classifier(&self) -> &str {
        &self.classifier
    }

    /// What it stands for, if it is a definition or an abbreviation.
    pub fn definition(&self) -> Option<&str> {
        self.definition.as_deref()
    }

    /// Its part of the explicit signature, without a final newline. A shadowed or anonymous
    /// constant has a fresh name there. Any `%use` since the constant before it comes first.
    pub fn declaration(&self) -> &str {
        &self.declaration
    }
}

/// A family that a `%total`, a `%prove` or an `%establish` claims.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub(crate) location: Location,
    pub(crate) name: String,
    pub(crate) status: Status,
    pub(crate) statement: String,
    pub(crate) rests_on: Vec<Location>,
    pub(crate) proof: Vec<String>,
}

impl Theorem {
    /// The directive that claims it. A family that is claimed twice is two theorems.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The name of the family.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How far it can be believed.
    pub fn status(&self) -> Status {
        self.status
    }

    /// What it says, in words: for all inputs, there are outputs. It is empty unless the options
    /// ask for statements, and for a family that lacks its `%mode` or its `%worlds`.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// The declarations that make it assumed or open, in source order.
    pub fn rests_on(&self) -> &[Location] {
        &self.rests_on
    }

    /// For a `%prove` or an `%establish`, the clauses and the helper lemmas that were found.
    pub fn proof(&self) -> &[String] {
        &self.proof
    }
}
