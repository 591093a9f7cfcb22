//! The steps that test triangles against a triangle: an early-out test, and then the full one.
//!
//! The early-out test passes only a lane or two of a step, so those are collected until they fill eight lanes.

use super::batch::{Ready, Stage};
use super::bounds::Test;
use super::query::PairQuery;
use super::step::MAX_BATCH;
use crate::traversal::dispatch::{part, shared};
use crate::traversal::lanes::each_lane;
use crate::traversal::space::side::Side;
use fearless_simd::{Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_sat::kernel::{Corners, Lanes, V3};
use std::ops::ControlFlow;

/// Tests a batch. Fewer than eight pairs of each side stay pending, or none if `must_flush`.
#[inline(always)]
pub(super) fn test_triangles<L: Lanes, G: PairQuery>(
    stages: &[Stage<L>; 2],
    query: &mut G,
    batch: &[Ready<L>],
    pending: &mut [Option<Pending<L>>; 2],
    must_flush: bool,
) -> ControlFlow<()> {
    let (mut lanes, mut passed) = ([0; MAX_BATCH], 0);
    for (at, ready) in batch.iter().enumerate() {
        let (Stage { side, frame, .. }, leaf, simd) = (ready.stage, ready.leaf(), ready.stage.frame.simd);
        let test = Test { frame, side: *side, used: leaf.used(simd) };
        // In `f64` it stays a function of its own, so that its spills are not on the stack under the other kernels.
        let open = test.used
            & frame.slack().once(
                #[inline(always)]
                || query.early_out(&test, &frame.triangles(leaf), &ready.moved.as_triangle(simd)),
            );
        lanes[at % MAX_BATCH] = open as u8;
        passed |= u32::from(open != 0) << (at % MAX_BATCH);
    }
    while passed != 0 {
        let at = passed.trailing_zeros() as usize;
        passed &= passed - 1;
        let (ready, stage) = (&batch[at], batch[at].stage);
        // The full test for overlap is so cheap that a few pairs are not worth gathering.
        if const { !G::LIMIT_FALLS && !L::IS_F64 } && must_flush {
            let (leaf, Stage { side, frame, .. }) = (ready.leaf(), stage);
            let (test, ids) = (Test { frame, side: *side, used: lanes[at].into() }, [&leaf.ids, &[ready.tag; 8]]);
            part!(
                frame.simd,
                query.full_test(&test, &frame.triangles(leaf), &ready.moved.as_triangle(frame.simd), ids)
            )?;
            continue;
        }
        let pending = pending[stage.side].get_or_insert_with(Pending::new);
        pending.add(ready, lanes[at].into());
        if pending.len >= 8 {
            pending.full_test(stage, query)?;
        }
    }
    for side in [Side::A, Side::B] {
        if let Some(pending @ Pending { len: 1.., .. }) = &mut pending[side]
            && must_flush
        {
            pending.full_test(&stages[side], query)?;
        }
    }
    ControlFlow::Continue(())
}

/// Room for a step's eight lanes after seven that wait.
type Row<T> = [[T; 8]; 2];

/// Pairs that wait for the full test, all in the frame of one side. Lanes past `len` hold other pairs, or zeros.
#[repr(align(64))]
pub(super) struct Pending<L: Lanes> {
    /// The triangles that were lanes, as stored.
    own: [[Row<f32>; 3]; 3],
    /// The triangles that were probes, as moved.
    probes: [[Row<L::Scalar>; 3]; 3],
    ids: [Row<u32>; 2],
    len: usize,
}

/// Writes the `lanes` of `values` from `at` on, and up to eight places in all.
#[inline(always)]
fn append<S: Simd>(simd: S, row: &mut Row<u32>, at: usize, values: &[u32; 8], lanes: u32) {
    let places = &mut row.as_flattened_mut()[at..at + 8];
    // With 128-bit vectors there is no quick way to pack lanes.
    if const { size_of::<S::f32s>() < 32 } {
        places.iter_mut().zip(each_lane(lanes)).for_each(|(place, lane)| *place = values[lane]);
    } else {
        u32x8::load_array_ref(simd, values).compress(mask32x8::from_bitmask(simd, lanes.into())).store_slice(places);
    }
}

impl<L: Lanes> Pending<L> {
    #[inline(always)]
    fn new() -> Self {
        let probes = [[[[L::round(0.0); 8]; 2]; 3]; 3];
        Self { own: [[[[0.0; 8]; 2]; 3]; 3], probes, ids: [[[0; 8]; 2]; 2], len: 0 }
    }

    /// Fewer than eight must be pending.
    #[inline(always)]
    fn add(&mut self, ready: &Ready<L>, lanes: u32) {
        shared!(ready.stage.frame.simd, {
            let (simd, leaf, at) = (ready.stage.frame.simd, ready.leaf(), self.len % 8);
            for corner in 0..3 {
                for axis in 0..3 {
                    let (row, values) = (&mut self.own[corner][axis], &leaf.corners[corner][axis]);
                    append(simd, bytemuck::cast_mut(row), at, bytemuck::cast_ref(values), lanes);
                    self.probes[corner][axis].as_flattened_mut()[at..at + 8].fill(ready.moved.0[corner][axis]);
                }
            }
            append(simd, &mut self.ids[0], at, &leaf.ids, lanes);
            self.ids[1].as_flattened_mut()[at..at + 8].fill(ready.tag);
            self.len += lanes.count_ones() as usize;
        })
    }

    /// Runs the full test on up to eight. It is a function of its own, so that the large kernel is compiled once.
    #[inline(never)]
    fn full_test(&mut self, Stage { side, frame, .. }: &Stage<L>, query: &mut impl PairQuery) -> ControlFlow<()> {
        part!(frame.simd, {
            let (simd, count) = (frame.simd, self.len.min(8));
            let test = Test { frame, side: *side, used: (1 << count) - 1 };
            let (own, probes) = (frame.placed(widened(simd, &self.own)), loaded(simd, &self.probes));
            query.full_test(&test, &own, &probes, [&self.ids[0][0], &self.ids[1][0]])?;
            self.len -= count;
            if self.len > 0 {
                self.own.as_flattened_mut().iter_mut().for_each(|row| row[0] = row[1]);
                self.probes.as_flattened_mut().iter_mut().for_each(|row| row[0] = row[1]);
                self.ids.iter_mut().for_each(|row| row[0] = row[1]);
            }
            ControlFlow::Continue(())
        })
    }
}

#[inline(always)]
fn widened<L: Lanes>(simd: L::Simd, [p, q, r]: &[[Row<f32>; 3]; 3]) -> Corners<L> {
    [widened_corner(simd, p), widened_corner(simd, q), widened_corner(simd, r)]
}

#[inline(always)]
fn widened_corner<L: Lanes>(simd: L::Simd, [x, y, z]: &[Row<f32>; 3]) -> V3<L> {
    V3([L::widen(f32x8::load(simd, &x[0])), L::widen(f32x8::load(simd, &y[0])), L::widen(f32x8::load(simd, &z[0]))])
}

#[inline(always)]
fn loaded<L: Lanes>(simd: L::Simd, [p, q, r]: &[[Row<L::Scalar>; 3]; 3]) -> Corners<L> {
    [loaded_corner(simd, p), loaded_corner(simd, q), loaded_corner(simd, r)]
}

#[inline(always)]
fn loaded_corner<L: Lanes>(simd: L::Simd, [x, y, z]: &[Row<L::Scalar>; 3]) -> V3<L> {
    V3([L::load(simd, &x[0]), L::load(simd, &y[0]), L::load(simd, &z[0])])
}
