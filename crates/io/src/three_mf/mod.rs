//! 3MF: the items of its build, in the unit of its root model.

mod model;
mod slicers;

use crate::archive::{Archive, plain_name};
use crate::assembly::{Node, assemble};
use crate::error::malformed;
use crate::layout::Layout;
use crate::text::quoted;
use crate::xml::{self, Item};
use crate::{Cause, FileError};
use model::{Key, Model, Object};
use obbtree::glam::DMat4;
use slicers::{Extent, Role, Settings};
use std::collections::hash_map::Entry;

/// The name of the model that has the build, if the archive is a 3MF file.
pub(crate) fn root_of(archive: &mut Archive<'_>) -> Result<Option<String>, FileError> {
    let mut root = Some("3d/3dmodel.model".to_owned()).filter(|usual| archive.has(usual));
    if archive.has("_rels/.rels") {
        xml::read(&xml::decode(&archive.unpack("_rels/.rels")?)?, |item| {
            if let Item::Start(tag) = item
                && tag.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel"))
            {
                root = Some(plain_name(&tag.require("Target")?));
            }
            Ok(())
        })?;
    }
    Ok(root)
}

pub(crate) fn parse(mut archive: Archive<'_>, root: String) -> Result<Layout, FileError> {
    let (project, first) = (slicers::read(&mut archive)?, model::read(&xml::decode(&archive.unpack(&root)?)?, &root)?);
    let (unit, mut notes) = (first.unit.clone(), Vec::new());
    let mut models = foldhash::HashMap::<String, Model>::from_iter([(root.clone(), first)]);
    let layout = assemble(&(root.clone(), None), DMat4::IDENTITY, &mut |(name, id): &Key| {
        let model = match models.entry(name.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(model::read(&xml::decode(&archive.unpack(name)?)?, name)?),
        };
        let missing = || id.map_or(Cause::NoFaces, |id| malformed(format!("{} has no object {id}", quoted(name))));
        let Object { mut node, role } = model.objects.remove(id).ok_or_else(missing)?;
        if let Some(settings) = id.and_then(|id| project.get(&id)).filter(|_| *name == root) {
            keep_material(&mut node, settings, &mut notes)?;
        }
        if role == Role::Cutter {
            notes.push(cutter_note(node.name.as_deref()));
        }
        if role != Role::Material {
            node = Node::default();
        }
        let scale = model.unit.1 / unit.1;
        node.faces.vertices.iter_mut().for_each(|vertex| *vertex *= scale);
        node.children.iter_mut().for_each(|(_, place)| place.w_axis = (place.w_axis * scale).with_w(1.0));
        Ok(node)
    })?;
    Ok(Layout { unit: Some(unit), notes, ..layout })
}

fn cutter_note(name: Option<&str>) -> String {
    let part = name.map_or_else(|| "a negative part".to_owned(), |name| format!("the negative part {}", quoted(name)));
    format!("{part} is left out, and what it would cut away is still there")
}

/// Drops the volumes of an object that are not material.
fn keep_material(node: &mut Node<Key>, settings: &Settings, notes: &mut Vec<String>) -> Result<(), Cause> {
    node.name = settings.name.as_deref().map(Into::into).or(node.name.take());
    let (mut ranges, mut roles) = (Vec::new(), foldhash::HashMap::<u64, Vec<Role>>::default());
    for volume in settings.volumes.iter().rev() {
        match volume.extent {
            Extent::Triangles(first, last) if volume.role != Role::Material => ranges.push((first, last)),
            Extent::Triangles(..) => {}
            Extent::Component(id) => roles.entry(id).or_default().push(volume.role),
        }
    }
    let cutters = settings.volumes.iter().filter(|volume| volume.role == Role::Cutter);
    notes.extend(cutters.map(|volume| cutter_note(volume.name.as_deref())));
    // Components that share a mesh have one id, and take its roles in turn.
    node.children
        .retain(|((_, id), _)| id.and_then(|id| roles.get_mut(&id)?.pop()).unwrap_or_default() == Role::Material);
    if ranges.iter().any(|&(first, last)| first > last || last >= node.faces.triangle_count() as u64) {
        return Err(malformed("its slicer's settings name triangles that the object lacks"));
    }
    ranges.sort_unstable();
    let (mut ranges, mut end) = (ranges.into_iter().peekable(), 0);
    node.faces.retain(|face| {
        while let Some((_, last)) = ranges.next_if(|range| range.0 <= face as u64) {
            end = end.max(last + 1);
        }
        face as u64 >= end
    })
}
