//! `--write` changes nothing about a file but the text that it adds.

use std::fs;

use super::ZERO;
use crate::support::{Folder, NAT};

fn written(bytes: &[u8]) -> Vec<u8> {
    let folder = Folder::new().with("a.elf", bytes);
    folder.run("prove --write --jobs 1 a.elf").exits(0);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    fs::read(folder.path().join("a.elf")).unwrap()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
}

#[test]
fn each_encoding_and_line_end_is_kept() {
    let old = format!("% Gödel\n{NAT}{ZERO}{}", ZERO.replace("zero", "zéro"));
    let new = String::from_utf8(written(old.as_bytes())).unwrap();
    let forms: [fn(&str) -> Vec<u8>; 9] = [
        |it| format!("\u{feff}{it}").into(),
        |it| utf16(it, u16::to_le_bytes),
        |it| utf16(&it.replace('\n', "\r\n"), u16::to_be_bytes),
        |it| utf16(&it.replace('\n', "\r"), u16::to_le_bytes),
        |it| it.chars().map(|it| it as u8).collect(),
        |it| it.replace('\n', "\r\n").into(),
        |it| it.replace('\n', "\r").into(),
        |it| it.trim_end().into(),
        |it| format!("{it}%.\n\x1a").into(),
    ];
    for (number, form) in forms.into_iter().enumerate() {
        assert!(written(&form(&old)) == form(&new), "form {number}");
    }
}

#[test]
fn only_the_files_with_new_text_are_replaced() {
    let folder = Folder::new().with("nat.elf", NAT).with("zero.elf", ZERO);
    let folder = folder.with("sources.cfg", "nat.elf\nzero.elf\nzero.elf\n");
    let stdout = folder.run("prove --write .").exits(0).stdout;
    assert_eq!(Vec::from_iter(stdout.lines().filter(|it| it.starts_with("wrote"))).len(), 1);
    folder.run("check .").exits(0);
}

#[test]
fn a_read_only_file_is_left_alone() {
    let text = format!("{NAT}{ZERO}");
    let folder = Folder::new().with("a.elf", &text);
    let path = folder.path().join("a.elf");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let run = folder.run("prove --write a.elf").exits(2);
    assert_eq!(run.stderr, "error: cannot write `a.elf`: it is read-only\n");
    assert!(run.stdout.contains("To add after line 11"), "{}", run.stdout);
    assert_eq!(fs::read_to_string(path).unwrap(), text);
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_its_target_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new().with("real/a.elf", format!("{NAT}{ZERO}"));
    let (target, link) = (folder.path().join("real/a.elf"), folder.path().join("link.elf"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("real/a.elf", &link).unwrap();
    folder.run("prove --write link.elf").exits(0);
    folder.run("check real/a.elf").exits(0);
    assert!(link.is_symlink());
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o750);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_loaded_twice_is_written_only_if_both_get_the_same_text() {
    // With no named clause of a theorem to take after, the new ones are all called `-`.
    let nat = NAT.replace("%total M (plus M _ _).", "");
    let twice = |between: &str| {
        let folder = Folder::new().with("nat.elf", &nat).with("a.elf", ZERO).with("b.elf", between);
        std::os::unix::fs::symlink("a.elf", folder.path().join("link.elf")).unwrap();
        folder.with("sources.cfg", "nat.elf\na.elf\nb.elf\nlink.elf\n")
    };
    let folder = twice(&nat);
    folder.run("prove --write sources.cfg").exits(0);
    folder.run("check sources.cfg").exits(0);
    let folder = twice(&nat.replace("plus/", "add/"));
    assert!(folder.run("prove --write sources.cfg").exits(2).stderr.contains("loaded twice"));
    assert_eq!(fs::read_to_string(folder.path().join("a.elf")).unwrap(), ZERO);
}
