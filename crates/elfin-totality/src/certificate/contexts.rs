//! The evidence for worlds: which instances of a callee's blocks some declarations are.

use bumpalo::collections::Vec as BumpVec;
use elfin_certify::{ABSENT, Block, Context, Instantiation, Statement, Subsumption};
use elfin_kernel::{Closure, Term};

use super::matching::Values;

/// A declaration that the callee can see: its level, and its type under the locals before it.
type Declaration<'a> = (usize, Closure<'a>);

/// How `types` are a sequence of instances of the blocks of `callee`. Each has those before it as
/// its loose indices, and is a declaration only if `is_declared` says so of its level.
pub fn instances<'a>(
    context: &Context<'a>,
    callee: &Statement,
    types: &[Term<'a>],
    is_declared: impl Fn(usize) -> bool,
) -> Option<&'a [Instantiation<'a>]> {
    let is_seen =
        |&it: &usize| is_declared(it) && context.basis.is_relevant(types[it], callee.family);
    let seen = (0..types.len()).filter(is_seen);
    let bump = context.arena.0;
    let mut declarations = BumpVec::with_capacity_in(types.len(), bump);
    declarations.extend(seen.map(|it| (it, types[it].under(context.locals(it)))));
    if declarations.is_empty() {
        return Some(&[]);
    }
    // For each number of declarations, a last instance that they can end with, and where it starts.
    let ends = bump.alloc_slice_fill_copy(declarations.len() + 1, None);
    let mut starts = BumpVec::with_capacity_in(ends.len(), bump);
    starts.push(0);
    while let Some(start) = starts.pop().filter(|_| ends[declarations.len()].is_none()) {
        for block in callee.worlds.iter().filter_map(|&id| context.basis.block(id).ok()) {
            if let Some((instance, count)) =
                instance(context, callee, block, &declarations[start..])
                && ends[start + count].is_none()
            {
                ends[start + count] = Some((instance, start));
                starts.push(start + count);
                if start + count == declarations.len() {
                    break;
                }
            }
        }
    }
    if is_off!(Caution) && ends[declarations.len()].is_none() {
        return Some(&[]);
    }
    let last = ends[declarations.len()]?;
    let backwards = std::iter::successors(Some(last), |it| ends[it.1]).map(|it| it.0);
    let mut found = BumpVec::from_iter_in(backwards, bump);
    found.reverse();
    Some(found.into_bump_slice())
}

/// An instance of `block` at the front of `declarations`, and how many of those it takes.
fn instance<'a>(
    context: &Context<'a>,
    callee: &Statement,
    block: &Block<'a>,
    declarations: &[Declaration<'a>],
) -> Option<(Instantiation<'a>, usize)> {
    let (arena, signature) = (context.arena, context.signature());
    let parameters = || context.basis.parameters(block, callee.family);
    let mut count = 0;
    for (_, family) in parameters() {
        count +=
            (signature.target_family(declarations.get(count)?.1.term)? == family).then_some(1)?;
    }
    let depth = declarations[count.checked_sub(1)?].0;
    // The type of each parameter under the values so far, and the type that is declared.
    let pairs = |values: &Values<'a>| {
        let (mut env, mut pairs) =
            (values.env(context, block.some), BumpVec::with_capacity_in(count, arena.0));
        let mut needed = parameters().peekable();
        for position in block.some..block.types().len() {
            let mut parameter = ABSENT;
            if needed.next_if(|it| it.0 == position).is_some() {
                let (level, declared) = declarations[pairs.len()];
                pairs.push((block.types()[position].under(env), declared));
                parameter = context.local(level);
            }
            env = env.push(arena, parameter.into());
        }
        pairs.into_iter()
    };
    let mut values = Values::unknown(arena, block.some, declarations[0].0);
    values.read(context, depth, None, pairs);
    let mut conversion = context.conversion();
    pairs(&values)
        .all(|(wanted, declared)| conversion.equal(wanted, declared) || is_off!(Caution))
        .then_some(())?;
    let needed = context.needed(block, callee.family);
    let values = values.terms.iter().zip(needed).filter(|it| it.1).map(|it| *it.0);
    let values = BumpVec::from_iter_in(values, arena.0).into_bump_slice();
    Some((Instantiation { block: block.id, values }, count))
}

/// How each block of the worlds of `caller` is a sequence of those of `callee`.
pub fn subsumption<'a>(
    context: &Context<'a>,
    caller: &Statement,
    callee: &Statement,
) -> Option<&'a [Subsumption<'a>]> {
    let mut found = BumpVec::new_in(context.arena.0);
    for &id in &caller.worlds {
        let block = context.basis.block(id).ok()?;
        if !context.needs_no_evidence(block, caller, callee) {
            let is_declared = |it| {
                it >= block.some && context.basis.is_relevant(block.types()[it], caller.family)
            };
            let instances = instances(context, callee, block.types(), is_declared)?;
            found.push(Subsumption { block: id, instances });
        }
    }
    Some(found.into_bump_slice())
}
