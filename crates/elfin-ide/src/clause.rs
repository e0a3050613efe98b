//! The conclusion and the calls of a clause, from its text alone, so that it need not be checked.

use elfin_driver::Database;
use elfin_elab::Scope;
use elfin_kernel::ConstId;
use elfin_syntax::{DeclarationId, Expr, ExprKind, Span};

use crate::draft::Draft;

/// A family at the head of a conclusion or of a premise.
#[derive(Clone, Copy)]
pub(crate) struct Mention {
    pub family: ConstId,
    /// The place of its name.
    pub span: Span,
}

/// A declaration `c : … -> a M⃗`.
pub(crate) struct Clause {
    /// The whole.
    pub span: Span,
    /// `a`
    pub conclusion: Mention,
    /// `M⃗`, each cut down to [what tells its case](pattern).
    pub arguments: Vec<Span>,
    /// The premises, and those of the clauses that it assumes, in the order of the text.
    pub calls: Vec<Mention>,
}

/// The clauses at a position. There are several only if dots are missing.
pub(crate) fn clauses(database: &Database<'_>, position: DeclarationId) -> Vec<Clause> {
    let read = |draft: Draft| {
        database.job(position, |job| {
            let term = draft.classifier.filter(|_| draft.body.is_none())?;
            let whole =
                draft.module.parse_term(term, &|it| job.scope.fixity(it), job.arena.0).ok()?;
            let mention = |head: &Expr<'_>| match head.kind {
                ExprKind::Name(symbol, _) => {
                    Some(Mention { family: job.scope.lookup(symbol)?, span: head.span })
                }
                _ => None,
            };
            let (mut pending, mut calls) = (Vec::new(), Vec::new());
            let (head, arguments) = target(whole, |premise| pending.push((premise, true)));
            while let Some((part, is_goal)) = pending.pop() {
                let (head, _) = target(part, |inner| pending.push((inner, !is_goal)));
                calls.extend(mention(head).filter(|_| is_goal));
            }
            calls.sort_by_key(|it| it.span);
            let arguments = arguments.iter().map(|it| pattern(job.scope, it)).collect();
            Some(Clause { span: draft.span, conclusion: mention(head)?, arguments, calls })
        })
    };
    Draft::all(database, position).into_iter().filter_map(read).collect()
}

/// The head and the arguments of what a type ends in. It visits the domain of each arrow on the way.
fn target<'a>(
    mut rest: &'a Expr<'a>,
    mut visit: impl FnMut(&'a Expr<'a>),
) -> (&'a Expr<'a>, &'a [Expr<'a>]) {
    loop {
        rest = match rest.kind {
            ExprKind::Arrow { domain, codomain } => {
                visit(domain);
                codomain
            }
            ExprKind::Pi(_, body) => body,
            ExprKind::App(head, arguments) => return (head, arguments),
            _ => return (rest, &[]),
        };
    }
}

/// What tells an argument from that of another case. Under its binders and ascriptions, that is a
/// constant with its arguments, or else a variable alone.
fn pattern<'a>(scope: Scope<'_>, mut argument: &'a Expr<'a>) -> Span {
    while let ExprKind::Ascribe { term, .. } | ExprKind::Lam(_, term) = argument.kind {
        argument = term;
    }
    match argument.kind {
        ExprKind::App(&Expr { kind: ExprKind::Name(symbol, _), span }, _)
            if scope.lookup(symbol).is_none() =>
        {
            span
        }
        _ => argument.span,
    }
}
