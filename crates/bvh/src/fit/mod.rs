//! Bounding volumes around points and meshes. Each encloses every point that it is given.
//!
//! Points are `[f32; 3]` or `Vec3`. No points, a coordinate out of range or a bad index is an [`Error`].
//! `docs/fitting.md` compares the methods' volumes and times.
//!
//! ```
//! use obbtree_bvh::fit;
//!
//! let diamond = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
//! let half = fit::minimize(&diamond)?.half_extents();
//! assert!((4.0 * half.x * half.y - 2.0).abs() < 1e-6);
//! # Ok::<(), obbtree_geom::Error>(())
//! ```

mod minimize;
mod principal;
mod rectangle;
mod spheres;

pub use minimize::minimize;
pub use principal::{obb_of_edges, obb_of_hull, obb_of_points, obb_of_triangles};
pub use rectangle::upright;
pub(crate) use spheres::smallest_around;
pub use spheres::{diagonal_sphere, ritter_sphere, smallest_sphere};

use glam::{DVec3, Vec3};
use obbtree_geom::{Error, check};
use obbtree_sat::{Aabb, Kdop};

fn checked<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Vec<DVec3>, Error> {
    let points = check::vertices(points)?;
    if points.is_empty() { Err(Error::NoPoints) } else { Ok(points.iter().map(|point| point.as_dvec3()).collect()) }
}

/// The least box along the coordinate axes.
pub fn aabb<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Aabb, Error> {
    checked(points).map(Aabb::around)
}

/// The least 14-, 18- or 26-DOP.
pub fn kdop<const K: usize>(points: &[impl Copy + Into<Vec3>]) -> Result<Kdop<K>, Error> {
    checked(points).map(Kdop::around)
}

/// Runs a fit on points in `f64`, such as those at map coordinates. The fit sees them about their centre, in `f32`,
/// and chooses the axes. The box is then measured on the points themselves.
pub fn in_f64<V: Copy + Into<glam::DVec3>>(
    points: &[V],
    fit: impl FnOnce(&[Vec3]) -> Result<obbtree_sat::Obb, Error>,
) -> Result<obbtree_sat::Obb, Error> {
    let (rounded, precise) = obbtree_geom::check::precise_vertices(points)?;
    if precise.is_empty() {
        return fit(&rounded);
    }
    let center = Aabb::around(precise.iter().copied()).center();
    let centered: Vec<Vec3> = precise.iter().map(|point| (point - center).as_vec3()).collect();
    Ok(obbtree_sat::Obb::around(fit(&centered)?.axes(), precise))
}
