//! The lemmas and rules that can give a goal of the clause that is being written, and the edits that
//! use them.

use std::ops::Range;

use elfin_driver::{Database, Lemma, Surroundings, claims, lemmas, parameters, rules, subjects};
use elfin_elab::{Scope, Wanted};
use elfin_kernel::ConstId;
use elfin_syntax::{Case, DeclarationId, Fixity, Token, TokenKind};

use crate::clause::clauses;
use crate::draft::Draft;
use crate::file::File;

/// The most lemmas in one answer.
const MOST: usize = 50;

/// The calls of the clauses that are at most this many declarations away count as a hint.
const NEARBY: usize = 20;

/// The most bytes in the type of one argument.
const WIDTH: usize = 80;

/// The edits that fill a goal with the output of a new premise, or with a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filling {
    /// The bytes of the goal.
    pub goal: Range<usize>,
    /// What takes their place.
    pub text: String,
    /// The premise with its arrow, and its offset, unless it is a part of `text`.
    pub premise: Option<(usize, String)>,
}

/// A lemma or a rule to offer.
pub(crate) struct Offer {
    pub id: ConstId,
    /// The arguments of a lemma, with their modes and types.
    pub detail: Option<String>,
    /// There is none at the start of a premise, where the name is all that is inserted.
    pub filling: Option<Filling>,
}

/// Whether a token is a free or a bound variable with a name in upper case.
fn is_variable(scope: Scope<'_>, token: Token) -> bool {
    matches!(token.kind, TokenKind::Name(symbol, Case::Upper) if scope.lookup(symbol).is_none())
}

/// The lemmas for the goal at a cursor, or for any goal of the clause if the cursor starts a
/// premise. Unless the goal is a `_` or a variable, their names must contain `typed`. At a `_`, the
/// rules follow them.
pub(crate) fn offers(
    file: File<'_>,
    position: DeclarationId,
    cursor: usize,
    typed: &str,
) -> Option<Vec<Offer>> {
    let (database, scope) = (file.database, file.database.scope(position));
    let (draft, word) = Draft::at_cursor(database, position, cursor, |it| is_variable(scope, it))?;
    let before = draft.module.tokens.iter().take_while(|it| it.start < word.start);
    let mark = before.filter(|it| it.kind != TokenKind::OpenParen).last();
    let starts_premise = mark.is_some_and(|it| it.kind == TokenKind::BackArrow);
    let is_goal = word.kind == TokenKind::Underscore || is_variable(scope, word);
    let is_constant =
        matches!(word.kind, TokenKind::Name(symbol, _) if scope.lookup(symbol).is_some());
    if draft.body.is_some() || is_constant && !starts_premise {
        return None;
    }
    let claims = claims(database, position);
    let around = surroundings(file, position, &draft)?;
    database.job(position, |job| {
        let job = draft.job(job);
        let place = (!starts_premise).then(|| word.span(file.id));
        let modes_of = |family| claims.get(&family)?.modes(database, family);
        let wanted = job.wanted_by_clause(&draft.terms(), place, &modes_of)?;
        let is_meant =
            |it: &Lemma| is_goal && !starts_premise || scope.name(it.family).contains(typed);
        let offer = |lemma: Lemma| {
            let family = lemma.family;
            let detail = parameters(database, job, (family, claims.get(&family)), WIDTH)?;
            let filling = place.map(|_| fill(scope, &draft, word, &wanted, lemma));
            Some(Offer { id: family, detail: Some(detail.arguments.join(" ")), filling })
        };
        let found = lemmas(database, job, &claims, &wanted, &around).into_iter();
        let mut offers: Vec<_> = found.filter(is_meant).take(MOST).filter_map(offer).collect();
        if word.kind == TokenKind::Underscore && !starts_premise {
            let fitting = rules(job, &wanted).into_iter().flatten().take(MOST);
            offers.extend(fitting.filter_map(|it| apply(scope, word, it)));
        }
        Some(offers)
    })
}

/// What the clause `draft` and the declarations around it tell of the lemma that is meant.
fn surroundings<'a>(
    file: File<'a>,
    position: DeclarationId,
    draft: &Draft,
) -> Option<Surroundings<'a>> {
    let (database, text) = (file.database, file.text());
    let scope = database.scope(position);
    let variables = draft.module.tokens.iter().filter(|&&it| is_variable(scope, it));
    let mut names: Vec<_> = variables.map(|it| &text[it.start as usize..it.end as usize]).collect();
    names.sort_unstable();
    let unused = names.chunk_by(PartialEq::eq).filter(|run| run.len() == 1).map(|run| run[0]);

    let own =
        clauses(database, position).into_iter().find(|it| it.span.start == draft.span.start)?;
    let (family, whole) = (own.conclusion.family, own.arguments.iter().map(|it| &text[it.range()]));

    let nearby = DeclarationId::each(&database.positions(file.id))
        .filter(|it| it.index().abs_diff(position.index()) <= NEARBY)
        .flat_map(|it| clauses(database, it))
        .filter(|it| it.conclusion.family == family);
    Some(Surroundings {
        group: group(database, family),
        called: nearby.flat_map(|it| it.calls).map(|it| it.family).collect(),
        unused: unused.collect(),
        whole: whole.collect(),
    })
}

/// A family, and those that its `%total` proves with it.
fn group(database: &Database<'_>, family: ConstId) -> Vec<ConstId> {
    let total = claims(database, database.end()).get(&family).and_then(|it| it.total);
    total.map_or_else(|| vec![family], |position| subjects(database, position))
}

/// Puts a rule in place of the goal at `word`, with a goal for each of its arguments.
fn apply(scope: Scope<'_>, word: Token, (id, arity): (ConstId, usize)) -> Option<Offer> {
    let text = match arity {
        _ if scope.name(id) == "-" => return None,
        0 => scope.name(id).into(),
        _ => format!("({})", application(scope, id, vec!["_".into(); arity])),
    };
    let filling = Filling { goal: word.start as usize..word.end as usize, text, premise: None };
    Some(Offer { id, detail: None, filling: Some(filling) })
}

/// A constant with its arguments, where its fixity puts them.
fn application(scope: Scope<'_>, id: ConstId, mut words: Vec<String>) -> String {
    let fixity = scope.names[id].symbol.map_or(Fixity::Nonfix, |it| scope.fixity(it));
    let operands = usize::from(matches!(fixity, Fixity::Infix(..) | Fixity::Postfix(_)));
    words.insert(operands.min(words.len()), scope.name(id).into());
    words.join(" ")
}

/// Names the goal at `word`, and adds a call of `lemma` as the premise that is solved last.
fn fill(
    scope: Scope<'_>,
    draft: &Draft,
    word: Token,
    wanted: &Wanted<'_>,
    lemma: Lemma,
) -> Filling {
    let tokens = &draft.module.tokens;
    let is_unused = |name: &String| {
        scope.interner.get(name).is_none_or(|symbol| {
            let is_it =
                |it: &Token| matches!(it.kind, TokenKind::Name(other, _) if other == symbol);
            scope.lookup(symbol).is_none() && !tokens.iter().any(is_it)
        })
    };
    let unused = |stem: &'_ str| {
        let stem = stem.to_owned();
        let numbered = move |it| if it == 0 { stem.clone() } else { format!("{stem}{it}") };
        (0..).map(numbered).filter(is_unused)
    };
    let name = match word.kind {
        TokenKind::Name(symbol, _) if is_variable(scope, word) => {
            scope.interner.resolve(symbol).into()
        }
        _ => {
            let preference = scope.names.preference(lemma.gives, scope.position);
            let stem = preference.map_or("D", |it| scope.interner.resolve(it.existential));
            unused(stem).next().unwrap_or_default()
        }
    };
    let applied = |variables: &[String]| match variables {
        [] => name.clone(),
        _ => format!("({name} {})", variables.join(" ")),
    };
    let bound = wanted.bound.iter().map(|&it| scope.binder_name(it).unwrap_or("_").to_owned());
    let mut text = applied(&bound.collect::<Vec<_>>());

    let binders: Vec<_> = unused("x").take(lemma.binders).collect();
    let mut call: Vec<_> = lemma.arguments.into_iter().map(|it| it.unwrap_or("_".into())).collect();
    call[lemma.output] = applied(&binders);
    let mut call = application(scope, lemma.family, call);
    if !binders.is_empty() {
        call = format!("({{{}}} {call})", binders.join("} {"));
    }

    // The two arrows cannot be mixed.
    let mut depth = 0;
    let is_forward = tokens.iter().any(|it| {
        depth += i32::from(it.kind.closer().is_some()) - i32::from(it.kind.is_closer());
        depth == 0 && it.kind == TokenKind::Arrow
    });
    let (offset, premise) = match draft.classifier.filter(|_| is_forward) {
        Some(classifier) => (classifier.span.start, format!("{call} -> ")),
        None => (draft.span.end, format!(" <- {call}")),
    };
    let is_adjacent = offset == word.end;
    text.extend(is_adjacent.then_some(&*premise));
    let premise = (!is_adjacent).then_some((offset as usize, premise));
    Filling { goal: word.start as usize..word.end as usize, text, premise }
}
