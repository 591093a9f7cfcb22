//! The traversal over two binary trees, for any kind of volume.

use crate::{Report, TrianglePair, Verdict};
use obbtree_bvh::binary::{BinaryNode, Bvh, Volume};
use obbtree_geom::{Triangle, Xform, triangles_meet};
use obbtree_sat::posed::Rules;

/// Options of [`binary_collide_all`]. They apply to OBBs and AABBs, and change only the counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BinaryOptions {
    /// Tests the six face axes alone.
    pub sat_lite: bool,
    /// First compares the spheres around the boxes.
    pub sphere_pretest: bool,
}

obbtree_geom::builders!(BinaryOptions { with_sat_lite => sat_lite: bool, with_sphere_pretest => sphere_pretest: bool });

/// [`collide_all`](crate::collide_all) on binary trees, with the counts of the cost equation.
///
/// ```
/// use obbtree::binary::{BinaryOptions, Bvh, binary_collide_all};
/// use obbtree::{Aabb, Xform};
///
/// let tree = Bvh::<Aabb>::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// let report = binary_collide_all(&tree, &tree, &Xform::IDENTITY, BinaryOptions::default(), &mut Vec::new());
/// assert_eq!((report.volume_tests, report.triangle_tests), (1, 1));
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn binary_collide_all<V: Volume>(
    a: &Bvh<V>,
    b: &Bvh<V>,
    xform: &Xform,
    options: BinaryOptions,
    pairs: &mut Vec<TrianglePair>,
) -> Report {
    let ((a_nodes, a_corners, a_ball), (b_nodes, b_corners, b_ball), scale) = (a.parts(), b.parts(), xform.max_scale());
    // Each of up to 80 chained transforms adds a few roundings.
    let coordinates = a_ball.center.length() + a_ball.radius + (b_ball.center.length() + b_ball.radius) * scale;
    let slack = 1e-12 * (coordinates + xform.translation().length());
    let (pose, chain) =
        V::prepare(xform, Rules { slack, sat_lite: options.sat_lite, sphere_pretest: options.sphere_pretest });
    let chain = b_nodes[0].volume.enter_b(&pose, a_nodes[0].volume.enter_a(&pose, chain));
    let (nodes, corners) = ([a_nodes, b_nodes], [a_corners, b_corners]);
    let mut traverse =
        Traversal { nodes, corners, xform, pose, area_scale: scale * scale, pairs, report: Report::NOTHING };
    traverse.test(0, 0, &chain);
    traverse.report
}

struct Traversal<'w, V: Volume> {
    nodes: [&'w [BinaryNode<V>]; 2],
    corners: [&'w [Triangle]; 2],
    xform: &'w Xform,
    pose: V::Pose,
    area_scale: f64,
    pairs: &'w mut Vec<TrianglePair>,
    report: Report,
}

impl<V: Volume> Traversal<'_, V> {
    #[inline(always)]
    fn test(&mut self, i: usize, j: usize, chain: &V::Chain) {
        self.report.volume_tests += 1;
        if self.nodes[0][i].volume.meets(&self.nodes[1][j].volume, &self.pose, chain) {
            self.open(i, j, chain);
        }
    }

    /// Opens the larger volume. The recursion is no deeper than the two trees together.
    fn open(&mut self, i: usize, j: usize, chain: &V::Chain) {
        let (a, b) = (&self.nodes[0][i], &self.nodes[1][j]);
        if a.skip == 0 && b.skip == 0 {
            self.report.triangle_tests += 1;
            let moved = self.xform.transform_triangle(self.corners[1][b.triangle as usize]);
            if triangles_meet(&self.corners[0][a.triangle as usize], &moved) {
                self.pairs.push(TrianglePair { a: a.triangle, b: b.triangle });
                self.report.verdict = Verdict::Colliding;
            }
        } else if b.skip == 0 || a.skip != 0 && a.volume.size() > b.volume.size() * self.area_scale {
            for child in [i + 1, i + a.skip as usize] {
                self.test(child, j, &self.nodes[0][child].volume.enter_a(&self.pose, *chain));
            }
        } else {
            for child in [j + 1, j + b.skip as usize] {
                self.test(i, child, &self.nodes[1][child].volume.enter_b(&self.pose, *chain));
            }
        }
    }
}
