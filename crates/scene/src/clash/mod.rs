//! Clash detection, as in CAD. `docs/clashes.md` has the measure and the method.

mod check;
mod crossings;
mod deepest;
mod overlap;

pub use check::{Clash, ClashOptions, ClashReport, clashes};
pub(crate) use crossings::crossings;
pub(crate) use overlap::{Erosions, overlap};
