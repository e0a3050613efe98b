//! What GitHub demands of a SARIF log.

use serde_json::Value;

use crate::support::Folder;

fn run(folder: &Folder, arguments: &str) -> Value {
    let shown = folder.run(&format!("check --format sarif {arguments}")).stdout;
    serde_json::from_str::<Value>(&shown).unwrap()["runs"][0].take()
}

fn uris(run: &Value) -> Vec<&str> {
    let results = run["results"].as_array().unwrap().iter();
    let places = results.map(|result| &result["locations"][0]["physicalLocation"]);
    let places = places.inspect(|place| assert!(place["region"]["startLine"].is_u64()));
    places.map(|place| place["artifactLocation"]["uri"].as_str().unwrap()).collect()
}

#[test]
fn a_result_about_a_whole_file_or_folder_has_a_location() {
    let folder = Folder::new().with("a/empty.cfg", "").with("a/setup.cfg", "[flake8]");
    let folder = folder.with("b/notes.txt", "");
    let run = run(&folder, "a b gone/c.elf");
    assert_eq!(uris(&run), ["a/empty.cfg", "a/setup.cfg", "b", "gone/c.elf"]);
    assert_eq!(uris(&self::run(&Folder::new(), ".")), ["."]);
}

#[test]
fn every_rule_is_described() {
    let text = "a : type. b : a. %query 1 * a. %trustme %mode a. c : d. % \r x\n";
    let run = run(&Folder::new().with("a.elf", text), "--unsafe --answers a.elf");
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    assert_eq!(rules.len(), 4, "{rules:?}");
    for rule in rules {
        let [short, full, help] = ["shortDescription", "fullDescription", "help"]
            .map(|it| rule[it]["text"].as_str().unwrap());
        assert!(short.len() > 20 && full.len() <= 1024, "{rule}");
        assert!(full.contains(short) && help.starts_with(full), "{rule}");
    }
}

#[test]
fn every_brace_is_doubled() {
    let run = run(&Folder::new().with("a.elf", "a : type. b : {x:a a]."), "a.elf");
    let text = run["results"][0]["message"]["text"].as_str().unwrap();
    assert!(text.starts_with("`{{` is closed by `]`\nexpected `}}`"), "{text}");
}

#[cfg(unix)]
#[test]
fn a_path_goes_through_no_link() {
    let folder = Folder::new().with("real/a.elf", "a : b.").with("all.cfg", "link/a.elf");
    for (target, link) in [("real", "link"), ("link/a.elf", "b.elf")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let run = run(&folder, &format!("all.cfg b.elf {}/link/a.elf", folder.path().display()));
    assert_eq!(uris(&run), ["real/a.elf"; 3]);
}
