//! Motion that goes on along what it hits.

use super::capsule::{Capsule, Hit};
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_query::internal::{HalfSpace, HalfSpaces};

/// The hits of one slide. A sprint at 20 steps a second takes several stairs in each.
pub(super) const MAX_HITS: usize = 12;
/// The same, where it climbs nothing.
const MAX_SLIDES: usize = 5;
/// As a fraction of the skin: shorter motions are none.
pub(super) const MIN_MOTION: f64 = 1e-4;
/// As a fraction of its length: a slide leaves each plane by this much, so that rounding does not make it hit again.
const LEAVE: f64 = 1e-5;

pub(super) struct Slid {
    pub end: DVec3,
    pub hits: ArrayVec<Hit, MAX_HITS>,
}

impl Slid {
    pub fn at(end: DVec3) -> Self {
        Self { end, hits: ArrayVec::new() }
    }

    /// Casts on, and keeps the hit.
    pub fn advance(&mut self, capsule: &Capsule<'_>, shift: DVec3) -> Option<Hit> {
        let hit;
        (self.end, hit) = if shift == DVec3::ZERO { (self.end, None) } else { capsule.cast(self.end, shift) };
        self.hits.extend(hit);
        hit
    }
}

/// A plane that a walk has met.
#[derive(Clone, Copy)]
struct Plane {
    normal: DVec3,
    is_floor: bool,
}

impl Capsule<'_> {
    /// Moves by `wish`. At each hit, what is left of that is clipped against all planes so far, creases included.
    pub fn slide(&self, from: DVec3, wish: DVec3) -> Slid {
        let (mut slid, mut normals) = (Slid::at(from), ArrayVec::<DVec3, MAX_SLIDES>::new());
        let (mut left, mut shift) = (wish, wish);
        while !normals.is_full()
            && let Some(hit) = slid.advance(self, shift)
        {
            normals.push(hit.normal());
            left *= 1.0 - hit.impact.time;
            shift = self.unless_tiny(clip(left, &normals));
        }
        slid
    }

    /// Moves across `up` by `wish`: up floors with its heading kept, and along walls. If it stands at the height `base`,
    /// it also rises to the tread of each step that it meets, and `base` with it. Only from within a crease does it walk up
    /// one, so that a corner of two steep slopes is as much a barrier as each of them.
    pub fn walk(&self, from: DVec3, wish: DVec3, base: &mut Option<f64>, is_in_crease: bool) -> Slid {
        let (up, mut slid, mut planes) = (self.settings.options.up, Slid::at(from), ArrayVec::<Plane, MAX_HITS>::new());
        let (mut left, mut shift) = (wish, wish);
        for _ in 0..MAX_HITS {
            let Some(hit) = slid.advance(self, shift) else { break };
            left *= 1.0 - hit.impact.time;
            let is_floor = self.is_floor(&hit);
            if is_floor {
                *base = base.map(|base| base.max(up.dot(hit.impact.point)));
            }
            if let Some(base) = base
                && !is_floor
                && self.step_up(&mut slid.end, &hit, base)
            {
                slid.hits.pop();
                planes.clear();
            } else {
                // The floor that it has left would keep lifting it.
                planes.retain(|plane| !(plane.is_floor && is_floor && hit.impact.time > 0.0));
                planes.push(Plane { normal: hit.normal(), is_floor });
            }
            shift = self.unless_tiny(self.way_along(left, &planes, is_in_crease));
        }
        slid
    }

    /// Lifts the sole to the tread beyond a hit, and tells whether it has risen. A fall then finds where it rests.
    fn step_up(&self, position: &mut DVec3, hit: &Hit, base: &mut f64) -> bool {
        let (up, least) = (self.settings.options.up, MIN_MOTION * self.settings.options.skin);
        let Some(tread) = self.tread(*position, hit, *base).map(|tread| up.dot(tread.point)) else { return false };
        // Beyond a rail the tread is lower than the hit.
        let top = if tread + least < up.dot(hit.impact.point) { self.step_limit(*base) } else { tread };
        let rise = top - self.settings.sole(*position);
        let raised = if rise > least { self.cast(*position, up * rise).0 } else { *position };
        let has_risen = up.dot(raised - *position) > least;
        if has_risen {
            (*position, *base) = (raised, base.max(tread));
        }
        has_risen
    }

    /// Of the ways that enter no plane and climb no steep one, that which gets farthest along a level `wish`.
    fn way_along(&self, wish: DVec3, planes: &[Plane], is_in_crease: bool) -> DVec3 {
        let (up, leave) = (self.settings.options.up, LEAVE * wish.length());
        let is_open = |way: DVec3| planes.iter().all(|plane| plane.normal.dot(way) >= -0.5 * leave);
        let mut best = DVec3::ZERO;
        let mut offer = |way: DVec3| {
            if way.dot(wish) > best.dot(wish) + leave * leave && is_open(way) {
                best = way;
            }
        };
        offer(wish);
        for (index, &Plane { normal, is_floor }) in planes.iter().enumerate() {
            let across = if is_floor { up } else { self.settings.level(normal).normalize_or_zero() };
            if across != DVec3::ZERO {
                offer(wish + across * (leave - normal.dot(wish) / normal.dot(across)));
            }
            for other in &planes[..index] {
                let line = match is_floor || other.is_floor {
                    true => normal.cross(other.normal).try_normalize().filter(|&line| self.settings.is_gentle(line)),
                    false => self.ditch([normal, other.normal]).filter(|_| is_in_crease),
                };
                if let Some(line) = line {
                    let off = (normal + other.normal).normalize_or_zero() * leave;
                    offer(line * (line.dot(wish) / self.settings.level(line).length_squared()) + off);
                }
            }
        }
        best
    }

    fn unless_tiny(&self, shift: DVec3) -> DVec3 {
        if shift.length() > MIN_MOTION * self.settings.options.skin { shift } else { DVec3::ZERO }
    }
}

/// The vector nearest to `wish` that leads into none of the planes.
pub(super) fn clip(wish: DVec3, normals: &[DVec3]) -> DVec3 {
    let planes = normals.iter().map(|&normal| HalfSpace { normal, depth: -normal.dot(wish) });
    let clipped = [LEAVE * wish.length(), 0.0].into_iter().find_map(|clearance| {
        Some(wish + HalfSpaces::solve(planes.clone(), clearance)?).filter(|clipped| clipped.dot(wish) > 0.0)
    });
    clipped.unwrap_or_default()
}
