//! The text of terms and types, with their variables, binders and operators.

use elfin_elab::{Printer, Style};
use elfin_kernel::{Binder, Closure, ConstId, Head, Shape, Spine, Term, View};
use elfin_syntax::Fixity;
use elfin_totality::BlockParameter;
use elfin_unify::{Depth, Solver};

use super::phrase::{Phrase, Tightness, applied};
use super::{Bound, Detail, Writer};
use crate::terms::{Reach, Variable, is_judgement, variables};

impl<'a> Writer<'_, 'a> {
    /// Whether an argument is left to reconstruction.
    pub(super) fn is_inferred(&self, binder: Binder, arg: Closure<'a>) -> bool {
        self.detail == Detail::Plain && binder.is_dependent() && {
            let own = variables(&self.solver, [self.solver.normalize(arg)], Reach::Written);
            !own.is_subset(&self.shown)
        }
    }

    pub(super) fn argument_types(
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
    pub(super) fn term(
        &mut self,
        term: Closure<'a>,
        classifier: Closure<'a>,
        is_typed: bool,
    ) -> Option<Phrase> {
        let phrase = self.abstraction(term, classifier)?;
        let is_typed = is_typed || self.detail == Detail::Everything;
        if is_typed { self.typed(phrase, classifier) } else { Some(phrase) }
    }

    pub(super) fn typed(&mut self, phrase: Phrase, classifier: Closure<'a>) -> Option<Phrase> {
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

    pub(super) fn name(&self, variable: Variable) -> String {
        self.names.get(&variable).map_or("_", String::as_str).into()
    }

    fn fixity(&self, id: ConstId) -> Option<Fixity> {
        let theorem = self.case.theorem;
        Some(theorem.scope.fixity(theorem.scope.names[theorem.spelling.get(id)?].symbol?))
    }

    /// A constant with its explicit arguments, in the notation that it is declared with.
    pub(super) fn constant(&self, id: ConstId, mut args: Vec<Phrase>) -> Option<Phrase> {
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
    pub(super) fn classifier(&mut self, classifier: Closure<'a>) -> Option<Phrase> {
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
    pub(super) fn quantified(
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
