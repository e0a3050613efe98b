//! A signature that grows load by load, as Twelf's does.
//!
//! A session is silent about whatever leans on a declaration that failed. So a load that fails cuts
//! the [`Signature`] at the first failure. No cut can undo a `%use`: that uses the signature up, and
//! leaves only the text that was verified, to be loaded into a new one.

use std::cmp::Reverse;
use std::io;
use std::ops::ControlFlow;

use elfin_driver::{SearchEvent, Session, Traced};
use elfin_host::{Diagnostic, Options, locate_diagnostic, locate_unanswered, with_session};
use elfin_kernel::{ConstId, Constant, Sort};
use elfin_search::Strategy;
use elfin_syntax::DeclarationId;

use crate::echo::{Echo, Notation};
use crate::listing::Listing;
use crate::room::Room;

/// How many families a row of the subordination relation keeps, once a reply is out of room.
const BRIEF_ROW: usize = 16;

/// A signature in which every declaration is verified.
pub struct Signature<'s> {
    pub(crate) session: Session<'s>,
}

/// A number of declarations, to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Extent(pub DeclarationId);

/// Lets `work` have an empty signature, on a thread whose stack has room for deep terms.
pub fn with_empty_signature<T: Send>(
    options: &Options,
    work: impl FnOnce(Signature<'_>) -> T + Send,
) -> io::Result<T> {
    with_session(options, |session| work(Signature { session }))
}

impl<'s> Signature<'s> {
    /// Has these steps of each search traced from now on, or else none.
    pub fn trace(&mut self, traced: Option<Traced>) {
        self.session.trace(traced);
    }

    /// The signature as it was at an earlier extent, unless a `%use` has come since.
    pub fn back_to(mut self, Extent(position): Extent) -> Option<Self> {
        self.session.truncate(position).ok().map(|()| self)
    }

    /// The declaration of the constant or the block that a name stands for.
    pub fn declaration(&self, name: &str, notation: Notation) -> Option<String> {
        let database = self.session.database();
        let scope = database.scope(database.end());
        Echo::new(database, notation).restate(scope.lookup(scope.interner.get(name)?)?)
    }

    /// The declarations of all constants and blocks, in order.
    pub fn declarations(
        &self,
        notation: Notation,
        listing: Listing,
    ) -> impl Iterator<Item = String> {
        let database = self.session.database();
        let ids = (0..database.names().entries().len() as u32).map(ConstId);
        let echo = Echo::new(database, notation);
        ids.filter_map(move |id| echo.list(id, listing))
    }

    /// The lints of all that has been loaded.
    pub fn lints(&self) -> Vec<Diagnostic> {
        let database = self.session.database();
        let found = self.session.lints(Some(DeclarationId::FIRST..database.end())).into_iter();
        found.map(|lint| locate_diagnostic(database.sources(), lint)).collect()
    }

    /// Passes a line for each type family to `print`, until that breaks. It has the families whose
    /// terms may occur in its own, the latest first.
    pub fn subordination(&self, mut print: impl FnMut(&str) -> ControlFlow<()>) {
        let database = self.session.database();
        let (room, scope) = (Room::new(database.width()), database.scope(DeclarationId::FIRST));
        let is_family = |it: &Constant<'_>| it.sort == Sort::Family && it.definition.is_none();
        let mut families = database.signature().iter().filter(|(_, it)| is_family(it));
        let _ = self.session.with_tables(|tables| {
            families.try_for_each(|(upper, _)| {
                let mut all =
                    tables.all_below(upper).filter(|&it| is_family(&database.signature()[it]));
                let most = if room.is_used_up() { BRIEF_ROW } else { usize::MAX };
                let mut below: Vec<_> = all.by_ref().take(most).collect();
                below.sort_unstable_by_key(|&id| Reverse(id));
                let mut line = format!("{} #>", scope.name(upper));
                let names = below.iter().map(|&id| scope.name(id)).chain(all.next().map(|_| "…"));
                line.extend(names.flat_map(|name| [" ", name]));
                room.spend(line.len());
                print(&line)
            })
        });
    }

    /// Passes the traced steps of a search to `found`, and its answers, worded as Twelf's are,
    /// until that breaks.
    pub fn query(
        &mut self,
        goal: &str,
        strategy: Strategy,
        notation: Notation,
        mut found: impl FnMut(SearchEvent) -> ControlFlow<()>,
    ) -> Result<(), Vec<Diagnostic>> {
        self.session.format_answers(Some(Box::new(notation)));
        self.session.watch(goal, strategy, &mut found).map_err(locate_unanswered)
    }
}
