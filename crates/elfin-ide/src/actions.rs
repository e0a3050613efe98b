//! The steps of a proof that an editor can take for its author.
//!
//! - `start` gives a theorem its first clauses, `split` replaces a clause by its cases, and `claim`
//!   adds `%worlds` and `%total`.
//! - `notation` writes the terms of a case, and `substitute` puts them into the author's own text.
//! - `trial` reads each new clause back. Text that would not check is never offered, and
//!   `obstacle` says why.

mod claim;
mod notation;
mod obstacle;
mod split;
mod start;
mod substitute;
mod trial;

use std::ops::Range;

use elfin_elab::Source;
use elfin_explain::CaseNames;
use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{DeclarationId, DeclarationKind, Span};
use elfin_totality::{Limits, Statement, Tables};
use elfin_unify::PiDomains;

pub use self::obstacle::Obstacle;
use crate::file::{File, touches};

/// An edit to the file that was asked about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// What it does, for a menu.
    pub title: String,
    /// What it replaces.
    pub bytes: Range<usize>,
    /// What it puts there.
    pub text: String,
}

/// A split or a start that cannot be made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// What it would do, for a menu.
    pub title: String,
    /// Why it cannot.
    pub obstacle: Obstacle,
}

/// What can be done at one place, and what cannot.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    /// The edits to choose from.
    pub actions: Vec<Action>,
    /// The others that the author might expect there.
    pub refusals: Vec<Refusal>,
}

/// The steps at the start of a selection that lies within one declaration. Requires the file to be
/// verified.
pub fn steps(file: File<'_>, selection: Range<usize>) -> Steps {
    let (database, cursor) = (file.database, selection.start);
    let Some(position) = file.position_at(cursor) else { return Steps::default() };
    let is_within = touches(database.declaration(position).1.span, selection.end);
    let Some(family) = family_at(file, position, cursor).filter(|_| is_within) else {
        return Steps::default();
    };
    let tables = &file.session.verified_tables(database.positions(file.id).end);
    let Some(proof) = Proof::new(file, tables, family) else { return Steps::default() };
    let mut steps = Steps::default();
    for step in split::split(proof, position, cursor).into_iter().chain(start::start(proof)) {
        match step {
            Ok(action) => steps.actions.push(action),
            Err(refusal) => steps.refusals.push(refusal),
        }
    }
    steps.actions.extend(claim::claim(proof));
    steps
}

/// The family that a declaration declares, or is a clause of, or is a directive about.
pub(crate) fn family_at(file: File<'_>, position: DeclarationId, cursor: usize) -> Option<ConstId> {
    use DeclarationKind::{Constant, Mode, Terminates, Theorem, Total, Worlds};
    let (scope, (module, declaration)) =
        (file.database.scope(position), file.database.declaration(position));
    let family = |id| Some(scope.signature.get(id)?.family);
    match declaration.kind {
        Constant { .. } | Theorem(_) => family(file.database.first_constant(position)),
        Mode(_) | Worlds(_) | Terminates(_) | Total(_) => {
            let is_family =
                |&id: &_| scope.signature.get(id).is_some_and(|it| it.sort == Sort::Family);
            let under = file.name_at(cursor).map(|it| it.1.name.symbol);
            let names = under.into_iter().chain(module.symbols(declaration));
            family(names.filter_map(|it| scope.lookup(it)).find(is_family)?)
        }
        _ => None,
    }
}

/// A family with modes, and the development as far as the end of the file.
#[derive(Clone, Copy)]
struct Proof<'a> {
    file: File<'a>,
    tables: &'a Tables<'a>,
    family: ConstId,
    /// Its `%total`, or else its last clause or directive.
    end: DeclarationId,
}

impl<'a> Proof<'a> {
    fn new(file: File<'a>, tables: &'a Tables<'a>, family: ConstId) -> Option<Self> {
        tables.claims(family).find(|it| matches!(it.1.statement, Statement::Modes(_)))?;
        Some(Self { file, tables, family, end: tables.end_of_proof(family)? })
    }

    fn limits(self) -> Limits {
        let database = self.file.database;
        database.meta_limits()
    }

    /// The place of a declaration, if it is in this file.
    fn span(self, position: DeclarationId) -> Option<Span> {
        Some(self.file.database.declaration(position).1.span).filter(|it| it.file == self.file.id)
    }

    /// The names that the missing cases of `family` would have.
    fn names(self, family: ConstId) -> CaseNames<'a> {
        let database = self.file.database;
        let scope = database.scope(self.tables.end_of_proof(family).unwrap_or(self.end));
        CaseNames::new(Source { scope, declarations: database }, scope, family)
    }

    /// What the `%mode` or else the kind of `family` calls the argument at `index`, the implicit ones
    /// counted, if that can be the name of a free variable.
    fn argument_name(self, family: ConstId, index: usize) -> Option<String> {
        let scope = self.file.database.scope(self.end);
        let (constant, names) = (&scope.signature[family], self.names(family));
        let (binder, _) = PiDomains::new(scope.signature, constant.classifier).nth(index)?;
        let name = names.argument(index.checked_sub(constant.implicit as usize)?);
        let name = name.or(scope.binder_name(binder)).filter(|it| notation::is_variable_name(it));
        name.map(String::from)
    }

    /// The line ending of the file, and the indentation of the line on which `span` starts.
    fn line_break(self, span: Span) -> String {
        crate::fixes::line_break(&self.file.database.locate(span))
    }

    /// The action that puts `lines` after the declaration at `span`, with an empty line before them
    /// if they are `set_apart`. A comment on the declaration's last line stays there.
    fn insert_after(self, span: Span, set_apart: bool, title: String, lines: &[String]) -> Action {
        let (text, end) = (self.file.text(), span.end as usize);
        let rest = text[end..].split(['\r', '\n']).next().unwrap_or_default();
        let is_last = ["% ", "%%", "%\t"].iter().any(|it| rest.trim_start().starts_with(it))
            || rest.trim().is_empty();
        let (at, line_break) =
            (if is_last { end + rest.len() } else { end }, self.line_break(span));
        let empty = if set_apart { line_break.trim_end_matches([' ', '\t']) } else { "" };
        let after = if is_last { "" } else { &line_break };
        let text = format!("{empty}{line_break}{}{after}", lines.join(&line_break));
        Action { title, bytes: at..at, text }
    }
}
