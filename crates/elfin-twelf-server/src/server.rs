//! The loop that carries out commands.

mod loading;

use std::env;
use std::time::Duration;

use elfin_domains::Extension;
use elfin_driver::{Source, Traced};
use elfin_host::{Options, development_of};

use self::loading::Configuration;
use crate::channel::{Abort, Breakdown, Channel, Render, Status};
use crate::command::{Command, HELP, Request};
use crate::echo::Notation;
use crate::load::Load;
use crate::parameters::Parameters;
use crate::signature::{Signature, with_empty_signature};
use crate::{queries, trace};

/// Clients look for the first word.
const VERSION: &str = concat!("Twelf 1.7.1 protocol (elfin ", env!("CARGO_PKG_VERSION"), ")");

struct Server {
    channel: Channel,
    parameters: Parameters,
    traced: Option<Traced>,
    configuration: Option<Configuration>,
    /// The text of the signature.
    verified: Vec<Source>,
    /// Whether that text may need `unsafe`.
    has_assumptions: bool,
    /// Whether there has been a reset since the signature was built.
    is_stale: bool,
    /// For each phase, since the timers were reset.
    times: Vec<(String, Duration)>,
}

/// Answers commands until the client leaves. The parameter `unsafe` starts as `allows_unsafe`.
pub fn serve(
    options: Options,
    allows_unsafe: bool,
    renderer: Box<dyn Render>,
) -> Result<(), Breakdown> {
    let mut server = Server {
        channel: Channel::open(renderer).map_err(Breakdown::System)?,
        parameters: Parameters::new(allows_unsafe),
        traced: None,
        configuration: None,
        verified: Vec::new(),
        has_assumptions: false,
        is_stale: false,
        times: Vec::new(),
    };
    let options = options.answers(true).cancel_on(server.channel.interrupt());
    server.channel.say(VERSION);
    server.channel.conclude(Ok(()));
    let mut next = server.next_request();
    while let Some(request) = next {
        let options = options.clone().allow_unsafe(server.needs_unsafe());
        let answer = |empty: Signature<'_>| server.answer_from(request, empty);
        next = with_empty_signature(&options, answer).map_err(Breakdown::System)?;
    }
    server.channel.finish()
}

impl Server {
    /// Builds the signature, and answers requests until one needs another. Returns that one.
    fn answer_from(&mut self, mut request: Request, empty: Signature<'_>) -> Option<Request> {
        let is_unsafe = self.needs_unsafe();
        let rebuilt = Load::new(empty, &development_of(&self.verified), None);
        if !rebuilt.is_verified() {
            self.channel.complain(rebuilt.report.diagnostics());
        }
        let mut signature = rebuilt.is_verified().then(|| rebuilt.keep()).flatten();
        self.is_stale = false;
        loop {
            let status = self.answer(request, &mut signature);
            self.channel.conclude(status);
            request = self.next_request()?;
            if signature.is_none() || self.is_stale || is_unsafe != self.needs_unsafe() {
                return Some(request);
            }
        }
    }

    fn needs_unsafe(&self) -> bool {
        self.has_assumptions || self.parameters.allows_unsafe()
    }

    fn answer(&mut self, request: Request, slot: &mut Option<Signature<'_>>) -> Status {
        let signature = slot.as_mut().ok_or(Abort)?;
        signature
            .trace(self.traced.clone().filter(|_| self.parameters.get("Trace.detail") != Ok("0")));
        match request {
            Request::AppendConfiguration => self.append_configuration(slot)?,
            Request::LoadFile(path) => self.load_file(slot, &path)?,
            Request::ReadDeclaration => self.read_declaration(slot)?,
            Request::ShowDeclaration(name) => {
                let notation = self.parameters.notation(Notation::Quantified);
                let text = signature.declaration(&name, notation).ok_or_else(|| {
                    self.channel.say(&format!("{name} has not been declared"));
                    Abort
                })?;
                self.channel.say(&text);
            }
            Request::ShowSignature(listing) => {
                let notation = self.parameters.notation(Notation::Source);
                let mut lines = listing.enclose(signature.declarations(notation, listing));
                let _ = lines.try_for_each(|text| self.channel.list(&text));
            }
            Request::ShowSubordination => signature.subordination(|line| self.channel.list(line)),
            Request::Lint => self.channel.complain(&signature.lints()),
            Request::Queries { tabled } => {
                let notation = self.parameters.notation(Notation::Source);
                queries::answer(&mut self.channel, signature, notation, tabled);
            }
        }
        Ok(())
    }

    /// Carries out commands until one needs the signature, or the client leaves.
    fn next_request(&mut self) -> Option<Request> {
        loop {
            let command = Command::parse(&self.channel.command()?);
            let status = match command.map_err(|reason| self.channel.refuse(&reason)) {
                Ok(Command::Quit) => return None,
                command => command.and_then(|command| self.carry_out(command)),
            };
            match status {
                Ok(Some(request)) => return Some(request),
                status => self.channel.conclude(status.map(drop)),
            }
        }
    }

    /// Does all of a command that needs no signature, and returns what is left.
    fn carry_out(&mut self, command: Command) -> Status<Option<Request>> {
        let channel = &mut self.channel;
        match command {
            Command::Request(request) => return Ok(Some(request)),
            Command::Make(path) => {
                self.choose_configuration(path)?;
                return self.carry_out(Command::LoadConfiguration);
            }
            Command::LoadConfiguration => {
                self.reset();
                return Ok(Some(Request::AppendConfiguration));
            }
            Command::ReadConfiguration(path) => self.choose_configuration(path)?,
            Command::Reset => self.reset(),
            Command::Set(words) => self.parameters.set(&words).map_err(|it| channel.refuse(&it))?,
            Command::Get(name) => {
                let value = self.parameters.get(&name).map_err(|it| channel.refuse(&it))?;
                channel.say(value);
            }
            Command::Timers { show, reset } => {
                for (name, time) in self.times.iter().filter(|_| show) {
                    channel.say(&format!("{name:16}: Real = {:.3}", time.as_secs_f64()));
                }
                self.times.retain(|_| !reset);
            }
            Command::ChangeFolder(path) => env::set_current_dir(&path).map_err(|cause| {
                channel.refuse(&format!("Cannot change to `{}': {cause}", path.display()))
            })?,
            Command::ShowFolder => {
                let folder = env::current_dir().map_err(|it| channel.refuse(&it.to_string()))?;
                channel.say(&folder.to_string_lossy());
            }
            Command::ShowDomains => Extension::ALL.iter().for_each(|it| channel.say(it.name())),
            Command::Version => channel.say(VERSION),
            Command::Help => channel.say(HELP),
            Command::Trace(traced) => self.traced = traced,
            Command::ShowTrace => {
                let detail =
                    self.parameters.get("Trace.detail").map_err(|it| channel.refuse(&it))?;
                channel.say(&trace::settings(self.traced.as_ref(), detail));
            }
            Command::ResetTrace => {
                self.traced = None;
                self.parameters.set("Trace.detail 1").map_err(|it| channel.refuse(&it))?;
            }
            Command::Unbreak | Command::Quit => {}
        }
        Ok(None)
    }

    fn reset(&mut self) {
        self.verified.clear();
        self.configuration.iter_mut().for_each(|configuration| configuration.loaded.clear());
        (self.has_assumptions, self.is_stale) = (false, true);
    }
}
