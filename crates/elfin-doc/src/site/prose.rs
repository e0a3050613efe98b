//! Which comments are prose, and how they read.
//!
//! A comment can be prose if it has its lines to itself, between declarations. One that looks like
//! code stays in the source. Only the `%{! … !}%` of Twelf's wiki is Markdown: elsewhere `*`, `_`
//! and `\` are far more often parts of names.

use std::ops::Range;

use elfin_syntax::{Comment, Directive, FileId, Module, Span};

use super::html::Text;
use super::links::Links;
use super::markdown::{markdown, quoted_code};

/// The most bytes in a comment that is taken for a heading.
const LONGEST_HEADING: usize = 60;

/// The comments of a file that are prose, in order: the bytes of each, and its HTML.
pub(super) fn prose(links: &Links<'_>, file: FileId) -> Vec<(Range<usize>, String)> {
    let (module, text) = (links.catalog.database.module(file), links.catalog.database.text(file));
    let free: Vec<_> = module.comments.iter().filter(|it| stands_alone(module, text, it)).collect();
    let is_line = |it: &Comment| !text[it.start as usize..].starts_with("%{");
    let are_joined = |first: &&Comment, second: &&Comment| {
        let gap = &text[first.end as usize..second.start as usize];
        is_line(first)
            && is_line(second)
            && gap.trim_ascii().is_empty()
            && gap.matches('\n').count() < 2
    };
    let passage = |run: &[&Comment]| {
        let span = Span::new(file, run[0].start, run[run.len() - 1].end);
        let code = |quoted: &str| quoted_code(links, span, quoted);
        Some((span.range(), passage(&text[span.range()], &code)?))
    };
    free.chunk_by(are_joined).filter_map(passage).collect()
}

fn stands_alone(module: &Module, text: &str, comment: &Comment) -> bool {
    let next = module.declarations.partition_point(|it| it.span.start < comment.end);
    let is_outside =
        module.declarations[..next].last().is_none_or(|it| it.span.end <= comment.start);
    let before = text[..comment.start as usize].trim_end_matches([' ', '\t']);
    let after = text[comment.end as usize..].trim_start_matches([' ', '\t']);
    let is_line_end = |it: Option<char>| matches!(it, None | Some('\n' | '\r'));
    is_outside && is_line_end(before.chars().next_back()) && is_line_end(after.chars().next())
}

/// The HTML of one delimited comment or of a run of line comments, unless that is no prose.
/// `code` makes the HTML of what is in backquotes.
fn passage(written: &str, code: &dyn Fn(&str) -> String) -> Option<String> {
    let inside =
        |open, close| written.strip_prefix(open).and_then(|it: &str| it.strip_suffix(close));
    if written.starts_with("%{!!") {
        return None;
    } else if let Some(wiki) = inside("%{!", "!}%") {
        return Some(markdown(wiki, code));
    } else if let Some(settings) = written.strip_prefix("%%! title:") {
        return Some(heading(settings.lines().next()?.trim().trim_matches('"'), code));
    }
    let lines: Vec<_> = match inside("%{", "}%") {
        Some(content) => content.lines().collect(),
        None => written.lines().map(unmarked).collect(),
    };
    let filled: Vec<_> =
        lines.iter().map(|it| it.trim_ascii()).filter(|it| !it.is_empty()).collect();
    match filled[..] {
        _ if is_code(&filled) => None,
        [only] if written.starts_with("%%") && is_heading(only) => Some(heading(only, code)),
        _ => {
            let paragraphs =
                lines.split(|it| it.trim_ascii().is_empty()).filter(|it| !it.is_empty());
            Some(paragraphs.map(|it| paragraph(it, code)).collect())
        }
    }
}

/// A line comment without its `%`s, which in a banner stand at both ends.
fn unmarked(line: &str) -> &str {
    let content = line.trim_ascii().trim_start_matches('%');
    if content.ends_with("%%") { content.trim_end_matches('%') } else { content }
}

fn is_heading(line: &str) -> bool {
    line.len() <= LONGEST_HEADING
        && !line.ends_with(['.', ':', ','])
        && line.contains(char::is_alphabetic)
}

/// Whether the first line starts as a declaration does, or a third of the lines have its syntax.
fn is_code(lines: &[&str]) -> bool {
    let has_syntax = |line: &&&str| {
        let unquoted = Vec::from_iter(line.split('`').step_by(2)).join("`");
        unquoted.split_whitespace().any(|it| matches!(it, "->" | "<-" | ":"))
    };
    let starts_declaration = |line: &&str| {
        let words: Vec<_> = line.split_whitespace().take(2).collect();
        matches!(words[..], [_, ":" | "="])
            || words.iter().take(1).any(|it| Directive::from_keyword(it).is_some())
    };
    lines.first().is_none_or(starts_declaration)
        || 3 * lines.iter().filter(has_syntax).count() > lines.len()
}

fn heading(line: &str, code: &dyn Fn(&str) -> String) -> String {
    format!("<h2>{}</h2>\n", inline(line, code))
}

fn paragraph(lines: &[&str], code: &dyn Fn(&str) -> String) -> String {
    let first = lines[0].trim_ascii();
    let is_marked = first.starts_with("==") && first.ends_with("==")
        || first.starts_with('#') && first.contains("# ");
    let title = first.trim_matches(['=', '#', ' ']);
    if is_marked && is_heading(title) && lines.len() == 1 {
        return heading(title, code);
    }
    // A table, a grammar or a rule that is drawn in characters needs its columns.
    let is_aligned =
        |line: &&str| ["   ", "\t", "---", "::="].iter().any(|it| line.trim_ascii().contains(it));
    if lines.iter().any(is_aligned) {
        return format!("<pre>{}</pre>\n", Text(&lines.join("\n")));
    }
    let items = lines.chunk_by(|_, next| !starts_item(next)).map(|it| inline(&it.join("\n"), code));
    format!("<p>{}</p>\n", Vec::from_iter(items).join("<br>"))
}

/// Whether a line starts with a bullet or a number.
fn starts_item(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    let number = word.strip_suffix(['.', ')']).map(|it| it.trim_start_matches('('));
    matches!(word, "-" | "*") || number.is_some_and(|it| it.parse::<u8>().is_ok())
}

/// Text in which a pair of backquotes marks code.
fn inline(text: &str, code: &dyn Fn(&str) -> String) -> String {
    let parts: Vec<_> = text.split('`').collect();
    if parts.len() % 2 == 0 || parts.iter().skip(1).step_by(2).any(|it| it.is_empty()) {
        return Text(text).to_string();
    }
    let part = |(number, it): (usize, &&str)| {
        if number % 2 == 0 { Text(it).to_string() } else { code(it) }
    };
    parts.iter().enumerate().map(part).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(written: &str) -> Option<String> {
        passage(written, &|it| format!("«{it}»")).map(|it| it.replace('\n', ""))
    }

    #[test]
    fn a_comment_is_a_heading_or_paragraphs_or_keeps_its_columns() {
        assert_eq!(read("%%%%\n%% Typing %%\n%%%%").unwrap(), "<h2>Typing</h2>");
        assert_eq!(
            read("%{ == Sums ==\n\n`a -> b` a*b*c\\/d }%").unwrap(),
            "<h2>Sums</h2><p>«a -> b» a*b*c\\/d </p>"
        );
        assert_eq!(
            read("% Either:\n% - this\n% - that").unwrap(),
            "<p> Either:<br> - this<br> - that</p>"
        );
        assert_eq!(read("% #1 is 100%").unwrap(), "<p> #1 is 100%</p>");
        assert_eq!(
            read("%{ `e`: it keeps the type.}%").unwrap(),
            "<p> «e»: it keeps the type.</p>"
        );
        assert_eq!(read("%{A\n---\nB}%").unwrap(), "<pre>A---B</pre>");
    }

    #[test]
    fn code_that_is_commented_out_is_no_prose() {
        for written in ["% z : nat.", "%{ %mode f +X. }%", "%{ -1\n: f X\n<- g X. }%", "%%%%%%"] {
            assert_eq!(read(written), None, "{written}");
        }
    }
}
