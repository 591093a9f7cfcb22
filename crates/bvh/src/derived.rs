//! Room for what queries work out about a mesh and want to keep with it. A refit empties it.

use crate::ObbTree;
use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Default)]
pub(crate) struct Derived(OnceLock<Arc<dyn Any + Send + Sync + RefUnwindSafe>>);

impl ObbTree {
    /// The value that is kept with this mesh. Every call must name the same type.
    #[doc(hidden)]
    #[inline]
    pub fn derived<T: Any + Send + Sync + RefUnwindSafe + Default>(&self) -> &T {
        let kept: &dyn Any = &**self.derived.0.get_or_init(|| Arc::new(T::default()));
        kept.downcast_ref().expect("only one type is kept with a tree")
    }
}
