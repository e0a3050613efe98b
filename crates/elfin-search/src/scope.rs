//! The parameters and assumptions that a goal is solved under.

use elfin_kernel::{Closure, ConstId, Head, Shape, Subst, Term};
use elfin_unify::Solver;

use crate::compile::{Clause, Form, Quantifier};
use crate::index::{Key, key};
use crate::substitute::Builder;

/// `Γ`. No type mentions an assumption, so a hole depends on the parameters alone.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub params: &'a [Term<'a>],
    latest: Option<&'a Assumption<'a>>,
    /// A bit for each family that has an assumption. Most goals need not walk the list.
    families: u64,
}

/// A local clause.
pub(crate) struct Assumption<'a> {
    pub clause: &'a Clause<'a>,
    pub classifier: Term<'a>,
    /// The values of the loose indices of `clause` and `classifier`.
    pub env: &'a [Term<'a>],
    pub keys: &'a [Key],
    /// How many assumptions were made before it.
    pub number: u32,
    /// How many assumptions and parameters were.
    pub level: u32,
    earlier: Option<&'a Assumption<'a>>,
}

fn bit(family: ConstId) -> u64 {
    1 << (family.0 % u64::BITS)
}

/// `term[env]`, for the solver.
#[inline]
pub(crate) fn closure<'a>(solver: &Solver<'a>, term: Term<'a>, env: &'a [Term<'a>]) -> Closure<'a> {
    term.under(if term.loose() == 0 {
        Subst::ID
    } else {
        Subst::ID.extend(solver.arena, env.into())
    })
}

impl<'a> Scope<'a> {
    pub const EMPTY: Self = Self { params: &[], latest: None, families: 0 };

    /// The number of parameters and assumptions.
    pub fn depth(&self) -> u32 {
        self.params.len() as u32 + self.latest.map_or(0, |latest| latest.number + 1)
    }

    /// All the assumptions, the latest first.
    pub fn assumptions(&self) -> impl Iterator<Item = &'a Assumption<'a>> + use<'a> {
        std::iter::successors(self.latest, |assumption| assumption.earlier)
    }

    /// False only if no assumption is for `family`.
    #[inline]
    pub fn may_assume(&self, family: ConstId) -> bool {
        self.families & bit(family) != 0
    }

    /// `Γ, x:A`. Returns `x`, η-long.
    pub fn add_parameter(
        &mut self,
        solver: &mut Solver<'a>,
        Quantifier { binder, domain }: Quantifier<'a>,
        env: &'a [Term<'a>],
    ) -> Term<'a> {
        let param = solver.fresh_param(binder, Some(closure(solver, domain, env)));
        self.params = Builder::of(solver).join(self.params, &[param]);
        match param.shape() {
            Shape::Root(head @ Head::Param(_), _) => solver.eta_expand(head, domain),
            _ => param,
        }
    }

    /// `Γ, D`, where `D` is `classifier[env]` and `clause` is its code.
    pub fn assume(
        &mut self,
        solver: &Solver<'a>,
        classifier: Term<'a>,
        clause: &'a Clause<'a>,
        env: &'a [Term<'a>],
    ) {
        let keys = clause.patterns.iter().map(|pattern| match pattern.form {
            Form::Constructor(id, _) => Some(Head::Const(id)),
            Form::Variable(index) => {
                let outer = (index as usize).checked_sub(clause.quantifiers.len())?;
                key(solver, *env.iter().nth_back(outer)?)
            }
            Form::General => None,
        });
        self.latest = Some(solver.arena.0.alloc(Assumption {
            clause,
            classifier,
            env,
            keys: solver.arena.0.alloc_slice_fill_iter(keys),
            number: self.latest.map_or(0, |latest| latest.number + 1),
            level: self.depth(),
            earlier: self.latest,
        }));
        self.families |= bit(clause.family);
    }
}
