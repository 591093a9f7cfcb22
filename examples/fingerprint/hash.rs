//! A hash of the numbers in an answer, which does not depend on how the answer prints.

use obbtree::glam::{DMat3, DVec3};
use obbtree::moments::MassProperties;
use obbtree::{Condition, Contact, Distance, Impact, Manifold, Obb, Penetration, RayHit, TrianglePair};
use std::collections::BTreeMap;

/// One FNV-1a hash for each kind of query.
#[derive(Default)]
pub struct Hashes(pub BTreeMap<&'static str, u64>);

impl Hashes {
    pub fn add(&mut self, kind: &'static str, answer: impl Value) {
        answer.feed(self.0.entry(kind).or_insert(0xcbf2_9ce4_8422_2325));
    }
}

pub trait Value {
    fn feed(&self, hash: &mut u64);
}

impl Value for u64 {
    fn feed(&self, hash: &mut u64) {
        for byte in self.to_le_bytes() {
            *hash = (*hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
}

impl<T: Value> Value for &[T] {
    fn feed(&self, hash: &mut u64) {
        self.len().feed(hash);
        self.iter().for_each(|item| item.feed(hash));
    }
}

impl<T: Value> Value for Option<T> {
    fn feed(&self, hash: &mut u64) {
        self.as_slice().feed(hash);
    }
}

/// Each type, and the values that it consists of.
macro_rules! values {
    ($($type:ty: |$own:ident| [$($part:expr),+];)+) => {$(
        impl Value for $type {
            fn feed(&self, hash: &mut u64) {
                let $own = self;
                $($part.feed(hash);)+
            }
        }
    )+};
}

values! {
    bool: |own| [u64::from(*own)];
    u8: |own| [u64::from(*own)];
    u32: |own| [u64::from(*own)];
    usize: |own| [*own as u64];
    f64: |own| [own.to_bits()];
    DVec3: |own| [own.x, own.y, own.z];
    DMat3: |own| [own.x_axis, own.y_axis, own.z_axis];
    Obb: |own| [own.center(), own.axes().as_slice(), own.half_extents()];
    TrianglePair: |own| [own.a, own.b];
    Distance: |own| [own.distance, own.point_a, own.point_b, own.triangle_a, own.triangle_b];
    Impact: |own| [own.time, own.point, own.normal, own.face_normal, own.triangle_a, own.triangle_b, own.ran_out];
    Contact: |own| [own.point_a, own.point_b, own.depth, own.triangle_a, own.triangle_b];
    Manifold: |own| [own.normal(), own.points(), own.is_local()];
    Penetration: |own| [own.depth, own.direction, own.point_a, own.point_b, own.triangle_a, own.triangle_b];
    RayHit: |own| [own.t, own.point, own.triangle, own.barycentrics, own.normal];
    MassProperties: |own| [own.mass, own.center_of_mass, own.inertia];
    Condition: |own| [own.is_closed, own.has_inside, own.open_edges, own.repeated_faces, own.parts, own.winding as u8];
}
