//! Applies the substitution of a case to the text of a clause.
//!
//! Only the occurrences of the variables that the case determines are replaced. So the other names,
//! the order and the arrows of the premises, the line breaks and the comments all stay.

use std::ops::Range;

use elfin_elab::{Occurrence, Scope, Target};
use elfin_explain::CaseNames;
use elfin_kernel::{ConstId, Fuel, Head, Hole, Shape, Term};
use elfin_syntax::{Expr, ExprKind, Span, TokenKind, is_word_character};
use elfin_totality::{OpenGoal, Quantifier};
use elfin_unify::{as_index, contract};
use rustc_hash::FxHashMap;

use super::Obstacle;
use super::notation::{Ascribe, Notation, Phrase, head_variable};
use crate::file::{File, touches};

/// A variable of a clause, and how the author has written it.
pub struct Variable<'a> {
    /// What stands for it in the goal of the clause.
    term: Term<'a>,
    pub hole: Hole,
    /// `None` for a `_`.
    pub name: Option<&'a str>,
    occurrences: Vec<Span>,
    /// Its `{X:A}` with the blanks after that, if it is bound explicitly.
    quantifier: Option<Range<usize>>,
    /// For a `_` under `[x⃗]`, those of `x⃗` that its variable takes as arguments.
    bound: Vec<String>,
}

impl Variable<'_> {
    pub fn shown(&self) -> &str {
        self.name.unwrap_or("_")
    }
}

/// A clause as it is written, with its variables as those of its goal.
pub struct WrittenClause<'a> {
    text: &'a str,
    scope: Scope<'a>,
    /// From after its name through its dot.
    bytes: Range<usize>,
    expr: &'a Expr<'a>,
    /// The place of its conclusion.
    head: Span,
    names: Vec<Occurrence>,
    variables: Vec<Variable<'a>>,
}

type Edits = Vec<(Range<usize>, String)>;

impl<'a> WrittenClause<'a> {
    /// `expr` is the type of the clause, which has `names` in it. Of the `_`, only one under
    /// `cursor` counts as a variable: reconstruction will find the values of the others.
    pub fn new(
        (file, scope): (File<'a>, Scope<'a>),
        (bytes, expr, names): (Range<usize>, &'a Expr<'a>, Vec<Occurrence>),
        (goal, quantifiers): (&OpenGoal<'a>, &[Quantifier<'a>]),
        cursor: usize,
    ) -> Self {
        let implicit = scope.signature[file.database.first_constant(scope.position)].implicit;
        let (implicit, explicit) = quantifiers.split_at(implicit as usize);
        let mut uses = FxHashMap::<_, Vec<_>>::default();
        for it in names.iter().filter(|it| !it.is_binding) {
            let binder = if let Target::Bound(binder) = it.target { Some(binder) } else { None };
            uses.entry((scope.interner.resolve(it.name.symbol), binder))
                .or_default()
                .push(it.name.span);
        }
        let mut variable = |it: &Quantifier<'a>, binder, quantifier| {
            let (name, term) = (scope.binder_name(it.binder)?, it.variable);
            let occurrences = uses.remove(&(name, binder))?;
            let (hole, name) = (head_variable(term)?, Some(name));
            Some(Variable { term, hole, name, occurrences, quantifier, bound: Vec::new() })
        };
        let mut variables: Vec<_> =
            implicit.iter().filter_map(|it| variable(it, None, None)).collect();
        let mut head = expr;
        for it in explicit {
            head = match head.kind {
                ExprKind::Arrow { codomain, .. } => codomain,
                ExprKind::Pi(binder, body) => {
                    variables.extend(variable(it, Some(binder.span), braces(file, head, body)));
                    body
                }
                _ => break,
            };
        }
        variables.extend(omitted(scope, (goal, quantifiers), head, cursor));
        // Where a case makes two variables one, it is the name that comes first that stays.
        variables.sort_by_key(|it| it.occurrences[0]);
        Self { text: file.text(), scope, bytes, expr, head: head.span, names, variables }
    }

    /// The variable under a cursor.
    pub fn variable_at(&self, cursor: usize) -> Option<&Variable<'a>> {
        let name = self.names.iter().rfind(|it| it.is_binding && touches(it.name.span, cursor));
        let first_use = |name: &Occurrence| {
            self.names.iter().find(|it| it.target == name.target && !it.is_binding)
        };
        let cursor = name.and_then(first_use).map_or(cursor, |it| it.name.span.start as usize);
        self.variables.iter().find(|it| it.occurrences.iter().any(|&span| touches(span, cursor)))
    }

    /// Whether a premise mentions `variable`.
    pub fn is_in_premise(&self, variable: &Variable<'a>) -> bool {
        variable.occurrences.iter().any(|it| it.end <= self.head.start || self.head.end <= it.start)
    }

    /// The texts that may do for the clause in one case of `split`, the closest to the author's
    /// first. The later ones have more types written out, or lose the explicit quantifiers, which a
    /// new variable cannot depend on.
    pub fn instances<'c>(
        &'c self,
        split: &'c Variable<'a>,
        names: &'c CaseNames<'a>,
        case: &'c OpenGoal<'a>,
    ) -> impl Iterator<Item = Result<String, Obstacle>> + use<'a, 'c> {
        let styles =
            [true, false].into_iter().flat_map(|it| Ascribe::EACH.map(|ascribe| (it, ascribe)));
        styles.map(move |(keeps_quantifiers, ascribe)| {
            let mut notation = Notation::new(self.scope, names, case, ascribe);
            notation.name_parts_after(split.hole, split.name);
            self.instance(notation, keeps_quantifiers)
        })
    }

    fn instance(
        &self,
        mut notation: Notation<'a>,
        keeps_quantifiers: bool,
    ) -> Result<String, Obstacle> {
        let scope = self.scope;
        self.names.iter().for_each(|it| notation.reserve(scope.interner.resolve(it.name.symbol)));
        let (mut values, mut edits) = (FxHashMap::default(), Edits::new());
        for variable in &self.variables {
            let value = notation.solver.normalize(variable.term.into());
            let named = head_variable(value).zip(variable.name);
            let keeps_name = named.is_some_and(|(hole, name)| notation.name(hole, name));
            let stays = keeps_name && contract(notation.solver.fuel, value).is_some();
            if !stays {
                let classifier = notation.solver.raised_type(variable.hole);
                values.extend(
                    variable
                        .occurrences
                        .iter()
                        .map(|&it| (it, (value, classifier, &variable.bound[..]))),
                );
            }
            let quantifier = variable.quantifier.clone().filter(|_| !stays || !keeps_quantifiers);
            edits.extend(quantifier.map(|bytes| (bytes, String::new())));
        }
        let dropped = edits.iter().map(|it| it.0.start).collect();
        let mut substitution = Substitution { text: self.text, notation, values, dropped };
        substitution.visit(self.expr, false, &mut edits).ok_or(Obstacle::Limit)?;
        let is_out_of_scope = |&id: &ConstId| {
            let symbol = scope.names[id].symbol;
            let captures = |it: &Occurrence| {
                matches!(it.target, Target::Bound(_)) && Some(it.name.symbol) == symbol
            };
            symbol.is_some_and(|it| scope.lookup(it) != Some(id)) || self.names.iter().any(captures)
        };
        match substitution.notation.constants.iter().copied().filter(is_out_of_scope).min() {
            Some(id) => Err(Obstacle::OutOfScope(scope.name(id).into())),
            None => edited(self.text, self.bytes.clone(), edits).ok_or(Obstacle::Unwritable),
        }
    }
}

/// The bytes of `{x:A}` in `{x:A} body`, with the blanks after it.
fn braces(file: File<'_>, whole: &Expr<'_>, body: &Expr<'_>) -> Option<Range<usize>> {
    let tokens = file.module().tokens_in(Span { end: body.span.start, ..whole.span });
    let end = tokens.iter().rfind(|it| it.kind == TokenKind::CloseBrace)?.end as usize;
    Some(whole.span.start as usize..file.text().len() - file.text()[end..].trim_start().len())
}

/// The `_` under a cursor in the head of a clause, if it is a variable that takes only bound
/// variables as arguments.
fn omitted<'a>(
    scope: Scope<'a>,
    (goal, quantifiers): (&OpenGoal<'a>, &[Quantifier<'a>]),
    mut expr: &Expr<'_>,
    cursor: usize,
) -> Option<Variable<'a>> {
    let (solver, goal) = (&*goal.context, goal.goal);
    let args = solver.arena.terms(goal.args.len(), |at| solver.normalize(goal.args[at]));
    let mut term = solver.arena.root(Head::Const(goal.family), args);
    // The names of the binders above `term`. One that only η-expansion has made has none.
    let mut binders = Vec::new();
    loop {
        match (expr.kind, term.shape()) {
            (ExprKind::Ascribe { term, .. }, _) => expr = term,
            (ExprKind::Lam(binder, written), Shape::Lam(_, body)) => {
                binders.push(binder.name.map(|it| scope.interner.resolve(it)));
                (expr, term) = (written, body);
            }
            (ExprKind::App(..), Shape::Lam(_, body)) => {
                binders.push(None);
                term = body;
            }
            (ExprKind::App(head, written), Shape::Root(actual, args)) => {
                let ExprKind::Name(symbol, _) = head.kind else { return None };
                let implicit = match actual {
                    Head::Const(id) if scope.lookup(symbol) == Some(id) => {
                        scope.signature[id].implicit
                    }
                    Head::Bound(_) => 0,
                    _ => return None,
                };
                let mut pairs = written.iter().zip(&args[implicit as usize..]);
                let pair = pairs.find(|it| touches(it.0.span, cursor))?;
                (expr, term) = (pair.0, *pair.1);
            }
            (ExprKind::Omitted, _) => {
                let (hole, bound) = pattern(solver.fuel, term, &binders)?;
                let mut variables = quantifiers.iter().map(|it| it.variable);
                let term = variables.find(|&it| head_variable(it) == Some(hole))?;
                let occurrences = vec![expr.span];
                return Some(Variable {
                    term,
                    hole,
                    name: None,
                    occurrences,
                    quantifier: None,
                    bound,
                });
            }
            _ => return None,
        }
    }
}

/// `X` and the names of `x⃗`, if `term` is `[y⃗] X x⃗ y⃗` and `x⃗` are among the `binders` above it.
fn pattern(
    fuel: &Fuel,
    mut term: Term<'_>,
    binders: &[Option<&str>],
) -> Option<(Hole, Vec<String>)> {
    let mut own = 0;
    while let Shape::Lam(_, body) = term.shape() {
        (term, own) = (body, own + 1);
    }
    let Shape::Root(Head::Hole(hole), args) = term.shape() else { return None };
    let (outer, inner) = args.split_at(args.len().checked_sub(own as usize)?);
    inner.iter().map(|&it| as_index(fuel, it)).eq((0..own).rev().map(Some)).then_some(())?;
    let name = |&arg| {
        let index = as_index(fuel, arg)?.checked_sub(own)?;
        binders.iter().nth_back(index as usize)?.map(String::from)
    };
    Some((hole, outer.iter().map(name).collect::<Option<_>>()?))
}

/// `bytes` of `text`, after edits within them that do not overlap.
fn edited(text: &str, bytes: Range<usize>, mut edits: Edits) -> Option<String> {
    edits.sort_by_key(|it| it.0.start);
    let (mut result, mut at) = (String::new(), bytes.start);
    for (old, new) in &edits {
        result.extend([text.get(at..old.start)?, new]);
        at = old.end;
    }
    Some(result + text.get(at..bytes.end)?)
}

struct Substitution<'a, 'c> {
    text: &'a str,
    notation: Notation<'a>,
    /// For each occurrence that is replaced, the value of its variable, the type of that, and the
    /// arguments that it has without their being written.
    values: FxHashMap<Span, (Term<'a>, Term<'a>, &'c [String])>,
    /// Where the quantifiers start that are taken out.
    dropped: Vec<usize>,
}

impl Substitution<'_, '_> {
    /// Adds the edits within `expr`. `None` if the fuel runs out.
    fn visit(&mut self, expr: &Expr<'_>, is_argument: bool, edits: &mut Edits) -> Option<()> {
        self.notation.solver.fuel.tick().then_some(())?;
        if self.is_replaced(expr) {
            let (bytes, phrase) = (expr.span.range(), self.replacement(expr)?);
            edits.push(match self.parentheses(&bytes) {
                Some(outer) if phrase.is_atomic && self.is_set_apart(&outer) => {
                    (outer, phrase.text)
                }
                None if is_argument => (bytes, phrase.argument()),
                _ => (bytes, phrase.text),
            });
            return Some(());
        }
        let mut parts: Vec<(&Expr<'_>, bool)> = match expr.kind {
            ExprKind::App(head, args) => args.iter().chain([head]).map(|it| (it, true)).collect(),
            ExprKind::Arrow { domain, codomain } => vec![(domain, false), (codomain, false)],
            ExprKind::Pi(_, body) if self.dropped.contains(&(expr.span.start as usize)) => {
                vec![(body, false)]
            }
            ExprKind::Pi(binder, body) | ExprKind::Lam(binder, body) => {
                binder.classifier.into_iter().chain([body]).map(|it| (it, false)).collect()
            }
            ExprKind::Ascribe { term, classifier } => vec![(term, true), (classifier, false)],
            ExprKind::Type | ExprKind::Omitted | ExprKind::Name(..) | ExprKind::Str(_) => vec![],
        };
        parts.sort_by_key(|it| it.0.span);
        parts.into_iter().try_for_each(|(part, is_argument)| self.visit(part, is_argument, edits))
    }

    /// Whether `expr` is `X M⃗`, for a variable that has a value.
    fn is_replaced(&self, expr: &Expr<'_>) -> bool {
        self.values.contains_key(&spine(expr).0.span)
    }

    /// The value of `X` applied to `M⃗`, so that no β-redex is left.
    fn replacement(&mut self, expr: &Expr<'_>) -> Option<Phrase> {
        self.notation.solver.fuel.tick().then_some(())?;
        let (head, args) = spine(expr);
        let (value, classifier, bound) = self.values[&head.span];
        let args = args.iter().map(|arg| Some(self.phrase(arg)?.argument()));
        let args: Vec<_> = bound.iter().cloned().map(Some).chain(args).collect::<Option<_>>()?;
        Some(self.notation.apply(value, classifier, &args))
    }

    fn phrase(&mut self, expr: &Expr<'_>) -> Option<Phrase> {
        if self.is_replaced(expr) {
            return self.replacement(expr);
        }
        let mut edits = Edits::new();
        self.visit(expr, false, &mut edits)?;
        let is_atomic =
            matches!(expr.kind, ExprKind::Omitted | ExprKind::Name(..) | ExprKind::Str(_));
        Some(Phrase { text: edited(self.text, expr.span.range(), edits)?, is_atomic })
    }

    /// `bytes` with the parentheses around them, if there are any.
    fn parentheses(&self, bytes: &Range<usize>) -> Option<Range<usize>> {
        let before = self.text[..bytes.start].strip_suffix('(')?;
        self.text[bytes.end..].starts_with(')').then_some(before.len()..bytes.end + 1)
    }

    /// Whether a name in place of `bytes` would not run into its neighbours.
    fn is_set_apart(&self, bytes: &Range<usize>) -> bool {
        !self.text[..bytes.start].ends_with(is_word_character)
            && !self.text[bytes.end..].starts_with(is_word_character)
    }
}

/// `h` and `M⃗`, for `h M⃗`.
fn spine<'e>(expr: &'e Expr<'e>) -> (&'e Expr<'e>, &'e [Expr<'e>]) {
    if let ExprKind::App(head, args) = expr.kind { (head, args) } else { (expr, &[]) }
}
