//! Proves that a straight line in joint space is free.
//!
//! A pair keeps the margin throughout an interval if, at its middle, it is farther beyond the margin than it can
//! travel.
//! `travel.rs` has that bound. Boxes settle most pairs. For those that stay in doubt the interval is halved, the earlier
//! half first, and once they can travel only a little their meshes are asked.

use crate::body::{Bounds, axis_gap};
use crate::kinematics::BASE;
use crate::pairs::Pair;
use crate::travel::Travel;
use crate::{Robot, RobotError};
use obbtree::glam::DAffine3;
use obbtree::{Aabb, Error, check};

/// The cap on the work for one line, in looks at a pair's boxes. Only bodies that slide along each other reach it.
const MAX_WORK: usize = 2_000_000;
/// A look at a pair's meshes costs about as much as so many.
const MESH_WORK: usize = 30;
/// Meshes are asked once they can travel no more than this share of their boxes' looseness. Until then halving is
/// cheaper.
const WORTH_ASKING: f64 = 0.2;
/// The joints of two limbs seldom cancel so well that their travel falls by more than this factor.
const MAX_CANCELLING: f64 = 2.0;
/// More halvings would not change an `f64`.
const MAX_HALVINGS: u32 = 52;
/// As a fraction of a bound: covers its rounding, and that of the poses and distances which it is held against.
const ROUNDING: f64 = 1e-6;

/// A pair leaves if its gap grows by this share of how far it may travel. Slower than that, the proof would take too long.
const LEAVING: f64 = 0.01;
/// [`Robot::is_motion_free`] first tries configurations that are about so many radians or metres apart, and at most so many.
const SAMPLE_SPACING: f64 = 0.2;
const MOST_SAMPLES: u32 = 15;

/// Options of [`Robot::check_motion`]. Start from the default, and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MotionOptions {
    /// The gap that every pair must keep. It is 0 by default.
    pub margin: f64,
    /// A pair that comes within this of the margin may count as a hit, unless it only leaves. It is 0.1 mm by default.
    pub tolerance: f64,
}

obbtree::builders!(MotionOptions { with_margin => margin: f64, with_tolerance => tolerance: f64 });

impl Default for MotionOptions {
    fn default() -> Self {
        Self { margin: 0.0, tolerance: 1e-4 }
    }
}

/// The first time at which a motion may not keep its margin. It is proven to keep it until then.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MotionHit<'r> {
    /// From 0 to 1. On a path, waypoint `k` is at time `k`.
    pub time: f64,
    /// The links or objects, which are then within the margin and the tolerance.
    pub pair: [&'r str; 2],
    /// The proof reached its cap on work instead, on this pair. They may be farther apart.
    pub ran_out: bool,
}

/// A body at the middle of an interval.
#[derive(Clone)]
struct Placed {
    /// Which interval that was.
    visit: usize,
    bounds: Bounds,
    aabb: Aabb,
    /// Against its own frame, against that frame's parent, and so on up to the base.
    travel: Vec<Travel>,
}

struct Proof<'r> {
    robot: &'r Robot,
    options: MotionOptions,
    change: Vec<f64>,
    q: Vec<f64>,
    frames: Vec<DAffine3>,
    placed: Vec<Placed>,
    /// The pairs that are still in doubt, for each interval from the whole line down to the present one.
    doubted: Vec<&'r Pair>,
    /// The looseness of each body's box.
    looseness: Vec<f64>,
    chain: Vec<usize>,
    visits: usize,
    work: usize,
}

impl<'r> Proof<'r> {
    /// With a frame's joint, over this share of the line. The share is negative for a joint that carries the observer.
    #[inline(always)]
    fn with_joint(&self, travel: Travel, frame: usize, share: f64) -> Travel {
        let joint = self.robot.kinematics.joint(frame);
        travel.with_joint(&self.frames[frame], joint.is_prismatic, joint.drive.change(&self.change) * share)
    }

    #[inline(never)]
    fn place(&mut self, index: usize, share: f64) {
        let (body, mut travel) = (&self.robot.bodies[index], std::mem::take(&mut self.placed[index].travel));
        let bounds = body.world_bounds(&self.frames);
        travel.clear();
        let mut last = Travel::none(&bounds);
        travel.push(last);
        for frame in self.robot.kinematics.chain(body.frame()) {
            last = self.with_joint(last, frame, share);
            travel.push(last);
        }
        // A body that stands in the world needs placing only once.
        let visit = if body.frame() == BASE { usize::MAX } else { self.visits };
        self.placed[index] = Placed { visit, bounds, aabb: bounds.aabb(), travel };
    }

    /// Each body's travel against the frame that carries both.
    fn travels(&self, pair: &Pair) -> [&Travel; 2] {
        [&self.placed[pair.bodies[0]].travel[pair.steps[0]], &self.placed[pair.bodies[1]].travel[pair.steps[1]]]
    }

    fn boxes_stay_apart(&mut self, pair: &Pair, share: f64) -> bool {
        for index in pair.bodies {
            if self.placed[index].visit < self.visits {
                self.place(index, share);
            }
        }
        let (a, b, [of_a, of_b]) = (&self.placed[pair.bodies[0]], &self.placed[pair.bodies[1]], self.travels(pair));
        let margin = self.robot.margin_of(pair, self.options.margin);
        let suffices = |gap: f64, travel: f64| gap > margin + travel * (1.0 + ROUNDING);
        suffices(axis_gap(&a.aabb, &b.aabb), of_a.roughly() + of_b.roughly()) || {
            let (direction, gap) = a.bounds.separation(&b.bounds);
            gap > 0.0 && suffices(gap, of_a.along(direction) + of_b.along(direction))
        }
    }

    /// The most that the pair's gap can shrink. Seen from one of the two, only the other moves, but by the joints of
    /// both. That is worked out only if it may bring the bound under `wanted`.
    fn approach(&mut self, pair: &Pair, share: f64, wanted: f64) -> f64 {
        let mut least: f64 = self.travels(pair).iter().map(|travel| travel.in_any_direction()).sum();
        if pair.steps[0] > 0 && pair.steps[1] > 0 && least < MAX_CANCELLING * wanted {
            for side in 0..2 {
                self.chain.clear();
                let observer = self.robot.bodies_of(pair)[side].frame();
                self.chain.extend(self.robot.kinematics.chain(observer).take(pair.steps[side]));
                let other = *self.travels(pair)[1 - side];
                let seen = self.chain.iter().rfold(other, |travel, &frame| self.with_joint(travel, frame, -share));
                least = least.min(seen.in_any_direction());
            }
        }
        least * (1.0 + ROUNDING)
    }

    /// Whether a pair that is near its margin moves away from it between two times. Then halving goes on, to prove that.
    fn leaves(&mut self, pair: &Pair, start: &[f64], times: [f64; 2], approach: f64) -> Result<bool, Error> {
        let (robot, margin) = (self.robot, self.robot.margin_of(pair, self.options.margin));
        let gap_at = |time: f64| {
            let q: Vec<f64> = start.iter().zip(&self.change).map(|(start, change)| start + change * time).collect();
            let [a, b] = robot.bodies_of(pair);
            robot.frames(&q).and_then(|frames| Ok(a.posed(&frames)?.distance(&b.posed(&frames)?).distance))
        };
        let (before, after) = (gap_at(times[0])?, gap_at(times[1])?);
        self.work += 2 * MESH_WORK;
        Ok(before > margin && after > before + LEAVING * approach)
    }

    /// Looks at the interval that starts at `time`, for the pairs in doubt from `first` on.
    fn search(
        &mut self,
        start: &[f64],
        time: f64,
        halvings: u32,
        first: usize,
    ) -> Result<Option<MotionHit<'r>>, Error> {
        let (robot, half, end) = (self.robot, 0.5 / (1_u64 << halvings) as f64, self.doubted.len());
        self.q.clear();
        self.q.extend(start.iter().zip(&self.change).map(|(start, change)| start + change * (time + half)));
        robot.kinematics.place(&robot.base, &self.q, &mut self.frames);
        self.visits += 1;
        for at in first..end {
            let pair = self.doubted[at];
            self.work += 1;
            if self.boxes_stay_apart(pair, half) {
                continue;
            }
            let looseness = self.looseness[pair.bodies[0]] + self.looseness[pair.bodies[1]];
            let wanted = (WORTH_ASKING * looseness).max(self.options.tolerance);
            let approach = self.approach(pair, half, wanted);
            if approach <= wanted {
                self.work += MESH_WORK;
                if !robot.is_within(pair, &self.frames, robot.margin_of(pair, self.options.margin) + approach)? {
                    continue;
                }
            }
            let is_close = 2.0 * approach <= self.options.tolerance
                && !self.leaves(pair, start, [time, time + 2.0 * half], approach)?;
            if is_close || self.work > MAX_WORK || halvings == MAX_HALVINGS {
                return Ok(Some(MotionHit { time, pair: robot.names_of(pair), ran_out: !is_close }));
            }
            self.doubted.push(pair);
        }
        if self.doubted.len() > end {
            for time in [time, time + half] {
                if let Some(hit) = self.search(start, time, halvings + 1, end)? {
                    return Ok(Some(hit));
                }
            }
        }
        self.doubted.truncate(end);
        Ok(None)
    }
}

impl Robot {
    /// Proves that the straight line from `start` to `end` keeps the margin, or gives the first time at which it may
    /// not. It misses no collision, however thin the obstacle. A continuous joint turns by just the difference of its
    /// values.
    ///
    /// # Errors
    /// A bad configuration, a negative margin, or a tolerance that is not positive.
    pub fn check_motion(
        &self,
        start: &[f64],
        end: &[f64],
        options: &MotionOptions,
    ) -> Result<Option<MotionHit<'_>>, RobotError> {
        self.kinematics.check(end)?;
        if check::length(options.tolerance, "tolerance")? == 0.0 {
            return Err(Error::BadArgument { what: "tolerance" }.into());
        }
        if let Some(pair) = self.collide(start, options.margin)? {
            return Ok(Some(MotionHit { time: 0.0, pair, ran_out: false }));
        }
        let unplaced = |bounds: Bounds| Placed { visit: 0, bounds, aabb: bounds.aabb(), travel: Vec::new() };
        let mut proof = Proof {
            robot: self,
            options: *options,
            change: end.iter().zip(start).map(|(end, start)| end - start).collect(),
            q: Vec::new(),
            frames: Vec::new(),
            placed: self.bodies.iter().map(|body| unplaced(body.bounds)).collect(),
            doubted: self.pairs().iter().collect(),
            looseness: self.bodies.iter().map(|body| body.bounds.looseness()).collect(),
            chain: Vec::new(),
            visits: 0,
            work: 0,
        };
        Ok(proof.search(start, 0.0, 0, 0)?)
    }

    /// Whether [`Robot::check_motion`] finds no hit. It samples the line before it proves, which refuses a blocked one many
    /// times as soon. So use it for a planner's edges.
    ///
    /// # Errors
    /// As there.
    pub fn is_motion_free(&self, start: &[f64], end: &[f64], options: &MotionOptions) -> Result<bool, RobotError> {
        [start, end].iter().try_for_each(|q| self.kinematics.check(q))?;
        let length = start.iter().zip(end).map(|(from, to)| (to - from) * (to - from)).sum::<f64>().sqrt();
        let (count, mut q) = (((length / SAMPLE_SPACING) as u32).min(MOST_SAMPLES), Vec::with_capacity(start.len()));
        // The middle, the end, the quarters, the eighths and so on.
        for index in [1, 0].into_iter().chain(2..=count) {
            let time = 1.0 - f64::from(index.reverse_bits()) / (f64::from(u32::MAX) + 1.0);
            q.clear();
            q.extend(start.iter().zip(end).map(|(from, to)| from + (to - from) * time));
            if self.collide(&q, options.margin)?.is_some() {
                return Ok(false);
            }
        }
        Ok(self.check_motion(start, end, options)?.is_none())
    }

    /// [`Robot::check_motion`] from each waypoint to the next.
    ///
    /// # Errors
    /// As there, or no waypoints.
    pub fn check_path(
        &self,
        waypoints: &[impl AsRef<[f64]>],
        options: &MotionOptions,
    ) -> Result<Option<MotionHit<'_>>, RobotError> {
        let last = waypoints.len().checked_sub(1).ok_or(Error::Unsupported { why: "a path needs a waypoint" })?;
        waypoints.iter().try_for_each(|q| self.kinematics.check(q.as_ref()))?;
        for leg in 0..last.max(1) {
            let (start, end) = (waypoints[leg].as_ref(), waypoints[last.min(leg + 1)].as_ref());
            if let Some(hit) = self.check_motion(start, end, options)? {
                return Ok(Some(MotionHit { time: leg as f64 + hit.time, ..hit }));
            }
        }
        Ok(None)
    }
}
