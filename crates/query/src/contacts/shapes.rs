//! Contacts of spheres, capsules, boxes and planes with a mesh.

use super::gaps::{self, Gap};
use super::pair::Pair;
use super::{Manifolds, outward};
use crate::Shape;
use crate::shape::{Core, Stub};
use crate::walk::probe::for_each_near;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};
use obbtree_sat::Obb;
use std::ops::ControlFlow;

impl Shape {
    /// As [`contacts`](crate::contacts), with normals from the shape to the mesh at the pose `xform`. A plane
    /// pushes the mesh out to its front.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn contacts(&self, mesh: &ObbTree, xform: &Xform, margin: f64, manifolds: &mut Manifolds) -> Result<(), Error> {
        let (margin, tree) = (check::length(margin, "margin")?, mesh.view());
        let core = match self.core {
            Core::Point(_) | Core::Segment(_) => {
                manifolds.of_round(self, mesh, xform, margin);
                return Ok(());
            }
            Core::Cuboid(_) => self.core,
            // A box under the plane, whose other faces are out of the mesh's reach.
            Core::Plane { normal, .. } => {
                let (foot, (u, v)) =
                    (self.core.ball(xform.transform_point(tree.frame.center)).center, normal.any_orthonormal_pair());
                let half = 3.0 * (tree.frame.radius * xform.max_scale() + margin);
                Core::Cuboid(Obb::from_parts(foot - normal * half, [u, v, normal], DVec3::splat(half)))
            }
        };
        manifolds.of_surfaces(Stub::new(&core, 0.0).view(tree), &|index| core.triangle(index), mesh, xform, margin);
        Ok(())
    }
}

impl Manifolds {
    /// A round shape's contacts are the gaps of its core, made deeper by the radius.
    fn of_round(&mut self, shape: &Shape, mesh: &ObbTree, xform: &Xform, margin: f64) {
        self.clear();
        let Self { found, pairs, gaps, patches, .. } = self;
        let (core, reach, is_mirrored) = (&shape.core, shape.radius + margin, xform.matrix().determinant() < 0.0);
        for_each_near(core, mesh, xform, reach, false, &mut |triangle| {
            let corners = outward(xform.transform_triangle(mesh.corners(triangle)), is_mirrored);
            let (pair, (distance, points)) =
                (Pair::new([0, triangle], [core.triangle(0), corners]), core.gap(&corners));
            if distance <= reach && pair.normals[1] != DVec3::ZERO {
                gaps.push(Gap { index: pairs.len(), points, distance });
                pairs.push(pair);
            }
            ControlFlow::Continue(reach)
        });
        gaps::sort(gaps, pairs);
        let Some(&nearest) = gaps.first() else { return };
        let grain = 1e-7 * (reach + core.ball(DVec3::ZERO).radius) + 1e-13 * nearest.points[1].length();
        let mut tied = gaps.iter().take_while(|gap| gap.distance <= nearest.distance + grain);
        let is_buried = nearest.distance <= grain || tied.all(|gap| gap.normal(&pairs[gap.index]).is_none());
        if is_buried {
            let pair = &pairs[nearest.index];
            patches.add(pair.onward(1), [pair.contact(nearest.points, nearest.distance)]);
        } else {
            gaps::add_patches(gaps, pairs, patches);
        }
        if matches!(core, Core::Segment(_)) {
            patches.widen(pairs, reach, grain, is_buried);
        }
        found.extend(patches.manifolds(grain));
        self.adjust(|normal, point| {
            point.depth += shape.radius;
            point.point_a += normal * shape.radius;
        });
    }
}
