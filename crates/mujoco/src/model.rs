//! The meshes of one model, and the contacts of a pair of its geoms.

use crate::geom::{Geom, GeomKind};
use crate::memory::{Memories, Step};
use crate::reduce::{PreContact, reduce};
use obbtree::glam::Vec3;
use obbtree::{Collider, Error, MAX_COORDINATE, Manifolds, ObbTree, Posed, Shape, Xform};
use std::borrow::Cow;
use std::sync::OnceLock;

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

    fn hull(&self) -> Result<&Collider, Error> {
        self.hull.get_or_init(|| Shape::convex_hull(&self.vertices).map(Into::into)).as_ref().map_err(|error| *error)
    }
}

/// Why MuJoCo calls.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    /// For the contacts of a step.
    Contacts(Step),
    /// For `mj_geomDistance`, whose cut-off is the margin. It wants one contact, and must leave no trace.
    Distance,
}

/// The concave side of a MuJoCo model.
pub struct Model {
    meshes: Vec<Mesh>,
    is_concave: Vec<bool>,
    memories: Option<Memories>,
}

impl Model {
    /// `is_concave` has an entry for each geom.
    pub fn new(meshes: Vec<Mesh>, is_concave: Vec<bool>, has_memory: bool) -> Self {
        Self { meshes, is_concave, memories: has_memory.then(Memories::default) }
    }

    /// Whether a geom is one of those that were made concave.
    pub fn is_concave(&self, geom: usize) -> bool {
        self.is_concave.get(geom) == Some(&true)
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
            Question::Contacts(step) => {
                let found = &mut Manifolds::default();
                match &self.memories {
                    Some(all) => {
                        all.with(&step, [a.id, b.id], |own| posed_a.contacts(&posed_b, margin, Some(own), found))
                    }
                    None => posed_a.contacts(&posed_b, margin, None, found),
                }?;
                reduce(found, a.size.length().min(b.size.length()), margin, room)
            }
        };
        room[..count].iter_mut().for_each(|contact| *contact = contact.in_world(&a.pose, sign));
        Ok(count)
    }
}
