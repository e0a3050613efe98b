//! From texts to modules: those of new files, and those of files that have been edited.

use std::cmp::Reverse;
use std::sync::Arc;

use elfin_syntax::{Declaration, DeclarationId, DeclarationKind, FileId, Module, parse_module};

use crate::database::Database;
use crate::source::Source;

/// The modules of `sources`, which are to follow the files of the database.
pub(crate) fn parse_new(database: &Database<'_>, sources: &[Source]) -> Vec<Arc<Module>> {
    let mut files: Vec<_> = (database.modules.len()..).zip(sources).collect();
    files.sort_by_key(|(_, source)| Reverse(source.text().len()));
    let parsed = database.platform.share(&files, |queue| {
        queue.map(|(_, &(file, source))| parse(database, file, source)).collect::<Vec<_>>()
    });
    let mut modules: Vec<_> = parsed.into_iter().flatten().collect();
    modules.sort_unstable_by_key(|module| module.file);
    modules
}

/// The modules of `sources`, which are to replace the files of the database, and the position of
/// the first declaration that differs.
pub(crate) fn parse_edited(
    database: &Database<'_>,
    sources: &[Source],
) -> (Vec<Arc<Module>>, DeclarationId) {
    let Database { sources: old_sources, modules: old_modules, platform, .. } = database;
    let reparse = |file: usize| match old_sources.get(file) {
        Some(old) if old.text() == sources[file].text() => Arc::clone(&old_modules[file]),
        _ => parse(database, file, &sources[file]),
    };
    let modules = platform.map(sources.len(), usize::MAX, reparse);
    let shared = sources.len().min(old_sources.len());
    let first_change = |file: usize| {
        let (old, new) = (&old_modules[file], &modules[file]);
        let kept = unchanged([old, new], [&old_sources[file], &sources[file]]);
        let has_changed = kept < old.declarations.len().max(new.declarations.len());
        has_changed.then(|| database.after_files(file).plus(kept))
    };
    let mut edited = (0..shared).filter(|&it| !Arc::ptr_eq(&old_modules[it], &modules[it]));
    let position = edited.find_map(first_change).unwrap_or_else(|| database.after_files(shared));
    (modules, position)
}

fn parse(database: &Database<'_>, file: usize, source: &Source) -> Arc<Module> {
    Arc::new(parse_module(FileId(file as u32), source.text(), &database.store.interner))
}

/// How many of the first declarations of a file are the same after an edit, and in the same place.
///
/// The error of a malformed one may speak of what follows it, so that one is not.
fn unchanged([old, new]: [&Module; 2], texts: [&Source; 2]) -> usize {
    let [before, after] = texts.map(|source| source.text().bytes());
    let same_bytes = before.zip(after).take_while(|(left, right)| left == right).count();
    let is_sound = |it: &Declaration| !matches!(it.kind, DeclarationKind::Malformed { .. });
    let is_kept = |&(old, new): &(&Declaration, &Declaration)| {
        old.span == new.span
            && old.span.end as usize <= same_bytes
            && is_sound(old)
            && is_sound(new)
    };
    old.declarations.iter().zip(&new.declarations).take_while(is_kept).count()
}
