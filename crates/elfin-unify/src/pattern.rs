//! The test for a pattern: arguments that are distinct parameters, up to η.

use elfin_kernel::{Closure, Head, Param, Spine, View};

use crate::{Solver, local_level};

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

    /// `ξ⁻¹(x)`: the index that stands for `param` in the solution of `X[ξ]`, under `depth` local
    /// binders. `None` if the parameter is out of scope.
    #[inline]
    pub fn invert(self, param: Param, depth: u32) -> Option<u32> {
        if let Some(level) = local_level(param) {
            return depth.checked_sub(level + 1);
        }
        let position = match self.sorted {
            [] => self.params.iter().position(|&it| it == param)? as u32,
            sorted => sorted[sorted.binary_search_by_key(&param, |it| it.0).ok()?].1,
        };
        Some(depth + self.params.len() as u32 - 1 - position)
    }
}

impl<'a> Solver<'a> {
    /// The arguments as a pattern, if they are one. `depth` is the first local level not in use.
    #[inline]
    pub fn as_pattern(&self, args: Spine<'a>, depth: u32) -> Option<PatternSubst<'a>> {
        if args.is_empty() {
            return Some(PatternSubst::EMPTY);
        }
        let variable = |position| self.as_variable(args.at(position), depth).ok_or(());
        let params = &*self.arena.0.alloc_slice_try_fill_with(args.len(), variable).ok()?;
        if params.len() <= SHORT {
            let distinct = (1..params.len()).all(|end| !params[..end].contains(&params[end]));
            return distinct.then_some(PatternSubst { params, sorted: &[] });
        }
        let sorted = self.arena.0.alloc_slice_fill_with(params.len(), |at| (params[at], at as u32));
        sorted.sort_unstable();
        let distinct = sorted.windows(2).all(|pair| pair[0].0 != pair[1].0);
        distinct.then_some(PatternSubst { params, sorted })
    }

    /// The parameter that a term η-contracts to. `depth` is the first local level not in use.
    #[inline]
    pub fn as_variable(&self, closure: Closure<'a>, depth: u32) -> Option<Param> {
        let closure = self.whnf(closure);
        match closure.view() {
            View::Root(Head::Param(param), args) if args.is_empty() => Some(param),
            View::Lam(..) => self.contract(closure, depth),
            _ => None,
        }
    }

    /// `[y₁] … [yₙ] x y₁ … yₙ = x`
    fn contract(&self, mut closure: Closure<'a>, depth: u32) -> Option<Param> {
        let mut inner = depth;
        while let View::Lam(_, body) = closure.view() {
            closure = self.whnf(self.open(body, inner));
            inner += 1;
        }
        let View::Root(Head::Param(param), args) = closure.view() else { return None };
        let is_own =
            |(arg, level)| self.as_variable(arg, inner).and_then(local_level) == Some(level);
        let contracts = args.len() == (inner - depth) as usize
            && local_level(param).is_none_or(|level| level < depth)
            && args.iter().zip(depth..).all(is_own);
        contracts.then_some(param)
    }
}
