//! The goals of a clause that the author has begun.
//!
//! The clause is a case whose inputs may not be split, and whose variables have the author's names.
//! A goal's `_` is replaced by a term, and the calls that this needs are added as premises, to run
//! just before it is needed. Every other byte of the clause stays.

use elfin_elab::{Reconstruction, Reopened};
use elfin_kernel::{ConstId, Head, Hole, Term};
use elfin_syntax::{DeclarationKind, Module, Span, TokenKind};
use elfin_totality::{ClauseGoal, Inquiry, Part, declaration};

use crate::case::Case;
use crate::template::{Joint, Slot, Template};
use crate::terms::{Reach, Variable, variables};
use crate::theorem::Theorem;

/// The goals of `clause` that are needed first, as a case and a template for it.
pub fn open<'a>(
    theorem: &'a Theorem<'a>,
    inquiry: Inquiry<'a, 'a>,
    clause: ConstId,
) -> Option<(Case<'a>, Template<'a>)> {
    let all = inquiry.goals(clause)?;
    let goals: Vec<_> = all.iter().filter(|it| it.part == all[0].part).collect();
    let (head, quantifiers) = inquiry.head(clause)?;
    let mut case = Case::new(theorem, inquiry, &head);
    let hole = |number: usize| match Variable::at_head(quantifiers.get(number)?.variable)? {
        Variable::Hole(hole) => Some(hole),
        _ => None,
    };
    let mut template = Template::new(&case, clause, &goals, &hole)?;
    template.is_last = goals.len() == all.len();

    let given: Vec<_> = goals[0].given.iter().filter_map(|&it| hole(it)).collect();
    let mut owed: Vec<_> = goals.iter().filter_map(|it| hole(it.variable)).collect();
    let types = owed.iter().map(|&it| case.solver.closed_type(it));
    for index in variables(&case.solver, types, Reach::All) {
        owed.extend(index.hole().filter(|it| !given.contains(it)));
    }
    owed.sort_unstable();
    owed.dedup();
    template.slots.retain(|it| {
        owed.contains(&it.hole) && (it.name.is_some() || !is_index(&case, it.hole, &owed))
    });
    template.names.retain(|it| it.0.hole().is_some_and(|it| !owed.contains(&it)));

    // A derivation with no name cannot be used, and nor can a pattern with one in it.
    let is_usable = |variable: &Variable| {
        template.names.iter().any(|it| it.0 == *variable)
            || variable.hole().is_some_and(|it| !case.is_derivation(it))
    };
    let usable =
        given.into_iter().map(Variable::Hole).filter(is_usable).filter_map(|it| case.typed(it));
    let mut terms: Vec<_> = usable.map(|it| (it.0.into(), it.1.into())).collect();
    terms.extend(case.given.iter().filter(|it| {
        variables(&case.solver, [case.solver.normalize(it.0)], Reach::All).iter().all(is_usable)
    }));
    (case.given, case.owed) = (terms, owed);
    Some((case, template))
}

/// Whether a hole stands in the type of one of `others`, so that reconstruction finds it with that.
fn is_index(case: &Case<'_>, hole: Hole, others: &[Hole]) -> bool {
    let types = others.iter().map(|&it| case.solver.closed_type(it));
    variables(&case.solver, types, Reach::All).contains(&Variable::Hole(hole))
}

impl<'a> Template<'a> {
    /// It has a slot for each variable of the clause, whose quantifiers `hole` takes to the case.
    fn new(
        case: &Case<'a>,
        clause: ConstId,
        goals: &[&ClauseGoal],
        hole: &dyn Fn(usize) -> Option<Hole>,
    ) -> Option<Self> {
        let Theorem { source, texts, .. } = case.theorem;
        let position = source.scope.names[clause].position;
        let (module, written) = source.declarations.at(position);
        let DeclarationKind::Constant { classifier, .. } = written.kind else { return None };
        let (scope, span) = (source.scope_at(position), written.span);
        let job = Reconstruction {
            scope,
            module,
            span,
            arena: case.solver.arena,
            fuel: case.solver.fuel,
            eager: None,
        };
        let (Reopened { solver, variables, blanks }, occurrences) =
            (job.reopen(classifier)?, job.occurrences(written));
        let within = |it: Span| (it.start - span.start) as usize..(it.end - span.start) as usize;
        let word = |symbol| scope.interner.resolve(symbol);
        let slot = |(number, head): (usize, &Option<Head>)| {
            let name = match (*head)? {
                Head::Free(free) => scope.binder_name(solver.free(free).binder),
                Head::Param(param) => scope.binder_name(solver.param(param).binder),
                _ => None,
            };
            let mentions = occurrences
                .iter()
                .filter(|it| !it.is_binding && Some(word(it.name.symbol)) == name);
            let blank = blanks.iter().rfind(|it| Some(Head::Hole(it.hole)) == *head);
            let bound: &[Term<'a>] = blank.map_or(&[], |it| solver.hole_type(it.hole).0);
            Some(Slot {
                hole: hole(number)?,
                name: name.map(String::from),
                places: mentions
                    .map(|it| it.name.span)
                    .chain(blank.map(|it| it.span))
                    .map(within)
                    .collect(),
                scope: bound.iter().map(|&it| declaration(&solver, it).0).collect(),
            })
        };
        let slots: Vec<_> = variables.iter().enumerate().filter_map(slot).collect();
        let text = &texts[span.file.0 as usize][span.range()];
        let part = source.part_span(Part { declaration: clause, quantifier: goals[0].part });
        let is_head =
            goals[0].part == case.solver.domains(scope.signature[clause].classifier).count();
        Some(Self {
            position,
            text,
            start: within(classifier.span).start,
            names: slots
                .iter()
                .filter_map(|it| Some((Variable::Hole(it.hole), it.name.clone()?)))
                .collect(),
            words: occurrences.iter().map(|it| word(it.name.symbol)).collect(),
            slots,
            joints: joints(module, (text, span.start), classifier.span, (!is_head).then_some(part)),
            is_last: true,
        })
    }
}

/// The places for premises that are to run before `premise`, or else last of all. Each is a guess,
/// which reading the clause back will confirm or not.
fn joints(
    module: &Module,
    (text, start): (&str, u32),
    classifier: Span,
    premise: Option<Span>,
) -> Vec<Joint> {
    let offset = |it: u32| (it - start) as usize;
    let arrows = module.tokens_in(classifier).iter().filter(|it| it.kind == TokenKind::BackArrow);
    let arrow = arrows
        .map(|it| it.span(module.file).start)
        .rfind(|&it| premise.is_none_or(|span| it < span.start));
    // The white space before that arrow, if it starts a line.
    let space = arrow.map(|it| &text[..offset(it)]).map(|it| &it[it.trim_end().len()..]);
    let line_break = space
        .and_then(|it| it.rfind('\n').map(|at| &it[at - usize::from(it[..at].ends_with('\r'))..]));
    let space = line_break.unwrap_or(" ");
    let joint = |at: u32, before: String, after: &str, is_reversed| Joint {
        offset: offset(at),
        before,
        after: after.into(),
        is_reversed,
    };
    match premise {
        Some(_) => Vec::from_iter(arrow.map(|it| joint(it, "<- ".into(), space, false))),
        None => vec![
            joint(classifier.end, format!("{space}<- "), "", false),
            joint(classifier.start, String::new(), " -> ", true),
        ],
    }
}
