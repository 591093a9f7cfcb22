//! The boxes and triangles of one tree, in `f64` and in A's frame.

use glam::{DMat3, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_bvh::node::{Child, NO_TRIANGLE};
use obbtree_geom::{Xform, sort_few};
use smallvec::SmallVec;

/// A box by its child index, or a triangle by its id.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub child: Option<Child>,
    pub id: u32,
    pub center: DVec3,
    /// A box's half-edges, or a triangle's corners from its centre.
    arms: [DVec3; 3],
}

impl Piece {
    /// How far it reaches from its centre, times the direction's length.
    #[inline]
    pub fn reach(&self, direction: DVec3) -> f64 {
        let heights = DVec3::new(self.arms[0].dot(direction), self.arms[1].dot(direction), self.arms[2].dot(direction));
        if self.child.is_some() { heights.abs().element_sum() } else { heights.max_element() }
    }

    pub fn size(&self) -> f64 {
        self.child.map_or(-1.0, |_| self.arms.iter().map(|arm| arm.length_squared()).sum())
    }

    pub fn normal(&self) -> DVec3 {
        let [p, q, r] = self.arms;
        if self.child.is_some() { p.cross(q) } else { (q - p).cross(r - p) }
    }
}

/// How far each node and each leaf reaches along a direction, exactly, once that is measured.
pub(super) type Heights = [Vec<f64>; 2];

pub(super) struct Body<'b> {
    pub mesh: &'b ObbTree,
    pose: &'b Xform,
    /// From the stored coordinates.
    matrix: DMat3,
    pub origin: DVec3,
    heights: &'b mut Heights,
}

impl<'b> Body<'b> {
    pub fn new(mesh: &'b ObbTree, pose: &'b Xform, heights: &'b mut Heights) -> Self {
        let frame = mesh.view().frame;
        Self { mesh, pose, matrix: pose.matrix() * frame.unit, origin: pose.transform_point(frame.center), heights }
    }

    /// The boxes or triangles of `child`, but for those that reach no higher than `floor` along `direction`.
    pub fn for_each_below(&self, child: Child, (direction, floor): (DVec3, f64), mut visit: impl FnMut(Piece)) {
        let (tree, own) = (self.mesh.view(), self.matrix.transpose() * direction);
        let column =
            |[x, y, z]: &[[f32; 8]; 3], lane: usize| DVec3::new(x[lane].into(), y[lane].into(), z[lane].into());
        if child.is_leaf() {
            for id in tree.leaves[child.index()].ids.into_iter().filter(|&id| id != NO_TRIANGLE) {
                let [p, q, r] = self.pose.transform_triangle(self.mesh.corners(id));
                if direction.dot(p).max(direction.dot(q)).max(direction.dot(r)) >= floor {
                    let center = (p + q + r) * (1.0 / 3.0);
                    visit(Piece { child: None, id, center, arms: [p - center, q - center, r - center] });
                }
            }
            return;
        }
        let (node, floor) = (&tree.nodes[child.index()], floor - direction.dot(self.origin));
        for (lane, child) in node.used_children() {
            let arm = |axis: usize| column(&node.axes[axis], lane) * f64::from(node.half[axis][lane]);
            let (center, [x, y, z]) = (column(&node.center, lane), [arm(0), arm(1), arm(2)]);
            if own.dot(center) + own.dot(x).abs() + own.dot(y).abs() + own.dot(z).abs() >= floor {
                let arms = [self.matrix * x, self.matrix * y, self.matrix * z];
                visit(Piece { child: Some(child), id: 0, center: self.matrix * center + self.origin, arms });
            }
        }
    }

    /// Visits the triangles that reach `floor` along a unit direction, with their heights. `visit` gives a new floor.
    pub fn for_each_above(&self, direction: DVec3, mut floor: f64, mut visit: impl FnMut(u32, f64) -> f64) {
        let mut stack: SmallVec<[(f64, Child); 64]> = SmallVec::from_slice(&[(f64::MAX, Child::node(0))]);
        while let Some((top, child)) = stack.pop() {
            let first = stack.len();
            if top >= floor {
                self.for_each_below(child, (direction, floor), |piece| {
                    let top = direction.dot(piece.center) + piece.reach(direction);
                    match piece.child {
                        Some(child) => stack.push((top, child)),
                        None => floor = floor.max(visit(piece.id, top)),
                    }
                });
            }
            sort_few(&mut stack[first..], |&(top, _)| top);
        }
    }

    /// The triangle that reaches highest, and its height.
    pub fn highest(&self, direction: DVec3) -> (u32, f64) {
        let mut best = (0, f64::MIN);
        self.for_each_above(direction, f64::MIN, |id, top| {
            best = if top > best.1 { (id, top) } else { best };
            best.1
        });
        best
    }

    pub fn measure_heights(&mut self, direction: DVec3) {
        let (tree, height) = (self.mesh.view(), |id: u32| {
            self.pose.transform_triangle(self.mesh.corners(id)).map(|corner| direction.dot(corner))
        });
        let of_leaf =
            |ids: [u32; 8]| ids.into_iter().filter(|&id| id != NO_TRIANGLE).flat_map(height).fold(f64::MIN, f64::max);
        self.heights[0].resize(tree.nodes.len(), 0.0);
        self.heights[1].clear();
        self.heights[1].extend(tree.leaves.iter().map(|leaf| of_leaf(leaf.ids)));
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            self.heights[0][index] =
                node.used_children().map(|(_, child)| self.height_below(child)).fold(f64::MIN, f64::max);
        }
    }

    fn height_below(&self, child: Child) -> f64 {
        self.heights[usize::from(child.is_leaf())][child.index()]
    }

    /// Along the direction that was measured.
    pub fn height(&self, piece: &Piece, direction: DVec3) -> f64 {
        piece
            .child
            .map_or_else(|| direction.dot(piece.center) + piece.reach(direction), |child| self.height_below(child))
    }
}
