//! Random syntax-directed judgements `j E F`, with parametric and hypothetical premises. As their
//! targets vary they are translations, measures, or the typing rules of the language.

use super::syntax::{Constructor, Sort, Variable, each, occurs_in};
use super::{Block, Declarations, Generator, Slip, quantifiers};

/// What a judgement assumes of a variable `x`.
#[derive(Clone, PartialEq)]
pub enum Hypothesis {
    /// `j x x`
    Itself,
    /// `{y} j x y`
    Fresh,
    /// `j x T`, for some `T`.
    Chosen,
    /// `j x M`, for this closed `M`.
    Fixed(String),
}

pub struct Judgement {
    /// One letter. In upper case, it starts the names of the outputs of premises.
    pub name: &'static str,
    /// `None` if each sort is translated to itself.
    pub target: Option<Sort>,
    hypotheses: Vec<(Sort, Hypothesis)>,
    /// One for each of the cases of the syntax.
    pub rules: Vec<Rule>,
    /// Whether a hypothesis may mention the output of an earlier premise.
    pub is_sequential: bool,
    /// Whether the family of types is claimed in the worlds of terms.
    pub has_one_world: bool,
}

pub struct Rule {
    pub name: String,
    pub constructor: Constructor,
    pub premises: Vec<Premise>,
    pub output: String,
}

#[derive(Clone)]
pub struct Premise {
    /// The place of its subject among the arguments of the constructor.
    pub place: usize,
    pub subject: Variable,
    /// What each variable of the subject is translated to.
    pub images: Vec<String>,
    pub output: Variable,
    /// The bound variables that the output is applied to.
    pub scope: String,
}

impl Judgement {
    pub fn target(&self, sort: Sort) -> Sort {
        self.target.unwrap_or(sort)
    }

    pub fn hypothesis(&self, sort: Sort) -> &Hypothesis {
        &self.hypotheses.iter().find(|it| it.0 == sort).unwrap().1
    }

    /// What the variable `x{at}` is translated to, with `chosen` if there is a choice.
    pub fn image(&self, sort: Sort, at: usize, chosen: &str) -> String {
        match self.hypothesis(sort) {
            Hypothesis::Itself => format!("x{at}"),
            Hypothesis::Fresh => format!("y{at}"),
            Hypothesis::Chosen => chosen.to_owned(),
            Hypothesis::Fixed(term) => term.clone(),
        }
    }

    /// What is declared after the variable `x{at}`. The hypothesis is named `{name}{at}`.
    pub fn assume(&self, sort: Sort, at: usize, image: &str) -> Declarations {
        let name = self.name;
        let fresh = (*self.hypothesis(sort) == Hypothesis::Fresh).then(|| format!("y{at}"));
        let hypothesis = (format!("{name}{at}"), format!("{name}-{sort} x{at} {image}"));
        fresh.map(|it| (it, "ob".into())).into_iter().chain([hypothesis]).collect()
    }

    /// The binders of a premise in its rule.
    pub fn binders(&self, premise: &Premise) -> Declarations {
        binders(&premise.subject, &[(self, premise)], &|_, _| vec![])
    }

    pub fn conclusion(&self, premise: &Premise) -> String {
        let Premise { subject, output, scope, .. } = premise;
        format!("{}-{} {} ({}{scope})", self.name, subject.sort, subject.opened(), output.name)
    }

    /// The derivation `{letter}{place}` of a premise, applied to its binders, with its type.
    pub fn opened(&self, letter: &str, premise: &Premise) -> String {
        let arguments = each(self.binders(premise), |it| format!(" {}", it.0));
        format!("({letter}{}{arguments} : {})", premise.place, self.conclusion(premise))
    }

    /// A rule applied to the derivations `{letter}{place}`, with its subject.
    pub fn derivation(&self, letter: &str, rule: &Rule) -> String {
        let arguments = each(rule.premises.iter().rev(), |it| format!(" {letter}{}", it.place));
        let Rule { name, constructor, .. } = rule;
        format!(
            "({name}{arguments} : {}-{} {} _)",
            self.name,
            constructor.sort,
            constructor.pattern()
        )
    }
}

/// The types of the assumptions that are cases of theorems, for the variable `x{at}` of a sort.
pub type Cases<'c> = &'c dyn Fn(Sort, usize) -> Vec<String>;

fn named(cases: Vec<String>, at: usize) -> Declarations {
    cases.into_iter().zip(0..).map(|(case, number)| (format!("c{at}-{number}"), case)).collect()
}

/// The variables of `subject`, each with the hypotheses of some premises on it, and with `cases`.
pub fn binders(
    subject: &Variable,
    premises: &[(&Judgement, &Premise)],
    cases: Cases<'_>,
) -> Declarations {
    let mut all = Vec::new();
    for (at, &sort) in subject.takes.iter().enumerate() {
        all.push((format!("x{at}"), sort.to_owned()));
        all.extend(premises.iter().flat_map(|(of, it)| of.assume(sort, at, &it.images[at])));
        all.extend(named(cases(sort, at), at));
    }
    all
}

impl Generator {
    /// For each sort of variables, the block of one instance of [`binders`].
    pub(super) fn blocks(&mut self, name: &str, of: &[&Judgement], cases: Cases<'_>) -> Vec<Block> {
        let block = |sort: Sort| {
            let (mut some, mut own) = (Vec::new(), vec![("x0".to_owned(), sort.to_owned())]);
            for judgement in of {
                let chosen = format!("T{}", judgement.name);
                own.extend(judgement.assume(sort, 0, &judgement.image(sort, 0, &chosen)));
                if *judgement.hypothesis(sort) == Hypothesis::Chosen {
                    some.push((chosen, judgement.target(sort).to_owned()));
                }
            }
            own.extend(named(cases(sort, 0), 0));
            (format!("{name}-with-{sort}"), some, own)
        };
        let blocks: Vec<_> = self.syntax.bound.iter().copied().map(block).collect();
        blocks.iter().map(|(name, some, own)| self.block(name, some, own)).collect()
    }

    /// Declares a judgement, and claims that it is total.
    pub(super) fn judgement(&mut self, name: &'static str, target: Option<Sort>) -> Judgement {
        let (syntax, is_sequential) = (self.syntax.clone(), self.rng.usize(..3) == 0);
        let has_one_world = target == Some("ob") || self.rng.usize(..3) == 0;
        let (hypotheses, rules) = (Vec::new(), Vec::new());
        let mut it = Judgement { name, target, hypotheses, rules, is_sequential, has_one_world };
        for &sort in &syntax.sorts {
            self.family(
                &format!("{name}-{sort}"),
                &format!("{sort} -> {} ->", it.target(sort)),
                "+-",
            );
            let hypothesis = match self.rng.usize(..5) {
                0 => Hypothesis::Fixed(self.term(it.target(sort), &[], 1)),
                1..=3 if it.target(sort) == sort => Hypothesis::Itself,
                1..=3 if target == Some("ob") => Hypothesis::Fresh,
                _ => Hypothesis::Chosen,
            };
            it.hypotheses.push((sort, hypothesis));
        }
        // Later types may assume these, whichever premises the rules happen to have.
        for (lower, upper) in [("tm", "tm"), ("tm", "st"), ("st", "tm")] {
            if syntax.sorts.contains(&lower) && syntax.sorts.contains(&upper) {
                self.line(&format!("%subord ({name}-{lower} {name}-{upper})."));
            }
        }
        for constructor in syntax.cases() {
            let rule = self.rule(&it, constructor);
            it.rules.push(rule);
        }
        let blocks = self.blocks(name, &[&it], &|_, _| vec![]);
        self.conclude(name, &blocks, "A", "A _", has_one_world);
        it
    }

    fn rule(&mut self, judgement: &Judgement, constructor: &Constructor) -> Rule {
        let (mut known, mut premises) = (constructor.arguments.clone(), Vec::new());
        for (place, subject) in constructor.arguments.iter().enumerate() {
            if subject.sort != "nat" && self.rng.usize(..8) > 0 {
                let visible = if judgement.is_sequential { &known } else { &constructor.arguments };
                let premise = self.premise(judgement, place, subject, visible);
                known.push(premise.output.clone());
                premises.push(premise);
            }
        }
        let (sort, name) = (constructor.sort, format!("{}/{}", judgement.name, constructor.name));
        let output = self.term(judgement.target(sort), &known, 2);
        let call = format!("{}-{sort} {}", judgement.name, constructor.pattern());
        let written = each(&premises, |it| {
            format!("\n  <- ({}{})", quantifiers(&judgement.binders(it)), judgement.conclusion(it))
        });
        self.line(&format!("{name} : {call} {output}{written}."));
        let other = self.term(judgement.target(sort), &constructor.arguments, 1);
        if self.slips(Slip::ExtraRule) {
            self.line(&format!("{name}/extra : {call} {other}."));
        }
        Rule { name, constructor: constructor.clone(), premises, output }
    }

    /// A premise on `subject`, whose hypotheses may mention the `known` variables.
    pub(super) fn premise(
        &mut self,
        judgement: &Judgement,
        place: usize,
        subject: &Variable,
        known: &[Variable],
    ) -> Premise {
        let sort = judgement.target(subject.sort);
        let name = format!("{}{place}", judgement.name.to_uppercase());
        let mut output = Variable { name, takes: vec![], sort };
        let (mut images, mut scope) = (Vec::new(), String::new());
        for (at, &bound) in subject.takes.iter().enumerate() {
            images.push(judgement.image(bound, at, &self.term(judgement.target(bound), known, 1)));
            let is_fresh = *judgement.hypothesis(bound) == Hypothesis::Fresh;
            if is_fresh || occurs_in(bound, sort) {
                output.takes.push(if is_fresh { "ob" } else { bound });
                scope += &format!(" {}{at}", if is_fresh { "y" } else { "x" });
            }
        }
        Premise { place, subject: subject.clone(), images, output, scope }
    }
}
