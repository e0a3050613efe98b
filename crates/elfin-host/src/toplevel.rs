//! Questions about a development that has been checked.

use std::ops::ControlFlow;
use std::{fmt, io};

use elfin_driver::{Answer, Constant, QUESTION_SOURCE, SearchEvent, Session, Traced, Unanswered};
use elfin_search::Strategy;

use crate::check::{check_in, with_session};
use crate::diagnostic::{locate_unanswered, write_briefly};
use crate::{Development, Diagnostic, Options, Report};

/// Checks a development as [`check`](crate::check) does, and lets `work` put questions to it.
///
/// `work` runs on another thread, whose stack has room for deep terms. This fails only if the
/// system refuses to start one.
///
/// ```
/// use std::ops::ControlFlow;
///
/// # use elfin_host as elfin;
/// use elfin::{Development, Options};
///
/// let text = "
///     nat : type.  z : nat.  s : nat -> nat.
///     below : nat -> nat -> type.
///     next : below N (s N).
///     further : below M (s N) <- below M N.
/// ";
/// let development = Development::from_text("nat.elf", text)?;
/// let mut answers = Vec::new();
/// elfin::interact(&development, &Options::new(), |_report, mut toplevel| {
///     toplevel.query("below X (s (s z))", |answer| {
///         answers.push(answer.to_string());
///         ControlFlow::Continue(())
///     })
/// })??;
/// assert_eq!(answers, ["X = s z", "X = z"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn interact<T: Send>(
    development: &Development,
    options: &Options,
    work: impl FnOnce(Report, Toplevel<'_>) -> T + Send,
) -> io::Result<T> {
    with_session(options, |mut session| {
        work(check_in(&mut session, development, options), Toplevel(session))
    })
}

/// The signature of a development, for [`interact`].
///
/// A question is text in the syntax of a source file, with or without a final dot. The
/// [limits](Options::limits) hold for each question, and the [flag](Options::cancel_on) ends a
/// search for as long as it is set.
pub struct Toplevel<'s>(Session<'s>);

impl Toplevel<'_> {
    /// Solves `A` or `X : A` as `%query` does. It passes each answer to `found`, until that breaks
    /// or there are no more.
    pub fn query(
        &mut self,
        goal: &str,
        mut found: impl FnMut(Answer) -> ControlFlow<()>,
    ) -> Result<(), QuestionError> {
        self.0.query(goal, Strategy::DepthFirst, &mut found).map_err(QuestionError::new)
    }

    /// The same, as `%querytabled` does, with no bound on the stages.
    pub fn query_tabled(
        &mut self,
        goal: &str,
        mut found: impl FnMut(Answer) -> ControlFlow<()>,
    ) -> Result<(), QuestionError> {
        self.0
            .query(goal, Strategy::Tabled { stages: None }, &mut found)
            .map_err(QuestionError::new)
    }

    /// The type or the kind of a term.
    pub fn type_of(&mut self, term: &str) -> Result<String, QuestionError> {
        self.0.type_of(term).map_err(QuestionError::new)
    }

    /// The families that a `%total` claims and that have an output of this type, the likeliest
    /// first. A free variable of the type stands for itself, and a `_` for anything.
    ///
    /// Each is a line with the name and the arguments, such as `plus-z (+N : nat) (-D : plus N z N)`.
    pub fn find(&mut self, classifier: &str) -> Result<Vec<String>, QuestionError> {
        self.0.find(classifier).map_err(QuestionError::new)
    }

    /// The constant that a name stands for, with nothing left implicit.
    pub fn constant(&mut self, name: &str) -> Result<Constant, QuestionError> {
        self.0.constant(name).map_err(QuestionError::new)
    }
}

/// A goal as the command line puts it.
#[derive(Clone, Copy, Debug)]
pub struct Search<'s> {
    /// `A` or `X : A`.
    pub goal: &'s str,
    /// Whether to search as `%querytabled` does.
    pub is_tabled: bool,
    /// The steps to show, if any.
    pub traced: Option<&'s Traced>,
}

impl Search<'_> {
    /// Passes each answer and each traced step to `listener`, until that breaks or the search ends.
    pub fn run(
        self,
        Toplevel(session): &mut Toplevel<'_>,
        listener: &mut dyn FnMut(SearchEvent) -> ControlFlow<()>,
    ) -> Result<(), QuestionError> {
        session.trace(self.traced.cloned());
        let end = session.watch(self.goal, self.strategy(), listener);
        session.trace(None);
        end.map_err(QuestionError::new)
    }

    /// A note that says where the search fails. Requires it to have no answer.
    pub fn why_not(self, Toplevel(session): &mut Toplevel<'_>) -> Vec<Diagnostic> {
        locate_unanswered(session.why_not(self.goal, self.strategy()))
    }

    fn strategy(self) -> Strategy {
        if self.is_tabled { Strategy::Tabled { stages: None } } else { Strategy::DepthFirst }
    }
}

impl fmt::Debug for Toplevel<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Toplevel").finish_non_exhaustive()
    }
}

/// Why a [`Toplevel`] has no reply to a question.
#[derive(Clone, Debug)]
pub struct QuestionError(Vec<Diagnostic>);

impl QuestionError {
    /// What labels call the text of the question, in place of a file.
    pub const SOURCE: &str = QUESTION_SOURCE;

    fn new(unanswered: Unanswered) -> Self {
        Self(locate_unanswered(unanswered))
    }

    /// The reasons, of which there is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for QuestionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_briefly(out, &self.0)
    }
}

impl std::error::Error for QuestionError {}
