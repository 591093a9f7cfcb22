//! Finds the cutting plane that leaves the smallest boxes, trying four directions at once.

use super::spread::{FourSums, Item, Spread, Sums, sample};
use glam::{Mat4, Vec3A, Vec4};

const BINS: usize = 16;

/// The normal and height of the best plane. Triangles whose centroids lie below it go to the first child.
pub(crate) fn cheapest_plane(items: &[Item], spread: &Spread, leaf_size: usize) -> (Vec3A, f32) {
    let ([x, y, z], [along_x, along_y, along_z]) = (spread.axes, spread.deviations.to_array());
    let along_diagonal = (along_x * along_x + along_y * along_y).sqrt();
    let k = crate::knob(2, 0.0) > 0.0;
    let normals = [x, y, if k { x - y } else { z }, x + y];
    let along_z = if k { along_diagonal } else { along_z };
    let rows = Mat4::from_cols(normals[0].extend(0.0), normals[1].extend(0.0), normals[2].extend(0.0), normals[3].extend(0.0)).transpose();
    let heights = |point: Vec3A| rows.x_axis * point.x + rows.y_axis * point.y + rows.z_axis * point.z;

    // `floors` has the least height in each bin.
    let (mut bins, mut floors) = ([[Sums::default(); 4]; BINS], [Vec4::ZERO; BINS]);
    let mut add = |item: &Item, bin: [usize; 4]| {
        let sums = Sums::of(item, spread.mean);
        (0..4).for_each(|lane| bins[bin[lane] % BINS][lane] = bins[bin[lane] % BINS][lane].plus(sums));
    };
    if items.len() <= BINS {
        // Each triangle gets the bin of its rank, so that every cut is tried.
        let mut own = [Vec4::MAX; BINS];
        own.iter_mut().zip(items).for_each(|(own, item)| *own = heights(item.centroid()));
        for (item, &height) in items.iter().zip(&own) {
            let rank: Vec4 = own.iter().map(|other| Vec4::select(other.cmplt(height), Vec4::ONE, Vec4::ZERO)).sum();
            let bin = small_integers(rank);
            (0..4).for_each(|lane| floors[bin[lane] % BINS][lane] = height[lane]);
            add(item, bin);
        }
    } else {
        let width = Vec4::new(along_x, along_y, along_z, along_diagonal) * (3.4 / BINS as f32) + 1e-20;
        let (base, scale) = (heights(spread.mean) - width * (BINS / 2) as f32, width.recip());
        floors = std::array::from_fn(|bin| base + width * bin as f32);
        for item in sample(items) {
            let place = (heights(item.centroid()) - base) * scale - 0.5;
            add(item, small_integers(place.clamp(Vec4::ZERO, Vec4::splat((BINS - 1) as f32))));
        }
    }
    let (lane, height) = cheapest_cut(&bins[..items.len().min(BINS)], &floors, items.len(), leaf_size);
    (normals[lane], height)
}

/// Rounds numbers from 0 to 255: adding 2^23 leaves the nearest integer in the low bits.
#[inline(always)]
fn small_integers(numbers: Vec4) -> [usize; 4] {
    (numbers + (1 << 23) as f32).to_array().map(|number| number.to_bits() as usize & 255)
}

/// The lane and the floor at which the two sides cost least. A side costs its size times the root of its count,
/// since a surface that meets it passes through that many of its leaves.
fn cheapest_cut(bins: &[[Sums; 4]], floors: &[Vec4; BINS], count: usize, leaf_size: usize) -> (usize, f32) {
    let (mut below, mut above) = (FourSums::ZERO, FourSums::ZERO);
    let total = bins.iter().fold(Sums::default(), |total, bin| total.plus(bin[0]));
    above.add(&FourSums::new(&[total; 4]), 1.0);
    // Near the leaves, counts are rounded up to whole ones, which keeps them full.
    let (scale, whole) = (1.0 / leaf_size as f32, if count <= crate::knob(3, 16.0) as usize { (1 << 23) as f32 } else { 0.0 });
    let weight = |counts: Vec4| ((counts * scale + 0.49 + whole) - whole).sqrt();
    let (mut least, mut best) = (Vec4::MAX, Vec4::MIN);
    for (pair, &floor) in bins.windows(2).zip(&floors[1..]) {
        let bin = FourSums::new(&pair[0]);
        below.add(&bin, 1.0);
        above.add(&bin, -1.0);
        let cost = below.sizes() * weight(below.counts()) + above.sizes() * weight(above.counts());
        let next = Vec4::from_array(pair[1].map(|sums| sums.count()));
        let is_better = cost.cmplt(least) & below.counts().min(next).cmpgt(Vec4::ZERO);
        (least, best) = (Vec4::select(is_better, cost, least), Vec4::select(is_better, floor, best));
    }
    let lane = least.min_position();
    (lane, best[lane])
}
