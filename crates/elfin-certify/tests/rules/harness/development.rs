//! Reads the declarations and statements of a script. Only this file makes a signature.

use std::sync::Arc;

use elfin_certify::{
    Basis, Block, Claim, Comparison, Conditional, Group, Library, Member, Relation, Role,
    Statement, Theorem, Verdict,
};
use elfin_kernel::{
    Arena, Budget, Closure, ConstId, Conversion, Declaration, Extended, Fuel, Literal, Signature,
    Term, Theory,
};

use super::PRELUDE;
use super::text::{Scope, Tree, Trees, cut, forever, options, parts, trees};

/// A script that has been read.
pub struct Development {
    pub signature: &'static Signature<'static>,
    pub basis: &'static Basis<'static>,
    pub(super) scope: Scope,
    pub(super) statements: Vec<Stated>,
}

/// A statement, with the text of its proof.
pub(super) struct Stated {
    pub name: &'static str,
    pub group: &'static Arc<Group>,
    pub member: usize,
    pub names: Trees,
    pub proof: Trees,
}

impl Development {
    /// Panics if the kernel refuses a declaration.
    pub fn read(script: &str) -> Self {
        let (mut signature, mut scope) = (Signature::under(Arc::new(Domain(None))), Scope::new());
        let (mut blocks, mut statements) = (Vec::new(), Vec::new());
        for declaration in parts(trees(&format!("{PRELUDE}{script}")), ".") {
            let id = ConstId(scope.constants.len() as u32);
            let name = match declaration {
                [name, Tree::Word(":"), rest @ ..] => {
                    let (classifier, [body]) = options(rest, ["="]);
                    let body = (!body.is_empty()).then(|| scope.term(body));
                    let verdict = declare(&mut signature, id, scope.term(classifier), body);
                    assert_eq!(verdict, Ok(()), "the declaration of {name:?}");
                    name
                }
                [Tree::Word("%block"), name, rest @ ..] => {
                    let ((_, [some, block]), mut scope) =
                        (options(rest, ["some", "block"]), scope.clone());
                    let types = some.iter().chain(block).filter_map(|it| scope.bind(it));
                    blocks.push(Block::new(id, types.collect(), some.len()));
                    name
                }
                [Tree::Word("%domain"), family] => {
                    assert_eq!(signature.extend(family.word(), id, scope.arena), Ok(()));
                    family
                }
                _ => {
                    statements.extend(group(&scope, declaration));
                    continue;
                }
            };
            assert_eq!(scope.constants.insert(name.word(), id), None, "{name:?} is declared twice");
        }
        let fuel = || Fuel::new(Budget::default());
        let signature = forever(signature);
        let basis = forever(Basis::new(signature, blocks, &[], scope.arena, fuel));
        Self { signature, basis, scope, statements }
    }

    /// Certifies each group that has proofs, with `budget` for each proof.
    pub fn certify(&self, budget: Budget) -> Verdict {
        let mut library = Library::new(self.basis);
        for group in self.statements.chunk_by(|a, b| Arc::ptr_eq(a.group, b.group)) {
            if !group[0].proof.is_empty() {
                let proofs = group.iter().map(|it| self.prove_within(it, budget));
                let proofs = proofs.collect::<Verdict<Vec<_>>>()?;
                library.admit(&proofs.iter().collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }

    /// Checks the proof of the statement `name`, and leaves it out of any library.
    pub fn prove(&self, name: &str) -> Conditional {
        self.prove_within(self.stated(name), Budget::default()).expect("a valid proof")
    }

    /// Begins a proof of the statement `name`, for a test that takes the steps itself.
    pub fn theorem(&self, name: &str) -> Theorem<'static> {
        self.begin(self.stated(name), Budget::default()).expect("a valid statement")
    }

    /// The group of the statement `name`.
    pub fn group(&self, name: &str) -> &'static Arc<Group> {
        self.stated(name).group
    }

    pub fn term(&self, text: &str) -> Term<'static> {
        self.scope.clone().term(trees(text))
    }

    pub fn constant(&self, name: &'static str) -> ConstId {
        self.scope.constant(&Tree::Word(name))
    }

    pub fn arena(&self) -> Arena<'static> {
        self.scope.arena
    }

    pub(super) fn stated(&self, name: &str) -> &Stated {
        let stated = self.statements.iter().find(|it| it.name == name);
        stated.unwrap_or_else(|| panic!("`{name}` is not stated"))
    }

    pub(super) fn begin(&self, stated: &Stated, budget: Budget) -> Verdict<Theorem<'static>> {
        let fuel = forever(Fuel::new(budget));
        Theorem::new(self.basis, stated.group, stated.member, self.scope.arena, fuel)
    }
}

fn declare(
    signature: &mut Signature<'static>,
    id: ConstId,
    classifier: Term<'static>,
    definition: Option<Term<'static>>,
) -> Result<(), elfin_kernel::Refusal> {
    let declaration = Declaration { id, implicit: 0, classifier, definition };
    let (scratch, fuel) = (bumpalo::Bump::new(), Fuel::new(Budget::default()));
    signature.insert(signature.check(declaration, Arena(&scratch), &fuel)?)
}

fn group(scope: &Scope, trees: Trees) -> Vec<Stated> {
    let (mut members, mut texts) = (Vec::new(), Vec::new());
    for text in parts(trees, "and") {
        let (text, proof) = cut(text, "=").unwrap_or((text, &[]));
        let (text, [name, worlds, measure, names]) = options(text, ["as", "in", "by", "given"]);
        let [directive, family, arguments] = text else { panic!("expected a statement: {text:?}") };
        let statement = Arc::new(Statement {
            family: scope.constant(family),
            worlds: worlds.iter().map(|it| scope.constant(it)).collect(),
            claim: claim(directive.word(), arguments.within()),
        });
        members.push(Member { statement, measure: measure.iter().map(Tree::number).collect() });
        texts.push((name.first().unwrap_or(family).word(), names, proof));
    }
    let group = forever(Arc::new(Group(members.into())));
    let stated = |(member, (name, names, proof))| Stated { name, group, member, names, proof };
    texts.into_iter().enumerate().map(stated).collect()
}

fn claim(directive: &str, arguments: Trees) -> Claim {
    let role = |it: &Tree| match it.word() {
        "+" => Role::Input,
        "-" => Role::Output,
        "*" => Role::Other,
        other => panic!("`{other}` is no mode"),
    };
    let comparison = |it: Trees| {
        let relation = match it[1].word() {
            "<" => Relation::Lower,
            "<=" => Relation::NoHigher,
            "=" => Relation::Equal,
            other => panic!("`{other}` is no relation"),
        };
        Comparison { left: it[0].number(), relation, right: it[2].number() }
    };
    let list = |it| parts(it, ",").map(comparison).collect();
    match directive {
        "%total" => Claim::Total(arguments.iter().map(role).collect()),
        "%unique" => Claim::Unique(arguments.iter().map(role).collect()),
        "%reduces" => Claim::Reduces(parts(arguments, "|").map(list).collect()),
        other => panic!("`{other}` is no directive"),
    }
}

/// A constraint domain of one family, with no literals and no equations.
#[derive(Debug)]
struct Domain(Option<ConstId>);

impl Theory for Domain {
    fn literal_type<'a>(&self, _: Literal, _: Arena<'a>) -> Option<Term<'a>> {
        None
    }

    fn equal<'a>(&self, _: Closure<'a>, _: Closure<'a>, _: &mut Conversion<'_, 'a>) -> bool {
        false
    }

    fn with<'a>(&self, _: &str, id: ConstId, _: Arena<'a>) -> Option<Extended<'a>> {
        let family = Declaration { id, implicit: 0, classifier: Term::TYPE, definition: None };
        Some((Arc::new(Self(Some(id))), vec![family]))
    }

    fn is_interpreted(&self, family: ConstId) -> bool {
        self.0 == Some(family)
    }
}
