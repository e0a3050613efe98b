//! Functions `run N E R`, which recur on a counter, on subterms, and on what `%reduces` bounds.

use super::syntax::{Constructor, Sort, Variable, each, occurs_in};
use super::{Declarations, Generator, Slip, quantifiers};

/// The variable `x{at}`, and the case of `run` for it, which may call `run` with a lower counter.
fn assume(sort: Sort, at: usize, has_case: bool, has_premise: bool) -> Declarations {
    let mut all = vec![(format!("x{at}"), sort.to_owned())];
    let mut add = |case: String| all.push((format!("c{at}-{}", all.len()), case));
    if has_premise {
        add(format!(
            "{{n : nat}} {{r : nat}} run-{sort} n x{at} r -> run-{sort} (s n) x{at} (s r)"
        ));
    }
    if has_case {
        let (binder, counter) = if has_premise { ("", "z") } else { ("{n : nat} ", "n") };
        add(format!("{binder}run-{sort} {counter} x{at} {counter}"));
    }
    all
}

impl Generator {
    pub(super) fn recursion(&mut self) {
        self.predecessor();
        let (syntax, sorts) = (self.syntax.clone(), self.sorts_with_case());
        let has_premise = self.rng.bool();
        let assume = |sort, at| assume(sort, at, sorts.contains(&sort), has_premise);
        let order = self.rng.choice(["{A B}", "{A B}", "{B A}", "[A B]"]).unwrap();
        for sort in &syntax.sorts {
            self.part(sort);
        }
        for sort in &syntax.sorts {
            self.family(&format!("run-{sort}"), &format!("nat -> {sort} -> nat ->"), "++-");
        }
        for constructor in syntax.cases() {
            let counters = if self.rng.bool() { &["N"][..] } else { &["z", "(s N)"] };
            for counter in counters {
                let (mut premises, mut results) = (Vec::new(), Vec::new());
                for number in 0..self.rng.usize(1..=2) {
                    let name = format!("R{number}");
                    if let Some(calls) = self.calls(constructor, counter, order, &name, &assume) {
                        premises.extend(calls);
                        results.push(Variable { name, takes: vec![], sort: "nat" });
                    }
                }
                let call = format!("run-{} {counter} {}", constructor.sort, constructor.pattern());
                let output = self.term("nat", &results, 1);
                self.clause(&call, &output, premises);
            }
        }
        let block = |&it: &Sort| self.block(&format!("run-with-{it}"), &[], &assume(it, 0));
        let blocks: Vec<_> = syntax.bound.iter().map(block).collect();
        let has_one_world = self.rng.bool();
        self.conclude("run", &blocks, order, "A B _", has_one_world);
    }

    /// Premises that end in a recursive call with the output `result`, if the order allows one.
    fn calls(
        &mut self,
        constructor: &Constructor,
        counter: &str,
        order: &str,
        result: &str,
        assume: &dyn Fn(Sort, usize) -> Declarations,
    ) -> Option<Vec<String>> {
        let (sort, whole) = (constructor.sort, constructor.pattern());
        if counter == "(s N)" && self.rng.bool() {
            let subject = match order {
                "{A B}" => self.term(sort, &constructor.arguments, 1),
                _ => whole,
            };
            let bound = if self.slips(Slip::WrongArgument) { "(s (s N))" } else { "N" };
            let call = format!("run-{sort} {result}' {subject} {result}");
            return Some(vec![format!("less {bound} {result}'"), call]);
        }
        let part = self.rng.choice(&constructor.arguments).filter(|it| it.sort != "nat")?;
        let counter = if order == "{B A}" { format!("(s {counter})") } else { counter.to_owned() };
        let (mut binders, mut subject) = (String::new(), part.name.clone());
        for (at, &bound) in part.takes.iter().enumerate() {
            // A type may be put for a variable of a term, which then gets no larger.
            let is_smaller = !occurs_in(part.sort, bound) && self.rng.bool();
            let value = if bound == sort { whole.clone() } else { self.term(bound, &[], 1) };
            if is_smaller || self.slips(Slip::WrongArgument) {
                subject += &format!(" {value}");
            } else {
                binders += &quantifiers(&assume(bound, at));
                subject += &format!(" x{at}");
            }
        }
        let (sort, is_direct) = (part.sort, !binders.is_empty() || self.rng.bool());
        Some(match is_direct {
            true => vec![format!("{binders}run-{sort} {counter} ({subject}) {result}")],
            false => vec![
                format!("part-{sort} ({subject}) {result}'"),
                format!("run-{sort} {counter} {result}' {result}"),
            ],
        })
    }

    /// `less N M` gives some `M ≤ N`.
    fn predecessor(&mut self) {
        self.family("less", "nat -> nat ->", "+-");
        let output = if self.slips(Slip::LargerOutput) { "(s z)" } else { "z" };
        self.clause("less z", output, vec![]);
        let output = self.rng.choice(["M", "N"]).unwrap();
        let output = if self.slips(Slip::LargerOutput) { "(s (s M))" } else { output };
        self.clause("less (s N)", output, vec!["less N M".into()]);
        self.worlds(&["less".into()], 2, vec![]);
        self.total(&["less".into()], "A", "A _");
        self.line("%reduces M <= N (less N M).");
    }

    /// `part E P` gives a subterm of `E`, or `E` itself.
    fn part(&mut self, sort: Sort) {
        let (syntax, family) = (self.syntax.clone(), format!("part-{sort}"));
        self.family(&family, &format!("{sort} -> {sort} ->"), "+-");
        for constructor in syntax.cases().filter(|it| it.sort == sort) {
            let is_plain = |it: &&Variable| it.sort == sort && it.takes.is_empty();
            if let Some(part) = constructor.arguments.iter().find(is_plain) {
                let call = format!("{family} {}", constructor.pattern());
                self.clause(&call, "P", vec![format!("{family} {} P", part.name)]);
            }
        }
        let larger = syntax.cases().filter(|it| it.sort == sort).find_map(|it| {
            let is_uniform = it.arguments.iter().all(|it| it.sort == sort);
            let wrap = |it: &Variable| format!(" ({}E)", "[u] ".repeat(it.takes.len()));
            let term = format!("({}{})", it.written, each(&it.arguments, wrap));
            (is_uniform && !it.arguments.is_empty()).then_some(term)
        });
        let output = larger.filter(|_| self.slips(Slip::LargerOutput));
        self.clause(&format!("{family} E"), output.as_deref().unwrap_or("E"), vec![]);
        let mut sorts = syntax.bound.clone();
        sorts.retain(|it| occurs_in(it, sort));
        self.worlds(std::slice::from_ref(&family), 2, Self::bare_blocks(&sorts));
        self.total(std::slice::from_ref(&family), "A", "A _");
        self.line(&format!("%reduces P <= E ({family} E P)."));
    }
}
