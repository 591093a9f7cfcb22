//! One model part of a 3MF file: its objects, and its build.

use super::slicers::Role;
use crate::archive::plain_name;
use crate::assembly::Node;
use crate::error::malformed;
use crate::layout::Unit;
use crate::soup::vertex_index;
use crate::text::{exactly, number, quoted};
use crate::xml::{self, Item, Tag};
use crate::{Cause, FileError};
use obbtree::glam::{DAffine3, DMat4, DVec3};

/// Words in the namespaces of extensions that leave the meshes as they are.
const HARMLESS: [&str; 4] = ["/core/", "/production/", "/material/", "/trianglesets/"];

/// The name of a model, and the id of one of its objects; none for its build.
pub(super) type Key = (String, Option<u64>);

#[derive(Default)]
pub(super) struct Object {
    pub node: Node<Key>,
    pub role: Role,
}

pub(super) struct Model {
    pub unit: Unit,
    pub objects: foldhash::HashMap<Option<u64>, Object>,
}

pub(super) fn read(text: &str, name: &str) -> Result<Model, FileError> {
    let mut model = Model { unit: unit_of(None)?, objects: Default::default() };
    // The open object with its id and depth, and the role that the open setting gives if it is on.
    let (mut current, mut setting, mut depth) = (None::<(Option<u64>, usize, Object)>, None, 0);
    xml::read(text, |item| {
        match (item, &mut current) {
            (Item::Start(tag), current) => {
                depth += 1;
                match (tag.name(), current) {
                    ("model", None) => model.unit = check_extensions(&tag).and(unit_of(tag.get("unit").as_deref()))?,
                    ("object", current @ None) => *current = Some((Some(tag.index("id")?), depth, object(&tag))),
                    ("build", current @ None) => *current = Some((None, depth, Object::default())),
                    ("metadata" | "setting", Some((Some(_), ..))) => {
                        setting = tag.get("name").or(tag.get("key")).and_then(|name| Role::of_cura_setting(&name));
                    }
                    (_, Some((_, _, object))) => add(&tag, name, &mut object.node)?,
                    _ => {}
                }
            }
            (Item::Text(text), Some((_, _, object))) => {
                if let Some(role) = setting.filter(|_| ["True", "true", "1"].contains(&text.trim())) {
                    object.role = role;
                }
            }
            (Item::End, current) => {
                if let Some((id, _, object)) = current.take_if(|open| open.1 == depth)
                    && model.objects.insert(id, object).is_some()
                {
                    return Err(malformed("two objects have one id, or there are two builds"));
                }
                (setting, depth) = (None, depth - 1);
            }
            (Item::Text(_), None) => {}
        }
        Ok(())
    })?;
    Ok(model)
}

fn unit_of(name: Option<&str>) -> Result<Unit, Cause> {
    let name = name.unwrap_or("millimeter").trim().to_ascii_lowercase();
    let meters = match &*name.trim_end_matches('s').replace("metre", "meter") {
        "micron" => 1e-6,
        "millimeter" | "mm" | "" => 1e-3,
        "centimeter" => 1e-2,
        "inch" => 0.0254,
        "foot" => 0.3048,
        "meter" => 1.0,
        _ => return Err(malformed(format!("{} is no unit of 3MF", quoted(&name)))),
    };
    Ok((name, meters))
}

fn object(tag: &Tag<'_>) -> Object {
    let is_support = matches!(tag.get("type").as_deref(), Some("support" | "solidsupport"));
    let role = if is_support { Role::Helper } else { Role::Material };
    Object { node: Node { name: tag.get("name").map(Into::into), ..Node::default() }, role }
}

/// Takes in an element within an object or the build.
fn add(tag: &Tag<'_>, model: &str, Node { faces, children, .. }: &mut Node<Key>) -> Result<(), Cause> {
    match tag.name() {
        "vertex" => {
            let coordinate = |name: &str| number(tag.require(name)?.trim());
            faces.vertices.push(DVec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?));
        }
        "triangle" => {
            let corner = |name: &str| vertex_index(tag.index(name)? as f64, faces.vertices.len() as u64);
            faces.add_face(&[corner("v1")?, corner("v2")?, corner("v3")?])?;
        }
        "component" | "item" => {
            let columns = tag.get("transform").map(|text| exactly(&text, "a transform")).transpose()?;
            let model = tag.get("path").map_or_else(|| model.to_owned(), |path| plain_name(&path));
            let place = columns.map_or(DMat4::IDENTITY, |columns| DAffine3::from_cols_array(&columns).into());
            children.push(((model, Some(tag.index("objectid")?)), place));
        }
        "beamlattice" => return Err(Cause::Unsupported("a beam lattice".into())),
        _ => {}
    }
    Ok(())
}

fn check_extensions(model: &Tag<'_>) -> Result<(), Cause> {
    let harmless = |(key, space): (&str, std::borrow::Cow<'_, str>)| {
        key.strip_prefix("xmlns:").filter(|_| HARMLESS.iter().any(|word| space.contains(word))).map(str::to_owned)
    };
    let known: foldhash::HashSet<String> = model.attributes().filter_map(harmless).collect();
    match model.get("requiredextensions").unwrap_or_default().split_whitespace().find(|&prefix| !known.contains(prefix))
    {
        Some(prefix) => {
            let space = model.get(prefix).unwrap_or(prefix.into());
            Err(Cause::Unsupported(format!("the required extension {space}")))
        }
        None => Ok(()),
    }
}
