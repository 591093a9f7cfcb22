//! Finds the cut that leaves the smallest boxes, trying up to four directions at once.

use super::partition::Rule;
use super::principal::Principal;
use super::spread::{EightSums, Inertia, Item, MAX_SAMPLES, Sums, sample};
use fearless_simd::{Simd, SimdBase, f32x8};
use glam::{Mat4, Vec3, Vec3A, Vec4};
use obbtree_sat::kernel::Real;

const MAX_BINS: usize = 16;
/// Up to this many triangles are sorted by rank, and more by height.
const MAX_RANKS: usize = 16;
/// Up to this many triangles, evaluating the cuts takes most of the time, so there are fewer bins. With more, filling
/// the bins does, so only three directions are tried.
const SHORT: usize = 64;
/// The cost of an unused lane in a leaf, relative to a triangle. A higher one makes fewer leaves, in looser boxes.
const EMPTY_LANE: f32 = 0.4;
/// Adding this to a number from 0 to 255 leaves the nearest integer in the low bits.
const ROUNDER: f32 = (1 << 23) as f32;
/// Added to a bin's number as an `f32`, so that the low bits of the sum are that bin's offset in bytes.
const FIRST_BIN: f32 = (1 << (23 - FRACTION_BITS)) as f32;
const FRACTION_BITS: u32 = size_of::<[Sums; 4]>().ilog2();

/// The best cut of a run.
pub(crate) struct Cut<'b> {
    /// The moments of the two sides, about the run's mean.
    pub sides: [Sums; 2],
    pub rule: Rule<'b>,
}

/// Triangles, sorted along each of the four directions into bins. One set of bins serves many runs.
pub(crate) struct Bins {
    sums: [[Sums; 4]; MAX_BINS],
    /// The cost of the first so many bins along each direction, and then of the last so many.
    costs: [[f32; 8]; MAX_BINS],
    len: usize,
    /// For each triangle its place in each direction. They are found in a loop of their own, since a store to an
    /// address that is still being worked out holds up the loads behind it.
    places: Vec<Vec4>,
    /// An even sample of the triangles, where there are too many to bin them all.
    sampled: Vec<Item>,
}

#[inline(always)]
fn heights(rows: &Mat4, point: Vec3) -> Vec4 {
    (rows.x_axis * point.x + rows.y_axis * point.y) + (rows.z_axis * point.z + rows.w_axis)
}

impl Bins {
    /// For runs of up to `count` triangles.
    pub fn new(count: usize) -> Self {
        let places = vec![Vec4::ZERO; count.min(MAX_SAMPLES)];
        let sampled = Vec::with_capacity(if count > MAX_SAMPLES { MAX_SAMPLES } else { 0 });
        Self { sums: Default::default(), costs: Default::default(), len: 0, places, sampled }
    }

    #[inline(always)]
    pub fn cheapest_cut(
        &mut self,
        simd: impl Simd,
        items: &[Item],
        inertias: &[Inertia],
        mean: Vec3A,
        principal: &Principal,
        leaf_size: usize,
    ) -> Cut<'_> {
        let ([x, y, z], [along_x, along_y, along_z]) = (principal.axes, principal.deviations.to_array());
        let along_diagonal = (along_x * along_x + along_y * along_y).sqrt();
        // A flat set of triangles has no good cut across its thin axis.
        let (third, along_third) = if along_z < 0.6 * along_y { (x - y, along_diagonal) } else { (z, along_z) };
        let normals = [x, y, third, x + y];
        let rows = Mat4::from_cols(x.extend(0.0), y.extend(0.0), third.extend(0.0), (x + y).extend(0.0)).transpose();
        let (mut width, count, mut sampled) = (Vec4::ZERO, items.len(), std::mem::take(&mut self.sampled));
        let items = if count <= MAX_SAMPLES {
            items
        } else {
            sampled.clear();
            sampled.extend(sample(items));
            &sampled
        };
        if count <= MAX_RANKS {
            self.place_by_rank(items, &rows, leaf_size);
        } else {
            let (len, share) = if count <= SHORT { (6, 0.3) } else { (12, 0.2) };
            width = Vec4::new(along_x, along_y, along_third, along_diagonal) * share + 1e-20;
            self.place_by_height(items, &rows, mean, width, len);
        }
        if count <= SHORT {
            self.fill::<4>(simd, items, inertias, mean)
        } else {
            self.fill::<3>(simd, items, inertias, mean)
        }
        self.sampled = sampled;
        let (lane, cut) = self.cheapest_bin(simd, (count > 2 * leaf_size).then_some(leaf_size));
        let total = |bins: &[[Sums; 4]]| bins.iter().fold(Sums::default(), |total, bin| total.plus(bin[lane]));
        let rule = if count <= MAX_SAMPLES {
            Rule::Places { places: &self.places, lane, floor: (FIRST_BIN + cut as f32).to_bits() }
        } else {
            let offset = width[lane] * (cut as f32 - 0.5 * self.len as f32);
            Rule::Plane(normals[lane].into(), normals[lane].dot(mean) + offset)
        };
        Cut { sides: [total(&self.sums[..cut]), total(&self.sums[cut..self.len])], rule }
    }

    /// A bin for each rank near the middle. Where two leaves can hold them all, only cuts that leave two are tried.
    #[inline(always)]
    fn place_by_rank(&mut self, items: &[Item], rows: &Mat4, leaf_size: usize) {
        let count = items.len();
        let least = if count <= 2 * leaf_size { count - leaf_size } else { 1 }.max((count / 2).saturating_sub(2));
        self.len = count - 2 * least + 2;
        let (mut own, last) = ([Vec4::MAX; MAX_RANKS], Vec4::splat((self.len - 1) as f32));
        for (own, item) in own.iter_mut().zip(items) {
            *own = heights(rows, item.centroid);
        }
        for (place, &height) in self.places.iter_mut().zip(&own[..count]) {
            let mut ranks = [Vec4::splat(1.0 - least as f32), Vec4::ZERO, Vec4::ZERO, Vec4::ZERO];
            for (index, other) in own.iter().enumerate() {
                ranks[index % 4] += Vec4::select(other.cmplt(height), Vec4::ONE, Vec4::ZERO);
            }
            *place = ((ranks[0] + ranks[1]) + (ranks[2] + ranks[3])).max(Vec4::ZERO).min(last) + FIRST_BIN;
        }
    }

    /// `len` bins of equal `width` around the mean. The outer two take all that lies beyond.
    #[inline(always)]
    fn place_by_height(&mut self, items: &[Item], rows: &Mat4, mean: Vec3A, width: Vec4, len: usize) {
        self.len = len;
        let (scale, first) = (width.recip(), Vec4::splat(FIRST_BIN));
        let (start, last) = (0.5 * len as f32 - heights(rows, mean.into()) * scale, first + (len - 1) as f32);
        let rows = Mat4::from_cols(rows.x_axis * scale, rows.y_axis * scale, rows.z_axis * scale, start);
        for (place, item) in self.places.iter_mut().zip(items) {
            *place = (heights(&rows, item.centroid) + first).max(first).min(last);
        }
    }

    #[inline(always)]
    fn fill<const LANES: usize>(&mut self, simd: impl Simd, items: &[Item], inertias: &[Inertia], mean: Vec3A) {
        self.sums[..self.len].fill([Sums::default(); 4]);
        let origin = mean.extend(0.0);
        let sums_of = |item: &Item| Sums::of(&inertias[item.id as usize], item.offset(origin));
        let mut sums = sums_of(&items[0]);
        // The next triangle's sums are under way while this one's are added.
        for (next, places) in items[1..].iter().zip(&self.places) {
            add::<LANES>(simd, &mut self.sums, places, std::mem::replace(&mut sums, sums_of(next)));
        }
        add::<LANES>(simd, &mut self.sums, &self.places[items.len() - 1], sums);
    }

    /// The lane, and the first bin of the second side, for which the two sides cost least. A side costs its size,
    /// and with a `leaf_size` times the root of its load: a surface that meets it passes through that many leaves.
    #[inline(always)]
    fn cheapest_bin(&mut self, simd: impl Simd, leaf_size: Option<usize>) -> (usize, usize) {
        let mut sides = EightSums::zero(simd);
        for bins in 1..self.len {
            sides.add(&self.sums[bins - 1], &self.sums[self.len - bins]);
            self.costs[bins] = costs(&sides, leaf_size).to_array();
        }
        let (mut least, mut best) = (Vec4::MAX, Vec4::ZERO);
        for cut in (1..self.len).rev() {
            let cost = Vec4::from_slice(&self.costs[cut][..4]) + Vec4::from_slice(&self.costs[self.len - cut][4..]);
            let is_better = cost.cmplt(least);
            (least, best) =
                (Vec4::select(is_better, cost, least), Vec4::select(is_better, Vec4::splat(cut as f32), best));
        }
        let lane = least.min_position();
        (lane, best[lane] as usize)
    }
}

/// Adds a triangle's sums to its bin in each direction.
#[inline(always)]
fn add<const LANES: usize>(simd: impl Simd, bins: &mut [[Sums; 4]; MAX_BINS], places: &Vec4, sums: Sums) {
    for (lane, place) in places.as_ref()[..LANES].iter().enumerate() {
        bins[(place.to_bits() >> FRACTION_BITS) as usize % MAX_BINS][lane].add(simd, &sums);
    }
}

#[inline(always)]
fn costs<S: Simd>(sides: &EightSums<S>, leaf_size: Option<usize>) -> f32x8<S> {
    let counts = sides.counts();
    let mut costs = sides.sizes();
    if let Some(leaf_size) = leaf_size {
        let per_leaf = 1.0 / leaf_size as f32;
        let full = counts * per_leaf;
        let whole = full + (0.5 - 0.5 * per_leaf) + ROUNDER - ROUNDER;
        costs *= Real::sqrt(full + (whole - full) * EMPTY_LANE);
    }
    counts.constant(0.0).if_less(counts, costs, counts.constant(f32::MAX.into()))
}
