//! One body of a scene.

use crate::ids::{BodyId, Groups};
use crate::placed::{Geometry, Placed};
use crate::{Mover, MoverState};
use glam::DVec3;
use obbtree_geom::Xform;
use std::collections::BTreeSet;

/// What a body is to the feet of a [`Mover`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Footing {
    /// It blocks from all sides, and its floors are ground.
    #[default]
    Firm,
    /// Only its floors block, and only from above, so a mover jumps up through it.
    OneWay,
    /// It blocks, but is never ground, so a mover slides off it.
    Slippery,
}

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub id: BodyId,
    pub groups: Groups,
    pub is_trigger: bool,
    pub geometry: Geometry,
    pub placed: Placed,
    pub ignored: BTreeSet<BodyId>,
    pub user_value: u64,
    /// How often it has been teleported.
    pub teleports: u64,
    /// The scene's clock when it last moved, and its pose before that.
    pub moved_at: u64,
    pub last_pose: Xform,
    pub footing: Footing,
    /// How far its surface has run as a conveyor, in its own frame.
    pub conveyed: DVec3,
    pub mover: Option<Box<(Mover, MoverState)>>,
}

impl Body {
    pub fn new(id: BodyId, geometry: Geometry, placed: Placed) -> Self {
        Self {
            id,
            groups: Groups::ALL,
            is_trigger: false,
            geometry,
            last_pose: *placed.pose(),
            placed,
            ignored: BTreeSet::new(),
            user_value: 0,
            teleports: 0,
            moved_at: 0,
            footing: Footing::Firm,
            conveyed: DVec3::ZERO,
            mover: None,
        }
    }

    /// The pose that what stands on it moves with.
    pub fn surface_pose(&self) -> Xform {
        self.placed.pose().shifted(self.placed.pose().transform_vector(self.conveyed))
    }

    /// How far its last move took a point of the world, if that came after the time `clock`.
    pub fn last_shift_at(&self, point: DVec3, clock: u64) -> DVec3 {
        if self.moved_at <= clock {
            return DVec3::ZERO;
        }
        self.placed.pose().transform_point(self.last_pose.to_frame(&Xform::IDENTITY).transform_point(point)) - point
    }
    pub fn may_meet(&self, other: &Self) -> bool {
        let accepts = |own: Groups, other: Groups| own.collides_with & other.member_of != 0;
        accepts(self.groups, other.groups) && accepts(other.groups, self.groups) && !self.ignored.contains(&other.id)
    }
}
