//! Steps that wait until all with much smaller lower bounds are done. By then the limit has often fallen below them.
//! This gains most of what a priority queue would, and keeps the batches.

use super::batch::Opened;
use super::stacks::{Columns, Stacks};
use super::step::{BOX_NODE, Steps, TRIANGLE_NODE};
use crate::traversal::dispatch::shared;
use fearless_simd::{Select, Simd, SimdBase, f32x8, mask32x8, u32x8};
use obbtree_sat::kernel::Real;

const CAPACITY: usize = 512;
/// The first descent, which finds a first limit, follows the least sum of a lower bound and this fraction of the
/// distance between centres.
const CENTER_WEIGHT: f32 = 0.25;
/// To fill the batches, the horizon lies beyond the least lower bound by these fractions: of its distance to the limit,
/// and of itself.
const SHARE_OF_SPAN: f32 = 0.1;
const SHARE_OF_LEAST: f32 = 0.3;

pub(super) struct Deferred {
    columns: Columns<{ CAPACITY + 8 }, { CAPACITY + 8 }>,
    len: usize,
    /// Steps with lower bounds up to this are not deferred. There is none during the first descent.
    horizon: Option<f32>,
}

impl Deferred {
    pub const EMPTY: Self = Self { columns: Columns::EMPTY, len: 0, horizon: None };

    /// Takes those of `lanes` that can wait, if there is room, and gives the others.
    #[inline(always)]
    pub fn defer<S: Simd>(&mut self, Opened { steps, priorities, .. }: &Opened<S>, lanes: mask32x8<S>) -> mask32x8<S> {
        let due = match self.horizon {
            _ if self.len > CAPACITY - 8 => lanes,
            Some(horizon) => steps.within(horizon) & lanes,
            None => best_lanes(steps.lower_bounds + Real::sqrt(*priorities) * CENTER_WEIGHT, lanes),
        };
        self.columns.append(&mut self.len, steps, lanes & !due);
        due
    }

    /// Raises the horizon, and moves the steps below it to the stacks, if any are within the limit.
    #[inline(always)]
    pub fn release<S: Simd, const K: usize, const SPILL: usize>(
        &mut self,
        simd: S,
        [limit, lookahead]: [f32; 2],
        stacks: &mut Stacks<'_, K, SPILL>,
    ) -> bool {
        shared!(simd, {
            let len = std::mem::take(&mut self.len);
            self.columns.lower_bounds[len..len + 8].fill(f32::INFINITY);
            let mut least = f32x8::splat(simd, f32::INFINITY);
            for at in (0..len).step_by(8) {
                least = SimdBase::min(least, f32x8::from_slice(simd, &self.columns.lower_bounds[at..at + 8]));
            }
            let least = least.reduce_min();
            if least > limit {
                return false;
            }
            let horizon = if least < 0.0 {
                0.0
            } else {
                least + SHARE_OF_SPAN * (limit - least) + (SHARE_OF_LEAST * least).min(lookahead)
            }
            .min(limit);
            self.horizon = Some(horizon);
            for at in (0..len).step_by(8) {
                let Columns { children, probes, lower_bounds } = &self.columns;
                let (children, probes) =
                    (u32x8::from_slice(simd, &children[at..at + 8]), u32x8::from_slice(simd, &probes[at..at + 8]));
                let steps =
                    Steps { children, probes, lower_bounds: f32x8::from_slice(simd, &lower_bounds[at..at + 8]) };
                let due = steps.within(horizon);
                let triangles = steps.have_triangle_probes();
                stacks.make_room(BOX_NODE).push(&steps, due & !triangles);
                stacks.make_room(TRIANGLE_NODE).push(&steps, due & triangles);
                self.columns.append(&mut self.len, &steps, steps.within(limit) & !due);
            }
            true
        })
    }
}

/// Those of `lanes` whose `order` is least.
#[inline(always)]
fn best_lanes<S: Simd>(order: f32x8<S>, lanes: mask32x8<S>) -> mask32x8<S> {
    let order = lanes.select(order, f32x8::splat(order.simd, f32::INFINITY));
    order.simd_le(order.reduce_min()) & lanes
}
