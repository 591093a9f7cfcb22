//! The SRDF, and a first pass over the URDF.

use super::Geometry;
use crate::Cause;
use crate::error::malformed;
use crate::kinematics::Link;
use crate::pairs::Ignored;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, Writer};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Hands over each start and end of an element within `<robot>`, and of that itself, with the names of those around it.
fn for_each_tag(text: &str, mut visit: impl FnMut(&[String], Event<'_>) -> Result<(), Cause>) -> Result<(), Cause> {
    let (mut reader, mut open) = (Reader::from_str(text.trim_start()), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(|error| malformed(format!("its XML is invalid: {error}")))? {
            Event::Start(tag) => {
                let name = tag.name().into_inner().to_owned();
                if name.starts_with("xacro:") {
                    return Err(Cause::Xacro);
                } else if open.is_empty() && name != "robot" {
                    return Err(malformed(format!("it starts with <{name}>, and not with <robot>")));
                }
                open.push(name);
                visit(&open, Event::Start(tag))?;
            }
            Event::End(tag) => {
                visit(&open, Event::End(tag))?;
                open.pop();
                if open.is_empty() {
                    return Ok(());
                }
            }
            Event::Eof => return Err(malformed("it has no whole <robot> element")),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>, Cause> {
    let found = tag.try_get_attribute(name).map_err(malformed)?;
    found.map(|found| Ok(quick_xml::escape::unescape(&found.value).map_err(malformed)?.into_owned())).transpose()
}

/// The URDF without what collisions do not need. So a fault in a material or an inertia refuses no robot, and the
/// parser, which recurses, sees no deep nesting.
pub(super) fn needed_part_of_urdf(text: &str, geometry: Geometry) -> Result<String, Cause> {
    let wanted = if geometry == Geometry::Visual { "visual" } else { "collision" };
    let mut writer = Writer::new(Vec::new());
    for_each_tag(text, |open, event| {
        let path: Vec<&str> = open[1..].iter().map(String::as_str).take(5).collect();
        let is_needed = match path[..] {
            [] | ["link" | "joint"] | ["joint", "origin" | "parent" | "child" | "axis" | "limit" | "mimic"] => true,
            ["link", kind] | ["link", kind, "origin" | "geometry"] | ["link", kind, "geometry", _] => kind == wanted,
            _ => false,
        };
        let event = match event {
            _ if !is_needed => return Ok(()),
            Event::Start(mut tag) if path == ["joint", "limit"] => {
                for unused in ["effort", "velocity"] {
                    if attribute(&tag, unused)?.is_none() {
                        tag.push_attribute((unused, "0"));
                    }
                }
                Event::Start(tag)
            }
            event => event,
        };
        writer.write_event(event).map_err(Cause::Io)
    })?;
    String::from_utf8(writer.into_inner()).map_err(malformed)
}

/// The pairs that an SRDF leaves out. As MoveIt does, it passes over links that the URDF lacks.
pub(super) fn disabled_pairs(text: &str, links: &[Link]) -> Result<Ignored, Cause> {
    let known: BTreeMap<&str, &Arc<str>> = links.iter().map(|link| (&*link.name, &link.name)).collect();
    let (mut ignored, mut settings) = (Ignored::default(), Vec::new());
    for_each_tag(text, |open, event| {
        let (Event::Start(tag), [_, element]) = (event, open) else { return Ok(()) };
        let link = |key: &str| {
            let name = attribute(&tag, key)?.ok_or_else(|| malformed(format!("a <{element}> has no {key}")))?;
            if name.contains("${") { Err(Cause::Xacro) } else { Ok(known.get(name.trim()).copied()) }
        };
        match element.as_str() {
            "disable_default_collisions" => {
                link("link")?
                    .into_iter()
                    .for_each(|own| links.iter().for_each(|other| ignored.set(own, &other.name, true)));
            }
            "enable_collisions" => settings.extend(link("link1")?.zip(link("link2")?).map(|pair| (false, pair))),
            "disable_collisions" => settings.extend(link("link1")?.zip(link("link2")?).map(|pair| (true, pair))),
            _ => {}
        }
        Ok(())
    })?;
    // Enabling overrules a default, and disabling a pair overrules both.
    settings.sort();
    settings.into_iter().for_each(|(is_ignored, (a, b))| ignored.set(a, b, is_ignored));
    Ok(ignored)
}
