//! Working memory that a thread keeps from one query to the next.

use std::cell::Cell;
use std::thread::LocalKey;

/// What a `thread_local!` holds. It is empty at first, and while it is lent.
pub(crate) type Scratch<T> = Cell<Option<Box<T>>>;

/// Lends this thread's memory. A call within the call, or at the thread's end, gets a new one.
#[inline]
pub(crate) fn with_scratch<T: Default, R>(key: &'static LocalKey<Scratch<T>>, work: impl FnOnce(&mut T) -> R) -> R {
    let mut memory = key.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let answer = work(&mut memory);
    _ = key.try_with(|cell| cell.set(Some(memory)));
    answer
}
