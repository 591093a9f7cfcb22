//! A mesh as one of parry's shapes.

use crate::mesh::{Mesh, Scaled};
use obbtree::glam::{DMat3, DVec3, Vec3};
use obbtree::moments::MassProperties as Mass;
use obbtree::{Collider, Error, ObbTree, Posed, Xform};
use rapier3d::parry::bounding_volume::{Aabb, BoundingSphere};
use rapier3d::parry::mass_properties::MassProperties;
use rapier3d::parry::math::Pose;
use rapier3d::parry::query::{PointProjection, PointQuery, Ray, RayCast, RayIntersection};
use rapier3d::parry::shape::{CompositeShape, FeatureId, Shape, ShapeType, SharedShape, TriMesh, Triangle, TypedShape};
use std::sync::{Arc, OnceLock};

/// rapier reuses a pair's contacts until it has moved 5 cm, in which the links of a chain roll into each other. It weighs
/// a turn by the local box, and a shape has no other say in that. So a link's local box is this many times too large.
/// The box that the broad phase uses stays tight.
const LINK_LOOSENESS: f32 = 20.0;

/// A triangle mesh that may be concave and dynamic. It needs the [`Dispatcher`](crate::Dispatcher). The mesh may be
/// open, and wound in any way. Clones and scaled copies share one tree.
///
/// A mesh that encloses some space has the mass of that volume, and a sheet has its density per unit of area. Whether
/// the inside is solid to other bodies, rays and points is decided as by [`Collider::mesh`].
#[derive(Clone, Debug)]
pub struct MeshShape(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    mesh: Arc<Mesh>,
    scale: Vec3,
    /// The scale as a pose.
    scaling: Xform,
    /// The mesh with the scale in its vertices, built when something needs it.
    baked: OnceLock<Arc<Mesh>>,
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
        Self::of(Arc::new(Mesh::new(tree.into())), Vec3::ONE, Xform::IDENTITY)
    }

    fn of(mesh: Arc<Mesh>, scale: Vec3, scaling: Xform) -> Self {
        Self(Arc::new(Shared { mesh, scale, scaling, baked: OnceLock::new(), for_parry: OnceLock::new() }))
    }

    /// The tree, for obbtree's own queries. A scaled copy builds one of its own at the first call.
    pub fn tree(&self) -> &ObbTree {
        &self.baked().tree
    }

    fn baked(&self) -> &Mesh {
        let Shared { mesh, scale, baked, .. } = &*self.0;
        if *scale == Vec3::ONE {
            return mesh;
        }
        // No lock is held while the build is shared among threads.
        baked.get().unwrap_or_else(|| {
            let tree = ObbTree::new(&self.vertices(), &self.triangles()).expect("the scaled bounds were checked");
            let built = Arc::new(Mesh::new(Arc::new(tree)));
            baked.get_or_init(|| built)
        })
    }

    fn bounds(&self) -> Aabb {
        self.0.mesh.bounds.scaled(self.0.scale)
    }

    fn vertices(&self) -> Vec<Vec3> {
        let Shared { mesh, scale, .. } = &*self.0;
        mesh.tree.vertices().iter().map(|vertex| vertex.clamp(mesh.bounds.mins, mesh.bounds.maxs) * scale).collect()
    }

    fn triangles(&self) -> Vec<[u32; 3]> {
        let is_mirrored = self.0.scale.signum().element_product() < 0.0;
        self.0.mesh.tree.triangles().iter().map(|&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }).collect()
    }

    /// For pairs. Those take an even scale as it is, and need a tree of its own for a stretch or a mirror.
    pub(crate) fn scaled(&self) -> Scaled<&Collider> {
        match self.0.scale {
            scale if scale.x > 0.0 && scale == Vec3::splat(scale.x) => {
                Scaled { collider: &self.0.mesh.collider, scale: scale.x.into() }
            }
            _ => Scaled { collider: &self.baked().collider, scale: 1.0 },
        }
    }

    pub(crate) fn corners(&self, triangle: u32) -> [Vec3; 3] {
        let tree = &self.0.mesh.tree;
        tree.triangles()[triangle as usize].map(|vertex| tree.vertices()[vertex as usize] * self.0.scale)
    }

    /// For rays and points, which take any scale that is not extreme as it is.
    fn posed(&self) -> Option<Posed<&Collider>> {
        self.0.mesh.collider.at(&self.0.scaling).or_else(|_| self.baked().collider.at(&Xform::IDENTITY)).ok()
    }

    fn contains(&self, point: Vec3) -> bool {
        self.posed().is_some_and(|posed| posed.contains(point) == Ok(true))
    }
}

impl From<MeshShape> for SharedShape {
    fn from(shape: MeshShape) -> Self {
        Self::new(shape)
    }
}

impl Shape for MeshShape {
    fn compute_local_aabb(&self) -> Aabb {
        match self.0.mesh.measures().is_link {
            true => self.bounds().scaled_wrt_center(Vec3::splat(LINK_LOOSENESS)),
            false => self.bounds(),
        }
    }

    fn compute_aabb(&self, pose: &Pose) -> Aabb {
        self.bounds().transform_by(pose)
    }

    fn compute_local_bounding_sphere(&self) -> BoundingSphere {
        self.bounds().bounding_sphere()
    }

    fn clone_dyn(&self) -> Box<dyn Shape> {
        Box::new(self.clone())
    }

    fn scale_dyn(&self, scale: Vec3, _subdivisions: u32) -> Option<Box<dyn Shape>> {
        let scale = scale * self.0.scale;
        let scaling = Xform::new(DMat3::from_diagonal(scale.as_dvec3()), DVec3::ZERO);
        let Aabb { mins, maxs } = self.0.mesh.bounds.scaled(scale);
        let is_in_range = mins.abs().max(maxs.abs()).as_dvec3().cmplt(DVec3::splat(obbtree::MAX_COORDINATE)).all();
        if let (Ok(scaling), true) = (scaling, is_in_range) {
            return Some(Box::new(Self::of(self.0.mesh.clone(), scale, scaling)));
        }
        // No pose flattens a mesh, but its vertices may lie in a plane.
        let flat = Self::of(self.0.mesh.clone(), scale, Xform::IDENTITY);
        Some(Box::new(Self::new(&flat.vertices(), &flat.triangles()).ok()?))
    }

    fn mass_properties(&self, density: f32) -> MassProperties {
        let unit = match self.0.mesh.measures().body {
            Some(Mass { mass, center_of_mass, inertia, .. }) => {
                // The second moments scale with the axes, and the inertia follows from them.
                let trace = |matrix: DMat3| matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z;
                let (scaling, growth) = (self.0.scaling.matrix(), self.0.scaling.matrix().determinant().abs());
                let second = scaling * (DMat3::IDENTITY * (0.5 * trace(inertia)) - inertia) * scaling * growth;
                Some((mass * growth, scaling * center_of_mass, DMat3::IDENTITY * trace(second) - second))
            }
            None => Mass::shell(&self.vertices(), &self.triangles())
                .ok()
                .map(|shell| (shell.mass, shell.center_of_mass, shell.inertia)),
        };
        let Some((mass, center, inertia)) = unit else { return MassProperties::default() };
        MassProperties::with_inertia_matrix(center.as_vec3(), mass as f32 * density, inertia.as_mat3() * density)
    }

    fn shape_type(&self) -> ShapeType {
        ShapeType::Custom
    }

    fn as_typed_shape(&self) -> TypedShape<'_> {
        TypedShape::Custom(self)
    }

    fn ccd_thickness(&self) -> f32 {
        self.0.mesh.measures().thickness as f32 * self.0.scale.abs().min_element()
    }

    fn ccd_angular_thickness(&self) -> f32 {
        std::f32::consts::FRAC_PI_4
    }

    fn as_composite_shape(&self) -> Option<&(dyn CompositeShape + Sync)> {
        let build = || TriMesh::new(self.vertices(), self.triangles()).ok();
        self.0.for_parry.get_or_init(build).as_ref()?.as_composite_shape()
    }
}

impl RayCast for MeshShape {
    fn cast_local_ray_and_get_normal(&self, ray: &Ray, max_time: f32, solid: bool) -> Option<RayIntersection> {
        if solid && self.contains(ray.origin) {
            return Some(RayIntersection::new(0.0, Vec3::ZERO, FeatureId::Unknown));
        }
        let hit = obbtree::Ray::new(ray.origin, ray.dir)
            .and_then(|ray| ray.up_to(max_time.next_up().into()))
            .ok()?
            .cast(&self.0.mesh.tree, &self.0.scaling)?;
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
        let Ok(nearest) = obbtree::nearest_point(point, &self.0.mesh.tree, &self.0.scaling) else {
            return (PointProjection::new(false, Vec3::NAN), FeatureId::Unknown);
        };
        let [a, b, c] = self.corners(nearest.triangle_b);
        let is_inside = self.contains(point);
        (
            PointProjection { point: nearest.point_b.as_vec3(), is_inside, subshape: nearest.triangle_b },
            Triangle::new(a, b, c).project_local_point_and_get_feature(point).1,
        )
    }
}
