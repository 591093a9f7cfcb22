//! The exact tests of the bodies that the broad phase finds, whatever their kinds.

mod pair;
mod probe;
