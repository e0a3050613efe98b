//! A parsed file: its tokens and its declarations.
//!
//! Parsing always gives a module. A declaration with a syntax error is in it as
//! [`DeclarationKind::Malformed`], in its place, so that errors are reported in the order of the text.

use std::ops::Range;

use bumpalo::Bump;

use crate::error::SyntaxError;
use crate::grammar::{Grammar, Source};
use crate::lexer::Lexed;
use crate::{
    Comment, Declaration, DeclarationKind, Diagnostic, Directive, Expr, FileId, Fixity, FlatBinder,
    Interner, Severity, Span, Symbol, TermTokens, Token, TokenKind, cuts, lexer, precedence, split,
};

/// The declarations of a file seldom have fewer tokens than this, on average.
const USUAL_TOKENS: usize = 20;

/// The tokens and declarations of one file.
#[derive(Clone, Debug)]
pub struct Module {
    /// The file.
    pub file: FileId,
    /// Its tokens, in order. Comments leave none.
    pub tokens: Vec<Token>,
    /// Its comments, in order. [`Module::comments_of`] tells which belong to a declaration.
    pub comments: Vec<Comment>,
    /// The names that occur anywhere but at the start of a declaration, in no order.
    pub mentioned: Vec<Symbol>,
    /// Its declarations, in order. Every token is in exactly one.
    pub declarations: Vec<Declaration>,
}

/// Parses the declarations of a file.
pub fn parse_module(file: FileId, text: &str, interner: &Interner) -> Module {
    if u32::try_from(text.len()).is_err() {
        return Module::too_large(file);
    }
    let Lexed { tokens, comments, mentioned } = lexer::lex(text, interner);
    let source = Source { file, text, interner, tokens: &tokens, supplies_dot: false };
    let declarations = Vec::with_capacity(tokens.len() / USUAL_TOKENS);
    let declarations = Reader { source, grammar: Grammar::new(), declarations }.run();
    Module { file, tokens, comments, mentioned, declarations }
}

/// Parses `A` or `X : A`, with or without a final dot. The module has exactly one declaration: a
/// [`DeclarationKind::Query`] without bounds, or a [`DeclarationKind::Malformed`].
pub fn parse_query(file: FileId, text: &str, interner: &Interner) -> Module {
    if u32::try_from(text.len()).is_err() {
        return Module::too_large(file);
    }
    let Lexed { mut tokens, comments, mentioned } = lexer::lex(text, interner);
    if tokens.last().is_none_or(|last| last.kind != TokenKind::Dot) {
        let end = tokens.last().map_or(0, |last| last.end);
        tokens.push(Token { kind: TokenKind::Dot, start: end, end });
    }
    let source = Source { file, text, interner, tokens: &tokens, supplies_dot: false };
    let kind = source.lone_query().unwrap_or_else(|error| DeclarationKind::Malformed {
        name: None,
        directive: Some(Directive::Query),
        error: error.report(file),
    });
    let declarations = vec![Declaration { span: source.span(0..tokens.len()), kind }];
    Module { file, tokens, comments, mentioned, declarations }
}

impl Module {
    /// The tokens that start within `span`.
    pub fn tokens_in(&self, span: Span) -> &[Token] {
        let rest = &self.tokens[self.tokens.partition_point(|token| token.start < span.start)..];
        &rest[..rest.partition_point(|token| token.start < span.end)]
    }

    /// The identifiers of a declaration of this module, in order and with repeats.
    pub fn symbols(&self, declaration: &Declaration) -> impl Iterator<Item = Symbol> + use<'_> {
        self.tokens_in(declaration.span).iter().filter_map(|token| match token.kind {
            TokenKind::Name(symbol, _) => Some(symbol),
            _ => None,
        })
    }

    /// Builds the tree of a term of this module, given the fixity of each name in scope.
    pub fn parse_term<'a>(
        &self,
        term: TermTokens,
        fixity: &impl Fn(Symbol) -> Fixity,
        arena: &'a Bump,
    ) -> Result<&'a Expr<'a>, Box<Diagnostic>> {
        let tokens = &self.tokens[term.first as usize..term.end as usize];
        precedence::parse(self.file, tokens, fixity, arena).map_err(|error| error.report(self.file))
    }

    /// Builds the tree of a directive's binder. As in a term, its name must not be an operator.
    pub fn parse_binder<'a>(
        &self,
        binder: FlatBinder,
        fixity: &impl Fn(Symbol) -> Fixity,
        arena: &'a Bump,
    ) -> Result<crate::Binder<'a>, Box<Diagnostic>> {
        let FlatBinder { name, span, classifier } = binder;
        if name.is_some_and(|name| fixity(name) != Fixity::Nonfix) {
            return Err(SyntaxError::BoundOperator(span).report(self.file));
        }
        let classifier = classifier.map(|term| self.parse_term(term, fixity, arena)).transpose()?;
        Ok(crate::Binder { name, span, classifier })
    }

    fn too_large(file: FileId) -> Self {
        let error = SyntaxError::FileTooLarge.report(file);
        let kind = DeclarationKind::Malformed { name: None, directive: None, error };
        let declarations = vec![Declaration { span: Span::new(file, 0, 0), kind }];
        let (tokens, comments, mentioned) = Default::default();
        Self { file, tokens, comments, mentioned, declarations }
    }
}

/// Whether later declarations that are right would fail without this directive, and could not tell
/// why. Such a one takes effect even if it lacks its dot.
fn shapes_later_text(directive: Directive) -> bool {
    use Directive as D;
    matches!(directive, D::Infix | D::Prefix | D::Postfix | D::Use | D::Define)
        || matches!(directive, D::Deterministic | D::Tabled | D::KeepTable)
        || matches!(directive, D::Reduces | D::Unique | D::Subord | D::Thaw)
}

/// The loop over the declarations of a file. Its ranges are of token indices.
struct Reader<'t> {
    source: Source<'t>,
    grammar: Grammar<'t>,
    declarations: Vec<Declaration>,
}

impl<'t> Reader<'t> {
    fn run(mut self) -> Vec<Declaration> {
        let tokens = self.source.tokens;
        let mut start = 0;
        while start < tokens.len() {
            let end = start + split::declaration_length(&tokens[start..]);
            if self.read(start..end).is_err() {
                self.recover(start..end);
            }
            start = end;
        }
        self.excuse_qualified_names();
        self.declarations
    }

    fn read(&mut self, range: Range<usize>) -> Result<(), SyntaxError<'t>> {
        let declaration = self.parse(self.source, range)?;
        self.declarations.push(declaration);
        Ok(())
    }

    /// What a range would be with a dot after it.
    fn with_dot(&self, range: Range<usize>) -> Option<Declaration> {
        self.parse(Source { supplies_dot: true, ..self.source }, range).ok()
    }

    #[inline]
    fn parse(
        &self,
        source: Source<'t>,
        range: Range<usize>,
    ) -> Result<Declaration, SyntaxError<'t>> {
        let inner = range.start + split::trust_prefix(&source.tokens[range.clone()])..range.end;
        let mut kind = self.grammar.declaration(source, inner.clone())?;
        if inner != range {
            let span = self.source.span(inner);
            kind = DeclarationKind::TrustMe(Box::new(Declaration { span, kind }));
        }
        Ok(Declaration { span: self.source.span(range), kind })
    }

    /// Reads a range that is not one declaration, in pieces if dots seem to be missing.
    ///
    /// The range always yields an error: a piece before the last has no dot.
    fn recover(&mut self, range: Range<usize>) {
        let cuts = cuts::by_layout(&self.source.tokens[range.clone()], self.source.text);
        let mut start = range.start;
        for end in cuts.into_iter().map(|cut| range.start + cut).chain([range.end]) {
            while let Err(error) = self.read(start..end) {
                let Some(cut) = self.forgotten_dot(start..end, &error) else {
                    self.malformed(start..end, error);
                    break;
                };
                let [last, next] = [cut - 1, cut].map(|index| self.source.tokens[index]);
                self.malformed(start..cut, SyntaxError::RunsOn { last, next });
                start = cut;
            }
            start = end;
        }
    }

    /// The place of a dot that would mend `error`, and end a whole declaration.
    fn forgotten_dot(&self, range: Range<usize>, error: &SyntaxError<'t>) -> Option<usize> {
        let SyntaxError::Unexpected { found, .. } = error else { return None };
        let tokens = &self.source.tokens[range.clone()];
        let found = tokens.partition_point(|token| token.start < found.start);
        let cut = range.start + cuts::by_error(tokens, found)?;
        self.with_dot(range.start..cut).map(|_| cut)
    }

    fn malformed(&mut self, range: Range<usize>, error: SyntaxError<'t>) {
        let (file, span) = (self.source.file, self.source.span(range.clone()));
        let tokens = &self.source.tokens[range.clone()];
        // What follows a stray dot, as in `c : (a . b).`, is part of the same mistake.
        if let Some(previous) = self.declarations.last_mut()
            && let DeclarationKind::Malformed { error: earlier, .. } = &previous.kind
            && matches!(earlier.code, "unclosed-bracket" | "unexpected-token")
            && !split::starts_declaration(tokens)
            && !self.source.text[..span.start as usize].ends_with(['\n', '\r'])
        {
            previous.span = previous.span.to(span);
            return;
        }
        let (name, directive) = (split::intended_name(tokens, file), split::directive(tokens));
        let error = error.report(file);
        // The error comes first and has no token, so that all before it is still right.
        if let Some(whole) =
            directive.filter(|&it| shapes_later_text(it)).and_then(|_| self.with_dot(range))
        {
            let kind = DeclarationKind::Malformed { name: None, directive, error };
            let span = Span::new(file, span.start, span.start);
            return self.declarations.extend([Declaration { span, kind }, whole]);
        }
        let kind = DeclarationKind::Malformed { name, directive, error };
        self.declarations.push(Declaration { span, kind });
    }

    /// After a directive of the module system a qualified name may be right, so it is unverified.
    fn excuse_qualified_names(&mut self) {
        let mut modular = false;
        for declaration in &mut self.declarations {
            match &mut declaration.kind {
                DeclarationKind::Unsupported(directive) => modular |= split::is_modular(*directive),
                DeclarationKind::Malformed { error, .. }
                    if modular && error.code == "qualified-name" =>
                {
                    error.severity = Severity::Unverified;
                }
                _ => {}
            }
        }
    }
}
