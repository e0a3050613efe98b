//! What the engines are asked, and what they answer.

use rustc_hash::FxHashMap;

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

/// A pre-unifier: the values solve the problem once the constraints are solved, which they can be.
#[derive(Clone, Debug)]
pub struct Solution<'a> {
    /// The value of each unknown. One that is left free stands for itself.
    pub values: Vec<Term<'a>>,
    /// The flexible-flexible pairs.
    pub constraints: Vec<Equation<'a>>,
    /// The same for two solutions just when they differ only in the names of new metavariables.
    pub text: String,
}

impl<'a> Solution<'a> {
    /// Tidies what an engine found: a new metavariable that merely renames an unknown becomes that
    /// unknown again, the others are numbered from 1, and trivial constraints go.
    pub(crate) fn new(
        store: &Store<'a>,
        unknowns: &[&'a Meta<'a>],
        values: &[Term<'a>],
        constraints: &[Equation<'a>],
    ) -> Fueled<Self> {
        let mut renaming: FxHashMap<_, _> = unknowns.iter().map(|&meta| (meta.id, meta)).collect();
        for (&unknown, value) in unknowns.iter().zip(values) {
            if let Some(Head::Meta(meta)) = value.as_symbol() {
                renaming.entry(meta.id).or_insert(unknown);
            }
        }
        let mut count = 0;
        let mut rename = |term| {
            store.rewrite(term, 0, &|term, _| !term.open, &mut |head, _| {
                let Head::Meta(meta) = head else { return Ok(Image::Head(head)) };
                let renamed = renaming.entry(meta.id).or_insert_with(|| {
                    count += 1;
                    let name = Name::Numbered('H', count);
                    store.alloc(Meta { id: store.identity(), name, ..*meta })
                });
                Ok(Image::Head(Head::Meta(renamed)))
            })
        };

        let values = values.iter().map(|value| rename(value)).collect::<Fueled<Vec<_>>>()?;
        let mut parts = indexmap::IndexSet::new();
        for (&unknown, value) in unknowns.iter().zip(&values) {
            if value.as_symbol() != Some(Head::Meta(unknown)) {
                parts.insert(format!("{} := {}", store.spell(unknown.name), store.show(value)?));
            }
        }
        let mut kept = Vec::new();
        for constraint in constraints {
            if !store.equal(constraint.left, constraint.right)? {
                let constraint = constraint.map(&mut rename)?;
                if parts.insert(constraint.show(store)?) {
                    kept.push(constraint);
                }
            }
        }
        Ok(Self { values, constraints: kept, text: Vec::from_iter(parts).join(", ") })
    }
}
