//! Turns one of parry's shapes into obbtree's, as far as it reaches into a region.

use crate::MeshShape;
use crate::geometry::{Geometry, Scaled};
use obbtree::glam::{DQuat, DVec3, Vec3};
use obbtree::{Error, Form, Manifold, ObbTree, Shape, Xform};
use rapier3d::parry::bounding_volume::Aabb;
use rapier3d::parry::math::Pose;
use rapier3d::parry::shape::{
    CompositeShape, Cone, Cuboid, Cylinder, HeightFieldFlags, Shape as ParryShape, TriMeshFlags, Triangle, TypedShape,
};
use std::sync::Arc;

/// A convex shape, a mesh, or some triangles of a `TriMesh` or a heightfield.
#[derive(Clone)]
pub(crate) struct Part {
    pub geometry: Arc<dyn Geometry>,
    /// In the whole shape's frame.
    pub pose: Pose,
    pub kind: Kind,
}

#[derive(Clone)]
pub(crate) enum Kind {
    /// With its index in a compound, and a point of it.
    Convex {
        index: u32,
        inner: DVec3,
    },
    Mesh(MeshShape),
    /// With parry's number for each triangle.
    Excerpt {
        tree: Arc<ObbTree>,
        ids: Arc<[u32]>,
        /// Whether parry lets a body pass its triangles from behind.
        is_one_sided: bool,
    },
}

impl Part {
    fn new(geometry: Arc<dyn Geometry>, kind: Kind) -> Self {
        Self { geometry, pose: Pose::IDENTITY, kind }
    }

    /// What tells it from the other parts of its shape.
    pub fn index(&self) -> u32 {
        if let Kind::Convex { index, .. } = self.kind { index } else { 0 }
    }

    /// What parry calls the subshape that holds this triangle of the part.
    pub fn subshape(&self, triangle: u32) -> u32 {
        match &self.kind {
            Kind::Convex { index, .. } => *index,
            Kind::Mesh(_) => triangle,
            Kind::Excerpt { ids, .. } => ids[triangle as usize],
        }
    }

    /// Whether one lies in the other, given that they do not collide.
    pub fn nests_with(&self, b: &MeshShape, xform: &Xform) -> Result<bool, Error> {
        Ok(match &self.kind {
            Kind::Convex { inner, .. } => b.contains(*inner, xform),
            Kind::Mesh(a) => a.holds(&Xform::IDENTITY, b, xform)? || b.holds(xform, a, &Xform::IDENTITY)?,
            Kind::Excerpt { tree, .. } => {
                tree.vertices().iter().step_by(3).any(|vertex| b.contains(vertex.as_dvec3(), xform))
            }
        })
    }

    /// Whether a manifold counts. One at the back of a one-sided triangle does not.
    pub fn accepts(&self, manifold: &Manifold) -> bool {
        let Kind::Excerpt { tree, is_one_sided: true, .. } = &self.kind else { return true };
        let [a, b, c] =
            tree.triangles()[manifold.points()[0].triangle_a as usize].map(|vertex| tree.vertices()[vertex as usize]);
        (b - a).cross(c - a).as_dvec3().dot(manifold.normal()) >= 0.0
    }
}

/// Whether obbtree answers for this shape against a mesh.
pub(crate) fn is_known(shape: &dyn ParryShape) -> bool {
    match shape.as_typed_shape() {
        TypedShape::Compound(compound) => {
            compound.shapes().iter().all(|(_, child)| is_known(&**child) && child.is_convex())
        }
        TypedShape::TriMesh(mesh) => !mesh.is_deformable(),
        TypedShape::Polyline(_) | TypedShape::Voxels(_) => false,
        TypedShape::Custom(_) => shape.as_shape::<MeshShape>().is_some(),
        _ => true,
    }
}

/// Whether its parts depend on the region.
pub(crate) fn is_regional(shape: &dyn ParryShape) -> bool {
    use TypedShape::{Compound, HalfSpace, HeightField, TriMesh};
    matches!(shape.as_typed_shape(), Compound(_) | HalfSpace(_) | HeightField(_) | TriMesh(_))
}

/// The parts of a known shape that stand for it within `region`.
pub(crate) fn parts_in(shape: &dyn ParryShape, region: &Aabb) -> Result<Vec<Part>, Error> {
    if let Some(mesh) = shape.as_shape::<MeshShape>() {
        return Ok(vec![Part::new(Arc::new(mesh.scaled()), Kind::Mesh(mesh.clone()))]);
    }
    match shape.as_typed_shape() {
        TypedShape::Compound(compound) => {
            let child = |index: u32| {
                let (pose, child) = &compound.shapes()[index as usize];
                Ok(Part { pose: *pose, ..convex_part(&**child, index, &region.transform_by(&pose.inverse()))? })
            };
            compound.bvh().intersect_aabb(region).map(child).collect()
        }
        TypedShape::TriMesh(mesh) => {
            let sides = mesh.flags() & TriMeshFlags::FIX_INTERNAL_EDGES_TWO_SIDED;
            let triangles = mesh.bvh().intersect_aabb(region).map(|id| (id, mesh.triangle(id)));
            excerpt(triangles.collect(), sides == TriMeshFlags::FIX_INTERNAL_EDGES)
        }
        TypedShape::HeightField(field) => {
            let mut triangles = Vec::new();
            field.map_elements_in_local_aabb(region, &mut |id, triangle| triangles.push((id, *triangle)));
            excerpt(triangles, field.flags().contains(HeightFieldFlags::FIX_INTERNAL_EDGES))
        }
        _ => Ok(vec![convex_part(shape, 0, region)?]),
    }
}

fn excerpt(mut triangles: Vec<(u32, Triangle)>, is_one_sided: bool) -> Result<Vec<Part>, Error> {
    if triangles.is_empty() {
        return Ok(Vec::new());
    }
    triangles.sort_unstable_by_key(|&(id, _)| id);
    let vertices: Vec<Vec3> = triangles.iter().flat_map(|(_, triangle)| *triangle.vertices()).collect();
    let indices: Vec<[u32; 3]> = (0..triangles.len() as u32).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect();
    let (tree, ids) = (Arc::new(ObbTree::new(&vertices, &indices)?), triangles.iter().map(|&(id, _)| id).collect());
    Ok(vec![Part::new(Arc::new(Scaled { tree: tree.clone(), scale: 1.0 }), Kind::Excerpt { tree, ids, is_one_sided })])
}

/// As a fraction of its radius: the least half height of a cylinder or cone, which must have an axis.
const MIN_HALF_HEIGHT: f32 = 1e-6;

/// The ends of the axis, and the radius. A mirror may have made either measure negative.
fn along_y(half_height: f32, radius: f32) -> (Vec3, Vec3, f64) {
    let top =
        Vec3::Y * half_height.abs().max(MIN_HALF_HEIGHT * radius.abs()).max(f32::MIN_POSITIVE).copysign(half_height);
    (-top, top, radius.abs().into())
}

/// A box under the plane, whose other faces are out of the region's reach.
fn half_space_part(normal: Vec3, index: u32, region: &Aabb) -> Result<Part, Error> {
    let (normal, center) = (normal.as_dvec3().normalize(), region.center().as_dvec3());
    let half = 2.0 * (f64::from(region.half_extents().length()) + normal.dot(center).abs());
    let inner = center - normal * (normal.dot(center) + half);
    let block = Shape::cuboid(inner, DQuat::from_rotation_arc(DVec3::Z, normal), DVec3::splat(half))?;
    Ok(Part::new(Arc::new(block), Kind::Convex { index, inner }))
}

fn convex_part(shape: &dyn ParryShape, index: u32, region: &Aabb) -> Result<Part, Error> {
    fn rounded<F: Form + Clone + Send + Sync + 'static>(
        shape: Result<Shape<F>, Error>,
        radius: f32,
    ) -> Result<Arc<dyn Geometry>, Error> {
        Ok(Arc::new(shape?.rounded(radius.abs().into())?))
    }
    let cuboid = |cuboid: &Cuboid| Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, cuboid.half_extents.abs());
    let cylinder = |&Cylinder { half_height, radius }: &Cylinder| {
        let (bottom, top, radius) = along_y(half_height, radius);
        Shape::cylinder(bottom, top, radius)
    };
    let cone = |&Cone { half_height, radius }: &Cone| {
        let (base, apex, radius) = along_y(half_height, radius);
        Shape::cone(base, apex, radius)
    };
    let geometry = match shape.as_typed_shape() {
        TypedShape::HalfSpace(half_space) => return half_space_part(half_space.normal, index, region),
        TypedShape::Ball(ball) => rounded(Shape::sphere(DVec3::ZERO, 0.0), ball.radius),
        TypedShape::Capsule(pill) => rounded(Shape::capsule(pill.segment.a, pill.segment.b, 0.0), pill.radius),
        TypedShape::Segment(segment) => rounded(Shape::capsule(segment.a, segment.b, 0.0), 0.0),
        TypedShape::Cuboid(sharp) => rounded(cuboid(sharp), 0.0),
        TypedShape::RoundCuboid(round) => rounded(cuboid(&round.inner_shape), round.border_radius),
        TypedShape::Cylinder(sharp) => rounded(cylinder(sharp), 0.0),
        TypedShape::RoundCylinder(round) => rounded(cylinder(&round.inner_shape), round.border_radius),
        TypedShape::Cone(sharp) => rounded(cone(sharp), 0.0),
        TypedShape::RoundCone(round) => rounded(cone(&round.inner_shape), round.border_radius),
        TypedShape::Triangle(sharp) => rounded(Shape::convex_hull(sharp.vertices()), 0.0),
        TypedShape::RoundTriangle(round) => {
            rounded(Shape::convex_hull(round.inner_shape.vertices()), round.border_radius)
        }
        TypedShape::ConvexPolyhedron(sharp) => rounded(Shape::convex_hull(sharp.points()), 0.0),
        TypedShape::RoundConvexPolyhedron(round) => {
            rounded(Shape::convex_hull(round.inner_shape.points()), round.border_radius)
        }
        _ => Err(Error::Unsupported { why: "obbtree has no shape of this kind" }),
    }?;
    let inner = shape.as_support_map().map_or(Vec3::ZERO, |map| map.local_support_point(Vec3::X));
    Ok(Part::new(geometry, Kind::Convex { index, inner: inner.as_dvec3() }))
}
