//! The commands of the protocol, and how a line is read as one.

use std::path::PathBuf;

use elfin_driver::Traced;

use crate::listing::Listing;

pub const HELP: &str = "\
Commands:
  make <file>              Read a configuration (sources.cfg by default), and load it
  Config.read <file>       Make <file> the current configuration
  Config.load              Reset, and load the current configuration
  Config.append            Load it from the first file that has changed, without a reset
  loadFile <file>          Add a file to the signature
  readDecl                 Add the declaration on the next lines
  reset                    Empty the signature
  decl <id>                Print the declaration of a constant or a block
  top                      Answer queries, until %. or an interrupt
  Table.top                The same, with tabling
  Print.sgn                Print the signature
  Print.prog               Print it as a program, each clause with its conclusion first
  Print.TeX.sgn            Print the signature for LaTeX
  Print.TeX.prog           Print the program for LaTeX
  Print.subord             Print the subordination relation
  Print.domains            List the constraint domains
  Trace.trace <ids>        Trace the goals of these families, and the uses of these clauses
  Trace.traceAll           Trace every goal
  Trace.untrace            Trace nothing
  Trace.show               Print what is traced
  Trace.reset              Trace nothing, and reset Trace.detail
  Style.check              Warn of likely slips in the signature
  Timers.show              Print the time of each phase, and reset it
  Timers.check             Print the times alone
  Timers.reset             Reset them
  set <parameter> <value>  Set a parameter
  get <parameter>          Print its value
  OS.chDir <folder>        Change the working directory
  OS.getDir                Print it
  version                  Print the version
  help                     Print this list
  quit, OS.exit            End the server

Parameters:
  chatter <nat>            1 and 2 name each file, 3 also prints each declaration
  unsafe <bool>            Allow %trustme, %thaw and %assert
  Print.implicit <bool>    Print implicit arguments";

/// The configuration, where no command has named one.
pub const DEFAULT_CONFIGURATION: &str = "sources.cfg";

pub enum Command {
    Set(String),
    Get(String),
    ReadConfiguration(PathBuf),
    Make(PathBuf),
    LoadConfiguration,
    Reset,
    Timers {
        show: bool,
        reset: bool,
    },
    ChangeFolder(PathBuf),
    ShowFolder,
    ShowDomains,
    Version,
    Help,
    Trace(Option<Traced>),
    ShowTrace,
    ResetTrace,
    /// Switches off what is never on.
    Unbreak,
    Quit,
    Request(Request),
}

/// A command that needs the signature.
pub enum Request {
    AppendConfiguration,
    LoadFile(PathBuf),
    ReadDeclaration,
    ShowDeclaration(String),
    ShowSignature(Listing),
    ShowSubordination,
    Lint,
    Queries { tabled: bool },
}

impl Command {
    /// Reads a line with no white space at its ends.
    pub fn parse(line: &str) -> Result<Self, String> {
        let (name, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let rest = rest.trim_start();
        let required = |what| match rest {
            "" => Err(format!("Missing {what}")),
            _ => Ok(rest.to_owned()),
        };
        let configuration = || if rest.is_empty() { DEFAULT_CONFIGURATION } else { rest }.into();
        Ok(match name {
            "set" => Self::Set(required("parameter")?),
            "get" => Self::Get(required("parameter")?),
            "Config.read" => Self::ReadConfiguration(configuration()),
            "make" => Self::Make(configuration()),
            "OS.chDir" => Self::ChangeFolder(required("filename")?.into()),
            "loadFile" => Self::Request(Request::LoadFile(required("filename")?.into())),
            "decl" if rest.contains([' ', '\t']) => return Err("Extraneous arguments".into()),
            "decl" => Self::Request(Request::ShowDeclaration(required("identifier")?)),
            "Trace.trace" => {
                Self::Trace(Some(Traced::Only(rest.split_whitespace().map(Into::into).collect())))
            }
            "quit" => Self::Quit,
            "Trace.break" | "Trace.breakAll" => {
                return Err(format!("`{name}' is not supported by elfin"));
            }
            _ => match Self::without_arguments(name) {
                Some(command) if rest.is_empty() => command,
                Some(_) => return Err("Extraneous arguments".into()),
                None => return Err(format!("Unrecognized command `{name}'")),
            },
        })
    }

    fn without_arguments(name: &str) -> Option<Self> {
        let list = |is_program, is_tex| {
            Self::Request(Request::ShowSignature(Listing { is_program, is_tex }))
        };
        Some(match name {
            "Config.load" => Self::LoadConfiguration,
            "Config.append" => Self::Request(Request::AppendConfiguration),
            "readDecl" => Self::Request(Request::ReadDeclaration),
            "reset" => Self::Reset,
            "top" => Self::Request(Request::Queries { tabled: false }),
            "Table.top" => Self::Request(Request::Queries { tabled: true }),
            "Print.sgn" => list(false, false),
            "Print.prog" => list(true, false),
            "Print.TeX.sgn" => list(false, true),
            "Print.TeX.prog" => list(true, true),
            "Print.subord" => Self::Request(Request::ShowSubordination),
            "Style.check" => Self::Request(Request::Lint),
            "Print.domains" => Self::ShowDomains,
            "Timers.show" => Self::Timers { show: true, reset: true },
            "Timers.check" => Self::Timers { show: true, reset: false },
            "Timers.reset" => Self::Timers { show: false, reset: true },
            "Trace.traceAll" => Self::Trace(Some(Traced::All)),
            "Trace.untrace" => Self::Trace(None),
            "Trace.show" => Self::ShowTrace,
            "Trace.reset" => Self::ResetTrace,
            "Trace.unbreak" => Self::Unbreak,
            "OS.getDir" => Self::ShowFolder,
            "OS.exit" => Self::Quit,
            "version" => Self::Version,
            "help" => Self::Help,
            _ => return None,
        })
    }
}
