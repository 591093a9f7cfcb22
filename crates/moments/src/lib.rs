//! Mass, centroid and covariance of primitives and meshes in closed form, and the axes, lines and planes that
//! follow from them.
//!
//! ```
//! use glam::DVec3;
//! use obbtree_moments::{Measure, Moments, Primitive};
//!
//! let balls = [DVec3::ZERO, DVec3::new(10.0, 0.0, 0.0)].map(|center| Primitive::Ball { center, radius: 1.0 });
//! let line = Moments::of(balls, Measure::Volume)?.fit_line()?;
//! assert_eq!(line.point, DVec3::new(5.0, 0.0, 0.0));
//! assert!(line.direction.x.abs() > 0.999 && line.quality > 0.99);
//! # Ok::<(), obbtree_moments::MomentsError>(())
//! ```

mod eigen;
mod error;
mod least_squares;
mod mass;
mod patch;
mod planar;
mod primitive;
mod sum;
mod volume;

pub use eigen::Eigen;
pub use error::MomentsError;
pub use least_squares::{LineFit, PlaneFit};
pub use mass::MassProperties;
pub use patch::Patch;
pub use planar::{Moments2, Primitive2};
pub use primitive::{Measure, Primitive};
pub use sum::Moments;
#[doc(hidden)]
pub use volume::VolumeSums;
