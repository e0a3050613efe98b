//! A problem that is posed in λσ or λs_e. Its types are its own, so it needs no signature.

use bumpalo::Bump;
use elfin_driver::read_direct;
use elfin_elab::Failure;
use elfin_hou::explicit::direct::Language;
use elfin_hou::{Algorithm, Ending, Store, Written};
use elfin_syntax::Span;

use super::search::{algorithm, detail, equality};
use super::{Task, text_of};
use crate::answer::{self, Answer, Engine, Exhibit, Solution};

impl Task<'_> {
    pub(super) fn direct(
        self,
        language: Language,
        source: &str,
        body: Span,
    ) -> Result<Answer, Failure> {
        let (bump, settings) = (Bump::new(), self.settings);
        let store = Store::new(&bump, self.budget);
        let problem = read_direct(&store, self.job, language, source, body)?;
        store.refuel(self.search_budget());
        let (own, language) = match language {
            Language::LambdaSigma => {
                (Algorithm::LambdaSigma(equality(settings)), answer::Language::LambdaSigma)
            }
            Language::LambdaSe => {
                (Algorithm::LambdaSe(equality(settings)), answer::Language::LambdaSe)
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
