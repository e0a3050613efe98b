//! Where a dot may have been forgotten.
//!
//! Without its dot, a declaration runs on into the next. The two may then be a syntax error, which
//! the parser mends by cutting them apart. But `c : A d : B.` is also a declaration with an
//! ascription, and `c : A d = M.` is a definition. Such text may be right, so layout is asked only
//! once something else has found it wrong.

use std::cell::LazyCell;

use crate::error::SyntaxError;
use crate::split::{depths, intended_name};
use crate::{
    Declaration, DeclarationKind, Diagnostic, ModeForm, Module, Span, Symbol, TermTokens, Token,
    TokenKind,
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

/// Where to cut a declaration that does not parse: at a `c :` in the first column, and outside
/// brackets at a `c :` or `c =` that follows `type`, or is indented no more than the first token.
pub(crate) fn by_layout(tokens: &[Token], text: &str) -> Vec<usize> {
    let margin = LazyCell::new(|| column(tokens[0], text));
    let indent = |index: usize| indent(tokens[index - 1], tokens[index], text);
    let is_evident = |&index: &usize| {
        tokens[index - 1].kind == TokenKind::Type || indent(index).is_some_and(|it| it <= *margin)
    };
    let is_flush = |&index: &usize| {
        may_start(tokens, index)
            && matches!(tokens[index].kind, TokenKind::Name(..))
            && tokens[index + 1].kind == TokenKind::Colon
            && indent(index) == Some(0)
    };
    let flush = (0..tokens.len()).filter(is_flush);
    let mut cuts: Vec<_> = possible_starts(tokens).filter(is_evident).chain(flush).collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

/// Where to cut a declaration in which the grammar had no use for the token at `found`.
pub(crate) fn by_error(tokens: &[Token], found: usize) -> Option<usize> {
    let starts: Vec<_> = possible_starts(tokens).take_while(|&index| index <= found).collect();
    // In `c = M d : A = N`, the grammar takes `: A` for an ascription.
    let body = tokens[..found].iter().position(|token| token.kind == TokenKind::Equal);
    let is_typed = |&&index: &&usize| {
        body.is_some_and(|body| body < index) && tokens[index + 1].kind == TokenKind::Colon
    };
    starts.iter().rfind(is_typed).or(starts.last().filter(|&&index| index + 1 >= found)).copied()
}

/// The places outside all brackets where a declaration [may start](may_start).
fn possible_starts(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let outer = depths(tokens).enumerate().filter(|(_, (_, depth))| *depth == 0);
    outer.map(|(index, _)| index).filter(|&index| may_start(tokens, index))
}

/// Whether a `c :` or a `c =` is at `index`, after a token that could have been the last.
fn may_start(tokens: &[Token], index: usize) -> bool {
    use TokenKind::{CloseBrace, CloseParen, Colon, Equal, Invalid, Name, Str, Type, Underscore};
    let Some(&[last, first, mark]) = tokens.get(index.wrapping_sub(1)..index + 2) else {
        return false;
    };
    matches!(
        last.kind,
        Name(..) | Str(_) | Type | Underscore | CloseParen | CloseBrace | Invalid(_)
    ) && matches!((first.kind, mark.kind), (Name(..) | Underscore, Colon | Equal))
}

/// The column of `token`, if it is on a later line than the token before it.
fn indent(before: Token, token: Token, text: &str) -> Option<usize> {
    let gap = &text[before.end as usize..token.start as usize];
    gap.rfind(['\n', '\r']).map(|line_end| gap.len() - line_end - 1)
}

fn column(token: Token, text: &str) -> usize {
    text[..token.start as usize].rsplit(['\n', '\r']).next().map_or(0, str::len)
}
