//! The 8-wide tree.

use crate::derived::Derived;
use crate::layers::Layer;
use crate::local::LocalFrame;
use crate::node::{Child, LaneBox, Leaf, Node};
use crate::{BuildOptions, build};
use fearless_simd::Level;
use glam::{DVec3, Vec3};
use obbtree_geom::{Error, MAX_TRIANGLES, Triangle, Xform, check};
use obbtree_sat::Obb;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

/// A triangle mesh, with a tree of oriented boxes over it. Build it once, and share it among threads and instances.
///
/// The mesh may be open or cross itself. A triangle without area counts as its segment or point.
///
/// ```
/// use obbtree_bvh::ObbTree;
///
/// let tree = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// assert_eq!(tree.triangle_count(), 1);
/// # Ok::<(), obbtree_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct ObbTree {
    pub(crate) vertices: Vec<Vec3>,
    /// The vertices in full, or none if `f32` holds them.
    pub(crate) precise: Vec<DVec3>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// Parents come before their children.
    pub(crate) nodes: Vec<Node>,
    /// In depth-first order, so that those of a subtree lie together.
    pub(crate) leaves: Vec<Leaf>,
    pub(crate) frame: LocalFrame,
    /// The boxes' size relative to the triangles', when the tree was built.
    pub(crate) built_bulk: f64,
    pub(crate) level: Level,
    pub(crate) stamp: u64,
    pub(crate) layers: Vec<Layer>,
    pub(crate) derived: Derived,
}

/// A number that no other mesh of this process has had.
pub(crate) fn new_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// What a traversal needs of a tree.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct TreeView<'t> {
    pub nodes: &'t [Node],
    pub leaves: &'t [Leaf],
    pub frame: &'t LocalFrame,
    pub level: Level,
}

impl TreeView<'_> {
    /// The node or leaf that holds the whole mesh.
    #[inline(always)]
    pub fn root(&self) -> Child {
        self.nodes[0].children[0]
    }
}

impl ObbTree {
    /// Copies the mesh and builds its tree. Vertices are `[f32; 3]` or `Vec3`.
    ///
    /// # Errors
    /// No triangles, more than [`MAX_TRIANGLES`](obbtree_geom::MAX_TRIANGLES), an index out of range, or a
    /// coordinate that is not finite or is beyond [`MAX_COORDINATE`](obbtree_geom::MAX_COORDINATE).
    pub fn new<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        Self::with_options(vertices, triangles, BuildOptions::default())
    }

    /// Like [`ObbTree::new`]. Options change the time that building and queries take.
    ///
    /// They change no collision, pair set, distance or ray. Contacts, sweeps, casts and the choice among tied nearest
    /// points follow the order of the tree, so they may differ within their tolerances.
    pub fn with_options<V: Copy + Into<Vec3>>(
        vertices: &[V],
        triangles: &[[u32; 3]],
        options: BuildOptions,
    ) -> Result<Self, Error> {
        check::triangles(triangles, vertices.len())?;
        Ok(build::wide_tree((check::vertices(vertices)?, Vec::new()), triangles, options))
    }

    /// Like [`ObbTree::with_options`], from `[f64; 3]` or `DVec3`. Every query is exact on these vertices, so a small
    /// mesh at map coordinates keeps its detail. If they all fit `f32`, it is the very same tree.
    pub fn from_f64<V: Copy + Into<DVec3>>(
        vertices: &[V],
        triangles: &[[u32; 3]],
        options: BuildOptions,
    ) -> Result<Self, Error> {
        check::triangles(triangles, vertices.len())?;
        Ok(build::wide_tree(check::precise_vertices(vertices)?, triangles, options))
    }

    /// The tree of a point cloud. Each point is a triangle without area, so answers name it by its index. To give the
    /// points a radius, ask with that margin.
    ///
    /// # Errors
    /// No points, or as for [`ObbTree::new`].
    pub fn from_points<V: Copy + Into<DVec3>>(points: &[V]) -> Result<Self, Error> {
        match points.len() {
            0 => Err(Error::NoPoints),
            count if count > MAX_TRIANGLES => Err(Error::TooManyTriangles { count }),
            count => {
                Self::from_f64(points, &Vec::from_iter((0..count as u32).map(|at| [at; 3])), BuildOptions::default())
            }
        }
    }

    /// The vertices in `f32`: as given, or rounded if they came from [`ObbTree::from_f64`].
    pub fn vertices(&self) -> &[Vec3] {
        &self.vertices
    }

    /// The triangles, as given. Queries name a triangle by its index here.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// How many triangles the mesh has.
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// The most boxes that lie around one triangle.
    pub fn depth(&self) -> usize {
        let mut depths = vec![1; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            for (_, child) in node.used_children().filter(|(_, child)| !child.is_leaf()) {
                depths[child.index()] = depths[index] + 1;
            }
        }
        depths.into_iter().max().unwrap_or(1)
    }

    /// The memory that the tree holds, its copy of the mesh included.
    pub fn memory_bytes(&self) -> usize {
        size_of::<Self>()
            + (self.vertices.capacity() + self.triangles.capacity()) * 12
            + self.precise.capacity() * size_of::<DVec3>()
            + self.layers.iter().map(Layer::memory_bytes).sum::<usize>()
            + self.nodes.capacity() * size_of::<Node>()
            + self.leaves.capacity() * size_of::<Leaf>()
    }

    /// The corners of the triangle that an answer names, exactly as given.
    ///
    /// # Panics
    /// If the mesh has no such triangle.
    #[inline(always)]
    pub fn corners(&self, triangle: u32) -> Triangle {
        let [a, b, c] = self.triangles[triangle as usize];
        let corners = [a as usize, b as usize, c as usize];
        if self.precise.is_empty() {
            [
                self.vertices[corners[0]].as_dvec3(),
                self.vertices[corners[1]].as_dvec3(),
                self.vertices[corners[2]].as_dvec3(),
            ]
        } else {
            [self.precise[corners[0]], self.precise[corners[1]], self.precise[corners[2]]]
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.precise.get(vertex as usize).copied().unwrap_or_else(|| self.vertices[vertex as usize].as_dvec3())
    }

    /// Whether some vertex is no `f32`.
    #[doc(hidden)]
    pub fn is_precise(&self) -> bool {
        !self.precise.is_empty()
    }

    /// A copy of the vertices in `f64`, exactly as given.
    pub fn positions(&self) -> Vec<DVec3> {
        (0..self.vertices.len() as u32).map(|vertex| self.position(vertex)).collect()
    }

    /// Trees with the same stamp have the same mesh, so what is remembered of one holds for the other.
    #[doc(hidden)]
    pub fn stamp(&self) -> u64 {
        self.stamp
    }

    /// The centre and radius of a ball around the mesh at a pose.
    #[doc(hidden)]
    #[inline]
    pub fn ball(&self, xform: &Xform) -> (DVec3, f64) {
        (xform.transform_point(self.frame.center), self.frame.radius * xform.max_scale())
    }

    #[doc(hidden)]
    #[inline]
    pub fn view(&self) -> TreeView<'_> {
        TreeView { nodes: &self.nodes, leaves: &self.leaves, frame: &self.frame, level: self.level }
    }

    /// The boxes at one level of the tree, for drawing. Level 0 is the one box around everything, and leaves that
    /// end above a level stand in for it.
    pub fn boxes_at_level(&self, level: usize) -> Vec<Obb> {
        let mut lanes = vec![(0, 0)];
        for _ in 0..level.min(self.depth()) {
            let below = |&(node, lane): &(usize, usize)| match self.nodes[node].children[lane] {
                child if child.is_leaf() => vec![(node, lane)],
                child => self.nodes[child.index()].used_children().map(|(lane, _)| (child.index(), lane)).collect(),
            };
            lanes = lanes.iter().flat_map(below).collect();
        }
        lanes.iter().map(|&(node, lane)| self.lane_obb(node, lane)).collect()
    }

    /// The box around the whole mesh.
    pub fn bounds(&self) -> Obb {
        self.lane_obb(0, 0)
    }

    fn lane_obb(&self, node: usize, lane: usize) -> Obb {
        let (LaneBox { axes, center, half }, unit) = (self.nodes[node].lane_box(lane), self.frame.unit);
        Obb::from_parts(
            self.frame.center + center.as_dvec3() * unit,
            axes.map(|axis| axis.as_dvec3()),
            half.as_dvec3() * unit,
        )
    }

    /// This tree at each SIMD level that the machine has. A query runs at the level of its first tree.
    #[doc(hidden)]
    pub fn at_each_simd_level(&self) -> Vec<Self> {
        crate::simd::levels().map(|level| Self { level, ..self.clone() }).collect()
    }
}

impl fmt::Debug for ObbTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ObbTree").field("triangles", &self.triangles.len()).finish_non_exhaustive()
    }
}
