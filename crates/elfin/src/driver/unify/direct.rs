//! A problem that is posed in λσ or λs_e. Its types are its own, so it needs no signature.

use bumpalo::Bump;
use elfin_elab::{Failure, Reconstruction, limit_reached};
use elfin_hou::explicit::direct::{DirectProblem, Language, Unreadable};
use elfin_hou::{Algorithm, Ending, Store, Written};
use elfin_kernel::Budget;
use elfin_syntax::Span;

use super::search::{algorithm, detail, equality};
use super::{Task, text_of};
use crate::unify::{self, Answer, Engine, Exhibit, Solution};

/// The problem that `body` covers in `source`.
fn read<'s>(
    store: &Store<'s>,
    job: Reconstruction<'_>,
    language: Language,
    source: &str,
    body: Span,
) -> Result<DirectProblem<'s>, Failure> {
    let words = job.module.tokens_in(body).iter().map(|token| token.span(body.file));
    let dot = Span::new(body.file, body.end, body.end + 1);
    DirectProblem::read(store, language, source, words, dot).map_err(|cause| match cause {
        Unreadable::Error(error) => (*error).into(),
        Unreadable::Limit(limit) => limit_reached(limit, job.span).into(),
    })
}

/// Makes sure that the problem is well typed.
pub(super) fn check(
    job: Reconstruction<'_>,
    budget: Budget,
    language: Language,
    source: &str,
    body: Span,
) -> Result<(), Failure> {
    read(&Store::new(&Bump::new(), budget), job, language, source, body).map(drop)
}

impl Task<'_> {
    pub(super) fn direct(
        self,
        language: Language,
        source: &str,
        body: Span,
    ) -> Result<Answer, Failure> {
        let (bump, settings) = (Bump::new(), self.settings);
        let store = Store::new(&bump, self.budget);
        let problem = read(&store, self.job, language, source, body)?;
        store.refuel(self.search_budget());
        let (own, language) = match language {
            Language::LambdaSigma => {
                (Algorithm::LambdaSigma(equality(settings)), unify::Language::LambdaSigma)
            }
            Language::LambdaSe => {
                (Algorithm::LambdaSe(equality(settings)), unify::Language::LambdaSe)
            }
        };
        let algorithm = match settings.engine {
            Engine::Pattern | Engine::Huet | Engine::Copy => own,
            Engine::Reference | Engine::LambdaSigma | Engine::LambdaSe => algorithm(settings),
        };
        let translation = (settings.exhibit == Some(Exhibit::Translation))
            .then(|| text_of(&problem.translation(&store, detail(settings))));

        let mut search = self.watched(problem.search(&store, algorithm, settings.nodes));
        let found = search.by_ref().take(settings.limit).filter_map(|solution| solution.grafting);
        let solutions = found
            .map(|Written { bindings, constraints }| Solution { bindings, constraints })
            .collect();
        let answer = self.answer(&search, solutions, search.ending() == Some(Ending::Complete));
        Ok(Answer { language, exhibit: translation.or(answer.exhibit.clone()), ..answer })
    }
}
