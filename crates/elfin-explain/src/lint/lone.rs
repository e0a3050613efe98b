//! Variables that look mistyped.
//!
//! Real clauses are full of variables that occur once, and of names such as `E1` and `E2` that
//! differ in one character. So neither is a sign alone, and nor are both together.

use elfin_elab::{Reconstruction, Source, Target};
use elfin_kernel::{ConstId, Fuel, Head, Shape, Sort, Term};
use elfin_syntax::{Diagnostic, Name, Span};
use elfin_unify::PiDomains;

use crate::clause::describe_clause;

/// A declaration with more variables, or a longer name, was generated rather than typed.
const MOST: usize = 200;

/// A free variable of a declaration.
struct Variable<'a> {
    text: &'a str,
    /// Its first occurrence.
    span: Span,
    /// Whether it occurs once, in the text and in all that reconstruction has added.
    is_lone: bool,
    /// The family of its type.
    family: Option<ConstId>,
    /// Where its first occurrence is.
    part: Place,
}

/// A written quantifier of a declaration, such as a premise, or else its conclusion.
#[derive(Clone, Copy)]
struct Place {
    /// From the outside, with the conclusion last.
    number: usize,
    is_conclusion: bool,
    /// The family that the type of a quantifier ends in.
    family: Option<ConstId>,
}

impl Place {
    fn of(source: Source<'_>, id: ConstId, span: Span) -> Self {
        let (signature, parts) = (source.scope.signature, source.declarations.parts(id));
        let number =
            parts.iter().position(|it| it.range().contains(&span.range().start)).unwrap_or(0);
        let mut domains = PiDomains::new(signature, signature[id].classifier);
        let domain = domains.nth(signature[id].implicit as usize + number);
        let family = domain.and_then(|(_, domain)| signature.target_family(domain));
        Self { number, is_conclusion: number + 1 == parts.len(), family }
    }
}

/// The warnings for the variables of the constant `id`, whose declaration is that of `job`.
///
/// `is_well_moded` says that a mode check has followed each variable to the place of its value.
pub fn lone_variables(
    source: Source<'_>,
    job: Reconstruction<'_>,
    id: ConstId,
    is_well_moded: bool,
) -> Vec<Diagnostic> {
    let variables = variables(source, job, id);
    let is_rule = !is_well_moded && job.scope.signature[id].sort == Sort::Object;
    let lones: Vec<_> = variables.iter().filter(|it| it.is_lone).collect();
    // One variable that is spelt in two ways leaves two that occur once. Names of one length, and
    // two calls of one family, are more often a scheme.
    let is_pair = |left: &Variable, right: &Variable| {
        let (one, other) = (left.part, right.part);
        let is_parallel = one.family == other.family && !one.is_conclusion && !other.is_conclusion;
        let is_scheme = left.text.len() == right.text.len() && lones.len() > 2;
        one.number != other.number
            && left.family == right.family
            && !is_parallel
            && !is_scheme
            && is_near(left.text, right.text)
    };
    // A premise that ignores other variables too is meant to.
    let is_careful = |part: Place| {
        let mut own = lones.iter().filter(|it| it.part.number == part.number);
        part.is_conclusion || own.all(|lone| lones.iter().any(|other| is_pair(lone, other)))
    };
    let warn = |&lone: &&Variable| {
        let is_meant = |other: &&Variable| {
            let is_other_end = || {
                is_rule
                    && other.is_lone
                    && is_pair(lone, other)
                    && is_careful(lone.part)
                    && is_careful(other.part)
            };
            let is_blamed =
                !other.is_lone || (other.part.number, other.span) < (lone.part.number, lone.span);
            is_blamed
                && (other.family == lone.family && is_slip(lone.text, other.text) || is_other_end())
        };
        let meant = variables.iter().find(is_meant)?;
        let message =
            format!("`{}` occurs only once in {}", lone.text, describe_clause(job.scope, id));
        let label = if meant.is_lone { "this occurs only once too" } else { "it occurs here" };
        let warning = Diagnostic::warning("lone-variable", message)
            .with_label(lone.span, format!("is `{}` meant?", meant.text))
            .with_label(meant.span, label);
        Some(warning.with_note("if any term will do here, write `_`"))
    };
    lones.iter().filter_map(warn).collect()
}

/// Whether two names are one edit apart, and have more in common than that edit changes.
fn is_near(left: &str, right: &str) -> bool {
    left.len().max(right.len()) > 1
        && left.chars().next() == right.chars().next()
        && strsim::osa_distance(left, right) == 1
}

/// Whether two names differ as no scheme of naming makes them: in the case of a letter, by two
/// letters that are swapped, or by one letter inside a word.
fn is_slip(left: &str, right: &str) -> bool {
    if left == right || left.eq_ignore_ascii_case(right) || !is_near(left, right) {
        return left != right && left.eq_ignore_ascii_case(right);
    }
    let same = left.bytes().zip(right.bytes()).take_while(|(left, right)| left == right).count();
    let longest = left.len().max(right.len());
    // The edit is followed by more of the word, which a mark at the end of a name is not.
    let is_in_word = |name: &str| {
        let letters = name.as_bytes().get(same..same + 2);
        letters.is_some_and(|letters| letters.iter().all(u8::is_ascii_lowercase))
    };
    longest > 2 && [left, right].into_iter().filter(|name| name.len() == longest).all(is_in_word)
}

/// The free variables of a constant, in the order of the text. A name that starts with `_` says
/// that its variable is not needed, and is left out.
fn variables<'a>(source: Source<'_>, job: Reconstruction<'a>, id: ConstId) -> Vec<Variable<'a>> {
    let (scope, constant) = (job.scope, &job.scope.signature[id]);
    let mut counts = vec![0; constant.implicit as usize];
    if !(2..=MOST).contains(&counts.len()) {
        return Vec::new();
    }
    count(job.fuel, constant.classifier, 0, &mut counts);
    let occurrences = job.occurrences(source.declarations.at(scope.position).1);
    let free = occurrences.iter().filter(|it| matches!(it.target, Target::Free(_)));
    let names: Vec<Name> = free.map(|it| it.name).collect();

    let (mut rest, mut found) = (constant.classifier, Vec::new());
    for count in counts {
        let Shape::Pi(binder, domain, body) = rest.shape() else { break };
        rest = body;
        let Some(text) = scope.binder_name(binder) else { continue };
        let mut own = names.iter().filter(|it| scope.interner.resolve(it.symbol) == text);
        let Some(first) = own.next().filter(|_| text.len() <= MOST && !text.starts_with('_'))
        else {
            continue;
        };
        let (is_lone, family) =
            (count == 1 && own.next().is_none(), scope.signature.target_family(domain));
        found.push(Variable {
            text,
            span: first.span,
            is_lone,
            family,
            part: Place::of(source, id, first.span),
        });
    }
    // An omitted term may have the name of a written variable, as a hint. The lone one gives way.
    found.sort_by_key(|it| (it.span, it.is_lone));
    found.dedup_by_key(|it| it.span);
    found.retain(|_| job.fuel.check().is_ok());
    found
}

/// Counts the occurrences of the outermost variables in `term`, which is under `depth` binders.
fn count(fuel: &Fuel, term: Term<'_>, depth: usize, counts: &mut [u32]) {
    match term.shape() {
        _ if !fuel.tick() => {}
        Shape::Type => {}
        Shape::Pi(_, domain, body) => {
            count(fuel, domain, depth, counts);
            count(fuel, body, depth + 1, counts);
        }
        Shape::Lam(_, body) => count(fuel, body, depth + 1, counts),
        Shape::Root(head, args) => {
            if let Head::Bound(index) = head
                && let Some(total) = counts.get_mut(depth - 1 - index.0 as usize)
            {
                *total = total.saturating_add(1);
            }
            args.iter().for_each(|&arg| count(fuel, arg, depth, counts));
        }
    }
}
