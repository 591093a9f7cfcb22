//! COLLADA 1.4 and 1.5: the visual scene, in metres, with its axes as they are.

mod document;
mod geometry;

use crate::assembly::{Part, assemble};
use crate::error::malformed;
use crate::soup::Soup;
use crate::text::{exactly, number};
use crate::{Cause, FileError};
use document::Document;
use geometry::Geometries;
use obbtree::glam::{DMat3, DMat4, DVec3};

pub(crate) fn parse(text: &str) -> Result<Soup, FileError> {
    let document = &Document::parse(text)?;
    let unit = document.find(0, &["asset", "unit"]).and_then(|unit| document.tag(unit).get("meter"));
    let unit = unit.map_or(Ok(1.0), |meter| number(meter.trim()))?;
    if !(unit > 0.0 && unit.is_finite()) {
        return Err(malformed(format!("its unit is {unit} metres")).into());
    }
    let root = match document.find(0, &["scene", "instance_visual_scene"]) {
        Some(instance) => Some(document.follow(instance, "url", &["visual_scene"])?),
        None => {
            document.find(0, &["library_visual_scenes", "visual_scene"]).or(document.find(0, &["library_geometries"]))
        }
    };
    let mut geometries = Geometries { document, arrays: Default::default() };
    assemble(&root.ok_or(Cause::NoFaces)?, DMat4::from_scale(DVec3::splat(unit)), &mut |&element| {
        Ok(match document.tag(element).name() {
            "geometry" => Part { faces: geometries.read(element)?, ..Part::default() },
            _ => Part { children: placed_by(document, element)?, ..Part::default() },
        })
    })
}

/// What a node, a scene or a controller places, and where. A skin stays in its bind shape.
fn placed_by(document: &Document<'_>, element: usize) -> Result<Vec<(usize, DMat4)>, Cause> {
    let (mut transform, mut placed) = (DMat4::IDENTITY, Vec::new());
    for child in document.children(element) {
        match document.tag(child).name() {
            "node" | "geometry" => placed.push(child),
            "instance_node" => placed.push(document.follow(child, "url", &["node"])?),
            "instance_geometry" => placed.push(document.follow(child, "url", &["geometry"])?),
            "instance_controller" => placed.push(document.follow(child, "url", &["controller"])?),
            "skin" | "morph" => {
                transform =
                    document.find(child, &["bind_shape_matrix"]).map_or(Ok(transform), |bind| step(document, bind))?;
                placed.push(document.follow(child, "source", &["geometry", "controller"])?);
            }
            _ => transform *= step(document, child)?,
        }
    }
    Ok(placed.into_iter().map(|part| (part, transform)).collect())
}

/// One of a node's transforms. Any other element changes nothing.
fn step(document: &Document<'_>, element: usize) -> Result<DMat4, Cause> {
    let (name, text) = (document.tag(element).name(), &document.elements[element].text);
    let what = &format!("a <{name}>");
    Ok(match name {
        "matrix" | "bind_shape_matrix" => DMat4::from_cols_array(&exactly(text, what)?).transpose(),
        "translate" => DMat4::from_translation(exactly(text, what)?.into()),
        "scale" => DMat4::from_scale(exactly(text, what)?.into()),
        "rotate" => {
            let [x, y, z, degrees] = exactly(text, what)?;
            let turn = DVec3::new(x, y, z).try_normalize().map(|axis| obbtree::turn_by_degrees(axis, degrees));
            DMat4::from_mat3(turn.unwrap_or(DMat3::IDENTITY))
        }
        "lookat" => {
            let numbers: [f64; 9] = exactly(text, what)?;
            let [eye, target, up] = [0, 3, 6].map(|at| DVec3::from_slice(&numbers[at..]));
            let back = (eye - target).normalize();
            let right = up.cross(back).normalize();
            DMat4::from_translation(eye) * DMat4::from_mat3(DMat3::from_cols(right, back.cross(right), back))
        }
        "skew" if exactly::<7>(text, what)?[0] != 0.0 => return Err(Cause::Unsupported("a <skew>".into())),
        _ => DMat4::IDENTITY,
    })
}
