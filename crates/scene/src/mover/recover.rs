//! Pushes a mover out of what has come into its skin.

use super::capsule::Capsule;
use crate::BodyId;
use glam::DVec3;
use obbtree_geom::Error;
use obbtree_query::internal::{HalfSpace, HalfSpaces};
use obbtree_query::{Manifold, Shape};

const MAX_PUSHES: usize = 4;
/// As a fraction of the skin: a gap below this is restored. Casts leave a half, so only other things make one.
const MIN_GAP: f64 = 0.45;
/// The shares of the skin to ask for, one after the other, where walls leave no room for all of it.
const GAPS: [f64; 3] = [1.0, 0.5, 0.01];
/// Between walls that nearly face each other the way out is long. None is taken that is over so many times the overlap.
const MAX_LEVERAGE: f64 = 4.0;

impl Capsule<'_> {
    fn overlaps(&self, position: DVec3, growth: f64) -> Result<bool, Error> {
        let [from, to] = self.settings.ends(position);
        Ok(self.snapshot.is_blocked(&Shape::capsule(from, to, self.settings.radius + growth)?, self.filter))
    }

    /// The new position, and whether that is still in overlap. `contacts` is working memory.
    pub fn recover(&self, mut position: DVec3, contacts: &mut Vec<(BodyId, Manifold)>) -> Result<(DVec3, bool), Error> {
        let skin = self.settings.options.skin;
        for _ in 0..MAX_PUSHES {
            if !self.overlaps(position, MIN_GAP * skin)? {
                return Ok((position, false));
            }
            let [from, to] = self.settings.ends(position);
            contacts.clear();
            self.snapshot.shape_contacts(
                &Shape::capsule(from, to, self.settings.radius)?,
                2.0 * skin,
                self.filter,
                contacts,
            )?;
            let Some(push) = push_for(contacts, skin) else { break };
            // The bodies that overlap it push, and the others stop it as they would a walk.
            let pushes = |id: BodyId| contacts.iter().any(|(body, manifold)| *body == id && manifold.depth() > 0.0);
            position = self.without(pushes, |others| {
                others.cast_with(position, push, [0.5 * GAPS[2] * skin, 0.5 * GAPS[2] * skin]).0
            });
        }
        Ok((position, self.overlaps(position, 0.0)?))
    }
}

/// The shortest push that clears all contacts together.
fn push_for(contacts: &[(BodyId, Manifold)], skin: f64) -> Option<DVec3> {
    let planes = contacts.iter().map(|(_, manifold)| HalfSpace { normal: -manifold.normal(), depth: manifold.depth() });
    let depth = planes.clone().map(|plane| plane.depth).reduce(f64::max)?;
    let push = GAPS.into_iter().find_map(|share| {
        HalfSpaces::solve(planes.clone(), share * skin).filter(|push| push.length() <= MAX_LEVERAGE * (depth + skin))
    });
    push.filter(|&push| push != DVec3::ZERO)
}
