//! Runs work without the GIL, on threads that this process really has.

use crate::inputs::{Rows, common_count, value_error};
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
/// The most items that a thread takes at a time, and how many turns it should get at least.
const MOST_IN_TURN: usize = 64;
const LEAST_TURNS: usize = 16;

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
    Ok(py.detach(|| match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }))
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
    let Some(count) = common_count(arguments)? else {
        return py.detach(|| query(0)).map(Answers::One).map_err(value_error);
    };
    let (next, mut answers) = (AtomicUsize::new(0), Vec::with_capacity(count));
    while answers.len() < count {
        let deadline = Instant::now() + SLICE;
        let take_turns = |context: rayon::BroadcastContext<'_>| {
            let (length, mut turns) =
                ((count / (LEAST_TURNS * context.num_threads())).clamp(1, MOST_IN_TURN), Vec::new());
            while turns.is_empty() || Instant::now() < deadline {
                let start = next.fetch_add(length, Ordering::Relaxed);
                if start >= count {
                    break;
                }
                let turn = (start..count.min(start + length)).map(|index| query(index).map_err(|error| (index, error)));
                turns.push((start, turn.collect::<Result<Vec<T>, _>>()));
            }
            turns
        };
        let mut turns: Vec<_> = shared(py, || rayon::broadcast(take_turns))?.into_iter().flatten().collect();
        turns.sort_unstable_by_key(|turn| turn.0);
        for (_, turn) in turns {
            answers.extend(turn.map_err(|(index, error)| value_error(format!("item {index}: {error}")))?);
        }
        py.check_signals()?;
    }
    Ok(Answers::Many(answers))
}
