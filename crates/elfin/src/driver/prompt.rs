//! Questions about a finished signature. Each is a last file of one declaration, while it lasts.

use std::ops::ControlFlow;
use std::sync::Arc;

use elfin_elab::{ExplicitNames, Failure, Intent, Printer, Reconstruction, Resolve, Style};
use elfin_kernel::ConstId;
use elfin_search::Strategy;
use elfin_syntax::{
    DeclarationKind, Diagnostic, FileId, Name, Query, Span, TermTokens, TokenKind, parse_query,
};
use elfin_unify::Solver;

use super::Session;
use super::goal::Goal;
use super::session::Item;
use super::verdicts::SUGGESTIONS;
use crate::{Answer, Constant, QuestionError, Source, report};

/// What was asked for, or why there is none.
type Reply<T> = Result<T, Vec<crate::Diagnostic>>;

impl Session<'_> {
    /// Passes the answers to `text` to `found`, until that breaks.
    pub fn ask(
        &mut self,
        text: &str,
        strategy: Strategy,
        found: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Reply<()> {
        self.prompt(text, |this, job, query| {
            let mut goal = Goal::of_query(this, job, query)?;
            goal.search(strategy, |goal, solution| goal.answer(solution).map(&mut *found)).map(drop)
        })
    }

    /// The type or kind of the term in `text`.
    pub fn classify(&mut self, text: &str) -> Reply<String> {
        self.prompt(text, |this, job, query| {
            // What looks like the name of a proof is a variable with its type.
            let term = TermTokens { first: 0, ..query.goal };
            let explicit = job.definition(None, term, Intent::Abbreviation, job.arena)?;
            let solver = Solver::new(job.scope.signature, job.arena, job.fuel);
            let style = Style { width: this.width(), ..Style::SOURCE };
            let mut printer = Printer::new(job.scope, &solver, style);
            let (_, classifier) = printer.enter_implicit(explicit.classifier, explicit.implicit);
            let text = printer.term(classifier);
            job.check_fuel().map(|()| text)
        })
    }

    /// The constant that `text` names.
    pub fn look_up(&mut self, text: &str) -> Reply<Constant> {
        self.named(text, |this, job, id| {
            let (names, span) = (ExplicitNames::new(job.scope.interner), this.names[id].span);
            this.explicit(id, id, &names, Reconstruction { span, ..job })
        })
    }

    /// Does `work` for the constant that `text` names.
    fn named<T>(
        &mut self,
        text: &str,
        work: impl for<'a> FnOnce(&'a Session<'a>, Reconstruction<'a>, ConstId) -> Result<T, Failure>,
    ) -> Reply<T> {
        self.prompt(text, |this, job, _| {
            let [first, _dot] = job.module.tokens[..] else { return Err(not_a_name(job.span)) };
            let TokenKind::Name(symbol, _) = first.kind else { return Err(not_a_name(job.span)) };
            work(this, job, job.scope.constant(Name { symbol, span: job.span })?)
        })
    }

    /// Does `work` for `text`, read as a query that stands after all declarations.
    fn prompt<T>(
        &mut self,
        text: &str,
        work: impl for<'a> FnOnce(&'a Session<'a>, Reconstruction<'a>, &Query) -> Result<T, Failure>,
    ) -> Reply<T> {
        let (file, position) = (self.modules.len() as u32, self.items.len() as u32);
        self.catalog_until(position);
        self.sources.push(Source::new(QuestionError::SOURCE.into(), text.into()));
        let text = self.sources[file as usize].text();
        self.modules.push(Arc::new(parse_query(FileId(file), text, &self.store.interner)));
        self.items.push(Item { module: file, index: 0, first: self.names.cutoff(position) });

        let declaration = self.declaration(position).1;
        let result = match &declaration.kind {
            DeclarationKind::Query(query) => self.job(position, |job| work(self, job, query)),
            DeclarationKind::Malformed { error, .. } => Err(error.clone().into()),
            _ => unreachable!("`parse_query` gives a query or an error"),
        };
        let reply = result.map_err(|failure| {
            let diagnostics = match failure {
                Failure::Poisoned => vec![self.unanswered(declaration.span)],
                _ => self.explain(position, failure, &mut { SUGGESTIONS }),
            };
            diagnostics.into_iter().map(|found| report::resolve(&self.sources, found)).collect()
        });
        self.items.pop();
        self.modules.pop();
        self.sources.pop();
        reply
    }

    /// In a file, these causes have been reported elsewhere. A question must get its own reply.
    fn unanswered(&self, span: Span) -> Diagnostic {
        if self.options.is_cancelled() {
            return Diagnostic::unverified("cancelled", "the search was interrupted");
        }
        Diagnostic::unverified("failed-dependency", "this depends on a declaration that failed")
            .with_label(span, "not answered")
    }
}

fn not_a_name(span: Span) -> Failure {
    Diagnostic::error("not-a-name", "expected the name of a constant").with_label(span, "").into()
}
