//! Writes the `%worlds` and the `%total` that a family with modes lacks.

use elfin_kernel::ConstId;
use elfin_totality::Proposal;
use elfin_unify::PiDomains;

use super::{Action, Proof};

/// The action that claims the family total, if there are worlds and an order that pass.
pub fn claim(proof: Proof<'_>) -> Option<Action> {
    let proposal = proof.tables.propose(proof.family, proof.limits())?;
    let Proposal { after, families, without_worlds, blocks, .. } = &proposal;
    let scope = proof.file.database.scope(after.next());
    let is_visible =
        |&id: &ConstId| scope.names[id].symbol.and_then(|it| scope.lookup(it)) == Some(id);
    families.iter().chain(blocks).all(is_visible).then_some(())?;

    // A pattern has a name for each argument that is `named`, and `_` for the others.
    let patterns = |families: &[ConstId], named: &[(ConstId, usize, String)]| {
        let pattern = |&family: &ConstId| {
            let constant = &scope.signature[family];
            let arity = PiDomains::new(scope.signature, constant.classifier).count();
            let mut words = vec![scope.name(family)];
            words.extend((constant.implicit as usize..arity).map(|index| {
                named.iter().find(|it| (it.0, it.1) == (family, index)).map_or("_", |it| &it.2)
            }));
            format!("({})", words.join(" "))
        };
        families.iter().map(pattern).collect::<Vec<_>>().join(" ")
    };
    let named = order_variables(proof, &proposal);
    let part = |part: &[(ConstId, usize, String)]| {
        grouped(part.iter().map(|it| it.2.clone()).collect(), '(', ')')
    };
    let order = grouped(named.chunks(families.len()).map(part).collect(), '{', '}');
    let mut lines = vec![format!("%total {order} {}.", patterns(families, &named))];
    let mut title = "Insert `%total`";
    if !without_worlds.is_empty() {
        let blocks: Vec<_> = blocks.iter().map(|&it| scope.name(it)).collect();
        let worlds = format!("%worlds ({}) {}.", blocks.join(" | "), patterns(without_worlds, &[]));
        lines.insert(0, worlds);
        title = "Insert `%worlds` and `%total`";
    }
    Some(proof.insert_after(proof.span(*after)?, !without_worlds.is_empty(), title.into(), &lines))
}

/// Each argument of the order, part by part, with its family and a name of its own.
fn order_variables(proof: Proof<'_>, proposal: &Proposal) -> Vec<(ConstId, usize, String)> {
    let mut named: Vec<(ConstId, usize, String)> = Vec::new();
    for (&index, &family) in proposal.order.iter().flat_map(|it| it.iter().zip(&proposal.families))
    {
        let mut name = proof.argument_name(family, index).unwrap_or_else(|| "X".into());
        while named.iter().any(|it| it.2 == name) {
            name.push('\'');
        }
        named.push((family, index, name));
    }
    named
}

/// The words between brackets, unless there is just one.
fn grouped(words: Vec<String>, open: char, close: char) -> String {
    match &words[..] {
        [word] => word.clone(),
        _ => format!("{open}{}{close}", words.join(" ")),
    }
}
