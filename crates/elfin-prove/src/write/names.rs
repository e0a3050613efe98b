//! Names for the variables of a new clause.
//!
//! A whole input is called as in the `%mode`, and any other variable after its rule or its family.
//! What a call makes of `D1` is `D1'`, if it is of the same family or comes by induction
//! and would be a `D` too.

use elfin_explain::CaseNames;
use elfin_kernel::Binder;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::case::{Call, Case};
use crate::terms::{Reach, Variable, is_judgement, variables};

/// A name for each of `all`, which are in the order of the text. Those of `fixed` stay.
pub fn choose<'a>(
    case: &Case<'a>,
    calls: &[Call<'a>],
    all: &[Variable],
    fixed: &[(Variable, String)],
) -> FxHashMap<Variable, String> {
    let scope = case.theorem.scope;
    let wishes = CaseNames::new(
        case.theorem.source,
        case.theorem.source.scope_at(case.theorem.claim),
        case.goal.family,
    );
    let mut names: FxHashMap<_, _> = fixed.iter().cloned().collect();
    let mut primed =
        primed(case, &wishes, calls, &[all, &Vec::from_iter(names.keys().copied())].concat());
    primed.retain(|it| !names.contains_key(&it.0));
    let plain =
        all.iter().filter(|it| primed.iter().all(|pair| pair.0 != **it) && !names.contains_key(it));
    let stems: Vec<_> = plain.map(|&it| (it, stem(case, &wishes, it))).collect();
    let words = case.template.iter().flat_map(|it| &it.words);
    let mut taken: FxHashSet<_> = words.map(|&it| it.to_owned()).collect();
    let mut take = |name: &String| {
        let is_constant = scope.interner.get(name).and_then(|it| scope.lookup(it)).is_some();
        !is_constant && taken.insert(name.clone())
    };
    let is_alone = |stem: &String| stems.iter().filter(|it| it.1 == *stem).count() == 1;
    for (variable, stem) in
        stems.iter().filter(|it| is_alone(&it.1)).chain(stems.iter().filter(|it| !is_alone(&it.1)))
    {
        let root = stem.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'');
        let numbered = (1_u32..).map(|it| format!("{root}{it}"));
        let mut choices = is_alone(stem).then(|| stem.clone()).into_iter().chain(numbered);
        names.extend(choices.find(&mut take).map(|it| (*variable, it)));
    }
    for (output, input) in primed {
        let first = format!("{}'", names.get(&input).map_or("D", String::as_str));
        let mut choices = std::iter::successors(Some(first), |it| Some(format!("{it}'")));
        names.extend(choices.find(&mut take).map(|it| (output, it)));
    }
    names
}

/// The name that a variable would have if it were the only one.
fn stem(case: &Case<'_>, wishes: &CaseNames<'_>, variable: Variable) -> String {
    let (scope, solver, goal) = (case.theorem.scope, &case.solver, case.goal);
    let implicit = scope.signature[goal.family].implicit as usize;
    let is_it = |&at: &usize| Variable::at_head(solver.normalize(goal.args[at])) == Some(variable);
    let as_argument =
        (implicit..goal.args.len()).find(is_it).and_then(|it| wishes.argument(it - implicit));
    // A `%mode` of `+X1 +X2` tells less than the family does.
    let as_argument =
        as_argument.filter(|it| it.trim_end_matches(|it: char| it.is_ascii_digit()) != "X");
    let binder = match variable {
        Variable::Hole(hole) => solver.hole_binder(hole),
        Variable::Free(free) => solver.free(free).binder,
        Variable::Parameter(..) => Binder::ANONYMOUS,
    };
    let own =
        scope.binder_name(binder).filter(|it| it.starts_with(|it: char| it.is_ascii_uppercase()));
    let family = case.typed(variable).and_then(|it| scope.signature.target_family(it.1));
    as_argument.or(own).map_or_else(|| wishes.of_family(family), String::from)
}

/// For each call with one derivation among its outputs: that, and the input that it is named after.
fn primed<'a>(
    case: &Case<'a>,
    wishes: &CaseNames<'_>,
    calls: &[Call<'a>],
    all: &[Variable],
) -> Vec<(Variable, Variable)> {
    let (solver, signature) = (&case.solver, case.solver.signature);
    let family = |variable| signature.target_family(case.typed(variable)?.1);
    let is_derivation = |variable: &Variable| {
        all.contains(variable) && family(*variable).is_some_and(|it| is_judgement(signature, it))
    };
    let pair = |call: &Call<'a>| {
        let outputs = variables(solver, call.side(solver, false), Reach::Written);
        let [output] = outputs.into_iter().filter(is_derivation).collect::<Vec<_>>()[..] else {
            return None;
        };
        let inputs = call.side(solver, true).filter_map(Variable::at_head).filter(is_derivation);
        let alike: Vec<_> = inputs.clone().filter(|&it| family(it) == family(output)).collect();
        match (&alike[..], &call.lemma.induction) {
            ([only], _) | ([only, ..], Some(_)) => Some((output, *only)),
            (_, induction) => {
                let is_namesake = |&it: &Variable| {
                    wishes.of_family(family(it)) == wishes.of_family(family(output))
                };
                induction.as_ref().and(inputs.filter(is_namesake).last()).map(|it| (output, it))
            }
        }
    };
    calls.iter().filter_map(pair).collect()
}
