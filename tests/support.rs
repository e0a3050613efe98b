//! Running the binary as a user would.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

/// A small development with a theorem.
pub const NAT: &str = "\
nat : type.
z : nat.
s : nat -> nat.
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
";

/// The root of the repository.
pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

/// The files with one extension below a folder of the repository, with their texts.
pub fn files_below(folder: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let walk = WalkDir::new(repository().join(folder)).sort_by_file_name();
    let paths = walk.into_iter().map(|entry| entry.unwrap().into_path());
    let wanted = paths.filter(|path| path.extension().is_some_and(|found| found == extension));
    wanted.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Runs `elfin ARGUMENTS example.elf` on a file with this text.
pub fn run_on(arguments: &str, text: impl AsRef<[u8]>) -> Run {
    Folder::new().with("example.elf", text).run(&format!("{arguments} example.elf"))
}

/// Runs `elfin check example.elf` on a file with this text.
pub fn check(text: impl AsRef<[u8]>) -> Run {
    run_on("check", text)
}

/// A scratch folder, which is the working directory of the runs in it.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Adds a file, and the folders above it.
    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// The command `elfin ARGUMENTS`, split at spaces, with a pipe for each stream.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_elfin"));
        command.args(arguments.split_whitespace()).current_dir(self.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs with `input` on standard input.
    pub fn feed(&self, arguments: &str, input: impl AsRef<[u8]> + Send) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // The command is free to stop reading.
            scope.spawn(move || stdin.write_all(input.as_ref()));
            child.wait_with_output().unwrap().into()
        })
    }
}

/// What a finished run left behind.
#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8(output.stderr).unwrap();
        let code = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
        Self { code, stdout: String::from_utf8(output.stdout).unwrap(), stderr }
    }
}

impl Run {
    /// Demands an exit code, and shows all the output if it is another.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "\n{}{}", self.stdout, self.stderr);
        self
    }

    /// The objects of one `type` in the output of `--format json`.
    pub fn records(&self, kind: &str) -> Vec<Value> {
        let objects = self.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        objects.filter(|object| object["type"] == kind).collect()
    }

    /// The codes of the diagnostics in the output of `--format json`.
    pub fn codes(&self) -> Vec<String> {
        let code = |diagnostic: &Value| diagnostic["code"].as_str().unwrap().to_owned();
        self.records("diagnostic").iter().map(code).collect()
    }
}
