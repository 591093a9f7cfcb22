//! Chooses the trees that a pair walk gets, so that `f32` stays sharp where sizes differ vastly.

use super::placement::Placement;
use super::probe::for_each_near_in;
use super::side::Side;
use crate::convex::Core;
use bytemuck::Zeroable;
use glam::Vec3A;
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{LaneBox, NO_TRIANGLE, Node, PACKET, Packet};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// A mesh this many times as large as the other blurs it.
const VAST: f64 = 1000.0;
/// Of the vast mesh's radius: more than the distance to a sliver can be too large.
const SLIVER_ERROR: f64 = 1e-7;
/// With so many triangles near the small body, the whole tree is quicker.
const MOST_TRIANGLES: usize = 64;

pub(super) fn layer_pairs<'t>(a: &'t ObbTree, b: &'t ObbTree) -> impl Iterator<Item = [TreeView<'t>; 2]> {
    a.layers().flat_map(move |a| b.layers().map(move |b| [a, b]))
}

/// Whether the two whole trees serve as they are.
#[inline(always)]
pub(super) fn are_plain(a: &ObbTree, b: &ObbTree, xform: &Xform) -> bool {
    let radii = [a.view().frame.radius, b.view().frame.radius * xform.max_scale()];
    !a.is_layered() && !b.is_layered() && radii[0] < VAST * radii[1] && radii[1] < VAST * radii[0]
}

/// Pairs of trees that have, between them, each pair of triangles within `reach` once.
pub(super) fn for_each_pair_of_trees(
    [a, b]: [&ObbTree; 2],
    xform: &Xform,
    reach: f64,
    walk: &mut dyn FnMut([TreeView<'_>; 2]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    layer_pairs(a, b).try_for_each(|trees| {
        let Some((vast, near)) = triangles_near_small([a, b], trees, xform, reach) else { return walk(trees) };
        near.chunks(8).try_for_each(|triangles| {
            let (frame, node, packet) = excerpt([a, b][vast], triangles);
            let (nodes, packets, mut trees) = (std::slice::from_ref(&node), std::slice::from_ref(&packet), trees);
            trees[vast] = TreeView { nodes, packets, frame: &frame, level: trees[vast].level };
            walk(trees)
        })
    })
}

/// If one tree is vast, and has few triangles within `reach` of the other's ball: its side, and those.
fn triangles_near_small(
    meshes: [&ObbTree; 2],
    trees: [TreeView<'_>; 2],
    xform: &Xform,
    reach: f64,
) -> Option<(Side, SmallVec<[u32; MOST_TRIANGLES]>)> {
    let (poses, [a, b]) = ([&Xform::IDENTITY, xform], trees.map(|tree| tree.frame));
    let balls = [(a.center, a.radius), (xform.transform_point(b.center), b.radius * xform.max_scale())];
    let vast = Side::b_if(balls[1].1 > balls[0].1);
    let (center, radius) = balls[vast.other()];
    let (core, reach) =
        (Core::Point(center), radius + reach + SLIVER_ERROR * balls[vast].1 + Placement::new(a, b, xform).blur);
    if balls[vast].1 < VAST * reach {
        return None;
    }
    let mut near = SmallVec::new();
    let flow = for_each_near_in(&core, trees[vast], poses[vast], reach, false, &mut |triangle| {
        near.extend(
            core.is_within(&poses[vast].transform_triangle(meshes[vast].corners(triangle)), reach).then_some(triangle),
        );
        if near.len() == MOST_TRIANGLES { ControlFlow::Break(()) } else { ControlFlow::Continue(reach) }
    });
    flow.is_continue().then_some((vast, near))
}

/// A tree of up to eight triangles, in a frame of their own size.
fn excerpt(mesh: &ObbTree, triangles: &[u32]) -> (LocalFrame, Node, Packet) {
    let frame = LocalFrame::of_points(triangles.iter().flat_map(|&triangle| mesh.corners(triangle)));
    let ids = std::array::from_fn(|lane| triangles.get(lane).copied().unwrap_or(NO_TRIANGLE));
    let mut node = Node::zeroed();
    node.links[0] = PACKET;
    node.set_box(0, &LaneBox { axes: Vec3A::AXES, center: Vec3A::ZERO, half: Vec3A::splat(1.001) });
    (frame, node, Packet::gather(ids, |id| mesh.corners(id).map(|corner| frame.to_local(corner).into())))
}
