//! What the contacts of two meshes keep for the next query.

use super::pair::{Candidate, Pair};
use super::probes::Place;
use super::samples::Sample;
use super::tuning::{FACING, LONGEST_JUMP, TRACKED_MOTION};
use crate::contacts::manifold::Manifold;
use crate::separation::motion_of_ball;
use glam::DVec3;
use obbtree_geom::Xform;

/// The default knows nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Track {
    /// The pose of the last query.
    pose: Option<Xform>,
    /// The stamps of A's and B's trees then.
    stamps: [u64; 2],
    /// How far the pair has moved since it was sampled.
    motion: f64,
    /// The points of the last contacts on B.
    points: Vec<Sample>,
    /// The normal of the deepest, or zero.
    pub(super) normal: DVec3,
    /// The side of A's triangles that it was on, or zero.
    pub(super) side: f64,
    pub(super) was_deep: bool,
    /// The last depth and the motion since, which no overlap can exceed.
    pub(super) most_depth: Option<f64>,
    /// The shift that takes B's centre to where it was last free, unless it was wedged.
    pub(super) way_back: Option<DVec3>,
}

impl Track {
    pub(super) fn has_contacts(&self) -> bool {
        !self.points.is_empty()
    }

    /// Forgets all, but that the pair was apart at this pose.
    pub(super) fn restart(&mut self, pose: Option<Xform>) {
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        *self = Self {
            points,
            pose,
            way_back: pose.map(|_| DVec3::ZERO),
            most_depth: pose.map(|_| 0.0),
            ..Self::default()
        };
    }

    /// Forgets all, unless the pair's pose continues the last one.
    pub(super) fn advance(&mut self, pair: &Pair<'_>) {
        let (now, ball) = (pair.xform(DVec3::ZERO), (pair.center, pair.radius));
        let last = self.pose.map(|last| (last, motion_of_ball(ball, &last, &now)));
        let Some((last, step)) = last.filter(|last| last.1 <= LONGEST_JUMP * pair.radius) else {
            return self.restart(None);
        };
        // The query's second mesh is the one that moves.
        let [from, to] = if pair.is_swapped { [last, now] } else { [now, last] };
        let back = to.transform_point(from.to_frame(&Xform::IDENTITY).transform_point(pair.center)) - pair.center;
        (self.way_back, self.motion) = (self.way_back.map(|freed| freed + back), self.motion + step);
        self.most_depth = self.most_depth.map(|depth| depth + step);
        // The points of another mesh are of no use, but after a refit the side still is.
        if self.stamps != [pair.a, pair.b].map(|mesh| mesh.tree.stamp()) {
            self.points.clear();
            self.most_depth = self.most_depth.filter(|_| self.stamps == [0; 2]);
        }
    }

    /// Adds what has become of the last contacts, unless it is time to sample anew.
    pub(super) fn follow(&self, pair: &Pair<'_>, margin: f64, found: &mut Vec<Candidate>) {
        if self.motion <= TRACKED_MOTION * pair.size {
            let probes = self.points.iter().filter_map(|point| pair.probe(point, Place::Overlapping));
            found.extend(probes.filter(|&(own, faces)| faces && own.depth >= -margin).map(|(own, _)| own));
        }
    }

    /// With `is_tracked`, the manifolds came from the last ones. Only those that `is_checked` are tracked on.
    pub(super) fn record(&mut self, pair: &Pair<'_>, manifolds: &[Manifold], is_tracked: bool, is_checked: bool) {
        let (motion, most_depth) = (if is_tracked { self.motion } else { 0.0 }, self.most_depth);
        self.restart(Some(pair.xform(DVec3::ZERO)));
        let Some(deepest) = manifolds.first() else { return };
        (self.motion, self.normal) = (motion, deepest.normal);
        self.most_depth = if deepest.is_local { most_depth } else { Some(deepest.depth().max(0.0)) };
        self.way_back = (!deepest.is_local).then(|| deepest.normal * deepest.depth().max(0.0));
        self.stamps = [pair.a, pair.b].map(|mesh| mesh.tree.stamp());
        let height = pair.front_of_a(deepest.points()[0].triangle_a).dot(deepest.normal);
        self.side = if height.abs() > FACING { pair.side * height.signum() } else { 0.0 };
        let to_b = pair.b.pose.to_frame(&Xform::IDENTITY);
        for manifold in manifolds.iter().filter(|_| is_checked) {
            let normal = to_b.transform_vector(-manifold.normal).normalize_or_zero().as_vec3();
            let sample = |own: &crate::Contact| Sample {
                point: to_b.transform_point(own.point_b),
                normal,
                triangle: own.triangle_b,
            };
            self.points.extend(manifold.points().iter().map(sample));
        }
    }
}
