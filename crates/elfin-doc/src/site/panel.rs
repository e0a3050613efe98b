//! What is shown below the declaration of a family: a theorem's statement, status and lemmas, and
//! the clauses as inference rules.

use elfin_driver::{Standing, Status};
use elfin_kernel::ConstId;
use elfin_print::Surface;
use elfin_syntax::FileId;

use super::html::{Text, counted};
use super::links::Links;
use super::picture::picture;
use crate::catalog::Purpose;
use crate::rule::{Premise, judgement_form, most_general, with_rule};

/// The most places that a status is said to rest on.
const MOST_CAUSES: usize = 10;

/// The panel of a family, unless that is syntax or has nothing to show.
pub(super) fn panel(links: &Links<'_>, id: ConstId) -> Option<String> {
    let (family, panel) =
        (&links.catalog.families[&id], Panel { links, id, file: links.file_of(id) });
    let has_rules = family.purpose != Purpose::Syntax && !family.clauses.is_empty();
    let mut html = match family.theorem {
        Some(theorem) => panel.theorem(theorem),
        None if has_rules => {
            format!("<p class=\"form\">{}</p>", panel.term(&judgement_form(links.catalog, id)))
        }
        None => return None,
    };
    let rules: String = family.clauses.iter().map(|&it| panel.rule(it)).collect();
    let rules = format!("<div class=\"rules\">{rules}</div>");
    match family.purpose {
        _ if !has_rules => {}
        Purpose::Metatheorem => {
            let cases = counted(family.clauses.len(), "case");
            html +=
                &format!("<details><summary>{cases}, drawn as rules</summary>{rules}</details>");
        }
        _ => html += &rules,
    }
    Some(format!("<section class=\"panel\">{html}</section>\n"))
}

/// The word for a status, in its colour.
pub(super) fn badge(status: Status) -> String {
    format!("<span class=\"status {0}\">{0}</span>", status.as_str())
}

struct Panel<'a> {
    links: &'a Links<'a>,
    /// The family.
    id: ConstId,
    /// The file that declares it.
    file: FileId,
}

impl Panel<'_> {
    fn term(&self, term: &Surface) -> String {
        self.links.formula(&term.root().tokens(), self.file)
    }

    fn rule(&self, clause: ConstId) -> String {
        let label = self.links.name(clause, Some(self.file));
        with_rule(self.links.catalog, clause, |rule| {
            let premises: String = rule.premises.iter().map(|it| self.premise(it)).collect();
            let conclusion = self.links.formula(&rule.conclusion, self.file);
            format!("<figure><div>{premises}</div><p>{conclusion}</p>{label}</figure>\n")
        })
    }

    fn premise(&self, Premise { hypotheses, judgement }: &Premise<'_>) -> String {
        let judgement = self.links.formula(judgement, self.file);
        if hypotheses.is_empty() {
            return format!("<div>{judgement}</div>");
        }
        let formulas = hypotheses.iter().map(|it| self.links.formula(it, self.file));
        let discharged: String = formulas.map(|it| format!("<span>[{it}]</span>")).collect();
        format!("<div><div class=\"given\">{discharged}</div>{judgement}</div>")
    }

    fn theorem(&self, theorem: &Standing) -> String {
        let (name, status) = (self.links.name(self.id, Some(self.file)), badge(theorem.status));
        let statement = self.statement(theorem).unwrap_or_default();
        let (causes, picture) = (self.causes(theorem), picture(self.links, self.id));
        format!("<h3>Theorem {name} {status}</h3>{statement}{causes}{picture}")
    }

    /// The statement that the checker of certificates was given.
    fn statement(&self, theorem: &Standing) -> Option<String> {
        let statement = theorem.statement.as_ref()?;
        let (variables, atom) = most_general(self.links.catalog, self.id, theorem.position);
        let blocks: Vec<_> =
            statement.worlds.iter().map(|&it| self.links.name(it, Some(self.file))).collect();
        let listed =
            |is_input| self.variables(&variables, |it| statement.claim.is_input(it) == is_input);
        let (inputs, outputs) = (listed(true), listed(false));
        let rows = [
            match blocks[..] {
                [] => ("In", "<em>the empty context</em>".into()),
                _ => ("In", format!("<em>every context made of</em> {}", blocks.join(", "))),
            },
            ("for all", inputs),
            ("there exist", outputs.clone()),
            (if outputs.is_empty() { "we have" } else { "such that" }, self.term(&atom)),
        ];
        let rows = rows.iter().filter(|it| !it.1.is_empty());
        let rows: String =
            rows.map(|(words, it)| format!("<dt>{words}</dt><dd>{it}</dd>")).collect();
        Some(format!("<dl>{rows}</dl>"))
    }

    /// The `chosen` arguments of the family: the implicit ones in a row, and then each other alone.
    fn variables(&self, all: &[(String, Surface)], chosen: impl Fn(usize) -> bool) -> String {
        let implicit = self.links.catalog.database.signature()[self.id].implicit as usize;
        let numbers: Vec<_> = (0..all.len()).filter(|&it| chosen(it)).collect();
        let (hidden, shown) = numbers.split_at(numbers.partition_point(|&it| it < implicit));
        let groups = |numbers: &[usize]| -> Vec<_> {
            let group = |same: &[usize]| {
                let names: Vec<_> =
                    same.iter().map(|&it| format!("<i>{}</i>", Text(&all[it].0))).collect();
                format!("{} : {}", names.join(", "), self.term(&all[same[0]].1))
            };
            numbers
                .chunk_by(|&a, &b| all[a].1.root().text() == all[b].1.root().text())
                .map(group)
                .collect()
        };
        let row = (!hidden.is_empty())
            .then(|| format!("<small>{}</small>", groups(hidden).join(",&ensp;")));
        Vec::from_iter(row.into_iter().chain(groups(shown))).join("<br>")
    }

    /// Why it is not certified.
    fn causes(&self, theorem: &Standing) -> String {
        let place = |&position| {
            let span = self.links.catalog.database.declaration(position).1.span;
            self.links.place(span, &format!(".d{}", span.start))
        };
        let mut places: Vec<_> = theorem.rests_on.iter().take(MOST_CAUSES).map(place).collect();
        let more = theorem.rests_on.len() - places.len();
        places.extend((more > 0).then(|| format!("and {more} more")));
        let words = match theorem.status {
            Status::Verified => {
                "It has no certificate, since a constraint domain takes part.".into()
            }
            Status::Assumed => format!("It rests on what is assumed at {}.", places.join(", ")),
            Status::Open => format!("It rests on what is not verified at {}.", places.join(", ")),
            Status::Failed => "Its own check failed.".into(),
            _ => return String::new(),
        };
        format!("<p class=\"remark\">{words}</p>")
    }
}
