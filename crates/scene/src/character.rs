//! Skinned characters, as one box a bone.

use glam::{DAffine3, DVec3, Vec3};
use obbtree_bvh::{ObbTree, fit};
use obbtree_geom::{Error, Xform, check};
use obbtree_query::internal::{HitBoxes, enter_box};
use obbtree_query::{AnyShape, Ray, Shape};
use obbtree_sat::Obb;

/// Two bones, by their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BonePair {
    /// The bone of A.
    pub a: u32,
    /// The bone of B.
    pub b: u32,
}

/// Where a ray enters a bone's box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoneHit {
    /// The hit is at `origin + t * direction`; 0 if the ray starts inside.
    pub t: f64,
    /// The bone.
    pub bone: u32,
}

/// Hit boxes for a skinned mesh. Each bone has a box in its own frame, around the vertices that it has any weight
/// on. Posing only moves the boxes, so answers are about the boxes and not about the deformed skin.
///
/// ```
/// # use obbtree::{Character, Ray, Xform};
/// let vertices = [[0.0, 0.0, 0.0], [1.0, 1.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let mut character = Character::new(&vertices, &[[0; 4]; 5], &[[1.0, 0.0, 0.0, 0.0]; 5], &[Xform::IDENTITY])?;
/// character.set_pose(&[Xform::from_translation([0.0, 0.0, 10.0])?])?;
/// let hit = Ray::new([0.5, 0.5, 0.0], [0.0, 0.0, 1.0])?.cast_character(&character, &Xform::IDENTITY);
/// assert_eq!(hit.map(|hit| hit.bone), Some(0));
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Character {
    boxes: Vec<Option<Obb>>,
    /// From each bone's frame to the character's.
    poses: Vec<Xform>,
}

/// First `inner`, and then `outer`.
fn chain(outer: &Xform, inner: &Xform) -> Xform {
    Xform::unchecked(outer.matrix() * inner.matrix(), outer.transform_point(inner.translation()))
}

impl Character {
    /// Fits the boxes, in the bind pose. As in glTF, each vertex has four bones and weights, and
    /// `inverse_binds` carry the mesh into each bone's frame.
    ///
    /// # Errors
    /// Lists of unequal length, a vertex out of range or without a good weight, or a bone of extreme scale.
    pub fn new<V: Copy + Into<Vec3>>(
        vertices: &[V],
        bones: &[[u16; 4]],
        weights: &[[f32; 4]],
        inverse_binds: &[Xform],
    ) -> Result<Self, Error> {
        check::count("sets of bones", vertices.len(), bones.len())?;
        check::count("sets of weights", vertices.len(), weights.len())?;
        let poses = inverse_binds
            .iter()
            .map(|bind| Ok(bind.moderate()?.to_frame(&Xform::IDENTITY)))
            .collect::<Result<_, Error>>()?;
        let mut points = vec![Vec::new(); inverse_binds.len()];
        for (vertex, position) in check::vertices(vertices)?.iter().enumerate() {
            let (weights, refusal) = (weights[vertex], Error::BadSkinWeight { vertex });
            if weights == [0.0; 4] || !weights.iter().all(|weight| (0.0..f32::INFINITY).contains(weight)) {
                return Err(refusal);
            }
            for bone in (0..4).filter(|&slot| weights[slot] > 0.0).map(|slot| usize::from(bones[vertex][slot])) {
                let bind = inverse_binds.get(bone).ok_or(refusal)?;
                points[bone].push(bind.transform_point(position.as_dvec3()));
            }
        }
        if vertices.is_empty() {
            Err(Error::NoPoints)
        } else {
            Ok(Self { boxes: points.iter().map(|points| bone_box(points)).collect(), poses })
        }
    }

    /// Sets each bone's pose in the character's frame: its global transform, without the inverse bind.
    ///
    /// # Errors
    /// Another number of poses than of bones, or a pose of extreme scale. The old poses then stay.
    pub fn set_pose(&mut self, poses: &[Xform]) -> Result<(), Error> {
        check::count("bone poses", self.poses.len(), poses.len())?;
        poses.iter().try_for_each(|pose| pose.moderate().map(drop))?;
        self.poses.copy_from_slice(poses);
        Ok(())
    }

    /// Each bone that has vertices, with its box in its own frame, and its pose.
    pub fn bones(&self) -> impl Iterator<Item = (u32, Obb, Xform)> {
        (0..).zip(&self.boxes).zip(&self.poses).filter_map(|((bone, obb), pose)| Some((bone, (*obb)?, *pose)))
    }

    /// Each bone's box, with the character at a pose. One that is sheared is the hull of its corners.
    pub(crate) fn shapes(&self, pose: &Xform) -> impl Iterator<Item = (u32, Result<AnyShape, Error>)> {
        self.bones().map(|(bone, obb, own_pose)| {
            let pose = chain(pose, &own_pose);
            let corners = || std::array::from_fn::<_, 8, _>(|corner| pose.transform_point(obb.corner(corner)));
            match pose.uniform_scale() {
                Some(_) => (bone, Shape::from(obb).transformed(&pose).map(AnyShape::from)),
                None => (bone, Shape::convex_hull(&corners()).map(AnyShape::from)),
            }
        })
    }

    /// Appends the pairs of bones whose boxes overlap, in order. `xform` carries `other` into this one's frame.
    pub fn collide_character(&self, other: &Self, xform: &Xform, pairs: &mut Vec<BonePair>) {
        for (a, own_box, own_pose) in self.bones() {
            let to_bone = own_pose.to_frame(xform);
            let overlapping = other.bones().filter(|(_, obb, pose)| own_box.overlaps(obb, &chain(&to_bone, pose)));
            pairs.extend(overlapping.map(|(b, ..)| BonePair { a, b }));
        }
    }

    /// Appends the bones whose boxes touch a mesh, in order. `xform` carries the mesh into the character's frame.
    pub fn collide_mesh(&self, mesh: &ObbTree, xform: &Xform, bones: &mut Vec<u32>) {
        let touching = self.bones().filter(|(_, obb, pose)| Shape::from(*obb).collide(mesh, &pose.to_frame(xform)));
        bones.extend(touching.map(|(bone, ..)| bone));
    }
}

/// Along the bone's own axes, unless the principal ones are tighter.
fn bone_box(points: &[DVec3]) -> Option<Obb> {
    let rounded: Vec<Vec3> = points.iter().map(|point| (point - points[0]).as_vec3()).collect();
    let principal = fit::obb_of_points(&rounded).map_or(DVec3::AXES, |obb| obb.axes());
    let boxes = [DVec3::AXES, principal].map(|axes| Obb::around(axes, points.iter().copied()));
    (!points.is_empty()).then_some(boxes[usize::from(boxes[1].volume() < boxes[0].volume())])
}

impl HitBoxes for Character {
    type Hit = BoneHit;

    fn first_hit(&self, ray: &Ray, xform: &Xform) -> Option<BoneHit> {
        let hits = self.bones().filter_map(|(bone, obb, pose)| {
            let [x, y, z] = obb.axes();
            let to_box = (DAffine3::from(chain(xform, &pose)) * DAffine3::from_cols(x, y, z, obb.center())).inverse();
            let (origin, direction) =
                (to_box.transform_point3(ray.origin()), to_box.transform_vector3(ray.direction()));
            let (t, _) = enter_box(origin, direction, obb.half_extents())?;
            (t <= ray.max_t().min(f64::MAX)).then_some(BoneHit { t, bone })
        });
        hits.min_by(|x, y| x.t.total_cmp(&y.t))
    }
}
