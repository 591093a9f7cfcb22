//! A URDF's links and joints, as a tree.

use super::urdf::{self, Urdf};
use crate::Cause;
use crate::error::malformed;
use crate::kinematics::{BASE, Drive, Joint, Kinematics, Link};
use obbtree::MAX_COORDINATE;
use obbtree::glam::{DAffine3, DMat3};
use std::collections::{BTreeMap, BTreeSet};

fn by_name<'u, T>(items: &'u [T], name: impl Fn(&T) -> &str, what: &str) -> Result<BTreeMap<&'u str, &'u T>, Cause> {
    let mut all = BTreeMap::new();
    match items.iter().find(|&item| all.insert(name(item), item).is_some()) {
        Some(item) => Err(malformed(format!("two {what} are named {:?}", name(item)))),
        None => Ok(all),
    }
}

/// The one link that is no joint's child.
fn root(urdf: &Urdf) -> Result<&str, Cause> {
    let (links, mut children) = (by_name(&urdf.links, |link| &link.name, "links")?, BTreeSet::new());
    for joint in &urdf.joints {
        if let Some(link) = [&joint.parent, &joint.child].into_iter().find(|link| !links.contains_key(link.as_str())) {
            return Err(malformed(format!("the joint {:?} names the link {link:?}, which does not exist", joint.name)));
        } else if !children.insert(joint.child.as_str()) {
            return Err(Cause::Cycle(joint.child.clone()));
        }
    }
    let mut roots = links.into_keys().filter(|link| !children.contains(link));
    match (roots.next(), roots.next(), children.first()) {
        (Some(root), None, _) => Ok(root),
        (Some(a), Some(b), _) => Err(malformed(format!("no joint connects the links {a:?} and {b:?}"))),
        (None, _, Some(&link)) => Err(Cause::Cycle(link.into())),
        (None, _, None) => Err(malformed("it has no links")),
    }
}

pub(super) fn kinematics(urdf: &Urdf) -> Result<Kinematics, Cause> {
    let mut tree = Kinematics::default();
    let mut open: Vec<(Option<(&urdf::Joint, usize)>, &str)> = vec![(None, root(urdf)?)];
    while let Some((above, name)) = open.pop() {
        let (frame, offset) = above.map_or((BASE, DAffine3::IDENTITY), |(joint, link)| tree.add_joint(joint, link));
        let below = urdf.joints.iter().rev().filter(|joint| joint.parent == name);
        open.extend(below.map(|joint| (Some((joint, tree.links.len())), joint.child.as_str())));
        tree.links.push(Link { name: name.into(), frame, offset });
    }
    if let Some(apart) = urdf.links.iter().find(|link| tree.links.iter().all(|own| *own.name != link.name)) {
        return Err(Cause::Cycle(apart.name.clone()));
    }
    let joints = by_name(&urdf.joints, |joint| &joint.name, "joints")?;
    for index in 0..tree.joints.len() {
        tree.joints[index].drive = drive(joints[tree.joints[index].name.as_str()], &joints, &tree.names)?;
    }
    Ok(tree)
}

/// Follows a joint's `<mimic>` to the entry of `q` that sets it.
fn drive(joint: &urdf::Joint, joints: &BTreeMap<&str, &urdf::Joint>, names: &[String]) -> Result<Drive, Cause> {
    let (mut leader, mut factor, mut offset) = (joint, 1.0, 0.0);
    for _ in 0..=joints.len() {
        let Some(mimic) = leader.freedom.as_ref().and_then(|own| own.mimic.as_ref()) else {
            return Ok(Drive { index: names.iter().position(|name| *name == leader.name), factor, offset });
        };
        (factor, offset) = (factor * mimic.factor, offset + factor * mimic.offset);
        let bad = |why: &str| malformed(format!("the joint {:?} mimics {:?}, {why}", leader.name, mimic.joint));
        if ![factor, offset].iter().all(|value| value.abs() <= MAX_COORDINATE) {
            return Err(bad("by a number that is out of range"));
        }
        leader = joints.get(mimic.joint.as_str()).ok_or_else(|| bad("which does not exist"))?;
    }
    Err(malformed(format!("the joint {:?} mimics a cycle of joints", joint.name)))
}

impl Kinematics {
    /// Adds a joint below a link, and gives its child's frame and its pose in that.
    fn add_joint(&mut self, joint: &urdf::Joint, link: usize) -> (usize, DAffine3) {
        let (parent, origin) = (self.links[link].frame, self.links[link].offset * joint.origin);
        let Some(urdf::Freedom { is_prismatic, axis, limits, ref mimic }) = joint.freedom else {
            return (parent, origin);
        };
        let across = axis.any_orthonormal_vector();
        let turn = DMat3::from_cols(across, axis.cross(across), axis);
        if mimic.is_none() {
            self.names.push(joint.name.clone());
            self.limits.push(limits);
        }
        let (origin, drive) = (origin * DAffine3::from_mat3(turn), Drive { index: None, factor: 1.0, offset: 0.0 });
        self.joints.push(Joint { name: joint.name.clone(), parent, origin, is_prismatic, drive });
        (self.joints.len(), DAffine3::from_mat3(turn.transpose()))
    }
}
