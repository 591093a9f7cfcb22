//! The pairs that an SRDF leaves out.

use super::element::{Element, read_robot};
use crate::Cause;
use crate::error::malformed;
use crate::kinematics::Link;
use crate::pairs::Ignored;
use std::collections::BTreeMap;
use std::sync::Arc;

const RULES: [&str; 3] = ["disable_default_collisions", "enable_collisions", "disable_collisions"];

/// As MoveIt does, it passes over links that the URDF lacks. But if it lacks them all, the file is another robot's.
pub(super) fn disabled_pairs(text: &str, links: &[Link]) -> Result<Ignored, Cause> {
    let root = read_robot(text, |path| Ok(matches!(path, [name] if RULES.contains(name))))?;
    let known: BTreeMap<&str, &Arc<str>> = links.iter().map(|link| (&*link.name, &link.name)).collect();
    let (mut ignored, mut names_a_link) = (Ignored::default(), false);
    let mut link = |rule: &Element, key: &str| {
        let found = known.get(rule.require(key)?.trim()).copied();
        names_a_link |= found.is_some();
        Ok::<_, Cause>(found)
    };
    // Enabling overrules a default, and disabling a pair overrules both.
    for rule in root.all(RULES[0]) {
        link(rule, "link")?
            .into_iter()
            .for_each(|own| links.iter().for_each(|other| ignored.set(own, &other.name, true)));
    }
    for rule in root.all(RULES[1]) {
        link(rule, "link1")?.zip(link(rule, "link2")?).into_iter().for_each(|(a, b)| ignored.reset(a, b));
    }
    for rule in root.all(RULES[2]) {
        link(rule, "link1")?.zip(link(rule, "link2")?).into_iter().for_each(|(a, b)| ignored.set(a, b, true));
    }
    if names_a_link || root.children.is_empty() {
        Ok(ignored)
    } else {
        Err(malformed("it names no link of this robot; is it another's, or are the names prefixed?"))
    }
}
