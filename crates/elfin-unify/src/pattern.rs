//! The test for a pattern: arguments that are distinct parameters, up to η.

use elfin_kernel::{Closure, Head, Index, Local, Param, Spine};

use crate::{Depth, Solver};

/// Up to this length, a scan is quicker than a search.
const SHORT: usize = 16;

/// A substitution of distinct parameters. Only [`Solver::as_pattern`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct PatternSubst<'a> {
    params: &'a [Param],
    /// For a long substitution, each parameter with its position, sorted.
    sorted: &'a [(Param, u32)],
}

impl<'a> PatternSubst<'a> {
    /// The substitution for no variable.
    pub(crate) const EMPTY: Self = Self { params: &[], sorted: &[] };

    /// The parameters, from the left.
    #[inline]
    pub fn params(self) -> &'a [Param] {
        self.params
    }

    /// `ξ⁻¹(x)`: the index that stands for `variable` in the solution of `X[ξ]`, under `depth`
    /// binders of that solution. `None` if the variable is out of scope.
    #[inline]
    pub(crate) fn invert(self, variable: BoundVariable, depth: Depth) -> Option<Index> {
        let param = match variable {
            BoundVariable::Local(local) => return depth.index_of(local),
            BoundVariable::Param(param) => param,
        };
        let position = match self.sorted {
            [] => self.params.iter().position(|&it| it == param)? as u32,
            sorted => sorted[sorted.binary_search_by_key(&param, |it| it.0).ok()?].1,
        };
        Some(Index(depth.0 + self.params.len() as u32 - 1 - position))
    }
}

/// A variable whose binder has been opened, for good or by the present traversal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum BoundVariable {
    Param(Param),
    Local(Local),
}

impl<'a> Solver<'a> {
    /// The arguments as a pattern, if they are distinct parameters.
    #[inline]
    pub fn as_pattern(&self, args: Spine<'a>) -> Option<PatternSubst<'a>> {
        if args.is_empty() {
            return Some(PatternSubst::EMPTY);
        }
        let params = self.each(args, |arg| self.as_param(arg, Depth::ZERO))?;
        Some(PatternSubst { params, sorted: self.sorted_if_distinct(params)? })
    }

    /// The arguments under `depth` binders, if they are distinct variables.
    pub fn as_distinct_variables(
        &self,
        args: Spine<'a>,
        depth: Depth,
    ) -> Option<&'a [BoundVariable]> {
        let variables = self.each(args, |arg| self.as_variable(arg, depth))?;
        self.sorted_if_distinct(variables).map(|_| variables)
    }

    /// The variable that a term under `depth` binders η-contracts to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_variable(&self, closure: Closure<'a>, depth: Depth) -> Option<BoundVariable> {
        match self.contract(closure, depth)? {
            Head::Param(param) => Some(BoundVariable::Param(param)),
            Head::Local(local) => Some(BoundVariable::Local(local)),
            _ => None,
        }
    }

    /// The same, if that is a parameter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_param(&self, closure: Closure<'a>, depth: Depth) -> Option<Param> {
        let Head::Param(param) = self.contract(closure, depth)? else { return None };
        Some(param)
    }

    #[inline]
    fn each<V>(&self, args: Spine<'a>, read: impl Fn(Closure<'a>) -> Option<V>) -> Option<&'a [V]> {
        let read = |position| read(args.at(position)).ok_or(());
        Some(self.arena.0.alloc_slice_try_fill_with(args.len(), read).ok()?)
    }

    /// Each variable with its position, sorted, if no two are equal. A short list is left out.
    #[inline]
    fn sorted_if_distinct<V: Copy + Ord>(&self, variables: &[V]) -> Option<&'a [(V, u32)]> {
        if variables.len() <= SHORT {
            let is_new = |end| !variables[..end].contains(&variables[end]);
            return (1..variables.len()).all(is_new).then_some(&[]);
        }
        let numbered = |at| (variables[at], at as u32);
        let sorted = self.arena.0.alloc_slice_fill_with(variables.len(), numbered);
        sorted.sort_unstable();
        sorted.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(sorted)
    }
}
