//! Pushes a mover out of what has come into its skin.

use super::capsule::Capsule;
use super::state::MoverState;
use crate::{BodyId, Footing};
use glam::DVec3;
use obbtree_geom::{Error, trig};
use obbtree_query::internal::{HalfSpace, HalfSpaces};
use obbtree_query::{Manifold, Shape};

const MAX_PUSHES: usize = 4;
/// As a fraction of the skin: a gap below this is restored. Casts leave a half, so only other things make one.
const MIN_GAP: f64 = 0.45;
/// The shares of the skin to ask for, one after the other, where walls leave no room for all of it.
const GAPS: [f64; 3] = [1.0, 0.5, 0.01];
/// Between walls that nearly face each other the way out is long. None is taken that is over so many times the overlap.
const MAX_LEVERAGE: f64 = 4.0;
/// A body pushes by at most so many times its own motion and a skin, so that a squeeze throws nobody.
const MAX_THROW: f64 = 1.5;
/// In radians: movers on one spot part in directions that differ by this for each body, so that no two take the same.
const GOLDEN_ANGLE: f64 = 2.399_963;

pub(super) struct Recovered {
    pub position: DVec3,
    pub pusher: Option<BodyId>,
    pub is_crushed: bool,
}

impl Capsule<'_> {
    fn overlaps(&self, position: DVec3, growth: f64) -> Result<bool, Error> {
        let [from, to] = self.settings.ends(position);
        Ok(self.snapshot.is_blocked(&Shape::capsule(from, to, self.settings.radius + growth)?, self.filter))
    }

    /// `last` is the state before this step, and `contacts` is working memory.
    pub fn recover(
        &self,
        from: DVec3,
        last: &MoverState,
        contacts: &mut Vec<(BodyId, Manifold)>,
    ) -> Result<Recovered, Error> {
        self.without(|id| self.body(id).footing == Footing::OneWay, |own| own.push_out(from, last, contacts))
    }

    fn push_out(
        &self,
        from: DVec3,
        last: &MoverState,
        contacts: &mut Vec<(BodyId, Manifold)>,
    ) -> Result<Recovered, Error> {
        let (skin, mut position, mut pusher) = (self.settings.options.skin, from, None);
        for _ in 0..MAX_PUSHES {
            if !self.overlaps(position, MIN_GAP * skin)? {
                return Ok(Recovered { position, pusher, is_crushed: false });
            }
            let [low, high] = self.settings.ends(position);
            contacts.clear();
            self.snapshot.shape_contacts(
                &Shape::capsule(low, high, self.settings.radius)?,
                2.0 * skin,
                self.filter,
                contacts,
            )?;
            let stride = |id: BodyId| self.body(id).last_shift_at(position, last.clock).length();
            let deepest = contacts.iter().max_by(|x, y| x.1.depth().total_cmp(&y.1.depth()));
            pusher = pusher.or(deepest.map(|own| own.0));
            // A mover that was put inside something gets out at once.
            let longest = contacts.iter().map(|own| stride(own.0)).fold(0.0, f64::max);
            let is_limited = last.clock > 0 && (longest > 0.0 || last.is_crushed);
            let most = if is_limited { MAX_THROW * (longest + skin) - position.distance(from) } else { f64::MAX };
            let Some(push) = self.push_for(position, contacts).filter(|_| most > 0.0) else { break };
            // The bodies that overlap it push. All others stop it as they would a walk, so it enters none of them.
            let pushes = |id: BodyId| contacts.iter().any(|(body, manifold)| *body == id && manifold.depth() > 0.0);
            let gap = 0.5 * GAPS[2] * skin;
            position = self.without(pushes, |others| {
                Capsule { gaps: [gap; 2], ..*others }.slide(position, push.clamp_length_max(most)).end
            });
        }
        Ok(Recovered { position, pusher, is_crushed: self.overlaps(position, 0.0)? })
    }

    /// The shortest push that clears all contacts together, or else the deepest alone. The rest then stop it.
    fn push_for(&self, position: DVec3, contacts: &[(BodyId, Manifold)]) -> Option<DVec3> {
        let skin = self.settings.options.skin;
        let planes = contacts.iter().map(|(body, manifold)| self.plane_of(position, *body, manifold));
        let deepest = planes.clone().max_by(|x, y| x.depth.total_cmp(&y.depth))?;
        let is_short = |push: &DVec3| push.length() <= MAX_LEVERAGE * (deepest.depth + skin);
        let push = GAPS.into_iter().find_map(|share| HalfSpaces::solve(planes.clone(), share * skin).filter(is_short));
        let alone = (deepest.depth > 0.0).then(|| deepest.normal * (deepest.depth + GAPS[2] * skin));
        push.or(alone).filter(|&push| push != DVec3::ZERO)
    }

    /// Another mover beside it pushes only across `up`.
    fn plane_of(&self, position: DVec3, body: BodyId, manifold: &Manifold) -> HalfSpace {
        let (up, radius) = (self.settings.options.up, self.settings.radius);
        let is_beside =
            |(ends, _): &([DVec3; 2], f64)| up.dot(self.settings.ends(position)[0] - ends[1]) < 0.5 * radius;
        let Some((ends, other_radius)) = self.core_of_mover(body).filter(is_beside) else {
            return HalfSpace { normal: -manifold.normal(), depth: manifold.depth() };
        };
        let (away, (u, v)) = (self.settings.level(position - ends[0]), up.any_orthonormal_pair());
        let turn = trig::heading(GOLDEN_ANGLE * f64::from(body.slot % 1024));
        let is_clear = away.length() > GAPS[2] * self.settings.options.skin;
        let normal = if is_clear { away.normalize() } else { u * turn.x + v * turn.y };
        HalfSpace {
            normal,
            depth: if manifold.depth() > 0.0 { radius + other_radius - away.length() } else { manifold.depth() },
        }
    }
}
