//! One box or triangle of a tree, in A's frame.

use glam::{DMat3, DVec3};
use obbtree_bvh::TreeView;
use obbtree_geom::Xform;

/// Set in a [`Handle`] of a triangle.
const TRIANGLE: u32 = 1 << 31;

/// A lane of a node or of a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Handle(pub u32);

impl Handle {
    pub const ROOT: Self = Self(0);

    /// A lane of what `link` leads to. A link's mark of a packet is this one's of a triangle.
    #[inline(always)]
    pub fn new(link: u32, lane: usize) -> Self {
        Self(link & TRIANGLE | link << 3 | lane as u32)
    }

    #[inline(always)]
    pub fn is_triangle(self) -> bool {
        self.0 & TRIANGLE != 0
    }

    #[inline(always)]
    pub fn place(self) -> (usize, usize) {
        ((self.0 & !TRIANGLE) as usize / 8, self.0 as usize % 8)
    }
}

/// A tree, and the map from its stored coordinates to A's frame.
#[derive(Clone, Copy)]
pub(super) struct Placed<'t> {
    pub tree: TreeView<'t>,
    matrix: DMat3,
    origin: DVec3,
    scale: f64,
}

impl<'t> Placed<'t> {
    pub fn new(tree: TreeView<'t>, xform: &Xform) -> Self {
        let (unit, origin) = (tree.frame.unit, xform.transform_point(tree.frame.center));
        Self { tree, matrix: xform.matrix() * unit, origin, scale: xform.max_scale() * unit }
    }

    #[inline]
    pub fn extent(&self, handle: Handle) -> Extent<'_> {
        let (center, radius) = match self.stored(handle) {
            Stored::Box(center, half) => (center, half.length()),
            Stored::Triangle(corners) => {
                let center = (corners[0] + corners[1] + corners[2]) * (1.0 / 3.0);
                (center, corners.iter().fold(0.0, |most: f64, p| most.max(p.distance_squared(center))).sqrt())
            }
        };
        Extent { center: self.matrix * center + self.origin, radius: radius * self.scale, placed: self, handle }
    }

    #[inline]
    fn stored(&self, handle: Handle) -> Stored {
        let (index, lane) = handle.place();
        let column = |[x, y, z]: &[[f32; 8]; 3]| DVec3::new(x[lane].into(), y[lane].into(), z[lane].into());
        if handle.is_triangle() {
            let [p, q, r] = &self.tree.packets[index].corners;
            return Stored::Triangle([column(p), column(q), column(r)]);
        }
        Stored::Box(column(&self.tree.nodes[index].center), column(&self.tree.nodes[index].half))
    }
}

enum Stored {
    /// The centre and the half-extents.
    Box(DVec3, DVec3),
    Triangle([DVec3; 3]),
}

/// A ball around a box or triangle, and the means to look closer.
#[derive(Clone, Copy)]
pub(crate) struct Extent<'e> {
    pub center: DVec3,
    pub radius: f64,
    placed: &'e Placed<'e>,
    handle: Handle,
}

impl Extent<'_> {
    /// How far it reaches past `point` along a unit direction.
    pub fn reach_past(&self, point: DVec3, direction: DVec3) -> f64 {
        let (own, base) = (self.placed.matrix.transpose() * direction, direction.dot(self.placed.origin - point));
        base + match self.placed.stored(self.handle) {
            Stored::Triangle([p, q, r]) => own.dot(p).max(own.dot(q)).max(own.dot(r)),
            Stored::Box(center, half) => {
                let (index, lane) = self.handle.place();
                let axes = self.placed.tree.nodes[index].lane_box(lane).axes;
                own.dot(center) + DVec3::from_array(axes.map(|axis| own.dot(axis.as_dvec3()).abs())).dot(half)
            }
        }
    }
}
