//! The search for the nearest pair in `f64`, where `f32` cannot tell pairs apart: far off, and across parallel faces.
//!
//! It starts from nothing and uses no SIMD, so its answer is the same wherever it runs.

use super::side::Side;
use glam::{DMat3, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_bvh::node::{NO_TRIANGLE, PACKET};
use obbtree_geom::Xform;
use smallvec::SmallVec;

/// Exact heights cost a pass over both meshes, so they are measured once the steps taken have cost about as much.
const TRIANGLES_PER_STEP: usize = 64;
const FIRST_STEPS: usize = 256;

/// A box by its link, or a triangle by its id.
#[derive(Clone, Copy)]
struct Piece {
    link: Option<u32>,
    id: u32,
    center: DVec3,
    /// A box's half-edges, or a triangle's corners from its centre.
    arms: [DVec3; 3],
}

impl Piece {
    /// How far it reaches from its centre, times the direction's length.
    #[inline]
    fn reach(&self, direction: DVec3) -> f64 {
        let heights = DVec3::new(self.arms[0].dot(direction), self.arms[1].dot(direction), self.arms[2].dot(direction));
        if self.link.is_some() { heights.abs().element_sum() } else { heights.max_element() }
    }

    fn size(&self) -> f64 {
        self.link.map_or(-1.0, |_| self.arms.iter().map(|arm| arm.length_squared()).sum())
    }

    fn normal(&self) -> DVec3 {
        let [p, q, r] = self.arms;
        if self.link.is_some() { p.cross(q) } else { (q - p).cross(r - p) }
    }
}

struct Body<'b> {
    mesh: &'b ObbTree,
    pose: &'b Xform,
    /// From the stored coordinates.
    matrix: DMat3,
    origin: DVec3,
    /// How far each node and each packet reaches along a direction, exactly. They are empty until measured.
    heights: [Vec<f64>; 2],
}

impl<'b> Body<'b> {
    fn new(mesh: &'b ObbTree, pose: &'b Xform) -> Self {
        let frame = mesh.view().frame;
        Self {
            mesh,
            pose,
            matrix: pose.matrix() * frame.unit,
            origin: pose.transform_point(frame.center),
            heights: Default::default(),
        }
    }

    /// The pieces that `link` leads to, but for those that reach no higher than `floor` along `direction`.
    fn for_each_below(&self, link: u32, (direction, floor): (DVec3, f64), mut visit: impl FnMut(Piece)) {
        let (tree, own) = (self.mesh.view(), self.matrix.transpose() * direction);
        let column =
            |[x, y, z]: &[[f32; 8]; 3], lane: usize| DVec3::new(x[lane].into(), y[lane].into(), z[lane].into());
        if link & PACKET != 0 {
            for id in tree.packets[(link & !PACKET) as usize].ids.into_iter().filter(|&id| id != NO_TRIANGLE) {
                let [p, q, r] = self.pose.transform_triangle(self.mesh.corners(id));
                if direction.dot(p).max(direction.dot(q)).max(direction.dot(r)) >= floor {
                    let center = (p + q + r) * (1.0 / 3.0);
                    visit(Piece { link: None, id, center, arms: [p - center, q - center, r - center] });
                }
            }
            return;
        }
        let (node, floor) = (&tree.nodes[link as usize], floor - direction.dot(self.origin));
        for (lane, link) in node.children() {
            let arm = |axis: usize| column(&node.axes[axis], lane) * f64::from(node.half[axis][lane]);
            let (center, [x, y, z]) = (column(&node.center, lane), [arm(0), arm(1), arm(2)]);
            if own.dot(center) + own.dot(x).abs() + own.dot(y).abs() + own.dot(z).abs() >= floor {
                let arms = [self.matrix * x, self.matrix * y, self.matrix * z];
                visit(Piece { link: Some(link), id: 0, center: self.matrix * center + self.origin, arms });
            }
        }
    }

    fn measure_heights(&mut self, direction: DVec3) {
        let (tree, height) = (self.mesh.view(), |id: u32| {
            self.pose.transform_triangle(self.mesh.corners(id)).map(|corner| direction.dot(corner))
        });
        let of_packet =
            |ids: [u32; 8]| ids.into_iter().filter(|&id| id != NO_TRIANGLE).flat_map(height).fold(f64::MIN, f64::max);
        self.heights = [vec![0.0; tree.nodes.len()], tree.packets.iter().map(|packet| of_packet(packet.ids)).collect()];
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            self.heights[0][index] = node.children().map(|(_, link)| self.height_below(link)).fold(f64::MIN, f64::max);
        }
    }

    fn height_below(&self, link: u32) -> f64 {
        self.heights[usize::from(link & PACKET != 0)][(link & !PACKET) as usize]
    }

    /// Along the direction that was measured.
    fn height(&self, piece: &Piece, direction: DVec3) -> f64 {
        piece.link.map_or_else(|| direction.dot(piece.center) + piece.reach(direction), |link| self.height_below(link))
    }
}

/// Gets a triangle of A and one of B. Gives the distance within which pairs still matter, and a new best's direction.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32) -> (f64, Option<DVec3>);

struct Search<'s> {
    bodies: [Body<'s>; 2],
    limit: f64,
    /// From A to B: across the best pair, and along the measured heights.
    direction: DVec3,
    measured: Option<DVec3>,
    is_far: bool,
}

impl Search<'_> {
    /// No two points of the pieces are nearer than this.
    fn bound(&self, [a, b]: &[Piece; 2]) -> f64 {
        let offset = b.center - a.center;
        let along = |direction: DVec3| {
            (direction.dot(offset) - a.reach(direction) - b.reach(-direction))
                / (direction.length() + f64::MIN_POSITIVE)
        };
        let across = |normal: DVec3| along(if normal.dot(offset) < 0.0 { -normal } else { normal });
        let exact = self.measured.map_or(0.0, |up| -self.bodies[1].height(b, -up) - self.bodies[0].height(a, up));
        let bound = along(offset).max(exact);
        if self.is_far || bound > self.limit { bound } else { bound.max(across(a.normal())).max(across(b.normal())) }
    }
}

/// Visits the pairs within `limit`, nearer ones sooner. `is_far` says that the meshes are many sizes apart.
pub(crate) fn search([a, b]: [&ObbTree; 2], xform: &Xform, limit: f64, is_far: bool, visit: Visit<'_>) {
    let bodies = [Body::new(a, &Xform::IDENTITY), Body::new(b, xform)];
    let mut roots: SmallVec<[Piece; 2]> = SmallVec::new();
    bodies.iter().for_each(|body| body.for_each_below(0, (DVec3::ZERO, 0.0), |root| roots.push(root)));
    let direction = (bodies[1].origin - bodies[0].origin).normalize_or(DVec3::Z);
    let mut search = Search { bodies, limit, direction, measured: None, is_far };
    let mut stack: SmallVec<[(f64, [Piece; 2]); 96]> = SmallVec::new();
    stack.push((0.0, [roots[0], roots[1]]));
    let (mut steps, mut due) = (0, FIRST_STEPS + (a.triangle_count() + b.triangle_count()) / TRIANGLES_PER_STEP);
    while let Some((bound, pieces)) = stack.pop() {
        if bound > search.limit || search.measured.is_some() && search.bound(&pieces) > search.limit {
            continue;
        }
        steps += 1;
        if steps > due && search.measured != Some(search.direction) {
            (search.measured, due) = (Some(search.direction), 2 * steps);
            search.bodies[0].measure_heights(search.direction);
            search.bodies[1].measure_heights(-search.direction);
        }
        let side = Side::b_if(pieces[1].size() > pieces[0].size());
        let Some(link) = pieces[side].link else {
            let (limit, direction) = visit(pieces[0].id, pieces[1].id);
            (search.limit, search.direction) = (limit, direction.unwrap_or(search.direction));
            continue;
        };
        let (toward, other, first) = ([search.direction, -search.direction][side], &pieces[side.other()], stack.len());
        let floor = toward.dot(other.center) - other.reach(-toward) - search.limit;
        search.bodies[side].for_each_below(link, (toward, floor), |piece| {
            let mut pieces = pieces;
            pieces[side] = piece;
            let bound = search.bound(&pieces);
            stack.extend((bound <= search.limit).then_some((bound, pieces)));
        });
        stack[first..].sort_by(|x, y| y.0.total_cmp(&x.0));
    }
}
