//! A clause as an inference rule, in the notation of the place where it is declared.
//!
//! The clause `c : J <- ({x:A} H -> P)` has the conclusion `J`, and one premise: `P` under the
//! hypotheses `x : A` and `H`. A quantifier of the clause itself over syntax is left out, as the
//! variables of a rule are on paper.

use elfin_kernel::{ConstId, Head};
use elfin_print::{Form, Subterm, Surface, Token};
use elfin_syntax::{DeclarationId, Fixity, TokenKind};

use crate::catalog::Catalog;

/// One line of a rule: a type, perhaps after the name of its variable.
pub(crate) type Formula<'s> = Vec<Token<'s>>;

pub(crate) struct Rule<'s> {
    /// In the order in which they are written.
    pub premises: Vec<Premise<'s>>,
    pub conclusion: Formula<'s>,
}

pub(crate) struct Premise<'s> {
    /// The parameters and assumptions that the rule discharges.
    pub hypotheses: Vec<Formula<'s>>,
    pub judgement: Formula<'s>,
}

/// The domain of a quantifier or an arrow, with the name of its variable if that is used.
type Domain<'s> = (Option<&'s str>, Subterm<'s>);

/// Lets `draw` have the rule of a clause.
pub(crate) fn with_rule<T>(
    catalog: &Catalog<'_>,
    clause: ConstId,
    draw: impl FnOnce(Rule<'_>) -> T,
) -> T {
    let surface = catalog.print(catalog.position(clause), |mut printer, job| {
        // A hypothesis whose name nothing uses is shown without it.
        printer.like_twelf = true;
        let constant = &job.scope.signature[clause];
        let rest = printer.enter(constant.classifier, constant.implicit).1;
        printer.surface(rest, None)
    });
    let (mut domains, conclusion) = telescope(surface.root());
    let is_syntax = |it| head(it).is_some_and(|family| catalog.is_syntax(family));
    domains.retain(|&(name, domain)| name.is_none() || !is_syntax(domain));
    if is_written_backwards(catalog, clause) {
        let named = domains.iter().take_while(|it| it.0.is_some()).count();
        domains[named..].reverse();
    }
    let premises = domains.into_iter().map(premise).collect();
    draw(Rule { premises, conclusion: conclusion.tokens() })
}

/// A family applied to variables, as a paper shows it in a box above the rules.
pub(crate) fn judgement_form(catalog: &Catalog<'_>, family: ConstId) -> Surface {
    let first_clause = catalog.families[&family].clauses.first();
    let position = catalog.position(*first_clause.unwrap_or(&family));
    most_general(catalog, family, position).1
}

/// The name and type of each argument of a family, and the family applied to those.
pub(crate) fn most_general(
    catalog: &Catalog<'_>,
    family: ConstId,
    position: DeclarationId,
) -> (Vec<(String, Surface)>, Surface) {
    catalog.print(position, |mut printer, job| {
        let kind = job.scope.signature[family].classifier;
        let variables = printer.enter_as_surfaces(kind, u32::MAX).0;
        let atom = printer.apply_to_entered(job.arena.leaf(Head::Const(family)));
        (variables, printer.surface(atom, None))
    })
}

fn premise((name, domain): Domain<'_>) -> Premise<'_> {
    // A name stands for the whole hypothetical derivation, so that stays on one line.
    let (hypotheses, judgement) = if name.is_none() { telescope(domain) } else { (vec![], domain) };
    let hypotheses = hypotheses.into_iter().map(formula).collect();
    Premise { hypotheses, judgement: formula((name, judgement)) }
}

fn formula((name, domain): Domain<'_>) -> Formula<'_> {
    let label = name.map(|name| [Token::binding(name), Token::punctuation(" : ")]);
    label.into_iter().flatten().chain(domain.tokens()).collect()
}

/// The domains of a type, from the outside, and what it ends in.
fn telescope(mut rest: Subterm<'_>) -> (Vec<Domain<'_>>, Subterm<'_>) {
    let mut domains = Vec::new();
    loop {
        let (domain, body) = match (rest.form(), &Vec::from_iter(rest.parts())[..]) {
            (Form::Arrow, &[domain, body]) => ((None, domain), body),
            (Form::Pi, &[name, domain, body]) => ((Some(name.text()), domain), body),
            _ => return (domains, rest),
        };
        domains.push(domain);
        rest = body;
    }
}

/// The family that a type ends in.
fn head(classifier: Subterm<'_>) -> Option<ConstId> {
    let mut rest = telescope(classifier).1;
    loop {
        rest = match rest.form() {
            Form::Constant(id) => return Some(id),
            Form::Application | Form::Operation(Fixity::Prefix(_)) => rest.parts().next()?,
            _ => rest.parts().nth(1)?,
        };
    }
}

/// Whether the outermost arrows of a clause are written `<-`.
fn is_written_backwards(catalog: &Catalog<'_>, clause: ConstId) -> bool {
    let (module, declaration) = catalog.database.declaration(catalog.position(clause));
    let mut depth = 0;
    let arrows = module.tokens_in(declaration.span).iter().filter_map(|token| {
        depth += i32::from(token.kind.closer().is_some()) - i32::from(token.kind.is_closer());
        matches!(token.kind, TokenKind::Arrow | TokenKind::BackArrow).then_some((depth, token.kind))
    });
    arrows.min_by_key(|it| it.0).is_some_and(|it| it.1 == TokenKind::BackArrow)
}
