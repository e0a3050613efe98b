//! Random developments. Each is a correct proof by construction, but for at most one [`Slip`].
//!
//! `syntax` makes a language, `judgement` some translations of it, `theorems` proofs about those,
//! and `recursion` functions whose termination needs an argument.

mod judgement;
mod recursion;
mod syntax;
mod theorems;

use std::fmt::Write;
use std::rc::Rc;

use fastrand::Rng;

use super::enumerator::{Block, Claim};
use syntax::{Sort, Syntax, each};

/// A way to get a development slightly wrong. It may well stay true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    DroppedClause,
    /// A block lacks the assumption that is a case of the theorem.
    DroppedCase,
    /// The outputs of the premise get no value.
    DroppedPremise,
    /// A clause calls itself on its own inputs.
    Loop,
    /// A call is made on an argument that may be no smaller.
    WrongArgument,
    /// The worlds have a variable with no assumption about it.
    WiderWorlds,
    NarrowerWorlds,
    /// A judgement has a second rule, against uniqueness and inversion.
    ExtraRule,
    /// A premise expects one particular output.
    NarrowOutput,
    /// An output is larger than `%reduces` says.
    LargerOutput,
}

pub struct Development {
    pub text: String,
    /// For each block, a definition whose type has the block's declarations as quantifiers.
    pub blocks: String,
    pub claims: Vec<Claim>,
    pub slip: Option<Slip>,
}

impl Development {
    pub fn correct(seed: u64) -> Self {
        Generator::run(seed, None).development
    }

    /// The same with one slip: first a kind is drawn, and then one of the chances for it.
    pub fn near_miss(seed: u64) -> Self {
        let (chances, mut rng) = (Generator::run(seed, None).chances, Rng::with_seed(!seed));
        let mut kinds = chances.clone();
        kinds.sort();
        kinds.dedup();
        let kind = rng.choice(kinds);
        let places: Vec<_> = (0..chances.len()).filter(|&it| Some(chances[it]) == kind).collect();
        Generator::run(seed, rng.choice(places)).development
    }
}

/// Names with their types.
type Declarations = Vec<(String, String)>;

fn quantifiers(declarations: &[(String, String)]) -> String {
    each(declarations, |(name, classifier)| format!("{{{name} : {classifier}}} "))
}

struct Generator {
    rng: Rng,
    syntax: Rc<Syntax>,
    development: Development,
    /// The chances for a slip so far, and the one to take.
    chances: Vec<Slip>,
    taken: Option<usize>,
    clauses: usize,
}

impl Generator {
    fn run(seed: u64, taken: Option<usize>) -> Self {
        let (mut rng, mut text) = (Rng::with_seed(seed), String::new());
        let syntax = Rc::new(Syntax::random(&mut rng, &mut text));
        let development = Development { text, blocks: String::new(), claims: vec![], slip: None };
        let mut this = Self { rng, syntax, development, chances: vec![], taken, clauses: 0 };
        for sort in [&this.syntax.bound[..], &["ob"]].concat() {
            this.block(&format!("var-{sort}"), &[], &[("x".into(), sort.into())]);
        }
        match this.rng.usize(..4) {
            0 => this.recursion(),
            _ => this.theorems(),
        }
        this
    }

    fn slips(&mut self, slip: Slip) -> bool {
        let is_taken = self.taken == Some(self.chances.len());
        self.chances.push(slip);
        if is_taken {
            self.development.slip = Some(slip);
        }
        is_taken
    }

    fn line(&mut self, line: &str) {
        writeln!(self.development.text, "{line}").unwrap();
    }

    fn term(&mut self, sort: Sort, scope: &[syntax::Variable], depth: usize) -> String {
        self.syntax.term(&mut self.rng, sort, scope, depth)
    }

    /// Declares a family. `modes` has a `+` or a `-` for each argument.
    fn family(&mut self, family: &str, domains: &str, modes: &str) {
        self.line(&format!("{family} : {domains} type."));
        let arguments = each(modes.chars().zip(0..), |(mode, at)| format!(" {mode}A{at}"));
        self.line(&format!("%mode {family}{arguments}."));
        let inputs = modes.chars().map(|it| it == '+').collect();
        self.development.claims.push(Claim { family: family.into(), inputs, worlds: vec![] });
    }

    /// Adds the clause `call output <- premises`, where `call` is a family with its inputs.
    fn clause(&mut self, call: &str, output: &str, mut premises: Vec<String>) {
        if self.slips(Slip::Loop) {
            premises.push(format!("{call} _"));
        }
        premises.retain(|_| !self.slips(Slip::DroppedPremise));
        self.clauses += 1;
        if !self.slips(Slip::DroppedClause) {
            let premises = each(premises, |it| format!("\n  <- ({it})"));
            self.line(&format!("case{} : {call} {output}{premises}.", self.clauses));
        }
    }

    fn block(&mut self, name: &str, some: &[(String, String)], own: &[(String, String)]) -> Block {
        let (keyword, chosen) = (if some.is_empty() { "" } else { "some " }, quantifiers(some));
        self.line(&format!("%block {name} : {keyword}{chosen}block {}.", quantifiers(own)));
        let binders = each(some.iter().chain(own), |(name, of)| format!("[{name} : {of}] "));
        writeln!(self.development.blocks, "%abbrev {name}/all = {binders}z.").unwrap();
        Block { constant: format!("{name}/all"), some: some.len() }
    }

    /// The blocks that have a variable of one of `sorts`, and nothing else.
    fn bare_blocks(sorts: &[Sort]) -> Vec<Block> {
        sorts.iter().map(|it| Block { constant: format!("var-{it}/all"), some: 0 }).collect()
    }

    /// The sorts whose variables get their case of a theorem.
    fn sorts_with_case(&mut self) -> Vec<Sort> {
        let mut sorts = self.syntax.bound.clone();
        sorts.retain(|_| !self.slips(Slip::DroppedCase));
        sorts
    }

    /// `%worlds` for some families, with `arity` arguments each.
    fn worlds(&mut self, families: &[String], arity: usize, mut worlds: Vec<Block>) {
        worlds.retain(|_| !self.slips(Slip::NarrowerWorlds));
        for block in Self::bare_blocks(&self.syntax.bound) {
            if worlds.iter().all(|it| it.constant != block.constant)
                && self.slips(Slip::WiderWorlds)
            {
                worlds.push(block);
            }
        }
        let names: Vec<_> = worlds.iter().map(|it| it.constant.trim_end_matches("/all")).collect();
        let patterns = each(families, |it| format!(" ({it}{})", " _".repeat(arity)));
        self.line(&format!("%worlds ({}){patterns}.", names.join(" | ")));
        for claim in self.development.claims.iter_mut().filter(|it| families.contains(&it.family)) {
            claim.worlds = worlds.clone();
        }
    }

    /// The families `name-SORT` that are proved together: that of types, and then the others.
    fn groups(&self, name: &str) -> [Vec<String>; 2] {
        let families = |sorts: &[Sort]| sorts.iter().map(|it| format!("{name}-{it}")).collect();
        [families(&self.syntax.sorts[..1]), families(&self.syntax.sorts[1..])]
    }

    /// `%total order (family pattern) …`, where both mention the arguments `A` and `B`.
    fn total(&mut self, families: &[String], order: &str, pattern: &str) {
        let mutual = |name: &str| match families.len() {
            1 => format!("{name}0"),
            count => format!("({})", each(0..count, |it| format!(" {name}{it}"))),
        };
        let order = order.replace('A', &mutual("A")).replace('B', &mutual("B"));
        let patterns = each(families.iter().zip(0..), |(family, at)| {
            let pattern = pattern.replace('A', &format!("A{at}")).replace('B', &format!("B{at}"));
            format!(" ({family} {pattern})")
        });
        self.line(&format!("%total {order}{patterns}."));
    }

    /// The worlds and the totality of all `name-SORT`, given a block for each sort of variables.
    /// The family of types often gets the smaller worlds that are enough for it.
    fn conclude(&mut self, name: &str, blocks: &[Block], order: &str, pattern: &str, all: bool) {
        let (arity, [types, terms]) = (pattern.split(' ').count(), self.groups(name));
        let own = usize::from(self.syntax.bound[0] == "tp");
        self.worlds(&types, arity, blocks[..if all { blocks.len() } else { own }].to_vec());
        self.total(&types, order, pattern);
        self.worlds(&terms, arity, blocks.to_vec());
        self.total(&terms, order, pattern);
    }
}
