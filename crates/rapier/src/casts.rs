//! Shape casts, along straight and turning paths.

use crate::pairing::Pairing;
use crate::parts::{Part, parts_in};
use obbtree::glam::{DQuat, DVec3, Vec3};
use obbtree::{Error, Manifold, Manifolds, Motion, Xform};
use rapier3d::parry::bounding_volume::BoundingVolume;
use rapier3d::parry::math::Pose;
use rapier3d::parry::query::{Contact, NonlinearRigidMotion, ShapeCastHit, ShapeCastOptions, ShapeCastStatus};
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
        // A half-space has no end, and cannot be the one that moves.
        let moves_a = turns[0] > turns[1] && self.a.as_shape::<HalfSpace>().is_none();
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
        let Some(first) = self.sweep(part, leg, poses, DVec3::ZERO)? else { return Ok(None) };
        let (Start::SlideAlong(sinking) | Start::Sink(sinking)) = leg.start else { return Ok(Some(first)) };
        let ([a, b], mut found) = (self.posed(part, &leg.poses[0])?, Manifolds::default());
        a.contacts(&b, (leg.clearance + sinking).into(), None, &mut found)?;

        // The sweep may have stopped at another contact than the one ahead, which the shape is leaving.
        let heading = (poses[1].translation - poses[0].translation).as_dvec3();
        let is_ahead = |manifold: &&Manifold| manifold.normal().dot(heading) < HEADS_IN * heading.length();
        let ahead = found.iter().filter(is_ahead).max_by(|x, y| x.depth().total_cmp(&y.depth()));
        if let (Some(manifold), Start::SlideAlong(_)) = (ahead, leg.start) {
            let own = manifold.points()[0];
            let points = [own.point_a, own.point_a + manifold.normal() * f64::from(leg.clearance)];
            let contact =
                self.contact(part, &leg.poses[0], points, manifold.normal(), [own.triangle_a, own.triangle_b]);
            return Ok(Some(hit(&contact, 0.0, false)));
        } else if found.is_empty() {
            return Ok(Some(first));
        }
        // A path that is lifted off its first contacts finds what else is in the way.
        let gaps = LIFTS.map(|share| f64::from(leg.clearance) + share * f64::from(sinking));
        for lift in gaps.into_iter().filter_map(|gap| found.separation(gap)) {
            match self.sweep(part, leg, poses, lift)? {
                Some(hit) if hit.time_of_impact == 0.0 => {}
                found => return Ok(found),
            }
        }
        Ok(None)
    }

    /// `poses` and `lift` are B's in the part's frame.
    fn sweep(&self, part: &Part, leg: &Leg, poses: [Pose; 2], lift: DVec3) -> Result<Option<ShapeCastHit>, Error> {
        let ([still, mover], ends, lift, pivot) = match leg.moves_a {
            true => (
                [self.scaled_b, part.scaled.borrowed()],
                poses.map(|pose| pose.inverse()),
                poses[0].rotation.inverse().as_dquat() * -lift,
                part.pose.inverse_transform_point(leg.pivot),
            ),
            false => ([part.scaled.borrowed(), self.scaled_b], poses, lift, leg.pivot),
        };
        let lifted = |end: &Pose| Xform::from_translation(lift)?.compose(&mover.xform(end)?);
        let motion = Motion::new(&lifted(&ends[0])?, &lifted(&ends[1])?)?.about(pivot.as_dvec3() / mover.scale)?;
        let (clearance, tolerance) = (f64::from(leg.clearance), f64::from(TOLERANCE * self.size()));
        let Some(impact) = still.at(&Pose::IDENTITY)?.swept_by(mover.collider, &motion, clearance, tolerance)? else {
            return Ok(None);
        };

        let reached = motion.at(impact.time);
        let rotation = DQuat::from_mat3(&(reached.matrix() / mover.scale));
        let reached_pose = Pose::from_parts(reached.translation().as_vec3(), rotation.as_quat());
        let points = [impact.point, impact.point + impact.normal * clearance];
        let contact = if leg.moves_a {
            let points = [points[1], points[0]].map(|point| rotation.inverse() * (point - reached.translation()));
            let (normal, triangles) = (rotation.inverse() * -impact.normal, [impact.triangle_b, impact.triangle_a]);
            self.contact(part, &(part.pose * reached_pose.inverse()), points, normal, triangles)
        } else {
            self.contact(
                part,
                &(part.pose * reached_pose),
                points,
                impact.normal,
                [impact.triangle_a, impact.triangle_b],
            )
        };
        Ok(Some(hit(&contact, impact.time, impact.ran_out)))
    }
}

fn hit(contact: &Contact, time: f64, ran_out: bool) -> ShapeCastHit {
    ShapeCastHit {
        time_of_impact: time as f32,
        witness1: contact.point1,
        witness2: contact.point2,
        normal1: contact.normal1,
        normal2: contact.normal2,
        status: match time {
            _ if ran_out => ShapeCastStatus::OutOfIterations,
            0.0 => ShapeCastStatus::PenetratingOrWithinTargetDist,
            _ => ShapeCastStatus::Converged,
        },
        subshape1: contact.subshape1,
        subshape2: contact.subshape2,
    }
}
