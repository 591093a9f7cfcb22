//! The unit of work of the pair traversal.
//!
//! A step tests the eight lanes of a node or leaf of one tree against one *probe*: a box or a triangle of the other.

use crate::traversal::space::side::Side;
use fearless_simd::{Simd, SimdBase, f32x8, mask32x8, u32x8};
use obbtree_bvh::node::Child;

/// The four kinds of step, by the probe and by what it is tested against. Each is the index of its stack.
pub(super) const BOX_NODE: usize = 0;
pub(super) const BOX_LEAF: usize = 1;
pub(super) const TRIANGLE_NODE: usize = 2;
pub(super) const TRIANGLE_LEAF: usize = 3;
/// A [`BOX_NODE`] step whose probe is a parallelepiped.
pub(super) const STRETCHED_NODE: usize = 4;
/// The most steps that are run together.
pub(super) const MAX_BATCH: usize = 16;

/// Where a probe is stored: `8 * index + lane` of its node or leaf, under two flags.
#[derive(Clone, Copy)]
pub(super) struct Probe(pub u32);

const _: () = assert!(8 << Child::INDEX_BITS <= Probe::TRIANGLE && Probe::TRIANGLE << 1 == Probe::OF_A);

impl Probe {
    /// Set if it belongs to A, so that the lanes are B's.
    const OF_A: u32 = 1 << 31;
    pub const TRIANGLE: u32 = 1 << 30;

    /// The root box of the other tree than that of the `lanes`.
    #[inline(always)]
    pub fn root(lanes: Side) -> Self {
        Self(lanes as u32 * Self::OF_A)
    }

    /// The side of the lanes that it is tested against, and its own index and lane.
    #[inline(always)]
    pub fn unpack(self) -> (Side, usize, usize) {
        let place = (self.0 & (Self::TRIANGLE - 1)) as usize;
        (Side::b_if(self.0 & Self::OF_A != 0), place / 8, place % 8)
    }

    /// Each lane of the `child` that this probe was tested against, as a probe of the other side.
    #[inline(always)]
    pub fn of_lanes<S: Simd>(self, simd: S, child: Child) -> u32x8<S> {
        u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (child.0 << 3 | !self.0 & Self::OF_A)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The node or leaf whose lanes are tested.
    pub child: Child,
    pub probe: Probe,
    pub lower_bound: f32,
}

const _: () = assert!(BOX_LEAF == BOX_NODE + 1 && TRIANGLE_NODE == BOX_NODE + 2 && TRIANGLE_LEAF == 3);

impl Step {
    #[inline(always)]
    pub fn kind(self) -> usize {
        usize::from(self.child.is_leaf()) + 2 * usize::from(self.probe.0 & Probe::TRIANGLE != 0)
    }
}

/// Eight steps, with the bits of their [`Child`] and [`Probe`] in lanes.
#[derive(Clone, Copy)]
pub(super) struct Steps<S: Simd> {
    pub children: u32x8<S>,
    pub probes: u32x8<S>,
    pub lower_bounds: f32x8<S>,
}

impl<S: Simd> Steps<S> {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Step {
        Step {
            child: Child(self.children[lane]),
            probe: Probe(self.probes[lane]),
            lower_bound: self.lower_bounds[lane],
        }
    }

    #[inline(always)]
    pub fn within(&self, limit: f32) -> mask32x8<S> {
        self.lower_bounds.simd_le(limit)
    }

    #[inline(always)]
    pub fn open_leaves(&self) -> mask32x8<S> {
        self.children.simd_ge(Child::LEAF_BIT)
    }

    #[inline(always)]
    pub fn have_triangle_probes(&self) -> mask32x8<S> {
        (self.probes << 1).simd_ge(Probe::TRIANGLE << 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, dispatch};

    #[test]
    fn the_last_leaf_of_the_largest_tree_survives_packing() {
        let last = (1 << Child::INDEX_BITS) - 1;
        for side in [Side::A, Side::B] {
            let lanes = dispatch!(Level::new(), simd => Probe::root(side).of_lanes(simd, Child::leaf(last)).to_array());
            let probe = Probe(lanes[7] | Probe::TRIANGLE);
            assert_eq!(probe.unpack(), (side.other(), last as usize, 7));
            assert_eq!(Step { child: Child::node(last), probe, lower_bound: 0.0 }.kind(), TRIANGLE_NODE);
        }
    }
}
