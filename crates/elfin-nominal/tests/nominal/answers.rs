//! Runs the engine on text.

use elfin_nominal::{Atoms, NoSolution, Problem, Solution};
use elfin_syntax::{DeclarationKind, Diagnostic, FileId, Interner, Span, parse_module};

/// Each problem of a file, or the error of each faulty directive.
pub fn read(source: &str) -> Vec<Result<Problem, Diagnostic>> {
    let mut atoms = Atoms::default();
    let module = parse_module(FileId(0), source, &Interner::new());
    let directives = module.declarations.into_iter().filter_map(|it| match it.kind {
        DeclarationKind::Atoms(body) => atoms.declare(source, body).err().map(Err),
        DeclarationKind::Nominal(body) => Some(Problem::parse(&atoms, source, body)),
        other => panic!("not a nominal directive: {other:?}"),
    });
    directives.collect()
}

/// Reads a problem over the atoms `a`, `b` and `c`.
pub fn parse(text: &str) -> Result<Problem, Diagnostic> {
    let whole = |text: &str| Span::new(FileId(0), 0, text.len() as u32);
    let (mut atoms, names) = (Atoms::default(), crate::term::ATOMS.join(" "));
    atoms.declare(&names, whole(&names)).unwrap();
    Problem::parse(&atoms, text, whole(text))
}

pub fn solve(text: &str) -> Result<Solution, NoSolution> {
    parse(text).unwrap().solve(u64::MAX).unwrap()
}

/// An answer on one line.
pub fn show(answer: Result<Solution, NoSolution>) -> String {
    let Solution { bindings, constraints, complete } = match answer {
        Ok(solution) => solution,
        Err(reason) => return format!("no: {reason}"),
    };
    let bindings = bindings.iter().map(|(unknown, value)| format!("{unknown} := {value}"));
    let parts = ["yes".to_owned()].into_iter().chain(bindings).chain(constraints);
    parts.chain((!complete).then(|| "among others".to_owned())).collect::<Vec<_>>().join("; ")
}
