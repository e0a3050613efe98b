//! Which directives speak of a family, from their text alone. It says what is claimed, and not
//! whether that holds, so it needs no check to have run.

use elfin_elab::{Reader, Source, declared_names};
use elfin_kernel::{ConstId, Sort};
use elfin_syntax::{
    CallPattern, DeclarationId, DeclarationKind, Mode, ModeForm, Symbol, TokenKind,
};
use elfin_totality::{EntryKind, Statement};
use rustc_hash::FxHashMap;

use crate::database::{Database, untrusting};

/// The positions of the directives in force for one family.
#[derive(Clone, Debug, Default)]
pub struct Claims {
    /// Its `%mode`, or the `%theorem` that declares it.
    pub mode: Option<DeclarationId>,
    /// Its `%worlds`.
    pub worlds: Option<DeclarationId>,
    /// Its `%total`, `%prove` or `%establish`.
    pub total: Option<DeclarationId>,
    /// Its `%terminates`, `%reduces`, `%covers` and `%unique`, in order.
    pub others: Vec<DeclarationId>,
}

/// The families that the directive at a position is about.
pub fn subjects(database: &Database<'_>, position: DeclarationId) -> Vec<ConstId> {
    use DeclarationKind::*;
    let (module, declaration) = database.declaration(position);
    let lookup = |symbol: Symbol| database.names.lookup(symbol, position);
    let named = |patterns: &[CallPattern]| -> Vec<_> {
        patterns.iter().filter_map(|it| lookup(it.family.symbol)).collect()
    };
    let is_family = |&id: &_| database.signature.get(id).is_some_and(|it| it.sort == Sort::Family);
    match untrusting(declaration) {
        Mode(modes) | Unique(modes) | Covers(modes) => (modes.iter())
            .filter_map(|it| match it.form {
                ModeForm::Short { family, .. } => lookup(family.symbol),
                ModeForm::Full { target, .. } => {
                    module.tokens_in(target.span).iter().find_map(|token| match token.kind {
                        TokenKind::Name(symbol, _) => lookup(symbol).filter(is_family),
                        _ => None,
                    })
                }
            })
            .collect(),
        Worlds(worlds) => named(&worlds.patterns),
        Total(claim) | Terminates(claim) => named(&claim.patterns),
        Prove(claim) | Establish(claim) => named(&claim.termination.patterns),
        Reduces(claim) => named(&claim.patterns),
        Theorem(_) => declared_names(database.scope(position)).map(|it| it.0).collect(),
        Thaw(names) | Freeze(names) | Deterministic(names) => {
            names.iter().filter_map(|it| lookup(it.symbol)).collect()
        }
        Fixity { name, .. } | Tabled(name) => lookup(name.symbol).into_iter().collect(),
        NamePreference(preference) => lookup(preference.family.symbol).into_iter().collect(),
        _ => Vec::new(),
    }
}

/// What the directives before `end` claim of each family.
pub fn claims(database: &Database<'_>, end: DeclarationId) -> FxHashMap<ConstId, Claims> {
    use DeclarationKind::*;
    let mut all = FxHashMap::<_, Claims>::default();
    for position in DeclarationId::FIRST.until(end) {
        let file: fn(&mut Claims, DeclarationId) =
            match untrusting(database.declaration(position).1) {
                Mode(_) | Theorem(_) => |it, position| it.mode = Some(position),
                Worlds(_) => |it, position| it.worlds = Some(position),
                Total(_) | Prove(_) | Establish(_) => |it, position| it.total = Some(position),
                Terminates(_) | Reduces(_) | Covers(_) | Unique(_) => |it, at| it.others.push(at),
                Thaw(_) => |it, _| *it = Claims { mode: it.mode, ..Claims::default() },
                _ => continue,
            };
        for family in subjects(database, position) {
            file(all.entry(family).or_default(), position);
        }
    }
    all
}

impl Claims {
    /// The mode of each argument of `family`, the implicit ones too, unless its `%mode` is missing
    /// or wrong. Requires that directive to be typed.
    pub fn modes(&self, database: &Database<'_>, family: ConstId) -> Option<Vec<Mode>> {
        let position = self.mode?;
        let source = Source { scope: database.scope(position), declarations: database };
        let (budget, store) = (database.budget(), database.store.arena());
        let (entries, _) =
            Reader { source, allow_unsafe: true, budget, store }.read(position..position.next());
        entries.into_iter().find_map(|entry| {
            let EntryKind::Claim(claim) = entry.kind else { return None };
            let Statement::Modes(modes) = claim.statement else { return None };
            claim.subjects.iter().zip(modes).find(|it| it.0.family == family).map(|it| it.1)
        })
    }
}
