//! Elaborates declarations into the entries that the meta-level checks take. Each declaration is
//! read on its own, so on any thread.

mod fault;
mod modes;
mod orders;
mod trust;

use std::ops::Range;

use bumpalo::Bump;
use elfin_kernel::{Arena, Budget, ConstId, Fuel, Sort};
use elfin_syntax::{
    Block, Declaration, DeclarationId, DeclarationKind, DefinitionKind, Directive, Mode, Module,
    Name, Span,
};
use elfin_totality::{Claim, Edges, EntryKind, LedgerEntry, Statement, Subject};

use crate::source::{Source, subject_of};
use crate::{Failure, Reconstruction, Resolve, Scope, limit_reached};
use fault::Fault;
pub use trust::assumption;
use trust::unsafe_keyword;

/// A directive that failed to elaborate.
pub struct Rejection {
    /// Its position.
    pub position: DeclarationId,
    /// Whether it stands under `%trustme`.
    pub trusted: bool,
    /// What is wrong with it.
    pub failure: Failure,
}

/// Reads the declarations of a development.
pub struct Reader<'a, 's> {
    /// The development.
    pub source: Source<'a>,
    /// Whether `%trustme`, `%thaw` and `%assert` are allowed.
    pub allow_unsafe: bool,
    /// The bound on the work for one declaration.
    pub budget: Budget,
    /// Where the terms of blocks go.
    pub store: Arena<'s>,
}

/// Whether a declaration is one that the meta-level checks are for. Without any, they are not needed.
pub fn is_meta_level(declaration: &Declaration) -> bool {
    use Directive::*;
    matches!(
        declaration.kind.directive(),
        Some(
            Mode | Unique
                | Covers
                | Total
                | Terminates
                | Reduces
                | Block
                | Worlds
                | Freeze
                | Thaw
                | Subord
                | Theorem
                | Prove
                | Establish
                | Assert
                | TrustMe
        )
    )
}

impl<'s> Reader<'_, 's> {
    /// The entries of the declarations at `positions`, and the directives among them that failed.
    pub fn read(&self, positions: Range<DeclarationId>) -> (Vec<LedgerEntry<'s>>, Vec<Rejection>) {
        let mut rejections = Vec::new();
        let Scope { signature, names, .. } = self.source.scope;
        let (mut entries, mut scratch) =
            (Vec::with_capacity(DeclarationId::each(&positions).len()), Bump::new());
        let (mut next, mut edges) = (names.cutoff(positions.start).index(), Edges::new(signature));
        for position in DeclarationId::each(&positions) {
            let (module, declaration) = self.source.declarations.at(position);
            let scope = self.source.scope_at(position);
            let mentioned = || mentioned_families(scope, module, declaration);
            let (span, cutoff) = (declaration.span, ConstId(next as u32));
            let entry = |trusted, kind| LedgerEntry { position, span, cutoff, trusted, kind };
            let mut reject = |trusted, failure: Failure| {
                let kind = EntryKind::Refused(mentioned(), failure.severity());
                rejections.push(Rejection { position, trusted, failure });
                kind
            };
            if let Some(keyword) = unsafe_keyword(declaration).filter(|_| !self.allow_unsafe) {
                let refusal = Fault::Unsafe { keyword }.explain(scope, span);
                entries.push(entry(false, reject(false, refusal.into())));
            }
            let trusted = matches!(declaration.kind, DeclarationKind::TrustMe(_));
            let mut push = |kind| entries.push(entry(trusted, kind));
            let subject = subject_of(declaration);
            let is_clause = matches!(subject, DeclarationKind::Definition(it) if it.kind == DefinitionKind::Clause);
            while names.entries().get(next).is_some_and(|it| it.position == position) {
                let id = ConstId(next as u32);
                if signature.get(id).is_some() {
                    push(EntryKind::constant(signature, &mut edges, id, is_clause));
                } else if is_clause || matches!(subject, DeclarationKind::Constant { .. }) {
                    push(EntryKind::Lost(mentioned()));
                }
                next += 1;
            }
            // An edge that was refused may be asked for again with another outcome.
            if unsafe_keyword(declaration).is_some() {
                edges = Edges::new(signature);
            }
            if matches!(subject, DeclarationKind::Malformed { directive: None, .. }) {
                push(EntryKind::Lost(mentioned()));
            } else if is_meta_level(declaration) {
                scratch.reset();
                let fuel = Fuel::new(self.budget);
                let arena = Arena(&scratch);
                let resolver = Resolver(Reconstruction {
                    scope,
                    module,
                    span,
                    arena,
                    fuel: &fuel,
                    eager: Some(self.budget),
                });
                let resolved = resolver.directive(subject, cutoff, self.store);
                match fuel.check().map_err(|limit| limit_reached(limit, span).into()).and(resolved)
                {
                    Ok(kind) => kind.into_iter().for_each(push),
                    Err(failure) => push(reject(trusted, failure)),
                }
            }
        }
        (entries, rejections)
    }
}

fn mentioned_families(
    scope: Scope<'_>,
    module: &Module,
    declaration: &Declaration,
) -> Box<[ConstId]> {
    let constants =
        module.symbols(declaration).filter_map(|it| scope.signature.get(scope.lookup(it)?));
    constants.filter(|it| it.sort == Sort::Family).map(|it| it.family).collect()
}

/// Resolves the names in one directive, and checks what needs no table.
struct Resolver<'a>(Reconstruction<'a>);

type Resolved<T> = Result<T, Failure>;

impl Resolver<'_> {
    fn fail<T>(&self, fault: Fault) -> Resolved<T> {
        Err(fault.explain(self.0.scope, self.0.span).into())
    }

    /// `own` is the constant or the block that the directive declares, if it declares one.
    fn directive<'t>(
        &self,
        kind: &DeclarationKind,
        own: ConstId,
        store: Arena<'t>,
    ) -> Resolved<Option<EntryKind<'t>>> {
        let (subjects, statement) = match kind {
            DeclarationKind::Block(block) => return self.block(block, own, store).map(Some),
            DeclarationKind::BlockUnion { blocks, .. } => {
                return Ok(Some(EntryKind::BlockUnion(own, self.blocks(blocks)?.into())));
            }
            DeclarationKind::Malformed { .. } => return Err(Failure::Poisoned),
            DeclarationKind::Mode(modes) => self.modes(modes, false, Statement::Modes)?,
            DeclarationKind::Covers(modes) => self.modes(modes, false, Statement::Covers)?,
            DeclarationKind::Unique(modes) => self.modes(modes, true, Statement::Unique)?,
            DeclarationKind::Theorem(theorem) => {
                if self.0.scope.signature.get(own).is_none() {
                    return Ok(None);
                }
                let mut modes = vec![Mode::Input; theorem.implicit.len() + theorem.forall.len()];
                modes.extend(theorem.exists.iter().map(|_| Mode::Output));
                (
                    vec![Subject { family: own, span: theorem.name.span }],
                    Statement::Modes(vec![modes]),
                )
            }
            DeclarationKind::Worlds(worlds) => {
                (self.patterns(&worlds.patterns)?, Statement::Worlds(self.blocks(&worlds.blocks)?))
            }
            DeclarationKind::Terminates(claim) => self.termination(claim, Statement::Terminates)?,
            DeclarationKind::Total(claim) => self.termination(claim, Statement::Total)?,
            DeclarationKind::Prove(claim) | DeclarationKind::Establish(claim) => {
                self.termination(&claim.termination, Statement::Prove)?
            }
            DeclarationKind::Reduces(claim) => self.reduces(claim)?,
            DeclarationKind::Assert(patterns) => (self.patterns(patterns)?, Statement::Assert),
            DeclarationKind::Freeze(names) => (self.families(names.iter())?, Statement::Freeze),
            DeclarationKind::Thaw(names) => (self.families(names.iter())?, Statement::Thaw),
            DeclarationKind::Subord(pairs) => {
                let lowers = self.families(pairs.iter().map(|pair| &pair.0))?;
                let lowers = lowers.into_iter().map(|it| it.family).collect();
                (self.families(pairs.iter().map(|pair| &pair.1))?, Statement::Subord(lowers))
            }
            _ => return Ok(None),
        };
        Ok(Some(EntryKind::Claim(Box::new(Claim { span: self.0.span, subjects, statement }))))
    }

    /// The families that `names` stand for, through any definitions.
    fn families<'n>(&self, names: impl Iterator<Item = &'n Name>) -> Resolved<Vec<Subject>> {
        let scope = self.0.scope;
        let family = |&name: &Name| {
            Ok(Subject { family: scope.signature[scope.family(name)?].family, span: name.span })
        };
        names.map(family).collect()
    }

    fn blocks(&self, names: &[Name]) -> Resolved<Vec<ConstId>> {
        let scope = self.0.scope;
        let block = |&name: &Name| match scope.lookup(name.symbol) {
            Some(id) if scope.names[id].is_block => Ok(id),
            _ => self.fail(Fault::NotABlock { constant: scope.constant(name)?, span: name.span }),
        };
        names.iter().map(block).collect()
    }

    fn block<'t>(&self, block: &Block, id: ConstId, store: Arena<'t>) -> Resolved<EntryKind<'t>> {
        let telescope =
            self.0.closed_telescope(&[&block.some[..], &block.block].concat(), store)?;
        Ok(EntryKind::block(self.0.scope.signature, id, telescope, block.some.len()))
    }

    /// Checks that `family` has `found` explicit arguments.
    fn arity(&self, family: ConstId, found: usize, span: Span) -> Resolved<()> {
        let signature = self.0.scope.signature;
        let all = elfin_unify::PiDomains::new(signature, signature[family].classifier).count();
        let expected = all - signature[family].implicit as usize;
        if expected == found {
            Ok(())
        } else {
            self.fail(Fault::ArgumentCount { family, span, expected, found })
        }
    }
}
