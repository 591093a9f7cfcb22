//! x
#![allow(unsafe_code, missing_docs, static_mut_refs)]
mod walk;
pub use walk::pair::COUNTS;
use fearless_simd::{dispatch, f32x8, Simd, SimdBase};
use obbtree_bvh::{ObbTree, knob, node::Packet};
use obbtree_geom::*;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes};
use std::ops::ControlFlow;
use walk::frame::*;
use walk::pair::*;

pub struct TrianglePair { pub a: u32, pub b: u32 }

struct Overlap<'v> { visit: &'v mut dyn FnMut(u32, u32, bool) -> ControlFlow<()>, dive: usize, grow: usize, max: usize, mode: u32, w: f64 }

impl<L: Lanes> Gauge<L> for Overlap<'_> {
    const KEYED: bool = false;
    #[inline(always)] fn limit(&self) -> f32 { 0.0 }
    #[inline(always)] fn batch(&self, steps: usize) -> usize { if steps < self.dive { 1 } else { (2 + ((steps - self.dive) >> self.grow)).min(self.max) } }
    #[inline(always)]
    fn boxes(&mut self, frame: &Frame<L>, _: usize, lanes: &Boxes<L>, probe: &Boxes<L>) -> Verdicts<L::Simd> {
        let keys = kernel::boxes_apart::<L, false>(probe, lanes, frame.slack());
        let d = (lanes.center - probe.center).square();
        Verdicts { keys: keys.narrow(), order: kernel::boxes_order(probe, lanes, self.mode / 8).narrow() }
    }
    #[inline(always)]
    fn triangle_box(&mut self, frame: &Frame<L>, _: usize, c: &Corners<L>, boxes: &Boxes<L>) -> Verdicts<L::Simd> {
        let keys = if self.mode & 2 == 0 { kernel::triangle_box_apart::<L, false>(c, boxes, frame.slack()) } else { kernel::triangle_box_apart::<L, true>(c, boxes, frame.slack()) };
        Verdicts { keys: keys.narrow(), order: (boxes.center.mul_add(keys.constant(-3.0), c[0] + c[1] + c[2])).square().narrow() }
    }
    #[inline(always)]
    fn triangles(&mut self, frame: &Frame<L>, side: usize, packet: &Packet, probe: &Corners<L>, id: u32) -> ControlFlow<()> {
        let (lanes, slack) = (frame.triangles(packet), frame.slack());
        let mut open = packet.used(frame.simd);
        if self.mode & 4 == 0 {
            open &= kernel::planes_apart(probe, &lanes, slack).at_most(slack.constant(0.0));
            if open == 0 { return ControlFlow::Continue(()); }
        }
        count(4);
        let (score, error) = kernel::triangles_cross(probe, &lanes, slack);
        open &= (-error).at_most(score);
        let unsure = score.at_most(error);
        while open != 0 {
            let lane = open.trailing_zeros() as usize % 8;
            open &= open - 1;
            let (a, b) = if side == 0 { (packet.ids[lane], id) } else { (id, packet.ids[lane]) };
            count(5 + (unsure >> lane & 1) as usize);
            (self.visit)(a, b, unsure >> lane & 1 == 0)?;
        }
        ControlFlow::Continue(())
    }
}

#[inline(always)]
fn run<S: Simd, G: Gauge<f32x8<S>>>(simd: S, a: &ObbTree, b: &ObbTree, xform: &Xform, gauge: &mut G) {
    let (a, b) = (a.view(), b.view());
    let frames = Placement::new(a.frame, b.frame, xform).fast::<f32x8<S>>(simd).unwrap();
    walk([a, b], &frames, gauge);
}

#[inline(never)]
fn overlap(a: &ObbTree, b: &ObbTree, xform: &Xform, all: bool, visit: &mut dyn FnMut(u32, u32, bool) -> ControlFlow<()>) {
    let mut g = Overlap { visit, dive: if all { 0 } else { knob(21, 24.0) as usize }, grow: if all { 0 } else { knob(22, 3.0) as usize }, max: knob(23, 16.0) as usize, mode: knob(24, 0.0) as u32, w: 0.0 };
    dispatch!(a.view().level, simd => run(simd, a, b, xform, &mut g));
}

pub fn collide(a: &ObbTree, b: &ObbTree, xform: &Xform) -> bool {
    let mut hit = false;
    overlap(a, b, xform, false, &mut |i, j, sure| { hit = sure || triangles_meet(&a.corners(i), &xform.transform_triangle(b.corners(j))); if hit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) } });
    hit
}
pub fn collide_all(a: &ObbTree, b: &ObbTree, xform: &Xform, out: &mut Vec<TrianglePair>) {
    overlap(a, b, xform, true, &mut |i, j, sure| { if sure || triangles_meet(&a.corners(i), &xform.transform_triangle(b.corners(j))) { out.push(TrianglePair { a: i, b: j }) } ControlFlow::Continue(()) });
}

struct Near<'v> { visit: &'v mut dyn FnMut(u32, u32) -> f64, alt: bool, limit: f32, dive: usize, grow: usize, max: usize, mode: u32 }
impl<L: Lanes> Gauge<L> for Near<'_> {
    const KEYED: bool = true;
    #[inline(always)] fn limit(&self) -> f32 { self.limit }
    #[inline(always)] fn batch(&self, steps: usize) -> usize { if steps < self.dive { 1 } else { (2 + ((steps - self.dive) >> self.grow)).min(self.max) } }
    #[inline(always)]
    fn boxes(&mut self, frame: &Frame<L>, _: usize, lanes: &Boxes<L>, probe: &Boxes<L>) -> Verdicts<L::Simd> {
        let keys = frame.at_least(if self.alt { kernel::boxes_gap2(probe, lanes) } else { kernel::boxes_gap(probe, lanes) }).narrow() * frame.unit as f32;
        let d = (lanes.center - probe.center).square().sqrt().narrow() * frame.unit as f32;
        Verdicts { keys, order: keys + d * (self.mode as f32 * 0.01) }
    }
    #[inline(always)]
    fn triangle_box(&mut self, frame: &Frame<L>, _: usize, c: &Corners<L>, boxes: &Boxes<L>) -> Verdicts<L::Simd> {
        let keys = frame.at_least(kernel::triangle_box_gap(c, boxes)).narrow() * frame.unit as f32;
        Verdicts { keys, order: keys }
    }
    #[inline(always)]
    fn triangles(&mut self, frame: &Frame<L>, side: usize, packet: &Packet, probe: &Corners<L>, id: u32) -> ControlFlow<()> {
        let lanes = frame.triangles(packet);
        let rough = frame.at_least(kernel::triangles_rough_gap(probe, &lanes)).narrow() * frame.unit as f32;
        let open = packet.used(frame.simd) & rough.at_most(f32x8::splat(frame.simd, self.limit));
        if open == 0 { return ControlFlow::Continue(()); }
        count(4);
        let offset = kernel::triangles_offset(probe, &lanes);
        let keys = (frame.at_least(kernel::gap_along(offset, probe, &lanes)).narrow() * frame.unit as f32).max(rough);
        let upper = frame.at_most(offset.square().sqrt()).narrow().reduce_min() * frame.unit as f32;
        self.limit = self.limit.min(upper);
        let mut open = open & keys.at_most(f32x8::splat(frame.simd, self.limit));
        while open != 0 {
            let lane = open.trailing_zeros() as usize % 8;
            open &= open - 1;
            let (a, b) = if side == 0 { (packet.ids[lane], id) } else { (id, packet.ids[lane]) };
            count(5);
            self.limit = self.limit.min((self.visit)(a, b) as f32);
        }
        ControlFlow::Continue(())
    }
}
pub struct Distance { pub distance: f64 }
pub fn distance(a: &ObbTree, b: &ObbTree, xform: &Xform) -> Distance { distance_below(a, b, xform, f32::MAX) }
pub fn distance_below(a: &ObbTree, b: &ObbTree, xform: &Xform, limit: f32) -> Distance {
    let mut best = f64::INFINITY;
    let mut g = Near { visit: &mut |i, j| { let [p, q] = closest_of_triangles(&a.corners(i), &xform.transform_triangle(b.corners(j))); best = best.min(p.distance(q)); best }, alt: knob(28, 0.0) > 0.0, limit, dive: knob(25, 24.0) as usize, grow: knob(26, 4.0) as usize, max: knob(23, 16.0) as usize, mode: knob(27, 10.0) as u32 };
    dispatch!(a.view().level, simd => run(simd, a, b, xform, &mut g));
    Distance { distance: best }
}
