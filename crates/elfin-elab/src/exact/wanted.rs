//! What a clause that is being written has at hand, and what it still wants, for finding a lemma.

use elfin_kernel::{Binder, Closure, ConstId, Head, Shape, Term, View};
use elfin_syntax::{FlatBinder, Mode, Span, TermTokens};
use elfin_unify::{Depth, Solver};

use crate::exact::annotate::Note;
use crate::parts::TermGroup;
use crate::{Abstraction, Elaborator, Failure, Reconstruction, Unknown};

/// Some variables, of which some have values and others want one.
pub struct Wanted<'a> {
    /// `{X₁:A₁} … {Xₙ:Aₙ} type`, which is closed.
    pub telescope: Term<'a>,
    /// For each variable, whether it has a value. A lemma may choose the others.
    pub is_given: Vec<bool>,
    /// The numbers of the variables whose types a lemma is sought for.
    pub goals: Vec<usize>,
    /// For one goal that is a `_`, the variables that are bound around it. Its type starts with them.
    pub bound: Vec<Binder>,
}

impl<'a> Reconstruction<'a> {
    /// A type on its own, whose free variables are given, and whose `_`s may be anything.
    pub fn wanted_type(self, classifier: TermTokens) -> Result<Wanted<'a>, Failure> {
        let binder = FlatBinder { name: None, span: classifier.span, classifier: Some(classifier) };
        let explicit = self.telescope(&[binder], None, self.arena)?;
        let quantifiers = elfin_unify::PiDomains::new(self.scope.signature, explicit.classifier);
        Ok(Wanted {
            telescope: explicit.classifier,
            is_given: quantifiers.map(|(binder, _)| binder.name().is_some()).collect(),
            goals: vec![explicit.implicit as usize],
            bound: Vec::new(),
        })
    }

    /// The goals of a clause: each `_` or variable in its outputs that is in no input and no
    /// premise. With a `place`, only the one that stands there.
    pub fn wanted_by_clause(
        self,
        clause: &TermGroup,
        place: Option<Span>,
        modes_of: &dyn Fn(ConstId) -> Option<Vec<Mode>>,
    ) -> Option<Wanted<'a>> {
        let (mut elaborator, made) = self.take_notes(clause).ok()?;
        let (mut given, mut outputs, mut head) = (Vec::new(), Vec::new(), *made.first()?);
        while let Shape::Pi(_, premise, rest) = head.shape() {
            given.push(premise);
            head = rest;
        }
        let Shape::Root(Head::Const(family), arguments) = head.shape() else { return None };
        for (mode, &argument) in modes_of(family)?.into_iter().zip(arguments) {
            if mode == Mode::Input { &mut given } else { &mut outputs }.push(argument);
        }
        let written = elaborator.written_unknowns(place);
        let bound = match (place, written.first()) {
            (Some(_), Some(&Unknown::Hole(hole))) => {
                let scope = elaborator.solver.hole_type(hole).0.iter();
                scope.map(|param| binder_of(&elaborator.solver, *param)).collect()
            }
            _ => Vec::new(),
        };

        let mut abstraction = Abstraction::new(&mut elaborator.solver, self.arena);
        given.into_iter().try_for_each(|it| abstraction.collect(it.into())).ok()?;
        let given = abstraction.unknowns().count();
        outputs.into_iter().try_for_each(|it| abstraction.collect(it.into())).ok()?;
        let unknowns: Vec<_> = abstraction.unknowns().collect();
        let wanted = Wanted {
            telescope: abstraction.quantify(Term::TYPE.into()),
            is_given: (0..unknowns.len()).map(|number| number < given).collect(),
            goals: (given..unknowns.len()).filter(|&it| written.contains(&unknowns[it])).collect(),
            bound,
        };
        self.check_fuel().ok().map(|()| wanted)
    }
}

impl Elaborator<'_> {
    /// The free variables and the `_`s that are unsolved, or only the one at `place`.
    fn written_unknowns(&self, place: Option<Span>) -> Vec<Unknown> {
        let is_there = |span| place.is_none_or(|place| place == span);
        let frees = self.frees.iter().filter(|it| is_there(it.name.span));
        let omitted = self.notes.iter().flatten().filter_map(|&(span, note)| match note {
            Note::Object(value, _) if is_there(span) => head_of(&self.solver, value),
            _ => None,
        });
        let unknown = |head| match head {
            Head::Free(free) => Some(Unknown::Free(free)),
            Head::Hole(hole) => Some(Unknown::Hole(hole)),
            _ => None,
        };
        let heads = frees.filter_map(|it| Some(it.typed?.0)).chain(omitted);
        heads.filter_map(unknown).take(if place.is_some() { 1 } else { usize::MAX }).collect()
    }
}

fn head_of<'a>(solver: &Solver<'a>, mut term: Closure<'a>) -> Option<Head> {
    loop {
        match solver.whnf(term).view() {
            View::Lam(_, body) => term = solver.open(body, Depth::ZERO),
            View::Root(head, _) => return Some(head),
            View::Type | View::Pi(..) => return None,
        }
    }
}

fn binder_of(solver: &Solver<'_>, variable: Term<'_>) -> Binder {
    match variable.shape() {
        Shape::Root(Head::Param(param), _) => solver.param(param).binder,
        _ => Binder::ANONYMOUS,
    }
}
