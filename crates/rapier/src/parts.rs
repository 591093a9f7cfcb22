//! Turns one of parry's shapes into obbtree's, as far as it reaches into a region.

use crate::MeshShape;
use crate::mesh::Scaled;
use obbtree::glam::{DQuat, DVec3, Vec3};
use obbtree::{Collider, Error, Form, Manifold, ObbTree, Posed, Shape};
use rapier3d::parry::bounding_volume::Aabb;
use rapier3d::parry::math::Pose;
use rapier3d::parry::shape::{
    CompositeShape, Cone, Cuboid, Cylinder, HeightFieldFlags, Shape as ParryShape, TriMeshFlags, Triangle, TypedShape,
};
use std::sync::Arc;

/// A convex shape, a mesh, or some triangles of a `TriMesh` or a heightfield.
#[derive(Clone)]
pub(crate) struct Part {
    pub scaled: Scaled<Collider>,
    /// In the whole shape's frame.
    pub pose: Pose,
    subshapes: Subshapes,
    /// Whether parry lets a body pass its triangles from behind.
    is_one_sided: bool,
}

/// What parry calls the subshape that holds a triangle of a part.
#[derive(Clone)]
enum Subshapes {
    /// The part's index in a compound.
    One(u32),
    Triangles,
    Listed(Arc<[u32]>),
}

impl Part {
    fn new(collider: Collider, subshapes: Subshapes) -> Self {
        Self { scaled: Scaled { collider, scale: 1.0 }, pose: Pose::IDENTITY, subshapes, is_one_sided: false }
    }

    /// In its own frame, in which the queries of a pair are asked.
    pub fn posed(&self) -> Result<Posed<&Collider>, Error> {
        self.scaled.at(&Pose::IDENTITY)
    }

    /// What tells it from the other parts of its shape.
    pub fn index(&self) -> u32 {
        if let Subshapes::One(index) = self.subshapes { index } else { 0 }
    }

    pub fn subshape(&self, triangle: u32) -> u32 {
        match &self.subshapes {
            Subshapes::One(index) => *index,
            Subshapes::Triangles => triangle,
            Subshapes::Listed(ids) => ids[triangle as usize],
        }
    }

    /// Whether a manifold counts. One at the back of a one-sided triangle does not.
    pub fn accepts(&self, manifold: &Manifold) -> bool {
        let Some(tree) = self.scaled.collider.tree().filter(|_| self.is_one_sided) else { return true };
        let [a, b, c] = tree.corners(manifold.points()[0].triangle_a);
        (b - a).cross(c - a).dot(manifold.normal()) >= 0.0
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
    use TypedShape::{Compound, HeightField, TriMesh};
    matches!(shape.as_typed_shape(), Compound(_) | HeightField(_) | TriMesh(_))
}

/// The parts of a known shape that stand for it within `region`.
pub(crate) fn parts_in(shape: &dyn ParryShape, region: &Aabb) -> Result<Vec<Part>, Error> {
    if let Some(mesh) = shape.as_shape::<MeshShape>() {
        let Scaled { collider, scale } = mesh.scaled();
        let mut part = Part::new(collider.clone(), Subshapes::Triangles);
        part.scaled.scale = scale;
        return Ok(vec![part]);
    }
    match shape.as_typed_shape() {
        TypedShape::Compound(compound) => {
            let child = |index: u32| {
                let (pose, child) = &compound.shapes()[index as usize];
                Ok(Part { pose: *pose, ..convex_part(&**child, index)? })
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
        _ => Ok(vec![convex_part(shape, 0)?]),
    }
}

fn excerpt(mut triangles: Vec<(u32, Triangle)>, is_one_sided: bool) -> Result<Vec<Part>, Error> {
    if triangles.is_empty() {
        return Ok(Vec::new());
    }
    triangles.sort_unstable_by_key(|&(id, _)| id);
    let vertices: Vec<Vec3> = triangles.iter().flat_map(|(_, triangle)| *triangle.vertices()).collect();
    let indices: Vec<[u32; 3]> = (0..triangles.len() as u32).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect();
    let ids = Subshapes::Listed(triangles.iter().map(|&(id, _)| id).collect());
    Ok(vec![Part { is_one_sided, ..Part::new(Collider::mesh(ObbTree::new(&vertices, &indices)?), ids) }])
}

/// As a fraction of its radius: the least half height of a cylinder or cone, which must have an axis.
const MIN_HALF_HEIGHT: f32 = 1e-6;

/// The ends of the axis, and the radius. A mirror may have made either measure negative.
fn along_y(half_height: f32, radius: f32) -> (Vec3, Vec3, f64) {
    let top =
        Vec3::Y * half_height.abs().max(MIN_HALF_HEIGHT * radius.abs()).max(f32::MIN_POSITIVE).copysign(half_height);
    (-top, top, radius.abs().into())
}

fn convex_part(shape: &dyn ParryShape, index: u32) -> Result<Part, Error> {
    fn rounded(shape: Result<Shape<impl Form>, Error>, radius: f32) -> Result<Collider, Error> {
        Ok(shape?.rounded(radius.abs().into())?.into())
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
    let collider = match shape.as_typed_shape() {
        TypedShape::HalfSpace(half_space) => rounded(Shape::plane(DVec3::ZERO, half_space.normal), 0.0),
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
    Ok(Part::new(collider, Subshapes::One(index)))
}
