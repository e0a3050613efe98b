//! What the engines are asked, and what they answer.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lambda::{Constant, Context, Head, Image, Meta, Term};
use crate::{Fueled, Name, Store};

/// The conversions under which the two sides are to be equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Equality {
    /// β and η. All terms are kept η-long.
    #[default]
    BetaEta,
    /// β alone: `f` and `[x] f x` differ.
    Beta,
}

/// `left =? right`, between terms without free indices.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Equation<'a> {
    pub left: Term<'a>,
    pub right: Term<'a>,
}

impl<'a> Equation<'a> {
    /// The two sides.
    pub fn sides(self) -> [Term<'a>; 2] {
        [self.left, self.right]
    }

    /// The equation between the images of the sides.
    pub fn map(self, mut image: impl FnMut(Term<'a>) -> Fueled<Term<'a>>) -> Fueled<Self> {
        Ok(Self { left: image(self.left)?, right: image(self.right)? })
    }

    /// The equation, with both sides abstracted over the local constants in either, oldest first.
    pub(crate) fn closed(self, store: &Store<'a>) -> Fueled<Self> {
        let symbols = store.symbols(self.sides())?;
        let mut locals: Vec<_> = symbols.into_iter().filter_map(Head::as_local).collect();
        locals.sort_by_key(|local| local.id);
        self.map(|side| store.bind(&locals, side))
    }

    pub(crate) fn show(self, store: &Store<'a>) -> Fueled<String> {
        Ok(format!("{} = {}", store.show(self.left)?, store.show(self.right)?))
    }
}

/// A conjunction of well-typed equations.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    pub(crate) unknowns: &'a [&'a Meta<'a>],
    pub(crate) equations: &'a [Equation<'a>],
    /// The constants that occur. No pre-unifier mentions any other.
    pub(crate) constants: &'a [&'a Constant<'a>],
}

impl<'a> Problem<'a> {
    /// The problem of finding `unknowns`. `None` if the sides of an equation do not have one type.
    pub fn new(
        store: &Store<'a>,
        unknowns: &[&'a Meta<'a>],
        equations: &[Equation<'a>],
    ) -> Fueled<Option<Self>> {
        for equation in equations {
            let ty = store.type_of(Context::default(), equation.left)?;
            if ty.is_none() || ty != store.type_of(Context::default(), equation.right)? {
                return Ok(None);
            }
        }
        let symbols = store.symbols(equations.iter().flat_map(|equation| equation.sides()))?;
        let constant = |head| if let Head::Const(constant) = head { Some(constant) } else { None };
        let mut constants: Vec<_> = symbols.into_iter().filter_map(constant).collect();
        constants.sort_by_key(|constant| constant.id);
        let (unknowns, equations) = (store.slice(unknowns), store.slice(equations));
        Ok(Some(Self { unknowns, equations, constants: store.slice(&constants) }))
    }

    /// The metavariables that a [`Solution`] gives values to.
    pub fn unknowns(&self) -> &'a [&'a Meta<'a>] {
        self.unknowns
    }

    /// The equations.
    pub fn equations(&self) -> &'a [Equation<'a>] {
        self.equations
    }

    /// The problem in the normal form that goes with `equality`.
    pub(crate) fn under(self, store: &Store<'a>, equality: Equality) -> Fueled<Self> {
        let long = |term| store.long(Context::default(), term);
        Ok(match equality {
            Equality::Beta => self,
            Equality::BetaEta => {
                Self { equations: store.map(self.equations, |pair| pair.map(long))?, ..self }
            }
        })
    }
}

/// A solution as text, in the notation of its problem.
#[derive(Clone, Debug, Default)]
pub struct Written {
    /// Each unknown that is not left free, with its value.
    pub bindings: Vec<(String, String)>,
    /// The flexible-flexible pairs.
    pub constraints: Vec<String>,
}

impl Written {
    fn text(&self) -> String {
        let bindings = self.bindings.iter().map(|(name, value)| format!("{name} := {value}"));
        Vec::from_iter(bindings.chain(self.constraints.iter().cloned())).join(", ")
    }
}

/// A pre-unifier: the values solve the problem once the constraints are solved, which they can be.
#[derive(Clone, Debug, Default)]
pub struct Solution<'a> {
    /// The value of each unknown. One that is left free stands for itself. A new metavariable has
    /// the name that it has in the tree.
    pub values: Vec<Term<'a>>,
    /// The flexible-flexible pairs.
    pub constraints: Vec<Equation<'a>>,
    /// The same for two solutions just when they differ only in the names of new metavariables.
    pub text: String,
    /// All of the solution, if the problem was posed in λσ or λs_e, and so has no λ-terms.
    pub grafting: Option<Written>,
    pub(crate) equality: Equality,
    unknowns: &'a [&'a Meta<'a>],
    /// Each new metavariable that was the whole value of an unknown, and has given way to it.
    aliases: Vec<(&'a Meta<'a>, &'a Meta<'a>)>,
}

impl Equality {
    /// The metavariable that `term` is equal to, if there is one.
    pub(crate) fn as_meta<'a>(self, term: Term<'a>) -> Option<&'a Meta<'a>> {
        let is_bare = term.binders.is_empty();
        term.flexible().filter(|_| term.as_symbol().is_some() && (is_bare || self == Self::BetaEta))
    }
}

impl<'a> Solution<'a> {
    /// Tidies what an engine found: a new metavariable that merely renames an unknown becomes that
    /// unknown again, and trivial constraints go.
    pub(crate) fn new(
        store: &Store<'a>,
        equality: Equality,
        unknowns: &'a [&'a Meta<'a>],
        values: &[Term<'a>],
        constraints: &[Equation<'a>],
    ) -> Fueled<Self> {
        let mut renaming: FxHashMap<_, _> = unknowns.iter().map(|&meta| (meta.id, meta)).collect();
        let mut found = Self { equality, unknowns, values: values.to_vec(), ..Self::default() };
        for (&unknown, value) in unknowns.iter().zip(values) {
            if let Some(meta) = equality.as_meta(value)
                && let Entry::Vacant(entry) = renaming.entry(meta.id)
            {
                found.aliases.push((meta, entry.insert(unknown)));
            }
        }
        let mut seen = FxHashSet::default();
        for &constraint in constraints {
            if !store.equal(constraint.left, constraint.right)?
                && seen.insert(constraint.show(store)?)
            {
                found.constraints.push(constraint);
            }
        }
        let tidy = found.renamed(store, |meta| renaming.get(&meta.id).copied().unwrap_or(meta))?;

        let mut count = 0;
        let numbered = found.renamed(store, |meta| {
            *renaming.entry(meta.id).or_insert_with(|| {
                count += 1;
                store.alloc(Meta { name: Name::Numbered('H', count), ..*meta })
            })
        })?;
        Ok(Self { text: numbered.written(store)?.text(), ..tidy })
    }

    /// The solution of a problem that was posed in λσ or λs_e.
    pub(crate) fn grafting(written: Written) -> Self {
        Self { text: written.text(), grafting: Some(written), ..Self::default() }
    }

    fn renamed(
        &self,
        store: &Store<'a>,
        mut image: impl FnMut(&'a Meta<'a>) -> &'a Meta<'a>,
    ) -> Fueled<Self> {
        let mut rename = |term| {
            store.rewrite(term, 0, &|term, _| !term.open, &mut |head, _| {
                let Head::Meta(meta) = head else { return Ok(Image::Head(head)) };
                let (renamed, term) = (image(meta), |meta| store.term(&[], Head::Meta(meta), &[]));
                Ok(if std::ptr::eq(renamed, meta) {
                    Image::Head(head)
                } else {
                    Image::Term(term(renamed))
                })
            })
        };
        let values = self.values.iter().map(|value| rename(value)).collect::<Fueled<_>>()?;
        let constraints = self.constraints.iter().map(|pair| pair.map(&mut rename));
        Ok(Self { values, constraints: constraints.collect::<Fueled<_>>()?, ..self.clone() })
    }

    fn written(&self, store: &Store<'a>) -> Fueled<Written> {
        let mut written = Written::default();
        for (&unknown, value) in self.unknowns.iter().zip(&self.values) {
            if self.equality.as_meta(value) != Some(unknown) {
                written.bindings.push((store.spell(unknown.name), store.show(value)?));
            }
        }
        for constraint in &self.constraints {
            written.constraints.push(constraint.show(store)?);
        }
        Ok(written)
    }

    /// The solution on one line, for its leaf of the tree.
    pub(crate) fn show(&self, store: &Store<'a>) -> Fueled<String> {
        if self.grafting.is_some() {
            return Ok(self.text.clone());
        }
        let mut text = self.written(store)?.text();
        for (new, unknown) in &self.aliases {
            text += &format!(" (with {} for {})", store.spell(unknown.name), store.spell(new.name));
        }
        Ok(text.trim_start().to_owned())
    }
}
