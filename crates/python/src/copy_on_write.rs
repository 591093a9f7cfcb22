//! State that Python's threads share.

use std::sync::{Arc, Mutex, PoisonError};

/// A query takes the value as it is then, and a change that comes meanwhile works on a copy. Only the holder of the GIL
/// takes the lock, so no thread waits for it, and no fork finds it taken.
#[derive(Default)]
pub struct CopyOnWrite<T>(Mutex<Arc<T>>);

impl<T: Clone> CopyOnWrite<T> {
    pub fn new(value: T) -> Self {
        Self(Mutex::new(Arc::new(value)))
    }

    pub fn get(&self) -> Arc<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// `change` must neither call Python nor let go of the GIL.
    pub fn edit<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        change(Arc::make_mut(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}
