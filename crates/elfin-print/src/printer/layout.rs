//! Where the parentheses and operators go.

use elfin_kernel::{Binder, Closure, Head, Local, Shape, Spine, View};
use elfin_syntax::{Assoc, Fixity};
use elfin_unify::Depth;

use super::explicit::standalone_fixity;
use super::{Printer, Role};
use crate::Form;

/// The variable of an arrow. It has no level, since its binder is not written.
const UNUSED: Head = Head::Local(Local(u32::MAX));

/// What stands around a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Alone,
    /// Left of an arrow.
    Domain,
    /// Right of an arrow.
    Codomain,
    /// Beside an operator, on the side that [`Assoc`] names.
    Operand(Fixity, Assoc),
    Argument,
}

fn precedence(fixity: Fixity) -> u32 {
    match fixity {
        Fixity::Infix(_, level) | Fixity::Prefix(level) | Fixity::Postfix(level) => level,
        Fixity::Nonfix => u32::MAX,
    }
}

impl Place {
    /// Whether an application with `fixity` can stand here without parentheses.
    fn admits(self, fixity: Fixity) -> bool {
        match (self, fixity) {
            (Self::Alone | Self::Domain | Self::Codomain, _) => true,
            (Self::Argument, _) => false,
            (Self::Operand(outer, _), _) if precedence(fixity) > precedence(outer) => true,
            (Self::Operand(outer, side), Fixity::Infix(assoc, _)) => {
                outer == fixity && assoc == side
            }
            (Self::Operand(outer, _), _) => outer == fixity,
        }
    }
}

impl<'a> Printer<'_, 'a> {
    pub(super) fn write(
        &mut self,
        term: Closure<'a>,
        classifier: Option<Closure<'a>>,
        place: Place,
    ) {
        if self.is_full() {
            return;
        }
        let term = self.evaluator.whnf(term);
        match term.view() {
            View::Type if self.evaluator.fuel.check().is_err() => self.leaf(Form::Elided, "…"),
            View::Type => self.leaf(Form::Type, "type"),
            View::Pi(binder, domain, codomain) => {
                let is_arrow = self.is_arrow(binder, codomain);
                let needs_brackets = match place {
                    Place::Codomain => self.like_twelf && !is_arrow,
                    _ => place != Place::Alone,
                };
                let form = if is_arrow { Form::Arrow } else { Form::Pi };
                self.compound(form, needs_brackets, |this| {
                    this.pi(is_arrow, binder, domain, codomain)
                });
            }
            View::Lam(binder, body) => match self.contracted(term) {
                Some(variable) => self.head(variable),
                None => self.compound(Form::Lambda, place != Place::Alone, |this| {
                    this.lambda(binder, body, classifier)
                }),
            },
            View::Root(head, args) => self.root(head, args, place),
        }
    }

    /// The variable that is to be shown in place of an abstraction.
    fn contracted(&self, lambda: Closure<'a>) -> Option<Head> {
        let depth = Depth(self.bound.len() as u32);
        let head = self.contracts.then(|| self.evaluator.contract(lambda, depth))?;
        head.filter(|it| matches!(it, Head::Local(_)))
    }

    /// Writes a subterm that has parts, in parentheses if they are `needed`.
    #[inline(always)]
    fn compound(&mut self, form: Form, needed: bool, write: impl FnOnce(&mut Self)) {
        self.out.extend(needed.then_some('('));
        self.subterm(form, write);
        self.out.extend(needed.then_some(')'));
    }

    fn is_arrow(&self, binder: Binder, codomain: Closure<'a>) -> bool {
        let may_hide = self.like_twelf || binder.name().is_none();
        match self.explicit {
            Some(_) => !binder.is_dependent(),
            None => binder == Binder::ARROW || may_hide && !self.depends(codomain),
        }
    }

    fn pi(&mut self, is_arrow: bool, binder: Binder, domain: Closure<'a>, codomain: Closure<'a>) {
        if is_arrow {
            self.write(domain, None, Place::Domain);
            self.out.push_str(" -> ");
            let unused = self.evaluator.arena.leaf(UNUSED).into();
            return self.write(
                codomain.instantiate(self.evaluator.arena, unused),
                None,
                Place::Codomain,
            );
        }
        self.binder(['{', '}'], binder, Some(domain), codomain, |this, body| {
            this.write(body, None, Place::Alone);
        });
    }

    /// Whether the variable of a binder occurs in the normal form of its body.
    fn depends(&self, body: Closure<'a>) -> bool {
        if body.term.loose() == 0 {
            return false;
        }
        if body.term.size() > 200 {
            return true;
        }
        let opened = self.evaluator.arena.lam(Binder::ANONYMOUS, body.term).under(body.env);
        let normal = self.evaluator.normalize(opened, Depth(self.bound.len() as u32));
        matches!(normal.shape(), Shape::Lam(_, it) if it.loose() > 0)
    }

    fn lambda(&mut self, binder: Binder, body: Closure<'a>, classifier: Option<Closure<'a>>) {
        let (domain, codomain) = match classifier.map(|it| self.evaluator.expose(it).view()) {
            Some(View::Pi(_, domain, codomain)) => (Some(domain), Some(codomain)),
            _ => (None, None),
        };
        self.binder(['[', ']'], binder, domain, body, |this, body| {
            let variable = this.variable(this.bound.len() - 1).into();
            let codomain = codomain.map(|it| it.instantiate(this.evaluator.arena, variable));
            this.write(body, codomain, Place::Alone);
        });
    }

    fn binder(
        &mut self,
        [open, close]: [char; 2],
        binder: Binder,
        domain: Option<Closure<'a>>,
        body: Closure<'a>,
        write_body: impl FnOnce(&mut Self, Closure<'a>),
    ) {
        let role = if open == '{' && self.bound.len() < self.leading {
            Role::Unknown
        } else {
            Role::Bound
        };
        let name = self.fresh_name(binder, domain.map(|it| it.term), role);
        self.out.push(open);
        self.leaf(Form::Binding, &name);
        if let Some(domain) = domain.filter(|_| open == '{' || self.style.domains) {
            self.out.push(':');
            self.write(domain, None, Place::Alone);
        }
        self.out.extend([close, ' ']);
        let body = self.open(body, name, domain);
        write_body(self, body);
        self.close();
    }

    fn root(&mut self, head: Head, args: Spine<'a>, place: Place) {
        let (hidden, fixity) = match head {
            Head::Const(id) if !self.style.implicit => {
                let implicit = self.scope.signature[id].implicit as usize;
                (implicit.min(args.len()), self.fixity(id))
            }
            // A `%use` declares this one, and it can be written in no other way.
            Head::Const(id) if self.scope.builtin(id).is_some() => {
                let implicit = self.scope.signature[id].implicit as usize;
                (implicit.min(args.len()), standalone_fixity(self.scope, id))
            }
            _ => (0, Fixity::Nonfix),
        };
        let shown = args.len() - hidden;
        let operands = match fixity {
            Fixity::Infix(..) if shown >= 2 => 2,
            Fixity::Prefix(_) | Fixity::Postfix(_) if shown >= 1 => 1,
            _ if shown == 0 => return self.head(head),
            _ => 0,
        };
        if self.room == 0 {
            return self.leaf(Form::Elided, "…");
        }
        self.room -= 1;
        let types = self.argument_types(head, args);
        let write = |this: &mut Self, number: usize, place| {
            let position = hidden + number;
            this.write(args.at(position), types.get(position).copied(), place);
        };
        let operation = |this: &mut Self| {
            let after_one = !matches!(fixity, Fixity::Prefix(_));
            if after_one {
                write(this, 0, Place::Operand(fixity, Assoc::Left));
                this.out.push(' ');
            }
            this.head(head);
            if operands > usize::from(after_one) {
                this.out.push(' ');
                write(this, operands - 1, Place::Operand(fixity, Assoc::Right));
            }
        };
        if shown == operands {
            self.compound(Form::Operation(fixity), !place.admits(fixity), operation);
        } else {
            self.compound(Form::Application, !place.admits(Fixity::Nonfix), |this| {
                match operands {
                    0 => this.head(head),
                    _ => this.compound(Form::Operation(fixity), true, operation),
                }
                for number in operands..shown {
                    this.out.push(' ');
                    write(this, number, Place::Argument);
                }
            });
        }
        self.room += 1;
    }

    /// The type of each argument, if an abstraction among them is to show its domain.
    fn argument_types(&self, head: Head, args: Spine<'a>) -> Vec<Closure<'a>> {
        let evaluator = self.evaluator;
        let is_lambda = |arg| matches!(evaluator.whnf(arg).view(), View::Lam(..));
        let mut types = Vec::new();
        if self.style.domains
            && args.iter().any(is_lambda)
            && let Some(mut classifier) = match head {
                Head::Hole(hole) if self.like_twelf => {
                    self.solver.map(|it| it.closed_type(hole).into())
                }
                _ => self.classifier(head),
            }
        {
            for arg in args.iter() {
                let View::Pi(_, domain, codomain) = evaluator.expose(classifier).view() else {
                    break;
                };
                types.push(domain);
                classifier = codomain.instantiate(evaluator.arena, arg);
            }
        }
        types
    }
}
