//! What the repository promises to those who build it or hook it in.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::{Run, repository};

const LEAST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");

fn numbers(version: &str) -> [u32; 3] {
    let mut parts = version.split('.').map(|part| part.parse().unwrap());
    std::array::from_fn(|_| parts.next().unwrap_or(0))
}

#[test]
#[ignore = "downloads the dependencies of other platforms; `.ci/run` runs it"]
fn no_locked_dependency_declares_a_later_rust_version() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--locked", "--all-features", "--format-version", "1"]);
    let run = Run::from(cargo.current_dir(repository()).output().unwrap()).exits(0);
    let metadata: Value = serde_json::from_str(&run.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter();
    let mut declared: Vec<_> =
        packages.filter_map(|it| it["name"].as_str().zip(it["rust_version"].as_str())).collect();
    assert!(declared.iter().any(|&(name, _)| name == "notify"));
    declared.retain(|&(_, version)| numbers(version) > numbers(LEAST_RUST));
    assert!(declared.is_empty(), "elfin claims Rust {LEAST_RUST}, but locks {declared:?}");
}

#[test]
fn the_manual_names_the_rust_of_the_manifest() {
    for page in ["README.md", "book/src/getting-started.md"] {
        let text = fs::read_to_string(repository().join(page)).unwrap();
        assert!(text.contains(&format!("Rust {LEAST_RUST} or later")), "{page}");
    }
}

#[test]
fn the_archives_and_the_extension_have_the_version_of_the_crates() {
    let version = env!("CARGO_PKG_VERSION");
    for (file, line) in [
        ("release/dist.toml", format!("\nversion = \"{version}\"")),
        ("editors/vscode/package.json", format!("\"version\": \"{version}\"")),
    ] {
        assert!(fs::read_to_string(repository().join(file)).unwrap().contains(&line), "{file}");
    }
}

/// pre-commit skips any other hook when a commit only deletes files.
#[test]
fn the_hook_runs_on_every_commit() {
    let hook = fs::read_to_string(repository().join(".pre-commit-hooks.yaml")).unwrap();
    assert!(hook.lines().any(|line| line == "  always_run: true"), "{hook}");
}

#[test]
fn only_tests_can_switch_a_check_off() {
    let features = |edges| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["tree", "--frozen", "--workspace", "--format", "{f}", "--edges", edges]);
        Run::from(cargo.current_dir(repository()).output().unwrap()).exits(0).stdout
    };
    assert!(features("normal,dev").contains("test-hooks"));
    assert!(!features("normal,build").contains("test-hooks"));
}
