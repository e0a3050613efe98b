//! The terms of a case, as text that can go into a clause.
//!
//! Each variable, and each piece of the author's text, becomes a *stand-in*: a free variable that
//! the printer is told to write as that text. The printer then places operators and parentheses.

use elfin_elab::{Printer, Scope, Style};
use elfin_explain::{CaseNames, has_judgement};
use elfin_kernel::{Closure, ConstId, Free, Head, Hole, Shape, Term};
use elfin_totality::{OpenGoal, quantifiers};
use elfin_unify::{Solver, as_index};
use rustc_hash::{FxHashMap, FxHashSet};

/// Which derivations are written with their types, to fix their implicit arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ascribe {
    None,
    /// Each new variable that takes arguments, where it first occurs. Under a `λ`, reconstruction
    /// would let its indices depend on all the bound variables.
    Functions,
    /// Each term that replaces a variable. Nothing else may tie its copies to one another.
    Values,
    /// Each such term, and each new variable.
    All,
}

impl Ascribe {
    /// From the shortest text to the longest.
    pub const EACH: [Self; 4] = [Self::None, Self::Functions, Self::Values, Self::All];
}

/// A term as text.
pub struct Phrase {
    pub text: String,
    /// Whether it can be an argument without parentheses.
    pub is_atomic: bool,
}

impl Phrase {
    /// The text, in parentheses unless it is atomic.
    pub fn argument(self) -> String {
        if self.is_atomic { self.text } else { format!("({})", self.text) }
    }
}

/// Whether a name that is not declared would be read as a free variable, and is a telling one.
pub fn is_variable_name(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_uppercase())
}

/// `X`, if `term` is `[x⃗] X M⃗`.
pub fn head_variable(mut term: Term<'_>) -> Option<Hole> {
    while let Shape::Lam(_, body) = term.shape() {
        term = body;
    }
    let Shape::Root(Head::Hole(hole), _) = term.shape() else { return None };
    Some(hole)
}

/// Writes the terms of one clause, in which a variable has one name throughout.
pub struct Notation<'a> {
    scope: Scope<'a>,
    /// The variables of the case.
    pub solver: Solver<'a>,
    printer: Printer<'a, 'a>,
    ascribe: Ascribe,
    stand_ins: u32,
    names: FxHashMap<Hole, String>,
    wishes: FxHashMap<Hole, String>,
    taken: FxHashSet<String>,
    /// A family, and the name after which its new variables are numbered.
    stem: Option<(ConstId, String)>,
    /// The constants that have been written.
    pub constants: FxHashSet<ConstId>,
}

impl<'a> Notation<'a> {
    /// Requires `case` to have no instance of a block.
    pub fn new(
        scope: Scope<'a>,
        names: &CaseNames<'a>,
        case: &OpenGoal<'a>,
        ascribe: Ascribe,
    ) -> Self {
        let wishes = names.wishes(case).into_iter().collect();
        let solver = case.context.fork();
        let printer = Printer::closed(scope, solver.arena, solver.fuel, Style::SOURCE);
        let (stand_ins, names, taken, stem, constants) = Default::default();
        Self { scope, solver, printer, ascribe, stand_ins, names, wishes, taken, stem, constants }
    }

    /// Keeps a name from being given to a new variable.
    pub fn reserve(&mut self, name: &str) {
        self.printer.reserve(name);
        self.taken.insert(name.into());
    }

    /// Gives `hole` a name, unless it has one. Returns whether it had none.
    pub fn name(&mut self, hole: Hole, name: &str) -> bool {
        self.reserve(name);
        let is_new = !self.names.contains_key(&hole);
        self.names.entry(hole).or_insert_with(|| name.into());
        is_new
    }

    /// Whether `name` is still to be had.
    pub fn is_free(&self, name: &str) -> bool {
        let constant = self.scope.interner.get(name).and_then(|it| self.scope.lookup(it));
        constant.is_none() && !self.taken.contains(name)
    }

    /// Calls the parts of the variable `hole` after it, if they are of its family: `D1`, `D2` and so
    /// on for `D`.
    pub fn name_parts_after(&mut self, hole: Hole, name: Option<&str>) {
        let stem = name.filter(|it| is_variable_name(it)).map(|it| it.trim_end_matches('\''));
        self.stem = self.family(hole).zip(stem.map(String::from));
    }

    /// `term M⃗`, β-reduced, where `term` has the type `classifier` and `M⃗` is atomic text.
    pub fn apply(&mut self, term: Term<'a>, classifier: Term<'a>, args: &[String]) -> Phrase {
        let is_ascribed = matches!(self.ascribe, Ascribe::Values | Ascribe::All)
            && has_judgement(classifier)
            && head_variable(term).is_none();
        let (arena, term) = (self.solver.arena, Closure::from(self.written(term)));
        let mut classifier =
            Closure::from(if is_ascribed { self.written_type(classifier) } else { classifier });
        let args = arena.terms(args.len(), |at| arena.leaf(self.stand_in(&args[at])));
        for &arg in args {
            if let Shape::Pi(_, _, body) = classifier.term.shape() {
                classifier = body.under(classifier.env.push(arena, arg.into()));
            }
        }
        let surface = self.printer.surface(term.apply(arena, args.into()), Some(classifier));
        let root = surface.root();
        let phrase = Phrase { text: root.text().into(), is_atomic: root.parts().next().is_none() };
        if !is_ascribed {
            return phrase;
        }
        let text = format!("({} : {})", phrase.argument(), self.printer.term(classifier));
        Phrase { text, is_atomic: true }
    }

    /// `family M⃗`, for explicit arguments that are atomic text.
    pub fn call(&mut self, family: ConstId, args: &[String]) -> String {
        let (arena, implicit) = (self.solver.arena, self.scope.signature[family].implicit as usize);
        let args = arena.terms(implicit + args.len(), |at| match at.checked_sub(implicit) {
            Some(at) => arena.leaf(self.stand_in(&args[at])),
            None => Term::TYPE,
        });
        self.printer.term(arena.root(Head::Const(family), args).into())
    }

    fn stand_in(&mut self, text: &str) -> Head {
        let head = Head::Free(Free(self.stand_ins));
        self.stand_ins += 1;
        self.printer.assign(head, text);
        head
    }

    /// A normal term with a stand-in for each variable that the printer will show.
    fn written(&mut self, term: Term<'a>) -> Term<'a> {
        let arena = self.solver.arena;
        if !self.solver.fuel.tick() {
            return term;
        }
        let term = self.contracted(term).unwrap_or(term);
        match term.shape() {
            Shape::Type => term,
            Shape::Pi(binder, domain, body) => {
                arena.pi(binder, self.written(domain), self.written(body))
            }
            Shape::Lam(binder, body) => arena.lam(binder, self.written(body)),
            Shape::Root(head, args) => {
                let (head, implicit) = match head {
                    Head::Hole(hole) => (self.variable(hole), 0),
                    Head::Const(id) => {
                        self.constants.insert(id);
                        (head, self.scope.signature[id].implicit as usize)
                    }
                    _ => (head, 0),
                };
                let arg = |at| if at < implicit { args[at] } else { self.written(args[at]) };
                arena.root(head, arena.terms(args.len(), arg))
            }
        }
    }

    /// The same for the type in an ascription, which has no ascription within it.
    fn written_type(&mut self, classifier: Term<'a>) -> Term<'a> {
        let ascribe = std::mem::replace(&mut self.ascribe, Ascribe::None);
        let written = self.written(classifier);
        self.ascribe = ascribe;
        written
    }

    /// η: from `[x⃗] X y⃗ x⃗` to `X y⃗`, where `y⃗` are bound further out.
    fn contracted(&self, mut term: Term<'a>) -> Option<Term<'a>> {
        let (arena, fuel, mut binders) = (self.solver.arena, self.solver.fuel, 0);
        if let Some(index) = as_index(fuel, term) {
            return Some(arena.bound(index));
        }
        while let Shape::Lam(_, body) = term.shape() {
            (term, binders) = (body, binders + 1);
        }
        let Shape::Root(head @ Head::Hole(_), args) = term.shape() else { return None };
        let (outer, own) = args.split_at(args.len().checked_sub(binders as usize)?);
        own.iter().map(|&it| as_index(fuel, it)).eq((0..binders).rev().map(Some)).then_some(())?;
        let lower = |&arg| Some(arena.bound(as_index(fuel, arg)?.checked_sub(binders)?));
        Some(arena.root(head, arena.copy(&outer.iter().map(lower).collect::<Option<Vec<_>>>()?)))
    }

    /// A stand-in for one occurrence of a variable.
    fn variable(&mut self, hole: Hole) -> Head {
        if let Some(name) = self.names.get(&hole).cloned() {
            return self.stand_in(&name);
        }
        let classifier = self.solver.raised_type(hole);
        let (arguments, is_derivation) = (quantifiers(classifier).0, has_judgement(classifier));
        let name = self.fresh_name(hole);
        self.name(hole, &name);
        let is_ascribed = match self.ascribe {
            Ascribe::None | Ascribe::Values => false,
            Ascribe::Functions => is_derivation && arguments > 0,
            Ascribe::All => is_derivation,
        };
        if !is_ascribed {
            return self.stand_in(&name);
        }
        let classifier = self.written_type(classifier);
        let text = format!("({name} : {})", self.printer.term(classifier.into()));
        self.stand_in(&text)
    }

    fn family(&self, hole: Hole) -> Option<ConstId> {
        self.scope.signature.target_family(self.solver.hole_type(hole).1.term)
    }

    /// A name after the variable that `hole` is a part of, unless its rule has one for it. Otherwise
    /// it is the one that a missing case would have.
    fn fresh_name(&self, hole: Hole) -> String {
        let own =
            self.scope.binder_name(self.solver.hole_binder(hole)).filter(|it| is_variable_name(it));
        let stem = self.stem.as_ref().filter(|it| Some(it.0) == self.family(hole));
        let stem = stem.map(|it| it.1.as_str());
        let wished = self.wishes.get(&hole).map(|it| it.trim_start_matches('?'));
        let wish = own.or(stem).or(wished).unwrap_or("X");
        let plain = (Some(wish) != stem).then(|| wish.to_owned());
        let mut names = plain.into_iter().chain((1_u32..).map(|it| format!("{wish}{it}")));
        names.find(|it| self.is_free(it)).expect("only finitely many names are taken")
    }
}
