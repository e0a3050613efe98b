//! Sorts declarations into waves, each of which needs only the constants of earlier ones.
//!
//! Most declarations are clauses that nothing mentions, so there are few waves, and wide ones. A
//! wave reads a signature that does not change, and needs no locks.
//!
//! Nothing waits for such a clause, so it goes in a last wave, and its tokens need no scan.

use std::ops::Range;

use elfin_syntax::{
    Declaration, DeclarationId, DeclarationKind, Module, Symbol, TermTokens, Token, TokenKind,
};

use crate::database::{Database, untrusting};
use crate::findings::{Log, Phase};

/// The positions that add a constant or say something of one, wave by wave.
pub(crate) fn waves(
    database: &Database<'_>,
    log: &mut Log,
    positions: Range<DeclarationId>,
) -> Vec<Vec<DeclarationId>> {
    let mut stopwatch = database.platform.stopwatch();
    let mut waves: Vec<Vec<DeclarationId>> = Vec::new();
    let mut ready = Ready(vec![0; database.store.interner.len() + 1]);
    let (is_mentioned, mut last) = (mentioned(database, &positions), Vec::new());
    for position in DeclarationId::each(&positions) {
        let (module, declaration) = database.declaration(position);
        match untrusting(declaration) {
            DeclarationKind::Constant { name, .. } if !is_mentioned[slot(name.symbol)] => {
                last.push(position);
                continue;
            }
            DeclarationKind::Solve(_) if !last.is_empty() => waves.push(std::mem::take(&mut last)),
            _ => {}
        }
        let Some(wave) = ready.wave_of(module, declaration, waves.len()) else { continue };
        waves.resize_with(waves.len().max(wave + 1), Vec::new);
        waves[wave].push(position);
        let declared = &database.names.entries()[database.first_constant(position).index()..];
        for entry in declared.iter().take_while(|entry| entry.position == position) {
            entry.symbol.into_iter().for_each(|symbol| ready.0[slot(symbol)] = wave as u32 + 1);
        }
    }
    waves.extend((!last.is_empty()).then_some(last));
    log.found.phases.push(Phase::sequential("schedule", stopwatch.lap()));
    waves
}

/// For the [`slot`] of each name, whether the files of `positions` mention it.
fn mentioned(database: &Database<'_>, positions: &Range<DeclarationId>) -> Vec<bool> {
    let mut is_mentioned = vec![false; database.store.interner.len() + 1];
    let items = &database.items[positions.start.index()..positions.end.index()];
    for file in items.chunk_by(|one, other| one.module == other.module) {
        let names = &database.modules[file[0].module as usize].mentioned;
        names.iter().for_each(|&symbol| is_mentioned[slot(symbol)] = true);
    }
    is_mentioned
}

/// For the [`slot`] of each name, the first wave that can use its latest constant. A bound variable
/// with the name of a constant counts as that constant, which is harmless.
struct Ready(Vec<u32>);

/// Slot 0 is for all the tokens that are no names, so that a scan has no branch to guess.
fn slot(symbol: Symbol) -> usize {
    symbol.index() as usize + 1
}

impl Ready {
    /// The first wave that a declaration can go in, if it has work to do, where `count` are begun.
    fn wave_of(&self, module: &Module, declaration: &Declaration, count: usize) -> Option<usize> {
        let term = |it: TermTokens| self.after(&module.tokens[it.first as usize..it.end as usize]);
        Some(match untrusting(declaration) {
            DeclarationKind::Constant { classifier, .. } => term(*classifier),
            DeclarationKind::Definition(it) => term(it.body).max(it.classifier.map_or(0, term)),
            DeclarationKind::Theorem(it) => {
                let contexts = it.contexts.iter().flat_map(|it| [&it.some, &it.pi]);
                let binders = contexts.chain([&it.implicit, &it.forall, &it.exists]).flatten();
                binders.filter_map(|it| it.classifier).map(term).max().unwrap_or(0)
            }
            DeclarationKind::Fixity { name, .. } => self.0[slot(name.symbol)] as usize,
            DeclarationKind::NamePreference(it) => self.0[slot(it.family.symbol)] as usize,
            // Its search may use any clause.
            DeclarationKind::Solve(_) => count,
            _ => return None,
        })
    }

    /// The first wave after all that `tokens` mention.
    fn after(&self, tokens: &[Token]) -> usize {
        let slot = |token: &Token| match token.kind {
            TokenKind::Name(symbol, _) => slot(symbol),
            _ => 0,
        };
        tokens.iter().fold(0, |wave, token| wave.max(self.0[slot(token)])) as usize
    }
}
