//! `elfin unify`.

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

/// Solve the %unify and %nominal problems in a file
#[derive(Args, Debug)]
#[command(after_help = EXIT_CODES)]
pub struct Unify {
    /// A source file, a .cfg, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,

    /// The algorithm for %unify problems
    #[arg(long, default_value = "pattern")]
    engine: Engine,

    /// Stop after N solutions of a problem
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    limit: Option<usize>,

    /// Give up once a unification tree has N nodes
    #[arg(long, value_name = "N", default_value_t = Settings::default().nodes)]
    max_nodes: usize,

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

    #[command(flatten)]
    flags: ResultFlags,
}

impl Unify {
    pub fn run(self) -> Result<Exit, Exit> {
        let settings = self.settings()?;
        let pool = ManuallyDrop::new(self.flags.checker.pool()?);
        let inputs = Inputs(vec![Inputs::load_one(&self.file, &pool)?]);
        let options = self.flags.checker.options().types_only(true).unify(settings);
        let outcome = ManuallyDrop::new(Outcome::of(inputs, &options, &pool));
        let exit = outcome.exit().after(self.show(&outcome, settings.exhibit));
        if exit == Exit::Success && outcome.reports().all(|report| report.problems().is_empty()) {
            let file = self.file.display();
            return Err(Exit::refuse(format_args!(
                "`{file}` has no `%unify` or `%nominal` problem"
            )));
        }
        Ok(exit)
    }

    fn settings(&self) -> Result<Settings, Exit> {
        let has_beta = matches!(self.engine, Engine::Huet | Engine::LambdaSigma | Engine::LambdaSe);
        if self.beta && !has_beta {
            return Err(Exit::refuse(
                "`--beta` needs `--engine huet`, `lambda-sigma` or `lambda-se`",
            ));
        }
        if self.tree.is_some() && self.engine == Engine::Pattern {
            return Err(Exit::refuse(
                "the engine `pattern` has no tree: use `--trace`, or another `--engine`",
            ));
        }
        if self.program && self.engine != Engine::Copy {
            return Err(Exit::refuse("`--program` needs `--engine copy`"));
        }
        let mut settings = Settings::default();
        settings.engine = match self.engine {
            Engine::Pattern => unify::Engine::Pattern,
            Engine::Reference => unify::Engine::Reference,
            Engine::Huet => unify::Engine::Huet,
            Engine::LambdaSigma => unify::Engine::LambdaSigma,
            Engine::LambdaSe => unify::Engine::LambdaSe,
            Engine::Copy => unify::Engine::Copy,
        };
        (settings.eta, settings.nodes) = (!self.beta, self.max_nodes);
        settings.limit = self.limit.unwrap_or(settings.limit);
        settings.exhibit = match self.tree {
            Some(Drawing::Text) => Some(Exhibit::Tree),
            Some(Drawing::Dot) => Some(Exhibit::Graphviz),
            None if self.program => Some(Exhibit::Program),
            None => self.trace.then_some(Exhibit::Trace),
        };
        Ok(settings)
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
        let terminal = Stream::Output.is_terminal();
        Stream::Output.write(|out| {
            answers().try_for_each(|answer| match (exhibit, &answer.exhibit) {
                // A file or a pipe gets every name exactly, for another program to read.
                (Some(Exhibit::Graphviz | Exhibit::Program), Some(text)) if terminal => {
                    out.write_all(printable_lines(text).as_bytes())
                }
                (Some(Exhibit::Graphviz | Exhibit::Program), Some(text)) => {
                    out.write_all(text.as_bytes())
                }
                (Some(Exhibit::Graphviz | Exhibit::Program), None) => {
                    problem::write(&mut io::stderr(), answer)
                }
                _ => problem::write(out, answer),
            })
        })
    }
}

/// Writes the diagnostics and the answers, in source order.
fn write_json(out: &mut dyn Write, outcome: &Outcome, exhibit: Option<Exhibit>) -> io::Result<()> {
    outcome.items().try_for_each(|item| match item {
        Item::Diagnostic(diagnostic) => json::write(out, &json::diagnostic(diagnostic)),
        Item::Problem(answer) => json::write(out, &problem::json(answer, exhibit)),
        _ => Ok(()),
    })
}
