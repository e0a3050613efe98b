//! A picture of the lemmas that a theorem rests on, as SVG.
//!
//! The theorem is on the left, and each lemma stands once, in the column of its distance from it.
//! A theorem may rest on hundreds, so columns are added only while they are short. A lemma with more
//! behind it than is drawn says how many, and links to its own picture.

use std::cmp::Reverse;

use elfin_driver::Status;
use elfin_kernel::ConstId;
use indexmap::IndexSet;
use unicode_width::UnicodeWidthStr;

use super::html::{Text, counted};
use super::links::Links;
use crate::catalog::Catalog;

/// The most lemmas in a column.
const MOST_ROWS: usize = 12;
/// The width beyond which no column is added, after that of the direct lemmas.
const WIDEST: usize = 760;

/// In pixels. `CHARACTER` is the advance of the font that `site.css` sets for a lemma.
const CHARACTER: usize = 7;
const PADDING: usize = 8;
const HEIGHT: usize = 20;
const ROW: usize = 26;
const GAP: usize = 44;

/// A lemma, with the left end of its box at `x` and the middle at `y`.
struct Node {
    id: ConstId,
    x: usize,
    y: usize,
    width: usize,
    /// How many of the lemmas that it rests on are not in the picture.
    hidden: usize,
}

/// The picture for a theorem, with its caption. It is empty if there is no lemma.
pub(super) fn picture(links: &Links<'_>, theorem: ConstId) -> String {
    let (catalog, from) = (links.catalog, Some(links.file_of(theorem)));
    let direct = &catalog.families[&theorem].callees;
    if direct.is_empty() {
        return String::new();
    }
    let columns = columns(catalog, theorem);
    let total = catalog.lemmas(theorem).len();
    let calls = if direct.len() < total {
        format!(", and calls {} directly", direct.len())
    } else {
        String::new()
    };
    let mut caption = format!("It rests on {}{calls}.", counted(total, "lemma"));
    let undrawn = direct.iter().filter(|it| !columns[1].contains(it));
    let undrawn: Vec<_> = undrawn.map(|&it| links.name(it, from)).collect();
    if !undrawn.is_empty() {
        caption += &format!(" Besides those drawn, it calls {}.", undrawn.join(", "));
    }
    let drawing = draw(links, &lay_out(catalog, &columns));
    format!("<div class=\"picture\">{drawing}</div><p class=\"remark\">{caption}</p>")
}

/// The theorem, and the lemmas to be drawn at each distance from it.
fn columns(catalog: &Catalog<'_>, theorem: ConstId) -> Vec<Vec<ConstId>> {
    let mut direct = Vec::from_iter(catalog.families[&theorem].callees.iter().copied());
    // What makes a theorem doubtful must not be left out. Then come the weightiest lemmas.
    let doubt = |it| catalog.status(it).unwrap_or(Status::Failed);
    direct.sort_by_cached_key(|&it| Reverse((doubt(it), catalog.lemmas(it).len())));
    let mut seen = IndexSet::<_>::from_iter([theorem].into_iter().chain(direct.iter().copied()));
    let is_cut = direct.len() > MOST_ROWS;
    direct.truncate(MOST_ROWS);
    let mut columns = vec![vec![theorem], direct];
    let width = |column: &Vec<ConstId>| {
        GAP + column.iter().map(|&it| box_width(catalog, it)).max().unwrap_or(0)
    };
    loop {
        let callees =
            columns[columns.len() - 1].iter().flat_map(|it| &catalog.families[it].callees);
        let next: Vec<_> = callees.copied().filter(|&it| seen.insert(it)).collect();
        let fits = next.len() <= MOST_ROWS
            && columns.iter().chain([&next]).map(width).sum::<usize>() <= WIDEST;
        if is_cut || next.is_empty() || !fits {
            return columns;
        }
        columns.push(next);
    }
}

fn box_width(catalog: &Catalog<'_>, id: ConstId) -> usize {
    catalog.name(id).width() * CHARACTER + 2 * PADDING
}

fn lay_out(catalog: &Catalog<'_>, columns: &[Vec<ConstId>]) -> Vec<Vec<Node>> {
    let (rows, drawn) = (columns.iter().map(Vec::len).max().unwrap_or(0), columns.concat());
    let (mut placed, mut x) = (Vec::new(), 1);
    for (number, column) in columns.iter().enumerate() {
        let width = column.iter().map(|&it| box_width(catalog, it)).max().unwrap_or(0);
        let node = |(row, &id): (usize, &ConstId)| {
            let y = (rows - column.len() + 2 * row + 1) * ROW / 2;
            let is_last = number + 1 == columns.len();
            let hidden = if is_last {
                catalog.lemmas(id).filter(|it| !drawn.contains(it)).count()
            } else {
                0
            };
            Node { id, x, y, width, hidden }
        };
        placed.push(column.iter().enumerate().map(node).collect());
        x += width + GAP;
    }
    placed
}

fn draw(links: &Links<'_>, columns: &[Vec<Node>]) -> String {
    let mut edges = String::new();
    for (left, right) in columns.iter().zip(&columns[1..]) {
        for from in left {
            let callees = &links.catalog.families[&from.id].callees;
            edges.extend(
                right.iter().filter(|it| callees.contains(&it.id)).map(|to| edge(from, to)),
            );
        }
    }
    let (all, theorem) = (|| columns.iter().flatten(), columns[0][0].id);
    let width = all().map(|it| it.x + it.width + GAP).max().unwrap_or(0);
    let height = all().map(|it| it.y + ROW / 2).max().unwrap_or(0);
    let nodes: String = all().map(|it| node(links, theorem, it)).collect();
    format!("<svg width=\"{width}\" height=\"{height}\"><path d=\"{edges}\"/>{nodes}</svg>")
}

fn edge(from: &Node, to: &Node) -> String {
    let (middle, rise) = (GAP / 2, to.y as isize - from.y as isize);
    format!("M{} {}c{middle} 0 {middle} {rise} {GAP} {rise}", from.x + from.width, from.y)
}

fn node(links: &Links<'_>, theorem: ConstId, &Node { id, x, y, width, hidden }: &Node) -> String {
    let (address, name) =
        (links.address(id, Some(links.file_of(theorem))), Text(links.catalog.name(id)));
    let status = links.catalog.status(id).map_or("unclaimed", Status::as_str);
    let mut svg = format!(
        "<a href=\"{address}\" class=\"{status}\">\
         <rect x=\"{x}\" y=\"{}\" width=\"{width}\" height=\"{HEIGHT}\" rx=\"4\"/>\
         <text x=\"{}\" y=\"{y}\">{name}</text></a>",
        y - HEIGHT / 2,
        x + PADDING,
    );
    if hidden > 0 {
        svg += &format!("<text x=\"{}\" y=\"{y}\">+{hidden}</text>", x + width + PADDING / 2);
    }
    svg
}
