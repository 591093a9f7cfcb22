//! The plain binary tree, for any kind of volume: the reference, and the ground on which volumes are compared.

use crate::build::split::{Branch, split};
use crate::local::{LocalFrame, corners_in};
use crate::{BuildOptions, parallel};
use glam::{DVec3, Vec3};
use obbtree_geom::{Error, Triangle, area_normal, check};
use obbtree_sat::posed::Posed;
use obbtree_sat::{Aabb, Kdop, Obb, Sphere};

/// A volume that a [`Bvh`] can be made of: [`Obb`], [`Aabb`], [`Sphere`] or [`Kdop`]. Its methods are internal, and
/// other crates should not implement it.
pub trait Volume: Posed {
    /// `axes` are the two longest principal axes of the triangles.
    #[doc(hidden)]
    fn fit(triangles: &[Triangle], axes: [Vec3; 2]) -> Self;
}

impl Volume for Obb {
    fn fit(triangles: &[Triangle], axes: [Vec3; 2]) -> Self {
        let [x, y] = axes.map(|axis| axis.as_dvec3());
        let (mut x, mut z) = (x.normalize(), x.cross(y));
        if let [triangle @ [p, q, r]] = *triangles {
            // One triangle fits best along its longest edge.
            let longest =
                [q - p, r - q, p - r].into_iter().max_by(|u, v| u.length_squared().total_cmp(&v.length_squared()));
            (x, z) = (longest.and_then(DVec3::try_normalize).unwrap_or(x), area_normal(&triangle));
        }
        let y = z.cross(x).try_normalize().unwrap_or_else(|| x.any_orthonormal_vector());
        let z = x.cross(y).normalize();
        Self::around([x, z.cross(x), z], triangles.as_flattened().iter().copied())
    }
}

impl Volume for Aabb {
    fn fit(triangles: &[Triangle], _: [Vec3; 2]) -> Self {
        Self::around(triangles.as_flattened().iter().copied())
    }
}

impl Volume for Sphere {
    fn fit(triangles: &[Triangle], _: [Vec3; 2]) -> Self {
        crate::fit::smallest_around(triangles.as_flattened())
    }
}

impl<const K: usize> Volume for Kdop<K> {
    fn fit(triangles: &[Triangle], _: [Vec3; 2]) -> Self {
        Self::around(triangles.as_flattened().iter().copied())
    }
}

/// Nodes are in preorder, so the first child is the next node.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct BinaryNode<V> {
    pub volume: V,
    /// How far ahead the second child is; 0 in a leaf.
    pub skip: u32,
    /// A leaf's triangle.
    pub triangle: u32,
}

/// A binary tree with one triangle a leaf, from the same splitter as an [`ObbTree`](crate::ObbTree), and with the
/// same answers. It is for study: an `ObbTree` is faster and smaller. Its OBBs are stored relative to their parents.
#[derive(Clone, Debug)]
pub struct Bvh<V> {
    nodes: Vec<BinaryNode<V>>,
    corners: Vec<Triangle>,
    frame: LocalFrame,
}

impl<V: Volume> Bvh<V> {
    /// Builds the tree. It refuses the meshes that [`ObbTree::new`](crate::ObbTree::new) does.
    pub fn new<P: Copy + Into<Vec3>>(vertices: &[P], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        Self::with_options(vertices, triangles, BuildOptions::default())
    }

    /// Like [`Bvh::new`], with another rule for splitting.
    pub fn with_options<P: Copy + Into<Vec3>>(
        vertices: &[P],
        triangles: &[[u32; 3]],
        options: BuildOptions,
    ) -> Result<Self, Error> {
        check::triangles(triangles, vertices.len())?;
        let vertices = check::vertices(vertices)?;
        let (frame, local) = LocalFrame::around(&vertices, &[], triangles);
        let (branches, order) = split(
            triangles.len(),
            |id| corners_in(&local, triangles[id as usize]),
            options.split,
            1,
            fearless_simd::Level::new(),
        );
        let corners: Vec<Triangle> = triangles.iter().map(|t| t.map(|i| vertices[i as usize].as_dvec3())).collect();
        let sorted: Vec<Triangle> = order.iter().map(|&id| corners[id as usize]).collect();
        let (mut preorder, mut pending) = (Vec::with_capacity(branches.len()), vec![0]);
        while let Some(index) = pending.pop() {
            preorder.push(index);
            pending.extend(branches[index].children(index).into_iter().flatten().rev());
        }
        let mut nodes = parallel::map(preorder.len(), 64, |at| {
            let branch @ Branch { start, axes, .. } = branches[preorder[at]];
            let skip = branch.children(preorder[at]).map_or(0, |[first, _]| 2 * branches[first].count);
            BinaryNode { volume: V::fit(&sorted[branch.range()], axes), skip, triangle: order[start as usize] }
        });
        for index in (0..nodes.len()).rev() {
            let BinaryNode { volume: parent, skip, .. } = nodes[index];
            for child in [index + 1, index + skip as usize].into_iter().filter(|_| skip > 0) {
                nodes[child].volume = nodes[child].volume.below(&parent);
            }
        }
        Ok(Self { nodes, corners, frame })
    }

    /// The nodes, each triangle's corners, and the bounding ball.
    #[doc(hidden)]
    pub fn parts(&self) -> (&[BinaryNode<V>], &[Triangle], &LocalFrame) {
        (&self.nodes, &self.corners, &self.frame)
    }
}
