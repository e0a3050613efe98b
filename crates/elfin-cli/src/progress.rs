//! A progress bar on standard error, for runs that are long enough to wait for.
//!
//! Workers only add to a counter. A thread of its own draws, and exists only on a terminal.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use elfin::Options;
use indicatif::{ProgressBar, ProgressStyle};

use crate::render::printable;
use crate::stream::Stream;

const DELAY: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

/// The units of the bar that each development has.
const SHARE: u64 = 1000;

/// Shows progress until it is dropped.
pub struct Progress(Option<Painter>);

struct Painter {
    done: Arc<AtomicU64>,
    /// The theorem that the prover is at.
    theorem: Arc<Mutex<Option<String>>>,
    running: Sender<()>,
    thread: JoinHandle<()>,
}

impl Progress {
    pub fn start(developments: usize) -> Self {
        if !Stream::Error.is_screen() {
            return Self(None);
        }
        let (done, theorem) = (Arc::default(), Arc::default());
        let (running, stopped) = mpsc::channel();
        let watched = (Arc::clone(&done), Arc::clone(&theorem));
        let paint = move || paint(&watched.0, &watched.1, developments as u64 * SHARE, &stopped);
        Self(thread::Builder::new().spawn(paint).ok().map(|thread| Painter {
            done,
            theorem,
            running,
            thread,
        }))
    }

    /// Says which theorem the prover is at, if any.
    pub fn announce(&self, theorem: Option<&str>) {
        if let Some(mut shown) = self.0.as_ref().and_then(|it| it.theorem.lock().ok()) {
            *shown = theorem.map(|name| printable(name).into_owned());
        }
    }

    /// Lets `check`, which checks one of the developments, advance the bar.
    pub fn track<T>(&self, options: &Options, check: impl FnOnce(&Options) -> T) -> T {
        let Some(painter) = &self.0 else { return check(options) };
        let counters = Arc::new((AtomicU64::new(0), Arc::clone(&painter.done)));
        let advance = move |done: usize, total: usize| {
            let (own, all) = &*counters;
            let reached = (done as u64 * SHARE / total.max(1) as u64).min(SHARE);
            if reached > own.load(Relaxed) {
                all.fetch_add(reached.saturating_sub(own.fetch_max(reached, Relaxed)), Relaxed);
            }
        };
        let report = check(&options.clone().on_progress(advance.clone()));
        advance(1, 1);
        report
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Painter { running, thread, .. }) = self.0.take() {
            drop(running);
            // The bar must be gone before anything else is written. Its failure is no matter.
            let _ = thread.join();
        }
    }
}

fn paint(done: &AtomicU64, theorem: &Mutex<Option<String>>, total: u64, stopped: &Receiver<()>) {
    let still_running = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_running(DELAY) {
        return;
    }
    let style =
        ProgressStyle::with_template("{prefix:8} [{bar:40}] {percent:>3}% {elapsed} {wide_msg}")
            .expect("the template is valid")
            .progress_chars("=> ");
    let bar = ProgressBar::new(total).with_style(style).with_elapsed(DELAY);
    loop {
        let theorem = theorem.lock().ok().and_then(|it| it.clone());
        bar.set_prefix(if theorem.is_some() { "Proving" } else { "Checking" });
        bar.set_message(theorem.unwrap_or_default());
        bar.set_position(done.load(Relaxed));
        if !still_running(FRAME) {
            return bar.finish_and_clear();
        }
    }
}
