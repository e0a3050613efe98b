//! A development as a static site, which opens from a folder and asks for nothing outside it.
//!
//! - `links`: the file of each page, and the anchor of each declaration.
//! - `page`: the page of one source file, from its `prose`, its `source`, and for each family a
//!   `panel` with rules, a statement and a `picture` of the lemmas.
//! - `index`, `names`: the front page, and the data that search and hover read.
//! - `html`: escaping, and the frame around every page.

mod html;
mod index;
mod links;
mod markdown;
mod names;
mod page;
mod panel;
mod picture;
mod prose;
mod source;

pub use html::INDEX;

use self::links::Links;
use crate::catalog::Catalog;

/// One file of a site.
pub struct File {
    /// Its name. All files lie in one folder.
    pub name: String,
    /// Its text, which starts with the [`first_line`] for that name.
    pub text: String,
}

/// The line by which a file with this name is known to be part of a site.
pub fn first_line(name: &str) -> String {
    let notice = format!("elfin doc wrote {name}, and will replace or remove it.");
    if name.ends_with(".html") {
        format!("<!-- {notice} -->\n")
    } else {
        format!("/* {notice} */\n")
    }
}

/// The files of the site.
pub fn site(catalog: &Catalog<'_>, title: &str) -> Vec<File> {
    let (database, links) = (catalog.database, Links::new(catalog));
    let file = |name: &str, body: &str| File { name: name.into(), text: first_line(name) + body };
    let mut files = database.platform().map(links.pages.len(), 1, |number| {
        file(&links.pages[number].file_name, &page::page(&links, title, number))
    });
    files.extend([
        file(INDEX, &index::index(&links, title)),
        file("names.js", &names::script(&links)),
        file("site.css", include_str!("site/assets/site.css")),
        file("site.js", include_str!("site/assets/site.js")),
    ]);
    files
}
