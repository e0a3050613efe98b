//! What has been found for a theorem so far: its helper lemmas, each with a draft of its own, and
//! its new clauses.

use std::collections::BTreeMap;
use std::ops::Range;

use elfin_kernel::ConstId;
use elfin_prove::{Clause, Fill, Helper};
use elfin_syntax::DeclarationId;

use super::layout::Layout;

#[derive(Default)]
pub struct Draft {
    pub helpers: Vec<Lemma>,
    pub clauses: Vec<Clause>,
    /// The changes to each clause that had goals, by its position and its bytes before any edit.
    pub fills: BTreeMap<DeclarationId, Vec<(Range<usize>, String)>>,
}

/// A helper lemma.
pub struct Lemma {
    pub name: String,
    pub statement: Helper,
    pub proof: Draft,
}

/// A declaration that a draft adds.
pub struct Added {
    pub text: String,
    /// The family of the theorem that it is for.
    pub family: ConstId,
    /// Whether an empty line goes before it.
    pub is_set_apart: bool,
    /// For the `%total` of a helper: the numbers of the helpers that lead to that.
    pub claims: Option<Vec<usize>>,
}

impl Draft {
    /// The draft of the helper that `path` leads to.
    pub fn at(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |draft, &number| &mut draft.helpers[number].proof)
    }

    /// Adds what a round has found. Each fill names its clause by the position before any edit.
    /// False if nothing is new.
    pub fn add(&mut self, mut clauses: Vec<Clause>, fills: Vec<Fill>) -> bool {
        clauses.retain(|it| !self.clauses.contains(it));
        let is_new = !clauses.is_empty() || !fills.is_empty();
        self.clauses.append(&mut clauses);
        for Fill { clause, edits } in fills {
            let earlier = self.fills.entry(clause).or_default();
            let edits: Vec<_> = edits
                .into_iter()
                .map(|(bytes, text)| (before_edits(earlier, bytes), text))
                .collect();
            earlier.extend(edits);
            earlier.sort_by_key(|it| (it.0.start, it.0.end));
        }
        is_new
    }

    /// Adds a helper with no clause yet, and returns its number.
    pub fn add_helper(&mut self, name: String, statement: Helper) -> usize {
        self.helpers.push(Lemma { name, statement, proof: Self::default() });
        self.helpers.len() - 1
    }

    /// Drops each helper that no clause calls.
    pub fn drop_unused_helpers(&mut self) {
        for number in (0..self.helpers.len()).rev() {
            self.helpers[number].proof.drop_unused_helpers();
            if !self.calls(&self.helpers[number].name, number) {
                self.helpers.remove(number);
            }
        }
    }

    /// Whether a clause calls `name`, here or in a helper after number `after`.
    fn calls(&self, name: &str, after: usize) -> bool {
        let premises = self.clauses.iter().flat_map(|it| &it.premises);
        let mut premises = premises.chain(self.fills.values().flatten().map(|it| &it.1));
        premises.any(|it| it.split([' ', '\t', '\r', '\n', '(', ')']).any(|word| word == name))
            || self.helpers.iter().skip(after + 1).any(|it| it.proof.calls_at_all(name))
    }

    fn calls_at_all(&self, name: &str) -> bool {
        self.calls(name, self.helpers.len())
            || self.helpers.iter().any(|it| it.proof.calls_at_all(name))
    }

    /// The declarations of its helpers, and its own new clauses.
    pub fn declarations(&self, layout: &Layout) -> [Vec<Added>; 2] {
        let (mut helpers, mut clauses) = (Vec::new(), Vec::new());
        self.add_helpers(layout, (&[], None), &mut helpers);
        self.add_clauses(layout, None, &mut clauses);
        [helpers, clauses]
    }

    /// `within` is the helper that this is the draft of, and the family that that serves.
    fn add_helpers(
        &self,
        layout: &Layout,
        (path, within): (&[usize], Option<(&str, ConstId)>),
        all: &mut Vec<Added>,
    ) {
        for (number, Lemma { name, statement, proof }) in self.helpers.iter().enumerate() {
            let (path, family) =
                ([path, &[number]].concat(), within.map_or(statement.family, |it| it.1));
            let added = |text, is_set_apart| Added { text, family, is_set_apart, claims: None };
            let sign = |it: &(bool, String)| format!(" {}{}", if it.0 { '+' } else { '-' }, it.1);
            let modes: String = statement.arguments.iter().map(sign).collect();
            let pattern = format!("({name}{})", " _".repeat(statement.arguments.len()));
            let within = (&path[..], Some((name.as_str(), family)));
            proof.add_helpers(layout, within, all);
            all.push(added(format!("{name} : {}.", statement.kind), true));
            all.push(added(format!("%mode {name}{modes}."), false));
            proof.add_clauses(layout, within.1, all);
            all.push(added(
                format!("%worlds ({}) {pattern}.", statement.blocks.join(" | ")),
                false,
            ));
            all.push(Added {
                claims: Some(path),
                ..added(format!("%total {{}} {pattern}."), false)
            });
        }
    }

    fn add_clauses(&self, layout: &Layout, within: Option<(&str, ConstId)>, all: &mut Vec<Added>) {
        let mut names = Vec::new();
        for (number, clause) in self.clauses.iter().enumerate() {
            names.push(layout.clause_name(within.map(|it| it.0), clause, &names));
            all.push(Added {
                text: layout.clause(&names[number], clause),
                family: within.map_or(clause.family, |it| it.1),
                is_set_apart: layout.sets_clauses_apart,
                claims: None,
            });
        }
    }
}

/// Where some bytes of an edited text were before `edits`, which are in order and do not touch them.
fn before_edits(edits: &[(Range<usize>, String)], mut bytes: Range<usize>) -> Range<usize> {
    for (old, new) in edits {
        if old.start + new.len() <= bytes.start {
            bytes = bytes.start + old.len() - new.len()..bytes.end + old.len() - new.len();
        }
    }
    bytes
}
