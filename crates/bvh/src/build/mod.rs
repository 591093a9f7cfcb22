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
use crate::node::{Leaf, NO_TRIANGLE};
use crate::refit::{box_surface, edge_squares};
use crate::{BuildOptions, ObbTree, parallel};
use boxes::Axes;
use fearless_simd::Level;
use glam::{DVec3, Vec3};

/// Builds the tree of a checked mesh. Its vertices are in `f32`, and in `f64` too if they need it.
pub(crate) fn wide_tree(vertices: (Vec<Vec3>, Vec<DVec3>), triangles: &[[u32; 3]], options: BuildOptions) -> ObbTree {
    let tree = without_layers(vertices, triangles, options, Level::new());
    ObbTree { layers: crate::layers::of(&tree), ..tree }
}

pub(crate) fn without_layers(
    (vertices, precise): (Vec<Vec3>, Vec<DVec3>),
    triangles: &[[u32; 3]],
    options: BuildOptions,
    level: Level,
) -> ObbTree {
    let is_large = triangles.len() >= 512;
    parallel::on_pool(is_large, || {
        let (frame, local) = LocalFrame::around(&vertices, &precise, triangles);
        let corners_of = |id: u32| corners_in(&local, triangles[id as usize]);
        let (branches, order) = split::split(triangles.len(), corners_of, options.split, 8, level);
        // Collapsing takes one thread, so the others pack meanwhile.
        let pack = || {
            let (leaf_branches, sorted) =
                (split::leaves(&branches), parallel::map(order.len(), 4096, |at| triangles[order[at] as usize]));
            let leaves = parallel::map_in_place(leaf_branches.len(), 32, |leaf| {
                let (mut ids, range) = ([NO_TRIANGLE; 8], branches[leaf_branches[leaf] as usize].range());
                ids.iter_mut().zip(&order[range]).for_each(|(id, own)| *id = *own);
                Leaf::gather(ids, corners_of)
            });
            (leaf_branches, sorted, leaves)
        };
        let (plans, (leaf_branches, sorted, leaves)) = parallel::join(is_large, || collapse::collapse(&branches), pack);
        let (axes, (triangles, edges)) = parallel::join(
            is_large,
            || {
                Axes::tightened(
                    &branches,
                    (&plans, &leaf_branches),
                    (&local, &sorted),
                    options.tightening_rounds.min(4),
                    level,
                )
            },
            || (triangles.to_vec(), edge_squares(&leaves)),
        );
        let nodes = axes.nodes(&plans, &leaves, level);
        let built_bulk = box_surface(&nodes) / edges;
        ObbTree {
            vertices,
            precise,
            triangles,
            nodes,
            leaves,
            frame,
            built_bulk,
            level,
            stamp: crate::tree::new_stamp(),
            derived: Default::default(),
            layers: Vec::new(),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Split;

    #[test]
    fn every_simd_level_builds_the_same_tree() {
        let noise = |seed: u32| (seed.wrapping_mul(2_654_435_761).wrapping_pow(3) >> 8) as f32 / (1 << 24) as f32;
        let point = |seed: u32| Vec3::new(noise(3 * seed), noise(3 * seed + 1), noise(3 * seed + 2));
        for count in [5, 70, 3000] {
            let vertices: Vec<Vec3> = (0..3 * count).map(|at| point(at / 3) + 0.1 * point(count + at)).collect();
            let triangles: Vec<[u32; 3]> = (0..count).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect();
            for split in [Split::Cost, Split::Mean, Split::Median] {
                let options = BuildOptions { split, ..BuildOptions::default() };
                let expected = ObbTree::with_options(&vertices, &triangles, options).unwrap();
                for level in crate::simd::levels() {
                    let tree = without_layers((vertices.clone(), Vec::new()), &triangles, options, level);
                    assert!(tree.nodes == expected.nodes && tree.leaves == expected.leaves, "{split:?}, {level:?}");
                }
            }
        }
    }
}
