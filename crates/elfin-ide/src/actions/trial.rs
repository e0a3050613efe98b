//! Reads a new clause back, as a check of the edited file would.

use elfin_elab::{Reconstruction, Scope};
use elfin_kernel::{Arena, Fuel, Head, Shape, Term};
use elfin_syntax::{DeclarationKind, parse_module};
use elfin_totality::{CaseHead, Inquiry, OpenGoal};
use elfin_unify::as_index;

use super::{Obstacle, Proof};

/// A clause that has been read back.
pub struct Clause<'a> {
    /// From after its name through its dot.
    pub text: String,
    pub classifier: Term<'a>,
}

/// The place where new clauses of a proof would go.
#[derive(Clone, Copy)]
pub struct Trial<'a, 't> {
    pub proof: Proof<'a>,
    /// The development at the end of the proof.
    pub inquiry: Inquiry<'a, 't>,
    /// The names at the place.
    pub scope: Scope<'a>,
}

impl<'a> Trial<'a, '_> {
    /// The first of `texts` that is a clause for `case`. It is well typed, covers the whole case,
    /// adds nothing to subordination, and passes `check`. Otherwise it is the obstacle of the text
    /// that came nearest.
    ///
    /// Printing a case does not ensure that: reconstruction may give the implicit arguments other
    /// values than the case has, or find none.
    pub fn first_clause(
        self,
        case: &OpenGoal<'a>,
        check: impl Fn(Term<'a>) -> Result<(), Obstacle>,
        texts: impl Iterator<Item = Result<String, Obstacle>>,
    ) -> Result<Clause<'a>, Obstacle> {
        let Self { inquiry, proof: Proof { family, .. }, .. } = self;
        let (mut tried, mut nearest) = (Vec::new(), Obstacle::Unwritable);
        let attempt = |text: String| {
            let classifier = (self.read(&text, case.context.arena))
                .filter(|&it| self.scope.signature.target_family(it) == Some(family))
                .filter(|&it| inquiry.is_covered(case, &[it]))
                .ok_or(Obstacle::Unwritable)?;
            if !inquiry.keeps_subordination(family, classifier) {
                return Err(Obstacle::Subordination);
            }
            check(classifier).map(|()| Clause { text, classifier })
        };
        for text in texts {
            if !tried.contains(&text) {
                tried.push(text.clone());
                match text.clone().and_then(attempt) {
                    Ok(clause) => return Ok(clause),
                    Err(obstacle) => nearest = nearest.max(obstacle),
                }
            }
        }
        // Reconstruction cannot be relied on to find a term that is not a pattern.
        let is_stuck = nearest == Obstacle::Unwritable
            && !is_pattern(case.context.fuel, case.to_type(Term::TYPE));
        Err(if is_stuck { Obstacle::Stuck } else { nearest })
    }

    /// The type that reconstruction gives to a clause, if the kernel accepts it.
    fn read(self, text: &str, arena: Arena<'a>) -> Option<Term<'a>> {
        let (scope, file) = (self.scope, self.proof.file);
        let module = &parse_module(file.id, &format!("- {text}"), scope.interner);
        let [declaration] = &module.declarations[..] else { return None };
        let DeclarationKind::Constant { classifier, .. } = declaration.kind else { return None };
        let fuel = &Fuel::new(file.database.budget());
        let job =
            Reconstruction { scope, module, span: declaration.span, arena, fuel, eager: None };
        let explicit = job.constant(classifier, arena).ok()?;
        let id = scope.names.cutoff(scope.position);
        scope.signature.admit(id, explicit.into(), arena, fuel).ok()?;
        Some(explicit.classifier)
    }

    /// Words for the parameter of a block, if `head` is one in the worlds of `case`.
    pub fn parameter(self, head: CaseHead, case: &OpenGoal<'a>) -> Option<String> {
        let CaseHead::Parameter(block, place) = head else { return None };
        let binder = case.goal.world.iter().find(|it| it.id == block)?.parameters[place].0;
        let name = self.scope.binder_name(binder).unwrap_or("_");
        Some(format!("`{name}` from the block `{}`", self.scope.name(block)))
    }
}

/// Whether the holes of a normal term take only bound variables as arguments.
fn is_pattern(fuel: &Fuel, term: Term<'_>) -> bool {
    match term.shape() {
        _ if !term.has_hole() || !fuel.tick() => true,
        Shape::Type => true,
        Shape::Pi(_, domain, body) => is_pattern(fuel, domain) && is_pattern(fuel, body),
        Shape::Lam(_, body) => is_pattern(fuel, body),
        Shape::Root(Head::Hole(_), args) => args.iter().all(|&it| as_index(fuel, it).is_some()),
        Shape::Root(_, args) => args.iter().all(|&it| is_pattern(fuel, it)),
    }
}
