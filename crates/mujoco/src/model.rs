//! The meshes of one model, and the contacts of a pair of its geoms.

use crate::geom::{Geom, GeomKind};
use crate::memory::{Memories, PairMemory, Step};
use crate::reduce::{PreContact, reduce};
use obbtree::glam::{DVec3, Vec3};
use obbtree::{
    Collider, ColliderKind, Error, MAX_COORDINATE, Manifolds, ObbTree, Posed, Ray, Shape, Xform, convex_hull,
};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// A hull with more faces is quicker as a mesh, since a shape's corners are all compared with each box of a tree.
const MOST_SHAPE_FACES: usize = 128;
/// Of a geom's radius: how far in front of a sheet its centre is taken to be, so that a ray from there meets the sheet.
const IN_FRONT: f64 = 0.01;

/// A mesh of the model. Its tree and hull are made when first needed, since a geom can be given another mesh.
pub struct Mesh {
    vertices: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
    concave: OnceLock<Result<Collider, Error>>,
    hull: OnceLock<Result<Collider, Error>>,
}

impl Mesh {
    /// From MuJoCo's `mesh_vert` and `mesh_face`, which are in the geom's frame.
    pub fn new(vertices: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self { vertices, triangles, concave: OnceLock::new(), hull: OnceLock::new() }
    }

    /// The mesh as it is.
    pub fn concave(&self) -> Result<&Collider, Error> {
        let made = self.concave.get_or_init(|| ObbTree::new(&self.vertices, &self.triangles).map(Collider::mesh));
        made.as_ref().map_err(|error| *error)
    }

    /// Whether it has these vertices.
    pub fn has_vertices(&self, vertices: &[Vec3]) -> bool {
        self.vertices == vertices
    }

    fn hull(&self) -> Result<&Collider, Error> {
        let make = || match convex_hull(&self.vertices)? {
            faces if faces.len() > MOST_SHAPE_FACES => ObbTree::new(&self.vertices, &faces).map(Collider::solid),
            _ => Shape::convex_hull(&self.vertices).map(Into::into),
        };
        self.hull.get_or_init(make).as_ref().map_err(|error| *error)
    }
}

/// Why MuJoCo calls.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    /// For the contacts of a step, with the part of the margin in which they have no force.
    Contacts(Step, f64),
    /// For `mj_geomDistance`, whose cut-off is the margin. It wants one contact, and must leave no trace.
    Distance,
}

/// The concave side of a MuJoCo model.
pub struct Model {
    meshes: Vec<Arc<Mesh>>,
    is_concave: Vec<bool>,
    memories: Option<Memories>,
}

impl Model {
    /// `is_concave` has an entry for each geom.
    pub fn new(meshes: Vec<Arc<Mesh>>, is_concave: Vec<bool>, has_memory: bool) -> Self {
        Self { meshes, is_concave, memories: has_memory.then(Memories::default) }
    }

    /// Whether a geom is one of those that were made concave.
    pub fn is_concave(&self, geom: usize) -> bool {
        self.is_concave.get(geom) == Some(&true)
    }

    /// Builds what the first step with a concave mesh would.
    pub fn prepare(&self, mesh: usize) -> Result<(), Error> {
        self.meshes.get(mesh).map_or(Ok(()), |mesh| mesh.concave().map(Collider::prepare_contacts))
    }

    fn collider(&self, geom: &Geom) -> Result<Cow<'_, Collider>, Error> {
        let mesh = if let GeomKind::Mesh(index) = geom.kind { self.meshes.get(index) } else { None };
        match mesh {
            Some(mesh) if self.is_concave(geom.id) => mesh.concave().map(Cow::Borrowed),
            Some(mesh) => mesh.hull().map(Cow::Borrowed),
            None => Ok(Cow::Owned(geom.primitive()?.into())),
        }
    }

    /// Fills `room` with contacts in the world for gaps up to `margin`, and gives their number.
    ///
    /// # Errors
    /// A size or the margin is not a number.
    pub fn collide(
        &self,
        [first, second]: &[Geom; 2],
        margin: f64,
        question: Question,
        room: &mut [PreContact],
    ) -> Result<usize, Error> {
        let (a, b, sign) = if self.is_concave(second.id) { (first, second, 1.0) } else { (second, first, -1.0) };
        let posed_a = Posed::new(self.collider(a)?, &Xform::IDENTITY)?;
        let posed_b = Posed::new(self.collider(b)?, &Xform::between(a.pose, b.pose)?)?;
        let margin = margin.clamp(0.0, MAX_COORDINATE);
        let count = match question {
            Question::Distance => {
                let gap = posed_a.signed_distance(&posed_b, margin)?;
                let found = gap.map(|gap| PreContact::new(gap.distance, [gap.point_a, gap.point_b], gap.normal));
                room.iter_mut().zip(found).map(|(place, found)| *place = found).count()
            }
            Question::Contacts(step, gap) => {
                let (found, radii) = (&mut Manifolds::default(), [a, b].map(|geom| geom.size.length()));
                let with_memory = |memory: &mut PairMemory| {
                    let a_in_b = posed_b.pose().inverse()?.translation();
                    let place = if radii[0] < radii[1] { a_in_b } else { posed_b.pose().translation() };
                    memory.advance(place, radii[0].min(radii[1]));
                    let lift = lift_through_sheet(&posed_a, &posed_b, memory, radii[0])?;
                    let lifted = posed_b.collider().at(&posed_b.pose().shifted(-lift))?;
                    posed_a.contacts(&lifted, margin, Some(&mut memory.contacts), found).map(|()| lift)
                };
                let lift = match &self.memories {
                    Some(all) => all.with(&step, [a.id, b.id], with_memory)?,
                    None => posed_a.contacts(&posed_b, margin, None, found).map(|()| DVec3::ZERO)?,
                };
                let count = reduce(found, radii[0].min(radii[1]), margin - gap, room);
                room[..count].iter_mut().for_each(|contact| contact.distance += lift.dot(contact.normal.into()));
                count
            }
        };
        room[..count].iter_mut().for_each(|contact| *contact = contact.in_world(&a.pose, sign));
        Ok(count)
    }
}

/// Soft contacts let a small geom sink wholly through a sheet. If A's centre has come in by the front of B, this is the
/// move that takes it back to the surface, so that terrain holds it as a height field does.
fn lift_through_sheet(
    a: &Posed<Cow<'_, Collider>>,
    b: &Posed<Cow<'_, Collider>>,
    memory: &mut PairMemory,
    radius: f64,
) -> Result<DVec3, Error> {
    if a.collider().kind() != ColliderKind::Shape || b.collider().kind() != ColliderKind::Open {
        return Ok(DVec3::ZERO);
    }
    let path = memory.in_front.and_then(|from| Ray::segment(b.pose().transform_point(from), DVec3::ZERO).ok());
    let hit = path.and_then(|path| b.cast_ray(&path).filter(|hit| hit.normal.dot(path.direction()) < 0.0));
    let lift = hit.map_or(DVec3::ZERO, |hit| hit.normal * (hit.normal.dot(hit.point) + IN_FRONT * radius));
    memory.in_front = Some(b.pose().inverse()?.transform_point(lift));
    Ok(lift)
}
