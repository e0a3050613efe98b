//! The text of a clause or a statement, as an author would write it.
//!
//! Everything is written twice. The first time counts the occurrences of each variable, so that the
//! second can name those that occur again, and put `_` for the others.

use elfin_elab::{Printer, Style};
use elfin_kernel::{Binder, Closure, ConstId, Head, Hole, Param, Shape, Spine, Term, View};
use elfin_syntax::Fixity;
use elfin_totality::{BlockParameter, declaration};
use elfin_unify::{Depth, Solver};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::names;
use crate::case::{Call, Case};
use crate::terms::{Reach, Variable, Variables, is_judgement, variables};

/// The most bytes in one term.
const LONGEST: usize = 20_000;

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
}

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    /// It starts with a binder, or has an arrow.
    Binder,
    Operation,
    Application,
    Atom,
}

struct Phrase(String, Tightness);

impl Phrase {
    fn blank() -> Self {
        Self("_".into(), Tightness::Atom)
    }

    /// The text, in parentheses unless it binds at least as tightly as `needed`.
    fn at(self, needed: Tightness) -> String {
        if self.1 >= needed { self.0 } else { format!("({})", self.0) }
    }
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
        let is_omitted = |at| outputs == Outputs::Omitted && !goal.is_given(at);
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
        let mut written = Vec::new();
        for (at, (binder, classifier)) in
            types.into_iter().enumerate().skip(constant.implicit as usize)
        {
            written.push(
                match is_omitted(at) || !is_pattern(at) && self.is_inferred(binder, args[at]) {
                    true => Phrase::blank(),
                    false => self.term(args[at], classifier, self.detail == Detail::Arguments)?,
                },
            );
        }
        self.constant(family, written)
    }

    /// Whether an argument is left to reconstruction.
    fn is_inferred(&self, binder: Binder, arg: Closure<'a>) -> bool {
        self.detail == Detail::Plain && binder.is_dependent() && {
            let own = variables(&self.solver, [self.solver.normalize(arg)], Reach::Written);
            !own.is_subset(&self.shown)
        }
    }

    fn argument_types(
        &self,
        mut classifier: Closure<'a>,
        args: impl Iterator<Item = Closure<'a>>,
    ) -> Vec<(Binder, Closure<'a>)> {
        let next = |arg| {
            let View::Pi(binder, domain, rest) = self.solver.expose(classifier).view() else {
                return None;
            };
            classifier = rest.instantiate(self.solver.arena, arg);
            Some((binder, domain))
        };
        args.map_while(next).collect()
    }

    /// A term of a known type, which it shows if it is a derivation and `is_typed`.
    fn term(
        &mut self,
        term: Closure<'a>,
        classifier: Closure<'a>,
        is_typed: bool,
    ) -> Option<Phrase> {
        let phrase = self.abstraction(term, classifier)?;
        let is_typed = is_typed || self.detail == Detail::Everything;
        if is_typed { self.typed(phrase, classifier) } else { Some(phrase) }
    }

    fn typed(&mut self, phrase: Phrase, classifier: Closure<'a>) -> Option<Phrase> {
        let family = self.solver.signature.target_family(classifier.term)?;
        if self.is_in_type && self.detail < Detail::Everything
            || !is_judgement(self.solver.signature, family)
        {
            return Some(phrase);
        }
        let (text, classifier) = (phrase.at(Tightness::Operation), self.classifier(classifier)?.0);
        Some(Phrase(format!("({text} : {classifier})"), Tightness::Atom))
    }

    /// `[x⃗] h M⃗`, or just `h M⃗` less its last arguments where that is the same up to η.
    fn abstraction(&mut self, term: Closure<'a>, mut classifier: Closure<'a>) -> Option<Phrase> {
        let (arena, outside, mut own) = (self.solver.arena, self.bound.len(), Vec::new());
        while let View::Pi(binder, domain, rest) = self.solver.expose(classifier).view() {
            let parameter = self.solver.fresh_param(binder, Some(domain));
            self.bind(parameter, binder, domain);
            own.push(parameter);
            classifier = rest.instantiate(arena, parameter.into());
        }
        let own = arena.copy(&own);
        let normal = self.solver.normalize(term.apply(arena, own.into()));
        let Shape::Root(head, args) = normal.shape() else { return None };
        let (first, last) = args.split_at(args.len().saturating_sub(own.len()));
        let is_own = |(&arg, &it): (&Term<'a>, &Term<'a>)| {
            self.solver
                .as_param(arg.into(), Depth::ZERO)
                .is_some_and(|arg| arena.leaf(Head::Param(arg)).shape() == it.shape())
        };
        let is_operator =
            matches!(head, Head::Const(id) if self.fixity(id) != Some(Fixity::Nonfix));
        let contracts = last.len() == own.len()
            && last.iter().zip(own).all(is_own)
            && !is_operator
            && self.solver.close_over(arena.root(head, first).into(), own).loose() == 0;
        if contracts {
            self.bound.truncate(outside);
            return self.application(head, first);
        }
        let body = self.application(head, args)?;
        let binders = self.bound.drain(outside..);
        let binders: String =
            binders.map(|it| format!("[{}] ", if it.is_used { &it.name } else { "_" })).collect();
        Some(if own.is_empty() { body } else { Phrase(binders + &body.0, Tightness::Binder) })
    }

    /// `h M⃗`, for arguments in normal form.
    fn application(&mut self, head: Head, args: &'a [Term<'a>]) -> Option<Phrase> {
        let signature = self.solver.signature;
        let variable = Variable::at_head(self.solver.arena.root(head, args));
        let (classifier, args) = match (head, variable) {
            _ if !self.solver.fuel.tick() => return None,
            (Head::Const(id), _) => (signature[id].classifier.into(), args),
            (Head::Param(param), _) => (self.solver.param(param).classifier?, args),
            (_, Some(variable)) => {
                let parameter = BlockParameter::read(&self.case.instances, head, args);
                (self.case.typed(variable)?.1.into(), parameter.map_or(args, |it| it.arguments))
            }
            _ => {
                let Solver { arena, fuel, .. } = self.solver;
                let mut printer =
                    Printer::closed(self.case.theorem.scope, arena, fuel, Style::SOURCE);
                return Some(Phrase(printer.argument(arena.leaf(head).into()), Tightness::Atom));
            }
        };
        let function = match variable {
            Some(variable) => match self.variable(variable, classifier, args)? {
                Some(phrase) => Some(phrase),
                None => return Some(Phrase::blank()),
            },
            None => None,
        };
        let implicit = if let Head::Const(id) = head { signature[id].implicit as usize } else { 0 };
        let mut written = Vec::new();
        let types = self.argument_types(classifier, Spine::from(args).iter());
        for (&arg, (binder, classifier)) in args.iter().zip(types).skip(implicit) {
            written.push(match !self.is_in_type && self.is_inferred(binder, arg.into()) {
                true => Phrase::blank(),
                false => self.term(arg.into(), classifier, false)?,
            });
        }
        match head {
            Head::Const(id) => self.constant(id, written),
            Head::Param(param) => {
                let bound = self.bound.iter_mut().rfind(|it| it.parameter == param)?;
                bound.is_used = true;
                applied(Phrase(bound.name.clone(), Tightness::Atom), written)
            }
            _ => applied(function?, written),
        }
    }

    /// One occurrence of a variable, without its arguments. Within, `None` says that a `_` stands
    /// for it and them.
    fn variable(
        &mut self,
        variable: Variable,
        classifier: Closure<'a>,
        args: &'a [Term<'a>],
    ) -> Option<Option<Phrase>> {
        // A `_` may depend on every bound variable, and on nothing else. A type is written to fix
        // what reconstruction would not find, and so has none.
        let is_general = !self.is_in_type
            && self
                .solver
                .as_pattern(args.into())
                .is_some_and(|it| it.params().len() == self.bound.len());
        let is_first = !self.counts.contains_key(&variable);
        *self.counts.entry(variable).or_default() += if is_general { 1 } else { 2 };
        if is_general && !self.names.contains_key(&variable) {
            return Some(None);
        }
        let phrase = Phrase(self.name(variable), Tightness::Atom);
        let is_function = self.solver.domains(classifier.term).next().is_some();
        match is_first && is_function && self.detail >= Detail::Functions {
            true => {
                let outside = std::mem::take(&mut self.bound);
                let typed = self.typed(phrase, classifier);
                self.bound = outside;
                typed.map(Some)
            }
            false => Some(Some(phrase)),
        }
    }

    fn name(&self, variable: Variable) -> String {
        self.names.get(&variable).map_or("_", String::as_str).into()
    }

    fn fixity(&self, id: ConstId) -> Option<Fixity> {
        let theorem = self.case.theorem;
        Some(theorem.scope.fixity(theorem.scope.names[theorem.spelling.get(id)?].symbol?))
    }

    /// A constant with its explicit arguments, in the notation that it is declared with.
    fn constant(&self, id: ConstId, mut args: Vec<Phrase>) -> Option<Phrase> {
        let name = self.case.theorem.scope.name(self.case.theorem.spelling.get(id)?);
        let fixity = self.fixity(id)?;
        let count = match fixity {
            Fixity::Nonfix => return applied(Phrase(name.into(), Tightness::Atom), args),
            Fixity::Infix(..) => 2,
            Fixity::Prefix(_) | Fixity::Postfix(_) => 1,
        };
        let others = args.split_off(count.min(args.len()));
        let operands: Vec<_> = args.into_iter().map(|it| it.at(Tightness::Application)).collect();
        let text = match (fixity, &operands[..]) {
            (Fixity::Infix(..), [left, right]) => format!("{left} {name} {right}"),
            (Fixity::Prefix(_), [operand]) => format!("{name} {operand}"),
            (Fixity::Postfix(_), [operand]) => format!("{operand} {name}"),
            _ => return None,
        };
        applied(Phrase(text, Tightness::Operation), others)
    }

    /// A type.
    fn classifier(&mut self, classifier: Closure<'a>) -> Option<Phrase> {
        let was_in_type = std::mem::replace(&mut self.is_in_type, true);
        let normal = self.solver.normalize(classifier);
        let phrase = match normal.shape() {
            Shape::Root(head, args) => self.application(head, args),
            Shape::Pi(binder, domain, rest) => {
                let parameter = self.solver.fresh_param(binder, Some(domain.into()));
                let opened = Closure::from(rest).instantiate(self.solver.arena, parameter.into());
                let binding = (parameter, binder, domain.into());
                self.quantified(binding, (rest.loose() > 0, true), |it| it.classifier(opened))
            }
            Shape::Type | Shape::Lam(..) => None,
        };
        self.is_in_type = was_in_type;
        phrase
    }

    /// `{x:A} B` if the variable is needed, with or without its type, and else `A -> B`.
    fn quantified(
        &mut self,
        (parameter, binder, domain): (Term<'a>, Binder, Closure<'a>),
        (is_needed, is_typed): (bool, bool),
        rest: impl FnOnce(&mut Self) -> Option<Phrase>,
    ) -> Option<Phrase> {
        let text = if is_needed {
            let written =
                if is_typed { format!(":{}", self.classifier(domain)?.0) } else { String::new() };
            self.bind(parameter, binder, domain);
            let rest = rest(self)?.0;
            format!("{{{}{written}}} {rest}", self.bound.pop()?.name)
        } else {
            format!("{} -> {}", self.classifier(domain)?.at(Tightness::Operation), rest(self)?.0)
        };
        Some(Phrase(text, Tightness::Binder))
    }

    /// Brings a parameter into scope, under a name that hides nothing.
    fn bind(&mut self, parameter: Term<'a>, binder: Binder, domain: Closure<'a>) {
        let Shape::Root(Head::Param(parameter), _) = parameter.shape() else { return };
        let scope = self.case.theorem.scope;
        let family = scope.signature.target_family(domain.term);
        let preferred = family.and_then(|it| scope.names.preference(it, scope.position)?.universal);
        let fallback =
            if family.is_some_and(|it| is_judgement(scope.signature, it)) { "d" } else { "x" };
        let own = scope.binder_name(binder).filter(|it| it.starts_with(char::is_lowercase));
        let wish = own.or(preferred.map(|it| scope.interner.resolve(it))).unwrap_or(fallback);
        let is_free = |name: &String| {
            scope.interner.get(name).and_then(|it| scope.lookup(it)).is_none()
                && self.bound.iter().all(|it| it.name != *name)
                && self.names.values().all(|it| it != name)
        };
        let mut choices =
            [wish.to_owned()].into_iter().chain((1_u32..).map(|it| format!("{wish}{it}")));
        let name = choices.find(is_free).unwrap_or_default();
        self.bound.push(Bound { parameter, name, is_used: false });
    }
}

/// `function args`, unless that is too long.
fn applied(function: Phrase, args: Vec<Phrase>) -> Option<Phrase> {
    if args.is_empty() {
        return Some(function);
    }
    let args = args.into_iter().map(|it| it.at(Tightness::Atom));
    let text = args.fold(function.at(Tightness::Atom), |text, arg| text + " " + &arg);
    (text.len() <= LONGEST).then_some(Phrase(text, Tightness::Application))
}
