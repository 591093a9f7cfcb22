//! Work that is shared among threads with the `rayon` feature, and gives the same result without it.

#[cfg(feature = "rayon")]
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Whether to share out `count` items, in parts of at least `grain`.
#[cfg(feature = "rayon")]
fn is_worth_sharing(count: usize, grain: usize) -> bool {
    count >= 2 * grain && rayon::current_num_threads() > 1
}

/// Runs `work` on a thread of the pool if `is_large`, so that its parallel steps need no hand-over each.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn on_pool<R: Send>(is_large: bool, work: impl FnOnce() -> R + Send) -> R {
    #[cfg(feature = "rayon")]
    if is_large && rayon::current_num_threads() > 1 {
        return rayon::scope(|_| work());
    }
    work()
}

/// Runs both, side by side if `is_large`.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn join<A: Send, B: Send>(is_large: bool, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    #[cfg(feature = "rayon")]
    if is_large && rayon::current_num_threads() > 1 {
        return rayon::join(a, b);
    }
    (a(), b())
}

/// `make(0)` to `make(count - 1)`, in order.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn map<T: Send>(count: usize, grain: usize, make: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    #[cfg(feature = "rayon")]
    if is_worth_sharing(count, grain) {
        return (0..count).into_par_iter().with_min_len(grain).with_max_len(2 * grain).map(make).collect();
    }
    (0..count).map(make).collect()
}

/// Like [`map`], into two lists.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn unzip<A: Send, B: Send>(
    count: usize,
    grain: usize,
    make: impl Fn(usize) -> (A, B) + Send + Sync,
) -> (Vec<A>, Vec<B>) {
    #[cfg(feature = "rayon")]
    if is_worth_sharing(count, grain) {
        return (0..count).into_par_iter().with_min_len(grain).with_max_len(2 * grain).map(make).unzip();
    }
    (0..count).map(make).unzip()
}

/// How many of `count` items one thread should take at a time, for all to stay busy.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn share(count: usize, grain: usize) -> usize {
    #[cfg(feature = "rayon")]
    if is_worth_sharing(count, grain) {
        return grain.max(count / (8 * rayon::current_num_threads()));
    }
    count
}

/// Calls `change` with each item and its index.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn for_each<T: Send>(items: &mut [T], grain: usize, change: impl Fn(usize, &mut T) + Send + Sync) {
    #[cfg(feature = "rayon")]
    if is_worth_sharing(items.len(), grain) {
        let items = items.par_iter_mut().with_min_len(grain).with_max_len(2 * grain);
        return items.enumerate().for_each(|(index, item)| change(index, item));
    }
    items.iter_mut().enumerate().for_each(|(index, item)| change(index, item));
}

/// The least index that passes `test`. Those after one that is known to pass are skipped.
pub fn first(count: usize, grain: usize, test: impl Fn(usize) -> bool + Send + Sync) -> Option<usize> {
    let first = AtomicUsize::new(count);
    map(count, grain, |index| {
        if index < first.load(Ordering::Relaxed) && test(index) {
            first.fetch_min(index, Ordering::Relaxed);
        }
    });
    Some(first.into_inner()).filter(|&index| index < count)
}
