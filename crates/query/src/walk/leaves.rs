//! The steps that test triangles against a triangle: a rough test, and then the full one.

use super::batch::{Ready, Stage};
use super::dispatch::part;
use super::frame::Moved;
use super::gauge::{Gauge, Test};
use super::side::Side;
use obbtree_bvh::node::Packet;
use obbtree_sat::kernel::{Corners, Lanes, V3};
use std::ops::ControlFlow;

/// Runs the rough test on each step, and gives a byte for each with the lanes that go on.
#[inline(always)]
fn sift<L: Lanes>(gauge: &mut impl Gauge, batch: &[Ready<L>]) -> u128 {
    let mut open = 0;
    for ready in batch.iter().rev() {
        let (Stage { side, frame, .. }, packet) = (ready.stage, ready.packet());
        let test = Test { frame, side: *side, used: packet.used(frame.simd) };
        let lanes =
            part!(frame.simd, gauge.sift(&test, &frame.triangles(packet), &ready.moved.as_triangle(frame.simd)));
        open = open << 8 | u128::from((test.used & lanes) as u8);
    }
    open
}

/// Runs the full test on each step that passes the rough one.
#[inline(always)]
pub(super) fn finish<L: Lanes, G: Gauge>(gauge: &mut G, batch: &[Ready<L>]) -> ControlFlow<()> {
    let mut left = sift(gauge, batch);
    while left != 0 {
        let at = left.trailing_zeros() as usize / 8;
        let (ready, used) = (&batch[at], u32::from((left >> (8 * at)) as u8));
        left &= !(255 << (8 * at));
        let (Stage { side, frame, .. }, packet) = (ready.stage, ready.packet());
        let (test, ids) = (Test { frame, side: *side, used }, [&packet.ids, &[ready.tag; 8]]);
        part!(frame.simd, gauge.settle(&test, &frame.triangles(packet), &ready.moved.as_triangle(frame.simd), ids))?;
    }
    ControlFlow::Continue(())
}

/// For a costly full test. The rough one leaves only a lane or two of a step, so those are gathered until they fill
/// eight. Fewer stay pending, unless `leaves_none`.
#[inline(always)]
pub(super) fn finish_densely<L: Lanes, G: Gauge>(
    stages: &[Stage<L>; 2],
    gauge: &mut G,
    batch: &[Ready<L>],
    pending: &mut [Pending<L>; 2],
    leaves_none: bool,
) -> ControlFlow<()> {
    let mut left = sift(gauge, batch);
    // One loop both gathers and settles, so that the large kernel is compiled once.
    loop {
        while left != 0 && pending[0].len.max(pending[1].len) < 8 {
            let at = left.trailing_zeros() as usize;
            left &= left - 1;
            let ready = &batch[at / 8];
            pending[ready.stage.side].add(ready.packet(), at % 8, &ready.moved, ready.tag);
        }
        let side = Side::b_if(pending[1].len > pending[0].len);
        let (frame, pending) = (&stages[side].frame, &mut pending[side]);
        if pending.len < if leaves_none { 1 } else { 8 } {
            return ControlFlow::Continue(());
        }
        let test = Test { frame, side, used: (1 << std::mem::take(&mut pending.len)) - 1 };
        let ids = [&pending.own.ids, &pending.probe_ids];
        part!(frame.simd, gauge.settle(&test, &frame.triangles(&pending.own), &pending.probes(frame.simd), ids))?;
    }
}

/// Pairs whose steps had the same side. Lanes past `len` hold earlier pairs, or zeros.
#[derive(Clone, Copy)]
pub(super) struct Pending<L: Lanes> {
    /// The triangles that were lanes, as stored.
    own: Packet,
    /// The triangles that were probes, as moved.
    probes: [[[L::Scalar; 8]; 3]; 3],
    probe_ids: [u32; 8],
    len: usize,
}

impl<L: Lanes> Pending<L> {
    #[inline(always)]
    pub fn new() -> Self {
        let own = Packet { corners: [[[0.0; 8]; 3]; 3], ids: [0; 8] };
        Self { own, probes: [[[L::round(0.0); 8]; 3]; 3], probe_ids: [0; 8], len: 0 }
    }

    /// There must be room.
    #[inline(always)]
    fn add(&mut self, packet: &Packet, lane: usize, probe: &Moved<L>, probe_id: u32) {
        let at = self.len % 8;
        for corner in 0..3 {
            for axis in 0..3 {
                self.own.corners[corner][axis][at] = packet.corners[corner][axis][lane];
                self.probes[corner][axis][at] = probe.0[corner][axis];
            }
        }
        (self.own.ids[at], self.probe_ids[at]) = (packet.ids[lane], probe_id);
        self.len += 1;
    }

    #[inline(always)]
    fn probes(&self, simd: L::Simd) -> Corners<L> {
        let [p, q, r] = &self.probes;
        [load(simd, p), load(simd, q), load(simd, r)]
    }
}

#[inline(always)]
fn load<L: Lanes>(simd: L::Simd, [x, y, z]: &[[L::Scalar; 8]; 3]) -> V3<L> {
    V3([L::load(simd, x), L::load(simd, y), L::load(simd, z)])
}
