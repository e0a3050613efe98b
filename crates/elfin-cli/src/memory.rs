//! The last line of defence: if memory runs out despite the limits, the exit code is still 3.
//!
//! It can run out in three ways. An arena that cannot grow panics. Any other allocation that fails
//! prints its size and aborts. And a control group kills the process, which nothing can catch, so
//! a thread watches and ends it first. Without a cap, none of this is set up.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use std::{panic, process, thread};

use elfin_host::{address_space, resident_bytes, resident_cap};
use signal_hook::consts::SIGABRT;

use crate::exit::Exit;

/// The most that threads are taken to fill in a millisecond, which sets how often to look.
const BYTES_PER_MILLISECOND: u64 = 8 << 20;

/// By default the allocator reserves a gibibyte at a time, and keeps freed blocks until it is next
/// busy. That wastes most of a cap, and an idle server would hold on to what a search took. Safe
/// code can change those settings only through the environment, which is read before `main`.
///
/// Requires that no thread has been started, and no input read.
#[cfg(unix)]
pub fn restart_with_frugal_allocator(is_server: bool) {
    use std::env;
    use std::os::unix::process::CommandExt;

    /// A larger block comes straight from the system, and goes straight back.
    const LARGEST_KEPT: (&str, &str) = ("MIMALLOC_ARENA_MAX_OBJECT_SIZE", "4MiB");
    /// The least that it can reserve, and no heap of the C library for each thread.
    const RESERVES: [(&str, &str); 2] =
        [("MIMALLOC_ARENA_RESERVE", "32MiB"), ("MALLOC_ARENA_MAX", "1")];

    let (mut arguments, is_capped) = (env::args_os(), address_space() < usize::MAX);
    if (is_capped || is_server)
        && env::var_os(LARGEST_KEPT.0).is_none()
        && let (Ok(program), Some(name)) = (env::current_exe(), arguments.next())
    {
        let settings = RESERVES.into_iter().filter(|_| is_capped).chain([LARGEST_KEPT]);
        // If that fails, this process goes on as it is.
        let _ = process::Command::new(program).arg0(name).args(arguments).envs(settings).exec();
    }
}

#[cfg(not(unix))]
pub fn restart_with_frugal_allocator(_is_server: bool) {}

/// Under a cap on address space, has an allocation that fails end the process with exit code 3.
pub fn catch_failed_allocations() {
    if address_space() == usize::MAX {
        return;
    }
    let (always, code) = (Arc::new(AtomicBool::new(true)), Exit::Incomplete as i32);
    // Without the handler, all is as it would be anyway.
    let _ = signal_hook::flag::register_conditional_shutdown(SIGABRT, code, always);
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match panic.payload().downcast_ref::<&str>() {
        Some(&"out of memory") => give_up(),
        _ => usual(panic),
    }));
}

/// Starts the thread that ends the process just short of a cap on the memory in use, if there is one.
pub fn watch_resident() -> io::Result<()> {
    let Some(cap) = resident_cap() else { return Ok(()) };
    let watch = move || {
        let mut used = 0;
        while let Some(room) = (cap - cap / 16).checked_sub(used) {
            thread::sleep(Duration::from_millis((room / BYTES_PER_MILLISECOND).max(2)));
            used = resident_bytes().unwrap_or(0) as u64;
        }
        give_up();
    };
    thread::Builder::new().stack_size(64 << 10).spawn(watch).map(drop)
}

/// It allocates nothing, and waits for no thread but one that is writing to standard error.
fn give_up() -> ! {
    let message =
        b"unverified[memory-limit]: not verified: the system's cap on memory was reached\n";
    let _ = io::stderr().write_all(message);
    signal_hook::low_level::exit(Exit::Incomplete as i32)
}
