//! Where new declarations go.
//!
//! New clauses follow the others. Helper lemmas come before the theorem, as an author would have
//! them, unless they may need something that is declared after its statement.

use std::collections::BTreeMap;

use elfin_kernel::ConstId;
use elfin_prove::unfinished_clauses;
use elfin_syntax::{DeclarationId, DeclarationKind, FileId, Span};
use elfin_totality::{Statement, Tables};

use super::Edit;
use super::draft::{Added, Draft};
use super::layout::{Layout, indent};
use crate::database::Database;

/// Positions and places in the text before any edit.
pub struct Places {
    /// The declaration that helpers stand before.
    pub helpers: DeclarationId,
    /// The first that new clauses may not follow: a directive that freezes the theorem.
    pub clauses: DeclarationId,
    /// New text may use only the names that this declaration sees.
    pub scope: DeclarationId,
    /// For the helpers, and for the clauses.
    seams: [Seam; 2],
    /// Each clause that has goals.
    unfinished: BTreeMap<DeclarationId, Span>,
}

/// A place between two declarations.
struct Seam {
    file: FileId,
    offset: usize,
    line_end: &'static str,
    indent: String,
    /// Whether the line ends there.
    ends_line: bool,
    /// Whether the file starts there.
    is_first: bool,
    is_before_empty_line: bool,
}

impl Places {
    pub fn new(
        database: &Database<'_>,
        tables: &Tables<'_>,
        (claim, families): (DeclarationId, &[ConstId]),
    ) -> Option<Self> {
        use DeclarationKind::{Block, BlockUnion, Constant, Mode, NamePreference, Theorem};
        use Statement::{Freeze, Reduces, Terminates, Total, Worlds};
        let claims = families.iter().flat_map(|&it| tables.claims(it));
        let freezing = claims.filter(|(_, it)| {
            matches!(it.statement, Worlds(_) | Terminates(_) | Reduces(_) | Total(_) | Freeze)
        });
        let clauses = freezing.map(|it| it.0).min()?;
        let (kind, declared) =
            (|it| &database.declaration(it).1.kind, |it| database.names()[it].position);
        let unfinished = unfinished_clauses(tables, claim, families, database.meta_limits());
        let unfinished: BTreeMap<_, _> = unfinished
            .into_iter()
            .map(declared)
            .map(|it| (it, database.declaration(it).1.span))
            .collect();
        let scope = unfinished.keys().next().copied().unwrap_or(clauses).min(clauses);
        let statement = families.iter().copied().map(declared).min()?;
        let is_own = |it: DeclarationId| match kind(it) {
            Constant { .. } | Theorem(_) => database
                .signature()
                .get(database.first_constant(it))
                .is_some_and(|it| families.contains(&it.family)),
            other => matches!(other, Mode(_) | NamePreference(_)),
        };
        let is_block = |&it: &DeclarationId| matches!(kind(it), Block(_) | BlockUnion { .. });
        let helpers = if statement.until(scope).all(is_own) { statement } else { scope };
        // Blocks that stand with the `%worlds` stay there, unless helpers must follow them.
        let blocks = statement.until(clauses).rev().take_while(is_block);
        let seams =
            [helpers, blocks.last().unwrap_or(clauses)].map(|it| Seam::before(database, it));
        Some(Self { helpers, clauses, scope, seams, unfinished })
    }

    /// The positions of the clauses that have goals.
    pub fn unfinished(&self) -> impl Iterator<Item = DeclarationId> {
        self.unfinished.keys().copied()
    }

    /// The edits that put a draft into the text, in order.
    pub fn edits(&self, draft: &Draft, layout: &Layout) -> Vec<Edit> {
        let ([mut helpers, mut clauses], [first, second]) =
            (draft.declarations(layout), &self.seams);
        if !helpers.is_empty() && (first.file, first.offset) >= (second.file, second.offset) {
            clauses.iter_mut().take(1).for_each(|it| it.is_set_apart = true);
            helpers.append(&mut clauses);
        }
        let is_crowded = clauses.is_empty() && !draft.clauses.is_empty();
        let mut edits: Vec<_> = first.insertion(&helpers, !is_crowded).into_iter().collect();
        for (clause, changes) in &draft.fills {
            let Span { file, start, .. } = self.unfinished[clause];
            edits.extend(changes.iter().map(|(bytes, text)| Edit {
                file,
                bytes: start as usize + bytes.start..start as usize + bytes.end,
                text: text.clone(),
            }));
        }
        let (file, offset) = (second.file, second.offset);
        let is_late = |it: &Edit| (it.file, it.bytes.start) > (file, offset);
        let place = edits.iter().position(is_late).unwrap_or(edits.len());
        edits.splice(place..place, second.insertion(&clauses, false));
        edits
    }
}

impl Seam {
    /// The place after the declaration before `position`, and after any comment on its last line.
    fn before(database: &Database<'_>, position: DeclarationId) -> Self {
        let Span { file, start, .. } = database.declaration(position).1.span;
        let text = database.text(file);
        let is_crlf = text.split_once('\n').is_some_and(|it| it.0.ends_with('\r'));
        let line_end = if is_crlf { "\r\n" } else { "\n" };
        let Some(previous) = database.positions(file).start.until(position).next_back() else {
            let (offset, indent) = (start as usize, indent(database, position));
            return Self {
                file,
                offset,
                line_end,
                indent,
                ends_line: false,
                is_first: true,
                is_before_empty_line: false,
            };
        };
        let end = database.declaration(previous).1.span.end as usize;
        let rest = text[end..].split(['\r', '\n']).next().unwrap_or_default();
        let is_comment = ["% ", "%%", "%\t"].iter().any(|it| rest.trim_start().starts_with(it));
        let ends_line = is_comment || rest.trim().is_empty();
        let offset = if ends_line { end + rest.len() } else { end };
        Self {
            file,
            offset,
            line_end,
            indent: indent(database, previous),
            ends_line,
            is_first: false,
            is_before_empty_line: text[offset..]
                .lines()
                .nth(1)
                .is_some_and(|it| it.trim().is_empty()),
        }
    }

    /// The edit that adds some declarations here, and an empty line after them if they are `set_off`.
    fn insertion(&self, added: &[Added], set_off: bool) -> Option<Edit> {
        let (line_break, mut text) = (format!("{}{}", self.line_end, self.indent), String::new());
        for (number, it) in added.iter().enumerate() {
            if number > 0 || !self.is_first {
                text += if it.is_set_apart { self.line_end } else { "" };
                text += &line_break;
            }
            text += &it.text.replace('\n', &line_break);
        }
        text += if set_off && !self.is_before_empty_line { self.line_end } else { "" };
        text += if self.ends_line { "" } else { &line_break };
        (!added.is_empty()).then_some(Edit {
            file: self.file,
            bytes: self.offset..self.offset,
            text,
        })
    }
}
