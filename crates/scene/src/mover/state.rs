//! What a mover keeps from step to step.

use crate::BodyId;
use glam::DVec3;
use obbtree_geom::Xform;

/// Where a [`Mover`](crate::Mover) is, and what its last step found. It is plain data: copy it to roll a game back.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MoverState {
    /// The centre of the capsule. To teleport it, make a new state.
    pub position: DVec3,
    /// What it stands on.
    pub ground: Option<Ground>,
    /// Whether bodies overlap it and leave it no way out, as when a door closes on it.
    pub is_crushed: bool,
    /// How the ground under it moved in the last step, in the world. Turn the character and its camera by this, and add
    /// its speed to a jump.
    pub ground_motion: Xform,
}

impl MoverState {
    /// In the air, with its centre at a point.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self { position: position.into(), ground: None, is_crushed: false, ground_motion: Xform::IDENTITY }
    }
}

/// What a [`Mover`](crate::Mover) stands on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ground {
    /// The body.
    pub body: BodyId,
    /// Its triangle or bone, by which a game can look up a material.
    pub triangle: u32,
    /// The point of contact, on the body.
    pub point: DVec3,
    /// The unit normal of the floor, which points up from it. On a stair's edge it is the tread's, and between steep
    /// slopes it is straight up.
    pub normal: DVec3,
    /// The body's pose at that time, and how often it had been teleported.
    pub(super) whereabouts: (Xform, u64),
}
