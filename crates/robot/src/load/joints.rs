//! A URDF's links and joints, as a tree.

use crate::Cause;
use crate::error::malformed;
use crate::kinematics::{BASE, Drive, Joint, Kinematics, Link};
use obbtree::MAX_COORDINATE;
use obbtree::glam::{DAffine3, DMat3, DQuat, DVec3};
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;
use urdf_rs::JointType;

/// The list of pairs grows with the square of this.
const MAX_LINKS: usize = 2048;

/// Roll about x, pitch about y, and then yaw about z.
pub(super) fn pose_of(origin: &urdf_rs::Pose, owner: &str) -> Result<DAffine3, Cause> {
    if !origin.xyz.iter().chain(origin.rpy.iter()).all(|value| value.abs() <= MAX_COORDINATE) {
        return Err(malformed(format!("an origin of {owner:?} is not finite or is out of range")));
    }
    let [roll, pitch, yaw] = [0, 1, 2].map(|axis| {
        let (sine, cosine) = libm::sincos(0.5 * origin.rpy[axis]);
        DQuat::from_vec4((DVec3::AXES[axis] * sine).extend(cosine))
    });
    Ok(DAffine3::from_rotation_translation((yaw * pitch * roll).normalize(), origin.xyz.0.into()))
}

fn by_name<'u, T>(items: &'u [T], name: impl Fn(&T) -> &str, what: &str) -> Result<BTreeMap<&'u str, &'u T>, Cause> {
    let mut all = BTreeMap::new();
    match items.iter().find(|&item| all.insert(name(item), item).is_some()) {
        Some(item) => Err(malformed(format!("two {what} are named {:?}", name(item)))),
        None => Ok(all),
    }
}

/// The one link that is no joint's child.
fn root(urdf: &urdf_rs::Robot) -> Result<&str, Cause> {
    let (links, mut children) = (by_name(&urdf.links, |link| &link.name, "links")?, BTreeSet::new());
    for joint in &urdf.joints {
        if let Some(link) =
            [&joint.parent.link, &joint.child.link].into_iter().find(|link| !links.contains_key(link.as_str()))
        {
            return Err(malformed(format!("the joint {:?} names the link {link:?}, which does not exist", joint.name)));
        } else if !children.insert(joint.child.link.as_str()) {
            return Err(Cause::Cycle(joint.child.link.clone()));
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

pub(super) fn kinematics(urdf: &urdf_rs::Robot) -> Result<Kinematics, Cause> {
    if urdf.links.len() > MAX_LINKS {
        return Err(malformed(format!("it has more than {MAX_LINKS} links")));
    }
    let mut tree = Kinematics::default();
    let mut open: Vec<(Option<(&urdf_rs::Joint, usize)>, &str)> = vec![(None, root(urdf)?)];
    while let Some((above, name)) = open.pop() {
        let (frame, offset) =
            above.map_or(Ok((BASE, DAffine3::IDENTITY)), |(joint, link)| tree.add_joint(joint, link))?;
        let below = urdf.joints.iter().rev().filter(|joint| joint.parent.link == name);
        open.extend(below.map(|joint| (Some((joint, tree.links.len())), joint.child.link.as_str())));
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
fn drive(joint: &urdf_rs::Joint, joints: &BTreeMap<&str, &urdf_rs::Joint>, names: &[String]) -> Result<Drive, Cause> {
    let (mut leader, mut factor, mut offset) = (joint, 1.0, 0.0);
    for _ in 0..=joints.len() {
        let Some(mimic) = leader.mimic.as_ref().filter(|_| leader.joint_type != JointType::Fixed) else {
            return Ok(Drive { index: names.iter().position(|name| *name == leader.name), factor, offset });
        };
        (factor, offset) = (factor * mimic.multiplier.unwrap_or(1.0), offset + factor * mimic.offset.unwrap_or(0.0));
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
    fn add_joint(&mut self, joint: &urdf_rs::Joint, link: usize) -> Result<(usize, DAffine3), Cause> {
        let (parent, name) = (self.links[link].frame, joint.name.clone());
        let origin = self.links[link].offset * pose_of(&joint.origin, &name)?;
        let limits = match joint.joint_type {
            JointType::Fixed => return Ok((parent, origin)),
            JointType::Continuous => [-PI, PI],
            JointType::Revolute | JointType::Prismatic => [joint.limit.lower, joint.limit.upper],
            JointType::Floating => return Err(Cause::UnsupportedJoint { joint: name, kind: "floating" }),
            JointType::Planar => return Err(Cause::UnsupportedJoint { joint: name, kind: "planar" }),
            JointType::Spherical => return Err(Cause::UnsupportedJoint { joint: name, kind: "spherical" }),
        };
        let axis = DVec3::from(joint.axis.xyz.0).try_normalize();
        let axis = axis.ok_or_else(|| malformed(format!("the axis of the joint {name:?} is zero or is not finite")))?;
        let across = axis.any_orthonormal_vector();
        let turn = DMat3::from_cols(across, axis.cross(across), axis);
        if joint.mimic.is_none() {
            self.names.push(name.clone());
            self.limits.push(limits);
        }
        let (origin, is_prismatic) = (origin * DAffine3::from_mat3(turn), joint.joint_type == JointType::Prismatic);
        let drive = Drive { index: None, factor: 1.0, offset: 0.0 };
        self.joints.push(Joint { name, parent, origin, is_prismatic, drive });
        Ok((self.joints.len(), DAffine3::from_mat3(turn.transpose())))
    }
}
