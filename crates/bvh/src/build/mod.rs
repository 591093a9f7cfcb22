//! Building: split top-down, collapse to eight children, pack the leaves and fit the boxes.

mod cheapest;
mod collapse;
pub(crate) mod split;
mod spread;
mod tighten;

use crate::enclose::{enclose, orthonormal};
use crate::local::{LocalFrame, used_vertices};
use crate::node::{NO_TRIANGLE, Node, Packet};
use crate::refit::{Spans, bulk};
use crate::{ObbTree, parallel};
use bytemuck::Zeroable;
use fearless_simd::{Level, dispatch};
use glam::{Vec3, Vec3A};
use std::ops::Range;

/// Where a set of triangles is cut in two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// At the plane, among about 60 tried, that leaves the smallest boxes. The fastest to query.
    #[default]
    Cost,
    /// Across the longest axis, at the mean. The fastest to build.
    Mean,
    /// Across the longest axis, at the median. The shallowest tree.
    Median,
}

/// How a tree is built. Start from the default, and change fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Where sets of triangles are cut.
    pub split: Split,
}

/// Builds the tree of a checked mesh.
pub(crate) fn wide_tree(vertices: Vec<Vec3>, triangles: &[[u32; 3]], options: BuildOptions) -> ObbTree {
    parallel::on_pool(triangles.len() >= 512, || {
        let level = Level::new();
        let (frame, local) = LocalFrame::around(&vertices, &used_vertices(vertices.len(), triangles));
        let corners_of = |id: u32| triangles[id as usize].map(|index| local[index as usize]);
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
            for (lane, link) in node.children() {
                let (span, [x, y]) = (spans.of_link(link), branches[plans[index].branches[lane] as usize].axes);
                let (points, packets) = (points.of_span(&span), &packets[span]);
                let start = [x.into(), y.into(), Vec3A::from(x).cross(y.into())];
                let fitted = dispatch!(level, simd => {
                    let [x, y, _] = tighten::tighten(simd, start, points);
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
                for vertex in triangles[id as usize].map(|vertex| vertex as usize) {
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
