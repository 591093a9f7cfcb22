//! Queries at one configuration.

use crate::body::Bounds;
use crate::pairs::Pair;
use crate::{Robot, RobotError};
use obbtree::glam::{DAffine3, DVec3, Vec3A};
use obbtree::{Collider, Error, MAX_COORDINATE, SignedDistance, Xform, check};

/// The gap of a pair.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clearance<'r> {
    /// Minus the depth in an overlap.
    pub distance: f64,
    /// The links or objects.
    pub pair: [&'r str; 2],
    /// The nearest point of each, in the world.
    pub points: [DVec3; 2],
    /// The unit direction in which a move of the second widens the gap.
    pub normal: DVec3,
    /// The derivative of the distance by each entry of `q`.
    pub gradient: Vec<f64>,
}

/// The corners of an axis-aligned box in `f32` round some bounds.
#[inline]
fn narrow_box(bounds: &Bounds) -> [Vec3A; 2] {
    /// Of the coordinates: covers the rounding to `f32`.
    const ROUNDING: f32 = 1e-6;
    let [x, y, z] = [0, 1, 2].map(|axis| bounds.half_axes.col(axis).abs());
    let (center, half) = (bounds.center.as_vec3a(), (x + y + z + bounds.radius).as_vec3a());
    let half = half + (half + center.abs()).element_sum() * ROUNDING + f32::MIN_POSITIVE;
    [center - half, center + half]
}

fn xform_of(pose: DAffine3) -> Result<Xform, RobotError> {
    Ok(pose.try_into()?)
}

impl Robot {
    pub(crate) fn frames(&self, q: &[f64]) -> Result<Vec<DAffine3>, Error> {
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
        let mut poses = Vec::with_capacity(self.kinematics.links.len());
        for link in &self.kinematics.links {
            poses.push(xform_of(frames[link.frame] * link.offset)?);
        }
        Ok(poses)
    }

    /// All geometry, with the name of its link or object and its pose in the world, for drawing.
    pub fn objects(&self, q: &[f64]) -> Result<Vec<(&str, &Collider, Xform)>, RobotError> {
        let frames = self.frames(q)?;
        self.bodies
            .iter()
            .filter(|body| !body.is_empty)
            .map(|body| Ok((&*body.name, &body.collider, xform_of(body.world_pose(&frames))?)))
            .collect()
    }

    /// The pairs whose boxes are within `reach`, each after a lower bound on its gap. Those that overlap most come first.
    pub(crate) fn candidates<'p>(
        &self,
        pairs: impl IntoIterator<Item = &'p Pair>,
        frames: &[DAffine3],
        reach: f64,
    ) -> Vec<(f64, &'p Pair)> {
        let boxes: Vec<[Vec3A; 2]> = self.bodies.iter().map(|body| narrow_box(&body.world_bounds(frames))).collect();
        let (mut near, reach) = (Vec::with_capacity(self.bodies.len()), Vec3A::splat((reach as f32).next_up()));
        for pair in pairs {
            let ([a_low, a_high], [b_low, b_high]) = (boxes[pair.bodies[0]], boxes[pair.bodies[1]]);
            let gaps = a_low.max(b_low) - a_high.min(b_high);
            if gaps.cmple(reach).all() {
                near.push((f64::from(gaps.max_element()), pair));
            }
        }
        near.sort_by(|x, y| x.0.total_cmp(&y.0));
        near
    }

    /// The names of the pairs within `margin`. Each is tested only when the iterator gets to it.
    fn pairs_within(&self, q: &[f64], margin: f64) -> Result<impl Iterator<Item = Result<[&str; 2], Error>>, Error> {
        let (frames, margin) = (self.frames(q)?, check::length(margin, "margin")?);
        Ok(self.candidates(self.pairs(), &frames, self.widest_margin(margin)).into_iter().filter_map(
            move |(_, pair)| {
                self.is_within(pair, &frames, self.margin_of(pair, margin))
                    .map(|is_within| is_within.then(|| self.names_of(pair)))
                    .transpose()
            },
        ))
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
        for (gap, pair) in self.candidates(self.pairs(), &frames, limit) {
            if gap > limit {
                break;
            } else if let Some(found) = self.gap(pair, &frames, limit)?
                && best.is_none_or(|(_, best): (_, SignedDistance)| found.distance < best.distance)
            {
                limit = found.distance.max(0.0);
                best = Some((pair, found));
            }
        }
        Ok(best.map(|(pair, gap)| self.clearance(pair, &gap, &frames)))
    }

    /// The gap of each pair of links or objects that is within `limit`, sorted by their names. The gradients are the rows of
    /// a Jacobian, for a controller or an optimiser.
    pub fn distances(&self, q: &[f64], limit: f64) -> Result<Vec<Clearance<'_>>, RobotError> {
        let limit = if limit > MAX_COORDINATE { MAX_COORDINATE } else { limit };
        let (frames, limit, mut found) = (self.frames(q)?, check::length(limit, "distance limit")?, Vec::new());
        for (_, pair) in self.candidates(self.pairs(), &frames, limit) {
            found.extend(self.gap(pair, &frames, limit)?.map(|gap| self.clearance(pair, &gap, &frames)));
        }
        // A link may have several pieces.
        found.sort_by(|x, y| x.pair.cmp(&y.pair).then(x.distance.total_cmp(&y.distance)));
        found.dedup_by_key(|own| own.pair);
        Ok(found)
    }

    pub(crate) fn gap(&self, pair: &Pair, frames: &[DAffine3], limit: f64) -> Result<Option<SignedDistance>, Error> {
        let [a, b] = self.bodies_of(pair);
        if a.world_bounds(frames).separation(&b.world_bounds(frames)).1 > limit {
            return Ok(None);
        }
        a.posed(frames)?.signed_distance(&b.posed(frames)?, limit)
    }

    /// A joint changes the gap as fast as it moves its side's point away from the other.
    fn clearance(&self, pair: &Pair, gap: &SignedDistance, frames: &[DAffine3]) -> Clearance<'_> {
        let (points, mut gradient) = ([gap.point_a, gap.point_b], vec![0.0; self.joint_names().len()]);
        for (side, away) in [-gap.normal, gap.normal].into_iter().enumerate() {
            for frame in self.kinematics.chain(self.bodies_of(pair)[side].frame()).take(pair.steps[side]) {
                let drive = self.kinematics.joint(frame).drive;
                if let Some(index) = drive.index {
                    gradient[index] +=
                        drive.factor * away.dot(self.kinematics.velocity(frame, &frames[frame], points[side]));
                }
            }
        }
        Clearance { distance: gap.distance, pair: self.names_of(pair), points, normal: gap.normal, gradient }
    }
}
