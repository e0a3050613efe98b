//! The constants and blocks as data, for search and hover. It is a script, since a page that is
//! opened from a folder may not fetch JSON.

use elfin_driver::Status;
use elfin_kernel::ConstId;

use super::html::json;
use super::links::Links;
use crate::catalog::{Catalog, WIDTH};

/// Sets `elfinNames` to the entries that `site.js` describes.
pub(super) fn script(links: &Links<'_>) -> String {
    let (catalog, database) = (links.catalog, links.catalog.database);
    let entries = database.platform().map(database.names().entries().len(), usize::MAX, |number| {
        let id = ConstId(number as u32);
        let (name, status) = (catalog.name(id), catalog.status(id).map_or("", Status::as_str));
        json([name, &links.address(id, None), &declaration(catalog, id), status])
    });
    format!("window.elfinNames = [\n{}\n];\n", entries.join(",\n"))
}

/// The reconstructed declaration of a constant. A block or a constant that failed is as written.
fn declaration(catalog: &Catalog<'_>, id: ConstId) -> String {
    catalog.print(catalog.position(id), |mut printer, job| {
        let Some(constant) = job.scope.signature.get(id) else {
            let written = &catalog.database.text(job.span.file)[job.span.range()];
            return written.chars().take(WIDTH).collect();
        };
        let (implicit, rest) = printer.enter_implicit(constant.classifier, constant.implicit);
        let quantifiers =
            if implicit.is_empty() { String::new() } else { implicit.join(" ") + "\n  " };
        format!("{} : {quantifiers}{}", catalog.name(id), printer.term(rest))
    })
}
