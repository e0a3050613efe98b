//! Choosing names for variables, so that the text means what the term does.

use elfin_domains::Domains;
use elfin_kernel::{Binder, Closure, ConstId, Head, Literal, Local, Term};
use elfin_syntax::{Fixity, is_identifier};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Printer;
use crate::{Form, Scope};

/// What a variable is, which decides its name if the author gave it none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Unknown,
    Bound,
}

/// The names in use.
#[derive(Default)]
pub(super) struct Taken {
    names: FxHashSet<String>,
    /// For each stem, a number up to which all are in use, so that a deep nest is not quadratic.
    numbered: FxHashMap<String, u32>,
}

fn split_number(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|it: char| it.is_ascii_digit()).len())
}

impl Taken {
    pub fn contains(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn reserve(&mut self, name: &str) {
        self.names.insert(name.into());
    }

    /// `wish` if it is free and `usable`, and otherwise its stem with the least number that is.
    fn take(&mut self, wish: &str, usable: impl Fn(&str) -> bool) -> String {
        let mut name = wish.to_owned();
        if self.contains(&name) || !usable(&name) {
            // A name of digits alone could be read as a literal.
            let stem = Some(split_number(wish).0)
                .filter(|it| it.len() > 1 || it.starts_with(char::is_alphabetic));
            let stem = stem.unwrap_or("x");
            let number = self.numbered.entry(stem.into()).or_default();
            while self.names.contains(&name) || !usable(&name) {
                *number += 1;
                name = format!("{stem}{number}");
            }
        }
        self.reserve(&name);
        name
    }

    fn release(&mut self, name: &str) {
        self.names.remove(name);
        let (stem, digits) = split_number(name);
        if let (Some(number), Ok(released)) = (self.numbered.get_mut(stem), digits.parse::<u32>()) {
            *number = released.saturating_sub(1).min(*number);
        }
    }
}

impl<'a> Printer<'_, 'a> {
    /// A name that is not in use, and is not that of a constant.
    pub(super) fn fresh_name(
        &mut self,
        binder: Binder,
        classifier: Option<Term<'a>>,
        role: Role,
    ) -> String {
        let wish = self.wish(binder, classifier, role);
        self.take(&wish)
    }

    /// Names a hole, a free variable or a parameter that has no name yet: by `wish` if that is
    /// free, and otherwise by its stem and a number.
    pub fn suggest(&mut self, head: Head, wish: &str) {
        if !self.assigned.contains_key(&head) {
            let name = self.take(wish);
            self.assigned.insert(head, name);
        }
    }

    fn take(&mut self, wish: &str) -> String {
        let scope = self.scope;
        let is_constant = |name: &str| scope.interner.get(name).and_then(|it| scope.lookup(it));
        self.taken.take(wish, |name| {
            is_identifier(name) && is_constant(name).is_none() && scope.literal(name).is_none()
        })
    }

    /// The author's name, or else the one that `%name` gives the family.
    fn wish(&self, binder: Binder, classifier: Option<Term<'a>>, role: Role) -> String {
        let scope = self.scope;
        if let Some(name) = scope.binder_name(binder) {
            return name.into();
        }
        let family = classifier.and_then(|it| scope.signature.target_family(it));
        let preference = family.and_then(|it| scope.names.preference(it, scope.position));
        let existential = preference.map_or("X", |it| scope.interner.resolve(it.existential));
        match (role, preference.and_then(|it| it.universal)) {
            (Role::Unknown, _) => existential.into(),
            (Role::Bound, Some(universal)) => scope.interner.resolve(universal).into(),
            (Role::Bound, None) => existential.to_lowercase(),
        }
    }

    /// The variable that the printer opened at `level`.
    pub(super) fn variable(&self, level: usize) -> Term<'a> {
        self.evaluator.arena.leaf(Head::Local(Local(level as u32)))
    }

    /// Enters a binder, whose name has been taken.
    pub(super) fn open(
        &mut self,
        body: Closure<'a>,
        name: String,
        domain: Option<Closure<'a>>,
    ) -> Closure<'a> {
        let variable = self.variable(self.bound.len());
        self.bound.push((name, domain));
        body.instantiate(self.evaluator.arena, variable.into())
    }

    /// Leaves the innermost binder.
    pub(super) fn close(&mut self) {
        if let Some((name, _)) = self.bound.pop() {
            self.taken.release(&name);
        }
    }

    fn own_variable(&self, head: Head) -> Option<usize> {
        let Head::Local(Local(level)) = head else { return None };
        Some(level as usize).filter(|&level| level < self.bound.len())
    }

    /// The classifier of a head, if it is known.
    pub(super) fn classifier(&self, head: Head) -> Option<Closure<'a>> {
        match (head, self.own_variable(head)) {
            (_, Some(level)) => self.bound[level].1,
            (Head::Const(id), _) => Some(self.scope.signature[id].classifier.into()),
            (Head::Param(param), _) => self.solver?.param(param).classifier,
            (Head::Free(free), _) => self.solver?.free(free).classifier,
            _ => None,
        }
    }

    /// The fixity of a constant. One that is shadowed has none.
    pub(super) fn fixity(&self, id: ConstId) -> Fixity {
        let symbol = self.scope.names[id].symbol.filter(|&it| self.scope.lookup(it) == Some(id));
        symbol.map_or(Fixity::Nonfix, |symbol| self.scope.fixity(symbol))
    }

    /// Writes the name of a head.
    pub(super) fn head(&mut self, head: Head) {
        match (head, self.own_variable(head)) {
            (Head::Const(id), _) => self.subterm(Form::Constant(id), |this| this.constant(id)),
            (_, Some(level)) => {
                self.subterm(Form::Bound, |this| this.out.push_str(&this.bound[level].0));
            }
            _ => {
                if !self.assigned.contains_key(&head) {
                    let name = self.invent(head);
                    self.assigned.insert(head, name);
                }
                let is_literal = matches!(head, Head::Literal(_));
                let form = if is_literal { Form::Literal } else { Form::Unknown(head) };
                self.subterm(form, |this| this.out.push_str(&this.assigned[&head]));
            }
        }
    }

    fn constant(&mut self, id: ConstId) {
        let (scope, name) = (self.scope, self.scope.name(id));
        let meaning = scope.names[id].symbol.and_then(|symbol| scope.lookup(symbol));
        match self.explicit {
            Some(names) => names.write(scope, id, &mut self.out),
            None if meaning.is_some_and(|it| it > id) => {
                self.has_shadowed = true;
                self.out.extend(["%", name, "%"]);
            }
            None => self.out.push_str(name),
        }
    }

    fn invent(&mut self, head: Head) -> String {
        let classifier = self.classifier(head).map(|it| it.term);
        match (head, self.solver) {
            (Head::Param(param), Some(solver)) => {
                self.fresh_name(solver.param(param).binder, classifier, Role::Bound)
            }
            (Head::Free(_), _) if classifier == Some(Term::TYPE) => "_".into(),
            (Head::Free(free), Some(solver)) => {
                self.fresh_name(solver.free(free).binder, classifier, Role::Unknown)
            }
            (Head::Hole(hole), Some(solver)) => {
                let classifier = Some(solver.hole_type(hole).1.term);
                let mut wish = self.wish(solver.hole_binder(hole), classifier, Role::Unknown);
                if self.like_twelf {
                    wish = self.wish(Binder::ANONYMOUS, classifier, Role::Unknown) + "1";
                } else if self.style.mark_holes {
                    wish.insert(0, '?');
                } else if !wish.starts_with(|it: char| it.is_ascii_uppercase()) {
                    wish = self.wish(Binder::ANONYMOUS, classifier, Role::Unknown);
                }
                self.take(&wish)
            }
            (Head::Param(_) | Head::Free(_) | Head::Hole(_), None) => "_".into(),
            (Head::Local(_), _) => self.fresh_name(Binder::ANONYMOUS, None, Role::Bound),
            (Head::Bound(index), _) => format!("#{}", index.0),
            (Head::Projection(place), _) => format!("#{}", place.0),
            (Head::Const(id), _) => self.scope.name(id).into(),
            (Head::Literal(literal), _) => self.spell(literal),
        }
    }

    /// Where numerals are rationals or integers, a word has no spelling of its own, and is marked
    /// as a hidden constant is.
    fn spell(&mut self, literal: Literal) -> String {
        let text = Domains::of(self.scope.signature).and_then(|it| it.spell(literal));
        let text = text.unwrap_or_default();
        let reading = Scope { position: self.reader, ..self.scope }.literal(&text);
        if reading.is_none_or(|it| it == literal) {
            return text;
        }
        self.has_hidden_literal = true;
        format!("%{text}%")
    }
}
