//! The search itself: shells of trial translations, and then descent along the obstacles.

use super::half_spaces::{HalfSpace, HalfSpaces};
use super::spiral::Spiral;
use glam::DVec3;

/// As a fraction of the smaller radius: the first shell, and the last that counts as shallow.
pub(crate) const FIRST_SHELL: f64 = 2e-3;
const SHALLOW: f64 = 0.1;
/// The ratio of one shell's radius to the last, and its number of directions besides the hints.
const SHALLOW_SHELLS: (f64, usize) = (2.0, 4);
const DEEP_SHELLS: (f64, usize) = (1.5, 26);
/// The ratio of one try along a line to the last.
const LINE_GROWTH: f64 = 1.5;
/// Bounds on the work of a search: slides to shorten one separating translation, and separating translations to
/// shorten.
const MAX_SLIDES: usize = 12;
const MAX_STARTS: usize = 8;
/// As a fraction of the clearance: how near a slide comes to what stops it.
const SLIDE_TOLERANCE: f64 = 0.25;
/// In clearances: how far a descent may back away to gain its clearance. Between walls that nearly face each other, as
/// in a hole, the nearest place that has it is far outside.
const MAX_BACKING: f64 = 4.0;
/// As a fraction of the coordinates: no clearance below this survives rounding with a usable direction.
const MIN_CLEARANCE: f64 = 1e-11;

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
    pub constraint: HalfSpace,
}

impl Stop {
    /// `normal` points from A to B across the `gap` that is left.
    pub fn new(shift: DVec3, normal: DVec3, gap: f64) -> Self {
        Self { shift, constraint: HalfSpace { normal, depth: normal.dot(shift) - gap } }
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
        let span = 1.01 * (a_center.distance(b_center) + a_radius + b_radius) + MIN_CLEARANCE * extent;
        Self { size: a_radius.min(b_radius).max(1e3 * MIN_CLEARANCE * extent), span, extent }
    }

    /// A fraction of the smaller radius, or more if rounding would swamp that.
    pub fn clearance(&self, share: f64) -> f64 {
        (share * self.size).max(MIN_CLEARANCE * self.extent)
    }

    /// The longest separating translation that counts as shallow.
    pub fn shallow(&self) -> f64 {
        SHALLOW * self.size
    }
}

/// A translation that separates the bodies, and the constraints that keep it from being shorter.
#[derive(Clone, Copy)]
pub(crate) struct Separation {
    pub shift: DVec3,
    pub constraints: HalfSpaces,
}

pub(crate) struct Search<'s> {
    pub obstacle: &'s dyn Obstacle,
    pub scale: Scale,
    /// The gap to leave between the bodies, where there is room.
    pub clearance: f64,
    /// Sliding ends when it would gain less than this share of the length.
    pub least_gain: f64,
}

impl Search<'_> {
    /// A separating translation of at most about `most`, tried along the `hints` and a few other directions.
    pub fn nearest_shell(&self, hints: &[DVec3], most: f64) -> Option<Separation> {
        self.first_free(hints, [(FIRST_SHELL * self.scale.size).min(most), most], SHALLOW_SHELLS)
    }

    /// A free shift between two lengths, not yet shortened.
    pub fn free_between(&self, hints: &[DVec3], lengths: [f64; 2]) -> Option<DVec3> {
        self.free_on_shells(hints, lengths, SHALLOW_SHELLS)
    }

    /// A separating translation, where there is none within `least`.
    pub fn beyond(&self, hints: &[DVec3], least: f64) -> Separation {
        let found = self.first_free(hints, [least, self.scale.span], DEEP_SHELLS);
        found.unwrap_or_else(|| self.shorten(DVec3::Z * self.scale.span))
    }

    /// The first free shift on a line from `origin`, at lengths that grow from the first to the last.
    pub fn first_free_along(&self, origin: DVec3, direction: DVec3, [first, last]: [f64; 2]) -> Option<DVec3> {
        let next = |&length: &f64| (length < last).then(|| (length * LINE_GROWTH).min(last));
        let lengths = std::iter::successors(Some(first.max(self.clearance)), next);
        lengths.map(|length| origin + direction * length).find(|&shift| self.obstacle.is_free(shift))
    }

    fn first_free(&self, hints: &[DVec3], lengths: [f64; 2], shells: (f64, usize)) -> Option<Separation> {
        self.free_on_shells(hints, lengths, shells).map(|free| self.shorten(free))
    }

    fn free_on_shells(&self, hints: &[DVec3], [first, last]: [f64; 2], (growth, count): (f64, usize)) -> Option<DVec3> {
        let radii = std::iter::successors(Some(first), |&radius| (radius < last).then(|| (radius * growth).min(last)));
        let mut shifts = radii.enumerate().flat_map(|(shell, radius)| {
            hints.iter().copied().chain(Spiral::new(count, shell)).map(move |direction| direction * radius)
        });
        shifts.find(|&shift| self.obstacle.is_free(shift))
    }

    /// The shortest of `best` and the separating translations that open in `directions`, at `share` of the best length
    /// so far.
    pub fn improve(&self, mut best: Separation, directions: impl Iterator<Item = DVec3>, share: f64) -> Separation {
        let mut starts = 0;
        for direction in directions {
            let shift = direction * (share * (1.0 - self.least_gain) * best.shift.length() - self.clearance).max(0.0);
            if self.obstacle.is_free(shift) {
                starts += 1;
                let other = if starts <= MAX_STARTS { self.shorten(shift) } else { self.slide_home(shift) };
                if other.shift.length() < best.shift.length() {
                    best = other;
                }
            }
        }
        best
    }

    /// Slides from a free shift until it is locally shortest.
    pub fn shorten(&self, free: DVec3) -> Separation {
        self.descend(free, MAX_SLIDES)
    }

    /// What a slide makes of a free shift, unless that is longer by more than the clearance that it gains.
    pub fn at_most(&self, start: Separation) -> Separation {
        let slid = self.shorten(start.shift);
        if slid.shift.length() <= start.shift.length() + self.clearance { slid } else { start }
    }

    fn slide_home(&self, free: DVec3) -> Separation {
        self.descend(free, 1)
    }

    fn descend(&self, free: DVec3, most_slides: usize) -> Separation {
        let (mut separation, mut target) =
            (Separation { shift: free, constraints: HalfSpaces::default() }, DVec3::ZERO);
        for _ in 0..most_slides {
            let Some(stop) = self.obstacle.slide(separation.shift, target, SLIDE_TOLERANCE * self.clearance) else {
                if self.obstacle.is_free(target) {
                    separation.shift = target;
                }
                break;
            };
            if separation.constraints.has(stop.constraint, self.clearance) {
                break;
            }
            // B may have passed the ends of the constraints that it met before its last move.
            if target == DVec3::ZERO {
                separation.constraints = HalfSpaces::default();
            }
            separation.shift = stop.shift;
            separation.constraints.add(stop.constraint);
            let longest = stop.shift.length() + MAX_BACKING * self.clearance;
            let nearest = separation.constraints.nearest(self.clearance);
            let Some(nearest) = nearest.filter(|nearest| nearest.length() <= longest) else { break };
            target = nearest;
            if self.obstacle.is_free(nearest) {
                let gain = stop.shift.length() + self.clearance - nearest.length();
                (separation.shift, target) = (nearest, DVec3::ZERO);
                if gain <= self.least_gain * nearest.length() + SLIDE_TOLERANCE * self.clearance {
                    break;
                }
            }
        }
        separation
    }
}
