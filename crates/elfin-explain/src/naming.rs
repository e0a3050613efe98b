//! Telling names for the variables of a case, from `%mode` and `%name`.

use elfin_elab::Source;
use elfin_kernel::{ConstId, Head, Hole, Shape, Term};
use elfin_print::{Printer, Scope};
use elfin_syntax::{DeclarationKind, ModeDeclaration, ModeForm, Module, Symbol, TokenKind};
use elfin_totality::{OpenGoal, quantifiers};
use elfin_unify::Solver;
use rustc_hash::FxHashSet;

/// Chooses names for the variables in the cases of one family.
pub struct CaseNames<'a> {
    scope: Scope<'a>,
    /// What the latest `%mode` or `%covers` calls each explicit argument.
    arguments: Vec<Option<String>>,
}

impl<'a> CaseNames<'a> {
    /// The names for `family`, as the declaration of `scope` sees it.
    pub fn new(source: Source<'a>, scope: Scope<'a>, family: ConstId) -> Self {
        let (symbol, declared) = (scope.names[family].symbol, scope.names[family].position);
        let written = declared.until(scope.position.next()).rev().find_map(|position| {
            let (module, declaration) = source.declarations.at(position);
            let (DeclarationKind::Mode(all) | DeclarationKind::Covers(all)) = &declaration.kind
            else {
                return None;
            };
            all.iter().map(|it| call(module, it)).find(|names| names.first() == symbol.as_ref())
        });
        let capitalized = |&symbol: &Symbol| {
            let name = scope.interner.resolve(symbol);
            let first = name.chars().next().filter(char::is_ascii_alphabetic)?;
            Some(format!("{}{}", first.to_ascii_uppercase(), &name[1..]))
        };
        Self { scope, arguments: written.iter().flatten().skip(1).map(capitalized).collect() }
    }

    /// What the `%mode` calls an explicit argument, with a capital. The first is number 0.
    pub fn argument(&self, number: usize) -> Option<&str> {
        self.arguments.get(number)?.as_deref()
    }

    /// A name to wish for each variable of `open`, with those first that have the best claim to it.
    ///
    /// A variable that is a whole argument is called as in the `%mode`. Any other keeps the name
    /// that its constructor has for it, or else goes by the `%name` of its family, or else by an
    /// argument of the same family. One that is yet to be chosen starts with `?`.
    pub fn wishes(&self, open: &OpenGoal<'a>) -> Vec<(Hole, String)> {
        let (solver, goal) = (&*open.context, open.goal);
        let implicit = solver.signature[goal.family].implicit as usize;
        let args: Vec<_> = goal.args.iter().map(|&arg| solver.normalize(arg)).collect();
        let families: Vec<_> =
            goal.types(solver).iter().map(|it| solver.signature.target_family(it.term)).collect();
        let of_argument = |position: usize| {
            let name = self.arguments.get(position.checked_sub(implicit)?)?.clone()?;
            // A `%mode` of `+X1 +X2` tells less than a `%name`.
            let is_bland = name.trim_end_matches(|it: char| it.is_ascii_digit()) == "X";
            Some(name).filter(|_| !is_bland || self.preferred(families[position]).is_none())
        };
        let within = |hole: Hole, position: usize| {
            let family = solver.signature.target_family(solver.hole_type(hole).1.term);
            let own = self.scope.binder_name(solver.hole_binder(hole));
            let own = own.filter(|it| it.starts_with(|first: char| first.is_ascii_uppercase()));
            let alike =
                [position].into_iter().chain(0..args.len()).filter(|&it| families[it] == family);
            (own.or_else(|| self.preferred(family)).map(str::to_owned))
                .or_else(|| alike.into_iter().find_map(of_argument))
                .unwrap_or_else(|| self.fallback(family))
        };

        let (mut wishes, mut seen) = (Vec::new(), FxHashSet::default());
        let written_first = || (implicit..args.len()).chain(0..implicit);
        for is_given in [true, false] {
            let mark = if is_given { "" } else { "?" };
            let positions = || written_first().filter(|&it| goal.is_given(it) == is_given);
            let whole = positions().filter_map(|at| Some((as_hole(args[at])?, of_argument(at)?)));
            let inner = positions().flat_map(|at| {
                holes(solver, args[at]).into_iter().map(move |hole| (hole, within(hole, at)))
            });
            let new = whole.chain(inner).filter(|it| seen.insert(it.0));
            wishes.extend(new.map(|(hole, name)| (hole, format!("{mark}{name}"))));
        }
        wishes
    }

    /// Gives each variable of `open` that has no name in `printer` the one that is wished for it.
    pub fn suggest(&self, open: &OpenGoal<'a>, printer: &mut Printer<'_, 'a>) {
        self.wishes(open).iter().for_each(|(hole, name)| printer.suggest(Head::Hole(*hole), name));
    }

    /// A name for a variable of `family` that is no argument, and has none from its rule.
    pub fn of_family(&self, family: Option<ConstId>) -> String {
        self.preferred(family).map_or_else(|| self.fallback(family), str::to_owned)
    }

    /// The name that `%name` gives the variables of a family.
    fn preferred(&self, family: Option<ConstId>) -> Option<&'a str> {
        let preference = self.scope.names.preference(family?, self.scope.position)?;
        let name = self.scope.interner.resolve(preference.existential);
        Some(name).filter(|it| it.starts_with(|first: char| first.is_ascii_uppercase()))
    }

    /// `D` for a derivation, and the initial of its family for anything else.
    fn fallback(&self, family: Option<ConstId>) -> String {
        let initial =
            family.and_then(|it| match quantifiers(self.scope.signature[it].classifier).0 {
                0 => self.scope.name(it).chars().next().filter(char::is_ascii_alphabetic),
                _ => Some('D'),
            });
        initial.unwrap_or('X').to_ascii_uppercase().into()
    }
}

/// The family of a mode declaration, and then the names of its explicit arguments.
fn call(module: &Module, modes: &ModeDeclaration) -> Vec<Symbol> {
    match &modes.form {
        ModeForm::Short { family, arguments } => {
            [family.symbol].into_iter().chain(arguments.iter().map(|it| it.1.symbol)).collect()
        }
        ModeForm::Full { target, .. } => {
            let names = module.tokens_in(target.span).iter().filter_map(|token| match token.kind {
                TokenKind::Name(symbol, _) => Some(symbol),
                _ => None,
            });
            names.collect()
        }
    }
}

/// The hole at the head of a normal term, under its abstractions.
fn as_hole(mut term: Term<'_>) -> Option<Hole> {
    while let Shape::Lam(_, body) = term.shape() {
        term = body;
    }
    if let Shape::Root(Head::Hole(hole), _) = term.shape() { Some(hole) } else { None }
}

/// The holes of a normal term: those that its text shows, from the left, and then the others.
fn holes<'a>(solver: &Solver<'a>, term: Term<'a>) -> Vec<Hole> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let (mut written, mut hidden) = (vec![term], Vec::new());
    while let Some(term) = written.pop().or_else(|| hidden.pop()).filter(|_| solver.fuel.tick()) {
        match term.shape() {
            _ if !term.has_hole() || !seen.insert(term.address()) => {}
            Shape::Type => {}
            Shape::Pi(_, domain, body) => written.extend([body, domain]),
            Shape::Lam(_, body) => written.push(body),
            Shape::Root(head, args) => {
                if let Head::Hole(hole) = head {
                    found.push(hole);
                }
                let implicit = match head {
                    Head::Projection(_) => args.len(),
                    _ => crate::display::implicit_arguments(solver, head).min(args.len()),
                };
                hidden.extend(args[..implicit].iter().rev());
                written.extend(args[implicit..].iter().rev());
            }
        }
    }
    // The hole that tells the instances of a block apart is no term.
    found.retain(|&hole| solver.hole_type(hole).1.term != Term::TYPE);
    found
}
