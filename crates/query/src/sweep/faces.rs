//! Completes the impact of a sweep: its face's normal, and its normal if the bodies start in contact.

use crate::convex::{Convex, Core, Proximity};
use crate::impact::Impact;
use crate::shape::triangle_of;
use crate::traversal::single::shape::for_each_near_shape;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Xform, area_normal, triangles_meet};
use std::ops::ControlFlow;

/// The most triangles whose depth is worked out, for a shape that starts in a mesh.
const MAX_DEPTHS: usize = 64;
/// As a fraction of the coordinates: a shallower overlap is touching.
const TOUCHING: f64 = 1e-13;

impl Impact {
    /// With the normal of B's triangle, for the mesh at `pose`.
    pub(super) fn with_face_of(self, mesh: &ObbTree, pose: &Xform) -> Self {
        let face = area_normal(&pose.transform_triangle(mesh.corners(self.triangle_b))).normalize_or(self.normal);
        Self { face_normal: if face.dot(self.normal) < 0.0 { -face } else { face }, ..self }
    }

    /// For two meshes at time 0. If the triangles meet, their distance has no direction. The normal is then that of the
    /// face, and on the side, that the other body reaches past least.
    pub(super) fn starting_meshes(self, [a, b]: [&ObbTree; 2], pose: &Xform) -> Self {
        let triangles = [a.corners(self.triangle_a), pose.transform_triangle(b.corners(self.triangle_b))];
        if !triangles_meet(&triangles[0], &triangles[1]) {
            return self;
        }
        let [of_a, of_b] = triangles.map(Core::Triangle);
        let [around_a, around_b] = [a.bounds(), b.bounds().around_moved(pose)].map(Core::Cuboid);
        let [a_face, b_face] = triangles.map(|corners| area_normal(&corners).try_normalize());
        let axes =
            [a_face.map(|face| of_a.axis_along(&around_b, face)), b_face.map(|face| around_a.axis_along(&of_b, face))];
        let normal = axes.into_iter().flatten().max_by(|x, y| x.gap.total_cmp(&y.gap)).map(|axis| axis.normal);
        Self { normal: normal.unwrap_or(self.normal), started_in_overlap: true, ..self }
    }

    /// For a shape, which is A, at time 0: the normal of the triangle that it is deepest in. The mesh is at `pose` in
    /// the shape's own frame, and `to_world` carries that to the frame of the impact.
    pub(super) fn starting_shape(self, shape: &Convex<'_>, mesh: &ObbTree, [pose, to_world]: [&Xform; 2]) -> Self {
        let (mut deepest, mut tried) = (None::<(Proximity, u32)>, 0);
        let rounding = TOUCHING * (shape.core.center().abs().element_sum() + shape.core.size() + shape.radius);
        for_each_near_shape(&shape.core, mesh, pose, shape.radius + rounding, &mut |triangle, lower_bound| {
            let least = deepest.map_or(shape.radius + rounding, |(found, _)| found.axis.gap);
            if lower_bound < least {
                let found = shape.core.proximity(&triangle_of(mesh, pose, triangle));
                deepest = if found.axis.gap < least { Some((found, triangle)) } else { deepest };
                tried += 1;
            }
            if tried < MAX_DEPTHS { ControlFlow::Continue(shape.radius + rounding) } else { ControlFlow::Break(()) }
        });
        let Some((Proximity { axis, points }, triangle_b)) = deepest else { return self };
        let deepest_point = || shape.core.deepest_point_of(&triangle_of(mesh, pose, triangle_b), axis);
        let point: DVec3 = to_world.transform_point(points.map_or_else(deepest_point, |points| points[1]));
        let (normal, started_in_overlap) = (to_world.transform_vector(axis.normal), axis.gap < shape.radius - rounding);
        Self { point, normal, triangle_b, started_in_overlap, ..self }
    }
}
