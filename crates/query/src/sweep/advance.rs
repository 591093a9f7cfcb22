//! Conservative advancement of one pair of triangles.

use super::Impact;
use crate::distance::gap;
use glam::DVec3;
use obbtree_geom::{Motion, Triangle, area_normal};

/// Steps that any sweep may take. Larger meshes get 16 more for each triangle.
const BASE_BUDGET: usize = 100_000;

pub(super) struct Advance<'m> {
    pub motion: &'m Motion,
    /// The moving triangles are thickened by this much.
    pub radius: f64,
    tolerance: f64,
    /// No point at distance 1 from B's origin accelerates more.
    bending: f64,
    steps_left: usize,
    last_tried: Impact,
}

/// The unit normal of a triangle, against the motion.
pub(super) fn face_normal(triangle: &Triangle, motion: &Motion) -> DVec3 {
    let normal = area_normal(triangle).try_normalize().or((-motion.shift()).try_normalize()).unwrap_or(DVec3::Z);
    if normal.dot(motion.shift()) > 0.0 { -normal } else { normal }
}

/// A plane that has the still triangle behind it, and how each moving corner nears it.
#[derive(Clone, Copy)]
struct Barrier {
    gaps: DVec3,
    speeds: DVec3,
}

impl Barrier {
    /// How long all corners surely stay more than `keep` away: the root of `gap - speed t - acceleration t^2 / 2`.
    fn time_to(&self, keep: f64, accelerations: DVec3) -> f64 {
        let time = |corner: usize| {
            let (gap, speed, acceleration) = (self.gaps[corner] - keep, self.speeds[corner], accelerations[corner]);
            let root = (speed * speed + 2.0 * acceleration * gap).sqrt();
            match (gap > 0.0, speed > 0.0) {
                (false, _) => 0.0,
                (true, true) => 2.0 * gap / (speed + root),
                (true, false) if acceleration > 0.0 => (root - speed) / acceleration,
                (true, false) => f64::INFINITY,
            }
        };
        time(0).min(time(1)).min(time(2))
    }
}

impl<'m> Advance<'m> {
    pub fn new(motion: &'m Motion, radius: f64, tolerance: f64, triangle_count: usize) -> Self {
        let (point, normal) = (motion.at(0.0).translation(), face_normal(&[DVec3::ZERO; 3], motion));
        let last_tried = Impact { time: 0.0, point, normal, triangle_a: 0, triangle_b: 0, ran_out: false };
        let steps_left = BASE_BUDGET.saturating_add(triangle_count.saturating_mul(16));
        Self { motion, radius, tolerance, bending: motion.bounds()[2], steps_left, last_tried }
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
        still: &Triangle,
        moving: &Triangle,
        mut time: f64,
        until: f64,
    ) -> Option<Impact> {
        let accelerations = DVec3::from_array(moving.map(DVec3::length)) * self.bending;
        let mut close_steps = 0;
        while time <= until && self.spend(1) {
            let (pose, rate) = self.motion.state(time);
            let (moved, velocities) =
                (pose.transform_triangle(*moving), moving.map(|corner| rate * corner + self.motion.shift()));
            let (distance, [point, other]) = gap(still, &moved);
            let normal = (other - point).try_normalize().unwrap_or_else(|| face_normal(still, self.motion));
            self.last_tried = Impact { time, point, normal, triangle_a: ids[0], triangle_b: ids[1], ran_out: false };

            let coordinates =
                moved[0].abs() + moved[1].abs() + moved[2].abs() + pose.translation().abs() + self.motion.shift().abs();
            let thickness =
                self.radius + 2e-15 * (coordinates + still[0].abs() + still[1].abs() + still[2].abs()).element_sum();
            let barrier = |direction: DVec3| {
                let direction = if direction.dot(normal) < 0.0 { -direction } else { direction };
                let heights = |points: &Triangle| DVec3::from_array(points.map(|p| direction.dot(p - point)));
                let speeds = DVec3::from_array(velocities.map(|velocity| -direction.dot(velocity)));
                Barrier { gaps: heights(&moved) - heights(still).max_element() - thickness, speeds }
            };
            // The faces' planes let a body slide past a neighbouring edge in one step.
            let directions = [Some(normal), area_normal(still).try_normalize(), area_normal(&moved).try_normalize()];
            let timed = directions
                .into_iter()
                .flatten()
                .map(barrier)
                .map(|barrier| (barrier.time_to(0.0, accelerations), barrier));
            let (safe, barrier) = timed.max_by(|x, y| x.0.total_cmp(&y.0))?;
            if time + safe > until {
                return None;
            }
            let nearest = barrier.gaps.min_position();
            let step = barrier.time_to(0.5 * barrier.gaps[nearest].min(self.tolerance), accelerations);
            let is_close = distance - self.radius <= self.tolerance;
            close_steps += usize::from(is_close);
            // A pair that is close but parting gets a few steps to show it.
            if time + step <= time || is_close && (barrier.speeds[nearest] > 0.0 || close_steps > 8) {
                return Some(self.last_tried);
            }
            time += step;
        }
        None
    }
}
