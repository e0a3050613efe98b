//! How time and memory grow on hard shapes of input: `cargo bench -p elfin --bench shapes`.
//!
//! Each shape is loaded from disk and checked at a tenth of its size and in full, so a growth of
//! 10 is linear. Arguments pick shapes by a part of their names. With `ELFIN_SHAPES=FOLDER`, the
//! full-size inputs are kept there, to be tried with the command line.

mod afresh;
mod growth;

use std::fs;
use std::path::{Path, PathBuf};

use elfin::Verdict;

const NAT: &str = "nat : type. z : nat. s : nat -> nat. pair : nat -> nat -> nat.
eq : nat -> nat -> type. refl : eq N N.\n";

struct Shape {
    name: &'static str,
    size: usize,
    verdict: Verdict,
    /// The text after [`NAT`], with a form feed between files.
    text: fn(usize) -> String,
}

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn nested(depth: usize, open: &str, innermost: &str) -> String {
    format!("{}{innermost}{}", open.repeat(depth), ")".repeat(depth))
}

/// Definitions `name0`, `name1`, …, where `$` in `body` is the one before.
fn chain(count: usize, keyword: &str, name: &str, first: &str, body: &str) -> String {
    let link =
        |n| format!("{keyword}{name}{} = {}.\n", n + 1, body.replace('$', &format!("{name}{n}")));
    format!("{keyword}{name}0 = {first}.\n{}", each(count, link))
}

fn towers(height: usize, keyword: &str) -> String {
    let tower = |name| chain(height, keyword, name, "[x] s x", "[x] pair ($ x) ($ x)");
    format!("{}{}same : eq (u{height} z) (v{height} z) = refl.\n", tower("u"), tower("v"))
}

const fn verified(name: &'static str, size: usize, text: fn(usize) -> String) -> Shape {
    Shape { name, size, verdict: Verdict::Verified, text }
}

const SHAPES: &[Shape] = &[
    verified("declarations", 1_000_000, |count| {
        each(count / 2, |n| format!("p{n} : nat -> type. c{n} : p{n} (s N) <- p{n} N.\n"))
    }),
    verified("files", 10_000, |count| each(count, |n| format!("\x0cp{n} : nat -> type.\n"))),
    verified("clauses-of-one-family", 10_000, |count| {
        let constants = each(count, |n| format!("k{n} : key -> key.\n"));
        let clauses = each(count, |n| format!("- : size (k{n} K) (s N) <- size K N.\n"));
        format!(
            "key : type.\n{constants}size : key -> nat -> type. %mode size +K -N.\n{clauses}\
             %worlds () (size _ _). %total K (size K _).\n"
        )
    }),
    verified("theorems", 100_000, |count| {
        let theorem = "t# : nat -> type. %mode t# +N. - : t# z. - : t# (s N) <- t# N.\n\
            - : t# (pair M N) <- t# M. %worlds () (t# _). %total N (t# N).\n";
        each(count, |n| theorem.replace('#', &n.to_string()))
    }),
    verified("implicit-arguments", 1_000, |count| {
        let premises = each(count, |n| format!("eq X{n} z -> "));
        format!("c : {premises}eq z z.\nuse : eq z z = c{}.\n", " refl".repeat(count))
    }),
    verified("nested-applications", 100_000, |depth| {
        let term = nested(depth, "(s ", "z");
        format!("c : eq {term} {term} = refl.\n")
    }),
    verified("nested-implicit-arguments", 100_000, |depth| {
        let term = nested(depth, "(cons ", "nil");
        format!("vec : nat -> type. nil : vec z. cons : vec N -> vec (s N).\nc = {term}.\n")
    }),
    verified("nested-binders", 100_000, |depth| {
        format!(
            "lam : (nat -> nat) -> nat.\nc : eq {} z.\n",
            nested(depth, "(lam [x] pair x ", "x")
        )
    }),
    verified("nested-arrows", 100_000, |depth| {
        format!("c : {}eq N N.\n", "eq N z -> ".repeat(depth))
    }),
    verified("nested-quantifiers", 100_000, |depth| {
        format!("c : {}eq N N.\n", "{x} eq x N -> ".repeat(depth))
    }),
    verified("chain-of-definitions", 100_000, |count| {
        let numeral = nested(count, "(s ", "z");
        chain(count, "", "d", "z", "s $") + &format!("c : eq d{count} {numeral} = refl.\n")
    }),
    verified("chain-of-abbreviations", 100_000, |count| {
        chain(count, "%abbrev ", "d", "[x] s x", "[x] s ($ x)")
            + &chain(count, "%abbrev ", "e", "[x] [y:nat] s x", "[x] [y] s ($ x y)")
    }),
    verified("towers-of-definitions", 10_000, |height| towers(height, "")),
    verified("towers-of-abbreviations", 10_000, |height| towers(height, "%abbrev ")),
    verified("bytes-in-one-line", 10_000_000, |bytes| {
        each(bytes / 25, |n| format!("c{n:07} : eq N (s N).  "))
    }),
    Shape {
        name: "errors",
        size: 100_000,
        verdict: Verdict::Errors,
        text: |count| each(count / 2, |n| format!("c{n} : eq z nat. d{n} : eq z missing{n}.\n")),
    },
];

/// Writes the files of a shape, and returns the `.cfg` that lists them.
fn write(shape: &Shape, size: usize, folder: &Path) -> PathBuf {
    let folder = folder.join(shape.name);
    fs::create_dir_all(&folder).expect("a folder");
    let mut names = String::new();
    for (number, text) in format!("{NAT}{}", (shape.text)(size)).split('\x0c').enumerate() {
        fs::write(folder.join(format!("{number}.elf")), text).expect("a file");
        names += &format!("{number}.elf\n");
    }
    fs::write(folder.join("sources.cfg"), names).expect("a file");
    folder.join("sources.cfg")
}

fn main() {
    afresh::check_if_asked();
    let wanted: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let scratch = tempfile::tempdir().expect("a folder");
    let folder = std::env::var_os("ELFIN_SHAPES").map_or(scratch.path().into(), PathBuf::from);
    growth::header("shape", "size");
    for shape in SHAPES {
        if !wanted.is_empty() && !wanted.iter().any(|part| shape.name.contains(part)) {
            continue;
        }
        let cost = |size| (size, afresh::check(&write(shape, size, &folder), 0, shape.verdict));
        growth::rows(shape.name, [shape.size / 10, shape.size].into_iter().map(cost));
    }
}
