//! A certificate to damage: its steps, each with its goal, and the means to change and check it.

use std::sync::Arc;

use elfin_certify::{
    Call, Callee, Case, Certificate, Claim, Conditional, Goal, Group, Member, Proof, Statement,
    Step, Theorem, Verdict,
};
use elfin_kernel::{Arena, Budget, ConstId, Constant, Conversion, Fuel, Signature, Term, Variable};
use elfin_totality::hooks::Written;

use super::terms::Stock;

/// A step of the sound certificate, and the goal that it proves.
pub struct Site<'a> {
    /// The branch that it is in, or `None` for the body.
    pub branch: Option<usize>,
    /// The number of each case on the way to it.
    pub path: Vec<usize>,
    pub proof: Proof<'a>,
    pub variables: Vec<Variable<'a>>,
    pub given: Vec<Term<'a>>,
    /// Whether a `%reduces` or a `%unique` was called on the way, which may make the goal absurd.
    pub has_facts: bool,
}

pub struct Specimen<'a> {
    pub written: Written<'a>,
    pub signature: &'a Signature<'a>,
    pub stock: &'a Stock,
    pub arena: Arena<'a>,
    pub sites: Vec<Site<'a>>,
}

/// A certificate, and the member of a group that it is to prove.
pub struct Damaged<'a> {
    pub group: Arc<Group>,
    pub member: usize,
    pub certificate: Certificate<'a>,
}

impl<'a> Specimen<'a> {
    pub fn new(written: Written<'a>, stock: &'a Stock, arena: Arena<'a>) -> Self {
        let Written { signature, basis, group, member, certificate, .. } = written;
        let mut this = Self { written, signature, stock, arena, sites: Vec::new() };
        let mut theorem = Theorem::new(basis, group, member, arena, this.fuel()).unwrap();
        let mut lemmas = certificate.lemmas.iter();
        let mut enter = |mut goal: Goal<'_, 'a>, branch, proof| {
            lemmas.try_for_each(|lemma| goal.import(lemma).map(drop))?;
            this.visit(&mut goal, proof, branch, Vec::new(), false)
        };
        for (number, &(pattern, proof)) in certificate.branches.iter().enumerate() {
            theorem.branch(pattern, |goal| enter(goal, Some(number), proof)).unwrap();
        }
        theorem.body(|goal| enter(goal, None, certificate.body)).unwrap();
        this
    }

    fn visit(
        &mut self,
        goal: &mut Goal<'_, 'a>,
        proof: Proof<'a>,
        branch: Option<usize>,
        path: Vec<usize>,
        has_facts: bool,
    ) -> Verdict {
        let (context, mut number) = (goal.context(), 0);
        let given = goal.given().iter().map(|it| context.close(it.term, &[], 0).unwrap()).collect();
        let variables = context.variables().to_vec();
        self.sites.push(Site { branch, path: path.clone(), proof, variables, given, has_facts });
        let has_facts = has_facts || matches!(proof.step, Step::Call(it) if !self.is_total(it));
        goal.apply(proof.step, &mut |mut goal, _| {
            let (rest, path) = (proof.cases[number].1, [&path[..], &[number]].concat());
            number += 1;
            self.visit(&mut goal, rest, branch, path, has_facts)
        })
    }

    fn budget(&self) -> Budget {
        Budget { steps: self.written.budget.steps.saturating_mul(8), ..self.written.budget }
    }

    fn fuel(&self) -> &'a Fuel {
        self.arena.0.alloc(Fuel::new(self.budget()))
    }

    /// Checks a certificate from scratch.
    pub fn check(
        &self,
        Damaged { group, member, certificate }: &Damaged<'a>,
    ) -> Verdict<Conditional> {
        let (scratch, fuel) = (bumpalo::Bump::new(), Fuel::new(self.budget()));
        Theorem::new(self.written.basis, group, *member, Arena(&scratch), &fuel)?.check(certificate)
    }

    /// The kernel's equality, over the variables of a site.
    pub fn conversion<'s>(&self, site: &'s Site<'a>) -> Conversion<'s, 'a> {
        Conversion::new(self.signature, self.arena, self.fuel()).over(&site.variables)
    }

    pub fn constant(&self, id: ConstId) -> &'a Constant<'a> {
        self.signature.get(id).unwrap()
    }

    pub fn statement(&self) -> &'a Statement {
        &self.written.group.0[self.written.member].statement
    }

    /// The statement of a lemma of the certificate.
    pub fn lemma(&self, number: usize) -> &'a Arc<Statement> {
        match &self.written.certificate.lemmas[number].callee {
            Callee::Member(member) => &self.written.group.0[*member].statement,
            Callee::Earlier(statement) => statement,
        }
    }

    pub fn is_total(&self, call: Call<'a>) -> bool {
        matches!(self.lemma(call.lemma).claim, Claim::Total(_))
    }

    /// The call at `site`, if it is one of a member of the group, with that member's number.
    pub fn recursion(&self, site: &Site<'a>) -> Option<(Call<'a>, usize)> {
        let call = site.call()?;
        match self.written.certificate.lemmas[call.lemma].callee {
            Callee::Member(member) => Some((call, member)),
            Callee::Earlier(_) => None,
        }
    }

    /// Whether `proof` only calls total families and returns. Its derivation then holds the
    /// derivation of each of those calls, as that of a premise.
    pub fn is_straight(&self, proof: Proof<'a>) -> bool {
        match (proof.step, proof.cases) {
            (Step::Return(_), _) => true,
            (Step::Call(call), &[(_, rest)]) => self.is_total(call) && self.is_straight(rest),
            _ => false,
        }
    }

    pub fn list<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.0.alloc_slice_copy(items)
    }

    /// `items`, with another at one place.
    pub fn replaced<T: Copy>(&self, items: &[T], place: usize, item: T) -> &'a [T] {
        let items = self.arena.0.alloc_slice_copy(items);
        items[place] = item;
        items
    }

    /// The certificate as it was written.
    pub fn intact(&self) -> Damaged<'a> {
        let Written { group, member, certificate, .. } = self.written;
        Damaged { group: group.clone(), member, certificate: certificate.clone() }
    }

    pub fn with_proof(&self, site: &Site<'a>, proof: Proof<'a>) -> Damaged<'a> {
        let mut damaged = self.intact();
        let root = match site.branch {
            Some(number) => &mut damaged.certificate.branches[number].1,
            None => &mut damaged.certificate.body,
        };
        *root = self.graft(*root, &site.path, proof);
        damaged
    }

    pub fn with_step(&self, site: &Site<'a>, step: Step<'a>) -> Damaged<'a> {
        self.with_proof(site, Proof { step, ..site.proof })
    }

    pub fn with_cases(&self, site: &Site<'a>, cases: &[(Case, Proof<'a>)]) -> Damaged<'a> {
        self.with_proof(site, Proof { cases: self.list(cases), ..site.proof })
    }

    /// The same certificate, for a group that `change` has changed.
    pub fn with_group(&self, change: impl FnOnce(&mut [Member])) -> Damaged<'a> {
        let mut members = self.written.group.0.clone();
        change(&mut members);
        Damaged { group: Arc::new(Group(members)), ..self.intact() }
    }

    /// The same certificate, for a statement that `change` has changed.
    pub fn with_statement(&self, change: impl FnOnce(&mut Statement)) -> Damaged<'a> {
        self.with_group(|it| change(Arc::make_mut(&mut it[self.written.member].statement)))
    }

    fn graft(&self, root: Proof<'a>, path: &[usize], proof: Proof<'a>) -> Proof<'a> {
        let Some((&number, path)) = path.split_first() else { return proof };
        let (case, rest) = root.cases[number];
        let cases = self.replaced(root.cases, number, (case, self.graft(rest, path, proof)));
        Proof { cases, ..root }
    }
}

impl<'a> Site<'a> {
    pub fn call(&self) -> Option<Call<'a>> {
        if let Step::Call(call) = self.proof.step { Some(call) } else { None }
    }

    /// Whether it is the first step of the body.
    pub fn is_start(&self) -> bool {
        self.branch.is_none() && self.path.is_empty()
    }
}
