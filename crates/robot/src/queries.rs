//! Queries at one configuration.

use crate::body::axis_gap;
use crate::narrow::{Gap, Posed};
use crate::pairs::Pair;
use crate::{Object, Robot, RobotError};
use obbtree::glam::{DAffine3, DVec3};
use obbtree::{Aabb, Error, MAX_COORDINATE, Xform, check};

/// The least gap of all pairs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clearance<'r> {
    /// It is 0 in a collision.
    pub distance: f64,
    /// The links or objects.
    pub pair: [&'r str; 2],
    /// The nearest point of each, in the world.
    pub points: [DVec3; 2],
    /// The derivative of that pair's distance by each entry of `q`. A collision has none.
    pub gradient: Option<Vec<f64>>,
}

fn xform_of(pose: DAffine3) -> Result<Xform, RobotError> {
    Ok(pose.try_into()?)
}

impl Robot {
    fn frames(&self, q: &[f64]) -> Result<Vec<DAffine3>, Error> {
        let mut frames = Vec::new();
        self.kinematics.check(q)?;
        self.kinematics.place(&self.base, q, &mut frames);
        Ok(frames)
    }

    /// The value of every joint that moves, those that mimic another too.
    ///
    /// # Errors
    /// A `q` of the wrong length, or that is not finite. That holds for every query.
    pub fn joint_values(&self, q: &[f64]) -> Result<Vec<(&str, f64)>, RobotError> {
        self.kinematics.check(q)?;
        Ok(self.kinematics.joints.iter().map(|joint| (&*joint.name, joint.drive.value(q))).collect())
    }

    /// The pose of each of [`Robot::link_names`] in the world.
    pub fn link_poses(&self, q: &[f64]) -> Result<Vec<Xform>, RobotError> {
        let frames = self.frames(q)?;
        self.kinematics.links.iter().map(|link| xform_of(frames[link.frame] * link.offset)).collect()
    }

    /// All geometry, with the name of its link or object and its pose in the world, for drawing.
    pub fn objects(&self, q: &[f64]) -> Result<Vec<(&str, &Object, Xform)>, RobotError> {
        let frames = self.frames(q)?;
        self.bodies.iter().map(|body| Ok((&*body.name, &body.object, xform_of(body.world_pose(&frames))?))).collect()
    }

    /// The pairs whose boxes are within `reach` along each axis, with both boxes. Those that overlap most come first.
    fn candidates(&self, frames: &[DAffine3], reach: f64) -> (Vec<Aabb>, Vec<(f64, &Pair)>) {
        let boxes: Vec<Aabb> = self.bodies.iter().map(|body| body.world_bounds(frames).aabb()).collect();
        let mut near = Vec::with_capacity(self.bodies.len());
        for pair in self.pairs() {
            let gap = axis_gap(&boxes[pair.bodies[0]], &boxes[pair.bodies[1]]);
            if gap <= reach {
                near.push((gap, pair));
            }
        }
        near.sort_by(|x, y| x.0.total_cmp(&y.0));
        (boxes, near)
    }

    /// The names of the pairs within `margin`. Each is tested only when the iterator gets to it.
    fn pairs_within(&self, q: &[f64], margin: f64) -> Result<impl Iterator<Item = Result<[&str; 2], Error>>, Error> {
        let (frames, margin) = (self.frames(q)?, check::length(margin, "margin")?);
        Ok(self.candidates(&frames, margin).1.into_iter().filter_map(move |(_, pair)| {
            let is_within = Posed::new(self.bodies_of(pair), &frames).and_then(|posed| posed.is_within(margin));
            is_within.map(|is_within| is_within.then(|| self.names_of(pair))).transpose()
        }))
    }

    /// Some pair that touches or is within `margin`, or `None` if the configuration is free.
    pub fn collide(&self, q: &[f64], margin: f64) -> Result<Option<[&str; 2]>, RobotError> {
        Ok(self.pairs_within(q, margin)?.next().transpose()?)
    }

    /// Every such pair, sorted.
    pub fn colliding_pairs(&self, q: &[f64], margin: f64) -> Result<Vec<[&str; 2]>, RobotError> {
        let mut found = self.pairs_within(q, margin)?.collect::<Result<Vec<_>, _>>()?;
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// The least gap of all pairs, or `None` if no pair is within `limit`, which may be infinite.
    pub fn distance(&self, q: &[f64], limit: f64) -> Result<Option<Clearance<'_>>, RobotError> {
        let limit = if limit > MAX_COORDINATE { MAX_COORDINATE } else { limit };
        let (frames, mut limit, mut best) = (self.frames(q)?, check::length(limit, "distance limit")?, None);
        let (boxes, near) = self.candidates(&frames, limit);
        for (gap, pair) in near {
            if gap > limit || best.is_some() && limit == 0.0 {
                break;
            } else if boxes[pair.bodies[0]].gap(&boxes[pair.bodies[1]]) <= limit
                && let Some(gap) = Posed::new(self.bodies_of(pair), &frames)?.gap(limit)?
            {
                limit = gap.distance;
                best = Some((pair, gap));
            }
        }
        Ok(best.map(|(pair, gap)| Clearance {
            distance: gap.distance,
            pair: self.names_of(pair),
            points: gap.points,
            gradient: self.gradient(pair, &gap, &frames),
        }))
    }

    /// A joint changes the gap as fast as it moves its side's nearest point away from the other.
    fn gradient(&self, pair: &Pair, Gap { points, .. }: &Gap, frames: &[DAffine3]) -> Option<Vec<f64>> {
        let (normal, mut gradient) = ((points[1] - points[0]).try_normalize()?, vec![0.0; self.joint_names().len()]);
        for (side, away) in [-normal, normal].into_iter().enumerate() {
            for frame in self.kinematics.chain(self.bodies_of(pair)[side].frame()).take(pair.steps[side]) {
                let drive = self.kinematics.joint(frame).drive;
                if let Some(index) = drive.index {
                    gradient[index] +=
                        drive.factor * away.dot(self.kinematics.velocity(frame, &frames[frame], points[side]));
                }
            }
        }
        Some(gradient)
    }
}
