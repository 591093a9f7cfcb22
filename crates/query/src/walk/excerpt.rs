//! Chooses the trees that a pair walk gets, so that `f32` stays sharp where sizes differ vastly.

use super::probe::for_each_near;
use super::side::Side;
use crate::convex::Core;
use bytemuck::Zeroable;
use glam::Vec3A;
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{LaneBox, NO_TRIANGLE, Node, PACKET, Packet};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::{Xform, frobenius_norm};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// A mesh this many times as large as the other blurs it.
const VAST: f64 = 1000.0;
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
    let balls = [a.ball(&Xform::IDENTITY), b.ball(xform)];
    let vast = Side::b_if(balls[1].1 > balls[0].1);
    let (mesh, pose, (center, radius)) = ([a, b][vast], [&Xform::IDENTITY, xform][vast], balls[vast.other()]);
    let mut near: SmallVec<[u32; MOST_TRIANGLES]> = SmallVec::new();
    let blur = 1e-13
        * (center.length()
            + xform.translation().length()
            + frobenius_norm(xform.matrix()) * b.view().frame.center.length());
    let reach = radius + reach + blur;
    let is_small = balls[vast].1 > VAST * reach;
    if is_small {
        for_each_near(&Core::Point(center), mesh, pose, reach, false, &mut |triangle| {
            near.push(triangle);
            if near.len() == MOST_TRIANGLES { ControlFlow::Break(()) } else { ControlFlow::Continue(reach) }
        });
    }
    if !is_small || near.len() == MOST_TRIANGLES {
        return layer_pairs(a, b).try_for_each(walk);
    }
    near.chunks(8).try_for_each(|triangles| {
        let (frame, node, packet) = excerpt(mesh, triangles);
        let mut trees = [a.view(), b.view()];
        trees[vast] = TreeView { nodes: &[], packets: &[], frame: &frame, level: trees[vast].level };
        (trees[vast].nodes, trees[vast].packets) = (std::slice::from_ref(&node), std::slice::from_ref(&packet));
        walk(trees)
    })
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
