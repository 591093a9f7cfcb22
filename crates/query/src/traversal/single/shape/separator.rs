//! What the axes of a test add up to: a lower bound on a distance, or on a time of impact.

use super::local::Vector;
use fearless_simd::{SimdBase, f32x8};
use obbtree_sat::kernel::{Lanes, V3};

/// The lower bound of a pair that never touches. Times run from 0 to 1.
const NEVER: f64 = 2.0;
/// Taken off every gap before it is divided by its axis's length, so that an axis of no length says nothing.
const NO_AXIS: f64 = 1e-17;
/// Added to every speed, so that no time is NaN. It is far less than the slack times the least length of an axis.
const MIN_SPEED: f64 = 1e-27;

#[inline(always)]
pub(super) fn splat<L: Lanes>(simd: L::Simd, number: f32) -> L {
    L::widen(f32x8::splat(simd, number))
}

#[inline(always)]
pub(super) fn splat_vector<L: Lanes>(simd: L::Simd, &[x, y, z]: &Vector) -> V3<L> {
    V3([splat(simd, x), splat(simd, y), splat(simd, z)])
}

/// The translations of the core along an axis at which the two projections overlap, in units of the axis's length.
#[derive(Clone, Copy)]
pub(super) struct Interval<L> {
    pub middle: L,
    pub half: L,
}

/// The state of a test of one core against eight boxes or triangles.
pub(super) trait Separator<L: Lanes>: Copy {
    const MOVES: bool;
    /// An axis of any length.
    fn add(&mut self, axis: V3<L>, interval: Interval<L>);
    /// Three orthonormal axes.
    fn add_frame(&mut self, axes: &[V3<L>; 3], intervals: [Interval<L>; 3]);
    /// The direction of the motion.
    fn velocity(&self) -> V3<L>;
    /// A point as it is seen from the centre of the core at the lower bound.
    fn relative(&self, point: V3<L>) -> V3<L>;
    fn lower_bounds(&self) -> L;
}

/// For a core that stands still. The lower bounds are signed distances, which may be too high by the slack.
#[derive(Clone, Copy)]
pub(super) struct Gap<L> {
    pub gap: L,
    /// Whether to add up the gaps along the axes of a frame, and not just take the widest.
    pub is_wide: bool,
}

impl<L: Lanes> Separator<L> for Gap<L> {
    const MOVES: bool = false;

    #[inline(always)]
    fn add(&mut self, axis: V3<L>, Interval { middle, half }: Interval<L>) {
        self.gap = self.gap.max((middle.abs() - half - half.constant(NO_AXIS)) * axis.inverse_length());
    }

    /// Positive gaps along axes at right angles add as squares.
    #[inline(always)]
    fn add_frame(&mut self, _: &[V3<L>; 3], [x, y, z]: [Interval<L>; 3]) {
        let gaps = V3([x.middle, y.middle, z.middle]).abs() - V3([x.half, y.half, z.half]);
        self.gap = match self.is_wide {
            true => self.gap.max(gaps.positive_part().square().sqrt() + gaps.greatest().min(x.half.constant(0.0))),
            false => self.gap.max(gaps.greatest()),
        };
    }

    #[inline(always)]
    fn velocity(&self) -> V3<L> {
        V3([self.gap.constant(0.0); 3])
    }

    #[inline(always)]
    fn relative(&self, point: V3<L>) -> V3<L> {
        point
    }

    #[inline(always)]
    fn lower_bounds(&self) -> L {
        self.gap
    }
}

/// For a core that moves. The lower bounds are times.
#[derive(Clone, Copy)]
pub(super) struct Path<'p, L: Lanes> {
    simd: L::Simd,
    /// The two may touch only between these times.
    enter: L,
    exit: L,
    velocity: &'p Vector,
    /// The core touches what is this near, the slack included.
    reach: &'p f32,
}

impl<'p, L: Lanes> Path<'p, L> {
    #[inline(always)]
    pub fn new(simd: L::Simd, velocity: &'p Vector, reach: &'p f32) -> Self {
        Self { simd, enter: splat(simd, 0.0), exit: splat(simd, 1.0), velocity, reach }
    }

    #[inline(always)]
    fn keep(&mut self, middle: L, half: L, speed: L) {
        let inverse_speed = speed.constant(1.0) / (speed.abs() + speed.constant(MIN_SPEED));
        let ahead = speed.if_less(speed.constant(0.0), -middle, middle);
        self.enter = self.enter.max((ahead - half) * inverse_speed);
        self.exit = self.exit.min((ahead + half) * inverse_speed);
    }
}

impl<L: Lanes> Separator<L> for Path<'_, L> {
    const MOVES: bool = true;

    #[inline(always)]
    fn add(&mut self, axis: V3<L>, Interval { middle, half }: Interval<L>) {
        let length = axis.dot_add(axis, half.constant(L::TINY)).sqrt();
        self.keep(middle, length.mul_add(splat(self.simd, *self.reach), half), axis.dot(self.velocity()));
    }

    #[inline(always)]
    fn add_frame(&mut self, axes: &[V3<L>; 3], [x, y, z]: [Interval<L>; 3]) {
        let (speeds, reach) = (self.velocity().along(axes).0, splat(self.simd, *self.reach));
        self.keep(x.middle, x.half + reach, speeds[0]);
        self.keep(y.middle, y.half + reach, speeds[1]);
        self.keep(z.middle, z.half + reach, speeds[2]);
    }

    #[inline(always)]
    fn velocity(&self) -> V3<L> {
        splat_vector(self.simd, self.velocity)
    }

    #[inline(always)]
    fn relative(&self, point: V3<L>) -> V3<L> {
        point - self.velocity() * self.enter.min(self.enter.constant(1.0))
    }

    #[inline(always)]
    fn lower_bounds(&self) -> L {
        self.exit.if_less(self.enter, self.enter.constant(NEVER), self.enter)
    }
}
