//! The reconstructed type of the constant, variable or `_` under the cursor.

use elfin_elab::Subject;
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationKind, Name, Span, TokenKind};
use serde_json::{Value, json};

use super::file::{File, touches};
use super::types::{Types, instantiation};
use super::{Params, Reply};
use crate::occurrences::{Occurrence, Target, occurrences};
use crate::passages::Parts;

/// The most bytes in one term.
const WIDTH: usize = 2000;

pub(super) fn hover(file: &File<'_>, params: &Params) -> Reply {
    let cursor = file.cursor(params)?;
    let types = |position| Types { index: file.index, position, width: WIDTH };
    let found = match file.name_at(params)? {
        Some((position, it)) => name(types(position), it).map(|text| (it.name.span, text)),
        None => file.positions(&(cursor..cursor)).last().and_then(|it| omitted(types(it), cursor)),
    };
    let Some((span, text)) = found else { return Ok(Value::Null) };
    let contents = if file.workspace.client.reads_markdown {
        let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        json!({"kind": "markdown", "value": format!("{fence}lf\n{text}\n{fence}")})
    } else {
        json!({"kind": "plaintext", "value": text})
    };
    Ok(json!({"contents": contents, "range": file.lines.range(span.range())}))
}

fn name(types: Types<'_>, Occurrence { name, target, .. }: Occurrence) -> Option<String> {
    let text = types.index.scope(types.position).interner.resolve(name.symbol);
    match target {
        Target::Constant(id) => Some(constant(types, id, name.span)),
        Target::Undeclared => None,
        Target::Bound(_) | Target::Free(_) => {
            let all = occurrences(types.index, types.position).into_iter();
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
    let scope = types.index.scope(types.position);
    let Some((mut words, classifier)) = types.classifier(id) else {
        return written(types, types.index.declaration(scope.names[id].position).1.span);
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

fn written(types: Types<'_>, span: Span) -> String {
    types.index.sources()[span.file.0 as usize].text()[span.range()].chars().take(WIDTH).collect()
}

/// The goal of the query whose proof is `name`.
fn goal(types: Types<'_>, name: Name) -> Option<String> {
    use DeclarationKind::{FQuery, Query, QueryTabled};
    let (Query(query) | QueryTabled(query) | FQuery(query)) =
        &types.index.declaration(types.position).1.kind
    else {
        return None;
    };
    (query.proof == Some(name)).then(|| written(types, query.goal.span))
}

fn omitted(types: Types<'_>, cursor: usize) -> Option<(Span, String)> {
    let (module, declaration) = types.index.declaration(types.position);
    let tokens = module.tokens_in(declaration.span).iter();
    let mut spans =
        tokens.filter(|it| it.kind == TokenKind::Underscore).map(|it| it.span(module.file));
    let place = spans.find(|&span| touches(span, &(cursor..cursor)))?;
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
    let (module, declaration) = types.index.declaration(types.position);
    let mut arguments = Parts::of(module, declaration).arguments.into_iter();
    let (_, family, number) =
        arguments.find(|it| places.iter().any(|place| place.end == it.0.end))?;
    types.argument(types.index.scope(types.position).lookup(family.symbol)?, number)
}
