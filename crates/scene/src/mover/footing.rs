//! What a mover can stand on: floors, the noses of steps, and creases between steep slopes.

use super::capsule::{Capsule, Hit};
use super::slide::{MAX_HITS, MIN_MOTION, Slid, clip};
use super::state::Ground;
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_query::Ray;

/// The least upward part of the normal at an edge that the capsule can rest on.
const MIN_EDGE_SUPPORT: f64 = 0.05;
/// As a fraction of the skin: how much higher than the step height a step may be, for the rounding of its mesh.
const STEP_ROUNDING: f64 = 0.05;
/// As a fraction of the step height: a narrower ledge is no tread, so a wall of bricks is not a flight of stairs.
const LEAST_TREAD: f64 = 0.3;
/// A tread is sought at so many places, half its depth apart. That reaches past the nose of any step under the limit.
const TREAD_SAMPLES: usize = 10;
/// The casts of one fall.
const MAX_FALLS: usize = 5;

impl Capsule<'_> {
    /// The height that a step from the height `base` may reach.
    pub fn step_limit(&self, base: f64) -> f64 {
        base + self.settings.options.step_height + STEP_ROUNDING * self.settings.options.skin
    }

    /// For a hit that is too steep to stand on: the tread beyond it, if that is at most a step above `base`.
    pub fn tread(&self, position: DVec3, hit: &Hit, base: f64) -> Option<Ground> {
        let (options, up, limit) = (&self.settings.options, self.settings.options.up, self.step_limit(base));
        let onward = self.settings.level(-hit.normal()).try_normalize()?;
        if up.dot(hit.impact.point) > limit || options.step_height == 0.0 || !self.can_bear(hit.body) {
            return None;
        }
        let cast = |from: DVec3, direction: DVec3, length: f64| {
            self.snapshot.first_hit(&Ray::new(from, direction).ok()?.up_to(length).ok()?, self.filter)
        };
        let (axis, spacing) = (position + up * (limit - up.dot(position)), 0.5 * LEAST_TREAD * options.step_height);
        let first = onward.dot(hit.impact.point - position) + STEP_ROUNDING * options.skin;
        let room = cast(axis, onward, first + spacing * TREAD_SAMPLES as f64).map_or(f64::MAX, |wall| wall.1.t);
        let mut earlier: [Option<Ground>; 2] = [None; 2];
        for along in (0..TREAD_SAMPLES).map(|sample| first + spacing * sample as f64).take_while(|&own| own < room) {
            let below = cast(axis + onward * along, -up, 2.0 * options.step_height);
            let floor = below.map(|(body, own)| {
                let normal = own.normal * own.normal.dot(up).signum();
                Ground { body, triangle: own.triangle, point: own.point, normal, is_crease: false }
            });
            let is_floor = |own: &Ground| self.settings.is_floor(own.normal) && self.can_bear(own.body);
            // It is one if what lies a tread's depth farther on is no higher than a floor would be.
            let goes_on = |near: &Ground| {
                floor.is_none_or(|far| {
                    let ahead = far.point - near.point;
                    up.dot(ahead) <= 0.0 || is_floor(&far) && self.settings.is_gentle(ahead)
                })
            };
            if let Some(tread) = earlier[0].filter(goes_on) {
                return Some(tread);
            }
            earlier = [earlier[1], floor.filter(is_floor)];
        }
        None
    }

    /// The direction of the crease between two slopes, if it is gentle and they are on either side of it.
    pub fn ditch(&self, [x, y]: [DVec3; 2]) -> Option<DVec3> {
        let line = x.cross(y).try_normalize().filter(|&line| self.settings.is_gentle(line))?;
        let (up, across) = (self.settings.options.up, line.cross(self.settings.options.up));
        // Straight up must be a sum of both normals, or the capsule would slide off sideways.
        let holds =
            x.dot(across) * y.dot(across) < 0.0 && up.dot(x * y.dot(across).abs() + y * x.dot(across).abs()) > 0.0;
        holds.then_some(line)
    }

    /// Goes down by `drop`, until it has ground. With `is_snap` it keeps that pace along steep slopes too.
    pub fn fall(&self, from: DVec3, drop: f64, base: f64, is_snap: bool) -> (Slid, Option<Ground>) {
        let (up, least) = (self.settings.options.up, MIN_MOTION * self.settings.options.skin);
        let (mut slid, mut normals) = (Slid::at(from), ArrayVec::<DVec3, MAX_HITS>::new());
        let (mut left, mut shift) = (drop, up * -drop);
        for _ in 0..MAX_FALLS {
            let Some(hit) = slid.advance(self, shift) else { break };
            let (normal, base) = (hit.normal(), base.max(self.settings.sole(slid.end)));
            let ditch = || normals.iter().find_map(|&other| self.ditch([other, normal]));
            let ground = match self.is_floor(&hit) {
                true => Some(self.ground(&hit, self.floor_normal(&hit))),
                false if normal.dot(up) < MIN_EDGE_SUPPORT => None,
                false => self.tread(slid.end, &hit, base),
            };
            let bears = slid.hits.iter().all(|hit| self.can_bear(hit.body));
            let in_ditch = || {
                ditch()
                    .filter(|_| bears)
                    .map(|line| Ground { is_crease: true, ..self.ground(&hit, up.reject_from(line).normalize()) })
            };
            if let Some(ground) = ground.or_else(in_ditch) {
                slid.end = self.restore_skin(slid.end, &hit);
                return (slid, Some(ground));
            }
            normals.push(normal);
            left *= 1.0 - hit.impact.time;
            shift = clip(-up, &normals);
            // A pit between steep slopes is ground too, or there would be no jumping out of it.
            if shift.length() <= MIN_MOTION {
                return (slid, bears.then(|| self.ground(&hit, up)));
            }
            shift *= if is_snap { left / (-up.dot(shift)).max(MIN_EDGE_SUPPORT) } else { left };
            if shift.length() <= least {
                break;
            }
        }
        (slid, None)
    }

    /// On an edge it is that of the face beside it.
    fn floor_normal(&self, hit: &Hit) -> DVec3 {
        Some(-hit.impact.face_normal).filter(|&face| self.settings.is_floor(face)).unwrap_or(hit.normal())
    }

    fn ground(&self, hit: &Hit, normal: DVec3) -> Ground {
        Ground { body: hit.body, triangle: hit.impact.triangle_b, point: hit.impact.point, normal, is_crease: false }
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
