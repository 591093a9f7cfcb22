//! Coordinates on a four-sided patch, from its boundary alone.

use crate::MomentsError;
use glam::{DVec2, DVec3};
use obbtree_geom::trig;

/// A piece of the boundary, with the parameters at its ends.
#[derive(Clone, Copy, Debug)]
struct Piece {
    ends: [DVec3; 2],
    parameters: [DVec2; 2],
}

/// Gives any point a `(u, v)` in the unit square: the mean of the boundary's parameters, weighted by inverse
/// squared distance. It is continuous, and a boundary point gets its own. It need not be one-to-one.
///
/// Use it to say where on a patch without texture coordinates a hit lies:
///
/// ```
/// use obbtree::glam::DVec3;
/// use obbtree::moments::Patch;
/// use obbtree::{ObbTree, Ray, Xform};
///
/// let corners = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 2.0, 0.0], [0.0, 2.0, 0.0]];
/// let panel = ObbTree::new(&corners, &[[0, 1, 2], [0, 2, 3]])?;
/// let [a, b, c, d] = corners.map(|corner| DVec3::from(corner.map(f64::from)));
/// let patch = Patch::new([&[a, b], &[b, c], &[c, d], &[d, a]])?;
///
/// let hit = Ray::new([2.0, 1.0, 5.0], [0.0, 0.0, -1.0])?.cast(&panel, &Xform::IDENTITY).expect("aimed at it");
/// assert!(patch.coordinates(hit.point).abs_diff_eq([0.5, 0.5].into(), 1e-12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Patch {
    pieces: Vec<Piece>,
}

impl Patch {
    /// From four polylines that run around the patch, through (0, 0), (1, 0), (1, 1) and (0, 1). Each is
    /// parameterized by arc length, and must end where the next starts, to within 1e-5 of the perimeter.
    pub fn new(curves: [&[DVec3]; 4]) -> Result<Self, MomentsError> {
        let length = |curve: &[DVec3]| curve.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
        let (corners, perimeter) =
            ([DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y], curves.map(length).iter().sum::<f64>());
        if let Some(index) =
            curves.iter().position(|curve| !length(curve).is_finite() || !curve.iter().all(|p| p.is_finite()))
        {
            return Err(MomentsError::BadNumber { index });
        }
        let mut pieces = Vec::new();
        for (index, curve) in curves.iter().enumerate() {
            let (end, next) = curve.last().zip(curves[(index + 1) % 4].first()).ok_or(MomentsError::Empty)?;
            if end.distance(*next) > 1e-5 * perimeter {
                return Err(MomentsError::CurvesNotJoined { index });
            }
            let (whole, mut done) = (length(curve), 0.0);
            for ends in curve.windows(2).filter(|ends| length(ends) > 0.0) {
                let shares = [done / whole, (done + length(ends)) / whole];
                let parameters = shares.map(|share| corners[index].lerp(corners[(index + 1) % 4], share));
                pieces.push(Piece { ends: [ends[0], ends[1]], parameters });
                done += length(ends);
            }
        }
        if pieces.is_empty() { Err(MomentsError::Massless) } else { Ok(Self { pieces }) }
    }

    /// The `(u, v)` of a point. The weights are integrated along each piece in closed form.
    pub fn coordinates(&self, point: DVec3) -> DVec2 {
        let (mut sum, mut total) = (DVec2::ZERO, 0.0);
        for &Piece { ends: [from, to], parameters: [first, last] } in &self.pieces {
            // The piece runs from `start` to `end` along its line, measured from the point's foot, at `height`.
            let (heading, length) = (to - from).normalize_and_length();
            let (start, height) = ((from - point).dot(heading), (from - point).cross(heading).length());
            let end = start + length;
            if trig::hypot(height, start.max(-end).max(0.0)) <= 1e-14 * length {
                return first.lerp(last, (-start / length).clamp(0.0, 1.0));
            }
            let across = height * height + start * end;
            let weight = if height > 0.0 { trig::atan2(height * length, across) / height } else { length / across };
            let moment = trig::log((to - point).length() / (from - point).length());
            sum += first.lerp(last, ((moment / weight - start) / length).clamp(0.0, 1.0)) * weight;
            total += weight;
        }
        sum / total
    }
}
