//! Sort keys that carry their own position, so that one `min` over the lanes finds the least and says where it is.

use fearless_simd::{Bytes, Select, Simd, SimdBase, f32x8, i32x8, mask32x8};

/// Eight numbers as integers of the same order, each with a position in place of its low `BITS` bits.
#[derive(Clone, Copy)]
pub(crate) struct Ranks<S: Simd, const BITS: u32>(pub i32x8<S>);

/// The rank of a lane that is unused or already taken. It sorts last.
pub(crate) const NO_RANK: i32 = i32::MAX;

impl<S: Simd, const BITS: u32> Ranks<S, BITS> {
    /// The lane takes three bits, and the position must leave the exponent and some of the mantissa alone.
    const POSITION: i32 = {
        assert!(3 <= BITS && BITS + 8 < f32::MANTISSA_DIGITS);
        (1 << BITS) - 1
    };

    #[inline(always)]
    pub fn none(simd: S) -> Self {
        Self(i32x8::splat(simd, NO_RANK))
    }

    /// The positions count up from `first`. Lanes outside `lanes` get no rank.
    #[inline(always)]
    pub fn new(numbers: f32x8<S>, first: usize, lanes: mask32x8<S>) -> Self {
        debug_assert!(first + 7 <= Self::POSITION as usize);
        let (simd, bits) = (numbers.simd, numbers.bitcast::<i32x8<S>>());
        let positions = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + first as i32;
        // The bits of negative numbers sort backward, until all but the sign are flipped.
        let ranks = (bits & !Self::POSITION | positions) ^ (bits >> 31 & (i32::MAX & !Self::POSITION));
        Self(lanes.select(ranks, Self::none(simd).0))
    }

    /// The highest rank of any number up to `limit`.
    #[inline(always)]
    pub fn highest(limit: f32) -> i32 {
        let bits = (limit + 0.0).to_bits().cast_signed();
        (bits ^ (bits >> 31 & i32::MAX)) | Self::POSITION
    }

    #[inline(always)]
    pub fn position(rank: i32) -> usize {
        (rank & Self::POSITION) as usize
    }

    #[inline(always)]
    pub fn least(self) -> i32 {
        self.0.reduce_min()
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    pub fn without(self, rank: i32) -> Self {
        Self(self.0.simd_eq(rank).select(Self::none(self.0.simd).0, self.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fearless_simd::{Level, SimdMask, dispatch};

    fn positions_in_order<S: Simd>(simd: S, numbers: [f32; 8], lanes: u64, limit: f32) -> Vec<usize> {
        let mut ranks = Ranks::<S, 5>::new(f32x8::load_array(simd, numbers), 16, mask32x8::from_bitmask(simd, lanes));
        let mut order = Vec::new();
        while ranks.least() <= Ranks::<S, 5>::highest(limit) {
            order.push(Ranks::<S, 5>::position(ranks.least()));
            ranks = ranks.without(ranks.least());
        }
        order
    }

    #[test]
    fn ranks_come_in_the_order_of_their_numbers_up_to_a_limit() {
        let numbers = [2.0, -1.0, 0.0, -3.5, 1e-20, 2.0, -9.0, 2.1];
        let order = dispatch!(Level::new(), simd => positions_in_order(simd, numbers, 0b1011_1111, 2.0));
        assert_eq!(order, [19, 17, 18, 20, 16, 21]);
    }
}
