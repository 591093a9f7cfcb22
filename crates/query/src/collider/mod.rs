//! One kind of body for everything above the core. `docs/solids.md` says which have an inside.
//!
//! A [`Collider`] is geometry in its own frame, and [`Posed`] puts it at a pose. Both hand their queries to [`Body`],
//! which is the one place that asks what kind each of two bodies is.

mod body;
mod bounds;
mod contacts;
mod hulls;
mod kinds;
mod metric;
mod motion;
mod posed;
mod rays;

pub use body::Body;
pub use contacts::SignedDistance;
pub use kinds::{Collider, ColliderKind};
pub use posed::Posed;
