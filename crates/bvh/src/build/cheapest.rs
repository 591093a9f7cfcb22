//! Finds the cutting plane that leaves the smallest boxes, trying four directions at once.

use super::spread::{FourSums, Item, Spread, Sums, sample};
use glam::{Mat4, Vec3A, Vec4};

/// Triangles, sorted along each of the four directions into bins.
struct Bins<const N: usize> {
    sums: [[Sums; 4]; N],
    /// The least height in each bin.
    floors: [Vec4; N],
}

/// The normal and height of the best plane. Triangles whose centroids lie below it go to the first child.
pub(crate) fn cheapest_plane(items: &[Item], spread: &Spread, leaf_size: usize) -> (Vec3A, f32) {
    let ([x, y, z], [along_x, along_y, along_z]) = (spread.axes, spread.deviations.to_array());
    let normals = [x, y, z, x + y];
    let deviations = Vec4::new(along_x, along_y, along_z, (along_x * along_x + along_y * along_y).sqrt());
    let rows = Mat4::from_cols(x.extend(0.0), y.extend(0.0), z.extend(0.0), normals[3].extend(0.0)).transpose();
    let heights = |point: Vec3A| rows.x_axis * point.x + rows.y_axis * point.y + rows.z_axis * point.z;
    let (lane, height) = match items.len() {
        count @ ..=16 => {
            // Where two leaves can hold them all, only the cuts that leave two are tried.
            let least = if count <= 2 * leaf_size { count - leaf_size } else { 1 };
            Bins::<16>::by_rank(items, spread.mean, heights).cheapest_cut(least, count - least, count > 2 * leaf_size)
        }
        17..=64 => Bins::<8>::by_height(items, spread.mean, deviations, heights).cheapest_cut(1, 7, true),
        _ => Bins::<16>::by_height(items, spread.mean, deviations, heights).cheapest_cut(1, 15, true),
    };
    (normals[lane], height)
}

/// Rounds numbers from 0 to 255: adding 2^23 leaves the nearest integer in the low bits.
#[inline(always)]
fn small_integers(numbers: Vec4) -> [usize; 4] {
    (numbers + (1 << 23) as f32).to_array().map(|number| number.to_bits() as usize & 255)
}

impl<const N: usize> Bins<N> {
    #[inline(always)]
    fn add(&mut self, sums: Sums, bins: [usize; 4]) {
        for (lane, bin) in bins.into_iter().enumerate() {
            self.sums[bin % N][lane] = self.sums[bin % N][lane].plus(sums);
        }
    }

    /// Each triangle gets the bin of its rank, so that any cut can be tried.
    #[inline(always)]
    fn by_rank(items: &[Item], mean: Vec3A, heights: impl Fn(Vec3A) -> Vec4) -> Self {
        let (mut bins, mut own) = (Self { sums: [[Sums::default(); 4]; N], floors: [Vec4::ZERO; N] }, [Vec4::MAX; N]);
        own.iter_mut().zip(items).for_each(|(own, item)| *own = heights(item.centroid()));
        for (item, &height) in items.iter().zip(&own) {
            let is_below = |other: Vec4| Vec4::select(other.cmplt(height), Vec4::ONE, Vec4::ZERO);
            let rank = own
                .chunks_exact(4)
                .map(|four| (is_below(four[0]) + is_below(four[1])) + (is_below(four[2]) + is_below(four[3])));
            let ranks = small_integers(rank.sum());
            (0..4).for_each(|lane| bins.floors[ranks[lane] % N][lane] = height[lane]);
            bins.add(Sums::of(item, mean), ranks);
        }
        bins
    }

    /// Equal bins, out to 1.4 standard deviations on each side.
    #[inline(always)]
    fn by_height(items: &[Item], mean: Vec3A, deviations: Vec4, heights: impl Fn(Vec3A) -> Vec4) -> Self {
        let width = deviations * (2.8 / N as f32) + 1e-20;
        let (base, scale) = (heights(mean) - width * (N / 2) as f32, width.recip());
        let mut bins =
            Self { sums: [[Sums::default(); 4]; N], floors: std::array::from_fn(|bin| base + width * bin as f32) };
        sample(items, |item| {
            let place = (heights(item.centroid()) - base) * scale - 0.5;
            bins.add(Sums::of(item, mean), small_integers(place.clamp(Vec4::ZERO, Vec4::splat((N - 1) as f32))));
        });
        bins
    }

    /// The lane and the floor, from bin `first` to `last`, at which the two sides cost least. A side costs its size,
    /// and if `by_count` times the root of its count: a surface that meets it passes through that many triangles.
    #[inline(always)]
    fn cheapest_cut(&self, first: usize, last: usize, by_count: bool) -> (usize, f32) {
        let total = self.sums.iter().fold(Sums::default(), |total, bin| total.plus(bin[0]));
        let (total, mut sums) = (FourSums::new(&[total; 4]), [Sums::default(); 4]);
        let (mut least, mut best) = (Vec4::MAX, Vec4::MIN);
        for cut in 1..=last {
            sums.iter_mut().zip(&self.sums[cut - 1]).for_each(|(sum, bin)| *sum = sum.plus(*bin));
            if cut < first {
                continue;
            }
            let below = FourSums::new(&sums);
            let cost = |side: &FourSums| if by_count { side.sizes() * side.counts().sqrt() } else { side.sizes() };
            let (cost, next) = (cost(&below) + cost(&total.minus(&below)), self.sums[cut].each_ref().map(Sums::count));
            let is_better = cost.cmplt(least) & below.counts().min(next.into()).cmpgt(Vec4::ZERO);
            (least, best) = (Vec4::select(is_better, cost, least), Vec4::select(is_better, self.floors[cut], best));
        }
        let lane = least.min_position();
        (lane, best[lane])
    }
}
