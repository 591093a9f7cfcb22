//! The casts of a mover's capsule.
//!
//! What is cast is the capsule with half of its skin, and the other half is the cast's own skin. So it stops a whole
//! skin from what it would hit, and passes nothing at less than half: no rounding can then bring the true capsule into
//! touch.

use super::settings::Settings;
use super::state::Ground;
use crate::{BodyId, Filter, Snapshot};
use glam::DVec3;
use obbtree_query::Impact;
use obbtree_query::internal::{Cast, Convex, Core};

/// The least upward part of the normal at an edge that the capsule can rest on.
const MIN_EDGE_SUPPORT: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub body: BodyId,
    pub impact: Impact,
    /// How much of the skin is missing, if the cast started within it.
    pub lack: f64,
}

impl Hit {
    /// Out of the obstacle.
    pub fn normal(&self) -> DVec3 {
        -self.impact.normal
    }
}

/// A mover's capsule among the bodies that it sees.
#[derive(Clone, Copy)]
pub(super) struct Capsule<'c> {
    pub settings: &'c Settings,
    pub snapshot: &'c Snapshot<'c>,
    pub filter: &'c Filter<'c>,
}

impl Capsule<'_> {
    /// Goes as far along `shift` as is free.
    pub fn cast(&self, from: DVec3, shift: DVec3) -> (DVec3, Option<Hit>) {
        let half_skin = 0.5 * self.settings.options.skin;
        self.cast_with(from, shift, [half_skin; 2])
    }

    /// With the capsule larger by `growth`, and stopping `skin` before that would touch.
    pub fn cast_with(&self, from: DVec3, shift: DVec3, [growth, skin]: [f64; 2]) -> (DVec3, Option<Hit>) {
        let shape = &Convex { core: Core::Segment(self.settings.ends(from)), radius: self.settings.radius + growth };
        match self.snapshot.cast(&Cast::new(shape, shift, skin), false, self.filter) {
            Some((body, impact, gap)) => (from + shift * impact.time, Some(Hit { body, impact, lack: skin - gap })),
            None => (from + shift, None),
        }
    }

    /// The normal of the floor, if a cast downward has hit one. On an edge, the face beside it decides.
    pub fn floor_of(&self, hit: &Hit) -> Option<DVec3> {
        let is_supported = hit.normal().dot(self.settings.options.up) >= MIN_EDGE_SUPPORT;
        let face = is_supported.then_some(-hit.impact.face_normal);
        face.into_iter().chain([hit.normal()]).find(|&normal| self.settings.is_floor(normal))
    }

    pub fn ground(&self, &Hit { body, impact, .. }: &Hit, normal: DVec3) -> Option<Ground> {
        let whereabouts = self.snapshot.whereabouts(body)?;
        Some(Ground { body, triangle: impact.triangle_b, point: impact.point, normal, whereabouts })
    }

    /// Calls `work` with this capsule, but blind to some more bodies.
    pub fn without<T>(&self, is_left_out: impl Fn(BodyId) -> bool + Sync, work: impl FnOnce(&Capsule<'_>) -> T) -> T {
        let own = self.filter.accepts;
        let accepts = |body: BodyId| !is_left_out(body) && own.is_none_or(|own| own(body));
        work(&Capsule { filter: &Filter { accepts: Some(&accepts), ..*self.filter }, ..*self })
    }
}
