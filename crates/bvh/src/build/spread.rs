//! The covariance of a run of triangles, in `f32`: enough to choose splits and starting axes.

use glam::{DMat3, DVec3, Mat4, Vec3, Vec3A, Vec3Swizzles, Vec4};
use obbtree_moments::Eigen;

/// A triangle, as the splitter sees it.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    /// The centroid, and the weight.
    centroid: Vec4,
    /// The weight times xx, yy, zz and then xy, yz, zx of the covariance about the centroid.
    diagonal: Vec3A,
    skew: Vec3,
    pub id: u32,
}

impl Item {
    #[inline]
    pub fn new(id: u32, [a, b, c]: [Vec3; 3]) -> Self {
        let (a, b, c) = (Vec3A::from(a), Vec3A::from(b), Vec3A::from(c));
        let centroid = (a + b + c) * (1.0 / 3.0);
        let (a, b, c) = (a - centroid, b - centroid, c - centroid);
        let (diagonal, skew) = (a * a + b * b + c * c, a * a.yzx() + b * b.yzx() + c * c.yzx());
        // A sliver has next to no area, and still needs room in its box.
        let weight = (b - a).cross(c - a).length() + 0.1 * diagonal.element_sum() + 1e-15;
        let scale = weight * (1.0 / 12.0);
        Self { centroid: centroid.extend(weight), diagonal: diagonal * scale, skew: (skew * scale).into(), id }
    }

    #[inline(always)]
    pub fn centroid(&self) -> Vec3A {
        Vec3A::from_vec4(self.centroid)
    }
}

/// Moments about an origin that the caller keeps.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    /// The first moments, and the mass.
    first: Vec4,
    /// The second moments xx, yy and zz, and the count.
    diagonal: Vec4,
    skew: Vec3A,
}

impl Sums {
    #[inline(always)]
    pub fn of(item: &Item, origin: Vec3A) -> Self {
        let (offset, weight) = (item.centroid() - origin, item.centroid.w);
        let first = offset * weight;
        let skew = first * offset.yzx() + Vec3A::from(item.skew);
        Self { first: first.extend(weight), diagonal: (first * offset + item.diagonal).extend(1.0), skew }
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
    #[inline(always)]
    pub fn new(sums: &[Sums; 4]) -> Self {
        let lanes = |row: fn(&Sums) -> Vec4| {
            Mat4::from_cols(row(&sums[0]), row(&sums[1]), row(&sums[2]), row(&sums[3])).transpose()
        };
        Self([lanes(|s| s.first), lanes(|s| s.diagonal), lanes(|s| s.skew.extend(0.0))])
    }

    #[inline(always)]
    pub fn minus(&self, other: &Self) -> Self {
        Self([self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]])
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
        let scale = first.w_axis.max(Vec4::splat(1e-30)).recip();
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

/// Every item of a short run, and an even sample of a long one.
#[inline(always)]
pub(crate) fn sample(items: &[Item], mut visit: impl FnMut(&Item)) {
    let (mut index, stride) = (0, (items.len() / 2048) | 1);
    while let Some(item) = items.get(index) {
        visit(item);
        index += stride;
    }
}

/// The shape of a run of triangles.
pub(crate) struct Spread {
    pub mean: Vec3A,
    /// The principal axes, longest first.
    pub axes: [Vec3A; 3],
    /// The standard deviation along each.
    pub deviations: Vec3A,
}

impl Spread {
    pub fn of(items: &[Item]) -> Self {
        let (origin, mut sums) = (items[0].centroid(), Sums::default());
        sample(items, |item| sums = sums.plus(Sums::of(item, origin)));
        let scale = 1.0 / sums.first.w;
        let mean = Vec3A::from_vec4(sums.first) * scale;
        let [xx, yy, zz] = (Vec3A::from_vec4(sums.diagonal) * scale - mean * mean).as_dvec3().to_array();
        let [xy, yz, zx] = (sums.skew * scale - mean * mean.yzx()).as_dvec3().to_array();
        let eigen = Eigen::of_symmetric(DMat3::from_cols_array(&[xx, xy, zx, xy, yy, yz, zx, yz, zz]));
        let (deviations, [x, y, z]) = (DVec3::from(eigen.values).as_vec3a().max(Vec3A::ZERO).sqrt(), eigen.vectors);
        Self { mean: origin + mean, axes: [x.as_vec3a(), y.as_vec3a(), z.as_vec3a()], deviations }
    }

    /// As [`FourSums::sizes`].
    pub fn size(&self) -> f32 {
        let squares = self.deviations * self.deviations;
        let trace = squares.element_sum().max(1e-20);
        squares.dot(squares.yzx()).sqrt() + 0.2 * trace + 4.0 * self.deviations.element_product() / trace.sqrt()
    }
}
