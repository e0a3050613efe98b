//! What each name means at each point of a development.
//!
//! The declarations of a development are numbered in source order; a *position* is such a number.
//! The table is filled in one quick sequential pass, and keeps the whole history of each name, so
//! that any declaration can then be read on any thread.

use elfin_domains::{Builtin, Operator};
use elfin_kernel::ConstId;
use elfin_syntax::{Assoc, DeclarationId, Fixity, Span, Symbol};
use rustc_hash::FxHashMap;

/// The constants and blocks of a development, which share one namespace and one numbering.
#[derive(Clone, Debug, Default)]
pub struct Names {
    entries: Vec<Declared>,
    /// By symbol.
    meanings: Vec<Meaning>,
    /// For a symbol with several meanings: all but the latest, in order.
    shadowed: Vec<Vec<ConstId>>,
    fixities: FxHashMap<ConstId, Vec<(DeclarationId, Fixity)>>,
    preferences: FxHashMap<ConstId, Vec<(DeclarationId, NamePreference)>>,
}

/// The declaration of a constant or a block.
#[derive(Clone, Copy, Debug)]
pub struct Declared {
    /// Its name, unless it is anonymous.
    pub symbol: Option<Symbol>,
    /// The place of that name, or of the declaration if there is none.
    pub span: Span,
    /// The position of the declaration. The name is in scope at all later ones, until shadowed.
    pub position: DeclarationId,
    /// Whether it is a block, which never enters the signature.
    pub is_block: bool,
}

/// The names that `%name` gives to the variables of a family.
#[derive(Clone, Copy, Debug)]
pub struct NamePreference {
    /// For unknowns.
    pub existential: Symbol,
    /// For parameters. Without one, it is the other in lower case.
    pub universal: Option<Symbol>,
}

#[derive(Clone, Copy, Debug)]
struct Meaning {
    latest: ConstId,
    /// The position of `latest`, or [`DeclarationId::END`] if the symbol is never declared.
    position: DeclarationId,
    shadowed: Option<u32>,
    ever_operator: bool,
}

const UNDECLARED: Meaning = Meaning {
    latest: ConstId(0),
    position: DeclarationId::END,
    shadowed: None,
    ever_operator: false,
};

/// The last item of a history that comes before `position`.
fn as_of<T: Copy>(history: Option<&Vec<(DeclarationId, T)>>, position: DeclarationId) -> Option<T> {
    let history = history?;
    Some(history[..history.partition_point(|it| it.0 < position)].last()?.1)
}

/// The fixity that `%use` gives a constant.
pub fn builtin_fixity(builtin: Builtin) -> Fixity {
    const TOP: u32 = Fixity::MAX_PRECEDENCE;
    match builtin {
        Builtin::Compare(_) => Fixity::Infix(Assoc::None, 0),
        Builtin::Operator(operator) => match operator {
            Operator::True | Operator::False => Fixity::Nonfix,
            Operator::Negate | Operator::Not => Fixity::Prefix(TOP),
            Operator::Concatenate => Fixity::Infix(Assoc::Right, TOP),
            Operator::Multiply | Operator::Xor | Operator::And | Operator::Or => {
                Fixity::Infix(Assoc::Left, TOP - 1)
            }
            Operator::Add | Operator::Subtract | Operator::Implies | Operator::Iff => {
                Fixity::Infix(Assoc::Left, TOP - 2)
            }
        },
        _ => Fixity::Nonfix,
    }
}

impl Names {
    /// Makes room for so many more entries, and for all of so many symbols.
    pub fn reserve(&mut self, entries: usize, symbols: usize) {
        self.entries.reserve(entries);
        self.meanings.reserve(symbols.saturating_sub(self.meanings.len()));
    }

    /// Gives the next number to `entry`. Positions must not decrease from call to call.
    #[inline]
    pub fn declare(&mut self, entry: Declared) -> ConstId {
        let id = ConstId(self.entries.len() as u32);
        self.entries.push(entry);
        let Some(symbol) = entry.symbol else { return id };
        let index = symbol.index() as usize;
        if index >= self.meanings.len() {
            self.meanings.resize(index + 1, UNDECLARED);
        }
        let meaning = &mut self.meanings[index];
        if meaning.position != UNDECLARED.position {
            let list = *meaning.shadowed.get_or_insert_with(|| {
                self.shadowed.push(Vec::new());
                self.shadowed.len() as u32 - 1
            });
            self.shadowed[list as usize].push(meaning.latest);
        }
        (meaning.latest, meaning.position) = (id, entry.position);
        id
    }

    /// Gives a constant a fixity, after `position`.
    pub fn set_fixity(&mut self, id: ConstId, position: DeclarationId, fixity: Fixity) {
        self.fixities.entry(id).or_default().push((position, fixity));
        if let Some(symbol) = self.entries[id.index()].symbol {
            self.meanings[symbol.index() as usize].ever_operator = true;
        }
    }

    /// Gives a family its preferred names, after `position`.
    pub fn set_preference(
        &mut self,
        id: ConstId,
        position: DeclarationId,
        preference: NamePreference,
    ) {
        self.preferences.entry(id).or_default().push((position, preference));
    }

    /// Forgets all that was declared at `position` or later.
    pub fn truncate(&mut self, position: DeclarationId) {
        while let Some(entry) = self.entries.pop_if(|entry| entry.position >= position) {
            let Some(symbol) = entry.symbol else { continue };
            let meaning = &mut self.meanings[symbol.index() as usize];
            match meaning.shadowed.and_then(|list| self.shadowed[list as usize].pop()) {
                Some(id) => {
                    (meaning.latest, meaning.position) = (id, self.entries[id.index()].position);
                }
                None => meaning.position = UNDECLARED.position,
            }
        }
        self.fixities.values_mut().for_each(|history| history.retain(|it| it.0 < position));
        self.preferences.values_mut().for_each(|history| history.retain(|it| it.0 < position));
    }

    /// Every constant and block, by number.
    pub fn entries(&self) -> &[Declared] {
        &self.entries
    }

    /// The first number that is not given out before `position`.
    pub fn cutoff(&self, position: DeclarationId) -> ConstId {
        ConstId(self.entries.partition_point(|entry| entry.position < position) as u32)
    }

    /// What `symbol` means to the declaration at `position`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lookup(&self, symbol: Symbol, position: DeclarationId) -> Option<ConstId> {
        let meaning = self.meanings.get(symbol.index() as usize)?;
        if meaning.position < position {
            return Some(meaning.latest);
        }
        self.last_before(&self.shadowed[meaning.shadowed? as usize], position)
    }

    fn last_before(&self, ids: &[ConstId], position: DeclarationId) -> Option<ConstId> {
        ids[..ids.partition_point(|&id| self[id].position < position)].last().copied()
    }

    /// The fixity of `symbol` at `position`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fixity(&self, symbol: Symbol, position: DeclarationId) -> Fixity {
        match self.meanings.get(symbol.index() as usize) {
            Some(meaning) if meaning.ever_operator => self.declared_fixity(symbol, position),
            _ => Fixity::Nonfix,
        }
    }

    fn declared_fixity(&self, symbol: Symbol, position: DeclarationId) -> Fixity {
        let history = self.lookup(symbol, position).and_then(|id| self.fixities.get(&id));
        as_of(history, position).unwrap_or_default()
    }

    /// The `%name` of a family at `position`.
    pub fn preference(&self, family: ConstId, position: DeclarationId) -> Option<NamePreference> {
        as_of(self.preferences.get(&family), position)
    }
}

impl std::ops::Index<ConstId> for Names {
    type Output = Declared;

    #[inline]
    fn index(&self, id: ConstId) -> &Declared {
        &self.entries[id.index()]
    }
}
