//! Our entries in `mjCOLLISIONFUNC`, and all reading of MuJoCo's structs.
//!
//! Safety rests on three things. `obbtree/mujoco/_layout.py` has verified the [`Layout`] against the running library,
//! and keeps that loaded. MuJoCo calls with live structs and geoms that they have. And no pointer outlives its call.

use super::registry;
use obbtree::Xform;
use obbtree::glam::{DMat3, DVec3, Vec3};
use obbtree_mujoco::{Geom, GeomKind, Mesh, Model, PreContact, Question, Step};
use pyo3::FromPyObject;
use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// The values of `mjtGeom` run from the sphere to the mesh. Planes and height fields come before.
const SPHERE: usize = 2;
const MESH: usize = 7;

type Collide = unsafe extern "C" fn(Struct, Struct, *mut PreContact, c_int, c_int, f64) -> c_int;
type MaxContact = unsafe extern "C" fn(Struct, c_int, c_int, c_int) -> c_int;

/// Two addresses, the table's width, and the offsets of fields in `mjModel` and `mjData`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Layout {
    table: usize,
    max_contact: usize,
    geom_types: usize,
    timestep: usize,
    o_margin: usize,
    geom_type: usize,
    geom_dataid: usize,
    geom_size: usize,
    geom_rbound: usize,
    geom_margin: usize,
    geom_gap: usize,
    nmesh: usize,
    mesh_vertadr: usize,
    mesh_vertnum: usize,
    mesh_vert: usize,
    mesh_faceadr: usize,
    mesh_facenum: usize,
    mesh_face: usize,
    npair: usize,
    pair_geom1: usize,
    pair_geom2: usize,
    pair_margin: usize,
    pair_gap: usize,
    time: usize,
    geom_xpos: usize,
    geom_xmat: usize,
}

static LAYOUT: OnceLock<Layout> = OnceLock::new();
/// What stood in the table against a mesh, for each type of geom.
static REPLACED: [AtomicUsize; MESH + 1] = [const { AtomicUsize::new(0) }; MESH + 1];

pub fn set_up(layout: Layout) {
    _ = LAYOUT.set(layout);
}

/// No two threads may do this at once.
pub fn set_installed(is_installed: bool) {
    let (Some(layout), ours) = (LAYOUT.get(), collide as Collide as usize) else { return };
    for (kind, replaced) in REPLACED.iter().enumerate().skip(SPHERE) {
        // SAFETY: the table is a static square of aligned pointers, whose side is more than `MESH`.
        let entry = unsafe { AtomicUsize::from_ptr((layout.table as *mut usize).add(kind * layout.geom_types + MESH)) };
        match entry.load(Ordering::Acquire) {
            current if is_installed && current != ours => {
                replaced.store(current, Ordering::Release);
                entry.store(ours, Ordering::Release);
            }
            current if !is_installed && current == ours => {
                entry.store(replaced.load(Ordering::Acquire), Ordering::Release)
            }
            _ => {}
        }
    }
}

/// An `mjModel` or `mjData`.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Struct(*const u8);

impl Struct {
    /// The struct must have a `T` at this offset.
    unsafe fn field<T>(self, offset: usize) -> T {
        unsafe { self.0.add(offset).cast::<T>().read() }
    }

    /// The struct must have a pointer at this offset, to more than `index` of `T`.
    unsafe fn item<T>(self, offset: usize, index: usize) -> T {
        unsafe { self.field::<*const T>(offset).add(index).read() }
    }
}

impl Struct {
    /// The rows of one mesh in an array of a model. The offsets are those of their start, their number and the array.
    unsafe fn rows<'m, T>(self, [start, count, array]: [usize; 3], mesh: usize) -> &'m [T] {
        unsafe {
            let [start, count] = [start, count].map(|offset| self.item::<c_int>(offset, mesh) as usize);
            if count == 0 { &[] } else { std::slice::from_raw_parts(self.field::<*const T>(array).add(start), count) }
        }
    }
}

impl Layout {
    /// The model must have this mesh.
    unsafe fn vertices<'m>(&self, model: Struct, mesh: usize) -> &'m [Vec3] {
        unsafe { model.rows([self.mesh_vertadr, self.mesh_vertnum, self.mesh_vert], mesh) }
    }

    unsafe fn meshes(&self, model: Struct) -> Vec<Arc<Mesh>> {
        let mesh = |mesh: usize| unsafe {
            let faces = model.rows([self.mesh_faceadr, self.mesh_facenum, self.mesh_face], mesh);
            Arc::new(Mesh::new(self.vertices(model, mesh).to_vec(), faces.to_vec()))
        };
        (0..unsafe { model.field::<c_int>(self.nmesh) } as usize).map(mesh).collect()
    }
}

/// Copies of the meshes of the `mjModel` at an address, which `attach` takes from a model that it holds.
pub fn meshes_at(address: usize) -> Vec<Arc<Mesh>> {
    // SAFETY: see the top of the file.
    LAYOUT.get().map_or_else(Vec::new, |layout| unsafe { layout.meshes(Struct(address as *const u8)) })
}

/// One call from MuJoCo. Its geoms are in range for each array of geoms.
struct Call {
    layout: &'static Layout,
    model: Struct,
    data: Struct,
    geoms: [usize; 2],
}

impl Call {
    fn kind(&self, geom: usize) -> usize {
        // SAFETY: see the top of the file, here and below.
        unsafe { self.model.item::<c_int>(self.layout.geom_type, geom) as usize }
    }

    fn geom(&self, id: usize) -> Option<Geom> {
        let Self { layout, model, data, .. } = *self;
        let (mesh, size): (c_int, [f64; 3]) =
            unsafe { (model.item(layout.geom_dataid, id), model.item(layout.geom_size, id)) };
        let (place, rows): ([f64; 3], _) =
            unsafe { (data.item(layout.geom_xpos, id), data.item(layout.geom_xmat, id)) };
        let pose = Xform::new(DMat3::from_cols_array(&rows).transpose(), place.into()).ok()?;
        use GeomKind::*;
        let kinds = [Sphere, Capsule, Ellipsoid, Cylinder, Box, Mesh(mesh as usize)];
        Some(Geom { id, kind: *kinds.get(self.kind(id).checked_sub(SPHERE)?)?, size: DVec3::from(size), pose })
    }

    /// `mj_geomDistance` calls as a step does. It shows by a margin that is wider than any which the model gives.
    fn question(&self, margin: f64) -> Question {
        let Self { layout, model, data, geoms: [a, b] } = *self;
        let item = |offset: usize, index: usize| unsafe { model.item::<f64>(offset, index) };
        let (overriding, length, time): (f64, _, _) =
            unsafe { (model.field(layout.o_margin), model.field(layout.timestep), data.field(layout.time)) };
        let widest = |margin: f64, gap: f64| margin.max(overriding) + gap.max(0.0);
        let [margins, gaps] = [layout.geom_margin, layout.geom_gap].map(|offset| item(offset, a) + item(offset, b));
        let step = Step { simulation: data.0.addr(), time, length };
        if margin == 0.0 || margin == widest(margins, gaps) {
            return Question::Contacts(step, gaps.min(margin).max(0.0));
        }
        let geoms_of =
            |pair| [layout.pair_geom1, layout.pair_geom2].map(|at| unsafe { model.item::<c_int>(at, pair) } as usize);
        let pairs = (0..unsafe { model.field::<c_int>(layout.npair) } as usize)
            .filter(|&pair| [[a, b], [b, a]].contains(&geoms_of(pair)));
        let mut settings =
            pairs.map(|pair| (item(layout.pair_margin, pair), item(layout.pair_gap, pair))).chain([(margins, gaps)]);
        let physical = settings.find(|&(own, gap)| margin <= widest(own, gap));
        physical.map_or(Question::Distance, |(_, gap)| Question::Contacts(step, gap.max(0.0)))
    }

    /// The pair as a model of its own, in which its meshes are hulls.
    fn as_hulls(&self, geoms: &mut [Geom; 2]) -> Model {
        let mut meshes = Vec::new();
        for geom in geoms {
            if let GeomKind::Mesh(mesh) = &mut geom.kind {
                meshes.push(registry::hull(unsafe { self.layout.vertices(self.model, *mesh) }));
                *mesh = meshes.len() - 1;
            }
        }
        Model::new(meshes, Vec::new(), false)
    }
}

unsafe extern "C" fn collide(
    model: Struct,
    data: Struct,
    out: *mut PreContact,
    g1: c_int,
    g2: c_int,
    margin: f64,
) -> c_int {
    let Some(layout) = LAYOUT.get() else { return 0 };
    let call @ Call { geoms: [first, second], .. } = Call { layout, model, data, geoms: [g1 as usize, g2 as usize] };
    let mark = (second, unsafe { model.item(layout.geom_rbound, second) });
    let attached = registry::find(mark, || unsafe { layout.meshes(model) });
    let (attached, question) =
        (attached.filter(|own| own.is_concave(first) || own.is_concave(second)), call.question(margin));
    // MuJoCo measures distances itself only while its own function is in the table, so we do that for all models.
    if attached.is_none() && !matches!(question, Question::Distance) {
        let replaced = REPLACED.get(call.kind(first)).map_or(0, |replaced| replaced.load(Ordering::Acquire));
        // SAFETY: it came from the table, which holds such functions or null.
        return unsafe {
            std::mem::transmute::<usize, Option<Collide>>(replaced)
                .map_or(0, |own| own(model, data, out, g1, g2, margin))
        };
    }
    // SAFETY: the address is that of `mj_maxContact`, and MuJoCo has made room for so many contacts.
    let room = unsafe {
        let most = std::mem::transmute::<usize, MaxContact>(layout.max_contact)(model, g1, g2, (margin > 0.0).into());
        let most = usize::try_from(most).unwrap_or(0);
        out.write_bytes(0, most);
        std::slice::from_raw_parts_mut(out, most)
    };
    // A pose that is not finite has no contacts. MuJoCo reports that state itself.
    let Some(geoms) = call.geom(first).zip(call.geom(second)) else { return 0 };
    let mut geoms = geoms.into();
    let model = attached.unwrap_or_else(|| Arc::new(call.as_hulls(&mut geoms)));
    model.collide(&geoms, margin, question, room).unwrap_or(0) as c_int
}
