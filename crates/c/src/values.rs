//! The plain structs.

use crate::status::{Failure, given};
use obbtree::glam::{DMat3, DVec3};
use obbtree::{Contact, Distance, Impact, Manifold, Penetration, RayHit, Xform};

/// A point or a direction.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct ObbtreeVec3 {
    x: f64,
    y: f64,
    z: f64,
}

impl From<DVec3> for ObbtreeVec3 {
    fn from(DVec3 { x, y, z }: DVec3) -> Self {
        Self { x, y, z }
    }
}

impl From<ObbtreeVec3> for DVec3 {
    fn from(ObbtreeVec3 { x, y, z }: ObbtreeVec3) -> Self {
        Self { x, y, z }
    }
}

/// Any invertible affine map.
#[repr(C)]
pub struct ObbtreePose {
    /// The columns: where B's x, y and z axes go.
    matrix: [ObbtreeVec3; 3],
    translation: ObbtreeVec3,
}

impl From<Xform> for ObbtreePose {
    fn from(xform: Xform) -> Self {
        Self { matrix: [0, 1, 2].map(|axis| xform.matrix().col(axis).into()), translation: xform.translation().into() }
    }
}

pub fn xform(pose: Option<&ObbtreePose>) -> Result<Xform, Failure> {
    let &ObbtreePose { matrix: [x, y, z], translation } = given(pose, "pose")?;
    Ok(Xform::new(DMat3::from_cols(x.into(), y.into(), z.into()), translation.into())?)
}

/// A triangle of A and one of B, by their places in the lists that the trees were made of.
#[repr(C)]
pub struct ObbtreePair {
    pub(crate) a: u32,
    pub(crate) b: u32,
}

/// The gap between two surfaces, and its nearest points.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreeDistance {
    distance: f64,
    point_a: ObbtreeVec3,
    point_b: ObbtreeVec3,
    triangle_a: u32,
    triangle_b: u32,
}

/// One point of contact.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct ObbtreeContact {
    /// How far B must move along the normal to clear this point. It is negative across a gap.
    depth: f64,
    point_a: ObbtreeVec3,
    point_b: ObbtreeVec3,
    triangle_a: u32,
    triangle_b: u32,
}

/// A patch of contact.
#[repr(C)]
pub struct ObbtreeManifold {
    /// From A to B.
    normal: ObbtreeVec3,
    /// The deepest first.
    points: [ObbtreeContact; 4],
    point_count: u32,
    /// B is wedged or threaded, so the depth is that of this spot alone.
    is_local: bool,
    /// Its query reached a cap on its work, so a deeper contact may have been missed.
    is_capped: bool,
}

/// The first contact of a sweep. Without a hit, the rest is zero.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreeImpact {
    hit: bool,
    /// The bodies grazed for too long to tell. Nothing touches before `time`.
    ran_out: bool,
    /// From 0 to 1, and never late.
    time: f64,
    point: ObbtreeVec3,
    normal: ObbtreeVec3,
    triangle_a: u32,
    triangle_b: u32,
}

/// The first hit of a cast. Without a hit, the rest is zero.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreeCastHit {
    hit: bool,
    started_in_overlap: bool,
    /// The triangle that was hit.
    triangle_b: u32,
    /// The share of the shift that is free, from 0 to 1.
    time: f64,
    point: ObbtreeVec3,
    /// From the shape to what it hits.
    normal: ObbtreeVec3,
    /// That of the face, which differs on an edge.
    face_normal: ObbtreeVec3,
}

/// The nearest hit of a ray, at `origin + t * direction`. Without a hit, the rest is zero.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreeRayHit {
    hit: bool,
    triangle: u32,
    t: f64,
    point: ObbtreeVec3,
    normal: ObbtreeVec3,
    barycentrics: ObbtreeVec3,
}

/// Moving B by `direction * depth` frees it. Without a hit, the rest is zero.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreePenetration {
    hit: bool,
    depth: f64,
    direction: ObbtreeVec3,
    point_a: ObbtreeVec3,
    point_b: ObbtreeVec3,
    triangle_a: u32,
    triangle_b: u32,
}

/// Copies the fields of one of the library's answers.
macro_rules! mirror {
    ($answer:ty => $own:ty { $($field:ident),* } $(, $hit:ident)?) => {
        impl From<$answer> for $own {
            fn from(answer: $answer) -> Self {
                Self { $($field: answer.$field.into(),)* $($hit: true)? }
            }
        }
    };
}

mirror!(Distance => ObbtreeDistance { distance, point_a, point_b, triangle_a, triangle_b });
mirror!(Contact => ObbtreeContact { depth, point_a, point_b, triangle_a, triangle_b });
mirror!(Impact => ObbtreeImpact { ran_out, time, point, normal, triangle_a, triangle_b }, hit);
mirror!(Impact => ObbtreeCastHit { started_in_overlap, triangle_b, time, point, normal, face_normal }, hit);
mirror!(RayHit => ObbtreeRayHit { triangle, t, point, normal, barycentrics }, hit);
mirror!(Penetration => ObbtreePenetration { depth, direction, point_a, point_b, triangle_a, triangle_b }, hit);

impl From<&Manifold> for ObbtreeManifold {
    fn from(manifold: &Manifold) -> Self {
        let points =
            std::array::from_fn(|index| manifold.points().get(index).map(|&point| point.into()).unwrap_or_default());
        Self {
            normal: manifold.normal().into(),
            points,
            point_count: manifold.points().len() as u32,
            is_local: manifold.is_local(),
            is_capped: manifold.is_capped(),
        }
    }
}
