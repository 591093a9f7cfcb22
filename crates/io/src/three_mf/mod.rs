//! 3MF: the items of its build, in the file's own unit.

mod package;

use crate::assembly::{Part, assemble};
use crate::error::malformed;
use crate::soup::{Soup, vertex_index};
use crate::text::{decode, exactly, number, quoted, whole_number};
use crate::xml::{self, Item, Tag};
use crate::{Cause, FileError};
use obbtree::glam::{DAffine3, DMat4, DVec3};
use package::{Package, plain_name};

/// Words in the namespaces of extensions that leave the meshes as they are.
const HARMLESS: [&str; 4] = ["/core/", "/production/", "/material/", "/trianglesets/"];

/// The name of a model, and the id of one of its objects; none for its build.
type Key = (String, Option<u64>);
type Parts = foldhash::HashMap<Key, Part<Key>>;

pub(crate) fn parse(bytes: &[u8]) -> Result<Soup, FileError> {
    let (mut package, mut parts) = (Package::open(bytes)?, Parts::default());
    let (root, mut models) = (package.root()?, foldhash::HashSet::default());
    assemble(&(root, None), DMat4::IDENTITY, &mut |key @ (model, id): &Key| {
        if models.insert(model.clone()) {
            read_model(&decode(&package.unpack(model)?), model, &mut parts)?;
        }
        let missing = || id.map_or(Cause::NoFaces, |id| malformed(format!("{} has no object {id}", quoted(model))));
        Ok(parts.remove(key).ok_or_else(missing)?)
    })
}

fn read_model(text: &str, model: &str, parts: &mut Parts) -> Result<(), FileError> {
    let (mut current, mut depth) = (None::<(Option<u64>, usize, Part<Key>)>, 0);
    xml::read(text, |item| {
        match (item, &mut current) {
            (Item::Start(tag), current) => {
                depth += 1;
                match (tag.name(), current) {
                    ("model", None) => check_extensions(&tag)?,
                    ("object", current @ None) => *current = Some((Some(index(&tag, "id")?), depth, Part::default())),
                    ("build", current @ None) => *current = Some((None, depth, Part::default())),
                    (_, Some((_, _, part))) => add(&tag, model, part)?,
                    _ => {}
                }
            }
            (Item::End, current) => {
                if let Some((id, _, part)) = current.take_if(|open| open.1 == depth)
                    && parts.insert((model.to_owned(), id), part).is_some()
                {
                    return Err(malformed("two objects have one id, or there are two builds"));
                }
                depth -= 1;
            }
            (Item::Text(_), _) => {}
        }
        Ok(())
    })
}

fn index(tag: &Tag<'_>, name: &str) -> Result<u64, Cause> {
    whole_number(tag.require(name)?.trim())
}

/// Takes in an element within an object or the build.
fn add(tag: &Tag<'_>, model: &str, Part { faces, children }: &mut Part<Key>) -> Result<(), Cause> {
    match tag.name() {
        "vertex" => {
            let coordinate = |name: &str| number(tag.require(name)?.trim());
            faces.vertices.push(DVec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?));
        }
        "triangle" => {
            let corner = |name: &str| vertex_index(index(tag, name)? as f64, faces.vertices.len() as u64);
            faces.add_face(&[corner("v1")?, corner("v2")?, corner("v3")?])?;
        }
        "component" | "item" => {
            let columns = tag.get("transform").map(|text| exactly(&text, "a transform")).transpose()?;
            let model = tag.get("path").map_or_else(|| model.to_owned(), |path| plain_name(&path));
            let place = columns.map_or(DMat4::IDENTITY, |columns| DAffine3::from_cols_array(&columns).into());
            children.push(((model, Some(index(tag, "objectid")?)), place));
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
