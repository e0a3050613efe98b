//! The errors that are found among terms and equations, as values, and how they become text.

use elfin_kernel::{Closure, Head, Term};
use elfin_syntax::{Diagnostic, Name, Span};
use elfin_unify::{Cause, Clash};

use crate::suggest::with_suggestion;
use crate::{Elaborator, Failure, Printer, Sketch, Style, Unknown};

/// How many leftover equations are printed.
const EQUATIONS_SHOWN: usize = 8;

/// A longer text goes in a note.
const LONGEST_LABEL: usize = 60;

/// Why a term must have a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Argument,
    Ascription,
    /// The annotation on an abstraction must be the domain of its type.
    Binder,
    /// The body of a definition.
    Body,
    /// It stands where a type does.
    Classifier,
    /// The right side of an equation must have the type of the left.
    Side,
}

/// Where an equation arose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site<'a> {
    pub span: Span,
    pub reason: Reason,
    pub expected: Closure<'a>,
    pub found: Closure<'a>,
}

pub(crate) enum Fault<'a> {
    Mismatch(Site<'a>, Clash<'a>),
    /// After `number` of its `args`, the application at `span` has the atomic type `found`.
    TooManyArguments {
        span: Span,
        args: &'a [Sketch<'a>],
        number: usize,
        found: Closure<'a>,
    },
    MisplacedKind(Span),
    /// A free variable would have to be a type or a family.
    FreeType(Name),
    Ambiguous(Span),
    /// The type of the unknown mentions that unknown.
    Circular(Unknown),
    OutOfFuel,
}

impl Reason {
    fn subject(self) -> &'static str {
        match self {
            Self::Argument => "this argument",
            Self::Ascription => "this term",
            Self::Binder => "this variable",
            Self::Body => "this definition",
            Self::Classifier => "this type",
            Self::Side => "this side of the equation",
        }
    }
}

/// Two terms as text, with their implicit arguments if nothing else tells them apart.
fn contrast<'a>(
    printer: &mut Printer<'_, 'a>,
    left: Closure<'a>,
    right: Closure<'a>,
) -> (String, String) {
    let brief = (printer.term(left), printer.term(right));
    if brief.0 != brief.1 {
        return brief;
    }
    printer.style.implicit = true;
    let full = (printer.term(left), printer.term(right));
    printer.style.implicit = false;
    if full.0 == full.1 { brief } else { full }
}

impl<'a> Elaborator<'a> {
    /// The report of a fault. Once the fuel is spent, no fault can be believed.
    #[cold]
    pub(crate) fn failure(&self, fault: Fault<'a>) -> Failure {
        if let Err(failure) = self.job.check_fuel() {
            return failure;
        }
        let mut printer = self.printer(Style::BRIEF);
        Failure::from(match fault {
            Fault::Mismatch(site, clash) => self.mismatch(site, clash),
            Fault::TooManyArguments { span, args, number, found } => {
                let extra = args[number].span.to(args[args.len() - 1].span);
                let taken = match number {
                    0 => "no arguments".into(),
                    1 => "1 argument".into(),
                    _ => format!("{number} arguments"),
                };
                let given = args.len();
                Diagnostic::error("too-many-arguments", "too many arguments")
                    .with_label(extra, "no place for this")
                    .with_label(span, format!("the head takes {taken}, and is given {given}"))
                    .with_note(format!("without more, it has type: {}", printer.term(found)))
            }
            Fault::MisplacedKind(span) => {
                Diagnostic::error("misplaced-kind", "a kind stands where LF allows none")
                    .with_label(span, "this is a kind, or would need one")
                    .with_note("a kind can only classify a family: LF has no type variables")
            }
            Fault::FreeType(name) => {
                let scope = self.job.scope;
                let text = scope.interner.resolve(name.symbol);
                let message = format!("`{text}` is not declared, and cannot be a free variable");
                let error = Diagnostic::error("free-type-variable", message)
                    .with_label(name.span, "used as a type or a family")
                    .with_note("a free variable stands for an object: LF has no type variables");
                with_suggestion(scope, error, name.symbol, &[])
            }
            Fault::Ambiguous(span) => {
                Diagnostic::error("ambiguous-type", "an omitted type cannot be inferred")
                    .with_label(span, "nothing determines the type here")
                    .with_note("write the type out, as in `{x:A}` or `(X : A)`")
            }
            Fault::Circular(unknown) => {
                let head = unknown.head();
                let name = printer.term(self.job.arena.leaf(head).into());
                let variable = self.frees.iter().find(|it| it.typed.is_some_and(|it| it.0 == head));
                Diagnostic::error(
                    "circular-type",
                    format!("the type of `{name}` depends on itself"),
                )
                .with_label(variable.map_or(self.job.span, |it| it.name.span), "")
                .with_note("no order of the implicit quantifiers is well formed")
            }
            Fault::OutOfFuel => crate::limit_reached(elfin_kernel::Exhausted::Steps, self.job.span),
        })
    }

    /// A printer that knows the names of this declaration's variables.
    pub fn printer(&self, style: Style) -> Printer<'_, 'a> {
        let mut printer = Printer::new(self.job.scope, &self.solver, style);
        for variable in &self.frees {
            if let Some((head @ Head::Hole(_), _)) = variable.typed {
                printer.assign(head, self.job.scope.interner.resolve(variable.name.symbol));
            }
        }
        printer
    }

    fn mismatch(&self, site: Site<'a>, clash: Clash<'a>) -> Diagnostic {
        let mut printer = self.printer(Style::BRIEF);
        let (expected, found) = contrast(&mut printer, site.expected, site.found);
        if site.reason == Reason::Classifier && site.expected.term == Term::TYPE {
            return self.not_a_type(site, &found);
        }
        let subject = site.reason.subject();
        let (left, right) = contrast(&mut printer, clash.left, clash.right);
        let mut name = |head| printer.term(self.job.arena.leaf(head).into());
        let detail = match clash.cause {
            Cause::Heads if (&left, &right) == (&expected, &found) => None,
            Cause::Heads => Some(format!("`{left}` clashes with `{right}`")),
            Cause::Occurs(hole) => {
                let hole = name(Head::Hole(hole));
                Some(format!("`{left}` = `{right}` would make `{hole}` contain itself"))
            }
            Cause::Escapes(hole, param) => {
                let (hole, param) = (name(Head::Hole(hole)), name(Head::Param(param)));
                Some(format!("in `{left}` = `{right}`, `{hole}` cannot depend on `{param}`"))
            }
        };
        let label = detail.clone().filter(|it| it.len() < LONGEST_LABEL).unwrap_or_default();
        let error = Diagnostic::error("type-mismatch", format!("{subject} has the wrong type"))
            .with_label(site.span, label);
        let mut error = match self.sites.get(clash.origin.0 as usize) {
            Some(earlier) => error
                .with_label(earlier.span, "an equation was postponed here")
                .with_note(format!("the type `{expected}` settles the unknowns in that equation")),
            None => error.with_note(format!("expected: {expected}\n   found: {found}")),
        };
        error.notes.extend(detail.filter(|it| it.len() >= LONGEST_LABEL));
        if let Cause::Escapes(..) = clash.cause {
            let advice = "a free variable depends on a bound one only if it is applied to it";
            error = error.with_note(advice);
        }
        if printer.has_shadowed() {
            error = error.with_note("`%c%` is an earlier `c`, which a later declaration shadows");
        }
        error
    }

    fn not_a_type(&self, site: Site<'a>, found: &str) -> Diagnostic {
        let mut domains = self.solver.domains(site.found.term);
        let missing = domains.by_ref().count();
        let error = Diagnostic::error("not-a-type", "a type is needed here");
        if domains.rest != Term::TYPE {
            return error
                .with_label(site.span, "this is an object")
                .with_note(format!("it has type: {found}"));
        }
        let plural = if missing == 1 { "" } else { "s" };
        error
            .with_label(site.span, format!("this family needs {missing} more argument{plural}"))
            .with_note(format!("it has kind: {found}"))
    }

    pub(crate) fn unsolved(&self, printer: &mut Printer<'_, 'a>) -> Diagnostic {
        let mut equations: Vec<_> = self.solver.constraints().collect();
        equations.sort_by_key(|equation| equation.origin.0);
        let message = "reconstruction leaves equations that it cannot solve";
        let mut error =
            self.blame_underscores(printer, Diagnostic::error("unsolved-equations", message));
        let has_underscore = !error.labels.is_empty();
        for equation in equations.iter().take(EQUATIONS_SHOWN) {
            let site = self.sites[equation.origin.0 as usize];
            let (left, right) = (printer.term(equation.left), printer.term(equation.right));
            if error.labels.last().is_none_or(|label| label.span != site.span) {
                let label = format!("from the type of {}", site.reason.subject());
                error = error.with_label(site.span, label);
            }
            error = error.with_note(format!("{left} = {right}"));
        }
        if equations.len() > EQUATIONS_SHOWN {
            error = error.with_note(format!("and {} more", equations.len() - EQUATIONS_SHOWN));
        }
        if has_underscore {
            error = error.with_note(
                "a `_` may use every variable in scope: to rule that out, write a free variable in its place",
            );
        }
        error
    }
}
