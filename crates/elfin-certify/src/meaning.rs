//! What a statement means: the terms that it is given, and what it concludes of them.
//!
//! A goal and a call both read it here, so a lemma is used for just what it was proved for.

use elfin_kernel::{Arena, Closure, ConstId, Head, Spine, Term, View};

use crate::refusal::{Refusal, Verdict, require};
use crate::{ABSENT, Basis, Claim, Comparison, Context, Relation, Role, Statement};

/// One of the terms that a statement is given, and its type.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Given<'a> {
    pub term: Closure<'a>,
    pub classifier: Closure<'a>,
}

impl<'a> Given<'a> {
    /// What makes two terms the same: first their types are, and then they are.
    pub(crate) fn equations(self, other: Self) -> [(Closure<'a>, Closure<'a>); 2] {
        [(self.classifier, other.classifier), (self.term, other.term)]
    }
}

/// `left relation right`, as a statement claims it of some given derivations.
pub(crate) type Fact<'a> = (Given<'a>, Relation, Given<'a>);

impl<'a> Context<'a> {
    /// `⊢ statement`: it is about a family of plain LF, and each of its parts fits the kind.
    pub(crate) fn check_statement(&self, statement: &Statement) -> Verdict {
        let kind = self.basis.kind(statement.family)?;
        require(!self.basis.involves_domain(statement.family), Refusal::Domain)?;
        statement.worlds.iter().try_for_each(|&id| self.basis.block(id).map(drop))?;
        let domains = self.open(kind.into()).domains;
        let fits = |it: &Comparison| it.left.max(it.right) < domains.len();
        let is_well_formed = match &statement.claim {
            Claim::Reduces(alternatives) => alternatives.iter().flatten().all(fits),
            Claim::Total(roles) | Claim::Unique(roles) => {
                let inputs: Vec<_> = roles.iter().map(|&role| role == Role::Input).collect();
                let mut mentioned = inputs.clone();
                roles.len() == domains.len() && {
                    self.mention_in_types(domains, &mut mentioned);
                    mentioned == inputs
                }
            }
        };
        require(is_well_formed, Refusal::Statement)
    }

    /// Applies the kind of `family` to arguments that `choose` makes from their positions and
    /// types. Returns them, with those types.
    pub(crate) fn arguments(
        basis: &Basis<'a>,
        arena: Arena<'a>,
        family: ConstId,
        mut choose: impl FnMut(usize, Closure<'a>) -> Verdict<Closure<'a>>,
    ) -> Verdict<&'a [Given<'a>]> {
        let mut rest = Closure::from(basis.kind(family)?);
        let arguments =
            arena.0.alloc_slice_try_fill_with(basis.domains(rest.term).count(), |at| {
                let View::Pi(_, classifier, body) = rest.view() else {
                    return Err(Refusal::Statement);
                };
                let term = choose(at, classifier)?;
                rest = body.instantiate(arena, term);
                Ok(Given { term, classifier })
            })?;
        Ok(arguments)
    }

    /// The most general terms that `statement` may be given: its inputs, or its derivations.
    pub(crate) fn any_given(&mut self, statement: &Statement) -> Verdict<Vec<Given<'a>>> {
        let (basis, arena, Statement { family, claim, .. }) = (self.basis, self.arena, statement);
        let inputs = Self::arguments(basis, arena, *family, |position, classifier| {
            Ok(if claim.is_input(position) { self.fresh_term(classifier) } else { ABSENT }.into())
        })?;
        let mut derivation = |_| {
            let arguments = Self::arguments(basis, arena, *family, |position, classifier| {
                let input = inputs[position].term;
                Ok(if claim.is_input(position) {
                    input
                } else {
                    self.fresh_term(classifier).into()
                })
            })?;
            let classifier = self.atom(*family, arguments.iter().map(|it| it.term.term)).into();
            Ok(Given { term: self.fresh_term(classifier).into(), classifier })
        };
        match claim.derivations() {
            0 => Ok(claim.inputs(inputs.iter().copied()).collect()),
            count => (0..count).map(&mut derivation).collect(),
        }
    }

    /// `family arguments`
    pub(crate) fn atom(
        &self,
        family: ConstId,
        arguments: impl ExactSizeIterator<Item = Term<'a>>,
    ) -> Term<'a> {
        self.arena.root(Head::Const(family), self.arena.0.alloc_slice_fill_iter(arguments))
    }

    /// `M⃗`, if `classifier` is `family M⃗`.
    pub(crate) fn indices(&self, classifier: Closure<'a>, family: ConstId) -> Verdict<Spine<'a>> {
        match self.expose(classifier).view() {
            View::Root(Head::Const(found), indices) if found == family => Ok(indices),
            _ => Err(Refusal::Malformed),
        }
    }

    /// `M⃗`, each with its type, if `classifier` is `family M⃗`.
    pub(crate) fn typed_indices(
        &self,
        classifier: Closure<'a>,
        family: ConstId,
    ) -> Verdict<Vec<Given<'a>>> {
        let indices = self.indices(classifier, family)?;
        let domains = self.apply(self.basis.kind(family)?.into(), indices).domains;
        Ok(indices
            .iter()
            .zip(domains)
            .map(|(term, &classifier)| Given { term, classifier })
            .collect())
    }

    /// What a `%unique` or a `%reduces` claims of the `given` derivations: all the facts of one of
    /// the lists. For `%unique`, they must have the same inputs.
    pub(crate) fn conclusion(
        &self,
        statement: &Statement,
        given: &[Given<'a>],
    ) -> Verdict<Vec<Vec<Fact<'a>>>> {
        let indices = |it: Given<'a>| self.typed_indices(it.classifier, statement.family);
        match (&statement.claim, given) {
            (Claim::Reduces(alternatives), &[derivation]) => {
                let indices = indices(derivation)?;
                let index = |position| indices.get(position).copied().ok_or(Refusal::Statement);
                let fact = |it: &Comparison| Ok((index(it.left)?, it.relation, index(it.right)?));
                alternatives.iter().map(|all| all.iter().map(fact).collect()).collect()
            }
            (Claim::Unique(roles), &[first, second]) => {
                let mut facts = Vec::new();
                for ((left, right), role) in
                    indices(first)?.into_iter().zip(indices(second)?).zip(roles)
                {
                    match role {
                        Role::Input => {
                            let is_same = self.conversion().equal(left.term, right.term);
                            require(is_same, Refusal::OtherInputs)?;
                        }
                        Role::Output => facts.push((left, Relation::Equal, right)),
                        Role::Other => {}
                    }
                }
                Ok(vec![facts])
            }
            _ => Err(Refusal::Malformed),
        }
    }
}
