//! The meshes of one model, and the contacts of a pair of its geoms.

use crate::geom::{Geom, GeomKind};
use crate::memory::{Memories, Step};
use crate::reduce::{PreContact, deepest, reduce};
use obbtree::bindings::with_manifolds;
use obbtree::glam::Vec3;
use obbtree::{
    AnyShape, ContactMemory, ContactOptions, Distance, DistanceOptions, Error, MAX_COORDINATE, Manifolds, ObbTree,
    Shape, Xform,
};
use std::sync::OnceLock;

/// A mesh of the model. Its tree and hull are made when first needed, since a geom can be given another mesh.
pub struct Mesh {
    vertices: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
    tree: OnceLock<Result<ObbTree, Error>>,
    hull: OnceLock<Result<AnyShape, Error>>,
}

impl Mesh {
    /// From MuJoCo's `mesh_vert` and `mesh_face`, which are in the geom's frame.
    pub fn new(vertices: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self { vertices, triangles, tree: OnceLock::new(), hull: OnceLock::new() }
    }

    /// Its tree.
    pub fn tree(&self) -> Result<&ObbTree, Error> {
        self.tree.get_or_init(|| ObbTree::new(&self.vertices, &self.triangles)).as_ref().map_err(|error| *error)
    }

    fn hull(&self) -> Result<AnyShape, Error> {
        self.hull.get_or_init(|| Shape::convex_hull(&self.vertices).map(Into::into)).clone()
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

/// What meets a concave mesh. It is A.
#[allow(clippy::large_enum_variant, reason = "one lives on the stack, for one call")]
enum Other<'m> {
    Mesh(&'m ObbTree),
    Shape(AnyShape),
}

struct Pair<'m> {
    a: Other<'m>,
    b: &'m ObbTree,
    xform: Xform,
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

    fn mesh(&self, geom: &Geom) -> Option<&Mesh> {
        if let GeomKind::Mesh(index) = geom.kind { self.meshes.get(index) } else { None }
    }

    /// Fills `room` with contacts in the world for gaps up to `margin`, and gives their number.
    ///
    /// # Errors
    /// Neither geom is a concave mesh, or a size or the margin is not a number.
    pub fn collide(
        &self,
        [first, second]: &[Geom; 2],
        margin: f64,
        question: Question,
        room: &mut [PreContact],
    ) -> Result<usize, Error> {
        let (a, b, sign) = if self.is_concave(second.id) { (first, second, 1.0) } else { (second, first, -1.0) };
        let (pair, margin) = (self.pair(a, b)?, margin.clamp(0.0, MAX_COORDINATE));
        let count = with_manifolds(|manifolds| match question {
            Question::Distance => {
                let found = pair.signed_distance(margin, manifolds)?;
                Ok(room.iter_mut().zip(found).map(|(place, found)| *place = found).count())
            }
            Question::Contacts(step) => {
                match &self.memories {
                    Some(all) => all.with(&step, [a.id, b.id], |own| pair.contacts(margin, Some(own), manifolds)),
                    None => pair.contacts(margin, None, manifolds),
                }?;
                Ok::<_, Error>(reduce(manifolds, a.size.length().min(b.size.length()), margin, room))
            }
        })?;
        room[..count].iter_mut().for_each(|contact| *contact = contact.in_world(&a.pose, sign));
        Ok(count)
    }

    fn pair(&self, a: &Geom, b: &Geom) -> Result<Pair<'_>, Error> {
        let concave = self.mesh(b).filter(|_| self.is_concave(b.id));
        Ok(Pair {
            b: concave.ok_or(Error::Unsupported { why: "neither geom is a concave mesh" })?.tree()?,
            a: match self.mesh(a) {
                Some(mesh) if self.is_concave(a.id) => Other::Mesh(mesh.tree()?),
                Some(mesh) => Other::Shape(mesh.hull()?),
                None => Other::Shape(a.primitive()?),
            },
            xform: Xform::between(a.pose, b.pose)?,
        })
    }
}

impl Pair<'_> {
    fn contacts(&self, margin: f64, memory: Option<&mut ContactMemory>, found: &mut Manifolds) -> Result<(), Error> {
        match (&self.a, memory) {
            (Other::Mesh(a), Some(memory)) => memory.contacts(a, self.b, &self.xform, margin, found),
            (Other::Mesh(a), None) => obbtree::contacts(a, self.b, &self.xform, margin, found),
            (Other::Shape(a), memory) => {
                let mut options = ContactOptions::default();
                options.margin = margin;
                a.contacts_with(self.b, &self.xform, &options, memory, found)
            }
        }
    }

    /// The deepest contact, or else the nearest points if they are within `limit`.
    fn signed_distance(&self, limit: f64, manifolds: &mut Manifolds) -> Result<Option<PreContact>, Error> {
        self.contacts(0.0, None, manifolds)?;
        if let Some(contact) = deepest(manifolds) {
            return Ok(Some(contact));
        }
        let mut options = DistanceOptions::default();
        options.limit = Some(limit);
        let gap = match &self.a {
            Other::Mesh(a) => obbtree::distance_with(a, self.b, &self.xform, options)?,
            Other::Shape(a) => Some(a.distance(self.b, &self.xform)).filter(|gap| gap.distance <= limit),
        };
        Ok(gap.map(|Distance { distance, point_a, point_b, .. }| {
            PreContact::new(distance, [point_a, point_b], (point_b - point_a).normalize_or_zero())
        }))
    }
}
