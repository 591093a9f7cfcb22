//! Proves that a straight line in joint space is free.
//!
//! Take an interval of the line, and the configuration at its middle. Let joint `k` stay within `d_k` of its value
//! there. Then a point moves against a frame by at most the sum, over the joints between the two, of `r_k d_k`, where
//! `r_k` is the point's distance from the axis at the middle, or 1 for a prismatic joint. To see that, change the joints
//! one by one, from the frame toward the point: none of them alters the distance to a later axis.
//!
//! So a pair that is more than that sum beyond the margin at the middle keeps the margin throughout. For the other
//! pairs, the interval is halved, the earlier half first.

use crate::body::{Bounds, box_gap};
use crate::narrow::Posed;
use crate::pairs::Pair;
use crate::{Robot, RobotError};
use obbtree::glam::DAffine3;
use obbtree::{Aabb, Error, check};

/// The most tests of a pair on one line. Only bodies that slide along each other for long need so many.
const MAX_TESTS: usize = 50_000;
/// More halvings would not change an `f64`.
const MAX_HALVINGS: u32 = 52;
/// As a fraction of a bound: covers its rounding, and that of the poses and distances which it is held against.
const ROUNDING: f64 = 1e-6;

/// Options of [`Robot::check_motion`]. Start from the default, and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MotionOptions {
    /// The gap that every pair must keep. It is 0 by default.
    pub margin: f64,
    /// A pair that comes within this of the margin may count as a hit. It is 0.1 mm by default.
    pub tolerance: f64,
}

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
    /// How far it can move against its own frame, against that frame's parent, and so on up to the base.
    travel: Vec<f64>,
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
    visits: usize,
    tests: usize,
}

impl<'r> Proof<'r> {
    /// How far a frame's joint can move any point of the bounds, for this share of the line.
    fn travel(&self, frame: usize, bounds: &Bounds, share: f64) -> f64 {
        let (kinematics, (ends, radius)) = (&self.robot.kinematics, bounds.capsule());
        let [first, second] = ends.map(|end| kinematics.velocity(frame, &self.frames[frame], end).length_squared());
        let joint = kinematics.joint(frame);
        let lever = if joint.is_prismatic { 1.0 } else { first.max(second).sqrt() + radius };
        lever * joint.drive.change(&self.change).abs() * share
    }

    fn place(&mut self, index: usize, share: f64) {
        if self.placed[index].visit != self.visits {
            let (body, mut travel) = (&self.robot.bodies[index], std::mem::take(&mut self.placed[index].travel));
            let bounds = body.world_bounds(&self.frames);
            travel.clear();
            travel.push(0.0);
            for frame in self.robot.kinematics.chain(body.frame()) {
                travel.push(travel[travel.len() - 1] + self.travel(frame, &bounds, share));
            }
            self.placed[index] = Placed { visit: self.visits, bounds, aabb: bounds.aabb(), travel };
        }
    }

    /// How much the pair's gap can shrink, unless their boxes already show that it keeps the margin.
    fn approach(&mut self, pair: &Pair, share: f64) -> Option<f64> {
        pair.bodies.into_iter().for_each(|index| self.place(index, share));
        let placed = pair.bodies.map(|index| &self.placed[index]);
        let own = [0, 1].map(|side| placed[side].travel[pair.steps[side]]);
        let room = box_gap(&placed[0].aabb, &placed[1].aabb) - self.options.margin;
        let unless_free = |bound: f64| Some(bound * (1.0 + ROUNDING)).filter(|&bound| bound >= room);
        let at_fork = unless_free(own[0] + own[1])?;
        // Seen from one of the two, only the other moves, but by the joints of both. That is less if it is the smaller.
        let seen_from = |side: usize| {
            let chain = self.robot.kinematics.chain(self.robot.bodies_of(pair)[side].frame()).take(pair.steps[side]);
            own[1 - side] + chain.map(|frame| self.travel(frame, &placed[1 - side].bounds, share)).sum::<f64>()
        };
        unless_free(seen_from(0).min(seen_from(1))).map(|bound| bound.min(at_fork))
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
            let Some(approach) = self.approach(pair, half) else { continue };
            self.tests += 1;
            if Posed::new(robot.bodies_of(pair), &self.frames)?.is_within(self.options.margin + approach)? {
                let is_close = 2.0 * approach <= self.options.tolerance;
                if is_close || self.tests > MAX_TESTS || halvings == MAX_HALVINGS {
                    return Ok(Some(MotionHit { time, pair: robot.names_of(pair), ran_out: !is_close }));
                }
                self.doubted.push(pair);
            }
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
    /// Proves that the straight line from `start` to `end` keeps the margin, or gives the first time at which it may not.
    /// It misses no collision, however thin the obstacle. A continuous joint turns by just the difference of its values.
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
        let at = |q: &[f64], time: f64| {
            Ok::<_, RobotError>(self.collide(q, options.margin)?.map(|pair| MotionHit { time, pair, ran_out: false }))
        };
        if let Some(hit) = at(start, 0.0)? {
            return Ok(Some(hit));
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
            visits: 0,
            tests: 0,
        };
        // A link can get into an obstacle through a hole in its mesh, without nearing any triangle.
        proof.search(start, 0.0, 0, 0)?.map_or_else(|| at(end, 1.0), |hit| Ok(Some(hit)))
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
