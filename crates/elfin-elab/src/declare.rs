//! Reconstruction of whole declarations.

use elfin_domains::Domains;
use elfin_kernel::{Arena, Shape, Term};
use elfin_print::{Printer, Style};
use elfin_syntax::{Diagnostic, FlatBinder, Span, TermTokens, Theorem};
use elfin_unify::{Candidate, Definition, NotStrict};

use crate::abstraction::{Generalized, is_costly};
use crate::eager::Terms;
use crate::exact::fault::Fault;
use crate::{
    Abstraction, Circular, Destination, Elaborator, Failure, Reading, Reconstruction, Scope,
    Sketcher, Unknowns, refused,
};

/// A declaration with nothing left out, ready for the kernel.
#[derive(Clone, Copy, Debug)]
pub struct Explicit<'t> {
    /// The number of quantifiers that reconstruction put in front.
    pub implicit: u32,
    /// A closed type or kind.
    pub classifier: Term<'t>,
    /// A closed term of that classifier.
    pub definition: Option<Definition<'t>>,
    /// Where the classifier is written, if it is: the domain of each quantifier from the outside,
    /// and then what follows them all.
    pub parts: &'t [Span],
}

impl<'t> From<Explicit<'t>> for Candidate<'t> {
    fn from(Explicit { implicit, classifier, definition, .. }: Explicit<'t>) -> Self {
        Self { implicit, classifier, definition }
    }
}

impl<'t> From<Generalized<'t>> for Explicit<'t> {
    /// For a declaration that has no body.
    fn from(Generalized { implicit, classifier, .. }: Generalized<'t>) -> Self {
        Self { implicit, classifier, definition: None, parts: &[] }
    }
}

/// What a definition is meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// A definition proper, which is an error unless it is strict.
    Strict,
    /// An abbreviation.
    Abbreviation,
    /// A definition if it is strict, and otherwise an abbreviation.
    Either,
}

impl<'a> Reconstruction<'a> {
    /// `c : A`, with the result in `store`.
    pub fn constant<'k, 't: 'k>(
        self,
        classifier: TermTokens,
        store: impl Into<Destination<'k, 't>>,
    ) -> Result<Explicit<'t>, Failure> {
        let store = store.into();
        let terms = Terms::Judgement { classifier: Some(classifier), body: None };
        if let Some((made, parts)) = self.eagerly(terms, store) {
            return Ok(Explicit { parts, ..made.into() });
        }
        let mut sketcher = Sketcher::new(self);
        let sketch = sketcher.read_classifier(classifier)?.sketch;
        let mut elaborator = sketcher.finish(Unknowns::Rigid)?;
        let (classifier, _) = elaborator.make_classifier(sketch)?;
        let explicit = elaborator.generalize(classifier, None, store)?;
        if self.scope.signature.theory().is_some()
            && self.scope.signature.target_family(explicit.classifier).is_some()
        {
            self.check_assumptions(explicit.classifier, Reading::Clause)?;
        }
        Ok(Explicit { parts: sketch.parts(store.arena), ..explicit })
    }

    /// `c : A = M`, where `A` may be left out.
    pub fn definition<'k, 't: 'k>(
        self,
        classifier: Option<TermTokens>,
        body: TermTokens,
        intent: Intent,
        store: impl Into<Destination<'k, 't>>,
    ) -> Result<Explicit<'t>, Failure> {
        let store = store.into();
        let terms = Terms::Judgement { classifier, body: Some(body) };
        if let Some((made, parts)) = self.eagerly(terms, store) {
            return Ok(Explicit { parts, ..self.with_intent(made, intent)? });
        }
        let mut sketcher = Sketcher::new(self);
        let classifier = classifier.map(|it| sketcher.read_classifier(it)).transpose()?;
        let body = sketcher.read_term(body, classifier)?;
        let parts = classifier.map_or(&[][..], |it| it.sketch.parts(store.arena));
        let mut elaborator = sketcher.finish(Unknowns::Rigid)?;
        let classifier = classifier.map(|it| elaborator.make_classifier(it.sketch)).transpose()?;
        let (body, classifier) = elaborator.make_term(body.sketch, classifier.map(|it| it.0))?;
        Ok(Explicit { parts, ..elaborator.generalize(classifier, Some((body, intent)), store)? })
    }

    /// `{x₁:A₁} … {xₙ:Aₙ} B` for the binders of a directive, where `B` is `target` or else `type`.
    /// Free variables and unsolved holes become implicit quantifiers in front, as usual.
    ///
    /// It never enters the signature, so the kernel checks it here.
    pub fn telescope<'t>(
        self,
        binders: &[FlatBinder],
        target: Option<TermTokens>,
        store: Arena<'t>,
    ) -> Result<Explicit<'t>, Failure> {
        let explicit = self.unchecked_telescope(binders, target, store.into())?;
        let Scope { signature, names, position, .. } = self.scope;
        let admitted =
            signature.admit(names.cutoff(position), explicit.into(), self.arena, self.fuel);
        admitted.map(|_| explicit).map_err(|refusal| refused(refusal, self.span))
    }

    /// The same, without the kernel.
    fn unchecked_telescope<'t>(
        self,
        binders: &[FlatBinder],
        target: Option<TermTokens>,
        store: Destination<'_, 't>,
    ) -> Result<Explicit<'t>, Failure> {
        if let Some((made, _)) = self.eagerly(Terms::Telescope(binders, target), store) {
            return Ok(made.into());
        }
        let mut sketcher = Sketcher::new(self);
        let binders: Vec<_> =
            binders.iter().map(|&it| sketcher.read_binder(it)).collect::<Result<_, _>>()?;
        let target = target.map(|it| sketcher.read_classifier(it)).transpose()?;
        let mut elaborator = sketcher.finish(Unknowns::Rigid)?;
        let outside = elaborator.binders.outside();
        let domains: Vec<_> =
            binders.iter().map(|&it| elaborator.enter(it)).collect::<Result<_, _>>()?;
        let target = target.map_or(Ok(Term::TYPE), |it| elaborator.make_type(it.sketch))?;
        let quantified = (binders.iter().zip(domains).rev())
            .fold(target, |body, (variable, domain)| self.arena.pi(variable.binder, domain, body));
        elaborator.binders.leave(outside);
        let quantified = elaborator.seal(quantified);
        elaborator.generalize(quantified, None, store)
    }

    /// The family that a `%theorem` declares. The variables after `forall*` are implicit.
    pub fn theorem<'t>(
        self,
        theorem: &Theorem,
        store: Destination<'_, 't>,
    ) -> Result<Explicit<'t>, Failure> {
        for schema in &theorem.contexts {
            self.closed_telescope(&[&schema.some[..], &schema.pi].concat(), self.arena)?;
        }
        let binders = [&theorem.implicit[..], &theorem.forall, &theorem.exists].concat();
        let explicit = self.unchecked_telescope(&binders, None, store)?;
        let (mut kind, mut implicit) = (self.require_closed(explicit)?, Vec::new());
        while implicit.len() < theorem.implicit.len()
            && let Shape::Pi(binder, domain, codomain) = kind.shape()
        {
            implicit.push((binder.with_dependent(true), domain));
            kind = codomain;
        }
        let classifier = implicit
            .iter()
            .rfold(kind, |kind, &(binder, domain)| store.arena.pi(binder, domain, kind));
        Ok(Explicit { implicit: implicit.len() as u32, classifier, definition: None, parts: &[] })
    }

    /// `{x₁:A₁} … {xₙ:Aₙ} type`, for a `%block` or a `%theorem`, where nothing may be left free.
    pub fn closed_telescope<'t>(
        self,
        binders: &[FlatBinder],
        store: Arena<'t>,
    ) -> Result<Term<'t>, Failure> {
        self.require_closed(self.telescope(binders, None, store)?)
    }

    /// The classifier of a directive, unless it has left something free.
    fn require_closed<'t>(self, explicit: Explicit<'t>) -> Result<Term<'t>, Failure> {
        let Explicit { implicit, classifier, .. } = explicit;
        if implicit == 0 {
            return Ok(classifier);
        }
        let mut printer = Printer::closed(self.scope, self.arena, self.fuel, Style::BRIEF);
        let (free, _) = printer.enter_implicit(classifier, implicit);
        Err(Diagnostic::error("unbound-variable", "this directive must bind all of its variables")
            .with_label(self.span, "")
            .with_note(format!("left free: {}", free[..free.len().min(8)].join(" ")))
            .into())
    }
}

impl<'a> Elaborator<'a> {
    /// Ends a declaration: quantifies over what is left unknown in a classifier and a body, which
    /// have no loose indices, and writes the result to `store`.
    pub fn generalize<'t>(
        &mut self,
        classifier: Term<'a>,
        body: Option<(Term<'a>, Intent)>,
        store: Destination<'_, 't>,
    ) -> Result<Explicit<'t>, Failure> {
        self.settle_discarded(classifier, body.map(|(body, _)| body));
        self.check_solved()?;
        let mut abstraction = Abstraction::new(&mut self.solver, store);
        abstraction.rehearses = self.layers > 0;
        abstraction.folds_deep = matches!(body, Some((_, Intent::Abbreviation)));
        let collected = (abstraction.collect(classifier.into()))
            .and_then(|()| body.map_or(Ok(()), |(body, _)| abstraction.collect(body.into())));
        if let Err(Circular(unknown)) = collected {
            return Err(self.failure(Fault::Circular(unknown)));
        }
        let implicit = abstraction.unknowns().count() as u32;
        let (domains, fuel) = (Domains::of(self.job.scope.signature), self.job.fuel);
        let tidy = |term| domains.map_or(term, |it| it.tidy(term, store.arena, fuel));
        let classifier = tidy(abstraction.quantify(classifier.into()));
        let (body, intent) = body.unzip();
        let body = body.map(|body| tidy(abstraction.abstract_over(body.into())));
        let (layers, has_folded) = (self.layers, abstraction.has_folded);
        let made = Generalized { implicit, classifier, body, layers, has_folded };
        self.job.check_fuel()?;
        match intent {
            Some(intent) => self.job.with_intent(made, intent),
            None => Ok(made.into()),
        }
    }
}

impl Reconstruction<'_> {
    /// Makes a definition of the body.
    fn with_intent<'t>(
        self,
        Generalized { implicit, classifier, body, layers, has_folded }: Generalized<'t>,
        intent: Intent,
    ) -> Result<Explicit<'t>, Failure> {
        let is_family = || self.scope.signature.target_family(classifier).is_none();
        let definition = body.map(|body| {
            // An abbreviation that `is_costly` stays folded if it is strict. Not so a family, which
            // would then be a predicate of its own.
            let mut definition = match intent {
                Intent::Abbreviation if is_family() || has_folded || !is_costly(body, layers) => {
                    Definition::abbreviation(body)
                }
                _ => self.strict_definition(body, intent, implicit)?,
            };
            (definition.layers, definition.has_folded) = (layers, has_folded);
            Ok::<_, Failure>(definition)
        });
        Ok(Explicit { implicit, classifier, definition: definition.transpose()?, parts: &[] })
    }

    /// A strict definition if the body allows it, and otherwise an abbreviation if `intent` does.
    fn strict_definition<'t>(
        self,
        body: Term<'t>,
        intent: Intent,
        implicit: u32,
    ) -> Result<Definition<'t>, Failure> {
        let strict = Definition::strict(self.scope.signature, body, self.fuel);
        self.check_fuel()?;
        strict.or_else(|reason| match intent {
            Intent::Strict => Err(self.not_strict(reason, implicit).into()),
            Intent::Abbreviation | Intent::Either => Ok(Definition::abbreviation(body)),
        })
    }

    fn not_strict(self, reason: NotStrict, implicit: u32) -> Diagnostic {
        let label = match reason {
            NotStrict::Head => "its body begins with one of its own arguments".into(),
            NotStrict::Argument(number, binder) => {
                let argument = match (self.scope.binder_name(binder), number < implicit) {
                    (Some(name), true) => format!("the implicit argument `{name}`"),
                    (Some(name), false) => format!("the argument `{name}`"),
                    (None, true) => format!("implicit argument {}", number + 1),
                    (None, false) => format!("argument {}", number - implicit + 1),
                };
                format!("{argument} has no strict occurrence")
            }
        };
        Diagnostic::error("not-strict", "this definition is not strict")
            .with_label(self.span, label)
            .with_note("each argument must occur below constants, applied only to distinct bound variables")
            .with_note("write `%abbrev` before it to make it an abbreviation, which need not be strict")
    }
}
