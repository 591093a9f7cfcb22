//! The steps of a contact query on a shape: take the planes around it where it is, and if those do not lead it out,
//! search for a way out and take them there.

use super::bodies::ShapeBodies;
use super::cover::Cover;
use super::trail::Trail;
use crate::contacts::manifold::{FRONT_BIAS, Manifold};
use crate::convex::{Convex, Core};
use crate::separation::{FIRST_SHELL, Obstacle, Spiral};
use arrayvec::ArrayVec;
use glam::DVec3;

/// As a fraction of the radius: a way out this much longer than twice the deepest contact is still preferred to local
/// contacts.
const NEARBY: f64 = 0.4;
/// As a fraction of the radius: a shape that is wedged more deeply gets a long way out instead of local contacts.
const MAX_LOCAL_DEPTH: f64 = 0.25;
/// A long way out is held against so many directions, of which one is within 31 degrees of any other.
const DEEP_DIRECTIONS: usize = 26;
/// So many planes give directions for the search.
const MAX_HINTS: usize = 3;

/// Where the contacts are to be taken.
enum Way {
    /// Where the shape is. This shift frees it.
    Direct(DVec3),
    /// Where the shape is. No shift nearby frees it.
    Wedged,
    /// At this free shift.
    Searched(DVec3),
}

impl Cover {
    /// Replaces `manifolds`. It gives where the mesh is free, unless they are local.
    pub fn contacts(
        &mut self,
        bodies: &ShapeBodies<'_>,
        margin: f64,
        trail: Option<&Trail>,
        manifolds: &mut Vec<Manifold>,
    ) -> Option<Trail> {
        self.find(bodies, DVec3::ZERO, margin);
        let shift = match choose_way(self, bodies, margin, trail) {
            Way::Direct(shift) => Some(shift),
            Way::Wedged => None,
            Way::Searched(shift) => {
                // A search may end at a corner of its constraints, where nothing is near.
                let shift = bodies.slide(shift, DVec3::ZERO, bodies.hair()).map_or(shift, |stop| stop.shift);
                self.find(bodies, shift, margin);
                // B is free there, so of planes that contradict each other, those that overlap there are wrong.
                if self.solve(0.0).is_none() {
                    self.planes.retain(|plane| plane.depth <= plane.normal.dot(shift) + bodies.hair());
                }
                Some(shift)
            }
        };
        self.manifolds(bodies, margin, manifolds);
        manifolds.iter_mut().for_each(|own| (own.is_local, own.is_capped) = (shift.is_none(), self.is_capped()));
        let push = manifolds.iter().map(Manifold::normal).sum();
        shift.map(|shift| Trail { pose: bodies.xform.shifted(shift), a_center: bodies.balls[0].0, push })
    }
}

fn choose_way(cover: &Cover, bodies: &ShapeBodies<'_>, margin: f64, trail: Option<&Trail>) -> Way {
    let (deepest, size) = (cover.deepest(), bodies.scale.size);
    let (depth, push) = (deepest.map_or(0.0, |plane| plane.depth.max(0.0)), deepest.map(|plane| plane.normal));
    let longest = NEARBY * size + 2.0 * depth;
    let solved = if depth > 0.0 { cover.solve(bodies.hair()) } else { Some(DVec3::ZERO) };
    let solved = solved.filter(|shift| shift.length() <= longest);
    // The planes know nothing of the triangles beyond the margin.
    let direct = solved.filter(|&shift| shift.length() <= margin && cover.is_complete() || !bodies.collides(shift));
    let is_buried = bodies.is_buried(direct.unwrap_or_default());
    // While the core is clear, the planes are those of true nearest points. A core fits any crack, though.
    let is_wedged = solved.is_none() && !cover.has_crossing && depth <= MAX_LOCAL_DEPTH * size;

    let back = trail.filter(|_| depth > 0.0 || is_buried).and_then(|trail| Some((trail, trail.way_back(bodies)?)));
    if let Some((trail, back)) = back {
        // To change sides, a shape has to move by its whole width.
        let keeps_side =
            |shift: DVec3| push.is_some_and(|push| push.dot(back - shift).abs() < 0.5 * width(&bodies.a, push));
        match direct {
            Some(shift) if !is_buried && keeps_side(shift) => return Way::Direct(shift),
            None if !is_buried && is_wedged => {}
            _ => {
                if let Some(shift) = trail.follow(bodies) {
                    return Way::Searched(shift);
                }
            }
        }
    }
    if let Some(shift) = through_back_face(cover, bodies, direct, is_buried) {
        return Way::Searched(shift);
    }
    match direct {
        Some(shift) if !is_buried => return Way::Direct(shift),
        None if !is_buried && is_wedged => return Way::Wedged,
        _ => {}
    }

    let (search, hints) = (bodies.search(), hints(cover, solved));
    if let Some(free) = search.free_between(&hints, [(1.2 * depth).max(FIRST_SHELL * size).min(longest), longest]) {
        return Way::Searched(search.shorten(free).shift);
    }
    if !is_buried && depth <= MAX_LOCAL_DEPTH * size && cover.planes.len() > 1 {
        return Way::Wedged;
    }
    let directions = hints.iter().copied().chain(Spiral::new(DEEP_DIRECTIONS, 1));
    Way::Searched(search.improve(search.beyond(&hints, 1.5 * longest), directions, 1.0).shift)
}

fn width(shape: &Convex<'_>, direction: DVec3) -> f64 {
    let [low, high] = shape.core.span(direction, shape.core.center());
    high - low + 2.0 * shape.radius
}

/// If the shape is behind the triangle that it is deepest in, or is buried: a free shift straight through to the front.
fn through_back_face(cover: &Cover, bodies: &ShapeBodies<'_>, direct: Option<DVec3>, is_buried: bool) -> Option<DVec3> {
    let (mesh, Convex { core, radius }) = (bodies.container()?, bodies.a);
    let (triangle, normal, depth) = match cover.deepest() {
        Some(plane) if is_buried || plane.depth > 0.0 => (cover.triangle_of(plane), plane.normal, plane.depth),
        None if is_buried => {
            let nearest = Convex::point(core.center(), 0.0).distance_up_to(bodies.b, bodies.xform, f64::INFINITY);
            (nearest.triangle_b, (nearest.point_b - nearest.point_a).try_normalize()?, 0.0)
        }
        _ => return None,
    };
    let front = mesh.hidden_front(triangle, -normal)?;
    let corners = Core::Triangle(bodies.triangle_of_b(triangle, DVec3::ZERO));
    let needed = radius - core.overlap_interval(&corners, -front)[0] + bodies.hair();
    if is_buried {
        return Some(-front * needed).filter(|&shift| bodies.is_free(shift));
    }
    let longest = FRONT_BIAS * depth + bodies.hair();
    if needed > longest || !mesh.pushes_to_front(core.center() - direct.unwrap_or_default(), -normal) {
        return None;
    }
    let search = bodies.search();
    match search.first_free_along(DVec3::ZERO, -front, [needed, longest])? {
        straight if straight.length() < needed + bodies.hair() => Some(straight),
        longer => Some(search.shorten(longer).shift).filter(|shift| shift.dot(front) < 0.0),
    }
}

/// Unit directions in which the mesh is likely to come free.
fn hints(cover: &Cover, solved: Option<DVec3>) -> ArrayVec<DVec3, { 2 * MAX_HINTS + 1 }> {
    let normals = cover.planes.iter().take(MAX_HINTS).map(|plane| plane.normal);
    let together = solved.unwrap_or_else(|| normals.clone().sum()).try_normalize().filter(|_| cover.planes.len() > 1);
    together.into_iter().chain(normals.clone()).chain(normals.map(|normal| -normal)).collect()
}
