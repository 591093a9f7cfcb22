//! Triangles that close a mesh's holes.
//!
//! Mesh and caps together are closed, so one ray gives their winding number. The mesh's own is that less the solid
//! angle of the caps, which a tree over them bounds, so that far or thin holes cost next to nothing.

use super::crossings::{line_crossing, ray_crossing, side_of};
use glam::{DVec3, Vec3Swizzles};
use obbtree_geom::predicates::sign;
use obbtree_geom::{Triangle, area_normal, sort_quickly, trig};
use obbtree_sat::Aabb;
use std::f64::consts::PI;

const LEAF_SIZE: usize = 4;
/// Where loops meet, this many ways on are compared.
const MAX_CHOICES: usize = 16;
const NOT_ON_PATH: u32 = u32::MAX;
const ROUGH_ANGLE: f64 = 2e-5;
/// In its radii: from so far a group is roughly a dipole.
const FAR: f64 = 3.0;

/// A run of caps, whose halves follow it.
#[derive(Clone, Copy, Debug)]
struct Group {
    center: DVec3,
    radius: f64,
    area: f64,
    vector_area: DVec3,
    /// Where the groups below this one end.
    end: u32,
    /// The caps of a leaf; none of any other group.
    caps: [u32; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Caps {
    pub triangles: Vec<Triangle>,
    groups: Vec<Group>,
}

/// A number, and a bound on its error.
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Caps {
    /// `rim` has the directed edges that form the holes' loops.
    pub fn new(mut rim: Vec<[u32; 2]>, positions: &[DVec3]) -> Self {
        let mut caps = Self::default();
        if !rim.is_empty() {
            sort_quickly(&mut rim, Ord::cmp);
            for_each_loop(&mut rim, positions, |corners| fill(corners, positions, &mut caps.triangles));
            add_groups(&mut caps.triangles, 0, &mut caps.groups);
        }
        caps
    }

    /// What the caps add to the mesh's own crossings, to give its winding number at `point`. Groups are taken as
    /// wholes where that errs by less than `tolerance`.
    pub fn correction(&self, point: DVec3, tolerance: f64) -> Estimate {
        let (mut far, mut near, mut error, mut near_count) = (0.0, 0.0, 0.0, 0.0);
        let atan2 = |y, x| if tolerance > 0.0 { rough_atan2(y, x) } else { trig::atan2(y, x) };
        let angle_error = if tolerance > 0.0 { ROUGH_ANGLE } else { 0.0 };
        self.traverse(
            |group| {
                let offset = group.center - point;
                // The gradient of the solid angle's kernel is at most 2 / distance^3.
                let distance = offset.length();
                let clearance = distance - group.radius;
                let bound = group.area * group.radius / (2.0 * PI * clearance * clearance * clearance);
                let is_far = clearance > 0.0 && bound <= tolerance;
                if is_far {
                    far -= group.vector_area.dot(offset) / (4.0 * PI * distance * distance * distance);
                    error += bound;
                }
                !is_far
            },
            |cap| {
                near -= share_of_view(point, cap, side_of(point, cap), atan2);
                near_count += 1.0;
            },
        );
        let is_ahead = |group: &Group| {
            let offset = group.center - point;
            (offset.x > -group.radius) & (offset.yz().length_squared() <= group.radius * group.radius)
        };
        self.traverse(is_ahead, |cap| {
            if line_crossing(point, cap) != 0 {
                near += f64::from(ray_crossing(point, cap, side_of(point, cap)));
            }
        });
        Estimate { value: far + near, error: error + near_count * angle_error / (2.0 * PI) }
    }

    /// The solid angle of the caps over 4 pi, to about a thousandth, and how many groups and caps that took. Less this,
    /// the winding number of the capped surface is that of the mesh.
    pub fn rough_share_of_view(&self, point: DVec3) -> (f64, usize) {
        let (mut far, mut near, mut groups, mut caps) = (0.0, 0.0, 0, 0);
        self.traverse(
            |group| {
                let offset = group.center - point;
                let square = offset.length_squared();
                let is_far = square > FAR * FAR * group.radius * group.radius;
                groups += 1;
                if is_far {
                    far += group.vector_area.dot(offset) / (square * square.sqrt());
                }
                !is_far
            },
            |cap| {
                let (volume, base) = half_angle_terms(point, cap);
                (near, caps) = (near + rough_atan2(volume.abs(), base).copysign(volume), caps + 1);
            },
        );
        (far / (4.0 * PI) + near / (2.0 * PI), groups + 3 * caps)
    }

    /// Visits the caps that the line along x through `point` crosses, each with the sign of its crossing.
    pub fn for_each_crossed(&self, point: DVec3, mut visit: impl FnMut(&Triangle, i8)) {
        let is_crossed = |group: &Group| (group.center - point).yz().length_squared() <= group.radius * group.radius;
        self.traverse(is_crossed, |cap| match line_crossing(point, cap) {
            0 => {}
            facing => visit(cap, facing),
        });
    }

    /// Visits the caps of the groups that `opens` passes.
    fn traverse(&self, mut opens: impl FnMut(&Group) -> bool, mut visit: impl FnMut(&Triangle)) {
        let mut at = 0;
        while let Some(group) = self.groups.get(at) {
            if opens(group) {
                self.triangles[group.caps[0] as usize..group.caps[1] as usize].iter().for_each(&mut visit);
                at += 1;
            } else {
                at = group.end as usize;
            }
        }
    }
}

/// The solid angle over 4 pi, positive from behind (Van Oosterom and Strackee). A point in the plane is moved as the
/// ray is.
fn share_of_view(point: DVec3, cap: &Triangle, side: i8, atan2: impl Fn(f64, f64) -> f64) -> f64 {
    let nudged = || area_normal(cap).to_array().map(sign).into_iter().find(|&side| side != 0).unwrap_or(0);
    let ((volume, base), side) = (half_angle_terms(point, cap), if side == 0 { nudged() } else { side });
    -f64::from(side) * atan2(volume.abs(), base) / (2.0 * PI)
}

/// The tangent of half the solid angle is the first over the second.
#[inline]
fn half_angle_terms(point: DVec3, cap: &Triangle) -> (f64, f64) {
    let [a, b, c] = [cap[0] - point, cap[1] - point, cap[2] - point];
    let [u, v, w] = [a.length(), b.length(), c.length()];
    (a.dot(b.cross(c)), u * v * w + a.dot(b) * w + b.dot(c) * u + c.dot(a) * v)
}

/// `atan2` for `y >= 0`, within `ROUGH_ANGLE` (Abramowitz and Stegun, 4.4.47).
fn rough_atan2(y: f64, x: f64) -> f64 {
    let ratio = y.min(x.abs()) / (y.max(x.abs()) + f64::MIN_POSITIVE);
    let terms = [0.020_835_1, -0.085_133, 0.180_141, -0.330_299_5, 0.999_866];
    let angle = ratio * terms.into_iter().fold(0.0, |sum, term| sum * ratio * ratio + term);
    let angle = if y > x.abs() { 0.5 * PI - angle } else { angle };
    if x < 0.0 { PI - angle } else { angle }
}

/// Cuts sorted edges into simple loops. Where several leave a vertex the sharpest turn is taken, which keeps the
/// sliver of a T-junction a loop of its own.
fn for_each_loop(rim: &mut [[u32; 2]], positions: &[DVec3], mut visit: impl FnMut(&[u32])) {
    let mut next_edge = vec![0; positions.len()];
    (0..rim.len()).rev().for_each(|edge| next_edge[rim[edge][0] as usize] = edge as u32);
    let (mut place_on_path, mut path) = (vec![NOT_ON_PATH; positions.len()], Vec::<u32>::new());
    for start in 0..rim.len() {
        let mut vertex = rim[start][0];
        while !path.is_empty() || next_edge[vertex as usize] as usize <= start {
            let (first, here) = (next_edge[vertex as usize] as usize, positions[vertex as usize]);
            let back = path.last().map_or(DVec3::ZERO, |&last| positions[last as usize] - here);
            let turn = |edge: &usize| back.dot((positions[rim[*edge][1] as usize] - here).normalize_or_zero());
            let choices = (first..rim.len()).take(MAX_CHOICES).take_while(|&edge| rim[edge][0] == vertex);
            let sharpest = choices.max_by(|x, y| turn(x).total_cmp(&turn(y))).expect("as many edges leave as arrive");
            rim.swap(first, sharpest);
            next_edge[vertex as usize] += 1;
            place_on_path[vertex as usize] = path.len() as u32;
            path.push(vertex);
            vertex = rim[first][1];
            if place_on_path[vertex as usize] != NOT_ON_PATH {
                let from = place_on_path[vertex as usize] as usize;
                visit(&path[from..]);
                path.drain(from..).for_each(|passed| place_on_path[passed as usize] = NOT_ON_PATH);
            }
        }
    }
}

/// Triangles between a chain and its chord, wound against the chain. Halving keeps most of them small.
fn fill(chain: &[u32], positions: &[DVec3], caps: &mut Vec<Triangle>) {
    if let [first, _, .., last] = *chain {
        let middle = chain.len() / 2;
        caps.push([last, chain[middle], first].map(|vertex| positions[vertex as usize]));
        fill(&chain[..=middle], positions, caps);
        fill(&chain[middle..], positions, caps);
    }
}

/// Adds the group of `caps`, which start at index `first`, and those below it.
fn add_groups(caps: &mut [Triangle], first: usize, groups: &mut Vec<Group>) -> Aabb {
    let index = groups.len();
    groups.push(Group { center: DVec3::ZERO, radius: 0.0, area: 0.0, vector_area: DVec3::ZERO, end: 0, caps: [0; 2] });
    let (bounds, area, vector_area) = if caps.len() <= LEAF_SIZE {
        groups[index].caps = [first as u32, (first + caps.len()) as u32];
        let normals = caps.iter().map(|cap| area_normal(cap) * 0.5);
        (Aabb::around(caps.as_flattened().iter().copied()), normals.clone().map(DVec3::length).sum(), normals.sum())
    } else {
        let sample = caps.iter().step_by(caps.len() / 16 + 1).map(|cap| cap[1]);
        let (axis, middle) = (Aabb::around(sample).half_extents().max_position(), caps.len() / 2);
        caps.select_nth_unstable_by(middle, |x, y| x[1][axis].total_cmp(&y[1][axis]));
        let low = add_groups(&mut caps[..middle], first, groups);
        let second = groups.len();
        let high = add_groups(&mut caps[middle..], first + middle, groups);
        let (x, y) = (groups[index + 1], groups[second]);
        (low.union(&high), x.area + y.area, x.vector_area + y.vector_area)
    };
    let center = bounds.center();
    let radius = bounds.half_extents().length() + 8.0 * f64::EPSILON * bounds.min.abs().max(bounds.max.abs()).length();
    groups[index] = Group { center, radius, area, vector_area, end: groups.len() as u32, ..groups[index] };
    bounds
}
