//! The search for a short translation that frees B, which penetration depths and contacts share.
//!
//! It asks only whether B is free at a shift, and where a slide stops, so it trusts nothing about the meshes. Shifts on
//! shells of growing radius give a free one. B then slides back until it touches, and along the walls that it meets.

mod meshes;
mod spiral;
mod walls;

pub(crate) use meshes::{Meshes, motion_of_ball};
pub(crate) use spiral::Spiral;
pub(crate) use walls::{Wall, Walls};

use glam::DVec3;

/// Of the smaller radius: the first shell, and the last that counts as shallow.
pub(crate) const FIRST_SHELL: f64 = 2e-3;
const SHALLOW: f64 = 0.1;
/// The ratio of one shell's radius to the last, and its number of directions besides the hints.
const SHALLOW_SHELLS: (f64, usize) = (2.0, 4);
const SPARSE_SHELLS: (f64, usize) = (3.2, 0);
const DEEP_SHELLS: (f64, usize) = (1.5, 26);
/// Bounds on the work of a search: slides to shorten one way out, and ways out to shorten.
const MOST_SLIDES: usize = 12;
const MOST_STARTS: usize = 8;
/// Of the hair: how near a slide comes to what stops it.
const SLIDE_TOLERANCE: f64 = 0.25;
/// Of the coordinates: no clearance below this survives rounding with a usable direction.
const LEAST_CLEARANCE: f64 = 1e-11;

/// A and B, as the search sees them. A shift is a translation of B in A's frame.
pub(crate) trait Obstacle {
    fn is_free(&self, shift: DVec3) -> bool;

    /// Where B, going straight from a free shift toward another, first comes within `tolerance` of A.
    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop>;
}

/// The end of a slide.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    /// B is still free here.
    pub shift: DVec3,
    pub wall: Wall,
}

impl Stop {
    /// `normal` points from A to B across the `gap` that is left.
    pub fn new(shift: DVec3, normal: DVec3, gap: f64) -> Self {
        Self { shift, wall: Wall { normal, depth: normal.dot(shift) - gap } }
    }
}

/// The lengths of a pair of bodies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The radius of the smaller.
    pub size: f64,
    /// A shift this long frees B in any direction.
    pub span: f64,
    /// About the largest coordinate.
    pub extent: f64,
}

impl Scale {
    /// From the centre and radius of a ball around each.
    pub fn of_balls((a_center, a_radius): (DVec3, f64), (b_center, b_radius): (DVec3, f64)) -> Self {
        let extent = a_center.length() + b_center.length() + a_radius + b_radius;
        let span = 1.01 * (a_center.distance(b_center) + a_radius + b_radius) + LEAST_CLEARANCE * extent;
        Self { size: a_radius.min(b_radius).max(1e3 * LEAST_CLEARANCE * extent), span, extent }
    }

    /// A share of the size, or more if rounding would swamp that.
    pub fn clearance(&self, share: f64) -> f64 {
        (share * self.size).max(LEAST_CLEARANCE * self.extent)
    }

    /// The longest way out that counts as shallow.
    pub fn shallow(&self) -> f64 {
        SHALLOW * self.size
    }
}

/// A free shift, and the walls that keep it from being shorter.
#[derive(Clone, Copy)]
pub(crate) struct WayOut {
    pub shift: DVec3,
    pub walls: Walls,
}

pub(crate) struct Search<'s> {
    pub obstacle: &'s dyn Obstacle,
    pub scale: Scale,
    /// The gap that a way out leaves, where there is room.
    pub hair: f64,
    /// Sliding ends when it would gain less than this share of the length.
    pub least_gain: f64,
}

impl Search<'_> {
    /// A way out of at most about `most`, tried along the `hints` and a few other directions.
    pub fn nearest_shell(&self, hints: &[DVec3], most: f64) -> Option<WayOut> {
        self.first_free(hints, [(FIRST_SHELL * self.scale.size).min(most), most], SHALLOW_SHELLS)
    }

    /// The same with fewer tries: along the `hints` alone, and on sparse shells.
    pub fn along_hints(&self, hints: &[DVec3], most: f64) -> Option<WayOut> {
        self.first_free(hints, [(FIRST_SHELL * self.scale.size).min(most), most], SPARSE_SHELLS)
    }

    /// A free shift between two lengths, not yet shortened.
    pub fn free_between(&self, hints: &[DVec3], lengths: [f64; 2]) -> Option<DVec3> {
        self.free_on_shells(hints, lengths, SHALLOW_SHELLS)
    }

    /// A way out, where there is none within `least`.
    pub fn beyond(&self, hints: &[DVec3], least: f64) -> WayOut {
        let found = self.first_free(hints, [least, self.scale.span], DEEP_SHELLS);
        found.unwrap_or_else(|| self.shorten(DVec3::Z * self.scale.span))
    }

    fn first_free(&self, hints: &[DVec3], lengths: [f64; 2], shells: (f64, usize)) -> Option<WayOut> {
        self.free_on_shells(hints, lengths, shells).map(|free| self.shorten(free))
    }

    fn free_on_shells(&self, hints: &[DVec3], [first, last]: [f64; 2], (growth, count): (f64, usize)) -> Option<DVec3> {
        let radii = std::iter::successors(Some(first), |&radius| (radius < last).then(|| (radius * growth).min(last)));
        let mut shifts = radii.enumerate().flat_map(|(shell, radius)| {
            hints.iter().copied().chain(Spiral::new(count, shell)).map(move |direction| direction * radius)
        });
        shifts.find(|&shift| self.obstacle.is_free(shift))
    }

    /// The shortest of `best` and the ways out that open in `directions`, at `share` of the best length so far.
    pub fn improve(&self, mut best: WayOut, directions: impl Iterator<Item = DVec3>, share: f64) -> WayOut {
        let mut starts = 0;
        for direction in directions {
            let shift = direction * (share * (1.0 - self.least_gain) * best.shift.length() - self.hair).max(0.0);
            if self.obstacle.is_free(shift) {
                starts += 1;
                let other = if starts <= MOST_STARTS { self.shorten(shift) } else { self.slide_home(shift) };
                if other.shift.length() < best.shift.length() {
                    best = other;
                }
            }
        }
        best
    }

    /// Slides from a free shift until it is locally shortest.
    pub fn shorten(&self, free: DVec3) -> WayOut {
        self.descend(free, MOST_SLIDES)
    }

    fn slide_home(&self, free: DVec3) -> WayOut {
        self.descend(free, 1)
    }

    fn descend(&self, free: DVec3, most_slides: usize) -> WayOut {
        let (mut way_out, mut target) = (WayOut { shift: free, walls: Walls::default() }, DVec3::ZERO);
        for _ in 0..most_slides {
            let Some(stop) = self.obstacle.slide(way_out.shift, target, SLIDE_TOLERANCE * self.hair) else {
                if self.obstacle.is_free(target) {
                    way_out.shift = target;
                }
                break;
            };
            if way_out.walls.has(stop.wall, self.hair) {
                break;
            }
            // B may have passed the ends of the walls that it met before its last move.
            if target == DVec3::ZERO {
                way_out.walls = Walls::default();
            }
            way_out.shift = stop.shift;
            way_out.walls.add(stop.wall);
            let Some(nearest) = way_out.walls.nearest(self.hair) else { break };
            target = nearest;
            if self.obstacle.is_free(nearest) {
                let gain = stop.shift.length() + self.hair - nearest.length();
                (way_out.shift, target) = (nearest, DVec3::ZERO);
                if gain <= self.least_gain * nearest.length() + SLIDE_TOLERANCE * self.hair {
                    break;
                }
            }
        }
        way_out
    }
}
