//! `elfin check --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::Value;

use crate::support::Folder;

/// A running watch, which ends with the test.
struct Watching {
    child: Child,
    summaries: Receiver<Value>,
}

impl Watching {
    fn start(folder: &Folder, path: &str) -> Self {
        Self::of(folder.command(&format!("check --watch --format json {path}")))
    }

    fn of(mut command: Command) -> Self {
        let mut child = command.spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
        let (sender, summaries) = mpsc::channel();
        thread::spawn(move || {
            let objects = lines.map(|line| serde_json::from_str::<Value>(&line).unwrap());
            objects.filter(|object| object["type"] == "summary").try_for_each(|s| sender.send(s))
        });
        Self { child, summaries }
    }

    /// Waits for a round with these counts. A round may also catch a file half written.
    #[track_caller]
    fn reaches(&self, errors: u64, constants: u64) {
        loop {
            let summary = self.summaries.recv_timeout(Duration::from_secs(60)).expect("a round");
            if summary["errors"] == errors && summary["constants"] == constants {
                return;
            }
        }
    }

    /// Demands that no round follows for a while.
    #[cfg(unix)]
    #[track_caller]
    fn rests(&self) {
        let next = self.summaries.recv_timeout(Duration::from_millis(500));
        assert_eq!(next, Err(mpsc::RecvTimeoutError::Timeout));
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

#[test]
fn a_file_is_checked_again_however_it_is_saved() {
    let folder = Folder::new().with("a.elf", "a : type.");
    let watching = Watching::start(&folder, "a.elf");
    watching.reaches(0, 1);
    let folder = folder.with("a.elf", "a : type. b : c.");
    watching.reaches(1, 1);
    let folder = folder.with("new", "a : type. b : a.");
    fs::rename(folder.path().join("new"), folder.path().join("a.elf")).unwrap();
    watching.reaches(0, 2);
    fs::remove_file(folder.path().join("a.elf")).unwrap();
    watching.reaches(1, 0);
}

#[test]
fn the_files_of_a_configuration_are_followed_into_new_folders() {
    let folder = Folder::new().with("main/all.cfg", "a.elf").with("main/a.elf", "a : type.");
    let watching = Watching::start(&folder, "main/all.cfg");
    watching.reaches(0, 1);
    let folder = folder.with("main/all.cfg", "a.elf\n../lib/deep/b.elf");
    watching.reaches(1, 0);
    let folder = folder.with("lib/deep/b.elf", "b : a.");
    watching.reaches(0, 2);
    let _folder = folder.with("lib/deep/b.elf", "b : a. c : a.");
    watching.reaches(0, 3);
}

#[test]
fn every_configuration_on_the_way_to_a_missing_file_is_watched() {
    let folder =
        Folder::new().with("top/all.cfg", "../middle/all.cfg").with("middle/a.elf", "a : type.");
    let folder = folder.with("middle/all.cfg", "../leaf/all.cfg").with("leaf/all.cfg", "gone.elf");
    let watching = Watching::start(&folder, "top/all.cfg");
    watching.reaches(1, 0);
    let _folder = folder.with("middle/all.cfg", "a.elf");
    watching.reaches(0, 1);
}

#[test]
fn a_new_file_in_a_folder_is_found() {
    let folder = Folder::new().with("a.elf", "a : type.");
    let watching = Watching::start(&folder, ".");
    watching.reaches(0, 1);
    let _folder = folder.with("more/b.elf", "b : type.");
    watching.reaches(0, 2);
}

#[test]
fn standard_input_cannot_be_watched() {
    assert!(Folder::new().feed("check --watch -", "").exits(2).stderr.contains("standard input"));
}

#[cfg(unix)]
#[test]
fn a_link_that_loops_is_no_change() {
    let folder = Folder::new().with("deep/a.elf", "a : type.");
    for (target, link) in [("..", "deep/up"), ("knot", "deep/.knot"), ("nowhere", "broken")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let watching = Watching::start(&folder, ".");
    watching.reaches(0, 1);
    watching.rests();
    let _folder = folder.with("deep/b.elf", "b : type.");
    watching.reaches(0, 2);
}

#[cfg(unix)]
#[test]
fn a_folder_that_cannot_be_read_is_no_change() {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    const NOBODY: u32 = 65534;

    let folder = Folder::new().with("locked/a.elf", "a : type.").with("z/b.elf", "b : type.");
    let permit = |name, mode| {
        fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(mode)).unwrap();
    };
    permit("", 0o755);
    permit("locked", 0);
    let command = |arguments: &str| {
        let mut command = folder.command(arguments);
        // Permissions do not bind the superuser.
        if fs::read_dir(folder.path().join("locked")).is_ok() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    };
    if let Err(cause) = command("--version").output() {
        return eprintln!("skipped: only the superuser can start the binary: {cause}");
    }
    let excluding = Watching::of(command("check --watch --format json --exclude locked ."));
    excluding.reaches(0, 1);
    excluding.rests();
    let watching = Watching::of(command("check --watch --format json ."));
    watching.reaches(1, 0);
    watching.rests();
    permit("locked", 0o755);
    watching.reaches(0, 2);
}
