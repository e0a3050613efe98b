//! Terms as text, in the user's names and notation, or with nothing left out.

mod explicit;
mod layout;
mod naming;

use elfin_kernel::{Arena, Binder, Closure, Fuel, Head, Hole, Shape, Term};
use elfin_syntax::DeclarationId;
use elfin_unify::{Evaluator, Solver};
use rustc_hash::FxHashMap;

pub use explicit::{ExplicitNames, Unprintable};
use layout::Place;
use naming::{Role, Taken};

use crate::surface::Outline;
use crate::{Form, Scope, Surface};

/// How much of a term is shown.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// Shows implicit arguments, and so uses no operator.
    pub implicit: bool,
    /// Shows the type of each variable bound by `[x]`, where the term's own type is known.
    pub domains: bool,
    /// Marks a hole with `?`. Without the mark it reads back as a free variable.
    pub mark_holes: bool,
    /// The most bytes in one term. Beyond it, the deepest parts give way to `…`.
    pub width: usize,
}

impl Style {
    /// For messages.
    pub const BRIEF: Self = Self { implicit: false, domains: false, mark_holes: true, width: 400 };
    /// For text that can be pasted into a file.
    pub const SOURCE: Self = Self { mark_holes: false, width: 1 << 20, ..Self::BRIEF };
}

/// Prints closed terms, or the terms of one solver. A variable keeps its name from one term to
/// the next, and no two get the same name.
pub struct Printer<'p, 'a> {
    /// It may be changed between terms.
    pub style: Style,
    /// Follows Twelf in these details: holes are `X1`, `X2` and so on, and their arguments show
    /// domains; an unused variable makes an arrow; a quantifier after an arrow has parentheses.
    pub like_twelf: bool,
    /// Shows `[x] F x` as `F`, where that is a variable which the printer has opened.
    pub contracts: bool,
    scope: Scope<'a>,
    evaluator: Evaluator<'p, 'a>,
    /// What knows the names and types of holes, free variables and parameters.
    solver: Option<&'p Solver<'a>>,
    /// The names of all constants, if the text is to stand alone.
    explicit: Option<&'p ExplicitNames>,
    /// The names of holes, free variables and parameters.
    assigned: FxHashMap<Head, String>,
    taken: Taken,
    /// The name and type of each variable whose binder the printer has opened.
    bound: Vec<(String, Option<Closure<'a>>)>,
    out: String,
    /// The tree of `out`, while a [`Surface`] is being made. For text alone, it would be wasted.
    outline: Option<Outline>,
    /// How many more applications may nest before `…` stands for them.
    room: u32,
    /// How many of the outermost quantifiers are named as unknowns.
    leading: usize,
    clipped: bool,
    /// The position at which literals will be read back.
    reader: DeclarationId,
    has_hidden_literal: bool,
    has_shadowed: bool,
}

impl<'p, 'a> Printer<'p, 'a> {
    /// A printer for closed terms, such as those of the signature.
    pub fn closed(scope: Scope<'a>, arena: Arena<'a>, fuel: &'a Fuel, style: Style) -> Self {
        Self {
            style,
            like_twelf: false,
            contracts: false,
            scope,
            evaluator: Evaluator::closed(scope.signature, arena, fuel),
            solver: None,
            explicit: None,
            assigned: FxHashMap::default(),
            taken: Taken::default(),
            bound: Vec::new(),
            out: String::new(),
            outline: None,
            room: u32::MAX,
            leading: 0,
            clipped: false,
            reader: scope.position,
            has_hidden_literal: false,
            has_shadowed: false,
        }
    }

    /// A printer for terms with the holes, free variables and parameters of `solver`.
    pub fn new(scope: Scope<'a>, solver: &'p Solver<'a>, style: Style) -> Self {
        let mut printer = Self::closed(scope, solver.arena, solver.fuel, style);
        (printer.evaluator, printer.solver) = (solver.evaluator(), Some(solver));
        for free in (0..solver.free_count()).map(elfin_kernel::Free) {
            match scope.binder_name(solver.free(free).binder) {
                Some(name) if !printer.taken.contains(name) => {
                    printer.assign(Head::Free(free), name)
                }
                _ => {}
            }
        }
        printer
    }

    /// Fixes the name of a hole, a free variable or a parameter.
    pub fn assign(&mut self, head: Head, name: &str) {
        self.taken.reserve(name);
        self.assigned.insert(head, name.into());
    }

    /// Names a hole as the implicit quantifier that it becomes is named.
    pub fn assign_quantified(&mut self, hole: Hole) {
        let classifier = self.solver.map(|solver| solver.hole_type(hole).1.term);
        let name = self.fresh_name(Binder::ANONYMOUS, classifier, Role::Unknown);
        self.assigned.insert(Head::Hole(hole), name);
    }

    /// Keeps a name from being given to any variable.
    pub fn reserve(&mut self, name: &str) {
        self.taken.reserve(name);
    }

    /// The name of a hole, a free variable or a parameter, if it has been given one.
    pub fn name_of(&self, head: Head) -> Option<&str> {
        self.assigned.get(&head).map(String::as_str)
    }

    /// A term, a type or a kind, with no loose index, and no local variable but the printer's own.
    pub fn term(&mut self, term: Closure<'a>) -> String {
        self.fitted(term, None, Place::Alone)
    }

    /// The same, for a term whose classifier is known.
    pub fn typed_term(&mut self, term: Closure<'a>, classifier: Closure<'a>) -> String {
        self.fitted(term, Some(classifier), Place::Alone)
    }

    /// The same, in parentheses unless it is atomic.
    pub fn argument(&mut self, term: Closure<'a>) -> String {
        self.fitted(term, None, Place::Argument)
    }

    /// A term as a tree, whose text is what [`Self::term`] or [`Self::typed_term`] gives.
    pub fn surface(&mut self, term: Closure<'a>, classifier: Option<Closure<'a>>) -> Surface {
        self.outline = Some(Outline::default());
        let text = self.fitted(term, classifier, Place::Alone);
        self.outline.take().unwrap_or_default().over(text)
    }

    /// Whether any term has lost a part to `…`.
    pub fn has_clipped(&self) -> bool {
        self.clipped
    }

    /// Whether any term has named a shadowed constant, as `%c%`.
    pub fn has_shadowed(&self) -> bool {
        self.has_shadowed
    }

    /// Opens the first `count` binders of a closed term for good, as the free variables that the
    /// author wrote. Returns `{X:A}` for each quantifier, and what is under the binders.
    pub fn enter_implicit(&mut self, term: Term<'a>, count: u32) -> (Vec<String>, Closure<'a>) {
        let (opened, rest) = self.enter(term, count);
        (opened.iter().map(|(name, domain)| format!("{{{name}:{domain}}}")).collect(), rest)
    }

    /// Opens all the quantifiers of a kind in the same way, and returns the name and type of each.
    pub fn enter_all(&mut self, kind: Term<'a>) -> Vec<(String, String)> {
        self.enter(kind, u32::MAX).0
    }

    /// Opens at most `count` quantifiers, and returns the name and type of each, and what is left.
    pub fn enter(&mut self, term: Term<'a>, count: u32) -> (Vec<(String, String)>, Closure<'a>) {
        self.enter_with(term, count, Self::term)
    }

    /// The same, with each type as a tree.
    pub fn enter_as_surfaces(
        &mut self,
        term: Term<'a>,
        count: u32,
    ) -> (Vec<(String, Surface)>, Closure<'a>) {
        self.enter_with(term, count, |this, domain| this.surface(domain, None))
    }

    fn enter_with<T>(
        &mut self,
        term: Term<'a>,
        count: u32,
        show: impl Fn(&mut Self, Closure<'a>) -> T,
    ) -> (Vec<(String, T)>, Closure<'a>) {
        let (mut rest, mut opened) = (Closure::from(term), Vec::new());
        for name in self.implicit_names(term, count) {
            let Shape::Pi(_, domain, body) = rest.term.shape() else { break };
            let domain = domain.under(rest.env);
            opened.push((name.clone(), show(self, domain)));
            rest = self.open(body.under(rest.env), name, Some(domain));
        }
        (opened, rest)
    }

    /// A closed term, applied to the variables that [`Self::enter_implicit`] has opened.
    pub fn apply_to_entered(&self, term: Term<'a>) -> Closure<'a> {
        let arena = self.evaluator.arena;
        let variables = arena.terms(self.bound.len(), |level| self.variable(level));
        Closure::from(term).apply(arena, variables.into())
    }

    /// Names the leading quantifiers. Those that the author named come first, to keep their names.
    fn implicit_names(&mut self, mut term: Term<'a>, count: u32) -> Vec<String> {
        let mut quantifiers = Vec::new();
        while quantifiers.len() < count as usize
            && let Shape::Pi(binder, domain, body) = term.shape()
        {
            let name = binder.name().map(|_| self.fresh_name(binder, Some(domain), Role::Unknown));
            quantifiers.push((binder, domain, name));
            term = body;
        }
        let name = |(binder, domain, name): (_, _, Option<String>)| {
            name.unwrap_or_else(|| self.fresh_name(binder, Some(domain), Role::Unknown))
        };
        quantifiers.into_iter().map(name).collect()
    }

    /// Prints a term within the width, leaving out more and more of its depth.
    fn fitted(
        &mut self,
        term: Closure<'a>,
        classifier: Option<Closure<'a>>,
        place: Place,
    ) -> String {
        for room in [u32::MAX, 12, 8, 5, 3, 2] {
            self.out.clear();
            self.outline.iter_mut().for_each(Outline::clear);
            self.room = room;
            self.write(term, classifier, place);
            self.clipped |= self.is_full() || self.evaluator.fuel.check().is_err();
            if !self.is_full() || self.explicit.is_some() {
                return std::mem::take(&mut self.out);
            }
        }
        self.outline.iter_mut().for_each(Outline::clear);
        let end = (0..=self.style.width).rfind(|&end| self.out.is_char_boundary(end));
        format!("{}…", &self.out[..end.unwrap_or(0)])
    }

    /// Writes a subterm of this form.
    #[inline(always)]
    fn subterm(&mut self, form: Form, write: impl FnOnce(&mut Self)) {
        let node = self.outline.as_mut().map(|it| it.enter(form, self.out.len()));
        write(self);
        if let Some((outline, node)) = self.outline.as_mut().zip(node) {
            outline.leave(node, self.out.len());
        }
    }

    /// Writes a subterm that has no parts.
    fn leaf(&mut self, form: Form, text: &str) {
        self.subterm(form, |this| this.out.push_str(text));
    }

    fn is_full(&self) -> bool {
        self.out.len() > self.style.width
    }
}
