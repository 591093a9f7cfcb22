//! Contact manifolds. `docs/contacts.md` has the method and its limits.

mod escape;
mod gaps;
mod links;
mod loops;
mod manifold;
mod nearby;
mod pair;
mod patches;
mod penetration;
mod shapes;

pub use manifold::{Contact, Manifold};

use gaps::Gap;
use glam::DVec3;
use loops::Crossing;
use nearby::Nearby;
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::{Error, Triangle, Xform, check, closest_of_triangles, triangles_meet};
use pair::Pair;
use patches::Patches;
use penetration::Penetration;
use std::fmt;
use std::ops::Deref;

/// The answer of a contact query, as a slice of [`Manifold`]s. It also holds the query's working memory, so one
/// that is used again soon stops allocating.
#[derive(Clone, Default)]
pub struct Manifolds {
    found: Vec<Manifold>,
    nearby: Nearby,
    pairs: Vec<Pair>,
    penetration: Penetration,
    gaps: Vec<Gap>,
    patches: Patches,
}

impl Deref for Manifolds {
    type Target = [Manifold];

    fn deref(&self) -> &[Manifold] {
        &self.found
    }
}

impl fmt::Debug for Manifolds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.found.fmt(f)
    }
}

/// Replaces `manifolds` with the patches in which A and B penetrate, touch, or face each other within `margin`.
///
/// Triangles must wind counter-clockwise as seen from outside; the meshes may be open. Normals and depths are
/// reliable for penetration up to about a tenth of the smaller body.
///
/// # Errors
/// A margin that is negative or not finite.
///
/// ```
/// # use obbtree::{Manifolds, ObbTree, Xform, contacts};
/// let floor = ObbTree::new(&[[-9.0, -9.0, 0.0], [9.0, -9.0, 0.0], [0.0, 9.0, 0.0]], &[[0, 1, 2]])?;
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let body = ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?;
///
/// let mut manifolds = Manifolds::default();
/// contacts(&floor, &body, &Xform::from_translation([0.0, 0.0, -0.01])?, 0.0, &mut manifolds)?;
/// assert_eq!((manifolds.len(), manifolds[0].normal().z), (1, 1.0));
/// assert!((manifolds[0].depth() - 0.01).abs() < 1e-9);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn contacts(a: &ObbTree, b: &ObbTree, xform: &Xform, margin: f64, manifolds: &mut Manifolds) -> Result<(), Error> {
    manifolds.of_meshes(a, b, xform, check::length(margin, "margin")?);
    Ok(())
}

/// A and B, with B nudged so that no two features coincide. Every crossing is then a clean segment.
struct Bodies<'b> {
    trees: [TreeView<'b>; 2],
    a: &'b dyn Fn(u32) -> Triangle,
    b: &'b ObbTree,
    xform: Xform,
    is_mirrored: bool,
    nudge: DVec3,
    /// The radius of the smaller.
    size: f64,
    /// Lengths under this are noise.
    grain: f64,
    /// A slide this long is not lost in the slack of a walk.
    least_slide: f64,
}

impl<'b> Bodies<'b> {
    fn new(a_tree: TreeView<'b>, a: &'b dyn Fn(u32) -> Triangle, b: &'b ObbTree, xform: &Xform) -> Self {
        let (a_frame, b_frame, scale) = (a_tree.frame, b.view().frame, xform.max_scale());
        let (size, radii) = (a_frame.radius.min(b_frame.radius * scale), a_frame.radius + b_frame.radius * scale);
        let coordinates = a_frame.center.length() + b_frame.center.length() * scale + radii;
        let nudge = DVec3::new(0.537_241, 0.713_927, 0.449_093) * (1e-8 * size + 1e-11 * coordinates);
        let (is_mirrored, grain) = (xform.matrix().determinant() < 0.0, 16.0 * nudge.length());
        let xform = Xform::unchecked(xform.matrix(), xform.translation() + nudge);
        Self {
            trees: [a_tree, b.view()],
            a,
            b,
            xform,
            is_mirrored,
            nudge,
            size,
            grain,
            least_slide: 1e-4 * radii + grain,
        }
    }

    /// Each triangle in its own frame.
    fn own_corners(&self, [a, b]: [u32; 2]) -> [Triangle; 2] {
        [(self.a)(a), self.b.corners(b)]
    }

    /// A triangle of A (side 0) or of B, in A's frame.
    fn corners(&self, side: usize, id: u32) -> Triangle {
        if side == 0 {
            (self.a)(id)
        } else {
            outward(self.xform.transform_triangle(self.b.corners(id)), self.is_mirrored)
        }
    }

    fn pair(&self, ids: [u32; 2]) -> Pair {
        Pair::new(ids, [self.corners(0, ids[0]), self.corners(1, ids[1])])
    }
}

/// A mirror turns the winding inside out.
fn outward([p, q, r]: Triangle, is_mirrored: bool) -> Triangle {
    if is_mirrored { [p, r, q] } else { [p, q, r] }
}

impl Manifolds {
    fn clear(&mut self) {
        self.found.clear();
        self.pairs.clear();
        self.penetration.crossings.clear();
        self.gaps.clear();
        self.patches.clear();
    }

    pub(crate) fn of_meshes(&mut self, a: &ObbTree, b: &ObbTree, xform: &Xform, margin: f64) {
        self.of_surfaces(a.view(), &|index| a.corners(index), b, xform, margin);
    }

    fn of_surfaces(
        &mut self,
        a_tree: TreeView<'_>,
        a: &dyn Fn(u32) -> Triangle,
        b: &ObbTree,
        xform: &Xform,
        margin: f64,
    ) {
        self.clear();
        let Self { found, nearby, pairs, penetration, gaps, patches } = self;
        let bodies = Bodies::new(a_tree, a, b, xform);
        let reach = margin + 2.0 * bodies.nudge.length();
        let (nearest, others) = nearby.find(&bodies, reach);
        for pair in nearest.iter().map(|&(ids, _)| bodies.pair(ids)).filter(Pair::has_area) {
            if triangles_meet(&pair.corners[0], &pair.corners[1]) {
                penetration.crossings.push(Crossing::new(pair));
            } else {
                let points = closest_of_triangles(&pair.corners[0], &pair.corners[1]);
                let gap = Gap { index: pairs.len(), points, distance: points[0].distance(points[1]) };
                gaps.extend(gap.normal(&pair).filter(|_| gap.distance <= reach).map(|_| gap));
            }
            pairs.push(pair);
        }
        if !penetration.crossings.is_empty() {
            penetration.add_patches(&bodies, patches);
        }
        pairs.extend(others.iter().map(|&(ids, _)| bodies.pair(ids)).filter(Pair::has_area));
        gaps::sort(gaps, pairs);
        gaps::add_patches(gaps, pairs, patches);
        patches.widen(pairs, reach, bodies.grain, false);
        found.extend(patches.manifolds(bodies.grain));
        self.adjust(|normal, point| point.depth += normal.dot(bodies.nudge));
    }

    /// Changes each point, and then sets its `point_b` from the rest.
    fn adjust(&mut self, change: impl Fn(DVec3, &mut Contact)) {
        for manifold in &mut self.found {
            let normal = manifold.normal();
            for point in manifold.points_mut() {
                change(normal, point);
                point.point_b = point.point_a - normal * point.depth;
            }
        }
    }
}
