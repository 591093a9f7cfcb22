//! Two surfaces, with B at any shift.

use super::search::{Scale, Stop};
use crate::sweep::{Movers, Sweep};
use crate::{Distance, collide};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Motion, Xform, frobenius_norm};

#[derive(Clone, Copy)]
pub(crate) struct Meshes<'m> {
    pub a: &'m ObbTree,
    pub b: &'m ObbTree,
    pub xform: &'m Xform,
}

impl Meshes<'_> {
    pub fn scale(&self) -> Scale {
        Scale::of_balls(self.a.ball(&Xform::IDENTITY), self.b.ball(self.xform))
    }

    pub fn collide(&self, shift: DVec3) -> bool {
        collide(self.a, self.b, &self.xform.shifted(shift))
    }

    /// As [`Obstacle::slide`](super::Obstacle::slide).
    pub fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        let motion = &Motion::straight(self.xform.shifted(from), to - from);
        let impact = Sweep { movers: Movers::Meshes(self.a, self.b, 0.0), motion, tolerance }.first_impact()?;
        let shift = from + (to - from) * impact.time;
        let gap = Distance::of_pair(self.a, self.b, &self.xform.shifted(shift), impact.triangle_a, impact.triangle_b);
        Some(Stop::new(if gap.distance > 0.0 { shift } else { from }, impact.normal, gap.distance))
    }

    /// Since B had the pose `last`, no point of the smaller body has moved farther than this against the other.
    pub fn motion_since(&self, last: &Xform) -> f64 {
        let (a, b) = (self.a.ball(&Xform::IDENTITY), self.b.ball(last));
        motion_of_ball(if a.1 < b.1 { a } else { b }, last, self.xform)
    }
}

/// No point of B within a ball of A's frame moves farther than this, as B goes from one pose to another.
pub(crate) fn motion_of_ball((center, radius): (DVec3, f64), from: &Xform, to: &Xform) -> f64 {
    let change = (to.matrix() - from.matrix()) * from.matrix().inverse();
    let shift = change * (center - from.translation()) + (to.translation() - from.translation());
    shift.length() + frobenius_norm(change) * radius
}
