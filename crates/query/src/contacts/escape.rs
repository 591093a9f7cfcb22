//! Measures a penetration, by sliding B out along a normal until the loop has shrunk to nothing.
//!
//! The loop's own triangles show how far it must go at least. Where that is safe the slide starts there, and so
//! passes only the pairs around the deepest places.

use super::links::{Table, mix, position_key, sort_key};
use super::loops::{Crossing, Loop, surrounds};
use super::pair::Pair;
use super::{Bodies, Contact};
use crate::sets::Sets;
use crate::walk::swept::{Flow, for_each_swept};
use glam::DVec3;
use obbtree_geom::Xform;
use std::ops::ControlFlow;

/// What one loop passes through on its way out.
#[derive(Clone, Debug, Default)]
pub(super) struct Escape {
    pub normal: DVec3,
    pub depth: f64,
    /// Each with the normals of its pair, from A to B.
    pub points: Vec<(Contact, [DVec3; 2])>,
    /// The pairs that cross on the way, sorted. Other loops among them are part of the same overlap.
    pub passed: Vec<[u32; 2]>,
}

impl Escape {
    /// Takes the points of the loop's own triangles. No slide shorter than the depth so far clears them.
    pub fn begin(&mut self, crossings: &[Crossing], normal: DVec3, grain: f64) -> &mut Self {
        (self.normal, self.depth) = (normal, 0.0);
        self.points.clear();
        crossings.iter().for_each(|crossing| self.add(&crossing.pair, grain));
        self
    }

    fn add(&mut self, pair: &Pair, grain: f64) {
        if pair.faces(self.normal) {
            pair.clip(self.normal, |point| {
                self.depth = self.depth.max(point.depth);
                self.points.extend((point.depth >= -grain).then_some((point, [pair.onward(0), pair.onward(1)])));
            });
        }
    }
}

/// What a slide must find, and how far it may go.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Only depths of at least this share of the greatest matter. At 0 the slide starts from B's own place.
    pub share: f64,
    /// The overlap must end within this length.
    pub most: f64,
    /// Whether to go on when the overlap is much deeper than the loop shows.
    pub may_grow: bool,
}

/// The stretch of a slide, and how far from the loop's centre it looks.
#[derive(Clone, Copy)]
struct Stretch {
    from: f64,
    to: f64,
    radius: f64,
}

/// A pair that a slide passes.
#[derive(Clone, Copy, Debug)]
struct Passed {
    ids: [u32; 2],
    crosses_at_start: bool,
    /// It is clear beyond this length of slide, unless that is the end.
    exit: f64,
    is_of_loop: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Slider {
    passed: Vec<Passed>,
    /// For each set, whether it is known to lie beside the loop.
    is_beside: Vec<bool>,
    pub table: Table,
    pub sets: Sets,
}

impl Slider {
    /// Completes an escape that has begun. Tells whether the loop ended.
    pub fn run(
        &mut self,
        bodies: &Bodies<'_>,
        (curve, crossings): (&Loop, &[Crossing]),
        plan: Plan,
        escape: &mut Escape,
    ) -> bool {
        let (least, own_points, most) = (escape.depth, escape.points.len(), plan.most + bodies.least_slide);
        if least >= most {
            return false;
        }
        let from = (plan.share * least - bodies.least_slide).max(0.0);
        let to = (2.0 * least + 0.1 * curve.radius + bodies.least_slide).min(most);
        let mut stretch = Stretch { from, to, radius: curve.radius + 0.5 * to };
        for _ in 0..12 {
            escape.depth = least;
            escape.points.truncate(own_points);
            self.slide(bodies, (curve, crossings), stretch, escape.normal);
            if self.passed.iter().all(|pair| pair.exit < stretch.to) {
                self.collect(bodies, plan.share, escape);
                // The overlap may undercut the loop, and go on beyond the ball that was searched.
                let is_cut_short = |(point, _): &(Contact, _)| {
                    point.depth > 0.8 * escape.depth && point.point_a.distance(curve.center) > stretch.radius
                };
                if !escape.points.iter().any(is_cut_short) {
                    return !escape.points.is_empty();
                }
                stretch.radius *= 3.0;
            } else if stretch.to >= most || !plan.may_grow {
                return false;
            } else {
                stretch.to = (4.0 * stretch.to).min(most);
            }
            stretch.radius = stretch.radius.max(curve.radius + stretch.to);
        }
        false
    }

    /// Lists the pairs that cross on the stretch, as far as the loop reaches them.
    fn slide(
        &mut self,
        bodies: &Bodies<'_>,
        (curve, crossings): (&Loop, &[Crossing]),
        stretch: Stretch,
        normal: DVec3,
    ) {
        let (length, passed) = (stretch.to - stretch.from, &mut self.passed);
        // B's boxes are held against the ball where they start.
        let (velocity, radius) = (normal * length, stretch.radius + length);
        let flow = Flow { center: curve.center, velocity, radius: Some(radius), ..Flow::default() };
        let start = Xform::unchecked(bodies.xform.matrix(), bodies.xform.translation() + normal * stretch.from);
        passed.clear();
        for_each_swept(bodies.trees, &start, &flow, false, &mut |a, b, [enter, exit]| {
            passed.push(Passed {
                ids: [a, b],
                crosses_at_start: enter <= 0.0,
                exit: if exit < 1.0 { stretch.from + exit * length } else { stretch.to },
                is_of_loop: false,
            });
            ControlFlow::Continue(1.0)
        });
        passed.sort_unstable_by_key(|pair| sort_key(pair.ids));
        let mut own = crossings.iter().map(|crossing| sort_key(crossing.pair.ids)).peekable();
        for pair in passed {
            while own.next_if(|&own| own < sort_key(pair.ids)).is_some() {}
            pair.is_of_loop = own.peek() == Some(&sort_key(pair.ids));
        }
        self.connect(bodies);
        if stretch.from > 0.0 {
            self.join_peaks(bodies, crossings, normal);
        }
        let mut indices = 1..;
        self.passed.retain(|_| indices.next().is_some_and(|index| self.sets.find(index) == 0));
    }

    /// Joins each pair, counted from 1, to those that keep one triangle and have a neighbour of the other. Set 0 is
    /// the loop's.
    fn connect(&mut self, bodies: &Bodies<'_>) {
        let Self { passed, table, sets, .. } = self;
        sets.reset(passed.len() + 1);
        table.reset(6 * passed.len());
        for (index, pair) in (1..).zip(&*passed) {
            for (side, corners) in bodies.own_corners(pair.ids).iter().enumerate() {
                let kept = u64::from(pair.ids[1 - side]) << 1 | side as u64;
                corners.iter().for_each(|&corner| table.link(mix(position_key(corner), kept), index, sets));
            }
            if pair.is_of_loop {
                sets.join(0, index);
            }
        }
    }

    /// By a late start, the overlap may have fallen into several. Those that lie within the loop are its own.
    fn join_peaks(&mut self, bodies: &Bodies<'_>, crossings: &[Crossing], normal: DVec3) {
        let Self { passed, is_beside, sets, .. } = self;
        is_beside.clear();
        is_beside.resize(passed.len() + 1, false);
        for (index, passed) in (1..).zip(&*passed).filter(|(_, pair)| pair.crosses_at_start) {
            let set = sets.find(index);
            if set == 0 || is_beside[set as usize] {
                continue;
            }
            let (pair, mut sum, mut count) = (bodies.pair(passed.ids), DVec3::ZERO, 0.0);
            if pair.faces(normal) {
                pair.clip(normal, |point| (sum, count) = (sum + point.point_a, count + 1.0));
            }
            if count > 0.0 && surrounds(crossings, normal, sum / count) {
                sets.join(0, set);
            } else {
                is_beside[set as usize] = count > 0.0;
            }
        }
    }

    /// Adds the passed pairs that may reach `share` of the depth, the most promising first.
    fn collect(&self, bodies: &Bodies<'_>, share: f64, escape: &mut Escape) {
        escape.passed.clear();
        escape.passed.extend(self.passed.iter().map(|pair| pair.ids));
        let others = self.passed.iter().filter(|pair| !pair.is_of_loop);
        let Some(last_out) = others.clone().max_by(|x, y| x.exit.total_cmp(&y.exit)) else { return };
        for pair in std::iter::once(last_out).chain(others.filter(|pair| pair.ids != last_out.ids)) {
            if pair.exit + bodies.least_slide >= share * escape.depth {
                escape.add(&bodies.pair(pair.ids), bodies.grain);
            }
        }
    }
}
