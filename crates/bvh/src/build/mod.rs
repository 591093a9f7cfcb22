//! Building: split top-down, collapse to eight children, pack the leaves and fit the boxes.

mod cheapest;
mod collapse;
pub(crate) mod options;
pub(crate) mod split;
mod spread;
mod tighten;

use crate::enclose::{enclose, orthonormal};
use crate::local::{LocalFrame, corners_in};
use crate::node::{NO_TRIANGLE, Node, Packet};
use crate::refit::{Spans, bulk};
use crate::{BuildOptions, ObbTree, parallel};
use bytemuck::Zeroable;
use fearless_simd::{Level, dispatch};
use glam::{Vec3, Vec3A};
use std::ops::Range;
use tighten::Tightener;

/// Builds the tree of a checked mesh.
pub(crate) fn wide_tree(vertices: Vec<Vec3>, triangles: &[[u32; 3]], options: BuildOptions) -> ObbTree {
    parallel::on_pool(triangles.len() >= 512, || {
        let level = Level::new();
        let (frame, local) = LocalFrame::around(&vertices, triangles);
        let corners_of = |id: u32| corners_in(&local, triangles[id as usize]);
        let (branches, order) = split::split(triangles.len(), corners_of, options.split, 8);
        let (plans, leaves) = collapse::collapse(&branches);
        let packets = parallel::map(leaves.len(), 32, |leaf| {
            let (mut ids, range) = ([NO_TRIANGLE; 8], branches[leaves[leaf] as usize].range());
            ids[..range.len()].copy_from_slice(&order[range]);
            Packet::gather(ids, corners_of)
        });
        let points = Points::of(&packets, triangles, &local);
        let mut nodes = parallel::map(plans.len(), 64, |node| Node { links: plans[node].links, ..Node::zeroed() });
        let spans = Spans::of(&nodes);
        parallel::for_each(&mut nodes, 1, |index, node| {
            let mut tightener = Tightener::NEW;
            for (lane, link) in node.children() {
                let (span, [x, y]) = (spans.of_link(link), branches[plans[index].branches[lane] as usize].axes);
                let (points, packets) = (points.of_span(&span), &packets[span]);
                let start = [x.into(), y.into(), Vec3A::from(x).cross(y.into())];
                let fitted = dispatch!(level, simd => {
                    let [x, y, _] = tightener.tighten(simd, start, points, options.tightening_rounds.min(4));
                    enclose(simd, orthonormal(x, y), packets)
                });
                node.set_box(lane, &fitted);
            }
        });
        let built_bulk = bulk(&nodes, &packets);
        ObbTree { vertices, triangles: triangles.to_vec(), nodes, packets, frame, built_bulk, level }
    })
}

/// The distinct vertices of each packet, one packet after another.
struct Points {
    points: Vec<Vec3>,
    starts: Vec<u32>,
}

impl Points {
    fn of(packets: &[Packet], triangles: &[[u32; 3]], local: &[Vec3]) -> Self {
        let (mut points, mut starts) = (vec![Vec3::ZERO; 3 * triangles.len()], Vec::with_capacity(packets.len() + 1));
        let (mut last_seen, mut count) = (vec![u32::MAX; local.len()], 0);
        for (index, packet) in packets.iter().enumerate() {
            starts.push(count as u32);
            for &id in packet.ids.iter().take_while(|&&id| id != NO_TRIANGLE) {
                for &vertex in &triangles[id as usize] {
                    let vertex = vertex as usize;
                    points[count] = local[vertex];
                    count += usize::from(std::mem::replace(&mut last_seen[vertex], index as u32) != index as u32);
                }
            }
        }
        starts.push(count as u32);
        Self { points, starts }
    }

    fn of_span(&self, packets: &Range<usize>) -> &[Vec3] {
        &self.points[self.starts[packets.start] as usize..self.starts[packets.end] as usize]
    }
}
