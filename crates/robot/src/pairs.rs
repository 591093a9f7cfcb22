//! Which bodies are tested against each other.

use crate::body::Body;
use crate::kinematics::Kinematics;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    /// The lower index first, so a link comes before an obstacle.
    pub bodies: [usize; 2],
    /// How many joints lie between each and the nearest frame that carries both.
    pub steps: [usize; 2],
    /// Whether both are the robot's, or held by it.
    pub is_own: bool,
}

/// Pairs of names that are left out, or are tested though they never move against each other.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ignored(BTreeMap<[Arc<str>; 2], bool>);

fn sorted(a: &Arc<str>, b: &Arc<str>) -> [Arc<str>; 2] {
    [a.min(b).clone(), a.max(b).clone()]
}

impl Ignored {
    pub fn set(&mut self, a: &Arc<str>, b: &Arc<str>, is_ignored: bool) {
        self.0.insert(sorted(a, b), is_ignored);
    }

    /// Leaves a pair to the default again.
    pub fn reset(&mut self, a: &Arc<str>, b: &Arc<str>) {
        self.0.remove(&sorted(a, b));
    }

    pub fn forget(&mut self, name: &str) {
        self.0.retain(|pair, _| pair.iter().all(|own| **own != *name));
    }

    /// The pairs to test. Unless told otherwise, those are the bodies that can move against each other.
    pub fn tested_pairs(&self, kinematics: &Kinematics, bodies: &[Body], has_base_moved: bool) -> Vec<Pair> {
        let carrier = |body: &Body| if has_base_moved { body.carrier } else { Some(body.frame()) };
        let mut rules = BTreeMap::<&str, BTreeMap<&str, bool>>::new();
        let touching = bodies.iter().flat_map(|body| body.touching.iter().map(move |link| ([&body.name, link], true)));
        for ([a, b], is_ignored) in self.0.iter().map(|([a, b], &is_ignored)| ([a, b], is_ignored)).chain(touching) {
            rules.entry(a).or_default().insert(b, is_ignored);
            rules.entry(b).or_default().insert(a, is_ignored);
        }
        let (mut pairs, none) = (Vec::new(), BTreeMap::new());
        for (j, b) in bodies.iter().enumerate().filter(|own| !own.1.is_empty) {
            let (rules, steps) = (rules.get(&*b.name).unwrap_or(&none), kinematics.steps_to_forks(b.frame()));
            for (i, a) in bodies[..j].iter().enumerate().filter(|own| !own.1.is_empty) {
                if !rules.get(&*a.name).copied().unwrap_or(carrier(a) == carrier(b)) && a.name != b.name {
                    let is_own = a.carrier.is_some() && b.carrier.is_some();
                    pairs.push(Pair { bodies: [i, j], steps: steps[a.frame()], is_own });
                }
            }
        }
        pairs
    }
}
