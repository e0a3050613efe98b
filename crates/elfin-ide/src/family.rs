//! What is claimed of a family, and how far that holds, in the words of a hover.

use elfin_driver::{Claims, Status, claims};
use elfin_kernel::ConstId;
use elfin_syntax::DeclarationId;

use crate::file::File;

/// The most places that a status is said to rest on.
const MOST_CAUSES: usize = 5;

/// The positions of the directives about a family, in order, and a comment with its status. There is
/// neither for a family without directives.
pub(crate) fn standing(file: File<'_>, family: ConstId) -> Option<(Vec<DeclarationId>, String)> {
    let Claims { mode, worlds, total, mut others } =
        claims(file.database, file.database.end()).remove(&family)?;
    others.extend([mode, worlds, total].into_iter().flatten());
    others.sort_unstable();
    let status = match total.map(|position| file.session.uncertified_status(position, family)) {
        None => "not claimed total".into(),
        Some(None) => "not checked yet".into(),
        Some(Some((status, causes))) => in_words(file, status, &causes),
    };
    Some((others, format!("% status: {status}")))
}

fn in_words(file: File<'_>, status: Status, causes: &[DeclarationId]) -> String {
    let place = |&position: &DeclarationId| {
        let place = file.database.locate(file.database.declaration(position).1.span);
        let name = place.source().path().file_name().unwrap_or_default().display();
        format!("{name}:{}", place.start().line)
    };
    let mut places: Vec<_> = causes.iter().take(MOST_CAUSES).map(place).collect();
    places.dedup();
    places.extend((causes.len() > MOST_CAUSES).then(|| "…".into()));
    match status {
        Status::Verified => "verified, without a certificate".into(),
        _ if places.is_empty() => status.as_str().into(),
        _ => format!("{}, as it rests on {}", status.as_str(), places.join(", ")),
    }
}
