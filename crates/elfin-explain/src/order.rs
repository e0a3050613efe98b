//! Orders and comparisons, in the notation of `%terminates` and `%reduces`.

use elfin_print::Printer;
use elfin_syntax::{Diagnostic, Relation, Span};
use elfin_totality::{Comparison, Inequality, Measure, Order, PassingOrder};
use elfin_unify::PiDomains;

use crate::wording::Wording;

/// How many blocks or facts a message lists.
pub const LISTED: usize = 8;

/// The error for the recursive call at `span`.
pub fn not_decreasing<'a>(
    wording: Wording<'a>,
    inequality: &Inequality<'a>,
    message: String,
    span: Span,
) -> Diagnostic {
    let mut error =
        not_shown(wording, inequality, Diagnostic::error("not-decreasing", message), span);
    let empty = match inequality.wanted.small.order {
        Order::Lexicographic(parts) if parts.is_empty() => "{}",
        Order::Simultaneous(parts) if parts.is_empty() => "[]",
        _ => return error,
    };
    error.labels[0].message = format!("the order `{empty}` allows no recursion");
    error
}

/// The error for the head at `span`.
pub fn not_reducing<'a>(
    wording: Wording<'a>,
    inequality: &Inequality<'a>,
    message: String,
    span: Span,
) -> Diagnostic {
    not_shown(wording, inequality, Diagnostic::error("not-reducing", message), span)
}

fn not_shown<'a>(
    wording: Wording<'a>,
    inequality: &Inequality<'a>,
    error: Diagnostic,
    span: Span,
) -> Diagnostic {
    let printer = &mut wording.printer(&inequality.context);
    let mut comparison = |Comparison { small, relation, large }| {
        let relation = match relation {
            Relation::Less => "<",
            Relation::LessOrEqual => "<=",
            Relation::Equal => "=",
        };
        format!("`{} {relation} {}`", show(printer, small), show(printer, large))
    };
    let mut error =
        error.with_label(span, format!("cannot show {}", comparison(inequality.wanted)));
    let known: Vec<_> = inequality.known.iter().copied().map(comparison).collect();
    let latest = known.iter().rev().take(LISTED).rev();
    error.notes.extend(latest.map(|it| format!("known from `%reduces`: {it}")));
    error
}

/// A measure, in the notation of its order.
fn show<'a>(printer: &mut Printer<'_, 'a>, measure: Measure<'a>) -> String {
    let (open, close) = match measure.order {
        Order::Argument(argument) => return printer.argument(measure.arguments.at(argument.index)),
        Order::Lexicographic(_) => ('{', '}'),
        Order::Simultaneous(_) => ('[', ']'),
    };
    let parts: Vec<_> = measure.parts().map(|part| show(printer, part)).collect();
    format!("{open}{}{close}", parts.join(" "))
}

/// The text of the directive that has `order`.
pub fn directive(wording: Wording<'_>, order: &PassingOrder) -> String {
    let PassingOrder { is_total, families, parts } = order;
    let (signature, count) = (wording.scope.signature, families.len());
    let name = |part: usize, rank: usize| match count {
        1 => ["X", "Y"][part].to_owned(),
        _ => format!("{}{}", ["X", "Y"][part], rank + 1),
    };
    let group = |words: Vec<String>, open, close| match words.as_slice() {
        [word] => word.clone(),
        _ => format!("{open}{}{close}", words.join(" ")),
    };
    let argument = |part| group((0..count).map(|rank| name(part, rank)).collect(), '(', ')');

    let keyword = if *is_total { "%total" } else { "%terminates" };
    let mut text =
        format!("{keyword} {}", group((0..parts.len()).map(argument).collect(), '{', '}'));
    for (rank, &family) in families.iter().enumerate() {
        let arity = PiDomains::new(signature, signature[family].classifier).count();
        text += &format!(" ({}", wording.name(family));
        for index in signature[family].implicit as usize..arity {
            let part = parts.iter().position(|part| part[rank] == index);
            text += &format!(" {}", part.map_or("_".to_owned(), |part| name(part, rank)));
        }
        text.push(')');
    }
    text + "."
}
