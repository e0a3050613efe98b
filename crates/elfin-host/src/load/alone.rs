//! The errors of a source that was checked without a `.cfg`.
//!
//! Such a file is often a part of a development, and then nearly every name in it is undeclared.
//! That is one fault, so it gets one message, which says how the file came to be checked alone. The
//! search for a `.cfg` is made only once there is an error.

use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;

use super::config;
use super::identity::Identities;
use super::{Loader, owner, real_path};
use crate::development::Origin;
use crate::{Development, Diagnostic, Label, Severity};

/// How many of the undeclared names the one message shows in their places.
const LABELS: usize = 3;

/// How many more of them it lists.
const LISTED: usize = 12;

/// `found`, reworded if its errors may come from checking a file alone. An error always remains.
pub(crate) fn explain_alone(
    development: &Development,
    mut found: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let (Some(origin), [source]) = (development.alone, development.sources()) else { return found };
    let undeclared = found.iter().position(is_undeclared);
    let first = undeclared.or_else(|| found.iter().position(|it| it.severity == Severity::Error));
    let Some(first) = first else { return found };
    let Some(notes) = why_alone(source.path(), origin, undeclared.is_some()) else { return found };
    let later: Vec<_> = found.extract_if(first + 1.., |it| is_undeclared(it)).collect();
    if !later.is_empty() {
        found[first] = fold(&found[first], &later);
    }
    // The short format and the title of an alert show only the message.
    if undeclared.is_some() {
        found[first].message += " in this file, which was checked alone";
    }
    found[first].notes.extend(notes);
    found
}

fn is_undeclared(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Error
        && diagnostic.code == "undeclared-name"
        && !diagnostic.labels.is_empty()
}

/// The cause and the remedy, unless nothing suggests that the file is a part of something larger.
fn why_alone(file: &Path, origin: Origin, lacks_names: bool) -> Option<[String; 2]> {
    let (loader, real, name) = (Loader::new(), real_path(file), file.display());
    let here = std::env::current_dir().and_then(|folder| folder.canonicalize()).ok();
    // A folder that was named has been searched already.
    let nearby = here.clone().filter(|here| origin == Origin::Named && real.starts_with(here));
    let lister = owner(&loader, file, nearby.as_slice());
    if lister == real {
        let is_stray = origin == Origin::FolderWithConfigurations
            || origin == Origin::FolderOfSources && lacks_names;
        return is_stray.then(|| {
            [
                format!("no `.cfg` lists `{name}`, so it was checked alone"),
                "list it in a `.cfg` after the files that it needs, or leave it out with `--exclude`"
                    .into(),
            ]
        });
    }
    let listing = config::list(&loader, &lister, &mut Identities::default());
    if listing.sources.first()?.identity.0 == real {
        return None;
    }
    let lister = match here {
        Some(here) if file.is_relative() => seen_from(&here, &lister),
        _ => lister,
    };
    let lister = lister.display();
    Some([
        format!("`{name}` was checked alone, but `{lister}` lists it after other files"),
        format!("to check it with them, run `elfin check {lister}`"),
    ])
}

/// The way from a folder to a file. Requires both paths to be real.
fn seen_from(folder: &Path, file: &Path) -> PathBuf {
    let way = folder.ancestors().enumerate().find_map(|(levels, above)| {
        let up: PathBuf = std::iter::repeat_n(Component::ParentDir, levels).collect();
        Some(up.join(file.strip_prefix(above).ok()?))
    });
    way.unwrap_or_else(|| file.to_owned())
}

/// One error for all the undeclared names, each at its first use.
fn fold(first: &Diagnostic, later: &[Diagnostic]) -> Diagnostic {
    let mut names = IndexMap::new();
    for error in std::iter::once(first).chain(later) {
        let place = &error.labels[0].location;
        names.entry(&place.source().text()[place.range()]).or_insert(error);
    }
    if names.len() == 1 {
        return first.clone().with_note(&format!("it is used in {} places", later.len() + 1));
    }
    let quoted: Vec<_> = names.keys().map(|name| format!("`{name}`")).collect();
    let message = match quoted.as_slice() {
        [one, other] => format!("{one} and {other} are not declared"),
        _ => format!("{} and {} other names are not declared", quoted[0], quoted.len() - 1),
    };
    let mut folded = Diagnostic::new(first.severity, first.code, message);
    folded.labels.extend(names.values().take(LABELS).map(|error| {
        let Label { location, message } = error.labels[0].clone();
        let advice = error.notes.first().map(|note| format!("; {note}")).unwrap_or_default();
        Label { location, message: message + &advice }
    }));
    if let Some(rest) = quoted.get(LABELS..).filter(|rest| !rest.is_empty()) {
        let more = if rest.len() > LISTED { ", …" } else { "" };
        let listed = rest[..rest.len().min(LISTED)].join(", ");
        folded.notes.push(format!("also not declared: {listed}{more}"));
    }
    folded
}
