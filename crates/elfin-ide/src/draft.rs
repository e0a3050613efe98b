//! A declaration as its author means to finish it.
//!
//! A clause that is being written lacks its dot, and so may have run on into the next. It may have
//! brackets open, and an arrow with nothing after it. A draft is a copy of its tokens with all that
//! mended, in their old places. The check never sees a draft.

use elfin_driver::{Database, untrusting};
use elfin_elab::{Reconstruction, Scope, TermGroup};
use elfin_syntax::{
    DeclarationId, DeclarationKind, Fixity, Module, Span, TermTokens, Token, TokenKind,
};

/// `c : A`, `c : A = M` or `c = M`, with terms whose brackets and operators are complete.
pub(crate) struct Draft {
    /// From the name to the last token that is written, without a dot.
    pub span: Span,
    /// It has the tokens of the terms, and nothing else. Those that were added have no width.
    pub module: Module,
    pub classifier: Option<TermTokens>,
    pub body: Option<TermTokens>,
}

/// Whether the declaration at a position was meant to declare a constant, and failed.
pub(crate) fn is_unfinished(database: &Database<'_>, position: DeclarationId) -> bool {
    match untrusting(database.declaration(position).1) {
        DeclarationKind::Constant { .. } | DeclarationKind::Definition(_) => {
            database.signature().get(database.first_constant(position)).is_none()
        }
        kind => matches!(kind, DeclarationKind::Malformed { directive: None, .. }),
    }
}

/// The tokens of each declaration of a constant at a position. There are several if dots are missing.
fn pieces<'d>(database: &'d Database<'_>, position: DeclarationId) -> Vec<&'d [Token]> {
    let (module, declaration) = database.declaration(position);
    let (tokens, text) = (module.tokens_in(declaration.span), database.text(module.file));
    let column = |token: &Token| {
        let before = text.as_bytes()[..token.start as usize].iter().rev();
        before.take_while(|it| matches!(it, b' ' | b'\t')).count()
    };
    let starts_line =
        |token: &Token| text[..token.start as usize - column(token)].ends_with(['\n', '\r']);
    let mut starts = vec![0];
    if is_unfinished(database, position) && !tokens.is_empty() {
        let margin = column(&tokens[0]);
        starts.extend((2..tokens.len()).filter(|&at| {
            let first = &tokens[at];
            declares(&tokens[at..]) && starts_line(first) && column(first) <= margin
        }));
    } else if !matches!(
        untrusting(declaration),
        DeclarationKind::Constant { .. } | DeclarationKind::Definition(_)
    ) {
        return Vec::new();
    }
    let ends = starts.iter().skip(1).copied().chain([tokens.len()]);
    starts.iter().zip(ends).map(|(&start, end)| &tokens[start..end]).collect()
}

fn declares(tokens: &[Token]) -> bool {
    use TokenKind::{Colon, Equal, Name, Underscore};
    matches!(
        tokens,
        [Token { kind: Name(..) | Underscore, .. }, Token { kind: Colon | Equal, .. }, ..]
    )
}

impl Draft {
    /// The declarations of constants at a position.
    pub fn all(database: &Database<'_>, position: DeclarationId) -> Vec<Self> {
        let pieces = pieces(database, position).into_iter();
        pieces.filter_map(|tokens| Self::new(database, position, tokens)).collect()
    }

    /// The one around a cursor, and the word there. That word reads as `_` unless `keep` holds of it,
    /// and where there is none, a `_` is put in.
    pub fn at_cursor(
        database: &Database<'_>,
        position: DeclarationId,
        cursor: usize,
        keep: impl Fn(Token) -> bool,
    ) -> Option<(Self, Token)> {
        let (pieces, cursor) = (pieces(database, position), cursor as u32);
        let starts_before = |tokens: &&[Token]| tokens.first().is_some_and(|it| it.start < cursor);
        let mut tokens = pieces.into_iter().rfind(starts_before)?.to_vec();
        let is_word = |it: &Token| matches!(it.kind, TokenKind::Name(..) | TokenKind::Underscore);
        let touched =
            tokens.iter().position(|it| is_word(it) && it.start <= cursor && cursor <= it.end);
        let at = touched.unwrap_or_else(|| tokens.partition_point(|it| it.start < cursor));
        if at < 2 || tokens[at - 1].kind == TokenKind::Dot || tokens[at - 1].end > cursor {
            return None;
        }
        if touched.is_none() {
            tokens.insert(at, Token { kind: TokenKind::Underscore, start: cursor, end: cursor });
        }
        let word = tokens[at];
        if !keep(word) {
            tokens[at].kind = TokenKind::Underscore;
        }
        Some((Self::new(database, position, &tokens)?, word))
    }

    fn new(database: &Database<'_>, position: DeclarationId, tokens: &[Token]) -> Option<Self> {
        let (scope, file) = (database.scope(position), database.declaration(position).0.file);
        let is_noise = |it: &Token| {
            matches!(it.kind, TokenKind::Directive(_) | TokenKind::Dot | TokenKind::Invalid(_))
        };
        let written: Vec<_> = tokens.iter().copied().filter(|it| !is_noise(it)).collect();
        if !declares(&written) {
            return None;
        }
        let equal = written.iter().position(|it| it.kind == TokenKind::Equal);
        let (classifier, body) = written[1..].split_at(equal.unwrap_or(written.len()) - 1);
        let mut tokens = Vec::with_capacity(written.len());
        let [classifier, body] = [classifier, body].map(|part| {
            let ((mark, term), first) = (part.split_first()?, tokens.len());
            mend(scope, mark.end, term, &mut tokens);
            let span = tokens[first].span(file).to(tokens.last()?.span(file));
            Some(TermTokens { first: first as u32, end: tokens.len() as u32, span })
        });
        let span = written[0].span(file).to(written.last()?.span(file));
        let (comments, mentioned, declarations) = Default::default();
        let module = Module { file, tokens, comments, mentioned, declarations };
        Some(Self { span, module, classifier, body })
    }

    /// Its terms, to be reconstructed by [`Self::job`].
    pub fn terms(&self) -> TermGroup {
        TermGroup { judgements: vec![(self.body, self.classifier)], ..TermGroup::default() }
    }

    /// The job of its declaration, with the mended tokens.
    pub fn job<'a>(&'a self, job: Reconstruction<'a>) -> Reconstruction<'a> {
        Reconstruction { module: &self.module, ..job }
    }
}

/// Appends a term that starts at the offset `end`. It puts a `_` for each missing operand, closes the
/// open brackets, and drops those that close nothing.
fn mend(scope: Scope<'_>, mut end: u32, term: &[Token], mended: &mut Vec<Token>) {
    use TokenKind::*;
    let (mut closers, mut lacks_operand) = (Vec::new(), true);
    let added = |kind, at| Token { kind, start: at, end: at };
    let mut written = term.iter().copied();
    while let Some(token) = written.next().or_else(|| Some(added(*closers.last()?, end))) {
        if token.kind.is_closer() && closers.pop_if(|it| *it == token.kind).is_none() {
            continue;
        }
        closers.extend(token.kind.closer());
        let (takes_left, takes_right) = match token.kind {
            Name(symbol, _) => match scope.fixity(symbol) {
                Fixity::Nonfix => (false, false),
                Fixity::Infix(..) => (true, true),
                Fixity::Prefix(_) => (false, true),
                Fixity::Postfix(_) => (true, false),
            },
            Arrow | BackArrow | Colon | CloseBrace | CloseBracket => (true, true),
            OpenParen | OpenBrace | OpenBracket => (false, true),
            CloseParen => (true, false),
            Equal => continue,
            _ => (false, false),
        };
        mended.extend((takes_left && lacks_operand).then(|| added(Underscore, end)));
        mended.push(token);
        (lacks_operand, end) = (takes_right, token.end);
    }
    mended.extend(lacks_operand.then(|| added(Underscore, end)));
}
