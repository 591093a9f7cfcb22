//! The pairs that are left out without an SRDF: the nearest links with geometry on either side of each joint.

use super::urdf::{Joint, Urdf};
use crate::pairs::Ignored;
use std::collections::{BTreeMap, BTreeSet};

/// By convention this link is the ground. What is fixed to it stands around the robot.
const WORLD: &str = "world";

struct Links<'u> {
    with_geometry: BTreeSet<&'u str>,
    /// The links that a fixed joint leads to from each.
    fixed: BTreeMap<&'u str, Vec<&'u str>>,
    /// The joint above each.
    above: BTreeMap<&'u str, &'u Joint>,
}

pub(super) fn neighbours(urdf: &Urdf) -> Ignored {
    let with_geometry = urdf.links.iter().filter(|link| !link.pieces.is_empty()).map(|link| &*link.name).collect();
    let above = urdf.joints.iter().map(|joint| (&*joint.child, joint)).collect();
    let mut links = Links { with_geometry, fixed: BTreeMap::new(), above };
    for joint in urdf.joints.iter().filter(|joint| joint.freedom.is_none()) {
        links.fixed.entry(&joint.child).or_default().push(&joint.parent);
        links.fixed.entry(&joint.parent).or_default().extend((joint.parent != WORLD).then_some(&*joint.child));
    }
    let mut ignored = Ignored::default();
    for joint in urdf.joints.iter().filter(|joint| joint.freedom.is_some()) {
        let parents = links.nearest_at_or_above(&joint.parent);
        for child in links.nearest(&joint.child) {
            parents.iter().for_each(|&parent| ignored.set(&parent.into(), &child.into(), true));
        }
    }
    ignored
}

impl<'u> Links<'u> {
    /// The links with geometry that the fewest fixed joints lead to.
    fn nearest(&self, start: &'u str) -> Vec<&'u str> {
        let (mut ring, mut seen) = (vec![start], BTreeSet::from([start]));
        while !ring.is_empty() && !ring.iter().any(|link| self.with_geometry.contains(link)) {
            let next = ring.iter().filter_map(|link| self.fixed.get(link)).flatten();
            ring = next.copied().filter(|&link| seen.insert(link)).collect();
        }
        ring.retain(|link| self.with_geometry.contains(link));
        ring
    }

    /// The same, going up past the joints that have no geometry between them, as those of a wrist.
    fn nearest_at_or_above(&self, mut link: &'u str) -> Vec<&'u str> {
        loop {
            let found = self.nearest(link);
            let mut joints = std::iter::successors(self.above.get(link), |joint| self.above.get(&*joint.parent));
            match joints.find(|joint| joint.freedom.is_some()).filter(|_| found.is_empty()) {
                Some(joint) => link = &joint.parent,
                None => return found,
            }
        }
    }
}
