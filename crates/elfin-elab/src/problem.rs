//! Reconstruction of a `%unify` problem.
//!
//! Its unknowns are holes from the start, so that the types of the equations may already say
//! something about them. The equations themselves are not handed to the simplifier.

use elfin_hou::lf::TypedEquation;
use elfin_kernel::{Closure, Head, Hole};
use elfin_syntax::UnifyProblem;
use elfin_unify::Context;
use indexmap::IndexMap;

use crate::exact::fault::Reason;
use crate::{Elaborator, Failure, Reconstruction, Sketcher, Unknowns};

/// A well-formed problem, up to the equations that its elaborator has postponed.
pub struct Posed<'a> {
    /// It holds the holes.
    pub elaborator: Elaborator<'a>,
    /// The hole and the type of each unknown: those that the problem binds, then any free variable.
    pub unknowns: IndexMap<&'a str, (Hole, Closure<'a>)>,
    /// The equations.
    pub goals: Vec<TypedEquation<'a>>,
}

impl<'a> Reconstruction<'a> {
    /// `%unify {X:A} (M = N).`
    pub fn problem(self, problem: &UnifyProblem) -> Result<Posed<'a>, Failure> {
        let mut sketcher = Sketcher::new(self);
        let binders = problem.unknowns.iter().map(|&binder| sketcher.read_binder(binder));
        let binders: Vec<_> = binders.collect::<Result<_, _>>()?;
        let mut sides = Vec::new();
        for &(left, right) in &problem.equations {
            let left = sketcher.read_term(left, None)?;
            sides.push((left.sketch, sketcher.read_term(right, Some(left))?.sketch));
        }

        let mut elaborator = sketcher.finish(Unknowns::Flexible)?;
        // The engines take each hole with all of its arguments.
        elaborator.binders.is_ambient = false;
        let mut unknowns = IndexMap::new();
        for variable in binders {
            let classifier = elaborator.make_type(variable.domain)?;
            let classifier = elaborator.here(classifier);
            let Elaborator { solver, binders, .. } = &mut elaborator;
            let hole = Hole(solver.hole_count());
            let value = solver.fresh_hole(variable.binder, classifier, Context::default());
            binders.define(solver, classifier, value.into());
            unknowns
                .extend(self.scope.binder_name(variable.binder).map(|it| (it, (hole, classifier))));
        }
        let mut goals = Vec::new();
        for (left, right) in sides {
            let made = elaborator.infer(&left).and_then(|(left, classifier)| {
                let right = elaborator.check(&right, classifier, Reason::Side)?;
                Ok(TypedEquation {
                    left: elaborator.here(left),
                    right: elaborator.here(right),
                    classifier,
                })
            });
            goals.push(made.map_err(|fault| elaborator.failure(*fault))?);
        }
        elaborator.check_determined()?;
        for free in &elaborator.frees {
            if let Some((Head::Hole(hole), classifier)) = free.typed {
                unknowns
                    .entry(self.scope.interner.resolve(free.name.symbol))
                    .or_insert((hole, classifier));
            }
        }
        Ok(Posed { elaborator, unknowns, goals })
    }
}

impl<'a> Elaborator<'a> {
    /// The equations between types that have a part still postponed. Unlike those parts, they
    /// mention no variable whose type is unknown.
    pub fn open_goals(&self) -> Vec<TypedEquation<'a>> {
        let mut origins: Vec<_> = self.solver.constraints().map(|it| it.origin.0).collect();
        origins.sort_unstable();
        origins.dedup();
        let sites = origins.into_iter().filter_map(|origin| self.sites.get(origin as usize));
        let classifier = elfin_kernel::Term::TYPE.into();
        sites
            .map(|site| TypedEquation { left: site.expected, right: site.found, classifier })
            .collect()
    }
}
