//! A shape as a tiny tree on the stack, so that the pair walks serve it too.

use super::Core;
use bytemuck::Zeroable;
use glam::{DVec3, Vec3A};
use obbtree_bvh::TreeView;
use obbtree_bvh::enclose::padded;
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{NO_TRIANGLE, Node, PACKET, Packet};

pub(crate) struct Stub {
    nodes: [Node; 2],
    packets: [Packet; 2],
    frame: LocalFrame,
}

impl Stub {
    /// The tree of a point, segment or box. It claims a radius of at least `least_radius`, which keeps a small
    /// shape on the fast path.
    pub fn new(core: &Core, least_radius: f64) -> Self {
        let ball = core.ball(DVec3::ZERO);
        let frame = LocalFrame::of_ball(ball.center, ball.radius.max(least_radius));
        let (axes, half) = match *core {
            Core::Cuboid(cuboid) => (cuboid.axes(), cuboid.half_extents()),
            Core::Segment([from, to]) => {
                let along = (to - from).normalize_or(DVec3::X);
                let (u, v) = along.any_orthonormal_pair();
                ([along, u, v], DVec3::X * ball.radius)
            }
            Core::Point(_) | Core::Plane { .. } => (DVec3::AXES, DVec3::ZERO),
        };
        let half = Vec3A::from((half / frame.unit).as_vec3());
        let lane_box = padded(axes.map(|axis| axis.as_vec3().into()), -half, half);
        let mut nodes = [Node::zeroed(); 2];
        let has_two_packets = core.triangle_count() > 8;
        for (node, lane, link) in [(0, 0, if has_two_packets { 1 } else { PACKET }), (1, 0, PACKET), (1, 1, PACKET | 1)]
        {
            nodes[node].set_box(lane, &lane_box);
            nodes[node].links[lane] = link;
        }
        let packet = |first: u32| {
            let ids = std::array::from_fn(|lane| Some(first + lane as u32).filter(|&id| id < core.triangle_count()));
            Packet::gather(ids.map(|id| id.unwrap_or(NO_TRIANGLE)), |id| {
                core.triangle(id).map(|p| frame.to_local(p).into())
            })
        };
        Self { nodes, packets: [packet(0), if has_two_packets { packet(8) } else { Packet::zeroed() }], frame }
    }

    /// It runs at the SIMD level of `other`.
    pub fn view(&self, other: TreeView<'_>) -> TreeView<'_> {
        TreeView { nodes: &self.nodes, packets: &self.packets, frame: &self.frame, level: other.level }
    }
}
