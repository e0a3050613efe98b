//! Which steps of a search the user wants to see.

use clap::Args;
use elfin::{QuestionError, Toplevel};
use elfin_host::Traced;

/// The flag of the commands that search.
#[derive(Args, Debug)]
pub struct TraceFlag {
    /// Show each goal, clause and failure of the search; with NAMES, which commas separate, only
    /// those of these families and clauses
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true)]
    trace: Option<Vec<String>>,
}

impl TraceFlag {
    /// What the flag asks for, if it is given.
    pub fn traced(&self, toplevel: &mut Toplevel<'_>) -> Result<Option<Traced>, QuestionError> {
        let lists = self.trace.as_ref();
        lists.map(|lists| traced(toplevel, lists.iter().map(String::as_str))).transpose()
    }
}

/// The constants in these lists, or everything if they name none. A comma separates two names,
/// unless the whole list is the name of a constant.
pub fn traced<'t>(
    toplevel: &mut Toplevel<'_>,
    lists: impl Iterator<Item = &'t str>,
) -> Result<Traced, QuestionError> {
    let mut names = Vec::new();
    for list in lists {
        let is_one = toplevel.constant(list).is_ok();
        for name in list.split(|it| it == ',' && !is_one).filter(|it| !it.is_empty()) {
            names.push(toplevel.constant(name)?.name().to_owned());
        }
    }
    Ok(if names.is_empty() { Traced::All } else { Traced::Only(names) })
}
