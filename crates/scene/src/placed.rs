//! A body at its place in the world, and its queries. Each is that of a collider, or of each bone of a character.

use crate::bounds;
use crate::character::Character;
use obbtree_geom::{Error, Xform};
use obbtree_query::internal::{Body, CastSearch, with_manifolds};
use obbtree_query::{AnyShape, Collider, ColliderKind, ContactMemory, Distance, Manifold, Posed, Ray, RayHit};
use obbtree_sat::Aabb;
use std::sync::Arc;

/// What a body was given.
#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    Collider(Collider),
    Character(Arc<Character>),
}

/// The box of a bone, in the world.
#[derive(Clone, Debug)]
struct Bone {
    bounds: Aabb,
    /// Answers give it in place of a triangle.
    number: u32,
    shape: AnyShape,
}

#[derive(Clone, Debug)]
enum Parts {
    Whole(Posed),
    Bones(Xform, Box<[Bone]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub bounds: Aabb,
    parts: Parts,
}

/// A collider or a bone, in the world.
pub(crate) struct Part<'p> {
    pub body: Body<'p>,
    pub bounds: &'p Aabb,
    bone: Option<u32>,
}

impl<'p> Part<'p> {
    /// A shape that a query asks about.
    #[inline]
    pub fn new(body: Body<'p>, bounds: &'p Aabb) -> Self {
        Self { body, bounds, bone: None }
    }

    #[inline]
    fn name(&self, triangle: u32) -> u32 {
        self.bone.unwrap_or(triangle)
    }

    #[inline]
    fn named(&self, mut hit: RayHit) -> RayHit {
        hit.triangle = self.name(hit.triangle);
        hit
    }
}

impl Placed {
    /// A trigger is a volume, so its mesh gets an inside if it has one by default.
    pub fn new(geometry: &Geometry, pose: &Xform, is_trigger: bool) -> Result<Self, Error> {
        match geometry {
            Geometry::Collider(collider) => {
                let collider = match collider.tree().filter(|_| is_trigger && collider.kind() == ColliderKind::Surface)
                {
                    Some(tree) => Collider::mesh(tree.clone()).rounded(collider.radius())?,
                    None => collider.clone(),
                };
                let posed = Posed::new(collider, pose)?;
                Ok(Self { bounds: posed.bounds(), parts: Parts::Whole(posed) })
            }
            Geometry::Character(character) => {
                let pose = pose.moderate()?;
                let bone = |number: u32, shape: AnyShape| Bone { bounds: Body::from(&shape).bounds(), number, shape };
                let bones = character.shapes(&pose).map(|(number, shape)| Ok(bone(number, shape?)));
                let bones: Box<[Bone]> = bones.collect::<Result<_, Error>>()?;
                let bounds = bones.iter().fold(Aabb::around([]), |sum, bone| sum.union(&bone.bounds));
                Ok(Self { bounds, parts: Parts::Bones(pose, bones) })
            }
        }
    }

    #[inline]
    pub fn pose(&self) -> &Xform {
        match &self.parts {
            Parts::Whole(posed) => posed.pose(),
            Parts::Bones(pose, _) => pose,
        }
    }

    /// Its collider, unless it is a character.
    #[inline]
    pub fn whole(&self) -> Option<&Posed> {
        if let Parts::Whole(posed) = &self.parts { Some(posed) } else { None }
    }

    /// Visits the collider, or the bones whose boxes pass `is_near`, until a visit gives true.
    #[inline(always)]
    fn any_part<'p>(&'p self, is_near: impl Fn(&Aabb) -> bool, mut visit: impl FnMut(&Part<'p>) -> bool) -> bool {
        match &self.parts {
            Parts::Whole(posed) => visit(&Part::new(posed.body(), &self.bounds)),
            Parts::Bones(_, bones) => bones.iter().filter(|bone| is_near(&bone.bounds)).any(|bone| {
                visit(&Part { body: Body::from(&bone.shape), bounds: &bone.bounds, bone: Some(bone.number) })
            }),
        }
    }

    #[inline(always)]
    fn for_each_part<'p>(&'p self, is_near: impl Fn(&Aabb) -> bool, mut visit: impl FnMut(&Part<'p>)) {
        self.any_part(is_near, |part| {
            visit(part);
            false
        });
    }

    #[inline]
    pub fn first_hit(&self, ray: &Ray) -> Option<RayHit> {
        let mut first = None::<RayHit>;
        self.for_each_part(
            |_| true,
            |part| {
                if let Some(hit) = part.body.first_hit(ray).filter(|hit| first.is_none_or(|first| hit.t < first.t)) {
                    first = Some(part.named(hit));
                }
            },
        );
        first
    }

    pub fn is_hit(&self, ray: &Ray) -> bool {
        self.any_part(|_| true, |part| part.body.is_hit(ray))
    }

    pub fn for_each_hit(&self, ray: &Ray, visit: &mut dyn FnMut(RayHit)) {
        self.for_each_part(|_| true, |part| part.body.for_each_hit(ray, &mut |hit| visit(part.named(hit))));
    }

    /// `swept` holds the whole path, and `slot` is the body's.
    #[inline]
    pub fn offer_to<'p>(&'p self, search: &mut CastSearch<'_, 'p>, swept: &Aabb, culls: bool, slot: u32) {
        self.for_each_part(|bone| bone.overlaps(swept), |part| part.body.offer_to(search, culls, [slot, part.name(0)]));
    }

    #[inline]
    pub fn meets(&self, a: &Part<'_>) -> bool {
        self.any_part(|bone| bone.overlaps(a.bounds), |b| a.body.is_within(&b.body, 0.0))
    }

    pub fn meets_shape(&self, shape: &obbtree_query::Shape) -> bool {
        self.meets(&Part::new(shape.into(), &Body::from(shape).bounds()))
    }

    pub fn touches(&self, other: &Self) -> bool {
        self.any_part(|bone| bone.overlaps(&other.bounds), |part| other.meets(part))
    }

    /// The gap if it is at most `limit`, and otherwise some larger one. This body is B.
    pub fn distance_from(&self, a: &Part<'_>, limit: f64) -> Distance {
        let mut best = Distance::UNKNOWN;
        self.for_each_part(
            |bone| bone.gap(a.bounds) <= limit,
            |b| {
                let mut found = a.body.distance(&b.body, limit.min(best.distance));
                (found.triangle_a, found.triangle_b) = (a.name(found.triangle_a), b.name(found.triangle_b));
                best.offer(found);
            },
        );
        best
    }

    /// The same, where this body is A.
    pub fn distance(&self, other: &Self, limit: f64) -> Distance {
        let mut best = Distance::UNKNOWN;
        self.for_each_part(
            |bone| bone.gap(&other.bounds) <= limit,
            |part| best.offer(other.distance_from(part, limit.min(best.distance))),
        );
        best
    }

    /// The margin must be valid. This body is B. A memory serves only two whole colliders.
    pub fn for_each_manifold(
        &self,
        a: &Part<'_>,
        margin: f64,
        mut memory: Option<&mut ContactMemory>,
        visit: &mut dyn FnMut(Manifold),
    ) {
        let reach = bounds::grown(a.bounds, margin);
        self.for_each_part(
            |bone| bone.overlaps(&reach),
            |b| {
                with_manifolds(|found| {
                    a.body.contacts(&b.body, margin, memory.take().filter(|_| a.bone.or(b.bone).is_none()), found);
                    for mut manifold in found.iter().copied() {
                        for point in manifold.points_mut() {
                            (point.triangle_a, point.triangle_b) = (a.name(point.triangle_a), b.name(point.triangle_b));
                        }
                        visit(manifold);
                    }
                });
            },
        );
    }

    /// This body is A.
    pub fn contacts(&self, other: &Self, margin: f64, memory: &mut ContactMemory) -> Vec<Manifold> {
        let (reach, mut found) = (bounds::grown(&other.bounds, margin), Vec::new());
        self.for_each_part(
            |bone| bone.overlaps(&reach),
            |part| other.for_each_manifold(part, margin, Some(memory), &mut |manifold| found.push(manifold)),
        );
        found
    }
}
