//! What the work on one declaration is given.

use elfin_kernel::{Arena, Budget, Fuel};
use elfin_syntax::{Module, Span};

use crate::{Failure, Scope, limit_reached};

/// All that the reconstruction of one declaration needs.
#[derive(Clone, Copy)]
pub struct Reconstruction<'a> {
    /// The names and constants before it.
    pub scope: Scope<'a>,
    /// The file that has its tokens.
    pub module: &'a Module,
    /// Its place.
    pub span: Span,
    /// Scratch space.
    pub arena: Arena<'a>,
    /// The bound on the work.
    pub fuel: &'a Fuel,
    /// What `fuel` started with, if eager reconstruction is to be tried first, within a part of it.
    pub eager: Option<Budget>,
}

impl Reconstruction<'_> {
    /// Fails if a limit has been reached.
    pub fn check_fuel(&self) -> Result<(), Failure> {
        self.fuel.check().map_err(|limit| limit_reached(limit, self.span).into())
    }
}
