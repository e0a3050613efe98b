//! The places that share the blame for an error, besides the one where it came to light.

use elfin_kernel::{Binder, Closure, Head, View};
use elfin_syntax::{Diagnostic, Span};
use elfin_unify::Depth;
use indexmap::IndexSet;

use crate::exact::fault::Fault;
use crate::exact::omitted::OmissionKind;
use crate::sketch::{Callee, Form};
use crate::{Elaborator, Failure, Printer, Sketch};

/// How many `_` are pointed to, and how many variables are named at each.
const SHOWN: usize = 4;

/// A walk through a term in the order of reconstruction, as far as the part at fault.
struct Walk<'e, 'a> {
    elaborator: &'e Elaborator<'a>,
    fault: Span,
    /// By level. `None` for a variable whose type is written, or comes from its place.
    bound: Vec<Option<Inferred>>,
    /// The variables whose types the part at fault did not agree with.
    found: Vec<Inferred>,
}

/// A variable whose type is inferred from its uses.
#[derive(Clone, Copy)]
struct Inferred {
    binder: Binder,
    first_use: Option<Span>,
}

impl<'a> Walk<'_, 'a> {
    /// Whether the part at fault is in `sketch`, which is an argument of `function`.
    fn term(&mut self, sketch: &Sketch<'a>, function: Option<Inferred>) -> bool {
        let head = match sketch.form {
            Form::Apply(callee, _) => self.variable(callee, sketch.span),
            _ => None,
        };
        if sketch.span == self.fault {
            self.found.extend(head.into_iter().chain(function));
            return true;
        }
        match sketch.form {
            _ if !self.elaborator.job.fuel.tick() => true,
            Form::Type | Form::Omitted(_) => false,
            Form::Apply(Callee::Term(callee), _) if self.term(callee, None) => true,
            Form::Apply(_, args) => args.iter().any(|arg| self.term(arg, head)),
            Form::Ascribe([term, classifier]) => {
                self.term(classifier, None) || self.term(term, None)
            }
            Form::Pi(Binder::ARROW, [domain, codomain]) => {
                self.term(domain, None) || self.term(codomain, None)
            }
            Form::Pi(binder, [domain, body]) | Form::Lam(binder, [domain, body]) => {
                self.term(domain, None) || {
                    let is_inferred =
                        matches!((sketch.form, domain.form), (Form::Pi(..), Form::Omitted(_)));
                    self.bound.push(is_inferred.then_some(Inferred { binder, first_use: None }));
                    let is_inside = self.term(body, None);
                    self.bound.pop();
                    is_inside
                }
            }
        }
    }

    /// Notes a use of `callee`, and returns it if its type was inferred at an earlier one.
    fn variable(&mut self, callee: Callee<'a>, span: Span) -> Option<Inferred> {
        match callee {
            Callee::Free(number) => {
                let name = self.elaborator.frees[number as usize].name;
                let binder = crate::resolve::binder(Some(name.symbol));
                let is_first = span.start <= name.span.start && name.span.end <= span.end;
                (!is_first).then_some(Inferred { binder, first_use: Some(name.span) })
            }
            Callee::Bound(level) => {
                let variable = self.bound.get_mut(level as usize)?.as_mut()?;
                let earlier = variable.first_use.map(|_| *variable);
                variable.first_use.get_or_insert(span);
                earlier
            }
            _ => None,
        }
    }
}

impl<'a> Elaborator<'a> {
    /// The report of a fault in `whole`, which is under `depth` variables. A variable takes its type
    /// from the first occurrence that is read, which may well be the wrong one.
    #[cold]
    pub(crate) fn failure_in(&self, whole: &Sketch<'a>, depth: usize, fault: Fault<'a>) -> Failure {
        let place = match fault {
            Fault::Mismatch(site, _) => Some(site.span),
            Fault::TooManyArguments { span, .. } => Some(span),
            _ => None,
        };
        match (self.failure(fault), place) {
            (Failure::Reported(mut error), Some(fault)) if self.job.check_fuel().is_ok() => {
                let mut walk =
                    Walk { elaborator: self, fault, bound: vec![None; depth], found: Vec::new() };
                walk.term(whole, None);
                for Inferred { binder, first_use } in walk.found {
                    if let Some((name, span)) = self.job.scope.binder_name(binder).zip(first_use)
                        && error.labels.iter().all(|label| label.span != span)
                    {
                        *error = error.with_label(span, format!("`{name}` got its type here"));
                    }
                }
                Failure::Reported(error)
            }
            (failure, _) => failure,
        }
    }

    /// Points to each `_` that keeps an equation from being a pattern, by depending on a variable
    /// for which a term has been put.
    pub(crate) fn blame_underscores(
        &self,
        printer: &mut Printer<'_, 'a>,
        mut error: Diagnostic,
    ) -> Diagnostic {
        let sides: Vec<_> = self.solver.constraints().flat_map(|it| [it.left, it.right]).collect();
        let objects = self.omissions.iter().filter(|it| matches!(it.kind, OmissionKind::Object));
        let guilty = objects.map(|it| (it.span, self.replaced_variables(it.filling, &sides)));
        for (span, variables) in guilty.filter(|it| !it.1.is_empty()).take(SHOWN) {
            let name = |head| format!("`{}`", printer.term(self.job.arena.leaf(head).into()));
            let names: Vec<_> = variables.into_iter().take(SHOWN).map(name).collect();
            error =
                error.with_label(span, format!("this `_` may depend on {}", names.join(" and ")));
        }
        error
    }

    /// The variables that the hole in `filling` is applied to, where one of `sides` applies it to
    /// something that no pattern could have.
    fn replaced_variables(&self, filling: Closure<'a>, sides: &[Closure<'a>]) -> IndexSet<Head> {
        let (solver, mut variables) = (&self.solver, IndexSet::new());
        let (mut body, mut depth) = (solver.whnf(filling), Depth::ZERO);
        while let View::Lam(_, inner) = body.view() {
            (body, depth) = (solver.whnf(solver.open(inner, depth)), depth.deeper());
        }
        let View::Root(hole @ Head::Hole(_), scope) = body.view() else { return variables };
        for side in sides {
            let View::Root(head, args) = solver.whnf(*side).view() else { continue };
            let mut seen = IndexSet::new();
            for (own, arg) in scope.iter().zip(args.iter()).filter(|_| head == hole) {
                if !solver.as_param(arg, Depth::ZERO).is_some_and(|it| seen.insert(it)) {
                    variables.extend(solver.as_param(own, depth).map(Head::Param));
                }
            }
        }
        variables
    }
}
