//! A spinner or a bar for long work. They show only on a terminal.

use crate::terminal::escaped;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Runs `work`, and says what it is once it has taken a moment.
pub fn during<T>(what: &str, work: impl FnOnce() -> T) -> T {
    showing("{spinner} {msg} ({elapsed})", what, |_| work())
}

/// The same with a bar. `work` gets a function to call with the steps that are done, and the number of all.
pub fn with_bar<T>(what: &str, work: impl FnOnce(&(dyn Fn(usize, usize) + Sync)) -> T) -> T {
    showing("{msg} {wide_bar} {pos}/{len} ({elapsed})", what, work)
}

fn showing<T>(template: &str, what: &str, work: impl FnOnce(&(dyn Fn(usize, usize) + Sync)) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&|_, _| ());
    }
    let (end, waiting) = channel::<()>();
    let [done, all] = &[AtomicU64::new(0), AtomicU64::new(0)];
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
            let bar = ProgressBar::no_length().with_style(style).with_message(escaped(what));
            while waiting.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                bar.update(|state| {
                    state.set_len(all.load(Ordering::Relaxed));
                    state.set_pos(done.load(Ordering::Relaxed));
                });
            }
            bar.finish_and_clear();
        });
        let _end = end;
        work(&|steps, count| {
            all.store(count as u64, Ordering::Relaxed);
            done.fetch_max(steps as u64, Ordering::Relaxed);
        })
    })
}
