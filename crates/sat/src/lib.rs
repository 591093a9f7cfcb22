//! Bounding volumes and their overlap tests. The tests are conservative: they may pass a pair that is apart by a
//! rounding error, and never drop one that meets.

#[doc(hidden)]
pub mod kernel;
