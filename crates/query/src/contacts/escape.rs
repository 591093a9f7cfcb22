//! Measures a penetration, by sliding B out along a normal until the loop has shrunk to nothing.

use super::links::{Sets, Table, mix, position_key};
use super::loops::{Crossing, Loop};
use super::{Bodies, Contact};
use crate::walk::swept::{Flow, for_each_swept};
use glam::DVec3;
use std::ops::ControlFlow;

/// What one loop passes through on its way out.
#[derive(Clone, Debug, Default)]
pub(super) struct Escape {
    pub normal: DVec3,
    pub depth: f64,
    /// Each with the normals of its pair, from A to B.
    pub points: Vec<(Contact, [DVec3; 2])>,
    /// The pairs that may cross at the start. Other loops among them are part of the same overlap.
    pub crossed: Vec<[u32; 2]>,
}

/// A pair that a slide passes, and between which shares of it.
type Passed = ([u32; 2], [f64; 2]);

#[derive(Clone, Debug, Default)]
pub(super) struct Slider {
    passed: Vec<Passed>,
    pub table: Table,
    pub sets: Sets,
}

/// No slide along `normal` that is shorter than this clears the loop's own triangles.
pub(super) fn least_depth(crossings: &[Crossing], normal: DVec3) -> f64 {
    let mut depth = 0.0_f64;
    for Crossing { pair, .. } in crossings.iter().filter(|crossing| crossing.pair.faces(normal)) {
        pair.clip(normal, |point| depth = depth.max(point.depth));
    }
    depth
}

impl Slider {
    /// Slides by `reach`, and then ever farther up to `most`, until the loop ends. Tells whether it did.
    pub fn run(
        &mut self,
        bodies: &Bodies<'_>,
        (curve, crossings): (&Loop, &[Crossing]),
        mut reach: f64,
        most: f64,
        escape: &mut Escape,
    ) -> bool {
        let mut radius = 1.5 * curve.radius + 2.0 * reach;
        for _ in 0..12 {
            let has_ended = self.slide(bodies, (curve, crossings), radius, reach, escape);
            // The overlap may undercut the loop, and go on beyond the ball that was searched.
            let is_cut_short = |(point, _): &(Contact, _)| {
                point.depth > 0.8 * escape.depth && point.point_a.distance(curve.center) > radius
            };
            let is_whole = !escape.points.iter().any(is_cut_short);
            match (has_ended, is_whole) {
                (true, true) => return !escape.points.is_empty(),
                (true, false) => radius *= 3.0,
                (false, _) if reach >= most => return false,
                (false, _) => reach = (4.0 * reach).min(most),
            }
            radius = radius.max(curve.radius + 2.0 * reach);
        }
        false
    }

    fn slide(
        &mut self,
        bodies: &Bodies<'_>,
        (curve, crossings): (&Loop, &[Crossing]),
        radius: f64,
        reach: f64,
        escape: &mut Escape,
    ) -> bool {
        let Self { passed, table, sets } = self;
        passed.clear();
        let flow =
            Flow { center: curve.center, velocity: escape.normal * reach, radius: Some(radius), ..Flow::default() };
        for_each_swept(bodies.trees, &bodies.xform, &flow, false, &mut |a, b, times| {
            passed.push(([a, b], times));
            ControlFlow::Continue(1.0)
        });
        passed.sort_unstable_by_key(|(ids, _)| *ids);

        sets.reset(passed.len() + 1);
        if curve.is_alone && passed.iter().all(|(_, [_, exit])| *exit < 1.0) {
            (1..=passed.len() as u32).for_each(|index| sets.join(0, index));
        } else {
            connect(bodies, passed, crossings, table, sets);
        }

        let Escape { normal, depth, points, crossed } = escape;
        *depth = 0.0;
        points.clear();
        crossed.clear();
        if (1..).zip(&*passed).any(|(index, (_, [_, exit]))| *exit >= 1.0 && sets.find(index) == 0) {
            return false;
        }
        for (_, &(ids, [enter, _])) in (1..).zip(&*passed).filter(|(index, _)| sets.find(*index) == 0) {
            crossed.extend((enter <= 0.0).then_some(ids));
            let pair = bodies.pair(ids);
            if pair.faces(*normal) {
                pair.clip(*normal, |point| {
                    *depth = depth.max(point.depth);
                    points.extend((point.depth >= -bodies.grain).then_some((point, [pair.onward(0), pair.onward(1)])));
                });
            }
        }
        true
    }
}

/// Joins to set 0 the passed pairs, counted from 1, that the loop reaches. It goes from a pair to those that keep
/// one triangle and have a neighbour of the other.
fn connect(bodies: &Bodies<'_>, passed: &[Passed], crossings: &[Crossing], table: &mut Table, sets: &mut Sets) {
    table.reset(6 * passed.len());
    for (index, &(ids, [enter, _])) in (1..).zip(passed) {
        for (side, corners) in bodies.own_corners(ids).iter().enumerate() {
            let kept = u64::from(ids[1 - side]) << 1 | side as u64;
            corners.iter().for_each(|&corner| table.link(mix(position_key(corner), kept), index, sets));
        }
        if enter <= 0.0 && crossings.binary_search_by_key(&ids, |crossing| crossing.pair.ids).is_ok() {
            sets.join(0, index);
        }
    }
}
