//! Closed meshes as solids.

use crate::collide;
use crate::sets::Sets;
use crate::walk::line::Line;
use glam::{DVec2, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::predicates::{orient2d, orient3d, seen_along, sign};
use obbtree_geom::{Error, Triangle, Xform, check, segment_meets_triangle};
use std::borrow::Borrow;
use std::ops::ControlFlow;

/// A closed mesh, with its inside. It holds an [`ObbTree`], or a reference or `Arc` to one.
///
/// A point is inside if it is on the surface, or a ray from it crosses the surface an odd number of times. So
/// winding does not matter, and a part within another is a cavity.
///
/// ```
/// # use obbtree::{ObbTree, Solid, Xform};
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let solid = Solid::new(ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?)?;
/// assert!(solid.contains([0.1, 0.1, 0.1], &Xform::IDENTITY)?);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solid<T = ObbTree> {
    tree: T,
    /// One vertex of each connected part.
    seeds: Vec<DVec3>,
}

impl<T: Borrow<ObbTree>> Solid<T> {
    /// Checks that the mesh is closed: each edge, known by the positions of its ends, has an even number of
    /// triangles.
    ///
    /// # Errors
    /// [`Error::NotClosed`], with a triangle on the rim of a hole.
    pub fn new(tree: T) -> Result<Self, Error> {
        seeds_if_closed(tree.borrow()).map(|seeds| Self { tree, seeds })
    }

    /// The surface, for all other queries.
    pub fn tree(&self) -> &ObbTree {
        self.tree.borrow()
    }

    /// Whether the solid, at the pose `xform`, contains the point, exactly.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn contains(&self, point: impl Into<DVec3>, xform: &Xform) -> Result<bool, Error> {
        Ok(is_inside(check::point(point.into(), "point")?, self.tree(), xform))
    }
}

/// Whether two solids share a point: their surfaces meet, or a part of one lies wholly inside the other.
#[must_use]
pub fn collide_solids(a: &Solid<impl Borrow<ObbTree>>, b: &Solid<impl Borrow<ObbTree>>, xform: &Xform) -> bool {
    collide(a.tree(), b.tree(), xform)
        || a.seeds.iter().any(|&seed| is_inside(seed, b.tree(), xform))
        || b.seeds.iter().any(|&seed| is_inside(xform.transform_point(seed), a.tree(), &Xform::IDENTITY))
}

fn seeds_if_closed(mesh: &ObbTree) -> Result<Vec<DVec3>, Error> {
    let vertices = mesh.vertices();
    let position = |index: &u32| (vertices[*index as usize] + 0.0).to_array().map(f32::to_bits);
    let (mut order, mut welded): (Vec<u32>, _) = ((0..vertices.len() as u32).collect(), vec![0; vertices.len()]);
    order.sort_unstable_by_key(position);
    for equal in order.chunk_by(|i, j| position(i) == position(j)) {
        equal.iter().for_each(|&index| welded[index as usize] = equal[0]);
    }
    let (mut edges, mut parts) = (Vec::with_capacity(3 * mesh.triangle_count()), Sets::default());
    parts.reset(vertices.len());
    for (triangle, corners) in (0_u32..).zip(mesh.triangles()) {
        let [a, b, c] = corners.map(|index| welded[index as usize]);
        for (from, to) in [(a, b), (b, c), (c, a)].into_iter().filter(|(from, to)| from != to) {
            edges.push((u64::from(from.min(to)) << 32 | u64::from(from.max(to)), triangle));
            parts.join(from, to);
        }
    }
    edges.sort_unstable();
    if let Some(rim) = edges.chunk_by(|x, y| x.0 == y.0).find(|sharing| sharing.len() % 2 == 1) {
        return Err(Error::NotClosed { triangle: rim[0].1 as usize });
    }
    let mut seeds: Vec<u32> = mesh.triangles().iter().map(|corners| parts.find(welded[corners[0] as usize])).collect();
    seeds.sort_unstable();
    seeds.dedup();
    Ok(seeds.iter().map(|&index| vertices[index as usize].as_dvec3()).collect())
}

fn is_inside(point: DVec3, mesh: &ObbTree, xform: &Xform) -> bool {
    let (Some(line), mut is_inside) = (Line::new(point, DVec3::X, mesh, xform), false) else { return false };
    line.for_each_crossed(mesh, f64::INFINITY, &mut |triangle| {
        let corners = xform.transform_triangle(mesh.corners(triangle));
        if segment_meets_triangle(point, point, &corners) {
            is_inside = true;
            return ControlFlow::Break(());
        }
        is_inside ^= lies_ahead(point, &corners);
        ControlFlow::Continue(f64::INFINITY)
    });
    is_inside
}

/// Whether the ray along +x crosses the triangle, once it is moved by (0, e, e^2) for a vanishing e. That ray
/// meets no edge.
fn lies_ahead(point: DVec3, corners: &Triangle) -> bool {
    let ([a, b, c], seen) = (corners.map(|corner| seen_along(0, corner)), seen_along(0, point));
    let side = |from: DVec2, to: DVec2| match orient2d(from, to, seen) {
        0 if from.y != to.y => sign(from.y - to.y),
        0 => sign(to.x - from.x),
        side => side,
    };
    let facing = side(a, b);
    facing == side(b, c) && facing == side(c, a) && facing * orient3d(corners[0], corners[1], corners[2], point) < 0
}
