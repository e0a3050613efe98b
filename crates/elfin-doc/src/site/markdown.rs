//! The Markdown of Twelf's wiki, and code that prose quotes.
//!
//! A site must not run an author's HTML, load an image or link to a page that it lacks. So HTML is
//! shown as text, an image by its description, and only a link to the web stays a link.

use elfin_syntax::Span;
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

use super::html::Text;
use super::links::Links;

/// The wiki's own elements that only wrap text.
const WRAPPERS: [&str; 3] = ["Todo", "Keyword", "Guide"];

/// Code that the comment at `span` quotes. A name that the file declares or can use is a link.
pub(super) fn quoted_code(links: &Links<'_>, span: Span, quoted: &str) -> String {
    let database = links.catalog.database;
    let (positions, all) =
        (database.positions(span.file), &database.module(span.file).declarations);
    let next = positions.start.plus(all.partition_point(|it| it.span.start < span.end));
    let symbol = database.scope(next).interner.get(quoted);
    // A comment most often speaks of the declaration below it.
    let scopes = [next.next().min(positions.end), positions.end];
    match scopes.into_iter().find_map(|it| database.names().lookup(symbol?, it)) {
        Some(id) => format!("<code>{}</code>", links.name(id, Some(span.file))),
        None => format!("<code>{}</code>", Text(quoted)),
    }
}

/// `code` makes the HTML of what is in backquotes.
pub(super) fn markdown(text: &str, code: &dyn Fn(&str) -> String) -> String {
    let mut kept_links = Vec::new();
    let events = Parser::new_ext(text, Options::ENABLE_TABLES).filter_map(|event| match event {
        Event::Start(Tag::Link { ref dest_url, .. }) => {
            let is_kept = ["https://", "http://"].iter().any(|it| dest_url.starts_with(it));
            kept_links.push(is_kept);
            is_kept.then_some(event)
        }
        Event::End(TagEnd::Link) => kept_links.pop()?.then_some(event),
        Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => None,
        Event::Start(Tag::HtmlBlock) => Some(Event::Start(Tag::Paragraph)),
        Event::End(TagEnd::HtmlBlock) => Some(Event::End(TagEnd::Paragraph)),
        // The first level is for the name of the file.
        Event::Start(Tag::Heading { level: HeadingLevel::H1, .. }) => {
            Some(Event::Html("<h2>".into()))
        }
        Event::End(TagEnd::Heading(HeadingLevel::H1)) => Some(Event::Html("</h2>".into())),
        Event::Html(tag) | Event::InlineHtml(tag) => Some(Event::InlineHtml(element(&tag).into())),
        Event::Code(quoted) => Some(Event::InlineHtml(code(&quoted).into())),
        Event::Text(text) => Some(Event::InlineHtml(Text(&text).to_string().into())),
        _ => Some(event),
    });
    let mut out = String::new();
    html::push_html(&mut out, events);
    out
}

/// What is shown for a tag. A formula is shown as its TeX.
fn element(tag: &str) -> String {
    let inside = tag.trim().trim_start_matches(['<', '/']);
    let (name, rest) = inside.split_once([' ', '>']).unwrap_or_default();
    let formula = rest.strip_prefix("formula=\"").and_then(|it| it.strip_suffix("\"/>"));
    match formula {
        Some(formula) if name.ends_with("Math") => format!("<code>{}</code>", Text(formula)),
        _ if WRAPPERS.contains(&name) && tag.matches('<').count() == 1 && tag.ends_with('>') => {
            String::new()
        }
        _ => Text(tag).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_kept_only_where_it_is_harmless() {
        let text = "**A** <Todo>b</Todo> <Math formula=\"c\"/> <u>[d](/wiki/d/) [e](javascript:e) \
                    ![f](https://example.org/f.png) [g](https://example.org/)";
        let expected = "<p><strong>A</strong> b <code>c</code> &lt;u&gt;d e f \
                        <a href=\"https://example.org/\">g</a></p>\n";
        assert_eq!(markdown(text, &str::to_owned), expected);
    }
}
