//! Conservative advancement of one pair of convex pieces, of which one at least is a triangle.

use super::barrier::Barrier;
use super::impact::Impact;
use crate::convex::Core;
use glam::DVec3;
use obbtree_geom::{Motion, Xform, area_normal};

/// Steps that any sweep may take. Larger meshes get more for each triangle.
const BASE_BUDGET: usize = 100_000;
const STEPS_PER_TRIANGLE: usize = 16;
/// A pair that is close but parting gets so many steps to show it.
const MAX_CLOSE_STEPS: usize = 8;
/// As a fraction of the coordinates: what rounding may hide.
const ROUNDING: f64 = 6e-15;

pub(super) struct Advance<'m> {
    pub motion: &'m Motion,
    /// One of the pieces is thickened by this much.
    pub radius: f64,
    tolerance: f64,
    steps_left: usize,
    last_tried: Impact,
}

/// A face's unit normal, or else any, against the motion.
fn against_motion(normal: Option<DVec3>, motion: &Motion) -> DVec3 {
    let normal = normal.or((-motion.shift()).try_normalize()).unwrap_or(DVec3::Z);
    if normal.dot(motion.shift()) > 0.0 { -normal } else { normal }
}

/// The distance and nearest points with the moving piece at `pose`, and the unit normals of the triangles.
fn measure(still: &Core<'_>, moving: &Core<'_>, pose: &Xform) -> ((f64, [DVec3; 2]), [Option<DVec3>; 2]) {
    let own_normal = if let Core::Triangle(corners) = still { area_normal(corners).try_normalize() } else { None };
    match (still, moving) {
        (_, &Core::Triangle(corners)) => {
            let moved = pose.transform_triangle(corners);
            (still.gap(&moved), [own_normal, area_normal(&moved).try_normalize()])
        }
        // A shape moves rigidly, so its own frame has the same lengths.
        (Core::Triangle(corners), _) => {
            let back = pose.matrix().transpose();
            let (distance, points) = moving.gap(&corners.map(|corner| back * (corner - pose.translation())));
            ((distance, [points[1], points[0]].map(|point| pose.transform_point(point))), [own_normal, None])
        }
        _ => unreachable!("every sweep has a mesh on one side"),
    }
}

impl<'m> Advance<'m> {
    pub fn new(motion: &'m Motion, radius: f64, tolerance: f64, triangle_count: usize) -> Self {
        let (point, normal) = (motion.at(0.0).translation(), against_motion(None, motion));
        let last_tried = Impact { time: 0.0, point, normal, triangle_a: 0, triangle_b: 0, ran_out: false };
        let steps_left = BASE_BUDGET.saturating_add(triangle_count.saturating_mul(STEPS_PER_TRIANGLE));
        Self { motion, radius, tolerance, steps_left, last_tried }
    }

    /// Takes steps from the budget, and tells whether any are left.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    pub fn give_up(&self, time: f64) -> Impact {
        Impact { time, ran_out: true, ..self.last_tried }
    }

    /// The pair's contact from `time` to `until`, given that there is none before. `moving` is in its own frame.
    pub fn pair(
        &mut self,
        ids: [u32; 2],
        [still, moving]: &[Core<'_>; 2],
        mut time: f64,
        until: f64,
    ) -> Option<Impact> {
        let mut close_steps = 0;
        while time <= until && self.spend(1) {
            let (pose, rate) = self.motion.state(time);
            let ((distance, [point, other]), faces) = measure(still, moving, &pose);
            let across = (other - point).try_normalize().filter(|_| distance > 0.0);
            let normal = across.unwrap_or_else(|| against_motion(faces[0].or(faces[1]), self.motion));
            self.last_tried = Impact { time, point, normal, triangle_a: ids[0], triangle_b: ids[1], ran_out: false };

            let barrier = |direction: DVec3| {
                let direction = if direction.dot(normal) < 0.0 { -direction } else { direction };
                let top = still.support(direction);
                let coordinates = top.abs() + other.abs() + pose.translation().abs() + self.motion.shift().abs();
                let height =
                    direction.dot(top - pose.translation()) + self.radius + ROUNDING * coordinates.element_sum();
                let barrier = Barrier { moving, motion: self.motion, matrix: pose.matrix(), rate, direction, height };
                (barrier.approach(0.0), barrier)
            };
            // The faces' planes let a body slide past a neighbouring edge in one step.
            let barriers = [Some(normal), faces[0], faces[1]].into_iter().flatten().map(barrier);
            let (approach, barrier) = barriers.max_by(|x, y| x.0.safe_time.total_cmp(&y.0.safe_time))?;
            if time + approach.safe_time > until {
                return None;
            }
            let step = barrier.approach(0.5 * approach.gap.clamp(0.0, self.tolerance)).safe_time;
            let is_close = distance - self.radius <= self.tolerance;
            close_steps += usize::from(is_close);
            if time + step <= time || is_close && (approach.speed > 0.0 || close_steps > MAX_CLOSE_STEPS) {
                return Some(self.last_tried);
            }
            time += step;
        }
        None
    }
}
