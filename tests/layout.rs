//! The layout of the source: which files import which, and which crates may touch the system.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree};
use walkdir::WalkDir;

use crate::support::repository;

/// The crates that may open files, start threads and read the clock.
const WITH_A_SYSTEM: [&str; 4] = ["elfin-cli", "elfin-host", "elfin-lsp", "elfin-twelf-server"];

/// The names from the root of a crate to a module or an item, or from another crate's name on.
type ItemPath = Vec<String>;

/// The paths in one file.
#[derive(Default)]
struct Imports {
    /// The module that is being read, which may be one inside the file.
    module: ItemPath,
    /// The modules that the file declares.
    parts: BTreeSet<String>,
    /// What each name that the file imports stands for.
    aliases: BTreeMap<String, ItemPath>,
    mentioned: Vec<ItemPath>,
}

impl Imports {
    fn read(module: ItemPath, text: &str) -> Self {
        let file = syn::parse_file(text).unwrap();
        let parts = file.items.iter().filter_map(|item| match item {
            syn::Item::Mod(part) => Some(part.ident.to_string()),
            _ => None,
        });
        let mut imports = Self { module, parts: parts.collect(), ..Self::default() };
        imports.visit_file(&file);
        imports
    }

    /// The path from the root, with `crate` first if it stays in this crate.
    fn absolute(&self, written: &[String]) -> ItemPath {
        let is_relative =
            ["self", "super"].contains(&&*written[0]) || self.parts.contains(&written[0]);
        let mut path = if is_relative { self.module.clone() } else { Vec::new() };
        for name in written {
            match &**name {
                "self" => {}
                "super" => drop(path.pop()),
                _ => path.push(name.clone()),
            }
        }
        path
    }

    fn import(&mut self, tree: &UseTree, prefix: &[String]) {
        let longer = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (path, alias) = match tree {
            UseTree::Path(it) => return self.import(&it.tree, &longer(&it.ident)),
            UseTree::Group(it) => return it.items.iter().for_each(|it| self.import(it, prefix)),
            UseTree::Name(it) => (self.absolute(&longer(&it.ident)), Some(&it.ident)),
            UseTree::Rename(it) => (self.absolute(&longer(&it.ident)), Some(&it.rename)),
            UseTree::Glob(_) => (self.absolute(prefix), None),
        };
        self.aliases.extend(alias.map(|alias| (alias.to_string(), path.clone())));
        self.mentioned.push(path);
    }
}

impl Visit<'_> for Imports {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.import(&item.tree, &[]);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let written: Vec<_> = path.segments.iter().map(|it| it.ident.to_string()).collect();
        if written.len() > 1 {
            self.mentioned.push(self.absolute(&written));
        }
        visit::visit_path(self, path);
    }

    /// Tests may import what they like.
    fn visit_item_mod(&mut self, item: &ItemMod) {
        if item.ident != "tests" {
            self.module.push(item.ident.to_string());
            visit::visit_item_mod(self, item);
            self.module.pop();
        }
    }
}

/// The files of one crate, by module.
struct Crate(BTreeMap<ItemPath, Imports>);

impl Crate {
    /// Takes each file's path below `src`, and its text.
    fn new(files: impl IntoIterator<Item = (PathBuf, String)>) -> Self {
        let read = |(file, text): (PathBuf, String)| {
            let file = Path::new("crate").join(file.with_extension(""));
            let mut module: Vec<_> =
                file.iter().map(|it| it.to_string_lossy().into_owned()).collect();
            module.pop_if(|last| ["lib", "main", "mod"].contains(&&**last));
            (module.clone(), Imports::read(module, &text))
        };
        Self(files.into_iter().filter(|it| !it.0.ends_with("tests.rs")).map(read).collect())
    }

    /// The module of the file that defines an item of this crate, through any re-exports.
    fn home(&self, path: &[String]) -> Option<&ItemPath> {
        let (module, imports) =
            (1..=path.len()).rev().find_map(|it| self.0.get_key_value(&path[..it]))?;
        match path.get(module.len()).and_then(|name| imports.aliases.get(name)) {
            Some(original) => self.home(&[original, &path[module.len() + 1..]].concat()),
            None => Some(module),
        }
    }

    /// The files that a file imports from, but for the modules that it is a part of.
    fn imported_by(&self, module: &ItemPath) -> impl Iterator<Item = &ItemPath> {
        let homes = self.0[module].mentioned.iter().filter_map(|path| self.home(path));
        homes.filter(move |home| !module.starts_with(home))
    }

    fn reachable_from<'a>(&'a self, module: &'a ItemPath) -> BTreeSet<&'a ItemPath> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![module]);
        while let Some(next) = pending.pop() {
            pending.extend(self.imported_by(next).filter(|&it| reached.insert(it)));
        }
        reached
    }

    /// Each largest set of files that all lead to each other by their imports.
    fn circles(&self) -> BTreeSet<String> {
        let reach: BTreeMap<_, _> = self.0.keys().map(|it| (it, self.reachable_from(it))).collect();
        let circle = |(module, reached): (&&ItemPath, &BTreeSet<&ItemPath>)| {
            let members = reached.iter().filter(|&other| reach[other].contains(module));
            members.map(|it| it[1..].join("::")).collect::<Vec<_>>().join(", ")
        };
        reach.iter().map(circle).filter(|circle| !circle.is_empty()).collect()
    }
}

fn workspace() -> BTreeMap<String, Crate> {
    let read = |folder: fs::DirEntry| {
        let root = folder.path().join("src");
        let paths = WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
        let files =
            paths.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(|path| {
                (path.strip_prefix(&root).unwrap().to_owned(), fs::read_to_string(&path).unwrap())
            });
        (folder.file_name().into_string().unwrap(), Crate::new(files))
    };
    fs::read_dir(repository().join("crates")).unwrap().map(Result::unwrap).map(read).collect()
}

#[test]
fn no_crate_has_files_that_import_each_other_in_a_circle() {
    let all = workspace().into_iter().map(|(name, files)| (name, files.circles()));
    let found: BTreeMap<_, _> = all.filter(|(_, circles)| !circles.is_empty()).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_circle_is_seen_through_re_exports_and_a_module_may_use_its_parts() {
    let circles = |b: &str| {
        let files = [
            ("lib.rs", "mod a; mod b; pub use a::{A, Part as Renamed}; pub use b::B;"),
            ("a.rs", "mod part; pub use part::Part; pub struct A;"),
            ("a/part.rs", "use super::A; use crate::B; pub struct Part;"),
            ("b.rs", b),
        ];
        Vec::from_iter(Crate::new(files.map(|(path, text)| (path.into(), text.into()))).circles())
    };
    assert!(circles("pub struct B;").is_empty());
    assert_eq!(circles("use crate::Renamed;"), ["a::part, b"]);
    assert_eq!(circles("pub struct B(Vec<crate::A>);"), ["a, a::part, b"]);
}

#[test]
fn only_the_outer_crates_touch_the_system() {
    let is_system = |path: &ItemPath| {
        let path = path.join("::") + "::";
        let std = ["env", "fs", "net", "process", "thread", "time::Instant", "time::SystemTime"];
        path.starts_with("rayon::")
            || std.iter().any(|it| path.starts_with(&format!("std::{it}::")))
    };
    let touches = |files: &Crate| files.0.values().flat_map(|it| &it.mentioned).any(is_system);
    let found: Vec<_> =
        workspace().into_iter().filter(|it| touches(&it.1)).map(|it| it.0).collect();
    assert_eq!(found, WITH_A_SYSTEM);
}
