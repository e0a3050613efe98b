//! How new clauses look: like the clauses around them.

use elfin_kernel::{ConstId, Sort};
use elfin_prove::{Clause, Helper};
use elfin_syntax::{DeclarationId, DeclarationKind, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::claims::subjects;
use crate::database::Database;

/// A longer clause has each premise on a line of its own.
const WIDTH: usize = 80;

/// How many declarations back a neighbour is sought.
const NEIGHBOURHOOD: usize = 400;

/// The habits of the author.
pub struct Layout {
    /// Whether there is an empty line between clauses.
    pub sets_clauses_apart: bool,
    /// What stands between a family and a word in the name of a clause, unless clauses are called `-`.
    separator: Option<char>,
    /// What stands before a `<-` that starts a line, if premises always do.
    premise_indent: Option<String>,
    families: FxHashMap<ConstId, String>,
    /// The names in the development that a new clause might otherwise get.
    taken: FxHashSet<String>,
}

impl Layout {
    pub fn new(database: &Database<'_>, families: &[ConstId], place: DeclarationId) -> Self {
        let scope = database.scope(place);
        let neighbours = neighbours(database, families, place);
        let text = |it: DeclarationId| {
            let span = database.declaration(it).1.span;
            &database.text(span.file)[span.range()]
        };
        let separator = neighbours.first().and_then(|&it| {
            let id = database.first_constant(it);
            let (name, family) = (scope.name(id), scope.name(database.signature()[id].family));
            let own = name.strip_prefix(family).and_then(|it| it.chars().next());
            (!name.starts_with('-')).then(|| own.filter(|it| !it.is_alphanumeric()).unwrap_or('/'))
        });
        let separator = separator.or_else(|| is_dash_in_use(database).then_some('/'));
        let with_premise = neighbours.iter().find(|&&it| text(it).contains("<-"));
        let premise_indent = with_premise.and_then(|&it| {
            let line = text(it).lines().find(|line| line.contains("<-"))?;
            let own = line.split_once("<-").map(|it| it.0).filter(|it| it.trim().is_empty())?;
            Some(own.strip_prefix(&indent(database, it)).unwrap_or(own).to_owned())
        });
        let sets_clauses_apart = neighbours.first().is_some_and(|&it| {
            let span = database.declaration(it).1.span;
            let before = &database.text(span.file)[..span.start as usize];
            before[before.trim_end().len()..].matches('\n').count() > 1
        });
        let families: FxHashMap<_, _> =
            families.iter().map(|&it| (it, scope.name(it).to_owned())).collect();
        let all = (0..database.names().entries().len() as u32).map(|it| scope.name(ConstId(it)));
        let taken =
            all.filter(|name| families.values().any(|it| name.starts_with(it))).map(String::from);
        Self { sets_clauses_apart, separator, premise_indent, taken: taken.collect(), families }
    }

    /// A name for a clause of the theorem or of a helper, other than those in `used`.
    pub fn clause_name(&self, helper: Option<&str>, clause: &Clause, used: &[String]) -> String {
        let family = helper.or(self.families.get(&clause.family).map(String::as_str));
        let Some((family, separator)) = family.zip(self.separator) else { return "-".into() };
        let stem = format!("{family}{separator}{}", clause.label.as_deref().unwrap_or("all"));
        numbered(&stem, |name| self.taken.contains(name) || used.iter().any(|it| it == name))
    }

    /// The declaration of a clause, with `\n` between its lines.
    pub fn clause(&self, name: &str, clause: &Clause) -> String {
        let line = format!("{name} : {}.", clause.text());
        let indent = match &self.premise_indent {
            Some(indent) => indent,
            None if line.chars().count() <= WIDTH => return line,
            None => "    ",
        };
        let premises: String =
            clause.premises.iter().map(|it| format!("\n{indent}<- {it}")).collect();
        format!("{name} : {}{premises}.", clause.head)
    }
}

/// Whether the development speaks of a constant `-`, which a clause of that name would hide.
fn is_dash_in_use(database: &Database<'_>) -> bool {
    let Some(dash) = database.scope(DeclarationId::FIRST).interner.get("-") else { return false };
    let mut pairs = database.modules.iter().flat_map(|it| it.tokens.windows(2));
    // Before a colon it is being declared, and before a brace it is a mode.
    pairs.any(|pair| {
        matches!(pair[0].kind, TokenKind::Name(name, _) if name == dash)
            && !matches!(pair[1].kind, TokenKind::Colon | TokenKind::OpenBrace)
    })
}

/// The white space that starts the first line of a declaration.
pub fn indent(database: &Database<'_>, position: DeclarationId) -> String {
    let span = database.declaration(position).1.span;
    let line = database.text(span.file)[..span.start as usize].rsplit('\n').next();
    line.unwrap_or_default().chars().take_while(|it| matches!(it, ' ' | '\t')).collect()
}

/// The clauses of `families` and of the theorems shortly before them, the nearest first.
fn neighbours(
    database: &Database<'_>,
    families: &[ConstId],
    place: DeclarationId,
) -> Vec<DeclarationId> {
    let (mut theorems, mut found) = (families.to_vec(), Vec::new());
    for position in DeclarationId::FIRST.until(place).rev().take(NEIGHBOURHOOD) {
        match database.declaration(position).1.kind {
            DeclarationKind::Total(_) => theorems.extend(subjects(database, position)),
            DeclarationKind::Constant { .. } => {
                let constant = database.signature().get(database.first_constant(position));
                let is_clause = constant
                    .is_some_and(|it| it.sort == Sort::Object && theorems.contains(&it.family));
                found.extend(is_clause.then_some(position));
            }
            _ => {}
        }
    }
    found
}

/// A name for a helper lemma that nothing in the development has.
pub fn helper_name(database: &Database<'_>, helper: &Helper) -> String {
    let scope = database.scope(database.end());
    let stem = format!("{}-{}", helper.name, helper.label.as_deref().unwrap_or("cases"));
    numbered(&stem, |name| scope.interner.get(name).and_then(|it| scope.lookup(it)).is_some())
}

/// `stem`, or else that with the least number from 2 on that is not taken.
fn numbered(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names = [stem.to_owned()].into_iter().chain((2_u32..).map(|it| format!("{stem}{it}")));
    names.find(|it| !is_taken(it)).unwrap_or_default()
}
