//! Collects candidate points under their normals.

use super::pair::Pair;
use super::{Contact, Manifold};
use glam::DVec3;

/// Normals within 2.5 degrees are one patch.
const SAME_NORMAL: f64 = 0.999;
/// A face within 5 degrees of a patch's plane supports it.
const FLAT: f64 = 0.996;

#[derive(Clone, Debug, Default)]
pub(super) struct Patches {
    /// Each normal, with the greatest depth along it.
    normals: Vec<(DVec3, f64)>,
    points: Vec<(usize, Contact)>,
}

impl Patches {
    pub fn clear(&mut self) {
        self.normals.clear();
        self.points.clear();
    }

    pub fn find(&self, normal: DVec3) -> Option<usize> {
        self.normals.iter().position(|patch| patch.0.dot(normal) > SAME_NORMAL)
    }

    pub fn add(&mut self, normal: DVec3, points: impl IntoIterator<Item = Contact>) {
        let patch = self.find(normal).unwrap_or_else(|| {
            self.normals.push((normal, f64::MIN));
            self.normals.len() - 1
        });
        let depth = &mut self.normals[patch].1;
        self.points.extend(points.into_iter().map(|point| {
            *depth = depth.max(point.depth);
            (patch, point)
        }));
    }

    /// Adds the corners of each overlap with a face that lies in a patch's plane. A tilted box then has its raised
    /// corners too, before they land. They are no deeper than the patch, unless `may_deepen`.
    pub fn widen(&mut self, pairs: &[Pair], margin: f64, grain: f64, may_deepen: bool) {
        for (patch, &(normal, depth)) in self.normals.iter().enumerate() {
            let depths = -margin..=if may_deepen { f64::MAX } else { depth + grain };
            for pair in pairs {
                let [a, b] = pair.facing(normal);
                if a.max(b) > FLAT && a.min(b) > -1e-6 {
                    pair.clip(normal, |point| {
                        self.points.extend(depths.contains(&point.depth).then_some((patch, point)))
                    });
                }
            }
        }
    }

    pub fn manifolds(&mut self, grain: f64) -> impl Iterator<Item = Manifold> {
        if !self.points.is_sorted_by_key(|&(patch, _)| patch) {
            self.points.sort_unstable_by_key(|(patch, point)| (*patch, point.triangle_a, point.triangle_b));
        }
        let normals = &self.normals;
        self.points.chunk_by(|x, y| x.0 == y.0).filter_map(move |points| {
            Manifold::spanning(normals[points[0].0].0, points.iter().map(|(_, point)| point), grain)
        })
    }
}
