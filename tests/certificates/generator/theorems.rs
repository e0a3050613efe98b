//! The theorems that people prove of a judgement, for a random one.

use super::judgement::{Hypothesis, Judgement, Premise, Rule, binders};
use super::syntax::{Sort, each};
use super::{Generator, Slip, quantifiers};

/// The case of `can-j` for the variable `x{at}`, if its sort is among `sorts`.
fn effective(judgement: &Judgement, sorts: &[Sort], sort: Sort, at: usize) -> Vec<String> {
    let case = format!("can-{0}-{sort} x{at} {0}{at}", judgement.name);
    Vec::from_iter(sorts.contains(&sort).then_some(case))
}

impl Generator {
    pub(super) fn theorems(&mut self) {
        let target = self.rng.choice([None, Some("ob"), Some("tp"), Some("nat")]).unwrap();
        let judgement = self.judgement("f", target);
        match self.rng.usize(..6) {
            0 if !judgement.is_sequential => self.determinacy(&judgement),
            0 | 1 => self.determinacy_by_unique(&judgement),
            2 | 3 if matches!(target, Some("tp" | "nat")) => self.substitution(&judgement),
            2 | 4 => self.inversion(&judgement),
            _ => {
                let target = self.rng.choice([None, Some("tp"), Some("nat")]).unwrap();
                let other = self.judgement("g", target);
                self.simulation(&judgement, &other);
            }
        }
    }

    /// Declares `name-SORT` for each sort. `domains` has `SORT` and `TARGET` in it.
    fn families(&mut self, name: &str, judgement: &Judgement, domains: &str, modes: &str) {
        for sort in self.syntax.sorts.clone() {
            let domains = domains.replace("SORT", sort).replace("TARGET", judgement.target(sort));
            self.family(&format!("{name}-{sort}"), &domains, modes);
        }
    }

    /// Each term has a derivation. Returns the sorts whose variables have their case.
    fn effectiveness(&mut self, judgement: &Judgement) -> Vec<Sort> {
        let (name, sorts) = (format!("can-{}", judgement.name), self.sorts_with_case());
        self.families(&name, judgement, &format!("{{E}} {}-SORT E F ->", judgement.name), "+-");
        let cases = |sort, at| effective(judgement, &sorts, sort, at);
        for rule in &judgement.rules {
            let premise = |it: &Premise| {
                let binders = quantifiers(&binders(&it.subject, &[(judgement, it)], &cases));
                let (subject, derivation) = (it.subject.opened(), judgement.opened("D", it));
                format!("{binders}{name}-{} {subject} {derivation}", it.subject.sort)
            };
            let call = format!("{name}-{} {}", rule.constructor.sort, rule.constructor.pattern());
            let premises = rule.premises.iter().map(premise).collect();
            self.clause(&call, &judgement.derivation("D", rule), premises);
        }
        let blocks = self.blocks(&name, &[judgement], &cases);
        self.conclude(&name, &blocks, "A", "A _", judgement.has_one_world);
        sorts
    }

    /// For each rule, the derivation of a premise, which is a function, by inversion of an output.
    fn inversion(&mut self, judgement: &Judgement) {
        let sorts = self.effectiveness(judgement);
        let blocks =
            self.blocks("invert", &[judgement], &|it, at| effective(judgement, &sorts, it, at));
        for rule in &judgement.rules {
            // An output that mentions an input is not free.
            let mut images = rule.premises.iter().flat_map(|it| &it.images).chain([&rule.output]);
            let is_free = !images.any(|it| it.contains('E'));
            let Some(premise) = self.rng.choice(&rule.premises).filter(|_| is_free) else {
                continue;
            };
            let (constructor, family) = (&rule.constructor, format!("invert-{}", rule.name));
            let inputs = &constructor.arguments;
            let domains = each(inputs, |it| format!("{{{} : {}}} ", it.name, it.classifier()));
            let (binders, result) = (judgement.binders(premise), judgement.conclusion(premise));
            let domains = format!("{domains}({}{result}) ->", quantifiers(&binders));
            self.family(&family, &domains, &("+".repeat(inputs.len()) + "-"));
            let mut call =
                format!("can-f-{} _ {}", constructor.sort, judgement.derivation("D", rule));
            let guess = self.term(premise.output.sort, &[], 1);
            if binders.is_empty() && self.slips(Slip::NarrowOutput) {
                let narrow = format!("(D{} : f-{} _ {guess})", premise.place, premise.subject.sort);
                call = call.replace(&format!("D{}", premise.place), &narrow);
            }
            let names = each(inputs, |it| format!(" {}", it.name));
            self.clause(&format!("{family}{names}"), &format!("D{}", premise.place), vec![call]);
            let family = [family];
            self.worlds(&family, inputs.len() + 1, blocks.clone());
            self.total(&family, "{}", &"_ ".repeat(inputs.len() + 1));
        }
    }

    /// A derivation of `f` gives one of `g`. Where `f` has no premise, a lemma makes up for it.
    fn simulation(&mut self, from: &Judgement, to: &Judgement) {
        let (with_lemma, sorts) = (self.effectiveness(to), self.sorts_with_case());
        self.families("sim", from, "f-SORT E F -> g-SORT E G ->", "+-");
        let cases = |sort, at| {
            let own = sorts.contains(&sort).then(|| format!("sim-{sort} f{at} g{at}"));
            effective(to, &with_lemma, sort, at).into_iter().chain(own).collect()
        };
        for (given, wanted) in from.rules.iter().zip(&to.rules) {
            let premise = |it: &Premise| {
                let (subject, result) = (&it.subject, to.opened("R", it));
                match given.premises.iter().find(|ours| ours.place == it.place) {
                    Some(ours) => {
                        let all = quantifiers(&binders(subject, &[(from, ours), (to, it)], &cases));
                        format!("{all}sim-{} {} {result}", subject.sort, from.opened("D", ours))
                    }
                    None => {
                        let cases = |sort, at| effective(to, &with_lemma, sort, at);
                        let all = quantifiers(&binders(subject, &[(to, it)], &cases));
                        format!("{all}can-g-{} {} {result}", subject.sort, subject.opened())
                    }
                }
            };
            let call = format!("sim-{} {}", given.constructor.sort, from.derivation("D", given));
            let premises = wanted.premises.iter().map(premise).collect();
            self.clause(&call, &to.derivation("R", wanted), premises);
        }
        let blocks = self.blocks("sim", &[from, to], &cases);
        self.conclude("sim", &blocks, "A", "A _", from.has_one_world);
    }

    fn declare_determinacy(&mut self, judgement: &Judgement) {
        for sort in [&self.syntax.sorts[..], &["nat", "ob"]].concat() {
            self.line(&format!("eq-{sort} : {sort} -> {sort} -> type."));
            self.line(&format!("refl-{sort} : eq-{sort} X X."));
        }
        self.families("det", judgement, "f-SORT E F -> f-SORT E G -> eq-TARGET F G ->", "++-");
    }

    fn determinacy_by_unique(&mut self, judgement: &Judgement) {
        for group in self.groups("f") {
            self.line(&format!("%unique{}.", each(group, |it| format!(" ({it} +E -1F)"))));
        }
        self.declare_determinacy(judgement);
        for sort in self.syntax.sorts.clone() {
            let output = format!("refl-{}", judgement.target(sort));
            self.clause(&format!("det-{sort} D R"), &output, vec![]);
        }
        let blocks = self.blocks("det", &[judgement], &|_, _| vec![]);
        self.conclude("det", &blocks, "{}", "_ _ _", judgement.has_one_world);
    }

    /// Two derivations have equal outputs, by induction, with a congruence lemma for each rule.
    fn determinacy(&mut self, judgement: &Judgement) {
        self.declare_determinacy(judgement);
        let sorts = self.sorts_with_case();
        let cases = |sort, at| {
            let case = format!("det-{sort} f{at} f{at} refl-{}", judgement.target(sort));
            Vec::from_iter(sorts.contains(&sort).then_some(case))
        };
        for rule in &judgement.rules {
            let premise = |it: &Premise| {
                let binders = quantifiers(&binders(&it.subject, &[(judgement, it)], &cases));
                let (left, right) = (judgement.opened("D", it), judgement.opened("R", it));
                let (sort, right) = (it.subject.sort, right.replace('F', "G"));
                format!("{binders}det-{sort} {left} {right} (Q{}{})", it.place, it.scope)
            };
            let mut premises: Vec<_> = rule.premises.iter().map(premise).collect();
            premises.push(self.congruence(judgement, rule));
            let [left, right] = ["D", "R"].map(|it| judgement.derivation(it, rule));
            self.clause(&format!("det-{} {left} {right}", rule.constructor.sort), "Q", premises);
        }
        let blocks = self.blocks("det", &[judgement], &cases);
        let orders = [("A", "A _ _"), ("B", "_ B _"), ("[A B]", "A B _"), ("{B A}", "A B _")];
        let (order, pattern) = self.rng.choice(orders).unwrap();
        self.conclude("det", &blocks, order, pattern, judgement.has_one_world);
    }

    /// Proves that the output of `rule` respects equality, in worlds of bare variables. Returns a call.
    fn congruence(&mut self, judgement: &Judgement, rule: &Rule) -> String {
        let (inputs, family) = (&rule.constructor.arguments, format!("cong-{}", rule.name));
        let mut domains = each(inputs, |it| format!("{{{} : {}}} ", it.name, it.classifier()));
        let mut pattern = family.clone() + &each(inputs, |it| format!(" {}", it.name));
        let mut call = pattern.clone();
        for Premise { place, output, scope, .. } in &rule.premises {
            let bound = || scope.split_whitespace().zip(&output.takes);
            let (sort, binders) =
                (output.sort, each(bound(), |(x, of)| format!("{{{x} : {of}}} ")));
            domains += &format!("({binders}eq-{sort} (F{place}{scope}) (G{place}{scope})) -> ");
            pattern += &format!(" ({}refl-{sort})", each(bound(), |it| format!("[{}] ", it.0)));
            call += &format!(" Q{place}");
        }
        let (sort, arity) =
            (judgement.target(rule.constructor.sort), inputs.len() + rule.premises.len());
        domains += &format!("eq-{sort} {} {} ->", rule.output, rule.output.replace('F', "G"));
        self.family(&family, &domains, &("+".repeat(arity) + "-"));
        self.clause(&pattern, &format!("refl-{sort}"), vec![]);
        let (family, sorts) = ([family], [&self.syntax.bound[..], &["ob"]].concat());
        self.worlds(&family, arity + 1, Self::bare_blocks(&sorts));
        self.total(&family, "{}", &"_ ".repeat(arity + 1));
        call + " Q"
    }

    /// The substitution lemma, by induction on a function. Requires outputs that hold no term.
    fn substitution(&mut self, judgement: &Judgement) {
        let image = match judgement.hypothesis("tm") {
            Hypothesis::Fixed(term) => term,
            _ => "T",
        };
        let (sorts, families) = (self.syntax.sorts[1..].to_vec(), self.groups("sub")[1].clone());
        for sort in &sorts {
            let function = format!("{{v : tm}} f-tm v {image} -> f-{sort} (E v) F");
            let domains = format!("({function}) -> f-tm M {image} -> f-{sort} (E M) F ->");
            self.family(&format!("sub-{sort}"), &domains, "++-");
        }
        self.clause("sub-tm ([v] [h] h) P", "P", vec![]);
        for sort in &sorts {
            self.clause(&format!("sub-{sort} ([v] [h] D) P"), "D", vec![]);
        }
        for rule in judgement.rules.iter().filter(|it| it.constructor.sort != "tp") {
            let constructor = &rule.constructor;
            let subject = each(&constructor.arguments, |it| match sorts.contains(&it.sort) {
                true => format!(" ({} v)", it.name),
                false => format!(" {}", it.name),
            });
            let (mut given, mut result, mut premises) = (String::new(), String::new(), vec![]);
            for premise in rule.premises.iter().rev() {
                let (place, sort) = (premise.place, premise.subject.sort);
                let binders = judgement.binders(premise);
                let (all, names) =
                    (quantifiers(&binders), each(&binders, |it| format!(" {}", it.0)));
                let of = judgement.conclusion(premise);
                if sort == "tp" {
                    given += &format!(" (D{place} : {all}{of})");
                    result += &format!(" D{place}");
                } else {
                    let of = of.replacen(&format!("E{place}"), &format!("E{place} v"), 1);
                    given += &format!(" (D{place} v h : {all}{of})");
                    result += &format!(" R{place}");
                    let function = format!("([v] [h] D{place} v h{names})");
                    premises.push(format!("{all}sub-{sort} {function} P (R{place}{names})"));
                }
            }
            let (name, sort) = (&rule.name, constructor.sort);
            let of = format!("f-{sort} ({}{subject}) _", constructor.written);
            let call = format!("sub-{sort} ([v] [h] ({name}{given} : {of})) P");
            let of = of.replace(" v)", " M)");
            self.clause(&call, &format!("({name}{result} : {of})"), premises);
        }
        let blocks = self.blocks("sub", &[judgement], &|_, _| vec![]);
        self.worlds(&families, 3, blocks);
        self.total(&families, "A", "A _ _");
    }
}
