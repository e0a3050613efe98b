//! Where a dot may have been forgotten.
//!
//! Without its dot, a declaration runs on into the next. The two may then be a syntax error, which
//! the parser mends by cutting them apart. But `c : A d : B.` is also a declaration with an
//! ascription, and `c : A d = M.` is a definition. Such text may be right, so layout is asked only
//! once something else has found it wrong.

use std::cell::LazyCell;

use crate::cuts::{column, indent, possible_starts};
use crate::error::SyntaxError;
use crate::split::{depths, intended_name};
use crate::{
    Declaration, DeclarationKind, Diagnostic, ModeForm, Module, Span, Symbol, TermTokens, TokenKind,
};

/// A place inside a declaration where another one seems to start.
#[derive(Clone, Debug)]
pub struct Seam {
    /// What the other one declares, unless that is `_`.
    pub name: Option<Symbol>,
    /// From that name to the end of the whole.
    pub rest: Span,
    /// Whether this explains any error in the whole. If not, it takes `name` to be undeclared.
    pub is_evident: bool,
    /// The report of the missing dot.
    pub error: Box<Diagnostic>,
}

impl Module {
    /// The seams of a declaration that parsed, in order. `text` is that of the file.
    pub fn seams(&self, declaration: &Declaration, text: &str) -> Vec<Seam> {
        let tokens = self.tokens_in(declaration.span);
        let own_name = intended_name(tokens, self.file).map(|name| name.symbol);
        let (terms, margin) = (terms_of(declaration), LazyCell::new(|| column(tokens[0], text)));
        // An abstraction reaches as far right as it can, and an ascription in it is ordinary.
        let abstraction =
            depths(tokens).find(|it| it.0.kind == TokenKind::OpenBracket && it.1 == 1);
        let seam = |index: usize| {
            let [last, first, mark] = [tokens[index - 1], tokens[index], tokens[index + 1]];
            let holds =
                |term: &&(Span, bool)| term.0.start < first.start && first.end <= term.0.end;
            let &(_, is_classifier) = terms.iter().find(holds)?;
            let name = match first.kind {
                TokenKind::Name(symbol, _) => Some(symbol),
                _ => None,
            };
            let (indent, is_ascribed) = (indent(last, first, text), mark.kind == TokenKind::Colon);
            let ascribes_type = is_classifier
                && is_ascribed
                && last.kind != TokenKind::CloseBrace
                && abstraction.is_none_or(|(open, _)| open.start > first.start);
            let is_evident = last.kind == TokenKind::Type
                || indent.is_some_and(|indent| indent <= *margin)
                || ascribes_type && (indent.is_some() || name == own_name);
            (is_evident || is_ascribed && (is_classifier || indent.is_some())).then(|| Seam {
                name,
                rest: first.span(self.file).to(declaration.span),
                is_evident,
                error: SyntaxError::RunsOn { last, next: first }.report(self.file),
            })
        };
        possible_starts(tokens).filter_map(seam).collect()
    }
}

/// The terms that no bracket closes, each with whether it is a classifier.
fn terms_of(declaration: &Declaration) -> Vec<(Span, bool)> {
    let classifier = |term: &TermTokens| (term.span, true);
    match &declaration.kind {
        DeclarationKind::TrustMe(inner) => terms_of(inner),
        DeclarationKind::Constant { classifier: term, .. } => vec![classifier(term)],
        DeclarationKind::Definition(it) => {
            it.classifier.iter().map(classifier).chain([(it.body.span, false)]).collect()
        }
        DeclarationKind::Query(it)
        | DeclarationKind::QueryTabled(it)
        | DeclarationKind::FQuery(it) => vec![classifier(&it.goal)],
        DeclarationKind::Solve(it) => vec![classifier(&it.goal)],
        DeclarationKind::Mode(modes)
        | DeclarationKind::Covers(modes)
        | DeclarationKind::Unique(modes) => match modes.last().map(|it| &it.form) {
            Some(ModeForm::Full { target, .. }) => vec![classifier(target)],
            _ => Vec::new(),
        },
        DeclarationKind::Atoms(text) | DeclarationKind::Nominal(text) => vec![(*text, false)],
        _ => Vec::new(),
    }
}
