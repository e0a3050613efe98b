//! What reconstruction found at each place of a declaration, for an editor to show.
//!
//! A check keeps none of this. The declaration is reconstructed again when it is asked about, with
//! notes on, and [leniently](super::lenient): what is found around an error is still worth showing.

use elfin_kernel::{Binder, Closure, ConstId, Head, Shape, Spine, Term};
use elfin_syntax::{self as syntax, ExprKind, Span};
use rustc_hash::FxHashMap;

use crate::exact::omitted::OmissionKind;
use crate::parts::TermGroup;
use crate::{
    Abstraction, Elaborator, Failure, Printer, Reconstruction, Sketch, Sketcher, Style, Unknown,
    Unknowns,
};

/// What stands at one place.
#[derive(Clone, Debug)]
pub struct Annotation {
    /// A name or a `_`. For a variable, it is its binder, or its first occurrence if it is free.
    pub span: Span,
    /// What it is.
    pub subject: Subject,
    /// Its type or kind there, with any implicit arguments given.
    pub classifier: String,
}

/// The kinds of place that reconstruction can say something about.
#[derive(Clone, Debug)]
pub enum Subject {
    /// A bound or a free variable.
    Variable,
    /// A `_`, and what it stands for.
    Omitted(String),
    /// A constant, and the value of each implicit argument, with its name if it has one.
    Constant(Vec<(Option<String>, String)>),
    /// The start of a declared type, and `{X:A}` for each of its implicit quantifiers.
    Quantifiers(Vec<String>),
}

/// An [`Annotation`] before the holes are solved.
#[derive(Clone, Copy)]
pub(crate) enum Note<'a> {
    /// A bound variable and its type, noted at the place of that type.
    Bound(Binder, Term<'a>, Closure<'a>),
    /// A `_` for an object or a family, and its classifier.
    Object(Closure<'a>, Closure<'a>),
    /// The implicit arguments of a constant, and its type after them, noted at its application.
    Arguments(ConstId, Spine<'a>, Closure<'a>),
}

impl<'a> Elaborator<'a> {
    /// Turns notes on. They are never sealed, so each hole must have all of its arguments.
    pub(crate) fn keep_notes(&mut self) {
        (self.notes, self.binders.is_ambient) = (Some(Vec::new()), false);
    }

    #[inline]
    pub(crate) fn note(&mut self, span: Span, note: Note<'a>) {
        if let Some(notes) = &mut self.notes {
            notes.push((span, note));
        }
    }

    /// What abstraction would quantify over in the terms that were `made`, each with its type. The
    /// variables of a premise that failed come last.
    fn quantified(&mut self, made: &[Term<'a>]) -> Vec<(Unknown, Closure<'a>)> {
        let arena = self.job.arena;
        let frees = self.frees.iter().filter(|_| self.ambiguity.is_some());
        let frees = frees.filter_map(|it| Some(arena.leaf(it.typed?.0)));
        let mut abstraction = Abstraction::new(&mut self.solver, arena);
        if made.iter().copied().chain(frees).any(|it| abstraction.collect(it.into()).is_err()) {
            return Vec::new();
        }
        let unknowns: Vec<_> = abstraction.unknowns().collect();
        let typed = |unknown| match unknown {
            Unknown::Hole(hole) => Some((unknown, self.solver.raised_type(hole).into())),
            // One without a name stands in for an unknown type.
            Unknown::Free(free) => {
                let variable = self.solver.free(free);
                variable.binder.name().and(variable.classifier).map(|it| (unknown, it))
            }
        };
        unknowns.into_iter().filter_map(typed).collect()
    }

    /// Enters a binder of the source, whose type is `written` or left out.
    #[inline]
    pub(crate) fn bind_written(
        &mut self,
        binder: Binder,
        written: &Sketch<'a>,
        domain: Closure<'a>,
    ) -> Term<'a> {
        let variable = self.binders.bind_written(&mut self.solver, binder, domain);
        self.note(written.span, Note::Bound(binder, variable, domain));
        variable
    }
}

/// From the places where notes are taken to those of the names that they are about.
#[derive(Default)]
struct Anchors {
    /// By the place of the type.
    binders: FxHashMap<Span, Span>,
    /// By the place of the application.
    heads: FxHashMap<Span, Span>,
}

impl Anchors {
    fn new(job: Reconstruction<'_>, group: &TermGroup) -> Self {
        let (mut anchors, fixity) = (Self::default(), |symbol| job.scope.fixity(symbol));
        let terms = group.judgements.iter().flat_map(|&(term, classifier)| [term, classifier]);
        let parse = |term| job.module.parse_term(term, &fixity, job.arena.0).ok();
        let mut pending: Vec<_> = terms.flatten().filter_map(parse).collect();
        for &binder in &group.binders {
            let parsed = job.module.parse_binder(binder, &fixity, job.arena.0);
            pending.extend(parsed.ok().and_then(|binder| anchors.binder(&binder)));
        }
        while let Some(expr) = pending.pop() {
            match expr.kind {
                ExprKind::App(head, args) => {
                    anchors.heads.insert(expr.span, head.span);
                    pending.extend(args.iter().chain([head]));
                }
                ExprKind::Pi(binder, body) | ExprKind::Lam(binder, body) => {
                    pending.extend(anchors.binder(binder).into_iter().chain([body]));
                }
                ExprKind::Arrow { domain, codomain } => pending.extend([domain, codomain]),
                ExprKind::Ascribe { term, classifier } => pending.extend([term, classifier]),
                ExprKind::Type | ExprKind::Omitted | ExprKind::Name(..) | ExprKind::Str(_) => {}
            }
        }
        anchors
    }

    /// Takes in a binder, and returns its type if that is written.
    fn binder<'a>(&mut self, binder: &syntax::Binder<'a>) -> Option<&'a syntax::Expr<'a>> {
        self.binders.extend(binder.classifier.map(|classifier| (classifier.span, binder.span)));
        binder.classifier
    }
}

impl<'a> Reconstruction<'a> {
    /// The annotations of a group of terms at the places that are `wanted`, with at most `width`
    /// bytes in each term. There are none if a term does not parse.
    pub fn annotate(
        self,
        group: &TermGroup,
        width: usize,
        wanted: &dyn Fn(Span) -> bool,
    ) -> Vec<Annotation> {
        let Ok((mut elaborator, made)) = self.take_notes(group) else { return Vec::new() };
        let is_declaration = !group.is_goal && group.binders.is_empty();
        let quantified = if is_declaration { elaborator.quantified(&made) } else { Vec::new() };
        let (anchors, notes) = (Anchors::new(self, group), elaborator.notes.iter().flatten());
        let style = Style { width, ..Style::BRIEF };
        let mut printer = Printer::new(self.scope, &elaborator.solver, style);
        let mut found = Vec::new();
        for free in &elaborator.frees {
            let Some((head, classifier)) = free.typed else { continue };
            printer.assign(head, self.scope.interner.resolve(free.name.symbol));
            found.push((free.name.span, None, classifier));
        }
        for &(span, note) in notes {
            let anchor = |map: &FxHashMap<Span, Span>| map.get(&span).copied().unwrap_or(span);
            found.push(match note {
                Note::Bound(binder, variable, classifier) => {
                    if let (Shape::Root(head @ Head::Param(_), _), Some(name)) =
                        (variable.shape(), self.scope.binder_name(binder))
                    {
                        printer.assign(head, name);
                    }
                    (anchor(&anchors.binders), None, classifier)
                }
                Note::Object(_, classifier) => (span, Some(note), classifier),
                Note::Arguments(.., classifier) => (anchor(&anchors.heads), Some(note), classifier),
            });
        }
        // These come last: a binder without a type has one too, at the place of its name.
        let types = elaborator.omissions.iter().filter(|it| matches!(it.kind, OmissionKind::Type));
        let sort = Term::TYPE.into();
        found.extend(types.map(|it| (it.span, Some(Note::Object(it.filling, sort)), sort)));

        for &(unknown, _) in &quantified {
            if let Unknown::Hole(hole) = unknown {
                printer.assign_quantified(hole);
            }
        }
        let mut annotations = Vec::new();
        if let Some((_, Some(written))) = group.judgements.first()
            && let span = (Span { end: written.span.start, ..written.span })
            && wanted(span)
            && !quantified.is_empty()
        {
            let quantifier = |(unknown, classifier): (Unknown, _)| {
                let classifier = printer.term(classifier);
                format!("{{{}:{classifier}}}", printer.name_of(unknown.head()).unwrap_or("_"))
            };
            let subject = Subject::Quantifiers(quantified.into_iter().map(quantifier).collect());
            annotations.push(Annotation { span, subject, classifier: String::new() });
        }
        let annotation = |(span, note, classifier)| {
            let classifier = printer.term(classifier);
            Annotation { span, subject: self.subject(note, &mut printer), classifier }
        };
        annotations.extend(found.into_iter().filter(|it| wanted(it.0)).map(annotation));
        annotations
    }

    /// Runs both passes, and returns the classifiers and terms that were made, in that order. An
    /// error outside all types stops the second pass.
    pub(super) fn take_notes(
        self,
        group: &TermGroup,
    ) -> Result<(Elaborator<'a>, Vec<Term<'a>>), Failure> {
        let (mut sketcher, mut judgements, mut all) = (Sketcher::new(self), Vec::new(), Vec::new());
        sketcher.is_lenient = true;
        let binders = group.binders.iter().map(|&binder| sketcher.read_binder(binder));
        let binders: Vec<_> = binders.collect::<Result<_, _>>()?;
        for &(term, classifier) in &group.judgements {
            let classifier = classifier.map(|it| sketcher.read_classifier(it)).transpose()?;
            let term = term.map(|it| sketcher.read_term(it, classifier)).transpose()?;
            judgements.push((term, classifier));
        }
        let unknowns = if group.is_goal { Unknowns::Flexible } else { Unknowns::Rigid };
        let mut elaborator = sketcher.finish(unknowns)?;
        elaborator.keep_notes();
        if binders.into_iter().all(|binder| elaborator.enter(binder).is_ok()) {
            let _ = judgements.into_iter().try_for_each(|(term, classifier)| {
                let made =
                    classifier.map(|it| elaborator.make_classifier(it.sketch)).transpose()?;
                all.extend(made.map(|it| it.0));
                let term = term.map(|it| elaborator.make_term(it.sketch, made.map(|it| it.0)));
                term.transpose().map(|made| all.extend(made.map(|it| it.0)))
            });
        }
        self.check_fuel().map(|()| (elaborator, all))
    }

    fn subject(&self, note: Option<Note<'a>>, printer: &mut Printer<'_, 'a>) -> Subject {
        match note {
            None | Some(Note::Bound(..)) => Subject::Variable,
            Some(Note::Object(value, _)) => Subject::Omitted(printer.term(value)),
            Some(Note::Arguments(id, values, _)) => {
                let signature = self.scope.signature;
                let quantifiers = elfin_unify::PiDomains::new(signature, signature[id].classifier);
                let argument = |((binder, _), value)| {
                    (self.scope.binder_name(binder).map(str::to_owned), printer.argument(value))
                };
                Subject::Constant(quantifiers.zip(values.iter()).map(argument).collect())
            }
        }
    }
}
