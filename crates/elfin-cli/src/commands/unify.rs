//! `elfin unify`.

mod applicable;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum, ValueHint};
use elfin::Report;
use elfin::unify::{self, Exhibit, Settings};

use crate::exit::Exit;
use crate::flags::ResultFlags;
use crate::inputs::Inputs;
use crate::outcome::{Item, Outcome};
use crate::render::{json, printable_lines, problem};
use crate::stream::Stream;

const EXIT_CODES: &str = "\
Exit codes:
  0  Every problem has an answer, whatever it is
  1  The input has errors
  2  Wrong usage, a file that cannot be read, or no problem in it
  3  No errors, but a declaration or a problem is unsupported, or too large to read";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Engine {
    /// The checker's simplifier: solves patterns, postpones the rest
    Pattern,
    /// The rules for patterns in the λσ-calculus, one at a time
    Reference,
    /// Huet's SIMPL and MATCH
    Huet,
    /// Unification in the λσ-calculus
    LambdaSigma,
    /// Unification in the λs_e-calculus
    LambdaSe,
    /// Proof search with Miller's copy clauses
    Copy,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Drawing {
    /// Indented text, before the answer
    Text,
    /// Nothing but a Graphviz graph for each problem
    Dot,
}

/// Solve the %unify, %lambda-sigma, %lambda-se and %nominal problems in a file
#[derive(Args, Debug)]
#[command(after_help = EXIT_CODES)]
pub struct Unify {
    /// A source file, a .cfg, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,

    /// The algorithm [default: pattern for %unify, and for any other problem that of its language]
    #[arg(long)]
    engine: Option<Engine>,

    /// Stop after N solutions of a problem
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    limit: Option<usize>,

    /// Give up once a unification tree has N nodes [default: 10000]
    #[arg(long, value_name = "N")]
    max_nodes: Option<usize>,

    /// Unify up to β alone, without η (huet, lambda-sigma and lambda-se)
    #[arg(long)]
    beta: bool,

    /// Show each step, under the name of its rule
    #[arg(long, group = "exhibit")]
    trace: bool,

    /// Draw the unification tree (every engine but pattern)
    #[arg(long, group = "exhibit", value_name = "AS")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    tree: Option<Drawing>,

    /// Print nothing but the generated clauses and goal, as a signature (copy)
    #[arg(long, group = "exhibit")]
    program: bool,

    /// Show each problem in the other calculi: its precooking, and the translations T and L
    #[arg(long, group = "exhibit")]
    translate: bool,

    /// Also show each rewrite step of a normalisation in λσ or λs_e; alone, it implies --trace
    #[arg(long, conflicts_with = "program")]
    rewrites: bool,

    /// Print nothing but the file's clauses and queries, translated to Lλ, as a signature
    #[arg(long, group = "exhibit")]
    #[arg(conflicts_with_all = ["engine", "limit", "max_nodes", "beta", "rewrites"])]
    harrop: bool,

    #[command(flatten)]
    flags: ResultFlags,
}

impl Unify {
    pub fn run(self) -> Result<Exit, Exit> {
        if let Some(engine) = self.engine {
            self.refuse_for(engine)?;
        }
        let settings = self.settings();
        let pool = ManuallyDrop::new(self.flags.checker.pool()?);
        let inputs = Inputs(vec![Inputs::load_one(&self.file, &pool)?]);
        let options = self.flags.checker.options().types_only(true).unify(settings);
        let outcome = ManuallyDrop::new(Outcome::of(inputs, &options, &pool));
        if self.harrop {
            return Ok(outcome.exit().after(self.show_translation(&outcome)));
        }
        let answers: Vec<_> = outcome.reports().flat_map(Report::problems).collect();
        let warnings = self.inapplicable(&answers)?;
        let exit = outcome.exit().after(self.show(&outcome, settings.exhibit));
        for warning in warnings {
            // If standard error is closed, there is nobody to warn.
            let _ = writeln!(io::stderr(), "warning: {warning}");
        }
        if exit == Exit::Success && answers.is_empty() {
            let file = self.file.display();
            return Err(Exit::refuse(format_args!(
                "`{file}` has no `%unify`, `%lambda-sigma`, `%lambda-se` or `%nominal` problem"
            )));
        }
        Ok(exit)
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.engine = match self.engine.unwrap_or(Engine::Pattern) {
            Engine::Pattern => unify::Engine::Pattern,
            Engine::Reference => unify::Engine::Reference,
            Engine::Huet => unify::Engine::Huet,
            Engine::LambdaSigma => unify::Engine::LambdaSigma,
            Engine::LambdaSe => unify::Engine::LambdaSe,
            Engine::Copy => unify::Engine::Copy,
        };
        (settings.eta, settings.rewrites) = (!self.beta, self.rewrites);
        settings.nodes = self.max_nodes.unwrap_or(settings.nodes);
        settings.limit = self.limit.unwrap_or(settings.limit);
        settings.exhibit = match self.tree {
            Some(Drawing::Text) => Some(Exhibit::Tree),
            Some(Drawing::Dot) => Some(Exhibit::Graphviz),
            None if self.program => Some(Exhibit::Program),
            None if self.translate => Some(Exhibit::Translation),
            None if self.harrop => Some(Exhibit::Harrop),
            None => (self.trace || self.rewrites).then_some(Exhibit::Trace),
        };
        settings
    }

    fn show_translation(&self, outcome: &Outcome) -> io::Result<()> {
        self.show(outcome, None)?;
        let Some(text) = outcome.reports().find_map(Report::translation) else { return Ok(()) };
        Stream::Output.write(|out| match self.flags.is_json() {
            true => json::write(out, &serde_json::json!({ "type": "program", "text": text })),
            false => write_exactly(out, text),
        })
    }

    fn show(&self, outcome: &Outcome, exhibit: Option<Exhibit>) -> io::Result<()> {
        let answers = || outcome.reports().flat_map(Report::problems);
        if self.flags.is_json() {
            return Stream::Output.write(|out| write_json(out, outcome, exhibit));
        }
        if outcome.diagnostics().next().is_some() {
            let (renderer, stream) = self.flags.renderer();
            stream.write(|out| renderer.write(out, outcome))?;
        }
        Stream::Output.write(|out| {
            answers().try_for_each(|answer| match (exhibit, &answer.exhibit) {
                (Some(Exhibit::Graphviz | Exhibit::Program), Some(text)) => {
                    write_exactly(out, text)
                }
                (Some(Exhibit::Graphviz | Exhibit::Program), None) => {
                    problem::write(&mut io::stderr(), answer)
                }
                _ => problem::write(out, answer),
            })
        })
    }
}

/// Writes text for another program to read: a file or a pipe gets every name exactly.
fn write_exactly(out: &mut dyn Write, text: &str) -> io::Result<()> {
    match Stream::Output.is_terminal() {
        true => out.write_all(printable_lines(text).as_bytes()),
        false => out.write_all(text.as_bytes()),
    }
}

/// Writes the diagnostics and the answers, in source order.
fn write_json(out: &mut dyn Write, outcome: &Outcome, exhibit: Option<Exhibit>) -> io::Result<()> {
    outcome.items(false).try_for_each(|item| match item {
        Item::Diagnostic(diagnostic) => json::write(out, &json::diagnostic(diagnostic)),
        Item::Problem(answer) => json::write(out, &problem::json(answer, exhibit)),
        _ => Ok(()),
    })
}
