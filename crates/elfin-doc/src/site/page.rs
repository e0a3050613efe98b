//! The page of one file: its source, cut between lines to make room for prose, for the panels of
//! its families and for its diagnostics.

use std::ops::Range;

use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Diagnostic, FileId, Severity, Span};

use super::html::{Text, frame, json};
use super::links::Links;
use super::panel::panel;
use super::prose::prose;
use super::source::Source;

/// The page of the file with this number.
pub(super) fn page(links: &Links<'_>, title: &str, number: usize) -> String {
    let file = FileId(number as u32);
    let (source, name) = (Source::new(links, file), &links.page(file).title);
    let content = content(links, file, &source);
    let (outline, neighbours) = (outline(links, file), neighbours(links, number));
    let body = format!(
        "<nav class=\"outline\" aria-label=\"Families\">{outline}</nav>\n\
         <main><h1>{}</h1>\n{content}<nav class=\"neighbours\">{neighbours}</nav></main>\n\
         <script id=\"types\" type=\"application/json\">{}</script>",
        Text(name),
        json(source.types),
    );
    frame(title, Some(name), &body)
}

fn content(links: &Links<'_>, file: FileId, source: &Source<'_>) -> String {
    let (mut out, mut at) = (String::new(), 0);
    let mut insertions = insertions(links, file);
    insertions.sort_by_key(|it| it.0.start);
    for (bytes, html) in insertions {
        out += &source.lines(at..bytes.start);
        out += &html;
        at = bytes.end.max(at);
    }
    out + &source.lines(at..links.catalog.database.text(file).len())
}

/// The HTML that goes between lines of source, each with the bytes that it replaces.
fn insertions(links: &Links<'_>, file: FileId) -> Vec<(Range<usize>, String)> {
    let (line_ends, group_ends) = cuts(links, file);
    let after = |cuts: &[usize], span: Span| {
        let next = cuts[cuts.partition_point(|&it| it <= span.start as usize).min(cuts.len() - 1)];
        next..next
    };
    let problems = links.catalog.diagnostics.iter().enumerate().filter_map(|(number, it)| {
        let span = it.labels.first().filter(|it| it.span.file == file)?.span;
        Some((after(&line_ends, span), problem(links, number, it)))
    });
    let panels = families(links, file).filter_map(|family| {
        let span = links.catalog.database.names()[family].span;
        Some((after(&group_ends, span), panel(links, family)?))
    });
    let passages = (prose(links, file).into_iter())
        .map(|(bytes, html)| (bytes, format!("<div class=\"prose\">{html}</div>\n")));
    problems.chain(panels).chain(passages).collect()
}

/// The offsets at which a declaration and its comments end a line. The second list has those that
/// also end the directives about a family: a blank line or another constant comes next. Both lists
/// close with the end of the file.
fn cuts(links: &Links<'_>, file: FileId) -> (Vec<usize>, Vec<usize>) {
    let database = links.catalog.database;
    let (module, text) = (database.module(file), database.text(file));
    let (mut line_ends, mut group_ends) = (Vec::new(), Vec::new());
    for (number, position) in DeclarationId::each(&database.positions(file)).enumerate() {
        let own = module.declarations[number].span.end;
        let end =
            module.comments_of(number, text).trailing.last().map_or(own, |it| it.end.max(own));
        let next = module.declarations.get(number + 1);
        let gap = next.and_then(|it| text.get(end as usize..it.span.start as usize));
        if next.is_none() || gap.is_some_and(|it| it.contains(['\n', '\r'])) {
            let ends_group = gap.is_none_or(|it| it.matches('\n').count() > 1)
                || declares_constant(links, position.next());
            line_ends.push(end as usize);
            group_ends.extend(ends_group.then_some(end as usize));
        }
    }
    line_ends.push(text.len());
    group_ends.push(text.len());
    (line_ends, group_ends)
}

fn declares_constant(links: &Links<'_>, position: DeclarationId) -> bool {
    let names = links.catalog.database.names();
    names.cutoff(position) != names.cutoff(position.next())
}

fn families(links: &Links<'_>, file: FileId) -> impl Iterator<Item = ConstId> {
    let (database, all) = (links.catalog.database, &links.catalog.families);
    let positions = database.positions(file);
    let ids = database.names().cutoff(positions.start).0..database.names().cutoff(positions.end).0;
    ids.map(ConstId).filter(|it| all.contains_key(it))
}

/// `error[code]: message`
pub(super) fn headline(diagnostic: &Diagnostic) -> String {
    let (severity, code) = (severity(diagnostic), diagnostic.code);
    format!("<b class=\"{severity}\">{severity}[{code}]</b> {}", Text(&diagnostic.message))
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    match diagnostic.severity {
        Severity::Error => "error",
        Severity::Unverified => "unverified",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

fn problem(links: &Links<'_>, number: usize, diagnostic: &Diagnostic) -> String {
    let labels = diagnostic.labels.iter().filter(|it| !it.message.is_empty()).map(|label| {
        let line = links.catalog.database.locate(label.span).start().line;
        format!("{}:{line}: {}", links.page(label.span.file).title, label.message)
    });
    let details: Vec<_> = labels.chain(diagnostic.notes.iter().cloned()).collect();
    format!(
        "<aside id=\".e{number}\" class=\"problem {}\"><p>{}</p><pre>{}</pre></aside>\n",
        severity(diagnostic),
        headline(diagnostic),
        Text(&details.join("\n")),
    )
}

fn outline(links: &Links<'_>, file: FileId) -> String {
    families(links, file).map(|it| links.name(it, Some(file))).collect()
}

/// The links to the files before and after.
fn neighbours(links: &Links<'_>, number: usize) -> String {
    let link = |(relation, number): (&str, Option<usize>)| {
        let page = links.pages.get(number?)?;
        Some(format!("<a rel=\"{relation}\" href=\"{}\">{}</a>", page.file_name, Text(&page.title)))
    };
    [("prev", number.checked_sub(1)), ("next", Some(number + 1))]
        .into_iter()
        .filter_map(link)
        .collect()
}
