//! Puts off a slow search, so that an editor can first have all that stands above it.
//!
//! While a session [advances briskly](crate::Session::advance_briskly), searches get few steps. It
//! stops before the first that needs more. The next stretch starts there, and gives it them all.

use std::sync::Mutex;

use elfin_syntax::DeclarationId;

/// A search that takes more steps than this is slow. They last some tens of milliseconds.
const QUICK_STEPS: u64 = 3_000_000;

/// Which searches may take their time. By default all may.
#[derive(Default)]
pub(crate) struct Patience {
    /// From this position on, only quick searches may.
    end: Option<DeclarationId>,
    put_off: Mutex<Option<DeclarationId>>,
}

impl Patience {
    /// Patience for the searches before `end`.
    pub fn until(end: DeclarationId) -> Self {
        Self { end: Some(end), ..Self::default() }
    }

    /// How many of the steps of `limit` the search at a position gets.
    pub fn steps(&self, position: DeclarationId, limit: u64) -> u64 {
        match self.first_put_off() {
            Some(first) if first < position => 0,
            _ if self.end.is_some_and(|end| end <= position) => limit.min(QUICK_STEPS),
            _ => limit,
        }
    }

    /// Notes that the search at a position needs more steps than it got.
    pub fn put_off(&self, position: DeclarationId) {
        let mut first = self.put_off.lock().expect("no holder panics");
        *first = Some(first.map_or(position, |first| first.min(position)));
    }

    /// The position of the first such search.
    pub fn first_put_off(&self) -> Option<DeclarationId> {
        *self.put_off.lock().expect("no holder panics")
    }
}
