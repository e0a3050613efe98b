//! Where the terms and the names are in each form of declaration.

use elfin_syntax::{
    CallPattern, Declaration, DeclarationKind, Definition, FlatBinder, ModeDeclaration, ModeForm,
    Module, Name, Order, OrderKind, Span, TermTokens, TokenKind,
};

/// Terms of a declaration that are reconstructed together, and so share their variables.
#[derive(Clone, Debug, Default)]
pub struct TermGroup {
    /// Each is in scope in those after it, and in all of `judgements`.
    pub binders: Vec<FlatBinder>,
    /// `M : A`, where either may be missing.
    pub judgements: Vec<(Option<TermTokens>, Option<TermTokens>)>,
    /// Whether the free variables are unknowns, as they are in a query.
    pub is_goal: bool,
}

/// The parts of one declaration, apart from the names that it declares.
#[derive(Default)]
pub struct Parts {
    /// Its terms and binders.
    pub groups: Vec<TermGroup>,
    /// The constants and blocks that it names outside those.
    pub constants: Vec<Name>,
    /// The variables that it names outside those. In a `%mode`, the span has the mode too.
    pub variables: Vec<Name>,
    /// Each variable or `_` that stands for an explicit argument of a family, with its number.
    pub arguments: Vec<(Span, Name, usize)>,
}

impl Parts {
    /// The parts of a declaration of `module`. One that is malformed has none.
    pub fn of(module: &Module, declaration: &Declaration) -> Self {
        let mut parts = Self::default();
        parts.add(module, &declaration.kind);
        parts
    }

    fn add(&mut self, module: &Module, kind: &DeclarationKind) {
        use DeclarationKind::*;
        let defined = |it: &self::Definition| (Some(it.body), it.classifier);
        let group = |judgements, is_goal| TermGroup { binders: Vec::new(), judgements, is_goal };
        match kind {
            Constant { classifier, .. } => {
                self.groups.push(group(vec![(None, Some(*classifier))], false));
            }
            Definition(definition) => self.groups.push(group(vec![defined(definition)], false)),
            Query(query) | QueryTabled(query) | FQuery(query) => {
                self.variables.extend(query.proof);
                self.groups.push(group(vec![(None, Some(query.goal))], true));
            }
            Solve(solve) => {
                let judgements =
                    solve.defines.iter().map(defined).chain([(None, Some(solve.goal))]);
                self.groups.push(group(judgements.collect(), true));
            }
            Unify(problem) => {
                let sides = problem.equations.iter().flat_map(|&(left, right)| [left, right]);
                let judgements = sides.map(|side| (Some(side), None)).collect();
                self.groups.push(TermGroup {
                    binders: problem.unknowns.clone(),
                    judgements,
                    is_goal: true,
                });
            }
            Block(block) => self.telescope(&[&block.some, &block.block]),
            Theorem(theorem) => {
                theorem.contexts.iter().for_each(|it| self.telescope(&[&it.some, &it.pi]));
                self.telescope(&[&theorem.implicit, &theorem.forall, &theorem.exists]);
            }
            Mode(modes) | Unique(modes) | Covers(modes) => {
                modes.iter().for_each(|it| self.modes(it))
            }
            Total(claim) | Terminates(claim) => {
                self.patterns(module, &[&claim.order], &claim.patterns)
            }
            Prove(claim) | Establish(claim) => {
                self.patterns(module, &[&claim.termination.order], &claim.termination.patterns);
            }
            Reduces(claim) => {
                self.patterns(module, &[&claim.output, &claim.input], &claim.patterns)
            }
            Worlds(worlds) => {
                self.constants.extend(&worlds.blocks);
                self.patterns(module, &[], &worlds.patterns);
            }
            Assert(patterns) => self.patterns(module, &[], patterns),
            Fixity { name, .. } | Tabled(name) | KeepTable(name) => self.constants.push(*name),
            NamePreference(preference) => self.constants.push(preference.family),
            BlockUnion { blocks, .. } => self.constants.extend(blocks),
            Freeze(names) | Thaw(names) | Deterministic(names) => self.constants.extend(names),
            Subord(pairs) => self.constants.extend(pairs.iter().flat_map(|it| [it.0, it.1])),
            TrustMe(inner) => self.add(module, &inner.kind),
            Use(_)
            | Atoms(_)
            | Nominal(_)
            | LambdaSigma(_)
            | LambdaSe(_)
            | Unsupported(_)
            | Malformed { .. } => {}
        }
    }

    fn telescope(&mut self, binders: &[&[FlatBinder]]) {
        self.groups.push(TermGroup { binders: binders.concat(), ..TermGroup::default() });
    }

    fn modes(&mut self, modes: &ModeDeclaration) {
        match &modes.form {
            ModeForm::Short { family, arguments } => {
                self.constants.push(*family);
                for (number, &(_, name)) in arguments.iter().enumerate() {
                    self.variables.push(name);
                    self.arguments.push((name.span, *family, number));
                }
            }
            ModeForm::Full { binders, target } => self.groups.push(TermGroup {
                binders: binders.iter().map(|&(_, binder)| binder).collect(),
                judgements: vec![(None, Some(*target))],
                is_goal: false,
            }),
        }
    }

    fn patterns(&mut self, module: &Module, orders: &[&Order], patterns: &[CallPattern]) {
        for &CallPattern { span, family, ref arguments } in patterns {
            self.constants.push(family);
            self.variables.extend(arguments.iter().flatten());
            let tokens = module.tokens_in(Span { start: family.span.end, ..span }).iter();
            let written = tokens.filter(|token| token.kind != TokenKind::CloseParen).enumerate();
            self.arguments.extend(written.map(|(number, it)| (it.span(span.file), family, number)));
        }
        let mut orders = orders.to_vec();
        while let Some(order) = orders.pop() {
            match &order.kind {
                OrderKind::Arguments(names) => self.variables.extend(names),
                OrderKind::Lexicographic(parts) | OrderKind::Simultaneous(parts) => {
                    orders.extend(parts)
                }
            }
        }
    }
}
