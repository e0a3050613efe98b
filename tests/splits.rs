//! In a verified development, each variable of an input is split or has a reason not to be, and each
//! split leaves the development verified.

use std::collections::BTreeMap;
use std::env;
use std::path::Path;

use elfin::Development;
use elfin_ide::{Action, Analysis, File, FileId, HighlightKind, Obstacle, Source, Steps, source};

use crate::in_process::{analysis, faults, on_large_stack};
use crate::support::{files_below, repository};

/// A split, and the number of its file.
type Split = (usize, Action);

/// The places of the variables that were not split, by the reason.
type Refusals = BTreeMap<Obstacle, Vec<String>>;

/// The splits on each variable and each `_` of a file, clause by clause.
fn splits(file: File<'_>, refusals: &mut Refusals) -> Vec<Vec<Action>> {
    let text = file.source().text();
    let variables = elfin_ide::highlight(file, 0..text.len())
        .into_iter()
        .filter(|it| matches!(it.kind, HighlightKind::Free | HighlightKind::Bound))
        .map(|it| it.bytes.start)
        .filter(|&at| elfin_ide::definition(file, at).is_some_and(|it| it.range().start == at));
    let mut cursors: Vec<_> =
        variables.chain(text.match_indices(" _").map(|it| it.0 + 1)).collect();
    cursors.sort_unstable();
    let mut all = Vec::new();
    for at in cursors {
        let Steps { actions, refusals: refused } = elfin_ide::steps(file, at..at);
        all.extend(actions.into_iter().filter(|it| it.title.starts_with("Split")));
        for refusal in refused.into_iter().filter(|it| it.title.starts_with("Split")) {
            let (path, line) = (file.source().path().display(), text[..=at].lines().count());
            let place = format!("{path}:{line}: {}", refusal.title);
            refusals.entry(refusal.obstacle).or_default().push(place);
        }
    }
    all.chunk_by(|left, right| left.bytes == right.bytes).map(<[_]>::to_vec).collect()
}

/// Makes `splits`, which are of different clauses and in order, all at once. If that leaves a fault,
/// it takes them in halves, to find each that does so alone.
fn try_out(analysis: &mut Analysis, sources: &[Source], splits: &[Split]) -> Vec<String> {
    let mut texts: Vec<_> = sources.iter().map(|it| it.text().to_owned()).collect();
    for (file, Action { bytes, text, .. }) in splits.iter().rev() {
        texts[*file].replace_range(bytes.clone(), text);
    }
    let edited: Vec<_> = sources.iter().zip(texts).map(|it| source(it.0.path(), it.1)).collect();
    let mut faults = faults(analysis, &edited);
    // The clause for the parameter of a block overlaps the other cases, so answers are repeated.
    if splits.iter().any(|it| it.1.text.contains("from the block")) {
        faults.retain(|it| it.code != "solution-count");
    }
    match (&faults[..], splits) {
        ([], _) => Vec::new(),
        ([fault, ..], [(file, Action { title, bytes, text })]) => {
            let (path, old) = (sources[*file].path(), &sources[*file].text()[bytes.clone()]);
            let fault = &fault.message;
            vec![format!("{}: {title} in\n{old}\ngives\n{text}\nand {fault}\n", path.display())]
        }
        _ => {
            let halves = splits.chunks(splits.len().div_ceil(2));
            halves.flat_map(|half| try_out(analysis, sources, half)).collect()
        }
    }
}

/// Tries every split in each development, and returns the number of clauses that had any.
fn split_all(paths: &[impl AsRef<Path> + Sync]) -> usize {
    on_large_stack(|| {
        let (mut clauses, mut tried, mut failures) = (0, 0, Vec::new());
        let mut refusals = Refusals::new();
        for path in paths.iter().map(AsRef::as_ref) {
            let development = Development::load(path).unwrap();
            let sources = development.sources();
            let mut analysis = analysis();
            assert!(faults(&mut analysis, sources).is_empty(), "{}", path.display());
            let of_file = |file| {
                let all = splits(analysis.file(FileId(file as u32)), &mut refusals);
                all.into_iter().map(move |it| (file, it))
            };
            let by_clause: Vec<_> = (0..sources.len()).flat_map(of_file).collect();
            println!("{}: {} clauses", path.display(), by_clause.len());
            clauses += by_clause.len();
            for round in 0..by_clause.iter().map(|it| it.1.len()).max().unwrap_or(0) {
                let nth = by_clause.iter().filter_map(|it| Some((it.0, it.1.get(round)?.clone())));
                let splits: Vec<_> = nth.collect();
                tried += splits.len();
                failures.extend(try_out(&mut analysis, sources, &splits));
            }
        }
        println!("{tried} splits of {clauses} clauses");
        for (obstacle, places) in refusals {
            println!("{} are not split, as {obstacle}", places.len());
            if !is_inherent(&obstacle) {
                failures.extend(places.iter().map(|place| format!("{place}: {obstacle}")));
            }
        }
        assert!(failures.is_empty(), "{} fail:\n{}", failures.len(), failures.join("\n"));
        clauses
    })
}

/// Whether an obstacle lies in the development, and not in the way that elfin writes a case.
fn is_inherent(obstacle: &Obstacle) -> bool {
    !matches!(obstacle, Obstacle::Unwritable | Obstacle::Subordination | Obstacle::Limit)
}

#[test]
fn each_split_in_the_signatures_checks_and_covers() {
    let root = repository().join("signatures");
    let mut paths: Vec<_> = files_below("signatures", "elf").into_iter().map(|it| it.0).collect();
    paths.retain(|path| path.parent() == Some(&root));
    paths.push(root.join("lambda/sources.cfg"));
    let clauses = split_all(&paths);
    assert!(clauses >= 40, "only {clauses} clauses could be split");
}

/// `ELFIN_SPLIT` lists verified developments, as `PATH` lists folders.
#[test]
#[ignore = "needs developments that are not in the repository"]
fn each_split_in_a_corpus_checks_and_covers() {
    let paths = env::var_os("ELFIN_SPLIT").expect("developments in ELFIN_SPLIT");
    let clauses = split_all(&env::split_paths(&paths).collect::<Vec<_>>());
    assert!(clauses >= 500, "only {clauses} clauses could be split");
}
