//! Which bodies are tested against each other.

use crate::body::Body;
use crate::kinematics::{BASE, Kinematics};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    /// The lower index first, so a link comes before an obstacle.
    pub bodies: [usize; 2],
    /// How many joints lie between each and the nearest frame that carries both.
    pub steps: [usize; 2],
}

/// Pairs of names that are left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ignored(BTreeSet<[Arc<str>; 2]>);

fn sorted(a: &Arc<str>, b: &Arc<str>) -> [Arc<str>; 2] {
    [a.min(b).clone(), a.max(b).clone()]
}

impl Ignored {
    /// Links whose frames have no frame with geometry between them. They touch at their joint.
    pub fn neighbours(kinematics: &Kinematics, bodies: &[Body]) -> Self {
        let mut names = vec![BTreeSet::new(); kinematics.joints.len() + 1];
        bodies.iter().for_each(|body| _ = names[body.frame()].insert(&body.name));
        let mut ignored = Self::default();
        for (frame, own) in names.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            let mut above = kinematics.chain(frame).map(|frame| &names[kinematics.joint(frame).parent]);
            for other in above.find(|names| !names.is_empty()).into_iter().flatten() {
                own.iter().for_each(|name| ignored.set(name, other, true));
            }
        }
        ignored
    }

    pub fn set(&mut self, a: &Arc<str>, b: &Arc<str>, is_ignored: bool) {
        if is_ignored {
            self.0.insert(sorted(a, b))
        } else {
            self.0.remove(&sorted(a, b))
        };
    }

    pub fn forget(&mut self, name: &str) {
        self.0.retain(|pair| pair.iter().all(|own| **own != *name));
    }

    /// Every two bodies that can move against each other, and are not left out.
    pub fn other_pairs(&self, kinematics: &Kinematics, bodies: &[Body]) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for (i, own) in bodies.iter().enumerate().filter(|(_, body)| body.frame() != BASE) {
            for (j, other) in bodies.iter().enumerate().filter(|&(j, other)| j < i || other.frame() == BASE) {
                if own.frame() != other.frame() && !self.0.contains(&sorted(&own.name, &other.name)) {
                    let indices = [i.min(j), i.max(j)];
                    let steps = kinematics.steps_to_fork(indices.map(|index| bodies[index].frame()));
                    pairs.push(Pair { bodies: indices, steps });
                }
            }
        }
        pairs
    }
}
