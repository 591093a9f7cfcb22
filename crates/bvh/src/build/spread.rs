//! The covariance of a run of triangles, in `f32`: enough to choose splits and starting axes.

use glam::{DMat3, Vec3, Vec3A, Vec3Swizzles, Vec4};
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
    pub fn new(id: u32, corners: [Vec3; 3]) -> Self {
        let [a, b, c] = corners.map(Vec3A::from);
        let centroid = (a + b + c) * (1.0 / 3.0);
        let (a, b, c) = (a - centroid, b - centroid, c - centroid);
        let (diagonal, skew) = (a * a + b * b + c * c, a * a.yzx() + b * b.yzx() + c * c.yzx());
        // A sliver has next to no area, and still needs room in its box.
        let weight = ((b - a).cross(c - a).length() + crate::knob(0, 0.1) * diagonal.element_sum() + 1e-15).powf(crate::knob(1, 1.0));
        let scale = weight * crate::knob(2, 1.0) / 12.0;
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
    diagonal: Vec3A,
    skew: Vec3A,
}

impl Sums {
    #[inline(always)]
    pub fn of(item: &Item, origin: Vec3A) -> Self {
        let (offset, weight) = (item.centroid() - origin, item.centroid.w);
        let first = offset * weight;
        let skew = first * offset.yzx() + Vec3A::from(item.skew);
        Self { first: first.extend(weight), diagonal: first * offset + item.diagonal, skew }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { first: self.first + other.first, diagonal: self.diagonal + other.diagonal, skew: self.skew + other.skew }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { first: self.first - other.first, diagonal: self.diagonal - other.diagonal, skew: self.skew - other.skew }
    }

    #[inline(always)]
    pub fn spread(self, origin: Vec3A) -> Spread {
        let scale = 1.0 / self.first.w.max(1e-30);
        let mean = Vec3A::from_vec4(self.first) * scale;
        let (diagonal, skew) = (self.diagonal * scale - mean * mean, self.skew * scale - mean * mean.yzx());
        Spread { mean: origin + mean, diagonal, skew }
    }
}

/// A mean and a covariance.
#[derive(Clone, Copy)]
pub(crate) struct Spread {
    pub mean: Vec3A,
    diagonal: Vec3A,
    skew: Vec3A,
}

/// Every item of a short run, and an even sample of a long one.
pub(crate) fn sample(items: &[Item]) -> impl Iterator<Item = &Item> {
    items.iter().step_by(items.len() / 4096 + 1)
}

impl Spread {
    pub fn of(items: &[Item]) -> Self {
        let origin = items[0].centroid();
        sample(items).fold(Sums::default(), |sums, item| sums.plus(Sums::of(item, origin))).spread(origin)
    }

    /// The principal axes and their standard deviations, largest first.
    pub fn axes(&self) -> ([Vec3A; 3], Vec3A) {
        let ([xx, yy, zz], [xy, yz, zx]) = (self.diagonal.as_dvec3().to_array(), self.skew.as_dvec3().to_array());
        let eigen = Eigen::of_symmetric(DMat3::from_cols_array(&[xx, xy, zx, xy, yy, yz, zx, yz, zz]));
        (eigen.vectors.map(|axis| axis.as_vec3().into()), Vec3A::from(eigen.values.map(|v| v.max(0.0).sqrt() as f32)))
    }

    /// About proportional to how often a box around the set is met. No eigenvalues are needed: the sums of their
    /// products are invariants of the matrix.
    #[inline(always)]
    pub fn size(&self) -> f32 {
        let (d, s) = (self.diagonal, self.skew);
        let pairs = (d * d.yzx() - s * s).element_sum().max(0.0);
        let det = (d.element_product() + 2.0 * s.element_product() - (d.zxy() * s * s).element_sum()).max(0.0);
        let trace = d.element_sum().max(1e-20);
        pairs.sqrt() + crate::knob(3, 0.2) * trace + crate::knob(4, 4.0) * (det / trace).sqrt()
    }
}
