//! The front page: the verdict, what is wrong, the main theorems and the files.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use elfin_driver::Status;
use elfin_kernel::ConstId;
use elfin_syntax::{Diagnostic, FileId, Severity};
use rustc_hash::FxHashSet;

use super::html::{Text, counted, frame};
use super::links::Links;
use super::page::headline;
use super::panel::badge;

/// The most rows in the lists of diagnostics and of doubtful theorems.
const MOST_PROBLEMS: usize = 100;
/// The most rows in the list of main theorems.
const MOST_THEOREMS: usize = 12;

pub(super) fn index(links: &Links<'_>, title: &str) -> String {
    let catalog = links.catalog;
    let theorems: Vec<_> =
        catalog.families.keys().filter_map(|&it| Some((it, catalog.status(it)?))).collect();
    let doubtful =
        theorems.iter().filter(|it| it.1 > Status::Verified).map(|&it| theorem(links, it));
    let problems = catalog.diagnostics.iter().enumerate().map(|it| problem(links, it));
    let files = (0..links.pages.len() as u32).map(|it| file(links, FileId(it), &theorems));
    let body = [
        format!("<main class=\"front\"><h1>{}</h1>\n{}", Text(title), summary(links, &theorems)),
        table("Diagnostics", problems, MOST_PROBLEMS),
        table("Theorems that are not proved", doubtful, MOST_PROBLEMS),
        table("Main theorems", main_theorems(links, &theorems), MOST_THEOREMS),
        table("Files", files, usize::MAX),
        "</main>".into(),
    ];
    frame(title, None, &body.concat())
}

fn summary(links: &Links<'_>, theorems: &[(ConstId, Status)]) -> String {
    let has = |severity| links.catalog.diagnostics.iter().any(|it| it.severity == severity);
    let mut counts = BTreeMap::<_, usize>::new();
    theorems.iter().for_each(|it| *counts.entry(it.1).or_default() += 1);
    let verdict = match () {
        _ if has(Severity::Error) => "<b class=\"error\">It has errors.</b>",
        _ if has(Severity::Unverified) => "<b class=\"unverified\">Not all of it is verified.</b>",
        _ if links.catalog.has_assumptions => {
            "<b class=\"unverified\">It is verified under assumptions.</b>"
        }
        _ => "All of it is verified.",
    };
    let constants = counted(links.catalog.database.signature().iter().count(), "constant");
    let (files, theorems) =
        (counted(links.pages.len(), "file"), counted(theorems.len(), "theorem"));
    let counts: String = counts
        .iter()
        .map(|(&status, count)| format!("<span>{count} {}</span>", badge(status)))
        .collect();
    format!(
        "<p>This development has {constants} and {theorems} in {files}. {verdict}</p><p class=\"counts\">{counts}</p>\n"
    )
}

/// The first `most` rows below a heading. Without rows it is empty.
fn table(heading: &str, mut rows: impl Iterator<Item = String>, most: usize) -> String {
    let shown: String = rows.by_ref().take(most).map(|it| format!("<tr>{it}</tr>\n")).collect();
    let more = match rows.count() {
        _ if shown.is_empty() => return shown,
        0 => String::new(),
        count => format!("<p class=\"remark\">And {count} more.</p>"),
    };
    format!("<h2>{heading}</h2><table>{shown}</table>{more}\n")
}

fn problem(links: &Links<'_>, (number, diagnostic): (usize, &Diagnostic)) -> String {
    let place = diagnostic.labels.first().map(|it| links.place(it.span, &format!(".e{number}")));
    format!(
        "<td>{}</td><td class=\"message\">{}</td>",
        place.unwrap_or_default(),
        headline(diagnostic)
    )
}

fn theorem(links: &Links<'_>, (id, status): (ConstId, Status)) -> String {
    let lemmas = unless_none(links.catalog.lemmas(id).len(), "lemma");
    format!("<td>{} {}</td><td>{lemmas}</td>", links.name(id, None), badge(status))
}

/// The theorems that no other calls, from the one that rests on the most lemmas.
fn main_theorems(links: &Links<'_>, all: &[(ConstId, Status)]) -> impl Iterator<Item = String> {
    let catalog = links.catalog;
    let mut called = FxHashSet::default();
    for &(caller, _) in all {
        // Of theorems that call each other, the first stands for all.
        let is_mutual =
            |it: &ConstId| *it < caller && catalog.families[it].callees.contains(&caller);
        called
            .extend(catalog.families[&caller].callees.iter().copied().filter(|it| !is_mutual(it)));
    }
    let mut main: Vec<_> = all.iter().copied().filter(|it| !called.contains(&it.0)).collect();
    main.sort_by_cached_key(|it| Reverse(catalog.lemmas(it.0).len()));
    main.into_iter().map(|it| theorem(links, it))
}

fn file(links: &Links<'_>, file: FileId, theorems: &[(ConstId, Status)]) -> String {
    let page = links.page(file);
    let count = theorems.iter().filter(|it| links.file_of(it.0) == file).count();
    let theorems = unless_none(count, "theorem");
    format!("<td><a href=\"{}\">{}</a></td><td>{theorems}</td>", page.file_name, Text(&page.title))
}

fn unless_none(count: usize, noun: &str) -> String {
    if count > 0 { counted(count, noun) } else { String::new() }
}
