//! One point of each connected part of a mesh. While two surfaces are apart, those tell what lies inside the other.

use crate::Shape;
use crate::derived::{Derived, lazily};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Xform, topology};
use obbtree_sat::Obb;
use std::ops::ControlFlow;

/// With more parts than this, a tree finds those near a body sooner than a pass over all.
const FEW_PARTS: usize = 16;

pub(crate) enum Parts {
    Few(Vec<DVec3>),
    /// The points as a tree of their own.
    Many(Box<ObbTree>),
    /// The mesh is a cloud, so each of its triangles is such a point.
    Cloud,
}

impl Parts {
    #[inline]
    pub fn of(mesh: &ObbTree) -> &Self {
        lazily(&mesh.derived::<Derived>().parts, || Self::find(mesh))
    }

    #[cold]
    fn find(mesh: &ObbTree) -> Self {
        if mesh.triangle_count() > FEW_PARTS && is_cloud(mesh) {
            return Self::Cloud;
        }
        let vertices = topology::vertex_of_each_part(&mesh.positions(), mesh.triangles());
        let points: Vec<DVec3> = vertices.iter().map(|&vertex| mesh.position(vertex)).collect();
        if points.len() <= FEW_PARTS {
            return Self::Few(points);
        }
        Self::Many(Box::new(ObbTree::from_points(&points).expect("they are vertices of a tree")))
    }
}

/// Whether every triangle is a single point.
pub(crate) fn is_cloud(mesh: &ObbTree) -> bool {
    mesh.triangles().iter().all(|&[a, b, c]| a == b && a == c)
}

/// A point of some part that is in a box and passes `test`. `pose` carries the mesh into the frame of the box, and
/// `test` gets points in the mesh's own.
#[inline]
pub(super) fn find_part_in(mesh: &ObbTree, pose: &Xform, bounds: &Obb, test: impl Fn(DVec3) -> bool) -> Option<DVec3> {
    let cloud = match Parts::of(mesh) {
        Parts::Few(points) => {
            return points.iter().copied().find(|&point| bounds.contains(pose.transform_point(point)) && test(point));
        }
        Parts::Many(cloud) => cloud,
        Parts::Cloud => mesh,
    };
    // The lowest index wins, since the order of visits differs between machines.
    let mut first = None;
    Shape::from(*bounds).convex().for_each_touched(cloud, pose, |index| {
        if first.is_none_or(|first| index < first) && test(cloud.corners(index)[0]) {
            first = Some(index);
        }
        ControlFlow::Continue(())
    });
    first.map(|index| cloud.corners(index)[0])
}
