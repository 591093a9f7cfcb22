//! Takes a mover along with its ground, so that the rest of a step happens in the ground's frame.

use super::capsule::Capsule;
use super::state::Anchor;
use crate::BodyId;
use crate::body::Body;
use glam::DVec3;
use obbtree_geom::{Error, Xform};

/// How the ground has moved since the last step.
pub(super) struct Ride<'r> {
    pub ground: &'r Body,
    pub motion: Xform,
    /// The centre of the capsule's foot, which keeps its place on a deck that rolls.
    foot: DVec3,
    /// How far that is carried.
    pub shift: DVec3,
    /// The scene's clock at the last step.
    clock: u64,
}

impl<'c> Capsule<'c> {
    /// There is none if the ground is still, gone or teleported.
    pub fn ride(&self, position: DVec3, anchor: &Anchor, clock: u64) -> Result<Option<Ride<'c>>, Error> {
        let is_same = |body: &&Body| body.teleports == anchor.teleports && body.surface_pose() != anchor.pose;
        let Some(ground) = self.snapshot.state.body(anchor.body).ok().filter(is_same) else { return Ok(None) };
        let (motion, foot) = (ground.surface_pose().compose(&anchor.pose.inverse()?)?, self.settings.ends(position)[0]);
        Ok(Some(Ride { ground, motion, foot, shift: motion.transform_point(foot) - foot, clock }))
    }

    /// Whether a body moves more like the ground than like the world. Such a one cannot be in the way of the ride.
    pub fn rides_too(&self, ride: &Ride<'_>, id: BodyId) -> bool {
        let body = self.body(id);
        let [own, of_ground] = [body, ride.ground].map(|body| body.last_shift_at(ride.foot, ride.clock));
        id == ride.ground.id || own.distance(of_ground) < 0.5 * of_ground.length() || self.lags(ride, id)
    }

    /// Whether a body is another mover that has yet to take this ride, and so is not where it seems to be.
    pub fn lags(&self, ride: &Ride<'_>, id: BodyId) -> bool {
        let body = self.body(id);
        (ride.clock..ride.ground.moved_at).contains(&body.moved_at.wrapping_sub(1))
            && id != ride.ground.id
            && ride.shift.length() > self.settings.options.skin
            && self.core_of_mover(id).is_some()
    }
}
