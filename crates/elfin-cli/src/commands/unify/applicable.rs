//! Which flags apply to which problems. A flag that does not is refused or named, never ignored.
//!
//! A file may hold problems in several languages, so most of this is known only once it is read.

use clap::ValueEnum;
use elfin::unify::{Answer, Language};

use super::{Drawing, Engine, Unify};
use crate::exit::Exit;

/// The engine that solves a problem in `language` when `asked` for. Nominal problems have none.
fn engine_for(language: Language, asked: Option<Engine>) -> Option<Engine> {
    use Engine::{LambdaSe, LambdaSigma, Pattern, Reference};
    match (language, asked) {
        (Language::Lf, _) => asked.or(Some(Pattern)),
        (Language::Nominal, _) => None,
        (_, Some(Reference | LambdaSigma | LambdaSe)) => asked,
        (Language::LambdaSe, _) => Some(LambdaSe),
        _ => Some(LambdaSigma),
    }
}

fn name(engine: Engine) -> String {
    engine.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn has_beta(engine: Engine) -> bool {
    matches!(engine, Engine::Huet | Engine::LambdaSigma | Engine::LambdaSe)
}

fn rewrites(engine: Engine) -> bool {
    matches!(engine, Engine::Reference | Engine::LambdaSigma | Engine::LambdaSe)
}

/// The problems in `language`, as a message speaks of them.
fn described(language: Language, engine: Option<Engine>) -> String {
    let directive = match language {
        Language::Lf => "%unify",
        Language::LambdaSigma => "%lambda-sigma",
        Language::LambdaSe => "%lambda-se",
        _ => "%nominal",
    };
    match engine {
        Some(engine) => {
            format!("`{directive}` problems, which the engine `{}` solves", name(engine))
        }
        None => format!("`{directive}` problems"),
    }
}

impl Unify {
    /// Refuses the flags that ask of `engine` what it cannot do.
    pub(super) fn refuse_for(&self, engine: Engine) -> Result<(), Exit> {
        let reason = if self.beta && !has_beta(engine) {
            "`--beta` needs `--engine huet`, `lambda-sigma` or `lambda-se`"
        } else if self.tree.is_some() && engine == Engine::Pattern {
            "the engine `pattern` has no tree: use `--trace`, or another `--engine`"
        } else if self.program && engine != Engine::Copy {
            "`--program` needs `--engine copy`"
        } else {
            return Ok(());
        };
        Err(Exit::refuse(reason))
    }

    /// The flags that were given, and whether each applies to the problems in `language`.
    fn given(&self, language: Language) -> impl Iterator<Item = (String, bool)> {
        let engine = engine_for(language, self.engine);
        let is_searched = engine.is_some_and(|it| it != Engine::Pattern);
        let shows_rewrites = match self.translate {
            true => engine.is_some() && language != Language::Lf,
            false => engine.is_some_and(rewrites),
        };
        let flags = [
            ("--limit", self.limit.is_some(), is_searched && engine != Some(Engine::Reference)),
            ("--max-nodes", self.max_nodes.is_some(), is_searched),
            ("--beta", self.beta, engine.is_some_and(has_beta)),
            ("--tree=dot", matches!(self.tree, Some(Drawing::Dot)), is_searched),
            ("--program", self.program, language == Language::Lf),
            ("--translate", self.translate, engine.is_some()),
            ("--rewrites", self.rewrites, shows_rewrites),
        ];
        let asked = self.engine.map(|it| (format!("--engine {}", name(it)), engine == Some(it)));
        let given = flags.into_iter().filter(|&(_, is_given, _)| is_given);
        asked.into_iter().chain(given.map(|(flag, _, applies)| (flag.to_owned(), applies)))
    }

    /// A warning for each flag that does not apply to some of the problems that have `answers`.
    /// `--translate` and `--rewrites` are refused if they apply to none.
    pub(super) fn inapplicable(&self, answers: &[&Answer]) -> Result<Vec<String>, Exit> {
        let mut languages = Vec::new();
        for answer in answers {
            if !languages.contains(&answer.language) {
                languages.push(answer.language);
            }
        }
        if self.engine.is_none() && (self.program || languages.contains(&Language::Lf)) {
            self.refuse_for(Engine::Pattern)?;
        }
        let mut warnings = Vec::new();
        for &language in &languages {
            for (flag, _) in self.given(language).filter(|(_, applies)| !applies) {
                let problems = described(language, engine_for(language, self.engine));
                let applies_to =
                    |&other: &Language| self.given(other).any(|it| it == (flag.clone(), true));
                let advice = match flag.as_str() {
                    _ if languages.iter().any(applies_to) => None,
                    "--rewrites" if self.translate => {
                        Some(": a precooked problem is normal already")
                    }
                    "--rewrites" if language == Language::Lf => {
                        Some(": use `--engine reference`, `lambda-sigma` or `lambda-se`")
                    }
                    "--rewrites" | "--translate" => Some(""),
                    _ => None,
                };
                let message = format!("`{flag}` does not apply to {problems}");
                match advice {
                    Some(advice) => return Err(Exit::refuse(message + advice)),
                    None => warnings.push(message),
                }
            }
        }
        let lacks_translation = |it: &&&Answer| it.language == Language::Lf && it.exhibit.is_none();
        for answer in answers.iter().filter(|_| self.translate).filter(lacks_translation) {
            let line = answer.location.start().line;
            warnings.push(format!(
                "`--translate` does not apply to the problem on line {line}, which is too large or mentions a constraint domain"
            ));
        }
        Ok(warnings)
    }
}
