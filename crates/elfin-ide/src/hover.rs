//! The reconstructed type of the constant, variable or `_` under the cursor. A constant also has
//! its comment, and a family its directives and its status.

use elfin_elab::{Occurrence, Parts, Subject, Target};
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationKind, Name, Span, TokenKind};

use crate::draft::Draft;
use crate::family::standing;
use crate::file::{File, touches};
use crate::names::occurrences;
use crate::types::{Types, instantiation};

/// The most bytes in one term.
const WIDTH: usize = 2000;

/// What is shown of one name or `_`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The name or the `_`.
    pub span: Span,
    /// Lines in the syntax of a source file.
    pub text: String,
}

/// What to show for a cursor. Requires the file to be typed.
pub fn hover(file: File<'_>, cursor: usize) -> Option<Hover> {
    let types = |position| Types { database: file.database, position, width: WIDTH };
    let (span, text) = match file.name_at(cursor) {
        Some((position, it)) => (it.name.span, name(file, types(position), it)?),
        None => omitted(types(file.position_at(cursor)?), cursor)?,
    };
    Some(Hover { span, text })
}

fn name(
    file: File<'_>,
    types: Types<'_>,
    Occurrence { name, target, .. }: Occurrence,
) -> Option<String> {
    let text = types.database.scope(types.position).interner.resolve(name.symbol);
    match target {
        Target::Constant(id) => Some(constant(types, id, name.span) + &remarks(file, types, id)),
        Target::Undeclared => None,
        Target::Bound(_) | Target::Free(_) => {
            // Without its dot, a clause runs on into the next, whose variables are others.
            let mut drafts = Draft::all(types.database, types.position).into_iter();
            let own = drafts.find(|it| touches(it.span, name.span.start as usize));
            let is_own = |it: &Occurrence| {
                own.as_ref().is_none_or(|own| touches(own.span, it.name.span.start as usize))
            };
            let all = occurrences(types.database, types.position).into_iter().filter(is_own);
            let places: Vec<_> =
                all.filter(|it| it.target == target).map(|it| it.name.span).collect();
            let annotations = types.annotations(&|span| places.binary_search(&span).is_ok());
            let classifier = annotations.into_iter().next().map(|it| it.classifier);
            let classifier =
                classifier.or_else(|| argument(types, &[name.span]).or(goal(types, name)));
            Some(format!("{text} : {}", classifier.or_else(|| argument(types, &places))?))
        }
    }
}

/// The declaration of a constant, and its instance at `place`.
fn constant(types: Types<'_>, id: ConstId, place: Span) -> String {
    let scope = types.database.scope(types.position);
    let Some((mut words, classifier)) = types.classifier(id) else {
        return written(types, types.database.declaration(scope.names[id].position).1.span);
    };
    words.push(classifier);
    let mut text = format!("{} : {}", scope.name(id), words.join(" "));
    text.extend(types.definition(id).map(|body| format!("\n  = {body}")));
    for annotation in types.annotations(&|span| span == place) {
        if let Subject::Constant(arguments) = annotation.subject {
            let (name, arguments) = (scope.name(id), instantiation(&arguments));
            text += &format!("\n% here:\n{name} {arguments} : {}", annotation.classifier);
        }
    }
    text
}

/// The lines that follow a declaration: the directives and status of a family, and the comment above.
fn remarks(file: File<'_>, types: Types<'_>, id: ConstId) -> String {
    let (database, mut lines) = (file.database, vec![String::new()]);
    let position = database.names()[id].position;
    if let Some((directives, status)) = standing(file, id) {
        lines.extend(
            directives.into_iter().map(|it| written(types, database.declaration(it).1.span)),
        );
        lines.push(status);
    }
    let module = database.declaration(position).0;
    let number = position.index() - database.positions(module.file).start.index();
    let comments = module.comments_of(number, database.text(module.file)).leading;
    if let Some((first, last)) = comments.first().zip(comments.last()) {
        lines
            .extend([String::new(), written(types, Span::new(module.file, first.start, last.end))]);
    }
    lines.join("\n")
}

fn written(types: Types<'_>, span: Span) -> String {
    types.database.text(span.file)[span.range()].chars().take(WIDTH).collect()
}

/// The goal of the query whose proof is `name`.
fn goal(types: Types<'_>, name: Name) -> Option<String> {
    use DeclarationKind::{FQuery, Query, QueryTabled};
    let (Query(query) | QueryTabled(query) | FQuery(query)) =
        &types.database.declaration(types.position).1.kind
    else {
        return None;
    };
    (query.proof == Some(name)).then(|| written(types, query.goal.span))
}

fn omitted(types: Types<'_>, cursor: usize) -> Option<(Span, String)> {
    let (module, declaration) = types.database.declaration(types.position);
    let tokens = module.tokens_in(declaration.span).iter();
    let mut spans =
        tokens.filter(|it| it.kind == TokenKind::Underscore).map(|it| it.span(module.file));
    let place = spans.find(|&span| touches(span, cursor))?;
    let text = match types.annotations(&|span| span == place).into_iter().next() {
        Some(annotation) => match annotation.subject {
            Subject::Omitted(value) => format!("_ : {} = {value}", annotation.classifier),
            _ => format!("_ : {}", annotation.classifier),
        },
        None => format!("_ : {}", argument(types, &[place])?),
    };
    Some((place, text))
}

/// The type of the first argument of a call pattern or a `%mode` that ends with one of `places`.
fn argument(types: Types<'_>, places: &[Span]) -> Option<String> {
    let (module, declaration) = types.database.declaration(types.position);
    let mut arguments = Parts::of(module, declaration).arguments.into_iter();
    let (_, family, number) =
        arguments.find(|it| places.iter().any(|place| place.end == it.0.end))?;
    types.argument(types.database.scope(types.position).lookup(family.symbol)?, number)
}
