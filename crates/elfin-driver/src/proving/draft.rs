//! What has been found for a theorem so far: its helper lemmas, each with a draft of its own, and
//! its new clauses.

use elfin_kernel::ConstId;
use elfin_prove::{Clause, Helper};

use super::layout::Layout;

#[derive(Default)]
pub struct Draft {
    pub helpers: Vec<Lemma>,
    pub clauses: Vec<Clause>,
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
        let mut premises = self.clauses.iter().flat_map(|it| &it.premises);
        premises.any(|it| it.split([' ', '(', ')']).any(|word| word == name))
            || self.helpers.iter().skip(after + 1).any(|it| it.proof.calls_at_all(name))
    }

    fn calls_at_all(&self, name: &str) -> bool {
        self.calls(name, self.helpers.len())
            || self.helpers.iter().any(|it| it.proof.calls_at_all(name))
    }

    /// All that it adds, in order.
    pub fn declarations(&self, layout: &Layout) -> Vec<Added> {
        let mut all = Vec::new();
        self.add_declarations(layout, (&[], None), &mut all);
        all
    }

    /// `within` is the helper that this is the draft of, and the family that that serves.
    fn add_declarations(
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
            all.push(added(format!("{name} : {}.", statement.kind), true));
            all.push(added(format!("%mode {name}{modes}."), false));
            proof.add_declarations(layout, (&path, Some((name, family))), all);
            all.push(added(
                format!("%worlds ({}) {pattern}.", statement.blocks.join(" | ")),
                false,
            ));
            all.push(Added {
                claims: Some(path),
                ..added(format!("%total {{}} {pattern}."), false)
            });
        }
        let mut names = Vec::new();
        for (number, clause) in self.clauses.iter().enumerate() {
            names.push(layout.clause_name(within.map(|it| it.0), clause, &names));
            all.push(Added {
                text: layout.clause(&names[number], clause),
                family: within.map_or(clause.family, |it| it.1),
                is_set_apart: layout.sets_clauses_apart || number == 0 && !self.helpers.is_empty(),
                claims: None,
            });
        }
    }
}
