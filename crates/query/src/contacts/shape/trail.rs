//! Where a body was last free, which says what side of a sheet it belongs on.

use super::bodies::ShapeBodies;
use crate::separation::Obstacle;
use glam::{DMat3, DVec3};
use obbtree_geom::{Xform, frobenius_norm};

/// As a fraction of the radius: after a longer jump, where B came from says nothing.
const LONGEST_JUMP: f64 = 4.0;
/// As a fraction of the radius: a longer way back to where B came from is not a way out.
const LONGEST_WAY: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trail {
    /// B's pose, after the shift that freed it.
    pub pose: Xform,
    /// The centre of the shape's ball.
    pub a_center: DVec3,
    /// The mean direction in which B was pushed.
    pub push: DVec3,
}

impl Trail {
    /// The shift that puts the smaller body's centre back where it was against the other, unless it has jumped.
    pub fn way_back(&self, bodies: &ShapeBodies<'_>) -> Option<DVec3> {
        let [(a_center, _), (b_center, _)] = bodies.balls;
        let pose = self.pose.shifted(a_center - self.a_center);
        let back = match bodies.is_a_smaller() {
            true => {
                a_center - bodies.xform.translation() - self.turn(bodies).inverse() * (a_center - pose.translation())
            }
            false => bodies.b.ball(&pose).0 - b_center,
        };
        (back.length() <= LONGEST_JUMP * bodies.scale.size).then_some(back)
    }

    fn turn(&self, bodies: &ShapeBodies<'_>) -> DMat3 {
        self.pose.matrix() * bodies.xform.matrix().inverse()
    }

    /// The way out that B has if it comes straight from there.
    pub fn follow(&self, bodies: &ShapeBodies<'_>) -> Option<DVec3> {
        let (back, size, search) = (self.way_back(bodies)?, bodies.scale.size, bodies.search());
        let turned = frobenius_norm(self.turn(bodies) - DMat3::IDENTITY) * size + bodies.hair();
        let away = self.push.try_normalize().or(back.try_normalize());
        let free = match bodies.is_free(back) {
            true => back,
            false => search.first_free_along(back, away?, [0.25 * turned, 2.0 * turned])?,
        };
        Some(search.shorten(free).shift).filter(|shift| shift.length() <= LONGEST_WAY * size)
    }
}
