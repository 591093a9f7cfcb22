//! What the axes of a test add up to: a lower bound on a distance, or on a time of impact.

use fearless_simd::Simd;
use obbtree_sat::kernel::{Lanes, Real, Unfused, V3, Window};

/// The lower bound of a pair that never touches. Times run from 0 to 1.
const NEVER: f64 = 2.0;
/// Taken off every gap before it is divided by its axis's length, so that an axis of no length says nothing.
const NO_AXIS: f64 = 1e-17;

/// The translations of the core along an axis, in units of the axis's length, at which the two projections overlap.
pub(super) type Interval<S> = [Unfused<S>; 2];

/// The state of a test of one core against eight boxes or triangles.
pub(super) trait Separator<S: Simd>: Copy {
    const MOVES: bool;
    /// An axis of any length.
    fn add(&mut self, axis: V3<Unfused<S>>, interval: Interval<S>);
    /// Three orthonormal axes.
    fn add_frame(&mut self, axes: &[V3<Unfused<S>>; 3], intervals: [Interval<S>; 3]);
    /// The direction of the motion.
    fn velocity(&self) -> V3<Unfused<S>>;
    /// Where the centre of the core is at the lower bound.
    fn position(&self) -> V3<Unfused<S>>;
    fn lower_bounds(&self) -> Unfused<S>;
}

/// For a core that stands still. The lower bounds are signed distances, which may be too high by the slack.
#[derive(Clone, Copy)]
pub(super) struct Gap<S: Simd>(pub Unfused<S>);

impl<S: Simd> Separator<S> for Gap<S> {
    const MOVES: bool = false;

    #[inline(always)]
    fn add(&mut self, axis: V3<Unfused<S>>, [low, high]: Interval<S>) {
        self.0 = self.0.max((low.max(-high) - low.constant(NO_AXIS)) * axis.inverse_length());
    }

    /// Positive gaps along axes at right angles add as squares.
    #[inline(always)]
    fn add_frame(&mut self, _: &[V3<Unfused<S>>; 3], [x, y, z]: [Interval<S>; 3]) {
        let (gaps, zero) = (V3([x[0].max(-x[1]), y[0].max(-y[1]), z[0].max(-z[1])]), self.0.constant(0.0));
        self.0 = self.0.max(gaps.positive_part().square().sqrt() + gaps.greatest().min(zero));
    }

    #[inline(always)]
    fn velocity(&self) -> V3<Unfused<S>> {
        V3([self.0.constant(0.0); 3])
    }

    #[inline(always)]
    fn position(&self) -> V3<Unfused<S>> {
        self.velocity()
    }

    #[inline(always)]
    fn lower_bounds(&self) -> Unfused<S> {
        self.0
    }
}

/// For a core that moves. The lower bounds are times.
#[derive(Clone, Copy)]
pub(super) struct Path<S: Simd> {
    window: Window<Unfused<S>>,
    velocity: V3<Unfused<S>>,
    /// The core touches what is this near, the slack included.
    reach: Unfused<S>,
}

impl<S: Simd> Path<S> {
    #[inline(always)]
    pub fn new(simd: S, velocity: [f32; 3], reach: f32) -> Self {
        let reach = Unfused::broadcast(simd, reach);
        let window = Window { enter: reach.constant(0.0), exit: reach.constant(1.0) };
        Self { window, velocity: V3::splat(simd, velocity), reach }
    }
}

impl<S: Simd> Separator<S> for Path<S> {
    const MOVES: bool = true;

    #[inline(always)]
    fn add(&mut self, axis: V3<Unfused<S>>, [low, high]: Interval<S>) {
        let length = axis.dot_add(axis, low.constant(Unfused::<S>::TINY)).sqrt();
        self.window.keep(low, high, self.reach * length, axis.dot(self.velocity));
    }

    #[inline(always)]
    fn add_frame(&mut self, axes: &[V3<Unfused<S>>; 3], intervals: [Interval<S>; 3]) {
        for (axis, [low, high]) in axes.iter().zip(intervals) {
            self.window.keep(low, high, self.reach, axis.dot(self.velocity));
        }
    }

    #[inline(always)]
    fn velocity(&self) -> V3<Unfused<S>> {
        self.velocity
    }

    #[inline(always)]
    fn position(&self) -> V3<Unfused<S>> {
        self.velocity * self.window.enter.min(self.reach.constant(1.0))
    }

    #[inline(always)]
    fn lower_bounds(&self) -> Unfused<S> {
        let Window { enter, exit } = self.window;
        exit.if_less(enter, enter.constant(NEVER), enter)
    }
}
