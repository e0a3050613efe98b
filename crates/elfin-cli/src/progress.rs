//! A progress bar on standard error, for runs that are long enough to wait for.
//!
//! Workers only add to a counter. A thread of its own draws, and exists only on a terminal.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use elfin::{Options, Report};
use indicatif::{ProgressBar, ProgressStyle};

use crate::stream::Stream;

const DELAY: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

/// The units of the bar that each development has.
const SHARE: u64 = 1000;

/// Shows progress until it is dropped.
pub struct Progress(Option<Painter>);

struct Painter {
    done: Arc<AtomicU64>,
    running: Sender<()>,
    thread: JoinHandle<()>,
}

impl Progress {
    pub fn start(developments: usize) -> Self {
        if !Stream::Error.is_screen() {
            return Self(None);
        }
        let done = Arc::new(AtomicU64::new(0));
        let (running, stopped) = mpsc::channel();
        let watched = Arc::clone(&done);
        let paint = move || paint(&watched, developments as u64 * SHARE, &stopped);
        Self(thread::Builder::new().spawn(paint).ok().map(|thread| Painter {
            done,
            running,
            thread,
        }))
    }

    /// Lets `check`, which checks one of the developments, advance the bar.
    pub fn track(&self, options: &Options, check: impl FnOnce(&Options) -> Report) -> Report {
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

fn paint(done: &AtomicU64, total: u64, stopped: &Receiver<()>) {
    let still_running = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_running(DELAY) {
        return;
    }
    let style = ProgressStyle::with_template("Checking [{bar:40}] {percent:>3}% {elapsed}")
        .expect("the template is valid")
        .progress_chars("=> ");
    let bar = ProgressBar::new(total).with_style(style).with_elapsed(DELAY);
    loop {
        bar.set_position(done.load(Relaxed));
        if !still_running(FRAME) {
            return bar.finish_and_clear();
        }
    }
}
