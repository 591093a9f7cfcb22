//! The covariance of a run of triangles, in `f32`: enough to choose splits and starting axes.

use glam::{Mat4, Vec3, Vec3A, Vec3Swizzles, Vec4, Vec4Swizzles};

/// A triangle, as the splitter moves it about.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub centroid: Vec3,
    pub id: u32,
}

impl Item {
    /// From an origin that ends in 0 to the centroid.
    #[inline(always)]
    pub fn offset(&self, origin: Vec4) -> Vec4 {
        self.centroid.extend(0.0) - origin
    }
}

/// A longer run is judged by an even sample.
pub(crate) const MOST_SAMPLES: usize = 2047;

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
pub(crate) struct Sums {
    first: Vec4,
    /// The second moments xx, yy and zz, and the count.
    diagonal: Vec4,
    /// xy, yz and zx, and the mass.
    skew: Vec4,
}

impl Sums {
    /// Of a triangle whose centroid is at `offset`, which ends in 0.
    #[inline(always)]
    pub fn of(inertia: &Inertia, offset: Vec4) -> Self {
        let first = offset * inertia.skew.w;
        Self { first, diagonal: first * offset + inertia.diagonal, skew: first * offset.yzxw() + inertia.skew }
    }

    #[inline(always)]
    pub fn count(&self) -> f32 {
        self.diagonal.w
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { first: self.first + other.first, diagonal: self.diagonal + other.diagonal, skew: self.skew + other.skew }
    }
}

/// Four sums, one a lane.
#[derive(Clone, Copy)]
pub(crate) struct FourSums([Mat4; 3]);

impl FourSums {
    pub const ZERO: Self = Self([Mat4::ZERO; 3]);

    #[inline(always)]
    pub fn add(&mut self, [a, b, c, d]: &[Sums; 4]) {
        self.0[0] += Mat4::from_cols(a.first, b.first, c.first, d.first).transpose();
        self.0[1] += Mat4::from_cols(a.diagonal, b.diagonal, c.diagonal, d.diagonal).transpose();
        self.0[2] += Mat4::from_cols(a.skew, b.skew, c.skew, d.skew).transpose();
    }

    #[inline(always)]
    pub fn counts(&self) -> Vec4 {
        self.0[1].w_axis
    }

    /// About proportional to how often a box around each set is met: its broad face, and some of its length and
    /// thickness. No eigenvalues are needed, since the sums of their products are invariants of the matrix.
    #[inline(always)]
    pub fn sizes(&self) -> Vec4 {
        let [first, diagonal, skew] = &self.0;
        let scale = (skew.w_axis + 1e-30).recip();
        let (x, y, z) = (first.x_axis * scale, first.y_axis * scale, first.z_axis * scale);
        let covariance = |sum: Vec4, u: Vec4, v: Vec4| sum * scale - u * v;
        let (xx, xy) = (covariance(diagonal.x_axis, x, x), covariance(skew.x_axis, x, y));
        let (yy, yz) = (covariance(diagonal.y_axis, y, y), covariance(skew.y_axis, y, z));
        let (zz, zx) = (covariance(diagonal.z_axis, z, z), covariance(skew.z_axis, z, x));
        let (minor, trace) = (yy * zz - yz * yz, (xx + yy + zz).max(Vec4::splat(1e-20)));
        let pairs = minor + xx * (yy + zz) - xy * xy - zx * zx;
        let determinant = xx * minor + xy * (2.0 * yz * zx - xy * zz) - zx * zx * yy;
        pairs.max(Vec4::ZERO).sqrt() + 0.2 * trace + 4.0 * (determinant.max(Vec4::ZERO) / trace).sqrt()
    }
}

/// How many items stand for a run, and how far apart they are. An odd stride does not fall in step with a grid.
#[inline(always)]
pub(crate) fn sampling(len: usize) -> (usize, usize) {
    if len <= MOST_SAMPLES {
        return (len, 1);
    }
    let stride = (len / MOST_SAMPLES.div_ceil(2)) | 1;
    (len / stride, stride)
}

/// Every item of a short run, and an even sample of a long one.
#[inline(always)]
pub(crate) fn sample(items: &[Item]) -> impl Iterator<Item = &Item> {
    let (count, stride) = sampling(items.len());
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
        let scale = 1.0 / (sums.skew.w + 1e-30);
        let mean = Vec3A::from_vec4(sums.first) * scale;
        let diagonal = Vec3A::from_vec4(sums.diagonal) * scale - mean * mean;
        Self { mean: origin + mean, diagonal, skew: Vec3A::from_vec4(sums.skew) * scale - mean * mean.yzx() }
    }
}
