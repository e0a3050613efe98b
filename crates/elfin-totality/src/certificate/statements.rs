//! What the directives claim, in the checker's terms.

use std::sync::Arc;

use elfin_certify::{Basis, Claim, Comparison, Group, Member, Relation, Role, Statement};
use elfin_kernel::ConstId;
use elfin_syntax::{self as syntax, Mode};

use crate::entry::{self, EntryKind};
use crate::numbers::EntryId;
use crate::order::{Argument, Order, Reduction};
use crate::tables::TableView;

/// Names a statement: a directive, and one of its subjects.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub(crate) entry_id: EntryId,
    pub(crate) family: ConstId,
    /// For a `%unique` that is wanted in wider worlds than its own: those.
    pub(crate) wider: Box<[ConstId]>,
}

impl Origin {
    pub(crate) fn new(entry_id: EntryId, family: ConstId) -> Self {
        Self { entry_id, family, wider: Box::default() }
    }
}

fn directive<'a>(view: TableView<'a>, origin: &Origin) -> Option<&'a entry::Claim> {
    match &view.tables.entries[origin.entry_id.index()].kind {
        EntryKind::Claim(claim) => Some(claim),
        _ => None,
    }
}

/// The places of the subjects that are proved together with that of `origin`: all those of a
/// `%total`, and those of another directive that are mutually subordinate.
fn together(
    claim: &entry::Claim,
    basis: &Basis<'_>,
    origin: &Origin,
) -> impl Iterator<Item = usize> {
    let is_total = matches!(claim.statement, entry::Statement::Total(_));
    let rank = basis.rank_of(origin.family);
    (0..claim.subjects.len())
        .filter(move |&it| is_total || basis.rank_of(claim.subjects[it].family) == rank)
}

/// The statements that are proved together with that of `origin`. `None` if one lacks its worlds.
pub fn group(view: TableView<'_>, basis: &Basis<'_>, origin: &Origin) -> Option<Group> {
    let claim = directive(view, origin)?;
    let member = |place| {
        let statement = subject(view, basis, origin, place)?;
        let measure = match &claim.statement {
            entry::Statement::Total(orders) => {
                let arguments = orders[place].arguments();
                let end = arguments.iter().map(|it| it.index).max().unwrap_or(0);
                let inputs: Vec<_> = statement.claim.inputs(0..end).collect();
                arguments.iter().map(|at| inputs.partition_point(|&it| it < at.index)).collect()
            }
            _ => [0].into(),
        };
        Some(Member { statement: Arc::new(statement), measure })
    };
    together(claim, basis, origin).map(member).collect::<Option<_>>().map(Group)
}

/// The statement that `origin` names.
pub fn statement(view: TableView<'_>, basis: &Basis<'_>, origin: &Origin) -> Option<Statement> {
    let subjects = &directive(view, origin)?.subjects;
    subject(view, basis, origin, subjects.iter().position(|it| it.family == origin.family)?)
}

/// The statement of the subject in `place`, in the directive of `origin`.
fn subject(
    view: TableView<'_>,
    basis: &Basis<'_>,
    origin: &Origin,
    place: usize,
) -> Option<Statement> {
    let (directive, view) = (directive(view, origin)?, view.tables.at(origin.entry_id));
    let family = directive.subjects[place].family;
    let own_worlds = |family| view.worlds(family).map(|blocks| blocks.iter().map(|it| it.id));
    let mut worlds: Vec<_> = own_worlds(family)?.collect();
    if !origin.wider.is_empty() {
        let members = together(directive, basis, origin).map(|it| directive.subjects[it].family);
        worlds.extend(members.filter_map(own_worlds).flatten().chain(origin.wider.iter().copied()));
        worlds.sort_unstable();
        worlds.dedup();
    }
    let roles = |modes: &[Mode], output| {
        let role = |&mode| match mode {
            Mode::Input => Role::Input,
            _ if mode == output => Role::Output,
            _ => Role::Other,
        };
        modes.iter().map(role).collect()
    };
    let claim = match &directive.statement {
        entry::Statement::Total(_) => Claim::Total(roles(view.modes(family)?.0, Mode::Output)),
        entry::Statement::Unique(modes) => Claim::Unique(roles(&modes[place], Mode::UniqueOutput)),
        entry::Statement::Reduces(reductions) => {
            let Reduction { output, relation, input } = &reductions[place];
            let alternatives = alternatives(output, *relation, input, &|left, relation, right| {
                let is_lower = relation == syntax::Relation::Less
                    && argument_rank(basis, family, left) == argument_rank(basis, family, right);
                let relation = match relation {
                    syntax::Relation::Equal => Relation::Equal,
                    _ if is_lower => Relation::Lower,
                    _ => Relation::NoHigher,
                };
                Comparison { left, relation, right }
            })?;
            Claim::Reduces(alternatives.into_iter().map(Vec::into_boxed_slice).collect())
        }
        _ => return None,
    };
    Some(Statement { family, worlds: worlds.into(), claim })
}

/// The rank of the type of an argument of `family`.
pub fn argument_rank(
    basis: &Basis<'_>,
    family: ConstId,
    position: usize,
) -> Option<elfin_certify::Rank> {
    basis.rank(basis.domains(basis.kind(family).ok()?).nth(position)?)
}

/// An order that would have more alternatives than this is given no statement.
const MAX_ALTERNATIVES: usize = 1 << 12;

/// The ways in which `left relation right` can hold, each a conjunction of comparisons of arguments.
fn alternatives(
    left: &Order<Argument>,
    relation: syntax::Relation,
    right: &Order<Argument>,
    compare: &impl Fn(usize, syntax::Relation, usize) -> Comparison,
) -> Option<Vec<Vec<Comparison>>> {
    if let (Order::Argument(left), Order::Argument(right)) = (left, right) {
        return Some(vec![vec![compare(left.index, relation, right.index)]]);
    }
    let mut all = Vec::new();
    for relations in left.alternatives(relation, syntax::Relation::LessOrEqual) {
        let mut conjunctions = vec![Vec::new()];
        for ((left, right), relation) in left.parts().iter().zip(right.parts()).zip(relations) {
            let parts = alternatives(left, relation, right, compare)?;
            if all.len() + conjunctions.len() * parts.len() > MAX_ALTERNATIVES {
                return None;
            }
            let extend = |before: &Vec<_>| {
                parts.iter().map(|it| [&before[..], it].concat()).collect::<Vec<_>>()
            };
            conjunctions = conjunctions.iter().flat_map(extend).collect();
        }
        all.append(&mut conjunctions);
    }
    Some(all)
}
