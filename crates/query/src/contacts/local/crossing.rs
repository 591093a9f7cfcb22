//! The contact of one pair of triangles that cross, and of one vertex that may be buried.

use crate::Ray;
use crate::contacts::bodies::{Bodies, unit_normal};
use crate::contacts::manifold::Contact;
use crate::contacts::pairs::Pair;
use crate::convex::Convex;
use crate::separation::Difference;
use crate::solid::Outward;
use crate::traversal::space::side::Side;
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_geom::closest_of_triangles;

/// So many pairs that share a triangle with one have a say in its normal.
const MAX_NEIGHBOURS: usize = 12;
/// They overrule it with a normal that is over 25 degrees away, and parts them all in this share of the length. It may
/// be as much longer for the pair itself.
const OTHER_NORMAL: f64 = 0.9;
const OVERRULING: f64 = 0.7;
/// An axis across two edges is a candidate if it has at least this cosine with both faces.
const BETWEEN_FACES: f64 = 0.1;
/// In depths: how far past a contact the centre of the ball lies that looks for deeper surface. Its radius is one
/// depth.
const PROBE_HEIGHT: f64 = 1.5;
/// A vertex tells its side only if the nearest point lies within this cosine of its triangle's normal.
const SQUARE_ON: f64 = 0.7;

/// One point of contact with a normal of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub normal: DVec3,
    pub contact: Contact,
}

/// A pair that crosses, with the way out of each face: from A to B.
#[derive(Clone, Copy)]
pub(super) struct Crossing<'c> {
    pub pair: &'c Difference,
    pub ways: [DVec3; 2],
}

impl Crossing<'_> {
    fn exit(&self, direction: DVec3) -> f64 {
        self.pair.interval(direction)[1]
    }

    /// The face's way that parts the pair sooner.
    pub fn shorter_way(&self) -> DVec3 {
        self.ways[usize::from(self.exit(self.ways[1]) < self.exit(self.ways[0]))]
    }

    /// The direction that soonest parts this pair and its neighbours. Where a tooth's tip crosses a face that is flush
    /// with the tooth's side, neither triangle has that normal, but a neighbour does.
    pub fn best_way<'c>(&self, all: impl Iterator<Item = Crossing<'c>>) -> DVec3 {
        let shares_triangle =
            |other: &Crossing<'_>| other.pair.ids[0] == self.pair.ids[0] || other.pair.ids[1] == self.pair.ids[1];
        let neighbours: ArrayVec<Crossing<'c>, MAX_NEIGHBOURS> =
            all.filter(shares_triangle).take(MAX_NEIGHBOURS).collect();
        let length = |way: DVec3, most: f64| {
            let exits = std::iter::once(self.exit(way)).chain(neighbours.iter().map(|other| other.exit(way)));
            { exits }.try_fold(0.0, |longest: f64, exit| (exit < most).then(|| longest.max(exit)))
        };
        let own = self.shorter_way();
        let own_exit = self.exit(own);
        let across_edges =
            self.pair.edge_axes().filter(|axis| self.ways.iter().all(|way| way.dot(*axis) > BETWEEN_FACES));
        let others = self.ways.into_iter().chain(neighbours.iter().flat_map(|other| other.ways)).chain(across_edges);
        let mut best: Option<(DVec3, f64)> = None;
        for way in others.filter(|&way| way.dot(own) < OTHER_NORMAL && OVERRULING * self.exit(way) < own_exit) {
            let (_, most) =
                *best.get_or_insert_with(|| (own, OVERRULING * length(own, f64::INFINITY).unwrap_or(f64::MAX)));
            best = length(way, most).map(|length| (way, length)).or(best);
        }
        best.map_or(own, |best| best.0)
    }

    /// The contact along a normal, with its depth. Its points are left to [`Point::located`], which costs far more.
    pub fn unlocated(&self, normal: DVec3) -> Option<Point> {
        let ([triangle_a, triangle_b], depth) = (self.pair.ids, self.exit(normal).max(0.0));
        let contact = Contact { point_a: DVec3::NAN, point_b: DVec3::NAN, depth, triangle_a, triangle_b };
        depth.is_finite().then_some(Point { normal, contact })
    }
}

impl Point {
    /// With the points at which its triangles last touch, as B moves along the normal.
    pub fn located(self, bodies: &Bodies<'_>) -> Self {
        let Self { normal, contact } = self;
        let parted = bodies.triangle_of_b(contact.triangle_b, normal * (contact.depth + bodies.noise()));
        let [point_a, _] = closest_of_triangles(&bodies.a.corners(contact.triangle_a), &parted);
        Self { normal, contact: Contact { point_a, point_b: point_a - normal * contact.depth, ..contact } }
    }

    /// Whether neither body goes on much deeper into the other close by. If one does, the overlap is deeper than these
    /// triangles can tell.
    pub fn is_deepest_nearby(&self, bodies: &Bodies<'_>) -> bool {
        let depth = self.contact.depth.max(bodies.noise());
        let goes_on = |(side, point, inward): (Side, DVec3, DVec3)| {
            let [(own, own_pose), (other, other_pose)] =
                [side, side.other()].map(|side| bodies.posed(side, DVec3::ZERO));
            let deeper =
                Convex::point(point + inward * PROBE_HEIGHT * depth, 0.0).distance_up_to(own, &own_pose, depth);
            // A wall beside a floor rises too, but is not buried.
            let way_out = || Ray::segment(deeper.point_b, deeper.point_b - inward * (PROBE_HEIGHT + 3.0) * depth);
            deeper.distance <= depth && way_out().is_ok_and(|way_out| way_out.collide(other, &other_pose))
        };
        !goes_on((Side::A, self.contact.point_a, self.normal))
            && !goes_on((Side::B, self.contact.point_b, -self.normal))
    }

    pub fn across_gap(
        &Pair { ids: [triangle_a, triangle_b], gap, points: [point_a, point_b], normal, .. }: &Pair,
    ) -> Self {
        Self { normal, contact: Contact { point_a, point_b, depth: -gap, triangle_a, triangle_b } }
    }

    /// For a sample whose vertex is on `side`. `sign` turns its triangle's stored normal outward.
    pub fn of_vertex(bodies: &Bodies<'_>, side: Side, sample: &Pair, sign: f64) -> Option<Self> {
        let ((mesh, pose), point) = (bodies.posed(side, DVec3::ZERO), Self::across_gap(sample));
        let toward_foot = if side == Side::A { sample.normal } else { -sample.normal };
        let facing = sign * unit_normal(&pose.transform_triangle(mesh.corners(sample.ids[side]))).dot(toward_foot);
        if facing > -SQUARE_ON {
            return (facing >= SQUARE_ON).then_some(point);
        }
        // The foot may also lie beyond the back of a thin part, and then the vertex is not buried.
        let path =
            Ray::segment(sample.points[side] + toward_foot * bodies.noise(), sample.points[side.other()]).ok()?;
        let buried = Self { normal: -sample.normal, contact: Contact { depth: sample.gap, ..point.contact } };
        (!path.collide(mesh, &pose)).then_some(buried)
    }
}

/// Whether a sample's vertex is squarely behind the nearest triangle, which is on `side`. `sign` is -1 for a room.
pub(super) fn is_behind(bodies: &Bodies<'_>, side: Side, sample: &Pair, sign: f64) -> bool {
    let ((mesh, pose), id) = (bodies.posed(side, DVec3::ZERO), sample.ids[side]);
    let toward_vertex = if side == Side::A { sample.normal } else { -sample.normal };
    let outward = unit_normal(&pose.transform_triangle(mesh.corners(id))) * Outward::of(mesh, id).sign * sign;
    outward.dot(toward_vertex) <= -SQUARE_ON
}
