//! Whether two surfaces meet, and where.

mod binary;
mod exact;
mod fans;
mod metered;
mod segments;
mod self_intersection;
mod self_traversal;

pub use binary::{BinaryOptions, binary_collide_all};
pub(crate) use exact::some_meeting_pair;
pub use exact::{TrianglePair, collide, collide_all, collide_each};
pub use metered::{CollideOptions, Report, Verdict, collide_with};
pub use segments::{Segment, intersection_segments};
pub use self_intersection::self_intersections;
