use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::{Development, LoadError, Loader};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let root = TempDir::new().unwrap();
    for (name, text) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    root
}

fn relative(root: &TempDir, path: &Path) -> String {
    path.strip_prefix(root).unwrap().to_string_lossy().replace('\\', "/")
}

fn load(root: &TempDir, name: &str) -> Result<Development, LoadError> {
    Development::load(root.path().join(name))
}

fn names(root: &TempDir, development: &Development) -> Vec<String> {
    development.sources().iter().map(|source| relative(root, source.path())).collect()
}

fn discover(root: &TempDir) -> Vec<String> {
    Loader::new().discover(root).unwrap().iter().map(|path| relative(root, path)).collect()
}

#[test]
fn nested_configurations_load_no_file_twice() {
    let root = folder(&[
        ("all.cfg", "% comment\n\n  a.elf\t% why\nlib/lib.cfg\n./lib/b.elf\nall.cfg\nc.elf"),
        ("lib/lib.cfg", "../a.elf\nb.elf\n../all.cfg\n"),
        ("a.elf", ""),
        ("lib/b.elf", ""),
        ("c.elf", ""),
    ]);
    let development = load(&root, "all.cfg").unwrap();
    assert_eq!(names(&root, &development), ["a.elf", "lib/b.elf", "c.elf"]);
    assert_eq!(development.configurations().len(), 2);
    assert!(development.warnings.is_empty());
}

#[test]
fn a_configuration_is_decoded_like_a_source_and_its_names_may_have_spaces() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = ["\u{feff}% first", "my 証明/a.elf % why", "b.elf% why", "5%.elf"].join(ending);
        let root =
            folder(&[("a.cfg", &text), ("my 証明/a.elf", ""), ("b.elf", ""), ("5%.elf", "")]);
        let development = load(&root, "a.cfg").unwrap();
        assert_eq!(names(&root, &development), ["my 証明/a.elf", "b.elf", "5%.elf"]);
    }
}

#[test]
fn a_second_name_on_a_line_is_not_dropped_in_silence() {
    let root = folder(&[("a.cfg", "a.elf  b.elf % why\n"), ("a.elf", ""), ("b.elf", "")]);
    let development = load(&root, "a.cfg").unwrap();
    assert_eq!(names(&root, &development), ["a.elf"]);
    assert_eq!(development.warnings[0].labels()[0].location().range(), 7..12);
}

#[test]
fn every_unreadable_file_is_located_at_its_line() {
    let root = folder(&[("a.cfg", "a.elf\n  gone.elf\nb.elf\n"), ("a.elf", ""), ("b.elf", "\0")]);
    let error = load(&root, "a.cfg").unwrap_err();
    let place = |found: &crate::Diagnostic| {
        let start = found.labels()[0].location().start();
        (found.code, start.line, start.column)
    };
    let places: Vec<_> = error.diagnostics().iter().map(place).collect();
    assert_eq!(places, [("missing-file", 2, 3), ("not-text", 3, 1)]);
}

#[test]
fn it_is_an_error_to_have_nothing_to_check() {
    let root = folder(&[("a.cfg", "% nothing\na.cfg\n"), ("empty/notes.txt", "")]);
    assert_eq!(load(&root, "a.cfg").unwrap_err().diagnostics()[0].code(), "nothing-to-check");
    let error = Loader::new().discover(root.path().join("empty")).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "nothing-to-check");
}

#[test]
fn an_overlay_stands_in_for_files_under_any_spelling() {
    let root = folder(&[("sub/a.cfg", "gone.elf"), ("sub/a.elf", "saved")]);
    let loader = Loader::new()
        .overlay(root.path().join("sub/a.cfg"), "a.elf\nnew.elf")
        .overlay(root.path().join("sub/../sub/a.elf"), "edited")
        .overlay(root.path().join("sub/new.elf"), "unsaved");
    let development = loader.load(root.path().join("sub/a.cfg")).unwrap();
    let texts: Vec<_> = development.sources().iter().map(|source| source.text()).collect();
    assert_eq!(texts, ["edited", "unsaved"]);
}

#[test]
fn joining_keeps_a_shared_file_once() {
    let root = folder(&[("b.cfg", "a.elf\nb.elf"), ("a.elf", ""), ("b.elf", "")]);
    let joined = Development::join(["a.elf", "b.cfg"].map(|name| load(&root, name).unwrap()));
    assert_eq!(names(&root, &joined), ["a.elf", "b.elf"]);
}

#[test]
fn a_folder_has_its_outermost_configurations_and_unlisted_sources() {
    let root = folder(&[
        ("a/inner.cfg", "listed.elf"),
        ("a/listed.elf", ""),
        ("a/loose.thm", ""),
        ("outer.cfg", "a/inner.cfg"),
        (".git/hidden.elf", ""),
        ("notes.txt", ""),
    ]);
    assert_eq!(discover(&root), ["a/loose.thm", "outer.cfg"]);
}

#[test]
fn configurations_that_include_each_other_are_still_found() {
    let root = folder(&[("a.cfg", "b.cfg"), ("b.cfg", "a.cfg\nc.elf"), ("c.elf", "")]);
    assert_eq!(discover(&root), ["a.cfg"]);
}

#[cfg(unix)]
#[test]
fn loops_of_symbolic_links_end() {
    let root = folder(&[("a.cfg", "again/a.cfg\nagain/a.elf\na.elf"), ("a.elf", "")]);
    for (target, link) in [(".", "again"), ("knot.elf", "knot.elf"), ("nobody", ".#a.elf")] {
        std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
    }
    assert_eq!(discover(&root), ["a.cfg", "knot.elf"]);
    assert_eq!(names(&root, &load(&root, "a.cfg").unwrap()), ["again/a.elf"]);
    assert_eq!(load(&root, "knot.elf").unwrap_err().diagnostics()[0].code(), "unreadable-file");
}
