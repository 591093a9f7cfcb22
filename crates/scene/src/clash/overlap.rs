//! Whether two parts overlap by more than a tolerance.
//!
//! Let no point of a solid move by more than the tolerance. If it is then free of the other part, no point of their
//! overlap was deeper than that. So one `collide` of an eroded copy clears flush parts, and what it finds leads to the
//! deep places.

use super::crossings::{crossings, passage};
use super::deepest::deepest_point;
use crate::bounds;
use glam::DVec3;
use obbtree_geom::Xform;
use obbtree_query::internal::{Body, Mesh};
use obbtree_query::{Collider, ColliderKind, Posed};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// In tolerances: how far the two eroded copies reach. The first clears what is within the tolerance. The faces of the
/// second lie deeper than that, so wherever it is crossed a point is deep enough.
const REACHES: [f64; 2] = [1.0, 2.0];
/// Without these bits of a reach, the instances of a mesh share a copy, though their scales differ by a rounding.
const LOW_BITS: u64 = (1 << 42) - 1;
/// The searches for the deepest point start from among so many crossings, and so many vertices of each part.
const CROSSING_STARTS: usize = 256;
const VERTEX_STARTS: usize = 24;
/// Below this fraction of the coordinates, an erosion is lost in their rounding.
const MIN_TOLERANCE: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Overlap {
    pub depth: f64,
    pub point: DVec3,
}

/// Eroded copies of meshes, by the address of the tree and the bits of the reach.
#[derive(Default)]
pub(crate) struct Erosions(Mutex<HashMap<(usize, u64), Collider>>);

impl Erosions {
    fn of(&self, part: &Posed, reach: f64) -> Option<Posed> {
        let bits = (reach / part.pose().max_scale()).to_bits() & !LOW_BITS;
        let key = (Arc::as_ptr(part.collider().tree()?).addr(), bits);
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().get(&key).cloned();
        let eroded = known.or_else(|| part.collider().eroded(f64::from_bits(bits)))?;
        lock().entry(key).or_insert_with(|| eroded.clone());
        Posed::new(eroded, part.pose()).ok()
    }
}

/// The deepest point of the overlap, if it is deeper than `tolerance`.
pub(crate) fn overlap(parts: [&Posed; 2], tolerance: f64, erosions: &Erosions) -> Option<Overlap> {
    let boxes = parts.map(Posed::bounds);
    if bounds::overlap(&boxes[0], &boxes[1]) <= tolerance || !parts[0].collide(parts[1]) {
        return None;
    }
    let (Some(a), Some(b)) = (bare_mesh(parts[0]), bare_mesh(parts[1])) else {
        let contact = parts[0].body().signed_distance(&parts[1].body(), 0.0).filter(|own| own.distance < -tolerance)?;
        return Some(Overlap { depth: -contact.distance, point: contact.point_a.midpoint(contact.point_b) });
    };
    let coordinates = |pose: &Xform| pose.translation().abs().max_element();
    let extent = boxes[0].min.abs().max(boxes[0].max.abs()).max_element() + coordinates(a.pose) + coordinates(b.pose);
    let tolerance = tolerance.max(MIN_TOLERANCE * extent);

    let solids = (0..2).filter(|&side| parts[side].collider().kind() == ColliderKind::Solid);
    if let Some(side) = solids.min_by_key(|&side| [a, b][side].tree.triangle_count()) {
        let other = [a, b][1 - side];
        for reach in REACHES {
            let eroded = erosions.of(parts[side], reach * tolerance)?;
            let eroded = bare_mesh(&eroded).filter(|eroded| eroded.collide(&other))?;
            let found = deepest_point([a, b], starts([eroded, other]), tolerance);
            if found.is_some() {
                return found;
            }
        }
    }
    passage([a, b], tolerance)
}

/// A mesh without a radius.
fn bare_mesh(part: &Posed) -> Option<Mesh<'_>> {
    if let Body::Mesh(mesh @ Mesh { radius: 0.0, .. }) = part.body() { Some(mesh) } else { None }
}

/// Some points that two meshes share.
fn starts(meshes @ [a, b]: [Mesh<'_>; 2]) -> Vec<DVec3> {
    let mut points: Vec<DVec3> = crossings(meshes, |_| true, CROSSING_STARTS).iter().map(|own| own.point).collect();
    points.extend(a.nested_point(&b));
    for [own, other] in [[a, b], [b, a]] {
        let count = own.tree.triangle_count();
        let vertices =
            (0..count as u32).step_by(count.div_ceil(VERTEX_STARTS)).map(|at| own.corners(at)[at as usize % 3]);
        points.extend(vertices.filter(|&vertex| other.contains(vertex)));
    }
    points
}
