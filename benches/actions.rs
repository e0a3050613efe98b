//! How soon `elfin lsp` answers a request for code actions, beside a full check.
//!
//! `cargo bench -p elfin-cli --bench actions -- SOURCES.cfg`, or with the path in `ELFIN_EDITED`.
//! The development must be verified. No file is written.
//!
//! It takes theorems from all over the development. In each, it asks on the variables of the
//! clauses, then takes the directives out and asks for them, then does the same with the clauses.

mod server;

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use elfin::{Development, Source};
use elfin_syntax::{Case, Declaration, DeclarationKind, FileId, Interner, TokenKind, parse_module};
use serde_json::json;
use server::{Editor, full_check, median_and_slowest};

const THEOREMS: usize = 40;
/// The most variables of one theorem that are asked about.
const VARIABLES: usize = 25;

/// A `%mode`, clauses, a `%worlds` and a `%total`, one after another.
struct Theorem {
    file: String,
    mode: usize,
    clauses: Range<usize>,
    directives: Range<usize>,
    variables: Vec<usize>,
}

fn theorems(source: &Source) -> Vec<Theorem> {
    use DeclarationKind::{Constant, Mode, Total, Worlds};
    let module = parse_module(FileId(0), source.text(), &Interner::new());
    let theorem = |run: &[Declaration]| {
        let [mode, rest @ ..] = run else { return None };
        let count = rest.iter().take_while(|it| matches!(it.kind, Constant { .. })).count();
        let (clauses, [worlds, total, ..]) = rest.split_at(count) else { return None };
        let is_theorem = matches!((&mode.kind, &worlds.kind), (Mode(_), Worlds(_)));
        (is_theorem && matches!(total.kind, Total(_))).then_some(())?;
        let clauses = clauses.first()?.span.to(clauses.last()?.span);
        let tokens = module.tokens_in(clauses).iter();
        let variables = tokens.filter(|it| matches!(it.kind, TokenKind::Name(_, Case::Upper)));
        Some(Theorem {
            file: source.path().display().to_string(),
            mode: mode.span.range().start,
            clauses: clauses.range(),
            directives: worlds.span.to(total.span).range(),
            variables: variables.map(|it| it.start as usize).collect(),
        })
    };
    module
        .declarations
        .chunk_by(|_, next| !matches!(next.kind, Mode(_)))
        .filter_map(theorem)
        .collect()
}

/// The times of the answers, by the first word of the first action in each.
#[derive(Default)]
struct Times(BTreeMap<String, Vec<Duration>>);

impl Times {
    /// Requires the server to have nothing else to do.
    fn ask(&mut self, editor: &mut Editor, file: &str, cursor: usize) {
        let range = editor.range(file, cursor..cursor);
        let context = json!({"diagnostics": [], "only": ["refactor"]});
        let document = json!({"uri": editor.uri(file)});
        let params = json!({"textDocument": document, "range": range, "context": context});
        let start = Instant::now();
        let actions = editor.ask("codeAction", params).unwrap();
        let word = actions[0]["title"].as_str().and_then(|title| title.split(' ').next());
        self.0.entry(word.unwrap_or("none").into()).or_default().push(start.elapsed());
    }

    /// Asks at the `%mode` of a theorem while `bytes` are taken out.
    fn ask_without(&mut self, editor: &mut Editor, theorem: &Theorem, bytes: Range<usize>) {
        let (file, start) = (&theorem.file, bytes.start);
        let old = editor.text(file)[bytes.clone()].to_owned();
        editor.change(file, bytes, "");
        editor.settle();
        self.ask(editor, file, theorem.mode);
        editor.change(file, start..start, &old);
    }
}

fn main() {
    let Some(path) = server::configuration() else { return };
    let all: Vec<_> =
        Development::load(&path).unwrap().sources().iter().flat_map(theorems).collect();
    let full = full_check(&path).as_secs_f64() * 1e3;

    let mut editor = server::start(&path);
    let mut times = Times::default();
    for theorem in all.iter().step_by(all.len().div_ceil(THEOREMS).max(1)) {
        editor.open(&theorem.file);
        editor.settle();
        let step = theorem.variables.len().div_ceil(VARIABLES).max(1);
        for &cursor in theorem.variables.iter().step_by(step) {
            times.ask(&mut editor, &theorem.file, cursor);
        }
        times.ask_without(&mut editor, theorem, theorem.directives.clone());
        times.ask_without(&mut editor, theorem, theorem.clauses.clone());
    }
    println!("| action | requests | median, ms | slowest, ms | slowest to a full check |");
    println!("| --- | ---: | ---: | ---: | ---: |");
    for (action, times) in times.0 {
        let (count, [median, slowest]) = (times.len(), median_and_slowest(times));
        println!("| {action} | {count} | {median:.1} | {slowest:.1} | {:.3} |", slowest / full);
    }
}
