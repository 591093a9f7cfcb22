//! Runs work without the GIL, on threads that this process really has.

use crate::inputs::{Rows, common_axes, value_error};
use crate::outputs::Answers;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How long a batch runs between looks for Ctrl-C.
const SLICE: Duration = Duration::from_millis(50);
/// A batch runs on the calling thread for this long, which is about what waking the pool costs.
const HEAD_START: Duration = Duration::from_micros(20);
/// The most items that a thread takes at a time, and how many turns it should get at least.
const MAX_IN_TURN: usize = 64;
const MIN_TURNS: usize = 16;
/// A thread takes more items at a time while a turn is shorter than this, and one again after a longer turn.
const SHORT_TURN: Duration = Duration::from_micros(500);

/// A forked process has none of its parent's threads, so it starts a pool of its own. Its first pool is rayon's
/// global one, to which the library turns without a hand-over.
fn own_pool(_: Python<'_>) -> PyResult<Option<&'static ThreadPool>> {
    // Only the holder of the GIL takes this lock, so no fork finds it taken.
    static OWNER: Mutex<Option<(u32, Option<&'static ThreadPool>)>> = Mutex::new(None);
    let (mut owner, process) = (OWNER.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    let (id, pool) = owner.get_or_insert((process, None));
    if *id != process {
        let new = ThreadPoolBuilder::new().build().map_err(|error| PyOSError::new_err(error.to_string()))?;
        (*id, *pool) = (process, Some(&*Box::leak(Box::new(new))));
    }
    Ok(*pool)
}

/// For work that may use all cores.
pub fn shared<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let pool = own_pool(py)?;
    Ok(py.detach(|| run_on(pool, work)))
}

/// For work that may use all cores, but is often too short to repay letting go of the GIL.
pub fn pooled<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    Ok(run_on(own_pool(py)?, work))
}

fn run_on<T: Send>(pool: Option<&ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// The answer for each index of the arguments. A single query must use no pool.
pub fn answer<T: Send>(
    py: Python<'_>,
    arguments: &[&Rows],
    query: impl Fn(usize) -> Result<T, obbtree::Error> + Sync,
) -> PyResult<Answers<T>> {
    answer_or(py, arguments, query)
}

/// The same, for any kind of error.
pub fn answer_or<T: Send, E: Display + Send>(
    py: Python<'_>,
    arguments: &[&Rows],
    query: impl Fn(usize) -> Result<T, E> + Sync,
) -> PyResult<Answers<T>> {
    let axes = common_axes(arguments)?;
    if axes.is_empty() {
        return py.detach(|| query(0)).map(Answers::One).map_err(value_error);
    }
    let (count, numbered) = (axes.iter().product(), |index: usize| query(index).map_err(|error| (index, error)));
    let item_error = |(index, error): (usize, E)| value_error(format!("item {index}: {error}"));
    let mut answers = py.detach(|| head_start(count, numbered)).map_err(item_error)?;
    let next = AtomicUsize::new(answers.len());
    while answers.len() < count {
        let deadline = Instant::now() + SLICE;
        let take_turns = |context: rayon::BroadcastContext<'_>| {
            let longest = (count / (MIN_TURNS * context.num_threads())).clamp(1, MAX_IN_TURN);
            let (mut turns, mut length, mut now) = (Vec::new(), 1, Instant::now());
            while turns.is_empty() || now < deadline {
                let start = next.fetch_add(length, Ordering::Relaxed);
                if start >= count {
                    break;
                }
                let turn = (start..count.min(start + length)).map(numbered);
                turns.push((start, turn.collect::<Result<Vec<T>, _>>()));
                let began = std::mem::replace(&mut now, Instant::now());
                length = if now - began < SHORT_TURN { longest.min(2 * length) } else { 1 };
            }
            turns
        };
        let mut turns: Vec<_> = shared(py, || rayon::broadcast(take_turns))?.into_iter().flatten().collect();
        turns.sort_unstable_by_key(|turn| turn.0);
        for (_, turn) in turns {
            answers.extend(turn.map_err(item_error)?);
        }
        py.check_signals()?;
    }
    Ok(Answers::Many(answers, axes.to_vec()))
}

/// The first answers, in runs that double, so that the clock is seldom read.
fn head_start<T, E>(count: usize, query: impl Fn(usize) -> Result<T, E>) -> Result<Vec<T>, E> {
    let (mut answers, start) = (Vec::with_capacity(count), Instant::now());
    while answers.len() < count && (answers.is_empty() || start.elapsed() < HEAD_START) {
        for index in answers.len()..count.min(answers.len() + answers.len().clamp(1, MIN_TURNS)) {
            answers.push(query(index)?);
        }
    }
    Ok(answers)
}
