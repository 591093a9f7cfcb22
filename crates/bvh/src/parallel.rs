//! Work that is shared among threads with the `rayon` feature, and gives the same result without it.
//!
//! Each type that rayon sees is another copy of it in every user's build. So most work reaches it as a `dyn` closure.

#[cfg(feature = "rayon")]
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

type Work<'w> = &'w mut (dyn FnMut() + Send);

fn thread_count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Whether to share out `count` items, in parts of at least `grain`.
fn is_worth_sharing(count: usize, grain: usize) -> bool {
    count >= 2 * grain && thread_count() > 1
}

#[inline(never)]
fn side_by_side(a: Work<'_>, b: Work<'_>) {
    #[cfg(feature = "rayon")]
    rayon::join(a, b);
    #[cfg(not(feature = "rayon"))]
    {
        a();
        b();
    }
}

/// Runs `work` on a thread of the pool if `is_large`, so that its parallel steps need no hand-over each.
pub fn on_pool<R: Send>(is_large: bool, work: impl FnOnce() -> R + Send) -> R {
    join(is_large, work, || ()).0
}

/// Runs both, side by side if `is_large`.
pub fn join<A: Send, B: Send>(is_large: bool, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut a, mut b, mut of_a, mut of_b) = (Some(a), Some(b), None, None);
    let (a, b): (Work<'_>, Work<'_>) = (&mut || of_a = a.take().map(|a| a()), &mut || of_b = b.take().map(|b| b()));
    if is_large && thread_count() > 1 {
        side_by_side(a, b);
    } else {
        a();
        b();
    }
    of_a.zip(of_b).expect("both ran once")
}

/// `make(0)` to `make(count - 1)`, in order.
pub fn map<T: Send>(count: usize, grain: usize, make: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    map_runs(count, grain, |run| run.map(&make).collect())
}

/// The same, where `make_run` makes the items of a range of indices.
pub fn map_runs<T: Send>(count: usize, grain: usize, make_run: impl Fn(Range<usize>) -> Vec<T> + Sync) -> Vec<T> {
    if !is_worth_sharing(count, grain) {
        return make_run(0..count);
    }
    let mut runs: Vec<Vec<T>> = (0..count.div_ceil(grain)).map(|_| Vec::new()).collect();
    for_each(&mut runs, 1, |at, run| *run = make_run(at * grain..count.min((at + 1) * grain)));
    let mut all = Vec::with_capacity(count);
    runs.iter_mut().for_each(|run| all.append(run));
    all
}

/// Like [`map`], for items that are so quick to make that copying them once more would show.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn map_in_place<T: Send>(count: usize, grain: usize, make: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    #[cfg(feature = "rayon")]
    if is_worth_sharing(count, grain) {
        return (0..count).into_par_iter().with_min_len(grain).with_max_len(2 * grain).map(make).collect();
    }
    (0..count).map(make).collect()
}

/// Like [`map_in_place`], into two lists.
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
pub fn share(count: usize, grain: usize) -> usize {
    if is_worth_sharing(count, grain) { grain.max(count / (8 * thread_count())) } else { count }
}

/// Calls `change` with each item and its index.
pub fn for_each<T: Send>(items: &mut [T], grain: usize, change: impl Fn(usize, &mut T) + Send + Sync) {
    let most = if is_worth_sharing(items.len(), grain) { 2 * grain - 1 } else { usize::MAX };
    for_each_by_halves(items, 0, most, &change);
}

/// One thread takes at `most` so many items, which start at the index `first`.
fn for_each_by_halves<T: Send>(items: &mut [T], first: usize, most: usize, change: &(impl Fn(usize, &mut T) + Sync)) {
    if items.len() <= most {
        return items.iter_mut().zip(first..).for_each(|(item, index)| change(index, item));
    }
    let half = items.len() / 2;
    let (low, high) = items.split_at_mut(half);
    let low: Work<'_> = &mut || for_each_by_halves(low, first, most, change);
    side_by_side(low, &mut || for_each_by_halves(high, first + half, most, change));
}

/// The least index that passes `test`. Those after one that is known to pass are skipped.
pub fn first(count: usize, grain: usize, test: impl Fn(usize) -> bool + Send + Sync) -> Option<usize> {
    let first = AtomicUsize::new(count);
    let most = if is_worth_sharing(count, grain) { 2 * grain - 1 } else { usize::MAX };
    lower_to_first(&first, 0..count, most, &test);
    Some(first.into_inner()).filter(|&index| index < count)
}

/// One thread takes at `most` so many indices.
fn lower_to_first(first: &AtomicUsize, range: Range<usize>, most: usize, test: &(dyn Fn(usize) -> bool + Sync)) {
    let is_open = |index: &usize| *index < first.load(Ordering::Relaxed);
    if range.len() <= most || !is_open(&range.start) {
        let found = range.take_while(is_open).find(|&index| test(index));
        return found.into_iter().for_each(|index| _ = first.fetch_min(index, Ordering::Relaxed));
    }
    let middle = range.start.midpoint(range.end);
    let low: Work<'_> = &mut || lower_to_first(first, range.start..middle, most, test);
    side_by_side(low, &mut || lower_to_first(first, middle..range.end, most, test));
}
