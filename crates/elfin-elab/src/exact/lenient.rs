//! Going on past the errors of a clause that is being written, for an editor.
//!
//! The second pass takes the last premise first, and that is the one which is half written. So a
//! premise that fails becomes an unknown type, and the rest of the clause still gets its types. No
//! term that is made in this way is ever offered to the kernel.

use elfin_kernel::{Closure, Term};
use elfin_syntax::Span;

use crate::Elaborator;
use crate::exact::fault::Reason;
use crate::sketch::{Callee, Form, Omitted, Sketch};

impl<'a> Elaborator<'a> {
    /// `Γ ⊢ a M⃗ : type`, with `_` for the arguments that are yet to come, or else an unknown type.
    #[cold]
    pub(super) fn lenient_type(&mut self, sketch: &Sketch<'a>) -> Term<'a> {
        let padded = self.padded(*sketch);
        let outside = self.binders.outside();
        self.check(&padded, Closure::from(Term::TYPE), Reason::Classifier).unwrap_or_else(|_| {
            self.binders.leave(outside);
            let shape = self.shapes.fresh();
            self.ambiguous(shape, sketch.span)
        })
    }

    /// Infers the types of the arguments of a name that is not declared, as far as they have any.
    #[cold]
    pub(super) fn infer_leniently(&mut self, arguments: &[Sketch<'a>]) {
        let outside = self.binders.outside();
        for argument in arguments.iter().filter(|it| tells_its_type(it)) {
            let _ = self.infer(argument);
            self.binders.leave(outside);
        }
    }

    fn padded(&mut self, sketch: Sketch<'a>) -> Sketch<'a> {
        let Form::Apply(callee @ Callee::Const(id), written) = sketch.form else { return sketch };
        let (constant, arena) = (&self.job.scope.signature[id], self.job.arena);
        let arity = self.solver.domains(constant.classifier).count() - constant.implicit as usize;
        let span = Span { start: sketch.span.end, ..sketch.span };
        let argument = |number| {
            written.get(number).copied().unwrap_or_else(|| {
                let (value, classifier) = (self.shapes.fresh(), self.shapes.fresh());
                let omitted = arena.0.alloc(Omitted { value, classifier, arguments: &[] });
                Sketch { span, form: Form::Omitted(omitted) }
            })
        };
        let all: Vec<_> = (0..arity.max(written.len())).map(argument).collect();
        Sketch { form: Form::Apply(callee, arena.0.alloc_slice_copy(&all)), ..sketch }
    }
}

/// Whether a term has a type of its own. A variable takes that of its place.
fn tells_its_type(mut sketch: &Sketch<'_>) -> bool {
    while let Form::Lam(_, [_, body]) = sketch.form {
        sketch = body;
    }
    matches!(sketch.form, Form::Ascribe(_) | Form::Apply(Callee::Const(_), _))
}
