//! New boxes for moved vertices, on the old axes.

use crate::enclose::enclose;
use crate::local::{LocalFrame, corners_in};
use crate::node::{Child, Leaf, Node};
use crate::simd::dispatch;
use crate::{ObbTree, parallel};
use glam::{DVec3, Vec3, Vec4};
use obbtree_geom::{Error, check};
use std::ops::Range;

impl ObbTree {
    /// Moves the vertices and keeps the triangles, several times as fast as building anew. Answers stay exact.
    /// The boxes keep their axes, so queries slow down as the mesh turns or bends: watch [`ObbTree::looseness`].
    ///
    /// # Errors
    /// Another number of vertices, or a coordinate out of range. The tree is then as it was.
    ///
    /// ```
    /// use obbtree_bvh::ObbTree;
    ///
    /// let mut tree = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
    /// tree.refit(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.5]])?;
    /// if tree.looseness() > 1.5 {
    ///     tree = ObbTree::new(tree.vertices(), tree.triangles())?;
    /// }
    /// assert_eq!(tree.vertices()[2].z, 0.5);
    /// # Ok::<(), obbtree_geom::Error>(())
    /// ```
    pub fn refit<V: Copy + Into<Vec3>>(&mut self, vertices: &[V]) -> Result<(), Error> {
        check::count("vertices", self.vertices.len(), vertices.len())?;
        (self.vertices, self.precise) = (check::vertices(vertices)?, Vec::new());
        self.fit_to_vertices();
        Ok(())
    }

    /// [`ObbTree::refit`] to vertices in `f64`, as [`ObbTree::from_f64`] takes them.
    ///
    /// # Errors
    /// Another number of vertices, or a coordinate out of range. The tree is then as it was.
    pub fn refit_f64<V: Copy + Into<DVec3>>(&mut self, vertices: &[V]) -> Result<(), Error> {
        check::count("vertices", self.vertices.len(), vertices.len())?;
        (self.vertices, self.precise) = check::precise_vertices(vertices)?;
        self.fit_to_vertices();
        Ok(())
    }

    /// How much the boxes have swollen, relative to their triangles, since the tree was built: 1 at first.
    /// Queries slow down by about that factor, so rebuild from about 1.5. It takes one pass over the tree.
    pub fn looseness(&self) -> f64 {
        box_surface(&self.nodes) / edge_squares(&self.leaves) / self.built_bulk
    }

    /// Derives all else from the mesh, the children, the axes and the leaves' ids.
    pub(crate) fn fit_to_vertices(&mut self) {
        self.stamp = crate::tree::new_stamp();
        self.derived = Default::default();
        let Self { vertices, precise, triangles, nodes, leaves, frame, level, .. } = self;
        parallel::on_pool(triangles.len() >= 4096, || {
            let local;
            (*frame, local) = LocalFrame::around(vertices, precise, triangles);
            let corners_of = |id: u32| corners_in(&local, triangles[id as usize]);
            parallel::for_each(leaves, 256, |_, leaf| *leaf = Leaf::gather(leaf.ids, corners_of));
            let spans = Spans::of(nodes);
            parallel::for_each(nodes, 16, |_, node| {
                for (lane, child) in node.used_children() {
                    let (axes, leaves) = (node.lane_box(lane).axes, &leaves[spans.of_child(child)]);
                    node.set_box(lane, &dispatch!(*level, simd => enclose(simd, axes, leaves)));
                }
            });
        });
        self.layers = crate::layers::of(self);
    }
}

/// The boxes' surface, with their thickness counted four times.
pub(crate) fn box_surface(nodes: &[Node]) -> f64 {
    let of_node = |node: &Node| {
        let ([a, x], [b, y], [c, z]) = (fours(&node.half[0]), fours(&node.half[1]), fours(&node.half[2]));
        let surface = |x: Vec4, y: Vec4, z: Vec4| x * y + z * (x + y) + 3.0 * x.min(y).min(z) * (x + y + z);
        f64::from((surface(a, b, c) + surface(x, y, z)).element_sum())
    };
    nodes.iter().map(of_node).sum()
}

/// The squares of the triangles' edges, and never 0.
pub(crate) fn edge_squares(leaves: &[Leaf]) -> f64 {
    let of_leaf = |leaf: &Leaf| {
        let ([p, q, r], mut squares) = (&leaf.corners, Vec4::ZERO);
        for (axis, half) in (0..6).map(|i| (i / 2, i % 2)) {
            let (p, q, r) = (fours(&p[axis])[half], fours(&q[axis])[half], fours(&r[axis])[half]);
            squares += (p - q) * (p - q) + (q - r) * (q - r) + (r - p) * (r - p);
        }
        f64::from(squares.element_sum())
    };
    leaves.iter().map(of_leaf).sum::<f64>() + 1e-12
}

#[inline(always)]
fn fours(row: &[f32; 8]) -> [Vec4; 2] {
    [Vec4::from_slice(&row[..4]), Vec4::from_slice(&row[4..])]
}

/// The leaves below each node.
pub(crate) struct Spans(Vec<Range<u32>>);

impl Spans {
    pub fn of(nodes: &[Node]) -> Self {
        let mut spans = Self(vec![0..0; nodes.len()]);
        for (index, node) in nodes.iter().enumerate().rev() {
            let last = node.used_children().last().map_or(node.children[0], |(_, child)| child);
            spans.0[index] = spans.of_child(node.children[0]).start as u32..spans.of_child(last).end as u32;
        }
        spans
    }

    #[inline]
    pub fn of_child(&self, child: Child) -> Range<usize> {
        let index = child.index();
        if !child.is_leaf() { self.0[index].start as usize..self.0[index].end as usize } else { index..index + 1 }
    }
}
