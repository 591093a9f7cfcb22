//! Our entries in `mjCOLLISIONFUNC`, and all reading of MuJoCo's structs.
//!
//! Safety rests on three things. `obbtree/mujoco/_layout.py` has verified the [`Layout`] against the running library,
//! and keeps that loaded. MuJoCo calls with live structs and geoms that they have. And no pointer outlives its call.

use super::registry::{self, Attached};
use obbtree::Xform;
use obbtree::glam::{DMat3, DVec3};
use obbtree_mujoco::{Geom, GeomKind, PreContact, Question, Step};
use pyo3::FromPyObject;
use std::ffi::c_int;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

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
    fn question(&self, attached: &Attached, margin: f64) -> Question {
        let Self { layout, model, data, geoms: [a, b] } = *self;
        let item = |offset: usize, index: usize| unsafe { model.item::<f64>(offset, index) };
        let (overriding, length, time): (f64, _, _) =
            unsafe { (model.field(layout.o_margin), model.field(layout.timestep), data.field(layout.time)) };
        let widest = |margin: f64, gap: f64| margin.max(overriding) + gap.max(0.0);
        let [margins, gaps] = [layout.geom_margin, layout.geom_gap].map(|offset| item(offset, a) + item(offset, b));
        let mut pairs = attached.explicit_pairs.get(&[a.min(b), a.max(b)]).into_iter().flatten();
        let is_physical = margin <= widest(margins, gaps)
            || pairs.any(|&pair| margin <= widest(item(layout.pair_margin, pair), item(layout.pair_gap, pair)));
        if is_physical {
            Question::Contacts(Step { simulation: data.0.addr(), time, length })
        } else {
            Question::Distance
        }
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
    let attached = registry::find((second, unsafe { model.item(layout.geom_rbound, second) }));
    let Some(attached) = attached.filter(|own| own.model.is_concave(first) || own.model.is_concave(second)) else {
        let replaced = REPLACED.get(call.kind(first)).map_or(0, |replaced| replaced.load(Ordering::Acquire));
        // SAFETY: it came from the table, which holds such functions or null.
        return unsafe {
            std::mem::transmute::<usize, Option<Collide>>(replaced)
                .map_or(0, |own| own(model, data, out, g1, g2, margin))
        };
    };
    // SAFETY: the address is that of `mj_maxContact`, and MuJoCo has made room for so many contacts.
    let room = unsafe {
        let most = std::mem::transmute::<usize, MaxContact>(layout.max_contact)(model, g1, g2, (margin > 0.0).into());
        let most = usize::try_from(most).unwrap_or(0);
        out.write_bytes(0, most);
        std::slice::from_raw_parts_mut(out, most)
    };
    // A pose that is not finite has no contacts. MuJoCo reports that state itself.
    let Some(geoms) = call.geom(first).zip(call.geom(second)) else { return 0 };
    attached.model.collide(&geoms.into(), margin, call.question(&attached, margin), room).unwrap_or(0) as c_int
}
