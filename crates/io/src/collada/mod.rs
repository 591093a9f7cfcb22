//! COLLADA 1.4 and 1.5: the visual scene, in metres, with its axes as they are.

mod controller;
mod document;
mod geometry;
mod positions;
mod transform;

use crate::archive::{Archive, plain_name};
use crate::assembly::{Node, assemble};
use crate::layout::Layout;
use crate::xml::{self, Item};
use crate::{Cause, FileError};
use controller::Controllers;
use document::Document;
use obbtree::glam::{DMat4, DVec3};
use positions::Sources;

/// The name of the document in a ZAE archive: the one that its manifest names, or else the first.
pub(crate) fn root_of(archive: &mut Archive<'_>) -> Result<Option<String>, FileError> {
    let (first, mut link) = (archive.first_ending_in(&[".dae"]), String::new());
    if first.is_some() && archive.has("manifest.xml") {
        xml::read(&xml::decode(&archive.unpack("manifest.xml")?)?, |item| {
            if let Item::Text(text) = item {
                link += &text;
            }
            Ok(())
        })?;
    }
    let named = plain_name(link.trim().split('#').next().unwrap_or_default().trim_start_matches("./"));
    Ok(if named.ends_with(".dae") { Some(named) } else { first })
}

pub(crate) fn parse(text: &str) -> Result<Layout, FileError> {
    let document = &Document::parse(text)?;
    let root = match document.find(0, &["scene", "instance_visual_scene"]) {
        Some(instance) => Some(document.follow(instance, "url", &["visual_scene"])?),
        None => {
            document.find(0, &["library_visual_scenes", "visual_scene"]).or(document.find(0, &["library_geometries"]))
        }
    };
    let (sources, meters) = (&Sources::new(document), document.elements[0].meters);
    let mut controllers = Controllers::new(sources);
    let layout = assemble(&root.ok_or(Cause::NoFaces)?, DMat4::from_scale(DVec3::splat(meters)), &mut |&element| {
        Ok(match document.tag(element).name() {
            "geometry" => Node { faces: geometry::read(sources, element)?.0, ..Node::default() },
            "instance_controller" => Node { faces: controllers.read(element)?, ..Node::default() },
            _ => node(document, element)?,
        })
    })?;
    let name = document.find(0, &["asset", "unit"]).and_then(|unit| document.tag(unit).get("name"));
    let name = name.map_or_else(|| if meters == 1.0 { "meter".to_owned() } else { format!("{meters} m") }, Into::into);
    Ok(Layout { unit: Some((name, 1.0)), notes: controllers.notes, ..layout })
}

/// What a node or a scene places, and where.
fn node(document: &Document<'_>, element: usize) -> Result<Node<usize>, Cause> {
    let (tag, transform, mut children) = (document.tag(element), transform::local(document, element)?, Vec::new());
    for child in document.children(element) {
        let placed = match document.tag(child).name() {
            "node" | "geometry" | "instance_controller" => child,
            "instance_node" => document.follow(child, "url", &["node"])?,
            "instance_geometry" => document.follow(child, "url", &["geometry"])?,
            _ => continue,
        };
        children.push((placed, transform));
    }
    // All instances of a library's node would share its name, so they go by those of the nodes that place them.
    let is_own = tag.name() == "node" && document.tag(document.elements[element].parent).name() != "library_nodes";
    let name = tag.get("name").or(tag.get("id")).filter(|_| is_own);
    Ok(Node { name: name.map(Into::into), children, ..Node::default() })
}
