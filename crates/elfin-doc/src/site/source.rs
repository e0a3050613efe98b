//! The source of one file, coloured and linked, with the type of each variable for a hover.

use std::ops::Range;

use elfin_elab::{Annotation, Occurrence, Parts, Subject, Target, declared_names};
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, FileId, Span, Symbol, Token, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::html::Text;
use super::links::Links;

/// The most bytes in the type of a variable.
const WIDTH: usize = 600;

/// What tells a variable of a declaration from the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable {
    /// A bound variable or a `_`, by the offset of its binder or of itself.
    At(u32),
    Free(Symbol),
}

/// The markup of each token of a file.
pub(super) struct Source<'a> {
    links: &'a Links<'a>,
    file: FileId,
    /// Each token, as HTML.
    tokens: Vec<(Range<usize>, String)>,
    /// What a hover adds to a variable or a `_`. Its attribute `data-t` is an index.
    pub types: Vec<String>,
}

impl<'a> Source<'a> {
    pub fn new(links: &'a Links<'a>, file: FileId) -> Self {
        let (database, diagnostics) = (links.catalog.database, links.catalog.diagnostics);
        let mut source = Self { links, file, tokens: Vec::new(), types: Vec::new() };
        DeclarationId::each(&database.positions(file)).for_each(|it| source.add(it));
        let places = diagnostics.iter().filter_map(|it| it.labels.first()).map(|it| it.span);
        let tokens =
            places.filter(|it| it.file == file).flat_map(|it| database.module(file).tokens_in(it));
        let faulty: FxHashSet<_> = tokens.map(|it| it.start as usize).collect();
        for (_, markup) in source.tokens.iter_mut().filter(|it| faulty.contains(&it.0.start)) {
            *markup = format!("<mark>{markup}</mark>");
        }
        source
    }

    /// Marks up the tokens of one declaration.
    fn add(&mut self, position: DeclarationId) {
        let database = self.links.catalog.database;
        let (module, declaration) = database.declaration(position);
        let occurrences = database.job(position, |job| job.occurrences(declaration));
        // In a `%mode`, a name starts after the sign that its token starts with.
        let by_end: FxHashMap<_, _> =
            occurrences.iter().map(|it| (it.name.span.end, *it)).collect();
        let types = self.add_types(position, &by_end);
        let mut anchors = self.anchors(position);
        for token in module.tokens_in(declaration.span) {
            let span = token.span(self.file);
            let occurrence = by_end.get(&token.end).copied();
            let hover = types.get(&variable(span, occurrence)).map(|it| format!(" data-t={it}"));
            let markup = self.token(*token, occurrence, &hover.unwrap_or_default());
            self.tokens.push((span.range(), std::mem::take(&mut anchors) + &markup));
        }
    }

    /// The anchors at the start of a declaration: its own if it is cited, and those of the
    /// constants whose names it does not spell out.
    fn anchors(&self, position: DeclarationId) -> String {
        let database = self.links.catalog.database;
        let written: Vec<_> = declared_names(database.scope(position)).map(|it| it.0).collect();
        let ids = database.names().cutoff(position).0..database.names().cutoff(position.next()).0;
        let unwritten = ids.map(ConstId).filter(|it| !written.contains(it));
        let start = database.declaration(position).1.span.start;
        let own = self.links.is_cited(position).then(|| format!(".d{start}"));
        let all = unwritten.map(|it| self.links.anchor(it).to_string()).chain(own);
        all.map(|anchor| format!("<span id=\"{anchor}\"></span>")).collect()
    }

    /// Reconstructs a declaration again, and returns the index of the type of each variable.
    fn add_types(
        &mut self,
        position: DeclarationId,
        by_end: &FxHashMap<u32, Occurrence>,
    ) -> FxHashMap<Variable, usize> {
        let database = self.links.catalog.database;
        let (module, declaration) = database.declaration(position);
        let wanted = |span: Span| match by_end.get(&span.end) {
            Some(it) => matches!(it.target, Target::Bound(_) | Target::Free(_)),
            None => &database.text(span.file)[span.range()] == "_",
        };
        let annotate = |group| database.job(position, |job| job.annotate(&group, WIDTH, &wanted));
        let annotations = Parts::of(module, declaration).groups.into_iter().flat_map(annotate);
        let mut indices = FxHashMap::default();
        for Annotation { span, subject, classifier } in annotations {
            indices.entry(variable(span, by_end.get(&span.end).copied())).or_insert_with(|| {
                self.types.push(match subject {
                    Subject::Omitted(value) => format!("{classifier} = {value}"),
                    _ => classifier,
                });
                self.types.len() - 1
            });
        }
        indices
    }

    /// `hover` is the attribute that leads to the token's type, if it has one.
    fn token(&self, token: Token, occurrence: Option<Occurrence>, hover: &str) -> String {
        let written = &self.links.catalog.database.text(self.file)[token.span(self.file).range()];
        let text = Text(written);
        match (occurrence.map(|it| (it.target, it.is_binding)), token.kind) {
            (Some((Target::Constant(id), true)), _) => {
                let (anchor, address) =
                    (self.links.anchor(id), self.links.address(id, Some(self.file)));
                format!("<a id=\"{anchor}\" href=\"{address}\">{text}</a>")
            }
            (Some((Target::Constant(id), false)), _) => {
                self.links.link(id, Some(self.file), written)
            }
            (Some((Target::Bound(at), true)), _) => {
                format!("<i id=\".v{}\"{hover}>{text}</i>", at.start)
            }
            (Some((Target::Bound(at), false)), _) => {
                format!("<a href=\"#.v{}\"{hover}>{text}</a>", at.start)
            }
            (Some((Target::Free(_), _)), _) | (_, TokenKind::Underscore) => {
                format!("<i{hover}>{text}</i>")
            }
            (_, TokenKind::Directive(_) | TokenKind::Type) => format!("<b>{text}</b>"),
            (_, TokenKind::Str(_)) => format!("<samp>{text}</samp>"),
            _ => text.to_string(),
        }
    }

    /// A stretch of whole lines with their numbers, without the blank ones at its ends.
    pub fn lines(&self, bytes: Range<usize>) -> String {
        let source = &self.links.catalog.database.sources()[self.file.0 as usize];
        let whole = source.text().get(bytes.clone()).unwrap_or_default();
        let Some(first) = whole.find(|it: char| !it.is_ascii_whitespace()) else {
            return String::new();
        };
        let start = bytes.start + whole[..first].rfind(['\n', '\r']).map_or(0, |it| it + 1);
        let end = bytes.start + whole.trim_ascii_end().len();
        let (mut code, mut at) = (String::new(), start);
        let tokens = &self.tokens[self.tokens.partition_point(|it| it.0.start < start)..];
        for (token, markup) in tokens.iter().take_while(|it| it.0.start < end) {
            code += &gap(&source.text()[at.min(token.start)..token.start]);
            code += markup;
            at = token.end;
        }
        code += &gap(&source.text()[at.min(end)..end]);
        let place = source.locate(start..end);
        let numbers: Vec<_> =
            (place.start().line..=place.end().line).map(|it| it.to_string()).collect();
        let numbers = numbers.join("\n");
        format!(
            "<div class=\"source\"><pre aria-hidden=\"true\">{numbers}</pre><pre>{code}</pre></div>\n"
        )
    }
}

fn variable(span: Span, occurrence: Option<Occurrence>) -> Variable {
    match occurrence.map(|it| it.target) {
        Some(Target::Bound(binder)) => Variable::At(binder.start),
        Some(Target::Free(symbol)) => Variable::Free(symbol),
        _ => Variable::At(span.start),
    }
}

/// What stands between two tokens: white space, and perhaps comments.
fn gap(text: &str) -> String {
    match text.trim_ascii() {
        "" => text.into(),
        _ => format!("<small>{}</small>", Text(text)),
    }
}
