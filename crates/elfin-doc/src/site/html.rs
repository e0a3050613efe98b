//! Users' text as HTML, and the frame around every page.

use std::fmt::{self, Display};

use pulldown_cmark_escape::{FmtWriter, escape_html};

/// The name of the front page.
pub const INDEX: &str = "index.html";

/// Displays text so that it stays text, in an element or in a quoted attribute.
pub(super) struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, part) in self.0.split(is_active).enumerate() {
            out.write_str(if number > 0 { "\u{fffd}" } else { "" })?;
            escape_html(FmtWriter(&mut *out), part)?;
        }
        Ok(())
    }
}

/// Whether a character has no place in HTML, or reorders the text around it.
pub(super) fn is_active(it: char) -> bool {
    it.is_control() && !it.is_ascii_whitespace()
        || matches!(it, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// JSON that cannot end the `script` element that holds it.
pub(super) fn json(value: impl Into<serde_json::Value>) -> String {
    value.into().to_string().replace('<', "\\u003c")
}

/// `1 lemma`, `2 lemmas`
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A whole page of the site called `title`. It is about one `file`, or else the front page.
pub(super) fn frame(title: &str, file: Option<&str>, body: &str) -> String {
    let (title, file) =
        (Text(title), file.map(|it| format!("{} · ", Text(it))).unwrap_or_default());
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{file}{title}</title>
<link rel="stylesheet" href="site.css">
<script defer src="names.js"></script>
<script defer src="site.js"></script>
<header><a class="home" href="{INDEX}">{title}</a>
<input id="search" type="search" placeholder="Search names and types" aria-label="Search" autocomplete="off" spellcheck="false">
<div id="results" hidden></div></header>
{body}
</html>
"#
    )
}
