//! The roles that slicers give to the meshes of a project. They keep those beside the model, each in its own way.

use crate::archive::Archive;
use crate::xml::{self, Item, Tag};
use crate::{Cause, FileError};

const PRUSA: [&str; 2] = ["metadata/slic3r_pe_model.config", "metadata/prusa_slicer_model.config"];
/// Bambu Studio's, and that of OrcaSlicer and its other forks.
const BAMBU: &str = "metadata/model_settings.config";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Material,
    /// It marks a region, for supports or for other print settings.
    Helper,
    /// The slicer subtracts it.
    Cutter,
}

impl Role {
    /// From PrusaSlicer's or Bambu Studio's word. Both take any other for material.
    fn named(word: &str) -> Self {
        match word {
            "NegativeVolume" | "negative_part" => Self::Cutter,
            "ParameterModifier" | "SupportEnforcer" | "SupportBlocker" | "1" => Self::Helper,
            "modifier_part" | "support_enforcer" | "support_blocker" => Self::Helper,
            _ => Self::Material,
        }
    }

    /// Of an object whose metadata turns on this setting of Cura's.
    pub fn of_cura_setting(name: &str) -> Option<Self> {
        match name.strip_prefix("cura:").unwrap_or(name) {
            "cutting_mesh" => Some(Self::Cutter),
            "anti_overhang_mesh" | "support_mesh" | "infill_mesh" => Some(Self::Helper),
            _ => None,
        }
    }
}

/// A piece of an object.
pub(super) struct Volume {
    pub extent: Extent,
    pub role: Role,
    pub name: Option<String>,
}

#[derive(Clone, Copy)]
pub(super) enum Extent {
    /// The first and the last of its triangles.
    Triangles(u64, u64),
    /// The component with this object's id.
    Component(u64),
}

#[derive(Default)]
pub(super) struct Settings {
    pub name: Option<String>,
    pub volumes: Vec<Volume>,
}

/// By the id of an object of the root model.
pub(super) type Project = foldhash::HashMap<u64, Settings>;

pub(super) fn read(archive: &mut Archive<'_>) -> Result<Project, FileError> {
    let mut project = Project::default();
    let Some(file) = PRUSA.into_iter().chain([BAMBU]).find(|file| archive.has(file)) else { return Ok(project) };
    // The depths of the elements are 1 for the root, 2 for an object, and 3 for a volume.
    let (mut object, mut is_in_volume, mut depth) = (None, false, 0);
    xml::read(&xml::decode(&archive.unpack(file)?)?, |item| {
        match item {
            Item::Start(tag) => {
                depth += 1;
                match (depth, tag.name(), object.map(|id| project.entry(id).or_default())) {
                    (2, name, _) => object = (name == "object").then(|| tag.index("id")).transpose()?,
                    (3, name, Some(settings)) => {
                        is_in_volume = matches!(name, "volume" | "part");
                        if is_in_volume {
                            settings.volumes.push(volume(&tag)?);
                        } else if tag.get("key").as_deref() == Some("name") {
                            settings.name = tag.get("value").map(Into::into);
                        }
                    }
                    (4, "metadata", Some(settings)) if is_in_volume => {
                        settings.volumes.last_mut().into_iter().for_each(|volume| volume.describe(&tag));
                    }
                    _ => {}
                }
            }
            Item::End => depth -= 1,
            Item::Text(_) => {}
        }
        Ok(())
    })
    .map_err(|error| crate::error::malformed(format!("its part {file}: {}", error.cause)))?;
    Ok(project)
}

fn volume(tag: &Tag<'_>) -> Result<Volume, Cause> {
    let extent = match tag.get("firstid") {
        Some(_) => Extent::Triangles(tag.index("firstid")?, tag.index("lastid")?),
        None => Extent::Component(tag.index("id")?),
    };
    Ok(Volume { extent, role: Role::named(&tag.get("subtype").unwrap_or_default()), name: None })
}

impl Volume {
    fn describe(&mut self, metadata: &Tag<'_>) {
        let value = metadata.get("value").unwrap_or_default();
        match &*metadata.get("key").unwrap_or_default() {
            "name" => self.name = Some(value.into()),
            "volume_type" | "part_type" => self.role = Role::named(&value),
            // The older key, which the newer overrides.
            "modifier" if self.role == Role::Material => self.role = Role::named(&value),
            _ => {}
        }
    }
}
