//! The rules of chosen families, for the package `mathpartir`.
//!
//! The output is ASCII. It names what each thing is, by macros that it only provides, so that a
//! paper can define them first and set the rules in its own style.

mod characters;

use std::fmt::{self, Display};

use elfin_kernel::ConstId;
use elfin_print::{Form, Token};

pub use characters::tex_text;

use crate::catalog::{Catalog, Purpose};
use crate::rule::{Premise, judgement_form, with_rule};

const MACROS: &str = r"% Inference rules from elfin doc. They need \usepackage{mathpartir}, and some symbols amssymb.
% To change their look, define these macros first.
\providecommand{\lfconst}[1]{\textnormal{\textsf{#1}}}
\providecommand{\lfvar}[1]{\textnormal{\textit{#1}}}
\providecommand{\lfrule}[1]{\textnormal{\small\textsf{#1}}}
\providecommand{\lfjudgement}[1]{\par\noindent\fbox{$#1$}\par\nopagebreak}
\providecommand{\lfhypothetical}[2]{\vbox{\halign{\hfil$##$\hfil\cr#1\cr\vdots\cr#2\cr}}}
\providecommand{\lflong}[1]{\parbox[b]{.7\linewidth}{\centering$#1$}}
";

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amssymb,mathpartir}
\begin{document}
";

/// The most characters in a formula that is kept on one line.
const LINE: usize = 64;

/// A name that was asked for, and is not that of a family with a kind and no definition.
#[derive(Debug)]
pub struct UnknownFamily(String);

impl Display for UnknownFamily {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}` is not a type family of this development", self.0)
    }
}

/// The rules of the families with these `names`, or else of every judgement that has any. They are
/// a whole document if they are to be `standalone`.
pub fn latex(
    catalog: &Catalog<'_>,
    names: &[String],
    standalone: bool,
) -> Result<String, UnknownFamily> {
    let rules: String = chosen(catalog, names)?.into_iter().map(|it| family(catalog, it)).collect();
    // A document without text makes no file.
    let end = if rules.is_empty() { "No rules.\n\\end{document}\n" } else { "\\end{document}\n" };
    Ok(match standalone {
        true => [PREAMBLE, MACROS, &rules, end].concat(),
        false => [MACROS, &characters::substitutes(&rules), &rules].concat(),
    })
}

fn chosen(catalog: &Catalog<'_>, names: &[String]) -> Result<Vec<ConstId>, UnknownFamily> {
    if names.is_empty() {
        let all = catalog.families.iter().filter(|it| it.1.purpose == Purpose::Judgement);
        return Ok(all.filter(|it| !it.1.clauses.is_empty()).map(|it| *it.0).collect());
    }
    let last_named = |name: &String| {
        let found = catalog.families.keys().rfind(|&&it| catalog.name(it) == name);
        found.copied().ok_or_else(|| UnknownFamily(name.clone()))
    };
    names.iter().map(last_named).collect()
}

fn family(catalog: &Catalog<'_>, id: ConstId) -> String {
    let form = formula(&judgement_form(catalog, id).root().tokens());
    let rules: Vec<_> = catalog.families[&id].clauses.iter().map(|&it| rule(catalog, it)).collect();
    let mut text = format!("\n\\lfjudgement{{{form}}}\n");
    if !rules.is_empty() {
        let rules = rules.join("\\and\n");
        text.extend(["\\begin{mathparpagebreakable}\n", &rules, "\\end{mathparpagebreakable}\n"]);
    }
    text
}

fn rule(catalog: &Catalog<'_>, clause: ConstId) -> String {
    let label = match catalog.name(clause) {
        "-" | "_" => String::new(),
        name => format!("[right={{\\lfrule{{{}}}}}]", tex_text(name)),
    };
    with_rule(catalog, clause, |rule| {
        let premises: Vec<_> = rule.premises.iter().map(premise).collect();
        // With nothing at all above it, `mathpartir` leaves out the bar.
        let above = if premises.is_empty() { " ".into() } else { premises.join(" \\\\\n   ") };
        format!("\\inferrule*{label}\n  {{{above}}}\n  {{{}}}\n", formula(&rule.conclusion))
    })
}

fn premise(Premise { hypotheses, judgement }: &Premise<'_>) -> String {
    if hypotheses.is_empty() {
        return formula(judgement);
    }
    let is_long = hypotheses.iter().map(|it| length(it) + 4).sum::<usize>() > LINE;
    let discharged: Vec<_> = hypotheses.iter().map(|it| format!("{{[{}]}}", formula(it))).collect();
    let above = discharged.join(if is_long { "\\cr" } else { "\\quad" });
    // The outer braces keep `mathpartir` from expanding the macro as it splits the premises.
    format!("{{\\lfhypothetical{{{above}}}{{{}}}}}", formula(judgement))
}

fn length(tokens: &[Token<'_>]) -> usize {
    tokens.iter().map(|it| it.text.chars().count()).sum()
}

fn formula(tokens: &[Token<'_>]) -> String {
    let is_long = length(tokens) > LINE;
    let space = if is_long { "\\allowbreak\\ " } else { "\\ " };
    let token = |&Token { form, text }: &Token<'_>| match form {
        None => punctuation(text, space),
        Some(Form::Binding | Form::Bound) => variable(text),
        Some(_) => format!("\\lfconst{{{}}}", tex_text(text)),
    };
    let text: String = tokens.iter().map(token).collect();
    if is_long { format!("\\lflong{{{text}}}") } else { text }
}

fn punctuation(text: &str, space: &str) -> String {
    let character = |it| match it {
        ' ' => space.into(),
        '{' => "\\Pi".into(),
        '[' => "\\lambda".into(),
        '}' | ']' => ".".into(),
        ':' => "{:}".into(),
        '→' => "\\to{}".into(),
        _ => String::from(it),
    };
    text.replace(" -> ", "→").chars().map(character).collect()
}

/// `E1'` is set as `E₁′`.
fn variable(name: &str) -> String {
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|it: char| it.is_ascii_digit());
    let (digits, primes) = (&unprimed[stem.len()..], &name[unprimed.len()..]);
    match (stem, digits) {
        ("", _) => format!("\\lfvar{{{}}}", tex_text(name)),
        (_, "") => format!("\\lfvar{{{}}}{primes}", tex_text(stem)),
        _ => format!("\\lfvar{{{}}}_{{{digits}}}{primes}", tex_text(stem)),
    }
}
