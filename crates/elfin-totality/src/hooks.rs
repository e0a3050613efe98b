//! What tests need to try the checker of certificates: a view of each certificate, and switches
//! that put holes into the ordinary checks.
//!
//! This exists only with the feature `test-hooks`. Both hooks act on the present thread alone, and
//! no flag or variable of the environment reaches them.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use elfin_certify::{Basis, Certificate, Group};
use elfin_kernel::{Budget, Signature};

use crate::job::Job;

/// Whether a test has switched off this [`Switch`].
macro_rules! is_off {
    ($switch:ident) => {
        $crate::hooks::is_off($crate::hooks::Switch::$switch)
    };
}

/// Something that a test can switch off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// What the checks of clauses find is reported: modes, worlds, termination, reduction,
    /// uniqueness, outputs and inhabitants.
    Faults,
    /// A frozen family gets no new clause, subordinate, mode or worlds.
    Freezing,
    /// A `%total` has its order on inputs, and no defined family below it.
    Directives,
    /// A case that no clause covers is missing. Without this, the tree leaves it out.
    MissingCases,
    /// A premise returns into variables that have no value.
    Freeness,
    /// An unknown that meets itself below a bound variable may have a solution.
    WeakOccurs,
    /// `%unique` does not apply to a derivation that is yet to be produced.
    UniqueOwed,
    /// `%unique` applies only in worlds where it holds.
    UniqueWorlds,
    /// A variable that only the type of an assumption mentions may have no value.
    ContextVariables,
    /// The producer stops where it has no good step. Without this, it gives the checker a guess.
    GivingUp,
    /// The producer writes only what it has seen to fit. It is off during such a guess.
    Caution,
    /// A clause that covers one case is proved there. Without this, each clause has a branch.
    InPlace,
}

/// A certificate that the checker has accepted, with all that is needed to check it again.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Written<'a> {
    pub signature: &'a Signature<'a>,
    pub basis: &'a Basis<'a>,
    pub group: &'a Arc<Group>,
    pub member: usize,
    pub certificate: &'a Certificate<'a>,
    pub budget: Budget,
}

/// Is shown each certificate, before the scratch space that holds it is reused.
pub type Observer = Box<dyn FnMut(Written<'_>)>;

thread_local! {
    /// One bit for each switch that is off.
    static OFF: Cell<u32> = const { Cell::new(0) };
    static OBSERVER: RefCell<Option<Observer>> = const { RefCell::new(None) };
}

/// Does `work` with `switches` off.
pub fn without<T>(switches: &[Switch], work: impl FnOnce() -> T) -> T {
    let before = OFF.replace(switches.iter().fold(OFF.get(), |off, &it| off | 1 << it as u32));
    let result = work();
    OFF.set(before);
    result
}

/// Does `work`, and shows `observer` each certificate that it writes.
pub fn observing<T>(observer: Observer, work: impl FnOnce() -> T) -> T {
    let before = OBSERVER.replace(Some(observer));
    let result = work();
    OBSERVER.set(before);
    result
}

pub(crate) fn is_off(switch: Switch) -> bool {
    OFF.get() >> switch as u32 & 1 == 1
}

/// Does `work` again without caution, unless the producer may give up or is guessing already.
pub(crate) fn guess<T>(work: impl FnOnce() -> T) -> Option<T> {
    (is_off!(GivingUp) && !is_off!(Caution)).then(|| without(&[Switch::Caution], work))
}

pub(crate) fn show<'a>(
    job: &Job<'a>,
    basis: &'a Basis<'a>,
    group: &'a Arc<Group>,
    member: usize,
    certificate: &'a Certificate<'a>,
) {
    let Job { signature, budget, .. } = *job;
    let written = Written { signature, basis, group, member, certificate, budget };
    OBSERVER.with_borrow_mut(|observer| observer.as_mut().map(|observe| observe(written)));
}
