//! `elfin doc`.

mod folder;

use std::io::Write;
use std::path::{self, Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use elfin::Development;
use elfin_doc::{Catalog, UnknownFamily};

use crate::exit::Exit;
use crate::flags::CheckerFlags;
use crate::inputs::Inputs;
use crate::outcome::Outcome;
use crate::render::{RenderFlags, printable};
use crate::stream::Stream;

const DEFAULT_OUTPUT: &str = "elfin-doc";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A static site, with a page for each file
    Html,
    /// Inference rules for the package mathpartir, on standard output
    Latex,
}

/// Check a development, then write it as a site or print its rules for LaTeX
///
/// The site has the linked source, the comments as prose, each judgement's inference rules, and each
/// theorem's statement, status and lemmas. A development with errors gets one too, which shows them.
/// Diagnostics go to standard error.
#[derive(Args, Debug)]
#[command(after_help = super::EXIT_CODES)]
pub struct Doc {
    /// A source file, a .cfg, a folder with one development, or - for standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,

    /// What to make
    #[arg(long, default_value = "html")]
    format: Format,

    /// The folder of the site; files that elfin did not write are left alone [default: elfin-doc]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,

    /// The title of the site [default: the name of the file or of its folder]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// For latex: print the rules of this family; may be repeated [default: every judgement that
    /// is not a metatheorem]
    #[arg(long = "family", value_name = "NAME", allow_hyphen_values = true)]
    families: Vec<String>,

    /// For latex: print a whole document, and not a part to \input
    #[arg(long)]
    standalone: bool,

    #[command(flatten)]
    render: RenderFlags,

    #[command(flatten)]
    checker: CheckerFlags,
}

/// What has been made of a development.
enum Product {
    Site(Vec<elfin_doc::File>),
    Rules(Result<String, UnknownFamily>),
}

impl Doc {
    pub fn run(self) -> Result<Exit, Exit> {
        self.refuse_misplaced_flags()?;
        let pool = self.checker.pool()?;
        let development = match Inputs::load_one(&self.path, &pool)? {
            Ok(development) => development,
            Err(error) => return Ok(self.report(&Outcome::single(Err(error)))),
        };
        let options = self.checker.options().statements(self.format == Format::Html);
        let checked = pool.run(|| {
            elfin_host::check_and_read(&development, &options, |database, findings| {
                self.make(&development, &Catalog::new(database, findings))
            })
        });
        let (report, product) =
            checked.map_err(|it| Exit::refuse(format_args!("cannot start a thread: {it}")))?;
        let exit = self.report(&Outcome::single(Ok((development, report))));
        Ok(exit.after(self.deliver(product)?))
    }

    fn refuse_misplaced_flags(&self) -> Result<(), Exit> {
        let flags = [
            ("--output", self.output.is_some(), Format::Html, "html"),
            ("--title", self.title.is_some(), Format::Html, "html"),
            ("--family", !self.families.is_empty(), Format::Latex, "latex"),
            ("--standalone", self.standalone, Format::Latex, "latex"),
        ];
        match flags.iter().find(|&&(_, is_given, format, _)| is_given && format != self.format) {
            Some((flag, .., format)) => {
                Err(Exit::refuse(format_args!("`{flag}` is only for `--format {format}`")))
            }
            None => Ok(()),
        }
    }

    fn make(&self, development: &Development, catalog: &Catalog<'_>) -> Product {
        match self.format {
            Format::Html => {
                let title = self.title.clone().unwrap_or_else(|| default_title(development));
                Product::Site(elfin_doc::site(catalog, &title))
            }
            Format::Latex => {
                Product::Rules(elfin_doc::latex(catalog, &self.families, self.standalone))
            }
        }
    }

    /// Shows the diagnostics and the summary of the check.
    fn report(&self, outcome: &Outcome) -> Exit {
        if self.format == Format::Latex && outcome.diagnostics().next().is_none() {
            return outcome.exit();
        }
        let renderer = self.render.renderer(None, Stream::Error);
        outcome.exit().after(Stream::Error.write(|out| renderer.write(out, outcome)))
    }

    /// Writes the product, and returns how it went with standard output.
    fn deliver(&self, product: Product) -> Result<std::io::Result<()>, Exit> {
        let text = match product {
            Product::Rules(rules) => rules.map_err(Exit::refuse)?,
            Product::Site(files) => {
                let output = self.output.as_deref().unwrap_or(Path::new(DEFAULT_OUTPUT));
                folder::replace_site(output, &files).map_err(Exit::refuse)?;
                let index = output.join(elfin_doc::INDEX);
                format!("wrote {}\n", printable(&index.to_string_lossy()))
            }
        };
        Ok(Stream::Output.write(|out: &mut dyn Write| out.write_all(text.as_bytes())))
    }
}

/// The name of the `.cfg` or of the one file. For `sources.cfg`, it is that of the folder.
fn default_title(development: &Development) -> String {
    let first_source = development.sources().first().map(|it| it.path());
    let root = development.configurations().first().map(PathBuf::as_path).or(first_source);
    let root = root.and_then(|it| path::absolute(it).ok()).unwrap_or_default();
    let folder = root.parent().and_then(Path::file_name).filter(|_| root.ends_with("sources.cfg"));
    folder.or(root.file_stem()).unwrap_or_default().to_string_lossy().into()
}
