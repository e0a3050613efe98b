//! Writes the values of goals, and the premises that they need, into the author's clause.

use std::ops::Range;

use super::notation::{Detail, Writer};
use super::{read, with_own_fuel};
use crate::case::{Call, Case};
use crate::plan::Fill;
use crate::template::{Joint, Slot, Template};
use crate::terms::Variable;

/// The changes that give the goals of `template` their values in `case`, if any way passes.
pub fn fill<'a>(case: &Case<'a>, template: &Template<'a>, calls: &[Call<'a>]) -> Option<Fill> {
    let (mut names, mut slots) = (template.names.clone(), Vec::new());
    for slot in &template.slots {
        // A variable that the author has named is best left as it is, for a new premise to bind.
        match slot.name.clone().zip(output_in(case, slot, &names)) {
            Some((name, output)) => names.push((output, name)),
            None => slots.push(slot),
        }
    }
    let write = |writer: &mut Writer<'_, 'a>| {
        let values = slots.iter().map(|it| writer.value(it.hole, &it.scope));
        Some((values.collect::<Option<Vec<_>>>()?, writer.premises()?))
    };
    let edits = Detail::EACH.into_iter().find_map(|detail| {
        let (values, premises) = Writer::twice(case, calls, (detail, &names), write)?;
        let places = slots.iter().zip(values).flat_map(|(slot, value)| {
            slot.places.iter().map(move |it| (it.clone(), value.clone()))
        });
        let replaced: Vec<_> = places.collect();
        let with_premises = |joint| [&replaced[..], &[insertion(joint, &premises)]].concat();
        let mut choices = match premises.is_empty() {
            true => vec![replaced.clone()],
            false => template.joints.iter().map(with_premises).collect(),
        };
        choices.iter_mut().for_each(|it| it.sort_by_key(|it| (it.0.start, it.0.end)));
        choices.into_iter().find(|it| passes(case, template, it))
    })?;
    (!edits.is_empty()).then_some(Fill { clause: template.position, edits })
}

/// The variable that is the value of a slot, if it has no name yet and so comes from a new call.
fn output_in(case: &Case<'_>, slot: &Slot, names: &[(Variable, String)]) -> Option<Variable> {
    let (term, _) = case.typed(Variable::Hole(slot.hole))?;
    let variable = Variable::at_head(case.solver.normalize(term.into()))?;
    let is_output = variable
        .hole()
        .is_none_or(|it| case.origins.get(it.0 as usize).is_some_and(|it| it.call.is_some()));
    (is_output && names.iter().all(|it| it.0 != variable)).then_some(variable)
}

fn insertion(joint: &Joint, premises: &[String]) -> (Range<usize>, String) {
    let mut texts: Vec<_> =
        premises.iter().map(|it| format!("{}{it}{}", joint.before, joint.after)).collect();
    if joint.is_reversed {
        texts.reverse();
    }
    (joint.offset..joint.offset, texts.concat())
}

/// Whether the edited clause still matches the same inputs, and passes if it has no goal left.
fn passes(case: &Case<'_>, template: &Template<'_>, edits: &[(Range<usize>, String)]) -> bool {
    let mut text = template.text.to_owned();
    edits.iter().rev().for_each(|(bytes, new)| text.replace_range(bytes.clone(), new));
    let check = |case: &Case<'_>| {
        let classifier = read(case, text[template.start..].strip_suffix('.')?)?.classifier;
        let (family, inquiry) = (case.goal.family, case.inquiry);
        let passes = case.solver.signature.target_family(classifier) == Some(family)
            && inquiry.is_covered(&case.open_goal(), &[classifier])
            && (!template.is_last || inquiry.would_pass(family, case.theorem.group, classifier));
        passes.then_some(())
    };
    with_own_fuel(case, check).is_some()
}
