//! Chooses the trees that a pair traversal runs on. Rounding in `f32` grows with the larger tree, so a tiny body on
//! terrain meets the few triangles near it as small sub-trees, each in a frame of its own.

use crate::convex::Core;
use crate::traversal::single::convex::for_each_near_in;
use crate::traversal::space::layers::for_each_pair_of_layers;
use crate::traversal::space::placement::Placement;
use crate::traversal::space::side::Side;
use bytemuck::Zeroable;
use glam::Vec3A;
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{Child, LaneBox, Leaf, NO_TRIANGLE, Node};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// From this ratio of radii on, the rounding of the larger tree spoils pruning in the smaller.
const VAST: f64 = 1000.0;
/// As a fraction of the vast mesh's radius: more than the distance to a sliver can be too large.
const SLIVER_ERROR: f64 = 1e-7;
/// With so many triangles near the small body, the whole tree is quicker.
const MAX_TRIANGLES: usize = 64;

/// Whether the whole trees can be used: neither has layers, and their sizes are comparable.
#[inline(always)]
pub(super) fn are_plain(a: &ObbTree, b: &ObbTree, xform: &Xform) -> bool {
    let radii = [a.view().frame.radius, b.view().frame.radius * xform.max_scale()];
    !a.is_layered() && !b.is_layered() && radii[0] < VAST * radii[1] && radii[1] < VAST * radii[0]
}

/// Gets two trees and the distance that matters, and gives the one that still does.
type Traverse<'t> = &'t mut dyn FnMut([TreeView<'_>; 2], f64) -> ControlFlow<(), f64>;

/// Runs `traverse` on pairs of trees that, between them, hold each pair of triangles within `reach` once. As in
/// [`for_each_pair_of_layers`], it gets the reach and gives it anew.
pub(super) fn for_each_pair_of_trees(meshes: [&ObbTree; 2], xform: &Xform, reach: f64, traverse: Traverse<'_>) {
    _ = for_each_pair_of_layers(meshes, reach, |trees, limit| {
        let Some((vast, near)) = triangles_near_small(meshes, trees, xform, reach) else {
            return traverse(trees, limit);
        };
        near.chunks(8).try_fold(limit, |limit, triangles| {
            let (frame, node, leaf) = subtree(meshes[vast], triangles);
            let (nodes, leaves, mut trees) = (std::slice::from_ref(&node), std::slice::from_ref(&leaf), trees);
            trees[vast] = TreeView { nodes, leaves, frame: &frame, level: trees[vast].level };
            traverse(trees, limit).map_continue(|new| new.min(limit))
        })
    });
}

/// If one tree is vast, and has few triangles within `reach` of the other's ball: that tree's side, and those
/// triangles.
fn triangles_near_small(
    meshes: [&ObbTree; 2],
    trees: [TreeView<'_>; 2],
    xform: &Xform,
    reach: f64,
) -> Option<(Side, SmallVec<[u32; MAX_TRIANGLES]>)> {
    let (poses, [a, b]) = ([&Xform::IDENTITY, xform], trees.map(|tree| tree.frame));
    let balls = [(a.center, a.radius), (xform.transform_point(b.center), b.radius * xform.max_scale())];
    let vast = Side::b_if(balls[1].1 > balls[0].1);
    let (center, radius) = balls[vast.other()];
    let (core, reach) =
        (Core::Point(center), radius + reach + SLIVER_ERROR * balls[vast].1 + Placement::new(a, b, xform).error_bound);
    if balls[vast].1 < VAST * reach {
        return None;
    }
    let mut near = SmallVec::new();
    let flow = for_each_near_in(&core, trees[vast], poses[vast], reach, false, &mut |triangle| {
        near.extend(
            core.is_within(&Core::Triangle(poses[vast].transform_triangle(meshes[vast].corners(triangle))), reach)
                .then_some(triangle),
        );
        if near.len() == MAX_TRIANGLES { ControlFlow::Break(()) } else { ControlFlow::Continue(reach) }
    });
    flow.is_continue().then_some((vast, near))
}

/// A tree of up to eight triangles, in a frame of their own size.
fn subtree(mesh: &ObbTree, triangles: &[u32]) -> (LocalFrame, Node, Leaf) {
    let frame = LocalFrame::of_points(triangles.iter().flat_map(|&triangle| mesh.corners(triangle)));
    let ids = std::array::from_fn(|lane| triangles.get(lane).copied().unwrap_or(NO_TRIANGLE));
    let mut node = Node::zeroed();
    node.children[0] = Child::leaf(0);
    node.set_box(0, &LaneBox { axes: Vec3A::AXES, center: Vec3A::ZERO, half: Vec3A::splat(1.001) });
    (frame, node, Leaf::gather(ids, |id| mesh.corners(id).map(|corner| frame.to_local(corner).into())))
}
