//! Interrupts, in order with the input.
//!
//! A client may send a command straight after an interrupt. The system gives a signal to any one
//! thread, which may be slow to run. So only the thread that reads takes it, and has then set the
//! flag before it can pass on a later line.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{io, thread};

#[cfg(unix)]
use nix::sys::signal::{SigSet, Signal};
use signal_hook::consts::SIGINT;

/// Keeps interrupts from this thread, and from those that it starts.
pub fn hold_interrupts() -> io::Result<()> {
    #[cfg(unix)]
    SigSet::from(Signal::SIGINT).thread_block()?;
    Ok(())
}

/// Lets this thread take them.
pub fn take_interrupts() -> io::Result<()> {
    #[cfg(unix)]
    SigSet::from(Signal::SIGINT).thread_unblock()?;
    Ok(())
}

/// Returns a flag that each interrupt sets, after which another thread calls `wake`.
pub fn on_interrupt(wake: impl Fn() + Send + 'static) -> io::Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(SIGINT, Arc::clone(&flag))?;
    #[cfg(unix)]
    let watch = {
        let mut signals = signal_hook::iterator::Signals::new([SIGINT])?;
        move || signals.forever().for_each(|_| wake())
    };
    // Elsewhere a signal can only set a flag, which has to be polled.
    #[cfg(not(unix))]
    let watch = move || {
        loop {
            thread::sleep(std::time::Duration::from_millis(10));
            wake();
        }
    };
    thread::Builder::new().spawn(watch)?;
    Ok(flag)
}
