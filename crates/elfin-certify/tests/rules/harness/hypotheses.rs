//! Asks what the checker concludes from some equations and bounds, by writing a script for it.

use elfin_certify::Refusal;

use super::check;

/// A goal that has some variables and hypotheses, in the worlds of all the blocks that are declared.
#[derive(Default)]
pub struct Hypotheses {
    declarations: String,
    worlds: String,
    /// `{X:A} …`, `X …` and their number. They are the first arguments of each family made here.
    quantifiers: String,
    variables: String,
    count: usize,
    /// The type of a derivation for each hypothesis.
    premises: Vec<String>,
    steps: String,
}

/// The goal with the `variables`, as in `X : nat, F : nat -> nat`, after some more `declarations`.
pub fn given(declarations: &str, variables: &str) -> Hypotheses {
    let blocks = declarations.split("%block").skip(1).filter_map(|it| it.split_whitespace().next());
    let worlds = blocks.collect::<Vec<_>>().join(" ");
    let mut goal = Hypotheses { declarations: declarations.into(), worlds, ..Default::default() };
    for (name, classifier) in variables.split(',').filter_map(|it| it.split_once(':')) {
        goal.quantifiers += &format!("{{{name} : {classifier}}} ");
        goal.variables += &format!("{name} ");
        goal.count += 1;
    }
    goal
}

impl Hypotheses {
    /// Adds `M = N : A`, `M < N : A` or `M <= N : A`. With `: A ; B`, each side has its own type.
    pub fn assume(mut self, fact: &str) -> Self {
        let (number, [kind, arguments, comparison]) = (self.premises.len(), self.family_for(fact));
        // The family has no constructor, so the lemma holds whatever it concludes.
        self.declarations += &format!(
            " fact{number} : {kind}. %reduces fact{number} ({comparison}) in {} = split #{} ().",
            self.worlds,
            self.count + 2
        );
        self.premises.push(format!("fact{number} {arguments}"));
        self.then(&format!("call fact{number} premise{number}"))
    }

    /// Takes a step, such as `invert X`, and goes on in each goal that it leaves.
    pub fn then(mut self, step: &str) -> Self {
        self.steps += &format!("{step}; ");
        self
    }

    /// Whether the checker concludes `fact`, which is written as for [`Self::assume`].
    #[track_caller]
    pub fn entails(&self, fact: &str) -> bool {
        self.concludes(self.family_for(fact))
    }

    /// Whether the checker finds that the goal has no instance.
    #[track_caller]
    pub fn is_impossible(&self) -> bool {
        let [kind, arguments, _] = self.family_for("z = z : nat");
        self.concludes([kind, arguments, String::new()])
    }

    /// The kind of a family, its arguments, and the comparison of those that states `fact`.
    fn family_for(&self, fact: &str) -> [String; 3] {
        let (terms, types) = fact.rsplit_once(" : ").expect("a type");
        let (a, b) = types.split_once(';').unwrap_or((types, types));
        let relation = [" = ", " < ", " <= "].into_iter().find(|it| terms.contains(it));
        let relation = relation.expect("a relation");
        let (m, n) = terms.split_once(relation).expect("two sides");
        [
            format!("{} ({a}) -> ({b}) -> type", self.quantifiers),
            format!("{} ({m}) ({n})", self.variables),
            format!("{} {relation} {}", self.count, self.count + 1),
        ]
    }

    #[track_caller]
    fn concludes(&self, [kind, arguments, comparison]: [String; 3]) -> bool {
        let Self { declarations, worlds, quantifiers, variables, count, steps, .. } = self;
        let (mut premises, mut names) = (String::new(), "_ ".repeat(*count));
        for (number, premise) in self.premises.iter().enumerate() {
            premises += &format!("{premise} -> ");
            names += &format!("premise{number} ");
        }
        let verdict = check(&format!(
            "{declarations} claim : {kind}. only : {quantifiers} {premises} claim {arguments}.
            %reduces claim ({comparison}) in {worlds} given {variables} _ _ derivation =
                split derivation (only {names} => {steps} conclude)."
        ));
        assert!(matches!(verdict, Ok(()) | Err(Refusal::Conclusion)), "{verdict:?}");
        verdict.is_ok()
    }
}
