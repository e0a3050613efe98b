//! The line protocol of `twelf-server`. **Internal**: run `elfin server`.
//!
//! The server's state is the text that has been verified since the last reset. The signature is a
//! cache of that text: loads extend it, and a load that fails cuts it at the first failure. Where it
//! cannot be cut, it is built again by the next command that needs it. So `%% OK %%` never rests on
//! anything that failed or was skipped.

mod channel;
mod command;
mod echo;
mod interrupts;
mod listing;
mod load;
mod parameters;
mod queries;
mod room;
mod server;
mod signature;
mod trace;

pub use channel::{Breakdown, Render};
pub use interrupts::hold_interrupts;
pub use server::serve;
