//! Vertices of one mesh, each with the nearest point of the other. They stand for surfaces that conform, where there
//! are too many pairs of triangles to look at.

use super::bodies::Bodies;
use super::pairs::Pair;
use crate::convex::Convex;
use crate::traversal::space::side::Side;
use arrayvec::ArrayVec;
use glam::DVec3;

/// Vertices to try: of the smaller body, and of the larger.
const SAMPLES: [u32; 2] = [48, 16];
/// A fit is tight if, of so many vertices of the smaller body, two are within this fraction of its radius of the other,
/// on opposite sides. The test ends early if none of the first few is.
const FIT_SAMPLES: u32 = 24;
const FIRST_FIT_SAMPLES: u32 = 8;
const FIT_GAP: f64 = 0.025;
/// Opposite sides have normals with a cosine below this, and are this fraction of the radius apart along them.
const OPPOSITE: f64 = -0.5;
const MIN_WIDTH: f64 = 0.1;

impl Bodies<'_> {
    /// The pair of one vertex on a side, if the other mesh is within `reach`. Its normal leads from A's point to B's.
    fn sample(&self, side: Side, number: u32, shift: DVec3, reach: f64) -> Option<Pair> {
        // Steps of the golden ratio spread evenly over the triangles, however many are taken.
        let share = u64::from(number.wrapping_mul(0x9E37_79B9));
        let (mesh, pose) = self.posed(side, shift);
        let triangle = ((share * mesh.triangle_count() as u64) >> 32) as u32;
        let vertex = pose.transform_point(mesh.position(mesh.triangles()[triangle as usize][number as usize % 3]));
        let (other, other_pose) = self.posed(side.other(), shift);
        let foot = Convex::point(vertex, 0.0).distance_up_to(other, &other_pose, reach);
        let (mut ids, mut points) = ([foot.triangle_b; 2], [foot.point_b; 2]);
        (ids[side], points[side]) = (triangle, vertex);
        let normal = (foot.distance <= reach).then(|| (points[1] - points[0]).try_normalize())??;
        Some(Pair { ids, gap: foot.distance, points, normal, is_trusted: true })
    }

    /// Each with the side that its vertex is on.
    pub(super) fn samples(&self, shift: DVec3, reach: f64) -> impl Iterator<Item = (Side, Pair)> {
        let sides = [self.larger().other(), self.larger()].into_iter().zip(SAMPLES);
        sides.flat_map(move |(side, count)| {
            (0..count).filter_map(move |number| Some((side, self.sample(side, number, shift, reach)?)))
        })
    }

    /// Whether the larger body is close on opposite sides of the smaller, as around a peg or within a nut.
    pub(super) fn is_tight_fit(&self) -> bool {
        let (size, mut near) = (self.scale.size, ArrayVec::<Pair, { FIT_SAMPLES as usize }>::new());
        for number in 0..FIT_SAMPLES {
            if number == FIRST_FIT_SAMPLES && near.is_empty() {
                break;
            }
            let Some(pair) = self.sample(self.larger().other(), number, DVec3::ZERO, FIT_GAP * size) else { continue };
            let is_opposite = |other: &Pair| {
                let width = (other.points[0] - pair.points[0]).dot(other.normal - pair.normal).abs();
                other.normal.dot(pair.normal) < OPPOSITE && width > 2.0 * MIN_WIDTH * size
            };
            if near.iter().any(is_opposite) {
                return true;
            }
            near.push(pair);
        }
        false
    }
}
