//! The text of a clause or a statement, as an author would write it.
//!
//! Everything is written twice. The first time counts the occurrences of each variable, so that the
//! second can name those that occur again, and put `_` for the others.

mod phrase;
mod term;

use elfin_kernel::{Binder, Closure, ConstId, Head, Hole, Param, Term, View};
use elfin_totality::declaration;
use elfin_unify::{Depth, Solver};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::names;
use crate::case::{Call, Case};
use crate::terms::{Reach, Variable, Variables, variables};
use phrase::{Phrase, Tightness};

/// How much is written out. Each has all that those before it have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// An argument that types determine is `_`, if it has a variable that no pattern shows.
    Plain,
    /// Every explicit argument.
    Full,
    /// The types of the assumptions of a premise, and of each derivation that takes arguments.
    Functions,
    /// The type of each argument of the head and of the premises.
    Arguments,
    /// The type of each derivation.
    Everything,
}

impl Detail {
    pub const EACH: [Self; 5] =
        [Self::Plain, Self::Full, Self::Functions, Self::Arguments, Self::Everything];
}

/// Whether the outputs of the head are known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    Written,
    Omitted,
    /// The input at this position is omitted too.
    OmittedWith(usize),
}

/// A bound variable that is in scope.
struct Bound {
    parameter: Param,
    name: String,
    is_used: bool,
}

/// Writes the terms of one case.
pub struct Writer<'w, 'a> {
    case: &'w Case<'a>,
    calls: &'w [Call<'a>],
    solver: Solver<'a>,
    detail: Detail,
    /// The variables that the inputs of the head and the outputs of the premises show.
    shown: Variables,
    /// How often each variable has been written. One that must have a name counts double.
    counts: IndexMap<Variable, u32, FxBuildHasher>,
    names: FxHashMap<Variable, String>,
    bound: Vec<Bound>,
    is_in_type: bool,
}

impl<'w, 'a> Writer<'w, 'a> {
    /// What `write` gives the second time, with the names of `fixed` kept. `None` if a constant has no name, or a term is too long.
    pub fn twice<T>(
        case: &'w Case<'a>,
        calls: &'w [Call<'a>],
        (detail, fixed): (Detail, &[(Variable, String)]),
        write: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let solver = case.solver.fork(case.solver.arena, case.solver.fuel);
        let implicit = |family: ConstId| solver.signature[family].implicit as usize;
        let goal = case.goal;
        let inputs =
            goal.matched.iter().filter(|&&at| at >= implicit(goal.family)).map(|&at| goal.args[at]);
        let outputs = calls.iter().flat_map(|call| {
            let written =
                call.args.iter().zip(&call.lemma.arguments).skip(implicit(call.lemma.family));
            written.filter(|it| !it.1.is_input).map(|it| Closure::from(*it.0))
        });
        let mut shown = variables(
            &solver,
            inputs.chain(outputs).map(|it| solver.normalize(it)),
            Reach::Written,
        );
        if case.template.is_some() {
            shown.retain(|it| it.hole().is_none_or(|it| case.origin(it).call.is_some()));
        }
        shown.extend(fixed.iter().map(|it| it.0));
        let (counts, names, bound) = Default::default();
        let mut writer =
            Self { case, calls, solver, detail, shown, counts, names, bound, is_in_type: false };
        write(&mut writer)?;
        let repeated: Vec<_> =
            writer.counts.drain(..).filter(|it| it.1 > 1).map(|it| it.0).collect();
        writer.names = names::choose(case, calls, &repeated, fixed);
        write(&mut writer)
    }

    /// The head of the case, and each call as a premise.
    pub fn clause(&mut self, outputs: Outputs) -> Option<(String, Vec<String>)> {
        let goal = self.case.goal;
        let is_omitted = |at| {
            outputs != Outputs::Written && !goal.is_given(at) || outputs == Outputs::OmittedWith(at)
        };
        let head = self.atom(goal.family, goal.args, &|at| goal.is_given(at), &is_omitted)?;
        Some((head.0, self.premises()?))
    }

    /// The head of the case, with a quantifier for each variable but those of `bound`.
    pub fn closed_head(&mut self, bound: &[(Variable, String)]) -> Option<String> {
        let args = self.case.goal.args.iter().map(|&it| self.solver.normalize(it));
        let mut quantifiers = String::new();
        for variable in variables(&self.solver, args, Reach::All) {
            self.counts.insert(variable, 2);
            if bound.iter().all(|it| it.0 != variable) {
                let classifier = self.classifier(self.case.typed(variable)?.1.into())?.0;
                quantifiers += &format!("{{{}:{classifier}}} ", self.name(variable));
            }
        }
        Some(quantifiers + &self.clause(Outputs::Written)?.0)
    }

    /// Each call, as it can follow a `<-`.
    pub fn premises(&mut self) -> Option<Vec<String>> {
        let calls = self.calls.iter();
        calls.map(|&it| Some(self.premise(it, it.context)?.at(Tightness::Operation))).collect()
    }

    /// The value of a hole as an argument, under binders for the first of its own arguments.
    pub fn value(&mut self, hole: Hole, scope: &[Binder]) -> Option<String> {
        let (term, classifier) = self.case.typed(Variable::Hole(hole))?;
        let (arena, mut classifier, mut own) =
            (self.solver.arena, Closure::from(classifier), Vec::new());
        for &binder in scope {
            let View::Pi(_, domain, rest) = self.solver.expose(classifier).view() else {
                return None;
            };
            let variable = self.solver.fresh_param(binder, Some(domain));
            let parameter = self.solver.as_param(variable.into(), Depth::ZERO)?;
            own.push(variable);
            let name = self.case.theorem.scope.binder_name(binder).unwrap_or("_").into();
            self.bound.push(Bound { parameter, name, is_used: false });
            classifier = rest.instantiate(arena, variable.into());
        }
        let term = Closure::from(term).apply(arena, arena.copy(&own).into());
        let phrase = self.term(term, classifier, self.detail == Detail::Arguments);
        self.bound.clear();
        Some(phrase?.at(Tightness::Atom))
    }

    /// A kind with an argument for each variable, and a name for each.
    pub fn kind(&mut self, arguments: &[(bool, Variable)]) -> Option<(String, Vec<String>)> {
        let types: Option<Vec<_>> =
            arguments.iter().map(|it| Some(self.case.typed(it.1)?.1)).collect();
        let mentioned = variables(&self.solver, types.clone()?, Reach::All);
        self.counts.extend(mentioned.iter().map(|&it| (it, 2)));
        let (mut kind, mut names) = (String::new(), Vec::new());
        for (&(_, variable), classifier) in arguments.iter().zip(types?) {
            self.counts.insert(variable, 2);
            let (name, classifier) = (self.name(variable), self.classifier(classifier.into())?);
            kind += &match mentioned.contains(&variable) {
                true => format!("{{{name}:{}}} ", classifier.0),
                false => format!("{} -> ", classifier.at(Tightness::Operation)),
            };
            names.push(name);
        }
        Some((kind + "type", names))
    }

    fn premise(&mut self, call: Call<'a>, context: &'a [Term<'a>]) -> Option<Phrase> {
        let Some((&first, others)) = context.split_first() else {
            let args: Vec<_> = call.args.iter().map(|&it| it.into()).collect();
            return self.atom(
                call.lemma.family,
                &args,
                &|at| !call.lemma.arguments[at].is_input,
                &|_| false,
            );
        };
        let (binder, domain) = declaration(&self.solver, first);
        let rest = self.solver.arena.root(Head::Const(call.lemma.family), call.args);
        let types = others.iter().map(|&it| declaration(&self.solver, it).1);
        let mut later = types.chain([rest.into()]);
        let is_needed = later.any(|it| self.solver.close_over(it, &context[..1]).loose() > 0);
        let typed = self.detail >= Detail::Functions;
        self.quantified((first, binder, domain), (is_needed, typed), |it| it.premise(call, others))
    }

    /// `a M⃗`, as the head or as a premise. A pattern is always written in full.
    fn atom(
        &mut self,
        family: ConstId,
        args: &[Closure<'a>],
        is_pattern: &dyn Fn(usize) -> bool,
        is_omitted: &dyn Fn(usize) -> bool,
    ) -> Option<Phrase> {
        let constant = self.solver.signature[family];
        let types = self.argument_types(constant.classifier.into(), args.iter().copied());
        let is_typed = self.detail == Detail::Arguments;
        let write = |(at, (binder, classifier))| match is_omitted(at) {
            // Its type may be all that shows an implicit input.
            true if self.detail == Detail::Everything => self.typed(Phrase::blank(), classifier),
            true => Some(Phrase::blank()),
            false if !is_pattern(at) && self.is_inferred(binder, args[at]) => Some(Phrase::blank()),
            false => self.term(args[at], classifier, is_typed),
        };
        let explicit = types.into_iter().enumerate().skip(constant.implicit as usize);
        let written = explicit.map(write).collect::<Option<_>>()?;
        self.constant(family, written)
    }
}
