//! Helpers for masks and lower bounds in eight lanes.

use fearless_simd::{Simd, f32x8};

/// The lanes whose bits are set.
#[inline(always)]
pub fn each_lane(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % 8);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// A NaN fails every comparison with a limit, and so would prune a subtree in silence.
#[inline(always)]
#[track_caller]
pub(crate) fn debug_assert_no_nan<S: Simd>(lower_bounds: f32x8<S>, used: u32) {
    if cfg!(debug_assertions) {
        let nans = used & !obbtree_sat::kernel::Lanes::at_most(lower_bounds, lower_bounds);
        assert!(nans == 0, "a lower bound is NaN");
    }
}
