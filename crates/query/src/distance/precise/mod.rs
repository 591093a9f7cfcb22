//! The search for the nearest pair in `f64`, where `f32` cannot tell pairs apart: far off, and across parallel faces.
//!
//! It starts from nothing and uses no SIMD, so its answer is the same wherever it runs.

mod body;

use crate::scratch::{Scratch, with_scratch};
use crate::traversal::space::side::Side;
use body::{Body, Heights, Piece};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_bvh::node::Child;
use obbtree_geom::{Xform, sort_few};
use smallvec::SmallVec;

/// Exact heights cost a pass over both meshes, so they are measured once the steps taken have cost about as much.
const TRIANGLES_PER_STEP: usize = 64;
const FIRST_STEPS: usize = 256;
/// A front of so many triangles is flat, and needs the search in pairs.
const MAX_IN_FRONT: usize = 32;

/// Gets a triangle of A and one of B. Gives the distance within which pairs still matter, and a new best's direction.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32) -> (f64, Option<DVec3>);

/// Pairs, each with a lower bound on its distance.
type Stack = Vec<(f64, [Piece; 2])>;

struct Search<'s> {
    bodies: [Body<'s>; 2],
    limit: f64,
    /// From A to B: across the best pair, and along the measured heights.
    direction: DVec3,
    measured: Option<DVec3>,
    is_far: bool,
}

impl Search<'_> {
    fn visit(&mut self, a: u32, b: u32, visit: Visit<'_>) {
        let (limit, direction) = visit(a, b);
        (self.limit, self.direction) = (limit, direction.unwrap_or(self.direction));
    }

    /// From afar only the triangles that are extreme toward the other body matter: its front. Each front is found in
    /// one tree alone. Gives false if one has too many triangles to compare them all.
    fn compare_fronts(&mut self, visit: Visit<'_>) -> bool {
        let (mut direction, mut extremes) = (self.direction, [(0, 0.0); 2]);
        for _ in 0..2 {
            direction = self.direction;
            extremes = [self.bodies[0].highest(direction), self.bodies[1].highest(-direction)];
            self.visit(extremes[0].0, extremes[1].0, visit);
        }
        let fronts = [(Side::A, direction), (Side::B, -direction)].map(|(side, toward)| {
            let mut front: SmallVec<[(u32, f64); MAX_IN_FRONT]> = SmallVec::new();
            self.bodies[side].for_each_above(toward, -extremes[side.other()].1 - self.limit, |id, top| {
                front.extend((front.len() < MAX_IN_FRONT).then_some((id, top)));
                if front.len() < MAX_IN_FRONT { f64::MIN } else { f64::MAX }
            });
            front
        });
        let are_small = fronts.iter().all(|front| front.len() < MAX_IN_FRONT);
        for &(a, a_top) in fronts[0].iter().filter(|_| are_small) {
            for &(b, b_top) in &fronts[1] {
                if -b_top - a_top <= self.limit {
                    self.visit(a, b, visit);
                }
            }
        }
        are_small
    }

    /// No two points of the pieces are nearer than this.
    fn bound(&self, [a, b]: &[Piece; 2]) -> f64 {
        let offset = b.center - a.center;
        let along = |direction: DVec3| {
            (direction.dot(offset) - a.reach(direction) - b.reach(-direction))
                / (direction.length() + f64::MIN_POSITIVE)
        };
        let across = |normal: DVec3| along(if normal.dot(offset) < 0.0 { -normal } else { normal });
        let exact = self.measured.map_or(0.0, |up| -self.bodies[1].height(b, -up) - self.bodies[0].height(a, up));
        // Gaps along directions at right angles add as squares.
        let (up, aside) =
            (along(self.direction).max(0.0), along(self.direction.cross(offset).cross(self.direction)).max(0.0));
        let bound = along(offset).max(exact).max((up * up + aside * aside).sqrt() * (1.0 - 1e-15));
        if self.is_far || bound > self.limit { bound } else { bound.max(across(a.normal())).max(across(b.normal())) }
    }
}

/// Visits the pairs within `limit`, nearer ones sooner. `is_far` says that the meshes are many sizes apart.
pub(crate) fn search([a, b]: [&ObbTree; 2], xform: &Xform, limit: f64, is_far: bool, visit: Visit<'_>) {
    thread_local!(static MEMORY: Scratch<([Heights; 2], Stack)> = const { Scratch::new(None) });
    with_scratch(&MEMORY, |([a_heights, b_heights], stack)| {
        let bodies = [Body::new(a, &Xform::IDENTITY, a_heights), Body::new(b, xform, b_heights)];
        search_in(bodies, stack, limit, is_far, visit);
    });
}

fn search_in(bodies: [Body<'_>; 2], stack: &mut Stack, limit: f64, is_far: bool, visit: Visit<'_>) {
    let triangle_count = bodies[0].mesh.triangle_count() + bodies[1].mesh.triangle_count();
    let mut roots: SmallVec<[Piece; 2]> = SmallVec::new();
    bodies.iter().for_each(|body| body.for_each_below(Child::node(0), (DVec3::ZERO, 0.0), |root| roots.push(root)));
    let direction = (bodies[1].origin - bodies[0].origin).normalize_or(DVec3::Z);
    let mut search = Search { bodies, limit, direction, measured: None, is_far };
    if is_far && search.compare_fronts(visit) {
        return;
    }
    stack.clear();
    stack.push((0.0, [roots[0], roots[1]]));
    let (mut steps, mut due) = (0, FIRST_STEPS + triangle_count / TRIANGLES_PER_STEP);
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
        let Some(child) = pieces[side].child else {
            search.visit(pieces[0].id, pieces[1].id, visit);
            continue;
        };
        let (toward, other, first) = ([search.direction, -search.direction][side], &pieces[side.other()], stack.len());
        let floor = toward.dot(other.center) - other.reach(-toward) - search.limit;
        search.bodies[side].for_each_below(child, (toward, floor), |piece| {
            let mut pieces = pieces;
            pieces[side] = piece;
            let bound = search.bound(&pieces);
            stack.extend((bound <= search.limit).then_some((bound, pieces)));
        });
        sort_few(&mut stack[first..], |&(bound, _)| -bound);
    }
}
