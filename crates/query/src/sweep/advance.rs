//! Conservative advancement of one pair of convex pieces, of which one at least is a triangle.

use super::barrier::Barrier;
use crate::convex::Core;
use crate::impact::Impact;
use glam::{DMat3, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::{Motion, Xform, area_normal};

/// Steps that any sweep may take. Larger meshes get more for each triangle.
const BASE_BUDGET: usize = 100_000;
const STEPS_PER_TRIANGLE: usize = 16;
/// A pair that is within the tolerance gets so many steps to show that it does not touch.
const MAX_CLOSE_STEPS: usize = 8;
/// As fractions of the tolerance: the gap at which an impact is reported, and the one that counts as touching. A body
/// that stops at the first has room to slide over seams.
const REPORTED_GAP: f64 = 0.5;
const TOUCHING_GAP: f64 = 1.0 / 64.0;
/// As a fraction of the coordinates: what rounding may hide.
const ROUNDING: f64 = 6e-15;

pub(super) struct Advance<'m> {
    pub motion: &'m Motion,
    /// One of the pieces is thickened by this much.
    pub radius: f64,
    tolerance: f64,
    steps_left: usize,
    last_tried: Impact,
    /// The normal of the plane that kept the last pair apart longest.
    last_direction: DVec3,
}

/// A face's unit normal, or else any, against the motion.
fn against_motion(normal: Option<DVec3>, motion: &Motion) -> DVec3 {
    let normal = normal.or((-motion.shift()).try_normalize()).unwrap_or(DVec3::Z);
    if normal.dot(motion.shift()) > 0.0 { -normal } else { normal }
}

/// Two pieces at one time.
#[derive(Clone, Copy)]
struct Moment<'p> {
    advance: &'p Advance<'p>,
    still: &'p Core<'p>,
    /// In its own frame.
    moving: &'p Core<'p>,
    pose: Xform,
    /// How fast the pose's matrix changes.
    rate: DMat3,
}

impl Moment<'_> {
    /// The distance of the cores, and their nearest points.
    fn gap(&self) -> (f64, [DVec3; 2]) {
        let Self { still, moving, pose, .. } = *self;
        match (still, moving) {
            (_, &Core::Triangle(corners)) => still.gap(&Core::Triangle(pose.transform_triangle(corners))),
            // A shape moves rigidly, so its own frame has the same lengths.
            (Core::Triangle(corners), _) => {
                let back = pose.matrix().transpose();
                let (distance, points) =
                    moving.gap(&Core::Triangle(corners.map(|corner| back * (corner - pose.translation()))));
                (distance, [points[1], points[0]].map(|point| pose.transform_point(point)))
            }
            _ => unreachable!("every sweep has a mesh on one side"),
        }
    }

    /// The unit normals of the triangles among the two.
    fn faces(&self) -> [Option<DVec3>; 2] {
        let of = |core: &Core<'_>, pose: &Xform| match *core {
            Core::Triangle(corners) => area_normal(&pose.transform_triangle(corners)).try_normalize(),
            _ => None,
        };
        [of(self.still, &Xform::IDENTITY), of(self.moving, &self.pose)]
    }

    /// The plane across a unit direction that has the still piece behind it.
    fn barrier(&self, direction: DVec3) -> Barrier<'_> {
        let (Self { advance, moving, pose, rate, .. }, top) = (*self, self.still.support(direction));
        let coordinates = 2.0 * top.abs() + pose.translation().abs() + advance.motion.shift().abs();
        let height = direction.dot(top - pose.translation()) + advance.radius + ROUNDING * coordinates.element_sum();
        Barrier { moving, motion: advance.motion, matrix: pose.matrix(), rate, direction, height }
    }

    /// Whether a plane across any of these directions keeps the pieces apart for so long.
    fn stays_clear(&self, directions: impl Iterator<Item = DVec3>, duration: f64) -> bool {
        directions
            .flat_map(|direction| [direction, -direction])
            .any(|way| self.barrier(way).approach(0.0).safe_time > duration)
    }

    /// The normals of the planes that an edge of either piece sweeps out.
    fn across_path(&self) -> impl Iterator<Item = DVec3> {
        let moving = self.moving.edges().into_iter().map(|edge| self.pose.transform_vector(edge));
        let edges = self.still.edges().into_iter().chain(moving);
        edges.filter_map(|edge| edge.cross(self.advance.motion.shift()).try_normalize())
    }
}

impl<'m> Advance<'m> {
    pub fn new(motion: &'m Motion, radius: f64, tolerance: f64, triangle_count: usize) -> Self {
        let last_tried = Impact::of_triangles(0.0, motion.at(0.0).translation(), against_motion(None, motion), [0; 2]);
        let steps_left = BASE_BUDGET.saturating_add(triangle_count.saturating_mul(STEPS_PER_TRIANGLE));
        Self { motion, radius, tolerance, steps_left, last_tried, last_direction: last_tried.normal }
    }

    /// Takes steps from the budget, and tells whether any are left.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    pub fn give_up(&self, time: f64) -> Impact {
        Impact { time, ran_out: true, ..self.last_tried }
    }

    fn moment<'p>(&'p self, [still, moving]: &'p [Core<'p>; 2], time: f64) -> Moment<'p> {
        let (pose, rate) = self.motion.state(time);
        Moment { advance: self, still, moving, pose, rate }
    }

    /// The time up to which one plane keeps two whole meshes apart, from `start` on. It is the last pair's plane.
    pub fn clear_of_all_until(&self, [a, b]: [&ObbTree; 2], start: f64) -> f64 {
        let direction = self.last_direction;
        let points = |tree| (0..ObbTree::vertices(tree).len() as u32).map(move |vertex| tree.position(vertex));
        let higher = |top: DVec3, point: DVec3| if direction.dot(point - top) > 0.0 { point } else { top };
        let pieces = [Core::Point(points(a).reduce(higher).expect("a tree has vertices")), Core::Point(DVec3::ZERO)];
        let moment = self.moment(&pieces, start);
        let barrier = moment.barrier(direction);
        let safe_time = |point: DVec3| Barrier { moving: &Core::Point(point), ..barrier }.approach(0.0).safe_time;
        start + points(b).map(safe_time).fold(f64::INFINITY, f64::min)
    }

    /// The pair at a time as an impact, and its gap there.
    pub fn measure(&self, ids: [u32; 2], pieces: &[Core<'_>; 2], time: f64) -> (Impact, f64) {
        self.measure_at(ids, &self.moment(pieces, time), time)
    }

    fn measure_at(&self, ids: [u32; 2], moment: &Moment<'_>, time: f64) -> (Impact, f64) {
        let (distance, [point, other]) = moment.gap();
        let across = (other - point).try_normalize().filter(|_| distance > 0.0);
        let normal = across.unwrap_or_else(|| against_motion(moment.faces().into_iter().flatten().next(), self.motion));
        (Impact::of_triangles(time, point, normal, ids), distance - self.radius)
    }

    /// The pair's impact, if it touches between `enter` and `until`. Nothing touches before `start`, and this pair not
    /// before `enter`. `pieces` are the still one, and the moving one in its own frame.
    pub fn pair(&mut self, ids: [u32; 2], pieces: &[Core<'_>; 2], [start, enter, until]: [f64; 3]) -> Option<Impact> {
        let (impact, gap) = self.first_close(ids, pieces, [enter, until])?;
        // Stopping earlier, at the gap to report, also prunes the pairs that tie with this one.
        if enter > start && gap < 0.5 * REPORTED_GAP * self.tolerance {
            return Some(self.first_close(ids, pieces, [start, until]).map_or(impact, |earlier| earlier.0));
        }
        Some(impact)
    }

    /// When the pair first comes within the tolerance, and its gap there, if it then goes on to touch.
    fn first_close(
        &mut self,
        ids: [u32; 2],
        pieces: &[Core<'_>; 2],
        [mut time, until]: [f64; 2],
    ) -> Option<(Impact, f64)> {
        let (mut first, mut close_steps) = (None, 0);
        while time <= until && self.spend(1) {
            let moment = self.moment(pieces, time);
            let faces = moment.faces().into_iter().flatten();
            // GJK is slow on a curved shape, and most triangles near one are ruled out by their planes.
            if !pieces.iter().all(Core::is_simple_polytope) && moment.stays_clear(faces.clone(), until - time) {
                return None;
            }
            let (impact, gap) = self.measure_at(ids, &moment, time);
            // The faces' planes let a body slide past a neighbouring edge in one step.
            let directions = faces.map(|face| if face.dot(impact.normal) < 0.0 { -face } else { face });
            let barriers = std::iter::once(impact.normal).chain(directions).map(|direction| moment.barrier(direction));
            let barriers = barriers.map(|barrier| (barrier.approach(0.0), barrier));
            let (approach, barrier) = barriers.max_by(|x, y| x.0.safe_time.total_cmp(&y.0.safe_time))?;
            let (is_close, direction) = (gap <= self.tolerance, barrier.direction);
            if time + approach.safe_time > until
                || is_close && close_steps == 0 && gap > 0.0 && moment.stays_clear(moment.across_path(), until - time)
            {
                self.last_direction = direction;
                return None;
            }
            let step = match is_close {
                true => approach.safe_time,
                false => barrier.approach(REPORTED_GAP * approach.gap.max(0.0).min(self.tolerance)).safe_time,
            };
            (self.last_tried, self.last_direction) = (impact, direction);
            close_steps += usize::from(is_close);
            if time + step <= time || gap <= TOUCHING_GAP * self.tolerance || close_steps > MAX_CLOSE_STEPS {
                return first.or(Some((impact, gap)));
            }
            first = first.or(Some((impact, gap))).filter(|_| is_close);
            time += step;
        }
        None
    }
}
