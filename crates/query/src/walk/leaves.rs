//! The steps that test triangles against a triangle: a rough test, and then the full one.

use super::dispatch::part;
use super::frame::{Frame, Moved};
use super::gauge::{Gauge, Test};
use super::side::Side;
use super::stacks::{MAX_BATCH, Ready, Step, unpack};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{PACKET, Packet};
use obbtree_sat::kernel::{Corners, Lanes, V3};
use std::ops::ControlFlow;

/// The side and the lanes of a step that opens a packet.
#[inline(always)]
fn packet_of<'t>(trees: &[TreeView<'t>; 2], step: Step) -> (Side, &'t Packet) {
    let side = unpack(step.probe).0;
    (side, &trees[side].packets[(step.link & !PACKET) as usize])
}

/// Runs both tests on one step after another.
#[inline(always)]
pub(super) fn finish<L: Lanes, G: Gauge>(
    trees: &[TreeView<'_>; 2],
    frames: &[Frame<L>; 2],
    gauge: &mut G,
    batch: &[Ready<L>],
) -> ControlFlow<()> {
    for Ready { moved, step, tag } in batch.iter().rev() {
        let (side, packet) = packet_of(trees, *step);
        let frame = &frames[side];
        part!(frame.simd, {
            let (lanes, probe) = (frame.triangles(packet), moved.as_triangle(frame.simd));
            let mut test = Test { frame, side, used: packet.used(frame.simd) };
            test.used &= gauge.sift(&test, &lanes, &probe);
            if test.used == 0 {
                ControlFlow::Continue(())
            } else {
                gauge.settle(&test, &lanes, &probe, [&packet.ids, &[*tag; 8]])
            }
        })?;
    }
    ControlFlow::Continue(())
}

/// For a costly full test. The rough one leaves only a lane or two of a step, so those are gathered until they fill
/// eight. Fewer stay pending, unless `leaves_none`.
#[inline(always)]
pub(super) fn finish_densely<L: Lanes, G: Gauge>(
    trees: &[TreeView<'_>; 2],
    frames: &[Frame<L>; 2],
    gauge: &mut G,
    batch: &[Ready<L>],
    pending: &mut [Pending<L>; 2],
    leaves_none: bool,
) -> ControlFlow<()> {
    let mut open = [0; MAX_BATCH];
    for (open, Ready { moved, step, .. }) in open.iter_mut().zip(batch) {
        let (side, packet) = packet_of(trees, *step);
        let (frame, simd) = (&frames[side], frames[side].simd);
        let test = Test { frame, side, used: packet.used(simd) };
        *open = (test.used & part!(simd, gauge.sift(&test, &frame.triangles(packet), &moved.as_triangle(simd)))) as u8;
    }
    let mut left = u128::from_le_bytes(open);
    // One loop both gathers and settles, so that the large kernel is compiled once.
    loop {
        while left != 0 && pending[0].len.max(pending[1].len) < 8 {
            let at = left.trailing_zeros() as usize;
            left &= left - 1;
            let Ready { moved, step, tag } = &batch[at / 8];
            let (side, packet) = packet_of(trees, *step);
            pending[side].add(packet, at % 8, moved, *tag);
        }
        let side = Side::b_if(pending[1].len > pending[0].len);
        let (frame, pending) = (&frames[side], &mut pending[side]);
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
