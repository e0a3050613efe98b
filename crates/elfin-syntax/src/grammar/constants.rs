//! Declarations and definitions of constants, and the directives on how they are written.

use std::ops::Range;

use chumsky::prelude::*;

use super::Source;
use super::atoms::{
    Rule, colon, equal, list, name, names, natural, or_blank, parenthesized, term, term_length,
    upper_name, word,
};
use crate::{
    Assoc, DeclarationKind, Definition, DefinitionKind, Directive, Fixity, Name, NamePreference,
    TokenKind,
};

/// `c : A.`, if that is all of `range`. Most declarations are, and this spares them the rules.
pub(super) fn typed(source: Source<'_>, range: Range<usize>) -> Option<DeclarationKind> {
    let [first, colon, term @ .., dot] = &source.tokens[range.clone()] else { return None };
    let TokenKind::Name(symbol, _) = first.kind else { return None };
    let is_whole = matches!((colon.kind, dot.kind), (TokenKind::Colon, TokenKind::Dot))
        && !term.is_empty()
        && term_length(term) == (term.len(), 0);
    is_whole.then(|| DeclarationKind::Constant {
        name: Name { symbol, span: first.span(source.file) },
        classifier: source.term(range.start + 2..range.end - 1),
    })
}

/// `c : A`, or a [`definition`].
pub(super) fn declaration<'t>(kind: DefinitionKind) -> impl Rule<'t, DeclarationKind> {
    let typed = group((name(), colon(), term(), equal().ignore_then(term()).or_not())).map(
        move |(name, (), classifier, body)| match body {
            None => DeclarationKind::Constant { name, classifier },
            Some(body) => {
                let (name, classifier) = (Some(name), Some(classifier));
                DeclarationKind::Definition(Box::new(Definition { name, classifier, body, kind }))
            }
        },
    );
    typed.or(definition(kind).map(|it| DeclarationKind::Definition(Box::new(it))))
}

/// `c : A = M` or `c = M`, where `c` may be `_`.
pub(super) fn definition<'t>(kind: DefinitionKind) -> impl Rule<'t, Definition> {
    group((or_blank(name()), colon().ignore_then(term()).or_not(), equal(), term()))
        .map(move |(name, classifier, (), body)| Definition { name, classifier, body, kind })
}

/// `left 10 +` after `%infix`, or `10 ~` after `%prefix` or `%postfix`.
pub(super) fn fixity<'t>(directive: Directive) -> impl Rule<'t, DeclarationKind> {
    let precedence = word("a precedence from 0 to 9999", |text| {
        u32::try_from(natural(text)?).ok().filter(|&it| it <= Fixity::MAX_PRECEDENCE)
    });
    let assoc = word("`left`, `right` or `none`", |text| match text {
        "left" => Some(Assoc::Left),
        "right" => Some(Assoc::Right),
        "none" => Some(Assoc::None),
        _ => None,
    });
    let fixity = match directive {
        Directive::Prefix => precedence.map(Fixity::Prefix).boxed(),
        Directive::Postfix => precedence.map(Fixity::Postfix).boxed(),
        _ => assoc.then(precedence).map(|(assoc, level)| Fixity::Infix(assoc, level)).boxed(),
    };
    fixity.then(name()).map(|(fixity, name)| DeclarationKind::Fixity { name, fixity })
}

/// `a X x`, where either preference may be a list in parentheses and the second may be absent.
pub(super) fn name_preference<'t>() -> impl Rule<'t, DeclarationKind> {
    let existential = upper_name().map(|it| vec![it]).or(parenthesized(list(1, upper_name())));
    let universal = name().map(|it| vec![it]).or(parenthesized(names()));
    group((name(), existential, universal.or_not())).map(|(family, existential, universal)| {
        let universal = universal.unwrap_or_default();
        DeclarationKind::NamePreference(Box::new(NamePreference { family, existential, universal }))
    })
}
