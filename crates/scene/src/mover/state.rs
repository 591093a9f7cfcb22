//! What a mover keeps from step to step.

use crate::BodyId;
use glam::DVec3;
use obbtree_geom::Xform;

/// Where a [`Mover`](crate::Mover) is, and what its last step found. It is plain data: copy it to roll a game back.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MoverState {
    /// The centre of the capsule. To teleport it, make a new state.
    pub position: DVec3,
    /// The capsule's height, once [`set_height`](crate::Mover::set_height) or a step has given it one.
    pub height: Option<f64>,
    /// How far the last step took it, with the ride and with pushes.
    pub motion: DVec3,
    /// What the last step met.
    pub met: Met,
    /// What it stands on.
    pub ground: Option<Ground>,
    /// Whether bodies overlap it and leave it no way out, as when a door closes on it.
    pub is_crushed: bool,
    /// How the ground under it moved in the last step, in the world. Turn the character and its camera by this, and add
    /// its speed to a jump.
    pub ground_motion: Xform,
    /// Its last ground, which it keeps through a jump.
    pub(super) anchor: Option<Anchor>,
    /// The scene's clock at the last step.
    pub(super) clock: u64,
}

/// A body, its pose at the last step, and how often it had been teleported by then.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Anchor {
    pub body: BodyId,
    pub pose: Xform,
    pub teleports: u64,
}

/// The last body of each kind that a step met.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Met {
    /// What it stands on, or walked up.
    pub floor: Option<BodyId>,
    /// A slope that is too steep to stand on.
    pub slope: Option<BodyId>,
    /// What is upright, or leans over it by less than the greatest slope.
    pub wall: Option<BodyId>,
    /// What is over it.
    pub ceiling: Option<BodyId>,
    /// What came into its skin and pushed it.
    pub pusher: Option<BodyId>,
}

impl MoverState {
    /// In the air, with its centre at a point.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self {
            position: position.into(),
            height: None,
            motion: DVec3::ZERO,
            met: Met::default(),
            anchor: None,
            clock: 0,
            ground: None,
            is_crushed: false,
            ground_motion: Xform::IDENTITY,
        }
    }
}

impl Met {
    /// The fields, in their order.
    #[doc(hidden)]
    pub fn to_array(self) -> [Option<BodyId>; 5] {
        [self.floor, self.slope, self.wall, self.ceiling, self.pusher]
    }
}

/// What a [`Mover`](crate::Mover) stands on.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ground {
    /// The body.
    pub body: BodyId,
    /// Its triangle or bone, by which a game can look up a material.
    pub triangle: u32,
    /// The point of contact, on the body. On the nose of a step it is one of the tread.
    pub point: DVec3,
    /// The unit normal of the floor, which points up from it. On a stair's edge it is the tread's, and between steep
    /// slopes it is across their crease.
    pub normal: DVec3,
    pub(super) is_crease: bool,
}
