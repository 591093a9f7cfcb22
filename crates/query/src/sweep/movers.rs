//! The two bodies of a sweep.

use crate::convex::{Convex, Core};
use crate::distance::{Distance, DistanceOptions, improve};
use crate::traversal::pair::swept::{Visit, for_each_swept};
use crate::traversal::pair::swept_box::for_each_swept_by_box;
use crate::traversal::space::flow::Flow;
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;

/// The body that stands still, and the one that moves.
#[derive(Clone, Copy)]
pub(crate) enum Movers<'m> {
    /// They count as touching at the given distance.
    Meshes(&'m ObbTree, &'m ObbTree, f64),
    /// A mesh moves against a shape.
    Mesh(Convex<'m>, &'m ObbTree),
    /// A shape moves rigidly against a mesh at a pose.
    Shape(&'m ObbTree, &'m Xform, Convex<'m>),
}

impl<'m> Movers<'m> {
    /// A ball around each without its rounding, the moving one's in its own frame.
    pub(super) fn balls(&self) -> [(DVec3, f64); 2] {
        let of_shape = |shape: &Convex<'_>| {
            let ball = shape.core.ball(DVec3::ZERO);
            (ball.center, ball.radius)
        };
        match self {
            Self::Meshes(a, b, _) => [a.ball(&Xform::IDENTITY), b.ball(&Xform::IDENTITY)],
            Self::Mesh(shape, mesh) => [of_shape(shape), mesh.ball(&Xform::IDENTITY)],
            Self::Shape(mesh, xform, shape) => [mesh.ball(xform), of_shape(shape)],
        }
    }

    pub(super) fn pieces(&self, [i, j]: [u32; 2]) -> [Core<'m>; 2] {
        match self {
            Self::Meshes(a, b, _) => [Core::Triangle(a.corners(i)), Core::Triangle(b.corners(j))],
            Self::Mesh(shape, mesh) => [shape.core, Core::Triangle(mesh.corners(j))],
            Self::Shape(mesh, xform, shape) => [Core::Triangle(xform.transform_triangle(mesh.corners(i))), shape.core],
        }
    }

    /// The nearest pair, with the moving body at `pose`.
    pub(super) fn nearest_pair(&self, pose: &Xform) -> [u32; 2] {
        let nearest = |shape: &Convex<'_>, mesh, xform| shape.distance_up_to(mesh, xform, f64::INFINITY).triangle_b;
        match self {
            Self::Meshes(a, b, _) => {
                let found = improve(a, b, pose, DistanceOptions::default(), Distance::UNKNOWN);
                [found.triangle_a, found.triangle_b]
            }
            Self::Mesh(shape, mesh) => [0, nearest(shape, mesh, pose)],
            Self::Shape(mesh, xform, shape) => [nearest(shape, mesh, &pose.to_frame(xform)), 0],
        }
    }

    pub(super) fn traverse(&self, pose: &Xform, flow: &Flow, visit: Visit<'_>) {
        match self {
            Self::Meshes(a, b, _) => for_each_swept([a, b], pose, flow, visit),
            Self::Mesh(shape, mesh) => {
                for_each_swept_by_box(&shape.core.bounds(), (mesh.view(), Side::B), pose, flow, visit)
            }
            Self::Shape(mesh, xform, shape) => {
                for_each_swept_by_box(
                    &shape.core.bounds().around_moved(pose),
                    (mesh.view(), Side::A),
                    xform,
                    flow,
                    visit,
                );
            }
        }
    }
}
