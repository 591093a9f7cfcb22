//! Slides, steps and falls.

use super::capsule::{Capsule, Hit};
use super::state::Ground;
use crate::BodyId;
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_query::Impact;
use obbtree_query::internal::{HalfSpace, HalfSpaces};

/// The casts of one slide.
const MAX_SLIDES: usize = 5;
/// As a fraction of the skin: shorter motions are none.
const MIN_MOTION: f64 = 1e-4;
/// As a fraction of the skin: how much higher than the step height a step may be, for the rounding of its mesh.
const STEP_ROUNDING: f64 = 0.05;
/// As a fraction of its length: a slide leaves each plane by this much, so that rounding does not make it hit again.
const LEAVE: f64 = 1e-5;

/// What a slide does about the slopes that it meets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slide {
    /// It does not climb steep ones.
    Level,
    /// It ends on a floor.
    Down,
    Free,
}

pub(super) struct Slid {
    pub end: DVec3,
    pub hits: ArrayVec<Hit, MAX_SLIDES>,
}

impl Capsule<'_> {
    /// Moves by `wish`. At each hit, what is left of that is clipped against all planes so far, creases included.
    pub fn slide(&self, from: DVec3, wish: DVec3, kind: Slide) -> Slid {
        let (settings, mut planes) = (self.settings, ArrayVec::<DVec3, { 2 * MAX_SLIDES }>::new());
        let (mut slid, mut left, mut shift) = (Slid { end: from, hits: ArrayVec::new() }, wish, wish);
        while !slid.hits.is_full()
            && (slid.hits.is_empty() && shift != DVec3::ZERO || shift.length() > MIN_MOTION * settings.options.skin)
        {
            let hit;
            (slid.end, hit) = self.cast(slid.end, shift);
            let Some(hit) = hit else { break };
            slid.hits.push(hit);
            if kind == Slide::Down && self.floor_of(&hit).is_some() {
                break;
            }
            planes.push(hit.normal());
            if kind == Slide::Level && !settings.is_floor(hit.normal()) && hit.normal().dot(settings.options.up) > 0.0 {
                planes.extend(settings.level(hit.normal()).try_normalize());
            }
            left *= 1.0 - hit.impact.time;
            shift = clip(left, &planes);
        }
        slid
    }

    /// The floor within `reach` below, and the position on it.
    fn land(&self, from: DVec3, reach: f64) -> Option<(DVec3, Hit, DVec3)> {
        let (end, hit) = self.cast(from, self.settings.options.up * -reach);
        hit.and_then(|hit| Some((end, hit, self.floor_of(&hit)?)))
    }

    /// Goes up, across and down. That counts only if it lands on a floor, whose point of contact is no more than a step
    /// above the ground: otherwise the round foot would add to the step.
    fn step_up(&self, from: DVec3, wish: DVec3, ground: &Ground) -> Option<Slid> {
        let (options, up) = (&self.settings.options, self.settings.options.up);
        let raised = self.cast(from, up * options.step_height).0;
        let across = self.slide(raised, wish, Slide::Level);
        let (end, hit, _) = self.land(across.end, up.dot(across.end - from) + options.snap_distance + options.skin)?;
        let sole = up.dot(from) - self.settings.half_length - self.settings.radius - options.skin;
        let rise = up.dot(hit.impact.point) - sole.max(up.dot(ground.point));
        (rise <= options.step_height + STEP_ROUNDING * options.skin).then_some(Slid { end, ..across })
    }

    /// Moves across `up` and then along it. `ground` is what it stood on, and `hits` gets what it ran into.
    pub fn walk(
        &self,
        from: DVec3,
        wish: DVec3,
        ground: Option<&Ground>,
        hits: &mut Vec<(BodyId, Impact)>,
    ) -> (DVec3, Option<Ground>) {
        let (options, up) = (&self.settings.options, self.settings.options.up);
        let (across, min_motion) = (self.settings.level(wish), MIN_MOTION * options.skin);
        // With a slanted `up`, a level wish has a rounding along it.
        let rise = Some(up.dot(wish)).filter(|rise| rise.abs() > 1e-12 * wish.length()).unwrap_or(0.0);
        let ground = ground.filter(|_| rise <= 0.0);
        let mut report = |met: &[Hit]| hits.extend(met.iter().map(|hit| (hit.body, hit.impact)));

        let mut level = self.slide(from, across, Slide::Level);
        if let Some(ground) = ground
            && options.step_height > 0.0
            && level.hits.iter().any(|hit| !self.settings.is_floor(hit.normal()))
            && let Some(stepped) = self.step_up(from, across, ground)
            && (stepped.end - level.end).dot(across) > min_motion * across.length()
        {
            level = stepped;
        }
        report(&level.hits);

        // While it stands, it keeps to the ground in place of falling.
        let reach = if ground.is_some() { options.snap_distance + options.skin } else { 0.5 * options.skin };
        if (ground.is_some() || rise == 0.0)
            && let Some((end, hit, normal)) = self.land(level.end, reach)
        {
            return (self.restore_skin(end, &hit), self.ground(&hit, normal));
        }
        let fallen = self.slide(level.end, up * rise, if rise < 0.0 { Slide::Down } else { Slide::Free });
        report(&fallen.hits);
        // A wedge between steep slopes counts as ground, or there would be no jumping out of it.
        let is_wedged = fallen.hits.len() > 1 && up.dot(level.end - fallen.end) <= min_motion.min(-0.1 * rise);
        let support = |hit: &Hit| self.ground(hit, self.floor_of(hit).or(is_wedged.then_some(up))?);
        (fallen.end, fallen.hits.last().filter(|_| rise < 0.0).and_then(support))
    }

    /// Lifts the capsule off a floor that it has come to within the skin.
    fn restore_skin(&self, position: DVec3, hit: &Hit) -> DVec3 {
        let options = &self.settings.options;
        if hit.lack > MIN_MOTION * options.skin && self.settings.is_floor(hit.normal()) {
            self.cast(position, options.up * hit.lack).0
        } else {
            position
        }
    }
}

/// The vector nearest to `wish` that leads into none of the planes.
fn clip(wish: DVec3, normals: &[DVec3]) -> DVec3 {
    let planes = normals.iter().map(|&normal| HalfSpace { normal, depth: -normal.dot(wish) });
    let clipped = [LEAVE * wish.length(), 0.0].into_iter().find_map(|clearance| {
        Some(wish + HalfSpaces::solve(planes.clone(), clearance)?).filter(|clipped| clipped.dot(wish) > 0.0)
    });
    clipped.unwrap_or_default()
}
