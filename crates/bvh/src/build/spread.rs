//! The covariance of a run of triangles, in `f32`: enough to choose splits and starting axes.

use super::lanes::joined;
use fearless_simd::{Simd, SimdBase, f32x8};
use glam::{Mat4, Vec3, Vec3A, Vec3Swizzles, Vec4, Vec4Swizzles};
use obbtree_sat::kernel::Real;

/// A triangle, as the splitter moves it about.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub centroid: Vec3,
    pub id: u32,
}

impl Item {
    /// The centroid's offset from `origin`. The fourth component of both is 0.
    #[inline(always)]
    pub fn offset(&self, origin: Vec4) -> Vec4 {
        self.centroid.extend(0.0) - origin
    }
}

/// A longer run is judged by an even sample.
pub(crate) const MAX_SAMPLES: usize = 2047;

/// The rest of a triangle's moments, which stay in place.
#[derive(Clone, Copy)]
pub(crate) struct Inertia {
    /// The weight times xx, yy and zz of the covariance about the centroid, and then 1.
    diagonal: Vec4,
    /// The weight times xy, yz and zx, and then the weight.
    skew: Vec4,
}

/// The moments of triangle `id`.
#[inline]
pub(crate) fn moments(id: u32, [a, b, c]: [Vec3A; 3]) -> (Item, Inertia) {
    let centroid = (a + b + c) * (1.0 / 3.0);
    let (a, b, c) = (a - centroid, b - centroid, c - centroid);
    let (diagonal, skew) = (a * a + b * b + c * c, a * a.yzx() + b * b.yzx() + c * c.yzx());
    // A sliver has next to no area, and still needs room in its box.
    let (u, v) = (b - a, c - a);
    // Written out, since `cross` fuses on NEON.
    let weight = (u * v.yzx() - u.yzx() * v).yzx().length() + 0.1 * diagonal.element_sum() + 1e-15;
    let scale = weight * (1.0 / 12.0);
    let inertia = Inertia { diagonal: (diagonal * scale).extend(1.0), skew: (skew * scale).extend(weight) };
    (Item { centroid: centroid.into(), id }, inertia)
}

/// Moments about an origin that the caller keeps.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Sums {
    /// The second moments xx, yy and zz, and the count; then xy, yz and zx, and the mass.
    second: [[f32; 4]; 2],
    first: Vec4,
}

impl Sums {
    /// Of a triangle whose centroid is at `offset`, whose fourth component is 0.
    #[inline(always)]
    pub fn of(inertia: &Inertia, offset: Vec4) -> Self {
        let first = offset * inertia.skew.w;
        Self::new(first, first * offset + inertia.diagonal, first * offset.yzxw() + inertia.skew)
    }

    #[inline(always)]
    pub fn count(&self) -> f32 {
        self.diagonal().w
    }

    /// As [`Sums::plus`], with fewer stores.
    #[inline(always)]
    pub fn add(&mut self, simd: impl Simd, other: &Self) {
        let second: &mut [f32; 8] = bytemuck::cast_mut(&mut self.second);
        (f32x8::load_array_ref(simd, second) + joined(simd, other.second[0], other.second[1])).store_slice(second);
        self.first += other.first;
    }

    #[inline(always)]
    fn diagonal(&self) -> Vec4 {
        self.second[0].into()
    }

    #[inline(always)]
    fn skew(&self) -> Vec4 {
        self.second[1].into()
    }

    #[inline(always)]
    fn new(first: Vec4, diagonal: Vec4, skew: Vec4) -> Self {
        Self { second: [diagonal.into(), skew.into()], first }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self::new(self.first + other.first, self.diagonal() + other.diagonal(), self.skew() + other.skew())
    }
}

/// Eight sums, one a lane.
#[derive(Clone, Copy)]
pub(crate) struct EightSums<S: Simd> {
    first: [f32x8<S>; 4],
    diagonal: [f32x8<S>; 4],
    skew: [f32x8<S>; 4],
}

/// Adds a vector to each lane.
#[inline(always)]
fn add_lanes<S: Simd>(totals: &mut [f32x8<S>; 4], [a, b, c, d]: [Vec4; 4], [e, f, g, h]: [Vec4; 4]) {
    let simd = totals[0].simd;
    let low = Mat4::from_cols(a, b, c, d).transpose().to_cols_array_2d();
    let high = Mat4::from_cols(e, f, g, h).transpose().to_cols_array_2d();
    for row in 0..4 {
        totals[row] += joined(simd, low[row], high[row]);
    }
}

impl<S: Simd> EightSums<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zero = [f32x8::splat(simd, 0.0); 4];
        Self { first: zero, diagonal: zero, skew: zero }
    }

    #[inline(always)]
    pub fn add(&mut self, low: &[Sums; 4], high: &[Sums; 4]) {
        add_lanes(&mut self.first, low.map(|sums| sums.first), high.map(|sums| sums.first));
        add_lanes(&mut self.diagonal, low.map(|sums| sums.diagonal()), high.map(|sums| sums.diagonal()));
        add_lanes(&mut self.skew, low.map(|sums| sums.skew()), high.map(|sums| sums.skew()));
    }

    #[inline(always)]
    pub fn counts(&self) -> f32x8<S> {
        self.diagonal[3]
    }

    /// About proportional to how often a box around each set is met: its broad face, and some of its length and
    /// thickness. No eigenvalues are needed, since the sums of their products are invariants of the matrix.
    #[inline(always)]
    pub fn sizes(&self) -> f32x8<S> {
        let Self { first, diagonal, skew } = *self;
        let scale = skew[3].constant(1.0) / (skew[3] + 1e-30);
        let (x, y, z) = (first[0] * scale, first[1] * scale, first[2] * scale);
        let (xx, xy) = (diagonal[0] * scale - x * x, skew[0] * scale - x * y);
        let (yy, yz) = (diagonal[1] * scale - y * y, skew[1] * scale - y * z);
        let (zz, zx) = (diagonal[2] * scale - z * z, skew[2] * scale - z * x);
        let (minor, trace) = (yy * zz - yz * yz, Real::max(xx + yy + zz, scale.constant(1e-20)));
        let pairs = minor + xx * (yy + zz) - xy * xy - zx * zx;
        let determinant = xx * minor + xy * (yz * 2.0 * zx - xy * zz) - zx * zx * yy;
        Real::sqrt(pairs.positive_part()) + trace * 0.2 + Real::sqrt(determinant.positive_part() / trace) * 4.0
    }
}

/// Every item of a short run, and an even sample of a long one. An odd stride does not fall in step with a grid.
#[inline(always)]
pub(crate) fn sample(items: &[Item]) -> impl Iterator<Item = &Item> {
    let (count, stride) = if items.len() <= MAX_SAMPLES {
        (items.len(), 1)
    } else {
        let stride = (items.len() / MAX_SAMPLES.div_ceil(2)) | 1;
        (items.len() / stride, stride)
    };
    (0..count).map(move |index| &items[index * stride])
}

/// The mean and covariance of a run of triangles.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spread {
    pub mean: Vec3A,
    /// xx, yy and zz.
    pub diagonal: Vec3A,
    /// xy, yz and zx.
    pub skew: Vec3A,
}

impl Spread {
    pub fn of(items: &[Item], inertias: &[Inertia]) -> Self {
        let (origin, mut sums) = (items[0].centroid, Sums::default());
        for item in sample(items) {
            sums = sums.plus(Sums::of(&inertias[item.id as usize], item.offset(origin.extend(0.0))));
        }
        Self::from_sums(&sums, origin.into())
    }

    #[inline(always)]
    pub fn from_sums(sums: &Sums, origin: Vec3A) -> Self {
        let scale = 1.0 / (sums.skew().w + 1e-30);
        let mean = Vec3A::from_vec4(sums.first) * scale;
        let diagonal = Vec3A::from_vec4(sums.diagonal()) * scale - mean * mean;
        Self { mean: origin + mean, diagonal, skew: Vec3A::from_vec4(sums.skew()) * scale - mean * mean.yzx() }
    }
}
