//! The commands that add to the signature, and what they print.

use std::env;
use std::path::{Path, PathBuf};

use elfin_driver::Source;
use elfin_host::{Development, LoadError, Loader, Report, without_first_files};

use super::Server;
use crate::channel::{Abort, Status};
use crate::command::DEFAULT_CONFIGURATION;
use crate::echo::Notation;
use crate::load::Load;
use crate::signature::Signature;

/// The echo of a load is written whenever it has come to this many bytes.
const PIECE: usize = 16 << 10;

/// The current configuration.
pub struct Configuration {
    path: PathBuf,
    /// The working directory in which it was named.
    folder: PathBuf,
    /// Its first files, as they were when they were last verified.
    pub loaded: Vec<Source>,
}

impl Configuration {
    fn new(path: PathBuf) -> Self {
        Self { path, folder: env::current_dir().unwrap_or_default(), loaded: Vec::new() }
    }

    fn read(&self) -> Result<Development, LoadError> {
        if env::current_dir().is_ok_and(|folder| folder == self.folder) {
            Development::load(&self.path)
        } else {
            Development::load(self.folder.join(&self.path))
        }
    }
}

/// Each method that takes the signature leaves `None` in its place if the load uses it up.
impl Server {
    /// A configuration that cannot be read is still the current one: no later command may pass
    /// because it checked another.
    pub(super) fn choose_configuration(&mut self, path: PathBuf) -> Status {
        let read = self.configuration.insert(Configuration::new(path)).read();
        self.readable(read).map(drop)
    }

    pub(super) fn append_configuration(&mut self, signature: &mut Option<Signature<'_>>) -> Status {
        let default = || Configuration::new(DEFAULT_CONFIGURATION.into());
        let mut configuration = self.configuration.take().unwrap_or_else(default);
        let status = self.readable(configuration.read()).and_then(|whole| {
            let is_same = |(old, new): &(&Source, &Source)| {
                old.path() == new.path() && old.text() == new.text()
            };
            let kept = configuration.loaded.iter().zip(whole.sources()).take_while(is_same).count();
            let (files, status) = self.load(signature, &without_first_files(&whole, kept), true);
            configuration.loaded = whole.sources()[..kept + files].to_vec();
            status
        });
        self.configuration = Some(configuration);
        status
    }

    pub(super) fn load_file(
        &mut self,
        signature: &mut Option<Signature<'_>>,
        path: &Path,
    ) -> Status {
        let file = self.readable(Development::load(path))?;
        self.load(signature, &file, true).1
    }

    pub(super) fn read_declaration(&mut self, signature: &mut Option<Signature<'_>>) -> Status {
        let text = self.channel.declaration();
        let text = text.ok_or_else(|| self.channel.refuse("Missing declaration"))?;
        let declaration = self.readable(Loader::new().load_stream("stdIn", &text[..]))?;
        self.load(signature, &declaration, false).1
    }

    fn readable(&mut self, read: Result<Development, LoadError>) -> Status<Development> {
        read.map_err(|error| self.channel.fail(error.diagnostics()))
    }

    /// Keeps all that comes before the first failure, and counts the files that were kept whole.
    fn load(
        &mut self,
        signature: &mut Option<Signature<'_>>,
        more: &Development,
        names_files: bool,
    ) -> (usize, Status) {
        let Some(before) = signature.take() else { return (0, Err(Abort)) };
        let chatter = self.parameters.chatter();
        let notation = self.parameters.notation(Notation::Quantified);
        let load = Load::new(before, more, (chatter >= 3).then_some(notation));
        self.record_times(&load.report);
        if let Some(assumption) = load.report.assumptions().first() {
            // What was assumed earlier has to be let through whatever the parameter says now.
            if !self.parameters.allows_unsafe() {
                let reason = format!("{} needs `set unsafe true'", assumption.location());
                *signature = load.undo();
                return (0, Err(self.channel.refuse(&reason)));
            }
            self.has_assumptions = true;
        }
        self.transcribe(&load, if names_files { chatter } else { 0 });
        self.verified.extend(load.files.iter().map(|file| file.verified.clone()));
        self.channel.complain(load.report.diagnostics());
        let whole_files = load.files.iter().filter(|file| file.is_whole).count();
        let status = if load.is_verified() { Ok(()) } else { Err(Abort) };
        *signature = load.keep();
        (whole_files, status)
    }

    /// Prints the declarations of a load as they are put in words. An interrupt leaves out the rest.
    fn transcribe(&mut self, load: &Load<'_>, chatter: u32) {
        let echo = load.echo();
        for file in &load.files {
            let path = file.verified.path().display();
            let (mut piece, closing) = match chatter {
                0 => Default::default(),
                1 => (format!("[Loading file {path} ...]\n"), String::new()),
                _ => (format!("[Opening file {path}]\n"), format!("[Closing file {path}]\n")),
            };
            for text in load.texts(file, echo.as_ref()) {
                // Most directives are shown as they were written.
                piece.extend(text.lines().map(|line| line.replace('\t', " ") + "\n"));
                if piece.len() >= PIECE {
                    self.channel.prompt(&std::mem::take(&mut piece));
                }
                if self.channel.is_interrupted() {
                    break;
                }
            }
            self.channel.prompt(&(piece + &closing));
        }
    }

    fn record_times(&mut self, report: &Report) {
        for phase in report.timings().phases() {
            match self.times.iter_mut().find(|(name, _)| name == phase.name()) {
                Some((_, total)) => *total += phase.duration(),
                None => self.times.push((phase.name().into(), phase.duration())),
            }
        }
    }
}
