//! Shape casts, along straight and turning paths.

use crate::geometry::Path;
use crate::pairing::{Pairing, xform};
use crate::parts::{Part, parts_in};
use obbtree::bindings::with_manifolds;
use obbtree::glam::{DVec3, Vec3};
use obbtree::{ContactMemory, Error, Impact, Manifold, Xform};
use rapier3d::parry::bounding_volume::BoundingVolume;
use rapier3d::parry::math::Pose;
use rapier3d::parry::query::{NonlinearRigidMotion, ShapeCastHit, ShapeCastOptions, ShapeCastStatus};
use rapier3d::parry::shape::{HalfSpace, Shape};

/// Of the smaller radius: how near a cast comes.
const TOLERANCE: f32 = 1e-4;
/// Radians in one sweep: of the shape that moves, and of the one whose frame counts as not turning.
const MOST_TURN: f32 = 1.5;
const MOST_FRAME_TURN: f32 = 0.05;
/// A cast that needs more sweeps is given up.
const MOST_SWEEPS: f32 = 1000.0;
/// Of the smaller radius, and of the smaller shape's thickness: how much deeper a turning cast may go into what it
/// touches at its start. The solver has those contacts, and stopping for them would lock the body.
const SINKING: (f32, f32) = (0.1, 0.5);
/// The shares of that to try, where there is no room for all of it.
const LIFTS: [f64; 3] = [1.0, 0.2, 0.02];
/// Of the smaller radius: the same for a straight cast, which is held to the surface.
const STRAIGHT_SINKING: f32 = 5e-4;
/// The cosine beyond which a straight cast heads into a contact, and not along it.
const HEADS_IN: f64 = -1e-5;

/// A stretch of a cast that one sweep covers.
struct Leg {
    /// Of B in A's frame, at either end.
    poses: [Pose; 2],
    /// Whether A moves in B's frame, and the mover's own point that goes straight.
    moves_a: bool,
    pivot: Vec3,
    clearance: f32,
    start: Start,
}

/// What a cast does about shapes that touch at its start.
#[derive(Clone, Copy)]
enum Start {
    Stop,
    /// It stops if it heads into them.
    SlideAlong(f32),
    /// It goes on until it is so much deeper.
    Sink(f32),
}

impl Pairing<'_> {
    /// `velocity` is B's in A's frame.
    pub fn cast(&self, pose: &Pose, velocity: Vec3, options: &ShapeCastOptions) -> Result<Option<ShapeCastHit>, Error> {
        let (own, other) = (self.a.compute_local_bounding_sphere(), self.b.compute_bounding_sphere(pose));
        let room = other.radius + options.target_distance;
        // By then B has passed A, or sunk into it.
        let passed = match self.a.as_shape::<HalfSpace>() {
            Some(&HalfSpace { normal }) if normal.dot(velocity) < 0.0 => {
                (normal.dot(other.center) + room) / -normal.dot(velocity)
            }
            Some(_) => 0.0,
            None => (own.center.distance(other.center) + own.radius + room) / velocity.length(),
        };
        let duration = if passed.is_finite() { options.max_time_of_impact.min(passed).max(0.0) } else { 0.0 };
        let end = Pose::from_parts(pose.translation + velocity * duration, pose.rotation);
        let start =
            if options.stop_at_penetration { Start::Stop } else { Start::SlideAlong(STRAIGHT_SINKING * self.size()) };
        let leg =
            Leg { poses: [*pose, end], moves_a: false, pivot: Vec3::ZERO, clearance: options.target_distance, start };
        Ok(self.first_hit(&leg, 0.0)?.map(|hit| ShapeCastHit { time_of_impact: hit.time_of_impact * duration, ..hit }))
    }

    /// The motions are those of A and B.
    pub fn cast_turning(
        &self,
        [of_a, of_b]: [&NonlinearRigidMotion; 2],
        [start_time, end_time]: [f32; 2],
        stop_at_penetration: bool,
    ) -> Result<Option<ShapeCastHit>, Error> {
        let turns = [of_a, of_b].map(|motion| motion.angvel.length() * (end_time - start_time));
        let moves_a = turns[0] > turns[1];
        let [own_turn, frame_turn] = if moves_a { turns } else { [turns[1], turns[0]] };
        let sweeps = (own_turn / MOST_TURN).max(frame_turn / MOST_FRAME_TURN).ceil().max(1.0);
        if sweeps > MOST_SWEEPS {
            return Err(Error::Unsupported { why: "the cast turns too often to be swept" });
        }
        let sinking = (SINKING.0 * self.size()).min(SINKING.1 * self.thickness()).max(STRAIGHT_SINKING * self.size());
        let start = if stop_at_penetration { Start::Stop } else { Start::Sink(sinking) };
        let time_at = |sweep: f32| start_time + (end_time - start_time) * sweep / sweeps;
        let pose_at =
            |sweep: f32| of_a.position_at_time(time_at(sweep)).inv_mul(&of_b.position_at_time(time_at(sweep)));
        let pivot = if moves_a { of_a.local_center } else { of_b.local_center };
        for sweep in (0..sweeps as u32).map(|sweep| sweep as f32) {
            let leg = Leg { poses: [pose_at(sweep), pose_at(sweep + 1.0)], moves_a, pivot, clearance: 0.0, start };
            if let Some(hit) = self.first_hit(&leg, own_turn / sweeps)? {
                let is_start = hit.status == ShapeCastStatus::PenetratingOrWithinTargetDist;
                let status = if is_start && sweep > 0.0 { ShapeCastStatus::Converged } else { hit.status };
                return Ok(Some(ShapeCastHit { time_of_impact: time_at(sweep + hit.time_of_impact), status, ..hit }));
            }
        }
        Ok(None)
    }

    /// Its time runs from 0 to 1.
    fn first_hit(&self, leg: &Leg, turn: f32) -> Result<Option<ShapeCastHit>, Error> {
        let [from, to] = leg.poses.map(|pose| self.region(&pose, leg.clearance + self.size()));
        let pivot = if leg.moves_a { leg.pivot } else { leg.poses[0] * leg.pivot };
        let lever = from.center().distance(pivot) + from.half_extents().length();
        let mut first: Option<ShapeCastHit> = None;
        for part in parts_in(self.a, &from.merged(&to).loosened(0.5 * turn * lever))? {
            let hit = self.hit_on(&part, leg)?;
            first = first.into_iter().chain(hit).min_by(|x, y| x.time_of_impact.total_cmp(&y.time_of_impact));
        }
        Ok(first)
    }

    fn hit_on(&self, part: &Part, leg: &Leg) -> Result<Option<ShapeCastHit>, Error> {
        let poses = leg.poses.map(|pose| part.pose.inv_mul(&pose));
        let (start, unlifted) = (xform(&poses[0])?, self.path(part, leg, poses, Vec3::ZERO)?);
        let Some(mut impact) = part.geometry.sweep(&self.tree_of_b, &unlifted)? else { return Ok(None) };
        let (Start::SlideAlong(sinking) | Start::Sink(sinking)) = leg.start else {
            return self.hit(part, &unlifted, &impact).map(Some);
        };
        // A path that is lifted off its first contacts finds what else is in the way.
        let (heading, clearance) = ((poses[1].translation - poses[0].translation).as_dvec3(), f64::from(leg.clearance));
        let unit = part.geometry.unit();
        let lifts = with_manifolds(|found| {
            let margin = clearance + f64::from(sinking);
            part.geometry.contacts(&self.tree_of_b, &start, margin, &mut ContactMemory::default(), found)?;
            let is_ahead = |manifold: &&Manifold| manifold.normal().dot(heading) < HEADS_IN * heading.length();
            let ahead = found.iter().filter(is_ahead).max_by(|x, y| x.depth().total_cmp(&y.depth()));
            let ahead = ahead.filter(|_| matches!(leg.start, Start::SlideAlong(_)));
            // The sweep may have stopped at another contact, which the shape is leaving.
            if let Some(manifold) = ahead {
                let contact = manifold.points()[0];
                (impact.time, impact.point, impact.normal) = (0.0, contact.point_a * unit, manifold.normal());
                (impact.triangle_a, impact.triangle_b) = (contact.triangle_a, contact.triangle_b);
            }
            let stops = found.is_empty() || ahead.is_some();
            Ok::<_, Error>((!stops).then(|| {
                LIFTS.map(|share| Some(found.separation((clearance + share * f64::from(sinking)) / unit)? * unit))
            }))
        })?;
        let Some(lifts) = lifts else { return self.hit(part, &unlifted, &impact).map(Some) };
        for lift in lifts.into_iter().flatten() {
            let path = self.path(part, leg, poses, lift.as_vec3())?;
            match part.geometry.sweep(&self.tree_of_b, &path)? {
                Some(impact) if impact.time == 0.0 => {}
                found => return found.map(|impact| self.hit(part, &path, &impact)).transpose(),
            }
        }
        Ok(None)
    }

    /// `poses` and `lift` are B's in the part's frame.
    fn path(&self, part: &Part, leg: &Leg, poses: [Pose; 2], lift: Vec3) -> Result<Path, Error> {
        let (ends, lift, pivot) = match leg.moves_a {
            true => (
                poses.map(|pose| pose.inverse()),
                poses[0].rotation.inverse() * -lift,
                part.pose.inverse_transform_point(leg.pivot),
            ),
            false => (poses, lift, leg.pivot),
        };
        let lifted = |end: &Pose| Xform::from_translation(lift)?.compose(&xform(end)?);
        let (ends, pivot) = ([lifted(&ends[0])?, lifted(&ends[1])?], pivot.as_dvec3());
        let tolerance = f64::from(TOLERANCE * self.size());
        Ok(Path { ends, pivot, moves_a: leg.moves_a, clearance: leg.clearance.into(), tolerance })
    }

    fn hit(&self, part: &Part, path: &Path, impact: &Impact) -> Result<ShapeCastHit, Error> {
        let reached = path.motion()?.at(impact.time);
        let reached = if path.moves_a { reached.inverse()? } else { reached };
        let rotation = obbtree::glam::DQuat::from_mat3(&reached.matrix()).as_quat();
        let pose = part.pose * Pose::from_parts(reached.translation().as_vec3(), rotation);
        let points: [DVec3; 2] = [impact.point, impact.point + impact.normal * path.clearance];
        let contact = self.contact(part, &pose, points, impact.normal, [impact.triangle_a, impact.triangle_b]);
        Ok(ShapeCastHit {
            time_of_impact: impact.time as f32,
            witness1: contact.point1,
            witness2: contact.point2,
            normal1: contact.normal1,
            normal2: contact.normal2,
            status: match impact.time {
                _ if impact.ran_out => ShapeCastStatus::OutOfIterations,
                0.0 => ShapeCastStatus::PenetratingOrWithinTargetDist,
                _ => ShapeCastStatus::Converged,
            },
            subshape1: contact.subshape1,
            subshape2: contact.subshape2,
        })
    }
}
