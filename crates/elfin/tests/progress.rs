//! What a caller hears of a check while it runs, and what it may do then.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use elfin::{Development, Options, Verdict};

fn families(before: &str) -> Development {
    let family = |n| format!("p{n} : type. %mode p{n}. - : p{n}. %worlds () (p{n}).\n");
    let text = before.to_owned() + &(0..600).map(family).collect::<String>();
    Development::from_text("families.elf", text).unwrap()
}

#[test]
fn a_check_that_was_cancelled_for_a_while_is_not_verified() {
    let (flag, calls) = (Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
    let options = Options::new().jobs(1).types_only(true).cancel_on(Arc::clone(&flag));
    let blink = move |_, _| flag.store(calls.fetch_add(1, Relaxed) == 0, Relaxed);
    let report = elfin::check(&families("wrong : z. "), &options.on_progress(blink));
    assert!(report.diagnostics().iter().any(|it| it.code() == "cancelled"));
    assert_ne!(report.verdict(), Verdict::Verified);
}

#[test]
fn progress_on_one_thread_never_goes_back() {
    let shares = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&shares);
    let note = move |done, total| heard.lock().unwrap().push(done as f64 / total as f64);
    let report = elfin::check(&families(""), &Options::new().jobs(1).on_progress(note));
    assert_eq!(report.verdict(), Verdict::Verified);
    let shares = shares.lock().unwrap();
    assert!(shares.len() > 2 && shares.is_sorted(), "{shares:?}");
}
