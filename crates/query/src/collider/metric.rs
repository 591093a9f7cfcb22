//! Lengths between two meshes that each have a pose. The traversals measure in the frame of the first.

use crate::distance::improve;
use crate::mesh::{Mesh, Sides};
use crate::solid::Survey;
use crate::{Distance, DistanceOptions, within};
use glam::{DMat3, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::{MAX_COORDINATE, Xform};

/// Two meshes, seen from one whose frame keeps angles.
pub(super) struct Metric<'m> {
    first: &'m Mesh<'m>,
    second: &'m Mesh<'m>,
    /// The first with its stretch in its vertices, if both are stretched.
    baked: Option<Box<ObbTree>>,
    /// The second's pose in the frame of the first.
    xform: Xform,
    pub to_world: Xform,
    pub scale: f64,
    pub is_swapped: bool,
}

impl<'m> Metric<'m> {
    #[inline]
    pub fn new(a: &'m Mesh<'m>, b: &'m Mesh<'m>) -> Self {
        Self::with_drift(a, b, 0.0)
    }

    /// Lengths may be off by this share, which saves a refit for poses that have only drifted.
    #[inline]
    pub fn with_drift(a: &'m Mesh<'m>, b: &'m Mesh<'m>, most_drift: f64) -> Self {
        let keeps_angles = |pose: &Xform| pose.uniform_scale().is_some() || pose.scale_and_drift().1 <= most_drift;
        let is_swapped = !keeps_angles(a.pose) && keeps_angles(b.pose);
        let (first, second) = if is_swapped { (b, a) } else { (a, b) };
        let (baked, to_world) = if keeps_angles(first.pose) { (None, *first.pose) } else { baked(first) };
        let scale = to_world.scale_and_drift().0;
        Self { first, second, baked, xform: to_world.to_frame(second.pose), to_world, scale, is_swapped }
    }

    #[inline]
    fn first_tree(&self) -> &ObbTree {
        self.baked.as_deref().unwrap_or(self.first.tree)
    }

    /// Both in the frame of the first, without their radii.
    pub fn meshes(&self) -> [Mesh<'_>; 2] {
        let sides = match (&self.baked, self.first.sides) {
            (Some(baked), Sides::Solid(_)) => Sides::Solid(Survey::of(baked)),
            (_, sides) => sides,
        };
        let first = Mesh { tree: self.first_tree(), pose: &Xform::IDENTITY, sides, radius: 0.0, ..*self.first };
        [first, Mesh { pose: &self.xform, radius: 0.0, ..*self.second }]
    }

    /// Whether the triangles come within `reach`.
    #[inline]
    pub fn is_within(&self, reach: f64) -> bool {
        within(self.first_tree(), self.second.tree, &self.xform, (reach / self.scale).min(MAX_COORDINATE)) == Ok(true)
    }

    /// The gap between the triangles if it is at most `limit`, and otherwise some larger one.
    pub fn distance(&self, limit: f64) -> Distance {
        let options = DistanceOptions::default().with_limit((limit / self.scale).next_up());
        self.in_world(improve(self.first_tree(), self.second.tree, &self.xform, options, Distance::UNKNOWN))
    }

    pub fn in_world(&self, found: Distance) -> Distance {
        let points = [found.point_a, found.point_b].map(|point| self.to_world.transform_point(point));
        let found = Distance::new(found.distance * self.scale, points, found.triangle_a, found.triangle_b);
        if self.is_swapped { found.swapped() } else { found }
    }

    /// From a direction that leads from the first to the second, the unit one from A to B.
    pub fn normal_in_world(&self, direction: DVec3) -> DVec3 {
        self.to_world.transform_vector(if self.is_swapped { -direction } else { direction }).normalize()
    }
}

/// A copy of the tree with the stretch in its vertices, and the pose that remains. It costs a refit.
#[cold]
pub(super) fn baked(mesh: &Mesh<'_>) -> (Option<Box<ObbTree>>, Xform) {
    // The remaining pose keeps the mirror, so the winding stays outward, and the scale, so no vertex grows.
    let (mut tree, center) = (Box::new(mesh.tree.clone()), mesh.tree.bounds().center());
    let scale = 4.0 * mesh.pose.max_scale() * mesh.pose.matrix().determinant().signum();
    let stretch = mesh.pose.matrix() * (1.0 / scale);
    let vertices: Vec<DVec3> = tree.positions().iter().map(|&vertex| stretch * (vertex - center)).collect();
    tree.refit_f64(&vertices).expect("the vertices are as many, and no larger");
    (Some(tree), Xform::unchecked(DMat3::IDENTITY * scale, mesh.pose.transform_point(center)))
}
