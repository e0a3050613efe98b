//! Reads a new clause back, as a check of the edited file would.

use elfin_elab::{Reconstruction, Scope};
use elfin_kernel::{Arena, Fuel, Term};
use elfin_syntax::{DeclarationKind, parse_module};
use elfin_totality::{CaseHead, Inquiry, OpenGoal};

use super::Proof;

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
    /// adds nothing to subordination, and `is_faithful`.
    ///
    /// Printing a case does not ensure that: reconstruction may give the implicit arguments other
    /// values than the case has, or find none.
    pub fn first_clause(
        self,
        case: &OpenGoal<'a>,
        is_faithful: impl Fn(Term<'a>) -> bool,
        texts: impl Iterator<Item = String>,
    ) -> Option<Clause<'a>> {
        let (Self { inquiry, proof: Proof { family, .. }, .. }, mut tried) = (self, Vec::new());
        for text in texts {
            if !tried.contains(&text)
                && let Some(classifier) = self.read(&text, case.context.arena)
                && self.scope.signature.target_family(classifier) == Some(family)
                && inquiry.keeps_subordination(family, classifier)
                && inquiry.is_covered(case, &[classifier])
                && is_faithful(classifier)
            {
                return Some(Clause { text, classifier });
            }
            tried.push(text);
        }
        None
    }

    /// The type that reconstruction gives to a clause, if the kernel accepts it.
    fn read(self, text: &str, arena: Arena<'a>) -> Option<Term<'a>> {
        let (scope, file) = (self.scope, self.proof.file);
        let module = &parse_module(file.id, &format!("- {text}"), scope.interner);
        let [declaration] = &module.declarations[..] else { return None };
        let DeclarationKind::Constant { classifier, .. } = declaration.kind else { return None };
        let fuel = &Fuel::new(file.database.budget());
        let job = Reconstruction { scope, module, span: declaration.span, arena, fuel };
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
