//! Building: split top-down, collapse to eight children, pack the leaves and fit the boxes.
//!
//! No multiply-add is fused here, so every SIMD level builds the same tree.

mod boxes;
mod cheapest;
mod collapse;
mod lanes;
pub(crate) mod options;
mod partition;
mod principal;
pub(crate) mod split;
mod spread;
mod tighten;

use crate::local::{LocalFrame, corners_in};
use crate::node::{NO_TRIANGLE, Packet};
use crate::refit::{box_surface, edge_squares};
use crate::{BuildOptions, ObbTree, parallel};
use boxes::Axes;
use fearless_simd::Level;
use glam::{DVec3, Vec3};

/// Builds the tree of a checked mesh. Its vertices are in `f32`, and in `f64` too if they need it.
pub(crate) fn wide_tree(vertices: (Vec<Vec3>, Vec<DVec3>), triangles: &[[u32; 3]], options: BuildOptions) -> ObbTree {
    let tree = without_layers(vertices, triangles, options);
    ObbTree { layers: crate::layers::of(&tree), ..tree }
}

pub(crate) fn without_layers(
    (vertices, precise): (Vec<Vec3>, Vec<DVec3>),
    triangles: &[[u32; 3]],
    options: BuildOptions,
) -> ObbTree {
    let is_large = triangles.len() >= 512;
    parallel::on_pool(is_large, || {
        let (frame, local) = LocalFrame::around(&vertices, &precise, triangles);
        let corners_of = |id: u32| corners_in(&local, triangles[id as usize]);
        let (branches, order) = split::split(triangles.len(), corners_of, options.split, 8);
        // Collapsing takes one thread, so the others pack meanwhile.
        let pack = || {
            let (leaves, sorted) =
                (split::leaves(&branches), parallel::map(order.len(), 4096, |at| triangles[order[at] as usize]));
            let packets = parallel::map_in_place(leaves.len(), 32, |leaf| {
                let (mut ids, range) = ([NO_TRIANGLE; 8], branches[leaves[leaf] as usize].range());
                ids.iter_mut().zip(&order[range]).for_each(|(id, own)| *id = *own);
                Packet::gather(ids, corners_of)
            });
            (leaves, sorted, packets)
        };
        let (plans, (leaves, sorted, packets)) = parallel::join(is_large, || collapse::collapse(&branches), pack);
        let (axes, (triangles, edges)) = parallel::join(
            is_large,
            || Axes::tightened(&branches, (&plans, &leaves), (&local, &sorted), options.tightening_rounds.min(4)),
            || (triangles.to_vec(), edge_squares(&packets)),
        );
        let nodes = axes.nodes(&plans, &packets);
        let built_bulk = box_surface(&nodes) / edges;
        ObbTree {
            vertices,
            precise,
            triangles,
            nodes,
            packets,
            frame,
            built_bulk,
            level: Level::new(),
            stamp: crate::tree::new_stamp(),
            layers: Vec::new(),
        }
    })
}
