//! Gives the steps of a written proof to the checker, one by one.

use std::sync::Arc;

use elfin_certify::{
    Call, Callee, Case, Conditional, Goal, Instantiation, Lemma, Pattern, Refusal, Step,
    Subsumption, Verdict,
};
use elfin_kernel::{Budget, Head, Term};

use super::development::{Development, Stated};
use super::text::{Scope, Tree, Trees, cut, options, parts};

impl Development {
    pub(super) fn prove_within(&self, stated: &Stated, budget: Budget) -> Verdict<Conditional> {
        let (mut theorem, mut proof) = (self.begin(stated, budget)?, stated.proof);
        while let [Tree::Word("branch"), branch, Tree::Word(";"), rest @ ..] = proof {
            let (case, names, steps) = self.case(branch.within());
            let pattern = match case {
                Case::Constant(id) => Pattern::Constant(id),
                Case::Parameter(block, position) => Pattern::Assumption(block, position),
                _ => panic!("{case:?} is no pattern"),
            };
            let scope = self.scope.naming(names, 0);
            theorem.branch(pattern, |goal| self.steps(stated, goal, scope, steps))?;
            proof = rest;
        }
        theorem.body(|goal| self.steps(stated, goal, self.scope.naming(stated.names, 0), proof))
    }

    /// The parts of `HEAD NAMES => PROOF`.
    fn case(&self, trees: Trees) -> (Case, Trees, Trees) {
        let (head, proof) = cut(trees, "=>").expect("`=>`");
        match head {
            [Tree::Word("local"), level, names @ ..] => (Case::Local(level.number()), names, proof),
            [Tree::Word("block"), block, position, names @ ..] => {
                (Case::Parameter(self.scope.constant(block), position.number()), names, proof)
            }
            _ => (Case::Constant(self.scope.constant(&head[0])), &head[1..], proof),
        }
    }

    fn steps(
        &self,
        of: &Stated,
        mut goal: Goal<'_, 'static>,
        mut scope: Scope,
        proof: Trees,
    ) -> Verdict {
        let (step, rest) = cut(proof, ";").unwrap_or((proof, &[]));
        let [rule, text @ ..] = step else { panic!("a proof ends before its goal does") };
        let split = |name| match scope.head(name) {
            Head::Free(variable) => Step::Split(variable),
            _ => panic!("{name:?} is no variable"),
        };
        // The cases that have a proof of their own. The others go on with `rest`.
        let mut cases = Vec::new();
        let (step, names) = match (rule.word(), text) {
            ("split", [variable, written]) => {
                cases.extend(parts(written.within(), "|").map(|it| self.case(it)));
                (split(variable), None)
            }
            ("invert", [variable, names @ ..]) => (split(variable), Some(names)),
            ("call", [name, text @ ..]) => {
                let (given, [under, via, names]) = options(text, ["under", "via", "giving"]);
                let lemma = goal.import(&self.lemma(of, name, &scope, via))?;
                let mut scope = scope.clone();
                let (locals, instances) = declarations(&mut scope, under.first());
                let call = Call { lemma, locals, instances, given: scope.terms(given) };
                (Step::Call(call), Some(names))
            }
            ("use", [branch, text @ ..]) => {
                let (values, [instance]) = options(text, ["at"]);
                let (branch, instance) = (branch.number(), instance.first().map(Tree::number));
                (Step::Branch { branch, instance, values: scope.terms(values) }, None)
            }
            ("return", _) => (Step::Return(scope.term(text)), None),
            ("conclude", []) => (Step::Conclude, None),
            ("trust", []) => return Ok(()),
            _ => panic!("expected a step: {step:?}"),
        };
        let first = goal.context().variables().len();
        goal.apply(step, &mut |goal, case| {
            let written = cases.iter().position(|it| it.0 == case).map(|at| cases.remove(at));
            let (_, names, proof) =
                written.or(names.map(|names| (case, names, rest))).ok_or(Refusal::OpenGoal)?;
            self.steps(of, goal, scope.naming(names, first), proof)
        })?;
        let is_spent = goal.context().fuel.check().is_err();
        assert!(cases.is_empty() || is_spent, "the checker left no goal for {cases:?}");
        Ok(())
    }

    fn lemma(&self, caller: &Stated, name: &Tree, scope: &Scope, via: Trees) -> Lemma<'static> {
        let Stated { group, member, .. } = *self.stated(name.word());
        let callee = match Arc::ptr_eq(group, caller.group) {
            true => Callee::Member(member),
            false => Callee::Earlier(group.0[member].statement.clone()),
        };
        let evidence = |it: Trees| Subsumption {
            block: scope.constant(&it[0]),
            instances: declarations(&mut scope.clone(), it.get(1)).1,
        };
        Lemma { callee, subsumption: via.chunks(2).map(evidence).collect::<Vec<_>>().leak() }
    }
}

/// Binds `(block values : binders | …)`, and returns the types of the binders and the instances.
fn declarations(
    scope: &mut Scope,
    text: Option<&Tree>,
) -> (&'static [Term<'static>], &'static [Instantiation<'static>]) {
    let (mut types, mut instances) = (Vec::new(), Vec::new());
    for part in parts(text.map_or(&[], Tree::within), "|") {
        let (instance, binders) = cut(part, ":").unwrap_or((&[], part));
        if let [block, values @ ..] = instance {
            let (block, values) = (scope.constant(block), scope.terms(values));
            instances.push(Instantiation { block, values });
        }
        types.extend(binders.iter().filter_map(|it| scope.bind(it)));
    }
    (types.leak(), instances.leak())
}
