//! Sorts declarations into waves, each of which needs only the constants of earlier ones.
//!
//! Most declarations are clauses that nothing mentions, so there are few waves, and wide ones. A
//! wave reads a signature that does not change, and needs no locks.

use std::ops::Range;

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, DeclarationKind};

use crate::database::{Database, untrusting};
use crate::findings::{Log, Phase};

/// How many declarations have their dependencies listed by one task.
const CHUNK: usize = 256;

/// What the declarations of one chunk wait for.
#[derive(Default)]
struct Needs {
    /// Each declaration that has work to do, with the end of its part of `constants`, and whether
    /// it needs everything before it.
    tasks: Vec<(DeclarationId, u32, bool)>,
    constants: Vec<ConstId>,
}

/// The positions that add a constant or say something of one, wave by wave.
pub(crate) fn waves(
    database: &Database<'_>,
    log: &mut Log,
    positions: Range<DeclarationId>,
) -> Vec<Vec<DeclarationId>> {
    let mut stopwatch = database.platform.stopwatch();
    let chunks = DeclarationId::each(&positions).len().div_ceil(CHUNK);
    let needs = database.platform.map(chunks, usize::MAX, |number| {
        let start = positions.start.plus(number * CHUNK);
        needs(database, start..positions.end.min(start.plus(CHUNK)))
    });
    log.found.phases.push(Phase::parallel("dependencies", stopwatch.lap()));

    let mut waves: Vec<Vec<DeclarationId>> = Vec::new();
    // For each constant, the first wave that can use it.
    let mut ready = vec![0; database.names.entries().len()];
    for Needs { tasks, constants } in &needs {
        let mut start = 0;
        for &(position, end, needs_all) in tasks {
            let mentioned = constants[start..end as usize].iter().map(|id| ready[id.index()]);
            let wave = if needs_all { waves.len() } else { mentioned.max().unwrap_or(0) };
            waves.resize_with(waves.len().max(wave + 1), Vec::new);
            waves[wave].push(position);
            let next = database.items.get(position.index() + 1);
            let next = next.map_or(ready.len(), |item| item.first.index());
            ready[database.first_constant(position).index()..next].fill(wave + 1);
            start = end as usize;
        }
    }
    log.found.phases.push(Phase::sequential("schedule", stopwatch.lap()));
    waves
}

/// A bound variable with the name of a constant counts as that constant, which is harmless.
fn needs(database: &Database<'_>, positions: Range<DeclarationId>) -> Needs {
    let mut needs = Needs::default();
    for position in DeclarationId::each(&positions) {
        let (module, declaration) = database.declaration(position);
        let needs_all = match untrusting(declaration) {
            DeclarationKind::Constant { .. }
            | DeclarationKind::Definition(_)
            | DeclarationKind::Theorem(_)
            | DeclarationKind::Fixity { .. }
            | DeclarationKind::NamePreference(_) => false,
            // Its search may use any clause.
            DeclarationKind::Solve(_) => true,
            _ => continue,
        };
        // The name being declared is no mention of the one that it shadows, as `-` often does.
        let mut symbols = module.symbols(declaration);
        let is_named = match &declaration.kind {
            DeclarationKind::Definition(definition) => definition.name.is_some(),
            kind => matches!(kind, DeclarationKind::Constant { .. }),
        };
        if is_named {
            symbols.next();
        }
        // Enough to drop most repeats.
        let mut recent = [u32::MAX; 64];
        let is_new = |id: &ConstId| std::mem::replace(&mut recent[id.index() % 64], id.0) != id.0;
        let mentioned = symbols.filter_map(|it| database.names.lookup(it, position));
        needs.constants.extend(mentioned.filter(is_new));
        needs.tasks.push((position, needs.constants.len() as u32, needs_all));
    }
    needs
}
