//! The tree of joints. Links that are fixed to each other share a frame.

use obbtree::glam::{DAffine3, DMat3, DVec3};
use obbtree::{Error, MAX_COORDINATE};
use std::sync::Arc;

/// The frame of the base. Frame `k + 1` is the one that joint `k` moves.
pub(crate) const BASE: usize = 0;

/// A joint that moves.
#[derive(Clone, Debug)]
pub(crate) struct Joint {
    pub name: String,
    /// It comes before this joint's own frame.
    pub parent: usize,
    /// Its frame in the parent's at a value of 0, turned so that its axis is z.
    pub origin: DAffine3,
    pub is_prismatic: bool,
    pub drive: Drive,
}

/// A joint's value is `factor * q[index] + offset`. One that mimics a fixed joint has no index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    pub index: Option<usize>,
    pub factor: f64,
    pub offset: f64,
}

impl Drive {
    /// The change of the joint for a change of `q`.
    pub fn change(&self, of_q: &[f64]) -> f64 {
        self.index.map_or(0.0, |index| self.factor * of_q[index])
    }

    pub fn value(&self, q: &[f64]) -> f64 {
        self.change(q) + self.offset
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub name: Arc<str>,
    pub frame: usize,
    /// Its pose in that frame.
    pub offset: DAffine3,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Kinematics {
    pub joints: Vec<Joint>,
    pub links: Vec<Link>,
    /// Of the entries of `q`.
    pub names: Vec<String>,
    pub limits: Vec<[f64; 2]>,
}

impl Kinematics {
    pub fn check(&self, q: &[f64]) -> Result<(), Error> {
        obbtree::check::count("joint values", self.names.len(), q.len())?;
        let is_in_range = q.iter().all(|value| value.abs() <= MAX_COORDINATE);
        if is_in_range { Ok(()) } else { Err(Error::BadArgument { what: "joint value" }) }
    }

    /// Replaces `frames` with the pose of each in the world. `q` must have passed `check`.
    pub fn place(&self, base: &DAffine3, q: &[f64], frames: &mut Vec<DAffine3>) {
        frames.clear();
        frames.reserve(self.joints.len() + 1);
        frames.push(*base);
        for joint in &self.joints {
            let (mut frame, value) = (frames[joint.parent] * joint.origin, joint.drive.value(q));
            let DMat3 { x_axis: x, y_axis: y, z_axis: z } = frame.matrix3;
            if joint.is_prismatic {
                frame.translation += z * value;
            } else {
                let (sine, cosine) = libm::sincos(value);
                frame.matrix3 = DMat3::from_cols(x * cosine + y * sine, y * cosine - x * sine, z);
            }
            frames.push(frame);
        }
    }

    /// The frames from this one up to the base, without that.
    pub fn chain(&self, frame: usize) -> impl Iterator<Item = usize> {
        let moving = |frame: usize| (frame != BASE).then_some(frame);
        std::iter::successors(moving(frame), move |&frame| moving(self.joint(frame).parent))
    }

    /// The joint that moves a frame against its parent.
    pub fn joint(&self, frame: usize) -> &Joint {
        &self.joints[frame - 1]
    }

    /// For each frame: how many joints lie between it and the nearest one that carries both it and `other`, and how many
    /// between `other` and that.
    pub fn steps_to_forks(&self, other: usize) -> Vec<[usize; 2]> {
        let mut steps = vec![[usize::MAX; 2]; self.joints.len() + 1];
        self.chain(other).chain([BASE]).enumerate().for_each(|(count, frame)| steps[frame] = [0, count]);
        for frame in 1..steps.len() {
            if steps[frame][0] != 0 {
                let [own, of_other] = steps[self.joint(frame).parent];
                steps[frame] = [own + 1, of_other];
            }
        }
        steps
    }

    /// The velocity of a point for a unit speed of the joint of a frame that is at `pose`.
    pub fn velocity(&self, frame: usize, pose: &DAffine3, point: DVec3) -> DVec3 {
        let axis = pose.matrix3.z_axis;
        if self.joint(frame).is_prismatic { axis } else { axis.cross(point - pose.translation) }
    }
}
