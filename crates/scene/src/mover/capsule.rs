//! The casts of a mover's capsule.
//!
//! What is cast is the capsule with half of its skin, and the other half is the cast's own skin. So it stops a whole
//! skin from what it would hit, and passes nothing at less than half: no rounding can then bring the true capsule into
//! touch.

use super::settings::Settings;
use crate::body::Body;
use crate::{BodyId, Filter, Footing, Snapshot};
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_query::Impact;
use obbtree_query::internal::{Cast, Convex, Core};

/// One cast passes through so many one-way platforms.
const MAX_PASSED: usize = 8;
/// The cosine within which a capsule stands along `up`.
const UPRIGHT: f64 = 0.9999;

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
    /// It is cast larger by the first, and stops the second before that would touch.
    pub gaps: [f64; 2],
}

impl<'c> Capsule<'c> {
    pub fn new(settings: &'c Settings, snapshot: &'c Snapshot<'c>, filter: &'c Filter<'c>) -> Self {
        Self { settings, snapshot, filter, gaps: [0.5 * settings.options.skin; 2] }
    }

    /// For one that a query has named.
    pub fn body(&self, id: BodyId) -> &'c Body {
        self.snapshot.state.at(id.slot)
    }

    /// Goes as far along `shift` as is free.
    pub fn cast(&self, from: DVec3, shift: DVec3) -> (DVec3, Option<Hit>) {
        let (mut hit, mut passed) = (self.first_hit(from, shift), ArrayVec::<BodyId, MAX_PASSED>::new());
        let lets_pass = |hit: &Hit| {
            let is_landing = || self.settings.is_floor(hit.normal()) && hit.lack < self.gaps[1];
            self.body(hit.body).footing == Footing::OneWay && !is_landing()
        };
        while let Some(platform) = hit.filter(lets_pass)
            && passed.try_push(platform.body).is_ok()
        {
            hit = self.without(|id| passed.contains(&id), |others| others.first_hit(from, shift));
        }
        (from + shift * hit.map_or(1.0, |hit| hit.impact.time), hit)
    }

    fn first_hit(&self, from: DVec3, shift: DVec3) -> Option<Hit> {
        let [growth, skin] = self.gaps;
        let shape = &Convex { core: Core::Segment(self.settings.ends(from)), radius: self.settings.radius + growth };
        let (body, impact, gap) = self.snapshot.cast(&Cast::new(shape, shift, skin), false, self.filter)?;
        Some(Hit { body, impact, lack: skin - gap })
    }

    pub fn can_bear(&self, id: BodyId) -> bool {
        self.body(id).footing != Footing::Slippery
    }

    pub fn is_floor(&self, hit: &Hit) -> bool {
        self.settings.is_floor(hit.normal()) && self.can_bear(hit.body)
    }

    /// An upright capsule counts as another mover. This gives the ends of its core, the lower first, and its radius.
    pub fn core_of_mover(&self, id: BodyId) -> Option<([DVec3; 2], f64)> {
        let obbtree_query::internal::Body::Shape(Convex { core: Core::Segment([p, q]), radius }) =
            self.body(id).placed.whole()?.body()
        else {
            return None;
        };
        let rise = self.settings.options.up.dot(q - p);
        (rise.abs() >= UPRIGHT * p.distance(q)).then_some((if rise < 0.0 { [q, p] } else { [p, q] }, radius))
    }

    /// Calls `work` with this capsule, but blind to some more bodies.
    pub fn without<T>(&self, is_left_out: impl Fn(BodyId) -> bool + Sync, work: impl FnOnce(&Capsule<'_>) -> T) -> T {
        let own = self.filter.accepts;
        let accepts = |body: BodyId| !is_left_out(body) && own.is_none_or(|own| own(body));
        work(&Capsule { filter: &Filter { accepts: Some(&accepts), ..*self.filter }, ..*self })
    }
}
