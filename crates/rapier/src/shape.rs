//! A mesh as one of parry's shapes.

use obbtree::glam::{DVec3, Vec3};
use obbtree::moments::MassProperties as Mass;
use obbtree::{Condition, Error, ObbTree, Solid, Winding, Xform};
use rapier3d::parry::bounding_volume::{Aabb, BoundingSphere};
use rapier3d::parry::mass_properties::MassProperties;
use rapier3d::parry::query::{PointProjection, PointQuery, Ray, RayCast, RayIntersection};
use rapier3d::parry::shape::{CompositeShape, FeatureId, Shape, ShapeType, SharedShape, TriMesh, Triangle, TypedShape};
use std::sync::{Arc, OnceLock};

/// A triangle mesh that may be concave and dynamic. It needs the [`Dispatcher`](crate::Dispatcher). The mesh may be
/// open, and wound in any way. Clones share one tree.
///
/// A mesh with an inside has the mass of that volume, and a sheet has its density per unit of area. To rays, points
/// and sensors the inside is solid, unless the mesh faces inward, as a room does.
#[derive(Clone, Debug)]
pub struct MeshShape(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    tree: Arc<ObbTree>,
    solid: Solid<Arc<ObbTree>>,
    is_solid: bool,
    bounds: Aabb,
    /// At unit density; none without area.
    mass: Option<Mass>,
    thickness: f32,
    /// For the pairs and queries that parry answers, built when the first one comes.
    for_parry: OnceLock<Option<TriMesh>>,
}

impl MeshShape {
    /// Builds the mesh's tree. It refuses what [`ObbTree::new`] does.
    pub fn new<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        ObbTree::new(vertices, triangles).map(Self::from_tree)
    }

    /// From a tree that is already built or loaded, or an `Arc` of one.
    pub fn from_tree(tree: impl Into<Arc<ObbTree>>) -> Self {
        let tree: Arc<ObbTree> = tree.into();
        let (vertices, triangles) = (tree.vertices(), tree.triangles());
        let bounds = Aabb::from_points(triangles.as_flattened().iter().map(|&index| vertices[index as usize]));
        let solid = Solid::from_tree(tree.clone());
        let (body, shell) = (solid.mass_properties().ok(), Mass::shell(vertices, triangles).ok());
        // Volume over area is half the thickness of a plate, and a quarter that of a rod.
        let thickness = body
            .zip(shell)
            .map_or(0.1 * tree.bounds().half_extents().length(), |(body, shell)| 2.0 * body.mass / shell.mass);
        let Condition { has_inside, is_closed, winding, .. } = solid.condition();
        let is_solid = has_inside && (winding == Winding::Outward || is_closed && winding != Winding::Inward);
        Self(Arc::new(Shared {
            tree,
            solid,
            is_solid,
            bounds,
            mass: body.or(shell),
            thickness: thickness as f32,
            for_parry: OnceLock::new(),
        }))
    }

    /// The tree, for obbtree's own queries.
    pub fn tree(&self) -> &ObbTree {
        &self.0.tree
    }

    pub(crate) fn shared_tree(&self) -> Arc<ObbTree> {
        self.0.tree.clone()
    }

    pub(crate) fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.tree().triangles()[triangle as usize].map(|vertex| self.tree().vertices()[vertex as usize])
    }

    pub(crate) fn contains(&self, point: DVec3, pose: &Xform) -> bool {
        self.0.is_solid && self.0.solid.contains(point, pose) == Ok(true)
    }

    /// Whether a part of `guest` is inside, given that the surfaces are apart.
    pub(crate) fn holds(&self, own_pose: &Xform, guest: &Self, guest_pose: &Xform) -> bool {
        self.0.is_solid && self.0.solid.holds_part_of(own_pose, &guest.0.solid, guest_pose)
    }
}

impl From<MeshShape> for SharedShape {
    fn from(shape: MeshShape) -> Self {
        Self::new(shape)
    }
}

impl Shape for MeshShape {
    fn compute_local_aabb(&self) -> Aabb {
        self.0.bounds
    }

    fn compute_local_bounding_sphere(&self) -> BoundingSphere {
        self.0.bounds.bounding_sphere()
    }

    fn clone_dyn(&self) -> Box<dyn Shape> {
        Box::new(self.clone())
    }

    fn scale_dyn(&self, scale: Vec3, _subdivisions: u32) -> Option<Box<dyn Shape>> {
        let vertices: Vec<Vec3> = self.tree().vertices().iter().map(|vertex| vertex * scale).collect();
        let outward =
            |&[a, b, c]: &[u32; 3]| if scale.signum().element_product() < 0.0 { [a, c, b] } else { [a, b, c] };
        Some(Box::new(Self::new(&vertices, &self.tree().triangles().iter().map(outward).collect::<Vec<_>>()).ok()?))
    }

    fn mass_properties(&self, density: f32) -> MassProperties {
        let Some(unit) = self.0.mass else { return MassProperties::default() };
        MassProperties::with_inertia_matrix(
            unit.center_of_mass.as_vec3(),
            unit.mass as f32 * density,
            unit.inertia.as_mat3() * density,
        )
    }

    fn shape_type(&self) -> ShapeType {
        ShapeType::Custom
    }

    fn as_typed_shape(&self) -> TypedShape<'_> {
        TypedShape::Custom(self)
    }

    fn ccd_thickness(&self) -> f32 {
        self.0.thickness
    }

    fn ccd_angular_thickness(&self) -> f32 {
        std::f32::consts::FRAC_PI_4
    }

    fn as_composite_shape(&self) -> Option<&(dyn CompositeShape + Sync)> {
        let build = || TriMesh::new(self.tree().vertices().to_vec(), self.tree().triangles().to_vec()).ok();
        self.0.for_parry.get_or_init(build).as_ref()?.as_composite_shape()
    }
}

impl RayCast for MeshShape {
    fn cast_local_ray_and_get_normal(&self, ray: &Ray, max_time: f32, solid: bool) -> Option<RayIntersection> {
        if solid && self.contains(ray.origin.as_dvec3(), &Xform::IDENTITY) {
            return Some(RayIntersection::new(0.0, Vec3::ZERO, FeatureId::Unknown));
        }
        let hit = obbtree::Ray::new(ray.origin, ray.dir)
            .and_then(|ray| ray.up_to(max_time.next_up().into()))
            .ok()?
            .cast(self.tree(), &Xform::IDENTITY)?;
        // parry's normals face the ray, and a triangle's faces are 0 at its front and 1 at its back.
        let is_back = hit.normal.as_vec3().dot(ray.dir) > 0.0;
        let normal = if is_back { -hit.normal } else { hit.normal }.as_vec3();
        let found =
            RayIntersection::new(hit.t as f32, normal, FeatureId::Face(is_back.into())).with_subshape(hit.triangle);
        (found.time_of_impact <= max_time).then_some(found)
    }
}

impl PointQuery for MeshShape {
    fn project_local_point(&self, point: Vec3, solid: bool) -> PointProjection {
        let (projection, _) = self.project_local_point_and_get_feature(point);
        if solid && projection.is_inside { PointProjection { point, ..projection } } else { projection }
    }

    fn project_local_point_and_get_feature(&self, point: Vec3) -> (PointProjection, FeatureId) {
        let Ok(nearest) = obbtree::nearest_point(point, self.tree(), &Xform::IDENTITY) else {
            return (PointProjection::new(false, Vec3::NAN), FeatureId::Unknown);
        };
        let [a, b, c] = self.corners(nearest.triangle_b);
        let is_inside = self.contains(point.as_dvec3(), &Xform::IDENTITY);
        (
            PointProjection { point: nearest.point_b.as_vec3(), is_inside, subshape: nearest.triangle_b },
            Triangle::new(a, b, c).project_local_point_and_get_feature(point).1,
        )
    }
}
